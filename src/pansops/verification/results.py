"""The verification record."""

from dataclasses import dataclass, field
from typing import Literal

from pansops.design.provenance import Input
from pansops.results import PRECISE, UNSTORED, Result

Basis = Literal["published", "second-hand", "recalled by a model", "computed apart"]
RowStatus = Literal["agrees", "known difference", "differs"]


@dataclass(frozen=True)
class VerifiedRow:
    """One figure. `difference` is computed less expected, and None for text such as a CRC.

    `reason` explains a known difference, or says that one has changed.
    """

    group: str
    quantity: str
    inputs: str
    unit: str
    expected: float | str = field(metadata=PRECISE)
    computed: float | str = field(metadata=PRECISE)
    difference: float | None = field(metadata=PRECISE)
    tolerance: float = field(metadata=PRECISE)
    status: RowStatus
    reason: str | None
    printed_places: int = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class VerifiedGroup:
    """A table or a worked example. `agree`, `known_differences` and `differ` count its rows.

    `basis` is where its expected values come from, and `method` how the computed ones were found.
    """

    id: str
    title: str
    source: str
    basis: Basis
    method: str
    tolerance_reason: str
    status: RowStatus | Literal["nothing to recompute", "not computed"]
    agree: int
    known_differences: int
    differ: int


@dataclass(frozen=True)
class VerificationResult(Result):
    """`libraries` gives the versions that bear on the numbers, and `inputs` the reference files."""

    command: str = field(default="verify", init=False)
    complete: bool
    warnings: tuple[str, ...]
    libraries: dict[str, str]
    groups: tuple[VerifiedGroup, ...]
    rows: tuple[VerifiedRow, ...] = field(repr=False)
    inputs: tuple[Input, ...] = field(repr=False)

    @property
    def passed(self) -> bool:
        """Every group was computed, and no row differs."""
        return self.complete and not any(each.differ for each in self.groups)
