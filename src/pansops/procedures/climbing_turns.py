"""The turns of a missed approach or a departure: how far the track has changed, and the distance that counts."""

import math
from collections.abc import Iterator, Sequence
from enum import IntEnum

import numpy as np
import shapely

from pansops.areas.rules import AlongTrack, Distance, Shortest
from pansops.areas.shapes import Discs, vertices
from pansops.procedures.stretch import STRAIGHT, Stretch
from pansops.units import KT

_TOUCHING_M = 1.0


class Turned(IntEnum):
    """How far the track has changed since the MAPt or the DER."""

    NOT = 0
    SLIGHTLY = 1
    FULLY = 2


def turned_by_leg(layouts: Sequence[Sequence[Stretch]], slightly_up_to: float) -> list[Turned]:
    """The most in any of the layouts that different OCAs give."""
    angles = [[stretch.turned if stretch.turned >= STRAIGHT else 0.0 for stretch in each] for each in layouts]
    return [
        Turned(int(each > 0) + int(each > slightly_up_to + 1e-4))
        for each in np.cumsum(angles, axis=1).max(axis=0)
    ]


def distances(start: Distance, stretches: Sequence[Stretch], *, after_climb: bool = False) -> list[Distance]:
    """For each leg, the least distance that an aircraft has flown since `start`.

    After a turn it is measured from that turn's earliest line, by the shortest way.
    """
    found: list[Distance] = []
    for index, stretch in enumerate(stretches):
        turns = stretch.turned >= STRAIGHT and not (after_climb and index == 0)
        so_far = found[-1] if found else start
        found.append(_from_earliest_line(so_far, stretch, _overlaps(stretches, index)) if turns else so_far)
    return found


def _overlaps(stretches: Sequence[Stretch], index: int) -> bool:
    """Whether a turn may start before the leg that leads to it. One at an altitude may start with its climb."""
    while index and stretches[index - 1].leg.path == "CA":
        index -= 1
    return index > 0 and stretches[index - 1].track.length + stretches[index].earliest_m <= 0


def _from_earliest_line(distance: Distance, stretch: Stretch, overlaps: bool) -> Distance:
    lines = shapely.MultiLineString([section.line for section in stretch.earliest])
    if isinstance(distance, AlongTrack):
        flown = float(distance(Discs.at(vertices(lines))).min())
    else:
        gap_m = distance.shape.distance(lines)
        if overlaps or gap_m < _TOUCHING_M:
            # Where the turns overlap, an aircraft may be past this line already when the count starts.
            name = f"{distance.name} or the earliest turn at {stretch.origin}"
            return Shortest(shapely.union(distance.shape, lines), name, distance.before_m)
        flown = distance.before_m + gap_m
    return Shortest(lines, f"the earliest turn at {stretch.origin}", flown)


def turn_notes(legs: Sequence[Stretch], segment: str) -> Iterator[str]:
    for stretch in legs:
        if abs(stretch.angle) > math.pi / 2 and not stretch.leg.side:
            way = "left" if stretch.angle > 0 else "right"
            yield f"Publish: turn {way} at {stretch.origin}. Only that way is protected."
        if stretch.leg.ias_limit_ms:
            yield (
                f"Publish: {segment} IAS at most {stretch.leg.ias_limit_ms / KT:.0f} kt, "
                f"until past {stretch.leg.name} and out of any turn there."
            )
