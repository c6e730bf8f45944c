"""OCA/H and segment minima against sums worked here."""

import cmath
import math

import pytest
from building import (
    ANSWERS,
    DATA,
    END,
    FAF,
    FT,
    IF,
    NM,
    SHARED,
    Sketch,
    check,
    needs_shared,
    segment,
    soc_m,
    transition,
)

import pansops

TAN_15 = math.tan(math.radians(15))
SDF = {"fix": "SDF", "role": "SDF", "altitude": "1100 ft"}
CLIMB = {"path": "CA", "course": 1 + 0j, "altitude": "400 m"}
BACK = {"path": "DF", "fix": "END", "turn": "left", "altitude": "9000 ft"}


def close(value):
    """Never under it, and no more than the search tolerance over."""
    return pytest.approx(value + 0.03, abs=0.05)


@pytest.mark.parametrize("case", [name for name, each in ANSWERS.items() if "exact_oca_m" in each])
def test_answers_computed_apart(case):
    expected = ANSWERS[case]
    minima = pansops.assess(DATA / "answers" / f"{case}.toml").procedures["test"].minima
    assert {each.category: each.exact_oca_m for each in minima} == pytest.approx(
        expected["exact_oca_m"], abs=0.02
    )
    assert {each.line for each in minima} == {expected["line"]}
    assert minima[-1].controlling == (None if case == "baro-clear" else "OB1")


@pytest.mark.parametrize(
    ("name", "place", "clearance"),
    [
        ("initial", -16 + 1.2j, 300),
        ("initial", -16 - 2j, 120),
        ("intermediate", -9, 150),
        ("intermediate", -9 + 1.875j, 75),
        # In the taper the secondary area is measured at right angles to the track.
        ("intermediate", -6 + 1.5j, 150 * 2 * (1 - 1.5 / (1.45 + math.tan(math.radians(30))))),
        ("final", -3 + 0.475j, 75),
        ("final", -3 - 0.76j, 30),
        ("missed", 10, 50),
    ],
)
def test_clearance_in_each_segment(name, place, clearance):
    found = segment(
        Sketch({"IAF": -20}, obstacles=[(place, 250)], procedure=transition("IAF")).assess(), name
    )
    assert (found.exact_altitude_m, found.controlling) == (close(250 + clearance), "OB1")


def test_rounding_is_upward_and_last():
    minimum = Sketch(obstacles=[(-3, 800 * FT - 75 + 0.01)]).assess().minima[0]
    assert (minimum.oca_ft, minimum.och_ft) == (810, 710)
    assert Sketch(obstacles=[(-3, 800 * FT - 75)]).assess().minima[0].oca_ft == 800
    assert (
        segment(Sketch(obstacles=[(-9, 1501 * FT - 150)]).assess(), "intermediate").minimum_altitude_ft
        == 1600
    )


@pytest.mark.parametrize(("aerodrome_m", "datum_m"), [(31.9, 31.9), (32.1, 30)])
def test_och_is_above_the_threshold_only_if_that_is_over_2_m_lower(aerodrome_m, datum_m):
    found = Sketch(aerodrome={"elevation": f"{aerodrome_m} m"}, obstacles=[(-3, 109)]).assess()
    assert found.minima[0].och_ft == math.ceil((184 - datum_m) / FT / 10) * 10


def test_with_no_obstacle_the_floor_controls():
    minimum = Sketch().assess().minima[0]
    assert (minimum.exact_oca_m, minimum.controlling) == (105, None)


def test_runners_up_and_their_sums():
    accuracy = {"horizontal_accuracy": "40 m", "vertical_accuracy": "3 m"}
    obstacles = [(-3, 100), (-2 + 0.7j, 170, accuracy), (4, 240, accuracy), (0.5, 110)]
    minimum = Sketch(obstacles=obstacles).assess().minima[0]
    assert [each.obstacle for each in (minimum.working, *minimum.runners_up)] == ["OB2", "OB1", "OB4", "OB3"]
    for each in (minimum.working, *minimum.runners_up):
        assert sum(term.value_m for term in each.terms) == pytest.approx(each.total_m)


@pytest.mark.parametrize(("category", "ias"), [("A", 100), ("B", 130), ("C", 160), ("D", 185), ("E", 230)])
def test_straight_missed_approach(category, ias):
    assert Sketch(obstacles=[(5, 400)], categories=category).oca() == close(
        430 - 0.025 * (5 * NM - soc_m(ias))
    )


