"""Obstacles from a CSV table, the FAA's DOF CSV among them."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from pansops.design.sources import Columns
from pansops.errors import InputError
from pansops.geodesy.position import Axis, Position, parse_coordinate
from pansops.obstacles import columns, dof
from pansops.obstacles.rows import Accuracies, Collector
from pansops.obstacles.shapes import Shape, parse_place, parse_wkt
from pansops.tabular.headings import Heading
from pansops.tabular.numbers import AmbiguityError, LengthColumn
from pansops.tabular.table import Table, parse_table

T = TypeVar("T")

_ACCURACIES = ("horizontal_accuracy", "vertical_accuracy")
_NOT_GIVEN = {"", "-", "n/a", "na", "nil", "null", "none", "unknown"}
_FAA_CODE = re.compile(r"[1-9] ?[A-I]")
_EXTENT = {"radius", "diameter", "width"}
_OLD_DATUM = re.compile(r"nad\W?27|ed\W?50|osgb|tokyo|twd\W?67|pulkovo|agd\W?(66|84)")
_WGS84 = re.compile(r"wgs|wge|4326|4979|crs\W?84|nad\W?83|etrs|itrf|^$")
_ELLIPSOIDAL_TITLE = re.compile(r"ellipsoid\w* (height|elev)|above (the )?(wgs\W?84 )?ellipsoid", re.I)


def read_table(text: str, rows: Collector) -> None:
    table = parse_table(text, rows.name, lambda headings: columns.recognised(headings, rows.source.columns))
    named, unit = rows.source.columns, rows.source.unit
    if preset := _dof_columns(table):
        dof.check_keys(rows.source, rows.name)
        named, unit = Columns(**preset | named.model_dump(exclude_none=True)), "ft"
    try:
        layout = _Layout(table, columns.choose(table.headings, rows.source, named), unit, rows)
    except InputError as error:
        raise InputError(f"{table.name}, line {table.line}: {error}") from None
    for line, cells, fault in table.rows:
        label = "" if fault else layout.text("id", cells)
        try:
            if fault:
                raise InputError(fault)
            layout.check_datums(cells)
            shape, elevation_m = layout.shape(cells), layout.metres("elevation", cells)
            rows.add(
                line, label, shape, elevation_m, layout.accuracies(cells), layout.text("description", cells)
            )
        except InputError as error:
            _refuse_second_header(table, line, cells, named)
            rows.reject(line, label, error)
    layout.warn()


def _refuse_second_header(table: Table, line: int, cells: list[str], named: Columns) -> None:
    """Skipping it would read the rows below in the first header's order and units."""
    if columns.recognised([Heading.parse(*each) for each in enumerate(cells)], named) >= 3:
        raise InputError(
            f"{table.name}, line {line}: {', '.join(cells)[:80]!r} is a second header, unlike that on "
            f"line {table.line}. Put each table in a file of its own."
        ) from None


def _dof_columns(table: Table) -> dict[str, str]:
    """The DOF CSV gives each position twice; degrees, minutes and seconds match the fixed-width file."""
    keys = {each.key for each in table.headings}
    units = {unit for each in table.headings if each.key == "amsl" for unit in each.units}
    for latitude, longitude in ("dmslat", "dmslon"), ("latdec", "londec"):
        if keys >= {"oas", "agl", "amsl", "accuracy", latitude, longitude} and not units:
            return {"id": "oas", "latitude": latitude, "longitude": longitude, "elevation": "amsl"}
    return {}


def _in(column: Heading, read: Callable[..., T], *values: str) -> T:
    """Name the column in any refusal."""
    try:
        return read(*values)
    except InputError as error:
        raise type(error)(f"in {column.text!r}, {error}") from None


