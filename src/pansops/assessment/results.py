"""What an assessment found. Reports and exports render these, and compute nothing."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from shapely import Point as Spot
from shapely.geometry.base import BaseGeometry

from pansops.areas.rules import Term
from pansops.assessment.ceilings import Ceiling
from pansops.assessment.frames import geo_frame
from pansops.assessment.record import CriterionUsed, DesignRecord
from pansops.assessment.surfaces import Surface
from pansops.criteria.catalogue import Category, largest
from pansops.criteria.fas_block import FasBlock
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.errors import InputError
from pansops.geodesy.plane import LocalPlane, Point
from pansops.geodesy.position import Position
from pansops.obstacles.records import Exclusion
from pansops.obstacles.terrain.relief import Relief
from pansops.procedures.layout import Check, Figure, MarkKind, NominalRoute, SegmentKind, Sets, TurnParameters
from pansops.results import UNSTORED, Result
from pansops.units import FT

if TYPE_CHECKING:
    from geopandas import GeoDataFrame


@dataclass(frozen=True)
class Demand:
    """The sum by which an obstacle, or a floor where `obstacle` is None, demands an altitude."""

    obstacle: str | None
    description: str
    position: Position | None
    segment: str
    formula: str
    terms: tuple[Term, ...]
    total_m: float


@dataclass(frozen=True)
class Minimum:
    """`unmet` names the failed checks, for this category, on which the minimum depends."""

    line: str
    category: Category
    oca_ft: int
    och_ft: int
    exact_oca_m: float
    controlling: str | None
    och_datum_ft: float
    climb_gradient_percent: float | None
    without_step_down: bool
    working: Demand
    runners_up: tuple[Demand, ...]
    unmet: tuple[str, ...] = ()


@dataclass(frozen=True)
class SegmentMinimum:
    """The lowest altitude that clears a segment, for all of `categories`; `line` is None if for all lines."""

    name: str
    minimum_altitude_ft: int
    controlling: str | None
    exact_altitude_m: float
    designed_ft: float | None
    line: str | None
    categories: tuple[Category, ...]
    working: Demand
    runners_up: tuple[Demand, ...]


@dataclass(frozen=True)
class Penetration:
    """One obstacle against one altitude. A negative `penetration_m` is the margin by which it is clear.

    Where there is an assessment surface, at `surface_m`, the penetration is of that surface, and an obstacle
    under it requires nothing. An exempt obstacle has no penetration. `line` is None in shared segments.
    In a departure, `gradient_percent` is what an obstacle needs if it penetrates and is not close in.
    """

    obstacle: str
    description: str
    kind: str
    position: Position
    line: str | None
    segment: str
    sets: Sets
    categories: tuple[Category, ...]
    elevation_m: float
    allowance_m: float
    moc_share: float
    required_m: float | None
    available_m: float | None
    surface_m: float | None
    penetration_m: float | None
    controlling: bool
    point: Point = field(repr=False, metadata=UNSTORED)
    shape: BaseGeometry = field(repr=False, metadata=UNSTORED)
    gradient_percent: float | None = None
    close_in: bool = False

    @property
    def penetrates(self) -> bool:
        return (self.penetration_m or 0) > 0

    @property
    def is_notable(self) -> bool:
        return self.controlling or self.penetrates

    @property
    def elevation_ft(self) -> int:
        """Rounded up, as every drawing gives it."""
        return math.ceil(round(self.elevation_m / FT, 2))

    @property
    def label(self) -> str:
        """For a drawing, where a terrain post's place needs no words."""
        return f"{'terrain' if self.kind == 'terrain' else self.obstacle} {self.elevation_ft} ft"


@dataclass(frozen=True)
class Feature:
    """Geometry in the local plane. `climb_gradient_percent` is None for the nominal gradient.

    `lines` is empty for what all lines of minima share.
    """

    segment: str
    kind: SegmentKind | Literal[""]
    role: Literal["primary", "secondary", "track"] | MarkKind
    categories: tuple[Category, ...]
    climb_gradient_percent: float | None
    shape: BaseGeometry
    lines: tuple[str, ...] = ()


@dataclass(frozen=True)
class Waypoint:
    name: str
    role: str | None
    fly_over: bool
    position: Position
    point: Point = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class CodingRow:
    """A leg of the coding table, with its course and length on WGS 84."""

    table: str
    path: str
    fix: str | None
    role: str | None
    fly_over: bool
    turn: str | None
    true_course_deg: float | None
    magnetic_course_deg: float | None
    distance_nm: float | None
    altitude_ft: float | None
    speed_kt: float | None
    time_min: float | None
    vertical_angle_deg: float | None
    centre: str | None
    radius_nm: float | None
    navaid: str | None
    rnp_nm: float | None


