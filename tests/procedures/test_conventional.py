"""VOR, NDB and localizer approaches against sums worked here. Navaids stand at 30 m."""

import math

import burlington
import pytest
import shapely
from building import (
    END,
    FAF,
    FT,
    IF,
    KT,
    MAPT,
    NM,
    check,
    conventional,
    heading,
    needs_shared,
    radius_nm,
    segment,
    shape,
    span,
    tas_kt,
)

import pansops
from pansops import InputError

VOR, NDB = math.tan(math.radians(7.8)), math.tan(math.radians(10.3))
OVERHEAD = [IF, FAF, MAPT | {"fix": "AID"}, END]
SDF = {"fix": "SDF", "role": "SDF", "altitude": "1000 ft"}
REVERSAL = {
    "kind": "base turn",
    "fix": "AID",
    "turn": "left",
    "time": "2 min",
    "altitude": "3000 ft",
    "inbound_altitude": "2200 ft",
}
TRANSITION_M = 18 * (tas_kt(160, 30 / FT) + 10) * KT


def figure(found, name):
    return next(each.value for each in found.figures if each.name.startswith(name))


def tolerance(found, fix):
    words = figure(found, f"{fix},").split()
    return float(words[-6]), float(words[-3])


def dme(distance_nm, altitude_ft):
    """Flying toward the DME."""
    error, height = 0.25 + 0.0125 * distance_nm, (altitude_ft * FT - 30) / NM
    return error, distance_nm - math.sqrt((distance_nm - error) ** 2 - height**2)


def test_a_vor_final_is_3_74_nm_wide_at_20_nm():
    area = shape(conventional(at=15, legs=[IF, FAF, MAPT, END]).assess(), "final")
    assert span(area, x=-5)[1] == pytest.approx(3.74, abs=0.005)


@pytest.mark.parametrize(("kind", "splay", "from_nm"), [("VOR/DME", VOR, 36.5), ("NDB/DME", NDB, 27.5)])
def test_an_initial_area_widens_far_from_its_navaid(kind, splay, from_nm):
    legs = [{"fix": "IAF", "altitude": "9000 ft"}, IF, FAF, MAPT, END]
    area = shape(conventional(kind, legs=legs, fixes={"IAF": -48}).assess(), "initial")
    widths = [span(area, x=2 - each)[1] for each in (from_nm - 0.1, from_nm + 0.3, 45)]
    assert widths == pytest.approx([5, (from_nm + 0.3) * splay, 45 * splay], abs=0.002)


def test_the_intermediate_tapers_evenly_to_the_final():
    width = (5 + 1 + 7 * VOR) / 2
    found = conventional(obstacles=[(-8 + 0.75j * width, 300)]).assess()
    assert segment(found, "intermediate").exact_altitude_m == pytest.approx(375, abs=0.06)


def test_a_dme_fix_is_late_by_its_slant_range():
    assert tolerance(conventional().assess(), "FAF") == pytest.approx(dme(7, 1750), abs=0.006)


def test_the_final_starts_at_the_earliest_faf():
    edge = -5 - max(dme(7, 1750))
    assert [conventional(obstacles=[(edge + each, 200)]).oca() for each in (0.01, -0.01)] == [275, 105]


def test_an_intersection():
    legs = [IF, FAF | {"crossing": "SIDE"}, MAPT, END]
    found = conventional(legs=legs, navaids={"SIDE": ("VOR", -5 + 14j)}).assess()
    assert tolerance(found, "FAF") == pytest.approx([14 * math.tan(math.radians(4.5))] * 2, abs=0.006)
    assert [each.rule for each in found.failed_checks] == ["fix tolerance at FAF"]


def test_a_shallow_crossing_fails():
    legs = [IF, FAF | {"crossing": "SIDE"}, MAPT, END]
    found = check(
        conventional(legs=legs, navaids={"SIDE": ("NDB", -5 + 5 * heading(40))}).assess(), "crossing angle"
    )
    assert (found.value, found.limit, found.passed) == (40, 45, False)


