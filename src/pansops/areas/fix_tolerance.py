"""Where an aircraft may be when it seems to be at a fix."""

import math

import numpy as np
import shapely
from shapely import Polygon

from pansops.areas.shapes import (
    FAR_M,
    arc,
    half_plane,
    outside_arc,
    polygon,
    polygons,
    turned,
    unit,
    vertices,
)
from pansops.errors import InputError
from pansops.geodesy.plane import Direction, Point


def overhead(navaid: Point, track: Direction, cone_m: float, entry: float, tracking: float) -> Polygon:
    """The way through a cone of radius `cone_m`, entered within `entry` and crossed within `tracking`."""
    # A chord that is turned by an angle moves its far end round the circle by twice that.
    leaving = entry + 2 * tracking
    near = outside_arc(navaid, cone_m, turned(-track, -entry), 2 * entry)
    far = outside_arc(navaid, cone_m, turned(track, -leaving), 2 * leaving)
    return polygon(np.hstack([near, far]))


def waypoint(fix: Point, track: Direction, att_m: float, xtt_m: float) -> Polygon:
    return polygon(fix + track * (att_m * np.array([1, -1, -1, 1]) + 1j * xtt_m * np.array([1, 1, -1, -1])))


def radial(navaid: Point, fix: Point, accuracy: float) -> Polygon:
    """The wedge about the line from a navaid through the fix."""
    reach = FAR_M * unit(fix - navaid)
    return polygon([navaid, navaid + turned(reach, -accuracy), navaid + turned(reach, accuracy)])


def over_ground(reading_m: float, height_m: float) -> float:
    """A DME measures slant range, so a high aircraft is nearer than it reads."""
    return math.sqrt(reading_m**2 - height_m**2)


def dme_ring(dme: Point, fix: Point, tolerance_m: float, height_m: float) -> Polygon:
    """Where a DME reads the fix's distance, from its own level up to `height_m` above it."""
    distance, toward = abs(fix - dme), unit(fix - dme)
    outer = polygon(outside_arc(dme, distance + tolerance_m, -toward, math.tau)[1:-1])
    if distance - tolerance_m <= height_m:
        # So high, the reading may not come until overhead.
        (near_side,) = polygons(outer.intersection(half_plane(dme, toward)))
        return near_side
    nearest = over_ground(distance - tolerance_m, height_m)
    return Polygon(outer.exterior, [polygon(arc(dme, nearest, -toward, math.tau)[:-1]).exterior])


def intersection(fix: Point, first: Polygon, second: Polygon) -> Polygon:
    """The overlap of two wedges, or of a wedge and a ring, that lies about the fix."""
    parts = polygons(first.intersection(second)) if first.is_valid and second.is_valid else []
    here = shapely.Point(fix.real, fix.imag)
    overlap = min(parts, key=here.distance, default=None)
    if overlap is None or np.abs(vertices(overlap) - fix).max() > FAR_M / 4:
        raise InputError("the two navaids' tolerances enclose no area. Choose a navaid further to one side.")
    return overlap


def crossing_angle(fix: Point, first: Point, second: Point) -> float:
    """The acute angle between the lines from two places to the fix."""
    ratio = (first - fix) / (second - fix)
    return math.atan2(abs(ratio.imag), abs(ratio.real))
