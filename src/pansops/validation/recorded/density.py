"""How many flights cross each cell of a grid about the ARP."""

from dataclasses import dataclass

import numpy as np

from pansops.geodesy.plane import Floats, Points
from pansops.traffic.series import Series

_CELLS = 300
_STEP_S = 0.5


@dataclass(frozen=True)
class Density:
    """Rows run north and columns east, each from −`half_m` to `half_m`."""

    half_m: float
    flights: Floats

    @property
    def centres(self) -> Floats:
        return (np.arange(_CELLS) + 0.5) * 2 * self.half_m / _CELLS - self.half_m

    def contours(self) -> dict[int, list[Points]]:
        """Closed lines round the cells that so many flights or more cross."""
        from contourpy import contour_generator

        cell = 2 * self.half_m / _CELLS
        edges = np.pad(
            self.centres, 1, "linear_ramp", end_values=(self.centres[0] - cell, self.centres[-1] + cell)
        )
        found = {}
        for level in (step * 10**power for power in range(7) for step in (1, 3)):
            if level <= self.flights.max():
                lines = contour_generator(
                    edges, edges, np.pad(self.flights >= level, 1), line_type="Separate"
                ).lines(0.5)
                found[level] = [np.asarray(each) @ [1, 1j] for each in lines]
        return found


def count(series: Series, half_m: float) -> Floats:
    """A flight counts once in a cell, however long it stays."""
    near = series[abs(series.place) < 1.5 * half_m]
    cell_m, cells = 2 * half_m / _CELLS, []
    # In lots, because so many samples are several times what was recorded.
    for lot in np.split(np.arange(len(near)), near.bounds[0][200::200]):
        part = near[lot]
        dense = part.replace(row=part.owner).unbroken().every(max(_STEP_S, cell_m / 400))
        column, row = (
            np.floor((each + half_m) / cell_m).astype(np.int64)
            for each in (dense.place.real, dense.place.imag)
        )
        inside = (np.minimum(column, row) >= 0) & (np.maximum(column, row) < _CELLS)
        cells.append(np.unique(((dense.row * _CELLS + row) * _CELLS + column)[inside]) % _CELLS**2)
    return np.bincount(np.hstack(cells), minlength=_CELLS**2).reshape(_CELLS, _CELLS).astype(float)