def test_a_fix_by_two_radials_lies_on_both_and_is_an_intersection():
    sketch = conventional(navaids={"SIDE": ("VOR", -9 + 8j)})
    document = sketch.document()
    radials = [("AID", 2, -1), ("SIDE", -9 + 8j, 4 - 8j)]
    document["fixes"]["FAF"] = {
        "radials": [{"from": name, "bearing": sketch.course(at, way)} for name, at, way in radials]
    }
    design = pansops.Design(**document)
    place = design.position_of("FAF")
    assert (place.longitude, place.latitude) == pytest.approx(sketch.longitude_latitude(-5), abs=1e-6)
    assert "from SIDE" in figure(pansops.assess(design).procedures["test"], "FAF,")
    document["fixes"]["FAF"]["radials"][1]["bearing"] = "0 T"
    with pytest.raises(InputError, match="do not cross"):
        pansops.Design(**document)


def test_overhead_the_faf_has_the_cone_and_the_mapt_nothing():
    found = conventional("NDB", -5, [IF, FAF | {"fix": "AID"}, MAPT, END], mapt_timing=True).assess()
    assert tolerance(found, "AID") == pytest.approx(
        [(1750 * FT - 30) * math.tan(math.radians(40)) / NM] * 2, abs=0.006
    )
    assert figure(conventional(at=-0.5, legs=OVERHEAD).assess(), "SOC") == pytest.approx(
        TRANSITION_M, abs=0.1
    )


def test_the_soc_is_past_the_late_tolerance_of_a_dme_mapt():
    soc = dme(2, 1750)[1] * NM + TRANSITION_M
    share = 2 * (1 - 1.2 / (1 + 6 * VOR))
    assert conventional(obstacles=[(8 + 1.2j, 500)]).oca() == pytest.approx(
        500 + 30 * share - 0.025 * (8 * NM - soc), abs=0.06
    )


def test_a_mapt_by_timing():
    cone = (1750 * FT - 30) * math.tan(math.radians(40)) / NM
    cold = tas_kt(115, 30 / FT) * math.sqrt((278 - 0.195) / (303 - 0.195))
    soc = max(
        math.hypot(cone, 13 * v / 3600, 30 * 5 / v) + 15 * (v + 10) / 3600
        for v in (cold, tas_kt(160, 30 / FT))
    )
    found = conventional("NDB", -5, [IF, FAF | {"fix": "AID"}, MAPT, END], mapt_timing=True).assess()
    assert figure(found, "SOC") == pytest.approx(soc * NM, abs=0.5)
    assert figure(found, "120 kt") == "2:30, descending at 640 ft/min"  # 5 NM, and 1602 ft to lose


def test_without_guidance_the_missed_approach_splays_at_15_degrees_and_is_all_primary():
    legs = [IF, FAF, MAPT | {"fix": "AID"}, {"path": "CA", "course": 1 + 0j, "altitude": "2000 ft"}]
    area = shape(conventional(at=0.0001, legs=legs).assess(), "missed", ("primary",))
    assert span(area, x=6)[1] == pytest.approx(1 + 6 * math.tan(math.radians(15)), abs=0.002)


def test_without_guidance_the_splay_starts_at_the_earliest_mapt():
    legs = [IF, FAF | {"fix": "AID"}, MAPT, {"path": "CA", "course": 1 + 0j, "altitude": "2000 ft"}]
    found = conventional("NDB", -5, legs, mapt_timing=True).assess()
    cone = (1750 * FT - 30) * math.tan(math.radians(40)) / NM
    cold = tas_kt(115, 30 / FT) * math.sqrt((278 - 0.195) / (303 - 0.195))
    early = math.hypot(cone, 10 * cold / 3600, 30 * 5 / cold)
    expected = [1.25 + (5 - early) * NDB + (early + x) * math.tan(math.radians(15)) for x in (-1, 4)]
    area = shape(found, "missed", ("primary",))
    assert [span(area, x=x)[1] for x in (-1, 4)] == pytest.approx(expected, abs=0.002)
    legs[-1] = legs[-1] | {"course": heading(10)}
    area = shape(conventional("NDB", -5, legs, mapt_timing=True).assess(), "missed", ("primary",))
    assert area.contains(shapely.LineString([(-1, -0.99 * expected[0]), (1, -0.99 * expected[0])]))


