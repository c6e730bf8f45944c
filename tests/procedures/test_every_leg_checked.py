"""Designs that break a rule in a place where it is easy not to look. Each must fail its check."""

import math

import pytest
from building import (
    END,
    FAF,
    FT,
    IF,
    MAPT,
    NM,
    Sketch,
    Terminal,
    check,
    conventional,
    departure,
    heading,
    segment,
    shape,
    tas_kt,
)

import pansops

HOLD = {"path": "HM", "fix": "END", "course": 1 + 0j, "altitude": "2000 ft"}
OVER_AID = {"fix": "AID", "role": "FAF", "altitude": "1750 ft"}
RACETRACK = {"kind": "racetrack", "fix": "AID", "turn": "left", "altitude": "4000 ft", "time": "3 min"}


def failed(sketch):
    return {each.rule: (each.value, each.limit) for each in sketch.assess().failed_checks}


def arrival(legs, fixes, obstacles=(), navaids=None):
    keys = {"type": "arrival", "legs": legs, "navigation": "conventional" if navaids else "RNAV 1"}
    return Terminal(fixes, categories="C", obstacles=list(obstacles), navaids=navaids or {}, procedure=keys)


def test_a_hold_gives_the_level_off_where_its_fix_has_no_altitude():
    """850 m with 50 m of clearance, and in the departure with 300 m."""
    rule, on_the_way = "altitude against the segment minimum", [(22, 850)]
    missed = Sketch({"END": 45}, missed=({"fix": "END", "role": "MAHF"}, HOLD), obstacles=on_the_way)
    assert failed(missed) == {f"{rule}: missed approach": (2000, 3000)}
    sid = departure([{"fix": "END"}, HOLD], {"END": 45}, on_the_way)
    assert failed(sid) == {f"{rule}: departure": (2000, 3800)}


def test_a_hold_must_be_clear_at_the_altitude_at_which_it_is_entered():
    """1400 m with 300 m of clearance."""
    legs = END | {"altitude": "2500 ft"}, HOLD | {"altitude": "6000 ft", "turn": "left"}
    sketch = Sketch(missed=legs, categories="C", obstacles=[(14 + 5j, 1400)])
    assert failed(sketch) == {"altitude against the segment minimum: holding END": (2500, 5600)}


def test_a_reversal_must_be_clear_at_the_altitude_at_which_it_is_entered():
    """750 m with 300 m of clearance."""
    feeder = [{"fix": "S", "role": "IAF", "altitude": "2000 ft"}, {"fix": "AID", "altitude": "2000 ft"}]
    sketch = conventional(
        at=-5,
        legs=(OVER_AID, MAPT, END),
        fixes={"S": -5 - 15j},
        obstacles=[(-12 + 4j, 750)],
        reversal=RACETRACK | {"inbound_altitude": "3500 ft"},
        transitions={"S": feeder},
    )
    assert failed(sketch) == {"altitude against the segment minimum: initial racetrack": (2000, 3500)}


@pytest.mark.parametrize("at_c", [{}, {"altitude": "9000 ft"}], ids=["none after", "a higher one after"])
def test_an_arrival_keeps_its_last_altitude_on_legs_that_give_none(at_c):
    legs = [{"fix": "A", "altitude": "4000 ft"}, {"fix": "B"}, {"fix": "C", **at_c}]
    sketch = arrival(legs, {"A": -28, "B": -18, "C": -8}, [(-12, 2000)])
    climbs = {"no climb between altitudes from A": (5000, 0)} if at_c else {}
    assert failed(sketch) == {"altitude against the segment minimum: arrival B-C": (4000, 7600), **climbs}


def test_a_turn_before_the_first_altitude_says_what_it_was_drawn_for():
    def notes(at_b):
        legs = [{"fix": "A"}, {"fix": "B", **at_b}, {"fix": "C", "altitude": "4000 ft"}]
        return " ".join(arrival(legs, {"A": -40 + 45j, "B": -40, "C": -10}).assess().notes)

    assert "Not assessed: the turn at B above 4000 ft" in notes({})
    assert "the turn at B" not in notes({"altitude": "13000 ft"})


