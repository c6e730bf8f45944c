"""Any design, written and loaded again."""

import tomllib

import pytest
from building import ROOT

from pansops import InputError, load, save
from pansops.design.writing import to_toml

FILES = [*sorted((ROOT / "templates" / "designs").glob("*.toml")), ROOT / "samples/harrowmere/design.toml"]


def reloaded(folder, text):
    (folder / "written.toml").write_text(text, encoding="utf-8")
    return load(folder / "written.toml")


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_every_bundled_design_comes_back_equal(file, tmp_path):
    design = load(file)
    assert dict(reloaded(tmp_path, to_toml(design))) == dict(design)


def test_awkward_names_positions_and_comments_stay_what_they_are(tmp_path):
    design = load(FILES[0])
    arp = design.aerodrome.position
    design = design.replace(
        aerodrome=design.aerodrome.replace(name='a "b" \\ \n\x7f\u2028 台北'),
        fixes=design.fixes | {'x.y "z"': f"{arp.latitude + 1e-11!r}, {arp.longitude!r}"},
        obstacles=[{"id": "=1+1", "elevation": "5 m", "line": [arp, arp]}],
        traffic={"date": "2026-05-02"},
    )
    text = to_toml(design, {"": ["one\n[criteria]\x00"], "fixes": ["two"]})
    assert dict(reloaded(tmp_path, text)) == dict(design)
    assert text.startswith("# one [criteria]\n")
    assert "# two\n[fixes]" in text


def test_data_files_are_found_from_the_new_folder(tmp_path):
    text = to_toml(load(FILES[-1]), folder=tmp_path)
    file = tomllib.loads(text)["obstacles"][0]["file"]
    assert (tmp_path / file).resolve() == (ROOT / "samples/harrowmere/obstacles.csv").resolve()


def test_a_design_with_every_top_level_key_comes_back(tmp_path):
    (tmp_path / "office").mkdir()
    (tmp_path / "fixes.csv").write_text("name,latitude,longitude\nEXTRA,45.1,-27.3\n")
    design = reloaded(tmp_path, FILES[-1].read_text(encoding="utf-8") + '[[fix_files]]\nfile = "fixes.csv"\n')
    design = design.replace(
        templates="office",
        criteria={"moc_final": "90 m"},
        drawing={"crs": "EPSG:32626"},
        record={"date": "2026-05-02", "sources": {"*.csv": {"origin": "Survey"}}},
        conflict={"separation": {}},
        validation={"minimum_flights": 5},
        optimise={"keep": 1},
    )
    text = to_toml(design)
    assert tomllib.loads(text).keys() == type(design).model_fields.keys()
    assert dict(reloaded(tmp_path, text)) == dict(design)
    assert load(save(design, tmp_path / "other/design.toml")).templates_folder.samefile(tmp_path / "office")


def test_a_saved_design_finds_its_table_of_fixes_and_replaces_a_file_only_by_force(tmp_path):
    (tmp_path / "fixes.csv").write_text("name,latitude,longitude\nEXTRA,45.1,-27.3\n")
    design = reloaded(tmp_path, FILES[0].read_text(encoding="utf-8") + '[[fix_files]]\nfile = "fixes.csv"\n')
    file = save(design, tmp_path / "other/design.toml")
    assert load(file).fixes["EXTRA"].latitude == 45.1
    assert save(design, file) == file
    changed = design.replace(aerodrome=design.aerodrome.replace(id="YYYY"))
    with pytest.raises(InputError, match="force=True"):
        save(changed, file)
    assert load(file).aerodrome.id == design.aerodrome.id
    assert load(save(changed, file, force=True)).aerodrome.id == "YYYY"
