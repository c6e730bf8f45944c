"""Numbers and lengths in cells, with either decimal mark."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from pansops.errors import InputError
from pansops.units import FT, NM, Length, plain

METRES = {"m": 1.0, "ft": FT, "km": 1000.0, "NM": NM, "cm": 0.01, "mm": 0.001}
LENGTH_UNITS = {unit.casefold(): unit for unit in METRES} | dict(Length.SPELLINGS)

_PLAIN = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_CERTAIN = re.compile(r"-?\d+(?:\.(?:\d\d?|\d{4,}))?", re.ASCII)
_LAST_MARK = re.compile(r"([.,])(\d+)\D*$")
_LENGTH = re.compile(r"(.*\d\.?) *([a-z']*)\.?( +a?msl)?", re.ASCII | re.IGNORECASE)


class AmbiguityError(InputError):
    """A value with two readings. A key settles it, so it is never skipped as a bad row."""


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that `cells` show to be decimal. 1,234 and 1.234 show nothing."""
    return {
        mark[1]
        for cell in cells
        if (mark := _LAST_MARK.search(cell)) and not _EITHER.fullmatch(cell, 0, mark.end(2))
    }


def parse_number(text: str, decimal: str | None = None, trusted: str = ".") -> float:
    """`decimal` is the declared mark. Without one, only a `trusted` mark is read before three digits."""
    text = plain(text)
    either = _EITHER.fullmatch(text)
    if either and not decimal and either[1] not in trusted:
        whole, part = text.split(either[1])
        raise AmbiguityError(
            f'{text!r} could be {whole}{part} or just over {whole}. Give decimal = "." or decimal = ",".'
        )
    if _PLAIN.fullmatch(text) and not (either and decimal and either[1] != decimal):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    raise InputError(f"{text!r} is not a number.")


def length_unit(text: str) -> str:
    if unit := LENGTH_UNITS.get(plain(text).casefold()):
        return unit
    raise InputError(f"{text!r} is not a unit of length. Use m or ft.")


@dataclass(frozen=True)
class LengthColumn:
    """Reads one column. `stated` is its heading's unit; `default` is that of the key `unit_key`."""

    stated: str | None
    default: str | None
    unit_key: str
    decimal: str | None = None
    trusted: str = "."

    def metres(self, cell: str, unit_cell: str = "") -> float:
        # Most cells are bare numbers that can be read only one way.
        if not unit_cell and (known := self.stated or self.default) and _CERTAIN.fullmatch(cell):
            return float(cell) * METRES[known]
        match = _LENGTH.fullmatch(plain(cell))
        if not match:
            raise InputError(f"{cell!r} is not a number." if cell else "the cell is empty.")
        number = parse_number(match[1], self.decimal, self.trusted)
        unit = self.stated
        for typed in match[2], unit_cell:
            if typed:
                if unit not in (None, length_unit(typed)):
                    raise InputError(f"{cell!r} is marked as both {unit} and {typed}. Correct one of them.")
                unit = length_unit(typed)
        if not (unit := unit or self.default):
            raise AmbiguityError(
                f'{cell!r} has no unit. Give {self.unit_key} = "m" or {self.unit_key} = "ft".'
            )
        return number * METRES[unit]
