"""The manual: its links lead somewhere, its examples run, and what it generates is current.

Each page runs in an empty folder, block by block:

- `python` is executed, and so is each `pansops` line of `sh`.
- `text output` holds lines that the block before it must have printed.
- `toml` whose first line is `# NAME.toml`, and any block marked `title="NAME"`, is saved under that name.
  One marked `append="NAME"` is added to that file.
- Other `toml` is part of a design, and must use its keys.
"""

import json
import re
import runpy
import shlex
import sys
import tomllib

import pytest
from building import ROOT
from jsonschema import Draft202012Validator

from pansops.cli import main
from pansops.design.schema import json_schema

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(.*)\n((?:.*\n)*?)```", re.MULTILINE)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def for_parts(schema):
    """An example shows only part of a design, so nothing is required of it."""
    if isinstance(schema, dict):
        kept = {key: each for key, each in schema.items() if key not in ("required", "minItems")}
        return {key.replace("oneOf", "anyOf"): for_parts(each) for key, each in kept.items()}
    return [for_parts(each) for each in schema] if isinstance(schema, list) else schema


PARTS = Draft202012Validator(for_parts(json.loads(json_schema())))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def words(text):
    return [line.split() for line in text.splitlines() if line.strip()]


def test_the_table_of_criteria_is_current():
    page = runpy.run_path(ROOT / "docs/make_criteria.py")["page"]()
    assert (ROOT / "docs/criteria.md").read_text(encoding="utf-8") == page


@each_page
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors(target), f"{file}#{anchor}"


@each_page
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names, printed = {}, []
    for language, mark, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        saved = re.match(r'title="(.+)"', mark) or (language == "toml" and re.match(r"# (\S+\.toml)\n", code))
        if added := re.match(r'append="(.+)"', mark):
            with (tmp_path / added[1]).open("a", encoding="utf-8") as file:
                file.write(f"\n{code}")
        elif saved:
            (tmp_path / saved[1]).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / saved[1]).write_text(code, encoding="utf-8")
        elif language == "toml":
            PARTS.validate(json.loads(json.dumps(tomllib.loads(code), default=str)))
        elif mark == "output":
            assert [line for line in words(code) if line not in printed] == []
        elif language == "python":
            exec(code, names)
        elif language == "sh":
            for line in re.findall("^pansops .*", code.replace("\\\n", ""), re.MULTILINE):
                monkeypatch.setattr(sys, "argv", shlex.split(line, comments=True))
                with pytest.raises(SystemExit, match=r"^0$"):
                    main()
        printed = words(capsys.readouterr().out) or printed
