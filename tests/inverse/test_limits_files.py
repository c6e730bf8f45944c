"""The files of the height limits, read back with other libraries."""

import json

import ezdxf
import numpy as np
import pytest
import rasterio
from building import FT, Sketch
from pyproj import Transformer
from rasterio.transform import from_origin

import pansops
from pansops.cli.limits import limits as command
from pansops.inverse.limits.run import limits
from pansops.outputs import write

NAME = "<b>=rnp"
TO_UTM = Transformer.from_crs(4326, 32651, always_xy=True)
SKETCH = Sketch(obstacles=[(-2, 100)], origin=(25.0, 121.5))


def grid(point):
    return TO_UTM.transform(*SKETCH.longitude_latitude(point))


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    """The ground is at 10 m to 4 km from the threshold, with one post at 40 m and one void."""
    file, (x, y) = tmp_path_factory.mktemp("terrain") / "ground.tif", grid(0)
    keys = {"crs": 32651, "transform": from_origin(x - 4000, y + 4000, 20, 20), "nodata": -9999}
    with rasterio.open(file, "w", "GTiff", 400, 400, 1, dtype="float32", **keys) as raster:
        posts = np.full((400, 400), 10, "float32")
        posts[raster.index(*grid(-1))], posts[raster.index(*grid(-1.5))] = 40, -9999
        raster.write(posts, 1)
    document = SKETCH.document() | {"terrain": [{"file": file, "unit": "m", "vertical_accuracy": "2 m"}]}
    document["procedures"] = {NAME: document["procedures"]["test"]}
    return limits(pansops.Design(**document), cell="150 m")


@pytest.fixture(scope="module")
def folder(result, tmp_path_factory):
    return write(result, tmp_path_factory.mktemp("limits"))[0].parent


def test_rasterio_reads_the_limit_the_procedure_and_the_height_above_the_highest_post(folder):
    limit_m = 30 + 480 * FT - 75
    with rasterio.open(folder / "limits.tif") as raster:
        assert (raster.crs.to_epsg(), raster.res) == (32651, (150, 150))
        assert raster.descriptions == ("limit_m", "procedure_index", "above_ground_m")
        assert (raster.tags()["PROCEDURE_1"], raster.tags()["COMPLETE"][:2]) == (NAME, "no")
        flat, post, void, beyond, outside = raster.sample(map(grid, (-0.7, -1, -1.5, -3, -1 + 2.8j)))
    assert limit_m - 0.11 < flat[0] <= limit_m
    assert flat[1] == 1
    assert [flat[2], post[2]] == pytest.approx([limit_m - 12, limit_m - 42], abs=0.11)
    assert np.isnan([void[2], beyond[2], outside[0]]).all()
    assert (void[0], beyond[0], outside[1]) == (flat[0], flat[0], 0)


def test_annex_14_has_a_file_of_its_own_that_gives_its_standing(folder):
    with rasterio.open(folder / "annex14.tif") as raster:
        ((height_m, index),) = raster.sample([grid(0.5 + 1.5j)])
        assert (height_m, raster.tags()[f"SURFACE_{index:.0f}"]) == (75, "inner horizontal")
        assert "standing M" in raster.tags()["STANDING"]
    assert f"limits.tif,1,{NAME}" in (folder / "legend.csv").read_text()


def test_no_contour_is_above_the_limit_where_it_is_drawn(result, folder):
    document = ezdxf.readfile(folder / "limits.dxf")
    audit = document.audit()
    assert not audit.errors and not audit.fixes
    assert {"ANNEX14_CONTOURS", "ANNEX14_APPROACH_09"} <= {each.dxf.layer for each in document.modelspace()}
    lines = document.modelspace().query("LWPOLYLINE[layer=='LIMIT_CONTOURS']")
    x, y, z = np.array(
        [(*point, line.dxf.elevation) for line in lines for point in line.get_points("xy")[::9]]
    ).T
    places = zip(*TO_UTM.transform(x, y, direction="INVERSE"), strict=True)
    exact = np.array([each.limit_m for each in result.at(f"{b:.9f}, {a:.9f}" for a, b in places)], float)
    assert np.nanmin(exact - z) >= -0.01
    assert np.nanmedian(exact - z) < 30


def test_the_report_opens_with_its_findings_and_the_bytes_repeat(result, folder, tmp_path):
    page = (folder / "report.html").read_text()
    assert page.index("The data is incomplete") < page.index("<img")
    assert NAME not in page and "&lt;b&gt;=rnp" in page
    for path in write(result, tmp_path):
        assert path.read_bytes() == (folder / path.name).read_bytes()


def test_the_command_lists_places_and_draws_where_a_radius_ends_the_raster(tmp_path, capsys):
    command(SKETCH.result(), tmp_path, radius="2 km", cell="200 m", position=[SKETCH.place(-1)])
    drawing = ezdxf.readfile(tmp_path / "limits.dxf")
    (border,) = drawing.modelspace().query("LWPOLYLINE[layer=='LIMIT_BORDER']")
    with rasterio.open(tmp_path / "limits.tif") as raster:
        corners = np.array(border.get_points("xy"))
        assert [*corners.min(axis=0), *corners.max(axis=0)] == pytest.approx(list(raster.bounds), abs=0.01)
    assert not drawing.layers.get("ANNEX14_CONTOURS").is_on()
    assert "101.30 m" in capsys.readouterr().out
    assert json.loads((tmp_path / "results.json").read_text())["limits"][0]["procedure"] == "test"
