"""What an optimisation found."""

from dataclasses import dataclass, field
from typing import Literal

from pansops.assessment.results import AssessmentResult
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.inverse.comparison import Compared
from pansops.inverse.edits import FixMove, KeyChange
from pansops.results import UNSTORED, Result

Outcome = Literal["improved", "made valid", "nothing better", "nothing valid"]


@dataclass(frozen=True)
class FreeVariable:
    name: str
    designed: str | None
    low: str
    high: str
    count: int


@dataclass(frozen=True)
class Candidate:
    """`score` is the mean share that is left of the figures to lower. `values` go with the result's variables."""

    file: str
    score: float
    values: tuple[str | None, ...]
    aims: tuple[Compared, ...]
    other_changes: tuple[Compared, ...]
    keys: tuple[KeyChange, ...]
    fixes: tuple[FixMove, ...]
    design: Design = field(repr=False, metadata=UNSTORED)
    assessment: AssessmentResult = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class Obstruction:
    """Why designs were ruled out, with the case that came nearest."""

    reason: str
    designs: int
    nearest: str


@dataclass(frozen=True)
class Searched:
    """Procedures that share no variable are searched apart. `progress` is the best valid score by then."""

    procedures: tuple[str, ...]
    guarded: tuple[str, ...]
    outcome: Outcome
    tried: int
    valid: int
    obstructions: tuple[Obstruction, ...]
    progress: tuple[tuple[int, float], ...] = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class OptimiseResult(Result):
    """`candidates` are best first, and empty if nothing better or nothing valid was found."""

    command = "optimise"

    aerodrome: str
    complete: bool
    seed: int
    outcome: Outcome
    warnings: tuple[str, ...]
    faults_before: tuple[str, ...]
    variables: tuple[FreeVariable, ...]
    searches: tuple[Searched, ...]
    candidates: tuple[Candidate, ...]
    inputs: tuple[Input, ...]
    before: AssessmentResult = field(repr=False, metadata=UNSTORED)

    @property
    def design(self) -> Design:
        return self.before.design

    @property
    def passed(self) -> bool:
        """A design was found."""
        return bool(self.candidates)
