"""What one obstacle demands under each clearance, and the floors where there is none. The ground is at 30 m."""

import math

import pytest
from building import (
    END,
    FAF,
    FT,
    IF,
    KT,
    MAPT,
    NM,
    Sketch,
    Terminal,
    check,
    conventional,
    departure,
    heading,
    segment,
    tas_kt,
    transition,
)
from worked import (
    DER,
    FINAL_KT,
    FINAL_MIN_KT,
    GROUND_FT,
    HEIGHT_LOSS_M,
    RADIO_LOSS_M,
    arrival,
    at,
    by_category,
    drawn,
    every_aeroplane,
    every_category,
    hold,
    metres,
    offset_final,
    reversal,
    rows,
    tan,
    vertical,
)

CLIMB = {"path": "CA", "course": 1 + 0j}


def oca(found):
    return found.minima[0].exact_oca_m


def test_moc_initial_intermediate_final_and_missed_final():
    obstacles = [(-15, 600), (-8, 300), (-3, 100), (13, 250)]
    found = Sketch({"IAF": -20}, obstacles=obstacles, procedure=transition("IAF")).assess()
    levels = [segment(found, name).exact_altitude_m for name in ("initial", "intermediate", "missed")]
    assert [*levels, oca(found)] == metres([600 + 300, 300 + 150, 250 + 50, 100 + 75])


@every_category
def test_moc_missed_climb_gradient_and_soc_at_ias_final_max(category):
    seconds = 3 + (5 if category == "H" else 15)
    soc = 0.24 * NM + seconds * (tas_kt(FINAL_KT[category], GROUND_FT) + 10) * KT
    found = Sketch(categories=category, obstacles=[(4, 400)]).oca()
    assert found == metres(400 + 30 - 0.025 * (4 * NM - soc))


@pytest.mark.parametrize(("degrees", "moc"), [(14.5, 30), (15.5, 50)])
def test_straight_missed_max_divides_the_two_clearances(degrees, moc):
    fixes, legs = {"TURN": 4, "END": 4 + 10 * heading(degrees)}, ({"fix": "TURN", "fly_over": True}, END)
    found = Sketch(fixes, missed=legs, categories="A", obstacles=[(9 + 1j, 600)]).oca()
    soc = 0.24 * NM + 18 * (tas_kt(100, GROUND_FT) + 10) * KT
    # Line K is ATT before the fix, and the obstacle lies straight ahead of it.
    assert found == metres(600 + moc - 0.025 * (9 * NM - soc))


@every_category
def test_timing_at_ias_final_min_places_the_soc(category):
    """Over 9 NM the wind counts for so much that the slowest aircraft, at ISA−10, starts to climb last."""
    legs = [IF, FAF | {"fix": "AID", "altitude": "900 m"}, MAPT, END]
    sketch = conventional("VOR", -9, legs, {"IF": -16}, [(6, 600)], category, mapt_timing=True)
    cone, transition_s = 870 * tan(50) / NM, 5 if category == "H" else 15
    slow = tas_kt(FINAL_MIN_KT[category], GROUND_FT) * math.sqrt((278 - 0.195) / (303 - 0.195))
    soc = max(
        math.hypot(cone, 13 * v / 3600, 30 * 9 / v) + transition_s * (v + 10) / 3600
        for v in (slow, tas_kt(FINAL_KT[category], GROUND_FT))
    )
    assert sketch.oca() == metres(600 + 30 - 0.025 * (6 - soc) * NM)


def test_long_final_growth():
    approach = (IF, FAF | {"altitude": "2700 ft"})
    found = Sketch({"FAF": -8, "IF": -14}, approach, obstacles=[(-3, 100)]).oca()
    assert found == metres(100 + 75 + 7.5 * 2 * 1.852)


def test_moc_final_no_faf():
    assert reversal(obstacles=[(-2, 100)]).oca() == metres(100 + 90)


@pytest.mark.parametrize(("above_m", "counts"), [(-1, False), (1, True)])
def test_fix_exemption_gradient(above_m, counts):
    top = 1750 * FT - 150 - 0.15 * NM + above_m
    sketch = Sketch(obstacles=[(-5.24 + 1, top)], procedure={"fix_exemption": True})
    assert sketch.oca() == metres(top + 75 if counts else 105)


@pytest.mark.parametrize(("along_nm", "counts"), [(4.9, False), (5.1, True)])
def test_fix_exemption_length(along_nm, counts):
    approach = (IF | {"altitude": "2000 m"}, FAF | {"altitude": "2000 m"})
    sketch = Sketch({"FAF": -6}, approach, obstacles=[(-6.24 + along_nm, 200)])
    sketch.procedure = {"fix_exemption": True}
    assert sketch.oca() == metres(275 if counts else 105)


@pytest.mark.parametrize(("distance_nm", "added"), [(4.9, 0), (5.1, 2.3 * 5.1 * FT + 0.14 * 100)])
def test_remote_altimeter(distance_nm, added):
    altimeter = {"distance": f"{distance_nm} NM", "elevation": "130 m"}
    assert conventional(altimeter=altimeter).oca() == metres(105 + added)


@pytest.mark.parametrize(("aerodrome_m", "datum_m"), [(31.95, 31.95), (32.05, 30)])
def test_och_threshold_drop(aerodrome_m, datum_m):
    found = Sketch(aerodrome={"elevation": f"{aerodrome_m} m"}).assess()
    assert found.minima[0].och_datum_ft * FT == metres(datum_m)


@every_category
def test_och_min_small_offset(category):
    lowest = by_category(105, 115, 125, 130, 145, 105)[category]
    assert offset_final(14.6, category).oca() == metres(30 + lowest)


