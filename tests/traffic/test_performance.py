"""The total-energy model, against pyBADA's and OpenAP's own figures and against plain time stepping."""

import csv
import math
import shutil
import subprocess
import sys
import warnings
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from building import quick_only

from pansops.criteria.atmosphere import Air
from pansops.design.performance import PerformanceSettings
from pansops.errors import InputError
from pansops.traffic.performance import bada_airframe
from pansops.traffic.performance.airframe import Schedule
from pansops.traffic.performance.energy import Conditions, climb
from pansops.traffic.performance.models import Fleet
from pansops.traffic.performance.openap_import import openap_parts
from pansops.traffic.performance.paths import NotModelled
from pansops.traffic.performance.replay import Cost, replay
from pansops.units import FT, KT, NM

DATA = Path(__file__).parents[2] / "samples" / "published"
DUMMY = Path(find_spec("pyBADA").origin).parent / "aircraft/BADA3/DUMMY"
G = 9.80665


def fleet(elevation_m=0.0, **keys):
    return Fleet(PerformanceSettings(**keys), DATA, elevation_m)


@cache
def model(name, deviation=0, elevation_m=0.0):
    return fleet(elevation_m, bada=DUMMY, isa_deviation=f"{deviation} C").model(name)


def at(path, name, feet):
    return np.interp(np.multiply(feet, FT), path.altitude_m, getattr(path, name), left=np.nan, right=np.nan)


def between(path, name, low_ft, high_ft):
    return at(path, name, high_ft) - at(path, name, low_ft)


def j2m():
    from pyBADA.bada3 import Bada3Aircraft

    return Bada3Aircraft("DUMMY", "J2M")


def test_j2m_climbs_to_fl200_in_29_2_nm_at_250_kt():
    airframe = bada_airframe.BadaFolder(DUMMY, "dummy").airframe("J2M")
    path = climb(
        airframe, Schedule((), 250 * KT, 250 * KT, 0.74), 58_000, Conditions(1500 * FT, 20_000 * FT, 0)
    )
    assert path.distance_m[-1] / NM == pytest.approx(29.2, abs=0.05)


@pytest.mark.parametrize("deviation", quick_only([-20, 0, 25], 25))
@pytest.mark.parametrize("operation", ["departure", "arrival"])
def test_agrees_with_time_stepping_through_pybada(operation, deviation):
    from pyBADA import atmosphere

    aircraft, path = j2m(), model("J2M", deviation).path(operation)
    # A descent is flown backward in time, so that it too goes upward.
    sign, phase, rating = (1, "Climb", "MCMB") if operation == "departure" else (-1, "Descent", "LIDL")
    height, start_kg = 12_000 * FT, 58_000 - sign * at(path, "fuel_kg", 12_000)
    time = distance = fuel = 0.0
    while (left := 24_000 * FT - height) > 1e-6:
        theta, delta, sigma = atmosphere.atmosphereProperties(h=height, deltaTemp=deviation)
        tas, mass = atmosphere.cas2Tas(cas=290 * KT, delta=delta, sigma=sigma), start_kg - sign * fuel
        drag = aircraft.D(sigma, tas, aircraft.CD(aircraft.CL(sigma, mass, tas), "CR"))
        thrust = aircraft.Thrust(height, deviation, rating, tas, "CR")
        mach = atmosphere.tas2Mach(v=tas, theta=theta)
        share = aircraft.esf(h=height, flightEvolution="constCAS", M=mach, deltaTemp=deviation)
        rate = sign * aircraft.ROCD(thrust, drag, tas, mass, share, height, deviation)
        step = min(0.5, left / rate)
        true_rate = rate * theta * 288.15 / (theta * 288.15 - deviation)
        fuel += step * aircraft.ff(height, tas, thrust, "CR", phase)
        time, height = time + step, height + step * rate
        distance += step * math.sqrt(tas**2 - true_rate**2)
    found = [between(path, name, 12_000, 24_000) for name in ("time_s", "distance_m", "fuel_kg")]
    assert found == pytest.approx([time, distance, fuel], rel=0.001)


