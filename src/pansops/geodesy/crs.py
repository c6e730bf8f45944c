"""Coordinates in any reference system, brought to WGS 84."""

import re
from functools import lru_cache

from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from pansops.errors import InputError
from pansops.geodesy.position import Position

_OGC_NAME = re.compile(r"https?://www\.opengis\.net/(?:def/crs/(\w+)/[\d.]+/|gml/srs/(epsg)\.xml#)(\w+)")
_LONGEST = 20_000
_MARGIN_DEG = 3.0


def read_crs(name: str | CRS) -> CRS:
    """Raises ProjError for what is not known, and for any address: PROJ can be set to fetch a definition's grids."""
    if isinstance(name, str):
        if named := _OGC_NAME.fullmatch(name):
            name = f"{(named[1] or named[2]).upper()}:{named[3]}"
        if len(name) > _LONGEST or "://" in name:
            raise ProjError("not a name or a definition")
    try:
        return CRS(name)
    except ValueError as error:
        raise ProjError(str(error)) from None


def require_metres(crs: CRS, key: str) -> None:
    if not crs.is_projected or any(axis.unit_conversion_factor != 1 for axis in crs.axis_info):
        raise InputError(f"{key}: {crs.name} is not a projected CRS in metres. Give one that is.")


class Projection:
    """`x` is the easting or longitude, whichever axis the authority puts first."""

    def __init__(self, text: str) -> None:
        try:
            whole = read_crs(text)
            self.crs = whole.to_2d()
        except ProjError:
            raise InputError(
                f'the CRS {text[:60]!r} is not known. Give one such as crs = "EPSG:32618".'
            ) from None
        try:
            if not (self.crs.is_geographic or self.crs.is_projected):
                raise ProjError("not a horizontal system")
            self._transformer = Transformer.from_crs(self.crs, 4326, always_xy=True, allow_ballpark=False)
        except ProjError:
            raise InputError(
                f"no accurate transformation from {self.crs.name} to WGS 84 is known. Reproject the data, "
                "or give crs."
            ) from None
        axes = whole.axis_info
        self.name, self.is_geographic = self.crs.name, self.crs.is_geographic
        self.unit_m = 1.0 if self.is_geographic else axes[0].unit_conversion_factor
        self.north_first = axes[0].direction == "north" and axes[1].direction == "east"
        self.ellipsoidal = len(axes) == 3 and not whole.is_compound
        self.z_unit_m = axes[2].unit_conversion_factor if len(axes) == 3 else None
        self._area = self.crs.area_of_use

    def position(self, x: float, y: float) -> Position:
        longitude, latitude = self._transformer.transform(x, y)
        if self.is_geographic and 180 < longitude <= 360:
            longitude -= 360
        if not (abs(latitude) <= 90 and abs(longitude) <= 180):
            raise InputError(
                f"x {x:.10g}, y {y:.10g} is not on the earth in {self.name}. Check crs and the axes."
            )
        return Position(latitude=latitude, longitude=longitude)

    def is_meant_for(self, place: Position) -> bool:
        if not (area := self._area):
            return True
        width = area.east - area.west + (360 if area.east < area.west else 0)
        across = (place.longitude - area.west + _MARGIN_DEG) % 360 <= width + 2 * _MARGIN_DEG
        return across and area.south - _MARGIN_DEG <= place.latitude <= area.north + _MARGIN_DEG

    def accuracy_m(self) -> float:
        """Of the change of datum that was last used; zero where none is stated."""
        try:
            return max(self._transformer.get_last_used_operation().accuracy, 0.0)
        except ProjError:
            return max(self._transformer.accuracy, 0.0)


@lru_cache(maxsize=32)
def projection(text: str) -> Projection:
    return Projection(text.strip())
