"""Expected figures are by hand: in the primary area of a final, the OCA is the top plus 75 m."""

import json
import math

import numpy as np
import pytest
import rasterio
from building import FAF, FT, IF, NM, Sketch, departure
from rasterio.transform import from_origin

import pansops
from pansops.cli.changes import print_changes
from pansops.cli.diff import diff as command
from pansops.design.writing import to_toml
from pansops.errors import InputError
from pansops.inverse.diff.run import diff


def oca_ft(top_m, moc_m=75):
    return math.ceil((top_m + moc_m) / FT / 10) * 10


def design(*obstacles, **keys):
    return pansops.Design(**Sketch(obstacles=list(obstacles), **keys).document())


def minimum(result):
    (found,) = (each for each in result.figures if each.kind == "minimum")
    return found


def causes(row):
    return {each.factor: each.obstacles for each in row.causes}


def test_a_design_does_not_differ_from_itself():
    result = diff(design((-3, 100)), design((-3, 100)))
    assert not (result.factors or result.keys or result.fixes or result.obstacles or result.changes)
    assert {each.verdict for each in result.figures} == {"same"}


def test_of_two_raised_obstacles_only_the_one_that_matters_is_the_cause():
    result = diff(design((-3, 100), (-2, 60)), design((-3, 105), (-2, 140)))
    row = minimum(result)
    assert (row.before.value, row.after.value, row.verdict) == (oca_ft(100), oca_ft(140), "worse")
    assert causes(row) == {"obstacles": ("OB2",)}
    assert [each.kinds for each in result.obstacles] == [("raised",), ("raised",)]
    assert not result.passed


def test_a_removed_obstacle_is_the_cause_and_not_the_one_that_now_controls():
    row = minimum(diff(design((-3, 100), (-2, 140)), design((-3, 100))))
    assert (row.after.controlling, row.verdict) == ("OB1", "better")
    assert causes(row) == {"obstacles": ("OB2",)}


def test_a_moved_fix_is_not_blamed_for_a_new_obstacle():
    result = diff(design((-3, 100)), design((-3, 100), (-2, 140), fixes={"IF": -12}))
    assert result.factors == ("design", "obstacles")
    assert causes(minimum(result)) == {"obstacles": ("OB2",)}
    (move,) = result.fixes
    assert (move.fix, move.distance_m) == ("IF", pytest.approx(NM, abs=0.01))


def test_a_changed_obstacle_that_controls_is_not_blamed_for_a_change_of_design():
    # OB2 is only described anew, and it is the longer final that takes it in.
    after = design((-3, 100), (-5.6, 200, {"description": "mast"}), fixes={"FAF": -5.9})
    row = minimum(diff(design((-3, 100), (-5.6, 200)), after))
    assert (row.after.value, row.after.controlling) == (oca_ft(200), "OB2")
    assert causes(row) == {"design": ()}


def test_a_figure_that_needs_both_changes_has_both_causes():
    after = design((-3, 100), (-5.6, 200), fixes={"FAF": -5.9})
    row = minimum(diff(design((-3, 100)), after))
    assert row.after.value == oca_ft(200)
    assert causes(row) == {"design": (), "obstacles": ("OB2",)}
    assert {each.alone for each in row.causes} == {row.before.text}


def test_criteria_are_a_cause_of_their_own():
    after = design((-3, 120), procedure={"criteria": {"moc_final": "90 m"}})
    row = minimum(diff(design((-3, 100)), after))
    assert row.after.value == oca_ft(120, 90)
    alone = {each.factor: int(each.alone.split()[0]) for each in row.causes}
    assert alone == {"criteria": oca_ft(100, 90), "obstacles": oca_ft(120)}


def test_terrain_of_the_same_name_in_another_folder_is_a_cause(tmp_path):
    for name, height, top in ("a", 30, 100), ("b", 150, 110):
        (tmp_path / name).mkdir()
        keys = {"crs": "EPSG:4326", "transform": from_origin(120.5, 25.5, 0.01, 0.01), "dtype": "float32"}
        heights = np.full((100, 100), 20, "float32")
        heights[50, 44] = height
        with rasterio.open(tmp_path / name / "t.tif", "w", "GTiff", 100, 100, 1, **keys) as raster:
            raster.write(heights, 1)
        made = design((-2, top), rest={"terrain": [{"file": "t.tif", "unit": "m"}]})
        (tmp_path / name / "d.toml").write_text(to_toml(made))
    row = minimum(diff(tmp_path / "a/d.toml", tmp_path / "b/d.toml"))
    assert row.after.value == oca_ft(150)
    assert {each.factor: int(each.alone.split()[0]) for each in row.causes} == {
        "terrain": oca_ft(150),
        "obstacles": oca_ft(110),
    }


def test_a_check_that_begins_to_fail_names_its_obstacle(capsys):
    # 500 m and 150 m of clearance is above the 1750 ft at the FAF.
    result = diff(design((-3, 100), (-9, 100)), design((-3, 99), (-9, 500)))
    (row,) = (each for each in result.changes if each.kind == "check")
    assert (row.before.passed, row.after.passed, row.verdict) == (True, False, "worse")
    print_changes(result.changes)
    assert "\nFAILS: test: altitude against" in capsys.readouterr().out
    assert causes(row) == {"obstacles": ("OB2",)}


