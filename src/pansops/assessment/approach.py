"""The minima of an approach."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.assessment import drawing, tables
from pansops.assessment.altitudes import Altitudes
from pansops.assessment.assessor import Assessor
from pansops.assessment.demands import Setting
from pansops.assessment.profile import profile
from pansops.assessment.results import AdvisorySurface, CriterionUsed, FasData, Minimum, ProcedureResult
from pansops.assessment.risk.report import collision_risks
from pansops.assessment.variants import Variant, rounding, setting, solve
from pansops.criteria.catalogue import Category
from pansops.criteria.fas_block import FasBlock
from pansops.criteria.in_force import Criteria
from pansops.design.procedures import IlsApproach, Procedure
from pansops.errors import InputError, located, suggest
from pansops.obstacles.relief import Relief
from pansops.procedures.approach import lines_of_minima
from pansops.procedures.coding import read_coding
from pansops.procedures.final import Floor
from pansops.procedures.guidance.sbas import Lpv
from pansops.procedures.layout import Check, Layout, Protection
from pansops.procedures.site import Site
from pansops.units import FT

_SMALLEST_FIRST = "HABCDE"
_TITLES = {"rnp": "RNP RWY {}", "rnp-ar": "RNP RWY {} (AR)", "ils": "ILS RWY {}"}
_NO_FLOOR = Floor(float("inf"), "", ())


def _footprint(layouts: Iterable[Layout]) -> BaseGeometry:
    return shapely.union_all(
        list({each.area.cover.footprint: None for layout in layouts for each in layout.protections})
    )


class Approach:
    """Lays the procedure out at once, so that a design error shows before any data is read."""

    def __init__(self, name: str, procedure: Procedure, site: Site) -> None:
        self.name, self.procedure, self.site = name, procedure, site
        self.criteria = Criteria(site.design.criteria | procedure.criteria)
        self.coding = read_coding(procedure)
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
        self.footprint = _footprint([*fixed, *self.at_floor.values()])
        self.fas = next((_fas_data(each) for each in self.lines if isinstance(each, Lpv)), None)
        self.inside: set[int] = set()
        self._exempt: dict[str, set[str]] = {}

    def assess(self, assessor: Assessor, relief: Relief, gaps: Sequence[str]) -> ProcedureResult:
        """`gaps` are what the data lacks everywhere."""
        self._assessor = assessor
        altitudes = Altitudes(self._set, self.nominal, list(self._declare_exempt()))
        variants = [
            solve(guidance, gradient, layout, partial(self._set, line=guidance.line))
            for (guidance, gradient), layout in self.at_floor.items()
        ]
        nominal = variants[: len(self.lines)]
        altitudes.listings += [
            tables.Listing(each.line, each.category, each.oca, each.published_m) for each in nominal
        ]
        for each in nominal:
            altitudes.below_last_fix(each)
        segments = altitudes.segments(variants)
        turn_altitudes = tuple(filter(None, map(altitudes.turn, variants)))

        visual = {line: self._visual_segment(line, variants) for line in self.procedure.minima}
        layouts: list[tuple[str | None, Category, Layout]] = [
            (None, each.category, each.guidance.inbound.layout) for each in nominal
        ]
        layouts += [
            (each.line, each.category, layout)
            for each in variants
            for layout in (each.guidance.final, each.missed, visual[each.line])
        ]
        found = [
            (line, category, check) for line, category, layout in layouts for check in layout.checks
        ] + altitudes.checks
        rules = list(dict.fromkeys(check.rule for _, _, check in found))
        checks = tables.shared(sorted(found, key=lambda entry: rules.index(entry[2].rule)))

        minima = [_minimum(each, each.oca, checks) for each in variants]
        minima += [found for each in variants for found in self._without_step_down(each, checks)]
        penetrations = tables.penetrations(altitudes.listings, self.site)
        if self.site.design.terrain:
            gaps = [*gaps, *assessor.terrain.gaps(_footprint(layout for _, _, layout in layouts))]

        largest = max(self.procedure.categories, key=_SMALLEST_FIRST.index)
        levels = {each.name: each.minimum_altitude_ft * FT for each in segments}
        surfaces = drawing.surfaces(nominal, visual, largest, levels)
        return ProcedureResult(
            name=self.procedure.name or _TITLES[self.procedure.type].format(self.procedure.runway),
            type=self.procedure.type,
            runway=self.procedure.runway,
            complete=not gaps,
            gaps=tuple(gaps),
            lines=tuple(self.procedure.minima),
            minima=tuple(minima[: len(nominal)]),
            other_minima=tuple(minima[len(nominal) :]),
            segments=tuple(segments),
            turn_altitudes=turn_altitudes,
            checks=checks,
            notes=tuple(dict.fromkeys(note for _, _, layout in layouts for note in layout.notes)),
            waypoints=tables.waypoints(self.coding, self.procedure, self.site),
            coding=tuple(tables.coding_table(self.procedure, self.site)),
            turns=tables.shared(
                (line, category, turn) for line, category, layout in layouts for turn in layout.turns
            ),
            penetrations=penetrations,
            advisory_surfaces=tuple(self._advisory_surfaces(nominal, visual)),
            figures=tables.shared(
                (line, category, each) for line, category, layout in layouts for each in layout.figures
            ),
            collision_risk=tuple(collision_risks(variants, assessor, self._exempt.get("CAT I", ()))),
            fas=self.fas,
            criteria=tuple(self._criteria_used()),
            largest_category=largest,
            features=drawing.features(variants, self.nominal),
            surfaces=surfaces,
            profiles=tuple(
                profile(each, route, levels, penetrations, surfaces, relief)
                for each in nominal
                if each.category == largest
                for route in self.coding.routes
            ),
        )

    def _set(self, protections: Sequence[Protection], floor: Floor, line: str = "") -> Setting:
        found = Setting(protections, floor, self._assessor, self.site.plane, self._exempt.get(line, ()))
        self.inside |= found.inside
        return found

    def _declare_exempt(self) -> Iterator[tuple[str | None, Category, Check]]:
        """An object is exempt for a line only if it meets every condition there."""
        if not isinstance(self.procedure, IlsApproach):
            return
        stock = self._assessor.stock
        for name in self.procedure.exempt:
            if not (
                subjects := [
                    stock.subject(index) for index, each in enumerate(stock.records) if each.id == name
                ]
            ):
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
            found.oca_ft * FT for each in own for found in self._without_step_down(each, ())
        ]
        return own[0].guidance.visual_segment(max(highest))

    def _advisory_surfaces(
        self, nominal: Sequence[Variant], visual: Mapping[str, Layout]
    ) -> Iterator[AdvisorySurface]:
        for variant in {each.line: each for each in nominal}.values():
            for protection in setting([visual[variant.line], variant.guidance.final], "nothing"):
                found = self._set([protection], _NO_FLOOR, variant.line)
                found.found = [each for each in found.found if each.hit.demand_m > 0]
                rows = tables.penetrations(
                    [tables.Listing(variant.line, variant.category, found, None)], self.site
                )
                rows = tuple(replace(row, categories=self.procedure.categories) for row in rows)
                yield AdvisorySurface(protection.segment, variant.line, rows)

    def _without_step_down(self, variant: Variant, checks: Sequence[Check]) -> Iterator[Minimum]:
        if whole_final := variant.guidance.without_step_down():
            protections = [whole_final, *setting([variant.assessed], "OCA")]
            yield _minimum(variant, self._set(protections, variant.guidance.floor), checks)

    def _criteria_used(self) -> Iterator[CriterionUsed]:
        for criterion in self.criteria.used:
            override = self.criteria.overrides.get(criterion.key)
            value, standard = (
                (override.text, criterion.value.text) if override else (criterion.value.text, None)
            )
            yield CriterionUsed(
                criterion.key, value, standard, criterion.meaning, criterion.standing, criterion.source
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
