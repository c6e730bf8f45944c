"""Which column of a profile table holds what, and in which unit."""

import re
from dataclasses import dataclass

from pansops.errors import InputError
from pansops.tabular.headings import Heading
from pansops.tabular.numbers import METRES, parse_number
from pansops.units import FPM, FT, KT, Duration, Mass, plain

# Units as they are spelt at the end of a heading or a cell, without spaces and signs.
_LENGTHS = {unit.lower(): METRES[unit] for unit in ("m", "km", "ft", "NM")} | {
    "feet": FT,
    "metres": 1.0,
    "meters": 1.0,
}
_UNITS: dict[str, dict[str, float]] = {
    "altitude": _LENGTHS | {"fl": 100 * FT, "flightlevel": 100 * FT},
    "distance": _LENGTHS,
    "time": {**Duration.UNITS, "sec": 1.0, "seconds": 1.0, "minutes": 60.0},
    "speed": {"kt": KT, "kts": KT, "knots": KT, "kmh": 1 / 3.6, "ms": 1.0},
    "rate": {"fpm": FPM, "ftmin": FPM, "ms": 1.0},
    "fuel": dict(Mass.UNITS),
    "level fuel flow": {"kgmin": 1 / 60, "kgh": 1 / 3600, "kgs": 1.0},
}
EXAMPLES = {
    "altitude": "flight_level or altitude_ft",
    "distance": "distance_nm",
    "time": "time_min",
    "speed": "tas_kt",
    "rate": "rate_fpm",
    "fuel": "fuel_kg",
    "level fuel flow": "level_fuel_kg_min",
}
_LABELS = {
    "aircraft_type": {"type", "aircraft", "aircrafttype", "typecode"},
    "operation": {"operation", "phase"},
    "mass": {"mass"},
}
_CELL = re.compile(r"(FL)? *(.*?\d\.?) *([a-z][a-z/]*)?", re.ASCII | re.IGNORECASE)


def role(heading: Heading) -> str | None:
    if label := next((label for label, keys in _LABELS.items() if heading.key in keys), None):
        return label
    if heading.has({"fuel"}):
        return "level fuel flow" if heading.has({"level"}) else None if heading.has({"flow"}) else "fuel"
    for name, words in (
        ("rate", {"rate", "rocd", "roc", "rod", "vertical"}),
        ("distance", {"distance", "dist"}),
        ("time", {"time"}),
        (None, {"cas", "ias", "indicated", "calibrated"}),
        ("speed", {"speed", "tas", "gs", "groundspeed"}),
        ("altitude", {"altitude", "alt", "level", "flightlevel", "fl"}),
    ):
        if heading.has(words):
            return name
    return None


def heading_unit(heading: Heading, quantity: str) -> float | None:
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain(heading.text)).lower())
    endings = ("".join(words[start:]) for start in range(len(words)))
    return next((_UNITS[quantity][ending] for ending in endings if ending in _UNITS[quantity]), None)


@dataclass(frozen=True)
class NumberColumn:
    heading: Heading
    quantity: str
    unit: float | None
    decimal: str | None
    trusted: str

    def si(self, cell: str) -> float:
        if not (match := _CELL.fullmatch(plain(cell))):
            raise InputError(f"{cell!r} is not a number." if cell else "the cell is empty. Fill it in.")
        unit = self.unit
        if typed := match[1] or match[3]:
            unit = _UNITS[self.quantity].get(typed.lower().replace("/", ""))
            if unit is None or self.unit not in (None, unit):
                raise InputError(f"{cell!r} has a unit that does not fit this column. Correct one of them.")
        if unit is None:
            raise InputError(
                f"{cell!r} has no unit. Name it in the heading, as in {EXAMPLES[self.quantity]}."
            )
        value = parse_number(match[2], self.decimal, self.trusted) * unit
        if abs(value) > 1e8:
            raise InputError(f"{cell!r} is too large.")
        return value
