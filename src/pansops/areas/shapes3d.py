"""The shapes of assessment surfaces: heights above the threshold, at x before it and y across."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Protocol

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import half_plane, polygons
from pansops.criteria.oas import Plane
from pansops.criteria.veb import EARTH_RADIUS_M
from pansops.geodesy.plane import Floats

_HALF_WORLD = shapely.box(-1e5, 0, 1e5, 1e5)


class Shape(Protocol):
    def lowest(self, first: Floats, last: Floats, y: Floats, share: Floats) -> Floats:
        """The least height for x from `first` to `last`, at |y| or further out."""

    def name_at(self, x: float, y: float, share: float) -> str: ...


def level(name: str, height_m: float) -> Plane:
    return Plane(name, 0.0, 0.0, height_m)


def _height(plane: Plane, first: Floats | float, last: Floats | float, y: Floats | float) -> Floats:
    return np.asarray(plane.a * (first if plane.a >= 0 else last) + plane.b * y + plane.c)


def _under(plane: Plane, other: Plane) -> BaseGeometry:
    """Where, for y ≥ 0, one plane is no higher than the other."""
    slope, gap = complex(plane.a - other.a, plane.b - other.b), plane.c - other.c
    # Planes that are parallel, or that meet far away.
    if abs(gap) >= 2e5 * abs(slope):
        return _HALF_WORLD if gap <= 0 else shapely.Polygon()
    return _HALF_WORLD.intersection(half_plane(-gap * slope / abs(slope) ** 2, -slope / abs(slope)))


def _both_sides(half: BaseGeometry) -> BaseGeometry:
    parts = polygons(half)
    return shapely.union_all([*parts, *(shapely.transform(part, lambda xy: xy * (1, -1)) for part in parts)])


@dataclass(frozen=True)
class Planes:
    """The highest of several groups, each of which is the lowest of its planes."""

    groups: tuple[tuple[Plane, ...], ...]

    @classmethod
    def highest_of(cls, planes: Iterable[Plane]) -> "Planes":
        return cls(tuple((plane,) for plane in planes))

    def lowest(self, first: Floats, last: Floats, y: Floats, share: Floats) -> Floats:
        heights = (
            reduce(np.minimum, (_height(plane, first, last, y) for plane in group)) for group in self.groups
        )
        return reduce(np.maximum, heights)

    def name_at(self, x: float, y: float, share: float) -> str:
        def height(plane: Plane) -> float:
            return float(_height(plane, x, x, y))

        return max((min(group, key=height) for group in self.groups), key=height).name

    def _no_higher_than(self, plane: Plane) -> BaseGeometry:
        regions = [shapely.union_all([_under(each, plane) for each in group]) for group in self.groups]
        return shapely.intersection_all([shapely.MultiPolygon(polygons(region)) for region in regions])

    def up_to(self, height_m: float) -> BaseGeometry:
        """The region, in x and y, within a contour."""
        return _both_sides(self._no_higher_than(level("", height_m)))

    def faces(self) -> dict[Plane, BaseGeometry]:
        """The region, in x and y, in which each plane is the surface."""
        halves: dict[Plane, list[BaseGeometry]] = {}
        for group in self.groups:
            for plane in group:
                face = self._no_higher_than(plane)
                for other in group:
                    face = shapely.MultiPolygon(polygons(face)).intersection(_under(plane, other))
                halves.setdefault(plane, []).extend(polygons(face))
        return {plane: _both_sides(shapely.union_all(parts)) for plane, parts in halves.items()}


def _lowest_x(first: Floats, last: Floats, z_origin_m: float) -> Floats:
    """These surfaces rise both ways from Xz."""
    return np.maximum(first, np.minimum(last, z_origin_m))


@dataclass(frozen=True)
class Band:
    """The final approach surface for one value of Hi, up to the height at which the next band starts."""

    hi_m: float
    origin_m: float
    slope: float
    top_m: float


@dataclass(frozen=True)
class BaroSurface:
    """The final approach surface, the ground plane and Z, with their side surfaces over the secondary areas."""

    bands: tuple[Band, ...]
    att_m: float
    z_origin_m: float
    gradient: float
    side_m: float

    def lowest(self, first: Floats, last: Floats, y: Floats, share: Floats) -> Floats:
        x = _lowest_x(first, last, self.z_origin_m)
        height = np.maximum((self.z_origin_m - x) * self.gradient, 0.0)
        side = np.interp(x, (self.att_m, self.bands[0].origin_m), (self.side_m, self.bands[0].hi_m))
        bottom = 0.0
        for band in self.bands:
            own = (x - band.origin_m) * band.slope
            height = np.maximum(height, np.minimum(own, band.top_m))
            side, bottom = np.where(own > bottom, band.hi_m, side), band.top_m
        return np.asarray(height + (1 - share) * side)

    def name_at(self, x: float, y: float, share: float) -> str:
        name = "FAS" if x > self.bands[0].origin_m else "ground" if x >= self.z_origin_m else "Z"
        return name if share >= 1 else f"{name} side"

    @property
    def creases(self) -> list[float]:
        """Values of x at which the surface bends or steps."""
        bottoms = (0.0, *(band.top_m for band in self.bands))
        bends = [
            b.origin_m + z / b.slope
            for b, bottom in zip(self.bands, bottoms, strict=False)
            for z in (bottom, b.top_m)
        ]
        return [self.z_origin_m, self.att_m, *bends]


@dataclass(frozen=True)
class ArSlope:
    """The OAS from one error budget, for x from `first_m` to `last_m`. It levels at `top_m`."""

    origin_m: float
    slope: float
    top_m: float
    first_m: float = -np.inf
    last_m: float = np.inf


@dataclass(frozen=True)
class ArSurface:
    """The lowest of the slopes that hold at each x, curving with the earth; the level part; and Z."""

    threshold_m: float
    slopes: tuple[ArSlope, ...]
    z_origin_m: float
    gradient: float

    def lowest(self, first: Floats, last: Floats, y: Floats, share: Floats) -> Floats:
        x, height = _lowest_x(first, last, self.z_origin_m), np.full(first.shape, np.inf)
        for each in self.slopes:
            run = np.maximum(x, each.first_m) - each.origin_m
            rising = (EARTH_RADIUS_M + self.threshold_m) * np.expm1(run * each.slope / EARTH_RADIUS_M)
            holds = (last >= each.first_m) & (first <= each.last_m)
            height = np.where(holds, np.minimum(height, np.clip(rising, 0.0, each.top_m)), height)
        return np.where(x < self.z_origin_m, (self.z_origin_m - x) * self.gradient, height)

    def name_at(self, x: float, y: float, share: float) -> str:
        return "Z" if x < self.z_origin_m else "OAS" if x > self.slopes[0].origin_m else "level"

    @property
    def creases(self) -> list[float]:
        bends = (
            x for s in self.slopes for x in (s.origin_m, s.origin_m + s.top_m / s.slope, s.first_m, s.last_m)
        )
        return [self.z_origin_m, *(x for x in bends if np.isfinite(x))]
