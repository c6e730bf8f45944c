"""One terrain raster: its unit, datum and accuracy, and where its cells lie in the local plane."""

import math
import warnings
from collections import OrderedDict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import ArrayLike
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from rasterio.enums import MaskFlags
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.io import DatasetReader
from rasterio.windows import Window

from pansops.design.sources import TerrainFile
from pansops.errors import InputError, located
from pansops.geodesy.crs import read_crs
from pansops.geodesy.plane import Floats, LocalPlane, Points
from pansops.obstacles.files import InputFile, find
from pansops.obstacles.terrain.rasters import open_raster
from pansops.units import FT, Length

FAN = 8
SHEET = FAN**3
"""Posts are read in square sheets of this many a side."""

_KEPT_BYTES = 1 << 28
_UNITS = {
    **dict.fromkeys(("m", "metre", "meter", "metres", "meters"), 1.0),
    **dict.fromkeys(("ft", "foot", "feet"), FT),
    **dict.fromkeys(("us survey foot", "us-ft", "ftus"), 1200 / 3937),
}
# Values that files use for a void without declaring them.
_VOID_MARKS = (-999.0, -9999.0, -32767.0, -32768.0)
_DEEPEST_M, _HIGHEST_M = -11_500.0, 9000.0


class _Kept:
    """The sheets of a design's tiles that were used last."""

    def __init__(self) -> None:
        self._sheets: OrderedDict[tuple[Tile, int, int], np.ndarray] = OrderedDict()
        self._bytes = 0

    def sheet(self, tile: "Tile", row: int, column: int) -> np.ndarray:
        if (key := (tile, row, column)) not in self._sheets:
            self._sheets[key] = tile.raw(tile.sheet_window(row, column))
            self._bytes += self._sheets[key].nbytes
            while self._bytes > _KEPT_BYTES:
                self._bytes -= self._sheets.popitem(last=False)[1].nbytes
        self._sheets.move_to_end(key)
        return self._sheets[key]