def test_a_dme_arc_is_5_nm_wide_on_each_side():
    arc = [
        {"fix": "IAF", "altitude": "5000 ft"},
        {"path": "AF", "fix": "IF", "centre": "AID", "turn": "right"},
    ]
    obstacles = [(2 + radius * heading(-135), top) for radius, top in ((13 + 3.75, 800), (13 - 5.01, 2000))]
    found = conventional(fixes={"IAF": 2 - 13j}, obstacles=obstacles, transitions={"ARC": arc}).assess()
    assert segment(found, "initial").exact_altitude_m == pytest.approx(950, abs=0.06)
    flown = 13 * math.pi / 2 - radius_nm(tas_kt(240, 3000), 25) * (1 - math.pi / 4)
    assert check(found, "initial descent").value == round(100 * 2000 * FT / (flown * NM), 1)
    # 2 NM of arc before the 270° radial.
    assert (
        f"Publish: a lead of 2 NM before IF, at {270 - math.degrees(2 / 13):.0f} T from AID." in found.notes
    )


@pytest.mark.parametrize(("turn", "needed"), [(90, 5), (91, 6), (102, 7), (103, 8), (120, 10)])
def test_the_intermediate_is_longer_after_a_large_turn(turn, needed):
    legs = [{"fix": "IAF", "altitude": "5000 ft"}, IF, FAF, MAPT, END]
    found = conventional(legs=legs, fixes={"IAF": -11 - 10 * heading(turn)}).assess()
    assert check(found, "intermediate length against").limit == needed
    assert not check(found, "track guidance: IAF").passed


def localizer(obstacles=(), **keys):
    return conventional(
        "LOC", 3000 / NM, obstacles=obstacles, categories="B", navaids={"DME": ("DME", 2)}, dme="DME", **keys
    )


@pytest.mark.parametrize(("build", "limit"), [(conventional, 120), (localizer, 90)])
def test_a_localizer_is_joined_at_no_more_than_90_degrees(build, limit):
    legs = [{"fix": "IAF", "altitude": "5000 ft"}, IF, FAF, MAPT, END]
    found = check(build(legs=legs, fixes={"IAF": -11 - 10 * heading(100)}).assess(), "alignment: turn at IF")
    assert (found.value, found.limit, found.passed) == (100, limit, limit > 100)


def test_an_anticipated_turn_takes_length_from_both_its_legs():
    legs = [{"fix": "IAF", "altitude": "3700 ft"}, IF, FAF, MAPT, END]
    found = conventional(legs=legs, fixes={"IAF": -11 - 1.6j}).assess()
    radius = radius_nm(tas_kt(240, 3000), 25)
    cut = radius * (1 - math.pi / 4)
    anticipation = check(found, "length against turn anticipation")
    assert (anticipation.limit, anticipation.passed) == (round(radius, 2), False)
    assert check(found, "initial descent").value == round(100 * 700 * FT / ((1.6 - cut) * NM), 1)
    assert check(found, "intermediate descent").value == round(100 * 1250 * FT / ((6 - cut) * NM), 1)
    assert check(found, "level portion").value == round(6 - cut - 1250 * FT / 0.052 / NM, 2)


def test_a_localizer_final_follows_the_published_oas_template():
    """For 3°, 3000 m and the standard aircraft: D (−286, 135), D″ (5438, 910) and E″ (−12 900, 3001)."""
    found = localizer().assess()
    whole, primary = shape(found, "final"), shape(found, "final", ("primary",))
    widths = [
        span(area, x=-x / NM)[1] * NM
        for area, x in ((whole, 9000), (primary, 9000), (whole, 1000), (primary, 1000))
    ]
    x_edge = [135 + (x + 286) * 775 / 5724 for x in (9000, 1000)]
    assert widths == pytest.approx([x_edge[0], x_edge[0], 910 + 4438 * 2091 / 18338, x_edge[1]], abs=1.5)
    assert localizer([(complex(-1000, sum(widths[2:]) / 2) / NM, 200)]).oca() == pytest.approx(
        237.5, abs=0.06
    )
    assert span(shape(found, "missed"), x=12_900 / NM)[1] * NM == pytest.approx(3001, abs=1.5)


