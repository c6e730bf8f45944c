"""What must hold for any procedure."""

import cmath
import math
import random
from dataclasses import replace

import pytest
import shapely
from random_designs import random_sketch

from pansops.areas.shapes import polygons

# Between them, these have every kind of leg and every line of minima.
QUICK = (8, 15, 100, 102, 105)
SEEDS = [
    pytest.param(seed, marks=() if seed in QUICK else pytest.mark.long)
    for seed in (*range(20), *range(100, 112))
]


@pytest.fixture(scope="module", params=SEEDS)
def case(request):
    sketch = random_sketch(request.param, vertical=request.param >= 100)
    return sketch, sketch.assess()


def areas(procedure):
    return {((each.segment, each.lines), each.role): each.shape for each in procedure.features if each.kind}


def minima(procedure):
    altitudes = (*procedure.segments, *procedure.turn_altitudes)
    return [each.exact_oca_m for each in (*procedure.minima, *procedure.other_minima)] + [
        each.exact_altitude_m for each in altitudes
    ]


def assert_alike(first, second):
    """To within a metre everywhere."""
    assert first.difference(second.buffer(1)).area < 1
    assert second.difference(first.buffer(1)).area < 1


def test_polygons_are_valid_whole_and_hold_the_track(case):
    _, found = case
    drawn = areas(found)
    for (name, role), shape in drawn.items():
        assert shape.is_valid and shape.area > 0
        if role == "primary":
            secondary = drawn.get((name, "secondary"), shapely.Polygon())
            assert len(polygons(shape.union(secondary).buffer(0.1))) == 1
            assert shape.intersection(secondary.buffer(-0.1)).area < 1
    primary = shapely.union_all([shape for (_, role), shape in drawn.items() if role == "primary"]).buffer(1)
    assert all(primary.contains(each.shape) for each in found.features if each.role == "track")


def test_outlines_have_no_cracks_or_spikes(case):
    for (_, role), shape in areas(case[1]).items():
        if role == "primary":
            cracks, spikes = (
                shape.buffer(5).buffer(-5.5).difference(shape),
                shape.difference(shape.buffer(-5).buffer(5.5)),
            )
            assert max((each.length / 2 for each in (*polygons(cracks), *polygons(spikes))), default=0) < 300


def test_each_surface_can_be_meshed(case):
    for surface in (each for each in case[1].surfaces if each.altitude_m is None):
        assert shapely.area(shapely.get_parts(surface.triangles)).sum() == pytest.approx(
            sum(face.area for face in surface.faces), rel=1e-3
        )


def test_mirroring_the_design_mirrors_the_areas(case):
    sketch, found = case
    mirrored = replace(sketch, mirrored=True).assess()
    for key, shape in areas(mirrored).items():
        assert_alike(shapely.transform(shape, lambda xy: xy * (1, -1)), areas(found)[key])
    assert minima(mirrored) == pytest.approx(minima(found), abs=0.1)


def test_rotating_the_design_rotates_the_areas(case):
    sketch, found = case
    rotated, back = replace(sketch, rotation_deg=137).assess(), cmath.rect(1, math.radians(-137))
    for key, shape in areas(rotated).items():
        assert_alike(
            shapely.transform(shape, lambda xy: xy @ [[back.real, back.imag], [-back.imag, back.real]]),
            areas(found)[key],
        )


@pytest.mark.parametrize("origin", [(70, 20), (-16.7, 179.99)])
def test_moving_the_design_changes_no_minimum(case, origin):
    sketch, found = case
    assert minima(replace(sketch, origin=origin).assess()) == pytest.approx(minima(found), abs=0.3)


def test_raising_or_adding_an_obstacle_never_lowers_a_minimum(case):
    sketch, found = case
    chance = random.Random(0)
    raised = [(where, top + chance.choice([0, 0, 3, 60]), keys) for where, top, keys in sketch.obstacles]
    added = [
        *sketch.obstacles,
        (complex(chance.uniform(-3, 3), chance.uniform(-1, 1)), chance.uniform(50, 300)),
    ]
    # A higher OCA brings a turn at an altitude forward, and with it the area that sets the last figures.
    kept = -1 - len(found.turn_altitudes) if sketch.missed[0].get("path") == "CA" else None
    for obstacles in (raised, added):
        after = minima(replace(sketch, obstacles=obstacles).assess())
        assert all(new >= old - 1e-9 for new, old in zip(after[:kept], minima(found)[:kept], strict=True))
