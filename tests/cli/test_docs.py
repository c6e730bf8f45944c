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

import interface
import pytest
from building import ROOT
from jsonschema import Draft202012Validator

import pansops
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


@pytest.mark.parametrize("file", ["criteria.md", "options.md", "design.schema.json"])
def test_a_generated_page_is_current(file):
    text = runpy.run_path(ROOT / "docs/make_reference.py")["PAGES"][file]()
    assert (ROOT / "docs" / file).read_text(encoding="utf-8") == text, "Run make docs."


def test_the_manual_has_every_design_key_and_python_name():
    manual = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    named = set(re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`.+?`", manual, re.DOTALL))))
    keys = {key for line in interface.names() for key in re.findall(r"^key \w+\.(\w+)", line)}
    members = " ".join(interface.MEMBERS.values()).split()
    assert "moc_final" in keys and {*keys, *pansops.__all__, *members} - named == set()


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
