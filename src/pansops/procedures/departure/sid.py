"""Standard instrument departures (SIDs): the rule for each leg's area, the checks and the notes."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from pansops.areas.area import Cover
from pansops.areas.patch import cut
from pansops.areas.rules import Distance, Shortest
from pansops.areas.sectors import circles
from pansops.areas.shapes import Discs, polyline
from pansops.areas.track import Line
from pansops.design.procedures import Departure
from pansops.procedures.checks import at_least, route_checks
from pansops.procedures.climbing_turns import Turned, distances, turn_notes
from pansops.procedures.departure.base import SEGMENT
from pansops.procedures.departure.coding import DER, TO_FIX
from pansops.procedures.departure.following import FollowedDeparture
from pansops.procedures.fixes import describe_tolerances
from pansops.procedures.ground_based import GroundBased
from pansops.procedures.layout import Check, Layout, Protection
from pansops.procedures.navigation import Navigation
from pansops.procedures.site import Site
from pansops.procedures.stretch import Stretch, nominal_path
from pansops.units import NM, Length, round_up


def _longest_unguided_m(legs: Sequence[Stretch]) -> float:
    """Turns do not count. A VM or FM leg is drawn to the limit, and has no length of its own."""
    runs = [0.0]
    for each in legs:
        if each.intercepts:
            # Between its turns, the path is one chord.
            runs[-1] += float(np.abs(np.diff(each.path)).max(initial=0.0))
        if each.leg.navaid or each.leg.path in ("VM", "FM"):
            runs.append(0.0)
        else:
            runs[-1] += each.track.length - each.overrun_m
    return max(runs)


def _early_intercept(climb: Stretch, heading: Stretch, course: Stretch) -> Check:
    """An aircraft that climbs well turns sooner, and must still meet the course before its fix."""
    left, right = (each.primary for each in climb.earliest[0].corners)
    earliest, onto = (left + right) / 2, Line(course.track.end, course.inbound)
    # The tightest turn and the widest. The widest may cross the course before it is complete.
    lines = [
        Line(each, heading.inbound) for each in (earliest, earliest + heading.track.start - climb.track.end)
    ]
    misses = lines[0].length_to(onto) <= 0 and abs(onto.offset(earliest)) > abs(left - right) / 2
    is_past = any(onto.station(each.at(max(each.length_to(onto), 0))) > 0 for each in lines)
    found = "misses it" if misses else "past the fix" if is_past else ""
    rule, needed = f"intercept of the course to {course.leg.name} from the earliest turn", "before the fix"
    return Check(rule, not found, found or needed, needed)


class Sid(FollowedDeparture):
    def __init__(
        self, site: Site, procedure: Departure, navigation: Navigation, holds: Iterable[Layout]
    ) -> None:
        super().__init__(site, procedure, navigation)
        self._holds = [each.area.cover for layout in holds for each in layout.protections]

    def lay_out(self, pdg: float, turn_altitude: Length | None = None) -> Layout:
        legs = self._follow(pdg, turn_altitude, early=self._turns_from_runway)
        layout = Layout(SEGMENT, list(self._protections(legs, pdg)), {SEGMENT: nominal_path(legs)})
        start = replace(DER, altitude=Length(f"{self.start_m:.4f} m"))
        layout.routes.append(self.nominal(SEGMENT, legs, start))
        layout.checks += [*route_checks([self._start(legs[0]), *legs], self.navigation), *self._checks(legs)]
        self.describe([each for each in legs if each.leg.path != "CA" or each is not legs[-1]], legs, layout)
        if isinstance(self.navigation, GroundBased):
            describe_tolerances(self.navigation.located, layout)
        layout.notes += [*self.notes, *self._notes(legs)]
        return layout

    def _start(self, first: Stretch) -> Stretch:
        return Stretch(
            DER, Line(self.der.start, first.track.direction_at(0.0)), [], np.array([self.der.start])
        )

    def _protections(self, legs: Sequence[Stretch], pdg: float) -> Iterator[Protection]:
        climb = self._turning_climb
        last = len(legs) if climb is None else climb + 1
        counted = distances(self._origin, legs[:last])
        for index, distance in enumerate(counted):
            patches = (
                cut(legs[index].patches, self.der.start, self.der.direction)
                if index == 0 or self._turns_from_runway
                else legs[index].patches
            )
            yield self.for_gradient(Cover.of(patches), distance, turning=self._turned[index] == Turned.FULLY)
        if climb is None:
            for cover, onward in self._in_hold(legs[-1], counted[-1]):
                yield self.for_gradient(cover, onward, turning=True)
        if climb is not None and (altitude := legs[climb].leg.altitude):
            start = Shortest(Cover.of(legs[climb].patches).footprint, "the turn initiation area")
            for stretch, distance in zip(
                legs[last:], distances(start, legs[last:], after_climb=True), strict=True
            ):
                before = (
                    None
                    if self._turns_from_runway and distance is start
                    else self.to_altitude(altitude.m, pdg)
                )
                yield self.for_turn_altitude(Cover.of(stretch.patches), distance, pdg, altitude, before)
            for cover, onward in self._in_hold(legs[-1], distance):
                yield self.for_turn_altitude(cover, onward, pdg, altitude, self.to_altitude(altitude.m, pdg))
        whole = Cover.of(patch for stretch in legs for patch in stretch.patches)
        flown_m, turning = polyline(nominal_path(legs)).length, Turned.FULLY in self._turned
        yield self.for_level_off(whole, flown_m, legs[-1].leg.altitude, turning=turning)

    def _in_hold(self, last: Stretch, distance: Distance) -> Iterator[tuple[Cover, Distance]]:
        """An aircraft may still be climbing when it enters, so the climb must clear the hold's area too."""
        for cover in () if self.gap else self._holds:
            fix, reach_m = last.track.end, math.hypot(*self.fix_tolerance(last))
            flown_m = float(distance(Discs.at([fix], reach_m))[0])
            yield cover, Shortest(circles([fix], reach_m), f"the hold at {last.leg.name}", flown_m)

    def _turn_altitude(self, legs: Sequence[Stretch]) -> Length | None:
        return None if self._turning_climb is None else legs[self._turning_climb].leg.altitude

    def _checks(self, legs: Sequence[Stretch]) -> Iterator[Check]:
        if altitude := self._turn_altitude(legs):
            yield self.turn_height_check(altitude)
        first = next((index for index, each in enumerate(self._turned) if each == Turned.FULLY), None)
        if first and legs[first - 1].leg.path != "CA":
            earliest = sum(each.track.length for each in legs[:first]) + legs[first].earliest_m
            needed = self.to_altitude(self.lowest_turn_m, self.standard)
            yield at_least(
                f"earliest turn at {legs[first].origin} against the lowest turn height",
                earliest,
                needed,
                "NM",
            )
        for climb, heading, course in zip(legs, legs[1:], legs[2:], strict=False):
            if (climb.leg.path, heading.leg.path) == ("CA", "VI"):
                yield _early_intercept(climb, heading, course)
        if isinstance(self.navigation, GroundBased):
            turn = len(legs) if first is None else first
            rule = "distance without track guidance"
            for part, name, key in (
                (legs[:turn], rule, "unguided_straight_max"),
                (legs[turn:], f"{rule} after a turn", "unguided_turning_max"),
            ):
                if part:
                    yield self.limits.at_most(name, _longest_unguided_m(part), key, "NM")

    def _notes(self, legs: Sequence[Stretch]) -> Iterator[str]:
        if self._turns_from_runway:
            yield from self.early_turn_note()
        yield from turn_notes(legs, "departure")
        for count, stretch in enumerate(legs, 1):
            leg, flown = stretch.leg, polyline(nominal_path(legs[:count])).length
            if (
                leg.path in TO_FIX
                and leg.altitude
                and (gradient := (leg.altitude.m - self.start_m) / max(flown, 1.0)) > self.standard
            ):
                percent = round_up(100 * gradient, 0.1)
                yield f"{leg.altitude} at {leg.name} takes a climb of about {percent:.1f} %, whatever the obstacles."
        if legs[-1].leg.path in ("VM", "FM"):
            last = legs[-1]
            yield f"Not assessed: the {last.leg.name} leg beyond {last.track.length / NM:.1f} NM, as it has no end."
