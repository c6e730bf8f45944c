import json
import math

import numpy as np
import pytest
import rasterio
from building import END, FAF, FT, IF, MAPT, NM, ROOT, WGS84, Sketch, departure
from rasterio.transform import from_origin

import pansops
from pansops.cli.optimise import optimise as command
from pansops.design.writing import to_toml
from pansops.errors import InputError
from pansops.inverse.optimise.judging import Fault, Score
from pansops.inverse.optimise.run import optimise
from pansops.inverse.optimise.search import Search
from pansops.inverse.optimise.variables import variables, varied

SDF = {"fix": "SDF", "role": "SDF", "altitude": "1000 ft"}
SLIDE = {"fix": "SDF", "from": "RW09", "distance": ["1 NM", "3.5 NM"], "step": "0.5 NM"}
SWING = {"fix": ["FAF", "IF"], "from": "RW09", "bearing": ["260 T", "280 T"]}


def stepped(*free, obstacles=((-3, 200), (-1, 60)), **settings):
    """The mast at 3 NM controls until the step-down fix, and its tolerance, are past it."""
    sketch = Sketch({"SDF": -2.9}, (IF, FAF, SDF), categories="C", obstacles=list(obstacles))
    return pansops.Design(**sketch.document(), optimise={"free": free or [SLIDE], **settings})


def oca_ft(top_m):
    return math.ceil((top_m + 75) / FT / 10) * 10


def test_a_step_down_moves_past_the_mast_but_no_further_than_the_descent_allows():
    # From 1000 ft to 15 m over the threshold is 260 m: 5.6 % over 2.5 NM, and 7.0 % over 2 NM.
    result = optimise(stepped())
    (best,) = result.candidates
    (aim,) = best.aims
    assert (result.outcome, best.values) == ("improved", ("2.5 NM",))
    assert (aim.before.value, aim.after.value) == (oca_ft(200), oca_ft(60))
    assert any("descent gradient" in each.reason for each in result.searches[0].obstructions)
    assert best.design.criteria == {} and [each.key for each in best.keys] == ["fixes.SDF"]


def test_written_designs_are_the_same_for_a_seed_and_assess_as_reported(tmp_path, capsys):
    (tmp_path / "o.csv").write_text(f"id,latitude,longitude,elevation_m\nM,{Sketch().place(-3)},200\n")
    (tmp_path / "f.csv").write_text(f"fix,latitude,longitude\nSDF,{Sketch().place(-2.9)}\n")
    free = {"procedure": "test", "leg": "SDF", "altitude": ["700 ft", "1200 ft"]}
    made = stepped(SLIDE, free, assessments=8, keep=2).replace(obstacles=[{"file": "o.csv"}])
    (tmp_path / "d.toml").write_text(to_toml(made) + '[[fix_files]]\nfile = "f.csv"\n')
    for out in "one", "two":
        command(tmp_path / "d.toml", tmp_path / out, seed=3)
    for file in (tmp_path / "one").iterdir():
        assert file.read_bytes() == (tmp_path / "two" / file.name).read_bytes()
    assert "Improved" in capsys.readouterr().out
    for each in json.loads((tmp_path / "one/results.json").read_text())["candidates"]:
        fresh = pansops.assess(tmp_path / "one" / each["file"])
        assert fresh.passed
        assert fresh.procedures["test"].minima[0].oca_ft == each["aims"][0]["after"]["value"] < oca_ft(200)
    result = optimise(stepped(SLIDE | {"distance": ["2.5 NM", "3 NM"]}))
    result.design._file = tmp_path / "one/best-1.toml"
    with pytest.raises(InputError, match="would be overwritten"):
        pansops.write(result, tmp_path / "one")


def test_it_says_when_nothing_is_better(tmp_path):
    result = optimise(stepped(obstacles=[(-0.5, 100)]))
    assert (result.outcome, result.candidates) == ("nothing better", ())
    assert [each.name for each in pansops.write(result, tmp_path)] == ["results.json", "report.html"]
    assert "Nothing better was found" in (tmp_path / "report.html").read_text()


def test_it_says_when_nothing_is_valid():
    result = optimise(stepped(obstacles=[(-3, 200), (-9, 600)]))
    assert (result.outcome, result.candidates) == ("nothing valid", ())
    assert "intermediate" in result.faults_before[0]


def test_a_failing_design_is_made_valid_though_no_figure_falls():
    # The level-off needs 50 m over the obstacle, and altitudes go by the hundred feet.
    free = {"procedure": "test", "leg": "END", "altitude": ["2000 ft", "3000 ft"]}
    sketch = Sketch(missed=(END | {"altitude": "2000 ft"},), obstacles=[(13, 700)])
    result = optimise(pansops.Design(**sketch.document(), optimise={"free": [free]}))
    assert result.outcome == "made valid"
    assert result.candidates[0].values == (f"{math.ceil((700 + 50) / FT / 100) * 100} ft",)


def test_a_procedure_that_shares_the_fix_is_not_spoiled():
    made = stepped(procedures=["test"])
    # This one keeps 1090 ft at the fix: 5.3 % from 2.9 NM, but 6.2 % from 2.5 NM.
    other = made.procedures["test"].replace(legs=[IF, FAF, SDF | {"altitude": "1090 ft"}, MAPT, END])
    result = optimise(made.replace(procedures=made.procedures | {"other": other}))
    assert result.before.passed
    assert (result.outcome, result.searches[0].guarded) == ("nothing better", ("other",))
    assert any(each.reason.startswith("other: fails") for each in result.searches[0].obstructions)


