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


def worst(
    area: Area, shapes: NDArray[np.object_], top_m: Floats, around: Discs, least_m: float = -np.inf
) -> tuple[Floats, Discs, Floats]:
    """Each shape's demand (NaN outside the area), the worst point found, and its share. `around` holds each shape.

    A demand under `least_m` is of no interest, so it is only shown to be under it.
    """
    footprint, inside = area.cover.footprint, shapes.copy()
    crossing = ~shapely.covers(footprint, shapes)
    inside[crossing] = shapely.intersection(shapes[crossing], footprint)
    count = len(shapes)
    found, share = np.full(count, -np.inf), np.full(count, np.nan)
    place, reach = around.centre.copy(), around.radius.copy()

    def evaluate(
        discs: Discs, of: NDArray[np.intp], points: Points, owner: NDArray[np.intp]
    ) -> tuple[Floats, Floats]:
        """Bounds some discs and tries some points. Together, since a call costs more than its arithmetic."""
        # The outline is true to a centimetre, so a point on it may lie that far outside the patches.
        radius = np.minimum(around.radius[owner], _SMALLEST_M)
        both = Discs(np.append(discs.centre, points), np.append(discs.radius, radius))
        demands, shares = area.demand_and_share(both, top_m[np.append(of, owner)])
        demand = demands[len(of) :]
        np.fmax.at(found, owner, demand)
        best = np.flatnonzero(demand == found[owner])
        place[owner[best]], reach[owner[best]], share[owner[best]] = (
            points[best],
            radius[best],
            shares[len(of) + best],
        )
        return demands[: len(of)], shares[: len(of)]

    corners, owner = shapely.get_coordinates(inside, return_index=True)
    bound, most_share = evaluate(around, np.arange(count), corners[:, 0] + 1j * corners[:, 1], owner)
    share[np.isnan(share)] = most_share[np.isnan(share)]
    bound[shapely.is_empty(inside)] = np.nan

    refined = np.full(count, np.nan)
    owner = np.flatnonzero((bound > found + TOLERANCE_M) & (bound >= least_m))
    west, south, east, north = shapely.bounds(inside[owner]).T
    middle, half = (west + east + 1j * (south + north)) / 2, np.maximum(east - west, north - south) / 2
    while owner.size:
        middle = (middle[:, None] + half[:, None] * _OFFSETS).ravel()
        owner, half = np.repeat(owner, _OFFSETS.size), np.repeat(half / _SPLIT, _OFFSETS.size)
        nearest = vertices(shapely.shortest_line(inside[owner], shapely.points(xy(middle))))[::2]
        touching = np.abs(nearest - middle) <= half * np.sqrt(2) + 1e-6
        owner, middle, half = owner[touching], middle[touching], half[touching]

        most, _ = evaluate(Discs(middle, half * np.sqrt(2)), owner, nearest[touching], owner)
        going_on = (
            (most > found[owner] + TOLERANCE_M)
            & (most >= least_m)
            & (half > _SMALLEST_M)
            & (owner.size < _MOST_DISCS)
        )
        np.fmax.at(refined, owner[~going_on], most[~going_on])
        owner, middle, half = owner[going_on], middle[going_on], half[going_on]

    return np.where(refined < bound, refined, bound), Discs(place, reach), share
