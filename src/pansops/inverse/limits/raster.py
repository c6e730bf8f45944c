"""The limits on a grid, where each cell holds the lowest limit anywhere in it."""

import math
from dataclasses import dataclass

import numpy as np
from pyproj import CRS, Transformer

from pansops.areas.shapes import Discs
from pansops.assessment.results import AssessmentResult
from pansops.errors import InputError
from pansops.geodesy.plane import Floats, Points
from pansops.inverse.limits.annex14 import Annex14
from pansops.inverse.limits.field import NONE, SAME_M, HeightField, Indices
from pansops.obstacles.terrain.gridded import highest_ground
from pansops.obstacles.terrain.ground import ground_of

MOST_CELLS = 9_000_000
_FAN = 4
_BLOCK = _FAN**2


@dataclass(frozen=True)
class ProcedureShare:
    """Where one procedure sets the limit. `index` is its number in the raster."""

    index: int
    procedure: str
    area_km2: float
    lowest_m: float | None


@dataclass(frozen=True, eq=False)
class HeightRaster:
    """Rows run south from `north_m`. Heights are rounded down to 0.1 m, and NaN where there is none.

    The indices count from 1, with 0 for none. `corners` are the cells' in the local plane.
    """

    crs: CRS
    west_m: float
    north_m: float
    cell_m: float
    corners: Points
    limit_m: Floats
    procedure_index: Indices
    above_ground_m: Floats
    annex14_m: Floats
    surface_index: Indices
    shares: tuple[ProcedureShare, ...]

    @property
    def no_terrain_km2(self) -> float:
        """Where there is a limit, but no ground to measure it from."""
        return self._km2(np.count_nonzero(np.isnan(self.above_ground_m) & ~np.isnan(self.limit_m)))

    @property
    def annex14_higher_km2(self) -> float:
        """Where an obstacle under the Annex 14 surfaces could still raise a figure."""
        return self._km2(np.count_nonzero(self.limit_m < self.annex14_m))

    def _km2(self, cells: float | np.intp) -> float:
        return float(cells) * self.cell_m**2 / 1e6


def rounded_down(heights_m: Floats) -> Floats:
    return np.where(np.isfinite(heights_m), np.floor(heights_m * 10 + 1e-7) / 10, np.nan)


def rasterise(
    result: AssessmentResult, field: HeightField, annex14: Annex14, outline: Points, cell_m: float, crs: CRS
) -> HeightRaster:
    to_grid = Transformer.from_crs("EPSG:4326", crs, always_xy=True, allow_ballpark=False)
    x, y = to_grid.transform(*result.plane.longitudes_latitudes(outline))
    west, north = math.floor(x.min() / cell_m) * cell_m, math.ceil(y.max() / cell_m) * cell_m
    rows, columns = (_BLOCK * math.ceil(each / cell_m / _BLOCK) for each in (north - y.min(), x.max() - west))
    if rows * columns > 2 * MOST_CELLS:
        raise InputError(f"cell: {crs.name} would need {rows} × {columns} cells. Give a larger cell.")
    x, y = np.meshgrid(west + cell_m * np.arange(columns + 1), north - cell_m * np.arange(rows + 1))
    longitude, latitude = to_grid.transform(x, y, direction="INVERSE")
    corners = result.plane.points(latitude=latitude, longitude=longitude)

    limit, setter = _lowest(field, corners)
    names = list(result.procedures)
    procedure = np.array([*(names.index(each.procedure) + 1 for each in field.bounds), 0])[setter]
    surface_m, surface = annex14.lowest(_discs(corners, 1))
    with ground_of(result.design, result.plane) as terrain:
        ground = highest_ground(terrain.tiles, corners)
    published, shares = rounded_down(limit), []
    for index, name in enumerate(names, 1):
        own = published[procedure == index]
        shares.append(
            ProcedureShare(index, name, own.size * cell_m**2 / 1e6, float(own.min()) if own.size else None)
        )
    return HeightRaster(
        crs, west, north, cell_m, corners, published, procedure, rounded_down(limit - ground),
        rounded_down(surface_m).reshape(rows, columns), surface.reshape(rows, columns) + 1, tuple(shares),
    )  # fmt: skip


def _discs(corners: Points, size: int) -> Discs:
    """Round each block of cells, row by row."""
    nodes = corners[::size, ::size]
    four = nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, :-1], nodes[1:, 1:]
    centre = (four[0] + four[1] + four[2] + four[3]) / 4
    return Discs(centre.ravel(), np.max([np.abs(each - centre) for each in four], axis=0).ravel() + 0.01)


def _lowest(field: HeightField, corners: Points) -> tuple[Floats, Indices]:
    """A bound is followed into a block only if it could be lower there than what a cell already holds."""
    rows, columns = (each - 1 for each in corners.shape)
    # In this order the 16 parts of every block, and the 16 cells of every part, lie together.
    orders = [
        np.arange(rows * columns // _BLOCK**2),
        np.arange(rows * columns // _BLOCK)
        .reshape(-1, _FAN, columns // _BLOCK, _FAN)
        .transpose(0, 2, 1, 3)
        .ravel(),
        np.arange(rows * columns)
        .reshape(-1, _FAN, _FAN, columns // _BLOCK, _FAN, _FAN)
        .transpose(0, 3, 1, 4, 2, 5)
        .ravel(),
    ]
    blocks, parts, cells = (
        _discs(corners, size)[order] for size, order in zip((_BLOCK, _FAN, 1), orders, strict=True)
    )
    limit, setter = np.full(rows * columns, np.inf), np.full(rows * columns, NONE)
    in_parts, in_blocks = np.full(len(orders[1]), np.inf), np.full(len(orders[0]), np.inf)
    for index in range(len(field.bounds)):
        block = np.flatnonzero(field.lowest_of(index, blocks) < in_blocks)
        part = (block[:, None] * _BLOCK + np.arange(_BLOCK)).ravel()
        least = field.lowest_of(index, parts[part])
        part, least = part[least < in_parts[part]], least[least < in_parts[part]]
        cell = (part[:, None] * _BLOCK + np.arange(_BLOCK)).ravel()
        cell = cell[np.repeat(least, _BLOCK) < limit[cell]]
        found = field.lowest_of(index, cells[cell])
        setter[cell[found < limit[cell] - SAME_M]] = index
        limit[cell] = np.minimum(limit[cell], found)
        in_parts[part] = limit.reshape(-1, _BLOCK)[part].max(axis=1)
        in_blocks[block] = in_parts.reshape(-1, _BLOCK)[block].max(axis=1)
    back = np.argsort(orders[2])
    return limit[back].reshape(rows, columns), setter[back].reshape(rows, columns)
