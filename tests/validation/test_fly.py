"""The simulator's flights against figures worked by hand, and the findings that bad designs must give."""

import math
from functools import cache

import numpy as np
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
    conventional,
    departure,
    heading,
    quick_only,
    radius_nm,
    tas_kt,
)

import pansops
from pansops.geodesy.plane import LocalPlane
from pansops.validation.flying import fleet, run
from pansops.validation.flying.chart import Chart, Published
from pansops.validation.flying.run import fly
from pansops.validation.flying.sorties import SortiePlan, sorties

LOW_END = END | {"altitude": "2000 ft"}
CLIMB = {"path": "CA", "course": heading(0), "altitude": "1000 ft"}


def steady(sketch, wind_kt=0, toward=1j, flights=2, published=None):
    """The fastest flights, with no error or delay, in a given wind. Positions are in NM."""
    sketch.aerodrome = {"wind": [{"altitude": "30000 ft", "speed": f"{wind_kt} kt"}]}
    design = pansops.Design(**sketch.document())
    chart = Chart(
        design,
        LocalPlane(design.aerodrome.position),
        design.procedures["test"],
        sketch.categories,
        published or Published(),
    )
    plan = SortiePlan.of("test", chart, flights, 0)
    for name, value in {
        "wave_size": 0,
        "slowness": 0,
        "mistiming": 0,
        "vigour": 0,
        "pace": 1,
        "wind_share": 1,
    }.items():
        getattr(plan.fleet, name)[:] = value
    plan.fleet.downwind[:] = toward
    (sortie,) = sorties([plan])
    return sortie


def track(sortie, number=0):
    return sortie.trace(number).points / NM


def arrival(fixes, *legs, categories="C", **keys):
    """Level at 5000 ft through the fixes, unless `legs` are given."""
    legs = legs or [{"fix": name, "altitude": "5000 ft"} for name in fixes]
    procedure = {"type": "arrival", "navigation": "RNAV 1", "legs": list(legs)} | keys
    return Terminal(fixes, categories=categories, procedure=procedure)


def flown(sketch, flights=40):
    return fly(pansops.Design(**sketch.document()), flights=flights)


def kinds(result):
    return {finding.kind for finding in result.findings}


@pytest.mark.parametrize(("category", "ias_kt"), [("A", 150), ("D", 250)])
def test_a_fly_by_turn_is_the_arc_tangent_to_both_legs(category, ias_kt):
    """Cat A is held to 3°/s, and Cat D to 25° of bank."""
    radius = radius_nm(tas_kt(ias_kt, 5000), 25)
    sortie = steady(arrival({"P": -8, "Q": 0, "R": 8j}, categories=category))
    rolling, second = (seconds * tas_kt(ias_kt, 5000) / 3600 for seconds in (5, 1))
    assert sortie.log.ends.lead[0] / NM == pytest.approx(radius + rolling, abs=1.1 * second)
    points = track(sortie)
    turning = points[(points.real > -radius) & (points.imag < radius)]
    assert abs(turning - radius * (-1 + 1j)) == pytest.approx(radius, abs=0.06 * radius)
    assert points.real.max() < 0.02


def test_a_tailwind_lengthens_the_anticipation_by_the_square_of_the_ground_speed():
    tas = tas_kt(240, 5000)
    sortie = steady(arrival({"P": -8, "Q": 0, "R": 8j}), wind_kt=50, toward=1)
    expected = radius_nm(tas, 25) * (1 + 50 / tas) ** 2 + 5 * (tas + 50) / 3600
    assert sortie.log.ends.lead[0] / NM == pytest.approx(expected, abs=0.1)


