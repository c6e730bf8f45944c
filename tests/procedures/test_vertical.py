"""Approaches with vertical guidance: their areas, options, checks and drawings."""

import cmath
import math
from dataclasses import replace
from functools import partial

import ezdxf
import numpy as np
import pytest
import shapely
from building import (
    END,
    FAF,
    FT,
    IF,
    KT,
    NM,
    ROOT,
    Sketch,
    check,
    needs_shared,
    radius_nm,
    segment,
    shape,
    span,
    tas_kt,
    transition,
)
from pyproj import Transformer

import pansops
from pansops import InputError

TAN_3, TAN_15 = math.tan(math.radians(3)), math.tan(math.radians(15))
COLD = {"minimum_temperature": "-20 C"}
FAP = {**FAF, "altitude": "530 m"}
CLIMB = {"path": "CA", "course": 1 + 0j, "altitude": "300 m"}
PUBLISHED = {
    "W": [0.0285, 0, -8.01],
    "X": [0.027681, 0.1825, -16.72],
    "Y": [0.023948, 0.210054, -21.51],
    "Z": [-0.025, 0, -22.5],
}


def at(x_m, y_m, height_m, **keys):
    """An obstacle in ILS coordinates."""
    return complex(-x_m, y_m) / NM, 30 + height_m, keys


def ils(*obstacles, category="A", sketch=None, **procedure):
    keys = {"approach": (IF, FAP), "localizer": 3000 / NM, "categories": category} | (sketch or {})
    return Sketch(obstacles=list(obstacles), procedure=procedure, **keys)


def rnp(line, *obstacles, category="A", sketch=None, **procedure):
    keys = {"approach": (IF, FAP), "aerodrome": COLD, "categories": category} | (sketch or {})
    kind = "rnp-ar" if line.startswith("RNP") else "rnp"
    return Sketch(obstacles=list(obstacles), procedure={"type": kind, "minima": [line], **procedure}, **keys)


def on_arc(radius=4, roll_out=3, sweep=40, **keys):
    """An RNP AR final that turns left onto the centreline."""
    centre, back = -roll_out + radius * 1j, cmath.rect(1, math.radians(-sweep))
    fap = centre - radius * 1j * back
    fixes = {"FAF": fap, "IF": fap - 5 * back, "C": centre, "OUT": -roll_out}
    length_m = (roll_out + radius * math.radians(sweep)) * NM
    legs = (
        IF,
        {**FAF, "altitude": f"{45 + length_m * TAN_3:.0f} m"},
        {"path": "RF", "fix": "OUT", "centre": "C", "turn": "left"},
    )
    return rnp("RNP 0.30", sketch={"fixes": fixes, "approach": legs}, **keys)


def figure(procedure, name, group=""):
    return next(each.value for each in procedure.figures if each.name == name and group in each.group)


def drawn_faces(sketch, folder):
    """Each assessment surface's triangles, read back from the DXF into the local plane."""
    result = sketch.result()
    pansops.write(result, folder)
    to_plane = Transformer.from_crs(32651, result.plane.crs, always_xy=True)
    layers = {}
    for face in ezdxf.readfile(folder / "design.dxf").modelspace().query("3DFACE"):
        if "INTERMEDIATE" not in face.dxf.layer:
            x, y, z = np.array([list(corner) for corner in face.wcs_vertices()]).T
            layers.setdefault(face.dxf.layer, []).append(np.column_stack([*to_plane.transform(x, y), z]))
    return layers


