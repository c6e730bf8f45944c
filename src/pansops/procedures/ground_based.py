"""Track guidance from a VOR or NDB."""

import math
from dataclasses import dataclass

from pansops.areas.track import Line, Profile, Track
from pansops.criteria.widths import Tolerance, cone_radius, dme_distance_tolerance
from pansops.geodesy.plane import Point
from pansops.procedures.coding import CodedLeg
from pansops.procedures.navigation import Navigation, splaying
from pansops.procedures.site import Site

# A track may miss its navaid by what rounding a course to a degree accounts for, or by the width of a runway strip.
_MISS, _MISS_M = math.radians(1), 300.0


def is_on_track(navaid: Point, line: Line) -> bool:
    return abs(line.offset(navaid)) <= max(_MISS_M, _MISS * abs(navaid - line.end))


@dataclass(frozen=True)
class GroundBased(Navigation):
    """Each leg's area widens with distance from its navaid. A leg with none has no width of its own."""

    site: Site

    def require_on_track(self, leg: CodedLeg, line: Line) -> None:
        assert leg.navaid
        if not is_on_track(station := self.site.point(leg.navaid), line):
            miss = abs(line.offset(station))
            raise leg.refuse(
                f"its track misses {leg.navaid} by {miss:.0f} m. A guided leg follows a radial or bearing."
            )

    def semi_width(self, leg: CodedLeg, track: Track, entry_m: float = math.inf) -> Profile:
        assert leg.navaid and isinstance(track, Line)
        kind, abeam = self.site.navaid_kind(leg.navaid), track.station(self.site.point(leg.navaid))
        least, splay = self.criteria(f"{kind}_semi_width"), math.tan(self.criteria(f"{kind}_splay"))
        width = Profile.sloping(abeam, least, splay).at_least(Profile.sloping(abeam, least, -splay))
        return width if entry_m == math.inf else width.at_most(splaying(entry_m, self.angles))

    def at_fix(self, leg: CodedLeg, point: Point) -> Tolerance:
        """Overhead, the cone at the height that a steep climb gives; on a DME, its tolerance; else the most allowed."""
        criteria, att = self.criteria, self.criteria("conventional_fix_tolerance")
        if not leg.navaid:
            return Tolerance(att, att, 0.0, att)
        kind, distance = self.site.navaid_kind(leg.navaid), abs(point - self.site.point(leg.navaid))
        xtt = distance * math.tan(criteria(f"{kind}_tracking"))
        if leg.name == leg.navaid:
            height = max(
                criteria("departure_fix_climb") * abs(point), (leg.highest_m or 0) - self.site.elevation_m
            )
            att = xtt = max(cone_radius(kind, height, criteria), criteria("overhead_tolerance_min"))
        elif self.site.design.has_dme(leg.navaid):
            att = dme_distance_tolerance(distance, criteria)
        return Tolerance(xtt, att, 0.0, att)