def test_a_fly_over_turn_overshoots_by_its_radius_and_the_time_to_bank():
    legs = {"fix": "P", "altitude": "5000 ft"}, {"fix": "Q", "fly_over": True}, {"fix": "R"}
    sortie, tas = steady(arrival({"P": -3, "Q": 0, "R": 12j}, *legs)), tas_kt(240, 5000)
    beyond = sortie.log.ends.overshoot.max() / NM - radius_nm(tas, 25)
    # Half of the 5 s roll, and up to two steps of the simulation.
    assert 2.5 <= beyond / (tas / 3600) <= 4.7
    assert abs(track(sortie)[-1].real) < 0.02


@pytest.mark.parametrize(("path", "drift"), [("CA", 0), ("VA", 30 / tas_kt(160, 550))])
def test_a_heading_drifts_with_the_wind_and_a_course_does_not(path, drift):
    sketch = departure([CLIMB | {"path": path, "speed": "160 kt"}], navigation="conventional")
    points = track(steady(sketch, wind_kt=30))
    later = points[-1] - points[len(points) // 2]
    assert later.imag / later.real == pytest.approx(drift, abs=0.003)
    assert abs(points[-1] - 1.5) == pytest.approx((1000 * FT - 35) / 0.033 / NM, abs=0.15)


def arc(radius, **first):
    legs = {"fix": "P", "altitude": "5000 ft", **first}, {"fix": "Q"}
    legs += {"path": "RF", "fix": "R", "centre": "C", "turn": "left"}, {"fix": "S"}
    return arrival({"P": -4, "Q": 0, "C": radius * 1j, "R": radius * 2j, "S": radius * 2j - 4}, *legs)


def test_an_rf_leg_is_held_in_wind_with_the_bank_of_its_fastest_point():
    sortie = steady(arc(4), wind_kt=40)
    points = track(sortie)
    assert abs(points[points.real > 0] - 4j) == pytest.approx(4, abs=0.05)
    ground_speed = (tas_kt(240, 5000) + 40) * KT
    assert sortie.log.ends.arc_bank.max() == pytest.approx(
        math.atan(ground_speed**2 / (9.80665 * 4 * NM)), rel=0.01
    )


@pytest.mark.parametrize(("turn", "side"), quick_only([("left", 1), ("right", -1)], ("right", -1)))
def test_a_hold_is_entered_by_sector_and_flown_on_its_own_side(turn, side):
    hold = {"type": "holding", "fix": "H", "course": heading(0), "turn": turn, "altitude": "5000 ft"}
    sortie, tas = steady(Terminal({"H": 0j}, categories="C", procedure=hold)), tas_kt(230, 5000)
    radius, leg = radius_nm(tas, 25), tas / 60
    # Routes are dealt in pairs: along the inbound course, then from 175° to either side of it.
    direct, offset, parallel = (track(sortie, number) for number in (0, 10, 12))
    assert (side * direct.imag).max() == pytest.approx(2 * radius, rel=0.03)
    assert (side * direct.imag).min() > -0.1
    along = offset[offset.real < -0.8 * leg][0] - offset[offset.real < -0.6 * leg][0]
    assert side * along.imag / -along.real == pytest.approx(math.tan(math.radians(30)), abs=0.01)
    assert abs(parallel[parallel.real < -0.9 * leg][0].imag) < 0.1
    assert all(abs(each[-1]) < 0.3 for each in (direct, offset, parallel))


def test_a_vertical_path_is_flown_down_to_the_oca_and_no_lower():
    sketch = Sketch(missed=(LOW_END,), localizer=1.8)
    trace = steady(sketch, published=Published("CAT I", 100.0)).trace(0)
    final = (trace.points.real > -4 * NM) & (trace.points.real < -NM)
    path = 45 - trace.points.real[final] * math.tan(math.radians(3))
    assert trace.altitude_m[final] == pytest.approx(path, abs=6)
    assert 100 <= trace.altitude_m.min() < 110
    assert trace.altitude_m[-1] == pytest.approx(2000 * FT)


def test_95_percent_of_errors_lie_within_the_tolerance():
    design = pansops.Design(**arrival({"P": -8, "Q": 0}).document())
    chart = Chart(design, LocalPlane(design.aerodrome.position), design.procedures["test"], "C", Published())
    drawn = SortiePlan.of("test", chart, 20_000, 0).fleet
    drawn.wandered = np.zeros(20_000)
    first = fleet.error(drawn).imag
    assert np.mean(abs(first) < 1) == pytest.approx(0.95, abs=0.007)
    drawn.wandered += NM
    assert np.corrcoef(first, fleet.error(drawn).imag)[0, 1] > 0.95


def test_the_error_on_a_radial_grows_with_the_distance_from_its_vor():
    sketch = departure([{"fix": "END", "navaid": "AID"}], {"END": 22}, navaids={"AID": ("VOR/DME", 2)})
    traces = flown(sketch, 400).procedures["test"].picture.traces
    for distance in 8, 16:
        aside = [np.interp((2 + distance) * NM, each.points.real, each.points.imag) / NM for each in traces]
        tolerance = 0.1 + distance * math.tan(math.radians(5.2))
        assert np.std(aside) == pytest.approx(tolerance / 1.93, rel=0.25)


def reversing(kind, **length):
    reversal = {
        "kind": kind,
        "fix": "AID",
        "turn": "left",
        "altitude": "3000 ft",
        "inbound_altitude": "2200 ft",
    }
    legs = FAF | {"fix": "AID"}, MAPT, LOW_END
    return conventional(
        "VOR/DME", -5, legs, categories="B", reversal=reversal | (length or {"time": "2 min"})
    )


HOLD = {"path": "HM", "fix": "END", "course": heading(150), "turn": "left", "altitude": "2000 ft"}
SOUND = {
    "TF, HF, HM": Sketch(
        {"IAF": -11 + 7j},
        missed=(LOW_END, HOLD),
        procedure={
            "transitions": {
                "T": [{"fix": "IAF", "role": "IAF", "altitude": "4000 ft"}, {"fix": "IF"}],
                "H": [
                    {"path": "HF", "fix": "IF", "role": "IF", "course": "90 T", "altitude": "3000 ft"},
                    {"fix": "FAF"},
                ],
            }
        },
        approach=(IF, FAF),
    ),
    "CA, DF": Sketch(
        {"END": -5 - 14j}, missed=(CLIMB, LOW_END | {"path": "DF", "turn": "right"}), categories="C"
    ),
    "ILS, fly-over": Sketch(
        {"M": 6, "END": 4 + 14j},
        missed=({"fix": "M", "fly_over": True}, LOW_END | {"path": "DF"}),
        localizer=1.8,
    ),
    "RF": arc(5),
    "AF": conventional(
        legs=(
            {"fix": "IAF", "role": "IAF", "altitude": "4000 ft"},
            IF | {"path": "AF", "centre": "AID", "turn": "right"},
            *(FAF, MAPT, LOW_END),
        ),
        fixes={"IAF": 2 + 13 * heading(230)},
    ),
    "VA, VI, CF": departure(
        [
            CLIMB | {"path": "VA"},
            {"path": "VI", "course": heading(50)},
            {"path": "CF", "fix": "END", "course": heading(0)},
        ],
        {"END": 28 + 8j},
    ),
    "FA, VM": departure([CLIMB | {"path": "FA", "fix": "RW09"}, {"path": "VM", "course": heading(-60)}]),
    "FM": departure([{"fix": "P"}, {"path": "FM", "fix": "P", "course": heading(0)}], {"P": 5}),
    "omnidirectional": departure([], turn_altitude="800 ft", altitude="2500 ft"),
    "base turn": reversing("base turn", distance="6 NM"),
    "45/180": reversing("45/180"),
    "80/260": reversing("80/260"),
    "racetrack": reversing("racetrack"),
}


@pytest.fixture(scope="module")
def sound_sorties():
    """Flown as one fleet, which takes little longer than one design does."""
    assessed = {name: pansops.assess(pansops.Design(**each.document())) for name, each in SOUND.items()}
    plans = [
        SortiePlan.of("test", chart, 24, 0)
        for each in assessed.values()
        for chart in run._charts(each, "test")
    ]
    return {name: (assessed[name], sortie) for name, sortie in zip(SOUND, sorties(plans), strict=True)}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_design_comes_out_clean(sound_sorties, name):
    (assessed, sortie), findings = sound_sorties[name], []
    (held,) = run._judge(assessed, "test", iter([sortie]), findings).containment
    assert findings == []
    assert held.in_area.count == held.in_area.of >= 24
    assert held.in_area.low == pytest.approx(0.025 ** (1 / held.in_area.of))


def test_an_area_narrowed_by_an_override_shows_escapes():
    """Its semi-width is 0.5 NM, and errors reach 4 / 2.73 of the XTT of 1 NM."""
    criteria = {"xtt_factor": "50 %", "buffer_terminal": "0 NM"}
    result = flown(arrival({"P": -10, "Q": 10}, criteria=criteria))
    (held,) = result.procedures["test"].containment
    assert kinds(result) == {"outside area", "secondary area"}
    assert not result.passed
    assert held.worst.distance_m == pytest.approx(abs(held.worst.point.imag) - 0.5 * NM, abs=2)
    assert 0.3 * NM < held.worst.distance_m < 0.97 * NM
    assert held.in_primary.count <= held.in_area.count < 30


def test_the_secondary_area_alone_is_not_serious():
    result = flown(arrival({"P": -10, "Q": 10}, criteria={"xtt_factor": "50 %"}))
    assert kinds(result) == {"secondary area"}
    assert result.passed


def test_a_missed_approach_area_does_not_protect_the_final_under_it():
    narrow = {"criteria": {"xtt_factor": "10 %", "buffer_close": "0.1 NM"}}
    back = LOW_END | {"path": "DF", "turn": "right"}
    result = flown(Sketch({"END": -14 + 1j}, missed=(CLIMB, back), procedure=narrow), 12)
    outside = result.procedures["test"].picture.outside
    assert ((abs(outside.imag) < 0.5 * NM) & (abs(outside.real + 1.5 * NM) < NM)).any()


def test_turns_that_overlap_make_a_leg_too_short():
    """Each needs 2.1 NM of the 2.5 NM between them."""
    result = flown(arrival({"P": -8, "Q": 0, "R": 2.5j, "S": 12 + 2.5j}))
    (finding,) = (each for each in result.findings if each.kind == "leg too short")
    assert finding.serious
    assert "TF to R" in finding.text


def test_a_tight_rf_leg_needs_too_much_bank_and_is_overshot():
    """At 265 kt TAS in 57 kt of tailwind, 30° of bank gives a radius of 2.6 NM."""
    tight, slowed = arc(1.6), arc(2.1, speed="160 kt")
    tight.procedure |= {"navigation": "A-RNP", "rnp": "0.3 NM"}
    assert {"bank", "overshoot"} <= kinds(flown(tight))
    assert kinds(flown(slowed)) == set()


def test_a_speed_limit_too_near_the_start_is_missed():
    """From 240 kt, at 1 kt a second, over a leg of under a minute."""
    legs = {"fix": "P", "altitude": "5000 ft"}, {"fix": "Q", "speed": "160 kt"}, {"fix": "R"}
    assert kinds(flown(arrival({"P": -2, "Q": 0, "R": 8}, *legs))) == {"speed missed"}
    assert kinds(flown(arrival({"P": -12, "Q": 0, "R": 8}, *legs))) == set()


def test_a_climb_constraint_is_missed_by_what_the_design_gradient_lacks():
    result = flown(departure([{"fix": "P", "altitude": "3000 ft"}, {"fix": "Q"}], {"P": 7.5, "Q": 15}))
    assert kinds(result) == {"altitude missed"}
    earliest, nominal = ((35 + 0.033 * distance * NM) / FT for distance in (5.2, 6))
    assert earliest <= result.procedures["test"].legs[0].lowest_ft <= nominal + 20


def test_a_category_climbs_at_its_own_gradient_and_not_at_a_steeper_one_of_another():
    """Only the turn of Cat D is wide enough to take in the obstacle."""
    legs = [CLIMB, {"path": "DF", "fix": "OUT", "turn": "right", "altitude": "5000 ft"}]
    result = departure(legs, {"OUT": -10 - 12j}, [(8 - 3j, 400)], categories="AD").result()
    slow, fast = (chart.published.climbs for chart in run._charts(result, "test"))
    assert slow == ((pytest.approx(0.033), math.inf),)
    assert fast[0][0] > 0.034


def test_a_steep_descent_ends_high_by_what_8_percent_lacks():
    legs = {"fix": "P", "altitude": "10000 ft"}, {"fix": "Q", "altitude": "5000 ft"}
    result = flown(arrival({"P": -6, "Q": 0}, *legs))
    assert kinds(result) == {"descent too steep"}
    assert not result.passed
    (leg,), att_ft = result.procedures["test"].legs, 0.08 * 0.8 * NM / FT
    assert leg.lowest_ft >= 10_000 - 0.08 * 6 * NM / FT - att_ft - 80
    assert leg.highest_ft <= 10_000 - 0.08 * 6 * NM / FT + att_ft


def test_a_heading_that_never_meets_its_track_is_reported_as_lost():
    legs = [CLIMB, {"path": "VI", "course": heading(-40)}, {"path": "CF", "fix": "END", "course": heading(0)}]
    assert steady(departure(legs, {"END": 28 + 8j})).log.ends.lost.sum() == 2


@cache
def last_points(**keys):
    missed = CLIMB, LOW_END | {"path": "DF", "turn": "right"}
    approach = {"fix": "IAF", "role": "IAF", "altitude": "4000 ft"}, IF, FAF
    sketch = Sketch({"IAF": -11 + 7j, "END": -3 - 10j}, approach, missed, **keys)
    procedure = flown(sketch, 12).procedures["test"]
    ends = [each.points[-1] / sketch.turned(1) for each in procedure.picture.traces]
    ends = np.sort_complex(np.conj(ends) if sketch.mirrored else ends)
    return procedure.containment[0].in_primary.count, ends


CHANGES = {"mirrored": True, "rotation_deg": 137.0, "origin": (-62.0, 179.95)}


@pytest.mark.parametrize("change", quick_only([CHANGES, *({key: CHANGES[key]} for key in CHANGES)], CHANGES))
def test_the_flights_turn_and_mirror_with_the_design(change):
    (count, ends), (changed_count, changed_ends) = last_points(), last_points(**change)
    assert changed_count == count
    assert changed_ends == pytest.approx(ends, abs=5)


HOLD_AT_END = {"path": "HM", "fix": "END", "course": 1 + 0j, "turn": "left", "altitude": "4000 ft"}


@pytest.mark.parametrize(
    "sketch",
    [
        departure([{"fix": "END"}, HOLD_AT_END], {"END": 11.5}),
        Sketch(missed=(END | {"altitude": "4000 ft"}, HOLD_AT_END), categories="C"),
        departure(
            [{"fix": "X", "fly_over": True}, END | {"role": None}],
            {"X": 9, "END": 9 + 20 * heading(115)},
            (),
            "A",
        ),
    ],
    ids=[
        "from a departure into a hold",
        "from a missed approach into one",
        "round a large turn the published way",
    ],
)
def test_a_climb_stays_in_its_areas(sketch):
    found = fly(sketch.result(), flights=150).procedures["test"].containment[0]
    assert (found.in_area.count, found.worst) == (150, None)