@pytest.mark.parametrize("name", ["J2M", "J2H", "J4H", "TP2M"])
def test_descents_match_badas_performance_tables(name):
    lines = (DUMMY / f"{name.ljust(6, '_')}.PTF").read_text().splitlines()
    rows = {cells[0].strip(): cells[3].split() for line in lines if len(cells := line.split("|")) == 4}
    path = model(name).path("arrival")
    for level in 80, 140, 200:
        tas_kt, rate_fpm, fuel_kg_min = map(float, rows[str(level)])
        feet = (100 * level - 100, 100 * level + 100)
        assert at(path, "tas_ms", 100 * level) / KT == pytest.approx(tas_kt, abs=0.6)
        # The tables hold the mass constant, and here it is that at touchdown.
        assert -at(path, "vertical_rate_ms", 100 * level) / FT * 60 == pytest.approx(rate_fpm, rel=0.01)
        flow = 60 * between(path, "fuel_kg", *feet) / between(path, "time_s", *feet)
        assert flow == pytest.approx(fuel_kg_min, abs=0.06)


@pytest.mark.parametrize("operation", ["departure", "arrival"])
def test_the_work_done_is_the_energy_gained_through_changes_of_speed(operation):
    parts, path = openap_parts(), fleet(calibrate_climb=False).model("B738").path(operation)
    sign = 1 if operation == "departure" else -1
    time = np.linspace(*at(path, "time_s", [7000, 25_000]), 4000)
    height, tas, rate, fuel = (
        np.interp(time, path.time_s, each)
        for each in (path.altitude_m, path.tas_ms, path.vertical_rate_ms, path.fuel_kg)
    )
    mass, engines = path.mass_kg - sign * fuel, parts.thrust.Thrust("B738")
    if operation == "departure":
        thrust = engines.climb(tas / KT, height / FT, rate / FT * 60)
    else:
        thrust = engines.descent_idle(tas / KT, height / FT)
    drag = parts.drag.Drag("B738").clean(mass, tas / KT, height / FT)
    gained = G * (height[-1] - height[0]) + (tas[-1] ** 2 - tas[0] ** 2) / 2
    assert sign * np.trapezoid((thrust - drag) * tas / mass, time) == pytest.approx(gained, rel=0.002)
    # The type's own airframe is not used: this is OpenAP's curve, at the thrust found above.
    given = {"Thrust": parts.thrust.Thrust, "Drag": parts.drag.Drag, "WRAP": parts.kinematic.WRAP}
    flow = type("Flow", (parts.fuel.FuelFlow,), given)("B738").at_thrust(thrust)
    assert np.trapezoid(flow, time) == pytest.approx(fuel[-1] - fuel[0], rel=0.002)


@pytest.mark.parametrize("name", ["A320", "B738", "B744", "A332"])
def test_rates_lie_in_the_ranges_that_openap_observed(name):
    wrap, up, down = openap_parts().kinematic.WRAP(name), *map(model(name).path, ("departure", "arrival"))
    low, high = (
        1000 * each()["default"] / FT for each in (wrap.climb_cross_alt_concas, wrap.climb_cross_alt_conmach)
    )

    def rate(path, low_ft, high_ft):
        return (high_ft - low_ft) * FT / between(path, "time_s", low_ft, high_ft)

    assert rate(up, low, min(high, 30_000)) == pytest.approx(wrap.climb_vs_concas()["default"], rel=0.03)
    for found, observed in (
        (rate(up, 0, 1500), wrap.initclimb_vs()),
        (rate(up, 1500, low), wrap.climb_vs_pre_concas()),
        (-rate(down, 20_000, 30_000), wrap.descent_vs_concas()),
        (-rate(down, 1000, 20_000), wrap.descent_vs_post_concas()),
        (-rate(down, 0, 1000), wrap.finalapp_vs()),
    ):
        assert observed["minimum"] <= found <= observed["maximum"]


@pytest.mark.parametrize("name", ["A321", "B738", "B744"])
def test_descents_are_within_two_deviations_of_those_seen_on_radar(name):
    rows = csv.DictReader((DATA / "descent-distance-by-type.csv").read_text().splitlines())
    row = next(row for row in rows if row["type"] == name)
    distance_nm = at(model(name).path("arrival"), "distance_m", 20_000) / NM
    assert distance_nm == pytest.approx(float(row["observed_mean_nm"]), abs=2 * float(row["observed_sd_nm"]))


