"""Holds against the worked figures, under mirroring and moving, and against simulated flights."""

import cmath
import math
from dataclasses import astuple, replace

import numpy as np
import pytest
import shapely
from building import FT, NM, WGS84, Sketch, quick_only, radius_nm, tas_kt
from holds import KINDS, MANOEUVRES, Pilot, intersection_corners, lay_out
from patterns import (
    NORTH,
    WEST,
    area,
    escape_m,
    failed,
    figure,
    mark,
    moved_by_m,
    points,
    primary,
    reach,
    reaches,
)

from pansops.areas.shapes import Discs
from pansops.errors import InputError

AS_DRAWN = {"holding_entry_widening": "0 %"}


# The worked template: 220 kt, 10 000 ft, 1 minute


def test_the_template_encloses_its_circles_and_no_more():
    r, e, heading = 2.163, 67 / 3600 / 1.936, math.radians(5)
    g = 0.804 + 2j * r
    i1, i3, i2, i4 = (g - cmath.rect(d, way * heading) for d in (4.019, 5.919) for way in (-1, 1))
    circles = [(i1, 2.959), (i3, 2.959), (i2, 3.219), (i4, 3.219), (i3 - 2j * r, 4.689)]
    for turned in np.arange(0, 270.1, 0.25):
        arc = 1j * r * (1 - cmath.rect(1, math.radians(turned)))
        if turned <= 180:
            circles.append((0.804 + arc, 11 * 67 / 3600 + turned * e))
            circles.append(((i2 if turned <= 90 else i4) - arc, 3.219 + turned * e))
        if turned >= 180:
            circles.append((0.365 + arc, 5 * 67 / 3600 + turned * e))
    centres, radii = np.array(circles).T
    exact = [(centres / cmath.rect(1, angle) + radii).real.max() for angle in np.arange(0, math.tau, 0.02)]
    assert reaches(mark(lay_out(speed="220 kt"), "template")) == pytest.approx(exact, abs=0.003)


def test_the_entry_area_reaches_xe_and_ye_beyond_the_cone():
    layout = lay_out(fix="VOR", speed="220 kt", criteria=AS_DRAWN)
    cone = 10_000 * FT * math.tan(math.radians(50)) / NM
    assert reach(primary(layout), WEST) == pytest.approx(13.282 + cone, abs=0.003)
    assert reach(primary(layout), -NORTH) == pytest.approx(6.940 + cone, abs=0.003)
    assert np.all(reaches(primary(layout)) >= reaches(mark(layout, "basic area")))


def test_the_widening_is_reported_and_can_be_scaled():
    none, half, whole = (lay_out(criteria={"holding_entry_widening": f"{share} %"}) for share in (0, 50, 100))
    added = reaches(primary(whole)) - reaches(primary(none))
    assert added.min() > -1e-6
    apart = shapely.hausdorff_distance(*(area(each).cover.patches[0].primary for each in (none, whole)))
    assert figure(whole, "widened for entries by") == pytest.approx(apart / NM, abs=0.001)
    assert reaches(primary(half)) == pytest.approx(reaches(primary(none)) + added / 2, abs=1e-3)


def test_a_distance_has_its_own_xe_and_ye():
    layout, v, w = lay_out(speed="220 kt", distance="5 NM"), 263.07 / 3600, 67 / 3600
    assert figure(layout, "XE") == pytest.approx(2 * 2.163 + 5 + 11 * v + (22 + 195 / 1.936) * w, abs=0.003)
    assert figure(layout, "YE") == pytest.approx(0.755 + 2.163 * 1.342 + (22 + 125 / 1.936) * w, abs=0.003)
    assert reach(layout.paths["holding FIX"] / NM, WEST) == pytest.approx(5 + 2.163, abs=0.003)


@pytest.mark.parametrize(("altitude", "ias", "bank"), [(10_000, 230, 23), (25_000, 265, 15)])
def test_rnp_holding_has_its_own_pattern_and_buffer(altitude, ias, bank):
    layout = lay_out(navigation="RNP", rnp="4 NM", distance="6 NM", altitude=f"{altitude} ft")
    d2 = 2 * radius_nm(tas_kt(ias, altitude) + 47 + altitude / 500, bank)
    assert reach(layout.paths["holding FIX"] / NM, NORTH) == pytest.approx(d2, abs=0.003)
    assert reach(mark(layout, "basic area"), WEST) == pytest.approx(6 + d2 / 2 + 1.414 * 4, abs=0.003)
    assert reach(primary(layout), NORTH) > d2 + 1.414 * 4 + 0.35 * d2
    assert reaches(points(area(layout).cover.footprint)) - reaches(primary(layout)) == pytest.approx(
        6, abs=0.002
    )


# Speeds, times and wind


