"""The highest terrain in each cell of a grid."""

from collections.abc import Sequence

import numpy as np
from rasterio.windows import Window
from scipy.ndimage import maximum_filter

from pansops.geodesy.plane import Floats, Points
from pansops.obstacles.terrain.tile import Tile

_MOST_POSTS = 4_000_000  # read at once


def highest_ground(tiles: Sequence[Tile], corners: Points) -> Floats:
    """With the terrain's vertical accuracy, and no vegetation. NaN where a cell has a void or leaves the terrain."""
    highest = np.full((corners.shape[0] - 1, corners.shape[1] - 1), -np.inf)
    covered = np.zeros(corners.shape, bool)
    # A coarse look first, since projecting every corner is the slow part.
    coarse = corners[np.ix_(*(np.linspace(0, size - 1, 33).astype(int) for size in corners.shape))]
    for tile in tiles:
        if not any(tile.windows(coarse)):
            continue
        column, row = (
            np.nan_to_num(each, nan=-1e9, posinf=1e9, neginf=-1e9) for each in tile.from_plane(corners)
        )
        covered |= (row >= 0) & (row <= tile.shape[0]) & (column >= 0) & (column <= tile.shape[1])
        boxes = np.array([*_span(row), *_span(column)])
        touching = (boxes[1] >= 0) & (boxes[0] < tile.shape[0]) & (boxes[3] >= 0) & (boxes[2] < tile.shape[1])
        if touching.any():
            found = _highest(tile, boxes[:, touching]) + tile.vertical_accuracy_m
            highest[touching] = np.maximum(highest[touching], found)
    known = covered[:-1, :-1] & covered[:-1, 1:] & covered[1:, :-1] & covered[1:, 1:] & np.isfinite(highest)
    return np.where(known, highest, np.nan)


def _span(nodes: Floats) -> tuple[np.ndarray, np.ndarray]:
    """The first and last post that each cell touches."""
    four = np.floor([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, :-1], nodes[1:, 1:]]).astype(np.int64)
    return four.min(axis=0), four.max(axis=0)


def _highest(tile: Tile, boxes: np.ndarray) -> Floats:
    """Of each box of posts, given by its first and last row and column; inf if one is void."""
    top, bottom, left, right = boxes
    north, south, west, east = int(top.min()), int(bottom.max()) + 1, int(left.min()), int(right.max()) + 1
    if (south - north) * (east - west) > _MOST_POSTS and len(top) > 1:
        found = np.empty(len(top))
        for half in np.array_split(
            np.argsort(top if south - north > east - west else left, kind="stable"), 2
        ):
            found[half] = _highest(tile, boxes[:, half])
        return found
    rows, columns = (max(north, 0), min(south, tile.shape[0])), (max(west, 0), min(east, tile.shape[1]))
    posts = np.nan_to_num(tile.read(Window.from_slices(rows, columns)), nan=np.inf)
    if len(top) == 1:
        return np.array([posts.max()])
    margins = (rows[0] - north, south - rows[1]), (columns[0] - west, east - columns[1])
    # Every box is covered exactly by a few copies of the smallest.
    tall, wide = int((bottom - top).min()) + 1, int((right - left).min()) + 1
    from_corner = maximum_filter(
        np.pad(posts, margins, constant_values=-np.inf), (tall, wide), origin=(-(tall // 2), -(wide // 2))
    )
    copies = [
        from_corner[
            np.minimum(top + down, bottom + 1 - tall) - north,
            np.minimum(left + across, right + 1 - wide) - west,
        ]
        for down in range(0, int((bottom - top).max()) + 1, tall)
        for across in range(0, int((right - left).max()) + 1, wide)
    ]
    return np.asarray(np.max(copies, axis=0))
