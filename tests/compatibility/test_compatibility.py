"""What a release promised still holds: its designs give their results, and none of its names has gone.

The stored results are the product's own, so they show a change and not that a figure is right.
"""

import json
import re
import tomllib
from pathlib import Path

import pytest
from interface import names

import pansops
from pansops.export.results_json import to_json

HERE = Path(__file__).parent
DESIGNS = sorted(HERE.glob("format-*/*.toml"))
RECORDED = set((HERE / "interface.txt").read_text(encoding="utf-8").splitlines())
FIGURES = {
    "minima": ("line", "category", "oca_ft", "och_ft", "exact_oca_m", "controlling"),
    "segments": ("name", "minimum_altitude_ft", "controlling"),
    "climbs": ("pdg_percent", "until_ft", "controlling"),
    "sectors": ("altitude_ft", "controlling"),
}


def shape(value, path=""):
    """The place and kind of everything stored. A list's items share one place."""
    if isinstance(value, dict):
        return {each for key, item in value.items() for each in shape(item, f"{path}.{key}")} | {
            (path, "table")
        }
    if isinstance(value, list):
        return {each for item in value for each in shape(item, f"{path}[]")} | {(path, "list")}
    return {(path, "number" if type(value) in (int, float) else type(value).__name__)}


def figures(procedure):
    return {
        (table, number, key): row[key]
        for table, keys in FIGURES.items()
        for number, row in enumerate(procedure[table])
        for key in keys
    } | {"failed": sum(not each["passed"] for each in procedure["checks"])}


@pytest.mark.parametrize("file", DESIGNS, ids=lambda file: f"{file.parent.name}/{file.stem}")
def test_a_stored_design_gives_its_stored_results(file):
    stored = json.loads(file.with_suffix(".json").read_text(encoding="utf-8"))
    now = json.loads(to_json(pansops.assess(file)))
    assert shape(stored) - shape(now) == set()
    assert now["obstacles"]["assessed"] == stored["obstacles"]["assessed"]
    for name, procedure in stored["procedures"].items():
        assert len(figures(procedure)) > 1
        assert figures(now["procedures"][name]) == pytest.approx(figures(procedure), abs=0.005)


def test_every_type_of_procedure_has_a_stored_design():
    types = {line.rpartition(" = ")[2] for line in names() if re.match(r"key \w+\.type = ", line)}
    documents = [tomllib.loads(file.read_text(encoding="utf-8")) for file in DESIGNS]
    stored = {each["type"] for document in documents for each in document["procedures"].values()}
    assert stored == types


def test_no_public_name_has_gone():
    now = names()
    assert sorted(line for line in RECORDED - now if f"{line} optional" not in now) == []


def test_every_public_name_is_recorded():
    assert sorted(names() - RECORDED) == [], "Once released it must stay. record.py adds it."
