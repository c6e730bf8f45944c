"""The identifiers, courses and altitudes of a design as ARINC 424 spells them."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import count

from pansops.criteria.holding import time_key
from pansops.criteria.in_force import Criteria
from pansops.design.legs import Leg, Procedure
from pansops.design.model import Design
from pansops.design.procedures import Holding
from pansops.errors import InputError
from pansops.geodesy.position import Position
from pansops.tabular.arinc424 import format_position, format_record
from pansops.units import DEG, Course, Length, round_up


def capitals(text: str, others: str = "") -> str:
    return re.sub(f"[^A-Z0-9{others}]", "", unicodedata.normalize("NFKD", text).upper())


def unique(wanted: str, width: int, used: Iterable[str]) -> str:
    taken = {"", *used}
    numbered = (f"{(wanted or 'X')[: width - len(str(number))]}{number}" for number in count(1))
    return (
        wanted[:width]
        if wanted[:width] not in taken
        else next(each for each in numbered if each not in taken)
    )


def position(place: Position, decimals: int = 2) -> str:
    return format_position(place.latitude, place.longitude, decimals)


class Coder:
    """`idents` gives each fix and navaid its identifier and section. `notes` say what was lost."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.notes: list[str] = []
        self.airport = capitals(design.aerodrome.id)[:4] or "ZZZZ"
        self._say_renamed("aerodrome", design.aerodrome.id, self.airport)
        variation = design.aerodrome.variation
        self.variation_deg = round(variation.si / DEG, 1) if variation else None
        self.idents: dict[str, tuple[str, str]] = {}
        for name in design.runways:
            if match := re.fullmatch(r"([0-9]{1,2})([LCR]?)", name):
                self.idents[f"RW{name}"] = f"RW{match[1]:0>2}{match[2]}", "PG"
        sections = {"LOC": "PI", "NDB": "DB"}
        points = {name: sections.get(each.kind[:3], "D") for name, each in design.navaids.items()}
        points |= dict.fromkeys(design.fixes, "PC")
        # Those that fit keep their names, so they choose first.
        for name, section in sorted(
            points.items(), key=lambda each: capitals(each[0]) != each[0] or len(each[0]) > 5
        ):
            used = (ident for ident, own in self.idents.values() if own == section)
            stem = re.sub(r"/(DME|NDB|VOR|LOC|FIX)$", "", name)
            self.idents[name] = unique(capitals(stem), 5 if section == "PC" else 4, used), section
            self._say_renamed("fixes" if section == "PC" else "navaids", stem, self.idents[name][0])

    def _say_renamed(self, table: str, name: str, ident: str) -> None:
        if ident != name:
            self.notes.append(f"{table}: {name} is coded as {ident}.")

    @property
    def variation(self) -> str:
        east = self.variation_deg
        return "T0000" if east is None else f"{'W' if east < 0 else 'E'}{round(abs(east) * 10):04}"

    @property
    def north(self) -> str:
        return "T" if self.variation_deg is None else "M"

    def outbound_tenths(self, procedure: Procedure, hold: Holding | Leg) -> int:
        """In tenths of a minute: the hold's own time, or else the one for which it is protected."""
        if hold.time:
            return round(hold.time.si / 6)
        criteria, top = (
            Criteria(self.design.criteria | procedure.criteria),
            hold.max_altitude or hold.altitude,
        )
        return round(criteria(time_key(top.m if top else 0.0, criteria)) / 6)

    def record(self, section: str, **fields: str) -> str:
        return format_record(section, airport=self.airport, **fields)

    def point(self, field: str, name: str | None) -> dict[str, str]:
        if not name:
            return {}
        if name not in self.idents:
            raise InputError(f"{name} has no identifier, because its runway is not named like 09L.")
        return dict(zip((field, f"{field}_section"), self.idents[name], strict=True))

    def bearing(self, true_deg: float) -> str:
        """In tenths of a degree: magnetic, or true where the design has no variation."""
        return f"{round((true_deg - (self.variation_deg or 0)) * 10) % 3600:04}"

    def course(self, course: Course | None) -> str:
        return self.bearing(course.true_deg(self.design.aerodrome.variation)) if course else ""


def lowest_ft(altitude: Length | None) -> str:
    return f"{int(round_up(altitude.ft, 1)):05}" if altitude else ""


def highest(value: float, width: int) -> str:
    """A limit is rounded down."""
    return f"{int(value + 1e-6):0{width}}"