def test_helicopters_start_to_climb_sooner():
    soc = 0.24 * NM + (soc_m(90) - 0.24 * NM) * 8 / 18
    assert Sketch(obstacles=[(5, 400)], categories="H").oca() == close(430 - 0.025 * (5 * NM - soc))


@pytest.mark.parametrize(("before_soc_m", "clearance"), [(0, 30), (1000, 55), (2100, 75)])
def test_before_the_soc_final_clearance_relaxes_to_the_climb_surface(before_soc_m, clearance):
    assert Sketch(obstacles=[((soc_m(185) - before_soc_m) / NM, 100)]).oca() == close(100 + clearance)


def test_steeper_climbs_are_published_beside_the_nominal_one():
    found = Sketch(obstacles=[(5, 450)], procedure={"climb_gradients": ["4 %", "2.5 %"]}).assess()
    assert [each.climb_gradient_percent for each in (*found.minima, *found.other_minima)] == [2.5, 4]
    assert found.other_minima[0].exact_oca_m == close(480 - 0.04 * (5 * NM - soc_m(185)))


@pytest.mark.parametrize(("degrees", "clearance"), [(14, 30), (16, 50), (60, 50)])
def test_turn_at_a_fix_counts_the_shortest_distance_from_the_earliest_turn(degrees, clearance):
    outbound = cmath.rect(1, math.radians(degrees))
    obstacle = 6 + 6 * outbound
    legs = ({"fix": "TURN", "fly_over": True}, END)
    sketch = Sketch(
        {"TURN": 6, "END": 6 + 14 * outbound}, missed=legs, obstacles=[(obstacle, 700)], categories="A"
    )
    nearest = complex(5.2, min(obstacle.imag, 2))
    assert sketch.oca() == close(
        700 + clearance - 0.025 * (5.2 * NM - soc_m(100) + abs(obstacle - nearest) * NM)
    )


def test_a_turn_at_the_mapt_gains_nothing_before_the_soc():
    sketch = Sketch({"END": 14j}, obstacles=[(4j, 300)], categories="A")
    assert sketch.oca() == close(350 - 0.025 * (abs(4j - complex(-0.24, 0.95)) * NM - 0.24 * NM - soc_m(100)))


def turning_at_altitude(*obstacles):
    return Sketch({"END": -10 + 12j}, missed=(CLIMB, BACK), obstacles=list(obstacles), categories="B")


def test_turn_at_an_altitude_counts_from_the_initiation_area():
    found = turning_at_altitude((-3, 125), (2 + 6j, 600)).assess()
    # Square to the edge that splays from (-0.24, 0.95).
    distance = (6 - 0.95 - 2.24 * TAN_15) * math.cos(math.radians(15)) * NM
    assert found.turn_altitudes[0].exact_altitude_m == close(650 - 0.025 * distance)
    failed = check(found, "altitude against its minimum: missed approach turn")
    assert (failed.passed, failed.value, failed.limit) == (False, 400, 455)
    assert found.minima[0].exact_oca_m == close(200)
    assert failed.rule in found.minima[0].unmet


def test_the_turning_point_follows_from_the_oca():
    found = turning_at_altitude((-3, 125)).assess()
    (line,) = (each.shape for each in found.features if each.role == "turn altitude")
    assert line.centroid.x == pytest.approx(soc_m(130) + 200 / 0.025, abs=1)


def test_inside_the_initiation_area_an_obstacle_sets_both_the_oca_and_the_turn_altitude():
    found = turning_at_altitude((3, 360)).assess()
    assert found.minima[0].exact_oca_m == close(390 - 0.025 * (3 * NM - soc_m(130)))
    assert found.turn_altitudes[0].exact_altitude_m == close(410)


def test_a_climb_that_goes_on_straight_raises_the_oca():
    sketch = Sketch(missed=(CLIMB, {**END, "path": "DF"}), obstacles=[(11, 700)], categories="B")
    assert sketch.oca() == close(730 - 0.025 * (11 * NM - soc_m(130)))