@pytest.mark.parametrize(
    ("category", "altitude", "keys", "ias", "time"),
    [
        ("B", 14_000, {}, 170, 60),
        ("C", 14_000, {}, 230, 60),
        ("B", 14_100, {}, 240, 90),
        ("D", 20_000, {}, 240, 90),
        ("D", 34_000, {}, 265, 90),
        ("D", 9000, {"turbulence": True}, 280, 60),
        ("A", 9000, {"speed": "200 kt", "time": "45 s"}, 200, 45),
        ("H", 6000, {}, 100, 60),
        ("H", 7000, {}, 170, 60),
    ],
)
def test_speed_and_time_follow_the_highest_altitude(category, altitude, keys, ias, time):
    layout = lay_out(category, altitude="3000 ft", max_altitude=f"{altitude} ft", **keys)
    assert figure(layout, "TAS") == pytest.approx(tas_kt(ias, altitude), abs=0.01)
    assert figure(layout, "wind") == pytest.approx(47 + altitude / 500)
    assert (figure(layout, "outbound time"), failed(layout)) == (time, [])
    assert layout.protections[0].designed.text == "3000 ft"


def test_mach_applies_above_34000_ft_unless_a_lower_level_is_faster():
    assert figure(lay_out(altitude="40000 ft"), "TAS") == pytest.approx(0.83 * 38.968 * 231.65**0.5, abs=0.1)
    stack = lay_out(altitude="30000 ft", max_altitude="40000 ft", turbulence=True)
    assert figure(stack, "TAS") == pytest.approx(tas_kt(280, 34_000), abs=0.05)
    assert "Publish: maximum holding speed at FIX 280 kt IAS up to 34000 ft, then Mach 0.83." in stack.notes


def test_a_speed_that_only_some_categories_have_names_its_category():
    for category, speed in ("A", "170 kt IAS, for Cat A"), ("C", "230 kt IAS"):
        assert (
            f"Publish: maximum holding speed at FIX {speed}." in lay_out(category, altitude="3000 ft").notes
        )


def test_the_strongest_local_wind_in_the_stack_counts():
    levels = [{"altitude": f"{ft} ft", "speed": f"{kt} kt"} for ft, kt in ((0, 10), (7000, 55), (12_000, 30))]
    sketch = Sketch(aerodrome={"wind": levels})
    assert figure(lay_out(sketch=sketch, altitude="5000 ft", max_altitude="12000 ft"), "wind") == 55


def test_categories_with_equal_speeds_share_an_area():
    assert len({area(lay_out(category, fix="VOR")) for category in "ABCDE"}) == 2


# Fixes


@pytest.mark.parametrize(("name", "cone", "entry", "leaving"), [("VOR", 50, 5, 15), ("NDB", 40, 15, 25)])
def test_the_tolerance_overhead(name, cone, entry, leaving):
    corners, z = mark(lay_out(fix=name), "fix tolerance"), 10_000 * FT * math.tan(math.radians(cone)) / NM
    assert reach(corners, 1) >= z <= reach(corners, WEST)
    assert reach(corners[corners.real < 0], NORTH) == pytest.approx(z * math.sin(math.radians(entry)))
    assert reach(corners, NORTH) == pytest.approx(z * math.sin(math.radians(leaving)), abs=1e-5)


@pytest.mark.parametrize("kind", ["VOR/VOR", "NDB/NDB", "VOR/DME"])
def test_the_tolerance_at_an_intersection(kind):
    drawn, corners = mark(lay_out(**KINDS[kind]), "fix tolerance"), intersection_corners(kind, 10_000)
    assert all(np.abs(drawn - corner).min() < 0.005 for corner in corners)
    # The far side of a DME ring bulges past its corners.
    assert reaches(drawn) == pytest.approx(reaches(corners), abs=0.11 if "DME" in kind else 0.001)


@pytest.mark.parametrize(
    ("keys", "xtt"),
    [
        ({}, 1),
        ({"at": 31}, 2),
        ({"at": 31, "navigation": "RNP 1"}, 1),
        ({"navigation": "RNAV 5"}, 2.51),
        ({"navigation": "A-RNP", "rnp": "0.5 NM"}, 0.5),
        ({"fix": "VOR", "navigation": "RNAV 1"}, 1),
    ],
)
def test_the_tolerance_at_a_waypoint(keys, xtt):
    corners = mark(lay_out(**keys), "fix tolerance") - keys.get("at", 0)
    assert (reach(corners, 1), reach(corners, NORTH)) == pytest.approx((0.8 * xtt, xtt), abs=1e-4)


def test_a_navaid_without_an_elevation_is_put_at_sea_level():
    layout = lay_out(fix="UNSURVEYED", sketch=Sketch(aerodrome={"elevation": "900 m"}))
    assert primary(layout) == pytest.approx(primary(lay_out(fix="VOR")))
    assert any("UNSURVEYED has no elevation" in note for note in layout.notes)


