"""Fixes from a table of names and positions."""

import hashlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, PrivateAttr

from pansops.design.fields import Model
from pansops.errors import InputError, located, suggest
from pansops.geodesy.crs import projection
from pansops.geodesy.plane import course_and_distance
from pansops.geodesy.position import Position, parse_coordinate
from pansops.tabular.headings import Heading
from pansops.tabular.numbers import parse_number
from pansops.tabular.places import place_role
from pansops.tabular.sheets import chosen, read_sheets, with_data
from pansops.tabular.table import Table, parse_table
from pansops.tabular.text import read_bytes

# The first that is present is taken.
_NAMES = (
    "fix",
    "fixname",
    "waypoint",
    "waypointname",
    "wpt",
    "designator",
    "identifier",
    "ident",
    "name",
    "id",
)
_SAME_M = 0.01


class FixColumns(Model):
    name: str | None = None
    latitude: str | None = None
    longitude: str | None = None
    position: str | None = None
    easting: str | None = None
    northing: str | None = None


class FixFile(Model):
    """A table with a name and a position in each row. `file` is relative to the design file."""

    file: Path
    columns: FixColumns = FixColumns()
    sheet: str | tuple[str, ...] | None = Field(None, description="Of a workbook; * is all")
    crs: str | None = Field(None, description="Of the coordinates; WGS 84 by default")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, which settles 1,234")
    encoding: str | None = Field(None, description="For text that is neither UTF-8 nor UTF-16")

    _digest: tuple[str, int] = PrivateAttr(("", 0))
    _warnings: tuple[str, ...] = PrivateAttr(())

    @property
    def digest(self) -> tuple[str, int]:
        """The SHA-256 and size of the file as it was read."""
        return self._digest

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._warnings


def with_table_fixes(document: Any, folder: Path) -> Any:
    """The keys of a design, with the fixes of its tables added. A changed copy does not read them again."""
    entries = document.get("fix_files") if isinstance(document, dict) else None
    if not isinstance(entries, list | tuple) or not isinstance(document.get("fixes", {}), dict):
        return document
    fixes, sources = dict(document.get("fixes", {})), []
    for number, entry in enumerate(entries, 1):
        if isinstance(entry, dict) or (isinstance(entry, FixFile) and not entry.digest[0]):
            with located(f"fix_files[{number}]"):
                entry = FixFile(**dict(entry))
                for where, name, place in _read(entry, folder):
                    if not _same(fixes.setdefault(name, place), place):
                        raise InputError(
                            f"{where}: {name} is defined elsewhere too, at another place. Keep one."
                        )
        sources.append(entry)
    return document | {"fixes": fixes, "fix_files": sources}


def _same(known: object, place: Position) -> bool:
    known = Position.parse(known) if isinstance(known, str) else known
    return isinstance(known, Position) and course_and_distance(known, place)[1] < _SAME_M


def _read(source: FixFile, folder: Path) -> Iterator[tuple[str, str, Position]]:
    def recognised(headings: list[Heading]) -> int:
        return len(_candidates(headings, source))

    file, warnings = str(source.file).replace("\\", "/"), list[str]()
    data = read_bytes(folder / file, file)
    sheets = with_data(read_sheets(data, file, source.encoding, source.sheet, warnings), recognised, warnings)
    chosen([each.tab for each in sheets], "*" if source.sheet else None, file, "sheet")
    source._digest, source._warnings = (hashlib.sha256(data).hexdigest(), len(data)), tuple(warnings)
    for sheet in sheets:
        table = parse_table(sheet.text, sheet.name, recognised)
        with located(f"{table.name}, line {table.line}"):
            columns = _columns(table, source)
        for line, cells, fault in table.rows:
            where = f"{table.name}, line {line}"
            try:
                if fault or not (name := cells[columns["name"].index]):
                    raise InputError(fault or "the fix has no name.")
                place = _position({role: cells[each.index] for role, each in columns.items()}, source)
            except InputError as error:
                raise InputError(f"{where}: {error}") from None
            yield where, name, place


def _candidates(headings: list[Heading], source: FixFile) -> dict[str, list[Heading]]:
    found = {"name": [each for name in _NAMES for each in headings if each.key == name][:1]}
    for role, name in source.columns:
        if name:
            found[role] = [each for each in headings if each.is_called(name)]
        elif role != "name":
            found[role] = [each for each in headings if place_role(each) == role]
    return {role: each for role, each in found.items() if each}


def _columns(table: Table, source: FixFile) -> dict[str, Heading]:
    found, named = _candidates(table.headings, source), {role: name for role, name in source.columns if name}
    for role in sorted(named.keys() - found.keys()):
        nearest = suggest(named[role], (each.text for each in table.headings))
        raise InputError(f"no column is called {named[role]!r} (columns.{role}). {nearest}")
    forms = [("latitude", "longitude"), ("position",), ("easting", "northing")]
    if source.crs and not projection(source.crs).is_geographic:
        forms = forms[2:]
    form = next((f for keys in (named, found) for f in forms if keys.keys() & set(f)), forms[0])
    for role in "name", *form:
        if len(found.get(role, ())) != 1:
            raise InputError(f'no one column is clearly the {role}. Give columns.{role} = "NAME".')
    if "easting" in form and not source.crs:
        raise InputError('eastings and northings need their system. Give one such as crs = "EPSG:32618".')
    return {role: found[role][0] for role in ("name", *form)}


def _position(cells: dict[str, str], source: FixFile) -> Position:
    if "easting" in cells:
        x, y = (parse_number(cells[axis], source.decimal, ".,") for axis in ("easting", "northing"))
    elif "position" in cells:
        place = Position.parse(cells["position"])
        x, y = place.longitude, place.latitude
    else:
        x, y = (
            parse_coordinate(cells["longitude"], "longitude"),
            parse_coordinate(cells["latitude"], "latitude"),
        )
    return projection(source.crs).position(x, y) if source.crs else Position(latitude=y, longitude=x)
