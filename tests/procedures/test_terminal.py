"""Arrivals, holds in other procedures, circling, MSA and TAA against sums worked here."""

import math
from dataclasses import astuple, replace

import burlington
import pytest
import shapely
from building import (
    ANSWERS,
    DATA,
    END,
    FAF,
    FT,
    IF,
    MAPT,
    NM,
    Sketch,
    Terminal,
    check,
    conventional,
    heading,
    needs_shared,
    segment,
    shape,
    span,
    transition,
)

import pansops
from pansops import InputError

STAR = [
    {"fix": "A", "altitude": "12000 ft"},
    {"fix": "B", "altitude": "8000 ft"},
    {"fix": "C", "altitude": "5000 ft"},
]
HALVES = [{"from": 1 + 0j, "to": -1 + 0j}, {"from": -1 + 0j, "to": 1 + 0j}]
"""Toward the centre, so the first is the northern half."""


def arrival(navigation="RNAV 1", obstacles=(), legs=STAR, fixes=None):
    procedure = {"type": "arrival", "navigation": navigation, "legs": legs}
    return Terminal(fixes or {"A": -70, "B": -40, "C": -15}, obstacles=list(obstacles), procedure=procedure)


def circling(obstacles=(), categories="D", **keys):
    return Terminal(categories=categories, obstacles=list(obstacles), procedure={"type": "circling", **keys})


def msa(obstacles=(), **keys):
    return Terminal(obstacles=list(obstacles), procedure={"type": "msa", **keys})


def taa(obstacles=(), bar=("L", "R"), **keys):
    return Terminal(
        {"L": -11 + 5j, "R": -11 - 5j, "C": -16},
        obstacles=list(obstacles),
        procedure={"type": "taa", "approach": "approach", **keys},
        with_approach=transition(*bar),
    )


def controlled(sketch):
    return [each.name for each in sketch.assess().sectors if each.controlling]


@pytest.mark.parametrize(
    ("navigation", "far", "near"),
    [
        ("RNAV 1", 5, 2.5),
        ("RNAV 2", 5, 2.5),
        ("RNP 1", 3.5, 2.5),
        ("RNAV 5", 5.77, 5.77),
        ("RNP 4", 8, 8),
        ("conventional", 10, 5),
    ],
)
def test_arrival_semi_widths(navigation, far, near):
    area = shape(arrival(navigation).assess())
    assert (span(area, x=-55)[1], span(area, x=-20)[1]) == pytest.approx((far, near), abs=0.01)


def test_a_conventional_arrival_narrows_from_25_nm_before_its_end():
    width = 10 - 4 * math.tan(math.radians(30))
    assert span(shape(arrival("conventional").assess()), x=-36)[1] == pytest.approx(width, abs=0.01)


@pytest.mark.parametrize(("kind", "splay", "name"), [("VOR", 7.8, "A"), ("NDB", 10.3, "AID")])
def test_a_conventional_arrival_widens_far_from_its_navaid(kind, splay, name):
    """The navaid is the leg's first fix, or the leg names it."""
    legs = [STAR[0], STAR[2] | ({"navaid": name} if name == "AID" else {})]
    sketch = replace(
        arrival("conventional", legs=legs, fixes={"A": -100, "C": -10}), navaids={name: (kind, -100)}
    )
    found = sketch.assess()
    expected = [10, *(each * math.tan(math.radians(splay)) for each in (70, 85))]
    assert [span(shape(found), x=x)[1] for x in (-60, -30, -15)] == pytest.approx(expected, abs=0.01)
    assert not any("widening" in note for note in found.notes)
    assert any(
        "widening far from a VOR or NDB on A-B, B-C" in note
        for note in arrival("conventional").assess().notes
    )


def test_an_arrival_ends_beyond_the_cone_of_its_last_fix():
    legs = [STAR[0] | {"altitude": "20000 ft"}, {"fix": "C", "altitude": "20000 ft"}]
    sketch = replace(arrival("conventional", legs=legs), navaids={"C": ("VOR", -15)})
    cone = (20_000 * FT - 30) * math.tan(math.radians(50)) / NM
    assert shape(sketch.assess()).bounds[2] == pytest.approx(-15 + cone, abs=0.002)


