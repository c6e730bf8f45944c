"""GeoJSON. A linked CRS is never followed."""

import json
from functools import partial
from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.errors import InputError
from pansops.obstacles.gis.layers import Layer, LayerFeature
from pansops.obstacles.shapes import DEEPEST, built


def geojson_layer(text: str, name: str) -> Layer:
    try:
        document = json.loads(text)
    except RecursionError:
        raise InputError(f"{name} is JSON that is nested too deeply.") from None
    except ValueError as error:
        raise InputError(f"{name} is not valid JSON: {error}.") from None
    kind = document.get("type") if isinstance(document, dict) else None
    members = (
        [document] if kind == "Feature" else document.get("features") if kind == "FeatureCollection" else None
    )
    if not isinstance(members, list):
        raise InputError(f"{name} is JSON, but not a GeoJSON Feature or FeatureCollection.")
    crs = "EPSG:4326"
    if stated := document.get("crs"):
        crs = str(_member(_member(stated, "properties"), "name") or "")
    return Layer("", [_feature(each) for each in members], crs, z_ellipsoidal=True)


def _member(value: Any, key: str) -> Any:
    return value.get(key) if isinstance(value, dict) else None


def _feature(member: Any) -> LayerFeature:
    given = _member(member, "properties")
    attributes = (
        {k: v for k, v in given.items() if not isinstance(v, dict | list)} if isinstance(given, dict) else {}
    )
    if isinstance(label := _member(member, "id"), str | int) and "id" not in map(str.casefold, attributes):
        attributes["id"] = label
    return LayerFeature(attributes, built(partial(_geometry, _member(member, "geometry"), 0)))


def _geometry(value: Any, depth: int) -> BaseGeometry | None:
    if value is None:
        return None
    if depth > DEEPEST:
        raise InputError(f"its geometry is nested more than {DEEPEST} deep, which is the limit.")
    kind = value["type"]
    if kind == "GeometryCollection":
        parts = [_geometry(each, depth + 1) for each in value["geometries"]]
        return shapely.GeometryCollection([each for each in parts if each])
    if kind in ("MultiPoint", "MultiLineString", "MultiPolygon"):
        return shapely.GeometryCollection([_simple(kind[5:], each) for each in value["coordinates"]])
    return _simple(kind, value["coordinates"])


def _simple(kind: str, coordinates: Any) -> BaseGeometry:
    if kind == "Point":
        return shapely.Point(coordinates[:3])
    if kind == "Polygon":
        outline, *holes = ([each[:3] for each in ring] for ring in coordinates)
        return shapely.Polygon(outline, holes)
    if kind == "LineString":
        return shapely.LineString([each[:3] for each in coordinates])
    raise InputError(f"{str(kind)[:40]!r} is not a GeoJSON geometry.")
