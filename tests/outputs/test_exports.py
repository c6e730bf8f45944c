"""The formats on request, each read back by a reader that did not write it; templates; the design record."""

import csv
import json
import math
import zipfile
from dataclasses import replace
from functools import cache

import ezdxf
import geopandas
import numpy as np
import openpyxl
import pyogrio
import pytest
import shapely
from building import FT, NM, WGS84

import pansops
from pansops.resources import TEMPLATES

FORMATS = "coding,xlsx,gpkg,geojson,kmz"
NAMES = ["=1+1", "<b>&amp;]]>", "桃園塔台", "<r><t>x</t></r>", "00123", "http://example.invalid"]


def at(east_nm, north_nm=0.0, origin=(25.0, 121.0)):
    course = math.degrees(math.atan2(east_nm, north_nm))
    longitude, latitude, _ = WGS84.fwd(origin[1], origin[0], course, math.hypot(east_nm, north_nm) * NM)
    return f"{latitude:.9f}, {longitude:.9f}"


def design(origin=(25.0, 121.0), **keys):
    """LNAV to a threshold at the ARP, by a quarter circle of 4 NM."""
    fixes = {
        "=IAF": (-16, -9),
        "ARC": (-16, -4),
        "MID": (-12, -4),
        "IF": (-12, 0),
        "FAF": (-5, 0),
        "END": (10, 0),
    }
    obstacles = [
        {"id": name, "position": at(-3, 0.05 * n, origin), "elevation": f"{200 - n} m"}
        for n, name in enumerate(NAMES)
    ]
    obstacles.append({"id": "WIRE", "line": [at(-8, -1, origin), at(-8, 1, origin)], "elevation": "300 m"})
    legs = [
        {"fix": "=IAF", "role": "IAF", "altitude": "5000 ft"},
        {"fix": "ARC", "speed": "200 kt"},
        {"path": "RF", "fix": "IF", "centre": "MID", "turn": "right", "role": "IF", "altitude": "3000 ft"},
        {"fix": "FAF", "role": "FAF", "altitude": "1750 ft"},
        {"fix": "RW09", "role": "MAPt"},
        {"fix": "END", "role": "MAHF", "altitude": "3000 ft"},
    ]
    return pansops.Design(
        aerodrome={"id": "ZZZZ", "position": at(0, 0, origin), "elevation": "30 m", "variation": "5 W"},
        runways={"09": {"threshold": at(0, 0, origin), "end": at(1.5, 0, origin), "elevation": "30 m"}},
        fixes={name: at(*place, origin) for name, place in fixes.items()},
        obstacles=obstacles,
        procedures={"p": {"type": "rnp", "runway": "09", "categories": ["C"], "legs": legs}},
        **keys,
    )


@cache
def assessed():
    return pansops.assess(design())


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    pansops.write(assessed(), folder, also=FORMATS)
    return folder


def test_the_same_inputs_give_the_same_bytes(out, tmp_path):
    for path in pansops.write(pansops.assess(design()), tmp_path, also=FORMATS):
        assert path.read_bytes() == (out / path.name).read_bytes(), path.name


def test_an_unknown_format_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(pansops.InputError, match=r"no format 'kml'\. Did you mean 'kmz'"):
        pansops.write(assessed(), tmp_path / "out", also=["xlsx", "kml"])
    assert not (tmp_path / "out").exists()


def test_the_coding_table(out):
    legs, fixes = (
        list(csv.DictReader((out / name).read_text("utf-8-sig").splitlines()))
        for name in ("coding.csv", "waypoints.csv")
    )
    assert [each["Path"] for each in legs] == ["IF", "TF", "RF", "TF", "TF", "TF"]
    arc = legs[2]
    assert (arc["Centre"], float(arc["Radius, NM"]), float(arc["Distance, NM"])) == ("MID", 4, 6.28)
    assert (float(legs[5]["Course, °T"]), float(legs[5]["Course, °M"]), legs[0]["Fix"]) == (90, 95, "'=IAF")
    assert {each["Fix"]: each["WGS 84"] for each in fixes}["RW09"] == "250000.00N 1210000.00E"
    assert {each["Fix"]: each["Role"] for each in fixes}["MID"] == "centre"
    assert "<td>=IAF</td>" in (out / "coding.html").read_text("utf-8")


