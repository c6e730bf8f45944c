"""Terrain round the aerodrome, in blocks whose highest post bounds the rest."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
import shapely
from numpy.typing import NDArray
from rasterio.windows import Window
from shapely.geometry.base import BaseGeometry

from pansops.errors import counted
from pansops.geodesy.plane import Floats, Points
from pansops.geodesy.position import Position
from pansops.obstacles.placed.subject import Subject
from pansops.obstacles.terrain.pyramid import Cells, Pyramid
from pansops.obstacles.terrain.tile import FAN, SHEET, Tile
from pansops.units import NM

_COARSE_M = 100.0
_TILE_SEAM_M = 2.0
_STRAIGHT_EDGE_M = 500.0


@dataclass(frozen=True)
class Blocks:
    """Square blocks of `size` posts a side; a post is a block of one, and stands for its whole cell.

    Each lies within `radius` of its `centre`, and reaches `top_m` at most, allowances included.
    """

    tile: Cells
    row: Cells
    column: Cells
    size: Cells
    elevation_m: Floats
    top_m: Floats
    centre: Points
    radius: Floats

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, which: NDArray[Any] | slice) -> Self:
        return type(self)(*(each[which] for each in vars(self).values()))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        kinds = dict.fromkeys(("tile", "row", "column", "size"), np.int64) | {"centre": np.complex128}
        columns: list[Any] = [
            np.concatenate(
                [np.zeros(0, kinds.get(each.name, float)), *(getattr(part, each.name) for part in parts)]
            )
            for each in fields(cls)
        ]
        return cls(*columns)

    @property
    def order(self) -> Cells:
        """As the rasters are read. No post of a block comes before the block itself."""
        return self.tile << 48 | self.row << 24 | self.column


def _outline(tile: Tile, window: Window, pieces: int) -> shapely.Polygon:
    (top, bottom), (left, right) = window.toranges()
    corners = np.array(
        [complex(left, top), complex(right, top), complex(right, bottom), complex(left, bottom)]
    )
    ring = np.linspace(corners, np.roll(corners, -1), pieces, endpoint=False).T.ravel()
    points = tile.to_plane(ring.real, ring.imag)
    return shapely.Polygon(np.column_stack([points.real, points.imag]))


def _spacing_m(tile: Tile, window: Window) -> float:
    corner = tile.to_plane(window.col_off + np.array([0, 1, 0]), window.row_off + np.array([0, 0, 1]))
    return float(np.abs(corner - corner[0]).max())


def _polygons(corners: Points) -> NDArray[np.object_]:
    return np.asarray(shapely.polygons(np.stack([corners.real, corners.imag], axis=-1)))


class Terrain:
    """What the tiles hold within `bounds` of the plane. Nothing is read until an area reaches it."""

    def __init__(self, tiles: Sequence[Tile], bounds: tuple[float, float, float, float]) -> None:
        self.pyramids = [Pyramid(tile) for tile in tiles]
        self._subjects: dict[int, Subject] = {}
        self.bounds = (0.0, 0.0, 0.0, 0.0)
        self.reach(bounds)

    def reach(self, bounds: tuple[float, float, float, float]) -> None:
        """Takes other bounds, and keeps what has been read."""
        if bounds == self.bounds:
            return
        west, south, east, north = self.bounds = bounds
        grid = np.linspace(west, east, 33) + 1j * np.linspace(south, north, 33)[:, None]
        self.parts = [(each.tile, window) for each in self.pyramids for window in each.tile.windows(grid)]
        sheets = []
        for number, pyramid in enumerate(self.pyramids):
            spans = (window.toranges() for tile, window in self.parts if tile is pyramid.tile)
            firsts = {
                (row, column)
                for (top, bottom), (left, right) in spans
                for row in range(top - top % SHEET, bottom, SHEET)
                for column in range(left - left % SHEET, right, SHEET)
            }
            if firsts:
                rows, columns = np.array(sorted(firsts)).T
                sheets.append(
                    self._blocks(number, rows, columns, np.full(len(rows), SHEET), np.zeros(len(rows)))
                )
        self._sheets = Blocks.joined(sheets)
        self._coverage: BaseGeometry | None = None

    def widen(self, bounds: tuple[float, float, float, float]) -> None:
        """Reaches these bounds too."""
        (west, south, east, north), own = bounds, self.bounds
        if west < own[0] or south < own[1] or east > own[2] or north > own[3]:
            self.reach((min(west, own[0]), min(south, own[1]), max(east, own[2]), max(north, own[3])))

    def _blocks(self, number: int, rows: Cells, columns: Cells, size: Cells, elevation_m: Floats) -> Blocks:
        pyramid = self.pyramids[number]
        tile, (centre, radius) = pyramid.tile, pyramid.discs(rows, columns, size)
        top_m = elevation_m + tile.vegetation_m + tile.vertical_accuracy_m
        if tile.vegetation_m and not tile.cleared.is_empty:
            within = np.flatnonzero((size == 1) & shapely.contains_xy(tile.cleared, centre.real, centre.imag))
            if within.size:
                bare = within[
                    shapely.covers(tile.cleared, _polygons(pyramid.corners(rows[within], columns[within])))
                ]
                top_m[bare] = elevation_m[bare] + tile.vertical_accuracy_m
        return Blocks(np.full(len(rows), number), rows, columns, size, elevation_m, top_m, centre, radius)

    def _under(self, footprint: BaseGeometry) -> Blocks:
        sheets = self._sheets
        centres = shapely.points(sheets.centre.real, sheets.centre.imag)
        return sheets[shapely.dwithin(footprint, centres, sheets.radius)]  # type: ignore[call-overload]

    def sheets(self, footprint: BaseGeometry) -> Blocks:
        """The largest blocks that may touch a footprint."""
        near = self._under(footprint)
        places = zip(near.tile.tolist(), near.row.tolist(), near.column.tolist(), strict=True)
        highest = np.array(
            [self.pyramids[n].sheet(row, column).highest[SHEET][0, 0] for n, row, column in places]
        )
        return Blocks(**vars(near) | {"elevation_m": highest, "top_m": near.top_m + highest})[
            highest > -np.inf
        ]

    def split(self, blocks: Blocks) -> Blocks:
        """The next smaller blocks, or the posts."""
        parts = []
        for number in np.unique(blocks.tile).tolist():
            own = blocks[blocks.tile == number]
            found = [
                self.pyramids[number].within(*each)
                for each in zip(own.row.tolist(), own.column.tolist(), own.size.tolist(), strict=True)
            ]
            rows, columns, elevation_m = (np.concatenate(each) for each in zip(*found, strict=True))
            size = np.repeat(own.size // FAN, [len(each[0]) for each in found])
            parts.append(self._blocks(number, rows, columns, size, elevation_m))
        return Blocks.joined(parts)

    def corners(self, posts: Blocks) -> Points:
        found = np.empty((len(posts), 4), complex)
        for number in np.unique(posts.tile).tolist():
            own = posts.tile == number
            found[own] = self.pyramids[number].corners(posts.row[own], posts.column[own])
        return found

    def subjects(self, posts: Blocks) -> list[Subject]:
        keys = posts.order.tolist()
        new = posts[np.array([key not in self._subjects for key in keys], bool)]
        for number in np.unique(new.tile).tolist():
            own, tile = new[new.tile == number], self.pyramids[number].tile
            longitudes, latitudes = tile.to_wgs84(own.column + 0.5, own.row + 0.5)
            cells = _polygons(self.corners(own))
            for index, key in enumerate(own.order.tolist()):
                position = Position(
                    latitude=float(latitudes[index]), longitude=(float(longitudes[index]) + 180) % 360 - 180
                )
                if pieces := int((own.radius[index] - tile.horizontal_accuracy_m) // _STRAIGHT_EDGE_M):
                    cells[index] = _outline(tile, Window(own.column[index], own.row[index], 1, 1), 1 + pieces)
                elevation_m = float(own.elevation_m[index])
                self._subjects[key] = Subject(
                    id=f"terrain {position.aip}",
                    kind="terrain",
                    description="terrain",
                    source=tile.name,
                    position=position,
                    shape=cells[index],
                    elevation_m=elevation_m,
                    vegetation_m=tile.vegetation_m
                    * bool(own.top_m[index] > elevation_m + tile.vertical_accuracy_m),
                    horizontal_accuracy_m=tile.horizontal_accuracy_m,
                    vertical_accuracy_m=tile.vertical_accuracy_m,
                )
        return [self._subjects[key] for key in keys]

    def warnings(self) -> Iterator[str]:
        for name in dict.fromkeys(tile.source.file for tile, _ in self.parts):
            parts = [(tile, window) for tile, window in self.parts if tile.source.file == name]
            if (spacing := max(_spacing_m(*each) for each in parts)) > _COARSE_M:
                yield (
                    f"{name.as_posix()}: terrain posts are {spacing:.0f} m apart. Terrain this coarse cuts off "
                    "summits, so a minimum may be too low. Use posts no more than 100 m apart."
                )
            if any(tile.unit_m is None for tile, _ in parts):
                yield (
                    f"{name.as_posix()}: the raster names no unit of height. It is read as metres, the higher "
                    'reading; confirm that with unit = "m", or give "ft".'
                )

    def gaps(self, footprint: BaseGeometry) -> Iterator[str]:
        """What is missing under a footprint."""
        if self._coverage is None:
            outlines = shapely.make_valid([_outline(tile, window, 256) for tile, window in self.parts])
            self._coverage = shapely.union_all(shapely.buffer(outlines, _TILE_SEAM_M, join_style="mitre"))
            shapely.prepare(self._coverage)
        if not self._coverage.covers(footprint):
            missing = footprint.difference(self._coverage) if self.parts else footprint
            if missing.area > 0:
                share = missing.area / footprint.area
                yield f"{missing.area / NM**2:.3g} NM² ({share:.1%}) of the areas lies past the edge of the terrain"
        shapely.prepare(footprint)
        near = self._under(footprint)
        places = zip(near.tile.tolist(), near.row.tolist(), near.column.tolist(), strict=True)
        voids = np.concatenate([np.zeros(0, complex), *(self._voids(*each, footprint) for each in places)])
        if len(voids):
            first = self.parts[0][0].plane.position(complex(voids[0]))
            found = counted(len(voids), "terrain void lies", "terrain voids lie")
            yield f"{found} in the areas, such as at {first.aip}"

    def _voids(self, number: int, row: int, column: int, footprint: BaseGeometry) -> Points:
        """A sheet's void cells that touch the footprint, and that no other tile fills."""
        pyramid = self.pyramids[number]
        rows, columns = pyramid.void_posts(row, column)
        if not len(rows):
            return np.zeros(0, complex)
        centre, radius = pyramid.discs(rows, columns, np.ones(len(rows), np.int64))
        touching = shapely.contains_xy(footprint, centre.real, centre.imag)
        edge = np.flatnonzero(
            ~touching & shapely.contains_xy(footprint.buffer(1.1 * radius.max()), centre.real, centre.imag)
        )
        cells = _polygons(pyramid.corners(rows[edge], columns[edge]))
        touching[edge] = shapely.dwithin(footprint, cells, pyramid.tile.horizontal_accuracy_m)
        others = [(tile, window) for tile, window in self.parts if tile is not pyramid.tile]
        if not others:
            return np.asarray(centre[touching])
        centres = centre[touching, None]
        probes = np.hstack(
            [centres, centres + 0.99 * (pyramid.corners(rows[touching], columns[touching]) - centres)]
        )
        known = np.zeros(probes.shape, bool)
        for tile, window in others:
            known |= ~np.isnan(tile.sample(probes, window))
        return np.asarray(centres[~known.all(axis=-1), 0])
