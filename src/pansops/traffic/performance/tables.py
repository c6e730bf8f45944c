"""Climbs and descents from the user's own tables."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

from pansops.design.performance import ProfileTable, designator
from pansops.errors import InputError, located, suggest
from pansops.tabular.headings import Heading
from pansops.tabular.sheets import read_sheets, with_data
from pansops.tabular.table import Table, parse_table
from pansops.tabular.text import read_bytes
from pansops.traffic.performance.paths import MASSES, Mass, Operation
from pansops.traffic.performance.table_columns import EXAMPLES, NumberColumn, heading_unit, role
from pansops.traffic.performance.table_paths import TabulatedPath, tabulated_path
from pansops.units import plain

_OPERATIONS: dict[str, Operation] = {
    "departure": "departure",
    "arrival": "arrival",
    "climb": "departure",
    "descent": "arrival",
}
_Choice = TypeVar("_Choice")


@dataclass(frozen=True)
class TabulatedProfile:
    """One type, operation and mass, from the table called `name`."""

    name: str
    aircraft_type: str
    operation: Operation
    mass: Mass
    tabulated: TabulatedPath


def read_profiles(source: ProfileTable, folder: Path) -> Iterator[TabulatedProfile]:
    name = source.file.as_posix()
    data = read_bytes(folder / source.file, name)
    sheets = with_data(read_sheets(data, name, source.encoding, None, []), _recognised, [])
    if not sheets:
        raise InputError(f"{name} is empty.")
    for sheet in sheets:
        yield from _profiles(_parse(sheet.text, sheet.name), source)


def _recognised(headings: list[Heading]) -> int:
    return len({role(each) for each in headings} - {None})


def _profiles(table: Table, source: ProfileTable) -> Iterator[TabulatedProfile]:
    name = table.name
    headings = _headings(table, source)
    numeric = {quantity: heading for quantity, heading in headings.items() if quantity in EXAMPLES}
    columns = [
        NumberColumn(
            heading,
            quantity,
            heading_unit(heading, quantity),
            source.decimal,
            table.trusted_marks(heading, list(numeric.values())),
        )
        for quantity, heading in numeric.items()
    ]
    groups: dict[tuple[str, Operation, Mass], list[list[float]]] = defaultdict(list)
    for row in table.rows:
        place = f"{name}, line {row.line}"
        with located(place):
            if row.fault:
                raise InputError(row.fault)
            labels = _labels({key: row.cells[each.index] for key, each in headings.items()}, source)
        values = [float(row.line)]
        for column in columns:
            with located(f"{place}, {column.heading.text}"):
                values.append(column.si(row.cells[column.heading.index]))
        groups[labels].append(values)
    if not groups:
        raise InputError(f"{name} has no rows under its header. Give one for each altitude.")
    for (flown, operation, mass), rows in groups.items():
        lines, *arrays = np.array(rows).T
        path = tabulated_path(name, operation, lines, dict(zip(numeric, arrays, strict=True)))
        yield TabulatedProfile(name, flown, operation, mass, path)


def _parse(text: str, name: str) -> Table:
    try:
        return parse_table(text, name, _recognised)
    except InputError:
        # The reader's own message offers a key that these tables do not have.
        raise InputError(
            f"{name} has no header that is recognised. Put a row of names above the data, "
            "such as flight_level,distance_nm,time_min."
        ) from None


def _headings(table: Table, source: ProfileTable) -> dict[str, Heading]:
    found: dict[str, Heading] = {}
    with located(f"{table.name}, line {table.line}"):
        for heading in table.headings:
            if (cells := list(table.cells(heading))) and not any(cells):
                continue
            if (name := role(heading)) and found.setdefault(name, heading) is not heading:
                raise InputError(f"both {found[name].text!r} and {heading.text!r} give the {name}. Keep one.")
        for name in "altitude", "distance":
            if name not in found:
                raise InputError(f"no column gives the {name}. Head one {EXAMPLES[name]}.")
        if not found.keys() & {"time", "speed"}:
            raise InputError("no column gives the time or the speed. Head one time_min or tas_kt.")
        for name, example in ("aircraft_type", "B744"), ("operation", "arrival"):
            if name not in found and not getattr(source, name):
                raise InputError(
                    f'no column gives the {name}. Add one, or a key such as {name} = "{example}".'
                )
        for name in "aircraft_type", "operation", "mass":
            if name in found and getattr(source, name):
                raise InputError(f"both a column and a key give the {name}. Keep one.")
    return found


def _labels(cells: Mapping[str, str], source: ProfileTable) -> tuple[str, Operation, Mass]:
    if not (flown := source.aircraft_type or designator(cells["aircraft_type"])):
        raise InputError("the type is empty. Give it on every row.")
    operation = source.operation or _choose(cells["operation"], _OPERATIONS, "an operation")
    mass = source.mass or _choose(cells.get("mass", "nominal"), {each: each for each in MASSES}, "a mass")
    return flown, operation, mass


def _choose(cell: str, choices: Mapping[str, _Choice], kind: str) -> _Choice:
    if (word := plain(cell).casefold()) not in choices:
        raise InputError(f"{cell!r} is not {kind}. {suggest(cell, choices)}")
    return choices[word]