@pytest.mark.parametrize(
    ("navigation", "message"), [("conventional", "misses AID"), ("RNAV 1", "guides only")]
)
def test_an_arrival_leg_that_cannot_follow_its_navaid_is_refused(navigation, message):
    sketch = arrival(navigation, legs=[STAR[0], STAR[1] | {"navaid": "AID"}])
    with pytest.raises(InputError, match=message):
        replace(sketch, navaids={"AID": ("VOR", -50 + 3j)}).assess()


def test_the_way_to_an_ils_widens_far_from_its_navaid():
    legs = [{"fix": "IAF", "role": "IAF", "altitude": "6000 ft"}, {"fix": "IF", "navaid": "AID"}]
    sketch = Sketch({"IAF": -11 - 15j}, localizer=1.6, procedure={"transitions": {"IAF": legs}})
    document = sketch.document()
    document["navaids"]["AID"] = {"kind": "NDB", "position": sketch.place(-11 - 45j)}
    area = shape(pansops.assess(pansops.Design(**document)).procedures["test"], "initial")
    expected = [-11 - each * math.tan(math.radians(10.3)) for each in (32, 44.5)]
    assert [span(area, y=y)[0] for y in (-13, -0.5)] == pytest.approx(expected, abs=0.01)


def test_each_arrival_leg_has_its_own_minimum():
    found = arrival(obstacles=[(-55 + 3.75j, 2000), (-20, 1300)]).assess()
    assert [each.exact_altitude_m for each in found.segments] == pytest.approx([2150, 1600], abs=0.3)
    assert [each.rule for each in found.failed_checks] == [
        "altitude against the segment minimum: arrival B-C"
    ]


def test_an_arrival_that_ends_in_vectors_says_so():
    found = arrival(legs=[*STAR, {"path": "VM", "course": 1j}]).assess()
    assert any(note.startswith("Not assessed: the VM leg") for note in found.notes)


@pytest.mark.parametrize("kind", ["approach", "arrival"])
def test_a_hold_in_a_coding_table_is_the_hold_that_stands_alone(kind):
    hold = {"fix": "END", "course": 1 + 0j, "turn": "left", "altitude": "9000 ft"}
    obstacles = [(14 + 9j, 2600)]
    alone = Terminal(obstacles=obstacles, procedure={"type": "holding", **hold}).assess()
    if kind == "approach":
        within = Sketch(missed=(END, {"path": "HM", **hold}), obstacles=obstacles).assess()
    else:
        legs = [STAR[0], {"fix": "END", "altitude": "9000 ft"}, {"path": "HM", **hold}]
        within = arrival(obstacles=obstacles, legs=legs, fixes={"A": -10}).assess()
    assert segment(within, "holding").exact_altitude_m == segment(alone, "holding").exact_altitude_m == 2900
    assert not check(within, "altitude against the segment minimum: holding").passed


def test_circling_radii_are_the_published_ones():
    sketch = replace(circling(categories="ABCDE"), aerodrome={"elevation": "1000 ft"})
    found = sketch.assess()
    radii = [span(shape(found, category=each), x=0.7)[1] for each in "ABCDE"]
    assert radii == pytest.approx([1.68, 2.66, 4.20, 5.28, 6.94], abs=0.03)


def test_circling_is_drawn_from_every_threshold():
    west, east = span(shape(circling().assess()), y=0)
    assert west + east == pytest.approx(1.5, abs=0.002)
    assert sum(span(shape(circling(runways=["09"]).assess()), y=0)) == pytest.approx(0, abs=0.002)


def test_a_prohibited_sector_frees_its_obstacles_but_not_the_approach_path():
    north = [{"from": heading(180), "to": heading(0)}]
    assert circling([(3j, 400)]).oca() == 520
    assert circling([(3j, 400)], prohibited=north).oca() == 240
    assert circling([(-3 + 0.3j, 400)], prohibited=north).oca() == 520


