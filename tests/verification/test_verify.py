"""The verification record: it passes, it can fail, and its files say the same."""

import csv
import hashlib
import json
import math
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest
from building import DATA, ROOT, SHARED, needs_shared
from taipei_simulation import simulated

import pansops
from pansops.cli import main
from pansops.criteria import flight, temperature
from pansops.criteria.catalogue import CATALOGUE
from pansops.validation.conflict import pairs
from pansops.verification import reference, run
from pansops.verification.reference import Entry, Known

FILES = ["results.json", "report.html", "verification.csv"]


@pytest.fixture(scope="module")
def record():
    return pansops.verify()


@pytest.fixture(scope="module")
def folder(record, tmp_path_factory):
    folder = tmp_path_factory.mktemp("record")
    assert [path.name for path in pansops.write(record, folder)] == FILES
    return folder


@pytest.fixture
def only(monkeypatch):
    def only(*groups):
        chosen = [each for each in run.REFERENCES if each.id in groups]
        assert len(chosen) == len(groups)
        monkeypatch.setattr(run, "REFERENCES", chosen)

    return only


@pytest.fixture
def change(monkeypatch):
    def change(key, text):
        criterion = CATALOGUE[key]
        monkeypatch.setitem(CATALOGUE, key, replace(criterion, value=type(criterion.value)(text)))

    return change


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    def command(*flags):
        monkeypatch.setattr(sys, "argv", ["pansops", "verify", "--out", str(tmp_path / "out"), *flags])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, capsys.readouterr().out

    return command


def test_no_figure_differs(record):
    assert [row for row in record.rows if row.status == "differs"] == []
    assert (record.passed, record.complete, record.warnings) == (True, True, ())


def test_the_manual_has_the_current_summary(record):
    page = (ROOT / "docs/verification.md").read_text(encoding="utf-8")
    stated = re.findall(r"^\| `([\w-]+)` \| (.+) \| (.+) \| (.+) \| (.+) \|$", page, re.MULTILINE)
    assert stated == [
        (each.id, each.title, each.basis, str(each.agree), str(each.known_differences))
        for each in record.groups
        if each.status != "nothing to recompute"
    ]
    agree = sum(each.agree for each in record.groups)
    assert f"Of {len(record.rows):,} figures, {agree:,} agree, {len(record.rows) - agree} are known" in page
    assert all(f"`{each.id}`" in page for each in record.groups)


def test_every_cell_of_the_tables_is_a_row(record):
    counts = {each.id: each.agree + each.known_differences for each in record.groups}
    cells = {"msd": 450, "temperature-correction": 297, "effective-vpa": 99, "oas-template": 6 * 3}
    cells |= {"oas-anchors": 30 * 3, "p-values": 12, "b744-arrival": 30 * 4, "conflict-simulated": 20 * 6}
    assert {name: counts[name] for name in cells} == cells
    designs = {row.inputs.partition(":")[0] for row in record.rows if row.group == "designs"}
    assert designs == {path.name for path in (DATA / "answers").glob("*.toml")} and len(designs) == 13


def test_the_sound_rows_of_the_b744_arrival_are_far_inside_their_tolerance(record):
    rows = [
        row for row in record.rows if (row.group, row.unit, row.status) == ("b744-arrival", "NM", "agrees")
    ]
    assert len(rows) == 25 * 3 and max(abs(row.difference) for row in rows) < 0.0035


def test_the_record_names_its_files_and_libraries(record):
    hashes = {each.name: each.sha256 for each in record.inputs}
    for name in "msd.csv", "answers/expected.json", "examples/rnp.toml":
        assert hashes[name] == hashlib.sha256((DATA / name).read_bytes()).hexdigest()
    assert record.libraries["numpy"] == sys.modules["numpy"].__version__


@needs_shared
def test_the_bundled_tables_are_the_sources_own():
    for source, copy in (SHARED / "tables", DATA), (SHARED / "cases/answers", DATA / "answers"):
        for path in source.iterdir():
            assert (copy / path.name).read_bytes() == path.read_bytes(), path.name


@pytest.mark.long
def test_the_simulated_probabilities_are_current():
    assert (DATA / "b744-simulated-conflicts.csv").read_text(encoding="utf-8") == simulated()


# Judging a figure


@pytest.mark.parametrize(
    ("computed", "tolerance", "known", "status"),
    [
        (2.404, None, None, "agrees"),
        (2.395, None, None, "agrees"),
        (2.406, None, None, "differs"),
        (2.394, None, None, "differs"),
        (2.42, 0.02, None, "agrees"),
        (2.4001, 0, None, "differs"),
        (math.nan, None, None, "differs"),
        (2.51, None, Known("misprint", "2.5"), "known difference"),
        (2.56, None, Known("misprint", "2.5"), "differs"),
        (2.40, None, Known("misprint", "2.5"), "differs"),
        (2.40, None, Known("by chance", "2.4"), "known difference"),
        ("2.40", None, None, "agrees"),
        ("2.4", None, None, "differs"),
    ],
)
def test_the_status_of_a_figure_printed_as_2_40(computed, tolerance, known, status):
    assert Entry("", "", "", "2.40", computed, tolerance, known).judged("").status == status


# It can fail


