"""Departures against sums worked here. The DER is at 1.5 NM and 30 m, so the climb starts at 35 m."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from building import (
    ANSWERS,
    DATA,
    FT,
    KT,
    NM,
    SHARED,
    check,
    departure,
    heading,
    needs_shared,
    quick_only,
    radius_nm,
    shape,
    span,
    tas_kt,
)

import pansops
from pansops import InputError

DER = 1.5
TAN_15 = math.tan(math.radians(15))
STRAIGHT = [{"path": "CA", "course": 1 + 0j, "altitude": "630 m"}]
CLIMB = {"path": "CA", "course": 1 + 0j, "altitude": "300 m"}
TURN_LEFT = [CLIMB, {"path": "DF", "fix": "END", "turn": "left", "altitude": "9000 ft"}]
NORTH, NORTH_WEST = {"END": 3 + 20j}, {"END": -12 + 20j}
AS_DRAWN = {"departure_turn_widening": "0 %"}
# Nearest to the corner of the turn initiation area, 600 m along the runway and 150 m to the left.
BEHIND = -5 + 8j
BEHIND_M = abs(BEHIND * NM - 600 - 150j)


def at(along_m, across_m=0.0):
    return DER + complex(along_m, across_m) / NM


def up(percent):
    return math.ceil(10 * percent - 1e-9) / 10


def climb(*arguments, **keys):
    return departure(*arguments, **keys).assess().climb


def gradient_of(found, obstacle="OB1"):
    return next(
        row.gradient_percent
        for row in found.penetrations
        if row.obstacle == obstacle and row.sets == "gradient"
    )


def turn_altitude(*arguments, **keys):
    return departure(*arguments, **keys).assess().turn_altitudes[0].exact_altitude_m


def test_the_answer_computed_apart():
    found = pansops.assess(DATA / "answers" / "departure-straight.toml").procedures["test"].climb
    expected = ANSWERS["departure-straight"]
    assert (found.pdg_percent, found.controlling) == (expected["pdg_percent"], "OB1")
    assert 0 <= found.until_ft - expected["until_ft_at_least"] < 100


@pytest.mark.parametrize(("category", "percent", "ft_per_nm"), [("A", 3.3, 201), ("H", 5, 304)])
def test_the_standard_gradient(category, percent, ft_per_nm):
    found = climb(STRAIGHT, categories=category)
    assert (found.pdg_percent, found.until_ft, found.ft_per_nm) == (percent, None, ft_per_nm)


def test_the_ois_rises_at_2_5_percent():
    assert climb(STRAIGHT, obstacles=[(at(4000), 134.9)]).pdg_percent == 3.3
    found = departure(STRAIGHT, obstacles=[(at(4000), 135.5)]).assess()
    assert found.climb.pdg_percent == 3.4
    assert next(row for row in found.penetrations if row.sets == "gradient").penetration_m == pytest.approx(
        0.5, abs=0.06
    )


def test_one_obstacle_sets_the_gradient_and_another_the_altitude():
    found = climb(STRAIGHT, obstacles=[(at(2000), 136), (at(9000, 500), 410)])
    pdg = up(100 * 101 / 2000 + 0.8) / 100
    until = 35 + pdg * (375 - 0.025 * 9000) / (pdg - 0.033)
    assert (found.pdg_percent, found.controlling) == (5.9, "OB1")
    assert found.until_ft == math.ceil(until / FT / 100) * 100
    assert found.note == f"Minimum climb gradient 5.9 % (359 ft/NM) until {found.until_ft} ft."
    assert {each.ground_speed_kt: each.rate_fpm for each in found.rates}[
        150
    ] == 900  # 358.5 ft/NM at 2.5 NM a minute


def test_a_close_in_obstacle_is_listed_and_sets_no_gradient():
    found = climb(STRAIGHT, obstacles=[(at(500), 85)])
    assert (found.pdg_percent, found.close_in) == (3.3, ("OB1",))
    # With its 4 m of clearance this one is passed above 60 m.
    found = climb(STRAIGHT, obstacles=[(at(500), 87.1)])
    assert (found.pdg_percent, found.close_in) == (up(100 * 52.1 / 500 + 0.8), ())


@pytest.mark.parametrize(("beyond_m", "percent"), [(-2, 7.5), (2, 3.3)])
def test_the_area_splays_at_15_degrees(beyond_m, percent):
    obstacle = at(3000, 150 + 3000 * TAN_15 + beyond_m), 235
    assert climb(STRAIGHT, obstacles=[obstacle]).pdg_percent == percent


def test_a_clearway_moves_the_der_and_the_higher_end_counts():
    sketch = departure(STRAIGHT, obstacles=[(at(3300), 241)])
    sketch.runway = {"clearway": "300 m", "clearway_elevation": "36 m"}
    assert gradient_of(sketch.assess()) == pytest.approx(100 * 200 / 3000 + 0.8, abs=0.011)


def test_a_track_adjustment_turns_the_inner_edge_at_the_der_and_the_outer_at_120_m():
    area = shape(departure([STRAIGHT[0] | {"course": heading(12)}]).assess())
    bend = 115 / 0.033
    south = -150 - bend * TAN_15 - (8000 - bend) * math.tan(math.radians(3))
    north = 150 + 8000 * math.tan(math.radians(27))
    assert span(area, x=at(8000).real) == pytest.approx((south / NM, north / NM), abs=0.002)


@pytest.mark.parametrize(("kind", "least", "splay"), [("VOR", 1, 7.8), ("NDB", 1.25, 10.3)])
def test_guidance_narrows_the_area_and_gives_it_a_secondary_part(kind, least, splay):
    legs = [{"path": "CF", "fix": "END", "course": 1 + 0j, "navaid": "AID"}]
    sketch = departure(legs, {"END": 20}, navaids={"AID": (kind, 3)})
    width = least + 13 * math.tan(math.radians(splay))
    assert span(shape(sketch.assess()), x=16) == pytest.approx((-width, width), abs=0.002)
    found = replace(sketch, obstacles=[(16 + 0.75j * width, 1200)]).assess()
    assert gradient_of(found) == pytest.approx(100 * 1165 / (14.5 * NM) + 0.4, abs=0.011)


def test_the_rnav_area_splays_until_it_is_2_nm_wide():
    area = shape(departure([{"fix": "END"}]).assess())
    assert span(area, x=5)[1] == pytest.approx(150 / NM + 3.5 * TAN_15, abs=0.001)
    assert span(area, x=11)[1] == pytest.approx(2, abs=0.001)


def test_a_fix_on_the_way_takes_no_primary_area_away():
    alone, through = (
        shape(departure(legs, {"A": 4}).assess(), roles=("primary",))
        for legs in ([{"fix": "END"}], [{"fix": "A"}, {"fix": "END"}])
    )
    assert alone.difference(through.buffer(0.001)).is_empty


def test_inside_the_turn_initiation_area_the_turn_altitude_clears_by_90_m():
    assert turn_altitude(TURN_LEFT, NORTH, [(at(6000, 300), 180)]) == pytest.approx(270, abs=0.06)


def test_beside_it_the_distance_is_at_right_angles_to_its_edge():
    do = 2500 * math.cos(math.radians(15))
    obstacle = at(4000, 150 + 4000 * TAN_15 + 2500), 250
    assert turn_altitude(TURN_LEFT, NORTH, [obstacle]) == pytest.approx(250 + 90 - 0.033 * do, abs=0.06)


def test_beyond_it_the_clearance_grows_with_dr_and_do():
    dr, do = 265 / 0.033, 5000
    found = turn_altitude(TURN_LEFT, NORTH, [(at(dr + do, 2000), 330)])
    assert found == pytest.approx(330 + 0.008 * (dr + do) - 0.033 * do, abs=0.06)


def test_before_the_der_dr_is_nothing():
    assert turn_altitude(TURN_LEFT, NORTH_WEST, [(BEHIND, 600)]) == pytest.approx(
        600 - 0.025 * BEHIND_M, abs=0.06
    )


def test_no_turn_before_the_der_frees_what_stands_beside_the_runway():
    tower = [(0.8 + 0.3j, 290)]
    assert departure(TURN_LEFT, NORTH, tower).assess().failed_checks
    found = departure(TURN_LEFT, NORTH, tower, turn_before_der=False).assess()
    assert (found.climb.pdg_percent, found.failed_checks) == (3.3, ())
    assert "Publish: no turn before the DER." in found.notes


def test_an_obstacle_after_the_turn_steepens_the_gradient():
    do = BEHIND_M
    found = climb(TURN_LEFT, NORTH_WEST, [(BEHIND, 900)])
    assert (found.pdg_percent, found.controlling) == (up(100 * 600 / do + 0.8), "OB1")
    pdg = found.pdg_percent / 100
    until = 300 + pdg * (600 - 0.025 * do) / (pdg - 0.033)
    assert found.until_ft == math.ceil(until / FT / 100) * 100


def test_a_turn_that_no_gradient_makes_safe_fails_and_gives_the_lowest_safe_altitude():
    found = departure(TURN_LEFT, NORTH, [(0.8 + 0.05j, 260)]).assess()
    assert found.turn_altitudes[0].exact_altitude_m == pytest.approx(350, abs=0.06)
    assert [each.rule for each in found.failed_checks] == list(found.climb.unmet) != []


def test_a_turn_below_120_m_fails():
    found = departure([CLIMB | {"altitude": "140 m"}, TURN_LEFT[1]], NORTH).assess()
    assert not check(found, "turn height").passed


def test_after_a_fly_over_turn_distance_counts_from_line_k():
    """The obstacle is abeam K's left end, and far closer to it than the nominal track makes it."""
    legs = [{"fix": "A", "fly_over": True}, {"path": "DF", "fix": "END", "turn": "left"}]
    dr = (6 - 0.8 - DER) * NM
    do = 9 * NM - (150 + dr * TAN_15)
    found = departure(legs, {"A": 6, "END": 5 + 24j}, [(5.2 + 9j, 1000)]).assess()
    assert gradient_of(found) == pytest.approx(100 * 965 / (dr + do) + 0.8, abs=0.011)


