"""How far turns, circling, holds and reversals reach with each speed, bank, wind and delay. In NM."""

import math

import numpy as np
import pytest
from building import (
    END,
    FT,
    NM,
    Sketch,
    Terminal,
    departure,
    heading,
    radius_nm,
    shape,
    soc_m,
    span,
    tas_kt,
    transition,
)
from worked import (
    DER,
    GROUND_FT,
    INITIAL_KT,
    MISSED_KT,
    arrival,
    by_category,
    cos,
    drawn,
    every_aeroplane,
    every_category,
    figure,
    hold,
    miles,
    reach,
    reversal,
    sin,
    spiral_reach_nm,
    tan,
)

from pansops import InputError

AROUND = range(0, 360, 30)


def turning_at_the_if(degrees, category):
    fixes = {"IF": -20, "IAF": -20 - 9 * heading(-degrees)}
    return Sketch(fixes, categories=category, procedure=transition("IAF")).assess()


@every_category
def test_ias_initial_max_bank_icao_wind_and_reaction_time_approach(category):
    """A fly-by from the north, at 3000 ft."""
    tas, wind = tas_kt(INITIAL_KT[category], 3000), 2 * 3 + 47
    latest = radius_nm(tas, 25) - 0.8 - 6 * (tas + wind) / 3600
    primary = drawn(turning_at_the_if(90, category), "primary", "intermediate")
    assert reach(primary, -90) == miles(spiral_reach_nm(tas, 25, wind) - latest)


def test_banking_time_approach():
    legs = [{"fix": "IAF", "altitude": "3000 ft"}, {"fix": "TURN", "fly_over": True}, {"fix": "IF"}]
    sketch = Sketch({"IAF": -24 + 8j, "TURN": -24}, procedure={"transitions": {"NORTH": legs}})
    tas = tas_kt(250, 3000)
    latest = 0.8 + (6 + 5) * (tas + 53) / 3600
    assert reach(drawn(sketch.assess(), "primary"), -90) == miles(latest + spiral_reach_nm(tas, 25, 53))


@every_category
def test_ias_missed_final_with_the_bank_wind_height_and_time_of_a_missed_turn(category):
    legs = ({"fix": "TURN", "fly_over": True}, END)
    found = Sketch({"TURN": 4, "END": 4 + 24j}, missed=legs, categories=category).assess()
    tas = tas_kt(MISSED_KT[category], GROUND_FT + 1000)
    latest = 4 + 0.8 + (3 + 3) * (tas + 30) / 3600
    assert reach(drawn(found, "primary"), 0) == miles(latest + spiral_reach_nm(tas, 15, 30))


def test_mapt_turn_delay_lets_a_turn_wait_for_the_soc():
    found = Sketch({"END": 24j}, categories="B").assess()
    soc, tas = soc_m(130) / NM, tas_kt(150, GROUND_FT + 1000)
    assert drawn(found, "latest turn").real == miles(soc + (3 + 3) * (tas + 30) / 3600)


def test_departure_speed_factor_fix_climb_and_turn_widening():
    legs = [{"fix": "TURN", "fly_over": True}, {"fix": "END"}]
    found = departure(legs, {"TURN": 7, "END": 7 + 24j}).assess()
    tas = tas_kt(1.1 * 240, GROUND_FT + 0.1 * (7 - DER) * NM / FT)
    latest = 7 + 0.8 + (3 + 3) * (tas + 30) / 3600 + radius_nm(tas, 15) * 30 / tas
    assert reach(drawn(found, "primary"), 0) == miles(latest + spiral_reach_nm(tas, 15, 30))


@pytest.mark.parametrize(("category", "ias"), [("C", 315), ("H", 120)])
def test_ias_bank_reaction_and_banking_time_en_route(category, ias):
    found = arrival(category=category, fixes={"A": -36 + 20j, "B": -36, "C": 0}, fly_over=True).assess()
    tas, wind = tas_kt(ias, 10_000), 2 * 10 + 47
    latest = 1.6 + (10 + 5) * (tas + wind) / 3600
    assert reach(drawn(found, "primary"), -90) == miles(latest + spiral_reach_nm(tas, 15, wind))


@pytest.mark.parametrize(("degrees", "method"), [(29.5, "circular arcs"), (30.5, "wind spiral")])
def test_arc_method_max(degrees, method):
    assert turning_at_the_if(degrees, "A").turns[0].method.startswith(method)


@pytest.mark.parametrize(("degrees", "method"), [(9.8, "circular arcs"), (10.2, "wind spiral")])
def test_arc_method_max_faf(degrees, method):
    found = Sketch({"IF": -5 - 6 * heading(degrees)}, categories="A").assess()
    assert found.turns[0].method.startswith(method)


