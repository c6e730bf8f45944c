"""Whether the legs could be flown: turns, lengths, bank, altitudes and speeds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pansops.criteria.catalogue import Category
from pansops.results import Finding
from pansops.units import DEG, FT, KT
from pansops.validation.flying import assumptions as assumed
from pansops.validation.flying import steps as kinds
from pansops.validation.flying.results import LegSimulated, Trouble
from pansops.validation.flying.sorties import Sortie
from pansops.validation.flying.steps import Array, Arrays, Step, table_of

_ADVISORY = ("overshoot", "level-off not reached")


@dataclass(frozen=True)
class LegFault:
    """Of `count` flights of one sortie on one leg. `size` ranks faults of a kind, and `text` tells the worst."""

    trouble: Trouble
    category: Category
    count: int
    flights: int
    size: float
    text: str


def examine(sortie: Sortie) -> Iterator[tuple[LegSimulated | None, list[LegFault]]]:
    """For each leg. A hold or reversal has faults, but no figures."""
    steps, log = sortie.plan.steps, sortie.log
    table = table_of(steps)
    for name in dict.fromkeys(step.name for step in steps):
        rows = [row for row, step in enumerate(steps) if step.name == name]
        ends, passes = (part.take(np.isin(part.row, rows)) for part in (log.ends, log.passes))
        if len(ends.row):
            leg = _Leg(sortie, steps[rows[0]], table, ends, passes)
            yield None if leg.step.patterned else leg.figures(), list(leg.faults())


class _Leg:
    def __init__(self, sortie: Sortie, step: Step, table: Arrays, ends: Arrays, passes: Arrays) -> None:
        self.sortie, self.step, self.table, self.ends, self.passes = sortie, step, table, ends, passes
        self.to_fix = step.end == kinds.AT_FIX and not step.patterned
        self.flights = len(np.unique(ends.number))
        # How far from established each flight was, as a share of what is allowed.
        self.unsettled = np.maximum(
            ~ends.settled * ends.astray / assumed.SETTLED_ANGLE,
            ends.aside / np.maximum(ends.xtt, assumed.SETTLED_M),
        )

    def figures(self) -> LegSimulated:
        step, ends, passes = self.step, self.ends, self.passes
        passed = self.to_fix and len(passes.row) > 0
        tracked = step.steer in (kinds.LINE, kinds.ARC) and ends.turned.any()
        turns = step.fly_by and abs(step.onward - step.direction) > 0.1
        return LegSimulated(
            step.name,
            self.sortie.plan.chart.category,
            self.flights,
            float(ends.overshoot.max()) if tracked else None,
            float(ends.lead.max()) if turns else None,
            float(ends.arc_bank.max()) / DEG if step.steer == kinds.ARC else None,
            len(np.unique(ends.number[self.unsettled > 1])) if self.to_fix else None,
            None if math.isnan(step.altitude) else step.altitude / FT,
            float(passes.altitude.min()) / FT if passed else None,
            float(passes.altitude.max()) / FT if passed else None,
            step.ias_limit / KT if math.isfinite(step.ias_limit) else None,
            float(passes.ias.max()) / KT if len(passes.row) else None,
        )

    def _fault(
        self,
        kind: str,
        log: Arrays,
        size: Array,
        slack: Array | float,
        text: str,
        altitude: Array | None = None,
    ) -> Iterator[LegFault]:
        """`text` takes the worst size."""
        if not (faulty := size > slack).any():
            return
        worst, side_view = int(np.where(faulty, size, -np.inf).argmax()), None
        if altitude is not None:
            side_view = self.sortie.trace(log.number[worst]), float(log.flown[worst]), float(altitude[worst])
        trouble = Trouble(kind, self.step.name, complex(log.position[worst]), side_view)
        count, category = len(np.unique(log.number[faulty])), self.sortie.plan.chart.category
        yield LegFault(trouble, category, count, self.flights, float(size[worst]), text.format(size[worst]))

    def faults(self) -> Iterator[LegFault]:
        step, table, ends, passes = self.step, self.table, self.ends, self.passes
        yield from self._fault("leg never ends", ends, 1.0 * ends.lost, 0.0, "never reached its end")
        if self.to_fix:
            worst = self.unsettled.argmax()
            text = (
                "were not established on it when they had to leave it: "
                f"the worst was {ends.astray[worst] / DEG:.0f}° and {ends.aside[worst]:,.0f} m off its track"
            )
            yield from self._fault("leg too short", ends, self.unsettled * ~ends.lost, 1.0, text)
            # A turn that starts over a fix overshoots by design.
            before = ends.row - 1
            anticipated = table.fly_by[before] | (step.steer == kinds.ARC)
            allowed = np.maximum(ends.entry_xtt, assumed.SETTLED_M) + table.att[before]
            text = "overshot the turn onto it, by up to {:,.0f} m"
            yield from self._fault("overshoot", ends, ends.overshoot * anticipated, allowed, text)
            limit = step.arc_bank / DEG
            text = f"needed more than {limit:.0f}° of bank, and up to {{:.1f}}°"
            yield from self._fault("bank", ends, ends.arc_bank / DEG, limit + assumed.BANK_SLACK / DEG, text)
            yield from self._altitudes()
        limit_kt = table.ias_limit[passes.row] / KT
        text = f"could not slow to {step.ias_limit / KT:.0f} kt, and were up to {{:.0f}} kt too fast"
        yield from self._fault(
            "speed missed", passes, passes.ias / KT - limit_kt, assumed.SPEED_SLACK / KT, text
        )

    def _altitudes(self) -> Iterator[LegFault]:
        step, passes, slack = self.step, self.passes, assumed.ALTITUDE_SLACK_M / FT
        coded, target = self.table.altitude[passes.row], self.table.target[passes.row]
        if step.climbs:
            kind = "level-off not reached" if step.levels_off else "altitude missed"
            text = (
                f"were below {step.altitude / FT:,.0f} ft at the fix, "
                f"by up to {{:,.0f}} ft at a climb of {100 * step.gradient:.1f} %"
            )
            yield from self._fault(kind, passes, (coded - passes.altitude) / FT, slack, text, coded)
        else:
            text = f"could not get down at {100 * step.descent:.1f} %, and were up to {{:,.0f}} ft high"
            # A fix that is met early, within its tolerance, is no fault of the descent.
            high = passes.high - step.descent * step.att
            yield from self._fault("descent too steep", passes, high / FT, slack, text, target)


def merged(legs: Sequence[LegSimulated]) -> tuple[LegSimulated, ...]:
    """The lines of minima of a category together, in the order of the legs."""
    groups: dict[str, dict[Category, list[LegSimulated]]] = {}
    for each in legs:
        groups.setdefault(each.leg, {}).setdefault(each.category, []).append(each)

    def merge(same: list[LegSimulated]) -> LegSimulated:
        worst: dict[str, Any] = {}
        for names, choose in (
            (
                ("overshoot_m", "anticipation_m", "arc_bank_deg", "altitude_ft", "highest_ft", "fastest_kt"),
                max,
            ),
            (("lowest_ft",), min),
            (("flights", "not_established"), sum),
        ):
            for name in names:
                if values := [getattr(each, name) for each in same if getattr(each, name) is not None]:
                    worst[name] = choose(values)
        return replace(same[0], **worst)

    return tuple(merge(same) for by_category in groups.values() for same in by_category.values())


def findings(procedure: str, faults: Sequence[LegFault]) -> Iterator[tuple[Finding, Trouble]]:
    """One for each leg and kind. The flights counted are of the categories and lines that have the fault."""
    groups: dict[tuple[str, str], list[LegFault]] = {}
    for fault in faults:
        groups.setdefault((fault.trouble.leg, fault.trouble.kind), []).append(fault)
    for (leg, kind), same in groups.items():
        worst = max(same, key=lambda each: each.size)
        categories = ", ".join(sorted({each.category for each in same}))
        count, flights = sum(each.count for each in same), sum(each.flights for each in same)
        text = f"On {leg}, {count:,} of {flights:,} flights of Cat {categories} {worst.text}."
        # A descent near its limit is missed now and then, by a fix met late or a corner cut downwind.
        rare = kind == "descent too steep" and all(each.count < assumed.OFTEN * each.flights for each in same)
        yield Finding(procedure, kind, text, serious=kind not in _ADVISORY and not rare), worst.trouble
