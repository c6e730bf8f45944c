"""The missed approach: the start of climb, and the clearance and distance that count on each leg."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from pansops.areas.area import Area, Cover
from pansops.areas.rules import AlongTrack, Climb, Distance, Level, Moc, Shortest
from pansops.areas.shapes import Discs, vertices
from pansops.areas.track import Line
from pansops.criteria.catalogue import Category
from pansops.criteria.flight import true_airspeed
from pansops.criteria.in_force import Criteria
from pansops.procedures.layout import Protection
from pansops.procedures.route import STRAIGHT, Stretch
from pansops.units import Length

SEGMENT = "missed approach"


def start_of_climb(att_m: float, elevation_m: float, category: Category, criteria: Criteria) -> float:
    """Distance past the MAPt: its tolerance, the pilot's reaction and the transition to a climb."""
    tas = true_airspeed(criteria("ias_final_max", category), elevation_m, criteria)
    seconds = criteria("soc_reaction_time") + criteria("soc_transition_time", category)
    return att_m + seconds * (tas + criteria("soc_tailwind"))


@dataclass(frozen=True)
class Clearances:
    final: Moc
    straight: Moc
    turning: Moc


def distances(start: Distance, stretches: Sequence[Stretch], *, after_climb: bool = False) -> list[Distance]:
    """For each leg, the least distance that an aircraft has flown since `start`.

    After a turn it is measured from that turn's earliest line, by the shortest way.
    """
    found: list[Distance] = []
    for before, stretch in zip([None, *stretches], stretches, strict=False):
        turns = stretch.turned >= STRAIGHT and not (after_climb and before is None)
        so_far = found[-1] if found else start
        found.append(_from_earliest_line(so_far, before, stretch) if turns else so_far)
    return found


def _from_earliest_line(distance: Distance, before: Stretch | None, stretch: Stretch) -> Distance:
    lines = shapely.MultiLineString([window.earliest.line for window in stretch.windows])
    if isinstance(distance, AlongTrack):
        flown = float(distance(Discs.at(vertices(lines))).min())
    else:
        # Where the turns overlap, the second may start as early as the first.
        overlapping = before is not None and before.track.length + stretch.earliest_m <= 0
        flown = distance.before_m + (0.0 if overlapping else distance.shape.distance(lines))
    return Shortest(lines, f"the earliest turn at {stretch.origin}", flown)


def turning_legs(layouts: Sequence[Sequence[Stretch]], straight_up_to: float) -> list[bool]:
    """Which legs are past a turn, in any of the layouts that different OCAs give."""
    turned = np.cumsum([[stretch.turned for stretch in stretches] for stretches in layouts], axis=1).max(
        axis=0
    )
    return [bool(each > straight_up_to + 1e-4) for each in turned]


def protections(
    stretches: Sequence[Stretch], turning: Sequence[bool], soc: Line, gradient: float, clearances: Clearances
) -> Iterator[Protection]:
    initiation: Cover | None = None
    turn_altitude: Length | None = None
    counted = distances(AlongTrack(soc, "the SOC"), stretches)

    for index, stretch in enumerate(stretches):
        moc = clearances.turning if turning[index] else clearances.straight
        cover, ceiling = Cover.of(stretch.patches), math.inf
        if initiation:
            # From here on the aircraft has reached the turn altitude, wherever it did so.
            rule = Climb(moc, gradient, counted[index], clearances.final)
            yield Protection(SEGMENT, "missed", "turn altitude", Area(cover, rule), turn_altitude)
            continue
        if stretch.leg.path == "CA" and stretch.leg.altitude and any(turning[index + 1 : index + 2]):
            initiation, turn_altitude, ceiling = cover, stretch.leg.altitude, stretch.leg.altitude.m
            start = Shortest(cover.footprint, "the turn initiation area")
            counted[index + 1 :] = distances(start, stretches[index + 1 :], after_climb=True)
        rule = Climb(moc, gradient, counted[index], clearances.final, ceiling)
        yield Protection(SEGMENT, "missed", "OCA", Area(cover, rule))

    whole = Cover.of(patch for stretch in stretches for patch in stretch.patches)
    level_off = next((each.leg.altitude for each in reversed(stretches) if each.leg.altitude), None)
    yield Protection(SEGMENT, "missed", "altitude", Area(whole, Level(clearances.turning)), level_off)
