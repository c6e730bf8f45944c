"""Reads the cells of an obstacle table's rows."""

import re
from dataclasses import replace

from pansops.errors import InputError
from pansops.geodesy.crs import projection
from pansops.geodesy.position import Axis, parse_coordinate
from pansops.obstacles.collector import Accuracies, Collector, check_height
from pansops.obstacles.dof import lines as dof
from pansops.obstacles.shapes import Shape, locate, parse_place, parse_wkt, widened
from pansops.obstacles.tables import columns
from pansops.obstacles.tables.tops import ABOVE_GROUND, ELLIPSOIDAL
from pansops.obstacles.tables.words import ACCURACY, DATUM, UNIT
from pansops.tabular.headings import Heading
from pansops.tabular.numbers import AmbiguityError, LengthColumn, parse_number
from pansops.tabular.table import Table

_ACCURACIES = ("horizontal_accuracy", "vertical_accuracy")
_LENGTHS = ("elevation", "height", "ground", "radius")
_NOT_GIVEN = {"", "-", "n/a", "na", "nil", "null", "none", "unknown"}
_FAA_CODE = re.compile(r"[1-9] ?[A-I]")
_EXTENT = {"radius", "diameter", "width"}
_OLD_DATUM = re.compile(r"nad\W?27|ed\W?50|osgb|tokyo|twd\W?67|pulkovo|agd\W?(66|84)")
_WGS84 = re.compile(r"wgs|wge|4326|4979|crs\W?84|nad\W?83|etrs|itrf|^$")
_ELLIPSOIDAL_TITLE = re.compile(r"ellipsoid\w* (height|elev)|above (the )?(wgs\W?84 )?ellipsoid", re.I)


def _in(column: Heading, error: InputError) -> InputError:
    return type(error)(f"in {column.text!r}, {error}")