@pytest.mark.parametrize(
    "sketch",
    [
        ils(
            category="C",
            sketch={"approach": (IF, {**FAF, "altitude": "800 m"}), "fixes": {"FAF": -7.8, "IF": -14}},
        ),
        pytest.param(ils(minima=["CAT II"], autopilot=True), marks=pytest.mark.long),
        pytest.param(ils(surfaces="basic", glide_path="3.5 deg"), marks=pytest.mark.long),
        pytest.param(rnp("LPV"), marks=pytest.mark.long),
        pytest.param(rnp("LPV", sbas="CAT I"), marks=pytest.mark.long),
        rnp("LNAV/VNAV", category="D"),
        pytest.param(
            rnp(
                "LNAV/VNAV",
                sketch={"approach": ({**IF, "altitude": "9000 ft"}, {**FAF, "altitude": "2000 m"})},
                vpa="7 deg",
            ),
            marks=pytest.mark.long,
        ),
        on_arc(),
    ],
)
def test_an_obstacle_penetrates_just_over_a_drawn_face_and_not_just_under(sketch, tmp_path):
    chance, obstacles = np.random.default_rng(0), []
    for layer, faces in drawn_faces(sketch, tmp_path).items():
        for index in chance.permutation(len(faces))[:40]:
            x, y, z = chance.dirichlet([3, 3, 3]) @ faces[index]
            obstacles += [
                (complex(x, y) / NM, z + gap, {"id": f"{layer} {index} {gap}"}) for gap in (-0.4, 0.4)
            ]
    found = replace(sketch, obstacles=obstacles).assess()
    surfaces = {"VISUAL": "visual segment surface", "BASIC": "basic ILS surfaces"}
    listed = {each.name: {row.obstacle for row in each.penetrations} for each in found.advisory_surfaces}
    counted = {
        row.obstacle for row in found.penetrations if row.surface_m is not None and row.penetration_m > 0
    }
    assert len(obstacles) > 30
    for name in (keys["id"] for _, _, keys in obstacles):
        penetrating = next((listed[surface] for word, surface in surfaces.items() if word in name), counted)
        assert (name in penetrating) == (not name.endswith("-0.4")), name


def test_the_oas_template_is_the_published_one():
    outline = shape(ils().assess(), "precision")
    for x, y in ((10807, 96), (5438, 910), (-12900, 3001)):
        assert min(abs(complex(*each) * NM - complex(-x, y)) for each in outline.exterior.coords) < 1.5


def test_contours_lie_at_their_height(tmp_path):
    pansops.write(ils().result(), tmp_path)
    lines = (
        ezdxf.readfile(tmp_path / "design.dxf")
        .modelspace()
        .query("LWPOLYLINE[layer=='TEST_PRECISION_SEGMENT_CONTOURS']")
    )
    assert {each.dxf.elevation for each in lines} == {80, 130, 180, 230, 280, 330}
    (surface,) = (each for each in ils().assess().surfaces if each.segment == "precision segment")
    west, _, east, _ = {height: lines for height, _, lines in surface.contours()}[100].bounds
    assert (west, east) == pytest.approx((-108.01 / 0.0285, 122.5 / 0.025), abs=1)


def test_minima_for_several_gradients_and_both_categories():
    found = ils(at(-5000, 0, 150), minima=["CAT I", "CAT II"], climb_gradients=["3 %", "4 %"]).assess()
    equivalent = [(150 - 4100 * gradient) / (1 + gradient / TAN_3) for gradient in (0.025, 0.03)] + [0]
    expected = [30 + height + loss for height in equivalent for loss in (40, 13)]
    assert [each.exact_oca_m for each in (*found.minima, *found.other_minima)] == pytest.approx(
        expected, abs=0.01
    )
    assert found.minima[0].och_ft == math.ceil((equivalent[0] + 40) / FT)
    assert sum(term.value_m for term in found.minima[0].working.terms) == pytest.approx(expected[0], abs=0.01)


def test_a_line_penetrates_where_no_vertex_does():
    (row,) = ils(([complex(-2000, 900) / NM, complex(-2000, -900) / NM], 90)).assess().penetrations
    assert (row.required_m, row.penetration_m) == pytest.approx((130, 60 - 0.0285 * 2000 + 8.01), abs=0.07)


def test_obstacles_above_the_path_plane_count_as_missed_only_on_request():
    assert ils(at(0, 0, 80)).oca() == pytest.approx(150)
    assert ils(at(0, 0, 80), missed_above_path=True).oca() == pytest.approx(
        70 + (80 * 40 + 900) / (40 + 1 / TAN_3)
    )


def test_supplied_constants_win_and_are_named(tmp_path):
    lowered = PUBLISHED | {"W": [0.0285, 0, -12.0]}
    rows = "".join(
        f"{name}{letter},{value}\n"
        for name, plane in lowered.items()
        for letter, value in zip("ABC", plane, strict=True)
    )
    (tmp_path / "oas.csv").write_text("---OAS constants\n" + rows)
    assert (ils(at(2000, 0, 47)).oca(), figure(ils().assess(), "constants")) == (70, "published")
    assert figure(ils(glide_path="3.1 deg").assess(), "constants") == "interpolated"
    for source in ({"constants": lowered}, {"file": tmp_path / "oas.csv"}):
        result = ils(at(2000, 0, 47), category="AB", oas=[{"categories": ["A"], **source}]).result()
        found = result.procedures["test"]
        assert [each.controlling for each in found.minima] == ["OB1", None]
        assert figure(found, "constants") == "supplied"
    assert result.inputs[-1].role == "procedure"


