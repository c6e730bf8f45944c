"""The obstacles and terrain of a precision segment, as spikes and walls for the collision risk."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from pansops.areas.area import Area
from pansops.areas.shapes import vertices, xy
from pansops.areas.track import Line
from pansops.assessment.assessor import Assessor
from pansops.assessment.posts import posts_over
from pansops.assessment.risk.collision import Walls
from pansops.geodesy.plane import Floats
from pansops.obstacles.placed.subject import Subject
from pansops.obstacles.terrain.blocks import Blocks, Terrain

_SLICE_M = 100.0
_POSTS_WITHIN_M = 100.0
MOST_POSTS = 4000


@dataclass(frozen=True)
class Gathered:
    """`owners` has, for each wall, its obstacle, or its post's place among `posts`."""

    walls: Walls
    owners: list[Subject | int]
    posts: Blocks
    terrain: Terrain

    def name(self, wall: int) -> str:
        owner = self.owners[wall]
        return (
            self.terrain.subjects(self.posts[owner : owner + 1])[0] if isinstance(owner, int) else owner
        ).id


def gather(
    assessor: Assessor, surface: Area, axis: Line, threshold_m: float, exempt: Collection[str]
) -> Gathered:
    """Every obstacle under the surface, and the terrain posts that come nearest to it."""
    rows: list[tuple[float, float, float, float]] = []
    owners: list[Subject | int] = []
    stock, terrain = assessor.stock, assessor.terrain
    for subject in stock.subjects(np.sort(stock.touching(surface.cover.footprint))):
        if subject.id not in exempt:
            found = [
                (*wall, subject.top_m - threshold_m)
                for wall in _slices(subject.extent.intersection(surface.cover.footprint), axis)
            ]
            rows += found
            owners += [subject] * len(found)

    posts, depth = posts_over(surface, terrain, -_POSTS_WITHIN_M)
    posts = posts[np.lexsort((posts.order, -depth))[:MOST_POSTS]]
    for index, corners in enumerate((terrain.corners(posts) - axis.start) / axis.direction):
        spread = terrain.pyramids[posts.tile[index]].tile.horizontal_accuracy_m
        across = corners.imag.max() + spread, corners.imag.min() - spread
        rows += [
            (x, *across, posts.top_m[index] - threshold_m)
            for x in (-corners.real.min() + spread, -corners.real.max() - spread)
        ]
        owners += [index] * 2
    columns: Floats = np.array(rows, float).reshape(-1, 4).T
    return Gathered(Walls(*columns), owners, posts, terrain)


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
