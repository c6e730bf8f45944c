"""The obstacle limitation surfaces of Annex 14. They set no minimum, and are kept apart from the limits."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import Discs, hull, outside_arc, polygon
from pansops.areas.track import Line
from pansops.assessment.record import CriterionUsed, criteria_used
from pansops.criteria.catalogue import CATALOGUE
from pansops.criteria.in_force import Criteria
from pansops.criteria.values.annex14 import APPROACH_COLUMNS, TAKE_OFF_COLUMNS
from pansops.design.approaches import Approach
from pansops.design.model import Design
from pansops.geodesy.plane import Floats
from pansops.inverse.limits.field import NONE, Indices, near_box
from pansops.procedures.site import Site

_CODE_FROM_M = (0.0, 800.0, 1200.0, 1800.0)
_PRECISION_LINES = {"CAT I", "CAT II", "LPV"}


@dataclass(frozen=True)
class RunwayClass:
    """`inferred` names the keys that the design leaves out."""

    runway: str
    code_number: int
    approach_type: str
    inferred: tuple[str, ...]


@dataclass(frozen=True)
class LimitationSurface:
    """`height` is no more than the surface anywhere in each disc that touches the footprint."""

    name: str
    footprint: BaseGeometry
    height: Callable[[Discs], Floats]


def runway_class(design: Design, name: str, length_m: float) -> RunwayClass:
    runway = design.runways[name]
    approaches = (each for each in design.procedures.values() if isinstance(each, Approach))
    lines = {line for each in approaches if each.runway == name for line in getattr(each, "minima", ())}
    kind = "precision" if lines & _PRECISION_LINES else "non-precision" if lines else "non-instrument"
    return RunwayClass(
        name,
        runway.code_number or sum(length_m >= each for each in _CODE_FROM_M),
        runway.approach_type or kind,
        tuple(key for key in ("code_number", "approach_type") if getattr(runway, key) is None),
    )


def _both_sides(axis: Line, stations: list[float], half_widths: list[float]) -> BaseGeometry:
    left = [axis.at(x, y) for x, y in zip(stations, half_widths, strict=True)]
    return polygon(left + [axis.at(x, -y) for x, y in zip(stations[::-1], half_widths[::-1], strict=True)])


@dataclass(frozen=True)
class _Ramp:
    """Level across `axis` out to a half-width that grows by `divergence`, and rising by `side` beyond that."""

    axis: Line
    stations: list[float]
    elevations: list[float]
    half_width: float = 0.0
    divergence: float = 0.0
    side: float = 0.0

    def __call__(self, discs: Discs) -> Floats:
        x, y, spread = self.axis.locate(discs)
        ends = (np.interp(x + each, self.stations, self.elevations) for each in (-spread, spread))
        beyond = np.abs(y) - discs.radius - self.half_width - self.divergence * np.maximum(x + spread, 0)
        return np.asarray(np.minimum(*ends) + self.side * np.maximum(beyond, 0))

    def sides(self, top_m: float) -> BaseGeometry:
        """From the edges up to an elevation."""
        stations, rise = self.stations, top_m - np.array(self.elevations)
        if rise[0] <= 0 or not self.side:
            return shapely.Polygon()
        if rise[-1] < 0:
            end = float(np.interp(0, -rise, stations))
            stations = [*(each for each in stations if each < end), end]
        edge = self.half_width + self.divergence * np.array(stations)
        outer = edge + np.interp(stations, self.stations, rise) / self.side
        halves = (
            polygon(
                [
                    self.axis.at(x, side * y)
                    for x, y in zip(stations + stations[::-1], [*edge, *outer[::-1]], strict=True)
                ]
            )
            for side in (1, -1)
        )
        return shapely.union_all(shapely.make_valid(list(halves)))


class Annex14:
    def __init__(self, design: Design) -> None:
        self._site, self._criteria = Site(design), Criteria(design.criteria)
        self.runways = tuple(
            runway_class(design, name, self._site.runway(name).length) for name in design.runways
        )
        self._horizontal_m = self._site.elevation_m + self._criteria("ols_horizontal_height")
        surfaces = [*self._round(), *(surface for each in self.runways for surface in self._of_runway(each))]
        self.surfaces = tuple(each for each in surfaces if each.footprint.area > 0)

    @property
    def criteria(self) -> tuple[CriterionUsed, ...]:
        return tuple(each for each in criteria_used(self._criteria) if each.key.startswith("ols_"))

    def lowest(self, discs: Discs) -> tuple[Floats, Indices]:
        """The lowest surface anywhere in each disc, or inf, and which it is."""
        limit, setter = np.full(discs.radius.shape, np.inf), np.full(discs.radius.shape, NONE)
        x, y, reach = discs.centre.real, discs.centre.imag, discs.radius
        for index, surface in enumerate(self.surfaces):
            near = near_box(discs, surface.footprint.bounds)
            shapely.prepare(surface.footprint)
            points = shapely.points(x[near], y[near])
            near = near[shapely.dwithin(surface.footprint, points, reach[near])]  # type: ignore[call-overload]
            found = surface.height(discs[near])
            lower = found < limit[near]
            limit[near[lower]], setter[near[lower]] = found[lower], index
        return limit, setter

    def _value(self, runway: RunwayClass, name: str) -> float:
        """Zero for a section that such a runway does not have."""
        columns = TAKE_OFF_COLUMNS if name.startswith("take_off") else APPROACH_COLUMNS
        key = next(
            f"ols_{name}_{column}"
            for column, (kind, codes) in columns.items()
            if kind in ("", runway.approach_type) and runway.code_number in codes
        )
        return self._criteria(key) if key in CATALOGUE else 0.0

    def _round(self) -> Iterator[LimitationSurface]:
        """Arcs about the ends of every runway, joined by tangents."""
        if not self.runways:
            return
        lines = [
            (self._site.runway(each.runway), self._value(each, "horizontal_radius")) for each in self.runways
        ]
        inner = hull(
            *(
                outside_arc(end, radius, 1, math.tau)
                for line, radius in lines
                for end in (line.start, line.end)
            )
        )
        level_m, slope = self._horizontal_m, self._criteria("ols_conical_slope")
        yield LimitationSurface("inner horizontal", inner, lambda discs: np.full(discs.radius.shape, level_m))
        if slope:
            width = max(self._value(each, "conical_height") for each in self.runways) / slope
            ring = inner.buffer(width + 0.1, quad_segs=64).difference(inner)
            yield LimitationSurface("conical", ring, lambda discs: level_m + slope * discs.distance_to(inner))

    def _of_runway(self, runway: RunwayClass) -> Iterator[LimitationSurface]:
        name, value = runway.runway, partial(self._value, runway)
        given, line = self._site.design.runways[name], self._site.runway(name)
        threshold_m, end_m = given.elevation.m, (given.end_elevation or given.elevation).m
        half, before, side = (
            value("approach_edge") / 2,
            value("approach_distance"),
            value("transitional_slope"),
        )

        length, divergence = value("approach_length"), value("approach_divergence")
        first = min(value("first_length"), length)
        second = min(value("second_length"), length - first)
        rises = np.cumsum([threshold_m, first * value("first_slope"), second * value("second_slope"), 0])
        outward = Line(line.at(-before), -line.direction)
        approach = _Ramp(
            outward, [0.0, first, first + second, length], rises.tolist(), half, divergence, side
        )
        fan = _both_sides(outward, [0.0, length], [half, half + divergence * length])
        yield LimitationSurface(f"approach {name}", fan, approach)
        yield LimitationSurface(
            f"transitional, approach {name}", approach.sides(self._horizontal_m), approach
        )

        stations = [-before, 0.0, line.length, line.length + before]
        strip = _Ramp(
            Line(line.start, line.direction), stations, [threshold_m] * 2 + [end_m] * 2, half, 0.0, side
        )
        yield LimitationSurface(f"strip {name}", _both_sides(line, stations, [half] * 4), strip)
        yield LimitationSurface(f"transitional, strip {name}", strip.sides(self._horizontal_m), strip)

        past = max(value("take_off_distance"), given.clearway.m if given.clearway else 0.0)
        onward, length = Line(line.at(line.length + past), line.direction), value("take_off_length")
        half, divergence = value("take_off_edge") / 2, value("take_off_divergence")
        full = min(max(value("take_off_width") / 2 - half, 0) / divergence, length) if divergence else length
        fan = _both_sides(onward, [0.0, full, length], [half, *[half + divergence * full] * 2])
        start_m = max(end_m, given.clearway_elevation.m) if given.clearway_elevation else end_m
        climb = _Ramp(onward, [0.0, length], [start_m, start_m + length * value("take_off_slope")])
        yield LimitationSurface(f"take-off climb {name}", fan, climb)
