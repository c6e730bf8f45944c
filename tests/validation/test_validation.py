"""Designs against generated traffic whose errors are known, and against the Paris tracks."""

import json
import math
import subprocess
import sys
from functools import cache

import ezdxf
import numpy as np
import polars as pl
import pytest
from building import FT, KT, NM, SHARED, needs_shared, quick_only
from generating import (
    ELEVATION_FT,
    NOON,
    RUNWAYS,
    Flown,
    aerodrome,
    departure,
    final,
    landing,
    noisy,
    only,
    position,
    write_csv,
)

import pansops
from pansops.export.results_json import to_json
from pansops.validation.bounds import share

ONE_RUNWAY = {name: RUNWAYS[name] for name in ("09R", "27L")}
FIXES = {
    "IAF": -12 - 8j,
    "IF": -12 + 0j,
    "FAF": -6 + 0j,
    "END": 14 + 0j,
    "TURN": 8 + 0j,
    "OUT": 8 - 12j,
    "HOLD": -20 + 10j,
}
APPROACH = {
    "type": "rnp",
    "runway": "09R",
    "categories": ["C"],
    "legs": [
        {"fix": "IAF", "role": "IAF", "altitude": "4000 ft", "speed": "210 kt"},
        {"fix": "IF", "role": "IF", "altitude": "3000 ft"},
        {"fix": "FAF", "role": "FAF", "altitude": "2060 ft"},
        {"fix": "RW09R", "role": "MAPt"},
        {"fix": "END", "role": "MAHF", "altitude": "3000 ft"},
    ],
}
SID = {
    "type": "departure",
    "runway": "09R",
    "categories": ["C"],
    "navigation": "RNAV 1",
    "legs": [{"path": "CF", "fix": "TURN", "course": "90 T"}, {"fix": "OUT", "altitude": "5000 ft"}],
}
DIRECT = SID | {
    "legs": [
        {"path": "CA", "course": "90 T", "altitude": "1500 ft"},
        {"path": "DF", "fix": "OUT", "turn": "right"},
    ]
}
HOLD = {
    "type": "holding",
    "categories": ["C"],
    "fix": "HOLD",
    "course": "90 T",
    "turn": "left",
    "altitude": "6000 ft",
}
MAST = {"id": "MAST", "position": position(-9 + 0.5j), "elevation": "1400 ft"}


@cache
def _assessed(text):
    keys = json.loads(text)
    design = aerodrome(ONE_RUNWAY, qnh="1013.25 hPa")
    runways = {name: each.replace(end_elevation=each.elevation) for name, each in design.runways.items()}
    fixes = {name: position(place) for name, place in FIXES.items()}
    return pansops.assess(design.replace(runways=runways, fixes=fixes, obstacles=[MAST], **keys))


def validated(folder, flights, procedure=APPROACH, **keys):
    """The one procedure's result, and the kinds of finding."""
    assessed = _assessed(json.dumps({"procedures": {"p": procedure}} | keys))
    result = pansops.validate(assessed, write_csv(folder / "tracks.csv", flights))
    return result.procedures["p"], {each.kind: each for each in result.findings}


def many(fly, count=12):
    return [fly(n).but(callsign=f"F{n}", start=NOON + 900 * n, step_s=2) for n in range(count)]


def arc(centre, start, degrees, feet, knots):
    """Positive to the left."""
    shares = np.linspace(0, 1, 31)
    places = centre + (start - centre) * np.exp(1j * np.radians(degrees) * shares)
    return [(place, each, knots) for place, each in zip(places, np.linspace(*feet, 31), strict=True)]


def on_approach(radius=1.5, knots=200, intermediate=(), feet=3100):
    """North along the initial, and a right turn that flies by the IF."""
    turn = arc(-12 + radius - 1j * radius, -12 - 1j * radius, -90, (feet + 100, feet), knots)
    start = [(-12 - 11j, 4500, knots), (-12 - 8j, 4200, knots)]
    return Flown("", [*start, *turn, *intermediate, final("09R", 6, knots=170), *landing("09R")])


