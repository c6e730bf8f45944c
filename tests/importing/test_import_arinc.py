"""ARINC 424 into a design. Expected values are read off the records by eye."""

import tomllib

import pytest
import typer
from arinc_records import APPROACH, EVERYTHING, HOLD, PLACES, leg, record, written
from building import SHARED, needs_shared
from typer.testing import CliRunner

from pansops import InputError, load
from pansops.cli import importing
from pansops.importing.run import import_design

DATA = SHARED / "data"


def imported(folder, lines, **options):
    return import_design(written(folder, lines), "XXAA", **{"categories": "A"} | options)


def said(result, kind="left out"):
    return "\n".join(str(note) for note in result.notes if note.kind == kind)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole")
    result = imported(folder, EVERYTHING, out=folder / "design.toml")
    return result, tomllib.loads(result.text), folder / "design.toml"


def test_the_file_loads_as_the_design_and_text_stays_text(whole):
    result, document, file = whole
    assert load(file).model_dump() == result.design.model_dump()
    assert document["aerodrome"] == {
        "id": "XXAA",
        "name": 'O"HARA \\ <B> #1',
        "position": "100000.00N 0200100.00E",
        "elevation": "100 ft",
        "variation": "2 E",
    }
    assert document["runways"]["09"]["end"] == "100000.00N 0200200.00E"
    assert document["navaids"]["VVV"]["kind"] == "VOR/DME"


def test_an_approach_keeps_its_lowest_altitudes_and_lists_the_highest(whole):
    result, document, _ = whole
    approach = document["procedures"]["rnp-09"]
    assert (approach["vpa"], approach["rdh"]) == ("3.1 deg", "50 ft")
    assert approach["legs"] == [
        {"fix": "INTER", "role": "IF", "altitude": "3000 ft"},
        {"fix": "FINAL", "role": "FAF", "altitude": "2000 ft"},
        {"fix": "RW09", "role": "MAPt"},
        {"fix": "AHEAD", "role": "MAHF", "speed": "210 kt"},
    ]
    assert approach["transitions"]["NORTH"][1] == {"fix": "INTER", "altitude": "3000 ft"}
    assert "# - at or below 5000 ft at AHEAD." in result.text
    assert "procedures.rnp-09: at or below 4000 ft at INTER." in said(result)


def test_sids_and_stars_go_as_far_as_their_fixes(whole):
    result, document, _ = whole
    procedures = document["procedures"]
    assert procedures["after1-09-after"]["legs"] == [
        {"path": "CA", "course": "88 M", "altitude": "600 ft"},
        {"path": "DF", "fix": "AHEAD"},
        {"path": "TF", "fix": "AFTER", "altitude": "6000 ft"},
    ]
    assert len(procedures["after1-09-lostt"]["legs"]) == 2
    assert procedures["after1-09-lostt"]["name"].endswith("(part)")
    assert [each["fix"] for each in procedures["outer1"]["legs"]] == ["OUTER", "NORTH"]
    assert "outer1: all but OUTER to NORTH: the files do not define LOSTT." in said(result)


def test_a_course_on_a_vor_counts_from_its_own_declination(whole):
    hold = whole[1]["procedures"]["hold-vvv"]
    # 265° from a station aligned 5° E, at an aerodrome with 2° E.
    assert (hold["course"], hold["turn"], hold["time"]) == ("270 T", "left", "1 min")
    assert (hold["altitude"], hold["max_altitude"], hold["speed"]) == ("4000 ft", "8000 ft", "210 kt")


def test_msa_sectors(whole):
    assert whole[1]["procedures"]["msa-xxaa"]["sectors"] == [
        {"from": "0 M", "to": "180 M", "altitude": "3000 ft"},
        {"from": "180 M", "to": "0 M", "altitude": "4500 ft"},
    ]


def test_records_pasted_with_other_spaces_and_encodings_are_the_same(tmp_path):
    clean = imported(tmp_path, PLACES).design
    (tmp_path / "pasted").write_text("\r\n".join(PLACES).replace(" ", "\xa0"), encoding="utf-16")
    assert import_design(tmp_path / "pasted", "XXAA").design == clean


def test_a_leg_that_a_design_lacks_costs_only_its_transition(tmp_path):
    other = [leg("FR09   AOUTER 010", "FC", "OUTER", "E  A"), leg("FR09   AOUTER 020", "TF", "INTER", "EE B")]
    result = imported(tmp_path, PLACES + APPROACH + other)
    assert list(result.design.procedures["rnp-09"].transitions) == ["NORTH"]
    assert "transition OUTER: a design has no FC leg" in said(result)


def test_a_refused_procedure_is_commented_out_with_the_reason(tmp_path):
    result = imported(tmp_path, [*PLACES, *APPROACH[:-1], leg("FR09   R      040", "VM", c71="0880")])
    assert not result.design.procedures
    assert "a VM leg in an approach is not implemented" in said(result)
    assert '#   { path = "VM", course = "88 M" },' in result.text


