"""Obstacles and terrain posts in the local plane, in the one form that the assessor takes."""

import math
from dataclasses import dataclass
from typing import Literal, Protocol

from shapely.geometry.base import BaseGeometry

from pansops.geodesy.plane import Floats, Points
from pansops.geodesy.position import Position

_QUARTER_SEGMENTS = 16


@dataclass(frozen=True)
class Subject:
    """What a candidate is. `shape` is where the data puts it, before accuracy."""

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

    @property
    def extent(self) -> BaseGeometry:
        """Everywhere that it may be. The rounded parts lie outside the true circles."""
        if not self.horizontal_accuracy_m:
            return self.shape
        # GEOS may stretch a segment by half when it rounds a corner.
        radius = self.horizontal_accuracy_m / math.cos(1.5 * math.pi / 4 / _QUARTER_SEGMENTS)
        return self.shape.buffer(radius, quad_segs=_QUARTER_SEGMENTS)


class Candidates(Protocol):
    """Each lies within `radius` of its `centre` and reaches `top_m`, allowances included."""

    @property
    def centre(self) -> Points: ...

    @property
    def radius(self) -> Floats: ...

    @property
    def top_m(self) -> Floats: ...

    def subject(self, index: int) -> Subject: ...
