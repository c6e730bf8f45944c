"""The drawn edges of straight areas and fix tolerances, in NM from the threshold."""

import math

import pytest
import shapely
from building import (
    FAF,
    FT,
    IF,
    MAPT,
    NM,
    Sketch,
    Terminal,
    conventional,
    departure,
    heading,
    shape,
    span,
    transition,
)
from worked import (
    DER,
    arrival,
    cos,
    drawn,
    hold,
    metres,
    miles,
    reach,
    reversal,
    semi_widths,
    sin,
    tan,
    vertical,
)

CLIMB = {"path": "CA", "course": 1 + 0j, "altitude": "900 m"}


def tolerance_area(found):
    return shapely.Polygon([(each.real, each.imag) for each in drawn(found, "fix tolerance")])


@pytest.mark.parametrize(
    ("category", "en_route", "terminal", "faf", "mapt", "close"),
    [("C", 5, 2.5, 1.45, 0.95, 2), ("H", 4, 2.2, 1.15, 0.8, 1.85)],
)
def test_xtt_att_buffer_radius_splay_and_convergence_along_an_rnp_approach(
    category, en_route, terminal, faf, mapt, close
):
    procedure = transition("FAR", altitude="9000 ft")
    found = Sketch({"FAR": -45, "END": 45}, categories=category, procedure=procedure).assess()
    expected = {
        -40: en_route,
        -20: terminal,
        -6: faf + tan(30),
        -2: mapt,
        1: mapt + (1 + 0.24) * tan(15),
        10: close,
        15: close + 0.8 * tan(15),
        25: terminal,
        31: terminal + (1 + 0.8) * tan(15),
    }
    assert semi_widths(found, expected) == miles([*expected.values()])
    assert semi_widths(found, expected, roles=("primary",)) == miles([each / 2 for each in expected.values()])


@pytest.mark.parametrize(("navigation", "semi_width"), [("RNAV 5", 1.5 * 2.51 + 2), ("RNP 4", 8)])
def test_xtt_of_the_en_route_specifications(navigation, semi_width):
    assert semi_widths(arrival(navigation).assess(), [-50]) == miles([semi_width])


def test_en_route_semi_width_and_where_a_conventional_arrival_narrows_from():
    found = arrival("conventional").assess()
    assert semi_widths(found, [-50, -31, -15]) == miles([10, 10 - 4 * tan(30), 5])
    # A conventional fix may be 2 NM early.
    assert span(shape(found), y=0)[0] == miles(-62)


@pytest.mark.parametrize(("kind", "at_navaid", "splay"), [("VOR/DME", 1, 7.8), ("NDB/DME", 1.25, 10.3)])
def test_vor_and_ndb_semi_width_and_splay(kind, at_navaid, splay):
    found = conventional(kind).assess()
    assert semi_widths(found, [-4, -1], "final") == miles([at_navaid + each * tan(splay) for each in (6, 3)])


def test_localizer_oas_angle():
    """The published template for 3° has D at (−286, 135), D″ at (5438, 910) and E″ at (−12 900, 3001)."""
    found = conventional("LOC", 3000 / NM, categories="B", navaids={"DME": ("DME", 2)}, dme="DME").assess()
    edges_m = [135 + 9286 * 775 / 5724, 910 + 4438 * 2091 / 18_338]
    assert semi_widths(found, [-9000 / NM, -1000 / NM], "final") == miles([each / NM for each in edges_m])


@pytest.mark.parametrize(("category", "semi_width"), [("A", 0.95), ("H", 0.8)])
def test_sbas_semi_width(category, semi_width):
    assert semi_widths(vertical("LPV", category=category), [-2]) == miles([semi_width])


def test_ar_width_factor():
    assert semi_widths(vertical("RNP 0.30"), [-8, -3]) == miles([2, 0.6])


def test_rf_primary_and_secondary_margin():
    approach = (IF, {"path": "RF", "fix": "OUT", "centre": "C", "turn": "left"}, FAF)
    found = Sketch({"IF": -10 + 10j, "C": -10 + 5j, "OUT": -10}, approach).assess()
    for role, radius in (("primary", 5 + 1.25 + 0.05), ("secondary", 5 + 2.5 + 0.1)):
        assert 0 <= reach(drawn(found, role) - (-10 + 5j), 180) - radius < 0.002


def test_reversal_secondary():
    found = reversal().assess()
    primary, whole = (reach(drawn(found, role, "initial"), 180) for role in ("primary", "secondary"))
    assert whole - primary == miles(2.5)


def test_sector_radius_and_buffer():
    halves = [{"from": 1 + 0j, "to": -1 + 0j}, {"from": -1 + 0j, "to": 1 + 0j}]
    obstacles = [(29.9j, 900), (30.1j, 2000), (10 + 4.9j, 700), (10 + 5.1j, 800)]
    found = Terminal(obstacles=obstacles, procedure={"type": "msa", "sectors": halves}).assess()
    assert [each.exact_altitude_m for each in found.sectors] == metres([1200, 1000])