class _Layout:
    """Reads the cells of one table's rows."""

    def __init__(self, table: Table, chosen: dict[str, Heading], unit: str | None, rows: Collector) -> None:
        self.table, self.chosen, self.rows, self.source = table, chosen, rows, rows.source
        self.spare = [each for each in table.headings if each not in chosen.values()]
        self.codes = next((each for each in self.spare if self._holds_faa_codes(each)), None)
        self.datums = [each for each in self.spare if each.has(columns.DATUM)]
        self.lengths = {"elevation": self._length("elevation", "unit", unit)}
        for role in _ACCURACIES:
            if role in chosen:
                self.lengths[role] = self._length(role, "accuracy_unit", self.source.accuracy_unit)
        # An unsigned number under "Longitude (W)" would land in the wrong hemisphere.
        self.reversed = {
            axis
            for axis, words in (("latitude", {"s", "south"}), ("longitude", {"w", "west"}))
            if axis in chosen and chosen[axis].has(words) and not chosen[axis].has({"n", "e", "d"})
        }
        if not self.source.datum and (said := _ELLIPSOIDAL_TITLE.search(table.title)):
            raise InputError(
                f'the title says {said[0]!r}. Give datum = "ellipsoid" and geoid_undulation, '
                'or datum = "MSL".'
            )

    def _holds_faa_codes(self, column: Heading) -> bool:
        if not column.has(columns.ACCURACY):
            return False
        return bool(_dof_columns(self.table)) or any(map(_FAA_CODE.fullmatch, self.table.cells(column)))

    def _length(self, role: str, key: str, default: str | None) -> tuple[LengthColumn, Heading | None]:
        """The reader of a column, and the column that holds its unit, if one does."""
        column = self.chosen[role]
        if len(column.units) > 1:
            raise InputError(f"{column.text!r} names more than one unit. Leave one in the header.")
        stated = next(iter(column.units), None)
        if stated and default and stated != default:
            raise InputError(f'{column.text!r} is in {stated}, but {key} = "{default}". Correct one of them.')
        numeric = [
            each for name, each in self.chosen.items() if name not in ("id", "description", "geometry")
        ]
        trusted = self.table.trusted_marks(column, numeric)
        return LengthColumn(stated, default, key, self.source.decimal, trusted), self._unit_column(role)

    def _unit_column(self, role: str) -> Heading | None:
        subjects = {
            each: replace(each, words=tuple(word for word in each.words if word not in columns.UNIT))
            for each in self.spare
            if each.has(columns.UNIT)
        }
        found = [each for each, subject in subjects.items() if subject.key == self.chosen[role].key]
        found = found or [each for each, subject in subjects.items() if columns.role_of(subject) == role]
        if role == "elevation":
            found = found or [
                h for h, about in subjects.items() if about.key in ("", "vertical", "ofmeasure")
            ]
        if len(found) > 1:
            raise InputError(f"{found[0].text!r} and {found[1].text!r} both give the unit. Remove one.")
        return found[0] if found else None

    def text(self, role: str, cells: list[str]) -> str:
        return cells[self.chosen[role].index] if role in self.chosen else ""

    def shape(self, cells: list[str]) -> Shape:
        if column := self.chosen.get("geometry"):
            return _in(column, parse_wkt, cells[column.index])
        if column := self.chosen.get("position"):
            return _in(column, parse_place, cells[column.index])
        latitude, longitude = self._degrees("latitude", cells), self._degrees("longitude", cells)
        return "point", (Position(latitude=latitude, longitude=longitude),)

    def _degrees(self, axis: Axis, cells: list[str]) -> float:
        column = self.chosen[axis]
        degrees = parse_coordinate(cell := cells[column.index], axis)
        if axis in self.reversed and not re.search("[NSEW]", cell.upper()):
            raise InputError(
                f"the sign of {cell!r} under {column.text!r} is in doubt. Add its hemisphere letter."
            )
        return degrees

    def metres(self, role: str, cells: list[str]) -> float:
        column, (reader, units) = self.chosen[role], self.lengths[role]
        cell = cells[column.index]
        if role != "elevation":
            cell = cell.removeprefix("±").removeprefix("+/-")
        return _in(column, reader.metres, cell, cells[units.index] if units else "")

    def accuracies(self, cells: list[str]) -> Accuracies:
        found: list[float | None] = [None, None]
        if self.codes and (cell := cells[self.codes.index]).casefold() not in _NOT_GIVEN:
            if not (code := dof.ACCURACY_CODE.fullmatch(cell.upper())):
                raise InputError(f"in {self.codes.text!r}, {cell!r} is not an FAA accuracy code such as 4D.")
            found = list(dof.decode_accuracy(code[1], code[2]))
        for place, role in enumerate(_ACCURACIES):
            if role in self.lengths and self.text(role, cells).casefold() not in _NOT_GIVEN:
                found[place] = self.metres(role, cells)
        return found[0], found[1]

    def check_datums(self, cells: list[str]) -> None:
        """Refuse a row whose own datum cell contradicts how it would be read."""
        for column in self.datums:
            said = cells[column.index].casefold()
            found = f"{column.text!r} is {cells[column.index]!r}"
            vertical = column.has({"vertical", "vert", "v", "elevation", "elev", "height", "altitude"})
            horizontal = column.has({"horizontal", "horiz", "h", "crs", "epsg"}) and not vertical
            if not (vertical or horizontal or column.has({"datum"})):
                continue
            if _OLD_DATUM.search(said) or (horizontal and not _WGS84.search(said)):
                raise InputError(f"{found}. Convert the position to WGS 84.")
            if columns.ABOVE_GROUND.search(said):
                raise InputError(f"{found}, but the top's elevation above sea level is needed.")
            ellipsoidal = not horizontal and columns.ELLIPSOIDAL.search(said)
            if self.source.datum == "ellipsoid":
                if re.search("msl|egm|navd", said):
                    raise AmbiguityError(f'{found}, but datum = "ellipsoid". Give each datum its own file.')
            elif ellipsoidal or (vertical and "wgs" in said and "egm" not in said and not self.source.datum):
                raise AmbiguityError(f'{found}. Give datum = "ellipsoid" and geoid_undulation.')

    def warn(self) -> None:
        for role in _ACCURACIES:
            if self.codes or role in self.chosen:
                self.rows.count_missing(role.removesuffix("_accuracy"))
        for each in self.spare:
            if each == self.codes or each.has(columns.UNIT):
                continue
            if each.has(columns.ACCURACY):
                self.rows.warn(
                    f"{each.text!r} is not used. To apply it, name it in columns.horizontal_accuracy "
                    "or columns.vertical_accuracy."
                )
            elif each.has(_EXTENT):
                self.rows.warn(f"{each.text!r} is not used. Give a wide obstacle as a polygon.")
        shapes = self.chosen.get("geometry") or self.chosen.get("position")
        if shapes and any(
            re.search(r"(?i)ZM? ?\(|\([-\d.]+ [-\d.]+ [-\d]", c) for c in self.table.cells(shapes)
        ):
            top = self.chosen["elevation"].text
            self.rows.warn(f"the Z values in {shapes.text!r} are not used. Each top is level, at {top!r}.")