@pytest.mark.parametrize(("category", "lowest"), [("A", 115), ("B", 125), ("H", 115)])
def test_och_min_large_offset_and_its_steep_increase(category, lowest):
    assert offset_final(15.4, category, gradient=0.062).oca() == metres(30 + 1.18 * lowest)


@pytest.mark.parametrize(("degrees", "lowest"), [(4.9, 75), (5.1, 105)])
def test_offset_aligned_max(degrees, lowest):
    assert offset_final(degrees, "A").oca() == metres(30 + lowest)


@every_category
def test_height_loss(category):
    assert oca(vertical("CAT I", [at(1000, 0, 50)], category)) == metres(80 + HEIGHT_LOSS_M[category])


@every_category
def test_height_loss_radio(category):
    assert oca(vertical("CAT II", [at(1000, 0, 50)], category)) == metres(80 + RADIO_LOSS_M[category])


@pytest.mark.parametrize(
    ("threshold_m", "angle_deg", "share"), [(890, 3, 0), (910, 3, 0.02 * 910 / 300), (30, 3.5, 3 * 0.05)]
)
def test_height_loss_at_a_high_aerodrome_or_on_a_steep_path(threshold_m, angle_deg, share):
    found = vertical("CAT I", category="D", threshold_m=threshold_m, angle_deg=angle_deg)
    assert oca(found) == pytest.approx(threshold_m + 49 + share * 26, abs=0.01)


def test_och_min_apv():
    assert oca(vertical("LNAV/VNAV")) == metres(30 + 90)


def test_moc_arrival():
    assert arrival(obstacles=[(-55, 2000)]).assess().segments[0].exact_altitude_m == metres(2300)


def test_moc_sector():
    sketch = Terminal(obstacles=[(20j, 900)], procedure={"type": "msa"})
    assert sketch.assess().sectors[0].exact_altitude_m == metres(1200)


@every_aeroplane
def test_moc_circling_and_och_min_circling(category):
    clear, blocked = (
        Terminal(categories=category, obstacles=each, procedure={"type": "circling"}).oca()
        for each in ([], [(1j, 400)])
    )
    assert clear == metres(30 + by_category(120, 150, 180, 210, 240)[category])
    assert blocked == metres(400 + by_category(90, 90, 120, 120, 150)[category])


def test_moc_holding_and_each_holding_ring():
    edge = max(drawn(hold().assess(), "primary"), key=lambda point: point.imag)
    beyond = [-0.02, 0.02, 0.98, 1.02, 1.98, 2.02, 3.02, 4.02, 4.98, 5.02]
    found = hold(obstacles=[(edge + 1j * each, 3000) for each in beyond]).assess()
    clearances = [row.required_m - 3000 for row in rows(found, "altitude")]
    assert clearances == metres([300, 300, 300, 150, 150, 120, 90, 60, 60])


# Departures: the climb starts 5 m above the DER


@pytest.mark.parametrize(("category", "percent"), [("C", 3.3), ("H", 5)])
def test_departure_gradient_margin_and_start_height_make_the_ois(category, percent):
    obstacles = [(DER + 4000 / NM, 100)]
    found = departure([CLIMB | {"altitude": "900 m"}], None, obstacles, category).assess()
    assert found.climb.pdg_percent == percent
    assert rows(found, "gradient")[0].penetration_m == metres(100 - 35 - (percent - 0.8) * 40)


@pytest.mark.parametrize(("category", "moc"), [("C", 90), ("H", 80)])
def test_moc_departure_turn(category, moc):
    legs = [CLIMB | {"altitude": "300 m"}, {"path": "DF", "fix": "END", "turn": "left"}]
    found = departure(legs, {"END": 3 + 20j}, [(DER + 2.5, 170)], category).assess()
    assert found.turn_altitudes[0].exact_altitude_m == metres(170 + moc)


def test_moc_departure_max():
    found = departure([{"fix": "END"}], {"END": 28}, [(DER + 45_000 / NM, 1000)]).assess()
    assert rows(found, "gradient")[0].penetration_m == metres(1000 + 300 - 35 - 0.033 * 45_000)


@pytest.mark.parametrize(("top_m", "percent"), [(85, 3.3), (87.1, 11.3)])
def test_close_in_height_and_round_gradient(top_m, percent):
    """With its 4 m of clearance the higher one is passed above 60 m, and needs 52.1/500 + 0.8 % = 11.22 %."""
    found = departure([CLIMB | {"altitude": "900 m"}], None, [(DER + 500 / NM, top_m)]).assess()
    assert found.climb.pdg_percent == percent


# Rounding


def test_round_altitude_and_oca_in_feet():
    found = Sketch(obstacles=[(-8, 300), (-3, 110)]).assess()
    # 450 m is 1476.4 ft, and 185 m is 607.0 ft.
    assert (segment(found, "intermediate").minimum_altitude_ft, found.minima[0].oca_ft) == (1500, 610)


def test_round_altitude_and_oca_in_metres():
    approach = (IF, FAF | {"altitude": "530 m"})
    found = Sketch(approach=approach, obstacles=[(-8, 301), (-3, 101)]).assess()
    assert check(found, "altitude against the segment minimum: intermediate").limit == 500
    assert check(found, "altitude at FAF against the OCA").limit == 180


@pytest.mark.parametrize(
    ("top_m", "feet", "whole_m"), [(50.09, 394, 121), (50.1, 395, 121), (50.9, 397, 121)]
)
def test_round_precision(top_m, feet, whole_m):
    found = vertical("CAT I", [at(1000, 0, top_m)])
    assert (found.minima[0].oca_ft, check(found, "altitude at FAF against the OCA").limit) == (feet, whole_m)