# Departures


def test_departure_semi_width():
    found = departure([CLIMB]).assess()
    assert semi_widths(found, [DER + 1]) == miles([150 / NM + tan(15)])


@pytest.mark.parametrize(("category", "to_turn_m"), [("C", 115 / 0.033), ("H", 85 / 0.05)])
def test_departure_turn_height_min_bends_the_outer_edge_of_a_track_adjustment(category, to_turn_m):
    area = shape(departure([CLIMB | {"course": heading(12)}], categories=category).assess())
    edge_m = 150 + to_turn_m * tan(15) + (8000 - to_turn_m) * tan(15 - 12)
    assert span(area, x=DER + 8000 / NM)[0] == miles(-edge_m / NM)


@pytest.mark.parametrize(("degrees", "moc"), [(14.5, 0.008 * 4.5 * NM), (15.5, 90)])
def test_departure_straight_max(degrees, moc):
    legs = [{"fix": "TURN", "fly_over": True}, {"fix": "END"}]
    found = departure(legs, {"TURN": 5, "END": 5 + 9 * heading(degrees)}, [(6, 400)]).assess()
    assert found.climb.pdg_percent == math.ceil(1000 * (400 + moc - 35) / (4.5 * NM)) / 10


def test_omnidirectional_splay():
    lowest_turn = 115 / 0.033
    edge = 150 + lowest_turn * tan(15) + (7000 - lowest_turn) * tan(30)
    obstacles = [(DER + complex(7000, edge + 1000) / NM, 200)]
    found = departure([], None, obstacles, turn_altitude="300 m", altitude="900 m").assess()
    assert found.turn_altitudes[0].exact_altitude_m == metres(200 + 90 - 0.033 * 1000 * cos(30))


def test_departure_turn_start():
    found = departure([], None, [(-2, 320)], turn_altitude="300 m", altitude="900 m").assess()
    assert found.turn_altitudes[0].exact_altitude_m == metres(320 + 90 - 0.033 * (2 * NM + 600))


# Fix tolerances


@pytest.mark.parametrize(("kind", "cone", "entry"), [("VOR", 50, 5), ("NDB", 40, 15)])
def test_vor_and_ndb_cone_entry_and_cone_tracking(kind, cone, entry):
    corners = drawn(hold(navaids={"AID": (kind, 0)}, fix="AID").assess(), "fix tolerance")
    radius = (10_000 * FT - 30) * tan(cone) / NM
    entering, leaving = corners[corners.real < 0], corners[corners.real > 0]
    assert [reach(corners, 0), reach(entering, 90), reach(leaving, 90)] == miles(
        [radius, radius * sin(entry), radius * sin(entry + 2 * 5)]
    )


@pytest.mark.parametrize(
    ("homing", "tracking", "crossing", "intersecting"),
    [("VOR", 5.2, "NDB", 6.2), ("NDB", 6.9, "VOR", 4.5), ("VOR", 5.2, "LOC", 1.4)],
)
def test_vor_ndb_and_loc_tracking_and_intersecting(homing, tracking, crossing, intersecting):
    navaids = {"AID": (homing, -15), "SIDE": (crossing, 12j)}
    area = tolerance_area(hold(navaids=navaids, navaid="AID", crossing="SIDE").assess())
    assert [span(area, x=0)[1], span(area, y=0)[1]] == miles([15 * tan(tracking), 12 * tan(intersecting)])


def test_loc_tracking():
    found = conventional("LOC", 2, navaids={"DME": ("DME", 2)}, dme="DME").assess()
    corners = drawn(found, "fix tolerance")
    at_faf = shapely.MultiPoint([(each.real, each.imag) for each in corners if abs(each + 5) < 1]).convex_hull
    assert span(at_faf, x=-5)[1] == miles(7 * tan(2.4))


def test_dme_tolerance_and_its_growth():
    found = hold(navaids={"AID": ("VOR/DME", -20)}, navaid="AID", crossing="AID").assess()
    assert span(tolerance_area(found), y=0)[1] == miles(0.25 + 0.0125 * 20)


@pytest.mark.parametrize(("height_m", "tolerance_m"), [(740, 900), (760, 760 * tan(60))])
def test_overhead_tolerance_min_up_to_overhead_height_max(height_m, tolerance_m):
    """A 50° cone is within 0.9 km up to 755 m, so only a wider one shows where the rule changes."""
    home = {"path": "DF", "fix": "HOME", "turn": "left", "altitude": f"{30 + height_m} m"}
    legs = [IF, FAF, MAPT, {"fix": "OUT"}, home]
    navaids = {"OUT": ("VOR", 8), "HOME": ("NDB", 8 + 20j)}
    found = conventional(legs=legs, categories="A", navaids=navaids, criteria={"vor_cone": "60 deg"}).assess()
    assert drawn(found, "earliest turn").real == miles(8 - tolerance_m / NM)