def test_line_k_of_a_fly_by_turn_is_before_the_anticipation():
    radius = radius_nm(tas_kt(1.1 * 150, (30 + 0.1 * 10.5 * NM) / FT), 15)
    k = 12 - 0.8 - radius
    legs = [{"fix": "A"}, {"fix": "END"}]
    found = departure(legs, {"A": 12, "END": 12 + 14j}, [(12 + 8j, 1400)], "B").assess()
    flown = (k - DER + abs(12 + 8j - complex(k, 150 / NM + min((k - DER) * TAN_15, 2 - 150 / NM)))) * NM
    assert gradient_of(found) == pytest.approx(100 * 1365 / flown + 0.8, abs=0.011)


def test_in_a_turn_at_a_fix_the_clearance_is_at_least_90_m():
    legs = [{"fix": "A", "fly_over": True}, {"fix": "END"}]
    found = departure(legs, {"A": 5, "END": 5 + 20 * heading(40)}, [(at(8000), 300)]).assess()
    assert gradient_of(found) == pytest.approx(100 * (265 + 90) / 8000, abs=0.011)


def test_the_clearance_stops_at_300_m():
    found = departure([{"fix": "END"}], {"END": 28}, [(at(45_000), 1500)]).assess()
    assert gradient_of(found) == pytest.approx(100 * (1465 + 300) / 45_000, abs=0.011)