def vectored():
    """Along a base leg 3 NM inside the initial, and onto the intermediate at 30°."""
    return Flown(
        "", [(-9.7 - 12j, 4000, 200), (-9.7 - 1.5j, 3000, 200), final("09R", 7.1, knots=180), *landing("09R")]
    )


def leg(found, name):
    return next(each for each in found.legs if each.name.startswith(name))


# Clopper and Pearson's limits, as tabulated.
@pytest.mark.parametrize(
    ("count", "of", "low", "high"),
    [(0, 10, 0, 0.3085), (5, 10, 0.1871, 0.8129), (19, 20, 0.7513, 0.9987), (20, 20, 0.8316, 1)],
)
def test_bounds_are_the_exact_binomial_ones(count, of, low, high):
    assert (share(count, of).low, share(count, of).high) == pytest.approx((low, high), abs=5e-5)


def test_flights_that_keep_to_a_procedure_are_consistent_with_it(tmp_path):
    found, findings = validated(tmp_path, many(lambda n: on_approach()))
    assert (found.verdict, found.flights, found.whole, found.vectored, findings) == (
        "consistent",
        12,
        12,
        0,
        {},
    )
    assert found.in_primary.low == pytest.approx(0.025 ** (1 / 12))
    assert leg(found, "initial").cross_track_m.size_95 < 5
    # The path is 15 m over the threshold, and the flights 15.7 m.
    assert leg(found, "final").vertical_ft.median == pytest.approx(2.4, abs=2)
    assert {(each.fix, each.kind): each.met.count for each in found.constraints} == {
        **{(fix, "altitude"): 12 for fix in ("IAF", "IF", "FAF")},
        ("IAF", "speed"): 12,
    }


def test_few_flights_are_never_a_pass(tmp_path):
    assert validated(tmp_path, many(lambda n: on_approach(), 9))[0].verdict == "not enough evidence"
    found, _ = validated(tmp_path, many(lambda n: vectored() if n > 2 else on_approach()))
    assert (found.verdict, leg(found, "initial").enough, leg(found, "final").enough) == (
        "consistent where flown",
        False,
        True,
    )


def test_a_leg_needs_flights_on_all_of_it(tmp_path):
    """They are first heard 3 NM after the IAF, and so fly over half of the initial."""
    late = on_approach().but(edits=[only(lambda found: found["place"].imag > -5)])
    found, findings = validated(tmp_path, many(lambda n: late))
    assert (found.verdict, leg(found, "initial").enough, findings) == ("consistent where flown", True, {})
    assert found.not_validated == ("Fewer than 10 flights flew some or all of: initial IAF-IF.",)


def test_flights_that_swing_wide_of_a_turn_are_no_pass_although_the_others_keep_to_it(tmp_path):
    wide = [
        (-12 - 11j, 4500, 200),
        (-12 + 4j, 3500, 200),
        (-7 + 0j, 3000, 200),
        final("09R", 6),
        *landing("09R"),
    ]
    found, findings = validated(tmp_path, many(lambda n: Flown("", wide) if n < 2 else on_approach()))
    assert (found.verdict, found.whole, findings) == ("consistent where flown", 10, {})
    assert "taken as vectored: 2 on the" in found.not_validated[0]


def test_flights_that_stray_from_the_final_for_good_are_a_finding(tmp_path):
    curved = [final("09R", 4), (-2.4 + 1.3j, 950, 150), (-0.3 + 0j, 240, 150), *landing("09R")]
    straying = Flown("", [*on_approach().points[:-4], *curved])
    _, findings = validated(tmp_path, many(lambda n: straying if n < 2 else on_approach()))
    assert findings["left the final"].text.startswith("2 of 12 flights stray from the final")


def test_some_low_flights_on_the_final_are_found_although_the_median_is_on_the_path(tmp_path):
    place, feet, knots = final("09R", 3.5)
    low = Flown(
        "", [*on_approach().points[:-4], (place, feet - 400, knots), final("09R", 1), *landing("09R")]
    )
    found, findings = validated(tmp_path, many(lambda n: low if n < 3 else on_approach()))
    assert abs(leg(found, "final").vertical_ft.median) < 10
    assert findings["descent path"].serious and findings["descent path"].text.startswith(
        "3 of 12 flights go under"
    )


