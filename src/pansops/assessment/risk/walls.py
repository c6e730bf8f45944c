"""The obstacles and terrain of a precision segment, as spikes and walls for the collision risk."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from pansops.areas.area import Area
from pansops.areas.shapes import Discs, vertices, xy
from pansops.areas.track import Line
from pansops.assessment.assessor import Assessor
from pansops.assessment.risk.collision import Walls
from pansops.geodesy.plane import Floats
from pansops.obstacles.candidates import Candidates

_SLICE_M = 100.0
_POSTS_WITHIN_M = 100.0
MOST_POSTS = 4000


@dataclass(frozen=True)
class Gathered:
    """`owners` has, for each wall, its obstacle's source and index there."""

    walls: Walls
    owners: list[tuple[Candidates, int]]


def gather(
    assessor: Assessor, surface: Area, axis: Line, threshold_m: float, exempt: Collection[str]
) -> Gathered:
    """Every obstacle under the surface, and the terrain posts that come nearest to it."""
    rows: list[tuple[float, float, float, float]] = []
    owners: list[tuple[Candidates, int]] = []
    stock = assessor.stock
    for index in np.flatnonzero(
        ~np.isnan(surface.demand(Discs(stock.centre, stock.radius), stock.top_m))
    ).tolist():
        subject = stock.subject(index)
        if subject.id not in exempt:
            found = [
                (*wall, subject.top_m - threshold_m)
                for wall in _slices(subject.extent.intersection(surface.cover.footprint), axis)
            ]
            rows += found
            owners += [(stock, index)] * len(found)

    terrain, posts = assessor.terrain, []
    for at in np.flatnonzero(
        surface.demand(Discs(terrain.centre, terrain.radius), terrain.top_m) > -_POSTS_WITHIN_M
    ):
        block = terrain.blocks[at].posts
        depth = surface.demand(Discs(block.centre, block.radius), block.top_m)
        posts += [
            (float(depth[index]), block, int(index)) for index in np.flatnonzero(depth > -_POSTS_WITHIN_M)
        ]
    for _, block, index in sorted(posts, key=lambda post: -post[0])[:MOST_POSTS]:
        corners = (block.cells(np.array([index]))[0] - axis.start) / axis.direction
        spread = block.tile.horizontal_accuracy_m
        across = corners.imag.max() + spread, corners.imag.min() - spread
        rows += [
            (x, *across, block.top_m[index] - threshold_m)
            for x in (-corners.real.min() + spread, -corners.real.max() - spread)
        ]
        owners += [(block, index)] * 2
    columns: Floats = np.array(rows, float).reshape(-1, 4).T
    return Gathered(Walls(*columns), owners)


def _slices(shape: shapely.Geometry, axis: Line) -> Iterator[tuple[float, float, float]]:
    """x, left and right: a wall at each end of every slice along the track."""
    local = shapely.transform(
        shape, lambda each: xy((each[:, 0] + 1j * each[:, 1] - axis.start) / axis.direction) * (-1, 1)
    )
    if shapely.is_empty(local):
        return
    first, right, last, left = shapely.bounds(local).tolist()
    edges = np.linspace(first, last, max(math.ceil((last - first) / _SLICE_M), 1) + 1)
    if first == last:
        yield first, left, right
        return
    for near, far in zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True):
        for part in shapely.get_parts(
            shapely.intersection(local, shapely.box(near, right - 1, far, left + 1))
        ):
            if (y := vertices(part).imag).size:
                yield from ((x, float(y.max()), float(y.min())) for x in (near, far))
