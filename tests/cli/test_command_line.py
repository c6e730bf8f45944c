import json
import os
import re
import subprocess
import sys
import zipfile

import interface
import pytest
from building import ROOT

from pansops.cli import main

OUTPUTS = {"results.json", "report.html", "design.dxf", "design.prj"}


@pytest.fixture
def run(monkeypatch, capsys, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(line):
        monkeypatch.setattr(sys, "argv", ["pansops", *line.split()])
        with pytest.raises(SystemExit) as stopped:
            main()
        return stopped.value.code, "".join(capsys.readouterr())

    return run


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")


@pytest.mark.parametrize("whole", [False, pytest.param(True, marks=pytest.mark.long)])
@pytest.mark.parametrize(
    "template", [path.stem for path in sorted((ROOT / "templates/designs").glob("*.toml"))]
)
def test_a_template_runs_as_it_is(run, tmp_path, template, whole):
    assert run(f"init . --template {template}")[0] == 0
    if not whole:
        design = (tmp_path / "design.toml").read_text(encoding="utf-8")
        (tmp_path / "design.toml").write_text(
            design.replace('["A", "B", "C", "D"]', '["C"]'), encoding="utf-8"
        )
    assert run("assess design.toml --out out --strict")[0] == 0
    assert set(contents(tmp_path / "out")) == OUTPUTS


@pytest.mark.long
def test_the_demo_is_complete_and_passes(run, tmp_path):
    assert run("demo")[0] == 0
    promised = (ROOT / "tests/compatibility/files.txt").read_text(encoding="utf-8").splitlines()
    assert sorted(set(promised) - set(interface.files(tmp_path / "demo/out"))) == []
    links = re.findall(r'<a href="(.+?)"', (tmp_path / "demo/index.html").read_text(encoding="utf-8"))
    assert "out/wind/report.html" in links and all((tmp_path / "demo" / each).is_file() for each in links)
    results = json.loads((tmp_path / "demo/out/results.json").read_text(encoding="utf-8"))
    assert (results["format"], results["complete"], results["warnings"]) == (1, True, [])
    for procedure in results["procedures"].values():
        assert all(
            check["passed"] and check.keys() >= {"rule", "value", "limit"} for check in procedure["checks"]
        )
        for each in procedure["minima"]:
            assert each.keys() >= {"line", "category", "oca_ft", "och_ft", "exact_oca_m", "controlling"}
        assert all(
            each.keys() >= {"name", "minimum_altitude_ft", "controlling"} for each in procedure["segments"]
        )


def test_init_never_overwrites_work(run, tmp_path):
    (tmp_path / "design.toml").write_text("mine")
    assert run("init .")[0] == 2
    assert contents(tmp_path) == {"design.toml": b"mine"}


def test_a_failed_check_stops_only_a_strict_run(run, tmp_path):
    run("init .")
    edit(tmp_path / "design.toml", '"2200 ft"', '"2700 ft"')
    status, printed = run("assess design.toml")
    assert (status, "FAILED" in printed) == (0, True)
    assert run("assess design.toml --strict")[0] == 1


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("design.toml", "categories", "catagories", "Did you mean 'categories'"),
        ("design.toml", '"390 ft"', '"390"', "has no unit"),
        ("design.toml", 'fix = "HOLD"', 'fix = "NOWHERE"', "'NOWHERE' is not defined"),
        ("design.toml", '"345 T"', '"80 T"', "impossible turn"),
        ("obstacles.csv", ",166,", ",tall,", "line 3"),
        ("design.toml", '"obstacles.csv"', '"gone.csv"', "no file matches 'gone.csv'"),
        ("design.toml", "# [criteria]", '[drawing]\ncrs = "EPSG:4326"\n#', "not a projected CRS"),
    ],
)
def test_bad_input_gives_a_short_message_and_leaves_earlier_outputs(run, tmp_path, file, old, new, message):
    run("init .")
    (tmp_path / "out").mkdir()
    for name in OUTPUTS:
        (tmp_path / "out" / name).write_text("earlier")
    edit(tmp_path / file, old, new)
    status, printed = run("assess design.toml --out out")
    assert (status, message in printed, file in printed, len(printed.splitlines())) == (2, True, True, 1), (
        printed
    )
    assert contents(tmp_path / "out") == dict.fromkeys(OUTPUTS, b"earlier")


def test_a_missing_design_or_an_unusable_folder(run, tmp_path):
    assert run("assess gone.toml") == (
        2,
        "error: gone.toml: no such file. Give a design file; `pansops init` starts one.\n",
    )
    run("init .")
    assert run("assess design.toml --out obstacles.csv")[0] == 2


def test_the_same_inputs_give_the_same_bytes(run, tmp_path):
    for seed in "12":
        run(f"init {seed}")
        command = [sys.executable, "-m", "pansops", "assess", f"{seed}/design.toml", "--out", f"{seed}/out"]
        subprocess.run(command, env=os.environ | {"PYTHONHASHSEED": seed}, check=True, capture_output=True)
    assert contents(tmp_path / "1/out") == contents(tmp_path / "2/out")


def test_a_new_design_names_the_schema_beside_it(run, tmp_path):
    run("init .")
    directive = (tmp_path / "design.toml").read_text(encoding="utf-8").splitlines()[0]
    assert (tmp_path / directive.removeprefix("#:schema ")).read_text(encoding="utf-8") == run("schema")[1]


def test_help_cuts_no_description_short(run):
    assert "...\n" not in run("--help")[1].partition("Commands:")[2]


def test_the_wheel_runs_away_from_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    assert (tmp_path / "site/pansops/bundled/samples/harrowmere/terrain.tif").is_file()
    for line in ("init d", "assess d/design.toml"):
        subprocess.run(
            [sys.executable, "-m", "pansops", *line.split()],
            cwd=tmp_path / "site",
            check=True,
            capture_output=True,
        )
    assert set(contents(tmp_path / "site/out")) == OUTPUTS


def test_one_command_does_not_write_over_the_results_of_another(run, tmp_path):
    run("init . --template arrival")
    run("assess design.toml")
    before = contents(tmp_path / "out")
    status, printed = run("diff design.toml design.toml")
    assert (status, "holds the results of assess" in printed, contents(tmp_path / "out")) == (2, True, before)
    assert run("diff design.toml design.toml --out out/diff")[0] == 0


def test_formats_that_a_later_run_does_not_write_are_named_as_out_of_date(run, tmp_path):
    run("init . --template departure")
    assert "earlier run" not in run("assess design.toml --also all")[1]
    (warning,) = (line for line in run("assess design.toml")[1].splitlines() if "earlier run" in line)
    assert (
        set(warning.rstrip(".").rpartition(": ")[2].split(", ")) == set(contents(tmp_path / "out")) - OUTPUTS
    )


@pytest.mark.parametrize("command", ["conflict", "validate", "import", "calc fas"])
def test_help_gives_no_python_types(run, command):
    status, printed = run(f"{command} --help")
    assert (status, "Arguments:" in printed, re.findall(r"<\w|list\[", printed)) == (0, True, [])


def test_help_names_each_argument_and_what_an_option_takes(run):
    printed = run("conflict --help")[1]
    assert "pansops conflict DESIGN [A] [B] [OPTIONS]" in printed and "--out DIR" in printed
