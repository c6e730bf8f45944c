"""Tells GIS, CAD and AIXM files by their content, and opens their layers."""

from dataclasses import replace
from pathlib import PurePosixPath
from xml.etree.ElementTree import Element

from pansops.design.sources import ObstacleFile
from pansops.errors import InputError
from pansops.obstacles.files import InputFile, companions
from pansops.obstacles.gis import shapefile
from pansops.obstacles.gis.dxf import dxf_layers
from pansops.obstacles.gis.geojson import geojson_layer
from pansops.obstacles.gis.geopackage import geopackage_layers
from pansops.obstacles.gis.kml import kml_layer
from pansops.obstacles.gis.layers import Layer
from pansops.tabular.archives import ZIP, unzip
from pansops.tabular.sheets import chosen
from pansops.tabular.text import decode, first_sign, read_bytes
from pansops.tabular.xml import local_name, parse_xml

_OTHER_DATA = (".csv", ".dat", ".dxf", ".geojson", ".gpkg", ".kmz", ".xls", ".xlsx", ".zip")


def open_layers(data: bytes, file: InputFile, source: ObstacleFile) -> list[Layer] | Element | None:
    """The layers, or the root of XML that is not KML, or None for a table."""
    name, suffix = file.name, file.path.suffix.lower()
    if data.startswith(shapefile.START) or suffix == ".shp":
        parts = {each.path.suffix.lower(): read_bytes(each.path, each.name) for each in companions(file)}
        if suffix != ".shp":
            raise InputError(f"{name} is part of a shapefile. Name its .shp file.")
        return [shapefile.shapefile_layer(parts | {".shp": data}, name, "", source.encoding)]
    if data.startswith(b"SQLite format") or suffix == ".gpkg":
        log = file.path.with_name(file.path.name + "-wal")
        if log.is_file() and log.stat().st_size:
            raise InputError(f"{name} has edits that are still in {log.name}. Close it in the GIS program.")
        return geopackage_layers(data, name, source.layer)
    if suffix == ".dxf":
        return dxf_layers(file.path, name, source.layer, source.crs, bool(source.unit))
    if data.startswith(ZIP):
        return None if suffix.startswith((".xls", ".ods")) else _zipped(unzip(data, name), name, source)
    start = "" if suffix in (".csv", ".txt") else first_sign(data, name)
    if start == "<" or (start != "{" and suffix in (".xml", ".kml")):
        root = parse_xml(data, name)
        return [kml_layer(root)] if local_name(root) == "kml" else root
    if start == "{" or suffix in (".json", ".geojson"):
        return [geojson_layer(decode(data, name, source.encoding).text, name)]
    return None


def _zipped(members: dict[str, bytes], name: str, source: ObstacleFile) -> list[Layer] | None:
    """KMZ, or zipped shapefiles."""
    if "[Content_Types].xml" in members or "mimetype" in members:
        return None
    paths = {PurePosixPath(each): data for each, data in members.items() if not each.startswith("__MACOSX")}
    found = {str(path): path for path in paths if path.suffix.lower() in (".kml", ".shp")}
    if not found:
        raise InputError(f"{name} is an archive with no KML or shapefile in it. Unpack it.")
    layers = []
    for label in chosen(list(found), source.layer, name, "layer"):
        path, inner = found[label], f"{name}, layer {label}"
        if path.suffix.lower() == ".kml":
            layers.append(replace(kml_layer(parse_xml(paths[path], inner)), name=label))
        else:
            parts = {
                p.suffix.lower(): data
                for p, data in paths.items()
                if (p.parent, p.stem) == (path.parent, path.stem)
            }
            layers.append(shapefile.shapefile_layer(parts, inner, label, source.encoding))
    layers[0].warnings.extend(
        f"{path} in this archive is not read. Unpack it, and name it too."
        for path in paths
        if path.suffix.lower() in _OTHER_DATA
    )
    return layers
