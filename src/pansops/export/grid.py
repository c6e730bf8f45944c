"""The projected CRS of a drawing."""

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from pansops.errors import InputError
from pansops.geodesy.crs import read_crs, require_metres
from pansops.geodesy.plane import Floats, LocalPlane, Points
from pansops.geodesy.position import Position


def utm(place: Position) -> CRS:
    """The UTM zone, or the polar grid where UTM ends."""
    north = place.latitude >= 0
    if not -80 <= place.latitude <= 84:
        return CRS.from_epsg(5041 if north else 5042)
    return CRS.from_epsg((32601 if north else 32701) + int((place.longitude + 180) // 6) % 60)


class Grid:
    def __init__(self, plane: LocalPlane, name: str | None, key: str = "drawing.crs") -> None:
        self.plane = plane
        try:
            self.crs = read_crs(name).to_2d() if name else utm(plane.origin)
            self._from_wgs84 = Transformer.from_crs(
                "EPSG:4326", self.crs, always_xy=True, allow_ballpark=False
            )
        except ProjError:
            raise InputError(
                f'{key}: {name!r} is not known, or has no accurate link to WGS 84. Write it like "EPSG:32618".'
            ) from None
        require_metres(self.crs, key)
        if not np.isfinite(self.xy(np.array([0j]))).all():
            raise InputError(f"{key}: {self.crs.name} does not reach the aerodrome. Give a local CRS.")

    @property
    def name(self) -> str:
        authority = self.crs.to_authority()
        return f"{self.crs.name} ({':'.join(authority)})" if authority else str(self.crs.name)

    def xy(self, points: Points) -> Floats:
        east, north = self._from_wgs84.transform(*self.plane.longitudes_latitudes(points))
        return np.stack([east, north], axis=-1).round(3)

    def prj(self) -> str:
        return str(self.crs.to_wkt("WKT1_ESRI") or self.crs.to_wkt())