class Tile:
    def __init__(self, file: InputFile, source: TerrainFile, plane: LocalPlane, kept: _Kept) -> None:
        self.name, self.source, self.plane = file.name, source, plane
        self._path, self._kept = file.path.absolute(), kept
        self._dataset: DatasetReader | None = None
        try:
            self._describe()
        except InputError:
            self.close()
            raise

    @property
    def dataset(self) -> DatasetReader:
        """Opened again after `close`."""
        if self._dataset is None:
            try:
                with warnings.catch_warnings():
                    warnings.simplefilter("ignore", NotGeoreferencedWarning)
                    self._dataset = open_raster(self._path, self.name)
            except RasterioError:
                raise self._refuse(
                    "it is not a raster that GDAL reads from the file alone. Give GeoTIFF, DTED, HGT or the like."
                ) from None
        return self._dataset

    def close(self) -> None:
        if self._dataset is not None:
            self._dataset.close()
            self._dataset = None

    def _refuse(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")

    def _describe(self) -> None:
        if self.dataset.count != 1:
            raise self._refuse(f"it has {self.dataset.count} bands. Terrain is one band of elevations.")
        if self.dataset.transform.is_identity or self.dataset.transform.is_degenerate:
            raise self._refuse("it does not say where it lies. Give a georeferenced raster.")
        crs = self._crs()
        if crs.is_geocentric or (len(crs.axis_info) == 3 and not crs.is_compound and not self.source.datum):
            raise self._refuse('its heights are ellipsoidal. Give datum = "ellipsoid" and geoid_undulation.')
        self.crs = crs.to_2d()
        try:
            self._to_wgs84 = Transformer.from_crs(self.crs, "EPSG:4326", always_xy=True, allow_ballpark=False)
        except ProjError:
            raise self._refuse(
                f"no accurate transformation from {crs.name} to WGS 84 is known. Reproject it."
            ) from None

        self._is_wgs84 = self.crs.equals("EPSG:4326", ignore_axis_order=True)
        self.shape, self._transform = self.dataset.shape, self.dataset.transform
        self._scale, self._offset = self.dataset.scales[0], self.dataset.offsets[0]
        self._masked = not set(self.dataset.mask_flag_enums[0]) <= {MaskFlags.all_valid, MaskFlags.nodata}
        self._void_marks = {*_VOID_MARKS, *([] if self.dataset.nodata is None else [self.dataset.nodata])}

        stated = self.dataset.units[0] or (crs.axis_info[2].unit_name if len(crs.axis_info) == 3 else None)
        if stated and stated.lower() not in _UNITS and not self.source.unit:
            raise self._refuse(f'its heights are in {stated!r}. Give unit = "m" or "ft".')
        in_file, in_design = _UNITS.get((stated or "").lower()), _UNITS.get(self.source.unit or "")
        if in_file and in_design and not math.isclose(in_file, in_design, rel_tol=1e-4):
            raise self._refuse(
                f'its heights are in {stated}, but the design says unit = "{self.source.unit}".'
            )
        self.unit_m = in_file or in_design

        source = self.source
        self.vegetation_m = source.vegetation.m if source.vegetation else 0.0
        outlines = map(self.plane.points_of, source.cleared)
        self.cleared = shapely.union_all(
            [
                shapely.make_valid(shapely.Polygon(np.column_stack([each.real, each.imag])))
                for each in outlines
            ]
        )
        shapely.prepare(self.cleared)
        self.horizontal_accuracy_m = self._accuracy("DTED_HorizontalAccuracy", source.horizontal_accuracy)
        self.vertical_accuracy_m = self._accuracy("DTED_VerticalAccuracy_ACC", source.vertical_accuracy)

    def _crs(self) -> CRS:
        if not (self.dataset.crs or self.source.crs):
            raise self._refuse('it names no coordinate system. Give one, such as crs = "EPSG:32618".')
        try:
            return read_crs(self.source.crs or CRS(self.dataset.crs.to_wkt()))
        except ProjError:
            raise self._refuse(f'crs {self.source.crs!r} is not known. Write it like "EPSG:32618".') from None

    def _accuracy(self, tag: str, given: Length | None) -> float:
        # Writers put 0000 where the accuracy is not known.
        stated = self.dataset.tags().get(tag, "").strip().lstrip("0")
        return float(stated) if stated.isdigit() else given.m if given else 0.0

    def raw(self, window: Window, shape: tuple[int, int] | None = None) -> np.ndarray:
        """As the file holds them, with NaN wherever a mask of its own hides one."""
        try:
            raw = self.dataset.read(1, window=window, masked=self._masked, out_shape=shape)
        except RasterioError:
            raise self._refuse("part of it cannot be read. The file is damaged or cut short.") from None
        return np.asarray(raw.astype(float).filled(np.nan) if self._masked else raw)

    def sheet_window(self, row: int, column: int) -> Window:
        height, width = self.shape
        return Window(column, row, min(SHEET, width - column), min(SHEET, height - row))

    def sheet(self, row: int, column: int) -> np.ndarray:
        """The raw posts of the sheet that starts here."""
        return self._kept.sheet(self, row, column)

    def metres(self, raw: np.ndarray) -> Floats:
        """Above mean sea level; NaN in a void."""
        metres = (raw.astype(float) * self._scale + self._offset) * (self.unit_m or 1.0)
        known = (metres > _DEEPEST_M) & (metres < _HIGHEST_M)
        for mark in self._void_marks:
            known &= raw != mark
        return np.where(known, metres + self.source.to_sea_level_m, np.nan)

    def may_be_void(self, least: float, most: float) -> bool:
        """False if no raw value between these is a void, and the greatest is the highest."""
        ends = self.metres(np.array([least, most]))
        return not ends[0] <= ends[1] or any(least <= mark <= most for mark in self._void_marks)

    def read(self, window: Window, shape: tuple[int, int] | None = None) -> Floats:
        return self.metres(self.raw(window, shape))

    def to_wgs84(self, column: ArrayLike, row: ArrayLike) -> tuple[Floats, Floats]:
        """Longitudes and latitudes. Whole numbers are the corners of cells."""
        a, b, c, d, e, f = self._transform[:6]
        column, row = np.asarray(column, float), np.asarray(row, float)
        x, y = a * column + b * row + c, d * column + e * row + f
        longitude, latitude = (x, y) if self._is_wgs84 else self._to_wgs84.transform(x, y)
        return np.asarray(longitude), np.clip(latitude, -90, 90)

    def to_plane(self, column: ArrayLike, row: ArrayLike) -> Points:
        longitude, latitude = self.to_wgs84(column, row)
        return self.plane.points(latitude=latitude, longitude=longitude)

    def near_plane(self, column: Floats, row: Floats) -> Points:
        """As `to_plane`, by the quick projection."""
        longitude, latitude = self.to_wgs84(column, row)
        return self.plane.many_points(latitude=latitude, longitude=longitude)

    def from_plane(self, points: Points) -> tuple[Floats, Floats]:
        """Columns and rows."""
        x, y = self._to_wgs84.transform(*self.plane.longitudes_latitudes(points), direction="INVERSE")
        if self.crs.is_geographic:
            middle = self._transform.c + self._transform.a * self.shape[1] / 2
            x = (x - middle + 180) % 360 - 180 + middle
        a, b, c, d, e, f = (~self._transform)[:6]
        with np.errstate(invalid="ignore"):
            return a * x + b * y + c, d * x + e * y + f

    def windows(self, points: Points) -> Iterator[Window]:
        """The part that holds a grid of points; two parts where they straddle a global raster's seam."""
        column, row = (each.ravel() for each in self.from_plane(points))
        column, row = column[np.isfinite(column + row)], row[np.isfinite(column + row)]
        groups = [np.ones(column.shape, bool)]
        if self.crs.is_geographic and column.size:
            ordered = np.sort(column)
            if np.diff(ordered, append=ordered[-1]).max() * abs(self._transform.a) > 180:
                left = column <= ordered[np.diff(ordered).argmax()]
                groups = [left, ~left]
        for group in groups if column.size else ():
            left_edge, right_edge = _span(column[group], self.shape[1])
            top, bottom = _span(row[group], self.shape[0])
            if left_edge < right_edge and top < bottom:
                yield Window(left_edge, top, right_edge - left_edge, bottom - top)

    def sample(self, points: Points, window: Window) -> Floats:
        """The post that stands for each point; NaN outside the window."""
        column, row = self.from_plane(points)
        column, row = column - window.col_off, row - window.row_off
        inside = (column >= 0) & (column < window.width) & (row >= 0) & (row < window.height)
        found = np.full(points.shape, np.nan)
        if inside.any():
            columns, rows = column[inside].astype(int), row[inside].astype(int)
            left, top = columns.min(), rows.min()
            part = Window(
                window.col_off + left, window.row_off + top, columns.max() - left + 1, rows.max() - top + 1
            )
            found[inside] = self.read(part)[rows - top, columns - left]
        return found


def open_tiles(
    sources: Sequence[TerrainFile], folder: Path, plane: LocalPlane, open_files: ExitStack
) -> list[tuple[InputFile, Tile]]:
    opened, kept = [], _Kept()
    for number, source in enumerate(sources, 1):
        with located(f"terrain[{number}]"):
            for file in find(source.file, folder):
                tile = Tile(file, source, plane, kept)
                open_files.callback(tile.close)
                opened.append((file, tile))
    return opened


def _span(values: Floats, size: int) -> tuple[int, int]:
    # The margin reaches a seam that falls between two points of the grid.
    margin = 1 + (values.max() - values.min()) / 16
    return int(np.clip(values.min() - margin, 0, size)), int(np.clip(values.max() + margin + 1, 0, size))