def test_the_workbook(out):
    book = openpyxl.load_workbook(out / "assessment.xlsx")
    assert not [
        cell for page in book for row in page for cell in row if cell.data_type == "f" or cell.hyperlink
    ]
    minima, obstacles = (
        [dict(zip(next(book[n].values), row, strict=True)) for row in book[n].values][1:]
        for n in ("Minima", "Obstacles")
    )
    # 200 m and 75 m of clearance are 902.2 ft.
    assert (minima[0]["OCA, ft"], minima[0]["Controlling"]) == (910, "=1+1")
    assert "no terrain" in minima[0]["Not valid"]
    assert {each["Obstacle"].strip() for each in obstacles} == {*NAMES, "WIRE"}


def test_the_geopackage(out):
    path = out / "design.gpkg"
    assert dict(pyogrio.list_layers(path).tolist()) == {
        **dict.fromkeys(("tracks", "construction", "runways", "obstacle_lines"), "MultiLineString"),
        **dict.fromkeys(("waypoints", "obstacles"), "Point"),
        "areas": "MultiPolygon",
        "surfaces": "MultiPolygon Z",
    }
    fixes = geopandas.read_file(path, layer="waypoints")
    assert fixes.crs.to_epsg() == 32651
    threshold = fixes.to_crs(4326).set_index("name").geometry["RW09"]
    assert (threshold.x, threshold.y) == pytest.approx((121, 25), abs=1e-8)
    obstacles = geopandas.read_file(path, layer="obstacles")
    assert set(obstacles["obstacle"]) == {*NAMES, "WIRE"} and obstacles["surface_m"].dtype == float
    final = geopandas.read_file(path, layer="surfaces").query("segment == 'final'").geometry.iloc[0]
    assert shapely.get_coordinates(final, include_z=True)[:, 2].min() == pytest.approx(
        910 * FT - 75, abs=0.01
    )


@pytest.mark.parametrize("valid", [True, False])
def test_gis_files_name_the_procedures_that_do_not_hold(tmp_path, valid):
    procedure = replace(assessed().procedures["p"], complete=valid, checks=())
    pansops.write(replace(assessed(), procedures={"p": procedure}), tmp_path, also="gpkg,geojson")
    for description in (
        pyogrio.read_info(tmp_path / "design.gpkg", layer="areas")["layer_metadata"]["DESCRIPTION"],
        json.loads((tmp_path / "design.geojson").read_text("utf-8"))["description"],
    ):
        assert description.endswith("NOT VALID, see the report: p.") != valid


def test_geojson_is_cut_at_the_antimeridian(tmp_path):
    pansops.write(pansops.assess(design((-17.0, -179.95))), tmp_path, also="geojson")
    features = json.loads((tmp_path / "design.geojson").read_text("utf-8"))["features"]
    assert {
        each["properties"]["obstacle"] for each in features if each["properties"]["layer"] == "obstacles"
    } >= set(NAMES)
    parts = geopandas.read_file(tmp_path / "design.geojson").query("layer == 'areas'").explode()
    assert parts.is_valid.all() and (parts.bounds.maxx - parts.bounds.minx).max() < 1
    assert parts.bounds.maxx.max() == 180


def test_the_kmz_has_its_surfaces_at_their_altitudes(out):
    # GDAL's own KML driver reads the document inside the archive.
    path = f"/vsizip/{{{out / 'design.kmz'}}}/doc.kml"
    surfaces = geopandas.read_file(path, layer="Surfaces").set_index("Name").geometry
    longitude, latitude, height = shapely.get_coordinates(surfaces["final, LNAV, Cat C"], include_z=True).T
    assert (height.min(), height.max()) == pytest.approx((910 * FT - 75, 910 * FT), abs=0.01)
    assert np.abs(latitude - 25).max() < 0.04 and 120.89 < longitude.min() < longitude.max() < 121.01
    assert "=1+1 657 ft" in set(geopandas.read_file(path, layer="Fixes and obstacles")["Name"])
    assert b"NOT VALID" in zipfile.ZipFile(out / "design.kmz").read("doc.kml")


def with_templates(folder, files, **keys):
    for name, text in files.items():
        (folder / "office" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "office" / name).write_text(text, encoding="utf-8-sig")
    pansops.write(pansops.assess(design(templates=folder / "office", **keys)), folder / "out")
    return folder / "out"


LAYERS = """
crs = "EPSG:3826"
colours = { missed = 200 }
[[layers]]
match = "*_primary"
name = "IFP-{procedure}-AREA"
colour = 11
linetype = "DASHED"
[[layers]]
match = "NOTES"
on = false
"""


