"""The holding template, and the areas that are drawn with it.

Everything is drawn with the fix at the origin, the inbound track along +x and the pattern on the side of
+y, so headings count from the inbound track toward the pattern. Every shape is convex.
"""

import cmath
import math
from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from pansops.areas.convex import discs, envelope, grown, joined, south_west, swept
from pansops.areas.shapes import ARC_STEP, Discs, arc, half_plane, polygon, turned, vertices
from pansops.criteria.holding import SECTOR_EDGE, RnpPattern, Template
from pansops.geodesy.plane import Floats, Points
from pansops.units import DEG

_HEADING_STEP = 5 * DEG


def racetrack(radius_m: float, leg_m: float) -> Points:
    """From the fix, once round."""
    outbound_turn = arc(1j * radius_m, radius_m, -1j, math.pi)
    inbound_turn = arc(1j * radius_m - leg_m, radius_m, 1j, math.pi)
    return np.hstack([outbound_turn, inbound_turn, 0])


def template_outline(t: Template) -> Points:
    """The template, with its point a on the fix."""
    g = t.ac_m + 2j * t.radius_m
    outer, inner = turned(-1, -t.heading_tolerance), turned(-1, t.heading_tolerance)
    i1, i3 = g + t.g_i1_m * outer, g + t.g_i1_m * inner
    i2, i4 = g + t.g_i2_m * outer, g + t.g_i2_m * inner
    n3 = i3 - 2j * t.radius_m
    return envelope(
        *_outbound_turn(t),
        discs([i1, i3], t.w1_m),
        discs([i2, i4], t.w2_m),
        spiral(t, i2, t.w2_m, math.pi, 0, math.pi / 2),
        spiral(t, i4, t.w2_m, math.pi, math.pi / 2, math.pi),
        discs(n3, t.w1_m + t.blown_m(0, 180)),
    )


def _outbound_turn(t: Template) -> tuple[Discs, Discs]:
    b, c = t.ab_m, t.ac_m
    return (
        spiral(t, c, t.blown_m(t.delay_s), 0, 0, math.pi),
        spiral(t, b, t.blown_m(t.banking_s), 0, math.pi, 1.5 * math.pi),
    )


@dataclass(frozen=True)
class Fix:
    """A tolerance area. Over a navaid or a waypoint it `swings` to lie along the track that crosses it."""

    corners: Points
    swings: bool

    @property
    def reach_m(self) -> float:
        return float(np.abs(self.corners).max())


def basic_area(template: Points, fix: Fix) -> Points:
    """Point a goes round the tolerance area."""
    return swept(template, joined(fix.corners))


def entry_area(t: Template, template: Points, fix: Fix) -> Points:
    """Point E goes round the circle through the tolerance area's corners."""
    e = south_west(template) + complex(t.xe_m, t.ye_m)
    return grown(template - e, fix.reach_m)


def overhead_entry_area(t: Template, fix: Fix) -> Points:
    """The first turn from the edge of the direct sector, and its mirror image about that edge."""
    turn = swept(envelope(*_outbound_turn(t)), joined(fix.corners))
    return joined(np.hstack([turn, turn.conjugate()]) * turned(1, -SECTOR_EDGE))


def rnp_area(pattern: RnpPattern) -> Points:
    """The racetrack and its margin. The turns' margin is the wider, and a tangent carries it along the legs."""
    radius = pattern.diameter_m / 2
    return envelope(discs([1j * radius, 1j * radius - pattern.length_m], radius + pattern.margin_m))


@dataclass(frozen=True)
class HoldEntry:
    """Arrive on a heading from `first` to `last`, fly a leg on `leg`, then turn `way` to `until`."""

    first: float
    last: float
    leg: float
    way: int
    until: float


def entries(overlap: float, offset: float, intercept: float) -> tuple[HoldEntry, ...]:
    """Direct, offset and parallel. A circuit of the hold is a direct entry along the inbound track."""
    edge, back, home = SECTOR_EDGE, math.pi, math.tau + intercept
    return (
        HoldEntry(-edge - overlap, back - edge + overlap, back, 1, home),
        HoldEntry(back - edge - overlap, back + overlap, back - offset, 1, home),
        HoldEntry(-back - overlap, -edge + overlap, -back, -1, -home),
    )


def flown_area(t: Template, fix: Fix, entry: HoldEntry) -> Points:
    """Wind circles along every way of flying an entry. Points E and a allow only for the extreme ones."""
    # On a leg of fixed length the aircraft heads into wind, so its first turn ends early or late.
    slack = t.heading_tolerance + (t.drift if t.distance_m else 0.0)
    arrivals = _between(entry.first, entry.last, _HEADING_STEP)
    leg = _leg(t, entry.leg)
    parts = []
    for heading in (entry.leg - slack, entry.leg, entry.leg + slack):
        rolled_out = _rolled_out(t, fix, arrivals, heading)
        if t.distance_m:
            turning_in = joined(swept(rolled_out, leg), _measured_from_abeam(t, fix, rolled_out, entry.leg))
        else:
            turning_in = swept(joined(rolled_out, _abeam(t, fix, rolled_out, entry.leg)), leg)
        sweep = entry.until + entry.way * t.drift - heading
        parts += [rolled_out, swept(turning_in, envelope(spiral(t, 0, 0, heading, 0, sweep)))]
    return joined(*parts, _turning_out(t, fix, arrivals, entry.leg + entry.way * slack))


