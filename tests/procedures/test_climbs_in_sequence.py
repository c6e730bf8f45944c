"""Climbs to an altitude that come after another leg, and first legs that are not as straight as they look."""

from dataclasses import replace

import pytest
from building import (
    FAF,
    FT,
    IF,
    MAPT,
    NM,
    Sketch,
    check,
    conventional,
    departure,
    heading,
    segment,
    shape,
    span,
)

COLD = {"minimum_temperature": "0 C"}
VERTICAL = {
    "ILS": Sketch(localizer=1.7, procedure={"minima": ["CAT I", "CAT II"]}),
    "basic ILS": Sketch(localizer=1.7, procedure={"surfaces": "basic"}),
    "APV": Sketch(procedure={"minima": ["LNAV/VNAV", "LPV"]}, aerodrome=COLD),
}
TO_END = {"path": "DF", "fix": "END", "altitude": "9000 ft", "turn": "left"}
NAVAIDS = {"W": ("VOR", -30 - 20j)}
AFTER_A_TURN = "distance without track guidance after a turn"


def climb(feet, degrees=0):
    return {"path": "CA", "course": heading(degrees), "altitude": f"{feet} ft"}


def ocas(sketch):
    return [each.exact_oca_m for each in sketch.assess().minima]


@pytest.mark.parametrize("line", VERTICAL)
def test_a_turn_altitude_does_not_excuse_an_obstacle_on_the_leg_before_its_climb(line):
    sketch = replace(VERTICAL[line], fixes={"A": 8, "END": 8 + 15j}, categories="C", obstacles=[(4, 900)])
    with_climb = ocas(replace(sketch, missed=({"fix": "A"}, climb(1500), TO_END)))
    assert with_climb == pytest.approx(ocas(replace(sketch, missed=({"fix": "A", "fly_over": True}, TO_END))))
    # With Xz at 900 m: (870 × 40 − 6508) / (40 + 19.08), and 22 m of height loss, above the threshold.
    assert min(with_climb) > 30 + 478.9 + 22 - 0.1


def test_nor_one_between_the_threshold_and_a_later_mapt():
    sketch = replace(
        VERTICAL["APV"],
        fixes={"MP": 1.5, "END": 15 + 10j},
        mapt={"fix": "MP", "role": "MAPt"},
        missed=(climb(600), TO_END),
        obstacles=[(1.1, 1000)],
    )
    assert min(ocas(sketch)) > 700


def test_a_remote_altimeters_allowance_is_no_height_for_a_turn():
    """170 m and 50 m of clearance, 0.8 NM into a climb of 2.5 %."""
    sketch = conventional(
        legs=(IF, FAF, MAPT, climb(500), TO_END | {"fix": "H"}),
        obstacles=[(1 + 2.5j, 170)],
        navaids={"H": ("VOR", -12 + 12j)},
        altimeter={"distance": "60 NM", "elevation": "1500 ft"},
    )
    found = check(sketch.assess(), "altitude against its minimum")
    assert (found.passed, found.value) == (False, 500)


@pytest.mark.parametrize(
    ("one", "two", "end", "obstacle"),
    [
        ([climb(2000)], [climb(2000), climb(2500, 20)], 20 + 20j, (16.5 + 11j, 1400)),
        ([climb(900, 14)], [climb(900, 20)], 12 + 16j, (9.5 + 6j, 620)),
    ],
)
def test_a_second_climb_does_not_count_the_first_again(one, two, end, obstacle):
    first, second = (
        departure([*legs, TO_END], {"END": end}, [obstacle]).assess().climb.pdg_percent for legs in (one, two)
    )
    assert second == first > 3.3


def test_the_gradient_clears_an_obstacle_after_two_climbs():
    """20 NM along the nominal path: (1350 m − 35 m) / 37,040 m + 0.8 % is 4.35 %."""
    sketch = departure([climb(2000), climb(2500, 20), TO_END], {"END": 20 + 20j}, [(20.3 + 4.3j, 1350)])
    assert sketch.assess().climb.pdg_percent >= 4.4


