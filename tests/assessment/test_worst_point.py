"""Lines, polygons and accuracy count at their worst point."""

import math
import random

import numpy as np
import pytest
import shapely
from building import END, NM, Sketch, soc_m
from random_designs import random_sketch

import pansops
from pansops.areas.shapes import Discs, vertices
from pansops.assessment.approach import ApproachAssessment
from pansops.assessment.search import TOLERANCE_M, worst
from pansops.procedures.site import Site


def seeds(count, quick):
    return [pytest.param(seed, marks=() if seed in quick else pytest.mark.long) for seed in range(count)]


def just_over(value):
    return pytest.approx(value + 0.035, abs=0.045)


def test_a_line_counts_between_its_ends():
    assert Sketch(obstacles=[([-3 + 4j, -3 - 4j], 120)]).oca() == just_over(195)


def test_a_line_along_the_secondary_area():
    assert Sketch(obstacles=[([-4 + 0.76j, -1 + 0.76j], 120)]).oca() == just_over(150)


def test_a_polygon_counts_where_it_has_no_edge():
    around = [-40 + 30j, 40 + 30j, 40 - 30j, -40 - 30j]
    assert Sketch(obstacles=[(around, 120, {"shape": "polygon"})]).oca() == just_over(195)


def test_a_shape_that_only_surrounds_the_area_is_outside():
    result = Sketch(obstacles=[([-40 + 9j, 40 + 9j, 40 - 9j, -40 - 9j], 900)]).result()
    assert (result.procedures["test"].minima[0].controlling, result.obstacles.in_areas) == (None, 0)


def test_a_diagonal_line_is_worst_where_it_leaves_the_primary_area():
    # Going out and back, it loses clearance at 30 m a NM, and climb at only 23 m a NM.
    sketch = Sketch(obstacles=[([9 + 0j, 7.5 + 3j], 600)])
    assert sketch.oca() == just_over(630 - 0.025 * (8.5 * NM - soc_m(185)))


def test_accuracy_moves_an_obstacle_inward_and_upward():
    accuracy = {"horizontal_accuracy": "0.2 NM", "vertical_accuracy": "6 m"}
    assert Sketch(obstacles=[(-3 + 1.05j, 200, accuracy)]).oca() == just_over(206 + 75 * 0.1 / 0.475)
    assert Sketch(obstacles=[(-3 + 1.16j, 200, accuracy)]).assess().minima[0].controlling is None


def test_accuracy_moves_an_obstacle_one_way_only():
    sketch = Sketch(obstacles=[(8 + 1.5j, 600, {"horizontal_accuracy": "300 m"})])
    assert sketch.oca() == just_over(615 - 0.025 * (8 * NM - soc_m(185)) + 300 * math.hypot(0.025, 30 / NM))


def test_no_obstacle_is_dropped_however_many_there_are():
    crowd = [(complex(-4 + n / 1000, 0.2), 60 + n / 100) for n in range(1500)]
    result = Sketch(obstacles=[*crowd, (-1, 90)], missed=(END,)).result()
    assert result.procedures["test"].minima[0].controlling == "OB1501"
    assert (result.obstacles.read, result.obstacles.in_areas) == (1501, 1501)


@pytest.mark.parametrize("seed", seeds(5, quick=(2, 3)))
def test_the_search_agrees_with_dense_sampling(seed):
    chance = random.Random(seed)
    for surface in random_sketch(seed, vertical=seed > 2).assess().surfaces:
        area, edge = surface.area, vertices(surface.area.cover.primary)
        starts = np.array(
            [chance.choice(edge) + complex(chance.gauss(0, 700), chance.gauss(0, 700)) for _ in range(6)]
        )
        ends = starts + np.array([complex(chance.gauss(0, 900), chance.gauss(0, 900)) for _ in starts])
        lines = shapely.linestrings(
            [[(a.real, a.imag), (b.real, b.imag)] for a, b in zip(starts, ends, strict=True)]
        )
        found, *_ = worst(area, lines, np.full(6, 100.0), Discs((starts + ends) / 2, abs(ends - starts) / 2))
        for start, end, bound in zip(starts, ends, found, strict=True):
            sampled = np.fmax.reduce(
                area.demand(Discs.at(np.linspace(start, end, 6000)), np.full(6000, 100.0))
            )
            assert (
                np.isnan(bound)
                if np.isnan(sampled)
                else sampled - 1e-6 <= bound <= sampled + TOLERANCE_M + 0.2
            )


@pytest.mark.parametrize("seed", seeds(8, quick=(1, 2)))
def test_the_limit_is_the_inverse_of_the_demand(seed):
    chance = np.random.default_rng(seed)
    sketch = random_sketch(seed)
    sketch.procedure["fix_exemption"] = True
    for surface in sketch.assess().surfaces:
        assert_limit_inverts_demand(surface.area, surface.altitude_m or 0.0, chance)


def assert_limit_inverts_demand(area, minimum_m, chance):
    west, south, east, north = area.cover.footprint.bounds
    discs = Discs.at(chance.uniform(west, east, 800) + 1j * chance.uniform(south, north, 800))
    limit = area.limit(discs, minimum_m)
    discs, limit = discs[np.isfinite(limit)], limit[np.isfinite(limit)]
    assert limit.size
    assert (area.demand(discs, limit - 0.01) <= minimum_m).all()
    assert (area.demand(discs, limit + 0.01) > minimum_m).all()


@pytest.mark.parametrize("seed", seeds(12, quick=(2, 3, 4)))
def test_the_same_holds_under_a_vertical_path(seed):
    sketch = random_sketch(seed, vertical=True)
    sketch.procedure["missed_above_path"] = seed % 2 == 0
    design = pansops.Design(**sketch.document())
    approach = ApproachAssessment("test", design.procedures["test"], Site(design))
    for (guidance, _), layout in approach.at_floor.items():
        for protection in (each for each in layout.protections if each.sets == "OCA"):
            assert_limit_inverts_demand(
                protection.area, guidance.floor.altitude_m + 8, np.random.default_rng(seed)
            )
