"""Parts of a result as GeoDataFrames."""

from collections.abc import Sequence
from dataclasses import fields
from typing import TYPE_CHECKING

from shapely.geometry.base import BaseGeometry

from pansops.geodesy.plane import LocalPlane

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_JOINED = {"categories": "", "lines": ", "}
_GEOMETRY = ("shape", "point", "position", "area", "faces")


def geo_frame(
    kind: type, rows: Sequence[tuple[str, object, BaseGeometry]], plane: LocalPlane
) -> "GeoDataFrame":
    """Each row has its procedure's name, an instance of the dataclass `kind`, and its shape."""
    from geopandas import GeoDataFrame

    table = {"procedure": [name for name, _, _ in rows]}
    for name in (each.name for each in fields(kind) if each.name not in _GEOMETRY):
        values = [getattr(item, name) for _, item, _ in rows]
        table[name] = [_JOINED[name].join(value) for value in values] if name in _JOINED else values
    # Short edges stay true when the frame is reprojected.
    return GeoDataFrame(
        table,
        geometry=[shape if shape.has_z else shape.segmentize(1000) for _, _, shape in rows],
        crs=plane.crs,
    )
