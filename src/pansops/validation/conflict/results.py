"""What a study of conflicts found. Reports render these, and compute nothing."""

from dataclasses import dataclass, field

from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.geodesy.plane import Point, Points
from pansops.geodesy.position import Position
from pansops.results import PRECISE, UNSTORED, Finding, Result
from pansops.traffic.results import RecordCount
from pansops.validation.conflict.envelope import AltitudeEnvelope, Sense
from pansops.validation.conflict.trajectory import Trajectory


@dataclass(frozen=True)
class LookAhead:
    """Standard deviations at one look-ahead time."""

    time_s: float
    distance_nm: float
    altitude_ft: float
    speed_kt: float
    along_track_nm: float
    cross_track_nm: float
    vertical_ft: float


@dataclass(frozen=True)
class FlownRoute:
    """`profile_flights` and `cross_track_flights` are the recorded flights behind those; 0 means the defaults."""

    procedure: str
    route: str
    kind: str
    label: str
    flow_per_hour: float
    aircraft_type: str
    aircraft_type_source: str
    model: str
    notes: tuple[str, ...]
    profile_flights: int
    observed_share: float
    cross_track_flights: int
    errors: tuple[LookAhead, ...]
    trajectory: Trajectory = field(repr=False, metadata=UNSTORED)
    envelope: AltitudeEnvelope = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class Passage:
    """A route's nominal flight at a hot spot."""

    distance_nm: float
    time_s: float
    altitude_ft: float


@dataclass(frozen=True)
class HotSpot:
    """`probability` is at the worst difference in entry times, with this place counted alone."""

    number: int
    position: Position
    probability: float
    geometry: str
    angle_deg: float
    first: Passage
    second: Passage
    place: Point = field(repr=False, metadata=UNSTORED)
    outline: Points = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class Restriction:
    """It holds from `from_nm` to `to_nm` along the route."""

    label: str
    sense: Sense
    altitude_ft: int
    from_nm: float
    to_nm: float


@dataclass(frozen=True)
class Remedy:
    """Restrictions that are applied together, and the peak that is left."""

    restrictions: tuple[Restriction, ...]
    probability: float
    text: str


@dataclass(frozen=True)
class Simulated:
    """By Monte Carlo, with 95 % bounds."""

    offset_s: float
    analytic_probability: float
    probability: float
    low_probability: float
    high_probability: float


@dataclass(frozen=True)
class Pair:
    """Two routes. The second enters `offset_s` after the first, and the peak is at `peak_offset_s`.

    `sequenced` says why their flows join rather than cross; they then have no `conflicts_per_hour`. `remedies`
    are alternatives, the smallest first. `by_runway` says that a part near the runways was left out, and
    `join_left_out` that they join at one place and cross at another, which alone is counted.
    """

    first: str
    first_route: str
    second: str
    second_route: str
    label: str
    sequenced: str | None
    peak_probability: float
    peak_offset_s: float
    over_threshold: bool
    over_threshold_s: tuple[tuple[float, float], ...]
    window_s: float
    conflicts_per_hour: float | None = field(metadata=PRECISE)
    by_runway: bool
    join_left_out: bool
    hot_spots: tuple[HotSpot, ...]
    remedies: tuple[Remedy, ...]
    no_remedy: str | None
    monte_carlo: tuple[Simulated, ...]
    offset_s: tuple[float, ...] = field(repr=False)
    probability: tuple[float, ...] = field(repr=False)
    routes: tuple[FlownRoute, FlownRoute] = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class Skipped:
    procedures: tuple[str, str]
    reason: str


@dataclass(frozen=True)
class Unassessed:
    procedure: str
    reason: str


@dataclass(frozen=True)
class ConflictResult(Result):
    """`pairs` come worst first. It is `complete` unless a recording has records that cannot be read."""

    command = "conflict"

    aerodrome: str
    complete: bool
    warnings: tuple[str, ...]
    findings: tuple[Finding, ...]
    horizontal_nm: float
    vertical_ft: float
    threshold_probability: float
    runway_zone_nm: float
    monte_carlo: int
    seed: int
    pairs: tuple[Pair, ...]
    skipped: tuple[Skipped, ...]
    not_assessed: tuple[Unassessed, ...]
    routes: tuple[FlownRoute, ...]
    records: RecordCount | None
    inputs: tuple[Input, ...]
    runways: dict[str, tuple[Point, Point]] = field(repr=False, metadata=UNSTORED)
    design: Design = field(repr=False, metadata=UNSTORED)

    @property
    def passed(self) -> bool:
        return not any(each.serious for each in self.findings)
