"""Coordinates as people type them: decimal, degrees-minutes-seconds and the packed AIP form."""

import re
from dataclasses import dataclass
from typing import Literal

from pansops.errors import InputError
from pansops.units import plain

Axis = Literal["latitude", "longitude"]

_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_LIMIT = {"latitude": 90, "longitude": 180}
_EXAMPLE = {
    "latitude": '"44.47196", "442819.04N" or "44°28′19.04″N"',
    "longitude": '"-73.15328", "0730911.79W" or "73°09′11.79″W"',
}
_NUMBER = r"\d+(?:\.\d+)?"
# Each part takes only its own mark, so the seconds of 44°19" cannot pass for minutes.
_COORDINATE = re.compile(
    rf"([NSEW+-]?) ?({_NUMBER})"
    rf"(?:[ °:-]+({_NUMBER})(?:[ ':-]+({_NUMBER}) ?(?:\"|''?)?| ?')?| ?°)? ?([NSEW]?)",
    re.ASCII,
)
_DECIMAL = re.compile(r"[+-]?(?:\d{1,3}(?:\.\d*)?|\.\d+|\d(?:\.\d+)?[eE][+-]\d+)", re.ASCII)
_SPACED = re.compile(r"(\d{2,3}) ([0-5]\d) ([0-5]\d\.\d+)([NSEW])", re.ASCII)
# Big5 has no double prime, so a quotation or ditto mark stands in.
_CHINESE = str.maketrans("度分秒〞〃", '°\'"""')
# In 44d28m19s the s could be south, so it is seconds only beside a capital hemisphere letter.
_LETTERED = re.compile(r"(?<=\d)d ?(\d+)[m'] ?([\d.]+)(?:s(?= ?[NSEW])|\")")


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
    if (spaced := _SPACED.fullmatch(text)) and spaced[4] in _HEMISPHERES[axis]:  # the FAA's way, read quickly
        angle = int(spaced[1]) + int(spaced[2]) / 60 + float(spaced[3]) / 3600
        if angle <= _LIMIT[axis]:
            return -angle if spaced[4] in "SW" else angle
    degrees = float(text) if _DECIMAL.fullmatch(text) else _degrees(_plain(text).replace(",", "."), axis)
    if degrees is None:
        found = f"{text!r} is not a {axis}" if text.strip() else f"the {axis} is empty"
        raise InputError(f"{found}. Write it like {_EXAMPLE[axis]}.")
    if abs(degrees) > _LIMIT[axis]:
        raise InputError(f"{text!r} is not a {axis}: it is beyond {_LIMIT[axis]}°. Latitude comes first.")
    return degrees


def _degrees(text: str, axis: Axis) -> float | None:
    if _DECIMAL.fullmatch(text):
        return float(text)
    match = _COORDINATE.fullmatch(text)
    if not match or (match[1] and match[5]):
        return None
    sign = match[1] or match[5] or "+"
    if sign not in "+-" + _HEMISPHERES[axis]:
        return None
    parts = [part for part in match.group(2, 3, 4) if part]
    if len(parts) == 1 and sign.isalpha():
        parts = _unpack(parts[0], axis)
    # Without its hemisphere letter, 000030 is as likely a packed angle as 30°.
    if not parts or len(parts[0].partition(".")[0]) > 3 or "." in "".join(parts[:-1]):
        return None
    degrees, minutes, seconds = (*map(float, parts), 0.0, 0.0)[:3]
    # Published lists round 59.996 seconds to 60.00 without carrying.
    if minutes >= 60 or seconds > 60 or (seconds == 60 and "." not in parts[2]):
        return None
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if sign in "-SW" else 1)


def _plain(text: str) -> str:
    text = " ".join(plain(text if text.isascii() else text.translate(_CHINESE)).split())
    return (_LETTERED.sub(r"°\1'\2", text) if "d" in text else text).upper()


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
    pair = _plain(text)
    if pair.startswith("(") and pair.endswith(")"):
        pair = pair[1:-1].strip()
    lettered = r"([NSEW][^NSEW]+?)[\s,;/]*([NSEW][^NSEW]+)", r"([^NSEW]+[NSEW])[\s,;/]*([^NSEW]+[NSEW])"
    for pattern in lettered:
        if match := re.fullmatch(pattern, pair):
            return match[1], match[2]
    for separator in (r"[;/]", r",\s+", r"\s+", ","):
        halves = re.split(separator, pair)
        # "44,47" is one number with a decimal comma as likely as it is two.
        if len(halves) == 2 and (separator != "," or "." in pair):
            return halves[0], halves[1]
    raise InputError(
        f'{text!r} is not a position. Write latitude then longitude, like "44.47196, -73.15328" '
        'or "442819.04N 0730911.79W".'
    )


def _packed(degrees: float, width: int, hemispheres: str) -> str:
    minutes, hundredths = divmod(round(abs(degrees) * 360_000), 6000)
    return f"{minutes // 60:0{width}}{minutes % 60:02}{hundredths / 100:05.2f}{hemispheres[degrees < 0]}"
