"""How high an obstacle may stand at any place, from the ceilings of every published figure."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from pansops.areas.area import Area
from pansops.areas.rules import Level, Rule, Working
from pansops.areas.shapes import Discs
from pansops.assessment.results import AssessmentResult
from pansops.assessment.search import TOLERANCE_M, worst
from pansops.geodesy.plane import Floats

Indices = NDArray[np.intp]

NONE = -1
"""In place of an index, where nothing limits the height."""

SAME_M = 1e-6


def near_box(discs: Discs, box: Iterable[float]) -> Indices:
    """Those that may touch it."""
    west, south, east, north = box
    x, y, reach = discs.centre.real, discs.centre.imag, discs.radius + 1
    return np.flatnonzero(
        (x + reach >= west) & (x - reach <= east) & (y + reach >= south) & (y - reach <= north)
    )


@dataclass(frozen=True)
class Bound:
    """One area of one figure's ceiling."""

    procedure: str
    figure: str
    area: Area
    most: float

    def lowest(self, discs: Discs) -> Floats:
        return self.area.limit(discs, self.most)


@dataclass(frozen=True)
class _Depth:
    """Demands the negative of a limit, so that the search for an obstacle's worst point finds the lowest."""

    rule: Rule
    most: float

    def demand(self, discs: Discs, share: Floats, elevation_m: Floats) -> Floats:
        return -self.rule.limit(discs, share, self.most)

    def limit(self, discs: Discs, share: Floats, minimum_m: float) -> Floats:
        raise NotImplementedError

    def explain(self, disc: Discs, share: float, elevation_m: float) -> Working:
        raise NotImplementedError


class HeightField:
    """Elevations are of an obstacle's top with its vertical accuracy, and inf where nothing limits them."""

    def __init__(self, result: AssessmentResult, *, use_margins: bool = False) -> None:
        distinct: dict[tuple[str, Area], Bound] = {}
        for name, procedure in result.procedures.items():
            for ceiling in procedure.ceilings:
                most = max(ceiling.most, ceiling.as_designed) if use_margins else ceiling.most
                for area in (each for each in ceiling.areas if each.cover.patches):
                    if (known := distinct.get((name, area))) is None or most < known.most:
                        distinct[name, area] = Bound(name, ceiling.figure, area, most)
        # Level areas are the quickest, and the low ones spare most work on the rest.
        self.bounds = sorted(
            distinct.values(), key=lambda each: (not isinstance(each.area.rule, Level), round(each.most, 6))
        )
        self.boxes = shapely.bounds([each.area.cover.footprint for each in self.bounds]).reshape(-1, 4)

    def lowest_of(self, index: int, discs: Discs) -> Floats:
        """By one bound alone."""
        found = np.full(discs.radius.shape, np.inf)
        if (near := near_box(discs, self.boxes[index])).size:
            found[near] = self.bounds[index].lowest(discs[near])
        return found

    def lowest(self, discs: Discs) -> tuple[Floats, Indices]:
        """No more than the limit anywhere in each disc, and the bound that sets it."""
        limit, setter = np.full(discs.radius.shape, np.inf), np.full(discs.radius.shape, NONE)
        for index in range(len(self.bounds)):
            found = self.lowest_of(index, discs)
            setter[found < limit - SAME_M] = index
            limit = np.minimum(limit, found)
        return limit, setter

    def over(self, extent: BaseGeometry) -> dict[str, tuple[float, str]]:
        """For each procedure that limits it, the lowest limit anywhere in a shape, and the figure."""
        west, south, east, north = extent.bounds
        middle, half = complex(west + east, south + north) / 2, abs(complex(east - west, north - south)) / 2
        around, shapes = Discs.at([middle], half), np.array([extent], object)
        at_least = [float(self.lowest_of(index, around)[0]) for index in range(len(self.bounds))]
        found: dict[str, tuple[float, str]] = {}
        for index in np.argsort(at_least, kind="stable").tolist():
            bound = self.bounds[index]
            so_far = found.get(bound.procedure, (np.inf, ""))[0]
            if at_least[index] < so_far:
                # The assessment's own search may overstate a shape's demand by its tolerance.
                rule = _Depth(bound.area.rule, bound.most - (TOLERANCE_M if half else 0.0))
                limit = -float(worst(Area(bound.area.cover, rule), shapes, np.zeros(1), around)[0][0])
                if limit < so_far:
                    found[bound.procedure] = limit, bound.figure
        return found