def test_a_fix_too_close_for_the_lowest_turn_height_fails():
    legs = [{"fix": "A", "fly_over": True}, {"path": "DF", "fix": "END"}]
    passed = [check(departure(legs, NORTH | {"A": x}).assess(), "earliest turn").passed for x in (4.1, 4.3)]
    assert passed == [False, True]  # 1.5 + 1.88 + 0.8 NM


OMNI = {"turn_altitude": "300 m", "altitude": "1500 m"}


def test_omnidirectional_area_2_splays_at_30_degrees():
    edge = 150 + 115 / 0.033 * TAN_15 + (7000 - 115 / 0.033) * math.tan(math.radians(30))
    inside, outside = (turn_altitude([], None, [(at(7000, edge + y), 200)], **OMNI) for y in (-5, 1000))
    assert (inside, outside) == pytest.approx((290, 290 - 33 * math.cos(math.radians(30))), abs=0.06)


def test_an_omnidirectional_departure_may_turn_back_600_m_along_the_runway():
    do = 5 * NM + 600
    assert climb([], None, [(-5, 700)], **OMNI).pdg_percent == up(100 * (700 + 90 - 300) / do)


def test_each_sector_has_its_own_gradient():
    sectors = [{"from": heading(130), "to": heading(50)}, {"from": heading(-50), "to": heading(-130)}]
    north, south = departure([], None, [(BEHIND, 900)], sectors=sectors, **OMNI).assess().climbs
    assert (north.pdg_percent, south.pdg_percent) == (up(100 * 600 / BEHIND_M + 0.8), 3.3)


