"""The model space of a DXF drawing. External references are never opened."""

import logging
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.errors import InputError
from pansops.geodesy.crs import projection
from pansops.obstacles.gis.layers import Layer, LayerFeature
from pansops.obstacles.shapes import CURVE_MARGIN_M, arc_steps
from pansops.tabular.sheets import Choice, chosen

_NOTES = {"TEXT", "MTEXT", "DIMENSION", "LEADER", "MULTILEADER", "ATTDEF", "VIEWPORT"}
# By $INSUNITS.
_UNITS_M = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0, 21: 1200 / 3937}
# A larger block is a drawing of something, and no symbol for a point.
_SYMBOL_M = 50.0


def dxf_layers(path: Path, name: str, choice: Choice, crs: str | None, has_unit: bool) -> list[Layer]:
    from ezdxf.filemanagement import readfile

    if not crs:
        raise InputError(
            f'{name} is a drawing, and names no coordinate system. Give one, such as crs = "EPSG:32618".'
        )
    unit_m = projection(crs).unit_m
    logger = logging.getLogger("ezdxf")
    disabled, logger.disabled = logger.disabled, True
    entities, notes = defaultdict(list), Counter[str]()
    try:
        drawing = readfile(path)
        stated = _UNITS_M.get(drawing.header.get("$INSUNITS", 0))
        for entity in drawing.modelspace():
            layer = str(entity.dxf.get("layer", "0")) if entity.dxf.is_supported("layer") else "0"
            if entity.dxftype() in _NOTES:
                notes[layer] += 1
            else:
                entities[layer].append(entity)
    except Exception:  # damage shows as nearly any exception
        raise InputError(f"{name} is not a DXF drawing, or is damaged. Save it again as DXF.") from None
    finally:
        logger.disabled = disabled
    # Drawings keep their template's unit, so it counts only where the CRS bears it out.
    z_unit_m = stated if stated and not has_unit and math.isclose(stated, unit_m, rel_tol=1e-4) else None
    if projection(crs).is_geographic:
        z_unit_m, unit_m = None, 0.0
    return [
        Layer(
            layer,
            [_feature(each, unit_m) for each in entities[layer]],
            crs,
            z_unit_m,
            warnings=[f"Text and dimensions are not read: {notes[layer]} here."] if notes[layer] else [],
        )
        for layer in chosen(list(entities), choice, name, "layer")
    ]


def _feature(entity: Any, unit_m: float) -> LayerFeature:
    attributes = {}
    try:
        if entity.dxftype() == "INSERT":
            attributes = {str(each.dxf.tag): each.dxf.text for each in entity.attribs}
        geometry, margin_m = _geometry(entity, unit_m)
    except InputError as error:
        return LayerFeature(attributes, str(error))
    except Exception:  # as above
        return LayerFeature(attributes, f"its {entity.dxftype()} is damaged.")
    return LayerFeature(attributes, geometry, margin_m)


def _geometry(entity: Any, unit_m: float) -> tuple[BaseGeometry, float]:
    kind, keys = entity.dxftype(), entity.dxf
    closed, margin_m = False, 0.0
    if kind == "POINT":
        points = [keys.location]
    elif kind == "INSERT":
        _require_symbol(entity, unit_m or 111_000.0)
        points = [entity.ocs().to_wcs(keys.insert)]
    elif kind == "LINE":
        points = [keys.start, keys.end]
    elif kind in ("ARC", "CIRCLE"):
        points, closed, margin_m = _arc(entity, unit_m), kind == "CIRCLE", CURVE_MARGIN_M
    elif kind == "LWPOLYLINE" or (kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)):
        points = list(_along(entity, unit_m))
        closed = len(points) > 3 and (
            entity.is_closed or points[0].isclose(points[-1], rel_tol=0, abs_tol=1e-9)
        )
        points = [*points[:-1], points[0]] if closed else points
        margin_m = CURVE_MARGIN_M if entity.has_arc else 0.0
        if kind == "LWPOLYLINE":
            widths = [keys.const_width, *(width for pair in entity.get_points("se") for width in pair)]
        else:
            widths = [keys.default_start_width, keys.default_end_width]
            widths += [
                width for each in entity.vertices for width in (each.dxf.start_width, each.dxf.end_width)
            ]
        margin_m += max(widths) * unit_m / 2
    elif kind in ("3DFACE", "SOLID", "TRACE"):
        corners = [tuple(each) for each in entity.wcs_vertices()]
        top = max(z for _, _, z in corners) + _rise(entity)
        return shapely.force_3d(shapely.MultiPoint([each[:2] for each in corners]).convex_hull, top), 0.0
    else:
        raise InputError(f"a {kind} is not read. Turn it into points, lines or polylines.")
    rise = _rise(entity)
    xyz = [(x, y, z + rise) for x, y, z in points]
    if not all(math.isfinite(value) for each in xyz for value in each):
        raise ValueError
    drawn = (
        shapely.Point(xyz[0])
        if len(xyz) == 1
        else shapely.Polygon(xyz)
        if closed
        else shapely.LineString(xyz)
    )
    return drawn, margin_m


def _rise(entity: Any) -> float:
    """Thickness extrudes an entity upward from its elevation."""
    keys = entity.dxf
    return max(0.0, keys.thickness * keys.extrusion[2]) if keys.is_supported("thickness") else 0.0


def _require_symbol(insert: Any, unit_m: float) -> None:
    from ezdxf import bbox

    block = insert.block()
    plain = insert.mcount == 1 and block is not None and not block.block_record.is_xref
    if plain and not any(each.dxftype() == "INSERT" for each in block):
        at = insert.ocs().to_wcs(insert.dxf.insert)
        drawn = [each for each in insert.virtual_entities() if each.dxftype() not in _NOTES]
        box = bbox.extents(drawn, fast=True)
        corners = (box.extmin - at, box.extmax - at) if box.has_data else ()
        small = all(max(abs(x), abs(y)) * unit_m <= _SYMBOL_M and z <= 1e-6 for x, y, z in corners)
        # The box leaves thickness out.
        if small and not any(map(_rise, drawn)):
            return
    raise InputError(f"the block {insert.dxf.name!r} is more than a flat symbol for one point. Explode it.")


def _arc(arc: Any, unit_m: float) -> list[Any]:
    if not unit_m:
        raise InputError("an arc needs a projected CRS.")
    start, sweep = 0.0, 360.0
    if arc.dxftype() == "ARC":
        start, sweep = arc.dxf.start_angle, (arc.dxf.end_angle - arc.dxf.start_angle) % 360 or 360
    steps = arc_steps(arc.dxf.radius * unit_m, sweep)
    return list(arc.vertices(start + sweep * step / steps for step in range(steps + (sweep < 360))))


def _along(polyline: Any, unit_m: float) -> Iterator[Any]:
    last = None
    for piece in polyline.virtual_entities():
        points = _arc(piece, unit_m) if piece.dxftype() == "ARC" else [piece.dxf.start, piece.dxf.end]
        if last is None:
            light = polyline.dxftype() == "LWPOLYLINE"
            yield (last := next(iter(polyline.vertices_in_wcs() if light else polyline.points_in_wcs())))
        # An arc always runs anticlockwise, whichever way the polyline does.
        if points[0].distance(last) > points[-1].distance(last):
            points.reverse()
        yield from points[1:]
        last = points[-1]