@dataclass(frozen=True)
class Profile:
    """One route from the side. Distances are metres along the track from `origin`. `label` names `climb`."""

    line: str
    origin: str
    label: str
    route: str
    category: Category
    fixes: tuple[tuple[str, float], ...]
    descent: tuple[tuple[float, float], ...]
    climb: tuple[tuple[float, float], ...]
    levels: tuple[tuple[str, float, float, float], ...]
    track: tuple[tuple[float, Point], ...]
    surface: tuple[tuple[float, float], ...]
    obstacles: tuple[tuple[float, Penetration], ...]


@dataclass(frozen=True)
class RateOfClimb:
    ground_speed_kt: int
    rate_fpm: int


@dataclass(frozen=True)
class Climb:
    """A departure's procedure design gradient, held up to the altitude `until_ft`; None at the standard gradient."""

    pdg_percent: float
    until_ft: int | None
    controlling: str | None
    ft_per_nm: int
    note: str
    rates: tuple[RateOfClimb, ...]
    close_in: tuple[str, ...]
    sector: str | None
    working: Demand
    runners_up: tuple[Demand, ...]
    unmet: tuple[str, ...] = ()
    categories: tuple[Category, ...] = ()


@dataclass(frozen=True)
class SectorAltitude:
    """Bearings are toward the centre, clockwise, from the north that `north` names."""

    name: str
    altitude_ft: int
    controlling: str | None
    exact_altitude_m: float
    designed_ft: float | None
    centre: str
    from_deg: int
    to_deg: int
    north: str
    inner_nm: float
    outer_nm: float
    working: Demand
    runners_up: tuple[Demand, ...]
    label_at: Point = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class SuggestedSector:
    from_deg: int
    to_deg: int
    altitude_ft: int


@dataclass(frozen=True)
class Suggestion:
    """The division of an MSA into so many sectors that gives the lowest mean altitude."""

    sectors: tuple[SuggestedSector, ...]
    mean_altitude_ft: int


@dataclass(frozen=True)
class AdvisorySurface:
    """A surface that sets no minimum, with what penetrates it. Of terrain, only the leading posts are listed."""

    name: str
    line: str
    penetrations: tuple[Penetration, ...]


@dataclass(frozen=True)
class ObstacleRisk:
    """`contribution` leaves out aircraft that have met an earlier obstacle."""

    obstacle: str
    modelled_as: Literal["spike", "wall"]
    x_m: float
    y_m: float
    height_m: float
    risk: float
    contribution: float


@dataclass(frozen=True)
class CollisionRisk:
    """An advisory estimate at the published OCH. `lowest_och_ft` is None if no OCH below the FAP meets the target."""

    category: Category
    climb_gradient_percent: float
    och_ft: int
    total_risk: float
    target_risk: float
    lowest_och_ft: int | None
    model: str
    modelled: int
    obstacles: tuple[ObstacleRisk, ...]


@dataclass(frozen=True)
class FasData:
    """The 40 bytes in hexadecimal, and their fields as a receiver would read them."""

    block: str
    crc: str
    decoded: FasBlock


