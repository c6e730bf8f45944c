"""The estimate and the hazards, against JSBSim's truth."""

import re
from types import SimpleNamespace

import numpy as np
import pytest
from building import quick_only
from wind_flights import circuit, error, recorded, rms, simulator, wind_rms

from pansops.wind import kinematics, smoother
from pansops.wind.channel_map import ChannelMap
from pansops.wind.measures import band, lateral_margin
from pansops.wind.side_force import level_flight

pytest.importorskip("jsbsim")

# The model's slope is -1, and its drag adds about a tenth.
AIRCRAFT = {"mass": "48.4 t", "wing_area": "1171 ft2", "side_force_slope": -1.1, "crosswind_limit": "33 kt"}
MAP = ChannelMap(aircraft=AIRCRAFT)


def landing(wind, **keys):
    return simulator().fly(wind, **{"gust_kt": 0.5, "height_ft": 500} | keys)


def statuses(result):
    return [each.status for each in result.flights[0].measures]


@pytest.fixture(scope="module")
def calm():
    return landing(lambda height: (3, 30, 0))


@pytest.mark.parametrize("seed", quick_only(range(3), 0))
def test_wind_sideslip_and_biases_are_recovered_in_gusts_without_a_vane(tmp_path, seed):
    # Turns tell an airspeed error from the wind. In these gusts, one half turn does not always do it.
    truth = circuit(seed, orbits=1)
    result = recorded(tmp_path, truth, seed=seed)
    assert wind_rms(result, truth) < 1.5
    assert rms(error(result, truth, "sideslip_deg", "sideslip")) < 1
    assert rms(error(result, truth, "updraught_kt", "up")) < 1.5
    found = {each.name: each for each in result.flights[0].sensor_errors}
    for name, injected in {
        "longitudinal_acceleration_bias": 0.015,
        "lateral_acceleration_bias": -0.01,
        "normal_acceleration_bias": 0.02,
        "heading_bias": 0.5,
        "angle_of_attack_bias": 1.2,
        "true_airspeed_scale": 2.0,
    }.items():
        assert abs(found[name].value - injected) < min(3 * found[name].sd, abs(injected) / 2), name
    assert result.flights[0].compatible


@pytest.mark.parametrize("seed", quick_only(range(3), 0))
def test_it_beats_the_wind_triangle_even_with_unbiased_sensors(tmp_path, seed):
    truth = circuit(seed)
    result = recorded(tmp_path, truth, errors={})
    air = truth["TAS"] * np.exp(1j * np.radians(truth["true heading"]))
    triangle = truth["GS"] * np.exp(1j * np.radians(truth["track"])) - air
    assert wind_rms(result, truth) < rms(abs(triangle - truth["north"] - 1j * truth["east"]))


@pytest.mark.long
def test_the_stated_uncertainty_covers_the_truth_about_as_often_as_it_claims(tmp_path, calm):
    names = {
        "wind_north_kt": "north",
        "wind_east_kt": "east",
        "updraught_kt": "up",
        "sideslip_deg": "sideslip",
    }
    scores = {name: [] for name in names}
    for seed in range(24):
        draw = np.random.default_rng(seed).normal
        biases = {"ax": 0.02, "ay": 0.02, "nz": 0.02, "true heading": 0.5, "roll": 0.1, "pitch": 0.1}
        errors = {name: (0, draw(0, sd)) for name, sd in biases.items()}
        errors |= {"TAS": (draw(0, 0.015), 0), "AOA": (draw(0, 0.15), draw(0, 2))}
        chart = ChannelMap(aircraft=AIRCRAFT | {"side_force_slope": -1.1 / (1 + draw(0, 0.2))})
        truth = calm if seed % 4 == 3 else circuit(seed % 4)
        result = recorded(tmp_path, truth, seed=seed, errors=errors, channels=chart)
        for column, name in names.items():
            sd = result.series["_sd_".join(column.rsplit("_", 1))].to_numpy()
            scores[column] += list(abs(error(result, truth, column, name)) / sd)
    for column, score in scores.items():
        within = [float(np.mean(np.array(score) < limit)) for limit in (1, 1.96)]
        assert within[0] > 0.6 and within[1] > 0.92, column
        # Nor is it padded: the errors are at least half of what is claimed.
        assert 0.5 < rms(score) < 1.2, column