def test_minima_with_and_without_a_step_down_and_its_exemption():
    keys = {"legs": [IF, FAF, SDF, MAPT, END], "fixes": {"SDF": -2.5}, "obstacles": [(-4, 200), (-2.6, 150)]}
    found = conventional(**keys).assess()
    assert (found.minima[0].exact_oca_m, found.other_minima[0].exact_oca_m) == (225, 275)
    # The plane starts at 230 m, 0.31 NM before the fix, and has fallen 58 m by the second obstacle.
    assert conventional(fix_exemption=True, **keys).oca() == 105


def test_with_no_faf_the_clearance_is_90_m_as_far_as_the_reversal_reaches():
    def assessed(*obstacles):
        return conventional(
            "VOR", 0.3, [MAPT | {"fix": "AID"}, END], obstacles=obstacles, reversal=REVERSAL, course=1 + 0j
        ).assess()

    far = shape(assessed(), "initial", ("primary",)).bounds[0]
    assert [assessed((far + each, 200)).minima[0].exact_oca_m for each in (0.02, -0.02)] == [290, 120]
    assert check(assessed((-3, 200)), "descent for each minute inbound, most").value == round(
        (2200 * FT - 290) / 2, 1
    )


def test_a_transition_leads_to_the_reversal_and_its_entry_is_checked():
    transitions = {name: [{"fix": name, "altitude": "5000 ft"}, {"fix": "AID"}] for name in ("END", "SIDE")}
    legs = [FAF | {"fix": "AID"}, MAPT, END]
    found = conventional(
        "NDB/DME", -5, legs, {"SIDE": -5 + 12j}, [(-5 + 9j, 700)], reversal=REVERSAL, transitions=transitions
    ).assess()
    assert segment(found, "initial SIDE-AID").exact_altitude_m == 1000
    assert [check(found, f"alignment: entry to the reversal from {name}").passed for name in transitions] == [
        True,
        False,
    ]


def test_a_remote_altimeter_raises_the_oca_whatever_sets_it():
    added = 2.3 * 12 * FT + 0.14 * 100
    for obstacles, oca in (((), 105), ([(-3, 200)], 275)):
        found = (
            conventional(obstacles=obstacles, altimeter={"distance": "12 NM", "elevation": "130 m"})
            .assess()
            .minima[0]
        )
        assert (
            found.exact_oca_m
            == pytest.approx(oca + added)
            == sum(term.value_m for term in found.working.terms)
        )
    assert conventional(altimeter={"distance": "5 NM", "elevation": "130 m"}).oca() == 105


def test_bounding_circles_hold_the_spiral_and_reach_as_the_table_says():
    legs = [
        *OVERHEAD[:3],
        {"path": "DF", "fix": "HOME", "turn": "left", "role": "MAHF", "altitude": "4000 ft"},
    ]
    spiral, circles = (
        shape(
            conventional(
                at=0.0001, legs=legs, navaids={"HOME": ("NDB", -20 + 8j)}, bounding_circles=each
            ).assess(),
            "missed",
            ("primary",),
        )
        for each in (False, True)
    )
    tas = tas_kt(240, 30 / FT + 1000)
    soc = 18 * (tas_kt(160, 30 / FT) + 10) / 3600
    radius, delay = radius_nm(tas, 15), soc + 6 * (tas + 30) / 3600
    e = math.pi / 2 * radius * 30 / tas
    assert circles.bounds[2] == pytest.approx(delay + e + math.hypot(radius, e), abs=0.002)
    assert circles.buffer(0.002).contains(spiral) and circles.area > spiral.area


