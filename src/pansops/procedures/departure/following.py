"""The lateral area of a SID, leg by leg."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from shapely.geometry.base import BaseGeometry

from pansops.areas.arrival import RUN_ON_M, Arrival, Section
from pansops.areas.patch import WHOLE, Corner, Patch, TrackEdge, corridor, solid, straight_area
from pansops.areas.rules import AlongTrack
from pansops.areas.shapes import LEFT, RIGHT, Discs, angle_between, hull, stations, turned
from pansops.areas.track import Line
from pansops.design.procedures import Departure
from pansops.procedures.climbing_turns import Turned, distances, turned_by_leg
from pansops.procedures.coding import OPEN_ENDED, CodedLeg, Route
from pansops.procedures.departure.coding import TO_FIX, CodedDeparture
from pansops.procedures.fixes import FixArea, Fixes, largest
from pansops.procedures.ground_based import GroundBased, guiding_navaid
from pansops.procedures.navigation import Navigation, splaying
from pansops.procedures.performance import Performance
from pansops.procedures.route import LARGEST_TURN_ONTO_CA, NextLeg
from pansops.procedures.site import Site
from pansops.procedures.stretch import Stretch, ending, nominal_path, to_last_fix
from pansops.units import NM, Length

# A turn that starts from less than this share of the full width has no secondary area to start from.
_ROOM_FOR_SECONDARY = 2 / 3


class FollowedDeparture(CodedDeparture):
    def __init__(self, site: Site, procedure: Departure, navigation: Navigation) -> None:
        super().__init__(site, procedure, navigation)
        # Which rule holds on a leg is settled at the standard gradient, which gives the latest turn.
        self._turning_climb: int | None = None
        legs = self._follow(self.standard, None, early=False)
        if isinstance(navigation, GroundBased):
            self.navigation = replace(navigation, located=largest(self._locate(legs)))
        for before, stretch in pairwise(legs):
            if stretch.leg.navaid and stretch.leg.path not in TO_FIX:
                line = Line(before.track.end, self._course(stretch.leg), stretch.track.length)
                guiding_navaid(stretch.leg, line, site)
        adjusted = replace(legs[0], angle=angle_between(self.der.direction, legs[0].inbound))
        self._turned = turned_by_leg([[adjusted, *legs[1:]]], self.criteria("departure_straight_max"))
        climbs = (index for index, each in enumerate(legs[:-1]) if each.leg.path == "CA")
        self._turning_climb = next(
            (each for each in climbs if self._turned[each] < Turned.FULLY == self._turned[each + 1]), None
        )

    def _locate(self, legs: Sequence[Stretch]) -> Iterator[tuple[CodedLeg, FixArea]]:
        fixes = Fixes(self.site, self.criteria)
        for count, stretch in enumerate(legs, 1):
            if (leg := stretch.leg).path in TO_FIX:
                altitudes = (each.leg.altitude.m for each in legs[:count] if each.leg.altitude)
                highest = max([self._climbed_to(legs[:count]), *altitudes])
                yield leg, fixes.area(leg, Line(stretch.track.end, stretch.inbound), leg.navaid, highest)

    def _climbed_to(self, legs: Sequence[Stretch]) -> float:
        """The altitude of a steep climb at the end of these legs, counting the way round their turns."""
        flown = max(sum(each.track.length for each in legs), float(stations(nominal_path(legs))[-1]))
        return self.site.elevation_m + self.criteria("departure_fix_climb") * flown

    @property
    def _turns_from_runway(self) -> bool:
        """Whether only climbs come before the turn, so that it may start before the DER."""
        climb = self._turning_climb
        return climb is not None and all(leg.path == "CA" for leg in self.route[1 : climb + 2])

    def _first(self, leg: CodedLeg, length_m: float, *, early: bool) -> Stretch:
        """±150 m at the DER, splaying until it meets the width that guidance gives."""
        line = self._first_line(leg)
        line = replace(line, length=line.length or length_m)
        lines = [line]
        if leg.path == "CF":
            course = Line(line.end, self._course(leg))
            lines.append(course.starting_at(course.station(self.der.start)))
        guided = bool(leg.navaid) or (leg.path in TO_FIX and not isinstance(self.navigation, GroundBased))
        if leg.navaid:
            guiding_navaid(leg, lines[-1], self.site)
        angles = [angle_between(self.der.direction, each.direction) for each in lines]
        width = splaying(self.half_width_m, self.navigation.angles)
        running = [solid(self._splay(angles, line.length + RUN_ON_M))]
        full = math.inf
        if guided:
            full = self.navigation.semi_width(leg, line).at(line.length)
            # Area 1 stays whole, because guidance is not yet established there.
            area_1 = solid(self._splay(angles, self.to_altitude(self.lowest_turn_m, self.standard)))
            areas = (
                straight_area(each, self.navigation.semi_width(leg, each), -NM, each.length + RUN_ON_M)
                for each in lines
            )
            running = [area_1, *(area.within(running[0].footprint) for area in areas)]
            width = width.at_most(self.navigation.semi_width(leg, line))
        width = width.shifted(-line.length)
        primary = 0.5 if guided else WHOLE
        if guided and len(self.route) > 2 and width.at(0.0) < _ROOM_FOR_SECONDARY * full:
            running, primary = [solid(each.footprint) for each in running], WHOLE
        arrival = Arrival(
            line.starting_at(line.length), width, tuple(running), primary=primary, across=self._across(1)
        )

        station = self.earliest_turn_m if early else 0.0
        ends = (self.der.at(station, side * self.half_width_m) for side in (LEFT, RIGHT))
        section = Section(
            *(Corner(end, end + 1e-3 * (end - self.der.at(station)) / self.half_width_m) for end in ends)
        )
        patches = [*arrival.up_to(0.0), *(self.runway_strip() if early else ())]
        return Stretch(
            leg, line, [arrival], np.array([self.der.start]), "DER", earliest=[section], patches=patches
        )

    def _splay(self, adjustments: Sequence[float], length_m: float) -> BaseGeometry:
        """With a track adjustment, the inner edge turns at the DER and the outer at the lowest turn height."""
        splay, bend = (
            self.criteria("splay"),
            min(self.to_altitude(self.lowest_turn_m, self.standard), length_m),
        )
        points = []
        for side in (LEFT, RIGHT):
            toward = max(side * each for each in adjustments)
            corner = self.der.at(0.0, side * self.half_width_m)
            first, then = (splay + each for each in (max(toward, 0.0), toward))
            knee = corner + bend / math.cos(first) * turned(self.der.direction, side * first)
            points += [corner, knee, knee + 1.5 * (length_m - bend) * turned(self.der.direction, side * then)]
        return hull(points)

    def _follow(self, pdg: float, turn_altitude: Length | None, *, early: bool) -> list[Stretch]:
        stretches: list[Stretch] = []
        route = list(self.route)
        if turn_altitude and self._turning_climb is not None:
            route[self._turning_climb + 1] = replace(
                route[self._turning_climb + 1], altitude=turn_altitude, name=str(turn_altitude)
            )
        for index, leg in enumerate(route[1:], 1):
            gradient = pdg if index - 1 == self._turning_climb else self.standard
            if not stretches:
                stretches.append(
                    self._first(leg, self._length(route, 1, stretches, gradient, self.der.start), early=early)
                )
            else:
                stretches.append(self._next(tuple(route), index, stretches, gradient))
            if reason := self._unprotected_after(stretches[-1], route[index + 1 :]):
                self.gap = f"the departure is not assessed beyond {leg.name}: {reason}"
                break
            if leg.path == "VI":
                stretches[-1].tolerance_m = self._intercept_tolerance(tuple(route), stretches)
        end = stretches[-1]
        if end.leg.path in TO_FIX:
            end.patches += ending(end, self.fix_tolerance(end)[0])
        return stretches

    def _unprotected_after(self, stretch: Stretch, rest: Sequence[CodedLeg]) -> str | None:
        if stretch.leg.path == "CA" and rest and abs(stretch.angle) > LARGEST_TURN_ONTO_CA:
            return "that altitude may be reached in the turn, and no criterion protects a turn from there"
        if stretch.leg.path == "VI":
            closing = abs((stretch.inbound / self._course(rest[0])).imag)
            if closing < math.sin(self.navigation.angles.convergence) - 1e-3:
                return "a heading that closes at under 30° may never meet the course"
        return None

    def _flown(self, stretches: Sequence[Stretch]) -> float:
        """The least distance from the DER to the end of these legs."""
        if not stretches:
            return 0.0
        return float(distances(self._origin, stretches)[-1](Discs.at([stretches[-1].track.end]))[0])

    @property
    def _origin(self) -> AlongTrack:
        return AlongTrack(Line(self.der.start, self._first_line(self.route[1]).direction), "the DER")

    def _length(
        self,
        route: Sequence[CodedLeg],
        index: int,
        before: Sequence[Stretch],
        gradient: float,
        start: complex,
    ) -> float:
        """Of a leg that ends at no fix."""
        leg = route[index]
        if leg.path == "CA" and leg.altitude:
            return max(self.to_altitude(leg.altitude.m, gradient) - self._flown(before), 1.0)
        if leg.path == "VI":
            heading, course = (
                Line(start, self._course(leg)),
                Line(self.site.point(route[index + 1].name), self._course(route[index + 1])),
            )
            length = heading.length_to(course)
            if not 0 < length < 100 * NM or course.station(heading.at(length)) > -NM:
                raise leg.refuse(
                    f"heading {leg.course} does not meet the course to {route[index + 1].name} before that fix."
                )
            return length
        if leg.path in OPEN_ENDED:
            turning = (
                bool(before)
                and abs(angle_between(self.der.direction, self._course(leg))) > self._straight_max
            )
            return self.criteria("unguided_turning_max" if turning else "unguided_straight_max")
        return 0.0

    def _flight(self, route: Route, index: int, before: Sequence[Stretch]) -> Performance:
        to_fix, leg = to_last_fix(before), route[index]
        altitude = self._climbed_to(to_fix) if to_fix else self.start_m
        if leg.path == "RF":
            altitude += self.criteria("departure_fix_climb") * self.track(before[-1].leg, leg).length
        return self.turning(route, index, altitude)

    def _next(self, route: Route, index: int, before: Sequence[Stretch], gradient: float) -> Stretch:
        leg, flight = route[index], self._flight(route, index, before)
        builder = NextLeg(before[-1], leg, flight, self.site, self.navigation, across=self._across(index))
        if leg.path in TO_FIX:
            stretch = builder.to_fix()
            if leg.navaid and isinstance(stretch.track, Line):
                guiding_navaid(leg, stretch.track, self.site)
            stretch.patches += self._widening_primary(stretch, builder.entry_m)
            return stretch
        least_m = builder.least_climb_m(all_primary=True) if leg.path == "CA" else 0.0
        return builder.on_heading(
            self._course(leg), lambda start: max(self._length(route, index, before, gradient, start), least_m)
        )

    def _widening_primary(self, stretch: Stretch, entry_m: float) -> list[Patch]:
        """While the area widens, the primary area takes its full width first."""
        full = self.navigation.semi_width(stretch.leg, stretch.track)
        if stretch.intercepts or stretch.leg.path == "DF" or entry_m >= full.at(0.0):
            return []
        width = splaying(entry_m, self.navigation.angles).at_most(full.scaled(0.5, 0.0))
        left, right = (TrackEdge(stretch.track, side, width, width) for side in (LEFT, RIGHT))
        return [solid(corridor(left, right, 0.0, stretch.track.length).footprint)]

    def _across(self, index: int) -> complex | None:
        return self._course(self.route[index + 1]) if self.route[index].path == "VI" else None

    def _intercept_tolerance(self, route: Route, stretches: Sequence[Stretch]) -> tuple[float, float]:
        """Along the heading: the course's own tolerance either way, and a lead before it."""
        heading, index = stretches[-1], len(stretches) + 1
        angle = abs(angle_between(heading.inbound, self._course(route[index])))
        xtt = self.navigation.at_fix(route[index], heading.track.end).xtt_m / max(math.sin(angle), 0.5)
        lead = self._flight(route, index, stretches).turning.radius_m * math.tan(angle / 2)
        return min(xtt + lead, heading.track.length), xtt
