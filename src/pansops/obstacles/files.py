"""Finds the files that a design names, and records which they were."""

import glob
import hashlib
import time
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pansops.errors import InputError

_TICK_S = 2.5
_DESCRIBING = (
    ".prj",
    ".dbf",
    ".shx",
    ".cpg",
    ".hdr",
    ".tfw",
    ".blw",
    ".wld",
    ".xml",
    ".aux",
    ".msk",
    ".gpkg-wal",
)


@dataclass(frozen=True)
class InputFile:
    """`name` is as the design spells it, so results do not depend on where the folder is."""

    name: str
    path: Path
    sha256: str
    size_bytes: int


def find(pattern: Path, folder: Path) -> list[InputFile]:
    """The files that `pattern` names, relative to `folder`, in a fixed order."""
    text = str(pattern).replace("\\", "/")
    try:
        names = [text] if (folder / text).is_file() else glob.glob(text, root_dir=folder, recursive=True)  # noqa: PTH207
        files = [
            identify(Path(name).as_posix(), folder / name)
            for name in sorted(names)
            # Excel keeps a ~$ file beside a workbook that is open.
            if (folder / name).is_file() and not Path(name).name.startswith("~$")
        ]
    except (OSError, ValueError) as error:
        raise InputError(f"{text} cannot be read: {getattr(error, 'strerror', error)}.") from None
    if not files:
        raise InputError(f"no file matches '{text}'. Names are relative to {folder.resolve()}.")
    return files


def companions(file: InputFile) -> list[InputFile]:
    """The other files of a shapefile, which a result depends on as much."""
    if file.path.suffix.lower() != ".shp":
        return []
    beside = sorted(file.path.parent.glob(glob.escape(file.path.stem) + ".???"))
    return [
        identify(Path(file.name).with_name(each.name).as_posix(), each)
        for each in beside
        if each.suffix.lower() in (".shx", ".dbf", ".prj", ".cpg") and each.is_file()
    ]


def describing(path: Path) -> list[Path]:
    """The files beside a data file that may change how it is read."""
    beside = path.parent.glob(f"{glob.escape(path.stem)}.*")
    return sorted(each for each in beside if each.suffix.lower() in _DESCRIBING)


def identify(name: str, path: Path) -> InputFile:
    status = path.stat()
    state = path.absolute(), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    # A file that is new may change again within one tick of its clock.
    settled = time.time() - max(status.st_mtime, status.st_ctime) > _TICK_S
    return InputFile(name, path, (_digest if settled else _digest.__wrapped__)(*state), status.st_size)


@lru_cache(maxsize=4096)
def _digest(path: Path, *state: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
