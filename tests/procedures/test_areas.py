"""The drawn areas against coordinates worked out from the criteria."""

import math

import numpy as np
import pytest
import shapely
from building import (
    END,
    FAF,
    FT,
    IF,
    NM,
    Sketch,
    heading,
    radius_nm,
    segment,
    shape,
    soc_m,
    span,
    tas_kt,
    transition,
)

TAN_15, TAN_30 = math.tan(math.radians(15)), math.tan(math.radians(30))
PRIMARY = ("primary",)


def near(value):
    return pytest.approx(value, abs=0.002)


def on_edge(area, point):
    return area.boundary.distance(shapely.Point(point.real, point.imag)) < 0.002


@pytest.fixture(scope="module")
def straight():
    return Sketch({"FAR": -45, "END": 45}, procedure=transition("FAR", altitude="9000 ft")).assess()


@pytest.mark.parametrize(
    ("x", "semi_width"),
    [
        (-40, 5),
        (-30 - 1.5 / TAN_30, 5),
        (-30, 3.5),
        (-30 + 1 / TAN_30, 2.5),
        (-5 - 1.819, 2.5),
        (-5, 1.45),
        (-5 + 0.866, 0.95),
        (-0.24, 0.95),
        (1, 0.95 + 1.24 * TAN_15),
        (-0.24 + 3.919, 2),
        (14.2, 2),
        (15, 2 + 0.8 * TAN_15),
        (29.2, 2.5),
        (33.2, 2.5 + 4 * TAN_15),
        (42, 5),
    ],
)
def test_published_widths_and_merges(straight, x, semi_width):
    assert span(shape(straight), x) == near((-semi_width, semi_width))
    assert span(shape(straight, roles=PRIMARY), x) == near((-semi_width / 2, semi_width / 2))


@pytest.mark.parametrize(
    ("name", "ends"),
    [
        ("initial", (-46.6, -11)),
        ("intermediate", (-11.8, -5)),
        ("final", (-5.24, 0)),
        ("missed", (-0.24, 46.6)),
    ],
)
def test_each_segment_starts_at_its_earliest_fix(straight, name, ends):
    assert span(shape(straight, name), y=0) == near(ends)


def test_a_missed_approach_that_returns_within_15_nm_narrows_at_30_degrees():
    found = Sketch(
        {"OUT": 25, "ACROSS": 25 + 12j, "END": -5 + 12j},
        missed=({"fix": "OUT"}, {"fix": "ACROSS"}, END),
        categories="A",
    ).assess()
    north = shape(found, "missed")
    assert [span(north, x)[1] - 12 for x in (10, 9, 8.5, 7)] == near([2.5, 2.5, 2.5 - 0.5 * TAN_30, 2])


def test_helicopter_and_scaled_widths():
    assert [span(shape(Sketch(categories="H").assess()), x)[1] for x in (-9, -5, -2, 8)] == near(
        [2.2, 1.15, 0.8, 1.85]
    )
    scaled = Sketch(procedure={"navigation": "A-RNP", "rnp": "0.5 NM"}).assess()
    assert [span(shape(scaled), x)[1] for x in (-9, -2, 8)] == near([1.75, 0.95, 1.25])


def test_an_rnav_area_says_that_it_is_for_gnss(straight):
    rnav = Sketch(procedure={"navigation": "RNAV 1"}).assess()
    assert [sum("DME/DME" in note for note in each.notes) for each in (rnav, straight)] == [1, 0]


def turning_at_the_if(degrees):
    """A left turn onto the intermediate, at (-20, 0)."""
    return Sketch({"IF": -20, "IAF": -20 - 9 * heading(-degrees)}, procedure=transition("IAF")).assess()


def test_circular_arcs():
    found = turning_at_the_if(28)
    assert found.turns[0].method == "circular arcs"
    for area, width in ((shape(found), 2.5), (shape(found, roles=PRIMARY), 1.25)):
        assert all(on_edge(area, -20 + width * heading(-90 - each)) for each in range(0, 29, 4))
        # Inside, from the inbound edge abeam the outbound leg to the outbound edge abeam the inbound leg.
        reach = width / math.cos(math.radians(28))
        first, last = -20 + reach * 1j, -20 + reach * heading(62)
        assert all(on_edge(area, point) for point in (first, (first + last) / 2, last))