def test_a_return_to_a_navaid_inside_the_spiral_protects_a_whole_orbit():
    climb = {"path": "CA", "course": 1 + 0j, "altitude": "2000 ft"}
    legs = [
        IF,
        FAF,
        MAPT,
        climb,
        {"path": "DF", "fix": "AID", "turn": "left", "role": "MAHF", "altitude": "4000 ft"},
    ]
    found = conventional(legs=legs).assess()
    assert any("orbit" in note for note in found.notes)
    assert shape(found, "missed", ("primary",)).contains(shapely.Point(-3.4, 3.4))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"kind": "VOR"}, "no navaid defines the FAF"),
        ({"at": 2 + 0.2j}, "the final misses AID"),
        ({"type": "ndb"}, "NDB 'AID' is not defined"),
        ({"minima": ["LNAV"]}, "not accepted"),
        ({"legs": [FAF, MAPT, END]}, "need an IF and a FAF"),
        ({"fixes": {"END": 9 + 9j}}, "has no guidance"),
        ({"legs": [IF, FAF, MAPT, END | {"path": "DF"}]}, "leads to a VOR or NDB"),
        ({"reversal": REVERSAL | {"time": "1 min"}, "categories": "A"}, "does not reach as far out as IF"),
        (
            {
                "legs": [FAF, MAPT, END],
                "navaids": {"DME": ("DME", 0.2)},
                "dme": "DME",
                "reversal": REVERSAL | {"kind": "45/180", "fix": "FAF", "time": None, "distance": "11 NM"},
            },
            "needs a DME that stands at AID",
        ),
        ({"kind": "LOC", "at": -8, "navaids": {"DME": ("DME", 2)}, "dme": "DME"}, "back course"),
    ],
)
def test_what_cannot_be_protected_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        conventional(**keys).assess()


@needs_shared
def test_burlington():
    found = pansops.assess(pansops.Design(**burlington.design())).procedures
    # A 622 ft obstacle in the primary area, with its accuracy and 246 ft of clearance.
    assert {(each.controlling, each.oca_ft) for each in found["vor-01"].minima} == {("50-021159", 890)}
    assert {each.oca_ft for each in found["loc-33"].minima} == {1610}
    assert all(each.complete and each.failed_checks for each in found.values())


def test_a_base_turn_from_the_aerodrome_leads_to_a_dme_faf_or_a_step_down_fix():
    reversal = REVERSAL | {"time": "3 min", "altitude": "3300 ft"}
    found = conventional(at=0.5, legs=[FAF, MAPT, END], obstacles=[(-8, 300)], reversal=reversal).assess()
    assert (segment(found, "intermediate").exact_altitude_m, found.failed_checks) == (450, ())
    legs = [SDF, MAPT, END]
    found = conventional(
        at=0.5, legs=legs, fixes={"SDF": -2.5}, obstacles=[(-5, 200)], reversal=reversal
    ).assess()
    assert (found.minima[0].exact_oca_m, found.other_minima[0].exact_oca_m) == (120, 290)


def test_the_fix_of_a_reversal_is_checked_at_the_altitude_of_the_reversal():
    reversal = REVERSAL | {"kind": "racetrack", "fix": "OVER", "altitude": "9000 ft"}
    found = conventional(
        at=0.5, legs=[FAF, MAPT, END], fixes={"OVER": -1.2}, reversal=reversal | {"time": "3 min"}
    ).assess()
    assert not check(found, "initial racetrack: OVER outside the cone").passed


def test_a_reversal_that_ends_after_its_faf_fails():
    found = conventional(at=0.5, legs=[FAF, MAPT, END], reversal=REVERSAL | {"time": "1 min"}).assess()
    assert not check(found, "the reversal ends before FAF").passed


def test_a_reversal_to_an_if_clears_the_ifs_altitude_and_takes_its_transitions():
    legs = [IF | {"fix": "AID", "altitude": "1800 ft"}, FAF, MAPT, END]
    transitions = {"SIDE": [{"fix": "SIDE"}, {"fix": "AID", "altitude": "9000 ft"}]}
    keys = {"reversal": REVERSAL | {"inbound_altitude": "3000 ft"}, "transitions": transitions}
    found = conventional(
        at=-11, legs=legs, fixes={"SIDE": -11 + 12j}, obstacles=[(-14, 600)], **keys
    ).assess()
    assert {each.rule for each in found.failed_checks} >= {
        "altitude against the segment minimum: initial base turn",
        "alignment: entry to the reversal from SIDE",
        "SIDE reaches the reversal no higher than it is protected",
    }


def test_the_intermediate_after_a_long_reversal_is_5_nm_wide_by_15_nm():
    legs, reversal = [FAF | {"fix": "AID"}, MAPT, END], REVERSAL | {"time": "3 min"}
    area = shape(conventional("NDB/DME", -5, legs, reversal=reversal).assess(), "intermediate")
    assert span(area, x=-15)[1] == pytest.approx(1.25 + 3.75 * 10 / 15, abs=0.002)


