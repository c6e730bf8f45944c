"""The aerodrome, runways and navaids of OurAirports: airports.csv, runways.csv and navaids.csv."""

import re
from dataclasses import dataclass
from functools import cache
from statistics import fmean

from pansops.errors import InputError
from pansops.geodesy.position import Axis, Position, parse_coordinate
from pansops.importing.draft import NEAR_NM, Draft, apart, are_collocated, moved
from pansops.tabular.headings import Heading
from pansops.tabular.numbers import parse_number
from pansops.tabular.table import parse_table
from pansops.units import FT, plain

_POINT = ("ident", "type", "latitude_deg", "longitude_deg", "elevation_ft")
_END = ("ident", "latitude_deg", "longitude_deg", "elevation_ft", "displaced_threshold_ft")
_COLUMNS = {
    "runways": ("airport_ident", *(f"{end}_{column}" for end in ("le", "he") for column in _END)),
    "navaids": (*_POINT, "frequency_khz"),
    "airports": (*_POINT, "name"),
}
_KINDS = {"VOR-DME": "VOR/DME", "VORTAC": "VOR/DME", "NDB-DME": "NDB/DME", "TACAN": "DME"}
_SAME_LENGTH_FT = 100


@cache
def _key(name: str) -> str:
    return Heading.parse(0, name).key


_KEYS = {kind: {_key(name) for name in names} for kind, names in _COLUMNS.items()}


@dataclass(frozen=True)
class _Row:
    where: str
    cells: list[str]
    columns: dict[str, int]

    def __getitem__(self, name: str) -> str:
        index = self.columns.get(_key(name))
        return "" if index is None else self.cells[index]

    def feet(self, name: str) -> float | None:
        """They are whole numbers, so a mark before three digits separates thousands, unless it is decimal too."""
        text = plain(self[name])
        if either := re.fullmatch(r"([1-9][0-9]?)([.,])([0-9]{3})", text):
            whole, mark, part = either.groups()
            if any(mark in self[f"{end}latitude_deg"] for end in ("", "le_", "he_")):
                raise InputError(
                    f"{self.where}, {name}: {text!r} could be {whole}{part} or about {whole}. Write whole feet."
                )
            return float(whole + part)
        try:
            return parse_number(text) if text else None
        except InputError as error:
            raise InputError(f"{self.where}, {name}: {error}") from None

    def elevation(self, prefix: str = "") -> str | None:
        feet = self.feet(f"{prefix}elevation_ft")
        return None if feet is None else f"{feet:g} ft"

    def position(self, prefix: str = "") -> str:
        axes: tuple[Axis, Axis] = ("latitude", "longitude")
        try:
            return ", ".join(f"{parse_coordinate(self[f'{prefix}{axis}_deg'], axis):.6f}" for axis in axes)
        except InputError as error:
            raise InputError(f"{self.where}: {error}") from None


