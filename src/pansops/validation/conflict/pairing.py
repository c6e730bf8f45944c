"""Which routes are held against each other, and which only follow each other."""

from collections.abc import Iterator, Sequence
from itertools import combinations, product

import numpy as np

from pansops.design.approaches import Approach
from pansops.procedures.site import Site
from pansops.units import DEG
from pansops.validation.conflict.flights import NominalFlight
from pansops.validation.routes import Route

_OPPOSITE = 150 * DEG
SAME_FIX_M = 100.0


def why_skipped(site: Site, first: str, second: str) -> str | None:
    procedures = [site.design.procedures[name] for name in (first, second)]
    one, other = (getattr(each, "runway", None) for each in procedures)
    if first == second or one is None or other is None:
        return None
    if abs(np.angle(site.runway(one).direction / site.runway(other).direction)) > _OPPOSITE:
        return "Their runways are in opposite directions, so they are not in use together."
    if one == other and all(isinstance(each, Approach) for each in procedures):
        return "They are approaches to one runway, where aircraft are sequenced."
    return None


def route_pairs(
    first: Sequence[NominalFlight], second: Sequence[NominalFlight]
) -> Iterator[tuple[NominalFlight, NominalFlight]]:
    """Within one procedure, each route meets the others."""
    yield from combinations(first, 2) if first is second else product(first, second)


def why_sequenced(one: Route, other: Route) -> str | None:
    """Flows that join are spaced by the controller, and do not enter at random."""
    if one.kind == other.kind == "departure":
        return "They leave one runway in turn." if one.runway == other.runway else None
    if one.kind == other.kind and one.runway == other.runway is not None:
        return "They follow each other to one runway."
    if one.climbs or other.climbs:
        return None
    for feeding, fed in (one, other), (other, one):
        fixes = np.array([leg.fix for leg in fed.legs if leg.fix is not None])
        if feeding.kind == "arrival" and (abs(fixes - feeding.points[-1]) < SAME_FIX_M).any():
            return "One leads into the other."
    return None
