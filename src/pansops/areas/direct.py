"""A turn followed by a direct track to a fix (DF)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from pansops.areas.arrival import RUN_ON_M, Arrival, Window
from pansops.areas.merging import Angles, Outbound
from pansops.areas.patch import Corner, Patch, cut, sector, solid, straight_area
from pansops.areas.shapes import LEFT, RIGHT, Side, angle_between, hull, opposite, outside_arc, turned
from pansops.areas.spiral import Envelope, Spiral, Turning, still_intercepting
from pansops.areas.track import Line, Profile
from pansops.geodesy.plane import Direction, Point, Points

ORBIT = "wind spirals, a whole orbit"

# How much further than the nominal aircraft the latest one may have to turn.
_EXTRA_TURN = math.radians(150)
_WIDEST_SQUARE_END = math.radians(35)


class Unreachable(Exception):
    """The fix lies inside a wind spiral, so some aircraft could never head for it."""


@dataclass(frozen=True)
class Direct:
    patches: list[Patch]
    arrivals: list[Arrival]
    spirals: list[Points]


def direct_to_fix(
    window: Window,
    inbound: Direction,
    angle: float,
    turning: Turning,
    fix: Point,
    *,
    full_width: Callable[[Line], Profile],
    tolerance: tuple[float, float],
    angles: Angles,
) -> Direct:
    """`angle` is the nominal turn, and `tolerance` the fix's ATT and XTT."""
    inside: Side = LEFT if angle >= 0 else RIGHT
    nominal = turned(inbound, angle)
    # In a small turn, an aircraft on the inner edge may have to turn the other way.
    sides = (inside, opposite(inside)) if abs(angle) < math.pi / 2 else (inside,)
    spirals = {
        side: _spirals(window, inbound, side, side * angle, turning, fix, angles.convergence)
        for side in sides
    }
    every = [spiral for group in spirals.values() for spiral in group]

    # Aircraft head for the fix from anywhere between the corners and the ends of the spirals.
    origins = [corner.primary for corner in window.corners]
    origins += [spiral.touching(until) for spiral, until in every]
    if hull(origins).intersects(hull(fix)) and abs(angle) < math.pi / 2:
        raise Unreachable
    fan = solid(hull(origins, fix))

    def leg_from(origin: Point) -> Outbound:
        line = Line.between(origin, fix)
        return Outbound(line, full_width(line), full_width(line), angles)

    flanks: list[tuple[Outbound, list[Patch]]] = []
    extremes: list[Outbound] = []
    for side in (LEFT, RIGHT):
        leg = leg_from(max(origins, key=lambda origin: -side * angle_between(nominal, fix - origin)))
        extremes.append(leg)
        if opposite(side) in spirals:
            start = Envelope.of(window.corners, spirals[opposite(side)]).furthest(
                leg.outward(side, angles.splay)
            )
        else:
            width = min(window.corners, key=lambda corner: abs(corner.primary - leg.line.start)).width
            start = Corner(leg.line.start, leg.line.start + width)
        flanks.append((leg, leg.splay(start, side)))
    for corner in window.earliest.corners:
        leg = leg_from(corner.primary)
        flanks.append((leg, leg.splay(corner, inside)))
    patches = [Envelope.of(window.corners, every).patch(), fan, *_ended(flanks, extremes, tolerance)]

    # In a reversal the inner boundary leaves from the outer corner, and its secondary area swings round it.
    corner = window.earliest[opposite(inside)]
    swing = angle_between(
        corner.outer - corner.primary, leg_from(corner.primary).outward(inside, angles.splay)
    )
    if -math.pi / 2 < inside * swing < 0:
        patches.append(sector(corner.primary, corner, swing))

    # The next turn is protected for tracks right across the fan.
    first, fan_angle = extremes[0].line, angle_between(extremes[0].line.direction, extremes[1].line.direction)
    count = math.ceil(abs(fan_angle) / _WIDEST_SQUARE_END)
    between = [
        leg_from(fix - first.length * turned(first.direction, fan_angle * step / count))
        for step in range(1, count)
    ]
    arrivals = [_arrival(leg) for leg in (extremes[0], *between, extremes[1])]
    return Direct(patches, arrivals, [spiral.points(until) for spiral, until in every])


def orbit(
    window: Window, inbound: Direction, angle: float, turning: Turning, navaid: Point, reach_m: float
) -> Direct:
    """A return to a navaid that some aircraft cannot head for: they pass it and keep turning. All is primary."""
    side = LEFT if angle >= 0 else RIGHT
    spirals = [
        Spiral(Corner(each.outer, each.outer), inbound, side, turning).points(math.tau)
        for each in window.corners
    ]
    return Direct([solid(hull(*spirals, outside_arc(navaid, reach_m, inbound, math.tau)))], [], spirals)


def _spirals(
    window: Window,
    inbound: Direction,
    side: Side,
    angle: float,
    turning: Turning,
    fix: Point,
    intercept: float,
) -> list[tuple[Spiral, float]]:
    """From each corner, the spiral up to its tangent through the fix."""

    def tangent(spiral: Spiral) -> float | None:
        until = spiral.track_to(fix, max(angle, 0) + _EXTRA_TURN)
        if until is None and (angle >= math.pi / 2 or spiral.is_inside(fix, -turning.drift)):
            raise Unreachable
        return until

    # A long window can have the fix within reach of both its ends, but not of its middle.
    for edge in (LEFT, RIGHT):
        first, last = window.earliest[edge].primary, window.latest[edge].primary
        count = math.ceil(4 * abs(last - first) / turning.radius_m)
        for step in range(1, count):
            start = first + (last - first) * step / count
            tangent(Spiral(Corner(start, start), inbound, side, turning))

    spirals = [Spiral(corner, inbound, side, turning) for corner in window.corners]
    spirals += still_intercepting(window, inbound, side, turning, intercept)
    return [(spiral, until) for spiral in spirals if (until := tangent(spiral)) is not None]


def _ended(
    flanks: list[tuple[Outbound, list[Patch]]], extremes: list[Outbound], tolerance: tuple[float, float]
) -> list[Patch]:
    """The flanks, ended beyond the fix's tolerance on every track that leads to it."""
    fix, (att, xtt) = extremes[0].line.end, tolerance
    half_fan = angle_between(extremes[0].line.direction, extremes[1].line.direction) / 2
    middle = turned(extremes[0].line.direction, half_fan)
    if abs(half_fan) <= _WIDEST_SQUARE_END:
        beyond = max(att, att * math.cos(half_fan) + xtt * abs(math.sin(half_fan)))
        # The tracks cross at the fix and fan out again, further apart than a navaid's narrow flanks can cover.
        past = solid(hull([fix, *(fix + 2 * beyond * leg.line.direction for leg in extremes)]))
        return cut(
            [past, *(patch for _, patches in flanks for patch in patches)], fix + beyond * middle, -middle
        )
    width = max(leg.full_width.at(leg.line.length) for leg in extremes) / 2
    reach = max(width, math.hypot(att, xtt))
    rim = [Corner(fix + way * reach * middle, fix + way * (reach + width) * middle) for way in (1, -1)]
    ends = [patch for leg, patches in flanks for patch in cut(patches, fix, -leg.line.direction)]
    return ends + [sector(fix, corner, math.pi) for corner in rim]


def _arrival(leg: Outbound) -> Arrival:
    area = straight_area(leg.line, leg.full_width, 0.0, leg.line.length + RUN_ON_M)
    return Arrival(leg.line.starting_at(leg.line.length), leg.full_width.shifted(-leg.line.length), (area,))
