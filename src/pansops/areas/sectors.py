"""Circles, sectors and their buffers."""

import math
from collections.abc import Iterable

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import arc, hull, outside_arc, polygon
from pansops.geodesy.plane import Direction, Point

_QUARTER_SEGMENTS = 96


def circles(centres: Iterable[Point], radius: float, first: Direction = 1) -> BaseGeometry:
    """Circles joined by their common tangents."""
    return hull(*(outside_arc(centre, radius, first, math.tau) for centre in centres))


def annular_sector(centre: Point, first: Direction, sweep: float, inner: float, outer: float) -> BaseGeometry:
    """Clockwise from `first`."""
    if sweep >= math.tau - 1e-9:
        hole = polygon(arc(centre, inner, first, math.tau)[:-1]) if inner else shapely.Polygon()
        return circles([centre], outer, first).difference(hole)
    within = arc(centre, inner, first, -sweep)[::-1] if inner else [centre]
    return polygon(np.hstack([outside_arc(centre, outer, first, -sweep), within]))


def buffered(shape: BaseGeometry, distance_m: float) -> BaseGeometry:
    """No nearer to the shape than the distance, even where a corner is rounded."""
    return shape.buffer(
        distance_m / math.cos(1.5 * math.pi / 4 / _QUARTER_SEGMENTS), quad_segs=_QUARTER_SEGMENTS
    )


def clockwise(first: Direction, last: Direction) -> float:
    """The sweep from one direction to the other; a whole circle if they are the same."""
    sweep = float(-np.angle(last / first)) % math.tau
    return sweep if 1e-7 < sweep < math.tau - 1e-7 else math.tau
