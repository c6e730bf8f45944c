"""A smooth grid of the ground, for pictures only: no minimum depends on it."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from pansops.design.sources import TerrainFile
from pansops.geodesy.plane import Floats, LocalPlane, Points
from pansops.obstacles.terrain.tile import Tile, open_tiles

Bounds = tuple[float, float, float, float]

_PIXELS = 640
_LATTICE = 33


def _between(grid: Floats, column: Floats, row: Floats) -> Floats:
    """Bilinear interpolation; whole numbers are the grid's nodes."""
    column, row = np.clip(column, 0, grid.shape[1] - 1), np.clip(row, 0, grid.shape[0] - 1)
    left, top = column.astype(int), row.astype(int)
    right, bottom = np.minimum(left + 1, grid.shape[1] - 1), np.minimum(top + 1, grid.shape[0] - 1)
    across, down = column - left, row - top
    upper = grid[top, left] * (1 - across) + grid[top, right] * across
    lower = grid[bottom, left] * (1 - across) + grid[bottom, right] * across
    return np.asarray(upper * (1 - down) + lower * down)


@dataclass(frozen=True)
class Relief:
    """Most assessments are never drawn, so the grid is made when it is first asked for."""

    bounds: Bounds
    make: Callable[[Bounds], Floats]

    @cached_property
    def elevation_m(self) -> Floats:
        """Rows run from north to south. NaN where there is no terrain."""
        return self.make(self.bounds)

    def at(self, points: Points) -> Floats:
        west, south, east, north = self.bounds
        rows, columns = self.elevation_m.shape
        column, row = (
            (points.real - west) / (east - west) * columns,
            (north - points.imag) / (north - south) * rows,
        )
        return _between(self.elevation_m, column - 0.5, row - 0.5)


def smooth_grid(sources: Sequence[TerrainFile], folder: Path, plane: LocalPlane, bounds: Bounds) -> Floats:
    """With tiles of its own, since another thread's assessment may be using the others."""
    with ExitStack() as open_files:
        return _sampled([tile for _, tile in open_tiles(sources, folder, plane, open_files)], bounds)


def _sampled(tiles: Sequence[Tile], bounds: Bounds) -> Floats:
    west, south, east, north = bounds
    step = max(east - west, north - south) / _PIXELS
    # The projection is smooth, so it is computed on a lattice and interpolated.
    lattice = np.linspace(west, east, _LATTICE) + 1j * np.linspace(north, south, _LATTICE)[:, None]
    counts = round((east - west) / step), round((north - south) / step)
    across, down = np.meshgrid(*((np.arange(count) + 0.5) / count * (_LATTICE - 1) for count in counts))
    elevation = np.full(across.shape, np.nan)
    parts = [(tile, window) for tile in tiles for window in tile.windows(lattice)]
    for tile, window in parts:
        column, row = (
            _between(np.nan_to_num(each, posinf=1e9, neginf=-1e9), across, down)
            for each in tile.from_plane(lattice)
        )
        column, row = (column - window.col_off) / window.width, (row - window.row_off) / window.height
        wanted = (column >= 0) & (column <= 1) & (row >= 0) & (row <= 1) & np.isnan(elevation)
        height, width = min(window.height, 2 * _PIXELS), min(window.width, 2 * _PIXELS)
        posts = tile.read(window, (height, width))
        elevation[wanted] = _between(posts, column[wanted] * width - 0.5, row[wanted] * height - 0.5)
    return elevation
