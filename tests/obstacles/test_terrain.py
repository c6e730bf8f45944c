import numpy as np
import pytest
import rasterio
import shapely
from building import NM, SHARED, departure, needs_shared
from pyproj import Transformer
from random_designs import random_sketch
from rasterio.transform import from_origin
from terrain_files import over, plain, raster

from pansops import InputError
from pansops.areas.shapes import Discs


def test_a_post_stands_for_its_whole_cell(tmp_path):
    # The post is at 0.9 NM from the track, but its cell reaches in to 0.8 NM.
    result = over(plain(tmp_path / "a.tif", (-3 + 1j, 200)) | {"vegetation": "20 m"}).result()
    assert result.procedures["test"].minima[0].exact_oca_m == pytest.approx(
        220 + 75 * 0.15 / 0.475 + 0.03, abs=0.04
    )
    assert result.complete


def test_accuracy_widens_and_raises_a_cell(tmp_path):
    terrain = plain(tmp_path / "a.tif", (-3 + 1.2j, 200))
    assert over(terrain).oca() == 105
    moved = over(terrain | {"horizontal_accuracy": "0.1 NM", "vertical_accuracy": "8 m"})
    assert moved.oca() == pytest.approx(208 + 75 * 0.05 / 0.475 + 0.03, abs=0.04)


@pytest.mark.parametrize(("stated", "added_m"), [("0012", 12), ("NA", 8), ("0000", 8)])
def test_the_designs_accuracy_applies_where_a_file_states_none(tmp_path, stated, added_m):
    terrain = plain(tmp_path / "a.tif", (-3 + 0j, 200))
    with rasterio.open(terrain["file"], "r+") as file:
        file.update_tags(DTED_VerticalAccuracy_ACC=stated)
    assert over(terrain | {"vertical_accuracy": "8 m"}).oca() == pytest.approx(200 + added_m + 75)


@pytest.mark.parametrize(
    ("origin", "crs", "cell"),
    [
        ((25, 121), "EPSG:4326", 0.002),
        ((25, 121), "EPSG:32651", 200),
        ((25, 121), "EPSG:3857", 200),
        ((44.47, -73.15), "EPSG:5646", 600),
        ((70, 20), "EPSG:3413", 200),
        ((-16.7, 179.99), "EPSG:4326", 0.002),
        ((-16.7, -179.93), "EPSG:4326", 0.002),
    ],
)
def test_any_crs_in_several_tiles(tmp_path, origin, crs, cell):
    sketch = over({"file": tmp_path / "*.tif"}, origin=origin)
    x, y = Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform(*sketch.longitude_latitude(-3))
    heights = np.full((400, 600), 30.0)
    heights[200, 300] = 250
    for name, left in (("west", 0), ("east", 300)):
        raster(
            tmp_path / f"{name}.tif",
            heights[:, left : left + 300],
            from_origin(x + (left - 300.5) * cell, y + 200.5 * cell, cell, cell),
            crs,
        )
    found = sketch.assess()
    assert (found.minima[0].exact_oca_m, found.gaps) == (325, ())


def test_a_global_raster_across_its_seam(tmp_path):
    heights = np.full((40, 7200), 30.0)
    heights[20, 0] = 500
    terrain = raster(tmp_path / "world.tif", heights, from_origin(-180, 1.025, 0.05, 0.05), "EPSG:4326")
    found = over(terrain, origin=(0, -179.98)).assess()
    assert (found.minima[0].exact_oca_m, found.gaps) == (575, ())


@pytest.mark.parametrize(
    ("value", "options"), [(-1, {"nodata": -1}), (np.nan, {}), (-32768, {}), (-9999, {})]
)
def test_a_void_in_an_area_makes_the_result_incomplete(tmp_path, value, options):
    result = over(plain(tmp_path / "a.tif", (-3 + 1j, value), **options)).result()
    assert not result.complete
    assert "Incomplete: test: 1 terrain void lies" in result.warnings[0]
    assert over(plain(tmp_path / "b.tif", (-3 + 5j, value), **options)).result().complete


def test_another_tile_can_fill_a_void(tmp_path):
    assert over(plain(tmp_path / "a.tif", (-3 + 0j, np.nan)), plain(tmp_path / "b.tif")).result().complete


def test_an_area_past_the_edge_or_no_terrain_is_incomplete(tmp_path):
    past = over(plain(tmp_path / "a.tif"), fixes={"END": 21}).assess()
    assert past.gaps[0].startswith("9 NM²") or past.gaps[0].startswith("8.99 NM²")
    elsewhere = raster(tmp_path / "b.tif", np.ones((5, 5)), from_origin(10, 50, 0.1, 0.1), "EPSG:4326")
    assert "(100.0%)" in over(elsewhere).assess().gaps[0]
    assert "no terrain" in over().assess().gaps[0]


def test_units_and_datums_are_converted(tmp_path):
    assert over(plain(tmp_path / "a.tif", ground=1000, unit="ft")).oca() == pytest.approx(379.8)
    unnamed = plain(tmp_path / "b.tif", ground=100, unit="")
    assert over(unnamed | {"unit": "ft"}).oca() == pytest.approx(105.48)
    assert any("names no unit" in each for each in over(unnamed).result().warnings)
    assert over(unnamed | {"datum": "ellipsoid", "geoid_undulation": "-28 m"}).oca() == pytest.approx(203)


