"""Holds the flights against the assessed areas, which it knows only as polygons."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.assessment.results import Feature
from pansops.geodesy.plane import Points
from pansops.results import Finding
from pansops.units import FT, NM
from pansops.validation.bounds import share
from pansops.validation.flying import assumptions as assumed
from pansops.validation.flying.results import Containment, Escape, Picture, SimulatedTrace, Trouble
from pansops.validation.flying.sorties import Sortie
from pansops.validation.flying.steps import Array, Phase

# A segment's neighbours count, because turns and fix tolerances straddle their ends. Others do not: a
# missed approach area that sweeps back over the final does not protect it.
_KINDS = {
    Phase.ARRIVAL: ("arrival", "holding"),
    Phase.INITIAL: ("initial", "intermediate", "final", "holding"),
    Phase.INTERMEDIATE: ("initial", "intermediate", "final", "holding"),
    Phase.FINAL: ("intermediate", "final"),
    Phase.MISSED: ("final", "missed"),
    Phase.DEPARTURE: ("departure",),
    Phase.HOLDING: ("holding",),
}
_AT_HOLD_M = 2 * NM
_TRACES = 90
_ESCAPED_TRACES = 6


@dataclass(frozen=True)
class Contained:
    """A sortie's containment, with what is drawn of it."""

    containment: Containment
    traces: list[SimulatedTrace]
    outside: Points


def _inside(shapes: Sequence[BaseGeometry], points: Points) -> Array:
    inside = np.zeros(len(points), bool)
    for shape in shapes:
        shapely.prepare(shape)
        left = np.flatnonzero(~inside)
        inside[left] = shapely.intersects_xy(shape, points.real[left], points.imag[left])
    return inside


def _distance(shapes: Sequence[BaseGeometry], points: Points) -> Array:
    spots = shapely.points(points.real, points.imag)
    found: Array = np.min([shapely.distance(shape, spots) for shape in shapes], axis=0)
    return found


def _areas(features: Sequence[Feature]) -> list[Feature]:
    return [
        each
        for each in features
        if each.role in ("primary", "secondary")
        and each.climb_gradient_percent is None
        and not each.shape.is_empty
    ]


def _phases(sortie: Sortie) -> Array:
    """A climb's area ends at its holding fix, which a flight may pass before its entry begins."""
    samples = sortie.log.samples
    phases: Array = samples.phase.copy()
    for row, (step, following) in enumerate(pairwise(sortie.plan.steps)):
        if step.phase in (Phase.MISSED, Phase.DEPARTURE) and following.phase == Phase.HOLDING:
            phases[(samples.row == row) & (np.abs(samples.position - step.fix) < _AT_HOLD_M)] = Phase.HOLDING
    return phases


def hold_against(sortie: Sortie, features: Sequence[Feature], drawn: int) -> Contained:
    """`drawn` is the number of sorties that share a picture."""
    plan, samples = sortie.plan, sortie.log.samples
    category, line = plan.chart.category, plan.chart.published.line
    own = [
        each for each in _areas(features) if category in each.categories and line in (each.lines or (line,))
    ]
    in_primary, beyond = np.ones(len(samples.row), bool), np.zeros(len(samples.row))
    phases = _phases(sortie)
    for phase, kinds in _KINDS.items():
        if not len(chosen := np.flatnonzero(phases == int(phase))):
            continue
        areas = [each for each in own if each.kind in kinds]
        primary = [each.shape for each in areas if each.role == "primary"]
        in_primary[chosen] = _inside(primary, samples.position[chosen])
        chosen = chosen[~in_primary[chosen]]
        secondary = [each.shape for each in areas if each.role == "secondary"]
        chosen = chosen[~_inside(secondary, samples.position[chosen])]
        if len(chosen):
            beyond[chosen] = _distance([each.shape for each in areas or own], samples.position[chosen])
    outside = beyond > assumed.ESCAPE_SLACK_M
    escaped, strayed = np.unique(samples.number[outside]), np.unique(samples.number[~in_primary])
    judged = samples.phase != int(Phase.UNPROTECTED)
    containment = Containment(
        category,
        line,
        share(plan.flights - len(escaped), plan.flights),
        share(plan.flights - len(strayed), plan.flights),
        float(in_primary[judged].mean()) if judged.any() else 1.0,
        _escape(sortie, int(beyond.argmax()), float(beyond.max())) if len(escaped) else None,
    )
    worst_first = dict.fromkeys(samples.number[outside][np.argsort(-beyond[outside], kind="stable")].tolist())
    traces = [sortie.trace(number) for number in range(min(plan.flights, max(_TRACES // drawn, 8)))]
    traces += [sortie.trace(number, escaped=True) for number in list(worst_first)[:_ESCAPED_TRACES]]
    return Contained(containment, traces, samples.position[outside])


def _escape(sortie: Sortie, index: int, distance_m: float) -> Escape:
    plan, samples = sortie.plan, sortie.log.samples
    point, plane = complex(samples.position[index]), plan.chart.plane
    return Escape(
        distance_m,
        plan.steps[samples.row[index]].name,
        plane.position(point),
        float(samples.altitude[index]) / FT,
        plane.true_deg(point, -complex(plan.fleet.downwind[samples.number[index]])),
        point,
    )


def _who(each: Containment) -> str:
    return f"Cat {each.category}{f', {each.line}' if each.line else ''}"


def findings(procedure: str, held: Sequence[Containment]) -> Iterator[Finding]:
    if escapes := [(each.worst, each) for each in held if each.worst]:
        worst, where = max(escapes, key=lambda pair: pair[0].distance_m)
        flights = sum(each.in_area.of for each in held)
        text = (
            f"{flights - sum(each.in_area.count for each in held):,} of {flights:,} flights left the protected area. "
            f"The worst ({_who(where)}) was {worst.distance_m:,.0f} m outside, on {worst.leg} "
            f"at {worst.position.aip} and {worst.altitude_ft:,.0f} ft."
        )
        yield Finding(procedure, "outside area", text, serious=True)
    least = min(held, key=lambda each: each.time_in_primary_share)
    if least.time_in_primary_share < assumed.LEAST_TIME_IN_PRIMARY:
        text = (
            f"{_who(least)} spent {100 * (1 - least.time_in_primary_share):.0f} % of its time outside "
            "the primary area, where the clearance is reduced."
        )
        yield Finding(procedure, "secondary area", text, serious=False)


def picture(
    features: Sequence[Feature],
    held: Sequence[Contained],
    troubles: Sequence[Trouble],
    fixes: dict[str, complex],
) -> Picture:
    areas = _areas(features)
    # A grid closes the hairline gaps between neighbouring areas.
    primary = shapely.union_all([each.shape for each in areas if each.role == "primary"], grid_size=1.0)
    secondary = (each.shape for each in areas if each.role == "secondary")
    return Picture(
        primary,
        shapely.union_all([primary, *secondary], grid_size=1.0),
        tuple(trace for each in held for trace in each.traces),
        np.concatenate([each.outside for each in held]),
        tuple(troubles),
        fixes,
    )