def _rolled_out(t: Template, fix: Fix, arrivals: Floats, heading: float) -> Points:
    """Where aircraft that cross the fix on `arrivals` can be when they have turned to `heading`."""
    # The turn changes its way at `heading`, which makes a corner in the locus.
    arrivals = np.append(arrivals, np.clip(heading, arrivals[0], arrivals[-1]))
    inbound, sweep = np.exp(1j * arrivals), heading - arrivals
    chord = -1j * np.sign(sweep) * t.radius_m * (cmath.exp(1j * heading) - inbound)
    corners = fix.corners[:, None] * inbound if fix.swings else np.zeros((1, 1))
    # Headings between those drawn bulge out by no more than this.
    bulge = (fix.reach_m + t.ac_m + t.radius_m) * _HEADING_STEP**2 / 8
    ends = envelope(
        *(
            discs(
                corners + delay * t.tas_ms * inbound + chord,
                (delay + np.abs(sweep) / t.rate) * t.wind_ms + bulge,
            )
            for delay in (t.banking_s, t.delay_s)
        )
    )
    return ends if fix.swings else swept(ends, joined(fix.corners))


def _turning_out(t: Template, fix: Fix, arrivals: Floats, until: float) -> Points:
    """The first turn from each heading, for as long as the longest of them lasts."""
    sweep = max(until - arrivals[0], until - arrivals[-1], key=abs)
    turn = envelope(
        *(spiral(t, s * t.tas_ms, t.blown_m(s), 0, 0, sweep) for s in (t.banking_s, t.delay_s)),
    )
    turn = swept(turn, joined(fix.corners)) if fix.swings else turn
    swung = joined(np.outer(np.exp(1j * arrivals), turn).ravel()) / math.cos(_HEADING_STEP / 2)
    return swung if fix.swings else swept(swung, joined(fix.corners))


def _leg(t: Template, heading: float) -> Points:
    """From the end of the first turn to the start of the second."""
    fan = np.exp(1j * _between(heading - t.heading_tolerance, heading + t.heading_tolerance))
    if t.distance_m:
        ends = [(t.distance_m, 0.0), (t.distance_m + t.ac_m + t.blown_m(t.delay_s), 0.0)]
    else:
        ends = [(s * t.tas_ms, t.blown_m(s)) for s in (t.shortest_s, t.longest_s)]
    return envelope(*(discs(length * fan, blown + length * ARC_STEP**2 / 8) for length, blown in ends))


def _abeam(t: Template, fix: Fix, rolled_out: Points, heading: float) -> Points:
    """Where the clock starts for an aircraft that ends its turn short of abeam the fix."""
    short = vertices(polygon(rolled_out / turned(1, heading)).intersection(half_plane(fix.reach_m, -1)))
    if not short.size:
        return short
    astray = (fix.reach_m - short.real) * math.tan(t.drift + t.heading_tolerance)
    return _across(heading, -fix.reach_m, fix.reach_m, short, astray)


def _across(heading: float, first: float, last: float, starts: Points, astray: Floats) -> Points:
    """A box along a leg, wide enough for each start to stray to either side."""
    left, right = (starts.imag + astray).max(), (starts.imag - astray).min()
    return np.array([turned(complex(x, y), heading) for x in (first, last) for y in (left, right)])


def _measured_from_abeam(t: Template, fix: Fix, rolled_out: Points, heading: float) -> Points:
    """Where the leg ends if its distance counts from abeam the fix, not from the end of the turn."""
    assert t.distance_m
    local = rolled_out / turned(1, heading)
    earliest = t.distance_m - fix.reach_m
    latest = t.distance_m + fix.reach_m + t.ac_m + t.blown_m(t.delay_s)
    astray = np.maximum(latest - local.real, 0) * math.tan(t.heading_tolerance)
    return _across(heading, earliest, latest, local, astray)


@dataclass(frozen=True)
class Rings:
    """A buffer whose share falls in steps. `edges` are the outer edges of its rings, from `shape`."""

    shape: BaseGeometry
    edges: tuple[float, ...]
    shares: tuple[float, ...]

    def __call__(self, discs: Discs) -> Floats:
        # A disc reaches outward from its nearest point, so it takes the largest share from there on.
        largest = np.maximum.accumulate([*reversed(self.shares), 1.0])[::-1]
        ring = np.searchsorted([0.0, *self.edges[:-1]], discs.distance_to(self.shape))
        return np.asarray(largest[ring])


def _between(first: float, last: float, step: float = ARC_STEP) -> Floats:
    return np.linspace(first, last, max(1, math.ceil(abs(last - first) / step - 1e-6)) + 1)


def spiral(t: Template, start: complex, blown_m: float, heading: float, first: float, last: float) -> Discs:
    """Wind circles on a still-air turn, from `first` to `last` into it. Negative is away from the pattern."""
    angles = _between(first, last)
    to_centre = 1j * math.copysign(t.radius_m, last) * cmath.exp(1j * heading)
    # The sagitta keeps the tangent between two circles outside the spiral.
    radii = blown_m + np.abs(angles) / t.rate * t.wind_ms + t.radius_m * ARC_STEP**2 / 8
    return discs(start + to_centre * (1 - np.exp(1j * angles)), radii)