def test_the_heights_of_a_few_flights_do_not_vouch_for_a_day_without_a_qnh(tmp_path):
    flights = many(lambda n: on_approach().but(edits=[only(lambda found: found["altitude"] > 400)]))
    flights[0] = flights[0].but(edits=[], start=NOON - 86_400)
    found, _ = validated(tmp_path, flights, traffic={})
    assert (found.verdict, leg(found, "final").height_flights) == ("consistent where flown", 1)


STAR = {
    "type": "arrival",
    "categories": ["C"],
    "navigation": "RNAV 1",
    "legs": [{"fix": "IAF", "altitude": "4000 ft"}, {"fix": "IF", "altitude": "3500 ft"}],
}


def test_the_last_fix_of_a_star_is_judged_although_flights_turn_before_it(tmp_path):
    found, _ = validated(tmp_path, many(lambda n: on_approach(feet=3100, radius=1.2)), STAR)
    # Half way round the turn from 3200 ft to 3100 ft.
    assert found.constraints[-1].median == pytest.approx(3150, abs=5)
    assert (found.constraints[-1].fix, found.constraints[-1].broken, found.verdict) == ("IF", 12, "findings")


def test_a_constraint_that_no_flight_is_seen_to_pass_is_no_pass(tmp_path):
    late = on_approach().but(edits=[only(lambda found: found["place"].imag > -7)])
    found, _ = validated(tmp_path, many(lambda n: late))
    assert found.not_validated == ("Fewer than 10 flights were seen to pass IAF.",)


def test_a_hold_in_the_route_stands_in_the_way_of_a_pass(tmp_path):
    hold = {"path": "HF", "fix": "IAF", "role": "IAF", "course": "0 T", "altitude": "4000 ft"}
    found, _ = validated(
        tmp_path, many(lambda n: on_approach()), APPROACH | {"legs": [hold, *APPROACH["legs"][1:]]}
    )
    assert (found.verdict, found.not_validated) == ("consistent where flown", ("The hold at IAF.",))


@pytest.mark.parametrize("edits", [pytest.param([], marks=pytest.mark.long), [noisy(1)]])
def test_a_vector_is_no_navigation_error(tmp_path, edits):
    flights = [each.but(edits=edits, step_s=4.6) for each in many(lambda n: vectored())]
    found, findings = validated(tmp_path, flights)
    assert (found.flights, found.whole, found.vectored, findings) == (12, 0, 12, {})
    assert set(found.stretches.select("joined", "left").rows()) == {("from vectors", "at the end")}
    assert found.deviations["cross_track_m"].abs().max() < (250 if edits else 20)
    # They are on the track 7.1 NM before the threshold.
    assert (found.routes[0].length_nm - found.stretches["joined_nm"]).median() == pytest.approx(6.8, abs=0.5)


def test_a_dog_leg_off_the_route_and_back_is_two_stretches(tmp_path):
    points = [(-12 - 11j, 4500, 200), (-12 - 4.5j, 4000, 200), (-17 - 3j, 3500, 200), (-15 + 0j, 3300, 200)]
    found, findings = validated(
        tmp_path,
        many(lambda n: Flown("", [*points, (-12 + 0j, 3200, 200), final("09R", 6), *landing("09R")])),
    )
    assert found.stretches.filter(callsign="F0")["left"].to_list() == ["vectored off", "at the end"]
    assert not findings


def test_an_early_turn_that_cuts_a_corner_is_a_vector_however_gently_it_rejoins(tmp_path):
    turn = arc(4 - 1j, 4 + 0j, -72, (2000, 2800), 200)
    cutting = Flown("", [*departure("").points[:3], *turn, (8 - 9j, 6000, 220), (8 - 15j, 8000, 220)])
    found, findings = validated(tmp_path, many(lambda n: cutting), SID)
    assert (found.vectored, found.whole, findings) == (12, 0, {})


