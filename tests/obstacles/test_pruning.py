"""Passing over blocks of terrain and cells of obstacles changes no answer, and kept data is never stale."""

import os
from contextlib import ExitStack

import numpy as np
import pytest
import shapely
from building import Sketch
from random_designs import random_sketch
from random_terminal import random_terminal
from rasterio.transform import from_origin
from terrain_files import over, plain, raster

import pansops
from pansops.areas.shapes import Discs
from pansops.assessment import assessor
from pansops.assessment.hits import at_worst
from pansops.assessment.posts import leading_posts
from pansops.design.sources import TerrainFile
from pansops.obstacles.placed.stock import Stock
from pansops.obstacles.terrain.blocks import Terrain
from pansops.obstacles.terrain.tile import open_tiles

SKETCHES = {
    "lnav": lambda: random_sketch(1),
    "vertical": lambda: random_sketch(4, vertical=True),
    "departure": lambda: random_terminal("at_altitude", 0),
    "circling": lambda: random_terminal("circling", 0),
}


def ground(kind, shape):
    chance = np.random.default_rng(3)
    row, column = np.indices(shape)
    if kind == "flat":
        return np.full(shape, 40.0)
    hills = 150 + 90 * np.sin(column / 31) * np.cos(row / 5) + chance.exponential(6, shape)
    # Whole metres make ties, as real terrain does.
    return np.where(chance.random(shape) < 0.02, np.nan, hills.round())


def every_post(terrain):
    blocks = terrain.sheets(shapely.box(*terrain.bounds))
    while (blocks.size > 1).any():
        blocks = terrain.split(blocks)
    return blocks[np.argsort(blocks.order)]


@pytest.mark.parametrize("sparseness", [16, pytest.param(1, marks=pytest.mark.long)])
@pytest.mark.parametrize(("sketch", "kind"), [*((each, "hills") for each in SKETCHES), ("vertical", "flat")])
def test_the_leading_posts_are_those_that_evaluating_every_post_finds(tmp_path, sketch, kind, sparseness):
    result = SKETCHES[sketch]().result()
    heights = ground(kind, (4, 530))
    heights[:, np.arange(530) % sparseness > 0] = np.nan
    place = from_origin(120.55, 25.024, 0.001, 0.012)
    source = raster(tmp_path / "a.tif", heights, place, crs="EPSG:4326")
    source = TerrainFile(**source, vegetation="12 m", horizontal_accuracy="15 m")
    with ExitStack() as files:
        ((_, tile),) = open_tiles([source], tmp_path, result.plane, files)
        terrain = Terrain([tile], (-5e4, -5e4, 5e4, 5e4))
        posts = every_post(terrain)
        assert posts.elevation_m.tolist() == heights[~np.isnan(heights)].tolist()
        cells = shapely.polygons(terrain.corners(posts)[..., None].view(float))
        compared = 0
        for area in list(dict.fromkeys(each.area for each in result.procedures["test"].surfaces))[-3:]:
            near = posts[shapely.dwithin(area.cover.footprint, cells, 16)]
            # In batches, since one search stops refining when it holds too many discs.
            batches = (near[start : start + 40] for start in range(0, len(near), 40))
            found = [
                hit
                for each in batches
                for hit in at_worst(area, terrain.subjects(each), Discs(each.centre, each.radius))
            ]
            # The sort is stable, so equals stay in the raster's order.
            found = sorted(
                (each for each in found if each and each.demand_m > -np.inf), key=lambda each: -each.demand_m
            )
            quick = leading_posts(area, Terrain([tile], terrain.bounds), 5)
            assert [(each.subject.id, each.demand_m) for each in quick] == [
                (each.subject.id, each.demand_m) for each in found[:5]
            ]
            compared += len(found)
    assert compared > 300 / sparseness


