"""The tolerance of each fix: overhead a navaid, at an intersection, on a DME, or the most allowed."""

from dataclasses import dataclass

import shapely
from shapely import Polygon

from pansops.areas import fix_tolerance
from pansops.areas.sectors import circles
from pansops.areas.shapes import FAR_M, half_plane, polyline, unit, vertices
from pansops.areas.track import Line
from pansops.criteria.in_force import Criteria
from pansops.criteria.widths import cone_radius, dme_distance_tolerance
from pansops.design.approaches import ConventionalApproach
from pansops.design.model import Offset, Radials
from pansops.errors import InputError
from pansops.procedures.checks import at_least, at_most
from pansops.procedures.coding import CodedLeg
from pansops.procedures.layout import Check
from pansops.procedures.site import Site
from pansops.units import DEG, NM

# What rounding the coordinates can account for.
ROUNDING_M, _ROUNDING = 60.0, 0.2 * DEG


def miss_m(point: complex, track: Line) -> float:
    """By how much a track misses a point; nothing if rounding accounts for it."""
    miss = abs(track.offset(point))
    return miss if miss > ROUNDING_M + _ROUNDING * abs(point - track.end) else 0.0


@dataclass(frozen=True)
class FixArea:
    """`early_m` and `late_m` are where the nominal track enters and leaves it."""

    shape: Polygon
    early_m: float
    late_m: float
    defined: str
    checks: tuple[Check, ...] = ()
    is_overhead: bool = False


@dataclass(frozen=True)
class Fixes:
    site: Site
    procedure: ConventionalApproach
    criteria: Criteria

    def _height(self, navaid: str, altitude_m: float) -> float:
        return max(altitude_m - self.site.navaid_elevation(navaid), 1.0)

    def area(self, leg: CodedLeg, track: Line, navaid: str | None, altitude_m: float) -> FixArea:
        """`track` starts at the fix, and `navaid` gives it. `altitude_m` is the highest there."""
        for name in self.site.design.navaids:
            if (
                self.site.navaid_kind(name) in ("vor", "ndb")
                and name in (leg.name, navaid)
                and abs(self.site.point(name) - track.start) < ROUNDING_M
            ):
                return self._overhead(leg, track, name, altitude_m)
        if navaid and (crossing := self._crossing(leg, navaid)):
            try:
                return self._crossed(leg, track, navaid, crossing, altitude_m)
            except InputError as error:
                raise leg.refuse(f"{leg.name}: {error}") from None
        if leg.role in ("FAF", "SDF", "MAPt"):
            timing = ", or set mapt_timing" if leg.role == "MAPt" else ""
            raise leg.refuse(
                f"no navaid defines the {leg.role}. Give it crossing, or give the procedure dme{timing}."
            )
        most = self.criteria("conventional_fix_tolerance")
        return FixArea(fix_tolerance.waypoint(track.start, track.direction, most, most), most, most, "")

    def _crossing(self, leg: CodedLeg, navaid: str) -> str | None:
        design = self.site.design
        fix = design.fixes.get(leg.name)
        named = (
            [each.origin for each in fix.radials if each.origin != navaid] if isinstance(fix, Radials) else []
        )
        dmes = [fix.origin if isinstance(fix, Offset) else None, self.procedure.dme, navaid]
        # A DME that is not named for this fix serves only if it lies along the track.
        along = (
            name
            for name in dmes
            if name
            and design.has_dme(name)
            and self._divergence(leg.name, name, navaid) <= self.criteria("dme_divergence_max")
        )
        return next((name for name in (leg.crossing, *named, *along) if name in design.navaids), None)

    def _divergence(self, fix: str, first: str, second: str) -> float:
        points = [self.site.point(name) for name in (fix, first, second)]
        return fix_tolerance.crossing_angle(*points) if points[0] not in points[1:] else 0.0

    def _overhead(self, leg: CodedLeg, track: Line, navaid: str, altitude_m: float) -> FixArea:
        criteria, kind, height = (
            self.criteria,
            self.site.navaid_kind(navaid),
            self._height(navaid, altitude_m),
        )
        along = cone = cone_radius(kind, height, criteria)
        if leg.role == "MAPt":
            along = 0.0
        elif leg.segment == "missed":
            least = criteria("overhead_tolerance_min")
            along = cone = least if height <= criteria("overhead_height_max") else max(cone, least)
        shape = fix_tolerance.overhead(
            track.start, track.direction, cone, criteria(f"{kind}_entry"), criteria("cone_tracking")
        )
        return FixArea(shape, along, along, f"overhead {navaid}", is_overhead=True)

    def _crossed(self, leg: CodedLeg, track: Line, navaid: str, crossing: str, altitude_m: float) -> FixArea:
        criteria, fix, kinds = (
            self.criteria,
            track.start,
            (self.site.navaid_kind(navaid), self.site.navaid_kind(crossing)),
        )
        station, other = self.site.point(navaid), self.site.point(crossing)
        if min(abs(station - fix), abs(other - fix)) < ROUNDING_M:
            raise InputError("it lies over a navaid that marks no position overhead.")
        angle = self._divergence(leg.name, crossing, navaid)
        wedge = fix_tolerance.radial(station, fix, criteria(f"{kinds[0]}_tracking"))
        by_radials = isinstance(self.site.design.fixes.get(leg.name), Radials) and not leg.crossing
        along = self.site.design.has_dme(crossing) and angle <= criteria("dme_divergence_max")
        least = 0.0
        if kinds[1] == "dme" or (along and not by_radials):
            least = dme_distance_tolerance(abs(fix - other), self.criteria)
            shape = fix_tolerance.intersection(fix, wedge, self._ring(crossing, fix, altitude_m))
            defined = f"{abs(fix - other) / NM:.1f} DME {crossing}"
            checks = [
                at_most(
                    f"line to the DME at {leg.name}",
                    angle,
                    criteria("dme_divergence_max"),
                    "°",
                    "dme_divergence_max",
                )
            ]
        else:
            shape = fix_tolerance.intersection(
                fix, wedge, fix_tolerance.radial(other, fix, criteria(f"{kinds[1]}_intersecting"))
            )
            key = "crossing_min_ndb" if "ndb" in kinds else "crossing_min_vor"
            defined = f"{self.site.plane.true_deg(other, fix - other):.1f} T from {crossing}"
            checks = [at_least(f"crossing angle at {leg.name}", angle, criteria(key), "°", key)]
            for name in (each for each in (navaid, crossing) if self.site.navaid_kind(each) != "loc"):
                cone = cone_radius(self.site.navaid_kind(name), self._height(name, altitude_m), criteria)
                checks.append(
                    at_least(
                        f"{leg.name} outside the cone of {name}", abs(fix - self.site.point(name)), cone, "NM"
                    )
                )
        crossed = shape.intersection(polyline([track.at(-FAR_M), track.at(FAR_M)]))
        stations = [-least, least, *map(track.station, vertices(crossed).tolist())]
        return FixArea(shape, -min(stations), max(stations), defined, tuple(checks))

    def _ring(self, dme: str, fix: complex, altitude_m: float) -> Polygon:
        station, height = self.site.point(dme), self._height(dme, altitude_m)
        distance = abs(fix - station)
        tolerance = dme_distance_tolerance(distance, self.criteria)
        if distance - tolerance > height:
            return fix_tolerance.dme_ring(station, fix, tolerance, height)
        # So high, the reading may not come until overhead.
        near_side = circles([station], distance + tolerance, unit(fix - station)).intersection(
            half_plane(station, unit(fix - station))
        )
        assert isinstance(near_side, shapely.Polygon)
        return near_side
