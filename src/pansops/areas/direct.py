"""A turn followed by a direct track to a fix (DF)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from pansops.areas.arrival import RUN_ON_M, Arrival, Window
from pansops.areas.merging import Angles, Outbound
from pansops.areas.patch import Corner, Patch, cut, solid, straight_area
from pansops.areas.shapes import LEFT, RIGHT, Side, angle_between, hull, opposite, turned
from pansops.areas.spiral import Envelope, Spiral, Turning
from pansops.areas.track import Line, Profile
from pansops.geodesy.plane import Direction, Point, Points

# How much further than the nominal aircraft the latest one may have to turn.
_EXTRA_TURN = math.radians(150)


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
    spirals = {side: _spirals(window, inbound, side, side * angle, turning, fix) for side in sides}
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

    flanks: list[Patch] = []
    extremes: list[Outbound] = []
    for side in (LEFT, RIGHT):
        leg = leg_from(max(origins, key=lambda origin: -side * angle_between(nominal, fix - origin)))
        extremes.append(leg)
        if opposite(side) in spirals:
            own = Envelope.of(window.corners, spirals[opposite(side)])
            flanks += leg.splay(own.furthest(leg.outward(side, angles.splay)), side)
        else:
            width = min(window.corners, key=lambda corner: abs(corner.primary - leg.line.start)).width
            flanks += leg.splay(Corner(leg.line.start, leg.line.start + width), side)
    for corner in window.earliest.corners:
        flanks += leg_from(corner.primary).splay(corner, inside)

    # One straight end, beyond the fix's tolerance on either extreme track.
    half_fan = angle_between(extremes[0].line.direction, extremes[1].line.direction) / 2
    middle = turned(extremes[0].line.direction, half_fan)
    att, xtt = tolerance
    beyond = att * math.cos(half_fan) + xtt * abs(math.sin(half_fan))
    flanks = cut(flanks, fix + max(att, beyond) * middle, -middle)

    patches = [Envelope.of(window.corners, every).patch(), fan, *flanks]
    return Direct(
        patches, [_arrival(leg) for leg in extremes], [spiral.points(until) for spiral, until in every]
    )


def _spirals(
    window: Window, inbound: Direction, side: Side, angle: float, turning: Turning, fix: Point
) -> list[tuple[Spiral, float]]:
    """From each corner, the spiral up to its tangent through the fix."""
    spirals = []
    for corner in window.corners:
        spiral = Spiral(corner, inbound, side, turning)
        until = spiral.track_to(fix, max(angle, 0) + _EXTRA_TURN)
        if until is not None:
            spirals.append((spiral, until))
        elif angle >= math.pi / 2 or spiral.is_inside(fix, -turning.drift):
            raise Unreachable
    return spirals


def _arrival(leg: Outbound) -> Arrival:
    area = straight_area(leg.line, leg.full_width, 0.0, leg.line.length + RUN_ON_M)
    return Arrival(leg.line.starting_at(leg.line.length), leg.full_width.shifted(-leg.line.length), (area,))