@pytest.mark.parametrize("name", ["B738", "B744", "C550", "J2M", "TP2M", "GA"])
@pytest.mark.parametrize(
    ("elevation_m", "deviation"), quick_only([(0.0, 0), (-20.0, -30), (1655.3, 25)], (1655.3, 25))
)
def test_paths_ascend_keep_the_speed_limit_and_end_on_three_degrees(name, elevation_m, deviation):
    for (operation, _), path in model(name, deviation, elevation_m).paths.items():
        assert path.altitude_m[0] == elevation_m
        for values in path.altitude_m - elevation_m, path.distance_m, path.time_s, path.fuel_kg:
            assert values[0] == 0 and (np.diff(values) > 0).all()
        assert (path.vertical_rate_ms * (1 if operation == "departure" else -1) > 0).all()
        cas = Air.at(path.altitude_m, deviation).cas_ms(path.tas_ms)
        assert cas[path.altitude_m <= 10_000 * FT].max() <= 250.001 * KT
        if operation == "arrival":
            standard_k = 288.15 - 0.0065 * (elevation_m + 1500 * FT)
            true_height = 3000 * FT * (standard_k + deviation) / standard_k
            final_m = at(path, "distance_m", elevation_m / FT + 3000)
            assert final_m == pytest.approx(true_height / math.tan(math.radians(3)), rel=1e-4)


@pytest.mark.parametrize("name", quick_only(["B738", "B744", "J2M"], "B738", "J2M"))
def test_heavier_and_hotter_climbs_are_longer_at_every_level(name):
    levels = np.arange(1000, 20_001, 1000)
    by_mass = [model(name).path("departure", mass) for mass in ("minimum", "nominal", "maximum")]
    by_temperature = [model(name, deviation).path("departure") for deviation in (-20, 0, 8, 25)]
    for paths in by_mass, by_temperature:
        for quantity in "distance_m", "fuel_kg":
            assert (np.diff([at(path, quantity, levels) for path in paths], axis=0) > 0).all()


def test_a_climb_that_runs_out_of_thrust_ends_and_says_so():
    found = model("GA")
    assert found.path("departure").altitude_m[-1] < 10_000 * FT
    assert any("below 300 ft/min" in note for note in found.notes)
    assert "too high" in model("GA", 0, 3500.0).reason


@pytest.mark.parametrize("name", ["A306", "MD11", "AT76", "A32*", "../a320", "", "ZZZZ"])
def test_neither_librarys_synonyms_are_followed(name):
    assert isinstance(model(name), NotModelled)


def test_badas_dummy_files_do_not_stand_in_for_real_types():
    assert "A320__.OPF" in fleet(bada=DUMMY, openap=False).model("A320").reason
    assert model("A320").source.startswith("OpenAP") and model("J2M").source.startswith("BADA 3")


def test_a_substitute_is_stated():
    aircraft = fleet(substitutes={"a306": "a332", "MD11": "DC10"})
    found = aircraft.model(" a306")
    assert (found.aircraft_type, found.modelled_as) == ("A306", "A332") and "modelled as A332" in found.notes[
        0
    ]
    assert found is aircraft.model("A306")
    assert np.array_equal(found.path("arrival").distance_m, model("A332").path("arrival").distance_m)
    assert "no model of DC10" in aircraft.model("MD11").reason


def test_what_openap_borrows_inside_a_model_is_stated():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        notes = " ".join(fleet().model("B773").notes)
    assert all(
        part in notes for part in ("polar is that of B77W", "speeds are those observed for B77W", "generic")
    )
    assert "observed for B738" in model("B738").notes[-1] and "polar" not in " ".join(model("B738").notes)


def test_settings_of_a_type_are_flown_and_stated():
    own = {"takeoff_mass": {"nominal": "60 t"}, "landing_mass": {"minimum": "40 t"}, "climb_speed": "270 kt"}
    found = fleet(bada=DUMMY, aircraft_types={"j2m": own}).model("J2M")
    path = found.path("departure")
    assert (path.mass_kg, found.path("arrival", "minimum").mass_kg) == (60_000, 40_000)
    assert Air.at(path.altitude_m, 0).cas_ms(path.tas_ms).max() == pytest.approx(270 * KT)
    assert "takeoff_mass.nominal 60 t" in found.notes[0]
    derated = (
        fleet(bada=DUMMY, aircraft_types={"J2M": {"climb_thrust": "90 %"}}).model("J2M").path("departure")
    )
    assert at(derated, "distance_m", 20_000) > 1.1 * at(model("J2M").path("departure"), "distance_m", 20_000)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"isa_deviation": 8}, "isa_deviation: '8' has no unit"),
        ({"isa_deviation": "55 C"}, "out of range"),
        ({"substitute": {}}, "Did you mean 'substitutes'"),
        ({"substitutes": {"A306": "A310", "A310": "A332"}}, "itself modelled as A332"),
        ({"bada": "nowhere"}, "traffic.performance.bada: nowhere is not a folder with BADA.GPF"),
        ({"aircraft_types": {"B738": {"takeoff_mass": {"minimum": "70 t", "maximum": "60 t"}}}}, "in order"),
        (
            {"aircraft_types": {"B738": {"takeoff_mass": {"nominal": "45 t"}}}},
            r"B738\.takeoff_mass: .* Give all three",
        ),
        (
            {"aircraft_types": {"B738": {"landing_mass": {"maximum": "140 t"}}}},
            r"B738\.landing_mass: .* does not fit",
        ),
        ({"aircraft_types": {"B738": {"climb_speed": "390 kt"}}}, r"B738\.climb_speed: .* to 340 kt"),
    ],
)
def test_bad_settings_are_explained(keys, message):
    with pytest.raises(InputError, match=message):
        fleet(**keys).model("B738")


