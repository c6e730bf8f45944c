"""The procedure design gradient (PDG) of one category, and the lowest safe turn altitude."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import shapely

from pansops.areas.area import Area
from pansops.areas.climbing import PER_KM, ClimbFrom, Gradient
from pansops.assessment.ceilings import Ceiling, top_of_step
from pansops.assessment.demands import Setting
from pansops.assessment.variants import Assess, setting
from pansops.criteria.rounding import Rounding
from pansops.errors import InputError
from pansops.procedures.departure.base import Departing
from pansops.procedures.final import Floor
from pansops.procedures.layout import Layout, Protection
from pansops.units import Length, round_up

_MOST_ROUNDS = 8


@dataclass(frozen=True)
class Solution:
    """`needed` is in metres a kilometre. `straight` are the areas assessed for it.

    If the turn sets the PDG, `by_turn` is what it demands of the turn altitude at one step less.
    """

    departing: Departing
    layout: Layout
    pdg: float
    until_m: float | None
    straight: Sequence[Protection]
    needed: Setting
    turn: Setting | None
    lowest_turn: Setting | None
    by_turn: Setting | None
    ceilings: tuple[Ceiling, ...]


class Solver:
    def __init__(self, departing: Departing, assess: Assess) -> None:
        self.departing, self.assess, self.criteria = departing, assess, departing.criteria
        self.step = self.criteria("round_gradient")
        self._ceilings: list[Ceiling] = []

    def _hold(self, figure: str, found: Setting, most: float, as_designed: float = -math.inf) -> None:
        whose = ", ".join(filter(None, (self.departing.sector, f"Cat {self.departing.category}")))
        self._ceilings.append(Ceiling(f"{figure}: {whose}", found.areas, most, as_designed=as_designed))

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

    def _needed(self, protections: Sequence[Protection]) -> Setting:
        key = self.criteria.key("departure_gradient", self.departing.category)
        floor = Floor(
            PER_KM * self.departing.standard, "the standard gradient, in metres a kilometre", (key,)
        )
        return self.assess(self._ruled(protections, as_gradient=True), floor)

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
        """A steeper climb moves the areas, so each new gradient is assessed again until one holds."""
        departing, layout, pdg = self.departing, at_standard, self.departing.standard
        straight, by_turn = setting([at_standard], "gradient"), None
        while True:
            needed = self._needed(straight)
            wanted = round_up(needed.exact_m / PER_KM, self.step) if needed.controlling else pdg
            if wanted > pdg + 1e-9:
                pdg, by_turn = wanted, None
            else:
                turn, is_safe = self._turn(layout)
                if is_safe or not (steeper := self._steeper(pdg)):
                    break
                pdg, by_turn = steeper, self._turn(self._lay_out(steeper - self.step))[0]
            layout = self._lay_out(pdg)
            covered = shapely.union_all([each.area.cover.footprint for each in straight]).buffer(0.1)
            straight += [
                each
                for each in setting([layout], "gradient")
                if not covered.covers(each.area.cover.footprint)
            ]
        self._hold("PDG", needed, PER_KM * pdg)
        if turn:
            designed = setting([layout], "turn altitude")[0].designed
            assert designed
            safe_m = max(designed.m, turn.floor.altitude_m) if is_safe else math.inf
            top_m = top_of_step(Rounding(self.criteria, "oca"), turn.exact_m)
            self._hold("lowest turn altitude", turn, min(top_m, safe_m), safe_m if is_safe else -math.inf)
        lowest_turn = self._higher(pdg, turn) if turn and not is_safe else turn
        until_m = self._until(layout, straight, pdg)
        ceilings = tuple(self._ceilings)
        return Solution(
            departing, layout, pdg, until_m, straight, needed, turn, lowest_turn, by_turn, ceilings
        )

    def _lay_out(self, pdg: float) -> Layout:
        try:
            return self.departing.lay_out(pdg)
        except InputError as error:
            error.args = (f"{error} That is at {100 * pdg:.1f} %, the gradient that the obstacles demand.",)
            raise

    def _trial(self, pdg: float, turn_altitude: Length | None = None) -> Layout | None:
        """None where the legs cannot be flown with the turn moved so."""
        try:
            return self.departing.lay_out(pdg, turn_altitude)
        except InputError:
            return None

    def _steeper(self, pdg: float) -> float | None:
        """The least gradient that makes the turn safe. A steeper climb also turns sooner."""

        @cache
        def is_safe(steps: int) -> bool | None:
            layout = self._trial(steps * self.step)
            return self._turn(layout)[1] if layout else None

        low, high = (
            math.floor(pdg / self.step + 1e-6),
            round(self.criteria("departure_gradient_max") / self.step),
        )
        if high <= low or is_safe(high) is False:
            return None
        # What cannot be flown is too steep, so the search goes on below it.
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if is_safe(middle) is False else (low, middle)
        return high * self.step if is_safe(high) else None

    def _higher(self, pdg: float, found: Setting) -> Setting | None:
        """A higher turn is also a later one, so it is raised until it clears its own area. None if it never does."""
        step = Rounding(self.criteria, "oca")
        for _ in range(_MOST_ROUNDS):
            if not (layout := self._trial(pdg, Length(f"{step.feet(found.exact_m)} ft"))):
                return None
            again, is_safe = self._turn(layout)
            if again:
                self._hold("lowest turn altitude", again, step.stepped(max(found.exact_m, again.exact_m)))
            if is_safe or again is None:
                return found
            found = again
        return None

    def _until(self, layout: Layout, straight: list[Protection], pdg: float) -> float | None:
        """The altitude from which the standard gradient clears the rest. A turning point relies on the PDG up to it."""
        departing = self.departing
        if pdg <= departing.standard + 1e-9:
            return None
        climbs = [(departing.start_m, straight)]
        if turning := setting([layout], "turn altitude"):
            assert turning[0].designed
            climbs.append((turning[0].designed.m, turning))
        # Each metre by which the standard gradient falls short takes this many of climb at the PDG.
        ratio = pdg / (pdg - departing.standard)
        short = [
            (start_m, self.assess(self._ruled(protections, as_gradient=False), Floor(start_m, "", ())))
            for start_m, protections in climbs
        ]
        until_m = max(start_m + ratio * (found.exact_m - start_m) for start_m, found in short)
        top_m = top_of_step(Rounding(self.criteria, "altitude"), until_m)
        for start_m, found in short:
            self._hold("PDG until", found, start_m + (top_m - start_m) / ratio)
        return until_m
