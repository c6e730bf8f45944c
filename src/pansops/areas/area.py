"""An area: a footprint, and a rule that works both ways."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from shapely.errors import GEOSException
from shapely.geometry.base import BaseGeometry

from pansops.areas.patch import Patch, solid
from pansops.areas.rules import Rule, Working
from pansops.areas.shapes import Discs, polygons
from pansops.geodesy.plane import Floats

# Patches meet edge to edge, and rounding must not open a seam between them.
SEAM_M = 0.002
_SLIVER_M = 0.02
_ISLAND_M2 = 3e6


@dataclass(frozen=True)
class Cover:
    """The ground that an area protects, with its primary and secondary parts."""

    patches: tuple[Patch, ...]

    @classmethod
    def of(cls, patches: Iterable[Patch]) -> "Cover":
        """Small islands that overlapping constructions leave are made primary."""
        distinct = dict.fromkeys(patch for patch in patches if patch.footprint.area > 0)
        # The largest first: they settle most places.
        cover = cls(tuple(sorted(distinct, key=lambda patch: -patch.primary.area)))
        holes = [shapely.Polygon(ring) for part in polygons(cover.primary) for ring in part.interiors]
        islands = [solid(hole.buffer(_SLIVER_M, quad_segs=1)) for hole in holes if hole.area < _ISLAND_M2]
        return cls((*cover.patches, *islands)) if islands else cover

    def __hash__(self) -> int:
        return hash(self._bounds.tobytes())

    @cached_property
    def footprint(self) -> BaseGeometry:
        footprint = _merged(patch.footprint for patch in self.patches)
        shapely.prepare(footprint)
        return footprint

    @cached_property
    def primary(self) -> BaseGeometry:
        primary = _merged(patch.primary for patch in self.patches)
        shapely.prepare(primary)
        return primary

    @cached_property
    def secondary(self) -> BaseGeometry:
        # Where the two outlines run together, they leave slivers between them.
        opened = self.footprint.difference(self.primary).buffer(-_SLIVER_M).buffer(_SLIVER_M, quad_segs=2)
        strips = opened.simplify(2 * _SLIVER_M)
        snapped = shapely.snap(
            strips, shapely.GeometryCollection([self.primary, self.footprint]), 10 * _SLIVER_M
        )
        return snapped if snapped.is_valid else strips

    @cached_property
    def _bounds(self) -> Floats:
        footprints = [patch.footprint for patch in self.patches]
        shapely.prepare(footprints)
        return shapely.bounds(footprints).reshape(-1, 4)

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """Without the cost of the outline."""
        west, south = self._bounds[:, :2].min(axis=0, initial=np.inf).tolist()
        east, north = self._bounds[:, 2:].max(axis=0, initial=-np.inf).tolist()
        return west, south, east, north

    def share(self, discs: Discs) -> Floats:
        """The largest share of the full clearance in each disc; NaN where it lies outside."""
        share = np.where(shapely.contains_xy(self.primary, discs.centre.real, discs.centre.imag), 1.0, np.nan)
        x, y, reach = discs.centre.real, discs.centre.imag, discs.radius + SEAM_M
        west, south, east, north = self._bounds.T[:, :, None]
        near = (x + reach >= west) & (x - reach <= east) & (y + reach >= south) & (y - reach <= north)
        doubted = np.flatnonzero(near.any(axis=0) & np.isnan(share))
        if not doubted.size:
            return share
        points = np.asarray(shapely.points(x[doubted], y[doubted]))
        # One test of the outline spares one of each patch.
        touching = shapely.dwithin(self.footprint, points, reach[doubted] + _SLIVER_M)  # type: ignore[call-overload]
        doubted, points = doubted[touching], points[touching]
        near, best = near[:, doubted], np.full(len(doubted), -1.0)
        discs, reach = discs[doubted], reach[doubted]
        for index in np.flatnonzero(near.any(axis=1)).tolist():
            patch, (chosen,) = self.patches[index], (near[index] & (best < 1)).nonzero()
            if chosen.size:
                chosen = chosen[shapely.dwithin(patch.footprint, points[chosen], reach[chosen])]
            if chosen.size:
                best[chosen] = np.maximum(best[chosen], patch.share(discs[chosen]))
        share[doubted] = np.where(best < 0, np.nan, best)
        return share


def _merged(shapes: Iterable[BaseGeometry]) -> BaseGeometry:
    """One outline, to about a centimetre, without the hairline cracks that seams leave.

    Joins are round, because GEOS can return invalid polygons when it mitres edges that are nearly parallel.
    """
    return _outline(tuple(shapes))


@lru_cache(maxsize=512)
def _outline(shapes: tuple[BaseGeometry, ...]) -> BaseGeometry:
    parts = [part for shape in shapes for part in polygons(shape)]
    grown = shapely.buffer(parts, 0.005, quad_segs=1)
    try:
        union = shapely.union_all(grown)
    except GEOSException:
        # Edges that all but coincide can defeat the exact union. On a grid it always succeeds, but is slower.
        union = shapely.union_all(grown, grid_size=1e-4)
    return union.simplify(0.012)


@dataclass(frozen=True)
class Area:
    cover: Cover
    rule: Rule

    def demand(self, discs: Discs, elevation_m: Floats) -> Floats:
        """The most that an obstacle anywhere in each disc can demand; NaN outside, −inf if exempt."""
        return self.demand_and_share(discs, elevation_m)[0]

    def demand_and_share(self, discs: Discs, elevation_m: Floats) -> tuple[Floats, Floats]:
        share = self.cover.share(discs)
        inside = np.flatnonzero(~np.isnan(share))
        demand = np.full(share.shape, np.nan)
        demand[inside] = self.rule.demand(discs[inside], share[inside], elevation_m[inside])
        return demand, share

    def limit(self, discs: Discs, minimum_m: float) -> Floats:
        """How high an obstacle may stand in each disc without raising `minimum_m`; inf outside."""
        share = self.cover.share(discs)
        inside = np.flatnonzero(~np.isnan(share))
        limit = np.full(share.shape, np.inf)
        limit[inside] = self.rule.limit(discs[inside], share[inside], minimum_m)
        return limit

    def explain(self, disc: Discs, elevation_m: float) -> Working:
        """The working for one disc that lies in the area."""
        return self.rule.explain(disc, float(self.cover.share(disc)[0]), elevation_m)
