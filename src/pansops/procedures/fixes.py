"""The tolerance of a conventional fix: overhead a navaid, at an intersection, on a DME, or the most allowed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from shapely import Polygon

from pansops.areas import fix_tolerance
from pansops.areas.shapes import FAR_M, polygon, polyline, vertices
from pansops.areas.track import Line
from pansops.criteria.holding import small_angle
from pansops.criteria.in_force import Criteria
from pansops.criteria.widths import cone_radius, dme_distance_tolerance
from pansops.design.model import Offset, Radials
from pansops.errors import InputError
from pansops.geodesy.plane import Direction, Point, course_and_distance
from pansops.procedures.checks import Limits, at_least, at_most
from pansops.procedures.coding import CLIMBING, CodedLeg, Route, highest_at
from pansops.procedures.layout import Check, Figure, Layout
from pansops.procedures.site import Site
from pansops.procedures.tracks import ROUNDING_M, fixed_track
from pansops.units import NM


@dataclass(frozen=True)
class FixArea:
    """About the start of `track`. `early_m` and `late_m` are where that enters and leaves it.

    `defined` says by what, and is empty where the tolerance is assumed.
    """

    track: Line
    shape: Polygon
    early_m: float
    late_m: float
    defined: str
    checks: tuple[Check, ...] = ()
    is_overhead: bool = False
    may_read_overhead: bool = False

    @property
    def along_m(self) -> float:
        return max(self.early_m, self.late_m)

    def reached_along(self, direction: Direction) -> Polygon:
        """The way through a cone lies along whichever track leads into it."""
        fix, turn = self.track.start, direction / self.track.direction
        return polygon(fix + (vertices(self.shape) - fix) * turn) if self.is_overhead else self.shape


Located = dict[tuple[str, str], FixArea]
"""By the fix's name and segment."""


def largest(found: Iterable[tuple[CodedLeg, FixArea]]) -> Located:
    """A fix that is reached in several ways has the largest of their tolerances."""
    located: Located = {}
    for leg, area in found:
        known = located.setdefault((leg.name, leg.segment), area)
        located[leg.name, leg.segment] = max(known, area, key=lambda each: each.along_m)
    return located


def describe_tolerances(located: Located, layout: Layout) -> None:
    for (name, segment), area in located.items():
        layout.checks += area.checks
        if not area.defined:
            layout.notes.append(
                f"Not assessed: the navaids that define {name}. It is taken to be within ±{area.late_m / NM:g} NM."
            )
        figure = (
            f"{area.defined or 'assumed'}: {area.early_m / NM:.2f} NM early, {area.late_m / NM:.2f} NM late"
        )
        layout.figures.append(Figure("fix tolerances", f"{name}, {segment}", figure))


def fix_size(name: str, role: str | None, area: FixArea, limits: Limits) -> Iterator[Check]:
    if role != "MAPt" and area.defined and (role or not area.is_overhead):
        key = "faf_tolerance_max" if role in ("FAF", "SDF") else "conventional_fix_tolerance"
        yield limits.at_most(f"fix tolerance at {name}", area.along_m, key, "NM")