@pytest.mark.parametrize(
    ("leg", "end", "place", "navaids"),
    [
        ({"course": heading(14)}, 21.5, 21.5 - 14 * heading(14), None),
        ({"course": 1 + 0j, "navaid": "V"}, 21.5 - 4j, 7 - 4j, {"V": ("VOR/DME", -4j)}),
    ],
)
def test_a_first_course_that_passes_beside_the_runway_is_protected(leg, end, place, navaids):
    """The obstacle is on the course, 865 m above the start of the climb and under 7.3 NM from it."""
    legs = [leg | {"path": "CF", "fix": "END", "altitude": "4000 ft"}]
    found = departure(legs, {"END": end}, [(place, 900)], navaids=navaids).assess()
    assert found.climb.pdg_percent > 100 * 865 / (7.3 * NM)
    assert "Publish: climb straight ahead to 500 ft before turning." in found.notes


def test_a_later_climb_is_guided_only_on_a_radial():
    with pytest.raises(ValueError, match=r"legs\[2\]: its track misses W"):
        departure([climb(600), climb(6000, 25) | {"navaid": "W"}], navaids=NAVAIDS).assess()


def test_the_way_to_a_radial_is_flown_without_guidance():
    """20 NM aside at 30° or more, less what the turns cover."""
    onto = {"path": "CF", "fix": "END", "course": 1 + 0j, "navaid": "W"}
    found = check(departure([climb(600), onto], {"END": 40 - 20j}, navaids=NAVAIDS).assess(), AFTER_A_TURN)
    assert not found.passed and 15 < found.value < 40


@pytest.mark.parametrize("degrees", [20, 90])
def test_a_heading_is_as_long_as_its_climb(degrees):
    found = check(departure([climb(600), climb(1500, degrees)], navaids=NAVAIDS).assess(), AFTER_A_TURN)
    assert found.value == pytest.approx(900 * FT / 0.033 / NM, abs=0.01)


def test_a_gradient_that_is_too_steep_for_the_legs_does_not_end_the_search():
    legs = [
        climb(2000),
        {"path": "VI", "course": heading(90)},
        {"path": "CF", "fix": "END", "course": heading(170), "altitude": "6000 ft"},
    ]
    found = departure(legs, {"END": 5 + 12j}, [(11 + 4j, 700)], categories="A").assess()
    assert 3.3 < found.climb.pdg_percent < 6 and check(found, "altitude against its minimum").passed


def test_nor_does_a_turn_altitude_that_is_too_high_for_them():
    found = departure([climb(600), TO_END], {"END": 12 + 7j}, [(3 + 2j, 900)]).assess()
    assert [each.rule for each in found.failed_checks] == ["altitude against its minimum: departure turn"]


def test_an_omnidirectional_area_holds_the_turn_however_little_is_left_to_climb():
    keys = {"turn_altitude": "1000 ft", "altitude": "1200 ft", "navigation": "conventional"}
    found = departure(None, obstacles=[(8 + 4j, 900)], **keys).assess()
    assert segment(found, "departure").controlling == "OB1" and found.failed_checks
    assert any(note.startswith("Not assessed: flight beyond the area") for note in found.notes)


def hold(feet, path="HM"):
    return {"path": path, "fix": "END", "course": 1 + 0j, "turn": "left", "altitude": f"{feet} ft"}


@pytest.mark.parametrize("before", [[], [climb(600)]])
def test_a_departure_climbs_over_the_obstacles_in_its_hold(before):
    """The fix is 10 NM from the DER and the obstacle 3.1 NM from it: (1200 m − 35 m) / 13.1 NM + 0.8 % is 5.6 %."""
    end = 1.5 + 10 * heading(30 * len(before))
    legs = [*before, {"path": "DF", "fix": "END", "altitude": "5000 ft"}, hold(5000)]
    found = departure(legs, {"END": end}, [(end + 3.1 * heading(110), 1200)]).assess()
    assert 5.6 <= found.climb.pdg_percent < 8 and found.climb.controlling == "OB1"


