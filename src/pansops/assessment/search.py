"""Finds the worst point of a line, polygon, terrain cell or circle of accuracy.

Each shape is covered with discs, and a disc is split for as long as it might hold something worse than
the worst point found. The answer is a disc's bound, so it errs only upward.
"""

import numpy as np
import shapely
from numpy.typing import NDArray

from pansops.areas.area import Area
from pansops.areas.shapes import Discs, vertices, xy
from pansops.geodesy.plane import Floats

TOLERANCE_M = 0.05
_SMALLEST_M = 0.02
_MOST_DISCS = 300_000
_SPLIT = 3
_OFFSETS = (
    (np.arange(_SPLIT) * 2 + 1 - _SPLIT) / _SPLIT
    + 1j * (np.arange(_SPLIT)[:, None] * 2 + 1 - _SPLIT) / _SPLIT
).ravel()


def worst(area: Area, shapes: NDArray[np.object_], top_m: Floats, around: Discs) -> tuple[Floats, Discs]:
    """Each shape's demand (NaN outside the area), and the disc that bounds it. `around` holds each shape."""
    bound = area.demand(around, top_m)
    centre, radius = around.centre.copy(), around.radius.copy()
    inside = shapely.intersection(shapes, area.cover.footprint)
    bound[shapely.is_empty(inside)] = np.nan

    found = np.full(bound.shape, -np.inf)
    corners, owner = shapely.get_coordinates(inside, return_index=True)
    _raise(
        found, owner, area.demand(Discs.at(corners[:, 0] + 1j * corners[:, 1], _SMALLEST_M / 2), top_m[owner])
    )

    unsettled = np.flatnonzero(bound > found + TOLERANCE_M)
    refined = np.full(bound.shape, np.nan)
    west, south, east, north = shapely.bounds(inside[unsettled]).T
    owner, middle = unsettled, (west + east + 1j * (south + north)) / 2
    half = np.maximum(east - west, north - south) / 2
    while owner.size:
        middle = (middle[:, None] + half[:, None] * _OFFSETS).ravel()
        owner, half = np.repeat(owner, _OFFSETS.size), np.repeat(half / _SPLIT, _OFFSETS.size)
        nearest = vertices(shapely.shortest_line(inside[owner], shapely.points(xy(middle))))[::2]
        touching = np.abs(nearest - middle) <= half * np.sqrt(2) + 1e-6
        owner, middle, half, nearest = owner[touching], middle[touching], half[touching], nearest[touching]

        discs = Discs(middle, half * np.sqrt(2))
        most = area.demand(discs, top_m[owner])
        _raise(found, owner, area.demand(Discs.at(nearest, _SMALLEST_M / 2), top_m[owner]))
        going_on = (most > found[owner] + TOLERANCE_M) & (half > _SMALLEST_M) & (owner.size < _MOST_DISCS)
        settled = np.flatnonzero(~going_on)
        _raise(refined, owner[settled], most[settled])
        best = settled[most[settled] == refined[owner[settled]]]
        centre[owner[best]], radius[owner[best]] = middle[best], discs.radius[best]
        owner, middle, half = owner[going_on], middle[going_on], half[going_on]

    improved = refined < bound
    bound[improved] = refined[improved]
    return bound, Discs(np.where(improved, centre, around.centre), np.where(improved, radius, around.radius))


def _raise(values: Floats, owner: NDArray[np.intp], candidates: Floats) -> None:
    np.fmax.at(values, owner, candidates)
