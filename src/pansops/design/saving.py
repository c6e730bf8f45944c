"""Saves a design file, whole or not at all."""

import os
from os import PathLike
from pathlib import Path

from pansops.design.model import Design
from pansops.design.writing import to_toml
from pansops.errors import InputError


def save(design: Design, file: str | PathLike[str], *, force: bool = False) -> Path:
    """Writes a design as TOML that `load` reads back. A file that differs is replaced only by `force`.

    Its data files are named from the new file's folder. The comments of a loaded file are not kept.
    """
    return store(to_toml(design, folder=Path(file).parent), file, force=force)


def store(text: str, file: str | PathLike[str], *, force: bool) -> Path:
    path, content = Path(file), text.encode()
    staged = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a design file, such as design.toml.")
        if path.exists() and not force and path.read_bytes() != content:
            raise InputError(
                f"{path} exists and differs. Give another name, or --force (force=True in Python) to replace it."
            )
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            staged.write_bytes(content)
            staged.replace(path)
        finally:
            staged.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror or error}.") from None
    return path
