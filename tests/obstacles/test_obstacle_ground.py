from contextlib import ExitStack

import numpy as np
import pytest
from obstacle_files import (
    EAST,
    NORTH,
    UTM,
    ground_of,
    read,
    write_terrain,
)

from pansops.design.sources import ObstacleFile
from pansops.errors import InputError
from pansops.geodesy.plane import LocalPlane
from pansops.geodesy.position import Position
from pansops.obstacles.placed.stock import Stock
from pansops.obstacles.reader import read_obstacles
from pansops.obstacles.terrain.gridded import highest_ground


@pytest.fixture
def ground(tmp_path):
    """Level at 500 m from 9° to 9.02° E in two tiles, with one post of 600 m and one void."""
    west = np.full((10, 10), 500.0)
    west[4, 4], west[8, 8] = 600, np.nan
    write_terrain(tmp_path / "west.tif", west)
    write_terrain(tmp_path / "east.tif", np.full((10, 10), 500.0), west=9.01)
    with ExitStack() as open_files:
        yield ground_of(tmp_path, open_files, vertical_accuracy="2 m", vegetation="30 m")


@pytest.mark.parametrize(
    ("wkt", "accuracy_m", "top_m"),
    [
        ("POINT (9.0045 45.0055)", 0, 622),
        ("POINT (9.0035 45.0055)", 35, 522),  # the high cell starts 39.4 m to the east
        ("POINT (9.0035 45.0055)", 40, 622),
        ("LINESTRING (9.0015 45.0055, 9.0155 45.0055)", 0, 622),
        ("LINESTRING (9.0015 45.0075, 9.0155 45.0075)", 0, 522),
        ("POLYGON ((9.002 45.003, 9.007 45.003, 9.007 45.008, 9.002 45.008, 9.002 45.003))", 0, 622),
        ("POINT (9.01 45.005)", 10, 522),
        ("POINT (9.0085 45.0015)", 0, None),
        ("POINT (9.0075 45.0015)", 50, None),
        ("LINESTRING (9.015 45.005, 9.025 45.005)", 0, None),
        ("POINT (10 45)", 0, None),
    ],
)
def test_a_height_stands_on_the_highest_ground(tmp_path, ground, wkt, accuracy_m, top_m):
    text = f"wkt;agl_m;h_acc_m\n{wkt};20;{accuracy_m}"
    reading = read(tmp_path / "o.csv", text, ground, skip_bad_rows=True)
    assert [each.elevation_m for each in reading.records] == ([top_m] if top_m else [])
    assert [each.unreadable for each in reading.exclusions] == ([] if top_m else [True])


def test_no_ground_stops_the_run(tmp_path, ground):
    with pytest.raises(InputError, match=r"line 2: .*terrain does not cover"):
        read(tmp_path / "o.csv", "lat,lon,agl_m\n45,10,20", ground)


@pytest.mark.parametrize(
    ("tops", "unit", "expected"),
    [
        ((520, 530, 540), "m", []),
        ((520, 530, 40), "m", ["below the terrain, C by 458 m"]),
        ((520, 530, 540), "ft", ["metres were read as feet", "3 obstacles have a top below"]),
        ((1706, 1739, 1772), "m", ["Feet may have been read as metres"]),
    ],
)
def test_tops_that_do_not_fit_the_terrain(tmp_path, ground, tops, unit, expected):
    rows = "".join(f"\n{name},45.0055,9.0125,{top}" for name, top in zip("ABC", tops, strict=True))
    warnings = read(tmp_path / "o.csv", "id,lat,lon,top" + rows, ground, unit=unit).warnings
    assert [text in warning for text, warning in zip(expected, warnings, strict=True)] == [True] * len(
        expected
    )


def test_the_aerodrome_stands_for_missing_terrain(tmp_path, ground):
    (warning,) = read(tmp_path / "o.csv", "lat,lon,top_ft\n44.99,9,520", ground).warnings
    assert "metres were read as feet" in warning


def test_a_point_far_from_its_neighbours(tmp_path):
    rows = "".join(f"\nA{n},45.0{n},9,50" for n in range(6))
    (warning,) = read(tmp_path / "o.csv", f"id,lat,lon,top_m{rows}\nB,46.05,9,50").warnings
    assert "B (60 NM)" in warning


def test_swapped_grid_axes(tmp_path):
    (warning,) = read(tmp_path / "o.csv", f"x,y,top_m\n{NORTH},{EAST},9", crs=UTM).warnings
    assert "swapped" in warning


def test_duplicates_across_sources(tmp_path):
    (tmp_path / "a.csv").write_text("id,lat,lon,top_m\nA,45,9,50\nB,45.001,9,50\nC,45.001,9,50")
    (tmp_path / "b.csv").write_text("id,lat,lon,top_m\nD,45.0001,9,53\nE,45.0005,9,50")
    reading, _ = read_obstacles([ObstacleFile(file="*.csv")], tmp_path)
    (warning,) = reading.warnings
    assert len(reading.records) == 5
    assert "may be the same: D and A. Their tops differ by up to 3.0 m" in warning


def test_a_tile_under_the_last_cells_of_a_grid_counts(tmp_path):
    write_terrain(tmp_path / "wide.tif", np.full((100, 100), 500.0), west=8.95, north=45.05)
    # From 2,365 m east of the origin, at 78,847 m to a degree: under the last column of cells.
    write_terrain(tmp_path / "hill.tif", np.full((40, 10), 800.0), west=9.03, north=45.03)
    corners = np.arange(25) * 100.0 + 100j * np.arange(25)[:, None]
    with ExitStack() as open_files:
        found = highest_ground(ground_of(tmp_path, open_files).tiles, corners)
    assert found[0].tolist() == [500] * 23 + [800]


def misplaced(tmp_path, *places):
    rows = "".join(f"{number},{place},900\n" for number, place in enumerate(places, 1))
    records = read(tmp_path / "o.csv", f"id,lat,lon,top_m\n{rows}").records
    return list(Stock(records, LocalPlane(Position(latitude=45, longitude=-9))).misplaced())


@pytest.mark.parametrize(("place", "axis"), [("45.1,9.1", "longitude"), ("-45.1,-9.1", "latitude")])
def test_obstacles_that_lost_a_sign_are_noticed(tmp_path, place, axis):
    (text,) = misplaced(tmp_path, "45,-9", place, place, "45.2,-9", "45,-9.2")
    assert text.startswith("o.csv: 2 obstacles are far from the aerodrome, such as 2")
    assert f"sign of the {axis}" in text


def test_a_file_of_a_continent_may_reach_the_aerodromes_mirror_image(tmp_path):
    assert misplaced(tmp_path, "45,-9", "45,0", "45,9", "50,5") == []