def test_the_crossing_angle_of_an_arrivals_fix_is_checked():
    legs = [{"fix": "A", "altitude": "9000 ft"}, {"fix": "B", "navaid": "V", "altitude": "5000 ft"}]
    sketch = arrival(legs, {"A": -55, "B": -25}, navaids={"V": ("VOR", -5), "W": ("VOR", -5 + 5j)})
    document = sketch.document()
    radials = [
        {"from": name, "bearing": sketch.course(at, -25 - at)} for name, (_, at) in sketch.navaids.items()
    ]
    document["fixes"]["B"] = {"radials": radials}
    found = check(pansops.assess(pansops.Design(**document)).procedures["test"], "crossing angle at B")
    assert (found.passed, found.value) == (False, round(math.degrees(math.atan(5 / 20)), 1))


def after_racetrack(first, at, inbound="4000 ft"):
    reversal = RACETRACK | {"inbound_altitude": inbound}
    return conventional(
        at=-5, legs=({"fix": "X", **first}, OVER_AID, MAPT, END), fixes={"X": at}, reversal=reversal
    )


def test_the_legs_between_a_reversal_and_the_faf_are_checked():
    steep = failed(after_racetrack({"altitude": "4000 ft"}, -7))
    assert steep == {"intermediate descent gradient: X-AID": (round(100 * 2250 * FT / (2 * NM), 1), 5.2)}
    kinked = failed(after_racetrack({"altitude": "2000 ft"}, -5 - 3 * heading(60), "2000 ft"))
    assert kinked == {"alignment: turn at AID onto RW09": (60, 30)}
    rate = check(after_racetrack({}, -7).assess(), "descent for each minute inbound")
    assert rate.value == pytest.approx(2250 * FT / 3, abs=0.05)


def test_with_no_faf_the_descent_from_the_last_step_down_fix_is_checked():
    """From 2100 ft to an OCA of 120 m, over 2.5 NM at 160 kt."""
    reversal = RACETRACK | {"kind": "base turn", "altitude": "3000 ft", "inbound_altitude": "2200 ft"}
    legs = {"fix": "S", "role": "SDF", "altitude": "2100 ft"}, {"fix": "AID", "role": "MAPt"}, END
    rate = (2100 * FT - 120) / (60 * 2.5 / tas_kt(160, 2100))
    assert failed(conventional(at=0, legs=legs, fixes={"S": -2.5}, reversal=reversal)) == {
        "descent for each minute from S": (pytest.approx(rate, abs=0.1), 305)
    }


def test_a_speed_limit_at_a_conventional_faf_is_checked():
    sketch = conventional(legs=(IF, FAF | {"speed": "80 kt"}, MAPT, END), categories="D")
    assert failed(sketch) == {"speed limit at FAF": (80, 130)}


@pytest.mark.parametrize(
    ("at_start", "at_end", "ias"),
    [({}, {}, 264), ({"speed": "210 kt"}, {}, 264), ({}, {"speed": "210 kt"}, 210)],
)
def test_a_departures_arc_is_banked_for_its_end(at_start, at_end, ias):
    """A half circle of 4 NM from 4.5 NM past the DER, after a climb of 10 %, with 30 kt of wind."""
    arc = {"path": "RF", "fix": "B", "centre": "O", "turn": "left", **at_end}
    fixes = {"A": 6, "O": 6 + 4j, "B": 6 + 8j, "C": -4 + 8j}
    sketch = departure([{"fix": "A", **at_start}, arc, {"fix": "C"}], fixes, navigation="RNP 1")
    speed = tas_kt(ias, (30 + 0.1 * (4.5 + 4 * math.pi) * NM) / FT) + 30
    expected = math.degrees(math.atan(speed**2 / (68626 * 4)))
    assert check(sketch.assess(), "RF bank").value == pytest.approx(expected, abs=0.06)


