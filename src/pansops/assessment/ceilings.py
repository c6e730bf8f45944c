"""How much more some areas may demand before a published figure rises."""

import math
from dataclasses import dataclass

from pansops.areas.area import Area
from pansops.criteria.catalogue import Category
from pansops.criteria.rounding import Rounding
from pansops.units import FT, Length


@dataclass(frozen=True)
class Ceiling:
    """`figure` stays as it is while no obstacle in `areas` demands more than `most`, in their rule's unit.

    An OCA to which circling is tied has its line and category in `oca`, and `added_m` on top of any demand.
    Where the design gives an altitude for the figure, that passes its check up to `as_designed`.
    """

    figure: str
    areas: tuple[Area, ...]
    most: float
    oca: tuple[str, Category] | None = None
    added_m: float = 0.0
    as_designed: float = -math.inf


def _passing(step: Rounding, designed: Length) -> float:
    """The highest minimum against which an altitude passes. Rounding the negative up is rounding down."""
    if designed.unit == "ft":
        return -step.stepped(-round(designed.ft, 2) * FT)
    return -step.metres(-round(designed.m, 2))


def of_altitude(
    figure: str, areas: tuple[Area, ...], step: Rounding, exact_m: float, designed: Length | None
) -> Ceiling:
    as_designed = _passing(step, designed) if designed else -math.inf
    return Ceiling(figure, areas, top_of_step(step, exact_m, designed), as_designed=as_designed)


def top_of_step(step: Rounding, exact_m: float, designed: Length | None = None) -> float:
    """The highest altitude that is published alike, and that passes the check of an altitude given in metres."""
    top_m = step.stepped(exact_m)
    if designed and designed.unit != "ft" and step.metres(exact_m) <= round(designed.m, 2):
        return min(top_m, _passing(step, designed))
    return top_m


def top_of_minimum(step: Rounding, exact_m: float, datum_m: float, designed: Length | None = None) -> float:
    """The OCA and the OCH are rounded apart, so either may be the first to rise."""
    return min(top_of_step(step, exact_m, designed), datum_m + step.stepped(exact_m - datum_m))