def test_basic_ils_surfaces():
    on_surface = [
        (-500, 100, 0),
        (1060, 200, 20),
        (5060, 0, 110),
        (1060, 500, 48.6),
        (5060, 1200, 152.9),
        (-500, 300, 21.45),
        (-2700, 0, 45),
        (-6000, 2000, 229.1),
    ]
    found = ils(*(at(x, y, height + 5) for x, y, height in on_surface)).assess()
    depths = [row.penetration_m for row in found.advisory_surfaces[1].penetrations]
    assert depths == pytest.approx([5] * len(on_surface), abs=0.06)


def test_the_basic_surfaces_can_set_the_och():
    assert [ils(at(1060, 200, 25), surfaces=each).oca() for each in ("OAS", "basic")] == pytest.approx(
        [70, 95]
    )


@pytest.mark.parametrize(
    ("kind", "x", "y", "height", "exempt"),
    [
        ("antenna", -300, 121, 16.9, (True, True)),
        ("antenna", -300, 121, 17.3, (False, False)),
        ("antenna", -300, 119, 16, (False, False)),
        ("taxiing", -600, -151, 22, (True, True)),
        ("taxiing", -600, -140, 22, (False, False)),
        ("holding", -100, 121, 22, (True, True)),
        ("holding", -300, 121, 22, (False, False)),
        ("holding", -100, 80, 15, (True, False)),
    ],
)
def test_exempt_objects_must_meet_their_conditions(kind, x, y, height, exempt):
    minima = ils(at(x, y, height), minima=["CAT I", "CAT II"], exempt={"OB1": kind}).assess().minima
    assert tuple(each.controlling is None for each in minima) == exempt
    assert tuple(not each.unmet for each in minima) == exempt


@pytest.mark.parametrize(("fix_nm", "split"), [(5, False), (7, False), (5, True)])
def test_the_intermediate_tapers_to_the_x_surface_at_the_fap_wherever_its_fixes_are(fix_nm, split):
    fap = 485 / TAN_3 / NM
    at_fap, middle = (350 + 16.72 - 0.027681 * fap * NM) / 0.1825 / NM, -(11 + fap) / 2
    fixes = {"FAF": -fix_nm, "X": -9}
    sketch = {"fixes": fixes, "approach": (IF, *[{"fix": "X"}] * split, FAP)}
    conventional = ils(sketch=sketch).assess()
    widths = [span(shape(conventional, "intermediate"), x)[1] for x in (-11, middle, -fap - 0.001)]
    assert widths == pytest.approx([5, (5 + at_fap) / 2, at_fap], abs=0.002)
    primary = shape(conventional, "intermediate", ("primary",))
    assert [span(primary, x)[1] for x in (middle, -10)] == pytest.approx(
        [(2.5 + at_fap) / 2, 2.5 - (2.5 - at_fap) / (11 - fap)], abs=0.002
    )
    rnav = shape(ils(navigation="RNAV 1", sketch=sketch).assess(), "intermediate")
    assert [span(rnav, x)[1] for x in (-10, -fap - 1)] == pytest.approx(
        [2.5, at_fap + math.tan(math.radians(30))], abs=0.002
    )


def test_the_straight_missed_approach_splays_from_the_top_of_z():
    edge = 3001 + 5000 * TAN_15
    inside, outside = (ils(at(-17_900, edge + gap, 500)).oca() for gap in (-5, 5))
    assert (inside, outside) == pytest.approx((70 + (500 * 40 - 17_000) / (40 + 1 / TAN_3), 70), abs=0.01)


def turning_left(*obstacles):
    legs = (CLIMB, {"path": "DF", "fix": "END", "turn": "left"})
    return ils(*obstacles, sketch={"missed": legs, "fixes": {"END": 12j}}).assess()


def test_turn_at_an_altitude_after_the_precision_segment():
    (line,) = (each.shape for each in turning_left().features if each.role == "turn altitude")
    assert line.centroid.x == pytest.approx(900 + 270 / 0.025, abs=1)
    # Under the Y surface, which is at 269 m here: exempt on the outer side only.
    assert [turning_left(at(-1000, y, 250)).turn_altitudes[0].exact_altitude_m for y in (1500, -1500)] == [
        330,
        80,
    ]


