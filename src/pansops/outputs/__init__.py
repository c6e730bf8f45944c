"""Writes a result's files, whole or not at all."""

import re
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from importlib import import_module
from os import PathLike
from pathlib import Path

from pansops.errors import InputError
from pansops.export.results_json import to_json
from pansops.results import Result


def write(result: Result, folder: str | PathLike[str], *, also: str | Iterable[str] = ()) -> list[Path]:
    """results.json, report.html and the result's other files. If any fails, the folder is left as it was.

    `also` names more formats of an assessment, or is "all".
    """
    if not isinstance(result, Result):
        raise TypeError(f"write takes the result of a command, and not a {type(result).__name__}.")
    if also and result.command != "assess":
        raise InputError(f"also: the result of {result.command} has no other formats.")
    asked: list[object] = ([[also] if isinstance(also, str) else also]) if also else []
    if result.command == "optimise":  # Its designs name their data from where they lie.
        asked = [Path(folder)]
    # Each command has its module here. Only that one is imported, with its libraries.
    others = import_module(f"{__name__}.{result.command}").files(result, *asked)
    files = {"results.json": to_json(result).encode(), **others}
    try:
        _refuse_another_commands(Path(folder), result.command)
        return _replace_all(Path(folder), files)
    except OSError as error:
        raise InputError(
            f"{folder}: the outputs cannot be written there ({error.strerror or error}). "
            "Give a folder that you can write to, and close any program that has its files open."
        ) from None


def _refuse_another_commands(folder: Path, command: str) -> None:
    """All commands use the same two names, so one would replace the report of another and leave its drawings."""
    if (folder / "results.json").is_file():
        with (folder / "results.json").open("rb") as file:
            earlier = re.search(rb'^ "command": "(\w+)"', file.read(4096), re.MULTILINE)
        if earlier and earlier[1].decode() != command:
            raise InputError(
                f"{folder} holds the results of {earlier[1].decode()}. Give another folder, such as {folder / command}."
            )


def _replace_all(folder: Path, files: Mapping[str, bytes]) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    for name in files:
        if (folder / name).is_dir():
            raise IsADirectoryError(f"{name} is a folder")
    staging = Path(tempfile.mkdtemp(prefix=".pansops-", dir=folder))
    moves: list[tuple[Path, Path]] = []
    try:
        for name, content in files.items():
            (staging / name).write_bytes(content)
        for name in files:
            for source, target in (
                (folder / name, staging / f"earlier-{name}"),
                (staging / name, folder / name),
            ):
                if source.exists():
                    source.replace(target)
                    moves.append((source, target))
    except BaseException:
        for source, target in reversed(moves):
            target.replace(source)
        shutil.rmtree(staging)
        raise
    shutil.rmtree(staging)
    return [folder / name for name in files]
