"""The aerodrome in its local plane."""

from copy import copy
from pathlib import Path

from pansops.areas.rules import Moc
from pansops.areas.track import Line
from pansops.criteria.catalogue import Category
from pansops.criteria.flight import local_wind
from pansops.criteria.in_force import Criteria
from pansops.design.legs import Procedure
from pansops.design.model import Design
from pansops.errors import InputError
from pansops.geodesy.plane import Direction, LocalPlane, Point
from pansops.obstacles.files import InputFile, find
from pansops.units import Course, Ratio, charted_deg, three_digits


class Site:
    """The plane's origin is the ARP."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.plane = LocalPlane(design.aerodrome.position)
        self.elevation_m = design.aerodrome.elevation.m
        self.folder = design.folder
        self.files: list[InputFile] = []
        self._computed: dict[str, Point] = {}

    def with_point(self, name: str, point: Point) -> "Site":
        """For a place that a construction gives, and the design does not."""
        site = copy(self)
        site._computed = self._computed | {name: point}
        return site

    def file(self, name: Path) -> InputFile:
        """A file that a procedure reads; it is listed among the inputs."""
        found = find(name, self.folder)
        if len(found) > 1:
            raise InputError(f"'{name}' matches {len(found)} files. Name one.")
        self.files += [each for each in found if each not in self.files]
        return found[0]

    def criteria(self, procedure: Procedure) -> Criteria:
        return Criteria(self.design.criteria | procedure.criteria)

    def mountainous(self, procedure: Procedure) -> Ratio | None:
        return procedure.mountainous or self.design.aerodrome.mountainous

    def increased(self, moc: Moc, procedure: Procedure) -> Moc:
        if not ((increase := self.mountainous(procedure)) and increase.si):
            return moc
        return Moc(moc.m * (1 + increase.si), moc.criteria, f"{moc.remark} (with {increase} for mountains)")

    def moc(
        self, name: str, criteria: Criteria, procedure: Procedure, category: Category | None = None
    ) -> Moc:
        key = criteria.key(name, category)
        return self.increased(Moc(criteria(key), (key,)), procedure)

    def point(self, fix: str) -> Point:
        return (
            self._computed[fix] if fix in self._computed else self.plane.point(self.design.position_of(fix))
        )

    def navaid_kind(self, name: str) -> str:
        """As the keys of the criteria name it."""
        return self.design.navaids[name].kind[:3].lower()

    def is_beacon(self, name: str) -> bool:
        """Whether it is a VOR or NDB, which gives a track and can be flown over."""
        return name in self.design.navaids and self.navaid_kind(name) in ("vor", "ndb")

    def navaid_elevation(self, name: str) -> float:
        """Sea level at most, if it has none: the lower a navaid, the wider its cone and the longer its slant range."""
        elevation = self.design.navaids[name].elevation
        return elevation.m if elevation else min(self.elevation_m, 0.0)

    def runway(self, name: str) -> Line:
        runway = self.design.runways[name]
        return Line.between(self.plane.point(runway.threshold), self.plane.point(runway.end))

    def direction(self, course: Course, at: Point) -> Direction:
        return self.plane.direction(self.plane.position(at), course.true_deg(self.design.aerodrome.variation))

    @property
    def north(self) -> str:
        """From which charted bearings count."""
        return "M" if self.design.aerodrome.variation else "T"

    def bearing_deg(self, at: Point, direction: Direction) -> int:
        return round(charted_deg(self.plane.true_deg(at, direction), self.design.aerodrome.variation))

    def bearing(self, at: Point, direction: Direction) -> str:
        return f"{three_digits(self.bearing_deg(at, direction))} {self.north}"

    def minimum_temperature_c(self, needed_by: str) -> float:
        if (temperature := self.design.aerodrome.minimum_temperature) is None:
            raise InputError(f'{needed_by} needs aerodrome.minimum_temperature, such as "-15 C".')
        return temperature.si

    def wind(self, altitude_m: float, default_ms: float) -> float:
        levels = [(level.altitude.m, level.speed.si) for level in self.design.aerodrome.wind]
        return local_wind(levels, altitude_m, default_ms)
