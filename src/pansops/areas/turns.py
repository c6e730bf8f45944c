"""Turns onto a track (TF, CF, CA): the circular-arc method, and wind spirals."""

import math
from dataclasses import dataclass, field, replace

from pansops.areas.arrival import Arrival, Window, edge_of
from pansops.areas.merging import Outbound
from pansops.areas.patch import Corner, OffsetEdge, Patch, StraightEdge, sector
from pansops.areas.shapes import LEFT, RIGHT, Side, along, hull, opposite, outside_arc, turned
from pansops.areas.spiral import Envelope, Spiral, Turning, still_intercepting
from pansops.geodesy.plane import Points

_SQUARED_UP_TO = math.radians(120)


@dataclass
class Turn:
    """What a turn adds to the leg after it. `merging` patches end with that leg; `turning` ones do not."""

    turning: list[Patch] = field(default_factory=list)
    merging: list[Patch] = field(default_factory=list)
    exits: list[Corner] = field(default_factory=list)
    spirals: list[Points] = field(default_factory=list)

    def extend(self, other: "Turn") -> None:
        self.turning += other.turning
        self.merging += other.merging
        self.exits += other.exits
        self.spirals += other.spirals


def _sides(angle: float) -> tuple[Side, Side]:
    """Inside and outside of the turn."""
    return (LEFT, RIGHT) if angle >= 0 else (RIGHT, LEFT)


def _join_at_waypoint(arrival: Arrival, leg: Outbound, angle: float) -> Turn:
    """The outer arcs, and the merge of whatever width the previous turn has left over."""
    inside, outside = _sides(angle)
    abeam = arrival.section(0.0)
    swung = Corner(
        *(
            arrival.fix + turned(point - arrival.fix, angle)
            for point in (abeam[outside].primary, abeam[outside].outer)
        )
    )
    turn = Turn(exits=list(arrival.exits_beyond(0.0)))
    if abs(angle) <= math.pi:
        turn.turning.append(sector(arrival.fix, abeam[outside], angle))
        turn.merging += leg.converge(swung, outside)
    turn.merging += leg.converge_either_side([abeam[inside], *turn.exits])
    return turn


def circular_arcs(arrival: Arrival, leg: Outbound, angle: float) -> Turn:
    """Arcs about the waypoint outside the turn, and a straight line inside it."""
    inside, _ = _sides(angle)
    turn = _join_at_waypoint(arrival, leg, angle)
    on_inbound = arrival.corner(0.0, leg.outward(inside))
    on_outbound = edge_of(
        [leg.area], arrival.fix, 1j * inside * arrival.direction, leg.semi_width.at(0.0) / 2, leg.primary
    )
    primary = hull([arrival.fix, on_inbound.primary, on_outbound.primary])
    width = max(on_inbound.width, on_outbound.width) * math.cos(angle / 2)
    footprint = hull([arrival.fix, on_inbound.outer, on_outbound.outer])
    turn.turning.append(Patch(footprint, primary, (OffsetEdge(primary, width),)))
    return turn


def wind_spirals(
    arrival: Arrival, window: Window, leg: Outbound, angle: float, turning: Turning, *, fly_by: bool
) -> Turn:
    """A fly-by or fly-over turn onto a track that starts at the waypoint."""
    inside, outside = _sides(angle)
    turn = _join_at_waypoint(arrival, leg, angle)

    # Outer boundary: spirals from the latest line, up to the tangent that converges on the new track.
    until = abs(angle) + leg.angles.convergence
    starts = [window.latest[outside], *window.late]
    if until > math.pi / 2:
        starts.append(window.latest[inside])
    spirals = [(Spiral(start, arrival.direction, inside, turning), until) for start in starts]
    spirals += _intercepting(arrival, window, leg, inside, turning, until)
    envelope = Envelope.of(starts, spirals).including(arrival.fix, arrival.fix)
    parallel = envelope.furthest(leg.outward(outside))
    if fly_by:
        envelope = _squared(
            envelope, window.latest[outside], arrival, min(abs(angle), _SQUARED_UP_TO), inside
        )
    leaving = envelope.furthest(leg.outward(outside, -leg.angles.convergence))
    turn.turning.append(envelope.patch())
    turn.merging += leg.converge(leaving, outside)
    turn.exits = [parallel, leaving]
    turn.spirals = [spiral.points(last) for spiral, last in spirals]

    # Inner boundary: from the earliest line, at half the turn angle.
    half = min(abs(angle) / 2, math.pi / 3 if fly_by else leg.angles.convergence)
    turn.merging += _inner_boundary(arrival, window.earliest[inside], leg, inside, half)
    if not fly_by:
        for corner in (window.earliest[outside], *window.latest.corners):
            turn.merging += leg.converge(corner, inside)

    if leg.is_widening:
        turn.merging += leg.splay(envelope.furthest(leg.outward(outside, leg.angles.splay)), outside)
        for corner in window.earliest.corners:
            turn.merging += leg.splay(corner, inside)
    return turn


