"""Minimum altitudes of segments and of turns, and their checks against the design."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from pansops.areas.rules import Level, Moc
from pansops.assessment.ceilings import Ceiling, of_altitude
from pansops.assessment.demands import Setting
from pansops.assessment.penetrations import Listing
from pansops.assessment.results import SegmentMinimum
from pansops.assessment.variants import Assess, Variant, rounding, setting
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.criteria.rounding import Rounding
from pansops.procedures.final import Floor
from pansops.procedures.layout import Check, Layout, Protection
from pansops.units import FT, Length, lowest_of


def clears(rule: str, altitude: Length, exact_m: float, step: Rounding) -> Check:
    """Against the minimum as it would be published in the altitude's own unit."""
    unit, value, limit = (
        ("ft", altitude.ft, step.feet(exact_m))
        if altitude.unit == "ft"
        else ("m", altitude.m, step.metres(exact_m))
    )
    return Check(rule, round(value, 2) >= limit, round(value, 2), limit, unit, "at least")


def segment_minimum(
    name: str,
    line: str | None,
    categories: Sequence[Category],
    found: Setting,
    step: Rounding,
    designed: Length | None,
) -> SegmentMinimum:
    return SegmentMinimum(
        name=name,
        minimum_altitude_ft=step.feet(found.exact_m),
        controlling=found.controlling_id,
        exact_altitude_m=found.exact_m,
        designed_ft=designed.ft if designed else None,
        line=line,
        categories=tuple(dict.fromkeys(categories)),
        working=found.working,
        runners_up=found.runners_up,
    )


@dataclass
class Altitudes:
    """Gathers, besides the minima that it returns, the checks and the obstacles to list.

    `ground_floor` gives the least altitude that a clearance allows with no obstacle at all.
    """

    assess: Assess
    criteria: Criteria
    ground_floor: Callable[[Moc], Floor]
    checks: list[tuple[str | None, Category, Check]] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    ceilings: list[Ceiling] = field(default_factory=list)

    def _at_gradient(self, variant: Variant) -> str:
        return "" if variant.gradient == self.criteria("climb_gradient") else f" at {variant.percent:g} %"

    def below_last_fix(self, variant: Variant) -> None:
        fix = variant.guidance.last_fix
        assert fix.altitude
        check = clears(
            f"altitude at {fix.name} against the OCA{self._at_gradient(variant)}",
            fix.altitude,
            variant.oca.exact_m,
            rounding(variant.guidance),
        )
        self.checks.append((variant.line, variant.category, check))

    def segments(self, layouts: Iterable[tuple[str | None, Category, Layout]]) -> list[SegmentMinimum]:
        """Those with a level to keep: inbound legs, an LNAV final, a hold, and the level-off after a climb."""
        found: dict[str, list[tuple[str | None, Category, Protection]]] = defaultdict(list)
        for line, category, layout in layouts:
            for protection in layout.protections:
                if protection.sets == "altitude" or isinstance(protection.area.rule, Level):
                    found[protection.segment].append((line, category, protection))
        order = ["departure", "arrival", "initial", "intermediate", "final", "missed", "holding"]
        return [
            self._segment(each)
            for each in sorted(found.values(), key=lambda each: order.index(each[0][2].kind))
        ]

    def _segment(self, entries: Sequence[tuple[str | None, Category, Protection]]) -> SegmentMinimum:
        line, _, first = entries[0]
        line = line if first.kind == "final" else None
        designed = lowest_of(*(protection.designed for _, _, protection in entries))
        step = Rounding(self.criteria, "oca" if first.kind == "final" else "altitude")
        by_category: dict[Category, list[Setting]] = defaultdict(list)
        for _, category, protection in entries:
            rule = protection.area.rule
            floor = self.ground_floor(rule.moc if isinstance(rule, Level) else Moc(0.0, ()))
            by_category[category].append(self.assess([protection], floor))
        settings = {
            category: max(each, key=lambda one: one.exact_m) for category, each in by_category.items()
        }
        highest = max(settings.values(), key=lambda each: each.exact_m)
        for category, each in settings.items():
            if designed:
                name = f"altitude against the segment minimum: {first.segment}"
                self.checks.append((line, category, clears(name, designed, each.exact_m, step)))
            if first.sets != "OCA":
                available = designed.m if designed else step.feet(highest.exact_m) * FT
                self.listings.append(Listing(line, category, each, available, each is highest))
        areas = tuple(protection.area for _, _, protection in entries)
        figure = f"minimum altitude: {first.segment}"
        self.ceilings.append(of_altitude(figure, areas, step, highest.exact_m, designed))
        return segment_minimum(first.segment, line, list(settings), highest, step, designed)

    def turn(self, variant: Variant) -> SegmentMinimum | None:
        if not (protections := setting([variant.missed], "turn altitude")):
            return None
        designed, inbound = protections[0].designed, variant.guidance.inbound
        assert designed
        found, step = (
            self.assess(protections, inbound.ground_floor(inbound.moc("moc_missed_final"))),
            Rounding(inbound.criteria, "oca"),
        )
        name = f"missed approach turn{self._at_gradient(variant)}"
        # An aircraft that is already above the turn altitude turns at once. It may lack what a remote altimeter adds.
        climbs_from = variant.soc[1] - variant.guidance.added_m
        flown = designed if designed.m >= climbs_from else Length(f"{int(climbs_from / FT + 1e-6)} ft")
        self.checks.append(
            (
                variant.line,
                variant.category,
                clears(f"altitude against its minimum: {name}", flown, found.exact_m, step),
            )
        )
        self.listings.append(Listing(variant.line, variant.category, found, flown.m))
        figure = f"minimum altitude: {name}, {variant.line}, Cat {variant.category}"
        self.ceilings.append(of_altitude(figure, found.areas, step, found.exact_m, flown))
        return segment_minimum(name, variant.line, [variant.category], found, step, designed)