def test_a_higher_oca_cannot_hide_an_obstacle_after_the_turn():
    # The turn is 19° from the latest turning point that the lowest OCA gives, and 14° with the tower.
    legs = ({**CLIMB, "altitude": "2000 ft"}, {"path": "DF", "fix": "END"})
    for obstacles in ([(12 - 1j, 1200)], [(12 - 1j, 1200), (-2, 325)]):
        found = Sketch({"END": 22 - 4j}, missed=legs, obstacles=obstacles, categories="C").assess()
        assert not check(found, "altitude against its minimum: missed approach turn").passed


def stepping_down(*obstacles, **procedure):
    return Sketch({"SDF": -3}, (IF, FAF, SDF), obstacles=list(obstacles), procedure=procedure).assess()


def test_minima_with_and_without_the_step_down_fix():
    found = stepping_down((-4, 240), (-2, 100))
    assert [each.exact_oca_m for each in (*found.minima, *found.other_minima)] == [close(175), close(315)]
    assert found.other_minima[0].without_step_down
    assert segment(found, "final FAF-SDF").minimum_altitude_ft == 1040


def test_the_descent_may_start_at_the_earliest_step_down_fix():
    assert [stepping_down((x, 200)).minima[0].controlling for x in (-3.25, -3.23)] == [None, "OB1"]


@pytest.mark.parametrize(("above_m", "controlling"), [(-0.5, None), (0.5, "OB1")])
def test_the_15_percent_plane_exempts_only_on_request(above_m, controlling):
    obstacle = (-2.9, 1100 * FT - 75 - 0.15 * 0.34 * NM + above_m)
    found = stepping_down(obstacle, fix_exemption=True)
    assert [found.minima[0].controlling, found.other_minima[0].controlling] == [controlling, "OB1"]
    assert stepping_down(obstacle).minima[0].controlling == "OB1"


def test_a_long_final_and_mountains_add_clearance():
    long_final = {"IF": -14, "FAF": -8}
    assert Sketch(long_final, obstacles=[(-3, 100)]).oca() == close(175 + 7.5 * 2 * 1.852)
    assert Sketch(obstacles=[(-3, 100)], aerodrome={"mountainous": "40 %"}).oca() == close(205)


@pytest.mark.parametrize(
    ("degrees", "category", "faf_m", "och_m"),
    [
        (5, "D", 500, 75),
        (6, "A", 500, 105),
        (6, "D", 500, 130),
        (20, "B", 500, 125),
        (10, "C", 45 + 0.062 * 5 * NM, 125 * 1.18),
    ],
)
def test_lowest_och_of_an_offset_final(degrees, category, faf_m, och_m):
    inbound = cmath.rect(1, math.radians(degrees))
    faf = -1 - (5 - inbound.real) * inbound
    fixes = {"M": -1, "FAF": faf, "IF": faf - 6 * inbound, "END": -1 + 12 * inbound}
    approach = (IF, {**FAF, "altitude": f"{faf_m} m"})
    assert Sketch(fixes, approach, mapt={"fix": "M", "role": "MAPt"}, categories=category).oca() == close(
        30 + och_m
    )


def test_an_override_is_used_and_listed():
    sketch = Sketch(
        obstacles=[(-3, 100)],
        rest={"criteria": {"moc_final": "80 m", "splay": "15 deg"}},
        procedure={"criteria": {"moc_final": "90 m"}},
    )
    found = sketch.assess()
    assert found.minima[0].exact_oca_m == close(190)
    assert ("moc_final", "90 m", "75 m") in [
        (each.key, each.value, each.standard) for each in found.deviations
    ]


def test_local_wind_replaces_the_standard_wind():
    wind = [{"altitude": "1000 ft", "speed": "20 kt"}, {"altitude": "5000 ft", "speed": "60 kt"}]
    sketch = Sketch({"IAF": -11 + 8j}, procedure=transition("IAF"))
    assert sketch.assess().turns[0].wind_kt == 53
    sketch.aerodrome = {"wind": wind}
    assert sketch.assess().turns[0].wind_kt == 40


@needs_shared
def test_burlington():
    result = pansops.assess(SHARED / "cases" / "burlington.toml")
    assert (result.obstacles.read, result.obstacles.assessed, result.complete) == (2468, 2468, True)
    assert any("coarse" in warning for warning in result.warnings)
    found = result.procedures["rnp-15"]
    # A 552 ft tower, accurate to 20 ft, in the secondary area just after the earliest step-down fix.
    assert {(each.controlling, each.oca_ft) for each in found.minima} == {("50-000056", 770)}
    assert [each.categories for each in found.failed_checks] == [("C",), ("D",)]
