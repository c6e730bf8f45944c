"""The still-air flight path through a turn."""

import math

import numpy as np

from pansops.areas.shapes import LEFT, RIGHT, Side, angle_between, arc, turned
from pansops.areas.track import Line
from pansops.geodesy.plane import Direction, Point, Points


def curve(start: Point, direction: Direction, radius: float, angle: float) -> Points:
    inward = (1j if angle >= 0 else -1j) * direction
    return arc(start + radius * inward, radius, -inward, angle)


def fly_by(fix: Point, inbound: Direction, angle: float, radius: float, room: float) -> Points:
    """The arc tangent to both legs, tightened if it needs more than `room` of either."""
    tangent = math.tan(abs(angle) / 2)
    if radius * tangent > room:
        radius = room / tangent
    return curve(fix - radius * tangent * inbound, inbound, radius, angle)


def turn_to_fix(
    start: Point, inbound: Direction, radius: float, fix: Point, side: Side | None
) -> float | None:
    """The turn, positive to the left, that heads for the fix. None if the fix is inside the circle."""
    if side is None:
        side = LEFT if angle_between(inbound, fix - start) >= 0 else RIGHT
    from_centre = fix - (start + 1j * side * radius * inbound)
    if abs(from_centre) <= radius:
        return None
    track = turned(from_centre, side * math.asin(radius / abs(from_centre)))
    # A fix dead ahead is no turn, whichever way rounding puts it.
    return side * ((side * angle_between(inbound, track) + 1e-9) % math.tau)


def onto_course(start: Point, inbound: Direction, angle: float, radius: float, course: Line) -> Points | None:
    """Turn, intercept at 30° (or more steeply if the leg is short) and roll out. None if nothing fits."""

    def path(intercept: float, straight: float) -> Points:
        first = curve(start, inbound, radius, angle + intercept)
        heading = turned(inbound, angle + intercept)
        return np.hstack([first, curve(first[-1] + straight * heading, heading, radius, -intercept)])

    toward = -math.copysign(1.0, course.offset(path(0.0, 0.0)[-1]))

    def short_by(intercept: float) -> float:
        return -toward * course.offset(path(toward * intercept, 0.0)[-1])

    for degrees in range(30, 91, 10):
        low, high = 0.0, math.radians(degrees)
        if short_by(high) < 0:
            for _ in range(24):
                middle = (low + high) / 2
                low, high = (middle, high) if short_by(middle) > 0 else (low, middle)
        points = path(toward * high, max(short_by(high), 0.0) / math.sin(high))
        if course.station(points[-1]) <= course.length:
            return points
    return None