def test_circling_is_never_below_the_approach():
    sketch = replace(circling([(-4.5, 400)], "A"), with_approach={})
    result = sketch.result().procedures
    assert result["test"].minima[0].exact_oca_m == result["approach"].minima[0].exact_oca_m >= 475
    assert replace(sketch, procedure=sketch.procedure | {"approaches": []}).oca() == 150


def circling_after(approach):
    document = approach.document()
    document["procedures"]["circling"] = {"type": "circling", "categories": ["C"]}
    return pansops.assess(pansops.Design(**document)).procedures["circling"]


@pytest.mark.parametrize(("obstacles", "oca"), [([(3j, 400)], 520), ([], 210), ([(-4.9, 400)], 475)])
def test_a_remote_altimeter_raises_the_circling_oca_once(obstacles, oca):
    """Set by an obstacle of its own, by its lowest OCH, and by the approach."""
    altimeter = {"distance": "12 NM", "elevation": "130 m"}
    (found,) = circling_after(conventional(obstacles=obstacles, altimeter=altimeter)).minima
    assert found.exact_oca_m == pytest.approx(oca + 2.3 * 12 * FT + 14)
    assert found.exact_oca_m == pytest.approx(sum(term.value_m for term in found.working.terms))


@pytest.mark.parametrize(("top_m", "noted"), [(200, True), (100, False)])
def test_circling_says_where_the_approach_is_higher_without_its_step_down_fix(top_m, noted):
    legs = [IF, FAF, {"fix": "SDF", "role": "SDF", "altitude": "1000 ft"}, MAPT, END]
    found = circling_after(conventional(legs=legs, fixes={"SDF": -2.5}, obstacles=[(-4.9, top_m)]))
    assert any("no lower than the OCA flown" in note for note in found.notes) == noted


def test_the_msa_computed_apart():
    (sector,) = pansops.assess(DATA / "answers" / "msa.toml").procedures["test"].sectors
    assert (sector.altitude_ft, sector.controlling) == (ANSWERS["msa"]["altitude_ft"], "OB1")


@pytest.mark.parametrize(
    ("place", "sectors"),
    [
        (20j, ["090–270 T"]),
        (10 - 4.99j, ["090–270 T", "270–090 T"]),
        (10 - 5.01j, ["270–090 T"]),
        (25 + 4.99 * heading(-45), ["090–270 T", "270–090 T"]),
        (25 + 5.02 * heading(-45), ["270–090 T"]),
        (30.02j, []),
    ],
)
def test_the_buffer_goes_round_every_edge_and_corner(place, sectors):
    assert controlled(msa([(place, 900)], sectors=HALVES)) == sectors


@pytest.mark.parametrize(
    ("range_nm", "parts"), [(6.9, ["0 to 12"]), (7.1, ["0 to 12", "12 to 25"]), (17.1, ["12 to 25"])]
)
def test_a_dme_arc_has_a_buffer_on_each_side(range_nm, parts):
    sectors = [HALVES[0] | {"dme": "12 NM"}, HALVES[1]]
    assert controlled(msa([(range_nm * 1j, 900)], sectors=sectors)) == [
        f"090–270 T, {each} NM" for each in parts
    ]


def test_north_is_written_360_and_counted_0():
    sectors = [{"from": "0 M", "to": "90 M"}, {"from": "90 M", "to": "360 M"}]
    document = replace(msa(), aerodrome={"variation": "15 W"}).document()
    document["procedures"]["test"]["sectors"] = sectors
    found = pansops.assess(pansops.Design(**document)).procedures["test"].sectors
    assert [(each.name, each.from_deg, each.to_deg) for each in found] == [
        ("360–090 M", 0, 90),
        ("090–360 M", 90, 0),
    ]


def test_a_designed_sector_altitude_is_checked():
    results = [msa([(9, 900)], altitude=each).assess().checks[0].passed for each in ("3900 ft", "4000 ft")]
    assert results == [False, True]


