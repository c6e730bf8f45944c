"""The procedure design gradient (PDG) of one category, and the lowest safe turn altitude."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from pansops.areas.area import Area
from pansops.areas.climbing import PER_KM, ClimbFrom, Gradient
from pansops.assessment.demands import Setting
from pansops.assessment.variants import Assess, setting
from pansops.criteria.rounding import Rounding
from pansops.procedures.departure.base import Departing
from pansops.procedures.final import Floor
from pansops.procedures.layout import Layout, Protection
from pansops.units import Length, round_up

_MOST_ROUNDS = 8


@dataclass(frozen=True)
class Solution:
    """`needed` is in metres a kilometre. `by_turn` says that the turn, not the straight area, sets the PDG."""

    departing: Departing
    layout: Layout
    pdg: float
    until_m: float | None
    needed: Setting
    turn: Setting | None
    lowest_turn: Setting | None
    by_turn: bool


class Solver:
    def __init__(self, departing: Departing, assess: Assess) -> None:
        self.departing, self.assess, self.criteria = departing, assess, departing.criteria
        self.step = self.criteria("round_gradient")

    def _ruled(self, protections: Sequence[Protection], *, as_gradient: bool) -> list[Protection]:
        """The same areas without their close-in obstacles, for the gradient or at the standard one."""
        ruled = []
        for each in protections:
            assert isinstance(each.area.rule, ClimbFrom)
            clearance = each.area.rule.clearance
            if each.sets == "gradient":
                clearance = replace(
                    clearance, close_in_m=self.departing.der_m + self.criteria("close_in_height")
                )
            rule = (
                Gradient(clearance, self.departing.start_m)
                if as_gradient
                else ClimbFrom(clearance, self.departing.standard)
            )
            ruled.append(replace(each, area=Area(each.area.cover, rule), designed=None))
        return ruled

    def _needed(self, layout: Layout) -> Setting:
        key = self.criteria.key("departure_gradient", self.departing.category)
        floor = Floor(
            PER_KM * self.departing.standard, "the standard gradient, in metres a kilometre", (key,)
        )
        return self.assess(self._ruled(setting([layout], "gradient"), as_gradient=True), floor)

    def _turn(self, layout: Layout) -> tuple[Setting | None, bool]:
        """What the turn's obstacles demand of the turn altitude, and whether it has that."""
        if not (protections := setting([layout], "turn altitude")):
            return None, True
        key = self.criteria.key("departure_turn_height_min", self.departing.category)
        found = self.assess(
            protections, Floor(self.departing.lowest_turn_m, "the lowest turn height above the DER", (key,))
        )
        assert protections[0].designed
        return found, not found.controlling or found.exact_m <= protections[0].designed.m

    def solve(self, at_standard: Layout) -> Solution:
        departing, needed = self.departing, self._needed(at_standard)
        pdg = round_up(needed.exact_m / PER_KM, self.step) if needed.controlling else departing.standard
        layout = departing.lay_out(pdg) if needed.controlling else at_standard
        (turn, is_safe), by_turn = self._turn(layout), False
        lowest_turn = turn
        if not is_safe and (steeper := self._steeper(pdg)):
            pdg, by_turn, layout = steeper, True, departing.lay_out(steeper)
            turn = lowest_turn = self._turn(layout)[0]
        elif not is_safe and turn:
            lowest_turn = self._higher(pdg, turn)
        return Solution(
            departing, layout, pdg, self._until(layout, at_standard, pdg), needed, turn, lowest_turn, by_turn
        )

    def _steeper(self, pdg: float) -> float | None:
        """The least gradient that makes the turn safe. A steeper climb also turns sooner."""

        def is_safe(steps: int) -> bool:
            return self._turn(self.departing.lay_out(steps * self.step))[1]

        low, high = (
            math.floor(pdg / self.step + 1e-6),
            round(self.criteria("departure_gradient_max") / self.step),
        )
        if high <= low or not is_safe(high):
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if is_safe(middle) else (middle, high)
        return high * self.step

    def _higher(self, pdg: float, found: Setting) -> Setting | None:
        """A higher turn is also a later one, so it is raised until it clears its own area. None if it never does."""
        step = Rounding(self.criteria, "oca")
        for _ in range(_MOST_ROUNDS):
            again, is_safe = self._turn(self.departing.lay_out(pdg, Length(f"{step.feet(found.exact_m)} ft")))
            if is_safe or again is None:
                return found
            found = again
        return None

    def _until(self, layout: Layout, at_standard: Layout, pdg: float) -> float | None:
        """The altitude from which the standard gradient clears the rest. A turning point relies on the PDG up to it."""
        departing = self.departing
        if pdg <= departing.standard + 1e-9:
            return None
        climbs = [(departing.start_m, setting([at_standard], "gradient"))]
        if turning := setting([layout], "turn altitude"):
            assert turning[0].designed
            climbs.append((turning[0].designed.m, turning))
        ends = []
        for start_m, protections in climbs:
            short_by = (
                self.assess(self._ruled(protections, as_gradient=False), Floor(start_m, "", ())).exact_m
                - start_m
            )
            ends.append(start_m + pdg * short_by / (pdg - departing.standard))
        return max(ends)
