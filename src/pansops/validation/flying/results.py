"""What the simulated flights showed. Reports render these, and compute nothing."""

from dataclasses import dataclass, field

from shapely.geometry.base import BaseGeometry

from pansops.criteria.catalogue import Category
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.geodesy.plane import Floats, Point, Points
from pansops.geodesy.position import Position
from pansops.results import UNSTORED, Finding, Result
from pansops.validation.bounds import Proportion


@dataclass(frozen=True)
class Escape:
    """The furthest that a flight went outside the protected area, and its wind's true direction."""

    distance_m: float
    leg: str
    position: Position
    altitude_ft: float
    wind_from_deg: float
    point: Point = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class Containment:
    """Flights that never left the protected area, and those that never left its primary part."""

    category: Category
    line: str | None
    in_area: Proportion
    in_primary: Proportion
    time_in_primary_share: float
    worst: Escape | None


@dataclass(frozen=True)
class LegSimulated:
    """The worst of a category's flights on a leg. A figure is None where it does not apply.

    `overshoot_m` is of the turn onto the leg, and `anticipation_m` of the turn at its end.
    """

    leg: str
    category: Category
    flights: int
    overshoot_m: float | None
    anticipation_m: float | None
    arc_bank_deg: float | None
    not_established: int | None
    altitude_ft: float | None
    lowest_ft: float | None
    highest_ft: float | None
    speed_limit_kt: float | None
    fastest_kt: float | None


@dataclass(frozen=True)
class SimulatedTrace:
    points: Points
    flown_m: Floats
    altitude_m: Floats
    escaped: bool


@dataclass(frozen=True)
class Trouble:
    """Where a finding is at its worst. One about an altitude has that flight, its distance flown and the altitude."""

    kind: str
    leg: str
    point: Point
    side_view: tuple[SimulatedTrace, float, float] | None = None


@dataclass(frozen=True)
class Picture:
    """The areas of all categories and lines together, with some of the flights."""

    primary: BaseGeometry
    protected: BaseGeometry
    traces: tuple[SimulatedTrace, ...]
    outside: Points
    troubles: tuple[Trouble, ...]
    fixes: dict[str, Point]


@dataclass(frozen=True)
class FlownProcedure:
    """`not_simulated` gives each part that was not flown, with the reason."""

    name: str
    type: str
    flights: int
    not_simulated: tuple[str, ...]
    containment: tuple[Containment, ...] = ()
    legs: tuple[LegSimulated, ...] = ()
    picture: Picture | None = field(default=None, repr=False, compare=False, metadata=UNSTORED)


@dataclass(frozen=True)
class FlyResult(Result):
    """`flights` were asked for in each category and line. It is `complete` if the assessment is."""

    command = "fly"

    aerodrome: str
    complete: bool
    seed: int
    flights: int
    warnings: tuple[str, ...]
    findings: tuple[Finding, ...]
    procedures: dict[str, FlownProcedure]
    inputs: tuple[Input, ...]
    design: Design = field(repr=False, metadata=UNSTORED)
    runways: dict[str, tuple[Point, Point]] = field(repr=False, metadata=UNSTORED)

    @property
    def passed(self) -> bool:
        return not any(finding.serious for finding in self.findings)