class OurAirports:
    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self.rows: dict[str, list[_Row]] = {kind: [] for kind in _COLUMNS}

    def add(self, name: str, text: str) -> None:
        known = set().union(*_KEYS.values())
        try:
            table = parse_table(text, name, lambda headings: sum(each.key in known for each in headings))
        except InputError:
            raise InputError(
                f"{name} is not ARINC 424 (records of 132 columns), AIXM 5.1, or OurAirports' airports.csv, "
                "runways.csv or navaids.csv with its header."
            ) from None
        columns = {each.key: each.index for each in table.headings}
        lacks = {
            kind: [each for each in names if _key(each) not in columns] for kind, names in _COLUMNS.items()
        }
        kind = min(lacks, key=lambda kind: len(lacks[kind]) / len(_COLUMNS[kind]))
        if lacks[kind]:
            raise InputError(
                f"{name} is not OurAirports' {kind}.csv: it has no column {', '.join(lacks[kind])}."
            )
        for each in table.headings:
            if each.key.endswith(("elevation", "threshold")) and each.units - {"ft"}:
                raise InputError(f"{name}: the column {each.text!r} is not in feet, as OurAirports has it.")
        for row in table.rows:
            if row.fault:
                self.draft.left_out(name, f"line {row.line}: {row.fault}")
            else:
                self.rows[kind].append(_Row(f"{name}, line {row.line}", row.cells, columns))

    def _own(self, kind: str, column: str) -> list[_Row]:
        self.draft.other_aerodromes |= {row[column] for row in self.rows[kind]} - {""}
        return [row for row in self.rows[kind] if plain(row[column]).upper() == self.draft.id]

    def read_aerodrome(self) -> None:
        draft = self.draft
        if draft.aerodrome:
            return
        for row in self._own("airports", "ident")[:1]:
            draft.set_aerodrome(name=row["name"], position=row.position(), elevation=row.elevation())
            return
        rows = self._own("runways", "airport_ident")
        ends = [(row, end) for row in rows for end in ("le_", "he_") if row[f"{end}latitude_deg"]]
        heights = [feet for row, end in ends if (feet := row.feet(f"{end}elevation_ft")) is not None]
        if rows and not heights:
            raise InputError(
                f"{rows[0].where}: no runway end has a position and an elevation. Add airports.csv."
            )
        if rows:
            places = [Position.parse(row.position(end)) for row, end in ends]
            first = places[0].longitude
            east = fmean((each.longitude - first + 180) % 360 - 180 for each in places)
            middle = Position(
                latitude=fmean(each.latitude for each in places), longitude=(first + east + 180) % 360 - 180
            )
            draft.set_aerodrome(position=middle.aip, elevation=f"{max(heights):g} ft")
            draft.assumed(
                "aerodrome", "the ARP is the middle of the runway ends, at the elevation of the highest."
            )

    def read(self) -> None:
        draft = self.draft
        if any(self.rows.values()):
            draft.assumed(
                "OurAirports", "its positions and elevations are not surveyed. Check them against the AIP."
            )
        for row in self._own("runways", "airport_ident"):
            for near, far in (("le_", "he_"), ("he_", "le_")):
                name = row[f"{near}ident"].upper()
                name = f"0{name}" if re.fullmatch(r"[0-9][LCR]?", name) else name
                if name not in draft.runways:
                    with draft.attempt(f"runways.{name}"):
                        self._runway(name, row, near, far)
        for row in self.rows["navaids"]:
            with draft.attempt(f"navaids.{row['ident']}"):
                self._navaid(row)
        if "variation" not in draft.aerodrome and any(self.rows.values()):
            draft.left_out(
                "aerodrome", "the variation, which OurAirports does not give. Magnetic courses need it."
            )

    def _runway(self, name: str, row: _Row, near: str, far: str) -> None:
        if row["closed"].casefold() in ("1", "true", "yes"):
            raise InputError("it is closed.")
        start, end, elevation = row.position(near), row.position(far), row.elevation(near)
        displaced = row.feet(f"{near}displaced_threshold_ft") or 0
        if not 0 <= displaced * FT < max(apart(start, end)[1], 1):
            raise InputError(f"{row.where}: a threshold displaced by {displaced:g} ft is not on the runway.")
        self.draft.add_runway(
            name,
            threshold=moved(start, apart(start, end)[0], displaced * FT),
            elevation=elevation or self.draft.aerodrome["elevation"],
            end=end,
            end_elevation=row.elevation(far),
            start=start if displaced else None,
        )
        if not elevation:
            self.draft.assumed(
                f"runways.{name}", "it has no elevation, so it has the aerodrome's. Correct it."
            )
        length, between = row.feet("length_ft"), apart(start, end)[1] / FT
        if length and abs(length - between) > _SAME_LENGTH_FT:
            self.draft.assumed(
                f"runways.{name}",
                f"its ends are right, though they are {between:.0f} ft apart and its length is {length:g} ft.",
            )
        if displaced:
            self.draft.assumed(
                f"runways.{name}",
                f"the threshold is {displaced:g} ft from the listed end, at that end's elevation.",
            )

    def _navaid(self, row: _Row) -> None:
        draft, name, position = self.draft, row["ident"], row.position()
        kind = _KINDS.get(row["type"].upper(), row["type"].upper())
        dme = row.position("dme_") if row["dme_latitude_deg"] and kind.endswith("/DME") else position
        is_apart = not are_collocated(position, dme)
        draft.add_point(
            name, kind=kind[:3] if is_apart else kind, position=position, elevation=row.elevation()
        )
        if is_apart and draft.distance_nm(position) <= NEAR_NM:
            draft.add_point(name, kind="DME", position=dme, elevation=row.elevation("dme_"))
