"""Obstacles gathered into square cells, each of which bounds its members."""

import numpy as np
from numpy.typing import NDArray

from pansops.geodesy.plane import Floats, Points

_SIDE_M = 1500.0


class Cells:
    """A cell's members lie within `radius` of its `centre`, and reach `top_m` at most."""

    def __init__(self, centre: Points, radius: Floats, top_m: Floats, extended: NDArray[np.bool_]) -> None:
        square = np.floor(centre.real / _SIDE_M) + 1j * np.floor(centre.imag / _SIDE_M)
        self._order = np.argsort(square.real * 2**20 + square.imag, kind="stable")
        square = square[self._order]
        self._first = np.flatnonzero(square != np.append(np.nan, square[:-1]))
        self.counts = np.diff(self._first, append=len(square))
        self.centre: Points = (square[self._first] + 0.5 + 0.5j) * _SIDE_M
        reach = abs(centre[self._order] - np.repeat(self.centre, self.counts)) + radius[self._order]
        self.radius: Floats = np.maximum.reduceat(reach, self._first)
        self.top_m: Floats = np.maximum.reduceat(top_m[self._order], self._first)
        self.extended = np.logical_or.reduceat(extended[self._order], self._first)

    def near(self, bounds: tuple[float, float, float, float]) -> NDArray[np.intp]:
        west, south, east, north = bounds
        x, y, reach = self.centre.real, self.centre.imag, self.radius + 1
        return np.flatnonzero(
            (x + reach >= west) & (x - reach <= east) & (y + reach >= south) & (y - reach <= north)
        )

    def members(self, cells: NDArray[np.intp]) -> NDArray[np.intp]:
        counts = self.counts[cells]
        starts = np.repeat(self._first[cells] - np.cumsum(counts) + counts, counts)
        return np.asarray(self._order[np.arange(counts.sum()) + starts])