def test_a_wide_error_between_two_settled_stretches_is_counted_and_found(tmp_path):
    def fly(n):
        wander = [(-4.6 + 0.42j, final("09R", 4.6)[1], 160), final("09R", 3.2)] if n < 3 else []
        return Flown("", [*on_approach().points[:-4], *wander, *landing("09R")])

    found, findings = validated(tmp_path, many(fly))
    last = leg(found, "final")
    assert (found.whole, last.within_xtt.count) == (12, 9)
    assert last.cross_track_m.least == pytest.approx(-0.42 * NM, abs=30)
    assert "3 of 12 flights pass the XTT" in findings["cross-track"].text


def test_a_flight_outside_its_area_is_a_serious_finding_however_few_fly(tmp_path):
    wander = [final("09R", 5.5), (-4 + 0.45j, final("09R", 4)[1], 160), final("09R", 2.5)]
    flight = Flown("A", [*on_approach().points[:-4], *wander, *landing("09R")], step_s=2)
    narrow = {"xtt_final": "0.1 NM", "buffer_terminal": "0.05 NM", "buffer_close": "0.05 NM"}
    found, findings = validated(tmp_path, [flight], criteria=narrow)
    assert (found.verdict, findings["containment"].serious, found.in_area.count) == ("findings", True, 0)


def test_a_steady_offset_is_a_bias_to_the_side_that_it_is_on(tmp_path):
    def shift(found):
        found["place"] = found["place"] + 0.4 * (found["place"].imag < -3)

    found, findings = validated(tmp_path, many(lambda n: on_approach().but(edits=[shift])))
    assert leg(found, "initial").cross_track_m.median == pytest.approx(0.4 * NM, abs=5)
    assert "741 m right" in findings["bias"].text


@pytest.mark.parametrize(
    ("radius", "knots", "kinds"), [(1.5, 200, set()), (4.0, 200, {"turn"}), (2.0, 300, {"turn", "speed"})]
)
def test_turns_are_measured_and_held_against_those_assumed(tmp_path, radius, knots, kinds):
    found, findings = validated(tmp_path, many(lambda n: on_approach(radius, knots)))
    (turn,) = found.turns
    assert turn.radius_nm.median == pytest.approx(radius, rel=0.02)
    assert turn.ground_speed_kt.median == pytest.approx(knots, rel=0.005)
    assert turn.bank_deg.median == pytest.approx(
        math.degrees(math.atan((knots * KT) ** 2 / 9.81 / (radius * NM))), abs=0.5
    )
    assert set(findings) == kinds


def test_a_speed_that_a_tailwind_could_explain_is_neither_met_nor_a_finding(tmp_path):
    found, findings = validated(tmp_path, many(lambda n: on_approach(2, 250)))
    (speed,) = (each for each in found.constraints if each.kind == "speed")
    # At 4200 ft in the standard atmosphere, the density ratio is 0.883.
    assert speed.median == pytest.approx(250 * math.sqrt(0.883), abs=1)
    assert (speed.met.count, speed.broken, "speed" in findings) == (0, 0, False)


def test_low_flights_miss_constraints_and_lose_clearance(tmp_path):
    low = [(-9.5 + 0j, 1700, 200), (-8.5 + 0j, 1700, 200)]
    found, findings = validated(
        tmp_path, many(lambda n: on_approach(feet=2600, intermediate=low) if n < 2 else on_approach())
    )
    (mast,) = found.clearances
    assert (mast.obstacle, mast.callsign, mast.kept.count) == ("MAST", "F0", 10)
    assert (mast.least_ft, mast.aside_m, mast.moc_ft) == pytest.approx((300, 0.5 * NM, 150 / FT), abs=6)
    assert findings["clearance"].serious and findings["altitude"].serious
    assert next(each for each in found.constraints if each.fix == "IF").met.count == 10