def test_the_proposal_fences_off_the_mountain_and_holds_when_it_is_drawn():
    obstacles = [(20j, 2000), (-18 - 5j, 700)]
    best = msa(obstacles).assess().suggestions[-1]
    # From 20 NM the buffer subtends 14.5° on each side of the mountain.
    assert (160, 200, 7600) in map(astuple, best.sectors)
    document = msa(obstacles).document()
    document["procedures"]["test"]["sectors"] = [
        {"from": f"{a} T", "to": f"{b} T"} for a, b, _ in map(astuple, best.sectors)
    ]
    drawn = pansops.assess(pansops.Design(**document)).procedures["test"].sectors
    assert [each.altitude_ft for each in drawn] == [altitude for _, _, altitude in map(astuple, best.sectors)]


def test_sectors_that_leave_a_gap_are_refused():
    with pytest.raises(InputError, match="cover 180°"):
        msa(sectors=HALVES[:1]).assess()


@pytest.mark.parametrize(
    ("place", "areas"),
    [
        (-40.9, ["straight-in"]),
        (-41.1, []),
        (-5.9 + 20j, ["left base"]),
        (-6.1 + 20j, ["straight-in", "left base"]),
        (5 - 4.9j, ["left base", "right base"]),
        (-10 - 34.9j, ["right base"]),
        (-10 - 35.1j, []),
    ],
)
def test_taa_areas_and_their_buffers(place, areas):
    assert controlled(taa([(place, 900)])) == areas


def test_a_central_leg_moves_the_straight_in_arc():
    assert controlled(taa([(-45.9, 900)], bar="LRC")) == ["straight-in"]


def test_a_y_bar_is_bounded_by_its_legs():
    sketch = taa()
    sketch.fixes |= {"L": -11 + 5 * heading(110), "R": -11 + 5 * heading(-110)}
    found = sketch.assess()
    left = next(
        each.shape for each in found.features if (each.segment, each.role) == ("left base", "primary")
    )
    assert [
        left.contains(shapely.Point((-11 + 20 * heading(a).real) * NM, 20 * heading(a).imag * NM))
        for a in (109, 111)
    ] == [True, False]


def test_taa_step_down_arcs_and_splits():
    sketch = taa([(-30 + 15j, 900)], step_down={"straight-in": "10 NM"}, splits=["90 T"])
    (name,) = controlled(sketch)
    assert name == "straight-in 090–180 T, 10 to 25 NM"


def test_a_missing_base_is_said_to_be_not_assessed():
    assert any("right base" in note for note in taa(bar="L").assess().notes)


@needs_shared
def test_burlington_msa_beside_the_published_one():
    sectors = [{"from": "90 M", "to": "180 M"}, {"from": "180 M", "to": "90 M"}]
    document = burlington.design({"msa": {"type": "msa", "centre": "BTV", "sectors": sectors}})
    result = pansops.assess(pansops.Design(**document))
    north_west, rest = result.procedures["msa"].sectors
    # Published: 4900 and 5900 ft. The terrain lacks the summits; docs/terminal.md has the working.
    assert (north_west.altitude_ft, rest.altitude_ft) == (4800, 5300)
    # A tower of 4172 ft, accurate to 125 ft.
    assert (rest.controlling, rest.exact_altitude_m) == ("50-000024", pytest.approx(4297 * FT + 300))
    assert any("coarse" in warning for warning in result.warnings)


def test_a_conventional_arrival_protects_a_turn_that_is_anticipated_or_flown_over():
    legs = [STAR[0], STAR[1] | {"altitude": "20000 ft"}, STAR[2]]
    area = shape(arrival("conventional", legs=legs, fixes={"A": -90, "B": -50, "C": -50 + 26j}).assess())
    # At 315 kt and 20 000 ft the radius is 10.6 NM.
    assert area.contains(shapely.MultiPoint([(-50 + 10.6 + 5, 10.6), (-50 - 10.6, 10.6)]))
