import gzip
import math
import zipfile

import ezdxf
import pytest
import shapely
import xlsxwriter
from building import SHARED, needs_shared
from obstacle_files import (
    EAST,
    NORTH,
    UTM,
    WGS84,
    aixm,
    dof,
    first,
    geojson,
    kml,
    part,
    placemark,
    read,
    state,
    write_layer,
)

from pansops.design.loading import load
from pansops.design.sources import ObstacleFile
from pansops.errors import InputError
from pansops.obstacles.reader import read_obstacles

HERE = pytest.approx((45, 9), abs=1e-7)
POINT = f"POINT ({EAST} {NORTH})"


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


def outline(record):
    """Metres east and north of 45° N 9° E."""
    polar = (WGS84.inv(9, 45, each.longitude, each.latitude) for each in record.positions)
    return shapely.Polygon(
        [(m * math.sin(math.radians(a)), m * math.cos(math.radians(a))) for a, _, m in polar]
    )


def assert_holds_closely(record, truth):
    assert outline(record).covers(truth)
    assert truth.buffer(0.2).covers(outline(record))


@pytest.mark.parametrize(
    ("name", "content", "keys"),
    [
        ("o.csv", f"id,Easting (m),Northing (m),top_m\nA,{EAST},{NORTH},304.8", {"crs": UTM}),
        ("o.csv", "id;X;Y;top_ft\nA;500 000;4 982 950,40;1000", {"crs": UTM}),
        ("o.csv", f"id,wkt,top_m\nA,{POINT},304.8", {"crs": UTM}),
        ("o.csv", "id,lat,lon,Ground elevation (m),AGL (ft)\nA,45,9,274.32,100", {}),
        ("o.csv", "編號,緯度,經度,標高(m)\nA,45°00′00〞N,9度00分00秒E,304.8".encode("big5"), {}),
        ("o.csv", "id,lat,lon,top_m\nA,45°N,9°E,304.8".encode("cp1252"), {}),
        ("o.csv", "id,position,top\nA,45 - 00 - 00.00 N 009 - 00 - 00.00 E,1000 FT".encode("utf-16"), {}),
        ("o.csv", "id,lat,lon,top\n,deg,deg,[ft]\nA,45,9,1000", {}),
        ("o.csv.gz", gzip.compress(b"id,lat,lon,top_m\nA,45,9,304.8", mtime=0), {}),
        ("o.json", geojson({"type": "Point", "coordinates": [9, 45]}, id="A", elev_ft=1000), {}),
        (
            "o.json",
            geojson(
                {"type": "Point", "coordinates": [EAST, NORTH, 304.8]}, {"properties": {"name": UTM}}, id="A"
            ),
            {"z": "elevation", "datum": "MSL", "unit": "m"},
        ),
        ("o.kml", kml(placemark()), {}),
        ("o.kml", kml(placemark("clampToGround", more='<Data name="top"><value>1000 ft</value></Data>')), {}),
        ("o.xml", aixm(state(part("1000", "FT")), version="5.1"), {}),
        ("o.xml", aixm(state(part("1000", "", "<g:pos>9 45</g:pos>", srs="OGC:1.3:CRS84"))), {"unit": "ft"}),
        ("o.xml", aixm(state(part(drawn=f"<g:pos>{EAST} {NORTH}</g:pos>", srs="EPSG::32632"))), {}),
        (
            "o.xml",
            aixm(state(part("344.8", more="<verticalDatum>OTHER:WGS84</verticalDatum>"))),
            {"datum": "ellipsoid", "geoid_undulation": "40 m"},
        ),
        (
            "o.xml",
            aixm(state(part(more="<verticalDatum>EGM_96</verticalDatum>"))),
            {"datum": "ellipsoid", "geoid_undulation": "40 m"},
        ),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_one_obstacle_in_many_files(tmp_path, name, content, keys):
    (record,) = read(tmp_path / name, content, **keys).records
    assert (record.id, first(record), record.elevation_m) == ("A", HERE, pytest.approx(304.8))


@pytest.mark.parametrize(
    ("name", "content", "keys", "message"),
    [
        ("o.csv", "x,y,top_m\n500000,4982950,3", {}, "crs ="),
        ("o.csv", "x,y,top_m\n500000,4982950,3", {"crs": "EPSG:31467"}, "either axis.*columns.easting"),
        ("o.csv", "x,y,top_m\n500.000,4982950,3", {"crs": UTM}, "decimal ="),
        ("o.csv", "lat,lon,top_m\n45,9,3", {"crs": "+proj=longlat +ellps=bessel"}, "no accurate"),
        ("o.csv", "lat,lon,top_m\n45,9,3", {"z": "height"}, "z does not apply"),
        ("o.json", geojson({"type": "Point", "coordinates": [9, 45, 3]}), {}, 'z = "elevation"'),
        ("o.json", geojson({"type": "Point", "coordinates": [9, 45, 3]}), {"z": "elevation"}, "ellipsoidal"),
        ("o.kml", kml(placemark(), placemark("relativeToGround")), {}, "both absolute and above ground"),
        ("o.kml", kml(placemark("relativeToGround")), {}, "no terrain"),
        ("o.kml", kml(placemark("relativeToGround")), {"z": "elevation"}, "above the ground, but z ="),
        ("o.kml", kml(placemark()), {"z": "height"}, "above sea level, but z ="),
        ("o.xml", aixm(state(part(unit=""))), {}, "no unit.*unit ="),
        ("o.xml", aixm(state(part(more="<verticalDatum>OTHER:QFE</verticalDatum>"))), {}, "datum ="),
        ("o.geojson", "// exported\n{}", {}, "not valid JSON.*line 1"),
        ("o.kml", f"Exported\n{kml(placemark())}", {}, "not well-formed XML.*line 1"),
        ("o.dxf", "  0\nEOF\n", {}, "crs ="),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_doubt_names_its_key(tmp_path, name, content, keys, message):
    with pytest.raises(InputError, match=f"^{name}.*{message}"):
        read(tmp_path / name, content, skip_bad_rows=True, **keys)


def test_sheets(tmp_path):
    table = [["Survey"], [], ["ID", "Lat", "Lon", "Top (ft)"], ["塔", 45, 9, 1000]]
    reading = read(workbook(tmp_path / "a.xlsx", Cover=[["Obstacles"]], Masts=table))
    assert [(e.id, first(e), e.elevation_m, e.row) for e in reading.records] == [("塔", HERE, 304.8, 4)]
    assert "Cover" in reading.warnings[0]
    path = workbook(tmp_path / "b.xlsx", Masts=table, Trees=table)
    with pytest.raises(InputError, match=r"'Masts', 'Trees'. Give sheet ="):
        read(path)
    assert [each.source for each in read(path, sheet="trees").records] == ["b.xlsx, sheet Trees"]
    assert len(read(path, sheet="*").records) == 2
    with pytest.raises(InputError, match="Give sheet ="):
        read(workbook(tmp_path / "c.xlsx", Masts=table, Headless=[["B", 45.1, 9.1, 2000]]))


def test_shapefile_plain_and_zipped(tmp_path):
    path = write_layer(tmp_path / "o.shp", [POINT], encoding="big5", NAME=["鐵塔"], ELEV_FT=[1000])
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for each in tmp_path.glob("o.*"):
            archive.write(each, f"survey/{each.name}")
    for each in path, tmp_path / "all.zip":
        (record,) = read(each).records
        assert (record.id, first(record), record.elevation_m) == ("鐵塔", HERE, 304.8)
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match="crs ="):
        read(path)
    path.with_suffix(".dbf").write_bytes(path.with_suffix(".dbf").read_bytes()[:-9])
    with pytest.raises(InputError, match="damaged"):
        read(path, crs=UTM)


def test_geopackage_layers_parts_and_z(tmp_path):
    path = tmp_path / "o.gpkg"
    write_layer(
        path,
        ["MULTIPOLYGON (((9 45, 9 46, 8 46, 9 45)), ((7 45, 7 46, 6 46, 7 45)))"],
        "EPSG:4326",
        "a",
        id=["A"],
        top_m=[7],
    )
    write_layer(path, [f"LINESTRING Z ({EAST} {NORTH} 10, {EAST} {NORTH + 99} 30)"], UTM, "b", id=["B"])
    with pytest.raises(InputError, match="Give layer ="):
        read(path)
    assert [(e.id, e.shape, len(e.positions)) for e in read(path, layer="a").records] == [
        ("A/1", "polygon", 3),
        ("A/2", "polygon", 3),
    ]
    (wire,) = read(path, layer="b", z="elevation", unit="m").records
    assert (wire.shape, first(wire), wire.elevation_m) == ("line", HERE, 30)


def test_kmz_and_placemarks_without_a_top(tmp_path):
    with zipfile.ZipFile(tmp_path / "o.kmz", "w") as archive:
        archive.writestr("doc.kml", kml(placemark(), placemark("clampToGround"), "<Placemark/>"))
    reading = read(tmp_path / "o.kmz", skip_bad_rows=True)
    assert [each.elevation_m for each in reading.records] == [304.8]
    assert [(each.row, each.unreadable) for each in reading.exclusions] == [(2, True), (3, True)]


def test_dxf(tmp_path):
    drawing = ezdxf.new(units=6)
    space = drawing.modelspace()
    drawing.blocks.new("MARK").add_circle((0, 0), 1)
    drawing.blocks.new("SITE").add_point((900, 0, 500))
    space.add_blockref("MARK", (EAST, NORTH, 300))
    space.add_circle((EAST, NORTH, 300), 99.96, {"thickness": 20})
    # A bulge of -1 is a clockwise half circle: here the northern one.
    corners = [(EAST - 99.96, NORTH, -1), (EAST + 99.96, NORTH, 0)]
    space.add_lwpolyline(corners, "xyb", close=True, dxfattribs={"elevation": 310})
    space.add_point((EAST, NORTH))
    space.add_blockref("SITE", (EAST, NORTH, 1))
    space.add_line((0, 0), (1, 1), {"layer": "FRAME"})
    drawing.saveas(path := tmp_path / "o.dxf")
    with pytest.raises(InputError, match="Give layer ="):
        read(path, crs=UTM)
    reading = read(path, crs=UTM, layer="0", z="elevation", skip_bad_rows=True)
    mark, tank, half = reading.records
    assert (first(mark), [each.elevation_m for each in reading.records]) == (HERE, [300, 320, 310])
    disc = shapely.Point(0, 0).buffer(100, quad_segs=256)
    assert_holds_closely(tank, disc)
    assert_holds_closely(half, disc & shapely.box(-200, 0, 200, 200))
    assert [each.row for each in reading.exclusions] == [4, 5]


@pytest.mark.parametrize("kind", ["light", "heavy", "heavy, by its vertices"])
def test_a_dxf_polyline_keeps_its_width(tmp_path, kind):
    drawing, ends = ezdxf.new(units=6), [(EAST - 99.96, NORTH), (EAST + 99.96, NORTH)]
    space, level = drawing.modelspace(), {"elevation": (0, 0, 300)}
    if kind == "light":
        space.add_lwpolyline(ends, dxfattribs={"elevation": 300, "const_width": 40})
    elif kind == "heavy":
        space.add_polyline2d(ends, dxfattribs=level | {"default_start_width": 40, "default_end_width": 40})
    else:
        space.add_polyline2d([(*each, 40, 40) for each in ends], "xyse", dxfattribs=level)
    drawing.saveas(path := tmp_path / "o.dxf")
    (wall,) = read(path, crs=UTM, z="elevation").records
    assert wall.elevation_m == 300
    assert_holds_closely(wall, shapely.LineString([(-100, 0), (100, 0)]).buffer(20, quad_segs=256))


def on_circle(*bearings):
    return " ".join("{1} {0}".format(*WGS84.fwd(9, 45, each, 500)) for each in bearings)


CENTRE = '<g:pos>45 9</g:pos><g:radius uom="km">0.5</g:radius>'
EAST_HALF = "<g:startAngle>{}</g:startAngle><g:endAngle>{}</g:endAngle>"


@pytest.mark.parametrize(
    ("drawn", "srs", "west"),
    [
        (f"<g:CircleByCenterPoint>{CENTRE}</g:CircleByCenterPoint>", "EPSG::4326", -600),
        (f"<g:ArcByCenterPoint>{CENTRE}{EAST_HALF.format(180, 0)}</g:ArcByCenterPoint>", "EPSG::4326", 0),
        (
            f"<g:ArcByCenterPoint>{CENTRE.replace('45 9', '9 45')}{EAST_HALF.format(-90, 90)}</g:ArcByCenterPoint>",
            "OGC:1.3:CRS84",
            0,
        ),
        (f"<g:Arc><g:posList>{on_circle(0, 30, 180)}</g:posList></g:Arc>", "EPSG::4326", 0),
        (f"<g:Arc><g:posList>{on_circle(180, 30, 0)}</g:posList></g:Arc>", "EPSG::4326", 0),
        (f"<g:Circle><g:posList>{on_circle(0, 30, 180)}</g:posList></g:Circle>", "EPSG::4326", -600),
    ],
    ids=range(6),
)
def test_aixm_curves_hold_the_true_shape(tmp_path, drawn, srs, west):
    (record,) = read(tmp_path / "o.xml", aixm(state(part(drawn=drawn, kind="Surface", srs=srs)))).records
    assert_holds_closely(
        record, shapely.Point(0, 0).buffer(500, quad_segs=256) & shapely.box(west, -600, 600, 600)
    )


def test_aixm_radius_accuracies_and_cables(tmp_path):
    accurate = (
        '<horizontalAccuracy uom="FT">50</horizontalAccuracy><verticalAccuracy uom="M">3</verticalAccuracy>'
    )
    wire = "<g:GeodesicString><g:posList>45 9 45.01 9</g:posList></g:GeodesicString>"
    cable = part("", drawn=wire, kind="Curve", about="<type>CATENARY</type>")
    text = aixm(
        state(part(more=accurate), more='<radius uom="M">30</radius>'), state(part("200"), cable, part("250"))
    )
    mast, *line = read(tmp_path / "o.xml", text).records
    assert (mast.horizontal_accuracy_m, mast.vertical_accuracy_m) == (15.24, 3)
    assert_holds_closely(mast, shapely.Point(0, 0).buffer(30, quad_segs=256))
    assert [(e.id, e.shape, e.elevation_m) for e in line] == [
        ("A/1", "point", 200),
        ("A/2", "line", 250),
        ("A/3", "point", 250),
    ]


LIFE = "<featureLifetime><g:TimePeriod><g:endPosition>2024-01-01</g:endPosition></g:TimePeriod></featureLifetime>"


@pytest.mark.parametrize(
    ("date", "tops", "excluded"),
    [
        (None, [100, 150, 400], 0),
        ("2021-06-01", [150, 400], 0),
        ("2023-01-01", [150], 0),
        ("2025-01-01", [], 1),
    ],
)
def test_aixm_time_slices(tmp_path, date, tops, excluded):
    history = (
        state(part("100"))
        + state(part("999"), number=2, begins="2021-01-01")
        + state(part("150"), number=2, correction=1, begins="2021-01-01")
        + state(part("400"), kind="TEMPDELTA", begins="2022-01-01", ends="2022-02-01")
        + state(part("888"), kind="TEMPDELTA", number=2)
        + state(kind="TEMPDELTA", number=2, correction=1, begins="")
        + state(kind="PERMDELTA", begins="2024-01-01", more=LIFE)
    )
    reading = read(tmp_path / "o.xml", aixm(history), date=date)
    assert sorted(each.elevation_m for each in reading.records) == tops
    assert [each.unreadable for each in reading.exclusions] == [False] * excluded


def test_dof_changes(tmp_path):
    (tmp_path / "base.dat").write_text("".join(dof(n) for n in range(1, 7)))
    changes = [(1, 1000, "OLD"), (1, 900, "NEW"), (2, 1000, "DISMANTLE"), (7, 700, "ADD")]
    # 3 is newer than the change expects, 4 has it already, and 5 lacks its second half.
    changes += [(3, 500, "OLD"), (3, 600, "NEW"), (4, 500, "OLD"), (4, 1000, "NEW"), (5, 1000, "OLD")]
    (tmp_path / "chg.dat").write_text("".join(dof(*each) for each in changes))
    reading, _ = read_obstacles([ObstacleFile(file="*.dat")], tmp_path)
    standing = sorted((int(each.id[3:]), round(each.elevation_m / 0.3048)) for each in reading.records)
    assert standing == [(1, 900), (3, 600), (3, 1000), (4, 1000), (5, 1000), (6, 1000), (7, 700)]
    assert len(reading.records) + len(reading.exclusions) == 6 + len(changes)
    assert [(e.row, e.reason) for e in reading.exclusions if e.source == "base.dat"] == [
        (1, "replaced by chg.dat, line 2."),
        (2, "dismantled by chg.dat, line 3."),
    ]
    assert "not as it expects in the earlier files, such as ZZ-000003" in reading.warnings[0]


DESIGN = 'format = 1\n[aerodrome]\nid = "X"\nposition = "45, 9"\nelevation = "1 m"\n[[fix_files]]\n'


def test_fix_tables(tmp_path):
    workbook(
        tmp_path / "f.xlsx",
        Notes=[["Draft"]],
        Fixes=[["Waypoint", "Coordinates"], ["ONE", "450000N 0090000E"]],
    )
    (tmp_path / "f.csv").write_text(f"Name;E;N\nTWO;{EAST};{NORTH}\nONE;{EAST};{NORTH}")
    text = DESIGN + f'file = "f.xlsx"\n[[fix_files]]\nfile = "f.csv"\ncrs = "{UTM}"\n'
    (path := tmp_path / "d.toml").write_bytes(
        text.replace("\n", "\r\n").replace(" =", "\xa0=").encode("utf-16")
    )
    design = load(path).replace(obstacles=())
    assert {name: (at.latitude, at.longitude) for name, at in design.fixes.items()} == {
        "ONE": HERE,
        "TWO": HERE,
    }
    assert "Notes" in design.file_warnings[0]
    path.write_text(text + '[fixes]\nTWO = "45.1, 9"')
    with pytest.raises(InputError, match=r"fix_files\[2\]: f.csv, line 2: TWO is defined elsewhere"):
        load(path)
    path.write_text(text + 'columns = { name = "Nane" }')
    with pytest.raises(InputError, match=r"fix_files\[2\]: f.csv, line 1: no column is called 'Nane'"):
        load(path)


@needs_shared
def test_donlon():
    reading = read(SHARED / "data/aixm/2025/Donlon_VerticalStructure.xml")
    assert (len(reading.records), reading.exclusions) == (79, [])
    with pytest.raises(InputError, match=r"no elevation.*skip_bad_rows"):
        read(path := SHARED / "data/aixm/2014/Donlon.xml")
    assert [each.unreadable for each in read(path, skip_bad_rows=True).exclusions] == [
        True,
        True,
        True,
        False,
    ]
    with pytest.raises(InputError, match="no AIXM 5 VerticalStructure"):
        read(SHARED / "data/aixm/2025/Donlon_EADD_Runway.xml")


@needs_shared
def test_the_faa_change_file_is_accounted_for():
    sources = [ObstacleFile(file=name) for name in ("DOF_two_rows.csv", "CHG_first400.DAT")]
    reading, _ = read_obstacles(sources, SHARED / "data/obstacles")
    # 184 ADD and 107 NEW lines; 107 OLD and 2 DISMANTLE.
    assert (len(reading.records), len(reading.exclusions)) == (2 + 184 + 107, 107 + 2)


@pytest.mark.parametrize("name", ["o.csv", "o.kml", "o.xml", "o.dat"])
@pytest.mark.parametrize("content", [b"", b"\xef\xbb\xbf\r\n", "\n".encode("utf-16")])
def test_an_empty_file_is_not_a_clear_sky(tmp_path, name, content):
    with pytest.raises(InputError, match=f"{name} is empty"):
        read(tmp_path / name, content, skip_bad_rows=True)


@pytest.mark.parametrize("kind", ["add_solid", "add_trace"])
def test_a_dxf_solid_rises_by_its_thickness(tmp_path, kind):
    drawing = ezdxf.new(units=6)
    corners = [(EAST + x, NORTH + y, 300) for x in (0, 10) for y in (0, 10)]
    getattr(drawing.modelspace(), kind)(corners, {"thickness": 45})
    drawing.saveas(path := tmp_path / "o.dxf")
    assert [each.elevation_m for each in read(path, crs=UTM, z="elevation").records] == [345]


def test_a_dxf_block_with_thickness_is_no_flat_symbol(tmp_path):
    drawing = ezdxf.new(units=6)
    drawing.blocks.new("SILO").add_circle((0, 0), 5, {"thickness": 45})
    drawing.modelspace().add_blockref("SILO", (EAST, NORTH, 300))
    drawing.saveas(path := tmp_path / "o.dxf")
    with pytest.raises(InputError, match="'SILO' is more than a flat symbol"):
        read(path, crs=UTM, z="elevation")


def test_a_placemark_with_both_kinds_of_altitude_gives_no_top(tmp_path):
    points = "".join(
        f"<Point><altitudeMode>{mode}</altitudeMode><coordinates>9,45,{z}</coordinates></Point>"
        for mode, z in (("absolute", 300), ("relativeToGround", 100))
    )
    mark = "<Placemark>{}<MultiGeometry>" + points + "</MultiGeometry></Placemark>"
    with pytest.raises(InputError, match="both absolute and above ground"):
        read(tmp_path / "o.kml", kml(mark.format("")), z="elevation")
    stated = kml(mark.format('<Data name="top_m"><value>400</value></Data>'))
    assert [each.elevation_m for each in read(tmp_path / "o.kml", stated).records] == [400, 400]


def test_a_gml_curve_gives_its_dimension_to_its_segments(tmp_path):
    wire = "<g:GeodesicString><g:posList>45 9 30 45.01 9 30</g:posList></g:GeodesicString>"
    text = aixm(state(part(drawn=wire, kind="Curve"))).replace("srsName", 'srsDimension="3" srsName')
    (record,) = read(tmp_path / "o.xml", text).records
    assert [(each.latitude, each.longitude) for each in record.positions] == [(45, 9), (45.01, 9)]


def test_other_data_in_an_archive_is_named(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "o.zip", "w") as archive:
        archive.writestr("masts.kml", kml(placemark()))
        archive.writestr("cranes.csv", "lat,lon,top_m\n45,9,900")
        archive.writestr("icon.png", "")
    assert read(path).warnings == [
        "o.zip: cranes.csv in this archive is not read. Unpack it, and name it too."
    ]
