"""Obstacle files in each format, written by the tests."""

import json

import numpy as np
import pyogrio.raw
import rasterio
import shapely
from pyproj import Geod

from pansops.design.sources import ObstacleFile, TerrainFile
from pansops.geodesy.plane import LocalPlane
from pansops.geodesy.position import Position
from pansops.obstacles.reader import read_obstacles
from pansops.obstacles.terrain.ground import Ground
from pansops.obstacles.terrain.tile import open_tiles

WGS84 = Geod(ellps="WGS84")
# Where zone 32's central meridian meets 45° N: 0.9996 of the meridian arc, 4,984,944.378 m.
UTM, EAST, NORTH = "EPSG:32632", 500_000.0, 4_982_950.400
POST = 0.001


def read(path, content=None, ground=None, **keys):
    if content is not None:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_obstacles([ObstacleFile(file=path.name, **keys)], path.parent, ground)[0]


def first(record):
    return record.positions[0].latitude, record.positions[0].longitude


def write_layer(path, wkts, crs=UTM, layer=None, encoding=None, **fields):
    shapes = shapely.from_wkt(wkts)
    kind = "Unknown" if path.suffix == ".gpkg" else shapes[0].geom_type + " Z" * shapes[0].has_z
    values = [np.array(each, object if isinstance(each[0], str) else float) for each in fields.values()]
    wkb = shapely.to_wkb(shapes)
    pyogrio.raw.write(
        path, wkb, values, list(fields), layer=layer, crs=crs, geometry_type=kind, encoding=encoding
    )
    return path


def geojson(geometry, crs=None, **properties):
    feature = {"type": "Feature", "geometry": geometry, "properties": properties}
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": [feature]})


def kml(*members):
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Folder>{"".join(members)}</Folder></kml>'


def placemark(mode="absolute", place="9,45,304.8", more=""):
    point = f"<Point><altitudeMode>{mode}</altitudeMode><coordinates>{place}</coordinates></Point>"
    return f"<Placemark><name>A</name>{more}{point}</Placemark>"


def aixm(*structures, version="5.1.1"):
    members = "".join(
        f"<hasMember><VerticalStructure>{each}</VerticalStructure></hasMember>" for each in structures
    )
    return f'<M xmlns="http://www.aixm.aero/schema/{version}" xmlns:g="http://www.opengis.net/gml/3.2">{members}</M>'


def state(*parts, kind="BASELINE", number=1, correction=0, begins="2020-01-01", ends="", more=""):
    period = f"<g:beginPosition>{begins}T00:00:00Z</g:beginPosition><g:endPosition>{ends}</g:endPosition>"
    valid = f"<g:TimePeriod>{period}</g:TimePeriod>" if begins else ""
    return (
        f"<timeSlice><VerticalStructureTimeSlice><g:validTime>{valid}</g:validTime><name>A</name>"
        f"<interpretation>{kind}</interpretation><sequenceNumber>{number}</sequenceNumber>"
        f"<correctionNumber>{correction}</correctionNumber>{more}{''.join(parts)}"
        "</VerticalStructureTimeSlice></timeSlice>"
    )


def part(
    top="304.8", unit="M", drawn="<g:pos>45 9</g:pos>", kind="Point", srs="EPSG::4326", more="", about=""
):
    if kind != "Point":
        drawn = f"<g:segments>{drawn}</g:segments>"
    if kind == "Surface":
        ring = f"<g:Ring><g:curveMember><g:Curve>{drawn}</g:Curve></g:curveMember></g:Ring>"
        drawn = f"<g:patches><g:PolygonPatch><g:exterior>{ring}</g:exterior></g:PolygonPatch></g:patches>"
    return (
        f'<part><VerticalStructurePart>{about}<horizontalProjection_x><Elevated{kind} srsName="urn:ogc:def:crs:{srs}">'
        f'{drawn}<elevation uom="{unit}">{top}</elevation>{more}</Elevated{kind}></horizontalProjection_x>'
        "</VerticalStructurePart></part>"
    )


def dof(number=1, amsl=1000, action=""):
    line = f"ZZ-{number:06} O ZZ    {'NOWHERE':16} 45 00 {number:02}.00N 009 00 00.00E {'MAST':18} 1 00100 {amsl:05}"
    return f"{action:10}" * bool(action) + f"{line} R 4 D N {'':14} A{'' if action else ' '}2030001 \n"


def write_terrain(path, posts, west=9.0, north=45.01):
    transform = rasterio.Affine(POST, 0, west, 0, -POST, north)
    height, width = posts.shape
    with rasterio.open(path, "w", "GTiff", width, height, 1, "EPSG:4326", transform, "float32") as raster:
        raster.write(posts.astype("float32"), 1)


def ground_of(folder, open_files, **keys):
    plane = LocalPlane(Position(latitude=45, longitude=9))
    opened = open_tiles([TerrainFile(file="*.tif", unit="m", **keys)], folder, plane, open_files)
    return Ground([tile for _, tile in opened], plane, 500.0)
