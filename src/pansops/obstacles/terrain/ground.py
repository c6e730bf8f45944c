"""The terrain under obstacles."""

import math
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from pansops.design.model import Design
from pansops.geodesy.plane import Floats, LocalPlane, Points
from pansops.obstacles.shapes import Shape, in_plane
from pansops.obstacles.terrain.tile import SHEET, Tile, open_tiles

_Cells = NDArray[np.object_]

_SEAM_M = 2.0
_STEP_M = 200.0
# A buffer's chords lie inside its circle.
_OUTWARD = 1.01
_NEIGHBOURS = np.array([-1, 0, 1])
_SQUARE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])


class Ground:
    """Each post stands for its whole cell. The terrain's vertical accuracy counts; vegetation does not."""

    def __init__(self, tiles: Sequence[Tile], plane: LocalPlane, aerodrome_m: float) -> None:
        self.tiles, self.plane, self.aerodrome_m = tiles, plane, aerodrome_m

    def highest(self, shapes: Sequence[Shape], accuracies_m: Sequence[float]) -> list[float]:
        """Wherever each shape could stand; NaN where the terrain does not cover all of that."""
        centres = self.plane.points_of([positions[0] for _, positions in shapes])
        radii = np.array(accuracies_m)
        found = [math.nan] * len(shapes)
        touched: list[list[tuple[Tile, list[float]]]] = [[] for _ in shapes]
        for tile in self.tiles:
            reach = (radii + tile.horizontal_accuracy_m + 0.01) * _OUTWARD
            column, row = tile.from_plane(centres[:, None] + reach[:, None] * _SQUARE)
            boxes = np.column_stack([column.min(1), row.min(1), column.max(1), row.max(1)])
            size = tile.shape[::-1]
            near = (boxes[:, 2:] >= 0).all(1) & (boxes[:, :2] < size).all(1)
            for index in np.flatnonzero(near).tolist():
                touched[index].append((tile, boxes[index].tolist()))
        for index, shape in enumerate(shapes):
            if shape[0] == "point" and len(touched[index]) == 1:
                found[index] = self._in_one_cell(*touched[index][0])
            if math.isnan(found[index]) and (shape[0] != "point" or touched[index]):
                found[index] = self._under(in_plane(shape, self.plane), accuracies_m[index])
        return found

    def _in_one_cell(self, tile: Tile, box: list[float]) -> float:
        """The quick way, for the many points whose whole circle lies in one cell."""
        left, top, right, bottom = np.floor(box).tolist()
        if (left, top) != (right, bottom):
            return math.nan
        row, column = int(top) % SHEET, int(left) % SHEET
        post = tile.sheet(int(top) - row, int(left) - column)[row, column]
        return float(tile.metres(post)) + tile.vertical_accuracy_m

    def _under(self, shape: BaseGeometry, accuracy_m: float) -> float:
        missing: BaseGeometry = shape.buffer((accuracy_m + 0.01) * _OUTWARD)
        highest = -math.inf
        for tile in self.tiles:
            reach = shape.buffer((accuracy_m + tile.horizontal_accuracy_m + 0.01) * _OUTWARD)
            pixels = shapely.transform(shapely.segmentize(reach, _STEP_M), partial(_to_pixels, tile))
            if pixels.is_empty or not np.isfinite(shapely.get_coordinates(pixels)).all():
                continue
            for posts, cells, block in self._cells(tile, shapely.make_valid(pixels)):
                void = np.isnan(posts)
                highest = max(highest, posts[~void].max(initial=-math.inf) + tile.vertical_accuracy_m)
                known = shapely.segmentize(block.difference(shapely.union_all(cells[void])), 1)
                outline = shapely.make_valid(shapely.transform(known, partial(_to_plane, tile)))
                missing = missing.difference(outline.buffer(_SEAM_M, join_style="mitre"))
        return float(highest) if missing.is_empty and math.isfinite(highest) else math.nan

    def _cells(self, tile: Tile, pixels: BaseGeometry) -> Iterator[tuple[Floats, _Cells, BaseGeometry]]:
        """In each sheet, the posts and cells that are touched, and a rectangle round them."""
        size = tile.shape[::-1]
        left, top = np.clip(pixels.bounds[:2], 0, size).astype(int).tolist()
        right, bottom = np.clip(np.add(pixels.bounds[2:], 1), 0, size).astype(int).tolist()
        shapely.prepare(pixels)
        for down in range(top // SHEET, -(-bottom // SHEET)):
            for across in range(left // SHEET, -(-right // SHEET)):
                x, y = across * SHEET, down * SHEET
                west, north = max(left, x), max(top, y)
                east, south = min(right, x + SHEET), min(bottom, y + SHEET)
                block = shapely.box(west, north, east, south)
                if west < east and north < south and pixels.intersects(block):
                    row, column = np.mgrid[north:south, west:east].reshape(2, -1)
                    cells = shapely.box(column, row, column + 1, row + 1)
                    hit = shapely.intersects(pixels, cells)
                    yield tile.metres(tile.sheet(y, x)[row[hit] - y, column[hit] - x]), cells[hit], block

    def lowest_near(self, points: Points) -> Floats:
        """Of the post at each point and its neighbours, less their accuracy; NaN where there is none."""
        lowest = np.full(points.shape, np.nan)
        for tile in self.tiles:
            column, row = tile.from_plane(points)
            inside = (column >= 0) & (column < tile.shape[1]) & (row >= 0) & (row < tile.shape[0])
            indices = np.flatnonzero(inside)
            (down, rows), (across, columns) = (
                np.divmod(each[inside].astype(int), SHEET) for each in (row, column)
            )
            order = np.lexsort((across, down))
            for here in np.split(order, 1 + np.flatnonzero(np.diff(down[order]) | np.diff(across[order]))):
                if here.size:
                    posts = tile.sheet(SHEET * int(down[here[0]]), SHEET * int(across[here[0]]))
                    around = posts[
                        np.clip(rows[here] + _NEIGHBOURS[:, None, None], 0, posts.shape[0] - 1),
                        np.clip(columns[here] + _NEIGHBOURS[:, None], 0, posts.shape[1] - 1),
                    ]
                    least = np.fmin.reduce(tile.metres(around), axis=(0, 1)) - tile.vertical_accuracy_m
                    lowest[indices[here]] = np.fmin(lowest[indices[here]], least)
        return lowest


@contextmanager
def ground_of(design: Design, plane: LocalPlane) -> Iterator[Ground]:
    with ExitStack() as open_files:
        tiles = [tile for _, tile in open_tiles(design.terrain, design.folder, plane, open_files)]
        yield Ground(tiles, plane, design.aerodrome.elevation.m)


def _to_pixels(tile: Tile, xy: Floats) -> Floats:
    return np.column_stack(tile.from_plane(xy[:, 0] + 1j * xy[:, 1]))


def _to_plane(tile: Tile, xy: Floats) -> Floats:
    points = tile.to_plane(xy[:, 0], xy[:, 1])
    return np.column_stack([points.real, points.imag])
