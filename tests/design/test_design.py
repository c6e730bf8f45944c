import json

import pytest
from building import ROOT, Sketch

import pansops
from pansops.export.results_json import to_json

STARTER = (ROOT / "templates/designs/rnp.toml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'elevation = "400 ft"',
            'elevaton = "400 ft"',
            r"aerodrome.elevaton: unknown key. Did you mean 'elevation'\?$",
        ),
        ('role = "FAF"', 'roll = "FAF"', r"rnp-09.legs\[2\].roll: unknown key. Did you mean 'role'\?$"),
        ("FAF09 = { from", "FAF09 = { form", "Did you mean 'from'"),
        ("FAF09 = { from", "FAF09 = { origin", "FAF09.origin: unknown key"),
        ('\nfile = "obstacles', '\nfiel = "obstacles', "Did you mean 'file'"),
        ('"390 ft"', "390", "runways.09.elevation: '390' has no unit. Write it with m, km, ft or NM"),
        ('"390 ft"', '"390 kt"', "is not a length"),
        ('"390 ft"', '"390 NM"', "out of range"),
        ('"93 M"', '"93"', "T or M"),
        ('variation = "8 W"', "", r"legs\[4\]: '93 M' is magnetic"),
        (
            'fix = "FAF09"',
            'fix = "FAF9"',
            r"procedures.rnp-09.legs\[2\]: fix 'FAF9' is not defined. Did you mean 'FAF09'",
        ),
        ('IF09 = { from = "RW09"', 'IF09 = { from = "NORTH"', "define each other: IF09 → NORTH → IF09"),
        ('runway = "09"', 'runway = "27"', "runway '27' is not defined"),
        ('"44.7880, -27.3540"', '"-27.3540, 44.7880"', "fixes.HOLD: .*Swapping its latitude and longitude"),
        ('"A", "B"', '"F", "B"', r"categories\[1\]: 'F' is not accepted"),
        ('path = "DF"', 'path = "PI"', "'PI' is not accepted"),
        ('path = "DF"', 'path = "CF"', "course is missing"),
        ("# [criteria]", '[criteria]\nmoc_finl = "9 m"\n#', "Did you mean 'moc_final'"),
        ("# [criteria]", '[criteria]\nsplay = "0 deg"\n#', "splay: '0 deg' is out of range"),
        ("format = 1", "format = 2", "format: 2 is not accepted"),
        ("format = 1", "", "format: this key is required"),
        ('"ZZZZ"', "“ZZZZ”", "not valid TOML.*line 6"),
    ],
)
def test_a_mistake_is_named_with_its_file_and_key(tmp_path, old, new, message):
    assert old in STARTER
    (tmp_path / "my.toml").write_text(STARTER.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(pansops.InputError, match=f"my.toml: .*{message}"):
        pansops.load(tmp_path / "my.toml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_design_saved_on_windows(tmp_path, encoding):
    (tmp_path / "my.toml").write_text(
        STARTER.replace("My aerodrome", "Orléans"), encoding=encoding, newline="\r\n"
    )
    design = pansops.load(tmp_path / "my.toml")
    assert (design.aerodrome.name, bool(design.file_warnings)) == ("Orléans", encoding == "cp1252")


def test_magnetic_bearings_take_the_variation():
    document = Sketch(aerodrome={"variation": "15 W"}).document()
    document["fixes"] |= {
        name: {"from": "RW09", "bearing": name, "distance": "5 NM"} for name in ("5 M", "350 T")
    }
    design = pansops.Design(**document)
    assert design.position_of("5 M").aip == design.position_of("350 T").aip


def test_a_script_can_say_all_that_a_file_says(monkeypatch):
    folder = ROOT / "templates/designs"
    loaded = pansops.load(folder / "rnp.toml")
    monkeypatch.chdir(folder)
    rebuilt = pansops.Design(**json.loads(loaded.model_dump_json()))
    first, second = (json.loads(to_json(pansops.assess(design))) for design in (loaded, rebuilt))
    assert first["procedures"]["rnp-09"]["minima"] == second["procedures"]["rnp-09"]["minima"]
    assert [each["inputs"][0]["name"] for each in (first, second)] == ["rnp.toml", "(built in Python)"]


def test_a_script_meets_the_same_errors():
    with pytest.raises(pansops.InputError, match="altitude: '2000' has no unit"):
        pansops.Leg(fix="A", altitude=2000)
    with pytest.raises(pansops.InputError, match="is not defined"):
        pansops.Design(**Sketch().document()).replace(fixes={})


def test_results_as_geodataframes():
    result = Sketch(obstacles=[(-3, 100)]).result()
    final = result.areas().query("segment == 'final' and role == 'primary'")
    assert final.contains(result.penetrations().geometry.iloc[0]).all()
    threshold = result.waypoints().to_crs(4326).set_index("name").geometry["RW09"]
    assert (threshold.y, threshold.x) == pytest.approx((25, 121))
    assert result.tracks().length.sum() == pytest.approx(25 * 1852)
    assert set(result.construction().role) == {"fix tolerance", "SOC"}
    assert Sketch().result().penetrations().empty


def test_obstacles_with_swapped_axes_leave_the_result_incomplete():
    document = Sketch(origin=(47.4, 8.5), obstacles=[(-3, 100)]).document()
    document["obstacles"].append({"id": "X", "position": "8.45, 47.4", "elevation": "900 m"})
    assert any(
        "Swapping" in gap for gap in pansops.assess(pansops.Design(**document)).procedures["test"].gaps
    )


def test_skipped_rows_are_counted_and_leave_the_result_incomplete(tmp_path):
    (tmp_path / "a.csv").write_text("id,latitude,longitude,elevation_m\nA,25,120.95,90\nB,25,120.96,tall\n")
    result = Sketch(rest={"obstacles": [{"file": tmp_path / "a.csv", "skip_bad_rows": True}]}).result()
    assert (result.obstacles.read, result.obstacles.assessed, result.obstacles.excluded) == (2, 1, 1)
    assert any("could not be read" in gap for gap in result.procedures["test"].gaps)


def test_asking_for_a_minimum_that_is_not_there_says_what_is():
    with pytest.raises(pansops.InputError, match=r"no LPV minimum for Cat C\. It has LNAV for Cat C"):
        Sketch(categories="C").assess().minimum("C", "LPV")