@dataclass(frozen=True)
class Fixes:
    """`dme` serves the fixes that name no crossing navaid. Each `track` starts at its fix."""

    site: Site
    criteria: Criteria
    dme: str | None = None

    def on_route(self, route: Route, index: int, altitude_m: float | None = None) -> FixArea:
        """In a descent, the highest altitude is the fix's own, or the last before it."""
        leg = route[index]
        if altitude_m is None:
            altitude_m = highest_at(route, index)
        # A fix on an arc, or the first of a route, is found on the straight leg beside it.
        beside = [each for each in (index, index + 1) if 0 < each < len(route) and route[each].path != "CA"]
        on = next((each for each in beside if route[each].path != "RF" and route[each].navaid), beside[0])
        navaid = route[on].navaid
        if navaid and self.site.navaid_kind(navaid) == "dme":
            navaid = None
        arc = next((route[each].navaid for each in beside if route[each].path == "RF"), None)
        track = Line(self.site.point(leg.name), self._direction(route[on - 1], route[on], at_end=on == index))
        return self.area(leg, track, navaid, altitude_m, leg.crossing or arc)

    def _direction(self, before: CodedLeg, leg: CodedLeg, *, at_end: bool) -> Direction:
        track = None if before.path == "CA" else fixed_track(self.site.point(before.name), leg, self.site)
        if track:
            return track.direction_at(track.length * at_end)
        # A DF leg ends over a navaid, whose tolerance is the same from any direction.
        return self.site.direction(leg.course, self.site.point(leg.name)) if leg.course else 1

    def area(
        self, leg: CodedLeg, track: Line, navaid: str | None, altitude_m: float, crossing: str | None = None
    ) -> FixArea:
        """`navaid` gives the track, and `altitude_m` is the highest at the fix."""
        for name in (leg.name, navaid):
            if name and self.site.is_beacon(name) and abs(self.site.point(name) - track.start) < ROUNDING_M:
                return self._overhead(leg, track, name, altitude_m)
        if navaid and (other := crossing or self._crossing(leg.name, navaid)):
            by_radials = isinstance(self.site.design.fixes.get(leg.name), Radials) and not crossing
            try:
                return self.crossed(
                    leg.name,
                    track,
                    navaid,
                    other,
                    altitude_m,
                    by_radials=by_radials,
                    is_mapt=leg.role == "MAPt",
                )
            except InputError as error:
                raise leg.refuse(f"{leg.name}: {error}") from None
        if leg.role in ("FAF", "SDF", "MAPt"):
            timing = ", or set mapt_timing" if leg.role == "MAPt" else ""
            raise leg.refuse(
                f"no navaid defines the {leg.role}. Give it crossing, or give the procedure dme{timing}."
            )
        most = self.criteria("conventional_fix_tolerance")
        return FixArea(
            track, fix_tolerance.waypoint(track.start, track.direction, most, most), most, most, ""
        )

    def _crossing(self, name: str, navaid: str) -> str | None:
        """The other of the fix's radials; else a DME that lies along the track."""
        design = self.site.design
        fix = design.fixes.get(name)
        radials = (
            [each.origin for each in fix.radials if each.origin != navaid] if isinstance(fix, Radials) else []
        )
        dmes = (
            each
            for each in (fix.origin if isinstance(fix, Offset) else None, self.dme, navaid)
            if each and self._ranges(self.site.point(name), each, navaid)
        )
        return next((each for each in (*radials, *dmes) if each in design.navaids), None)

    def _ranges(self, fix: Point, dme: str, navaid: str) -> bool:
        return self.site.design.has_dme(dme) and self._divergence(fix, dme, navaid) <= self.criteria(
            "dme_divergence_max"
        )

    def _divergence(self, fix: Point, first: str, second: str) -> float:
        stations = [self.seen_from(fix, name) for name in (first, second)]
        return fix_tolerance.crossing_angle(fix, *stations) if fix not in stations else 0.0

    def seen_from(self, fix: Point, navaid: str) -> Point:
        """At its true bearing and distance, which the plane keeps only from the ARP."""
        here = self.site.plane.position(fix)
        bearing, distance = course_and_distance(here, self.site.design.position_of(navaid))
        return fix + distance * self.site.plane.direction(here, bearing)

    def _height(self, navaid: str, altitude_m: float) -> float:
        return max(altitude_m - self.site.navaid_elevation(navaid), 1.0)

    def cone_m(self, navaid: str, altitude_m: float) -> float:
        return cone_radius(self.site.navaid_kind(navaid), self._height(navaid, altitude_m), self.criteria)

    def through_cone(self, navaid: str, track: Line, cone_m: float) -> Polygon:
        keys = f"{self.site.navaid_kind(navaid)}_entry", "cone_tracking"
        entry, tracking = (small_angle(key, self.criteria) for key in keys)
        return fix_tolerance.overhead(track.start, track.direction, cone_m, entry, tracking)

    def _overhead(self, leg: CodedLeg, track: Line, navaid: str, altitude_m: float) -> FixArea:
        cone = self.cone_m(navaid, altitude_m)
        if leg.segment in CLIMBING:
            is_low = self._height(navaid, altitude_m) <= self.criteria("overhead_height_max")
            cone = max(0.0 if is_low else cone, self.criteria("overhead_tolerance_min"))
        along = 0.0 if leg.role == "MAPt" else cone
        shape = self.through_cone(navaid, track, cone)
        return FixArea(track, shape, along, along, f"overhead {navaid}", is_overhead=True)

    def crossed(
        self,
        name: str,
        track: Line,
        navaid: str,
        crossing: str,
        altitude_m: float,
        *,
        by_radials: bool = False,
        is_mapt: bool = False,
    ) -> FixArea:
        """A `crossing` that has both gives its distance if it lies along the track, and its bearing otherwise."""
        criteria, fix = self.criteria, track.start
        for each in (navaid, crossing):
            if abs(self.site.point(each) - fix) < ROUNDING_M:
                raise InputError(f"{each} stands at the fix, so it gives no intersection. Name another.")
        station, other = self.seen_from(fix, navaid), self.seen_from(fix, crossing)
        kinds = self.site.navaid_kind(navaid), self.site.navaid_kind(crossing)
        angle, distance = fix_tolerance.crossing_angle(fix, station, other), abs(fix - other)
        least, near_dme = 0.0, False
        if kinds[1] == "dme" or (not by_radials and self._ranges(fix, crossing, navaid)):
            least, height = dme_distance_tolerance(distance, criteria), self._height(crossing, altitude_m)
            across, near_dme = fix_tolerance.dme_ring(other, fix, least, height), distance - least <= height
            defined, key = f"{distance / NM:.1f} DME {crossing}", "dme_divergence_max"
            # A MAPt is passed far below the altitude of the fix before it, which gives the cone.
            beacons = [] if is_mapt else [navaid]
            checks = [at_most(f"line to the DME at {name}", angle, criteria(key), "°", key)]
        else:
            across = fix_tolerance.radial(other, fix, small_angle(f"{kinds[1]}_intersecting", criteria))
            at = self.site.point(crossing)
            defined = f"{self.site.plane.true_deg(at, fix - at):.1f} T from {crossing}"
            key, beacons = "crossing_min_ndb" if "ndb" in kinds else "crossing_min_vor", [navaid, crossing]
            checks = [at_least(f"crossing angle at {name}", angle, criteria(key), "°", key)]
        checks += self._outside_cones(name, fix, beacons, altitude_m)
        wedge = fix_tolerance.radial(station, fix, small_angle(f"{kinds[0]}_tracking", criteria))
        shape = fix_tolerance.intersection(fix, wedge, across)
        on_track = shape.intersection(polyline([track.at(-FAR_M), track.at(FAR_M)]))
        stations = [-least, least, *map(track.station, vertices(on_track).tolist())]
        return FixArea(
            track, shape, -min(stations), max(stations), defined, tuple(checks), may_read_overhead=near_dme
        )

    def _outside_cones(self, name: str, fix: Point, navaids: list[str], altitude_m: float) -> Iterator[Check]:
        for each in filter(self.site.is_beacon, navaids):
            distance, cone = abs(fix - self.site.point(each)), self.cone_m(each, altitude_m)
            yield at_least(f"{name} outside the cone of {each}", distance, cone, "NM")
