"""Coordinates as people type them: decimal, degrees-minutes-seconds and the packed AIP form."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from pansops.errors import InputError

Axis = Literal["latitude", "longitude"]

_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_LIMIT = {"latitude": 90, "longitude": 180}
_EXAMPLE = {
    "latitude": '"44.47196", "442819.04N" or "44°28′19.04″N"',
    "longitude": '"-73.15328", "0730911.79W" or "73°09′11.79″W"',
}
_NUMBER = r"\d+(?:\.\d+)?"
_MARK = r"""[\s°'":-]"""
_COORDINATE = re.compile(
    rf"([NSEW+-]?)\s*({_NUMBER})(?:{_MARK}+({_NUMBER}))?(?:{_MARK}+({_NUMBER}))?[\s°'\"]*([NSEW]?)",
    re.ASCII,
)
_LOOKALIKES = str.maketrans("º˚′’‘´″”“−–", "°°''''\"\"\"--")


@dataclass(frozen=True, kw_only=True)
class Position:
    """A place on WGS 84, in degrees north and east."""

    latitude: float
    longitude: float

    def __post_init__(self) -> None:
        if not (abs(self.latitude) <= 90 and abs(self.longitude) <= 180):
            raise InputError(
                f"latitude {self.latitude}, longitude {self.longitude} is not on the earth. "
                "Latitude is within ±90° and longitude within ±180°."
            )

    @classmethod
    def parse(cls, text: str) -> "Position":
        """Latitude first, unless hemisphere letters say otherwise."""
        first, second = _halves(text)
        if re.search("[EW]", first) and re.search("[NS]", second):
            first, second = second, first
        return cls(
            latitude=parse_coordinate(first, "latitude"), longitude=parse_coordinate(second, "longitude")
        )

    @property
    def aip(self) -> str:
        """The packed form, to a hundredth of a second."""
        return f"{_packed(self.latitude, 2, 'NS')} {_packed(self.longitude, 3, 'EW')}"

    def __str__(self) -> str:
        return f"{self.latitude:.10f}, {self.longitude:.10f}"


def parse_coordinate(text: str, axis: Axis) -> float:
    """Signed degrees from one latitude or longitude."""
    refusal = InputError(f"{text!r} is not a {axis}. Write it like {_EXAMPLE[axis]}.")
    match = _COORDINATE.fullmatch(_plain(text).replace(",", "."))
    if not match or (match[1] and match[5]):
        raise refusal
    sign = match[1] or match[5] or "+"
    if sign not in "+-" + _HEMISPHERES[axis]:
        raise refusal
    parts = [part for part in match.group(2, 3, 4) if part]
    if len(parts) == 1 and sign.isalpha():
        parts = _unpack(parts[0], axis)
    values = [float(part) for part in parts]
    if not parts or any("." in part for part in parts[:-1]) or any(value >= 60 for value in values[1:]):
        raise refusal
    degrees = sum(value / 60**place for place, value in enumerate(values))
    if degrees > _LIMIT[axis]:
        raise InputError(f"{text!r} is not a {axis}: it is beyond {_LIMIT[axis]}°. Latitude comes first.")
    return -degrees if sign in "-SW" else degrees


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text.translate(_LOOKALIKES)).upper().strip()


def _unpack(number: str, axis: Axis) -> list[str]:
    """Split DDMMSS.s or DDMM.m; nothing where the count of digits fits neither."""
    digits = len(number.partition(".")[0])
    width = 2 if axis == "latitude" else 3
    if digits <= width:
        return [number]
    if digits == width + 2:
        return [number[:width], number[width:]]
    # Six digits of longitude are DDMMSS that lost the leading zero.
    if digits in (6, width + 4):
        return [number[: digits - 4], number[digits - 4 : digits - 2], number[digits - 2 :]]
    return []


def _halves(text: str) -> tuple[str, str]:
    plain = _plain(text)
    lettered = r"([NSEW][^NSEW]+?)[\s,;/]*([NSEW][^NSEW]+)", r"([^NSEW]+[NSEW])[\s,;/]*([^NSEW]+[NSEW])"
    for pattern in lettered:
        if match := re.fullmatch(pattern, plain):
            return match[1], match[2]
    for separator in (r"[;/]", r",\s+", r"\s+", ","):
        halves = re.split(separator, plain)
        # "44,47" is one number with a decimal comma as likely as it is two.
        if len(halves) == 2 and (separator != "," or "." in plain):
            return halves[0], halves[1]
    raise InputError(
        f'{text!r} is not a position. Write latitude then longitude, like "44.47196, -73.15328" '
        'or "442819.04N 0730911.79W".'
    )


def _packed(degrees: float, width: int, hemispheres: str) -> str:
    minutes, hundredths = divmod(round(abs(degrees) * 360_000), 6000)
    return f"{minutes // 60:0{width}}{minutes % 60:02}{hundredths / 100:05.2f}{hemispheres[degrees < 0]}"