def test_an_obstacle_that_also_controls_the_missed_approach_keeps_its_clearance(tmp_path):
    back = [
        {"path": "CA", "course": "90 T", "altitude": "1500 ft"},
        {"path": "DF", "fix": "IF", "turn": "left", "role": "MAHF", "altitude": "3000 ft"},
    ]
    low = on_approach(feet=2600, intermediate=[(-9.5 + 0j, 1700, 200), (-8.5 + 0j, 1700, 200)])
    _, findings = validated(
        tmp_path, many(lambda n: low, 1), APPROACH | {"legs": [*APPROACH["legs"][:-1], *back]}
    )
    assert "clear MAST by less than 492 ft" in findings["clearance"].text


def test_cold_air_lowers_the_clearance(tmp_path):
    flights = many(lambda n: on_approach(feet=2100, intermediate=[(-7 + 0j, 2100, 200)]), 3)
    cold = {"qnh": "1013.25 hPa", "performance": {"isa_deviation": "-25 C"}}
    # Four per cent of the height for each ten degrees, roughly.
    assert validated(tmp_path, flights, traffic=cold)[0].clearances[0].least_ft == pytest.approx(
        700 - 175, abs=3
    )


def test_cold_air_can_take_away_a_clearance_that_the_altimeter_shows(tmp_path):
    """The mast needs 1892 ft. At 25° below ISA an indicated 1900 ft is about 1740 ft."""
    flights = many(lambda n: on_approach(feet=1900, intermediate=[(-7 + 0j, 1900, 200)]), 1)
    cold = {"qnh": "1013.25 hPa", "performance": {"isa_deviation": "-25 C"}}
    assert "clearance" not in validated(tmp_path, flights)[1]
    assert validated(tmp_path, flights, traffic=cold)[1]["clearance"].serious


def test_without_a_qnh_no_height_is_judged_and_nothing_passes(tmp_path):
    flights = many(lambda n: on_approach(feet=2500).but(edits=[only(lambda found: found["altitude"] > 400)]))
    found, findings = validated(tmp_path, flights, traffic={})
    assert (found.verdict, findings, found.constraints, found.clearances) == (
        "consistent where flown",
        {},
        (),
        (),
    )


def test_a_go_around_is_held_against_the_missed_approach_and_not_the_descent_path(tmp_path):
    around = [final("09R", 1), (14 + 0j, 3500, 200), (14 - 14j, 4000, 220), (-12 - 14j, 4500, 220)]
    flight = Flown("GA", [*on_approach().points[:-4], *around, *on_approach().points], step_s=2)
    found, findings = validated(tmp_path, [flight])
    assert found.stretches["route"].to_list() == ["IAF", "missed approach", "IAF"]
    assert (leg(found, "missed").in_area.count, findings) == (1, {})
    assert leg(found, "final").vertical_ft.most < 15


def test_a_low_pass_counts_although_the_flight_goes_around_and_does_better(tmp_path):
    around = [final("09R", 2.5), (14 + 0j, 3500, 200), (14 - 14j, 4000, 220), (-12 - 14j, 4500, 220)]
    flight = Flown("GA", [*on_approach(feet=2500).points[:-4], *around, *on_approach().points], step_s=2)
    found, findings = validated(tmp_path, [flight])
    assert next(each for each in found.constraints if each.fix == "IF").broken == 1
    assert (found.stretches["left"][0], "left the final" in findings) == ("went around", False)


def test_a_reversal_is_listed_as_not_validated(tmp_path):
    reversal = {"kind": "base turn", "fix": "NDB", "turn": "right", "time": "1 min"}
    reversal |= {"altitude": "3000 ft", "inbound_altitude": "2060 ft"}
    legs = [
        APPROACH["legs"][2] | {"fix": "NDB"},
        APPROACH["legs"][3],
        DIRECT["legs"][0] | {"altitude": "3000 ft"},
    ]
    approach = APPROACH | {"type": "ndb", "navaid": "NDB", "reversal": reversal, "legs": legs}
    approach |= {"mapt_timing": True}
    navaids = {"NDB": {"kind": "NDB", "position": str(position(-6 + 0j))}}
    found, _ = validated(tmp_path, many(lambda n: on_approach()), approach, navaids=navaids)
    assert found.verdict == "consistent where flown"
    assert "The reversal before its inbound track." in found.not_validated