def fly_left_turns(wind_kt, target, *, into_wind=False):
    """Cat C at full speed from the corners of the turn initiation area, in wind from all round."""
    tas = tas_kt(264, 300 / FT)
    speed, rate = tas * KT, tas * KT / (radius_nm(tas, 15) * NM)
    far = 265 / 0.033
    late = far + 6 * (tas + 30) * KT
    corners = [
        600 / NM + 150j / NM,
        *(at(x, side * (150 + far * TAN_15)) for x in (far, late) for side in (1, -1)),
    ]
    place = np.repeat(corners, 24) * NM
    wind = np.tile([wind_kt * KT * heading(15 * n) for n in range(24)], len(corners))
    nose, turning, flown = -np.arcsin(wind.imag / speed) * into_wind, np.ones(len(place), bool), []
    for _ in range(600):
        wanted = target(place)
        turning &= abs(np.angle((speed * np.exp(1j * nose) + wind) / wanted)) > rate / 2
        velocity = np.where(
            turning, speed * np.exp(1j * (nose + rate / 4)) + wind, speed * wanted / abs(wanted)
        )
        place, nose = place + velocity / 2, nose + rate / 2
        flown.append(place[abs(wanted) > 300] / NM)
    return shapely.MultiPoint(np.hstack(flown).view(float).reshape(-1, 2))


@pytest.mark.parametrize("fix", quick_only([3 + 20j, -14 + 9j, -16 - 3j], -14 + 9j))
def test_flown_turns_at_an_altitude_stay_in_the_area(fix):
    area = shape(departure(TURN_LEFT, {"END": fix}, criteria=AS_DRAWN).assess()).buffer(0.002)
    shapely.prepare(area)
    assert area.contains(fly_left_turns(30, lambda place: fix * NM - place))
    assert not area.contains(fly_left_turns(45, lambda place: fix * NM - place))


