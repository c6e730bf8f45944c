"""An assessment for a virtual globe, with its surfaces in three dimensions."""

import io
import zipfile
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np

from pansops.areas.shapes import outlines, vertices
from pansops.assessment.results import AssessmentResult, Feature, ProcedureResult
from pansops.assessment.surfaces import Surface
from pansops.geodesy.plane import Floats, LocalPlane, Points

# As KML orders them: blue, green, red.
_COLOURS = {
    "initial": "4c7916",
    "intermediate": "bf5f1f",
    "final": "1b43d0",
    "missed": "b04183",
    "advisory": "8a7c00",
    "departure": "a46f0b",
    "arrival": "1a7a4c",
    "holding": "0a60a8",
    "circling": "6a30b0",
    "sector": "6a5044",
    "track": "ffffff",
    "obstacle": "008ae0",
}


def to_kmz(result: AssessmentResult) -> bytes:
    root = Element("kml", xmlns="http://www.opengis.net/kml/2.2")
    document = _add(
        root, "Document", name=f"{result.aerodrome} obstacle assessment", description=result.notice
    )
    for kind, colour in _COLOURS.items():
        style = SubElement(document, "Style", id=kind)
        _add(style, "IconStyle", color=f"ff{colour}", scale="0.7")
        _add(style, "LabelStyle", scale="0.7")
        _add(style, "LineStyle", color=f"ff{colour}", width="2")
        _add(style, "PolyStyle", color=f"66{colour}", outline="0")
    for name, procedure in result.procedures.items():
        doubt = "" if procedure.valid else ": NOT VALID, see the report"
        _procedure(
            _add(document, "Folder", name=f"{procedure.name} ({name}){doubt}"), procedure, result.plane
        )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        # With no date of its own, the entry is the same from run to run.
        entry = zipfile.ZipInfo("doc.kml")
        archive.writestr(entry, tostring(root, "utf-8", xml_declaration=True), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _add(parent: Element, tag: str, **children: str) -> Element:
    element = SubElement(parent, tag)
    for name, text in children.items():
        SubElement(element, name).text = "".join(each if each.isprintable() else " " for each in text)
    return element


def _coordinates(plane: LocalPlane, points: Points, heights: Floats | float = 0.0) -> list[str]:
    longitude, latitude = plane.longitudes_latitudes(points.ravel())
    altitude = np.broadcast_to(heights, points.shape).ravel()
    return [f"{x:.7f},{y:.7f},{z:.2f}" for x, y, z in zip(longitude, latitude, altitude, strict=True)]


def _placemark(folder: Element, item: Feature | Surface, procedure: ProcedureResult, role: str) -> Element:
    """Of what differs by category or line, only the largest category and the first line show at first."""
    categories = f"Cat {''.join(item.categories)}" if item.categories else ""
    name = ", ".join(filter(None, (item.segment, role, *item.lines, categories)))
    shown = procedure.is_shown_first(item) and item.kind != "advisory"
    mark = _add(
        folder, "Placemark", name=name, visibility=str(int(shown)), styleUrl=f"#{item.kind or 'track'}"
    )
    return SubElement(mark, "MultiGeometry")


def _procedure(folder: Element, procedure: ProcedureResult, plane: LocalPlane) -> None:
    surfaces, plan, marks = (
        _add(folder, "Folder", name=name) for name in ("Surfaces", "Areas and tracks", "Fixes and obstacles")
    )
    for surface in procedure.surfaces:
        corners, heights = surface.mesh
        if len(corners):
            parts, written = (
                _placemark(surfaces, surface, procedure, ""),
                _coordinates(plane, corners, heights),
            )
            for first in range(0, len(written), 3):
                boundary = SubElement(_add(parts, "Polygon", altitudeMode="absolute"), "outerBoundaryIs")
                _add(
                    boundary,
                    "LinearRing",
                    coordinates=" ".join([*written[first : first + 3], written[first]]),
                )
    for feature in procedure.features:
        if feature.role in ("primary", "secondary", "track") and feature.climb_gradient_percent is None:
            parts = _placemark(plan, feature, procedure, feature.role)
            for line in outlines(feature.shape):
                written = _coordinates(plane, vertices(line.segmentize(2000)))
                _add(parts, "LineString", tessellate="1", coordinates=" ".join(written))
    for fix in procedure.waypoints:
        mark = _add(marks, "Placemark", name=fix.name, styleUrl="#track")
        _add(mark, "Point", coordinates=_coordinates(plane, np.array([fix.point]))[0])
    notable = (row for row in procedure.penetrations if row.is_notable)
    for row in {(row.obstacle, row.position): row for row in notable}.values():
        top = _coordinates(plane, np.array([row.point]), row.elevation_m)[0]
        _add(
            _add(marks, "Placemark", name=row.label, styleUrl="#obstacle"),
            "Point",
            extrude="1",
            altitudeMode="absolute",
            coordinates=top,
        )
