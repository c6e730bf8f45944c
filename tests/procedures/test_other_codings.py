"""A flight that is coded another way, or given more clearance, is protected no less."""

import math
from dataclasses import replace

import numpy as np
import pytest
from building import (
    END,
    FAF,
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
    shape,
    tas_kt,
    transition,
)

from pansops import InputError

COLD = {"minimum_temperature": "-10 C"}
LINES = {
    "ILS": {"localizer": 1.62, "procedure": {"navigation": "RNP APCH"}},
    "LPV": {"procedure": {"minima": ["LPV"]}},
    "LNAV/VNAV": {"procedure": {"minima": ["LNAV/VNAV"]}, "aerodrome": COLD},
    "RNP AR": {"procedure": {"type": "rnp-ar"}, "aerodrome": COLD},
}
TURN = {"path": "DF", "fix": "END", "turn": "left", "altitude": "9000 ft"}


def climb(feet):
    return {"path": "CA", "course": 1 + 0j, "altitude": f"{feet} ft"}


def with_keys(sketch, **keys):
    return replace(sketch, procedure=sketch.procedure | keys)


AFTER_A_FIX = {
    "departure": lambda *legs: departure([*legs, TURN], {"T": 9, "END": -10 + 14j}),
    "LNAV": lambda *legs: Sketch({"T": 9, "END": -10 + 14j}, missed=(*legs, TURN), categories="C"),
    "VOR": lambda *legs: conventional(
        legs=(IF, FAF, MAPT, *legs, TURN), fixes={"T": 9}, navaids={"END": ("VOR", -10 + 14j)}
    ),
}


@pytest.mark.parametrize("kind", AFTER_A_FIX)
def test_an_altitude_already_reached_leaves_the_turn_at_the_fix_protected(kind):
    over = {"fix": "T", "fly_over": True}
    at_fix, at_altitude = (AFTER_A_FIX[kind](over, *legs).assess() for legs in ([], [climb(1000)]))
    ahead = shape(at_fix)
    assert shape(at_altitude).bounds[2] >= ahead.bounds[2] - 0.001
    assert ahead.difference(shape(at_altitude)).area < 0.002 * ahead.area
    assert at_altitude.turns[-1].tas_kt == at_fix.turns[-1].tas_kt
    assert [each for each in at_altitude.notes if "the turn at" in each] == [
        each for each in at_fix.notes if "the turn at" in each
    ]


@pytest.mark.parametrize(("line", "xz_m"), [("ILS", 900), ("LNAV/VNAV", 1400)])
def test_an_altitude_reached_before_the_mapt_still_lets_the_turn_wait_until_xz(line, xz_m):
    """The obstacle puts the OCA above the turn altitude. The delay is 6 s at 265 kt, with 30 kt of wind."""
    sketch = Sketch({"END": -12 + 10j}, missed=(climb(600), TURN), obstacles=[(-2, 200)], **LINES[line])
    (latest,) = (each.shape for each in sketch.assess().features if each.role == "latest turn")
    assert latest.centroid.x == pytest.approx(xz_m + 6 * (tas_kt(265, 1098.4) + 30) * KT, abs=1)


@pytest.mark.parametrize(
    "more", [{"mountainous": "100 %"}, {"criteria": {"moc_intermediate": "300 m"}}], ids=["mountains", "MOC"]
)
def test_more_clearance_does_not_end_the_ils_surfaces_before_the_fap(more):
    """The FAP is 600 m high and 11,162 m out. The obstacle is on the centreline, above the glide path."""
    legs = IF, FAF | {"altitude": "630 m"}
    sketch = Sketch({"IF": -12, "FAF": -11_160 / NM}, legs, obstacles=[(-11_020 / NM, 700)], localizer=1.62)
    assert with_keys(sketch, **more).oca() == pytest.approx(700 + 49)


@pytest.mark.parametrize("line", [*LINES, "LNAV"])
def test_mountains_raise_the_height_allowed_nowhere_and_shrink_no_area(line):
    rng = np.random.default_rng(11)
    places = rng.uniform(-14, 4, 12) + 1j * rng.uniform(-1, 1, 12)
    sketch = Sketch(
        {"IF": -15, "FAF": -9.1},
        (IF | {"altitude": "4000 ft"}, FAF | {"altitude": "3050 ft"}),
        obstacles=[(complex(each), 30 + max(-85 * each.real, 60)) for each in places],
        **LINES.get(line, {}),
    )
    flat, mountains = sketch.assess(), with_keys(sketch, mountainous="100 %").assess()
    assert mountains.minima[0].exact_oca_m >= flat.minima[0].exact_oca_m
    for name in ("intermediate", "precision segment", "final"):
        assert shape(flat, name).difference(shape(mountains, name)).area < 1e-4