def test_a_turn_is_widened_for_an_aircraft_that_is_headed_into_wind():
    drawn, widened = (shape(departure(TURN_LEFT, NORTH, criteria=each).assess()) for each in (AS_DRAWN, {}))
    tas = tas_kt(264, 300 / FT)
    radius, drift = radius_nm(tas, 15), math.asin(30 / tas)
    # The spiral reaches furthest ahead when the heading has changed by 90° and the drift angle.
    spiral = radius * (math.cos(drift) + (math.pi / 2 + drift) * 30 / tas)
    ahead = at(265 / 0.033).real + 6 * (tas + 30) / 3600 + spiral
    assert [drawn.bounds[2], widened.bounds[2]] == pytest.approx(
        [ahead, ahead + radius * 30 / tas], abs=0.002
    )
    flown = shapely.get_coordinates(
        fly_left_turns(30, lambda place: NORTH["END"] * NM - place, into_wind=True)
    )
    assert drawn.bounds[2] + 0.05 < flown[:, 0].max() < widened.bounds[2]


@pytest.mark.parametrize("track", [60, 170])
def test_flown_turns_stay_in_their_sector(track):
    sectors = [{"from": heading(170), "to": heading(60)}]
    area = shape(departure([], sectors=sectors, **OMNI | {"altitude": "3000 m"}).assess())
    shapely.prepare(area)
    assert area.contains(fly_left_turns(30, lambda place: 0 * place + NM * heading(track)))


@pytest.mark.parametrize("last", [{"path": "VM"}, {"path": "FM", "fix": "A"}])
def test_a_leg_with_no_end_says_where_the_assessment_stops(last):
    found = departure([{"fix": "A", "fly_over": True}, last | {"course": heading(70)}], {"A": 6}).assess()
    assert any(note.startswith("Not assessed") and "no end" in note for note in found.notes)
    assert shape(found).contains(shapely.Point(12, 7))


def test_a_heading_leg_ends_on_the_course_that_it_intercepts():
    legs = [
        CLIMB | {"path": "VA"},
        {"path": "VI", "course": heading(60)},
        {"path": "CF", "fix": "END", "course": 1 + 0j},
    ]
    area = shape(departure(legs, {"END": 35 + 10j}, criteria=AS_DRAWN).assess())
    # An early turn with 15° of drift meets the course here. No aircraft goes on for a whole radius more.
    assert area.contains(shapely.Point(0.33 + 10 * TAN_15, 10))
    assert area.bounds[3] < 10 + 1 + 4.2


def test_a_heading_that_barely_closes_leaves_the_rest_not_assessed():
    legs = [{"path": "VI", "course": heading(12)}, {"path": "CF", "fix": "END", "course": 1 + 0j}]
    assert any("under 30°" in gap for gap in departure(legs, {"END": 25 + 2j}).assess().gaps)


@pytest.mark.parametrize(
    ("legs", "keys", "message"),
    [
        ([CLIMB, {"fix": "END"}], {}, "TF cannot follow CA"),
        ([{"path": "VI", "course": 1 + 0j}], {}, "needs a CF leg"),
        ([{"path": "IF", "fix": "END"}], {}, "starts at the DER"),
        (TURN_LEFT, {"navigation": "conventional"}, "has no guidance"),
        ([{"fix": "FAR", "navaid": "AID"}], {"navaids": {"AID": ("VOR", 9 + 1j)}}, "misses AID"),
        ([CLIMB | {"path": "FA", "fix": "END"}], {}, "misses the DER"),
        ([], {}, "either legs, or turn_altitude"),
        ([], OMNI | {"altitude": "200 m"}, "not above the turn altitude"),
    ],
)
def test_what_cannot_be_protected_is_refused(legs, keys, message):
    with pytest.raises(InputError, match=message):
        departure(legs, NORTH | {"FAR": 20}, **keys).assess()


@needs_shared
def test_paris():
    found = pansops.assess(SHARED / "cases" / "paris.toml").procedures["departure-08l"]
    assert (found.climb.pdg_percent, found.failed_checks) == (3.3, ())


def va(degrees, altitude, **keys):
    return {"path": "VA", "course": heading(degrees), "altitude": altitude, **keys}