def test_a_block_holds_every_cell_of_it(tmp_path):
    # Far north and far out, where cells change most across a sheet.
    result = Sketch(origin=(78, 15)).result()
    source = raster(
        tmp_path / "a.tif", np.zeros((600, 600)), from_origin(9, 79.5, 0.02, 0.005), crs="EPSG:4326"
    )
    with ExitStack() as files:
        ((_, tile),) = open_tiles([TerrainFile(**source)], tmp_path, result.plane, files)
        terrain = Terrain([tile], (-2e5, -2e5, 2e5, 2e5))
        blocks = terrain.sheets(shapely.box(*terrain.bounds))
        for size in 512, 64, 8, 1:
            assert set(blocks.size) == {size}
            for down, across in (0, 0), (0, 1), (1, 0), (1, 1), (0, 0.5), (1, 0.5):
                column, row = blocks.column + across * size, blocks.row + down * size
                corner = tile.to_plane(np.minimum(column, 600), np.minimum(row, 600))
                assert (abs(corner - blocks.centre) <= blocks.radius).all()
            blocks = terrain.split(blocks[:: 1 + len(blocks) // 200]) if size > 1 else blocks


@pytest.mark.parametrize("count", [2500, pytest.param(12_000, marks=pytest.mark.long)])
@pytest.mark.parametrize("sketch", SKETCHES)
def test_cells_of_obstacles_change_nothing(tmp_path, monkeypatch, sketch, count):
    chance, sketch = np.random.default_rng(5), SKETCHES[sketch]()
    north, east = chance.uniform(-0.2, 0.2, (2, count))
    top = 20 + chance.uniform(0, 250, len(north)) * np.hypot(north, east) + chance.exponential(8, len(north))
    rows = zip(25 + north, 121 + east, top, chance.choice([0, 0, 15, 150], len(top)), strict=True)
    text = "".join(f"N{n},{a:.7f},{b:.7f},{c:.0f},{d}\n" for n, (a, b, c, d) in enumerate(rows))
    found = []
    for few in 0, np.inf:
        (tmp_path / str(few)).mkdir()
        file = tmp_path / str(few) / "obstacles.csv"
        file.write_text("id,latitude,longitude,elevation_m,horizontal_accuracy_m\n" + text)
        monkeypatch.setattr(assessor, "_FEW", few)
        sketch.rest = {"obstacles": [{"file": file}]}
        result = sketch.assess()
        listed = [(each.obstacle, each.segment) for each in result.penetrations]
        found.append(
            (
                listed,
                [each.exact_oca_m for each in result.minima],
                [each.exact_altitude_m for each in result.segments],
            )
        )
    assert found[0] == found[1]
    assert len(found[0][0]) >= assessor.LISTED


def test_a_file_that_changes_is_read_again_though_its_size_and_date_are_the_same(tmp_path):
    file = tmp_path / "obstacles.csv"
    sketch = over(plain(tmp_path / "a.tif", (-3 + 0j, 100)))
    sketch.rest["obstacles"] = [{"file": file}]
    for top, peak, oca in (110, 100, 185), (120, 100, 195), (120, 130, 205), (110, 100, 185):
        file.write_text(f"id,latitude,longitude,elevation_m\nMAST,{sketch.place(-2)},{top}\n")
        plain(tmp_path / "a.tif", (-3 + 0j, peak))
        for each in tmp_path.iterdir():
            os.utime(each, (1e9, 1e9))
        assert sketch.oca() == oca


def test_kept_terrain_reaches_as_far_as_a_later_design_needs(tmp_path):
    terrain = plain(tmp_path / "a.tif", (-17 + 0j, 900))
    near, far = over(terrain).assess(), over(terrain, fixes={"IF": -18}).assess()
    assert max(each.exact_altitude_m or 0 for each in near.segments) < 400
    assert max(each.exact_altitude_m or 0 for each in far.segments) == 1050


def test_the_same_names_in_another_folder_are_other_files(tmp_path, monkeypatch):
    for name, fixes in ("first", {}), ("second", {"IF": -18}):
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        raster(tmp_path / name / "a.tif", np.full((20, 1100), 30), from_origin(-47_000, 2e4, 80, 2000))
        assert pansops.assess(pansops.Design(**over({"file": "a.tif"}, fixes=fixes).document())).complete
        (tmp_path / name / "a.tif").unlink()


def test_an_area_past_the_terrain_asked_for_still_finds_its_posts(tmp_path):
    result, heights = Sketch().result(), np.full((20, 1100), 30)
    heights[9, 480] = 500
    source = raster(tmp_path / "a.tif", heights, from_origin(-44_000, 2e3, 80, 200))
    area = next(each.area for each in result.procedures["test"].surfaces if each.kind == "final")
    with ExitStack() as files:
        ((_, tile),) = open_tiles([TerrainFile(**source)], tmp_path, result.plane, files)
        elsewhere = Terrain([tile], (3e4, -1e3, 4e4, 1e3))
        found = assessor.Assessor(Stock([], result.plane), elsewhere, {}).assess(area)
    assert found[0].demand_m == 575


def test_tiles_share_one_bounded_store_of_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr("pansops.obstacles.terrain.tile._KEPT_BYTES", 100 * 200 * 4)
    sources = [TerrainFile(**plain(tmp_path / f"{each}.tif", ground=each)) for each in (10, 20)]
    with ExitStack() as files:
        (_, one), (_, other) = open_tiles(sources, tmp_path, Sketch().result().plane, files)
        first = one.sheet(0, 0)
        assert one.sheet(0, 0) is first
        assert other.sheet(0, 0).max() == 20
        assert one.sheet(0, 0) is not first and one.sheet(0, 0).max() == 10