def test_fly_by_max():
    def is_built(degrees):
        try:
            return bool(turning_at_the_if(degrees, "A").turns)
        except InputError as error:
            assert "impossible turn" in str(error)
            return False

    assert [is_built(119), is_built(122)] == [True, False]


@every_aeroplane
def test_ias_bank_wind_height_and_straight_of_circling(category):
    found = Terminal(categories=category, procedure={"type": "circling"}).assess()
    speed = tas_kt(by_category(100, 135, 180, 205, 240)[category], GROUND_FT + 1000) + 25
    straight = by_category(0.3, 0.4, 0.5, 0.6, 0.7)[category]
    assert span(shape(found), x=0.7)[1] == miles(2 * radius_nm(speed, 20) + straight)
    assert figure(found, "lowest visibility") == by_category(1.9, 2.8, 3.7, 4.6, 6.5)[category]


# Holding


def template_circles(tas, wind, t):
    """The centres and radii that the criteria list for a left-hand template."""
    v, w, r = tas / 3600, wind / 3600, radius_nm(tas, 25)

    def turn(start, direction, blown, first, last):
        turned = np.radians(np.linspace(first, last, 361))
        return start + direction * 1j * r * (1 - np.exp(1j * turned)), blown + turned * r * w / v

    g, half_turn = 11 * v + 2j * r, math.pi * r * w / v
    i1, i3 = (g + (t - 5) * v * heading(each) for each in (175, 185))
    i2, i4 = (g + (t + 21) * v * heading(each) for each in (175, 185))
    w1 = (t + 6) * w + half_turn
    w2 = w1 + 14 * w
    groups = [
        turn(11 * v, 1, 11 * w, 0, 180),
        turn(5 * v, 1, 5 * w, 180, 270),
        ([i1, i3, i2, i4, i3 - 2j * r], [w1, w1, w2, w2, w1 + half_turn]),
        turn(i2, -1, w2, 0, 90),
        turn(i4, -1, w2, 90, 180),
    ]
    return (np.hstack(each) for each in zip(*groups, strict=True))


def assert_template(found, tas, altitude_ft, seconds):
    centres, radii = template_circles(tas, 2 * altitude_ft / 1000 + 47, seconds)
    outline = drawn(found, "template")
    assert [reach(outline, each) for each in AROUND] == pytest.approx(
        [reach(centres, each, radii) for each in AROUND], abs=0.01
    )


@pytest.mark.parametrize(
    ("category", "altitude_ft", "ias", "seconds"),
    [
        ("A", 5000, 170, 60),
        ("B", 5000, 170, 60),
        ("C", 14_000, 230, 60),
        ("C", 14_100, 240, 90),
        ("C", 20_000, 240, 90),
        ("C", 20_100, 265, 90),
        ("C", 34_000, 265, 90),
        ("H", 6000, 100, 60),
        ("H", 6100, 170, 60),
        ("H", 20_100, 170, 90),
    ],
)
def test_the_holding_template_with_the_ias_and_time_up_to_the_top_of_each_band(
    category, altitude_ft, ias, seconds
):
    assert_template(hold(category, altitude_ft).assess(), tas_kt(ias, altitude_ft), altitude_ft, seconds)


def test_ias_holding_turbulence():
    assert_template(hold(turbulence=True).assess(), tas_kt(280, 10_000), 10_000, 60)


def test_holding_mach_above_holding_top_high():
    sound_kt = 661.4788 * math.sqrt((303 - 0.00198 * 34_100) / 288.15)
    assert_template(hold(altitude_ft=34_100).assess(), 0.83 * sound_kt, 34_100, 90)


@pytest.mark.parametrize(
    ("category", "altitude_ft", "ias", "bank", "rnp", "buffer"),
    [
        ("C", 24_400, 265, 23, 1, 5),
        ("C", 24_500, 265, 15, 4, 4 + 2),
        ("H", 5000, 100, 23, 0.1, 0.1 + 2),
    ],
)
def test_rnp_holding_bank_turn_margin_and_buffer(category, altitude_ft, ias, bank, rnp, buffer):
    found = hold(category, altitude_ft, navigation="RNP", rnp=f"{rnp} NM", distance="6 NM").assess()
    diameter = 2 * radius_nm(tas_kt(ias, altitude_ft) + 2 * altitude_ft / 1000 + 47, bank)
    assert reach(drawn(found, "basic area"), 90) == pytest.approx(diameter + 1.414 * rnp, abs=0.01)
    assert reach(drawn(found, "buffer"), 90) - reach(drawn(found, "primary"), 90) == miles(buffer)


