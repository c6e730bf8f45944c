"""Large tables of plain points, a column at a time. Anything unusual is left to the reading by rows."""

import re

from pansops.errors import InputError
from pansops.geodesy.position import Axis, parse_coordinate
from pansops.obstacles.tables.cells import CellReader
from pansops.tabular.numbers import METRES

_DEGREES = re.compile(r"(?:-?\d{1,3}(?:\.\d+)?\n)*+", re.ASCII)
_NUMBERS = re.compile(r"(?:-?\d+(?:\.\d+)?\n)*+", re.ASCII)


def read_points(reader: CellReader) -> bool:
    """Whether every row was added. If not, none was."""
    chosen, table = reader.chosen, reader.table
    plain = chosen.keys() >= {"latitude", "longitude", "elevation"} and not chosen.keys() & {
        "height",
        "radius",
    }
    if not plain or reader.placed or reader.crs or reader.datums or reader.reversed:
        return False
    if not table.rows or any(row.fault for row in table.rows):
        return False
    rows = [row.cells for row in table.rows]

    def column(role: str) -> list[str]:
        if role not in chosen:
            return [""] * len(rows)
        index = chosen[role].index
        return [cells[index] for cells in rows]

    # Accuracies take few values, so each is read once.
    keys = list(zip(column("horizontal_accuracy"), column("vertical_accuracy"), strict=True))
    if reader.codes:
        keys = [(f"{a}\t{b}", code) for (a, b), code in zip(keys, table.cells(reader.codes), strict=True)]
    if any(reader.lengths[role][1] for _, role in reader.measured):
        return False
    try:
        known = {key: reader.accuracies(cells) for key, cells in dict(zip(keys, rows, strict=True)).items()}
        places = _degrees(column("latitude"), "latitude"), _degrees(column("longitude"), "longitude")
        tops_m = _metres(reader, column("elevation")) or [reader.metres("elevation", cells) for cells in rows]
    except InputError:
        return False
    lines, accuracies = [row.line for row in table.rows], [known[key] for key in keys]
    return reader.rows.add_points(lines, column("id"), places, tops_m, accuracies, column("description"))


def _all(pattern: re.Pattern[str], cells: list[str]) -> bool:
    text = "\n".join(cells) + "\n"
    return text.count("\n") == len(cells) and bool(pattern.fullmatch(text))


def _degrees(cells: list[str], axis: Axis) -> list[float]:
    return (
        list(map(float, cells)) if _all(_DEGREES, cells) else [parse_coordinate(cell, axis) for cell in cells]
    )


def _metres(reader: CellReader, cells: list[str]) -> list[float]:
    """Nothing unless all are bare numbers whose point is known to be decimal."""
    length, units = reader.lengths["elevation"]
    unit = length.stated or length.default
    if units or not unit or "." not in (length.decimal or length.trusted) or not _all(_NUMBERS, cells):
        return []
    factor = METRES[unit]
    return [float(cell) * factor for cell in cells]
