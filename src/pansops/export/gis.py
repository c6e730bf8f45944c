"""An assessment as a GeoPackage and as GeoJSON."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyogrio
from geopandas import GeoDataFrame
from pyproj import CRS

from pansops.areas.shapes import polyline
from pansops.assessment.results import AssessmentResult


def _layers(result: AssessmentResult, *, surfaces: bool) -> Iterator[tuple[str, GeoDataFrame]]:
    """Each has one kind of geometry, since a GIS draws a layer in one way."""
    lines = [polyline(ends) for ends in result.runways.values()]
    obstacles = result.penetrations()
    layers = {
        "areas": result.areas(),
        "tracks": result.tracks(),
        "construction": result.construction(),
        "runways": GeoDataFrame({"name": list(result.runways)}, geometry=lines, crs=result.plane.crs),
        "waypoints": result.waypoints(),
        "obstacles": obstacles.set_geometry(result.penetration_points(), crs=result.plane.crs),
        "obstacle_lines": obstacles[obstacles.geom_type == "LineString"],
        "obstacle_areas": obstacles[obstacles.geom_type == "Polygon"],
    } | ({"surfaces": result.surfaces()} if surfaces else {})
    for name, layer in layers.items():
        if len(layer := layer[~layer.is_empty]):
            # Or a column of numbers with blanks in it would be written as text.
            numbers = [column for column in layer if column.endswith(("_m", "_percent"))]
            yield name, layer.astype(dict.fromkeys(numbers, float))


def _description(result: AssessmentResult) -> str:
    invalid = ", ".join(name for name, each in result.procedures.items() if not each.valid)
    return f"{result.notice} NOT VALID, see the report: {invalid}." if invalid else result.notice


@contextmanager
def _scratch(name: str) -> Iterator[Path]:
    """GDAL stamps the time into a GeoPackage, unless it is given one."""
    before = pyogrio.get_gdal_config_option("OGR_CURRENT_DATE")
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": "2000-01-01T00:00:00.000Z"})
    try:
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder) / name
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": before})


def to_geopackage(result: AssessmentResult, crs: CRS) -> bytes:
    with _scratch("design.gpkg") as path:
        for name, layer in _layers(result, surfaces=True):
            pyogrio.write_dataframe(
                layer.to_crs(crs),
                path,
                layer=name,
                promote_to_multi=name not in ("waypoints", "obstacles"),
                # Older releases of QGIS warn of a later version.
                dataset_options={"VERSION": "1.2"},
                layer_options={"DESCRIPTION": _description(result)},
            )
        return path.read_bytes()


def to_geojson(result: AssessmentResult) -> bytes:
    """In plan, on WGS 84, and cut at the antimeridian."""
    whole = pd.concat(
        [layer.assign(layer=name) for name, layer in _layers(result, surfaces=False)], ignore_index=True
    )
    whole = whole.astype(
        {name: "boolean" for name in ("fly_over", "controlling", "close_in") if name in whole}
    )
    options = {"RFC7946": "YES", "COORDINATE_PRECISION": 8, "WRITE_NAME": "YES"}
    options["DESCRIPTION"] = _description(result)
    with _scratch("design.geojson") as path:
        pyogrio.write_dataframe(
            whole.to_crs(4326), path, layer="design", layer_options=options, promote_to_multi=False
        )
        return path.read_bytes()
