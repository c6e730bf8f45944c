"""What must hold for any conventional approach, departure, arrival, hold, circling area or sector."""

import random
from dataclasses import replace

import pytest
import shapely
from building import heading
from random_terminal import KINDS, random_terminal

CASES = [
    pytest.param((kind, seed), marks=pytest.mark.long if seed else ())
    for kind in KINDS
    for seed in range(3 if kind in ("at_altitude", "at_fix", "timed", "dme_arc") else 2)
]


@pytest.fixture(scope="module", params=CASES, ids=str)
def case(request):
    sketch = random_terminal(*request.param)
    return sketch, sketch.assess()


def areas(procedure, role):
    return [each.shape for each in procedure.features if each.kind and each.role == role]


def altitudes(procedure):
    found = (*procedure.segments, *procedure.sectors, *procedure.turn_altitudes)
    return sorted([each.exact_oca_m for each in procedure.minima] + [each.exact_altitude_m for each in found])


def climbs(procedure):
    return [(each.pdg_percent, each.until_ft) for each in procedure.climbs]


def assert_alike(found, other, matrix):
    """Each area has its like, to within 2 m everywhere, and the figures agree."""
    for role in ("primary", "secondary"):
        assert len(areas(found, role)) == len(areas(other, role))
        for shape in shapely.transform(areas(other, role), lambda xy: xy @ matrix):
            assert any(
                shape.difference(each.buffer(2)).area + each.difference(shape.buffer(2)).area < 1
                for each in areas(found, role)
            )
    assert altitudes(other) == pytest.approx(altitudes(found), abs=0.1)
    assert climbs(other) == climbs(found)


def test_areas_are_valid_and_hold_the_track(case):
    found = case[1]
    assert all(
        each.is_valid and each.area > 0 for each in areas(found, "primary") + areas(found, "secondary")
    )
    whole = shapely.union_all(areas(found, "primary")).buffer(1)
    assert all(whole.contains(each.shape) for each in found.features if each.role == "track")
    assert not whole.interiors


def test_mirroring_the_design_mirrors_the_areas(case):
    sketch, found = case
    assert_alike(found, replace(sketch, mirrored=True).assess(), [[1, 0], [0, -1]])


def test_rotating_the_design_rotates_the_areas(case):
    (sketch, found), back = case, heading(-137)
    assert_alike(
        found, replace(sketch, rotation_deg=137).assess(), [[back.real, back.imag], [-back.imag, back.real]]
    )


@pytest.mark.parametrize("origin", [pytest.param((70, 20), marks=pytest.mark.long), (-16.7, 179.99)])
def test_moving_the_design_changes_no_figure(case, origin):
    sketch, found = case
    moved = replace(sketch, origin=origin).assess()
    assert altitudes(moved) == pytest.approx(altitudes(found), abs=0.3)
    assert climbs(moved) == climbs(found)


def test_raising_or_adding_an_obstacle_never_lowers_a_figure(case):
    (sketch, found), chance = case, random.Random(0)
    raised = [(where, top + chance.choice([0, 0, 3, 40]), keys) for where, top, keys in sketch.obstacles]
    for obstacles in (raised, [*sketch.obstacles, (chance.uniform(4, 8) + 0.3j, 280)]):
        after = replace(sketch, obstacles=obstacles).assess()
        for old, new in zip(found.climbs, after.climbs, strict=True):
            # Where no gradient will do, the turn altitude fails instead.
            assert new.pdg_percent >= old.pdg_percent or set(new.unmet) - set(old.unmet)
        # A steeper climb or a higher OCA turns sooner, over other ground.
        if found.lines and found.type != "circling":
            assert after.minima[0].exact_oca_m >= found.minima[0].exact_oca_m
            assert all(
                new.exact_altitude_m >= old.exact_altitude_m
                for new, old in zip(after.segments[:-1], found.segments[:-1], strict=True)
            )
        elif [each.pdg_percent for each in after.climbs] == [each.pdg_percent for each in found.climbs]:
            assert all(new >= old - 1e-9 for new, old in zip(altitudes(after), altitudes(found), strict=True))
            assert all(
                (new.until_ft or 0) >= (old.until_ft or 0)
                for new, old in zip(after.climbs, found.climbs, strict=True)
            )
