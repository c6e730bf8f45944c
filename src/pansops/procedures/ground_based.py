"""Track guidance from a VOR or NDB."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

from pansops.areas.track import Line, Profile, Track
from pansops.criteria.in_force import Criteria
from pansops.criteria.widths import Tolerance
from pansops.geodesy.plane import Point
from pansops.procedures.coding import CodedLeg, Route
from pansops.procedures.fixes import Fixes, Located, largest
from pansops.procedures.navigation import Conventional, Navigation, splaying
from pansops.procedures.site import Site
from pansops.procedures.tracks import fixed_track

# A track may miss its navaid by what rounding a course to a degree accounts for, or by the width of a runway strip.
_MISS, _MISS_M = math.radians(1), 300.0


def guiding_navaid(leg: CodedLeg, line: Line, site: Site, otherwise: Iterable[str] = ()) -> str | None:
    """The one that the leg names; else the first of the others on whose radial it lies."""

    def miss_m(name: str) -> float:
        miss = abs(line.offset(site.point(name)))
        return miss if miss > max(_MISS_M, _MISS * abs(site.point(name) - line.end)) else 0.0

    if leg.navaid and (miss := miss_m(leg.navaid)):
        raise leg.refuse(
            f"its track misses {leg.navaid} by {miss:.0f} m. A guided leg follows a radial or bearing."
        )
    return leg.navaid or next((name for name in otherwise if not miss_m(name)), None)


def splayed_from(
    leg: CodedLeg, track: Track, site: Site, criteria: Criteria, abeam_m: float = 0.0
) -> Profile:
    """A semi-width that grows each way from the leg's VOR or NDB. Without one it stays `abeam_m`."""
    if not (leg.navaid and site.is_beacon(leg.navaid) and isinstance(track, Line)):
        return Profile.level(abeam_m)
    station = track.station(site.point(leg.navaid))
    splay = math.tan(criteria(f"{site.navaid_kind(leg.navaid)}_splay"))
    return Profile.sloping(station, abeam_m, splay).at_least(Profile.sloping(station, abeam_m, -splay))


def unlimited_before(to_if_m: float, at_if_m: float) -> Profile:
    """What a taper from the IF must allow, so that an initial leg keeps its width as far as that fix."""
    return Profile.sloping(to_if_m + 100, at_if_m, -100.0)


@dataclass(frozen=True)
class GroundBased(Navigation):
    """Each leg's area widens with distance from its navaid. A leg with none has no width of its own."""

    site: Site
    located: Located = field(default_factory=dict)

    def semi_width(self, leg: CodedLeg, track: Track, entry_m: float = math.inf) -> Profile:
        assert leg.navaid
        least = self.criteria(f"{self.site.navaid_kind(leg.navaid)}_semi_width")
        width = splayed_from(leg, track, self.site, self.criteria, least)
        return width if entry_m == math.inf else width.at_most(splaying(entry_m, self.angles))

    def at_fix(self, leg: CodedLeg, point: Point) -> Tolerance:
        """A fix that is not yet located has no tolerance along the track."""
        area = self.located.get((leg.name, leg.segment))
        att = xtt = area.along_m if area else 0.0
        if not leg.navaid:
            att = xtt = self.criteria("conventional_fix_tolerance")
        else:
            tracking = self.criteria(f"{self.site.navaid_kind(leg.navaid)}_tracking")
            wedge = abs(point - self.site.point(leg.navaid)) * math.tan(tracking)
            xtt = max(wedge, xtt) if area and area.is_overhead else wedge
        return Tolerance(xtt, att, 0.0, att)


@dataclass(frozen=True, kw_only=True)
class Airway(Conventional):
    """An arrival, or the way to an ILS: a fixed width and tolerance, unless the navaids need more."""

    site: Site
    located: Located

    @classmethod
    def along(cls, routes: Iterable[Route], site: Site, usual: Conventional) -> "Airway":
        """`routes` are as `with_navaids` gives them."""
        fixes = Fixes(site, usual.criteria)
        located = largest(
            (leg, fixes.on_route(route, index))
            for route in routes
            for index, leg in enumerate(route)
            if _is_airway(leg)
        )
        return cls(**vars(usual), site=site, located=located)

    def semi_width(self, leg: CodedLeg, track: Track, entry_m: float = math.inf) -> Profile:
        return (
            super()
            .semi_width(leg, track, entry_m)
            .at_least(splayed_from(leg, track, self.site, self.criteria))
        )

    def at_fix(self, leg: CodedLeg, point: Point) -> Tolerance:
        usual, area = super().at_fix(leg, point), self.located.get((leg.name, leg.segment))
        return replace(usual, att_m=max(usual.att_m, area.along_m)) if area else usual


def _is_airway(leg: CodedLeg) -> bool:
    return leg.segment in ("arrival", "initial")


def with_navaids(route: Route, site: Site) -> Route:
    """Each straight leg of an airway has the navaid that it names, or a VOR or NDB at either end."""
    legs = [route[0]]
    for before, leg in pairwise(route):
        line = fixed_track(site.point(before.name), leg, site) if _is_airway(leg) else None
        if isinstance(line, Line):
            leg = replace(
                leg, navaid=guiding_navaid(leg, line, site, filter(site.is_beacon, (leg.name, before.name)))
            )
        legs.append(leg)
    return tuple(legs)


def unguided_notes(routes: Iterable[Route]) -> Iterator[str]:
    names = (
        f"{a.name}-{b.name}" for route in routes for a, b in pairwise(route) if _is_airway(b) and not b.navaid
    )
    if legs := ", ".join(dict.fromkeys(names)):
        yield f"Not assessed: the widening far from a VOR or NDB on {legs}. Give each leg its navaid."
