"""Follows the legs of a missed approach, whose turn at an altitude moves with the OCA."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from pansops.areas.rules import AlongTrack, Exempting, Moc
from pansops.areas.shapes import Discs, stations
from pansops.areas.track import Line, Profile
from pansops.areas.vertical import Descent
from pansops.procedures.checks import route_checks
from pansops.procedures.climbing_turns import Turned, distances, turned_by_leg
from pansops.procedures.coding import CodedLeg
from pansops.procedures.inbound import Inbound
from pansops.procedures.layout import Layout
from pansops.procedures.missed import Missed
from pansops.procedures.navigation import Navigation
from pansops.procedures.performance import Performance, performance
from pansops.procedures.route import NextLeg
from pansops.procedures.stretch import STRAIGHT, Stretch, ending, nominal_path, to_last_fix
from pansops.units import FT


def at_mapt(inbound: Inbound, climb_starts_m: float) -> Stretch:
    """The last leg of the final, as the missed approach leaves it. `climb_starts_m` is past the MAPt."""
    last, att_m = inbound.final_legs[-1], inbound.navigation.tolerance("MAPt").att_m
    late_m = last.tolerance_m[1] if last.tolerance_m else att_m
    # A pilot turns only once the aircraft is climbing.
    waits_m = late_m + inbound.criteria("mapt_turn_delay") * max(climb_starts_m - late_m, 0.0)
    # A late turn onto final can widen the area as far as the MAPt, so every route counts.
    arrivals = {each.section(0.0): each for route in inbound.routes.values() for each in route[-1].arrivals}
    return replace(last, arrivals=list(arrivals.values()), waits_m=waits_m)


def missed_performance(inbound: Inbound, index: int, flown_m: float) -> Performance:
    """For the turn onto leg `index` of the missed approach, `flown_m` from the MAPt."""
    site, criteria = inbound.site, inbound.criteria
    lowest_m = site.elevation_m + criteria("missed_turn_height")
    climbed_m = min(lowest_m + criteria("missed_fix_climb") * flown_m, _level_off_m(inbound))
    return performance(
        inbound.coding.missed, index, site, inbound.category, criteria, max(lowest_m, climbed_m)
    )


def _level_off_m(inbound: Inbound) -> float:
    """Aircraft may climb on if the last fix has no altitude."""
    altitude = inbound.coding.missed[-1].altitude
    return altitude.m if altitude else math.inf


@dataclass
class ClimbOut:
    """`origin` and `start` are as Missed has them. `straight_width` is as NextLeg has it."""

    inbound: Inbound
    navigation: Navigation
    mapt: Stretch
    origin: AlongTrack
    start: Moc | Descent
    floor_m: float
    straight_width: Callable[[CodedLeg, Line], Profile] | None = None
    _turned: dict[float, list[Turned]] = field(default_factory=dict)

    def _to_climb(self, altitude_m: float, gradient: float, oca_m: float) -> float:
        """From the origin to where the altitude is reached, and no sooner than the SOC."""
        if isinstance(self.start, Moc):
            return max(altitude_m - oca_m, 0) / gradient
        soc_height = oca_m - self.start.lowest_m
        return (
            max(altitude_m - self.start.threshold_m - soc_height, 0) / gradient
            - soc_height / self.start.slope
        )

    def _flight(self, index: int, before: Sequence[Stretch]) -> Performance:
        previous, leg = before[-1].leg, self.inbound.coding.missed[index]
        to_fix = to_last_fix(before[1:])
        flown_m = float(stations(nominal_path(to_fix))[-1]) if to_fix else 0.0
        if leg.path == "RF":
            flown_m += self.inbound.track(previous, leg).length
        return missed_performance(self.inbound, index, flown_m)

    def _high_turn_notes(self, legs: Sequence[Stretch]) -> Iterator[str]:
        criteria = self.inbound.criteria
        if criteria("missed_fix_climb"):
            return
        level_off_m = _level_off_m(self.inbound)
        for index, stretch in enumerate(legs):
            assert stretch.performance
            altitude_m = stretch.performance.altitude_m
            to_fix = to_last_fix(legs[:index])
            fix = to_fix[-1].leg.name if to_fix else stretch.origin if stretch.leg.path == "RF" else None
            if fix and stretch.turned > criteria("straight_missed_max") and altitude_m < level_off_m:
                yield (
                    f"Not assessed: the turn at {fix} above {altitude_m / FT:.0f} ft, where the criteria "
                    "take its TAS. A higher aircraft turns wider, and can leave the area. To protect it, override "
                    'missed_fix_climb, such as with "10 %".'
                )

    def _follow(self, gradient: float, oca_m: float) -> list[Stretch]:
        inbound, route = self.inbound, self.inbound.coding.missed
        stretches = [self.mapt]
        for index, leg in enumerate(route[1:], 1):
            flight = self._flight(index, stretches)
            straight = all(
                each.turned < STRAIGHT and not each.intercepts and each.leg.path != "DF"
                for each in stretches[1:]
            )
            width = self.straight_width if straight else None
            builder = NextLeg(stretches[-1], leg, flight, inbound.site, self.navigation, straight_width=width)
            if leg.path == "CA" and leg.altitude:
                counted = [self.origin, *distances(self.origin, stretches[1:])][-1]
                flown = float(counted(Discs.at([builder.start]))[0])
                length_m = self._to_climb(leg.altitude.m, gradient, oca_m) - flown
                least_m = builder.least_climb_m(all_primary=not self.navigation.guides(leg))
                stretches.append(builder.to_altitude(max(length_m, least_m)))
            else:
                stretches.append(builder.to_fix())
        end = stretches[-1]
        end.patches += ending(end, self.navigation.at_fix(end.leg, end.track.end).att_m)
        return stretches[1:]

    def missed(self, gradient: float, oca_m: float) -> Missed:
        legs = self._follow(gradient, oca_m)
        # Which rule holds on a leg must not depend on the OCA, which is found with those rules.
        if gradient not in self._turned:
            limit = self.inbound.criteria("straight_missed_max")
            extremes = [legs if oca_m == self.floor_m else self._follow(gradient, self.floor_m)]
            if any(
                before.leg.path == "CA" and after.turned < 2 * limit
                for before, after in pairwise(extremes[0])
            ):
                extremes.append(self._follow(gradient, math.inf))
            self._turned[gradient] = turned_by_leg(extremes, limit)
        return Missed(self.inbound, legs, self._turned[gradient], gradient, self.origin, self.start)

    def layout(
        self, missed: Missed, exemption: Callable[[Stretch, Stretch], Exempting] | None = None
    ) -> Layout:
        layout = missed.layout(exemption)
        layout.checks += route_checks([self.mapt, *missed.legs], self.navigation)
        layout.notes += self._high_turn_notes(missed.legs)
        self.inbound.describe([self.mapt, *missed.legs], missed.legs, layout)
        return layout