@pytest.mark.parametrize(
    ("options", "keys", "message"),
    [
        ({"crs": None}, {}, "names no coordinate system"),
        ({"crs": "EPSG:4979"}, {}, "ellipsoidal"),
        ({"crs": "+proj=longlat +ellps=intl"}, {}, "no accurate transformation"),
        ({"unit": "ft"}, {"unit": "m"}, "the design says"),
        ({"unit": "fathom"}, {}, "fathom"),
    ],
)
def test_terrain_that_would_need_a_guess_is_refused(tmp_path, options, keys, message):
    with pytest.raises(InputError, match=f"a.tif.*{message}"):
        over(plain(tmp_path / "a.tif", **options) | keys).assess()


def test_a_damaged_raster_is_refused(tmp_path):
    terrain = plain(tmp_path / "a.tif")
    for content in (terrain["file"].read_bytes()[:30_000], b"not a raster"):
        terrain["file"].write_bytes(content)
        with pytest.raises(InputError, match=r"a\.tif"):
            over(terrain).assess()


@pytest.mark.parametrize("seed", [0, *(pytest.param(each, marks=pytest.mark.long) for each in (1, 2))])
def test_skipping_blocks_finds_what_every_post_would(tmp_path, seed):
    heights = np.random.default_rng(seed).gamma(2, 25, (400, 400))
    sketch = random_sketch(seed)
    sketch.obstacles, sketch.rest = (
        [],
        {"terrain": [raster(tmp_path / "a.tif", heights, from_origin(-4e4, 4e4, 200, 200))]},
    )
    found = sketch.assess()
    centres = (np.arange(400) * 200 - 39_900 + 1j * (39_900 - np.arange(400) * 200)[:, None]).ravel()
    for surface, minimum in zip(found.surfaces[:-1], found.segments[:-1], strict=False):
        near = shapely.contains_xy(surface.area.cover.footprint.buffer(200), centres.real, centres.imag)
        tops = heights.astype("float32").ravel()[near].astype(float)
        at_posts = np.nanmax(surface.area.demand(Discs.at(centres[near]), tops))
        round_posts = np.nanmax(surface.area.demand(Discs.at(centres[near], 142), tops))
        assert at_posts <= minimum.exact_altitude_m <= round_posts + 0.1


@needs_shared
def test_real_voids_and_summits():
    zurich = over({"file": SHARED / "data/terrain/N47E008.hgt"}, origin=(47.06, 8.62)).result()
    assert any("void" in each for each in zurich.warnings)
    file = SHARED / "data/terrain/N44W072.hgt"
    # On final over Mount Washington, the highest post of the tile.
    assert over({"file": file}, origin=(44.2705, -71.25)).oca() == np.fromfile(file, ">i2").max() + 75


def test_cleared_ground_has_no_vegetation(tmp_path):
    sketch = over(plain(tmp_path / "a.tif", (-3 + 0j, 100)) | {"vegetation": "20 m"})
    for corner, oca in ((-2.79 - 0.21j, 175), (-2.9 - 0.21j, 195)):
        box = [-3.01 + 0.01j, complex(corner.real, 0.01), corner, complex(-3.01, corner.imag)]
        sketch.rest["terrain"][0]["cleared"] = [[sketch.place(each) for each in box]]
        assert sketch.oca() == oca


def test_close_in_terrain_is_listed_though_a_hill_further_out_penetrates_more(tmp_path):
    heights = np.full((100, 200), 30.0)
    heights[50, 109], heights[48:52, 125:130] = 60, 400
    sketch = departure([{"fix": "END"}])
    sketch.rest = {
        "terrain": [raster(tmp_path / "a.tif", heights, from_origin(-20 * NM, 10 * NM, 0.2 * NM, 0.2 * NM))]
    }
    found = sketch.assess()
    # The hill starts 3.5 NM past the DER.
    assert found.climb.pdg_percent == np.ceil(1000 * (365 / (3.5 * NM) + 0.008)) / 10
    assert [row.elevation_m for row in found.penetrations if row.close_in] == [60]
    assert all(
        row.gradient_percent
        for row in found.penetrations
        if row.sets == "gradient" and row.elevation_m == 400
    )


def test_the_relief_is_made_only_when_drawn_and_from_the_folder_that_was_assessed(tmp_path, monkeypatch):
    plain(tmp_path / "a.tif", ground=70)
    monkeypatch.chdir(tmp_path)
    relief = over({"file": "a.tif"}).result().relief
    assert "elevation_m" not in vars(relief)
    monkeypatch.chdir(tmp_path.parent)
    assert relief.at(np.array([0j, -3 * NM])).tolist() == pytest.approx([70, 70])


@pytest.mark.parametrize("doubtful", ["a.tif", "c.tif"])
def test_every_tile_of_a_source_can_bring_a_warning(tmp_path, doubtful):
    plain(tmp_path / doubtful, unit="")
    raster(tmp_path / "b.tif", np.full((9, 9), 30), from_origin(0, 0, 30, 30))
    warnings = " ".join(over({"file": tmp_path / "*.tif"}).result().warnings)
    assert "posts are 370 m apart" in warnings
    assert "names no unit" in warnings
