"""Tabulated profiles, and the comparison of observed flights with a model."""

import json
from dataclasses import asdict
from pathlib import Path

import numpy as np
import polars as pl
import pytest

from pansops.design.performance import PerformanceSettings
from pansops.errors import InputError
from pansops.traffic.performance.comparison import chi_square, compare
from pansops.traffic.performance.models import Fleet
from pansops.traffic.performance.paths import NotModelled
from pansops.traffic.performance.replay import replay
from pansops.units import FT, KT, NM

DATA = Path(__file__).parents[2] / "samples" / "published"
B744 = (DATA / "b744-bada-descent.csv").read_text()
# 2, 3 and 4 NM for each 1000 ft.
CLIMBS = "type,operation,mass,altitude_ft,distance_nm,tas_kt\n" + "".join(
    f"TEST,departure,{mass},{feet},{slope * feet / 1000},240\n"
    for mass, slope in (("minimum", 2), ("nominal", 3), ("maximum", 4))
    for feet in (0, 10_000)
)


def fleet(folder, text, **keys):
    (folder / "t.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return Fleet(PerformanceSettings(tables=[{"file": "t.csv", **keys}], openap=False), folder, 0)


def b744(folder, text=B744):
    return fleet(folder, text, aircraft_type="B744", operation="arrival").model("B744")


def crossings(*rows):
    return pl.DataFrame(list(rows), schema=["flight", "level_ft", "distance_nm", "rate_fpm"], orient="row")


def test_the_b744_table_gives_89_78_nm_and_nothing_that_it_lacks(tmp_path):
    aircraft = fleet(tmp_path, B744, aircraft_type="B744", operation="arrival")
    model = aircraft.model("B744")
    path = model.path("arrival", "nominal")
    assert path.altitude_m[[0, -1]] / FT == pytest.approx([5000, 20_000])
    assert round(path.distance_m[-1] / NM, 2) == 89.78
    top = [path.time_s[-1] / 60, path.tas_ms[-1] / KT, path.vertical_rate_ms[-1] / FT * 60]
    assert top == pytest.approx([18.65316, 445.4224, -2653.6])
    assert (model.masses, path.fuel_kg, path.mass_kg) == (("nominal",), None, None)
    assert model.path("departure", "nominal") is None and model.path("arrival", "maximum") is None
    assert aircraft.files == (tmp_path / "t.csv",) and isinstance(aircraft.model("B748"), NotModelled)


@pytest.mark.parametrize(
    "text",
    [
        B744.replace(",", ";").replace(".", ",").encode("utf-16"),
        "Boeing 747-400\n\n" + B744.replace(",", "\t").replace("\n", "\r\n"),
        "FL,Distance (NM),Time [min],TAS (kts),ROCD (ft/min)\n" + B744.partition("\n")[2],
        B744.replace("flight_level", "Altitude").replace("\n", "\nFL").removesuffix("FL"),
    ],
    ids=["semicolons", "title", "headings", "levels"],
)
def test_a_table_reads_the_same_however_it_is_saved(tmp_path, text):
    expected, found = (b744(tmp_path, each).path("arrival") for each in (B744, text))
    for name in "altitude_m", "distance_m", "time_s", "tas_ms", "vertical_rate_ms":
        assert getattr(found, name) == pytest.approx(getattr(expected, name))


def test_time_speed_and_rate_follow_from_each_other(tmp_path):
    path = fleet(tmp_path, CLIMBS).model("TEST").path("departure")
    assert [path.time_s[-1], *path.vertical_rate_ms] == pytest.approx([450, *[10_000 * FT / 450] * 2])
    path = b744(tmp_path, "altitude_m,distance_km,time_s,fuel_kg\n0,0,0,\n1000,20,200,\n").path("arrival")
    assert [*path.tas_ms, *path.vertical_rate_ms] == pytest.approx([100, 100, -5, -5])
    assert path.fuel_kg is None


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no header"),
        (B744.partition("\n")[0], "no rows"),
        (B744.replace("distance_to_runway_nm", "x"), "line 1: no column gives the distance"),
        (B744.replace("_nm", ""), "line 2, distance_to_runway: .* has no unit"),
        (B744.replace("_nm", "_km"), "the speed does not agree"),
        (B744.replace("_fpm", "_ms"), "the rate does not agree"),
        (B744.replace("rate_fpm", "distance_km"), "both .* give the distance"),
        (B744.replace("86.79703", "n/a"), "line 3, .* not a number"),
        (B744.replace("86.79703", ""), "line 3, .* empty"),
        (B744.replace("86.79703", "86.8 km"), "line 3, .* unit that does not fit"),
        (B744.replace("86.79703", "96.8"), "lines 2 and 3: the distance does not grow"),
        (B744.replace("\n190,", "\n200,"), "lines 2 and 3: the altitude is repeated"),
        (B744.replace("\n200,", "\n20000,"), "line 2: the altitude is out of range"),
        (B744[:-20], "line 17: the header has 5 cells"),
        ("\n".join(B744.splitlines()[:2]), "at least two"),
        (CLIMBS, "both a column and a key give the aircraft_type"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_tables_are_explained(tmp_path, text, message):
    with pytest.raises(InputError, match=f"^t.csv.*{message}"):
        b744(tmp_path, text)


def test_bad_labels_and_files_are_explained(tmp_path):
    with pytest.raises(InputError, match="no column gives the aircraft_type"):
        fleet(tmp_path, B744)
    with pytest.raises(InputError, match=r"line 6: 'maximun' is not a mass\. Did you mean 'maximum'"):
        fleet(tmp_path, CLIMBS.replace("maximum", "maximun"))
    fleet(tmp_path, CLIMBS)
    with pytest.raises(InputError, match="both give the departure of TEST"):
        Fleet(PerformanceSettings(tables=[{"file": "t.csv"}] * 2), tmp_path, 0)
    with pytest.raises(InputError, match=r"none\.csv cannot be read"):
        Fleet(PerformanceSettings(tables=[{"file": "none.csv"}]), tmp_path, 0)


def test_a_table_replays_within_its_altitudes(tmp_path):
    cost = replay(b744(tmp_path), [(6000 * FT, 10 * NM)])
    assert (cost.time_s, cost.fuel_kg) == (pytest.approx(36_000 / 273.315 - 36_000 / 445.4224), None)
    assert replay(b744(tmp_path), [(4000 * FT, NM)]) is None
    assert replay(fleet(tmp_path, CLIMBS).model("TEST"), []) is None
    text = "FL,distance_nm,tas_kt,level_fuel_kg_h\n0,0,200,2000\n200,70,400,2400\n"
    assert replay(b744(tmp_path, text), [(0, 10 * NM)]).fuel_kg == pytest.approx(100 - 60)


def test_the_sources_chi_square_for_the_a306():
    table = pl.read_csv(DATA / "a306-climb-statistics.csv")
    score, p = chi_square(table["distance_mean_nm"], table["bada_nominal_distance_nm"])
    assert (round(score, 3), round(p, 6)) == (0.859, 1)
    with pytest.raises(InputError, match="above zero"):
        chi_square([1, 2], [0, 2])


def test_compare_reproduces_the_source_from_crossings(tmp_path):
    table = pl.read_csv(DATA / "a306-climb-statistics.csv")
    text = table.select("flight_level", distance_nm="bada_nominal_distance_nm", tas_kt=250).write_csv()
    model = fleet(tmp_path, text, aircraft_type="A306", operation="departure").model("A306")
    rows = [(1, int(100 * row[0]), row[1], row[3]) for row in table.rows()]
    fit = compare(crossings(*rows), model, "departure")
    assert (fit.levels, round(fit.chi_square, 3), round(fit.critical_value, 2)) == (20, 0.859, 30.14)
    assert fit.inside_envelope_share is None


def test_a_fit_worked_by_hand(tmp_path):
    model = fleet(tmp_path, CLIMBS).model("TEST")
    rows = crossings(
        *[(1, 2000, 5.0, 1400.0), (1, 4000, 12.0, 1200.0), (1, 11_000, 99.0, 0.0), (1, 0, 0.2, 0.0)],
        *[(2, 2000, 9.0, None), (2, 4000, 14.0, float("nan"))],  # Outside at one level, inside on the whole.
        *[(3, 4000, 19.0, 1200.0), (3, 2000, None, 9.0), (4, 12_000, 30.0, 0.0)],
    )
    fit = asdict(compare(rows, model, "departure"))
    assert json.loads(json.dumps(fit, allow_nan=False)) == pytest.approx(
        {
            "levels": 2,
            "flights": 3,
            "chi_square": 1 / 6 + 9 / 12,
            "p_value": 0.338352,
            "critical_value": 3.841459,
            "bias_nm": 2,
            "rmse_nm": 5**0.5,
            "rate_bias_fpm": -100 / 3,
            "rate_rmse_fpm": np.hypot(200 / 3, 400 / 3) / 2**0.5,
            "inside_envelope_share": 2 / 3,
            "crossings_inside_envelope_share": 3 / 5,
        },
        rel=1e-5,
    )
    assert compare(rows, model, "departure", "maximum").bias_nm == pytest.approx(-1)
    assert compare(rows, model, "arrival") is None
    assert compare(rows.clear(), model, "departure") is None
    assert compare(rows.filter(level_ft=2000), model, "departure") is None


def test_a_million_crossings(tmp_path):
    flight, level = np.divmod(np.arange(1_000_000), 10)
    slope = np.where(flight % 4, 3, 5)
    rows = pl.DataFrame(
        {"flight": flight, "level_ft": 1000 * (level + 1), "distance_nm": slope * (level + 1.0)}
    )
    fit = compare(rows.with_columns(rate_fpm=None), fleet(tmp_path, CLIMBS).model("TEST"), "departure")
    assert (fit.flights, fit.inside_envelope_share, fit.rate_bias_fpm) == (100_000, 0.75, None)
    assert fit.bias_nm == pytest.approx(0.5 * 5.5)
