import math
import runpy
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from building import KT, NM, ROOT, quick_only
from conflict_oracles import H, R, closed_form, curved_pair, flown_pairs, simulated_pairs, straight_pairs

from pansops import InputError
from pansops.design.conflict import Correlation
from pansops.validation.conflict.encounter import encounter_probability
from pansops.validation.conflict.pairs import StraightFlight, conflict_probability
from pansops.validation.conflict.rules import Rules
from pansops.validation.conflict.simulation import simulate_encounter
from pansops.validation.conflict.trajectory import Trajectory

SHARED = 0.5, -0.4, 0.7
CORRELATION = Correlation(along_track=0.5, cross_track=-0.4, vertical=0.7)
PHI = NormalDist().cdf


def line(start, velocity, altitude_m=0.0, seconds=600, growth_kt=15, cross_m=500, vertical_m=20):
    time = np.linspace(0, seconds, 61)
    errors = {"along_sd_m": growth_kt * KT * time, "cross_sd_m": cross_m, "vertical_sd_m": vertical_m}
    return Trajectory.through(time, start + velocity * time, altitude_m, **errors)


@pytest.mark.parametrize("geometries", quick_only([100, 1000], 100))
def test_level_flight_is_within_a_hundredth_of_monte_carlo(geometries):
    pairs = straight_pairs(geometries, 0, level=True)
    truth = simulated_pairs(*pairs, 50_000)
    assert np.mean((truth > 0.05) & (truth < 0.95)) > 0.5
    assert abs(conflict_probability(*pairs) - truth).max() < 0.01


@pytest.mark.parametrize("duration_s", [None, 0, 70])
@pytest.mark.parametrize("level", quick_only([True, False], False))
def test_climbs_limited_times_and_correlation_are_integrated(level, duration_s):
    pairs = straight_pairs(100, 1, level)
    found = conflict_probability(*pairs, duration_s=duration_s, correlation=CORRELATION)
    assert abs(found - simulated_pairs(*pairs, 50_000, duration_s, SHARED)).max() < 0.01


def test_the_closed_form_is_far_too_low_in_a_climb():
    pairs = straight_pairs(100, 1, level=False)
    assert (simulated_pairs(*pairs, 5000) - closed_form(*pairs, R, H)).max() > 0.5


def test_no_relative_speed_gives_the_rayleigh_probability():
    one = StraightFlight(0, 100j, 0, 0, 3000, 3000, 0)
    assert conflict_probability(one, one) == pytest.approx(1 - math.exp(-(R**2) / (4 * 3000**2)), abs=1e-4)


@pytest.mark.parametrize(("beside_m", "expected"), [(R - 5, 1), (R + 5, 0)])
def test_without_error_the_answer_is_certain(beside_m, expected):
    pair = StraightFlight(0, 100, 0, 0, 0, 0, 0), StraightFlight(9000 + 1j * beside_m, -100, 200, -4, 0, 0, 0)
    assert conflict_probability(*pair) == pytest.approx(expected, abs=1e-6)


def test_only_the_time_for_which_a_piece_holds_counts():
    pair = StraightFlight(0, 100, 0, 0, 50, 50, 5), StraightFlight(R + 20_000, -100, 0, 0, 50, 50, 5)
    assert conflict_probability(*pair, duration_s=[90, 100, 110]) == pytest.approx([0, 0.5, 1], abs=0.005)


@pytest.mark.parametrize("seed", quick_only(range(6), 1))
def test_turning_trajectories_against_an_independent_simulation(seed):
    """Too high is allowed more room: a pair that loses separation twice is counted twice."""
    pair, correlated = curved_pair(seed, level=seed == 4), seed % 2
    rules = Rules(correlation=CORRELATION) if correlated else Rules()
    curve = encounter_probability(*pair, rules)
    live = np.flatnonzero(curve.probability > 0.003)
    at = live[np.linspace(0, len(live) - 1, 7).astype(int)]
    truth = flown_pairs(*pair, curve.offset_s[at], 3000, SHARED if correlated else (0, 0, 0))
    assert (curve.probability[at] - truth).min() > -0.05
    assert (curve.probability[at] - truth).max() < 0.15
    if seed < 2:
        counts = simulate_encounter(*pair, curve.offset_s[at], rules, pairs=1500)
        assert counts / 1500 == pytest.approx(truth, abs=0.05)