@pytest.mark.parametrize(
    ("group", "key", "value"),
    [
        ("speeds", "ias_final_max_c", "161 kt"),
        ("tas", "isa_deviation", "14 C"),
        ("msd", "msd_fly_by_time", "4 s"),
        ("base-turn", "reaction_time_holding", "5 s"),
        ("holding", "holding_timing_tolerance", "9 s"),
        ("circling", "wind_circling", "20 kt"),
        ("gnss-widths", "buffer_close", "0.49 NM"),
        ("rnp-apch-areas", "convergence", "31 deg"),
        ("rnp-apch-areas", "splay", "14 deg"),
        ("conventional-areas", "ndb_splay", "10.2 deg"),
        ("height-loss", "height_loss_b", "42 m"),
        ("apv-1", "apv_1_lowering", "37 m"),
        ("lowest-temperature", "effective_vpa_min", "2.49 deg"),
        ("baro-vnav-surface", "baro_hi_low", "74 m"),
        ("baro-vnav-xz-formula", "soc_tailwind", "9 kt"),
        ("veb", "veb_anpe_factor", "122 %"),
        pytest.param("reversal-rectangles", "reaction_time_holding", "4 s", marks=pytest.mark.long),
        pytest.param("intermediate-lengths", "intermediate_growth_step", "7 deg", marks=pytest.mark.long),
        pytest.param("designs", "moc_missed", "29 m", marks=pytest.mark.long),
    ],
)
def test_a_changed_criterion_is_caught(only, change, group, key, value):
    only(group)
    change(key, value)
    result = pansops.verify()
    assert (result.passed, result.complete, result.groups[0].status) == (False, True, "differs")


@pytest.mark.parametrize(
    ("group", "module", "name", "wrong"),
    [
        ("msd", flight, "_TURN_CONSTANT", flight._TURN_CONSTANT * 1.01),
        ("temperature-correction", temperature, "isa_temperature", lambda metres: 15 - 0.00198 * metres),
        ("effective-vpa", temperature, "rise_per_degree", lambda _, height_m: height_m / 273),
        ("conflict-printed", pairs, "_without_end", lambda pair, x, chord, half_m: 0 * x),
    ],
)
def test_a_changed_formula_is_caught(only, monkeypatch, group, module, name, wrong):
    only(group)
    monkeypatch.setattr(module, name, wrong)
    assert pansops.verify().groups[0].differ


def test_strict_fails_on_a_difference_and_the_files_show_it(only, change, command, tmp_path):
    only("buffer-values", "lowest-temperature")
    assert command("--strict")[0] == 0
    change("buffer_close_h", "0.3 NM")
    assert command()[0] == 0
    status, printed = command("--strict")
    assert status == 1
    assert re.search(r"buffer_close +Cat H +NM +0\.35 +0\.30000 +-0\.05000 +0\b", printed)
    verdict = "Failed. Of 19 figures, 17 agree, 1 is a known difference and 1 differs."
    assert verdict in printed and verdict in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("damage", [os.remove, lambda path: path.write_text("waypoint\n")])
def test_a_missing_table_does_not_pass(only, monkeypatch, command, tmp_path, damage):
    only("tas", "msd")
    monkeypatch.setattr(reference, "FOLDER", shutil.copytree(DATA, tmp_path / "published"))
    damage(tmp_path / "published/msd.csv")
    status, printed = command("--strict")
    assert (status, "Warning: Incomplete: msd could not be computed" in printed) == (1, True)
    assert json.loads((tmp_path / "out/results.json").read_bytes())["complete"] is False


# The files


def test_the_three_files_have_the_same_rows(record, folder):
    stored = json.loads((folder / "results.json").read_bytes())["rows"]
    with (folder / "verification.csv").open(encoding="utf-8-sig", newline="") as stream:
        lines = list(csv.DictReader(stream))
    assert len(stored) == len(record.rows)
    for row, line in zip(stored, lines, strict=True):
        assert (row["group"], row["inputs"], row["status"]) == (line["group"], line["inputs"], line["status"])
        if row["difference"] is None:
            assert (row["expected"], row["computed"]) == (line["expected"], line["computed"])
            continue
        expected, computed, difference = (float(line[key]) for key in ("expected", "computed", "difference"))
        assert (expected, computed) == (row["expected"], pytest.approx(row["computed"], abs=5.1e-4))
        assert difference == pytest.approx(computed - expected, abs=2e-8)
        assert row["status"] != "agrees" or abs(difference) <= float(line["tolerance"])
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert len(re.findall(r"<td>(?:agrees|known difference<small>reason \d</small>)</td>", page)) == len(
        lines
    )
    assert not re.search(r"<script|(?:src|href)=\"(?!#|data:)", page)


def test_it_is_the_same_bytes_twice(only, tmp_path):
    only("msd", "rnp-apch-areas", "fas-bytes", "radar-records", "conflict-printed")
    first, second = (
        [path.read_bytes() for path in pansops.write(pansops.verify(), tmp_path / n)] for n in "12"
    )
    assert first == second


@pytest.mark.long
def test_another_process_in_another_folder_gives_the_same_bytes(folder, tmp_path):
    command = [sys.executable, "-m", "pansops", "verify", "--strict"]
    subprocess.run(
        command, cwd=tmp_path, env=os.environ | {"PYTHONHASHSEED": "7"}, check=True, capture_output=True
    )
    for name in FILES:
        assert (tmp_path / "out" / name).read_bytes() == (folder / name).read_bytes(), name