def climbing(percent, kind="B738", turn=True):
    """Lifts off 0.8 NM before the DER."""
    slope = percent / 100 * NM / FT
    feet = [ELEVATION_FT + slope * each for each in (5, 5 + math.pi, 18 + math.pi)]
    onward = (
        [*arc(6 - 2j, 6 + 0j, -90, feet[:2], 200), (8 - 15j, feet[2], 200)]
        if turn
        else [(31 + 0j, 100 + 30 * slope, 200)]
    )
    return Flown("", [*departure("").points[:3], *onward], type=kind)


def test_climbs_are_given_by_type_against_the_design_gradient(tmp_path):
    flights = many(lambda n: climbing(10) if n < 8 else climbing(5, "A343"))
    found, findings = validated(tmp_path, flights, SID)
    assert (found.verdict, found.whole, found.climb.meets.count) == ("consistent", 12, 12)
    found, findings = validated(tmp_path, flights, SID | {"criteria": {"departure_gradient": "8 %"}})
    slow, quick = found.climb.by_aircraft_type
    assert (slow.aircraft_type, slow.meets.count, quick.meets.count) == ("A343", 0, 8)
    assert (slow.climb_percent, quick.climb_percent) == pytest.approx((5, 10), abs=0.1)
    # 8 % from 5 m over the DER reaches 5000 ft in 10.05 NM.
    assert slow.least_percent == pytest.approx(5 * 10.85 / 10.05 - 500 / (10.05 * NM), abs=0.03)
    assert "4 of 12 departures do not hold 8 %" in findings["gradient"].text


def test_cold_air_can_take_away_a_gradient_that_the_altimeter_shows(tmp_path):
    """7.9 % from 0.8 NM before the DER shows 5000 ft at 9.4 NM, where 8 % asks for 4690 ft.

    At 30° below ISA the aircraft is then about 520 ft lower than it shows.
    """
    flights, steep = many(lambda n: climbing(7.9)), SID | {"criteria": {"departure_gradient": "8 %"}}
    cold = {"qnh": "1013.25 hPa", "performance": {"isa_deviation": "-30 C"}}
    assert "gradient" not in validated(tmp_path, flights, steep)[1]
    found, findings = validated(tmp_path, flights, steep, traffic=cold)
    assert "12 of 12 departures do not hold 8 %" in findings["gradient"].text
    assert found.climb.by_aircraft_type[0].climb_percent == pytest.approx(7.9 * (1 - 30 / 283), abs=0.05)


def test_a_departure_is_no_pass_until_its_climbs_are_seen(tmp_path):
    """After a silence a climb is not measured, though the rest of the route is."""
    heard = only(lambda found: (found["altitude"] < 1000) | (found["altitude"] > 3600))
    found, findings = validated(tmp_path, many(lambda n: climbing(10).but(edits=[heard])), SID)
    assert (found.verdict, findings) == ("consistent where flown", {})
    assert "The climbs of fewer than 10" in found.not_validated[-1]


def test_an_omnidirectional_departure_is_judged_by_its_climbs(tmp_path):
    omni = {
        "type": "departure",
        "runway": "09R",
        "categories": ["C"],
        "turn_altitude": "800 ft",
        "altitude": "3000 ft",
    }
    found, _ = validated(tmp_path, many(lambda n: climbing(10)), omni)
    assert (found.verdict, found.climb.meets.count) == ("consistent where flown", 12)
    assert found.not_validated == ("Where departures turn, and onto which tracks.",)


def test_one_flight_that_meets_an_altitude_does_not_hide_the_many_that_would_miss_it(tmp_path):
    early = arc(2.5 + 1.5j, 2.5 + 0j, 90, (800, 1400), 180)
    away = Flown("", [*departure("").points[:3], *early, (4 + 25j, 5500, 220)])
    found, findings = validated(tmp_path, many(lambda n: away if n else climbing(10)), SID)
    assert [(each.fix, each.met.count, each.met.of) for each in found.constraints] == [("OUT", 1, 1)]
    assert "11 of 12 of today's departures would miss 5000 ft at OUT" in findings["altitude"].text


