"""Quantities as designers type them. Inside, everything is metres, seconds and radians."""

import math
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, Self

from pansops.errors import InputError

FT = 0.3048
NM = 1852.0
KT = NM / 3600
FPM = FT / 60
DEG = math.pi / 180
G = 9.80665
MEAN_EARTH_RADIUS_M = 6_371_000.0

# A comma before exactly three digits could be a decimal or a thousands mark, so it is not read.
_QUANTITY = re.compile(r"([+-]?(?:\d+(?:\.\d*|,(?!\d{3}(?!\d))\d+)?|\.\d+))\s*([^\d\s.,].*)?", re.ASCII)
_LARGEST = 1e8
_LOOKALIKES = str.maketrans("º˚′’‘´″”“−–‐‑", "°°''''\"\"\"----", "\u200b\u200e\u200f")


def plain(text: str) -> str:
    """`text` with typographic signs, wide digits and unusual spaces as a keyboard gives them."""
    if not text.isascii():
        # Superscripts and fractions stay as they are, or a footnote would turn 12¹ into 121.
        text = "".join(
            sign if unicodedata.category(sign) == "No" else unicodedata.normalize("NFKC", sign)
            for sign in text.translate(_LOOKALIKES)
        )
    return text.strip()


def _split(text: object, kind: str, example: str, units: str) -> tuple[float, str]:
    """The number and the lower-case unit of `text`."""
    match = _QUANTITY.fullmatch(plain(str(text)))
    if not match or abs(number := float(match[1].replace(",", "."))) > _LARGEST:
        raise InputError(f'{text!r} is not {kind}. Write a number and its unit, such as "{example}".')
    if not match[2]:
        raise InputError(f'{text!r} has no unit. Write it with {units}, such as "{example}".')
    return number, re.sub(r"\s+", "", match[2]).casefold()


@dataclass(frozen=True, init=False, repr=False)
class Quantity:
    """A number with its unit. `si` is its value in SI units and `text` is what was typed."""

    text: str
    si: float
    unit: str

    KIND: ClassVar[str]
    EXAMPLE: ClassVar[str]
    UNITS: ClassVar[Mapping[str, float]]
    SPELLINGS: ClassVar[Mapping[str, str]] = {}

    def __init__(self, text: str) -> None:
        *others, last = self.UNITS
        choices = f"{', '.join(others)} or {last}" if others else last
        number, typed = _split(text, self.KIND, self.EXAMPLE, choices)
        unit = ({name.casefold(): name for name in self.UNITS} | dict(self.SPELLINGS)).get(typed)
        if unit is None:
            raise InputError(f'{text!r} is not {self.KIND}. Use {choices}, such as "{self.EXAMPLE}".')
        object.__setattr__(self, "text", text.strip())
        object.__setattr__(self, "unit", unit)
        object.__setattr__(self, "si", self._to_si(number, unit))

    def _to_si(self, number: float, unit: str) -> float:
        return number * self.UNITS[unit]

    def within(self, low: str, high: str) -> Self:
        """Itself, if it lies in the range in which it can make sense."""
        if not type(self)(low).si <= self.si <= type(self)(high).si:
            raise InputError(f"{self.text!r} is out of range. Give {low} to {high}.")
        return self

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.text!r})"


class Length(Quantity):
    """A distance, height or altitude."""

    KIND = "a length"
    EXAMPLE = "335 ft"
    UNITS: ClassVar = {"m": 1.0, "km": 1000.0, "ft": FT, "NM": NM}
    SPELLINGS: ClassVar = {
        **dict.fromkeys(("metre", "metres", "meter", "meters"), "m"),
        **dict.fromkeys(("foot", "feet", "'"), "ft"),
    }

    @property
    def m(self) -> float:
        return self.si

    @property
    def ft(self) -> float:
        return self.si / FT


def lowest_of(*altitudes: Length | None) -> Length | None:
    return min(filter(None, altitudes), key=lambda each: each.m, default=None)


def highest_of(*altitudes: Length | None) -> Length | None:
    return max(filter(None, altitudes), key=lambda each: each.m, default=None)


class Speed(Quantity):
    KIND = "a speed"
    EXAMPLE = "210 kt"
    UNITS: ClassVar = {"kt": KT, "km/h": 1 / 3.6, "m/s": 1.0}
    SPELLINGS: ClassVar = dict.fromkeys(("kts", "kn", "knots", "kias"), "kt")