@pytest.mark.parametrize(
    ("fix", "degrees", "method"), [("IF", 31, "wind"), ("FAF", 10, "circular"), ("FAF", 11, "wind")]
)
def test_the_arc_method_has_its_limits(fix, degrees, method):
    found = turning_at_the_if(degrees) if fix == "IF" else Sketch({"IF": -5 - 6 * heading(degrees)}).assess()
    assert found.turns[0].method.startswith(method)


def wind_circles(start, direction, tas, bank, wind, until):
    """The spiral of a left turn, as the criteria define it: circles of radius θE on the still-air arc."""
    radius = radius_nm(tas, bank)
    turned = np.radians(np.arange(0.1, until, 0.1))
    centres = start + direction * 1j * radius * (1 - np.exp(1j * turned))
    return shapely.union_all(
        shapely.buffer(shapely.points(centres.real, centres.imag), turned * radius * wind / tas, quad_segs=64)
    ).convex_hull


def test_fly_by_at_a_right_angle():
    found = turning_at_the_if(90)
    tas, wind = tas_kt(250, 3000), 53
    radius = radius_nm(tas, 25)
    whole, primary = shape(found), shape(found, roles=PRIMARY)

    latest = radius - 0.8 - 6 * (tas + wind) / 3600
    spirals = [wind_circles(complex(-20 + side * 1.25, latest), -1j, tas, 25, wind, 135) for side in (-1, 1)]
    south = spirals[0].bounds[1]
    assert span(primary, -17) == near((south, radius + 0.8 - 1.75))
    assert on_edge(primary, complex(-21.25, south))
    assert span(whole, -18)[0] == near(south - 1.25)
    assert all(primary.contains(spiral.buffer(-0.001)) for spiral in spirals)

    # The boundary leaves the inner spiral at 30°, and meets the outbound edge.
    reach = max((complex(*point) / heading(-60)).real for point in spirals[1].exterior.coords)
    meets = (reach - 1.25 * math.cos(math.radians(30))) / math.sin(math.radians(30))
    assert span(primary, meets - 0.5)[0] == near(-1.25 - 0.5 * TAN_30)
    assert span(primary, meets + 0.1)[0] == near(-1.25)

    # Inside, both edges leave the earliest line at half the turn angle.
    earliest = radius + 0.8
    assert on_edge(primary, complex(-18.75, earliest) + heading(-45))
    assert on_edge(whole, complex(-17.5, earliest) + 0.3 * heading(-45))


def test_fly_over_follows_the_spiral():
    found = Sketch(
        {"TURN": 6, "END": 6 + 24j}, missed=({"fix": "TURN", "fly_over": True}, END), categories="B"
    ).assess()
    tas = tas_kt(150, 1000 + 30 / 0.3048)
    spiral = wind_circles(complex(6.8 + 6 * (tas + 30) / 3600, -1), 1, tas, 15, 30, 110)
    primary, whole = shape(found, "missed", PRIMARY), shape(found, "missed")
    for y in (-0.5, 0, 0.3):
        assert span(primary, y=y)[1] == near(span(spiral, y=y)[1])
    assert whole.bounds[2] == near(spiral.bounds[2] + 1)


def outermost(start, altitude_ft):
    """The largest x of the primary area, in a Cat B turn of 90° whose latest turning point is `start`."""
    tas = tas_kt(150, altitude_ft)
    return wind_circles(start + 6 * (tas + 30) / 3600, 1, tas, 15, 30, 130).bounds[2]


