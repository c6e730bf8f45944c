"""What holding a design against recorded traffic found. Reports render these, and compute nothing."""

from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from pansops.assessment.results import AssessmentResult
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.geodesy.plane import Floats, Point, Points
from pansops.geodesy.position import Position
from pansops.procedures.layout import TurnParameters
from pansops.results import UNSTORED, Finding, Result
from pansops.traffic.readers.placing import Placement
from pansops.traffic.results import Qnh, RecordCount, RecordingRead, Trace
from pansops.validation.bounds import Proportion
from pansops.validation.recorded.density import Density
from pansops.validation.recorded.protection import Protected

Verdict = Literal["findings", "consistent", "consistent where flown", "not enough evidence", "not applicable"]
Reference = Literal["descent path", "minimum altitude", "design gradient"]


@dataclass(frozen=True)
class Spread:
    """95 % of the values lie between `low` and `high`, and 95 % are no larger in size than `size_95`."""

    median: float
    low: float
    high: float
    size_95: float
    least: float
    most: float


@dataclass(frozen=True)
class LegFlown:
    """Shares are of flights that were so throughout the leg. Cross-track is positive to the right.

    There is `enough` evidence if enough flights flew half of the leg or more. It is `covered` if enough flew
    every part of it. `height_flights` had their heights judged, and `vectored_off` left the route on it.
    """

    name: str
    missed: bool
    flights: int
    enough: bool
    covered: bool
    height_flights: int
    vectored_off: int
    xtt_m: float | None
    cross_track_m: Spread | None
    within_xtt: Proportion | None
    in_primary: Proportion
    in_area: Proportion
    reference: Reference
    vertical_ft: Spread | None
    not_below: Proportion | None
    terrain_clearance_ft: float | None


@dataclass(frozen=True)
class Station:
    """The flights at one step along a route. `reference_ft` is what the vertical deviation is from."""

    distance_nm: float
    flights: int
    xtt_m: float | None
    cross_track_m: Spread | None
    reference_ft: float | None
    vertical_ft: Spread | None


@dataclass(frozen=True)
class LegEnd:
    name: str
    distance_nm: float


@dataclass(frozen=True)
class RouteFlown:
    name: str
    flights: int
    length_nm: float
    legs: tuple[LegEnd, ...]
    along: tuple[Station, ...]
    points: Points = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class Constraint:
    """An altitude or an IAS. `broken` flights miss it by more than any wind explains."""

    fix: str
    kind: Literal["altitude", "speed"]
    unit: Literal["ft", "kt"]
    limit: float
    met: Proportion
    broken: int
    median: float
    worst: float


@dataclass(frozen=True)
class TurnFlown:
    """Over the ground. `widest_nm` is the radius at the assumed bank with the assumed wind behind."""

    assumed: TurnParameters
    widest_nm: float
    flights: int
    radius_nm: Spread
    bank_deg: Spread
    ground_speed_kt: Spread
    within_speed: Proportion
    within_radius: Proportion


@dataclass(frozen=True)
class ClearanceFlown:
    """The lowest flight abeam a controlling obstacle, `aside_m` from it. Only a level segment has a MOC."""

    obstacle: str
    segment: str
    top_ft: float
    flights: int
    least_ft: float
    median_ft: float
    aside_m: float
    callsign: str | None
    moc_ft: float | None
    kept: Proportion | None
    point: Point = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class Gradients:
    """`climb_percent` is the median of the flights' own slopes from lift-off. The others are from the DER."""

    aircraft_type: str | None
    climb_percent: float
    median_percent: float
    least_percent: float
    meets: Proportion


@dataclass(frozen=True)
class Climbs:
    """Departures from `runways`, on any route. A flight's gradient is its least from the DER up to `until_ft`.

    With too few from its `own_runway`, those of every runway count.
    """

    pdg_percent: float
    until_ft: float
    runways: tuple[str, ...]
    own_runway: bool
    enough: bool
    meets: Proportion
    by_aircraft_type: tuple[Gradients, ...]
    constraints: tuple[Constraint, ...]
    required: tuple[Floats, Floats] = field(repr=False, metadata=UNSTORED)
    fixes: tuple[tuple[str, float, float], ...] = field(repr=False, metadata=UNSTORED)
    curves: pl.DataFrame = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class Flow:
    """Flights of one kind that come within separation of a leg. Distances are at each one's nearest.

    It is a `hot` spot if it has three flights or more.
    """

    traffic: str
    way: Literal["across", "beside", "against"]
    leg: str
    flights: int
    hot: bool
    flow_per_hour: float
    median_nm: float
    least_nm: float
    side: Literal["left", "right"]
    altitude_ft: float
    position: Position
    points: Points = field(repr=False, metadata=UNSTORED)
    point: Point = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class ProcedureValidation:
    """Of `candidates` (the runway's flights), `flights` flew some of it and `whole` all of a route.

    `not_validated` is what the traffic does not show. Anything in it stands in the way of "consistent".
    """

    name: str
    type: str
    verdict: Verdict
    notes: tuple[str, ...] = ()
    not_validated: tuple[str, ...] = ()
    candidates: int | None = None
    flights: int = 0
    whole: int = 0
    vectored: int = 0
    in_primary: Proportion | None = None
    in_area: Proportion | None = None
    legs: tuple[LegFlown, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    turns: tuple[TurnFlown, ...] = ()
    clearances: tuple[ClearanceFlown, ...] = ()
    climb: Climbs | None = None
    flows: tuple[Flow, ...] = ()
    stretches: pl.DataFrame = field(default_factory=pl.DataFrame, repr=False)
    routes: tuple[RouteFlown, ...] = ()
    deviations: pl.DataFrame = field(default_factory=pl.DataFrame, repr=False, metadata=UNSTORED)
    areas: tuple[Protected, ...] = field(default=(), repr=False, metadata=UNSTORED)
    flown: tuple[Points, ...] = field(default=(), repr=False, metadata=UNSTORED)
    outside: Points | None = field(default=None, repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class ValidationResult(Result):
    command = "validate"

    aerodrome: str
    description: str | None
    complete: bool
    warnings: tuple[str, ...]
    findings: tuple[Finding, ...]
    procedures: dict[str, ProcedureValidation]
    records: RecordCount
    recordings: tuple[RecordingRead, ...]
    placement: Placement | None
    qnh: tuple[Qnh, ...]
    flights: pl.DataFrame = field(repr=False)
    inputs: tuple[Input, ...]
    design: Design = field(repr=False, metadata=UNSTORED)
    assessment: AssessmentResult = field(repr=False, metadata=UNSTORED)
    density: Density = field(repr=False, metadata=UNSTORED)
    traces: tuple[Trace, ...] = field(repr=False, metadata=UNSTORED)

    @property
    def passed(self) -> bool:
        """A lack of evidence is never a pass."""
        verdicts = {each.verdict for each in self.procedures.values()} - {"not applicable"}
        return verdicts == {"consistent"}