def test_a_course_off_the_radial_protects_both():
    along, off = (lay_out(**KINDS["VOR/VOR"], course=course) for course in ("090 T", "094 T"))
    assert np.all(reaches(primary(off)) > reaches(primary(along)) - 0.003)


# The buffer


def test_clearance_falls_in_five_steps():
    layout = lay_out(moc_m=600.0)
    edge = primary(layout)[primary(layout).imag.argmax()]
    beyond = np.array([-1, 0.01, 0.999, 1.001, 1.999, 2.001, 3.001, 4.001, 4.999, 5.01])
    demand = area(layout).demand(Discs.at((edge + 1j * beyond) * NM), np.zeros(beyond.size))
    assert demand == pytest.approx([600, 600, 600, 300, 300, 240, 180, 120, 120, math.nan], nan_ok=True)
    widths = reaches(points(area(layout).cover.footprint)) - reaches(primary(layout))
    assert widths.min() >= 5 - 1e-6 and widths.max() < 5.002


@pytest.mark.parametrize("criteria", [{}, {"holding_ring_4": "90 %"}])
def test_a_disc_has_no_less_a_share_than_any_point_in_it(criteria):
    cover, random = area(lay_out(criteria=criteria)).cover, np.random.default_rng(4)
    centres = random.uniform(-22, 22, (1500, 2)) @ [1, 1j] * NM
    radii = random.uniform(0, 2 * NM, centres.size)
    bound = np.nan_to_num(cover.share(Discs(centres, radii)))
    for toward in np.exp(1j * np.arange(6)):
        assert np.all(bound >= np.nan_to_num(cover.share(Discs.at(centres + toward * radii))))


# Checks, notes and refusals


@pytest.mark.parametrize(
    ("keys", "rules"),
    [
        *((keys, []) for keys in KINDS.values()),
        ({"speed": "250 kt"}, ["speed for the altitude"]),
        ({"speed": "150 kt"}, ["speed for the category"]),
        ({"time": "2 min"}, ["outbound time"]),
        ({"navaid": "BEHIND", "crossing": "SHALLOW"}, ["crossing angle at FIX"]),
        ({"navaid": "BEHIND", "crossing": "RANGE"}, ["line to the DME at FIX"]),
        ({**KINDS["NDB/NDB"], "crossing": "ASIDE", "altitude": "40000 ft"}, []),
    ],
)
def test_checks(keys, rules):
    layout = lay_out(**keys)
    assert failed(layout) == rules
    assert all(each.rule.startswith(f"{layout.name}: ") for each in layout.checks)
    kinds = {"fix tolerance", "template", "basic area", "buffer", "entry sectors"}
    assert {each.kind for each in layout.marks} == kinds


def test_a_fix_inside_a_cone_fails():
    layout = lay_out(**KINDS["VOR/VOR"], altitude="35000 ft", criteria={"vor_cone": "70 deg"})
    assert failed(layout) == ["FIX outside the cone of BEHIND", "FIX outside the cone of ASIDE"]


