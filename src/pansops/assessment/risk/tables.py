"""A user's own deviation tables, as CSV. docs/collision-risk.md gives the layout."""

from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pansops.assessment.risk.distributions import (
    NOT_THE_CRM,
    Distributions,
    Spread,
    at_range,
    modelled_drift,
)
from pansops.errors import InputError, suggest
from pansops.geodesy.plane import Floats
from pansops.tabular.formats import refuse_other_formats
from pansops.tabular.headings import Heading
from pansops.tabular.numbers import AmbiguityError, LengthColumn, parse_number
from pansops.tabular.table import Table, TableRow, parse_table
from pansops.tabular.text import decode, read_bytes
from pansops.units import plain

_COLUMNS = ("axis", "range", "deviation", "probability")
_HEADER = "axis, range (m), deviation (m), probability"
_AXES = ("lateral", "vertical", "drift")
_FARTHEST_M = 50_000.0
# Keeps a steep tail from overflowing; e**30 times any deviation is already past every obstacle.
_MOST_GROWTH = 30.0


class _Point(NamedTuple):
    deviation_m: float
    probability: float
    line: int


def read_distributions(path: Path, name: str) -> Distributions:
    """`name` is what messages and the report call the file."""
    table = _read_table(path, name)
    columns = _columns(table)
    curves: dict[str, dict[float, list[_Point]]] = {axis: defaultdict(list) for axis in _AXES}
    numeric = [columns[key] for key in _COLUMNS[1:]]
    marks = {key: table.trusted_marks(columns[key], numeric) for key in _COLUMNS[1:]}
    for row in table.rows:
        try:
            axis, range_m, point = _read_row(row, columns, marks)
        except InputError as error:
            raise InputError(f"{name}, line {row.line}: {error}") from None
        curves[axis][range_m].append(point)
    for axis in "lateral", "vertical":
        if len(curves[axis]) < 2:
            found = "rows at only one range" if curves[axis] else "no rows"
            raise InputError(
                f"{name}, line {table.line}: the table under this header has {found} for the {axis} axis. "
                "Give lateral and vertical rows, each at two ranges or more."
            )
    spreads = {axis: _spread(name, axis, by_range) for axis, by_range in curves.items() if by_range}
    modelled = "height loss" if "drift" in spreads else "height loss and missed approach drift"
    return Distributions(
        f"Deviations from the tables in {name}, with the built-in model of {modelled}. {NOT_THE_CRM}",
        spreads["lateral"],
        spreads["vertical"],
        spreads.get("drift", modelled_drift),
    )


def _read_table(path: Path, name: str) -> Table:
    data = read_bytes(path, name)
    refuse_other_formats(data, name)
    text = decode(data, name).text
    try:
        return parse_table(text, name, lambda headings: len({each.key for each in headings} & {*_COLUMNS}))
    except InputError:
        # The reader's own advice names a key that only obstacle files have.
        raise InputError(f"{name}, line 1: there is no header. Start with the row: {_HEADER}") from None


def _columns(table: Table) -> dict[str, Heading]:
    where = f"{table.name}, line {table.line}"
    columns = {}
    for key in _COLUMNS:
        found = [heading for heading in table.headings if heading.key == key]
        if len(found) != 1:
            count = "more than one" if found else "no"
            raise InputError(f"{where}: there is {count} {key} column. The header is: {_HEADER}")
        columns[key] = found[0]
    for key in "range", "deviation":
        if len(columns[key].units) != 1:
            raise InputError(
                f'{where}: {columns[key].text!r} needs one unit, such as "{key} (m)" or "{key} (ft)".'
            )
    if "%" in plain(columns["probability"].text):
        raise InputError(f"{where}: probability is in per cent. Give fractions, such as 0.001 or 1e-3.")
    return columns