def test_an_initial_leg_keeps_its_whole_area_and_its_splay_at_the_if():
    legs = [{"fix": "FAR", "altitude": "9000 ft"}, IF, FAF, MAPT, END]
    for place, clearance in ((-9 - 1.5j, 300), (-17 + 0.01j, 300 * 2 * (1 - 6 / (50 * VOR)))):
        found = conventional(
            legs=legs, navaids={"FAR": ("VOR", -11 - 50j)}, obstacles=[(place, 600)]
        ).assess()
        assert segment(found, "initial").exact_altitude_m == pytest.approx(600 + clearance, abs=0.06)


def test_a_fix_by_radials_is_no_dme_fix():
    sketch = conventional(navaids={"SIDE": ("VOR/DME", 15 + 7j)})
    document, radials = sketch.document(), [("AID", 2, -1), ("SIDE", 15 + 7j, -20 - 7j)]
    document["fixes"]["FAF"] = {
        "radials": [{"from": name, "bearing": sketch.course(at, way)} for name, at, way in radials]
    }
    assert not check(pansops.assess(pansops.Design(**document)).procedures["test"], "crossing angle").passed


def test_a_dme_fix_inside_the_cone_of_its_vor_fails():
    legs = [IF | {"altitude": "9000 ft"}, FAF, MAPT, END]
    found = check(conventional(at=-10, legs=legs).assess(), "IF outside the cone")
    assert (found.passed, found.value) == (False, 1)
    assert found.limit == round((9000 * FT - 30) * math.tan(math.radians(50)) / NM, 2)


def test_the_cone_of_a_navaid_reached_by_df_lies_along_the_way_to_it():
    home = {"path": "DF", "fix": "HOME", "turn": "left", "role": "MAHF", "altitude": "9000 ft"}
    found = conventional(legs=[IF, FAF, MAPT, home], navaids={"HOME": ("VOR", 3.6 + 20j)}).assess()
    marks = shapely.get_parts([each.shape for each in found.features if each.role == "fix tolerance"])
    west, south, east, north = max(marks, key=lambda each: each.bounds[3]).bounds
    cone = (9000 * FT - 30) * math.tan(math.radians(50))
    assert (east - west, north - south) == pytest.approx(
        (2 * cone * math.sin(math.radians(15)), 2 * cone), rel=0.03
    )


def test_a_fix_beside_its_dme_has_the_whole_tolerance():
    assert tolerance(conventional(at=0.1).assess(), "RW09") == (0.25, 0.25)


def test_a_higher_oca_does_not_make_the_return_to_the_navaid_impossible():
    climb = {"path": "CA", "course": 1 + 0j, "altitude": "1200 ft"}
    legs = [
        IF,
        FAF,
        MAPT,
        climb,
        {"path": "DF", "fix": "AID", "turn": "right", "role": "MAHF", "altitude": "4000 ft"},
    ]
    assert conventional(at=1, legs=legs, obstacles=[(-4.3, 280)]).oca() == 355


def test_a_hold_over_the_navaid_of_a_conventional_approach_is_conventional():
    hold = {"path": "HM", "fix": "AID", "course": 1 + 0j, "altitude": "14000 ft"}
    legs = [IF, FAF, MAPT, {"fix": "AID", "role": "MAHF", "altitude": "14000 ft"}]
    unnamed, named = (
        conventional(at=9, legs=[*legs, hold | keys]).assess() for keys in ({}, {"navaid": "AID"})
    )
    assert shape(unnamed, "holding").area == pytest.approx(shape(named, "holding").area)


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("conventional_intermediate_max", "0 NM"),
        ("intermediate_growth_step", "0 deg"),
        ("localizer_oas_angle", "1 deg"),
        ("holding_ring_2", "150 %"),
        ("reversal_widening", "150 %"),
    ],
)
def test_an_override_that_the_construction_cannot_follow_is_refused(key, value):
    with pytest.raises(InputError, match=key):
        conventional(criteria={key: value}).assess()
