"""An obstacle's footprints, from positions, well-known text (WKT) or a geometry in any CRS."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry.base import BaseGeometry

from pansops.errors import InputError
from pansops.geodesy.crs import Projection
from pansops.geodesy.plane import LocalPlane, densify, travel
from pansops.geodesy.position import Position

Shape = tuple[Literal["point", "line", "polygon"], tuple[Position, ...]]

# How far a chord may lie from its arc. A shape with arcs is then widened by more than this.
SAGITTA_M = 0.05
CURVE_MARGIN_M = 0.06
MOST_STEPS = 20_000
DEEPEST = 32
_STEP_M = 500.0
_WKT = re.compile(
    r"(?:SRID=(\d+);)?((?:(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)[^(]*\(.*\))", re.I | re.S
)
_POINT = re.compile(r"POINT ?\((-?\d+\.?\d*) (-?\d+\.?\d*)\)", re.ASCII)


def parse_place(text: str, crs: Projection | None) -> list[Shape]:
    """A position, latitude first, or WKT."""
    if _WKT.match(text):
        return parse_wkt(text, crs)
    if crs and not crs.is_geographic:
        raise InputError(
            f"the order of the axes in {text!r} is in doubt. Give an easting and a northing column."
        )
    place = Position.parse(text)
    return [("point", (locate(place.longitude, place.latitude, crs),))]


def parse_wkt(text: str, crs: Projection | None) -> list[Shape]:
    """Longitude or easting comes first."""
    if point := _POINT.fullmatch(text):  # several times faster, and most rows are points
        return [("point", (locate(float(point[1]), float(point[2]), crs),))]
    match, geometry = _WKT.fullmatch(text), None
    if match and match[1] not in (None, "4326") and not crs:
        raise InputError(f'the geometry is in SRID {match[1]}. Give crs = "EPSG:{match[1]}".')
    # The parser recurses into each collection, and knows curves that nothing else here does.
    if match and text.upper().count("COLLECTION") <= DEEPEST and not re.search("(?i)CURVE|CIRC|SURF", text):
        with np.errstate(all="ignore"):
            geometry = shapely.from_wkt(match[2], on_invalid="ignore")
    if geometry is None or geometry.is_empty:
        raise InputError(
            f"{text[:60]!r} is not a POINT, LINESTRING or closed POLYGON. "
            'Write WKT with longitude first, like "POINT (-73.15328 44.47196)".'
        )
    return shapes_of(geometry, crs)


def locate(x: float, y: float, crs: Projection | None) -> Position:
    if crs:
        return crs.position(x, y)
    try:
        return Position(latitude=y, longitude=x)
    except InputError as error:
        raise InputError(
            f"{error} Longitude comes first here; for eastings and northings, give crs."
        ) from None


def shapes_of(geometry: BaseGeometry, crs: Projection | None) -> list[Shape]:
    """One for each part. Z values are left out, and a polygon's holes count as solid."""
    shapes = []
    for part in _parts(geometry):
        closed = isinstance(part, shapely.Polygon)
        outline = part.exterior if isinstance(part, shapely.Polygon) else part
        positions = tuple(locate(x, y, crs) for x, y in shapely.get_coordinates(outline).tolist())
        # An edge that is straight on a grid is no geodesic.
        if crs and not crs.is_geographic and _STEP_M < outline.length * crs.unit_m < MOST_STEPS * _STEP_M:
            dense = shapely.get_coordinates(shapely.segmentize(outline, _STEP_M / crs.unit_m))
            positions = tuple(crs.position(x, y) for x, y in dense.tolist())
        shapes.append(polygon(positions) if closed else line(positions))
    if not shapes:
        raise InputError("it has no geometry.")
    return shapes


def _parts(geometry: BaseGeometry) -> Iterator[BaseGeometry]:
    if hasattr(geometry, "geoms"):
        for each in geometry.geoms:
            yield from _parts(each)
    elif not geometry.is_empty:
        yield geometry


def built(make: Callable[[], BaseGeometry | None]) -> BaseGeometry | str:
    """The geometry, or what is wrong with it."""
    try:
        with np.errstate(all="ignore"):
            return make() or "it has no geometry."
    except InputError as error:
        return str(error)
    except (ShapelyError, ValueError, TypeError, LookupError, ArithmeticError, NotImplementedError):
        return "its geometry is damaged, or is not made of points, straight lines and polygons."


def line(positions: tuple[Position, ...]) -> Shape:
    return ("line", positions) if len(set(positions)) > 1 else ("point", positions[:1])


def polygon(positions: tuple[Position, ...]) -> Shape:
    """The corners, without the first one repeated. An outline that crosses itself has no clear inside."""
    corners = positions[:-1] if positions[0] == positions[-1] else positions
    # Longitudes are taken from the first corner, so the antimeridian is no break.
    outline = [((each.longitude - corners[0].longitude + 180) % 360, each.latitude) for each in corners]
    if len(corners) < 3 or not shapely.Polygon(outline).is_valid:
        raise InputError("the polygon crosses itself or has no area. List its corners in order around it.")
    return "polygon", corners


def arc_steps(radius_m: float, sweep_deg: float) -> int:
    """How many chords keep within SAGITTA_M of an arc."""
    if not (0 < radius_m <= 100_000 and abs(sweep_deg) <= 720):
        raise InputError(
            f"an arc of {sweep_deg:g}° with a radius of {radius_m:g} m is outside 720° and 100 km."
        )
    step_deg = min(15.0, 2 * math.degrees(math.acos(max(0.0, 1 - SAGITTA_M / radius_m))))
    return max(1, math.ceil(abs(sweep_deg) / step_deg))


def widened(shape: Shape, margin_m: float) -> Shape:
    """A polygon that holds everything within `margin_m` of the shape."""
    kind, positions = shape
    if not margin_m:
        return shape
    if kind == "point":
        steps = arc_steps(margin_m, 360)
        reach_m = margin_m / math.cos(math.pi / steps) + 0.001  # so that rounding cuts no corner
        return "polygon", tuple(travel(positions[0], 360 * step / steps, reach_m) for step in range(steps))
    plane = LocalPlane(positions[0])
    quarter = arc_steps(margin_m, 90)
    # A corner's chords can each span half as much again as those asked for.
    wide = in_plane(shape, plane).buffer(margin_m / math.cos(0.375 * math.pi / quarter), quad_segs=quarter)
    ring = shapely.get_coordinates((wide if isinstance(wide, shapely.Polygon) else wide.convex_hull).exterior)
    longitudes, latitudes = plane.longitudes_latitudes(ring[:-1, 0] + 1j * ring[:-1, 1])
    corners = zip(latitudes.tolist(), longitudes.tolist(), strict=True)
    return "polygon", tuple(Position(latitude=y, longitude=x) for y, x in corners)


def in_plane(shape: Shape, plane: LocalPlane) -> BaseGeometry:
    kind, positions = shape
    points = plane.points_of(densify((*positions, positions[0]) if kind == "polygon" else positions))
    drawn = {"point": shapely.Point, "line": shapely.LineString, "polygon": shapely.Polygon}[kind]
    return shapely.make_valid(drawn(np.column_stack([points.real, points.imag])))  # type: ignore[no-any-return]
