"""Reads every obstacle source of a design."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from pansops.design.sources import Obstacle, ObstacleFile
from pansops.errors import InputError
from pansops.obstacles.dof import is_dof, read_dof
from pansops.obstacles.files import InputFile, find
from pansops.obstacles.records import Reading, Record
from pansops.obstacles.rows import Collector
from pansops.obstacles.shapes import Shape, polygon
from pansops.obstacles.table import read_table
from pansops.tabular.formats import refuse_other_formats
from pansops.tabular.text import decode, read_bytes


def read_obstacles(
    sources: Sequence[ObstacleFile | Obstacle], folder: Path
) -> tuple[Reading, list[InputFile]]:
    """The obstacles in the order given, and the files they came from. Names are relative to `folder`."""
    reading = Reading()
    files: dict[Path, InputFile] = {}
    for source in sources:
        if isinstance(source, Obstacle):
            reading.records.append(_written(source))
            continue
        for file in find(source.file, folder):
            if file.path.resolve() in files:
                reading.warnings.append(
                    f"{file.name} is named more than once. It is read once, with the keys of its first entry."
                )
                continue
            files[file.path.resolve()] = file
            found = _read_file(file, source)
            reading.records += found.records
            reading.exclusions += found.exclusions
            reading.warnings += found.warnings
    if repeated := [name for name, count in Counter(r.id for r in reading.records).items() if count > 1]:
        listed = ", ".join(repeated[:5]) + (f" and {len(repeated) - 5} more" if len(repeated) > 5 else "")
        reading.warnings.append(f"Obstacle ids are repeated: {listed}. Every one of these obstacles is kept.")
    return reading, list(files.values())


def _read_file(file: InputFile, source: ObstacleFile) -> Reading:
    data = read_bytes(file.path, file.name)
    refuse_other_formats(data, file.name)
    decoded = decode(data, file.name, source.encoding)
    rows = Collector(file.name, source)
    if decoded.warning:
        rows.reading.warnings.append(decoded.warning)
    if is_dof(decoded.text):
        read_dof(decoded.text, rows)
    elif decoded.text.strip(" \t\n,;"):
        read_table(decoded.text, rows)
    if skipped := rows.reading.exclusions:
        rows.warn(f"{len(skipped)} of its rows could not be read, the first on line {skipped[0].row}.")
    elif not rows.reading.records:
        rows.warn("the file holds no obstacles.")
    return rows.reading


def _written(obstacle: Obstacle) -> Record:
    shape: Shape
    if obstacle.position:
        shape = "point", (obstacle.position,)
    elif obstacle.polygon:
        try:
            shape = polygon(obstacle.polygon)
        except InputError as error:
            raise InputError(f"obstacle {obstacle.id}: {error}") from None
    else:
        shape = "line", obstacle.line or ()
    horizontal, vertical = obstacle.horizontal_accuracy, obstacle.vertical_accuracy
    return Record(
        obstacle.id,
        *shape,
        elevation_m=obstacle.elevation.m,
        horizontal_accuracy_m=horizontal.m if horizontal else None,
        vertical_accuracy_m=vertical.m if vertical else None,
        description=obstacle.description,
        source="design",
    )
