"""Reference figures, and how a computed value is judged against one."""

import csv
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from pansops.resources import SAMPLES
from pansops.verification.results import Basis, RowStatus, VerifiedRow

FOLDER = SAMPLES / "published"
AS_PRINTED = "Half a unit of the last printed place."
EXACT = "None: the figures are exact."

# A figure that lies exactly half a unit from its printed value must not be judged by the last bit.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Known:
    """Why an expected value is not reproduced, and the value that follows in its place.

    The computed value is held to that `instead`, so that the explanation cannot hide a later fault.
    """

    reason: str
    instead: str
    tolerance: float | None = None


@dataclass(frozen=True)
class Entry:
    """`expected` is as it was printed. Without a `tolerance`, it has half a unit of its last place."""

    quantity: str
    inputs: str
    unit: str
    expected: str
    computed: float | str
    tolerance: float | None = None
    known: Known | None = None

    def judged(self, group: str) -> VerifiedRow:
        status: RowStatus
        expected: float | str
        if isinstance(self.computed, str):
            expected, difference, tolerance = self.expected, None, 0.0
            computed: float | str = self.computed
            status, reason = "agrees" if computed == expected else "differs", None
        else:
            expected, computed = float(self.expected), float(self.computed)
            difference, tolerance = computed - expected, _tolerance(self.expected, self.tolerance)
            status, reason = self._status(computed)
        return VerifiedRow(
            group,
            self.quantity,
            self.inputs,
            self.unit,
            expected,
            computed,
            difference,
            tolerance,
            status,
            reason,
            _places(self.expected),
        )

    def _status(self, computed: float) -> tuple[RowStatus, str | None]:
        if not (known := self.known):
            return "agrees" if _near(computed, self.expected, self.tolerance) else "differs", None
        if _near(computed, known.instead, known.tolerance):
            return "known difference", known.reason
        return "differs", f"The known difference no longer holds: it gives {known.instead}. {known.reason}"


@dataclass(frozen=True, kw_only=True)
class Reference:
    """A table or a worked example. Without `entries` it has nothing to recompute, and `method` says why."""

    id: str
    title: str
    source: str
    basis: Basis = "published"
    method: str
    tolerance_reason: str = AS_PRINTED
    entries: Callable[[], Iterable[Entry]] | None = None


def read_table(name: str, delimiter: str = ",") -> list[dict[str, str]]:
    """As text, so that each figure keeps the places to which it was printed."""
    with (FOLDER / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream, delimiter=delimiter))


def _places(printed: str) -> int:
    return len(printed.partition(".")[2])


def _tolerance(printed: str, stated: float | None) -> float:
    return 0.5 / 10.0 ** _places(printed) if stated is None else float(stated)


def _near(computed: float, printed: str, tolerance: float | None) -> bool:
    return abs(computed - float(printed)) <= _tolerance(printed, tolerance) + _ROUNDING
