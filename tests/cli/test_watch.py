import json
import math

import pytest
import typer
from building import FT, Sketch

import pansops
from pansops.cli import watch
from pansops.cli.assess import assess
from pansops.design.writing import to_toml
from pansops.errors import InputError


def obstacles(folder, top_m, name="o1.csv"):
    (folder / name).write_text(f"id,latitude,longitude,elevation_m\n{name},{Sketch().place(-3)},{top_m}\n")


def results(folder):
    return json.loads((folder / "out/results.json").read_text())


def clears(folder, top_m):
    return (
        results(folder)["procedures"]["test"]["minima"][0]["oca_ft"] == math.ceil((top_m + 75) / FT / 10) * 10
    )


@pytest.fixture
def folder(tmp_path):
    obstacles(tmp_path, 100)
    design = pansops.Design(**Sketch().document()).replace(obstacles=[{"file": "o*.csv"}])
    (tmp_path / "d.toml").write_text(to_toml(design))
    return tmp_path


@pytest.fixture
def watcher(folder):
    watcher = watch.Watcher(folder / "d.toml", folder / "out")
    assert [watcher.poll() for _ in range(3)] == [True, False, False]
    return watcher


def settle(watcher):
    """A change is taken up once it has held still, and only once."""
    assert [watcher.poll() for _ in range(3)] == [False, True, False]


def test_a_save_by_rename_and_changes_of_data_are_followed(folder, watcher):
    signal = (folder / "out/watch.js").read_text()
    text = (folder / "d.toml").read_text()
    (folder / "d.toml").rename(folder / "d.toml~")
    assert not watcher.poll()
    (folder / "new").write_text(text.replace("ZZZZ", "YYYY"))
    (folder / "new").replace(folder / "d.toml")
    settle(watcher)
    assert results(folder)["aerodrome"] == "YYYY"
    now = (folder / "out/watch.js").read_text()
    assert now != signal and now.split('"')[1] in (folder / "out/report.html").read_text()
    obstacles(folder, 120.5)
    settle(watcher)
    assert clears(folder, 120.5)
    obstacles(folder, 150, "o2.csv")
    settle(watcher)
    assert clears(folder, 150)


def test_a_bad_save_marks_the_last_outputs_until_it_is_mended(folder, watcher, capsys):
    text = (folder / "d.toml").read_text()
    for key in "<b>", "<i>":
        (folder / "d.toml").write_text(f'"{key}" = 1\n{text}{" " * (key == "<i>")}')
        settle(watcher)
    page = (folder / "out/report.html").read_text()
    assert "<i>: unknown key" in capsys.readouterr().err
    assert page.count("Out of date.") == 1 and "&lt;i&gt;: unknown key" in page
    assert "<i>" in results(folder)["out_of_date"] and clears(folder, 100)
    (folder / "d.toml").write_text(text)
    settle(watcher)
    assert "out_of_date" not in results(folder)
    assert "Out of date." not in (folder / "out/report.html").read_text()


def test_a_missing_file_is_waited_for(folder):
    (folder / "o1.csv").unlink()
    watcher = watch.Watcher(folder / "d.toml", folder / "out")
    assert watcher.poll() and not (folder / "out").exists()
    obstacles(folder, 100)
    settle(watcher)
    assert clears(folder, 100)


def interrupt(_):
    raise KeyboardInterrupt


def test_ctrl_c_leaves_the_files_of_an_ordinary_run(folder, monkeypatch):
    monkeypatch.setattr(watch.time, "sleep", interrupt)
    assess(folder / "d.toml", folder / "out", watch=True)
    assess(folder / "d.toml", folder / "plain")
    watched, plain = (
        {each.name: each.read_bytes() for each in (folder / out).iterdir()} for out in ("out", "plain")
    )
    assert watched == plain

    (folder / "d.toml").write_text("format = ")
    with pytest.raises(typer.Exit):
        assess(folder / "d.toml", folder / "out", strict=True, watch=True)
    page = (folder / "out/report.html").read_text()
    assert "Out of date." in page and "watch.js" not in page


def test_a_design_that_is_not_there_is_refused(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        watch.watch_design(tmp_path / "d.toml", tmp_path)


def test_a_file_that_describes_a_data_file_is_followed(folder, watcher):
    (folder / "o1.csv.aux.xml").write_text("<PAMDataset/>")
    settle(watcher)
