"""The values of the criteria, by topic."""

from dataclasses import dataclass
from typing import Literal

from pansops.units import Quantity

Standing = Literal["S", "P", "I", "D", "M"]

PBN_REPORT = "CAA Taiwan, report on the ICAO PBN procedure design course (2023)"
GENERAL_REPORT = "CAA Taiwan, report on the ICAO PANS-OPS initial course (2016)"

# Key, kind, value (or values by category, with "" for the rest), standing, meaning.
# A value may carry a standing of its own in brackets.
Row = tuple[str, type[Quantity], str | dict[str, str], Standing, str]


@dataclass(frozen=True)
class Topic:
    """`report` is the source of its values of standing S."""

    name: str
    report: str
    rows: list[Row]
