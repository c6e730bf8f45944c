"""Designs as ARINC 424 records, read back by the importer and by the arinc424 package."""

import arinc424
import pytest
from arinc_records import EVERYTHING, written
from building import ROOT, SHARED, needs_shared

from pansops import assess, load
from pansops.export.arinc424.records import code_arinc424, to_arinc424
from pansops.importing.run import import_design

BURLINGTON = SHARED / "data" / "burlington" / "kbtv-2609.pc"
OPTIONS = {"categories": "A", "minimum_temperature": "-25 C"}


def independently(text):
    """Each record's fields by name."""
    records = []
    for line in text.splitlines():
        if not line.startswith("HDR"):
            record = arinc424.Record()
            assert record.read(line), line
            records.append({field.name: field.value.strip() for field in record.fields})
    return records


def again(folder, text, aerodrome):
    return import_design(written(folder, text.splitlines(), "again.txt"), aerodrome, **OPTIONS).design


def template(name):
    design = load(ROOT / "templates" / "designs" / f"{name}.toml")
    slowest = {
        key: each.replace(categories=("A",)) if hasattr(each, "categories") else each
        for key, each in design.procedures.items()
    }
    return design.replace(procedures=slowest, obstacles=(), terrain=())


def test_records_come_back_as_the_same_design(tmp_path):
    design = import_design(written(tmp_path, EVERYTHING), "XXAA", **OPTIONS).design
    text = to_arinc424(assess(design))
    assert {len(line) for line in text.splitlines()} == {132}
    back = again(tmp_path, text, "XXAA")
    assert (back.runways, back.navaids, back.fixes) == (design.runways, design.navaids, design.fixes)
    for name in ("rnp-09", "msa-xxaa"):
        assert back.procedures[name] == design.procedures[name]
    assert back.procedures["outer1"].legs == design.procedures["outer1"].legs
    assert back.procedures["after1-09"].legs == design.procedures["after1-09-after"].legs
    assert str(back.procedures["hold-vvv"].course) == "268 M"

    final = [each for each in independently(text) if each.get("Route Type") == "R" and "Altitude" in each]
    assert [(each["Fix Identifier"], each["Path and Termination"], each["Altitude"]) for each in final] == [
        ("INTER", "IF", "03000"),
        ("FINAL", "TF", "02000"),
        ("RW09", "TF", ""),
        ("AHEAD", "TF", ""),
    ]


@pytest.mark.parametrize("name", ["departure", "arrival", "rnp-ar", "vor"])
def test_a_template_comes_back_with_its_legs(name, tmp_path):
    def rows(design):
        (procedure,) = design.procedures.values()
        keys = ("fix", "course", "turn", "centre", "altitude", "speed", "rnp")
        return [[getattr(leg, key) for key in keys] for legs in procedure.tables.values() for leg in legs]

    design = template(name)
    assert rows(again(tmp_path, to_arinc424(assess(design)), design.aerodrome.id)) == rows(design)


def test_what_cannot_be_coded_is_said():
    design = template("circling")
    fixes = design.fixes | {"Église du nord": design.aerodrome.position, "台北": design.aerodrome.position}
    coded = code_arinc424(assess(design.replace(fixes=fixes)))
    assert "fixes: Église du nord is coded as EGLIS." in coded.notes
    assert "fixes: 台北 is coded as X1." in coded.notes
    assert any(note.endswith("no record is written for its type, circling.") for note in coded.notes)
    assert coded.text.isascii()
    assert "circling." in coded.text


def test_altitudes_in_metres_round_up_and_speeds_down(tmp_path):
    design = import_design(written(tmp_path, EVERYTHING[:10]), "XXAA").design
    hold = {"type": "holding", "categories": ["A"], "fix": "VVV", "course": "90 T", "altitude": "1000 m"}
    text = to_arinc424(assess(design.replace(procedures={"hold": hold | {"speed": "316 km/h"}})))
    line = next(each for each in text.splitlines() if each[4:6] == "EP")
    # 3280.8 ft and 170.6 kt.
    assert (line[39:44], line[49:54], line[59:62]) == ("0880R", "03281", "170")


@pytest.mark.parametrize(
    ("altitude", "criteria", "tenths"),
    [("14000 ft", {}, "10"), ("14100 ft", {}, "15"), ("9000 ft", {"holding_time_altitude": "8000 ft"}, "15")],
)
def test_a_hold_is_coded_with_the_time_for_which_it_is_protected(tmp_path, altitude, criteria, tenths):
    design = import_design(written(tmp_path, EVERYTHING[:10]), "XXAA").design
    hold = {"type": "holding", "categories": ["A"], "fix": "VVV", "course": "90 T", "altitude": altitude}
    text = to_arinc424(assess(design.replace(procedures={"hold": hold | {"criteria": criteria}})))
    assert next(each for each in text.splitlines() if each[4:6] == "EP")[47:49] == tenths


@pytest.fixture(scope="module")
def burlington():
    design = import_design(BURLINGTON, "KBTV", **OPTIONS).design
    result = assess(design)
    return design, result, to_arinc424(result)


@needs_shared
@pytest.mark.long
def test_all_nine_burlington_approaches_are_assessed_and_come_back_the_same(burlington, tmp_path):
    design, result, text = burlington
    assert sum(bool(each.minima) for each in result.procedures.values()) == 9
    published = {
        (each[13:19], each[20:25])
        for each in BURLINGTON.read_text().splitlines()
        if each[12] + each[19] == "FA"
    }
    assert sum(len(getattr(each, "transitions", ())) for each in design.procedures.values()) == len(published)
    back = again(tmp_path, text, "KBTV")
    assert (back.procedures, back.runways, back.fixes) == (design.procedures, design.runways, design.fixes)


@needs_shared
@pytest.mark.long
def test_burlington_path_points_are_the_published_ones_with_their_crc(burlington):
    def path_points(text):
        return [
            line[13:26] + line[27:123] for line in text.splitlines() if line[12] == "P" and line[26] in "01"
        ]

    assert path_points(burlington[2]) == path_points(BURLINGTON.read_text())
    assert len(path_points(burlington[2])) == 3


@needs_shared
@pytest.mark.long
def test_another_reader_finds_the_published_legs_in_the_export(burlington):
    def legs(text):
        keys = ("SID/STAR/Approach Identifier", "Fix Identifier", "Path and Termination", "Magnetic Course")
        return [
            [
                *(each[key] for key in keys),
                "" if each["Waypoint Description Code"][3:] == "M" else each["Altitude"],
            ]
            for each in independently(text)
            if "Path and Termination" in each and each["Route Type"] != "A"
        ]

    assert legs(burlington[2]) == legs(BURLINGTON.read_text())
