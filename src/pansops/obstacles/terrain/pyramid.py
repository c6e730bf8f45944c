"""A raster's maxima over blocks of 8, 64 and 512 posts a side. A sheet is read when it is first asked for."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pansops.geodesy.plane import Floats, Points
from pansops.obstacles.terrain.tile import FAN, SHEET, Tile

Cells = NDArray[np.int64]


# Cell edges are curves in the plane, so a disc through the corners needs a little more.
_CURVATURE = 1.01
_LATTICE = np.linspace(0, 1, 3)


@dataclass(frozen=True)
class _Maxima:
    """`highest` has the blocks' elevations by their size: −inf where all is void. `voids` marks blocks of 8."""

    highest: dict[int, Floats]
    voids: NDArray[np.bool_] | None


def _pooled(values: np.ndarray, least: float) -> np.ndarray:
    """The maximum of each block of FAN × FAN, in the values' own type."""
    rows, columns = (-(-each // FAN) for each in values.shape)
    if values.shape != (rows * FAN, columns * FAN):
        padded = np.full((rows * FAN, columns * FAN), least, values.dtype)
        padded[: values.shape[0], : values.shape[1]] = values
        values = padded
    # Twice along the first axis, which numpy reduces many times as fast as the last.
    strips = np.ascontiguousarray(values.reshape(rows, FAN, -1).max(axis=1).T)
    return np.asarray(strips.reshape(columns, FAN, rows).max(axis=1).T)


class Pyramid:
    """Rows and columns are the raster's own, and name a block by its first post."""

    def __init__(self, tile: Tile) -> None:
        self.tile = tile
        self._sheets: dict[tuple[int, int], _Maxima] = {}
        self._cell_radius: dict[tuple[int, int], float] = {}

    def sheet(self, row: int, column: int) -> _Maxima:
        if (row, column) not in self._sheets:
            raw, voids = self.tile.sheet(row, column), None
            least = raw.min()
            blocks = self.tile.metres(_pooled(raw, least))
            if self.tile.may_be_void(least, raw.max()):
                metres = self.tile.metres(raw)
                voids = _pooled(np.isnan(metres), False)
                blocks = _pooled(np.nan_to_num(metres, nan=-np.inf), -np.inf)
            middle = _pooled(blocks, -np.inf)
            highest = {FAN: blocks, FAN**2: middle, SHEET: _pooled(middle, -np.inf)}
            self._sheets[row, column] = _Maxima(highest, voids if voids is not None and voids.any() else None)
        return self._sheets[row, column]

    def within(self, row: int, column: int, size: int) -> tuple[Cells, Cells, Floats]:
        """The smaller blocks, or the posts, that make up a block, with their elevations. Voids are left out."""
        top, left, part = row - row % SHEET, column - column % SHEET, size // FAN
        down, across = (row - top) // part, (column - left) // part
        if part == 1:
            values = self.tile.metres(self.tile.sheet(top, left)[down : down + FAN, across : across + FAN])
        else:
            values = self.sheet(top, left).highest[part][down : down + FAN, across : across + FAN]
        rows, columns = np.nonzero(values > -np.inf)
        return row + rows * part, column + columns * part, values[rows, columns]

    def void_posts(self, row: int, column: int) -> tuple[Cells, Cells]:
        if self.sheet(row, column).voids is None:
            return np.zeros(0, np.int64), np.zeros(0, np.int64)
        rows, columns = np.nonzero(np.isnan(self.tile.metres(self.tile.sheet(row, column))))
        return row + rows, column + columns

    def discs(self, rows: Cells, columns: Cells, size: Cells) -> tuple[Points, Floats]:
        """Each holds its block's cells, wherever the accuracy may put them."""
        height, width = (
            np.minimum(size, self.tile.shape[0] - rows),
            np.minimum(size, self.tile.shape[1] - columns),
        )
        centre = self.tile.near_plane(columns + width / 2, rows + height / 2)
        sheets, which = np.unique(rows // SHEET << 32 | columns // SHEET, return_inverse=True)
        cell = np.array(
            [self._widest((each >> 32) * SHEET, (each & 0xFFFFFFFF) * SHEET) for each in sheets.tolist()]
        )
        # The quick projection strays with the cube of the distance.
        stray = 0.02 + 2e-17 * abs(centre) ** 3
        return centre, cell[which] * np.maximum(height, width) + stray + self.tile.horizontal_accuracy_m

    def _widest(self, row: int, column: int) -> float:
        """The radius of a sheet's largest cell. Cells change slowly, so a few of them show it."""
        if (row, column) not in self._cell_radius:
            window = self.tile.sheet_window(row, column)
            rows, columns = np.meshgrid(
                row + _LATTICE * (window.height - 1), column + _LATTICE * (window.width - 1)
            )
            corners = self.corners(rows.ravel(), columns.ravel())
            self._cell_radius[row, column] = _CURVATURE * float(
                abs(corners - corners.mean(axis=1, keepdims=True)).max()
            )
        return self._cell_radius[row, column]

    def corners(self, rows: Cells | Floats, columns: Cells | Floats) -> Points:
        """The four corners of each post's cell."""
        return self.tile.to_plane(columns[:, None] + [0, 1, 1, 0], rows[:, None] + [0, 0, 1, 1])
