"""The placemarks of KML. Links are never followed."""

import re
from collections.abc import Iterator
from functools import partial
from xml.etree.ElementTree import Element

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.errors import InputError
from pansops.obstacles.gis.layers import MIXED, Layer, LayerFeature
from pansops.obstacles.shapes import built
from pansops.tabular.xml import local_name

_Z = {"absolute": "elevation", "relativeToGround": "height"}


def kml_layer(root: Element) -> Layer:
    features = []
    for element in root.iter():
        if local_name(element) == "Placemark":
            features.append(_placemark(element))
        elif local_name(element) == "NetworkLink":
            # What it links to may be obstacles, so the result cannot be complete without it.
            link = "it is a network link, which is not followed. Save what it shows in the file."
            features.append(LayerFeature({"name": element.findtext("{*}name")}, link))
    return Layer("", features, "EPSG:4326", z_unit_m=1.0)


def _placemark(mark: Element) -> LayerFeature:
    attributes = {key: text for key in ("name", "description") if (text := mark.findtext("{*}" + key))}
    attributes |= {e.get("name", ""): e.findtext("{*}value") or "" for e in mark.iterfind(".//{*}Data")}
    attributes |= {e.get("name", ""): e.text or "" for e in mark.iterfind(".//{*}SimpleData")}
    simple = list(_simple(mark))
    modes = {_Z.get((each.findtext("{*}altitudeMode") or "").strip()) for each in simple}
    z = MIXED if modes >= set(_Z.values()) else modes.pop() if len(modes) == 1 else None
    return LayerFeature(attributes, built(partial(_geometry, simple)), z=z)


def _simple(parent: Element) -> Iterator[Element]:
    for each in parent:
        if local_name(each) == "MultiGeometry":
            yield from _simple(each)
        elif local_name(each) in (
            "Point",
            "LineString",
            "LinearRing",
            "Polygon",
            "Model",
            "Track",
            "MultiTrack",
        ):
            yield each


def _geometry(elements: list[Element]) -> BaseGeometry:
    parts: list[BaseGeometry] = []
    for element in elements:
        kind = local_name(element)
        lists = element.findall(
            "{*}outerBoundaryIs//{*}coordinates" if kind == "Polygon" else "{*}coordinates"
        )
        if not lists:
            raise InputError(f"its {kind} has no coordinates that can be read.")
        for each in lists:
            tuples = re.sub(r" ?, ?", ",", " ".join((each.text or "").split())).split()
            points = [[float(number) for number in text.split(",")] for text in tuples]
            points = [[*point, 0.0] if len(point) == 2 else point for point in points]
            if kind == "Point" or not points:
                parts.append(shapely.MultiPoint([points[0], *points[1:]]))
            else:
                parts.append(shapely.LineString(points) if kind == "LineString" else shapely.Polygon(points))
    return shapely.GeometryCollection(parts)
