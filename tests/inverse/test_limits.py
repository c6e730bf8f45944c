"""Height limits, against ordinary assessments and sums worked by hand."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import probing
import pytest
from building import END, FAF, FT, IF, NM, Sketch, conventional, departure
from random_terminal import random_terminal

import pansops
from pansops.errors import InputError
from pansops.inverse.limits.run import limits

TURN = (
    {"path": "CA", "course": 1 + 0j, "altitude": "1500 ft"},
    {"path": "DF", "turn": "left", **END},
)
STEP = (IF, FAF, {"fix": "SDF", "role": "SDF", "altitude": "1000 ft"})
PATH = (IF, FAF | {"altitude": "1740 ft"})
COLD = {"minimum_temperature": "-15 C"}
MASTS = [(-1.5 + 0.1j, 110), (-3.5, 170), (4 + 4j, 420)]
# Under the OIS. Without it the level-off altitude would be the first figure to rise everywhere.
HILL = 13, 520
STRAIGHT = [{"path": "CF", "fix": "END", "course": 1 + 0j, "altitude": "5000 ft"}]
AT_ALTITUDE = [
    TURN[0] | {"altitude": "800 ft"},
    {"path": "DF", "fix": "END", "turn": "left", "altitude": "5000 ft"},
]

SKETCHES = {
    "step-down and turn": lambda: Sketch({"SDF": -2.5, "END": 12j}, STEP, TURN, obstacles=MASTS),
    "Baro-VNAV and LPV": lambda: Sketch(
        approach=PATH, obstacles=MASTS, aerodrome=COLD, procedure={"minima": ["LNAV/VNAV", "LPV"]}
    ),
    "ILS with a turn": lambda: Sketch({"END": 12j}, PATH, TURN, obstacles=MASTS, localizer=1.6),
    "RNP AR": lambda: Sketch(
        approach=PATH, obstacles=MASTS, aerodrome=COLD, procedure={"type": "rnp-ar", "minima": ["RNP 0.30"]}
    ),
    "remote altimeter": lambda: conventional(
        obstacles=MASTS, altimeter={"distance": "20 NM", "elevation": "90 m"}
    ),
    "standard gradient": lambda: departure(STRAIGHT, obstacles=[HILL]),
    "raised gradient": lambda: departure(STRAIGHT, obstacles=[(4, 230), (1.7, 70), HILL]),
    "gradient raised by the turn": lambda: departure(AT_ALTITUDE, {"END": 14j}, [(3 + 5j, 520)]),
    **{
        kind: lambda kind=kind: random_terminal(kind, 1) for kind in ("arrival", "holding", "circling", "taa")
    },
}


@cache
def assessed(name):
    return SKETCHES[name]().result()


def down(metres):
    """Limits are given to the centimetre below."""
    return math.floor(metres * 100) / 100


def limit_m(sketch, point, **keys):
    return limits(sketch.result(), **keys).at([sketch.place(point)])[0].limit_m


@pytest.mark.parametrize("name", SKETCHES)
@pytest.mark.parametrize("figures", [2, pytest.param(5, marks=pytest.mark.long)])
def test_half_a_metre_under_changes_nothing_and_over_raises_something(name, figures):
    sketch = SKETCHES[name]()
    result = assessed(name)
    near_runway = [sketch.place(complex(x, y)) for x in (-2, -0.6, 0.4, 1.6, 2.2, 3, 5) for y in (0.01, 0.3)]
    places = limits(result).at([*probing.random_places(result, 60, seed=9), *near_runway])
    assert probing.changed_from_under(result, places) == {}
    one_of_each = list({each.figure: each for each in places if each.figure}.values())[:figures]
    assert one_of_each
    assert list(probing.unchanged_from_over(result, one_of_each)) == []


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("standard gradient", {"PDG"}),
        ("raised gradient", {"PDG", "PDG until"}),
        ("gradient raised by the turn", {"lowest turn altitude"}),
    ],
)
def test_the_departures_above_try_each_kind_of_figure(name, figures):
    result = assessed(name)
    assert (result.procedures["test"].climb.pdg_percent > 3.3) == (name != "standard gradient")
    places = limits(result).at(probing.random_places(result, 60, seed=9))
    assert figures <= {each.figure.partition(":")[0] for each in places if each.figure}


def test_a_non_precision_limit_is_the_next_step_of_the_oca_or_och_less_the_moc():
    # 100 m + 75 m is 574.1 ft, so 580 ft; the OCH of 475.7 ft is 480 ft, which 30 m + 480 ft = 578.4 ft reaches first.
    assert limit_m(Sketch(obstacles=[(-2, 100)]), -1) == down(30 + 480 * FT - 75)


def test_a_designed_altitude_lends_its_margin_only_on_request():
    # The intermediate's minimum is 30 m + 150 m, published as 600 ft. It is flown at the FAF's 1750 ft.
    assert limit_m(Sketch(), -8) == pytest.approx(600 * FT - 150)
    assert limit_m(Sketch(), -8, use_margins=True) == pytest.approx(1700 * FT - 150)
    for above_m, passed in ((-0.5, True), (0.5, False)):
        assert Sketch(obstacles=[(-8, 1700 * FT - 150 + above_m)]).result().passed is passed


def test_an_altitude_in_metres_can_fail_before_the_figure_in_feet_rises():
    # 490 m is published as 1700 ft, which is 518 m; but a designed 500 m fails as soon as 500 m is passed.
    sketch = Sketch(approach=(IF, FAF | {"altitude": "500 m"}), obstacles=[(-8, 340)])
    assert sketch.assess().segments[0].minimum_altitude_ft == 1700
    assert limit_m(sketch, -9) == pytest.approx(500 - 150)


def test_a_departure_is_limited_by_its_ois_but_not_close_in():
    found = limits(departure(STRAIGHT, obstacles=[HILL]).result())
    for along_nm, worked_m in (3.5, 30 + 5 + 0.025 * 2 * NM), (1.7, 30 + 60 - 0.008 * 0.2 * NM):
        (limit,) = found.at([Sketch().place(along_nm)])
        assert 0 <= round(worked_m - limit.limit_m, 6) <= 0.01


def test_an_approach_may_not_carry_circling_over_a_step():
    # The obstacle lies outside the circling area, and the OCHs are from different levels.
    sketch = Sketch(categories="A", obstacles=[(-4, 200)], aerodrome={"elevation": "32.5 m"})
    document = sketch.document()
    document["procedures"]["circling"] = {"type": "circling", "categories": ["A"]}
    result = pansops.assess(pansops.Design(**document))
    found = limits(result).at([sketch.place(-3)])
    assert (found[0].procedure, found[0].limit_m) == ("circling", down(32.5 + 800 * FT - 75))
    assert probing.changed_from_under(result, found) == {}
    assert list(probing.unchanged_from_over(result, found)) == []


def test_nothing_limits_a_place_outside_the_areas_and_missing_data_is_said():
    found = limits(Sketch().result(), positions=[Sketch().place(20j)])
    assert (found.limits[0].limit_m, found.limits[0].procedure) == (None, None)
    assert not found.complete
    assert "incomplete" in found.notes[0]


@pytest.mark.parametrize("name", ["step-down and turn", "ILS with a turn", "gradient raised by the turn"])
def test_a_cell_is_never_above_a_point_in_it(name):
    found = limits(assessed(name), cell="400 m")
    raster, random = found.raster(), np.random.default_rng(1)
    points = random.normal(0, 5000, 3000) + 1j * random.normal(0, 2500, 3000)
    places = found.at([found.assessment.plane.position(each) for each in points])
    rows, columns = (
        ((raster.north_m - points.imag) // 400).astype(int),
        ((points.real - raster.west_m) // 400).astype(int),
    )
    for cells, key in ((raster.limit_m, "limit_m"), (raster.annex14_m, "annex14_m")):
        exact = np.array([getattr(each, key) for each in places], float)
        limited = ~np.isnan(exact)
        margin = exact[limited] - cells[rows[limited], columns[limited]]
        assert margin.min() >= -1e-6
        assert np.median(margin) < 20


@pytest.mark.parametrize(
    ("x_m", "y_m", "height_m", "surface"),
    [
        (1000, 100, 0, "strip 09"),
        (1000, 250, 14.3, "transitional, strip 09"),
        (-1060, 0, 20, "approach 09"),
        (-1060, 400, 20 + 14.3, "transitional, approach 09"),
        (1000, 3000, 45, "inner horizontal"),
        (1000, 5000, 45 + 50, "conical"),
        (-6160, 0, 60 + 0.025 * 3100, "approach 09"),
        (-14000, 2000, 150, "approach 09"),
        (1.5 * NM + 10060, 850, 200, "take-off climb 09"),
        (1.5 * NM + 10060, 950, None, None),
    ],
)
def test_annex_14_surfaces_of_a_code_4_instrument_runway(x_m, y_m, height_m, surface):
    sketch = Sketch()
    found = limits(sketch.result()).at([sketch.place(complex(x_m, y_m) / NM)])[0]
    assert found.annex14_surface == surface
    assert found.annex14_m == (None if height_m is None else pytest.approx(30 + height_m, abs=0.06))


def test_a_runway_may_state_its_annex_14_class_and_a_design_override_a_value():
    sketch = departure(STRAIGHT)
    assert (
        "code 4, non-instrument: its code_number and approach_type had" in limits(sketch.result()).notes[-1]
    )
    sketch = replace(
        sketch,
        runway={"code_number": 1, "approach_type": "non-instrument"},
        rest={"criteria": {"ols_horizontal_height": "50 m"}},
    )
    found = limits(sketch.result(), positions=[sketch.place(-530 / NM), sketch.place(0.5 + 0.8j)])
    assert [each.annex14_m for each in found.limits] == pytest.approx([30 + 0.05 * 500, 80])
    assert not any("inferred" in each for each in found.notes)
    assert {each.standing for each in found.annex14.criteria} == {"M"}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cell": 50}, "cell: "),
        ({"cell": "1 m"}, "m or more, or a smaller radius"),
        ({"radius": "0 m"}, "radius: "),
        ({"positions": ["north"]}, "position: 'north' is not a position"),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(InputError, match=message):
        limits(Sketch().result(), **keys)