class CellReader:
    """Rows that are `placed` have a geometry apart from their cells."""

    def __init__(
        self,
        table: Table,
        chosen: dict[str, Heading],
        unit: str | None,
        rows: Collector,
        is_dof: bool,
        placed: bool,
    ) -> None:
        self.table, self.chosen, self.rows, self.source = table, chosen, rows, rows.source
        self.is_dof, self.placed = is_dof, placed
        self.crs = projection(self.source.crs) if self.source.crs and not placed else None
        self.spare = [each for each in table.headings if each not in chosen.values()]
        self.codes = next((each for each in self.spare if self._holds_faa_codes(each)), None)
        self.datums = [each for each in self.spare if each.has(DATUM)]
        self.lengths = {role: self._length(role, "unit", unit) for role in _LENGTHS if role in chosen}
        for role in _ACCURACIES:
            if role in chosen:
                self.lengths[role] = self._length(role, "accuracy_unit", self.source.accuracy_unit)
        self.measured = [(place, role) for place, role in enumerate(_ACCURACIES) if role in chosen]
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
        if not column.has(ACCURACY):
            return False
        return self.is_dof or any(map(_FAA_CODE.fullmatch, self.table.cells(column)))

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
            each: replace(each, words=tuple(word for word in each.words if word not in UNIT))
            for each in self.spare
            if each.has(UNIT)
        }
        found = [each for each, subject in subjects.items() if subject.key == self.chosen[role].key]
        # Beside a column called height, height_unit is that column's alone.
        keys = {each.key for each in self.table.headings}
        found = found or [
            each
            for each, subject in subjects.items()
            if subject.key not in keys and columns.role_of(subject) == role
        ]
        if role in ("elevation", "height", "ground"):
            found = found or [
                h for h, about in subjects.items() if about.key in ("", "vertical", "ofmeasure")
            ]
        if len(found) > 1:
            raise InputError(f"{found[0].text!r} and {found[1].text!r} both give the unit. Remove one.")
        return found[0] if found else None

    def text(self, role: str, cells: list[str]) -> str:
        return cells[self.chosen[role].index] if role in self.chosen else ""

    def shapes(self, cells: list[str]) -> list[Shape]:
        if column := self.chosen.get("geometry") or self.chosen.get("position"):
            try:
                return (parse_wkt if "geometry" in self.chosen else parse_place)(
                    cells[column.index], self.crs
                )
            except InputError as error:
                raise _in(column, error) from None
        if "easting" in self.chosen:
            x, y = self._grid("easting", cells), self._grid("northing", cells)
            if x == 0 == y:
                raise InputError("easting 0, northing 0 stands for a missing position.")
        else:
            y, x = self._degrees("latitude", cells), self._degrees("longitude", cells)
        return [("point", (locate(x, y, self.crs),))]

    def widened(self, shapes: list[Shape], cells: list[str]) -> list[Shape]:
        if "radius" not in self.chosen or self.text("radius", cells).casefold() in _NOT_GIVEN:
            return shapes
        return [widened(each, self.metres("radius", cells)) for each in shapes]

    def top(self, cells: list[str]) -> tuple[float, bool]:
        """In metres, and whether that is above ground which the row does not give."""
        if "height" not in self.chosen or self.text("elevation", cells).casefold() not in _NOT_GIVEN:
            return self.metres("elevation", cells), False
        height_m = check_height(self.metres("height", cells))
        if self.text("ground", cells).casefold() in _NOT_GIVEN:
            return height_m, True
        return height_m + self.metres("ground", cells), False

    def _grid(self, axis: str, cells: list[str]) -> float:
        column = self.chosen[axis]
        try:
            # On a grid 512.345 may be either; in degrees it cannot be thousands.
            trusted = ".," if self.crs and self.crs.is_geographic else ""
            return parse_number(cells[column.index], self.source.decimal, trusted)
        except InputError as error:
            raise _in(column, error) from None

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
        if role in _ACCURACIES:
            cell = cell.removeprefix("±").removeprefix("+/-")
        try:
            return reader.metres(cell, cells[units.index] if units else "")
        except InputError as error:
            raise _in(column, error) from None

    def accuracies(self, cells: list[str]) -> Accuracies:
        found: list[float | None] = [None, None]
        if self.codes and (cell := cells[self.codes.index]).casefold() not in _NOT_GIVEN:
            if not (code := dof.ACCURACY_CODE.fullmatch(cell.upper())):
                raise InputError(f"in {self.codes.text!r}, {cell!r} is not an FAA accuracy code such as 4D.")
            found = list(dof.decode_accuracy(code[1], code[2]))
        for place, role in self.measured:
            if self.text(role, cells).casefold() not in _NOT_GIVEN:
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
            foreign = _OLD_DATUM.search(said) or (horizontal and not _WGS84.search(said))
            if foreign and not (self.crs or self.placed):
                raise InputError(f"{found}. Give such rows a file of their own, with its crs.")
            if ABOVE_GROUND.search(said) and "elevation" in self.chosen:
                raise InputError(f"{found}, but the top is read as an elevation. Give columns.height.")
            ellipsoidal = not horizontal and ELLIPSOIDAL.search(said)
            if self.source.datum == "ellipsoid":
                if re.search("msl|egm|navd", said):
                    raise AmbiguityError(f'{found}, but datum = "ellipsoid". Give each datum its own file.')
            elif ellipsoidal or (vertical and "wgs" in said and "egm" not in said and not self.source.datum):
                raise AmbiguityError(f'{found}. Give datum = "ellipsoid" and geoid_undulation.')

    def warn(self) -> None:
        self.rows.check_crs(self.crs)
        for role in _ACCURACIES:
            if self.codes or role in self.chosen:
                self.rows.count_missing(role.removesuffix("_accuracy"))
        for each in self.spare:
            if each == self.codes or each.has(UNIT):
                continue
            if each.has(ACCURACY):
                self.rows.warn(
                    f"{each.text!r} is not used. To apply it, name it in columns.horizontal_accuracy "
                    "or columns.vertical_accuracy."
                )
            elif each.has(_EXTENT):
                self.rows.warn(f"{each.text!r} is not used. Give columns.radius, or a polygon.")
        shapes = self.chosen.get("geometry") or self.chosen.get("position")
        if shapes and any(
            re.search(r"(?i)ZM? ?\(|\([-\d.]+ [-\d.]+ [-\d]", c) for c in self.table.cells(shapes)
        ):
            top = (self.chosen.get("elevation") or self.chosen["height"]).text
            self.rows.warn(f"the Z values in {shapes.text!r} are not used. Each top is level, at {top!r}.")
