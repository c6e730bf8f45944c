"""The area of an RF leg: concentric edges, with a margin on the outside."""

import math
from collections.abc import Sequence

from pansops.areas.arrival import RUN_ON_M, Arrival
from pansops.areas.merging import Angles
from pansops.areas.patch import Corner, Patch, TrackEdge, corridor
from pansops.areas.shapes import LEFT, RIGHT, Side
from pansops.areas.track import Arc, Line, Profile


def radius_to_fix(
    arc: Arc, semi_width: Profile, margins: tuple[float, float], entering: Sequence[Corner], angles: Angles
) -> tuple[Patch, Arrival]:
    """`margins` are for the primary and outer edges. Corners `entering` wide of the arc converge on it."""
    tangent = Line(arc.start, arc.direction_at(0.0))

    def edge(side: Side) -> TrackEdge:
        primary_margin, outer_margin = (0.0, 0.0) if side == arc.side else margins
        primary, outer = semi_width.scaled(0.5, primary_margin), semi_width.scaled(1.0, outer_margin)
        for corner in entering:
            primary = primary.at_least(converging(corner.primary, side))
            outer = outer.at_least(converging(corner.outer, side))
        return TrackEdge(arc, side, primary, outer)

    def converging(point: complex, side: Side) -> Profile:
        offset = side * tangent.offset(point)
        slope = Profile.sloping(max(tangent.station(point), 0.0), offset, -math.tan(angles.convergence))
        return slope.at_most(Profile.level(offset))

    edges = edge(LEFT), edge(RIGHT)
    onward = Line(arc.end, arc.direction_at(arc.length))
    run_on = (
        TrackEdge(onward, each.side, each.primary.shifted(-arc.length), each.outer.shifted(-arc.length))
        for each in edges
    )
    # Only the end of the arc leads into the next leg; the rest may curl round beside it.
    ending = corridor(*edges, max(arc.length - arc.radius * math.pi / 2, 0.0), arc.length)
    running = (ending, corridor(next(run_on), next(run_on), 0.0, RUN_ON_M))
    return corridor(*edges, 0.0, arc.length), Arrival(onward, semi_width.shifted(-arc.length), running)