def test_a_dme_arc_and_a_procedure_turn(tmp_path):
    # A quarter circle of 17.8 NM about the VOR, from north of it to east of it.
    points = {"ARCIN": "N10174970E020200000", "ONFIN": "N10000000E020380000", "FAFIX": "N10000000E020080000"}
    lines = [record(c13="C", c14=name, c20="XX0", c33=place) for name, place in points.items()]
    on_vor = {"c51": "VVV XX", "c79": "D"}
    lines += [
        leg("FD27   AARCIN 010", "IF", "ARCIN", "E  A"),
        leg("FD27   AARCIN 020", "AF", "ONFIN", "EE B", c44="R", c83="+ 04000", **on_vor),
        leg("FD27   AVVV   010", "IF", "VVV", "V", c83="+ 04500"),
        leg("FD27   AVVV   020", "PI", "VVV", "VE A", c44="R", c71="04000100", c83="+ 04000", **on_vor),
        leg("FD27   D      010", "IF", "ONFIN", "E  I", c83="+ 04000", **on_vor),
        leg("FD27   D      020", "TF", "FAFIX", "E  F", c83="+ 02000", **on_vor),
        leg("FD27   D      030", "TF", "RW27", "GY M", **on_vor),
        leg("FD27   D      040", "TF", "INTER", "EEM ", c83="+ 03000"),
    ]
    lines += [
        each.replace("FD27  ", "FD27-Z") for each in (*lines[5:7], lines[8].replace("TF", "IF"), *lines[9:])
    ]
    result = imported(tmp_path, PLACES + lines)
    # The turn does not reach the IF. The Z approach has none, so it keeps its turn.
    assert "procedures.vor-27: the procedure turn, and any transition to VVV" in said(result)
    arc = result.design.procedures["vor-27"].transitions["ARCIN"][1]
    turn = result.design.procedures["vor-27-z"].reversal
    assert (arc.path, arc.centre, arc.turn) == ("AF", "VVV", "right")
    # The record's R is the second turn, so the first is to the left.
    assert (turn.turn, str(turn.altitude), str(turn.inbound_altitude)) == ("left", "4500 ft", "4000 ft")


def test_an_rf_leg_and_its_rnp(tmp_path):
    # A quarter circle of 3′ about CENTR, from heading south to heading east.
    points = {"ENTRY": "N10080000E019445730", "START": "N10030000E019445838", "CENTR": "N10030000E019480000"}
    lines = [record(c13="C", c14=name, c20="XX0", c33=place) for name, place in points.items()]
    lines += [
        leg("FH09   AENTRY 010", "IF", "ENTRY", "E  A"),
        leg("FH09   AENTRY 020", "TF", "START", "E  B", c83="+ 03500"),
        leg("FH09   AENTRY 030", "RF", "INTER", "EE", c44="L051", c107="CENTR XXPC"),
        leg("FH09   H      010", "IF", "INTER", "E  F", c83="+ 03000", c39="1"),
        leg("FH09   H      010", "  ", "INTER", "W", c39="2", c89="A031A152"),
        leg("FH09   H      020", "TF", "RW09", "GY M", c45="031", c103="-300"),
        leg("FH09   H      030", "TF", "AHEAD", "EEM ", c45="010", c83="+ 03000"),
    ]
    approach = imported(tmp_path, PLACES + lines, minimum_temperature="5 C").design.procedures["rnp-ar-09"]
    arc = approach.transitions["ENTRY"][2]
    assert (arc.path, arc.centre, arc.turn, str(arc.rnp)) == ("RF", "CENTR", "left", "0.5 NM")
    assert approach.minima == ("RNP 0.30", "RNP 0.15")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([*PLACES, HOLD[:100]], "records.txt, line 11: the record has 62 columns"),
        ([PLACES[0].replace("WGE", "TOK")], "line 1: the datum is 'TOK'"),
        ([PLACES[0].replace("N1000", "N1O00")], "line 1: the position is 'N1O"),
        ([PLACES[0].replace("XXAA", "XXAB")], "no aerodrome 'XXAA'. Did you mean 'XXAB'"),
        (["hello"], "is not ARINC 424"),
    ],
)
def test_refusals_name_the_cause(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        imported(tmp_path, lines)


def test_the_command_lists_notes_and_replaces_a_changed_file_only_by_force(tmp_path):
    app, out = typer.Typer(), tmp_path / "new" / "design.toml"
    app.command()(importing.import_design)
    arguments = [str(written(tmp_path, PLACES + APPROACH)), "--aerodrome", "xxaa", "--categories", "a"]

    def run(*more):
        return CliRunner().invoke(app, [*arguments, "--out", str(out), *more])

    assert "- procedures.rnp-09: at or below 5000 ft at AHEAD." in run().output
    assert run().exit_code == 0
    out.write_text("mine")
    assert "--force" in str(run().exception)
    assert out.read_text() == "mine"
    assert run("--force").exit_code == 0
    assert list(load(out).procedures) == ["rnp-09"]
    assert list(out.parent.iterdir()) == [out]


@needs_shared
def test_burbank_departures_go_as_far_as_their_fixes():
    result = import_design(DATA / "arinc424" / "KBUR_KVNY_2004.txt", "KBUR", categories="A")
    procedures = result.design.procedures
    assert [each.path for each in procedures["vny3-08"].legs][-1] == "VM"
    assert [each.path for each in procedures["elmoo9-08"].legs] == ["CA"]
    assert "elmoo9-08: all after leg 1: ELMOO is not defined" in said(result)
    for name in ("orosz2", "slapp1", "vvera2", "fern7", "janny5", "lynxx8", "rokkr2", "thrne3", "weesl1"):
        assert f"procedures.{name}" in said(result)


@needs_shared
@pytest.mark.parametrize(
    ("file", "aerodromes"),
    [("KBUR_KVNY_2004", "KVNY"), ("KHWD", "KHWD"), ("mixed_procedures", "PADQ 12N KABQ KASE KCDW KTEB")],
)
def test_every_faa_extract_is_read_and_says_what_it_lacks(file, aerodromes):
    for each in aerodromes.split():
        result = import_design(DATA / "arinc424" / f"{file}.txt", each, categories="A")
        assert tomllib.loads(result.text)["aerodrome"]["id"] == each
        assert "not defined in the files" in said(result) or "circling only" in said(result)