def test_a_draft_that_nobody_flies_still_gets_climbs_and_flows(tmp_path):
    draft = SID | {"legs": [SID["legs"][0], {"fix": "OUT", "altitude": "9000 ft"}]}
    crossing = [
        Flown(f"X{n}{feet}", [(-9 - 8j, feet, 250), (25 - 8j, feet, 250)], NOON + 900 * n)
        for n in range(4)
        for feet in (6000, 20000)
    ]
    early = arc(2.5 + 1.5j, 2.5 + 0j, 90, (800, 1900), 180)
    away = many(lambda n: Flown("", [*departure("").points[:3], *early, (4 + 25j, 8000 + 900 * n, 220)]))
    found, findings = validated(tmp_path, [*away, *crossing], draft)
    assert found.flights == 0
    # OUT is about 17 NM from the DER, and so 14 NM after their turn.
    (met,) = found.climb.constraints
    assert 0 < met.met.count < 12 and "would miss 9000 ft at OUT" in findings["altitude"].text
    flow = next(each for each in found.flows if each.traffic == "other flights")
    assert (flow.way, flow.flights, flow.altitude_ft, flow.hot) == ("across", 4, pytest.approx(6000), True)
    assert flow.least_nm < 0.15


def test_a_turn_direct_to_a_fix_has_containment_but_no_cross_track_error(tmp_path):
    def fly(n):
        turn = arc(3 + 0.3 * n - 2j, 3 + 0.3 * n + 0j, -80, (1500, 3000), 200)
        end = 8 - 12j if n < 10 else 20 - 12j
        return Flown("", [*departure("").points[:3], *turn, (end, 7000, 220), (end - 3j, 8000, 220)])

    found, _ = validated(tmp_path, many(fly), DIRECT)
    direct = found.legs[1]
    assert (found.whole, direct.in_area.of, direct.cross_track_m) == (10, 10, None)
    assert found.routes[0].along[-1].reference_ft == pytest.approx(1500)
    assert found.turns[0].radius_nm.median == pytest.approx(2, rel=0.03)


def test_a_flight_is_no_error_of_a_route_when_it_keeps_to_its_neighbour(tmp_path):
    beside = APPROACH | {
        "legs": [{"fix": "NEAR", "role": "IAF", "altitude": "4000 ft"}, *APPROACH["legs"][1:]]
    }
    design = _assessed(json.dumps({"procedures": {"p": APPROACH}})).design
    design = design.replace(
        fixes={**design.fixes, "NEAR": position(-12.5 - 8j)}, procedures={"p": APPROACH, "q": beside}
    )
    result = pansops.validate(design, write_csv(tmp_path / "a.csv", many(lambda n: on_approach())))
    assert [each.whole for each in result.procedures.values()] == [12, 0]
    assert not result.findings and not result.passed
    assert result.flights["procedures"][0].to_list() == ["p", "q"]


@pytest.mark.parametrize(
    ("side", "leg_nm", "matched", "kinds"),
    [(1, 4, 12, set()), (-1, 4, 0, set()), (1, 17, 12, {"containment"})],
)
def test_holding(tmp_path, side, leg_nm, matched, kinds):
    fix, across, level = FIXES["HOLD"], 3j * side, (6000, 6000)
    circuit = [
        *arc(fix + across / 2, fix, 180 * side, level, 230),
        *arc(fix - leg_nm + across / 2, fix - leg_nm + across, 180 * side, level, 230),
    ]
    flights = many(lambda n: Flown("", [(fix - 15, 6000, 230), *circuit, *circuit, (fix + 10, 6000, 230)]))
    found, findings = validated(tmp_path, flights, HOLD)
    assert (found.flights, len(found.stretches), set(findings)) == (matched, matched, kinds)


