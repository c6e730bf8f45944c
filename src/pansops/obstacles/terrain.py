"""Terrain round the aerodrome, in blocks whose highest post bounds the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.windows import Window
from shapely.geometry.base import BaseGeometry

from pansops.geodesy.plane import Floats, Points
from pansops.obstacles.candidates import Subject
from pansops.obstacles.tile import Tile
from pansops.units import NM

_BLOCK = 32
_COARSE_M = 100.0
# Cell edges are curves in the plane, so a disc through the corners needs a little more.
_CURVATURE = 1.01
_TILE_SEAM_M = 2.0


def _discs(corners: Points, accuracy_m: float) -> tuple[Points, Floats]:
    """Round each cell of a lattice of corners."""
    four = np.stack([corners[:-1, :-1], corners[:-1, 1:], corners[1:, :-1], corners[1:, 1:]])
    centre = four.mean(axis=0)
    return centre, np.abs(four - centre).max(axis=0) * _CURVATURE + accuracy_m


def _outline(tile: Tile, window: Window, pieces: int) -> shapely.Polygon:
    (top, bottom), (left, right) = window.toranges()
    corners = np.array(
        [complex(left, top), complex(right, top), complex(right, bottom), complex(left, bottom)]
    )
    ring = np.linspace(corners, np.roll(corners, -1), pieces, endpoint=False).T.ravel()
    points = tile.to_plane(ring.real, ring.imag)
    return shapely.Polygon(np.column_stack([points.real, points.imag]))


class Posts:
    """The posts of one block. Each stands for its whole cell."""

    def __init__(self, tile: Tile, window: Window) -> None:
        self.tile, self.window = tile, window
        (top, bottom), (left, right) = window.toranges()
        self.corners = tile.to_plane(np.arange(left, right + 1), np.arange(top, bottom + 1)[:, None])
        centre, radius = _discs(self.corners, tile.horizontal_accuracy_m)
        self.centre, self.radius = centre.ravel(), radius.ravel()
        self.elevation_m = tile.read(window).ravel()
        self.vegetation_m = np.full(self.centre.shape, tile.vegetation_m)
        within = np.flatnonzero(shapely.contains_xy(tile.cleared, self.centre.real, self.centre.imag))
        if within.size:
            cells = self.cells(within)
            wholly = shapely.covers(
                tile.cleared, shapely.polygons(np.stack([cells.real, cells.imag], axis=-1))
            )
            self.vegetation_m[within[wholly]] = 0.0
        self.top_m = self.elevation_m + self.vegetation_m + tile.vertical_accuracy_m

    def cells(self, indices: NDArray[np.intp]) -> Points:
        """The four corners of each."""
        row, column = np.divmod(indices, self.window.width)
        around = ((0, 0), (0, 1), (1, 1), (1, 0))
        return np.stack([self.corners[row + down, column + across] for down, across in around], axis=-1)

    def subject(self, index: int) -> Subject:
        row, column = divmod(index, self.window.width)
        row, column = row + self.window.row_off, column + self.window.col_off
        position = self.tile.plane.position(complex(self.tile.to_plane(column + 0.5, row + 0.5)))
        return Subject(
            id=f"terrain {position.aip}",
            kind="terrain",
            description="terrain",
            source=self.tile.name,
            position=position,
            shape=_outline(self.tile, Window(column, row, 1, 1), 1 + int(self.radius[index] // 500)),
            elevation_m=float(self.elevation_m[index]),
            vegetation_m=float(self.vegetation_m[index]),
            horizontal_accuracy_m=self.tile.horizontal_accuracy_m,
            vertical_accuracy_m=self.tile.vertical_accuracy_m,
        )


@dataclass
class Block:
    tile: Tile
    window: Window
    centre: complex
    radius: float
    top_m: float
    has_void: bool

    @cached_property
    def posts(self) -> Posts:
        return Posts(self.tile, self.window)


def _blocks(tile: Tile, window: Window) -> Iterator[Block]:
    (top, bottom), (left, right) = window.toranges()
    columns, rows = (
        np.append(np.arange(left, right, _BLOCK), right),
        np.append(np.arange(top, bottom, _BLOCK), bottom),
    )
    centre, radius = _discs(tile.to_plane(columns, rows[:, None]), tile.horizontal_accuracy_m)
    # One strip at a time, so that memory does not grow with the raster.
    for down, (row, height) in enumerate(zip(rows.tolist(), np.diff(rows).tolist(), strict=False)):
        strip = tile.read(Window(left, row, right - left, height))
        highest = np.fmax.reduceat(np.fmax.reduce(strip), columns[:-1] - left) + tile.allowance_m
        voids = np.logical_or.reduceat(np.isnan(strip).any(axis=0), columns[:-1] - left)
        for across, (column, width) in enumerate(
            zip(columns.tolist(), np.diff(columns).tolist(), strict=False)
        ):
            part = Window(column, row, width, height)
            yield Block(
                tile, part, centre[down, across], radius[down, across], highest[across], voids[across]
            )


class Terrain:
    """What the tiles hold within `bounds` of the plane."""

    def __init__(self, tiles: Sequence[Tile], bounds: tuple[float, float, float, float]) -> None:
        west, south, east, north = bounds
        grid = np.linspace(west, east, 65) + 1j * np.linspace(south, north, 65)[:, None]
        self.parts = [(tile, window) for tile in tiles for window in tile.windows(grid)]
        self.blocks = [block for part in self.parts for block in _blocks(*part)]
        self.centre = np.array([block.centre for block in self.blocks], complex)
        self.radius = np.array([block.radius for block in self.blocks], float)
        self.top_m = np.array([block.top_m for block in self.blocks], float)

    def warnings(self) -> Iterator[str]:
        by_source = {tile.source.file: (tile, window) for tile, window in self.parts}
        for name, (tile, window) in by_source.items():
            corner = tile.to_plane(window.col_off + np.array([0, 1, 0]), window.row_off + np.array([0, 0, 1]))
            if (spacing := np.abs(corner - corner[0]).max()) > _COARSE_M:
                yield (
                    f"{name.as_posix()}: terrain posts are {spacing:.0f} m apart. Terrain this coarse cuts off "
                    "summits, so a minimum may be too low. Use posts no more than 100 m apart."
                )
            if tile.unit_m is None:
                yield (
                    f"{name.as_posix()}: the raster names no unit of height. It is read as metres, the higher "
                    'reading; confirm that with unit = "m", or give "ft".'
                )

    @cached_property
    def _coverage(self) -> BaseGeometry:
        outlines = shapely.make_valid([_outline(tile, window, 256) for tile, window in self.parts])
        return shapely.union_all(shapely.buffer(outlines, _TILE_SEAM_M, join_style="mitre"))

    def gaps(self, footprint: BaseGeometry) -> Iterator[str]:
        """What is missing under a footprint."""
        missing = footprint.difference(self._coverage) if self.parts else footprint
        if missing.area > 0:
            share = missing.area / footprint.area
            yield f"{missing.area / NM**2:.3g} NM² ({share:.1%}) of the areas lies past the edge of the terrain"
        shapely.prepare(footprint)
        near = shapely.distance(footprint, shapely.points(self.centre.real, self.centre.imag)) <= self.radius
        voids = [
            point
            for block, is_near in zip(self.blocks, near, strict=True)
            if is_near and block.has_void
            for point in self._voids(block, footprint)
        ]
        if voids:
            first = self.parts[0][0].plane.position(voids[0])
            yield f"{len(voids)} terrain void(s) lie in the areas, such as at {first.aip}"

    def _voids(self, block: Block, footprint: BaseGeometry) -> Points:
        """Void cells that touch the footprint, and that no other tile fills."""
        posts = Posts(block.tile, block.window)
        cells = posts.cells(np.flatnonzero(np.isnan(posts.elevation_m)))
        shapes = shapely.polygons(np.stack([cells.real, cells.imag], axis=-1))
        cells = cells[shapely.dwithin(footprint, shapes, block.tile.horizontal_accuracy_m)]
        centres = cells.mean(axis=-1, keepdims=True)
        probes = np.hstack([centres, centres + 0.99 * (cells - centres)])
        known = np.zeros(probes.shape, bool)
        for tile, window in self.parts:
            if tile is not block.tile:
                known |= ~np.isnan(tile.sample(probes, window))
        return np.asarray(centres[~known.all(axis=-1), 0])
