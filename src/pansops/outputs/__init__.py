"""Writes a result's files, whole or not at all."""

import shutil
import tempfile
from collections.abc import Iterable, Mapping
from importlib import import_module
from os import PathLike
from pathlib import Path

from pansops.errors import InputError
from pansops.export.results_json import to_json

# The module of each kind of result. Only that one is imported, with its libraries.
_MODULES = {
    "Result": "assessment",
    "TrafficResult": "traffic",
    "ValidationResult": "validation",
    "ConflictResult": "conflict",
    "FlyResult": "flying",
    "LimitsResult": "limits",
    "WhatIfResult": "whatif",
    "DiffResult": "diff",
    "OptimiseResult": "optimise",
    "WindResult": "wind",
}


def write(result: object, folder: str | PathLike[str], *, also: str | Iterable[str] = ()) -> list[Path]:
    """results.json, report.html and the result's other files. If any fails, the folder is left as it was.

    `also` names more formats of an assessment, or is "all".
    """
    if (kind := type(result).__name__) not in _MODULES:
        raise TypeError(f"write takes one of {', '.join(_MODULES)}, and not {kind}.")
    if also and kind != "Result":
        raise InputError(f"also: a {kind} has no other formats.")
    asked: list[object] = ([[also] if isinstance(also, str) else also]) if also else []
    if kind == "OptimiseResult":  # Its designs name their data from where they lie.
        asked = [Path(folder)]
    others = import_module(f"{__name__}.{_MODULES[kind]}").files(result, *asked)
    files = {"results.json": to_json(result).encode(), **others}
    try:
        return _replace_all(Path(folder), files)
    except OSError as error:
        raise InputError(
            f"{folder}: the outputs cannot be written there ({error.strerror or error}). "
            "Give a folder that you can write to, and close any program that has its files open."
        ) from None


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
