"""The minima of an approach."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pansops.assessment import drawing
from pansops.assessment.altitudes import Altitudes
from pansops.assessment.ceilings import Ceiling, top_of_minimum
from pansops.assessment.common import Assessment, Layouts
from pansops.assessment.demands import Setting
from pansops.assessment.penetrations import Listing, obstacle_table
from pansops.assessment.profile import approach_profile
from pansops.assessment.results import AdvisorySurface, FasData, Minimum, ProcedureResult, SegmentMinimum
from pansops.assessment.risk.report import collision_risks
from pansops.assessment.variants import Variant, rounding, setting, solve
from pansops.criteria.catalogue import Category, largest
from pansops.criteria.fas_block import FasBlock
from pansops.design.approaches import IlsApproach
from pansops.design.legs import HOLDS
from pansops.design.procedures import AnyApproach
from pansops.errors import InputError, located, suggest
from pansops.procedures.approach import approach_coding, lines_of_minima
from pansops.procedures.conventional.coding import INBOUND
from pansops.procedures.final import Floor
from pansops.procedures.guidance.sbas import Lpv
from pansops.procedures.layout import Check, Layout
from pansops.procedures.site import Site
from pansops.units import FT

_NO_FLOOR = Floor(float("inf"), "", ())


class ApproachAssessment(Assessment):
    procedure: AnyApproach

    def __init__(self, name: str, procedure: AnyApproach, site: Site) -> None:
        super().__init__(name, procedure, site, procedure.categories)
        self.coding = approach_coding(procedure, site)
        by_category = [
            lines_of_minima(site, procedure, self.coding, each, self.criteria)
            for each in procedure.categories
        ]
        self.lines = [guidance for line in zip(*by_category, strict=True) for guidance in line]
        self.nominal = self.criteria("climb_gradient")
        others = {
            round(each.si, 6): None
            for each in procedure.climb_gradients
            if abs(each.si - self.nominal) > 1e-6
        }
        self.at_floor = {
            (guidance, gradient): guidance.missed_approach(gradient, guidance.floor.altitude_m)
            for gradient in (self.nominal, *others)
            for guidance in self.lines
        }
        fixed = [layout for each in self.lines for layout in (each.inbound.layout, each.final)]
        self.include([*fixed, *self.at_floor.values()])
        self.fas = next((_fas_data(each) for each in self.lines if isinstance(each, Lpv)), None)

    def _assess(self, done: Mapping[str, ProcedureResult]) -> ProcedureResult:
        altitudes = Altitudes(
            self._set, self.criteria, self.lines[0].inbound.ground_floor, list(self._declare_exempt())
        )
        variants = [
            solve(guidance, gradient, layout, partial(self._set, line=guidance.line))
            for (guidance, gradient), layout in self.at_floor.items()
        ]
        nominal = variants[: len(self.lines)]
        altitudes.listings += [
            Listing(each.line, each.category, each.oca, each.published_m) for each in nominal
        ]
        for each in variants:
            if each.gradient <= self.nominal:
                altitudes.below_last_fix(each)
        turn_altitudes = tuple(filter(None, map(altitudes.turn, variants)))
        visual = {line: self._visual_segment(line, variants) for line in self.procedure.minima}
        layouts: Layouts = [(None, each.category, each.guidance.inbound.layout) for each in nominal]
        layouts += [
            (each.line, each.category, layout)
            for each in variants
            for layout in (each.guidance.final, each.missed, visual[each.line])
        ]
        layouts += self.holds
        segments = altitudes.segments(layouts)
        routes = (*self.coding.feeders.values(), *self.coding.routes.values(), self.coding.missed)
        common = self._common(
            layouts, altitudes, [tuple(leg for leg in each if leg.name != INBOUND) for each in routes]
        )
        checks = common.checks

        ocas = [(each, each.oca) for each in variants]
        ocas += [(each, oca) for each in variants for oca in self._without_step_down(each)]
        minima = [_minimum(each, oca, checks) for each, oca in ocas]
        levels = {each.name: each.minimum_altitude_ft * FT for each in segments}
        surfaces = drawing.surfaces(nominal, visual, largest(self.categories), levels)
        kind, _, is_ar = self.procedure.type.partition("-")
        return replace(
            common,
            name=self.procedure.name or f"{kind.upper()} RWY {self.procedure.runway}{' (AR)' * bool(is_ar)}",
            runway=self.procedure.runway,
            lines=tuple(self.procedure.minima),
            minima=tuple(minima[: len(nominal)]),
            other_minima=tuple(minima[len(nominal) :]),
            segments=tuple(segments),
            notes=(*common.notes, *_climb_in_hold(variants, segments)),
            turn_altitudes=turn_altitudes,
            advisory_surfaces=tuple(self._advisory_surfaces(nominal, visual)),
            collision_risk=tuple(collision_risks(variants, self._assessor, self._exempt.get("CAT I", ()))),
            fas=self.fas,
            ceilings=(*(self._ceiling(each, oca) for each, oca in ocas), *common.ceilings),
            features=(*drawing.features(variants, self.nominal), *drawing.plain_features(self.holds)),
            surfaces=(*surfaces, *drawing.level_surfaces(self.holds, levels)),
            profiles=tuple(
                approach_profile(each, route, levels, common.penetrations, surfaces)
                for each in nominal
                if each.category == largest(self.categories)
                for route in self.coding.routes
            ),
        )

    def _declare_exempt(self) -> Iterator[tuple[str | None, Category, Check]]:
        """An object is exempt for a line only if it meets every condition there."""
        if not isinstance(self.procedure, IlsApproach):
            return
        stock = self._assessor.stock
        for name in self.procedure.exempt:
            if not (subjects := stock.subjects(np.flatnonzero([each.id == name for each in stock.records]))):
                with located("exempt"):
                    raise InputError(
                        f"no obstacle has the id '{name}'. {suggest(name, (each.id for each in stock.records), 4)}"
                    )
            for guidance in self.lines:
                checks = [check for subject in subjects for check in guidance.exemption_checks(subject)]
                if all(check.passed for check in checks):
                    self._exempt.setdefault(guidance.line, set()).add(name)
                yield from ((guidance.line, guidance.category, check) for check in checks)

    def _visual_segment(self, line: str, variants: Sequence[Variant]) -> Layout:
        """Up to the highest OCA of the line, with or without step-down fixes."""
        own = [each for each in variants if each.line == line]
        highest = [each.published_m for each in own] + [
            rounding(each.guidance).feet(oca.exact_m) * FT
            for each in own
            for oca in self._without_step_down(each)
        ]
        return own[0].guidance.visual_segment(max(highest))

    def _advisory_surfaces(
        self, nominal: Sequence[Variant], visual: Mapping[str, Layout]
    ) -> Iterator[AdvisorySurface]:
        for variant in {each.line: each for each in nominal}.values():
            for protection in setting([visual[variant.line], variant.guidance.final], "nothing"):
                found = self._set([protection], _NO_FLOOR, variant.line)
                found.found = [each for each in found.found if each.hit.demand_m > 0]
                rows = obstacle_table([Listing(variant.line, variant.category, found, None)], self.site)
                rows = tuple(replace(row, categories=self.procedure.categories) for row in rows)
                yield AdvisorySurface(protection.segment, variant.line, rows)

    def _without_step_down(self, variant: Variant) -> Iterator[Setting]:
        if whole_final := variant.guidance.without_step_down():
            protections = [whole_final, *setting([variant.assessed], "OCA")]
            yield self._set(protections, variant.guidance.floor).add(variant.guidance.added)

    def _ceiling(self, variant: Variant, oca: Setting) -> Ceiling:
        guidance, stepped = variant.guidance, oca is variant.oca
        is_main = stepped and variant.gradient == self.nominal
        figure = f"OCA/H: {variant.line}, Cat {variant.category}, {variant.percent:g} % climb"
        above = guidance.last_fix.altitude if is_main else None
        return Ceiling(
            figure if stepped else f"{figure}, without step-down",
            oca.areas,
            top_of_minimum(rounding(guidance), oca.exact_m, guidance.datum_m, above) - guidance.added_m,
            (variant.line, variant.category) if is_main else None,
            guidance.added_m,
        )


def _climb_in_hold(variants: Sequence[Variant], segments: Sequence[SegmentMinimum]) -> Iterator[str]:
    """The hold is checked at its own altitude, which the slowest climb may not have reached on entering it."""

    def reached_m(variant: Variant) -> float:
        soc_m, from_m = variant.soc
        return from_m + variant.gradient * max(variant.missed.routes[0].legs[-1].station_m - soc_m, 0.0)

    last = variants[0].guidance.inbound.procedure.legs[-1]
    if last.path not in HOLDS:
        return
    lowest, fix = min(variants, key=reached_m), last.fix
    for hold in segments:
        if hold.name == f"holding {fix}" and hold.controlling and hold.exact_altitude_m > reached_m(lowest):
            yield (
                f"Not assessed: the climb in the hold at {fix}. At {lowest.percent:g} % an aircraft enters it at about "
                f"{reached_m(lowest) / FT // 100 * 100:.0f} ft, under its minimum of {hold.minimum_altitude_ft} ft."
            )


def _minimum(variant: Variant, oca: Setting, checks: Sequence[Check]) -> Minimum:
    own = (
        each
        for each in checks
        if variant.category in each.categories and variant.line in (each.lines or (variant.line,))
    )
    step, datum_m = rounding(variant.guidance), variant.guidance.datum_m
    return Minimum(
        line=variant.line,
        category=variant.category,
        oca_ft=step.feet(oca.exact_m),
        och_ft=step.feet(oca.exact_m - datum_m),
        exact_oca_m=oca.exact_m,
        controlling=oca.controlling_id,
        och_datum_ft=datum_m / FT,
        climb_gradient_percent=variant.percent,
        without_step_down=oca is not variant.oca,
        working=oca.working,
        runners_up=oca.runners_up,
        unmet=tuple(dict.fromkeys(check.rule for check in own if not check.passed)),
    )


def _fas_data(lpv: Lpv) -> FasData | None:
    if not (block := lpv.fas_block()):
        return None
    return FasData(block.encode().hex().upper(), block.crc, FasBlock.decode(block.encode()))