def test_turn_at_a_fix_after_the_precision_segment():
    legs = ({"fix": "TURN", "fly_over": True}, END)
    found = ils((3 + 6j, 500), sketch={"missed": legs, "fixes": {"TURN": 3, "END": 3 + 14j}}).oca()
    corner = complex(2.2 * NM, (321.51 + 0.023948 * 2.2 * NM) / 0.210054)
    distance = 2.2 * NM - 900 + abs((3 + 6j) * NM - corner)
    assert found == pytest.approx(70 + (470 + 50 - 0.025 * distance) / (1 + 0.025 / TAN_3), abs=0.05)


def test_no_side_is_outer_if_the_intercept_starts_the_other_way():
    legs = (CLIMB, {"path": "CF", "fix": "END", "course": cmath.rect(1, math.radians(-2))})
    found = ils(at(-1000, 1500, 250), sketch={"missed": legs, "fixes": {"END": 24 + 6j}}).assess()
    assert found.turn_altitudes[0].exact_altitude_m == 330


@pytest.mark.parametrize("build", [ils, *(partial(rnp, line) for line in ("LPV", "LNAV/VNAV", "RNP 0.30"))])
def test_level_flight_from_the_fix_to_the_fap_keeps_the_intermediate_clearance(build):
    far = {"fixes": {"FAF": -8, "IF": -14}, "approach": (IF, {**FAF, "altitude": "400 m"})}
    found = build((-6.8, 285), (-3.6, 290), sketch=far).assess()
    assert segment(found, "intermediate").exact_altitude_m == 435
    assert found.minima[0].unmet


@pytest.mark.parametrize(
    "sketch",
    [
        rnp(
            "LPV",
            sketch={"missed": ({"fix": "N"}, CLIMB, {**END, "path": "DF"}), "fixes": {"N": 2, "END": 25}},
        ),
        ils(sketch={"missed": (CLIMB, {**END, "path": "DF"}), "fixes": {"END": 25}}),
        ils(surfaces="basic"),
        rnp("LNAV/VNAV", sketch={"missed": ({**END, "path": "DF"},)}),
    ],
)
def test_the_whole_straight_missed_approach_counts_for_the_oca(sketch):
    area, chance = shape(sketch.assess(), "missed").buffer(-0.001), np.random.default_rng(0)
    places = np.append(chance.uniform(0, 9, 900), np.full(30, 7.1)) + 1j * chance.uniform(-4, 4, 930)
    places = places[shapely.contains_xy(area, places.real, places.imag)]
    found = replace(sketch, obstacles=[(complex(each), 2500) for each in places]).assess()
    assert len({row.obstacle for row in found.penetrations if row.sets == "OCA" and row.required_m}) == len(
        places
    )


@pytest.mark.parametrize(
    ("build", "end", "xz"),
    [
        (ils, 12 + 9j, 900),
        (partial(rnp, "LPV"), 12 + 9j, 900 + 38 / TAN_3),
        (partial(rnp, "LNAV/VNAV"), 12 + 9j, 900),
        (partial(rnp, "LNAV/VNAV"), 14, 900),
    ],
)
def test_an_obstacle_between_xz_and_a_distant_mapt_counts(build, end, xz):
    beyond = {"mapt": {"fix": "M", "role": "MAPt"}, "fixes": {"M": 1.5, "END": end}}
    equivalent = (150 * 40 - 1800 + xz) / (40 + 1 / TAN_3)
    assert build(at(-1800, 0, 150), sketch=beyond).oca() == pytest.approx(70 + equivalent, abs=0.01)


@pytest.mark.parametrize(
    "keys",
    [
        {"criteria": {"oas_z_origin": "1400 m"}},
        {"oas": [{"categories": ["A"], "constants": PUBLISHED | {"Z": [-0.025, 0, -35]}}]},
    ],
)
def test_z_and_the_climb_start_at_the_same_place(keys):
    # It is under a Z surface that starts 900 m past the threshold.
    assert ils(at(-3000, 0, 50), **keys).oca() == pytest.approx(70 + (50 * 40 - 1600) / (40 + 1 / TAN_3))


def test_a_conventional_ils_says_what_to_publish():
    def notes(**sketch):
        return " ".join(ils(sketch=sketch, **transition("IAF")).assess().notes)

    straight, turning = notes(fixes={"IAF": -19}), notes(fixes={"IAF": -11 + 9j, "END": 12 + 9j})
    for words in ("needs RNAV 1 after any turn", "a lead of 2 NM before IF"):
        assert (words in straight, words in turning) == (False, True)


