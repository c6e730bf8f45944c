"""The clearance and distance that count on each leg of a missed approach."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from pansops.areas.area import Area, Cover
from pansops.areas.direct import ORBIT
from pansops.areas.patch import Patch, cut
from pansops.areas.rules import AlongTrack, Climb, Exempting, Level, Moc, Rule, Shortest
from pansops.areas.track import Line
from pansops.areas.vertical import ClimbFromPath, Descent
from pansops.design.legs import HOLDS
from pansops.procedures.climbing_turns import Turned, distances, turn_notes
from pansops.procedures.inbound import Inbound
from pansops.procedures.layout import Layout, Protection
from pansops.procedures.stretch import Stretch

SEGMENT = "missed approach"


@dataclass(frozen=True)
class Missed:
    """The legs after the MAPt. Distance counts from `origin`: the SOC, or Xz after a vertical path.

    `start` is the clearance on final, or the descent. With a descent, the legs before any turn
    are left to the line's own surfaces.
    """

    inbound: Inbound
    legs: Sequence[Stretch]
    turned: Sequence[Turned]
    gradient: float
    origin: AlongTrack
    start: Moc | Descent

    @property
    def turning_climb(self) -> int | None:
        """The CA leg that ends in a turn."""
        pairs = enumerate(zip(self.legs, self.turned[1:], strict=False))
        return next(
            (index for index, (each, after) in pairs if each.leg.path == "CA" and after == Turned.FULLY), None
        )

    @property
    def straight(self) -> list[Stretch]:
        return [each for each, turned in zip(self.legs, self.turned, strict=True) if turned == Turned.NOT]

    def ceiling_m(self, legs: int) -> float:
        """The turn altitude, if the climb to it is among the first so many legs."""
        index = self.turning_climb
        altitude = self.legs[index].leg.altitude if index is not None and index < legs else None
        return altitude.m if altitude else math.inf

    def layout(self, exemption: Callable[[Stretch, Stretch], Exempting] | None = None) -> Layout:
        """`exemption` is for a turn at an altitude, from its CA leg and the leg after."""
        moc = self.inbound.moc("moc_missed_final")
        whole = Cover.of(patch for stretch in self.legs for patch in stretch.patches)
        altitude = next((each.leg.altitude for each in reversed(self.legs) if each.leg.altitude), None)
        level_off = Protection(SEGMENT, "missed", "altitude", Area(whole, Level(moc)), altitude)
        protections = [*self._before_turn_altitude(), *self._after_turn_altitude(exemption), level_off]
        route = self.inbound.nominal(SEGMENT, self.legs, self.inbound.coding.missed[0])
        return Layout(
            SEGMENT, protections, {SEGMENT: route.points}, notes=list(self._notes()), routes=[route]
        )

    def _before_turn_altitude(self) -> Iterator[Protection]:
        last = len(self.legs) if self.turning_climb is None else self.turning_climb + 1
        for index, distance in enumerate(distances(self.origin, self.legs[:last])):
            moc = self.inbound.moc("moc_missed_final" if self.turned[index] == Turned.FULLY else "moc_missed")
            rule: Rule
            if isinstance(self.start, Moc):
                rule = Climb(moc, self.gradient, distance, self.start, self.ceiling_m(index + 1))
            elif self.turned[index]:
                rule = ClimbFromPath(moc, self.gradient, distance, self.start, self.ceiling_m(index + 1))
            else:
                continue
            yield Protection(
                SEGMENT, "missed", "OCA", Area(Cover.of(self._patches(index)), rule), outlined=False
            )

    def _patches(self, index: int) -> list[Patch]:
        """An ILS initiation area reaches back along the final, where the OAS alone sets the OCA."""
        if index > 1 or self.legs[0].leg.path != "CA" or (self.turned[index] == Turned.FULLY and index):
            return self.legs[index].patches
        final = Line(self.legs[0].track.start, self.origin.line.direction)
        return cut(
            self.legs[index].patches,
            final.at(-self.inbound.navigation.tolerance("MAPt").att_m - 0.01),
            final.direction,
        )

    def _after_turn_altitude(
        self, exemption: Callable[[Stretch, Stretch], Exempting] | None
    ) -> Iterator[Protection]:
        """The aircraft has reached the turn altitude, wherever in the initiation area it did so."""
        if self.turning_climb is None:
            return
        climb, *legs = self.legs[self.turning_climb :]
        start = Shortest(Cover.of(climb.patches).footprint, "the turn initiation area")
        moc = self.inbound.moc("moc_missed_final")
        for stretch, distance in zip(legs, distances(start, legs, after_climb=True), strict=True):
            exempt = exemption(climb, stretch) if exemption and stretch is legs[0] else None
            area = Area(Cover.of(stretch.patches), Climb(moc, self.gradient, distance, moc, exemption=exempt))
            yield Protection(SEGMENT, "missed", "turn altitude", area, climb.leg.altitude, outlined=False)

    def _notes(self) -> Iterator[str]:
        legs = self.legs
        if legs[0].is_turn or any(
            stretch.is_turn and before.leg.path == "CA" for before, stretch in pairwise(legs)
        ):
            yield "Publish: no turn before the MAPt. An earlier turn is not protected."
        yield from turn_notes(legs, SEGMENT)
        if legs[-1].method == ORBIT:
            yield (
                f"Cat {self.inbound.category} may be too close to {legs[-1].leg.name} to turn straight to it. "
                "One whole orbit is protected, and no other way of reaching it."
            )
        if self.inbound.procedure.legs[-1].path not in HOLDS:
            yield f"Not assessed: holding, or any flight, beyond {legs[-1].leg.name}."
