"""Finds the worst point of a line, polygon, terrain cell or circle of accuracy.

Each shape is covered with discs, and a disc is split for as long as it might hold something worse than
the worst point found. The answer is a disc's bound, so it errs only upward.
"""

import numpy as np
import shapely
from numpy.typing import NDArray

from pansops.areas.area import Area
from pansops.areas.shapes import Discs, vertices, xy
from pansops.geodesy.plane import Floats, Points

TOLERANCE_M = 0.05
_SMALLEST_M = 0.02
_MOST_DISCS = 300_000
_SPLIT = 3
_OFFSETS = (
    (np.arange(_SPLIT) * 2 + 1 - _SPLIT) / _SPLIT
    + 1j * (np.arange(_SPLIT)[:, None] * 2 + 1 - _SPLIT) / _SPLIT
).ravel()


def worst(area: Area, shapes: NDArray[np.object_], top_m: Floats, around: Discs) -> tuple[Floats, Discs]:
    """Each shape's demand (NaN outside the area), and the worst point found. `around` holds each shape."""
    bound = area.demand(around, top_m)
    inside = shapely.intersection(shapes, area.cover.footprint)
    bound[shapely.is_empty(inside)] = np.nan
    found, place, reach = np.full(bound.shape, -np.inf), around.centre.copy(), around.radius.copy()

    def try_points(points: Points, owner: NDArray[np.intp]) -> None:
        # The outline is true to a centimetre, so a point on it may lie that far outside the patches.
        discs = Discs(points, np.minimum(around.radius[owner], _SMALLEST_M))
        demand = area.demand(discs, top_m[owner])
        np.fmax.at(found, owner, demand)
        best = np.flatnonzero(demand == found[owner])
        place[owner[best]], reach[owner[best]] = points[best], discs.radius[best]

    corners, owner = shapely.get_coordinates(inside, return_index=True)
    try_points(corners[:, 0] + 1j * corners[:, 1], owner)

    refined = np.full(bound.shape, np.nan)
    owner = np.flatnonzero(bound > found + TOLERANCE_M)
    west, south, east, north = shapely.bounds(inside[owner]).T
    middle, half = (west + east + 1j * (south + north)) / 2, np.maximum(east - west, north - south) / 2
    while owner.size:
        middle = (middle[:, None] + half[:, None] * _OFFSETS).ravel()
        owner, half = np.repeat(owner, _OFFSETS.size), np.repeat(half / _SPLIT, _OFFSETS.size)
        nearest = vertices(shapely.shortest_line(inside[owner], shapely.points(xy(middle))))[::2]
        touching = np.abs(nearest - middle) <= half * np.sqrt(2) + 1e-6
        owner, middle, half = owner[touching], middle[touching], half[touching]

        most = area.demand(Discs(middle, half * np.sqrt(2)), top_m[owner])
        try_points(nearest[touching], owner)
        going_on = (most > found[owner] + TOLERANCE_M) & (half > _SMALLEST_M) & (owner.size < _MOST_DISCS)
        np.fmax.at(refined, owner[~going_on], most[~going_on])
        owner, middle, half = owner[going_on], middle[going_on], half[going_on]

    return np.where(refined < bound, refined, bound), Discs(place, reach)