def test_aircraft_in_trail_at_one_speed_drift_together():
    pair = line(0, 120), line(0, 120)
    curve, offsets = encounter_probability(*pair), [50, 70, 100, 140]
    truth = flown_pairs(*pair, offsets, 3000)
    assert truth[2] > 0.1
    assert np.interp(offsets, curve.offset_s, curve.probability) == pytest.approx(truth, abs=0.04)


def test_parallel_tracks_conflict_as_often_as_their_cross_track_errors_close_the_gap():
    curve = encounter_probability(line(0, 120), line(72_000 + 1j * (R + 1400), -120))
    assert curve.peak == pytest.approx(PHI(-1400 / math.hypot(500, 500)), rel=0.03)


def test_conflicts_an_hour_at_a_right_angle_follow_the_gas_model():
    curve = encounter_probability(line(-36_000, 120), line(-27_000j, 90j, altitude_m=H - 20))
    window_s = 2 * R * math.hypot(120, 90) / (120 * 90) * PHI(20 / math.hypot(20, 20))
    assert curve.conflicts_per_hour(12, 5) == pytest.approx(12 * 5 * window_s / 3600, rel=0.02)


def test_the_offset_is_how_much_later_the_second_enters_and_swapping_them_mirrors_it():
    one, other = line(-36_000, 120), line(-12_000j, 120j)
    curve, swapped = encounter_probability(one, other), encounter_probability(other, one)
    assert np.average(curve.offset_s, weights=curve.probability) == pytest.approx(200, abs=4)
    assert swapped.probability[::-1] == pytest.approx(curve.probability, abs=1e-3)


def test_routes_far_apart_and_by_the_runway_have_no_conflict():
    one = line(0, 100, seconds=60)
    assert encounter_probability(one, line(90_000j, 100)).peak == 0
    tower = Rules(runways=((0j, 3000 + 0j),), zone_m=4 * NM)
    assert encounter_probability(one, one).peak == pytest.approx(1)
    for rules in tower, Rules(above_m=100):
        assert encounter_probability(one, one, rules).peak == 0
        assert simulate_encounter(one, one, 0, rules, pairs=20) == [0]


@pytest.mark.parametrize(
    ("time", "points", "error", "said"),
    [
        ([0], [0], 1, "two times or more"),
        ([0, 0], [0, 1], 1, "later than the last"),
        ([0, 1], [0, np.nan], 1, "finite"),
        ([0, 1], [0, 1], -1, "zero or more"),
        ([0, 1], [0, 1], [1, 2, 3], "one for each time"),
    ],
)
def test_a_trajectory_that_cannot_be_flown_is_refused(time, points, error, said):
    with pytest.raises(InputError, match=said):
        Trajectory.through(time, points, 0, along_sd_m=error, cross_sd_m=1, vertical_sd_m=1)


def test_a_missing_figure_is_refused_and_not_taken_as_no_conflict():
    one = StraightFlight(0, 100, 0, 0, 50, 50, 5)
    with pytest.raises(InputError, match="finite"):
        conflict_probability(one, replace(one, altitude_m=[0, np.nan]))


def test_the_taipei_case(capsys):
    script = runpy.run_path(ROOT / "samples/taipei.py")
    script["main"]()
    lines = capsys.readouterr().out.splitlines()
    assert sum("departure: up to 1.000" in each for each in lines) == 2
    rows = np.array([each.split() for each in lines if each.startswith("   ")], float)
    assert rows[:, 2].max() == 1
    assert abs(rows[:, 1] - rows[:, 2]).max() < 0.05


def test_the_two_simulations_agree_on_a_straight_crossing():
    first = StraightFlight([-20_000 + 0j], [110 + 0j], [0.0], [5.0], [0.0], [900.0], [150.0])
    second = StraightFlight([-26_000j], [110j], [1200.0], [0.0], [0.0], [900.0], [150.0])
    time = np.arange(0.0, 401, 20)
    whole = [
        Trajectory.through(
            time,
            e.place_m[0] + e.velocity_ms[0] * time,
            e.altitude_m[0] + e.climb_ms[0] * time,
            along_sd_m=0,
            cross_sd_m=900,
            vertical_sd_m=150,
        )
        for e in (first, second)
    ]
    solved = simulated_pairs(first, second, 50_000, 400)[0]
    assert 0.3 < solved < 0.95
    assert abs(flown_pairs(*whole, [0], 3000)[0] - solved) < 0.025