@dataclass(frozen=True)
class ProcedureResult:
    """`minima` are for the nominal climb gradient with every step-down fix; `other_minima` are the rest."""

    name: str
    type: str
    complete: bool
    gaps: tuple[str, ...]
    runway: str | None = None
    categories: tuple[Category, ...] = ()
    lines: tuple[str, ...] = ()
    minima: tuple[Minimum, ...] = ()
    other_minima: tuple[Minimum, ...] = ()
    climb: Climb | None = None
    climbs: tuple[Climb, ...] = ()
    sectors: tuple[SectorAltitude, ...] = ()
    suggestions: tuple[Suggestion, ...] = ()
    segments: tuple[SegmentMinimum, ...] = ()
    turn_altitudes: tuple[SegmentMinimum, ...] = ()
    checks: tuple[Check, ...] = ()
    notes: tuple[str, ...] = ()
    waypoints: tuple[Waypoint, ...] = ()
    coding: tuple[CodingRow, ...] = ()
    turns: tuple[TurnParameters, ...] = ()
    penetrations: tuple[Penetration, ...] = ()
    advisory_surfaces: tuple[AdvisorySurface, ...] = ()
    figures: tuple[Figure, ...] = ()
    collision_risk: tuple[CollisionRisk, ...] = ()
    fas: FasData | None = None
    criteria: tuple[CriterionUsed, ...] = ()
    features: tuple[Feature, ...] = field(default=(), repr=False, metadata=UNSTORED)
    surfaces: tuple[Surface, ...] = field(default=(), repr=False, metadata=UNSTORED)
    profiles: tuple[Profile, ...] = field(default=(), repr=False, metadata=UNSTORED)
    routes: tuple[NominalRoute, ...] = field(default=(), repr=False, compare=False, metadata=UNSTORED)
    ceilings: tuple[Ceiling, ...] = field(default=(), repr=False, compare=False, metadata=UNSTORED)

    @property
    def largest_category(self) -> Category | None:
        return largest(self.categories) if self.categories else None

    @property
    def failed_checks(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if not check.passed)

    @property
    def valid(self) -> bool:
        """No data is missing, and every check passes."""
        return self.complete and not self.failed_checks

    @property
    def deviations(self) -> tuple[CriterionUsed, ...]:
        return tuple(criterion for criterion in self.criteria if criterion.standard)

    def is_shown_first(self, item: Feature | Surface) -> bool:
        """Drawings open on the largest category and the first line of minima."""
        is_largest = not item.categories or self.largest_category in item.categories
        return is_largest and (not item.lines or self.lines[0] in item.lines)

    def minimum(self, category: Category, line: str | None = None) -> Minimum:
        """Of the first line of minima, unless one is named."""
        for each in self.minima:
            if each.category == category and each.line == (line or self.lines[0]):
                return each
        held = f"{', '.join(self.lines)} for Cat {', '.join(self.categories)}" if self.minima else "none"
        raise InputError(f"{self.name} has no {line or 'such'} minimum for Cat {category}. It has {held}.")


@dataclass(frozen=True)
class ObstacleCount:
    """read = assessed + excluded. `in_areas` of those assessed lie in a protection area."""

    read: int
    assessed: int
    excluded: int
    in_areas: int
    exclusions: tuple[Exclusion, ...]


@dataclass(frozen=True)
class AssessmentResult(Result):
    """The GeoDataFrames are in the local plane, in metres; `to_crs` moves them to any other CRS."""

    command = "assess"

    aerodrome: str
    complete: bool
    obstacles: ObstacleCount
    warnings: tuple[str, ...]
    allowances: tuple[str, ...]
    procedures: dict[str, ProcedureResult]
    inputs: tuple[Input, ...]
    record: DesignRecord
    design: Design = field(repr=False, metadata=UNSTORED)
    plane: LocalPlane = field(repr=False, metadata=UNSTORED)
    runways: dict[str, tuple[Point, Point]] = field(repr=False, metadata=UNSTORED)
    relief: Relief = field(repr=False, metadata=UNSTORED)

    @property
    def passed(self) -> bool:
        return not any(procedure.failed_checks for procedure in self.procedures.values())

    def areas(self) -> "GeoDataFrame":
        """Primary and secondary areas."""
        return self._features(("primary", "secondary"), keep=True)

    def tracks(self) -> "GeoDataFrame":
        """Nominal tracks."""
        return self._features(("track",), keep=True)

    def construction(self) -> "GeoDataFrame":
        """Fix tolerances, turning lines, wind spirals and the SOC."""
        return self._features(("primary", "secondary", "track"), keep=False)

    def surfaces(self) -> "GeoDataFrame":
        """The 3-D surfaces as triangles, with z above mean sea level."""
        rows = [
            (name, each, each.triangles) for name, found in self.procedures.items() for each in found.surfaces
        ]
        return geo_frame(Surface, rows, self.plane)

    def waypoints(self) -> "GeoDataFrame":
        rows = [
            (name, each, Spot(each.point.real, each.point.imag))
            for name, found in self.procedures.items()
            for each in found.waypoints
        ]
        return geo_frame(Waypoint, rows, self.plane)

    def penetrations(self) -> "GeoDataFrame":
        """The obstacle table."""
        rows = [
            (name, each, each.shape) for name, found in self.procedures.items() for each in found.penetrations
        ]
        return geo_frame(Penetration, rows, self.plane)

    def penetration_points(self) -> list[Spot]:
        """Where each row of the obstacle table is at its worst."""
        rows = (row for found in self.procedures.values() for row in found.penetrations)
        return [Spot(row.point.real, row.point.imag) for row in rows]

    def _features(self, roles: tuple[str, ...], *, keep: bool) -> "GeoDataFrame":
        rows = [
            (name, feature, feature.shape)
            for name, procedure in self.procedures.items()
            for feature in procedure.features
            if (feature.role in roles) == keep
        ]
        return geo_frame(Feature, rows, self.plane)