def test_a_missing_pybada_is_explained(monkeypatch):
    monkeypatch.setattr(bada_airframe, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"pip install pyBADA$"):
        fleet(bada=DUMMY)


@pytest.mark.parametrize("damaged", ["BADA.GPF", "J2M___.OPF", "J2M___.APF"])
@pytest.mark.parametrize("kept", [0, 0.3, 0.7])
def test_bada_files_are_listed_and_damage_is_explained(tmp_path, damaged, kept):
    names = ["BADA.GPF", "J2M___.APF", "J2M___.OPF"]
    for name in names:
        shutil.copy(DUMMY / name, tmp_path)
    whole = fleet(bada=tmp_path)
    assert whole.model("J2M").masses == ("minimum", "nominal", "maximum")
    assert [file.name for file in whole.files] == names
    data = (DUMMY / damaged).read_bytes()
    (tmp_path / damaged).write_bytes(data[: int(kept * len(data))])
    with pytest.raises(InputError, match="damaged"):
        fleet(bada=tmp_path).model("J2M")


def test_a_level_off_costs_what_pybada_gives_for_the_two_level_stretches():
    from pyBADA import atmosphere

    aircraft, found = j2m(), model("J2M")

    def level(feet, tas):
        sigma = atmosphere.atmosphereProperties(h=feet * FT, deltaTemp=0)[2]
        mass = 58_000 + at(found.path("arrival"), "fuel_kg", feet)
        drag = aircraft.D(sigma, tas, aircraft.CD(aircraft.CL(sigma, mass, tas), "CR"))
        return np.array([1, aircraft.ff(feet * FT, tas, drag, "CR", "Cruise")]) * 10 * NM / tas

    # 250 kt CAS at 8000 ft, and Mach 0.74 at 30,000 ft.
    expected = level(8000, 280.34 * KT) - level(30_000, 0.74 * 303.17)
    cost = replay(found, [(8000 * FT, 4 * NM), (8000 * FT, 6 * NM), (33_000 * FT, 50 * NM)])
    assert [cost.time_s, cost.fuel_kg] == pytest.approx(expected, rel=0.002)


def test_lower_level_offs_cost_more_and_none_cost_nothing():
    costs = [replay(model("B738"), [(feet * FT, 10 * NM)]) for feet in (25_000, 15_000, 8000, 2500)]
    assert (np.diff([(0, 0), *((cost.time_s, cost.fuel_kg) for cost in costs)], axis=0) > 0).all()
    assert replay(model("B738"), []) == Cost(0, 0)
    assert replay(model("B738"), [(math.nan, NM)]) is None
    lower = fleet(cruise_altitude="15000 ft").model("B738")
    assert replay(lower, [(8000 * FT, 10 * NM)]).time_s == pytest.approx(costs[2].time_s - costs[1].time_s)


@pytest.mark.parametrize("then_whole", quick_only([False, True], False))
def test_openap_loads_late_in_part_and_leaves_its_package_whole(then_whole):
    script = """
import sys, pathlib
from pansops.design.performance import PerformanceSettings
from pansops.traffic.performance.models import Fleet
fleet = Fleet(PerformanceSettings(), pathlib.Path(), 0)
assert "pandas" not in sys.modules
assert fleet.model("A320").masses and "scipy.signal" not in sys.modules
assert "openap" not in sys.modules
"""
    whole = """
import openap
assert openap.FuelFlow("A320").at_thrust(50_000) > 0 and openap.prop.aircraft("A320")
"""
    subprocess.run([sys.executable, "-c", script + whole * then_whole], check=True)