class Angle(Quantity):
    KIND = "an angle"
    EXAMPLE = "25 deg"
    UNITS: ClassVar = {"deg": DEG}
    SPELLINGS: ClassVar = dict.fromkeys(("°", "degree", "degrees"), "deg")


class TurnRate(Quantity):
    KIND = "a rate of turn"
    EXAMPLE = "3 deg/s"
    UNITS: ClassVar = {"deg/s": DEG}
    SPELLINGS: ClassVar = {"°/s": "deg/s"}


class Duration(Quantity):
    KIND = "a time"
    EXAMPLE = "5 s"
    UNITS: ClassVar = {"s": 1.0, "min": 60.0, "h": 3600.0}


class Ratio(Quantity):
    """A gradient, or any other proportion."""

    KIND = "a gradient or percentage"
    EXAMPLE = "2.5 %"
    UNITS: ClassVar = {"%": 0.01, "ft/NM": FT / NM, "m/km": 0.001}


class Temperature(Quantity):
    """A temperature, or a difference from ISA; `si` is in degrees Celsius."""

    KIND = "a temperature"
    EXAMPLE = "-25 C"
    UNITS: ClassVar = {"C": 1.0}
    SPELLINGS: ClassVar = {"°c": "C", "degc": "C"}


class Pressure(Quantity):
    KIND = "a pressure"
    EXAMPLE = "1021 hPa"
    UNITS: ClassVar = {"hPa": 100.0, "inHg": 3386.389}
    SPELLINGS: ClassVar = dict.fromkeys(("mb", "mbar"), "hPa")


class Mass(Quantity):
    KIND = "a mass"
    EXAMPLE = "64 t"
    UNITS: ClassVar = {"kg": 1.0, "t": 1000.0, "lb": 0.45359237}


class Variation(Quantity):
    """Magnetic variation; `si` is positive to the east."""

    KIND = "a magnetic variation"
    EXAMPLE = "15 W"
    UNITS: ClassVar = {"E": DEG, "W": -DEG}
    SPELLINGS: ClassVar = {"°e": "E", "°w": "W", "dege": "E", "degw": "W"}

    def _to_si(self, number: float, unit: str) -> float:
        if not 0 <= number <= 180:
            raise InputError(f"{self.text!r} is not a magnetic variation. Write 0 to 180, then E or W.")
        return super()._to_si(number, unit)


class Course(Quantity):
    """A direction from true (T) or magnetic (M) north."""

    KIND = "a course"
    EXAMPLE = "146 M"
    UNITS: ClassVar = {"T": DEG, "M": DEG}
    SPELLINGS: ClassVar = {
        **dict.fromkeys(("°t", "degt", "true", "°true"), "T"),
        **dict.fromkeys(("°m", "degm", "mag", "°mag"), "M"),
    }

    def _to_si(self, number: float, unit: str) -> float:
        if not 0 <= number <= 360:
            raise InputError(f"{self.text!r} is not a course. Write 0 to 360, then T or M.")
        return super()._to_si(number, unit)

    def true_deg(self, variation: Variation | None) -> float:
        if self.unit == "T":
            return self.si / DEG % 360
        if variation is None:
            raise InputError(f'{self.text!r} is magnetic, so aerodrome.variation is needed, such as "15 W".')
        return (self.si + variation.si) / DEG % 360


def charted_deg(true_deg: float, variation: Variation | None, decimals: int = 0) -> float:
    """Magnetic, or true where there is no variation. From 0, and under 360."""
    return round(round(true_deg - (variation.si / DEG if variation else 0), decimals) % 360, decimals)


def three_digits(bearing_deg: float) -> str:
    """As a chart writes a bearing: north is 360."""
    return f"{round(bearing_deg) % 360 or 360:03}"


def round_up(value: float, step: float) -> float:
    """The next multiple of `step`. Floating-point noise on an exact multiple does not add a step."""
    return math.ceil(value / step - 1e-9) * step


def with_unit(value: float | str, unit: str) -> str:
    """A figure as reports print it. Text stands as it is."""
    if isinstance(value, str):
        return value
    return f"{value:.10g}{'°' if unit in ('°', 'deg') else ' ' + unit}".strip()