@pytest.mark.parametrize("line", LINES)
@pytest.mark.parametrize("routes", ["N", "NS"])
def test_level_flight_from_the_fix_to_the_fap_is_held_against_the_fafs_altitude(line, routes):
    """The fix is 7 NM out and the FAP 5 NM. An obstacle of 415 m between them needs 565 m, or 1900 ft."""
    transitions = {
        name: [{"fix": name, "role": "IF", "altitude": "3500 ft"}, {"fix": "X"}] for name in routes
    }
    sketch = Sketch(
        {"X": -11, "FAF": -7, "N": -17, "S": -15},
        ({"fix": "X", "altitude": "2600 ft"}, FAF),
        obstacles=[(-5.6 + 0.1j, 415)],
        **LINES[line],
    )
    found = with_keys(sketch, transitions=transitions).assess()
    assert segment(found, "intermediate X-FAF").minimum_altitude_ft == 1900
    assert not check(found, "altitude against the segment minimum: intermediate X-FAF").passed


@pytest.mark.parametrize("altitude", ["1400 ft", "2400 ft"])
def test_a_transition_cannot_give_the_faf_another_altitude(altitude):
    transitions = {
        "N": [{"fix": "N", "role": "IF", "altitude": "3000 ft"}, {"fix": "FAF", "altitude": "533.4 m"}],
        "S": [{"fix": "S", "role": "IF", "altitude": "3000 ft"}, {"fix": "FAF", "altitude": altitude}],
    }
    sketch = Sketch({"N": -11 + 1j, "S": -11 - 1j}, (FAF,), procedure={"transitions": transitions})
    with pytest.raises(InputError, match=r"transitions.S\[2\]: the FAF is at 1750 ft"):
        sketch.assess()


@pytest.mark.parametrize("arc_ends_at_fap", [False, True])
def test_the_roll_out_point_is_checked_wherever_the_fap_is(arc_ends_at_fap):
    """From an OCH of 296 ft, 50 s at 160 kt with 15 kt of tailwind."""
    arc, start = (
        {"fix": "R", "path": "RF", "centre": "C", "turn": "left"},
        {"fix": "A", "altitude": "2340 ft"},
    )
    legs = (
        (start, arc | {"role": "FAP", "altitude": "840 ft"})
        if arc_ends_at_fap
        else (start | {"role": "FAP"}, arc)
    )
    fixes = {"IF": -5.2 + 9j, "A": -5.2 + 3j, "C": -2.2 + 3j, "R": -2.2, "M": 3}
    missed = {"fix": "M", "rnp": "0.6 NM"}, END
    sketch = Sketch(fixes, (IF | {"speed": "180 kt"}, *legs), missed, "C", **LINES["RNP AR"])
    found = check(sketch.assess(), "final roll-out point")
    needed = (296 * 0.3048 - 15) / math.tan(math.radians(3)) + 50 * (tas_kt(160, 98.4) + 15) * KT
    assert (found.passed, found.value, found.limit) == (False, 2.2, pytest.approx(needed / NM, abs=0.01))


@pytest.mark.parametrize(("line", "legs"), [("LNAV/VNAV", ()), ("RNP AR", ()), ("RNP AR", ({"fix": "X"},))])
def test_the_lowest_och_of_an_offset_final_goes_by_its_vertical_path(line, legs):
    """125 m for Cat C at 10°, and 18 % more for each 1 % of descent over 5.2 %."""
    way = heading(10)
    fixes = {"IF": -1 - 10 * way, "FAF": -1 - 4 * way, "X": -1 - way, "MP": -1, "END": -1 + 14 * way}
    sketch = Sketch(
        fixes, (IF, FAF, *legs), categories="C", mapt={"fix": "MP", "role": "MAPt"}, **LINES[line]
    )
    expected = 125 * (1 + 0.18 * (100 * math.tan(math.radians(3.5)) - 5.2))
    assert with_keys(sketch, vpa="3.5 deg").oca() == pytest.approx(30 + expected, abs=0.01)


PLAIN, STEP_DOWN = {"fix": "PLAIN"}, {"fix": "S", "role": "SDF", "altitude": "1100 ft"}


@pytest.mark.parametrize(
    "sketch",
    [
        conventional(legs=(IF, PLAIN, FAF, MAPT, END), fixes={"PLAIN": -5.2}, obstacles=[(-5.3, 300)]),
        Sketch({"PLAIN": -3.1, "S": -3}, (IF, FAF, PLAIN, STEP_DOWN), obstacles=[(-3.2, 300)]),
    ],
)
def test_a_short_leg_does_not_hide_the_early_tolerance_of_its_fix(sketch):
    assert sketch.oca() == pytest.approx(300 + 75)


def test_nor_in_rnp_ar():
    """The intermediate starts one RNP before the IF. 800 m with 150 m of clearance."""
    route = {"fix": "A", "role": "IAF", "altitude": "4000 ft"}, PLAIN, IF, FAF
    sketch = Sketch({"A": -20, "PLAIN": -11.3}, route, obstacles=[(-11.9, 800)], **LINES["RNP AR"])
    assert segment(sketch.assess(), "intermediate").exact_altitude_m == pytest.approx(950)


