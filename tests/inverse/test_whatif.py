"""Proposed cranes, buildings and wind farms."""

import json

import pytest
import typer
from building import FT, NM, ROOT, Sketch, departure

import pansops
from pansops.cli.whatif import whatif as command
from pansops.errors import InputError
from pansops.inverse.whatif.proposals import Proposal, read_proposals
from pansops.inverse.whatif.run import whatif
from pansops.report.changes import allowances
from pansops.results import Finding

SKETCH = Sketch(obstacles=[(-2, 100)])
LIMIT_M = 30 + 480 * FT - 75
SID = departure(
    [{"path": "CF", "fix": "END", "course": 1 + 0j, "altitude": "5000 ft"}], obstacles=[(13, 520)]
)


def propose(kind, *points, **keys):
    return Proposal(id="NEW", kind=kind, positions=[SKETCH.place(each) for each in points], **keys)


def test_a_crane_on_final_raises_the_oca_by_its_height_and_accuracy():
    crane = propose("crane", -1.5, height="100 m", ground="20 m", radius="50 m", vertical_accuracy="3 m")
    found = whatif(SKETCH.result(), crane)
    (oca,) = (each for each in found.changes if each.kind == "minimum")
    # 120 m + 3 m + 75 m is 649.6 ft.
    assert (found.affected, oca.before.value, oca.after.value, oca.after.controlling) == (
        ("test",),
        580,
        650,
        "NEW",
    )
    assert (found.findings[0].procedure, found.findings[0].kind, found.findings[0].serious) == (
        "test",
        "raised figure",
        True,
    )
    (structure,) = found.structures
    assert LIMIT_M - 23.1 < structure.greatest_height_m <= LIMIT_M - 23
    assert structure.annex14_penetration_m == pytest.approx(123 - 75)


def test_the_jib_and_the_horizontal_accuracy_reach_toward_the_runway():
    crane = propose("crane", 3.5, elevation="50 m", radius="80 m", horizontal_accuracy="20 m")
    found = whatif(SID.result(), crane)
    assert found.affected == ()
    assert -2 < found.structures[0].greatest_elevation_m - (35 + 0.025 * (2 * NM - 100)) <= 0
    assert found.structures[0].greatest_height_m is None


@pytest.mark.parametrize(
    ("sketch", "kind", "points", "keys"),
    [
        (
            SKETCH,
            "crane",
            [-3 + 0.9j],
            {"radius": "70 m", "horizontal_accuracy": "30 m", "vertical_accuracy": "2 m"},
        ),
        (SKETCH, "building", [4 - 3j, 4.2 + 3j, 4.4 - 3j], {}),
        (SKETCH, "wind farm", [6 + 1.5j, 5 + 1.2j, 30j], {"radius": "75 m"}),
        (SID, "crane", [3 + 0.1j], {"radius": "60 m", "vertical_accuracy": "1 m"}),
        (SID, "mast", [5], {}),
    ],
)
def test_the_greatest_elevation_is_the_last_that_changes_nothing(sketch, kind, points, keys):
    result = sketch.result()
    first = whatif(result, propose(kind, *points, elevation="40 m", **keys))
    greatest_m = min(each.greatest_elevation_m for each in first.structures if each.allowed)
    for above_m, affected in ((0, ()), (0.5, ("test",))):
        again = propose(kind, *points, elevation=f"{greatest_m + above_m:.2f} m", **keys)
        assert whatif(result, again).affected == affected


def test_a_close_in_obstacle_and_a_failed_check_are_told():
    close = whatif(SID.result(), propose("mast", 1.7, elevation="70 m"))
    assert close.affected == ()
    assert close.findings == (
        Finding("test", "close-in obstacle", "NEW would have to be published as a close-in obstacle.", False),
    )
    tall = whatif(SKETCH.result(), propose("mast", -8, elevation="450 m"))
    assert any("segment minimum" in each.text for each in tall.findings if each.kind == "failed check")


def test_a_place_that_nothing_limits_is_said_to_be_so():
    found = whatif(SKETCH.result(), propose("mast", 30j, elevation="900 m"))
    assert list(allowances(found))[-1] == "No procedure of this design limits the height of NEW."
    assert "NEW states no horizontal or vertical accuracy; it is taken as zero." in found.warnings


@pytest.mark.parametrize(
    ("kind", "points", "keys", "message"),
    [
        ("crane", [1], {"elevation": "90 m"}, "radius of its jib"),
        ("mast", [1], {}, "exactly one of elevation"),
        ("mast", [1], {"height": "90 m"}, "terrain does not cover"),
        ("mast", [1], {"elevation": "60 m", "ground": "140 m"}, "60 m is under the ground, 140 m"),
        ("mast", [1, 2], {"elevation": "90 m"}, "has one position"),
        ("mast", [400], {"elevation": "90 m"}, "400 NM from the aerodrome"),
        ("building", [1, 2], {"elevation": "90 m"}, "three corners"),
    ],
)
def test_bad_proposals_are_refused(kind, points, keys, message):
    with pytest.raises(InputError, match=message):
        whatif(SKETCH.result(), propose(kind, *points, **keys))


def test_a_kind_may_have_capitals_and_the_space_of_a_word_processor():
    assert propose("Wind\xa0Farm", 1, elevation="90 m", radius="50 m").kind == "wind farm"


def test_the_command_reads_a_file_and_stands_a_height_on_the_terrain(tmp_path, capsys):
    sample = pansops.load(ROOT / "samples" / "harrowmere" / "design.toml")
    result = pansops.assess(sample.replace(procedures={"sid-09": sample.procedures["sid-09"]}))
    file = tmp_path / "proposals.toml"
    file.write_text(
        '[[proposals]]\nid = "<i>T"\nkind = "crane"\npositions = ["45.0045, -27.1500"]\n'
        'height = "200 m"\nradius = "60 m"\n'
    )
    with pytest.raises(typer.Exit):
        command(result, file, tmp_path, strict=True)
    assert "PDG, Cat " in capsys.readouterr().out
    stored = json.loads((tmp_path / "results.json").read_text())
    (structure,) = stored["structures"]
    assert (stored["inputs"][-1]["role"], stored["inputs"][-1]["name"]) == ("proposals", "proposals.toml")
    assert 115 < structure["ground_m"] == structure["elevation_m"] - 200 < 130
    page = (tmp_path / "report.html").read_text()
    assert "<i>T" not in page and page.index("would change: sid-09") < page.index("<img")
    low = Proposal(id="T", kind="mast", positions=["45.0045, -27.1500"], elevation="60 m")
    with pytest.raises(InputError, match=r"60 m is under the terrain .* give it as height"):
        whatif(result, low)
    with pytest.raises(InputError, match="either a file"):
        command(result, file, tmp_path, height="5 m")
    file.write_text('[[proposals]]\nid = "T"\nkind = "mast"\nhieght = "2 m"\n')
    with pytest.raises(InputError, match=r"proposals\.toml"):
        read_proposals(file)