@pytest.mark.parametrize(
    ("off_runway_deg", "hazard"),
    [(-40, "crosswind"), pytest.param(45, "crosswind", marks=pytest.mark.long), (10, "longitudinal shear")],
)
def test_the_gust_of_the_source_is_flagged_from_any_side(tmp_path, off_runway_deg, hazard):
    truth = landing(simulator().gusting(off_runway_deg), touchdown_fpm=350)
    flight = recorded(tmp_path, truth).flights[0]
    assert hazard in flight.hazards and "descent rate" not in flight.hazards
    assert (flight.margin_band in ("warning", "danger")) == (hazard == "crosswind")


def test_a_calm_landing_is_not_flagged_and_its_touchdown_is_found(tmp_path, calm):
    result = recorded(tmp_path, calm)
    (flight,) = result.flights
    assert (flight.verdict, result.complete) == ("No hazard was found.", True)
    contact = calm["time"][calm["WOW"].argmax()]
    assert flight.touchdown.time_s == pytest.approx(contact, abs=0.6)
    by_radio = recorded(tmp_path, calm, without=["WOW"]).flights[0].touchdown
    assert (by_radio.found_by, by_radio.time_s) == ("radio_height", pytest.approx(contact, abs=2))


def test_a_hard_landing_in_a_steady_crosswind_is_put_down_to_sink_rate(tmp_path):
    truth = landing(lambda height: (20, 60, 0), touchdown_fpm=900)
    flight = recorded(tmp_path, truth).flights[0]
    assert flight.verdict.startswith("The hazard was the descent rate.")
    assert flight.margin_band == "safe"
    sink = -truth["vertical speed"][truth["WOW"].argmax() - 1]
    assert flight.touchdown.sink_rate_fpm == pytest.approx(sink, abs=75)
    assert flight.touchdown.crosswind_kt == pytest.approx(20 * np.sin(np.radians(60)), abs=3)


def test_a_microburst_is_put_down_to_longitudinal_shear(tmp_path):
    def burst(height):
        return np.interp(height, (350, 550), (-10, 20)), 0, np.interp(height, (250, 450, 650), (0, -8, 0))

    truth = landing(burst, height_ft=800, level_s=90)
    flight = recorded(tmp_path, truth).flights[0]
    assert flight.hazards[0] == "longitudinal shear"
    # The runway points east, so the east wind is the tailwind.
    now = np.gradient(truth["east"] * 0.5144, truth["time"]) / 9.807 - truth["up"] / truth["TAS"]
    flown = np.cumsum(truth["GS"]) * 0.5144 / simulator().HZ
    worst = max(now[(flown > end - 1000) & (flown <= end)].mean() for end in flown[flown > 1000][::12])
    assert flight.measures[0].value == pytest.approx(worst, abs=0.015)


def test_what_cannot_be_observed_is_said_and_never_called_clear(tmp_path, calm):
    result = recorded(tmp_path, calm, without=["ay", "AOA"], channels=MAP)
    assert statuses(result) == ["not assessed", "clear", "not assessed", "clear"]
    assert result.flights[0].margin_band is None
    assert "sideslip and crosswind cannot be told apart in steady flight" in result.warnings[1]
    assert not result.complete and result.warnings[0].startswith("Incomplete: 1 of 1 flights land")
    assert result.series["sideslip_deg"].is_null().all() and result.series["updraught_kt"].is_null().all()
    assert statuses(recorded(tmp_path, calm, without=["WOW", "radio height"])) == ["not assessed"] * 4


def test_five_channels_still_give_a_wind_within_its_wider_uncertainty(tmp_path):
    truth = circuit(0)
    result = recorded(tmp_path, truth, without=["ax", "ay", "nz", "AOA", "pitch", "roll"], channels=MAP)
    for way in "north", "east":
        missed = abs(error(result, truth, f"wind_{way}_kt", way))
        assert np.mean(missed < 1.96 * result.series[f"wind_{way}_sd_kt"].to_numpy()) > 0.92
    assert wind_rms(result, truth) < wind_rms(result, truth, "triangle") * 1.1


def test_a_vane_and_gyros_are_used_and_cy_beta_is_measured(tmp_path):
    more = {"sideslip": ("deg", 4, 0.1, 0.05)} | {
        f"{n} rate": ("deg/s", 8, 0.1, 0.05) for n in ("roll", "yaw")
    }
    errors = {"sideslip": (0, 0.8), "yaw rate": (0, 0.3)}
    chart = ChannelMap(aircraft=AIRCRAFT | {"side_force_slope": -0.9})
    flight = recorded(tmp_path, circuit(0), more=more, errors=errors, channels=chart).flights[0]
    found = {each.name: each.value for each in flight.sensor_errors}
    assert found["sideslip_bias"] == pytest.approx(0.8, abs=0.3)
    assert found["yaw_rate_bias"] == pytest.approx(0.3, abs=0.05)
    assert flight.level_flight.measured
    assert flight.level_flight.cy_beta == pytest.approx(-1.1, abs=0.15)