def test_an_arc_to_the_faf_ends_the_intermediate_there_for_lpv_too():
    arc = FAF | {"path": "RF", "centre": "C", "turn": "left"}
    sketch = Sketch({"IF": -9 + 6j, "A": -9 + 4j, "C": -5 + 4j}, (IF, {"fix": "A"}, arc), **LINES["LPV"])
    assert shape(sketch.assess(), "intermediate").bounds[2] == pytest.approx(-5, abs=0.05)


def test_the_order_of_transitions_does_not_change_the_body_geometry():
    slow, fast = ({"fix": name, "role": "IAF", "altitude": "3000 ft"} for name in "SF")
    tables = {"S": [slow | {"speed": "140 kt"}, {"fix": "IF"}], "F": [fast, {"fix": "IF"}]}
    fixes = {
        "S": -4.75 + 16j,
        "F": -4.75 + 15j,
        "IF": -4.75 + 9j,
        "FAF": -4.75 + 1.75j,
        "B": -3,
        "C": -3 + 1.75j,
    }
    legs = IF, FAF | {"altitude": "1978 ft"}, {"fix": "B", "path": "RF", "centre": "C", "turn": "left"}
    sketch = Sketch(fixes, legs, categories="C", **LINES["RNP AR"])
    found = [
        max(
            each.value
            for each in with_keys(sketch, transitions={name: tables[name] for name in order}).assess().figures
            if each.name == "bg"
        )
        for order in ("SF", "FS", "F", "S")
    ]
    assert found[0] == found[1] == found[2] > found[3]


def test_the_z_plane_of_cat_2_constants_counts_without_those_of_cat_1():
    """Z starts at 1400 m. The obstacle is 52 m high at 3000 m: (52 × 40 − 1600) / (40 + 19.08), and 22 m of loss."""
    planes = {"W": [0.0358, 0, -6.19], "X": [0.035282, 0.2347, -21.59], "Y": [0.031955, 0.280291, -28.70]}
    oas = [{"line": "CAT II", "categories": ["C"], "constants": planes | {"Z": [-0.025, 0, -35]}}]
    sketch = Sketch(categories="C", localizer=1.62, obstacles=[(3000 / NM, 82)])
    assert with_keys(sketch, minima=["CAT II"], oas=oas).oca() == pytest.approx(30 + 8.12 + 22, abs=0.02)


@pytest.mark.parametrize(
    ("category", "feet", "keys"),
    [("H", 6000, {"distance": "5 NM"}), ("H", 6000, {}), ("C", 14000, {"turbulence": True})],
)
def test_more_levels_never_shrink_a_hold(category, feet, keys):
    hold = {"type": "holding", "fix": "IF", "course": 1 + 0j, "altitude": "4000 ft"} | keys
    lower, higher = (
        shape(
            Terminal(categories=category, procedure=hold | {"max_altitude": f"{top} ft"}).assess(),
            roles=["primary"],
        )
        for top in (feet, feet + 100)
    )
    assert higher.buffer(0.001).covers(lower)


def test_circling_clears_a_runway_that_is_given_as_higher_than_its_aerodrome():
    sketch = Terminal(categories="A", procedure={"type": "circling"}, runway={"end_elevation": "90 m"})
    assert sketch.oca() == pytest.approx(90 + 90)


@pytest.mark.parametrize(
    ("category", "length", "obstacle", "localizer"),
    [("B", 4, (-4.4 - 2j, 250), None), ("C", 6, (-5.6 + 2.9j, 510), 1.7), ("B", 4, (-3.8 + 1.8j, 520), 1.7)],
)
def test_a_plain_fix_after_a_turn_at_the_if_takes_no_area_away(category, length, obstacle, localizer):
    fixes = {"N": -5 - length + 12j, "PLAIN": -5 - 0.45 * length, "IF": -5 - length}
    sketch = Sketch(
        fixes, categories=category, obstacles=[obstacle], procedure=transition("N"), localizer=localizer
    )
    without, with_fix = (
        max(
            each.exact_altitude_m
            for each in replace(sketch, approach=legs).assess().segments
            if each.controlling
        )
        for legs in ((IF, FAF), (IF, PLAIN, FAF))
    )
    assert with_fix == pytest.approx(without, abs=0.5)


def test_a_plain_fix_between_two_turns_leaves_the_second_its_area():
    way = heading(60)
    fixes = {"X": 9, "PLAIN": 9 + 10.5 * way, "Y": 9 + 14 * way, "END": 9 + 14 * way + 16 * heading(-30)}
    x, y = ({"fix": name, "fly_over": True} for name in "XY")
    without, with_fix = (
        shape(Sketch(fixes, missed=legs).assess()) for legs in ((x, y, END), (x, PLAIN, y, END))
    )
    assert with_fix.buffer(0.01).covers(without)