def test_every_run_without_guidance_is_checked():
    navaids = {"V": ("VOR/DME", 1), "W": ("VOR/DME", 28 + 25j)}
    on_radial = {"path": "CF", "fix": "A", "course": 1 + 0j, "navaid": "V"}
    legs = [on_radial, {"path": "VI", "course": 1j}, {"path": "CF", "fix": "W", "course": 1 + 0j}]
    assert failed(departure(legs, {"A": 8}, navaids=navaids)).keys() == {
        "distance without track guidance after a turn"
    }
    legs = [{"path": "CA", "course": 1 + 0j, "altitude": "4500 ft"}, {"path": "DF", "fix": "W"}]
    assert failed(departure(legs, navaids=navaids)) == {
        "distance without track guidance": (round((4500 * FT - 35) / 0.033 / NM, 2), 10.8)
    }


def test_the_oca_for_a_shallower_climb_is_held_against_the_faf_too():
    sketch = Sketch({"END": 25}, obstacles=[(24, 1500)], procedure={"climb_gradients": ["2 %"]})
    assert failed(sketch).keys() == {"altitude at FAF against the OCA at 2 %"}


def test_circling_keeps_its_clearance_above_the_aerodrome_itself():
    sketch = Terminal(categories="ABCDE", procedure={"type": "circling", "mountainous": "100 %"})
    assert [each.exact_oca_m - 30 for each in sketch.assess().minima] == pytest.approx(
        [180, 180, 240, 240, 300]
    )


def test_an_omnidirectional_level_off_has_the_clearance_of_the_whole_climb():
    """0.8 % of the distance that 3.3 % takes from 35 m to 3300 ft, however near the hill stands."""
    sketch = departure(None, obstacles=[(1.5 + 3j, 800)], turn_altitude="3000 ft", altitude="3300 ft")
    expected = 800 + 0.008 * (3300 * FT - 35) / 0.033
    assert segment(sketch.assess(), "departure").exact_altitude_m == pytest.approx(expected, abs=0.01)


AROUND_B = {"A": -28, "T": -25 + 15j, "B": -10, "C": 15}


def at(fix, feet):
    return {"fix": fix, "altitude": f"{feet} ft"}


def hold_at_b(feet, path="HM", **keys):
    return HOLD | at("B", feet) | {"path": path} | keys


@pytest.mark.parametrize(
    "legs", [[at("A", 7000), at("B", 6000), hold_at_b(6000)], [hold_at_b(6000, "HF"), at("C", 3000)]]
)
def test_a_hold_is_entered_from_every_transition(legs):
    """1200 m with 300 m of clearance."""
    sketch = arrival(legs, AROUND_B, [(-14 - 6j, 1200)])
    sketch.procedure["transitions"] = {"T": [at("T", 5000), at("B", 3000)]}
    assert failed(sketch) == {"altitude against the segment minimum: holding B": (3000, 5000)}


def test_a_missed_approach_hold_at_the_if_is_not_entered_from_a_transition():
    back = {"path": "DF", "fix": "IF", "role": "MAHF", "turn": "left", "altitude": "6000 ft"}
    sketch = Sketch({"T": -25}, missed=(END | {"role": None, "fly_over": True}, back, HOLD | at("IF", 6000)))
    sketch.procedure["transitions"] = {"T": [at("T", 4000), at("IF", 3000)]}
    assert segment(sketch.assess(), "holding").designed_ft == pytest.approx(6000)


def test_a_hold_is_left_at_its_own_altitude():
    """1500 m with 300 m of clearance. The leg to the hold keeps the altitude of its fix."""
    legs = [at("A", 9000), at("B", 8000), hold_at_b(4000, "HF"), {"fix": "C"}]
    sketch = arrival(legs, AROUND_B, [(12, 1500)])
    assert failed(sketch) == {"altitude against the segment minimum: arrival B-C": (4000, 6000)}
    assert segment(sketch.assess(), "arrival A-B").designed_ft == pytest.approx(8000)


