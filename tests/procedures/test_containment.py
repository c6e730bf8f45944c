"""Aircraft flown from anywhere in a turn's tolerance, in any wind up to the design wind, stay protected."""

from functools import partial

import pytest
from flying import missed_turn, radius_to_fix, turn_at_faf, turn_at_if, turns_in_a_row

# What steps of a second, and positions rounded in the design, can account for.
SLACK_M = 1.0


def case(fly, *arguments, marks=(), **options):
    words = [fly.__name__, *map(str, arguments), *(f"{key}={value}" for key, value in options.items())]
    return pytest.param(lambda **more: fly(*arguments, **options, **more), id=" ".join(words), marks=marks)


wider = partial(case, marks=pytest.mark.long)


# Turns are positive to the right.
SPIRALS = [
    wider(turn_at_if, "A", 31),
    case(turn_at_if, "D", -90),
    wider(turn_at_if, "H", 120),
    wider(turn_at_if, "D", 60, altitude_ft=9000),
    wider(turn_at_if, "A", -70, wind_kt=65),
    wider(turn_at_faf, "A", -11),
    case(turn_at_faf, "D", 30),
    wider(turn_at_faf, "H", -60),
    case(missed_turn, "A", "fly-by", "TF", -120),
    wider(missed_turn, "D", "fly-by", "TF", 90),
    wider(missed_turn, "H", "fly-by", "TF", 14),
    case(missed_turn, "A", "fly-over", "TF", 30),
    wider(missed_turn, "D", "fly-over", "TF", -120, leg_nm=20),
    wider(missed_turn, "H", "fly-over", "DF", -270, leg_nm=8),
    wider(missed_turn, "D", "fly-over", "DF", 180),
    case(missed_turn, "D", "fly-over", "CF", -90, shift_nm=3),
    case(missed_turn, "D", "MAPt", "TF", 60),
    wider(missed_turn, "A", "MAPt", "DF", -225, leg_nm=8),
    wider(missed_turn, "H", "MAPt", "CF", 90, leg_nm=8),
    case(missed_turn, "A", "altitude", "DF", 70),
    wider(missed_turn, "H", "altitude", "DF", -120, leg_nm=8),
    wider(missed_turn, "D", "altitude", "DF", -180),
    wider(missed_turn, "D", "altitude", "DF", 270),
    wider(missed_turn, "A", "altitude", "DF", 180, wind_kt=50),
    wider(missed_turn, "A", "altitude", "CF", 45, shift_nm=3),
    case(missed_turn, "A", "altitude", "CF", -90, shift_nm=-3),
    wider(missed_turn, "D", "altitude", "CF", 180, shift_nm=3, leg_nm=18),
    wider(missed_turn, "D", "altitude", "CF", -240, shift_nm=-3, leg_nm=18),
    wider(missed_turn, "A", "altitude", "DF", 90, then_deg=-90, leg_nm=10),
    case(missed_turn, "D", "altitude", "DF", -180, then_deg=-60),
]

# Circular arcs and RF edges make no allowance for wind, and a second turn starts off its track.
OTHERS = [
    wider(turn_at_if, "A", -20),
    case(turn_at_if, "D", 29.9),
    wider(turn_at_if, "H", -29.9),
    case(turn_at_faf, "D", -9.9),
    wider(turn_at_faf, "H", 5),
    wider(radius_to_fix, "A", -270, 2.1),
    case(radius_to_fix, "D", 180, 4),
    wider(radius_to_fix, "D", -270, 6, missed=True),
    wider(radius_to_fix, "H", 45, 2.1, missed=True),
    wider(turns_in_a_row, "D", 90, 90, 3),
    wider(turns_in_a_row, "D", -90, -90, 6, missed=True),
    wider(turns_in_a_row, "A", 90, -90, 3),
    wider(turns_in_a_row, "H", -45, 60, 3, missed=True),
    wider(turns_in_a_row, "D", 90, 60, 6, missed=True, fly_over=True),
    case(turns_in_a_row, "D", -45, 60, 6, missed=True),
    wider(turns_in_a_row, "C", -45, 60, 5, missed=True),
    wider(turns_in_a_row, "D", 45, -60, 9, missed=True),
    wider(missed_turn, "D", "altitude", "DF", 250, then_deg=-30, altitude_ft=2000, leg_nm=14),
]


@pytest.mark.parametrize("fly", SPIRALS)
def test_a_spiral_turn_is_contained_and_its_outside_is_primary(fly):
    flight = fly()
    assert flight.beyond_area_m() <= SLACK_M
    assert flight.beyond_primary_m() <= SLACK_M


@pytest.mark.parametrize("fly", OTHERS)
def test_other_turns_are_contained(fly):
    assert fly().beyond_area_m() <= SLACK_M


@pytest.mark.parametrize(
    "fly", [case(turn_at_if, "D", 120), case(missed_turn, "D", "fly-over", "DF", -225, leg_nm=20)]
)
def test_twice_the_design_wind_leaves_the_area(fly):
    assert fly(wind_factor=2).beyond_area_m() > 100


def test_a_little_more_than_the_design_wind_leaves_the_primary_area():
    assert missed_turn("D", "fly-over", "DF", 180, wind_factor=1.2).beyond_primary_m() > 100