def test_nothing_is_gained_by_leaving_the_terrain(tmp_path):
    def search(south_deg):
        rows = round((25.3 - south_deg) / 0.01)
        keys = {"crs": "EPSG:4326", "transform": from_origin(120.5, 25.3, 0.01, 0.01), "dtype": "int16"}
        with rasterio.open(tmp_path / f"{rows}.tif", "w", "GTiff", 100, rows, 1, **keys) as raster:
            raster.write(np.full((rows, 100), 30, "int16"), 1)
        free = {"fix": "END", "from": "RW09", "bearing": ["90 T", "120 T"], "step": "30 deg"}
        sketch = departure(
            [{"fix": "TP"}, {"fix": "END", "altitude": "9000 ft"}], {"TP": 6.5}, [(13.5, 1000)]
        )
        terrain = [{"file": tmp_path / f"{rows}.tif", "unit": "m"}]
        return optimise(pansops.Design(**sketch.document(), terrain=terrain, optimise={"free": [free]}))

    (aim,) = search(24.6).candidates[0].aims
    assert aim.before.value > aim.after.value == 3.3
    clipped = search(24.9)
    assert (clipped.outcome, clipped.searches[0].obstructions[0].reason) == (
        "nothing better",
        "test: incomplete",
    )


def test_fixes_swing_together_across_north():
    free = SWING | {"bearing": ["350 T", "10 T"]}
    made = pansops.Design(**Sketch(rotation_deg=-90).document(), optimise={"free": [free]})
    (bearing,) = variables(made)
    assert [each.text for each in bearing.values[8:13:4]] == ["358 T", "2 T"]
    moved = varied(made, [bearing], (17,))
    for fix, distance in ("FAF", 5), ("IF", 11):
        place = moved.position_of(fix)
        course, _, length = WGS84.inv(121, 25, place.longitude, place.latitude)
        assert (course, length) == pytest.approx((7, distance * NM), abs=1e-3)


def test_a_fix_stays_within_its_circle():
    made = stepped({"fix": "END", "within": "1 NM"})
    free = variables(made)
    start, place = made.position_of("END"), varied(made, free, (16, 18)).position_of("END")
    course, _, length = WGS84.inv(start.longitude, start.latitude, place.longitude, place.latitude)
    assert course == pytest.approx(math.degrees(math.atan2(6, 8)), abs=0.02)
    assert length == pytest.approx(NM, abs=0.3)
    with pytest.raises(InputError, match="out of its range"):
        varied(made, free, (18, 18))


@pytest.mark.parametrize("seed", "abcde")
def test_the_search_follows_a_narrow_valley_and_keeps_to_its_budget(seed):
    def score(choice):
        x, y, _ = choice
        if abs(x - y) > 1:
            return Score(10, 10, (Fault("apart", "", abs(x - y) / 50),), assessed=False)
        return Score(1 + abs(x - 7) / 50, 1 + abs(x - 7) / 50, ())

    search = Search([50, 50, 50], (40, 40, 25), score, seed)
    search.run(150)
    x, _, idle = search.best(1)[0]
    assert (x, idle) == (7, 25)
    assert sum(each.assessed for each in search.tried.values()) <= 150


@pytest.mark.long
def test_the_sample_improves():
    result = optimise(ROOT / "samples/harrowmere/naive.toml", assessments=12, keep=1)
    assert result.before.passed and result.outcome == "improved"
    assert result.candidates[0].assessment.passed and result.complete


@pytest.mark.parametrize(
    ("free", "message"),
    [
        (SLIDE | {"fix": "SDG"}, r"optimise.free\[1\]: 'SDG' is not in fixes.*'SDF'"),
        (SLIDE | {"fix": "RW09"}, "runways and navaids stay"),
        (SLIDE | {"from": None}, "give from"),
        (SLIDE | {"from": "SDF"}, "would move too"),
        (SLIDE | {"distance": ["3 NM", "1 NM"]}, "lower end first"),
        (SLIDE | {"step": "5 NM"}, "0 multiple"),
        (SLIDE | {"step": "0 NM"}, "no step"),
        (SLIDE | {"step": "5 kt"}, "not a length"),
        (SLIDE | {"speed": ["100 kt", "200 kt"]}, "a fix takes"),
        ({"procedure": "test", "leg": 9, "speed": ["100 kt", "200 kt"]}, "1 IF, 2 FAF"),
        ({"procedure": "test", "turn_altitude": ["900 ft", "2000 ft"]}, "no turn_altitude"),
        ({"procedure": "test", "criteria": {"moc_final": "1 m"}}, "unknown key"),
    ],
)
def test_bad_variables_are_refused(free, message):
    with pytest.raises(InputError, match=message):
        optimise(stepped(free))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"free": []}, "nothing is free"),
        ({"free": [SLIDE, SLIDE]}, "free already"),
        ({"free": [SLIDE], "procedures": ["tset"]}, "Did you mean 'test'"),
        ({"free": [SLIDE], "lines": ["LPV"]}, "no line"),
        ({"free": [SLIDE], "categories": ["A"]}, "none of these"),
    ],
)
def test_bad_aims_are_refused(settings, message):
    with pytest.raises(InputError, match=message):
        optimise(stepped().replace(optimise=settings))
