"""A turn onto a heading or course with no track to keep to."""

import math

import numpy as np

from pansops.areas.arrival import RUN_ON_M, Window
from pansops.areas.patch import Corner, Patch, solid
from pansops.areas.shapes import LEFT, RIGHT, hull, opposite, turned
from pansops.areas.spiral import Spiral, Turning
from pansops.geodesy.plane import Direction, Points


def onto_heading(
    window: Window, inbound: Direction, angle: float, turning: Turning, splay: float
) -> tuple[Points, list[Points]]:
    """The points from which an aircraft may leave the turn, and the spirals among them. All is primary area."""
    inside = LEFT if angle >= 0 else RIGHT
    spirals = [
        Spiral(Corner(corner.outer, corner.outer), inbound, side, turning).points(until)
        for side, until in ((inside, splay + abs(angle)), (opposite(inside), splay - abs(angle)))
        if until > 0
        for corner in window.corners
    ]
    return np.hstack([[corner.outer for corner in window.corners], *spirals]), spirals


def splayed(starts: Points, heading: Direction, splay: float, length_m: float) -> Patch:
    """From every start, the heading with a splay on each side, for well over `length_m`."""
    reach = (length_m + RUN_ON_M) / math.cos(splay)
    return solid(hull(starts, *(starts + reach * turned(heading, side * splay) for side in (LEFT, RIGHT))))
