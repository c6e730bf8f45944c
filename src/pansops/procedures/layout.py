"""What a procedure hands to the assessor."""

from dataclasses import dataclass, field
from typing import Literal

from shapely import LineString
from shapely.geometry.base import BaseGeometry

from pansops.areas.area import Area
from pansops.criteria.catalogue import Category
from pansops.geodesy.plane import Point, Points
from pansops.units import Length

SegmentKind = Literal[
    "initial",
    "intermediate",
    "final",
    "missed",
    "advisory",
    "departure",
    "arrival",
    "holding",
    "circling",
    "sector",
]
Sets = Literal["OCA", "altitude", "turn altitude", "gradient", "nothing"]
MarkKind = Literal[
    "earliest turn",
    "latest turn",
    "wind spiral",
    "fix tolerance",
    "SOC",
    "turn altitude",
    "template",
    "basic area",
    "buffer",
    "entry sectors",
    "sector edge",
]


@dataclass(frozen=True)
class Protection:
    """An area, and what its obstacles set. `designed` is the altitude that the design gives for that.

    An `outlined` area is drawn as its segment. `faces` are the smooth parts of an assessment surface.
    """

    segment: str
    kind: SegmentKind
    sets: Sets
    area: Area
    designed: Length | None = None
    outlined: bool = True
    faces: tuple[BaseGeometry, ...] = ()
    honours_exempt: bool = False


@dataclass(frozen=True)
class Mark:
    """A construction line, for checking the drawing."""

    kind: MarkKind
    line: LineString


@dataclass(frozen=True)
class Check:
    """A rule, with the design's value and its limit, both in `unit`."""

    rule: str
    passed: bool
    value: float | str
    limit: float | str
    unit: str = ""
    relation: Literal["at least", "at most", ""] = ""
    categories: tuple[Category, ...] = ()
    criteria: tuple[str, ...] = ()
    lines: tuple[str, ...] = ()


@dataclass(frozen=True)
class Figure:
    """A parameter of a line of minima, such as an OAS constant or a term of the error budget."""

    group: str
    name: str
    value: float | str
    unit: str = ""
    categories: tuple[Category, ...] = ()
    lines: tuple[str, ...] = ()

    @property
    def key(self) -> tuple[str, str]:
        return self.group, self.name


@dataclass(frozen=True)
class TurnParameters:
    """The figures with which one turn was protected."""

    at: str
    onto: str
    direction: Literal["left", "right"]
    angle_deg: float
    method: str
    altitude_ft: float
    ias_kt: float
    tas_kt: float
    wind_kt: float
    bank_deg: float
    radius_nm: float
    categories: tuple[Category, ...] = ()
    lines: tuple[str, ...] = ()


@dataclass(frozen=True)
class RouteLeg:
    """A leg that ends `station_m` along its route. One that is not `fixed` has no set track over the ground.

    `turn` is onto the leg, or round it. The track turns between the stations `turning_m`, which lie either
    side of a fly-by fix. `xtt_m` is the cross-track tolerance at the leg's end.
    """

    name: str
    area: str
    segment: SegmentKind
    path: str
    role: str | None
    fix: Point | None
    station_m: float
    fixed: bool
    navaid: str | None
    xtt_m: float
    altitude_m: float | None
    ias_limit_ms: float | None
    turn: TurnParameters | None
    turning_m: tuple[float, float] | None


@dataclass(frozen=True, eq=False)
class NominalRoute:
    """The first of `legs` only reaches the route's first fix."""

    name: str
    points: Points
    legs: tuple[RouteLeg, ...]


@dataclass
class Layout:
    """Part of a procedure, built for one category. `paths` are nominal tracks by name."""

    name: str
    protections: list[Protection] = field(default_factory=list)
    paths: dict[str, Points] = field(default_factory=dict)
    marks: list[Mark] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    turns: list[TurnParameters] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    figures: list[Figure] = field(default_factory=list)
    routes: list[NominalRoute] = field(default_factory=list)

    def include(self, part: "Layout") -> None:
        self.protections[:0] = part.protections
        self.paths |= {f"{name}, outbound": path for name, path in part.paths.items()}
        self.marks += part.marks
        self.checks += part.checks
        self.turns += part.turns
        self.notes += part.notes
        self.figures += part.figures