def test_a_hold_is_large_enough_for_the_altitude_at_which_it_is_entered():
    legs = [at("A", 16000), at("B", 15000)]
    by_default, given = (
        shape(arrival([*legs, hold_at_b(4000, **keys)], AROUND_B).assess(), "holding")
        for keys in ({}, {"max_altitude": "15000 ft"})
    )
    assert by_default.equals(given)
    too_low = arrival([*legs, hold_at_b(4000, max_altitude="6000 ft")], AROUND_B)
    assert failed(too_low) == {"holding B: entry against max_altitude": (15000, 6000)}


@pytest.mark.parametrize("last", [{"path": "FM", "fix": "B"}, {"path": "VM"}])
def test_an_open_ended_leg_gives_its_altitude_to_a_fix_that_has_none(last):
    """1500 m with 300 m of clearance."""
    legs = [at("A", 9000), {"fix": "B"}, last | {"course": 1 + 0j, "altitude": "3000 ft"}]
    found = failed(arrival(legs, {"A": -45, "B": -15}, [(-18, 1500)]))
    assert found == {"altitude against the segment minimum: arrival A-B": (3000, 6000)}


def test_the_turn_out_of_any_hold_that_ends_a_transition_is_checked():
    sketch = arrival([at("B", 4000), at("C", 3000)], AROUND_B)
    sketch.procedure["transitions"] = {"T": [at("T", 5000), at("B", 4000), hold_at_b(4000, course=-1j)]}
    assert failed(sketch) == {"alignment: leaving the hold at B": (90, 30)}


@pytest.mark.parametrize("in_transition", [False, True])
@pytest.mark.parametrize(("fix_ft", "hold_ft"), [(3000, 6000), (6000, 3000)])
def test_the_descent_after_a_hold_starts_from_its_altitude(in_transition, fix_ft, hold_ft):
    legs = [IF | at("IF", fix_ft), HOLD | at("IF", hold_ft) | {"path": "HF", "course": "90 T"}]
    sketch = Sketch(approach=(*legs, FAF), categories="C")
    if in_transition:
        sketch = Sketch({"A": -22}, categories="C", procedure={"transitions": {"A": [at("A", 7000), *legs]}})
    expected = 100 * (hold_ft - 1750) * FT / (6 * NM)
    assert check(sketch.assess(), "intermediate descent").value == pytest.approx(expected, abs=0.05)


def test_an_approach_may_not_climb():
    assert failed(Sketch(approach=(IF | at("IF", 1000), FAF))) == {
        "no climb between altitudes from IF": (750, 0)
    }


@pytest.mark.parametrize("feet", [1100, 5000])
def test_a_hold_at_the_faf_is_at_its_altitude(feet):
    sketch = Sketch(approach=(IF, FAF, HOLD | at("FAF", feet) | {"path": "HF"}))
    assert failed(sketch) == {"the hold at FAF is at the FAF's altitude": (abs(feet - 1750), 0)}


def test_a_fix_with_no_altitude_does_not_hide_the_descent_after_a_reversal():
    turn = {"kind": "45/180", "fix": "FAF", "turn": "left", "altitude": "4000 ft", "time": "2 min"}
    keys = {"fixes": {"P": -9.5, "Q": -8.5}, "reversal": turn | {"inbound_altitude": "3700 ft"}}
    first, later = (
        failed(conventional(legs=(*before, at("Q", 2000), FAF, MAPT, END), **keys))
        for before in ([], [{"fix": "P"}])
    )
    assert len(first) == 1 and list(later.values()) == list(first.values())


@pytest.mark.parametrize("degrees", [0, 70])
def test_a_hold_is_left_on_the_course_of_an_open_ended_leg(degrees):
    legs = [at("A", 5000), at("B", 5000), hold_at_b(5000, "HF"), {"path": "VM", "course": heading(degrees)}]
    found = check(arrival(legs, AROUND_B).assess(), "alignment: leaving the hold")
    assert found.value == pytest.approx(degrees, abs=0.2)