@pytest.mark.parametrize(
    ("line", "criteria", "latest"),
    [
        ("LNAV", {}, soc_m(130) / NM),
        ("LNAV", {"mapt_turn_delay": "0 %"}, 0.24),
        ("LNAV/VNAV", {}, 900 / NM),
    ],
)
def test_a_turn_at_the_mapt_may_wait_for_the_start_of_climb(line, criteria, latest):
    found = Sketch(
        {"END": 24j},
        categories="B",
        aerodrome={"minimum_temperature": "0 C"},
        procedure={"minima": [line], "criteria": criteria},
    ).assess()
    assert shape(found, "missed", PRIMARY).bounds[2] == near(outermost(latest, 1000 + 30 / FT))


@pytest.mark.parametrize(
    ("climb", "level_off", "altitude_ft", "noted"),
    [
        ("0 %", 9000, 1000 + 30 / FT, True),
        ("0 %", 1000, 1000 + 30 / FT, False),
        ("10 %", 9000, 1000 + (30 + 0.6 * NM) / FT, False),
        ("10 %", 3000, 3000, False),
    ],
)
def test_the_altitude_for_a_missed_approach_turn_at_a_fix(climb, level_off, altitude_ft, noted):
    legs = ({"fix": "TURN", "fly_over": True}, {**END, "altitude": f"{level_off} ft"})
    keys = {"criteria": {"missed_fix_climb": climb}}
    found = Sketch({"TURN": 6, "END": 6 + 24j}, missed=legs, categories="B", procedure=keys).assess()
    assert shape(found, "missed", PRIMARY).bounds[2] == near(outermost(6.8, altitude_ft))
    assert any("the turn at TURN above 1098 ft" in note for note in found.notes) == noted


def test_direct_to_fix_splays_from_the_earliest_and_latest_tracks():
    fix = -2 + 13j
    legs = ({"fix": "TURN", "fly_over": True}, {"path": "DF", "fix": "END"})
    primary = shape(Sketch({"TURN": 6, "END": fix}, missed=legs, categories="B").assess(), "missed", PRIMARY)

    earliest = 5.2 - 1j
    inward = (fix - earliest) / abs(fix - earliest)
    assert on_edge(primary, earliest + 3.3 * inward * heading(15))
    assert on_edge(primary, earliest + inward * (9 + 1j))

    tas = tas_kt(150, 1000 + 30 / 0.3048)
    points = np.array(
        [
            complex(*each)
            for each in wind_circles(
                complex(6.8 + 6 * (tas + 30) / 3600, 1), 1, tas, 15, 30, 170
            ).exterior.coords
        ]
    )
    touch = points[np.argmax(np.angle((fix - points) / 1j))]
    assert on_edge(primary, touch + (fix - touch) / abs(fix - touch) * (8 - 1j))


def test_radius_to_fix_edges_are_concentric():
    approach = (
        {**IF, "altitude": "4000 ft"},
        {"path": "RF", "fix": "OUT", "centre": "C", "turn": "left"},
        FAF,
    )
    found = Sketch({"IF": -10 + 10j, "C": -10 + 5j, "OUT": -10}, approach).assess()
    assert span(shape(found), y=5) == near((-10 - 7.6, -10 - 2.5))
    assert span(shape(found, roles=PRIMARY), y=5) == near((-10 - 6.3, -10 - 3.75))


def test_a_course_to_altitude_goes_on_splaying():
    legs = ({"path": "CA", "course": 1 + 0j, "altitude": "600 m"}, {"path": "DF", "fix": "END"})
    found = Sketch({"END": 30}, missed=legs, categories="A").assess()
    assert span(shape(found, "missed"), 9)[1] >= 0.95 + 9.24 * TAN_15 - 0.002


def test_every_arm_of_a_y_bar_widens_the_intermediate():
    arms = {"N": -11 + 7 * heading(110), "S": -11 + 7 * heading(-110), "W": -18}
    alone = {name: shape(Sketch(arms, procedure=transition(name)).assess(), "intermediate") for name in arms}
    together = Sketch(arms, procedure=transition(*arms)).assess()
    assert (
        shape(together, "intermediate").symmetric_difference(shapely.union_all(list(alone.values()))).area
        < 1e-3
    )
    assert alone["N"].difference(alone["S"]).area > 1
    assert segment(together, "initial S-IF").designed_ft == 3000