def _intercepting(
    arrival: Arrival, window: Window, leg: Outbound, side: Side, turning: Turning, until: float
) -> list[tuple[Spiral, float]]:
    intercept = leg.angles.convergence
    return [
        (each, until + intercept)
        for each in still_intercepting(window, arrival.direction, side, turning, intercept)
    ]


def _squared(envelope: Envelope, start: Corner, arrival: Arrival, angle: float, inside: Side) -> Envelope:
    """Extend the inbound primary edge to meet the tangent that is parallel to the outbound track."""
    beside_inbound = -1j * inside * arrival.direction
    beside_outbound = turned(beside_inbound, inside * angle)
    touch = envelope.furthest(beside_outbound).primary
    run = along(touch - start.primary, beside_outbound) / math.sin(angle)
    corner = start.primary + run * arrival.direction
    # In a small turn the spiral swings outside the inbound edge, and leaves no corner to fill.
    if along(touch - corner, 1j * inside * beside_outbound) <= 0:
        return envelope
    return envelope.including(corner, outside_arc(corner, envelope.width, beside_inbound, inside * angle))


def _inner_boundary(arrival: Arrival, start: Corner, leg: Outbound, inside: Side, half: float) -> list[Patch]:
    patches = leg.converge(start, inside, half)
    if half >= leg.angles.convergence or not patches:
        return patches

    # Half the turn angle brings each edge back to the inbound width. If the leg is narrower than
    # that, the rest is an ordinary merge.
    direction = turned(leg.line.direction, -inside * half)
    regained = [
        point
        + direction * max(inside * (leg.line.offset(point) - arrival.line.offset(point)), 0) / math.sin(half)
        for point in (start.primary, start.outer)
    ]
    merge = StraightEdge(Corner(*regained), leg.outward(inside, -leg.angles.convergence))
    return [patch.bounded(merge) for patch in patches]


def intercept(
    arrival: Arrival, window: Window, leg: Outbound, angle: float, turning: Turning
) -> tuple[Turn, Outbound]:
    """A turn onto a course that does not pass through the turning point.

    It covers every intercept from a right angle (early) to the convergence angle (late). Also gives
    the leg, started at the earliest intercept.
    """
    inside, _ = _sides(angle)
    convergence = leg.angles.convergence
    spirals = {
        side: [(Spiral(corner, arrival.direction, side, turning), until) for corner in window.corners]
        + _intercepting(arrival, window, leg, side, turning, until)
        for side, until in ((inside, convergence + abs(angle)), (opposite(inside), convergence - abs(angle)))
        if until > 0
    }
    every = [spiral for group in spirals.values() for spiral in group]
    envelope = Envelope.of(window.corners, every)
    first = leg.line.station(envelope.furthest(-leg.line.direction).primary)
    leg = leg.starting_at(first)

    turn = Turn(spirals=[spiral.points(until) for spiral, until in every])
    for side in (LEFT, RIGHT):
        # An aircraft turning one way regains the course from the other side.
        own = Envelope.of(window.corners, spirals.get(opposite(side), ()))
        leaving = own.furthest(leg.outward(side, -convergence))
        turn.merging += leg.converge(leaving, side) + leg.splay(
            own.furthest(leg.outward(side, leg.angles.splay)), side
        )
        turn.exits.append(leaving)
    half_width = leg.semi_width.at(0.0) / 2
    for side in (LEFT, RIGHT):
        foot = leg.line.at(0.0, side * half_width)
        envelope = envelope.including(
            foot, outside_arc(foot, half_width, leg.outward(side), side * math.pi / 2)
        )
    turn.turning.append(replace(envelope, width=max(envelope.width, half_width)).patch())
    return turn, leg