def test_a_conventional_ils_has_its_own_limits_on_turns():
    legs = ({"fix": "IAF", "altitude": "3000 ft"}, {"fix": "BASE"}, IF, FAP)
    sketch = {"approach": legs, "fixes": {"BASE": -11 + 9j, "IAF": -2 + 6j}}
    found = ils(sketch=sketch, criteria={"localizer_intercept_max": "45 deg"}).assess()
    limits = [check(found, f"alignment: turn at {fix}") for fix in ("BASE", "IF")]
    assert [(each.passed, each.limit) for each in limits] == [(True, 120), (False, 45)]


def test_the_result_says_that_mountains_do_not_raise_a_vertical_path():
    found = ils(at(2000, 0, 60), mountainous="50 %").assess()
    assert found.minima[0].exact_oca_m == pytest.approx(130)
    assert any(note.startswith("Not assessed: mountains") for note in found.notes)


@pytest.mark.parametrize("line", ["RNP 0.30", "LNAV/VNAV"])
def test_a_surface_levels_at_the_intermediate_clearance_before_the_fap(line):
    far = {"fixes": {"FAF": -8, "IF": -14}, "approach": (IF, {**FAF, "altitude": "400 m"})}
    assert [rnp(line, (-6, top), sketch=far).oca() for top in (249, 251)] == [120, 291]


def test_an_rnp_ar_turn_has_its_clearance_from_the_earliest_point():
    turning = {"missed": ({"fix": "TURN"}, END), "fixes": {"TURN": 16, "END": 16 + 20j}}
    on_z = rnp("RNP 0.30", category="D", sketch=turning)
    start = 16 - on_z.assess().turns[0].radius_nm - 1
    before, after = (replace(on_z, obstacles=[(start + x, 700)]).oca() for x in (-0.05, 0.05))
    assert after - before == pytest.approx((50 - 0.025 * 0.1 * NM) / (1 + 0.025 / TAN_3), abs=0.1)


def test_collision_risk_is_advisory_and_shadows():
    wall = ([complex(-1500, 300) / NM, complex(-1500, -300) / NM], 75)
    obstacles = wall, at(1400, 0, 40), at(1400, 600, 40)
    plain, found = ils(*obstacles).assess(), ils(*obstacles, collision_risk=True).assess()
    assert (plain.collision_risk, plain.minima[0].exact_oca_m) == ((), found.minima[0].exact_oca_m)
    (risk,) = found.collision_risk
    assert "not the ICAO Collision Risk Model" in risk.model
    assert [(each.obstacle, each.modelled_as) for each in risk.obstacles] == [
        ("OB1", "wall"),
        ("OB2", "spike"),
        ("OB3", "spike"),
    ]
    assert risk.obstacles[1].contribution < risk.obstacles[1].risk / 10
    assert sum(each.contribution for each in risk.obstacles) == pytest.approx(risk.total_risk)
    assert (risk.total_risk <= 1e-7) == (risk.lowest_och_ft <= risk.och_ft)


def test_baro_vnav_worked_example():
    document = rnp(
        "LNAV/VNAV", sketch={"approach": (IF, {**FAF, "altitude": "2000 ft"}), "fixes": {"FAF": -6.13}}
    ).document()
    document["aerodrome"]["elevation"] = document["runways"]["09"]["elevation"] = "0 m"
    found = pansops.assess(pansops.Design(**document)).procedures["test"]
    values = [figure(found, name) for name in ("correction at the FAP", "FAP", "origin", "tan α")]
    assert values == pytest.approx([74.559, 11_345.6, 1589.35, 0.045099], rel=2e-5)
    # The surface is built for −20 °C, although the VPA would hold to −32 °C.
    assert (figure(found, "lowest to publish"), figure(found, "highest to publish")) == (-20, 62)


def test_the_apv_floor_is_a_named_setting():
    assert [rnp("LNAV/VNAV", criteria=each).oca() for each in ({}, {"och_min_apv": "75 m"})] == [120, 105]