@pytest.mark.parametrize(
    "onward",
    [
        [va(90, "1500 m")],
        [va(180, "900 m", turn="left")],
        [{"path": "VM", "course": heading(120)}],
        [{"path": "VM", "course": heading(180), "turn": "left"}],
    ],
)
def test_a_turn_onto_a_heading_covers_early_and_late_turns_and_all_between(onward):
    track = onward[0]["course"]
    area = shape(departure([CLIMB, *onward]).assess()).buffer(0.002)
    assert not area.interiors
    flown = shapely.get_coordinates(fly_left_turns(30, lambda place: 0 * place + NM * track)) @ (1, 1j)
    # As far as 10 km from the start of the runway, along the heading.
    flown = flown[(flown / track).real < 10_000 / NM - 0.4]
    assert shapely.contains_xy(area, flown.real, flown.imag).all()


def test_a_conventional_turn_at_a_fix_is_flown_over():
    def area(**first):
        legs = [{"fix": "A", "navaid": "VOR", **first}, {"fix": "NDB"}]
        return shape(
            departure(legs, {"A": 9}, navaids={"VOR": ("VOR/DME", 1), "NDB": ("NDB", 9 - 18j)}).assess()
        )

    assert area().equals(area(fly_over=True))
    assert area().contains(shapely.Point(14, -3))


def test_a_conventional_fix_has_the_tolerance_of_its_navaids():
    def found(kind, legs):
        result = departure(legs, {"A": 12}, navaids={"AID": (kind, 1), "NDB": ("NDB", 20)}).assess()
        return result, {each.name: each.value for each in result.figures}

    # A climb of 10 % is 1.05 NM high there, so the DME reads its distance early.
    error = 0.25 + 0.0125 * 11
    early = 11 - math.sqrt((11 - error) ** 2 - 1.05**2)
    _, figures = found("VOR/DME", [{"fix": "A", "navaid": "AID"}, {"fix": "NDB"}])
    assert figures["A, departure"] == f"11.0 DME AID: {early:.2f} NM early, {error:.2f} NM late"
    assert figures["NDB, departure"].startswith(f"overhead NDB: {1.85 * math.tan(math.radians(40)):.2f} NM")
    result, _ = found("VOR", [{"fix": "A", "navaid": "AID"}])
    assert "Not assessed: the navaids that define A. It is taken to be within ±2 NM." in result.notes


def test_a_return_to_the_navaid_has_the_cone_of_the_height_gained_on_the_way():
    legs = [{"fix": "A", "navaid": "AID"}, {"path": "DF", "fix": "AID", "turn": "left"}]
    result = departure(legs, {"A": 16}, categories="A", navaids={"AID": ("VOR/DME", 1)}).assess()
    (cone,) = (float(each.value.split()[2]) for each in result.figures if each.name.startswith("AID,"))
    # Out for 14.5 NM, back for 15 NM, and round a turn with a radius of about 1.2 NM.
    assert cone == pytest.approx(0.1 * (29.5 + 1.2 * math.pi) * math.tan(math.radians(50)), abs=0.06)


def test_the_area_past_a_navaid_is_whole_between_the_tracks_that_lead_to_it():
    legs = [{"fix": "A", "navaid": "AID"}, {"path": "DF", "fix": "AID", "turn": "left"}]
    area = shape(departure(legs, {"A": 16}, navaids={"AID": ("VOR/DME", 1)}).assess(), roles=("primary",))
    past = [1 + 5 * heading(each) for each in range(185, 230, 5)]
    assert area.contains(shapely.MultiPoint([(each.real, each.imag) for each in past]))


def test_a_steeper_omnidirectional_climb_widens_area_2_and_is_assessed_there():
    obstacles = [(at(2000), 139), (at(3400, 1400), 390)]
    assert climb([], None, obstacles, **OMNI | {"turn_altitude": "500 m"}).pdg_percent == up(
        100 * 355 / 3400 + 0.8
    )


