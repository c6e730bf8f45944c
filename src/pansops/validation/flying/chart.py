"""What a crew has in hand: the design, the criteria for its category, and the published figures."""

import math
from dataclasses import dataclass

from pansops.criteria.catalogue import Category
from pansops.criteria.flight import icao_wind, local_wind
from pansops.criteria.in_force import Criteria
from pansops.criteria.veb import ar_tailwind
from pansops.design.legs import Procedure
from pansops.design.model import Design
from pansops.geodesy.plane import Direction, LocalPlane, Point
from pansops.units import Course
from pansops.validation.flying.steps import Phase, unit


@dataclass(frozen=True)
class Published:
    """A line's OCA, or a departure's PDG and the altitude up to which it is held, by sector if it has any."""

    line: str | None = None
    oca_m: float = -math.inf
    climbs: tuple[tuple[float, float], ...] = ()

    @property
    def has_vertical_path(self) -> bool:
        return self.line not in (None, "LNAV", "LOC", "VOR", "NDB")


class Chart:
    def __init__(
        self,
        design: Design,
        plane: LocalPlane,
        procedure: Procedure,
        category: Category,
        published: Published,
    ) -> None:
        self.design, self.plane, self.procedure = design, plane, procedure
        self.category, self.published = category, published
        self.criteria = Criteria(design.criteria | procedure.criteria)
        self.elevation_m = design.aerodrome.elevation.m

    def __call__(self, criterion: str) -> float:
        return self.criteria(criterion, self.category)

    def point(self, fix: str) -> Point:
        return self.plane.point(self.design.position_of(fix))

    def direction(self, course: Course, at: Point) -> Direction:
        return self.plane.direction(self.plane.position(at), course.true_deg(self.design.aerodrome.variation))

    def runway(self, name: str) -> tuple[Point, Point, Direction]:
        runway = self.design.runways[name]
        threshold, end = self.plane.point(runway.threshold), self.plane.point(runway.end)
        return threshold, end, unit(end - threshold)

    def kind(self, navaid: str | None) -> str:
        """As the criteria name it: vor, ndb, loc or dme. Empty for any other fix."""
        return self.design.navaids[navaid].kind[:3].lower() if navaid in self.design.navaids else ""

    def wind(self, phase: Phase, altitude_m: float) -> float:
        if self.procedure.type == "rnp-ar" and phase != Phase.HOLDING:
            standard = ar_tailwind(altitude_m - self.elevation_m)
        elif phase in (Phase.FINAL, Phase.MISSED, Phase.DEPARTURE):
            standard = self("wind_missed")
        else:
            standard = icao_wind(altitude_m, self.criteria)
        levels = [(level.altitude.m, level.speed.si) for level in self.design.aerodrome.wind]
        return local_wind(levels, altitude_m, standard)