def test_the_fas_data_block_describes_the_final():
    fas = (
        rnp("LPV", fas={"ellipsoid_height": "50.1 m", "provider": "MSAS", "route": "Z"}, sbas="CAT I")
        .assess()
        .fas
    )
    block = pansops.FasBlock.decode(bytes.fromhex(fas.block))
    assert (block.airport, block.runway, block.path_id, block.route, block.val_m) == (
        "ZZZZ",
        "09",
        "M09A",
        "Z",
        35,
    )
    assert (block.ltp_latitude, block.ltp_longitude, block.ltp_height_m) == pytest.approx(
        (25, 121, 50.1), abs=1e-7
    )
    assert fas.block.endswith(fas.crc)


@pytest.mark.parametrize("fly_over", [False, True])
def test_the_lpv_corridor_splays_from_the_earliest_point_of_the_first_turn(fly_over):
    legs = ({"fix": "ON"}, {"fix": "TURN", "fly_over": fly_over}, END)
    found = rnp("LPV", sketch={"missed": legs, "fixes": {"ON": 2, "TURN": 6, "END": 6 + 14j}}).assess()
    earliest = 5.2 - (0 if fly_over else radius_nm(tas_kt(110, 1000 + 30 / FT), 15))
    outside = [-span(shape(found), x)[0] for x in (3, 6)]
    assert outside == pytest.approx([0.95, 0.95 + (6 - earliest) * TAN_15], abs=0.002)


def test_the_alert_limits_are_criteria():
    limits = {"fas_hal": "30 m", "fas_val_apv_1": "45 m"}
    fas = rnp("LPV", fas={"ellipsoid_height": "50 m"}, criteria=limits).assess().fas
    assert bytes.fromhex(fas.block)[34:36] == bytes([150, 225])


def test_rnp_ar_areas_overlap_by_one_rnp_and_splay_from_the_och():
    found = rnp("RNP 0.20", sketch={"approach": (IF, {**FAP, "rnp": "0.5 NM"})}).assess()
    assert span(shape(found, "intermediate"), -8) == pytest.approx((-1, 1), abs=1e-3)
    assert span(shape(found, "intermediate"), y=0) == pytest.approx((-11.5, -4.5), abs=1e-3)
    assert span(shape(found, "final"), y=0)[0] == pytest.approx(-5.2, abs=1e-3)
    start = (found.minima[0].oca_ft * FT - 45) / TAN_3 / NM
    widths = [span(shape(found), x)[1] for x in (-2, 0, 3, 7.464 * 0.8 - start + 0.1)]
    assert widths == pytest.approx([0.4, 0.4 + start * TAN_15, 0.4 + (3 + start) * TAN_15, 2], abs=1e-3)
    assert not any(each.role == "secondary" for each in found.features)


def test_a_higher_rnp_ar_och_widens_the_splay_over_more_obstacles():
    beside = (-1 + 0.7j, 300)
    assert rnp("RNP 0.30", beside).oca() == 120
    assert rnp("RNP 0.30", beside, at(2000, 0, 150)).oca() == pytest.approx(340)


def test_rnp_ar_fly_by_turn():
    found = rnp(
        "RNP 0.30", category="C", sketch={"fixes": {"IAF": -14 + 12j, "IF": -14}}, **transition("IAF")
    ).assess()
    speed = tas_kt(240, 3000) + 50
    radius = speed / (20 * math.pi * 3431 * math.tan(math.radians(18)) / (math.pi * speed))
    diagonal, area = cmath.rect(1, math.radians(45)), shape(found)
    inner = -14 + diagonal * ((2 + radius + 1) * math.sqrt(2) - radius - 1)
    for point in (-14 - 2 * diagonal, inner):
        assert area.boundary.distance(shapely.Point(point.real, point.imag)) < 0.002


def test_the_rnp_ar_budget_shows_every_term_and_can_set_the_intermediate_clearance():
    high = {
        "approach": ({**IF, "altitude": "6000 ft"}, {**FAF, "altitude": "1200 m"}),
        "fixes": {"FAF": -12, "IF": -20},
    }
    found = rnp("RNP 0.30", (-16, 400), sketch=high).assess()
    terms = {
        name: figure(found, name, "at the FAP")
        for name in ("anpe", "wpr", "fte", "ase", "vae", "atis", "isad", "bg", "MOC")
    }
    moc = terms["bg"] - terms["isad"] + 4 / 3 * math.hypot(*list(terms.values())[:6])
    assert moc == pytest.approx(terms["MOC"], abs=0.02)
    assert moc > 150
    assert segment(found, "intermediate").exact_altitude_m == pytest.approx(400 + moc, abs=0.02)


