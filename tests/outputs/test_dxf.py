import re
from pathlib import Path

import ezdxf
import numpy as np
import pyogrio
import pytest
import shapely
from building import NM, Sketch, transition
from pyproj import CRS, Transformer

import pansops

AWKWARD = "塔 %%d 100% ^J \\U+0041 45°"


@pytest.fixture(scope="module")
def drawn(tmp_path_factory):
    sketch = Sketch(
        {"北": -11 + 8j, "南": -11 - 8j},
        obstacles=[(-3, 125, {"id": AWKWARD})],
        procedure=transition("北", "南"),
        categories="AD",
    )
    folder, result = tmp_path_factory.mktemp("dxf"), sketch.result()
    pansops.write(result, folder)
    return sketch, result, folder, ezdxf.readfile(folder / "design.dxf")


def test_the_audit_finds_nothing_to_report_or_fix(drawn):
    document = drawn[3]
    audit = document.audit()
    assert (audit.errors, audit.fixes) == ([], [])
    assert (document.dxfversion, document.header["$INSUNITS"]) == ("AC1015", 6)
    layers = {entity.dxf.layer for entity in document.modelspace()}
    assert all(re.fullmatch("[A-Z0-9_]+", name) and name in document.layers for name in layers)


def test_layers_are_named_for_procedure_segment_and_role(drawn):
    layers = drawn[3].layers
    assert layers.get("TEST_MISSED_APPROACH_PRIMARY").is_on()
    assert [layers.get(f"TEST_INTERMEDIATE_PRIMARY_CAT_{each}").is_on() for each in "AD"] == [False, True]
    assert "TEST_INITIAL_IF_PRIMARY_CAT_D_2" in layers
    outlines = [each for each in drawn[3].modelspace() if re.search("PRIMARY|SECONDARY", each.dxf.layer)]
    assert outlines and all(each.dxftype() == "LWPOLYLINE" and each.closed for each in outlines)


def test_gdal_reads_back_the_same_areas(drawn):
    sketch, result, folder, _ = drawn
    assert CRS((folder / "design.prj").read_text()).to_epsg() == 32651
    frame = pyogrio.read_dataframe(folder / "design.dxf", where="Layer = 'TEST_MISSED_APPROACH_PRIMARY'")
    read = shapely.force_2d(frame.geometry.iloc[0])
    expected = result.areas().to_crs(32651).query("kind == 'missed' and role == 'primary'").geometry.iloc[0]
    assert shapely.LineString(shapely.get_coordinates(read)).hausdorff_distance(expected.boundary) < 0.02
    corner = Transformer.from_crs(4326, 32651, always_xy=True).transform(
        *sketch.longitude_latitude(-0.24 + 0.475j)
    )
    assert shapely.MultiPoint(shapely.get_coordinates(read)).distance(shapely.Point(corner)) < 0.02


def test_surfaces_are_triangles_at_the_limit(drawn):
    _, result, _, document = drawn
    to_plane = Transformer.from_crs(32651, result.plane.crs, always_xy=True)
    faces = document.modelspace().query("3DFACE[layer=='TEST_FINAL_SURFACE_CAT_D']")
    x, y, z = np.array([list(corner) for face in faces for corner in face.wcs_vertices()]).T
    x, y = np.array(to_plane.transform(x, y)) / NM
    parallel = (x > -1.5) & (x < -0.2)
    assert parallel.any()
    assert z[parallel] == pytest.approx(
        660 * 0.3048 - 75 * np.clip(2 - abs(y[parallel]) / 0.475, 0, 1), abs=0.05
    )


def test_text_stays_text(drawn):
    _, result, folder, _ = drawn
    texts = list(
        pyogrio.read_dataframe(folder / "design.dxf", columns=["Text"], read_geometry=False).Text.dropna()
    )
    assert any(
        text.startswith("塔") and "^J" in text and "A 45" not in text and "45°" in text for text in texts
    ), texts
    assert sum(result.notice in text for text in texts) == 1
    assert any("EPSG:32651" in text for text in texts)


def test_the_crs_can_be_chosen(tmp_path):
    pansops.write(Sketch(rest={"drawing": {"crs": "EPSG:3826"}}).result(), tmp_path)
    (arp,) = ezdxf.readfile(tmp_path / "design.dxf").modelspace().query("INSERT[name=='ARP']")
    assert arp.dxf.insert.x == pytest.approx(250_000, abs=0.01)


def test_a_locked_file_leaves_every_earlier_output(drawn, tmp_path, monkeypatch):
    for name in ("results.json", "design.dxf"):
        (tmp_path / name).write_text("earlier")
    move = Path.replace

    def locked(path, target):
        if path == tmp_path / "design.dxf":
            raise PermissionError(13, "in use")
        return move(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(pansops.InputError, match="in use"):
        pansops.write(drawn[1], tmp_path)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "results.json": "earlier",
        "design.dxf": "earlier",
    }
