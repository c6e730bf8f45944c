"""The JSON Schema, as an editor's validator reads it."""

import json
import tomllib

import pytest
from building import ROOT
from jsonschema import Draft202012Validator

from pansops.design.schema import json_schema

SCHEMA = json.loads(json_schema())
STARTER = (ROOT / "templates/designs/rnp.toml").read_text(encoding="utf-8")
FILES = sorted(path for top in ("templates", "samples", "tests") for path in (ROOT / top).rglob("*.toml"))
DESIGNS = [path for path in FILES if "[aerodrome]" in path.read_text(encoding="utf-8")]


def faults(text):
    document = json.loads(json.dumps(tomllib.loads(text), default=str))
    return [each.json_path for each in Draft202012Validator(SCHEMA).iter_errors(document)]


def test_it_is_a_schema():
    Draft202012Validator.check_schema(SCHEMA)
    assert "ft" in SCHEMA["$defs"]["Aerodrome"]["properties"]["elevation"]["examples"][0]


def test_every_design_in_the_project_meets_it():
    assert len(DESIGNS) > 30
    assert {path.name: found for path in DESIGNS if (found := faults(path.read_text(encoding="utf-8")))} == {}


@pytest.mark.parametrize(
    ("old", "new", "where"),
    [
        ("format = 1", "", "$"),
        ('elevation = "400 ft"', "elevation = 400", "$.aerodrome.elevation"),
        ("variation =", "variaton =", "$.aerodrome"),
        ("FAF09 = { from", "FAF09 = { origin", "$.fixes.FAF09"),
        ('role = "FAF"', 'role = "FAX"', "rnp-09"),
        ('type = "rnp"', "", "rnp-09"),
        ("# [criteria]", '[criteria]\nmoc_finl = "9 m"\n#', "$.criteria"),
    ],
)
def test_it_marks_a_mistake_where_it_stands(old, new, where):
    assert old in STARTER
    (found,) = faults(STARTER.replace(old, new, 1))
    assert where in found
