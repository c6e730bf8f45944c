"""Contours of a raster of limits, drawn on the safe side of its cells."""

import numpy as np
from contourpy import LineType, contour_generator

from pansops.geodesy.plane import Floats, Points

_CLOSE_STEP_M, _WIDE_STEP_M = 10, 50
_CLOSE_UP_TO_M = 150


def _at_corners(cells: Floats) -> Floats:
    """The lowest of the cells that meet there, so that nothing drawn between corners is above its cell."""
    padded = np.pad(cells, 1, constant_values=np.nan)
    return np.asarray(np.fmin.reduce([padded[:-1, :-1], padded[:-1, 1:], padded[1:, :-1], padded[1:, 1:]]))


def _lines(corners: Points, values: Floats, levels: list[float]) -> list[list[Points]]:
    tracer = contour_generator(
        corners.real, corners.imag, np.ma.masked_invalid(values), line_type=LineType.Separate
    )
    found = ([np.asarray(line, float) for line in tracer.lines(level)] for level in levels)
    return [[line[:, 0] + 1j * line[:, 1] for line in lines] for lines in found]


def contours(corners: Points, cells: Floats, aerodrome_m: float) -> dict[int, list[Points]]:
    """By elevation, closer together near the aerodrome's. On the high side of one, every cell allows that much."""
    if np.isnan(cells).all():
        return {}
    first, last = int(np.nanmin(cells) // _CLOSE_STEP_M + 1) * _CLOSE_STEP_M, int(np.nanmax(cells))
    levels = [
        each
        for each in range(first, last + 1, _CLOSE_STEP_M)
        if each <= aerodrome_m + _CLOSE_UP_TO_M or each % _WIDE_STEP_M == 0
    ]
    # A plateau exactly at a level belongs to its high side.
    found = _lines(corners, _at_corners(cells), [each - 1e-6 for each in levels])
    return {level: lines for level, lines in zip(levels, found, strict=True) if lines}


def outline(corners: Points, chosen: np.ndarray) -> list[Points]:
    """Round some cells. It is open where they reach the raster's edge."""
    return _lines(corners, _at_corners(np.where(chosen, 0.0, 1.0)), [0.01])[0]