def _read_row(row: TableRow, columns: dict[str, Heading], marks: dict[str, str]) -> tuple[str, float, _Point]:
    if row.fault:
        raise InputError(row.fault)
    cells = {key: plain(row.cells[column.index]) for key, column in columns.items()}
    for key, cell in cells.items():
        if not cell:
            raise InputError(f"the {key} is missing. Fill it in on every row.")
    axis = cells["axis"].casefold()
    if axis not in _AXES:
        raise InputError(f"{cells['axis']!r} is not an axis. {suggest(axis, _AXES)}")
    range_m, deviation_m, probability = (
        _number(cells[key], columns[key], marks[key]) for key in _COLUMNS[1:]
    )
    for key, metres in ("range", range_m), ("deviation", deviation_m):
        if not 0 <= metres <= _FARTHEST_M:
            raise InputError(f"the {key} {cells[key]!r} is out of range. Give 0 to {_FARTHEST_M:.0f} m.")
    if axis == "drift" and not range_m:
        raise InputError("the range of a drift row is 0. Give the distance flown since the go-around.")
    if not (0 < probability < 0.5 if deviation_m else probability == 0.5):
        raise InputError(
            f"the probability {cells['probability']!r} is out of range. It is that of straying further to one "
            "side, so give 0.5 at no deviation, and above 0 but under 0.5 elsewhere."
        )
    return axis, range_m, _Point(deviation_m, probability, row.line)


def _number(cell: str, column: Heading, trusted: str) -> float:
    """A probability, or a length in metres."""
    try:
        if column.key == "probability":
            return parse_number(cell, trusted=trusted)
        (unit,) = column.units
        return LengthColumn(unit, None, "unit", trusted=trusted).metres(cell)
    except AmbiguityError:
        raise InputError(
            f"the mark in the {column.key} {cell!r} could be for decimals or thousands. "
            "Write it with no thousands mark, and with more or fewer than three decimals."
        ) from None


def _spread(name: str, axis: str, by_range: dict[float, list[_Point]]) -> Spread:
    ranges = sorted(by_range)
    curves = [_curve(name, f"{axis} at {range_m:g} m", by_range[range_m]) for range_m in ranges]
    # Drift starts from nothing at the go-around.
    start = [0.0] if axis == "drift" else []
    ranges_m = np.array(start + ranges)

    def spread(rarity: Floats, range_m: Floats) -> Floats:
        rows = [np.zeros(len(rarity)) for _ in start] + [_deviation(*curve, rarity) for curve in curves]
        # A spread that narrowed with range would let a higher obstacle carry less risk.
        return at_range(ranges_m, np.maximum.accumulate(rows), range_m)

    return spread


def _curve(name: str, label: str, points: list[_Point]) -> tuple[Floats, Floats]:
    """Rarities and their deviations, both rising from 0."""
    ordered = sorted(point for point in points if point.deviation_m)
    if len(ordered) < 2:
        raise InputError(
            f"{name}, line {points[0].line}: {label} has too few rows. Give two deviations or more above 0."
        )
    for near, far in pairwise(ordered):
        if far.deviation_m == near.deviation_m:
            raise InputError(
                f"{name}, line {far.line}: {label} has the same deviation on line {near.line}. Keep one of them."
            )
        # Probabilities that differ only by rounding would have the same logarithm.
        if far.probability > near.probability * (1 - 1e-9):
            raise InputError(
                f"{name}, line {far.line}: the probability {far.probability:g} is not under the "
                f"{near.probability:g} on line {near.line}. For {label} it must fall as the deviation grows."
            )
    rarities = -np.log([1.0] + [2 * point.probability for point in ordered])
    return rarities, np.array([0.0] + [point.deviation_m for point in ordered])


def _deviation(rarities: Floats, deviations_m: Floats, rarity: Floats) -> Floats:
    """Exponential between rows. Past the last, a power law: heavier than any exponential tail."""
    rate = np.log(deviations_m[-1] / deviations_m[-2]) / (rarities[-1] - rarities[-2])
    growth = np.clip(rate * (rarity - rarities[-1]), 0, _MOST_GROWTH)
    return np.asarray(np.interp(rarity, rarities, deviations_m) * np.exp(growth))
