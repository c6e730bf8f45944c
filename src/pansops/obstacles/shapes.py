"""An obstacle's footprint, from well-known text (WKT) or one position."""

import re
from typing import Literal

import numpy as np
import shapely

from pansops.errors import InputError
from pansops.geodesy.position import Position

Shape = tuple[Literal["point", "line", "polygon"], tuple[Position, ...]]

_WKT = re.compile(r"(?:SRID=4326;)?((?:MULTI)?(?:POINT|LINESTRING|POLYGON)[^(]*\(.*\))", re.I | re.S)
_POINT = re.compile(r"POINT ?\((-?\d+\.?\d*) (-?\d+\.?\d*)\)", re.ASCII)


def parse_place(text: str) -> Shape:
    """A position, latitude first, or WKT."""
    return parse_wkt(text) if _WKT.match(text) else ("point", (Position.parse(text),))


def parse_wkt(text: str) -> Shape:
    """Longitude comes first. Z values are left out, and a polygon's holes count as solid."""
    if point := _POINT.fullmatch(text):  # several times faster, and most rows are points
        return "point", (Position(latitude=float(point[2]), longitude=float(point[1])),)
    match = _WKT.fullmatch(text)
    with np.errstate(all="ignore"):
        geometry = shapely.from_wkt(match[1], on_invalid="ignore") if match else None
    if geometry is None or geometry.is_empty:
        raise InputError(
            f"{text[:60]!r} is not a POINT, LINESTRING or closed POLYGON in WGS 84. "
            'Write WKT with longitude first, like "POINT (-73.15328 44.47196)".'
        )
    part, *others = shapely.get_parts(geometry)
    if others:
        raise InputError(
            f"the {geometry.geom_type} has {len(others) + 1} parts. Put each in a row of its own."
        )
    is_polygon = isinstance(part, shapely.Polygon)
    vertices = shapely.get_coordinates(part.exterior if is_polygon else part).tolist()
    positions = tuple(Position(latitude=y, longitude=x) for x, y in vertices)
    return polygon(positions) if is_polygon else ("line" if len(positions) > 1 else "point", positions)


def polygon(positions: tuple[Position, ...]) -> Shape:
    """The corners, without the first one repeated. An outline that crosses itself has no clear inside."""
    corners = positions[:-1] if positions[0] == positions[-1] else positions
    # Longitudes are taken from the first corner, so the antimeridian is no break.
    outline = [((each.longitude - corners[0].longitude + 180) % 360, each.latitude) for each in corners]
    if len(corners) < 3 or not shapely.Polygon(outline).is_valid:
        raise InputError("the polygon crosses itself or has no area. List its corners in order around it.")
    return "polygon", corners
