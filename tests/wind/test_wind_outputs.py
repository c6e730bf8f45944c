"""The command, its files, and the local wind that a design takes."""

import json
import shutil
import tomllib

import numpy as np
import pytest
from building import Sketch, quick_only
from wind_flights import SAMPLE, SAMPLE_MAP, saved, steady

from pansops.cli.wind import wind
from pansops.design.model import Design
from pansops.outputs import write
from pansops.wind.local import local_wind
from pansops.wind.run import estimate_wind


@pytest.mark.parametrize("folders", quick_only(["a", "ab"], "a"))
def test_the_sample_is_flagged_on_every_run(tmp_path, capsys, folders):
    recording = shutil.copy(SAMPLE, tmp_path / "R&D's.csv.gz")
    for name in folders:
        wind([recording], tmp_path / name, SAMPLE_MAP)
    assert "The hazard was the longitudinal shear and the crosswind." in capsys.readouterr().out
    for path in (tmp_path / "b").glob("*"):
        assert path.read_bytes() == (tmp_path / "a" / path.name).read_bytes()
    page = (tmp_path / "a/report.html").read_text(encoding="utf-8")
    assert "R&amp;D&#39;s" in page and "R&D" not in page and "this project's own formula" in page
    found = json.loads((tmp_path / "a/results.json").read_text(encoding="utf-8"))
    assert found["flights"][0]["defaults"][0] == "sink_rate_limit: 600 ft/min"
    assert tomllib.loads((tmp_path / "a/local-wind.toml").read_text(encoding="utf-8")) == {}


def test_the_same_inputs_give_the_same_bytes(tmp_path):
    recording = saved(tmp_path / "a.csv", steady())
    first, second = (write(estimate_wind(recording), tmp_path / name) for name in "ab")
    assert [each.read_bytes() for each in first] == [each.read_bytes() for each in second]


def test_the_wind_of_many_flights_goes_into_a_design(tmp_path, monkeypatch):
    monkeypatch.setattr("pansops.report.wind._MOST_FLIGHTS", 1)
    for n in range(20):
        saved(tmp_path / f"{n}.csv", steady(10.5 + n, 18 * n, heading_deg=40.0 * n % 360))
    shutil.copy(tmp_path / "0.csv", tmp_path / "copy.csv")
    result = estimate_wind(tmp_path)
    assert "copy.csv is the same as 0.csv, and counts once." in result.warnings
    assert "may be too low" in result.warnings[-1] and "64%" in result.warnings[-1]
    assert result.warnings[1].startswith("0.csv and 19 more: Without sideslip")
    write(result, tmp_path / "out")
    document = Sketch().document()
    pasted = "[aerodrome]\n" + (tmp_path / "out/local-wind.toml").read_text(encoding="utf-8")
    document["aerodrome"] |= tomllib.loads(pasted)["aerodrome"]
    (level,) = Design(**document).aerodrome.wind
    assert (level.altitude.text, level.speed.text) == ("3000 ft", "30 kt")


def test_only_what_was_flown_near_the_aerodrome_counts(tmp_path):
    for latitude in 45.0, 46.0:
        saved(tmp_path / f"{latitude}.csv", steady() | {"lat": [latitude] * 21, "lon": [8.0] * 21})
    assert estimate_wind(tmp_path, near="45.4, 8.0").local_wind.levels[0].flights == 1


def test_too_few_flights_give_no_wind_and_a_gap_ends_the_levels():
    assert local_wind([{1000: 20.0}] * 19).toml is None
    found = local_wind([{1000: 20.0, 2000: 25.0, 4000: 5.0}] * 59)
    assert [each["altitude"] for each in tomllib.loads(found.toml)["wind"]] == ["1000 ft", "2000 ft"]
    assert "too low" not in found.remark


@pytest.mark.parametrize("flights", [59, 300])
def test_the_95_percent_wind_is_seldom_below_the_true_one(flights):
    draws = np.random.default_rng(flights).rayleigh(40, (400, flights))
    found = np.array([local_wind([{0: each} for each in row]).levels[0].wind_95_kt for row in draws.tolist()])
    true = 40 * np.sqrt(-2 * np.log(0.05))
    assert np.mean(found >= true) > 0.92
    assert np.median(found) < 1.3 * true