def test_a_steeper_gradient_names_its_obstacle():
    def sid(top):
        legs = [{"fix": "END", "altitude": "9000 ft"}]
        return pansops.Design(**departure(legs, obstacles=[(3.5, top), (5, top / 2)]).document())

    (row,) = (each for each in diff(sid(40), sid(200)).changes if each.figure == "PDG")
    assert row.after.value == math.ceil(10 * (100 * (200 - 35) / (2 * NM) + 0.8)) / 10
    assert causes(row) == {"obstacles": ("OB1",)}


def test_an_inserted_leg_is_one_change():
    step = {"fix": "SDF", "role": "SDF", "altitude": "900 ft"}
    result = diff(design(fixes={"SDF": -2.4}), design(fixes={"SDF": -2.4}, approach=(IF, FAF, step)))
    assert [(each.key, each.before) for each in result.keys] == [("procedures.test.legs[3]", None)]


@pytest.fixture
def office(tmp_path, monkeypatch):
    def table(name, *rows):
        lines = (f"{id},{Sketch().place(at)},{top}" for id, at, top in rows)
        (tmp_path / name).write_text("\n".join(["id,latitude,longitude,elevation", *lines]))

    table("old.csv", ("A", -3, 100), ("B", -2, 60), ("C", -1, 50), ("D", -4, 50))
    table("new.csv", ("A", -3.1, 90), ("B2", -2, 60), ("C", -1, 50), ("<b>", -2.5, 140))
    made = design().replace(obstacles=[{"file": "old.csv", "unit": "m"}])
    (tmp_path / "d.toml").write_text(to_toml(made))
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_command_compares_two_sets_of_obstacles(office, capsys):
    for out in "one", "two":
        command(office / "d.toml", obstacles=office / "new.csv", out=office / out)
    assert "<b> (added)" in capsys.readouterr().out
    found = json.loads((office / "one/results.json").read_text())
    assert {each["obstacle"]: each["kinds"] for each in found["obstacles"]} == {
        "<b>": ["added"],
        "A": ["moved", "lowered"],
        "B2": ["renamed"],
        "D": ["removed"],
    }
    names = [[each["name"] for each in found[key]] for key in ("inputs_before", "inputs")]
    assert names == [["d.toml", "old.csv"], ["d.toml", "new.csv"]]
    assert found["obstacles"][1]["moved_m"] == pytest.approx(0.1 * NM, abs=0.01)
    page = (office / "one/report.html").read_text()
    assert "&lt;b&gt; (added)" in page and "<b> (added)" not in page
    for name in "results.json", "report.html":
        assert (office / "one" / name).read_bytes() == (office / "two" / name).read_bytes()
        assert str(office) not in (office / "one" / name).read_text()


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({}, "nothing to compare"),
        ({"obstacles": "none.csv"}, "no such file"),
        ({"obstacles": "new.csv", "replacing": "olde.csv"}, "Did you mean 'old.csv'"),
    ],
)
def test_bad_requests_are_refused(office, keys, message):
    with pytest.raises(InputError, match=message):
        diff("d.toml", **keys)


def test_a_row_that_cannot_be_read_is_worse_although_terrain_was_missing_already(office):
    skipping = pansops.load("d.toml").replace(
        obstacles=[{"file": "old.csv", "unit": "m", "skip_bad_rows": True}]
    )
    crane = f"\nCRANE,{Sketch().place(-2.5)},tall"
    (office / "more.csv").write_text((office / "old.csv").read_text() + crane)
    result = diff(skipping, obstacles="more.csv")
    assert (result.before.complete, result.passed) == (False, False)
    assert [(each.kind, each.verdict) for each in result.changes] == [("data", "worse")]
    assert diff(result.after.design, skipping).passed


def test_a_file_named_by_another_path_is_no_change(office):
    (office / "copy").mkdir()
    (office / "copy/d.toml").write_text(to_toml(pansops.load("d.toml"), folder=office / "copy"))
    assert "../old.csv" in (office / "copy/d.toml").read_text()
    result = diff("d.toml", "copy/d.toml")
    assert (result.keys, result.factors) == ((), ())
    assert [each.key for each in diff("d.toml", obstacles="new.csv").keys] == ["obstacles[1].file"]


def test_a_new_obstacle_with_an_id_that_is_taken_is_added(office):
    (office / "more.csv").write_text(f"id,latitude,longitude,elevation_m\nA,{Sketch().place(-2.5)},140\n")
    result = diff("d.toml", add="more.csv")
    (found,) = result.obstacles
    assert (found.kinds, found.before_m, found.after_m) == (("added",), None, 140)
    assert found.position == pansops.Position.parse(Sketch().place(-2.5))
    assert causes(minimum(result)) == {"obstacles": ("A",)}
