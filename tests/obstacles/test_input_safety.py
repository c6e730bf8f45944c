import gzip
import io
import random
import socket
import sqlite3
import threading
import zipfile
from contextlib import ExitStack, closing, suppress

import ezdxf
import numpy as np
import pytest
import rasterio
import xlsxwriter
from obstacle_files import (
    EAST,
    NORTH,
    UTM,
    aixm,
    dof,
    geojson,
    ground_of,
    kml,
    part,
    placemark,
    read,
    state,
    write_layer,
    write_terrain,
)
from rasterio.windows import Window
from terrain_files import LOCAL, over, plain

from pansops.design.fix_tables import with_table_fixes
from pansops.design.sources import ObstacleFile
from pansops.errors import InputError
from pansops.export.grid import Grid
from pansops.obstacles.reader import read_obstacles
from pansops.tabular.stream import Stream
from pansops.tabular.xml import parse_xml
from pansops.traffic.readers.planes import RadarPlane


@pytest.fixture
def url(monkeypatch):
    """Of a server on this machine, which fails the test if anything connects."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    calls, stop = [], threading.Event()

    def serve():
        while not stop.is_set():
            with suppress(TimeoutError), server.accept()[0] as connection:
                calls.append(connection)

    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(0.01)
        thread = threading.Thread(target=serve)
        thread.start()
        yield f"http://127.0.0.1:{server.getsockname()[1]}/x"
        stop.set()
        thread.join()
    assert not calls


VRT = (
    '<VRTDataset rasterXSize="8" rasterYSize="8"><SRS>EPSG:4326</SRS><GeoTransform>9,1,0,45,0,-1</GeoTransform>'
    '<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata><VRTRasterBand dataType="Byte" band="1">'
    "<SimpleSource><SourceFilename>/vsicurl/URL</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
)
OGR_VRT = (
    '<OGRVRTDataSource><OGRVRTLayer name="a"><SrcDataSource>/vsicurl/URL</SrcDataSource></OGRVRTLayer>'
    "</OGRVRTDataSource>"
)
PAM = '<PAMDataset><Metadata domain="OVERVIEWS"><MDI key="OVERVIEW_FILE">/vsicurl/URL</MDI></Metadata></PAMDataset>'


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.tif", VRT),
        ("t.tif", "<GDAL_WMTS><GetCapabilitiesUrl>URL</GetCapabilitiesUrl></GDAL_WMTS>"),
        ("t.tif", "<GDALTileIndexDataset><IndexDataset>/vsicurl/URL</IndexDataset></GDALTileIndexDataset>"),
        ("t.tif.msk", VRT),
        ("T.TIF.OVR", VRT),
        ("t.tif.aux.xml", PAM),
    ],
    ids=range(6),
)
def test_terrain_opens_nothing_else(tmp_path, url, name, content):
    write_terrain(tmp_path / "t.tif", np.ones((8, 8)))
    (tmp_path / name).write_text(content.replace("URL", url))
    with pytest.raises(InputError, match=r"t\.tif"), ExitStack() as open_files:
        ground_of(tmp_path, open_files).tiles[0].read(Window(0, 0, 8, 8), (2, 2))


def test_true_overviews_are_accepted(tmp_path):
    write_terrain(tmp_path / "t.tif", np.full((8, 8), 7))
    with rasterio.Env(TIFF_USE_OVR=True), rasterio.open(tmp_path / "t.tif", "r+") as raster:
        raster.build_overviews([2])
    assert (tmp_path / "t.tif.ovr").exists()
    with ExitStack() as open_files:
        assert ground_of(tmp_path, open_files).tiles[0].read(Window(0, 0, 1, 1)) == 7


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *((name, OGR_VRT) for name in ("o.vrt", "o.shp", "o.gpkg", "o.geojson", "o.dxf")),
        (
            "o.json",
            geojson(
                {"type": "Point", "coordinates": [9, 45]}, {"type": "link", "properties": {"href": "URL"}}
            ),
        ),
        ("o.json", geojson({"type": "Point", "coordinates": [9, 45]}, {"properties": {"name": "URL"}})),
        ("o.kml", kml(placemark(), "<NetworkLink><Link><href>URL</href></Link></NetworkLink>")),
        ("o.kml", '<!DOCTYPE kml [<!ENTITY a SYSTEM "URL">]>' + kml(placemark(place="&a;"))),
        ("o.xml", '<!DOCTYPE M SYSTEM "URL">' + aixm(state(part()))),
    ],
    ids=range(10),
)
def test_obstacle_files_open_nothing_else(tmp_path, url, name, content):
    for suffix in ".shx", ".dbf":
        (tmp_path / name).with_suffix(suffix).write_text("")
    with pytest.raises(InputError, match=f"^{name}"):
        read(tmp_path / name, content.replace("URL", url), crs=UTM if name == "o.dxf" else None)


def test_a_vsi_path_is_no_file(tmp_path, url):
    with pytest.raises(InputError, match="no file matches"):
        read_obstacles([ObstacleFile(file=f"/vsicurl/{url}.shp")], tmp_path)


def test_a_geopackage_runs_no_sql(tmp_path, url):
    path = write_layer(tmp_path / "o.gpkg", ["POINT (9 45)"], top_m=[3])
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(f"CREATE VIEW v AS SELECT ogr_datasource_load_layers('/vsicurl/{url}') AS geom")
        database.execute("UPDATE gpkg_geometry_columns SET table_name = 'v'")
    with pytest.raises(InputError, match="is a view"):
        read(path)


def zipped(content):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", content)
    return data.getvalue()


def sheet_with(row, column):
    with xlsxwriter.Workbook(data := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["lat", "lon", "top_m"])
        sheet.write_row(row, column, [45, 9, 3])
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "make", "message"),
    [
        ("o.kmz", lambda: zipped(bytes(34 << 20)), "limit"),
        ("o.csv.gz", lambda: gzip.compress(bytes(1 << 20)) * 40, "limit"),
        ("o.xlsx", lambda: sheet_with(1_000_000, 16_000), "limit"),
        ("o.xml", lambda: "<a>" * 100_000, "limit"),
        ("o.json", lambda: '{"a":' * 100_000, "nested"),
        (
            "o.csv",
            lambda: "wkt;top_m\n" + "GEOMETRYCOLLECTION (" * 5000 + "POINT (1 2" + ")" * 5001 + ";3",
            "not a",
        ),
    ],
)
def test_limits(tmp_path, name, make, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path / name, make())


def test_a_recording_that_is_a_gzip_bomb(tmp_path):
    (path := tmp_path / "t.csv.gz").write_bytes(gzip.compress(b"a" * (1 << 20)) * 40)
    with pytest.raises(InputError, match="limit"):
        list(Stream(path).pieces())


def test_xml_in_a_declared_code_page():
    assert parse_xml('<?xml version="1.0" encoding="Big5"?><a>塔</a>'.encode("big5"), "a").text == "塔"


def samples(folder):
    arc = (
        '<g:ArcByCenterPoint><g:pos>45 9</g:pos><g:radius uom="M">9</g:radius><g:startAngle>0</g:startAngle>'
    )
    arc += "<g:endAngle>90</g:endAngle></g:ArcByCenterPoint>"
    arc += "<g:Arc><g:posList>45 9.01 44.99 9 45 8.99</g:posList></g:Arc>"
    ring = [[9, 45, 1], [9.1, 45, 2], [9, 45.1, 3], [9, 45, 1]]
    area = f"POLYGON (({EAST} {NORTH}, {EAST + 9} {NORTH}, {EAST} {NORTH + 9}, {EAST} {NORTH}))"
    drawing = ezdxf.new("R12")
    drawing.modelspace().add_polyline2d(
        [(EAST, NORTH, 1), (EAST + 9, NORTH, 0)], "xyb", dxfattribs={"elevation": (0, 0, 5)}
    )
    drawing.write(text := io.StringIO())
    return {
        "xml": lambda: aixm(state(part(), part(drawn=arc, kind="Surface"))).encode(),
        "kml": lambda: kml(placemark(), placemark()).encode(),
        "kmz": lambda: zipped(kml(placemark())),
        "json": lambda: geojson({"type": "MultiPolygon", "coordinates": [[ring]]}, top_m=3).encode(),
        "gpkg": lambda: write_layer(folder / "o.gpkg", [area] * 30, top_m=[3] * 30).read_bytes(),
        "shp": lambda: write_layer(folder / "o.shp", [area], top_m=[3]).read_bytes(),
        "dbf": lambda: write_layer(folder / "o.shp", [area], top_m=[3]).with_suffix(".dbf").read_bytes(),
        "xlsx": lambda: sheet_with(1, 0),
        "dxf": lambda: text.getvalue()[text.getvalue().index("  0\nSECTION\n  2\nENTITIES") :].encode(),
        "dat": lambda: (dof(1, action="OLD") + dof(1, 900, "NEW")).encode(),
        "csv": lambda: b"name,lat,lon\nONE,450000N,9.5\n",
    }


@pytest.mark.parametrize(
    "suffix", ["xml", "kml", "kmz", "json", "gpkg", "shp", "dbf", "xlsx", "dxf", "dat", "csv"]
)
@pytest.mark.parametrize("rounds", [12, pytest.param(80, marks=pytest.mark.long)])
def test_damage_gives_only_input_errors(tmp_path, suffix, rounds):
    sample, path, chance = samples(tmp_path)[suffix](), tmp_path / f"o.{suffix}", random.Random(8)
    (tmp_path / "base.txt").write_text(dof())
    keys = {"crs": UTM, "z": "elevation", "unit": "m"} if suffix == "dxf" else {}
    source = ObstacleFile(file="o.shp" if suffix == "dbf" else path.name, skip_bad_rows=True, **keys)

    def count(data):
        path.write_bytes(data)
        if suffix == "csv":
            return len(with_table_fixes({"fix_files": [{"file": path.name}]}, tmp_path)["fixes"])
        return sum(
            e.source.startswith(source.file.name)
            for e in read_obstacles([ObstacleFile(file="base.txt"), source], tmp_path)[0].records
        )

    assert count(sample)
    filled = [at for at, byte in enumerate(sample) if byte]
    digits = [at for at in filled if sample[at] in b"0123456789"] or filled
    for _ in range(rounds):
        data = bytearray(sample)
        for at in chance.choices(chance.choice([filled, digits]), k=chance.randint(1, 3)):
            new = chance.choice([b"", b"-", b"9e99", b"nan", b" ", b",", b'"', b"0", b"[]"])
            data[at : at + 1] = new if sample.isascii() else chance.randbytes(1)
        with suppress(InputError):
            count(bytes(data))


def test_no_crs_may_name_an_address(tmp_path, url):
    crs = f"{LOCAL} +geoidgrids={url}"
    with pytest.raises(InputError, match="is not known"):
        over(plain(tmp_path / "a.tif") | {"crs": crs}).result()
    with pytest.raises(InputError, match="is not known"):
        Grid(over().result().plane, crs)
    with pytest.raises(InputError, match="is not a projection"):
        RadarPlane.projected(crs)