def test_rnp_holding_buffer_min_h():
    """RNP + 2 NM is always wider than the 2 NM of Cat H, so that binds only where a State adds less."""
    sketch = hold("H", 5000, navigation="RNP", rnp="0.3 NM", criteria={"rnp_holding_buffer": "1 NM"})
    found = sketch.assess()
    assert reach(drawn(found, "buffer"), 90) - reach(drawn(found, "primary"), 90) == miles(2)


def entry_circles(arrivals, leg):
    """Wind circles on the second turn of an entry over a waypoint, until the track is across the inbound one."""
    tas = tas_kt(230, 10_000)
    v, w, r = tas / 3600, 67 / 3600, radius_nm(tas, 25)
    arrive, corner, delay, out, astray, seconds, share = np.meshgrid(
        np.radians(np.linspace(*arrivals, 20)),
        [0.8 + 1j, 0.8 - 1j, -0.8 + 1j, -0.8 - 1j],
        [5, 11],
        np.radians([leg - 5, leg + 5]),
        np.radians([leg - 5, leg, leg + 5]),
        [55, 75],
        np.linspace(0, 1, 150),
        sparse=True,
    )
    first, second = out - arrive, share * (2.5 * math.pi + math.asin(w / v) - out)
    centres = (
        (corner + delay * v) * np.exp(1j * arrive)
        + 1j * np.sign(first) * r * (np.exp(1j * arrive) - np.exp(1j * out))
        + seconds * v * np.exp(1j * astray)
        + 1j * r * np.exp(1j * out) * (1 - np.exp(1j * second))
    )
    return centres, w * (delay + seconds + (abs(first) + second) * r / v)


@pytest.mark.parametrize(
    ("arrivals", "leg", "direction"), [((-75, 115), 180, 30), ((-75, 115), 180, -45), ((105, 185), 150, 150)]
)
def test_holding_entry_widening_sector_tolerance_offset_and_intercept(arrivals, leg, direction):
    """In these directions a direct or an offset entry makes the edge."""
    centres, radii = entry_circles(arrivals, leg)
    assert 0 <= reach(drawn(hold().assess(), "primary"), direction) - reach(centres, direction, radii) < 0.012


# Reversals

REVERSAL_KT = by_category(110, 140, 240, 250, 250)


@every_aeroplane
def test_ias_reversal_max_sets_the_latest_turn_of_a_base_turn(category):
    latest = drawn(reversal(category=category).assess(), "latest turn")
    cone = (3000 * FT - 30) * tan(50) / NM
    distance = (120 + 21) * (tas_kt(REVERSAL_KT[category], 3000) + 53) / 3600 + cone
    assert abs(latest).max() == miles(distance)


@pytest.mark.parametrize(("category", "t"), [("A", 60), ("B", 60), ("C", 75)])
def test_procedure_turn_time(category, t):
    """How far the template reaches to the side of the first turn, from the late corner that is further out."""
    tas = tas_kt(REVERSAL_KT[category], 3000)
    v, w, r = tas / 3600, 53 / 3600, radius_nm(tas, 25)
    leg = (t - 5 + 15) * v - math.radians(45) * r
    corner = r * (1 - cos(45)) + leg * sin(45 + 5)
    turned = np.radians(np.arange(0, 200, 0.1))
    circles = r * (np.cos(math.radians(45) - turned) - cos(45)) + (t + 15) * w + turned * r * w / v
    found = reversal("45/180", category).assess()
    assert reach(drawn(found, "template"), -90) == miles(corner + circles.max())


def test_reversal_widening_takes_in_an_aircraft_that_heads_into_wind():
    """It turns late from the outer edge of a base turn's leg, with each wind in turn."""
    tas = tas_kt(240, 3000)
    v, r, track = tas / 3600, radius_nm(tas, 25), heading(180 - 0.215 * tas / 2 - 5.2)
    wind = 53 / 3600 * np.exp(1j * np.radians(np.arange(360)))
    air = track * np.exp(-1j * np.arcsin((wind / track).imag / v))
    start = track * (3000 * FT - 30) * tan(50) / NM + (120 + 21) * (v * air + wind)
    turned = np.radians(np.arange(120))[:, None]
    flown = start + 1j * r * air * (1 - np.exp(1j * turned)) + wind * turned * r / v
    primary = drawn(reversal(category="C").assess(), "primary", "initial")
    assert 0 <= reach(primary, 150) - reach(flown, 150) < 0.012