FROP_NM = ((394 * FT - 45) / TAN_3 + 50 * (tas_kt(100, 98.4) + 15) * KT) / NM
LOWEST_C = 14.805 + 500 * (1 - math.tan(math.radians(2.5)) / TAN_3) * 0.0065 / math.log(1 - 3.25 / 287.955)
LOW_RNP = ({"fix": "NEAR", "rnp": "0.3 NM"}, END)


@pytest.mark.parametrize(
    ("sketch", "rule", "value", "limit"),
    [
        (ils(glide_path="3.6 deg"), "glide path angle", 3.6, 3.5),
        (ils(glide_path="3.1 deg", minima=["CAT II"]), "glide path angle", 3.1, 3),
        (ils(glide_path="2.6 deg"), "FAP no further out", 485 / math.tan(math.radians(2.6)) / NM, 5.24),
        (rnp("RNP 0.10", sketch={"fixes": {"FAF": -4.8}}), "FAP no further out", 485 / TAN_3 / NM, 4.9),
        (ils(sketch={"fixes": {"IF": -24}}), "IF distance from the localizer", 24 + 3000 / NM, 25),
        (ils(sketch={"fixes": {"IF": -11 + 1j}}), "alignment: intermediate on", 9.5, 1),
        (
            ils(category="C", sketch={"fixes": {"IF": -7.8, "IAF": -7.8 + 9j}}, **transition("IAF")),
            "intermediate length",
            2.8,
            3,
        ),
        (rnp("LPV", sketch={"fixes": {"IF": -11 + 2j}}), "alignment: LPV turn at the FAF", 18.4, 10),
        (rnp("LNAV/VNAV", vpa="3.6 deg"), "VPA", 3.6, 3.5),
        (
            rnp("LNAV/VNAV", sketch={"aerodrome": {"minimum_temperature": "-40 C"}}),
            "minimum temperature",
            -40,
            LOWEST_C,
        ),
        (rnp("RNP 0.30", category="D", vpa="3.2 deg"), "VPA", 3.2, 3.1),
        (on_arc(roll_out=1.2), "final roll-out point", 1.2, 135 / TAN_3 / NM),
        (
            replace(on_arc(roll_out=2), missed=LOW_RNP, fixes=on_arc(roll_out=2).fixes | {"NEAR": 2}),
            "final roll-out point",
            2,
            FROP_NM,
        ),
        (on_arc(radius=0.55, sweep=90), "RF radius against the RNP", 0.55, 0.6),
        (
            rnp("RNP 0.30", sketch={"missed": LOW_RNP, "fixes": {"NEAR": 6}}),
            "length of a missed approach under",
            6.77,
            5.16,
        ),
        (
            rnp("RNP 0.20", sketch={"missed": LOW_RNP, "fixes": {"NEAR": 2}}),
            "inertial drift",
            2.77,
            0.1 * tas_kt(100, 30 / FT) / 8,
        ),
        (
            rnp(
                "RNP 0.30", sketch={"missed": ({"fix": "NEAR"}, END), "fixes": {"NEAR": 3, "END": 13 + 0.5j}}
            ),
            "missed approach straight",
            3 + (394 * FT - 45) / TAN_3 / NM - radius_nm(tas_kt(110, 9000) + 109, 15) * 0.025,
            5.22,
        ),
    ],
)
def test_a_value_out_of_range_fails_a_named_check(sketch, rule, value, limit):
    found = check(sketch.assess(), rule)
    assert (found.passed, found.value, found.limit) == (
        False,
        pytest.approx(value, abs=0.011),
        pytest.approx(limit, abs=0.051),
    )