@pytest.mark.parametrize("before", [[], [{"fix": "END"}]])
def test_a_departure_does_not_go_on_from_a_hold(before):
    with pytest.raises(ValueError, match="a climb that goes on from a hold is not implemented"):
        departure([*before, hold(3000, "HF"), {"fix": "Y", "altitude": "9000 ft"}], {"Y": 50}).assess()


def test_a_missed_approach_says_when_it_enters_its_hold_too_low():
    """From an OCA of 350 ft, 2.5 % over the 12.8 NM after the SOC gives 2290 ft."""

    def notes(top_m):
        missed = {"fix": "END", "role": "MAHF", "altitude": "6000 ft"}, hold(6000)
        found = Sketch(missed=missed, obstacles=[(14 + 5j, top_m)]).assess()
        return [each for each in found.notes if "climb in the hold" in each]

    assert notes(1400) == [
        "Not assessed: the climb in the hold at END. "
        "At 2.5 % an aircraft enters it at about 2200 ft, under its minimum of 5600 ft."
    ]
    assert notes(350) == []


@pytest.mark.parametrize(
    ("degrees", "course", "end", "found"),
    [
        (135, 90, 10 + 30j, "misses it"),
        (90, 180, 11 + 12j, "past the fix"),
        (90, 180, -9 + 12j, "before the fix"),
    ],
)
def test_a_heading_must_meet_its_course_from_the_earliest_turn(degrees, course, end, found):
    onto = {"path": "CF", "fix": "END", "course": heading(course), "altitude": "6000 ft"}
    legs = [climb(3000), {"path": "VI", "course": heading(degrees)}, onto]
    intercept = check(departure(legs, {"END": end}).assess(), "intercept of the course")
    assert (intercept.value, intercept.passed) == (found, found == "before the fix")


def test_two_small_turns_keep_the_climb_between_them():
    """560 m and 30 m of clearance, 10.8 NM into a climb of 2.5 %, need under 100 m."""
    way = heading(5)
    missed = {"fix": "A"}, climb(2500, 5), TO_END
    sketch = Sketch({"A": 8 * way, "END": 8 * way + 16 * heading(8)}, missed=missed, categories="C")
    assert replace(sketch, obstacles=[(12 * way, 560)]).oca() < 110


def test_areas_whose_edges_all_but_coincide_are_joined():
    """These very figures defeat the exact union of GEOS 3.14. The VOR's area is 1 NM and 7.8° wide."""
    legs = [{"path": "CF", "fix": "F0", "course": 1 + 0j, "fly_over": True, "navaid": "V"}, climb(1200)]
    sketch = departure(legs, {"F0": 16.08831372140941}, navaids={"V": ("VOR", 10.08831372140941)})
    assert span(shape(sketch.assess()), x=13)[1] == pytest.approx(1 + 2.912 * 0.137, abs=0.01)


@pytest.mark.parametrize(
    ("feet", "degrees", "course", "end", "found"),
    [(550, 122, 90, 4.6 + 30j, "misses it"), (1500, 50, 15, 0.7 + 25 * heading(15), "before the fix")],
    ids=["a tight turn stays short of the course", "a wide one crosses it in the turn"],
)
def test_a_heading_must_meet_its_course_after_a_turn_of_any_radius(feet, degrees, course, end, found):
    onto = {"path": "CF", "fix": "END", "course": heading(course), "altitude": "6000 ft"}
    legs = [climb(feet), {"path": "VI", "course": heading(degrees), "turn": "left"}, onto]
    sketch = departure(legs, {"END": end}, turn_before_der=False)
    assert check(sketch.assess(), "intercept of the course").value == found
