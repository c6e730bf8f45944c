"""Writes a result's files, whole or not at all."""

import shutil
import tempfile
from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pansops.errors import InputError
from pansops.export.results_json import to_json

if TYPE_CHECKING:
    from pansops.assessment.results import Result
    from pansops.traffic.results import TrafficResult


def write(result: "Result | TrafficResult", folder: str | PathLike[str]) -> list[Path]:
    """results.json, report.html and the result's other files. If any fails, the folder is left as it was."""
    files = {"results.json": to_json(result).encode()} | _FILES[type(result).__name__](result)
    try:
        return _replace_all(Path(folder), files)
    except OSError as error:
        raise InputError(
            f"{folder}: the outputs cannot be written there ({error.strerror or error}). "
            "Give a folder that you can write to, and close any program that has its files open."
        ) from None


def _of_assessment(result: "Result") -> dict[str, bytes]:
    from pansops.export.dxf import to_dxf
    from pansops.export.grid import Grid
    from pansops.report.html import to_html

    with result.design.named_in_errors():
        grid = Grid(result.plane, result.design.drawing.crs)
    return {
        "report.html": to_html(result).encode(),
        "design.dxf": to_dxf(result, grid),
        "design.prj": grid.prj().encode(),
    }


def _of_traffic(result: "TrafficResult") -> dict[str, bytes]:
    from pansops.export.tables import to_csv, to_parquet
    from pansops.report.traffic import to_html

    files = {"report.html": to_html(result).encode()}
    tables = {"flights": result.flights, "profiles": result.profile_table(), "crossings": result.crossings}
    for name, table in (tables | {"level-offs": result.level_offs, "encounters": result.encounters}).items():
        files |= {f"{name}.csv": to_csv(table), f"{name}.parquet": to_parquet(table)}
    return files


# By name, so that each command imports only its own libraries.
_FILES: dict[str, Callable[[Any], dict[str, bytes]]] = {
    "Result": _of_assessment,
    "TrafficResult": _of_traffic,
}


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
