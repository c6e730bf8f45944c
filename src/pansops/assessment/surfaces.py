"""An area's limit as a mesh of triangles, and its contours."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from pansops.areas.area import Area
from pansops.areas.shapes import Discs, polygons, vertices, xy
from pansops.areas.vertical import Advisory
from pansops.criteria.catalogue import Category
from pansops.geodesy.plane import Floats, Points
from pansops.procedures.layout import SegmentKind

# A triangle is split until it is within this of the surface, or its sides are this short.
_ASSESSMENT_SURFACE_M = 0.25, 60.0
_CLEARANCE_SURFACE_M = 2.0, 700.0
_CONTOUR_STEP_M = 50.0
_INSET_M = 0.05
# The corners, the mid-sides and the middle of a triangle, as weights of its corners.
_SAMPLES = np.hstack([np.eye(3), (1 - np.eye(3)) / 2, np.full((3, 1), 1 / 3)])


@dataclass(frozen=True)
class Surface:
    """An assessment surface, or the highest that an obstacle may stand in `area` when `altitude_m` is flown.

    Each of `faces` is smooth.
    """

    segment: str
    kind: SegmentKind
    area: Area
    altitude_m: float | None
    faces: tuple[BaseGeometry, ...]
    categories: tuple[Category, ...] = ()
    lines: tuple[str, ...] = ()

    def height(self, discs: Discs) -> Floats:
        """Above mean sea level; inf outside."""
        return self.area.limit(discs, self.altitude_m or 0.0)

    def on_outline(self, corners: Points) -> NDArray[np.bool_]:
        """Which sides of each triangle lie along the edge of a face."""
        outline = shapely.GeometryCollection([face.boundary for face in self.faces if not face.is_empty])
        shapely.prepare(outline)
        middles = shapely.points(xy((corners + np.roll(corners, -1, axis=1)) / 2))
        return np.asarray(shapely.dwithin(outline, middles, _INSET_M))

    def _fitted(self, corners: Points) -> tuple[Floats, Floats]:
        """The heights of each triangle's corners, and the surface less the triangle at its mid-sides and middle.

        Samples are taken on a triangle just inside, so a step in the surface along an edge does no harm.
        """
        opposite = np.abs(np.roll(corners, -1, axis=1) - np.roll(corners, 1, axis=1))
        weights = opposite / opposite.sum(axis=1, keepdims=True)
        incentre = (weights * corners).sum(axis=1, keepdims=True)
        inradius = (
            np.abs(((incentre - corners[:, :1]) / (corners[:, 1:2] - corners[:, :1])).imag) * opposite[:, 2:]
        )
        scale = np.maximum(1 - _INSET_M / inradius, 0.5)
        inner = incentre + scale * (corners - incentre)
        sampled = self.height(Discs.at((inner @ _SAMPLES).ravel(), _INSET_M / 4)).reshape(len(corners), -1)
        sampled[np.isinf(sampled)] = np.nan
        at_incentre = (weights * sampled[:, :3]).sum(axis=1, keepdims=True)
        errors = np.where(
            np.isnan(sampled).all(axis=1, keepdims=True), 0.0, sampled - sampled[:, :3] @ _SAMPLES
        )
        return at_incentre + (sampled[:, :3] - at_incentre) / scale, errors

    @cached_property
    def mesh(self) -> tuple[Points, Floats]:
        """Corners and their heights, three to a row."""
        tolerance, shortest = _ASSESSMENT_SURFACE_M if self.altitude_m is None else _CLEARANCE_SURFACE_M
        parts = [part for face in self.faces for part in polygons(shapely.set_precision(face, 1e-3))]
        triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(parts))
        corners = vertices(triangles[shapely.area(triangles) > 0.05 * shapely.length(triangles)]).reshape(
            -1, 4
        )[:, :3]
        done: list[tuple[Points, Floats]] = [(corners[:0], np.zeros((0, 3)))]
        while corners.size:
            heights, errors = self._fitted(corners)
            sides = np.abs(np.roll(corners, -1, axis=1) - corners)
            split = ~(np.abs(errors) <= tolerance).all(axis=1) & (sides.max(axis=1) > shortest)
            kept = ~split & np.isfinite(heights).all(axis=1)
            done.append((corners[kept], heights[kept]))

            order = (sides[split].argmax(axis=1)[:, None] + np.arange(3)) % 3
            first, second, apex = np.take_along_axis(corners[split], order, axis=1).T
            halfway = (first + second) / 2
            corners = np.vstack(
                [np.column_stack([first, halfway, apex]), np.column_stack([halfway, second, apex])]
            )
        return np.vstack([each for each, _ in done]), np.vstack([each for _, each in done])

    @property
    def triangles(self) -> BaseGeometry:
        corners, heights = self.mesh
        return shapely.MultiPolygon([shapely.Polygon(each) for each in np.dstack([xy(corners), heights])])

    def contours(self) -> Iterator[tuple[float, float, BaseGeometry]]:
        """Of an assessment surface: each height above the threshold, its altitude, and its lines."""
        if not isinstance(rule := self.area.rule, Advisory):
            return
        corners, heights = self.mesh
        heights = heights - rule.axis.threshold_m
        for height in np.arange(_CONTOUR_STEP_M, heights.max(initial=0) - 1, _CONTOUR_STEP_M).tolist():
            below = heights < height - 0.1
            crossed = below != np.roll(below, -1, axis=1)
            start, end = heights[crossed], np.roll(heights, -1, axis=1)[crossed]
            along = np.clip((height - start) / (end - start), 0, 1)
            points = corners[crossed] + along * (np.roll(corners, -1, axis=1)[crossed] - corners[crossed])
            pieces = shapely.MultiLineString(xy(points.reshape(-1, 2)).round(1).tolist())
            yield height, height + rule.axis.threshold_m, shapely.line_merge(pieces).simplify(0.5)