@pytest.mark.parametrize(("end_m", "top_m", "percent"), [(2500, 75, 3.3), (1500, 80, 4.5)])
def test_a_line_that_is_partly_close_in_is_listed(end_m, top_m, percent):
    found = climb(STRAIGHT, obstacles=[([at(300), at(end_m)], top_m)])
    assert (found.pdg_percent, found.close_in) == (percent, ("OB1",))


def test_two_climbs_before_the_turn_still_protect_a_turn_before_the_der():
    legs, obstacles = [CLIMB | {"altitude": "180 m"}, *TURN_LEFT], [(BEHIND, 900)]
    assert climb(legs, NORTH_WEST, obstacles).pdg_percent == up(100 * 600 / BEHIND_M + 0.8)


def test_a_heading_leg_has_no_guidance_from_the_procedures_navaid():
    keys = {"obstacles": [(at(17_000, 4500), 900)], "navaids": {"AID": ("VOR", 1)}, "navaid": "AID"}
    assert climb([va(0, "930 m")], **keys).pdg_percent == up(100 * 865 / 17_000 + 0.8)
    assert climb([CLIMB | {"altitude": "930 m"}], **keys).pdg_percent == 3.3


def test_a_cf_after_a_climb_covers_what_a_df_does_on_the_inside():
    fixes, obstacles = {"END": 9.5 + 16j}, [(at(0, 6000), 730)]
    direct = climb(TURN_LEFT, fixes, obstacles)
    course = climb([CLIMB, TURN_LEFT[1] | {"path": "CF", "course": 1j}], fixes, obstacles)
    assert course.pdg_percent == direct.pdg_percent > 3.3


def test_a_track_adjustment_counts_toward_a_turn():
    first = DER + 4 * heading(14)
    fixes, place = {"A": first, "END": first + 12 * heading(28)}, DER + 4.3 * heading(14)
    found = departure([{"fix": "A"}, {"fix": "END"}], fixes, [(place, 300)]).assess()
    assert any("90.0 m" in term.label for term in found.climb.working.terms)


def test_an_obstacle_that_a_steeper_climb_turns_short_of_still_controls():
    found = climb(
        [CLIMB | {"altitude": "490 m"}, TURN_LEFT[1]],
        {"END": 9.5 + 16j},
        [(at(21_000, 3000), 930), (4 + 5j, 50)],
    )
    assert found.controlling == "OB1"
    assert found.until_ft == 1700


def test_a_low_climb_before_a_straight_leg_is_no_level_off():
    assert not departure([CLIMB | {"altitude": "150 m"}, {"path": "DF", "fix": "END"}]).assess().failed_checks


def test_the_note_is_true_for_every_category_and_is_not_for_publishing_if_too_steep():
    assert climb(STRAIGHT, categories="AH").note.startswith("Cat A: Standard climb gradient, 3.3 %")
    assert climb(STRAIGHT, obstacles=[(at(200), 100)]).note.startswith("Too steep to publish")


def test_the_climb_to_an_altitude_at_a_fix_counts_the_way_round_the_turn():
    radius = radius_nm(tas_kt(264, 300 / FT), 15)
    legs, fix = [CLIMB, TURN_LEFT[1] | {"altitude": "3000 m"}], at(265 / 0.033) - 10 + 2j * radius
    percent = up(100 * 2965 / (265 / 0.033 + (math.pi * radius + 10) * NM))
    assert any(f"about {percent} %" in note for note in departure(legs, {"END": fix}).assess().notes)


@pytest.mark.parametrize("leg", [{"fix": "OUT"}, {"path": "CF", "fix": "OUT", "course": 1 + 0j}])
def test_the_first_leg_is_coded_from_the_end_of_the_runway(leg):
    (row,) = departure([leg], {"OUT": 9.5}).assess().coding
    assert row.distance_nm == 8
    assert row.true_course_deg == pytest.approx(90, abs=0.11)
