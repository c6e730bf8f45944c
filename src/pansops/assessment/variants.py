"""The OCA for one line of minima, category and climb gradient."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from pansops.assessment.demands import Setting
from pansops.criteria.catalogue import Category
from pansops.criteria.rounding import Rounding
from pansops.procedures.final import Floor
from pansops.procedures.guidance.base import Guidance
from pansops.procedures.layout import Layout, Protection, Sets
from pansops.units import FT

Assess = Callable[[Sequence[Protection], Floor], Setting]


def setting(layouts: Iterable[Layout], sets: Sets) -> list[Protection]:
    return [each for layout in layouts for each in layout.protections if each.sets == sets]


def rounding(guidance: Guidance) -> Rounding:
    return Rounding(guidance.criteria, guidance.rounding)


@dataclass(frozen=True)
class Variant:
    """`assessed` is the missed approach over which the OCA was found, and `missed` the one for that OCA."""

    guidance: Guidance
    gradient: float
    oca: Setting
    assessed: Layout
    missed: Layout

    @property
    def line(self) -> str:
        return self.guidance.line

    @property
    def category(self) -> Category:
        return self.guidance.category

    @property
    def percent(self) -> float:
        return round(100 * self.gradient, 2)

    @property
    def published_m(self) -> float:
        return rounding(self.guidance).feet(self.oca.exact_m) * FT

    @property
    def soc(self) -> tuple[float, float]:
        """From the published OCA: its distance past the MAPt, and its altitude."""
        return self.guidance.side_view(self.published_m)[1][-1]


def solve(guidance: Guidance, gradient: float, at_floor: Layout, assess: Assess) -> Variant:
    """`at_floor` is the missed approach for the lowest OCA. It has the latest turn at an altitude."""
    layout, oca_m = at_floor, guidance.floor.altitude_m
    while True:
        oca = assess(setting([guidance.final, layout], "OCA"), guidance.floor)
        if not guidance.widens_with_oca:
            moves = oca.controlling and guidance.moves_with_oca
            missed = guidance.missed_approach(gradient, oca.exact_m) if moves else layout
            return Variant(guidance, gradient, oca.add(guidance.added), layout, missed)
        # A wider area can only raise the OCA, in whole steps and up to the highest obstacle, so this ends.
        published_m = rounding(guidance).feet(oca.exact_m) * FT
        if published_m <= oca_m:
            return Variant(guidance, gradient, oca, layout, layout)
        layout, oca_m = guidance.missed_approach(gradient, published_m), published_m