@pytest.mark.parametrize(
    ("after", "vane", "status"), [(3, True, "hazard"), (1.3, True, "clear"), (3, False, "not assessed")]
)
def test_cy_beta_doubling_in_a_second_is_a_hazard(after, vane, status):
    time, still = np.arange(240) / 4, np.zeros((240, 3))
    level = SimpleNamespace(
        time=time, velocity=still, attitude=still, wind_seen=time >= 0, beta=np.full(240, 0.05)
    )
    found, _, _ = level_flight(level, -0.45 * 0.05 * np.where(time < 55, 1, after), vane)
    assert found.rise.status == status


def test_dropouts_frozen_values_and_wraps_are_found_and_do_no_harm(tmp_path):
    def spoil(columns):
        time = columns["time"]
        for name, value in ("nz", -3.375), ("GS", 0.0), ("track", 180.0):
            columns[name][np.flatnonzero(np.isfinite(columns[name]))[[5, 12]]] = value
        held = (time > 40) & (time < 55) & np.isfinite(columns["true heading"])
        columns["true heading"][held] = columns["true heading"][held][0]
        columns["WOW"][np.flatnonzero(np.isfinite(columns["WOW"]))[[60, 90]]] = 1, 255

    truth = circuit(0)
    result = recorded(tmp_path, truth, spoil=spoil)
    (flight,) = result.flights
    used = {each.channel: each for each in flight.channels}
    assert [used[key].dropouts for key in ("normal_acceleration", "ground_speed", "track")] == [2, 2, 2]
    assert {key: each.frozen for key, each in used.items() if each.frozen} == {"heading": 29}
    assert used["track"].wraps == 1
    for way in "north", "east":
        missed = abs(error(result, truth, f"wind_{way}_kt", way))
        assert np.mean(missed < 1.96 * result.series[f"wind_{way}_sd_kt"].to_numpy()) > 0.92


def test_a_channel_with_the_wrong_sign_fails_the_compatibility_check(tmp_path):
    result = recorded(tmp_path, circuit(0), errors={"roll": (-2, 0)})
    assert not result.flights[0].compatible
    assert "clear" not in statuses(result)
    assert not result.local_wind.levels


def test_a_gap_on_short_final_is_not_assessed(tmp_path, calm):
    def spoil(columns):
        columns["TAS"][abs(columns["time"] - calm["time"][-1] + 14) < 5] = np.nan

    assert statuses(recorded(tmp_path, calm, spoil=spoil))[:3] == ["not assessed"] * 3


def test_a_flight_smoothed_in_blocks_gives_the_same_estimate(tmp_path, calm, monkeypatch):
    whole = recorded(tmp_path, calm).series
    monkeypatch.setattr(smoother, "_BLOCK", 50)
    assert recorded(tmp_path, calm).series.equals(whole)


def test_the_margin_by_hand():
    # 1 - atan((0.6 × 10 + 2 × 5) / 130) / atan(30 / 140) = 1 - 7.017° / 12.095°
    assert lateral_margin(np.array(10), np.array(-5), np.array(130), 30, 140) == pytest.approx(0.42, abs=1e-3)
    assert [band(each) for each in (0.51, 0.49, 0.39, 0.29)] == ["safe", "caution", "warning", "danger"]


def test_the_slopes_of_the_air_data_match_differences():
    x = np.random.default_rng(1).normal(0, 0.1, kinematics.STATES)
    x[0] = 70

    def read(state):
        return kinematics.observe(state.tolist(), -6.0, [69.0, 3.0, 0.1, 0.02])

    slopes = np.zeros((len(kinematics.READINGS), len(x)))
    slopes.put(kinematics.READING_SLOTS, read(x)[1])
    moved = np.array([read(x + step)[0] for step in 1e-7 * np.eye(len(x))])
    assert slopes[10:] == pytest.approx((moved - read(x)[0]).T[10:] / 1e-7, abs=1e-4)


def test_an_approach_that_is_recorded_only_in_part_says_from_what_height(tmp_path, calm):
    shear, loss, *_ = recorded(tmp_path, calm).flights[0].measures
    height = float(
        re.match(r"Judged from (\d+) ft, the highest recorded, and not from 1,500 ft", shear.remark)[1]
    )
    assert (height, loss.remark) == (pytest.approx(calm["radio height"].max(), abs=30), "")
