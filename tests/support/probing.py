"""Holds height limits against ordinary assessments with the obstacle added."""

from collections import defaultdict

import numpy as np
import shapely

import pansops
from pansops.design.sources import Obstacle

MARGIN_M = 0.5


def published(result):
    """Every published figure, with its controlling obstacle, from the public result alone."""
    found = {}
    for name, each in result.procedures.items():
        for m in (*each.minima, *each.other_minima):
            key = name, m.line, m.category, m.climb_gradient_percent, m.without_step_down
            found[*key, "OCA"], found[*key, "OCH"] = (m.oca_ft, m.controlling), (m.och_ft, m.controlling)
        for s in each.segments:
            found[name, s.name] = s.minimum_altitude_ft, s.controlling
        for s in each.turn_altitudes:
            found[name, s.name, s.line, s.categories] = s.minimum_altitude_ft, s.controlling
        for s in each.sectors:
            found[name, s.name] = s.altitude_ft, s.controlling
        for c in each.climbs:
            for category in c.categories:
                found[name, c.sector, category, "PDG"] = c.pdg_percent, c.controlling
                found[name, c.sector, category, "until"] = c.until_ft or 0, None
        found[name, "failed checks"] = len({check.rule for check in each.failed_checks}), None
    return found


def changes(design, before, obstacles):
    """Each figure that differs: before, after, and the controlling obstacle."""
    after = published(pansops.assess(design.replace(obstacles=(*design.obstacles, *obstacles))))
    return {key: (before[key][0], *now) for key, now in after.items() if now[0] != before[key][0]}


def random_places(result, count, seed):
    """As many in each procedure, and there in any of its drawn areas or a little outside."""
    random, procedures, places = np.random.default_rng(seed), list(result.procedures.values()), []
    for number in range(count):
        features = procedures[number % len(procedures)].features
        areas = [each.shape for each in features if each.role in ("primary", "secondary") and each.shape.area]
        area = areas[random.integers(len(areas))]
        while True:
            x, y = random.uniform(np.subtract(area.bounds[:2], 100), np.add(area.bounds[2:], 100))
            if shapely.dwithin(area, shapely.Point(x, y), 100):
                places.append(result.plane.position(complex(x, y)))
                break
    return places


def probe(number, limit, above_m):
    """Where nothing limits the height, it is as high as an obstacle can be."""
    top_m = 8000 if limit.limit_m is None else limit.limit_m + above_m
    return Obstacle(id=f"probe {number}", position=limit.position, elevation=f"{top_m:.4f} m")


def changed_from_under(result, limits):
    """All at once: a figure follows the most demanding obstacle, so if these change nothing, none does alone."""
    probes = [probe(number, each, -MARGIN_M) for number, each in enumerate(limits)]
    return changes(result.design, published(result), probes)


def _alone(design, name):
    procedure = design.procedures[name]
    if procedure.type == "circling":
        return design.replace(
            procedures={k: v for k, v in design.procedures.items() if hasattr(v, "minima") or k == name}
        )
    needed = [procedure.approach] if procedure.type == "taa" else []
    return design.replace(procedures={key: design.procedures[key] for key in (*needed, name)})


def unchanged_from_over(result, limits, progress=lambda left: None):
    """Those over which an obstacle raises nothing in the procedure named. Only that one is assessed.

    Obstacles for different figures go together. One counts only if it controls a figure that rose, or else
    is tried alone.
    """
    before, batches, seen = published(result), defaultdict(list), defaultdict(int)
    for number, each in enumerate(limits):
        if each.procedure:
            seen[each.procedure, each.figure] += 1
            batches[each.procedure, seen[each.procedure, each.figure]].append(number)
    waiting = [(name, numbers) for (name, _), numbers in sorted(batches.items())]
    while waiting:
        progress(sum(len(numbers) for _, numbers in waiting))
        name, numbers = waiting.pop()
        probes = [probe(number, limits[number], MARGIN_M) for number in numbers]
        found = changes(_alone(result.design, name), before, probes)
        causes = {cause for key, (old, new, cause) in found.items() if key[0] == name and new > old}
        if len(numbers) > 1:
            waiting += [(name, [number]) for number in numbers if f"probe {number}" not in causes]
        elif not causes:
            yield limits[numbers[0]]
