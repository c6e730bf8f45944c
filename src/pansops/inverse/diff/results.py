"""What a comparison found."""

from dataclasses import dataclass, field

from pansops.assessment.results import AssessmentResult
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.inverse.comparison import Compared, Factor
from pansops.inverse.diff.obstacles import ObstacleChange
from pansops.inverse.edits import FixMove, KeyChange
from pansops.results import UNSTORED, Result


@dataclass(frozen=True)
class DiffResult(Result):
    """`factors` are the kinds of input that differ. `figures` has every figure and check, among them the `changes`.

    `aerodrome` and `inputs` are those of the later design.
    """

    command = "diff"

    aerodrome: str
    complete: bool
    warnings: tuple[str, ...]
    factors: tuple[Factor, ...]
    changes: tuple[Compared, ...]
    keys: tuple[KeyChange, ...]
    fixes: tuple[FixMove, ...]
    obstacles: tuple[ObstacleChange, ...]
    figures: tuple[Compared, ...]
    inputs: tuple[Input, ...]
    inputs_before: tuple[Input, ...]
    before: AssessmentResult = field(repr=False, metadata=UNSTORED)
    after: AssessmentResult = field(repr=False, metadata=UNSTORED)

    @property
    def design(self) -> Design:
        return self.after.design

    @property
    def passed(self) -> bool:
        """Nothing is worse."""
        return not any(each.verdict == "worse" for each in self.changes)
