"""Between complex points and shapely."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, cast

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely import LineString, Polygon
from shapely.geometry.base import BaseGeometry

from pansops.geodesy.plane import Direction, Floats, Point, Points

Side = Literal[1, -1]
LEFT: Side = 1
RIGHT: Side = -1

ARC_STEP = math.radians(2)
FAR_M = 2e6


def opposite(side: Side) -> Side:
    return RIGHT if side == LEFT else LEFT


def turned(direction: Direction, angle: float) -> Direction:
    """Rotated to the left by `angle`."""
    return direction * cmath.exp(1j * angle)


def angle_between(start: Direction, end: Direction) -> float:
    """The shorter turn from one direction to the other, positive to the left."""
    return cmath.phase(end / start)


def unit(vector: complex) -> Direction:
    return vector / abs(vector)


def along(vector: complex, direction: Direction) -> float:
    return (vector / direction).real


def xy(points: ArrayLike) -> Floats:
    return np.array(points, np.complex128, order="C")[..., None].view(np.float64)


def vertices(geometry: BaseGeometry | NDArray[np.object_]) -> Points:
    coordinates = shapely.get_coordinates(geometry)
    return np.asarray(coordinates[:, 0] + 1j * coordinates[:, 1], np.complex128)


def polyline(points: ArrayLike) -> LineString:
    return cast(LineString, shapely.linestrings(xy(points)))


def polygon(points: ArrayLike) -> Polygon:
    return cast(Polygon, shapely.polygons(xy(points)))


def hull(*groups: ArrayLike) -> BaseGeometry:
    return polyline(np.hstack([*groups, groups[0]])).convex_hull


def half_plane(through: Point, toward: Direction) -> Polygon:
    return polygon(through + toward * FAR_M * np.array([-1j, 1 - 1j, 1 + 1j, 1j]))


def polygons(geometry: BaseGeometry) -> list[Polygon]:
    """The polygons in any geometry; clipping can leave stray lines beside them."""
    if isinstance(geometry, Polygon):
        return [] if geometry.is_empty else [geometry]
    parts = shapely.get_parts(
        geometry if isinstance(geometry, shapely.MultiPolygon) else shapely.get_parts(geometry)
    )
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def outlines(geometry: BaseGeometry) -> list[LineString]:
    """The rings of its polygons, or else its lines."""
    rings: list[LineString] = [
        ring for area in polygons(geometry) for ring in (area.exterior, *area.interiors)
    ]
    return rings or list(shapely.get_parts(geometry))


def steps(sweep: float) -> int:
    return max(1, math.ceil(abs(sweep) / ARC_STEP - 1e-6))


def arc(centre: Point, radius: float, start: Direction, sweep: float) -> Points:
    """Points on an arc that begins at centre + radius·start."""
    return np.asarray(centre + radius * start * np.exp(1j * np.linspace(0, sweep, steps(sweep) + 1)))


def outside_arc(centre: Point, radius: float, start: Direction, sweep: float) -> Points:
    """The same ends, joined by tangents, so that no chord cuts inside the arc."""
    step = sweep / steps(sweep)
    corners = np.exp(1j * step * (np.arange(steps(sweep)) + 0.5)) / math.cos(step / 2)
    return np.asarray(centre + radius * start * np.hstack([1, corners, cmath.exp(1j * sweep)]))


@dataclass(frozen=True)
class Discs:
    """Places to evaluate. Each answer holds for every point within `radius` of `centre`."""

    centre: Points
    radius: Floats

    @classmethod
    def at(cls, points: Sequence[Point] | Points, radius: float = 0.0) -> "Discs":
        centre = np.asarray(points, np.complex128)
        return cls(centre, np.full(centre.shape, radius))

    def __getitem__(self, chosen: NDArray[Any] | slice) -> "Discs":
        return Discs(self.centre[chosen], self.radius[chosen])

    def distance_to(self, geometry: BaseGeometry) -> Floats:
        """From the nearest point of each disc."""
        return np.maximum(shapely.distance(geometry, shapely.points(xy(self.centre))) - self.radius, 0.0)


def stations(points: Points) -> Floats:
    """The distance along a path to each of its points."""
    return np.cumsum(np.append(0.0, np.abs(np.diff(points))))
