"""Geodesics on WGS 84, and the local plane.

A point in the plane is a complex number, east + north·j, in metres. A direction is a complex number
of length one, so multiplying by it rotates.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray
from pyproj import CRS, Geod, Proj

from pansops.errors import InputError
from pansops.geodesy.position import Position

Point = complex
Direction = complex
Points = NDArray[np.complex128]
Floats = NDArray[np.float64]

WGS84 = Geod(ellps="WGS84")
_CACHED = 16_384  # points whose working fits the processor's cache


def travel(start: Position, true_deg: float, distance_m: float) -> Position:
    longitude, latitude, _ = WGS84.fwd(start.longitude, start.latitude, true_deg, distance_m)
    return Position(latitude=latitude, longitude=longitude)


def course_and_distance(start: Position, end: Position) -> tuple[float, float]:
    """The initial true course in degrees, and the length in metres, of the geodesic."""
    course, _, distance = WGS84.inv(start.longitude, start.latitude, end.longitude, end.latitude)
    return course % 360, distance


def meeting(first: Position, first_deg: float, second: Position, second_deg: float) -> Position:
    """Where two geodesics cross, ahead of both their starts."""
    along = [0.0, 0.0]
    for _ in range(20):
        ends = [
            WGS84.fwd(at.longitude, at.latitude, deg, m)
            for at, deg, m in zip((first, second), (first_deg, second_deg), along, strict=True)
        ]
        toward, back, gap = WGS84.inv(*ends[0][:2], *ends[1][:2])
        if gap < 1e-3:
            break
        # The flat triangle between the two ends gives the next step.
        one, other = math.radians(ends[0][2] + 180 - toward), math.radians(ends[1][2] - back)
        if abs(math.sin(other - one)) < 0.01:
            break
        along = [
            m + gap * math.sin(angle) / math.sin(other - one)
            for m, angle in zip(along, (other, one), strict=True)
        ]
    if gap >= 1e-3 or min(along) <= 0:
        raise InputError("the two radials do not cross. Each bearing is from its navaid toward the fix.")
    return travel(first, first_deg, along[0])


def densify(positions: Sequence[Position], step_m: float = 1000.0) -> list[Position]:
    """Add points along the geodesics, so that straight edges in the plane follow them."""
    dense = [positions[0]]
    for start, end in pairwise(positions):
        course, distance = course_and_distance(start, end)
        steps = int(distance // step_m) + 1
        dense += [travel(start, course, distance * step / steps) for step in range(1, steps)] + [end]
    return dense


class LocalPlane:
    """The azimuthal equidistant plane about a point: distances from that point are exact."""

    def __init__(self, origin: Position) -> None:
        self.origin = origin
        self.crs = CRS(proj="aeqd", lat_0=origin.latitude, lon_0=origin.longitude, datum="WGS84")
        self._projection = Proj(self.crs)

    def points(self, *, latitude: ArrayLike, longitude: ArrayLike) -> Points:
        east, north = self._projection(np.asarray(longitude, float), np.asarray(latitude, float))
        return np.asarray(east + 1j * np.asarray(north), np.complex128)

    def points_of(self, positions: Sequence[Position]) -> Points:
        latitude, longitude = [each.latitude for each in positions], [each.longitude for each in positions]
        return self.points(latitude=latitude, longitude=longitude)

    def many_points(self, *, latitude: Floats, longitude: Floats) -> Points:
        """As `points`, several times as fast, and within 2 cm to 100 km and 2 m to 500 km."""
        if len(latitude) > _CACHED:
            parts = (slice(start, start + _CACHED) for start in range(0, len(latitude), _CACHED))
            return np.hstack([self.many_points(latitude=latitude[n], longitude=longitude[n]) for n in parts])
        sine0, cosine0 = (each(math.radians(self.origin.latitude)) for each in (math.sin, math.cos))
        sine, turn = np.sin(np.radians(latitude)), np.radians(longitude - self.origin.longitude)
        normal, normal0 = (WGS84.a / np.sqrt(1 - WGS84.es * each**2) for each in (sine, sine0))
        axial = normal * np.sqrt(1 - sine**2)
        out, polar = (
            axial * np.cos(turn) - normal0 * cosine0,
            (1 - WGS84.es) * (normal * sine - normal0 * sine0),
        )
        east, north, up = axial * np.sin(turn), cosine0 * polar - sine0 * out, cosine0 * out + sine0 * polar
        # The arc of the circle that touches the plane at the origin and passes through the point.
        level = np.maximum(np.sqrt(east**2 + north**2), 1e-9)
        dip = np.maximum(np.arctan2(-up, level), 1e-12)
        stretch = (level**2 + up**2) * dip / (level * np.maximum(-up, level * 1e-12))
        return np.asarray(stretch * (east + 1j * north), np.complex128)

    def point(self, position: Position) -> Point:
        return complex(self.points(latitude=position.latitude, longitude=position.longitude))

    def longitudes_latitudes(self, points: Points) -> tuple[Floats, Floats]:
        longitude, latitude = self._projection(points.real, points.imag, inverse=True)
        return np.asarray(longitude), np.asarray(latitude)

    def position(self, point: Point) -> Position:
        longitude, latitude = self._projection(point.real, point.imag, inverse=True)
        return Position(latitude=latitude, longitude=longitude)

    def direction(self, at: Position, true_deg: float) -> Direction:
        """A true course as a direction in the plane; north differs from place to place."""
        step = self.point(travel(at, true_deg, 100.0)) - self.point(at)
        return step / abs(step)

    def true_deg(self, at: Point, direction: Direction) -> float:
        return course_and_distance(self.position(at), self.position(at + 100.0 * direction))[0]
