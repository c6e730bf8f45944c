"""What some proposals would do."""

from dataclasses import dataclass, field

from shapely.geometry.base import BaseGeometry

from pansops.assessment.results import AssessmentResult
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.geodesy.position import Position
from pansops.inverse.comparison import Compared
from pansops.results import UNSTORED, Finding, Result


@dataclass(frozen=True)
class Allowed:
    """The highest top that one procedure allows."""

    procedure: str
    figure: str
    greatest_elevation_m: float


@dataclass(frozen=True)
class Structure:
    """A proposal, or one turbine of it. Its greatest figures are as it would be declared, so less its accuracy.

    They are None where nothing limits it, and the height also where the ground is not known.
    `reach_m` is its radius and horizontal accuracy. `allowed` has the lowest first.
    """

    obstacle: str
    proposal: str
    kind: str
    position: Position
    elevation_m: float
    ground_m: float | None
    reach_m: float
    vertical_accuracy_m: float
    greatest_elevation_m: float | None
    greatest_height_m: float | None
    excess_m: float | None
    allowed: tuple[Allowed, ...]
    annex14_surface: str | None
    annex14_penetration_m: float | None
    extent: BaseGeometry = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class WhatIfResult(Result):
    """`before` and `after` are whole assessments, without the proposals and with all of them."""

    command = "whatif"

    aerodrome: str
    complete: bool
    warnings: tuple[str, ...]
    findings: tuple[Finding, ...]
    affected: tuple[str, ...]
    changes: tuple[Compared, ...]
    structures: tuple[Structure, ...]
    inputs: tuple[Input, ...]
    design: Design = field(repr=False, metadata=UNSTORED)
    before: AssessmentResult = field(repr=False, metadata=UNSTORED)
    after: AssessmentResult = field(repr=False, metadata=UNSTORED)

    @property
    def passed(self) -> bool:
        """No figure changes, no check begins to fail, and no data is missing."""
        return self.complete and not self.affected
