"""An area's limit as a mesh of triangles."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray

from pansops.areas.area import Area
from pansops.areas.shapes import Discs, polygons, vertices, xy
from pansops.geodesy.plane import Floats, Points
from pansops.procedures.layout import SegmentKind

TOLERANCE_M = 2.0
SHORTEST_SIDE_M = 700.0
# Corners are sampled just inside their triangle, so a step in the limit along its edge does no harm.
_INSET_M = 0.05


@dataclass(frozen=True)
class Surface:
    """The highest that an obstacle may stand in `area` when `altitude_m` is flown."""

    segment: str
    kind: SegmentKind
    area: Area
    altitude_m: float

    def _height(self, points: Points, middle: Points) -> Floats:
        inward = middle - points
        inset = points + inward * np.minimum(_INSET_M / np.maximum(np.abs(inward), 1e-9), 1)
        return self.area.limit(Discs.at(inset.ravel(), _INSET_M / 5), self.altitude_m).reshape(points.shape)

    def on_outline(self, corners: Points) -> NDArray[np.bool_]:
        """Which sides of each triangle lie along an edge of the primary or secondary area."""
        outline = shapely.GeometryCollection(
            [self.area.cover.primary.boundary, self.area.cover.footprint.boundary]
        )
        shapely.prepare(outline)
        return np.asarray(
            shapely.dwithin(
                outline, shapely.points(xy((corners + np.roll(corners, -1, axis=1)) / 2)), _INSET_M
            )
        )

    def triangles(self) -> tuple[Points, Floats]:
        """Corners and their heights, three to a row.

        A triangle is split until it is within TOLERANCE_M at its middle and mid-sides, or is small.
        """
        cover = self.area.cover
        parts = [part for shape in (cover.primary, cover.secondary) for part in polygons(shape)]
        faces = shapely.get_parts(shapely.constrained_delaunay_triangles(parts))
        corners = vertices(faces[shapely.area(faces) > 1.0]).reshape(-1, 4)[:, :3]
        done: list[tuple[Points, Floats]] = []
        while corners.size:
            middle = corners.mean(axis=1, keepdims=True)
            following = np.roll(corners, -1, axis=1)
            sampled = self._height(np.hstack([corners, (corners + following) / 2, middle]), middle)
            heights = sampled[:, :3]
            flat = np.hstack(
                [(heights + np.roll(heights, -1, axis=1)) / 2, heights.mean(axis=1, keepdims=True)]
            )
            sides = np.abs(following - corners)
            with np.errstate(invalid="ignore"):
                close = (np.abs(flat - sampled[:, 3:]) <= TOLERANCE_M).all(axis=1)
            split = ~close & (sides.max(axis=1) > SHORTEST_SIDE_M) & np.isfinite(sampled).any(axis=1)
            kept = ~split & np.isfinite(heights).all(axis=1)
            done.append((corners[kept], heights[kept]))

            order = (sides[split].argmax(axis=1)[:, None] + np.arange(3)) % 3
            first, second, apex = np.take_along_axis(corners[split], order, axis=1).T
            halfway = (first + second) / 2
            corners = np.vstack(
                [np.column_stack([first, halfway, apex]), np.column_stack([halfway, second, apex])]
            )
        return np.vstack([each for each, _ in done]), np.vstack([each for _, each in done])
