"""Dates and times of day as people write them."""

import datetime
import re
from collections.abc import Iterable

from pansops.errors import InputError
from pansops.tabular.numbers import AmbiguityError
from pansops.units import plain

_MONTHS = "january february march april may june july august september october november december"
_YEAR_FIRST = re.compile(r"(\d{4})[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)日?|((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
_YEAR_LAST = re.compile(r"(\d\d?)[-/.] ?(\d\d?)[-/.] ?(\d{4}|\d\d)", re.ASCII)
_NAMED = re.compile(
    r"(?:(\d\d?)[-/. ]*([a-z]{3,9})|([a-z]{3,9})[-/. ]*(\d\d?)\b)[-/., ]*(\d{4}|\d\d)", re.ASCII
)
_PACKED = re.compile(r"(\d{1,4})(?:\.0+)?z?|(\d{3,4})(\d\d)z?", re.ASCII | re.IGNORECASE)

# Python and polars both read this pattern.
STAMP = (
    r"(?i)^(?P<date>.*?)[T ,_]*(?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9])"
    r"(?::(?P<second>(?:[0-5][0-9]|60)(?:[.,][0-9]+)?))? ?(?P<half>[AP]M)? ?"
    r"(?P<zone>Z|UTC|GMT)?(?:(?P<sign>[+-])(?P<zone_hour>[0-9]{2}):?(?P<zone_minute>[0-9]{2})?)?$"
)


def shown_order(cells: Iterable[str]) -> str | None:
    """Whether the day or the month comes first, where a number above 12 shows it."""
    pairs = [(int(match[1]), int(match[2])) for cell in cells if (match := _YEAR_LAST.match(plain(cell)))]
    shown = {"day-first" if one > 12 else "month-first" for one, two in pairs if (one > 12) != (two > 12)}
    return shown.pop() if len(shown) == 1 else None


def parse_date(text: str, order: str | None = None) -> datetime.date:
    """`order` is "day-first" or "month-first", and is needed only where both readings are dates."""
    cell = plain(text).casefold()
    if match := _YEAR_FIRST.fullmatch(cell):
        year, month, day = (int(part) for part in match.groups() if part)
    elif match := _YEAR_LAST.fullmatch(cell):
        day, month, year = map(int, match.groups())
        if not order and day != month and 0 < day <= 12 and 0 < month <= 12:
            raise AmbiguityError(
                f"{text!r} could have the day or the month first. "
                'Give date_order = "day-first" or date_order = "month-first".'
            )
        if order == "month-first" or (not order and month > 12):
            day, month = month, day
    elif match := _NAMED.fullmatch(cell):
        names = enumerate(_MONTHS.split(), 1)
        month = next((number for number, name in names if name.startswith(match[2] or match[3])), 0)
        day, year = int(match[1] or match[4]), int(match[5])
    else:
        year = month = day = 0
    try:
        return datetime.date(year + (0 if year > 99 else 2000 if year < 70 else 1900), month, day)
    except ValueError:
        raise InputError(f'{text!r} is not a date. Write it like "2024-02-01".') from None


def parse_time(text: str) -> tuple[str, float, int | None]:
    """The date as written (or nothing), the seconds from midnight, and the zone's offset in seconds.

    A bare number is HHMM or HHMMSS, as on a flight strip, and may have lost its leading zeros.
    """
    cell = plain(text)
    if packed := _PACKED.fullmatch(cell):
        (hour, minute), second = divmod(int(packed[1] or packed[2]), 100), int(packed[3] or 0)
        if minute < 60 and second < 60 and (hour, minute, second) <= (24, 0, 0):
            return "", 3600.0 * hour + 60 * minute + second, 0 if cell[-1] in "zZ" else None
    elif match := re.match(STAMP, cell):
        hour, zone = int(match["hour"]), 0 if match["zone"] else None
        if match["half"] and hour <= 12:
            hour = hour % 12 + 12 * (match["half"].upper() == "PM")
        if match["sign"]:
            zone = int(match["sign"] + "60") * (60 * int(match["zone_hour"]) + int(match["zone_minute"] or 0))
        seconds = 3600 * hour + 60 * int(match["minute"]) + float((match["second"] or "0").replace(",", "."))
        if seconds <= 86_400:
            return match["date"], seconds, zone
    raise InputError(f'{text!r} is not a time. Write it like "14:05" or "1405".')
