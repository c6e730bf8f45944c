"""The secondary area of an intermediate segment on a localizer, which ends where the X surface begins."""

from collections.abc import Sequence

from pansops.areas.patch import Patch, TrackEdge, corridor
from pansops.areas.shapes import LEFT, RIGHT
from pansops.areas.track import Profile
from pansops.procedures.stretch import Stretch


def dwindling_secondary(stretches: Sequence[Stretch], index: int, beyond_m: float = 0.0) -> Patch:
    """For one leg. The primary edge runs straight from the IF to the outer edge at the FAP.

    The FAP lies `beyond_m` past the FAF, and the last leg's area reaches it.
    """
    at = [number for number, each in enumerate(stretches) if each.leg.segment == "intermediate"]
    first, own, last = (stretches[number] for number in (at[0], index, at[-1]))
    from_if_m = sum(stretches[number].track.length for number in at if number < index)
    whole_m = sum(stretches[number].track.length for number in at) + beyond_m
    at_if = first.arrivals[0].semi_width.at(-first.track.length) / 2
    at_fap = last.arrivals[0].semi_width.at(beyond_m)

    outer = own.arrivals[0].semi_width.shifted(own.track.length)
    primary = Profile.sloping(-from_if_m, at_if, (at_fap - at_if) / whole_m)
    primary = primary.at_least(outer.scaled(0.5)).at_most(outer.scaled(1.0, -0.01))
    left, right = (TrackEdge(own.track, side, primary, outer) for side in (LEFT, RIGHT))
    return corridor(left, right, 0.0, own.track.length + beyond_m * (own is last))
