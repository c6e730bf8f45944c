"""`pansops fly` as a user meets it, and its independence of the areas."""

import ast
import json
import subprocess
import sys

import pytest
import typer
from building import ROOT
from typer.testing import CliRunner

import pansops
from pansops.cli.fly import fly as command
from pansops.errors import InputError
from pansops.validation.flying.run import fly

DESIGN = """
format = 1
aerodrome = { id = "ZZZZ", position = "25.0, 121.0", elevation = "30 m" }
[fixes]
P = "25.0, 120.9"
"<b>Q{0}" = "25.0, 121.0"
[procedures.steep]
type = "arrival"
name = "<script>alert(1)</script>"
categories = ["C"]
navigation = "RNAV 1"
legs = [{ fix = "P", altitude = "10000 ft" }, { fix = "<b>Q{0}", altitude = "5000 ft" }]
criteria = { xtt_factor = "50 %", buffer_terminal = "0 NM" }
[procedures.sound]
type = "arrival"
categories = ["C"]
navigation = "RNAV 1"
legs = [{ fix = "P", altitude = "6000 ft" }, { fix = "<b>Q{0}" }, { path = "VM", course = "90 T" }]
[procedures.msa]
type = "msa"
"""


@pytest.fixture
def design(tmp_path):
    (file := tmp_path / "design.toml").write_text(DESIGN)
    return file


def run(*arguments):
    app = typer.Typer()
    app.command()(command)
    return CliRunner().invoke(app, [str(each) for each in arguments])


def test_the_command_reports_its_findings_and_what_it_did_not_fly(design, tmp_path):
    done = run(design, "--out", tmp_path / "out", "--flights", 20, "--strict")
    assert done.exit_code == 1
    assert "Serious: steep: On TF to <b>Q{0}, 20 of 20 flights" in done.output
    assert "Not simulated: msa:" in done.output
    found = json.loads((tmp_path / "out" / "results.json").read_text())
    assert {each["procedure"] for each in found["findings"]} == {"steep"}
    # The design has neither obstacles nor terrain.
    assert not found["complete"] and found["warnings"][0].startswith("Incomplete")
    assert "VM leg" in found["procedures"]["sound"]["not_simulated"][0]
    page = (tmp_path / "out" / "report.html").read_text()
    assert page.index("left the protected area") < page.index("<img")
    assert "descent too steep on TF to &lt;b&gt;Q{0}, from the side" in page
    assert "<script>" not in page
    assert run(design, "--out", tmp_path / "out", "--procedure", "sound", "--strict").exit_code == 0


def test_the_same_seed_gives_the_same_bytes(design, tmp_path):
    def files(folder, source, seed):
        written = pansops.write(fly(source, procedures=["sound"], flights=10, seed=seed), tmp_path / folder)
        return [path.read_bytes() for path in written]

    assert files("a", design, 3) == files("b", pansops.assess(design), 3)
    assert fly(design, flights=10, seed=3).findings != fly(design, flights=10, seed=4).findings


def test_a_procedure_flies_the_same_alone_as_with_others(design):
    alone, together = fly(design, procedures=["sound"], flights=10), fly(design, flights=10)
    assert list(alone.procedures) == ["sound"]
    assert alone.procedures["sound"] == together.procedures["sound"]
    assert alone.inputs == together.inputs


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"procedures": ["stepe"]}, "Did you mean 'steep'"),
        ({"procedures": ["msa"]}, "nothing to fly"),
        ({"flights": 0}, "from 2 to 10,000"),
        ({"flights": 10**9}, "from 2 to 10,000"),
        ({"seed": -1}, "seed: -1"),
    ],
)
def test_bad_input_says_what_would_do(design, keys, message):
    with pytest.raises(InputError, match=message):
        fly(design, **keys)


def test_the_simulator_shares_no_code_with_the_areas():
    for file in (ROOT / "src" / "pansops" / "validation" / "flying").glob("*.py"):
        nodes = list(ast.walk(ast.parse(file.read_text())))
        names = [each.name for node in nodes if isinstance(node, ast.Import) for each in node.names]
        names += [
            f"{node.module}.{each.name}"
            for node in nodes
            if isinstance(node, ast.ImportFrom)
            for each in node.names
        ]
        barred = ("areas", "procedures", *(() if file.stem in ("run", "containment") else ("assessment",)))
        assert not [name for name in names if name.startswith(tuple(f"pansops.{each}" for each in barred))], (
            file
        )
    # Nor by way of another module.
    code = "import sys, pansops.validation.flying.flyability; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "pansops.validation.flying.engine" in loaded
    assert not [
        name for name in loaded if name.startswith(("pansops.areas", "pansops.procedures", "pansops.assess"))
    ]