@pytest.mark.parametrize(
    ("turn", "headings"),
    [
        ("right", ["270 to 020", "200 to 270", "020 to 200"]),
        ("left", ["160 to 270", "270 to 340", "340 to 160"]),
    ],
)
def test_entry_sectors(turn, headings):
    layout = lay_out(turn=turn, course="090 M", sketch=Sketch(aerodrome={"variation": "10 W"}))
    found = [figure(layout, f"headings for {name} entry") for name in ("parallel", "offset", "direct")]
    assert found == [f"{each} M" for each in headings]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({**KINDS["VOR/DME"], "distance": "5 NM"}, "limited by distance"),
        ({"fix": "VOR", "distance": "5 NM"}, "limited by distance"),
        ({"fix": "VOR", "crossing": "ASIDE"}, "crossing does not apply"),
        ({"fix": "VOR", "rnp": "1 NM"}, "rnp does not apply"),
        ({"rnp": "1 NM"}, "rnp does not apply"),
        ({"crossing": "ASIDE"}, "crossing does not apply"),
        ({"navigation": "RNP 1", "navaid": "BEHIND"}, "navaid does not apply"),
        ({"navigation": "RNP"}, "needs rnp"),
        ({"navigation": "RNP 0.3"}, "category H only"),
        ({"navigation": "conventional"}, "needs navaid and crossing"),
        ({"navaid": "BEHIND"}, "needs navaid and crossing"),
        ({"navaid": "ASIDE", "crossing": "BEHIND"}, "off the line from ASIDE"),
        ({"navaid": "BEHIND", "crossing": "INLINE"}, "enclose no area"),
        ({"navaid": "BEACON", "crossing": "BEACON"}, "enclose no area"),
        ({"navaid": "BEHIND", "crossing": "NDB"}, "stands at the fix"),
        ({**KINDS["VOR/DME"], "criteria": {"dme_tolerance": "24 NM"}}, "read overhead"),
        ({"fix": "VOR", "altitude": "0 ft"}, "not above VOR"),
        ({"speed": "50 kt"}, "too strong for the aircraft"),
        ({"speed": "200 kt", "turbulence": True}, "not both"),
        ({"criteria": {"holding_heading_tolerance": "90 deg"}}, "out of range"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(InputError, match=message):
        lay_out(**keys)


# Mirroring, turning and moving


@pytest.mark.parametrize("kind", quick_only(KINDS, "VOR/DME", "waypoint"))
def test_the_area_is_the_same_mirrored_turned_and_moved(kind):
    assert moved_by_m(lambda sketch: [lay_out(sketch=sketch, at=8 + 3j, **KINDS[kind])]) < 1


@pytest.mark.parametrize("kind", quick_only(["VOR", "VOR/DME", "waypoint", "RNP"], "VOR", "RNP"))
def test_higher_and_faster_holds_enclose_lower_and_slower_ones(kind):
    steps = [{"speed": "190 kt"}, {}, {"max_altitude": "14000 ft"}, {"max_altitude": "21000 ft"}]
    sizes = [reaches(primary(lay_out(**KINDS[kind], **keys))) for keys in steps]
    assert np.all(np.diff(sizes, axis=0) > 0)


def test_a_hold_far_from_the_arp_is_no_smaller_on_the_ground():
    sketch, at = Sketch(), 220j
    near, far = (primary(lay_out(navigation="RNP 1", at=where)) for where in (0j, at))
    fix = sketch.longitude_latitude(at)
    heading = float(sketch.course(at, 1).split()[0])
    seen = (WGS84.inv(*fix, *sketch.longitude_latitude(point)) for point in far)
    ground = [cmath.rect(metres / NM, math.radians(heading - bearing)) for bearing, _, metres in seen]
    assert np.all(reaches(ground) >= reaches(near))


# Simulated flights


PILOTS = [
    *(Pilot(kind) for kind in ("VOR", "NDB", "VOR/VOR", "NDB/NDB", "VOR/DME", "waypoint")),
    Pilot("VOR", 170, 2000, category="A"),
    Pilot("VOR", 265, 34_000, 90),
    Pilot("NDB", 100, 6000, category="H"),
    Pilot("waypoint", 170, 4000, 180, category="B"),
    Pilot("waypoint", 280, 14_000, 30),
    Pilot("waypoint", 265, 1500, 30),
    Pilot("distance", distance=1),
    Pilot("distance", distance=5),
    Pilot("distance", 240, 20_000, distance=20),
    Pilot("RNP", distance=4, bank=23),
    Pilot("RNP", 265, 30_000, 90, bank=15),
]


@pytest.mark.parametrize(
    "pilot",
    quick_only(PILOTS, *PILOTS[::4], PILOTS[-2]),
    ids=lambda pilot: "-".join(map(str, astuple(pilot)[:5])),
)
def test_holds_and_entries_stay_in_the_primary_area(pilot):
    layout = pilot.layout()
    assert {each: escape_m(layout, pilot.fly(each)) for each in MANOEUVRES} == dict.fromkeys(MANOEUVRES, 0)


@pytest.mark.parametrize("kind", quick_only(["VOR", "VOR/DME", "waypoint"], "VOR"))
def test_slower_and_lower_aircraft_stay_in_it_too(kind):
    layout = Pilot(kind).layout()
    for pilot in (Pilot(kind, ias=100), Pilot(kind, altitude=3000), Pilot(kind, wind_factor=0)):
        assert escape_m(layout, np.concatenate([pilot.fly(each) for each in MANOEUVRES])) == 0


@pytest.mark.parametrize("manoeuvre", quick_only(MANOEUVRES, "direct"))
def test_control_a_stronger_wind_or_the_other_turn_leaves_the_area(manoeuvre):
    pilot = Pilot("VOR")
    assert escape_m(pilot.layout(), replace(pilot, wind_factor=1.5).fly(manoeuvre)) > 500
    rnp = Pilot("RNP", distance=4, bank=23)
    assert escape_m(rnp.layout(criteria=AS_DRAWN, turn="right"), rnp.fly(manoeuvre)) > 500


def test_control_the_area_is_tight_and_needs_its_widening():
    pilot = Pilot("VOR")
    flown = np.concatenate([pilot.fly(each) for each in MANOEUVRES])
    assert escape_m(pilot.layout(), 1.02 * flown) > 0
    assert escape_m(pilot.layout(criteria=AS_DRAWN), flown) > 3 * NM