def test_a_layer_map_renames_merges_and_colours_layers_and_sets_the_crs(out, tmp_path):
    mapped = with_templates(tmp_path, {"dxf/layers.toml": LAYERS})
    usual, own = (ezdxf.readfile(folder / "design.dxf") for folder in (out, mapped))
    assert not own.audit().has_errors and not own.audit().has_fixes
    primaries = [each for each in usual.modelspace() if each.dxf.layer.endswith("_PRIMARY")]
    assert len(own.modelspace().query("*[layer=='IFP-P-AREA']")) == len(primaries) > 3
    assert (own.layers.get("IFP-P-AREA").color, own.layers.get("IFP-P-AREA").dxf.linetype) == (11, "DASHED")
    assert own.layers.get("P_MISSED_APPROACH_SECONDARY").color == 200 and own.layers.get("NOTES").is_off()
    # That grid's central meridian is 121° E, at 250 km east.
    arp = geopandas.read_file(mapped / "design.dxf").query("Layer == 'AERODROME_ARP'").geometry.iloc[0]
    assert arp.centroid.x == pytest.approx(250_000, abs=1) and "TWD" in (mapped / "design.prj").read_text()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("dxf/layers.toml", "colours = { mised = 3 }", "Did you mean 'missed'"),
        ("dxf/layers.toml", '[[layers]]\nmatch = "*"\nname = "a/b"', "is no layer name"),
        ("dxf/layers.toml", '[[layers]]\nmatch = "*"\ncolor = 3', "Did you mean 'colour'"),
        ("dxf/layers.toml", 'crs = "EPSG:4326"', "the layer map's crs: WGS 84 is not a projected CRS"),
        ("dxf/layers.toml", "[[", "not valid TOML"),
        ("report/report.html", "\n{% if %}", "report.html, line 2 cannot be rendered"),
        ("report/report.html", "{{ result.nothing }}", "has no attribute 'nothing'"),
        ("report/report.html", "{{ result.__class__.__init__.__globals__ }}", "unsafe"),
        ("report/report.html", "{{ result.design.folder.joinpath('x').write_text('y') }}", "unsafe"),
        ("report/report.html", "{{ result.areas().to_csv('x.csv') }}", "not safely callable"),
    ],
)
def test_a_bad_template_is_named(tmp_path, name, text, message):
    with pytest.raises(pansops.InputError, match=message):
        with_templates(tmp_path, {name: text})
    assert not (tmp_path / "out").exists()


def test_one_template_is_replaced_and_the_rest_render_as_they_did(out, tmp_path):
    page = (TEMPLATES / "report/page.html").read_text("utf-8").replace("<header>", "<header>桃園 office")
    own = (with_templates(tmp_path, {"report/page.html": page}) / "report.html").read_text("utf-8")
    usual = (out / "report.html").read_text("utf-8")
    assert "桃園 office" in own
    assert own.replace("桃園 office", "").partition("Data sources")[0] == usual.partition("Data sources")[0]


def test_the_design_record(tmp_path):
    (tmp_path / "survey 1.csv").write_text("id,lat,lon,elevation_m\nA,25.3,121,50\n")
    record = {
        "designer": "<i>D</i>",
        "assumptions": ["The crane is gone."],
        "sources": {"survey*.csv": {"origin": "Survey", "date": "2025-09-30"}, "typo.csv": {}},
        "justifications": {"moc_final": "State rule", "moc_initial": "Unused"},
    }
    given = design(record=record, criteria={"moc_final": "90 m"}).replace(
        obstacles=[{"file": tmp_path / "survey 1.csv"}]
    )
    pansops.write(result := pansops.assess(given), tmp_path)
    found = json.loads((tmp_path / "results.json").read_text("utf-8"))["record"]
    (deviation,) = found["deviations"]
    assert [deviation[key] for key in ("key", "value", "standard", "justification")] == [
        "moc_final",
        "90 m",
        "75 m",
        "State rule",
    ]
    assert [each["date"] for each in found["sources"]] == [None, "2025-09-30"]
    listed = {key for keys in found["standings"].values() for key in keys}
    assert listed == {each.key for each in result.procedures["p"].criteria} - {"moc_final"}
    assert sum("typo.csv" in each or "moc_initial" in each for each in result.warnings) == 2
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(
        each in page
        for each in (
            "&lt;i&gt;D",
            "The crane is gone.",
            "2025-09-30",
            "Signature",
            "Checker",
            pansops.__version__,
        )
    )