@pytest.mark.parametrize("written_twice", quick_only([False, True], False))
def test_the_outputs(tmp_path, written_twice):
    assessed = _assessed(json.dumps({"procedures": {"<b>": APPROACH, "sid": SID, "msa": {"type": "msa"}}}))
    crossing = [
        Flown(f"X{n}", [(-9 - 8j, 6000, 250), (25 - 8j, 6000, 250)], NOON + 900 * n) for n in range(4)
    ]
    tracks = write_csv(tmp_path / "a.csv", [*many(lambda n: on_approach()), *crossing])
    first = {
        p.name: p.read_bytes() for p in pansops.write(pansops.validate(assessed, tracks), tmp_path / "a")
    }
    again = pansops.validate(assessed, tracks)
    assert to_json(again).encode() == first["results.json"]
    if written_twice:
        assert {p.name: p.read_bytes() for p in pansops.write(again, tmp_path / "b")} == first
    found = json.loads(first["results.json"])
    assert [each["verdict"] for each in found["procedures"].values()] == [
        "consistent",
        "findings",
        "not applicable",
    ]
    assert {"callsign": "F0", "operation": "arrival", "runway": "09R"}.items() <= found["flights"][0].items()
    assert b"<b><b>" not in first["report.html"] and b"&lt;b&gt;" in first["report.html"]
    drawing = ezdxf.readfile(tmp_path / "a/validation.dxf")
    assert not drawing.audit().has_errors and not drawing.audit().has_fixes
    layers = {each.dxf.layer for each in drawing.modelspace()}
    assert {
        "TRAFFIC_DENSITY_1",
        "TRAFFIC_DENSITY_10",
        "SID_HOT_SPOTS",
    } <= layers and "TRAFFIC_DENSITY_30" not in layers
    notes, lines = (drawing.modelspace().query(each) for each in ('TEXT[layer=="NOTES"]', "LWPOLYLINE"))
    assert max(each.dxf.insert.y for each in notes) < min(y for each in lines for _, y in each.vertices())


PARIS, TRACKS = SHARED / "cases/paris.toml", SHARED / "data/tracks/paris.json.gz"


@needs_shared
def test_paris(tmp_path):
    command = [sys.executable, "-m", "pansops", "validate", PARIS, TRACKS, "--out", tmp_path, "--strict"]
    assert subprocess.run(command, capture_output=True).returncode == 1
    found = json.loads((tmp_path / "results.json").read_text())
    assert (found["procedures"]["ils-08r"]["flights"], found["findings"]) == (20, [])
    # All but two departures are vectored off, so the end of that route has no evidence.
    verdicts = [each["verdict"] for each in found["procedures"].values()]
    assert verdicts == ["consistent", "consistent", "consistent where flown"]
    flown = pl.read_csv(tmp_path / "deviations.csv").filter(
        pl.col("to_end_nm").is_between(3000 / NM, 12000 / NM), procedure="ils-08r"
    )
    assert flown["cross_track_m"].abs().median() < 30
    assert abs(flown["vertical_ft"].median()) < 100


def paris(name, **changes):
    design = pansops.load(PARIS)
    return design.replace(procedures={name: design.procedures[name].replace(**changes)}, terrain=())


@needs_shared
@pytest.mark.parametrize("bearing", ["175.26 T", "355.26 T"])
def test_paris_moved_a_mile_sideways_gives_findings(bearing):
    design = paris("ils-08r")
    old = design.runways["08R"]
    marks = {"A": old.threshold, "B": old.end}
    moved = {f"{n}1": {"from": n, "bearing": bearing, "distance": "1 NM"} for n in marks}
    start, end = (design.replace(fixes={**design.fixes, **marks, **moved}).position_of(n) for n in moved)
    # The fixes and the localizer are placed from the threshold, and move with it.
    result = pansops.validate(
        design.replace(runways={**design.runways, "08R": old.replace(threshold=start, end=end)}), TRACKS
    )
    assert result.procedures["ils-08r"].verdict == "findings"
    side = "left" if bearing.startswith("175") else "right"
    assert any("run beside" in each.text and f"1.0 NM to its {side}" in each.text for each in result.findings)


@needs_shared
def test_paris_with_a_climb_of_15_percent_gives_findings():
    result = pansops.validate(paris("departure-08l", criteria={"departure_gradient": "15 %"}), TRACKS)
    assert "do not hold 15 %" in result.findings[0].text
