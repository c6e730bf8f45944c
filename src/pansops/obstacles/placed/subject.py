"""Obstacles and terrain posts in the local plane, in the one form that the assessor takes."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.geodesy.position import Position

_QUARTER_SEGMENTS = 16


@dataclass(frozen=True)
class Subject:
    """An obstacle or a post. `shape` is where the data puts it, before accuracy."""

    id: str
    kind: Literal["point", "line", "polygon", "terrain"]
    description: str
    source: str
    position: Position
    shape: BaseGeometry
    elevation_m: float
    vegetation_m: float
    horizontal_accuracy_m: float
    vertical_accuracy_m: float

    @property
    def top_m(self) -> float:
        return self.elevation_m + self.vegetation_m + self.vertical_accuracy_m

    @cached_property
    def middle(self) -> complex:
        (east, north), *_ = shapely.get_coordinates(shapely.centroid(self.shape)).tolist()
        return complex(east, north)

    @cached_property
    def extent(self) -> BaseGeometry:
        """Everywhere that it may be. The rounded parts lie outside the true circles."""
        if not self.horizontal_accuracy_m:
            return self.shape
        # GEOS may stretch a segment by half when it rounds a corner.
        radius = self.horizontal_accuracy_m / math.cos(1.5 * math.pi / 4 / _QUARTER_SEGMENTS)
        return self.shape.buffer(radius, quad_segs=_QUARTER_SEGMENTS)