@pytest.mark.parametrize(
    ("sketch", "message"),
    [
        (ils(glide_path="2 deg"), "glide_path: '2 deg' is out of range"),
        (rnp("RNP 0.05"), "'RNP 0.05' is not accepted"),
        (rnp("RNP 0.30", sketch={"approach": (IF, {**FAP, "rnp": "0.05 NM"})}), "out of range"),
        (replace(on_arc(), fixes=on_arc().fixes | {"IF": -11}), "An RF leg is tangent"),
        (rnp("RNP 0.30", sketch={"fixes": {"IF": -11 + 2j}}), "turns only on RF legs"),
        (rnp("RNP 0.30", sketch={"missed": (CLIMB, {**END, "path": "DF"})}), "TF and RF legs"),
        (rnp("RNP 0.30", category="E"), "'E' is not accepted"),
        (rnp("LNAV/VNAV", category="E"), "E"),
        (rnp("LNAV/VNAV", sketch={"aerodrome": {}}), "needs aerodrome.minimum_temperature"),
        (rnp("LPV", fas={"ellipsoid_height": "5 m", "provider": "WASS"}), "Did you mean 'WAAS'"),
        (ils(sketch={"fixes": {"FAF": -5 + 0.3j}}), "offset ILS is not implemented"),
        (ils(sketch={"localizer": -1}), "stands before the threshold"),
        (ils(localizer="LOK"), "Did you mean 'LOC'"),
        (ils(at(0, 0, 1), exempt={"OB2": "antenna"}), "no obstacle has the id 'OB2'"),
        (
            ils(oas=[{"categories": ["A"], "constants": PUBLISHED | {"Z": [-0.04, 0, -36]}}]),
            "Add that to climb_gradients",
        ),
        (
            ils(glide_path="4.5 deg", oas=[{"categories": ["A"], "constants": PUBLISHED}]),
            "starts 900 m past the threshold, but Cat A may not climb until 1400 m",
        ),
        (ils(surfaces="basic", glide_path="4.5 deg"), "may start at 1400 m"),
        (ils(vpa="3 deg"), "vpa: unknown key"),
        (Sketch(procedure={"type": "mls"}), "type 'mls' is not implemented"),
    ],
)
def test_what_is_out_of_range_or_not_implemented_is_refused(sketch, message):
    with pytest.raises(InputError, match=message):
        sketch.assess()


@pytest.mark.parametrize(
    ("sketch", "half_width"),
    [
        (Sketch(approach=(IF, FAP)), 150 + 0.15 * 940),
        (rnp("LNAV/VNAV"), 150 + 0.15 * 940),
        (ils(), 60),
        (rnp("LPV"), 60),
    ],
)
def test_visual_segment_surface(sketch, half_width):
    surface = 940 * math.tan(math.radians(1.88))
    obstacles = [
        at(1000, half_width - 2, surface + 1),
        at(1000, -half_width - 2, 60),
        at(1000, 0, surface - 1),
        at(100, 0, 14.9),
    ]
    (row,) = replace(sketch, obstacles=obstacles).assess().advisory_surfaces[0].penetrations
    assert (row.obstacle, row.penetration_m) == ("OB1", pytest.approx(1, abs=0.06))


def test_an_offset_final_widens_the_visual_segment_on_its_own_side():
    inbound = cmath.rect(1, math.radians(-10))
    fixes = {"M": -1, "FAF": -1 - 4 * inbound, "IF": -1 - 10 * inbound, "END": -1 + 12 * inbound}
    edge = 150 + 1440 * math.tan(math.atan(0.15) + math.radians(10))
    obstacles = [at(1500, y, 60) for y in (edge - 3, edge + 3, -150 - 0.15 * 1440 - 3)]
    found = Sketch(fixes, (IF, FAP), mapt={"fix": "M", "role": "MAPt"}, obstacles=obstacles).assess()
    assert [row.obstacle for row in found.advisory_surfaces[0].penetrations] == ["OB1"]


def test_an_offset_lpv_has_the_full_visual_segment():
    inbound = cmath.rect(1, math.radians(-3))
    fixes = {"FAF": -5 * inbound, "IF": -11 * inbound, "END": 12 * inbound}
    obstacles = [at(1000, -150 - 0.15 * 940 + gap, 60) for gap in (3, -3)]
    found = rnp("LPV", *obstacles, sketch={"fixes": fixes}).assess()
    assert [row.obstacle for row in found.advisory_surfaces[0].penetrations] == ["OB1"]


@needs_shared
def test_burlington_runway_15():
    procedures = pansops.assess(ROOT / "tests/procedures/burlington-15.toml").procedures
    minima = [each for procedure in procedures.values() for each in procedure.minima if each.category == "A"]
    assert [each.line for each in minima] == ["LNAV", "LNAV/VNAV", "LPV", "CAT I"]
    assert [each.oca_ft for each in minima] == sorted((each.oca_ft for each in minima), reverse=True)
    # A 357 ft pylon whose height is accurate only to 125 ft, plus the height loss.
    assert (minima[-1].controlling, minima[-1].exact_oca_m) == ("50-020106", pytest.approx(482 * FT + 40))
    assert procedures["rnp-15"].fas.crc == "644ADC20"
