import math
import random

import pytest
from building import FT, KT, NM

from pansops import InputError
from pansops.criteria.in_force import Criteria
from pansops.criteria.veb import (
    ar_missed_length_max,
    ar_tailwind,
    path_altitude,
    path_distance,
    transition_distance,
    vertical_error_budget,
)
from pansops.units import DEG

STANDARD = Criteria()


def veb(**changes):
    usual = {"rnp_m": 0.3 * NM, "angle": 3 * DEG, "threshold_m": 100, "fap_altitude_m": 700, "rdh_m": 15}
    return vertical_error_budget(**usual | {"isa_deviation_c": -20, "criteria": STANDARD} | changes)


def test_the_metric_column():
    # Worked apart from the code, for RNP 0.3 at 75 m and 600 m above a threshold at 100 m, ISA − 20.
    found = veb()
    assert (found.low.moc_m, found.fap.moc_m) == pytest.approx((73.8993, 112.4316), abs=1e-4)


def test_the_older_temperature_term():
    # 3300 × −20/(288 − 20 − 0.00099 × 4500).
    feet = Criteria({"veb_lapse_per_km": f"{1.98 / FT} C"})
    found = veb(threshold_m=1200 * FT, fap_altitude_m=4500 * FT, criteria=feet, temperature_term="linear")
    assert found.fap.isad_m / FT == pytest.approx(-250.432, abs=5e-4)


def test_a_gentle_turn_has_no_less_clearance_than_a_straight_leg():
    assert veb(rf_bank=3 * DEG) == veb()
    assert veb(rf_bank=30 * DEG).low.bg_m == pytest.approx(20)


def test_the_surface_lies_one_moc_under_the_path_at_both_heights():
    chance = random.Random(2)
    for _ in range(100):
        angle = chance.uniform(2.5, 6) * DEG
        found = veb(angle=angle, rnp_m=chance.uniform(0.1, 0.5) * NM, isa_deviation_c=chance.uniform(-50, 0))
        for budget in (found.low, found.fap):
            surface = ((budget.height_m - 15) / math.tan(angle) - found.origin_m) * found.gradient
            assert budget.height_m - surface == pytest.approx(budget.moc_m)


@pytest.mark.parametrize(
    "wrong",
    [
        {"rnp_m": 0.05 * NM},
        {"rnp_m": 0.51 * NM},
        {"angle": 2 * DEG},
        {"fap_altitude_m": 175},
        {"isa_deviation_c": math.nan},
        {"isa_deviation_c": 45},
        {"rf_bank": 18},
        {"temperature_term": "log"},
    ],
)
def test_input_out_of_range_is_refused(wrong):
    with pytest.raises(InputError):
        veb(**wrong)


def test_the_path_keeps_its_angle_over_a_curved_earth():
    # A flat earth would give 1085.592 m.
    assert path_altitude(10 * NM, 3 * DEG, 100, 15) == pytest.approx(1085.6836, abs=1e-4)
    assert path_distance(1085.6836, 3 * DEG, 100, 15) == pytest.approx(10 * NM, abs=0.002)


def test_transition_distance():
    # 15 s at 150 kt, and 4/3 × √(680.61² + 18.3² + 436.96²).
    assert transition_distance(0.3 * NM, 3 * DEG, 140 * KT, STANDARD) == pytest.approx(2236.18, abs=0.005)


@pytest.mark.parametrize(
    ("feet", "knots"),
    [(0, 25), (500, 25), (750, 31.5), (2200, 50), (3250, 52.5), (6000, 80), (11_000, 130), (20_000, 130)],
)
def test_tailwind(feet, knots):
    assert ar_tailwind(feet * FT) / KT == pytest.approx(knots)


def test_missed_approach_length_under_rnp_1():
    assert ar_missed_length_max(0.3 * NM) / NM == pytest.approx(5.1565)
    assert ar_missed_length_max(NM) == math.inf
    with pytest.raises(InputError):
        ar_missed_length_max(0.05 * NM)
