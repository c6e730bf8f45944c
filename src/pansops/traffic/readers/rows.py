"""Records on their way from a file to a batch, with a count of those that were lost."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

import polars as pl

from pansops.tabular.stream import Chunk

UNREADABLE = "unreadable record"
CUT_SHORT = "cut short"
NO_POSITION = "no position"
NOT_A_POSITION = "not a position message"


@dataclass
class Rows:
    """`frame` has a column for each field, and `line`, from which `quote` finds the record in the file."""

    frame: pl.DataFrame
    quote: Callable[[int], str]
    dropped: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)
    # Set for text from the locales in which 1.234 may be over a thousand.
    doubtful_points: bool = False

    def count(self, reason: str, line: int, records: int = 1) -> None:
        self.dropped[reason] += records
        if reason not in self.examples:
            self.examples[reason] = self.quote(line)

    def drop(self, where: pl.Expr | pl.Series, reason: str) -> None:
        mask = (self.frame.select(where).to_series() if isinstance(where, pl.Expr) else where).fill_null(
            False
        )
        if lost := int(mask.sum()):
            self.count(reason, self.frame["line"].filter(mask)[0], lost)
            self.frame = self.frame.filter(~mask)

    def set(self, *columns: pl.Expr | pl.Series, **named: pl.Expr | pl.Series) -> None:
        self.frame = self.frame.with_columns(*columns, **named)


def excerpt(place: str, text: str) -> str:
    shown = " ".join("".join(sign if sign.isprintable() else " " for sign in text[:400]).split())
    return f"{place}: {shown[:80]}{'…' * (len(shown) > 80)}"


def quoting(chunk: Chunk) -> Callable[[int], str]:
    return lambda line: excerpt(f"line {line}", chunk.line(line))
