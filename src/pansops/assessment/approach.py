"""The minima of an approach."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.assessment import tables
from pansops.assessment.assessor import Assessor
from pansops.assessment.demands import Setting
from pansops.assessment.profile import profile
from pansops.assessment.results import CriterionUsed, Feature, Minimum, ProcedureResult, SegmentMinimum
from pansops.assessment.surfaces import Surface
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.criteria.rounding import Rounding
from pansops.design.procedures import RnpApproach
from pansops.obstacles.relief import Relief
from pansops.procedures.coding import read_coding
from pansops.procedures.final import Floor
from pansops.procedures.layout import Check, Layout, Protection, Sets
from pansops.procedures.rnp import Lnav
from pansops.procedures.site import Site
from pansops.units import FT, Length

_SMALLEST_FIRST = "HABCDE"
_MOC_KEYS = {
    "initial": "moc_initial",
    "intermediate": "moc_intermediate",
    "final": "moc_final",
    "missed": "moc_missed_final",
}


@dataclass(frozen=True)
class _Variant:
    """One category at one climb gradient. `missed` is laid out for the OCA that `oca` found."""

    lnav: Lnav
    gradient: float
    oca: Setting
    missed: Layout

    @property
    def category(self) -> Category:
        return self.lnav.category

    @property
    def percent(self) -> float:
        return round(100 * self.gradient, 2)

    @property
    def published_m(self) -> float:
        return Rounding(self.lnav.criteria, "oca").feet(self.oca.exact_m) * FT


def _setting(layouts: Sequence[Layout], sets: Sets) -> list[Protection]:
    return [each for layout in layouts for each in layout.protections if each.sets == sets]


def _footprint(layouts: Sequence[Layout]) -> BaseGeometry:
    return shapely.union_all(
        list({each.area.cover.footprint: None for layout in layouts for each in layout.protections})
    )


class Approach:
    """Lays the procedure out at once, so that a design error shows before any data is read."""

    def __init__(self, name: str, procedure: RnpApproach, site: Site) -> None:
        self.name, self.procedure, self.site = name, procedure, site
        self.criteria = Criteria(site.design.criteria | procedure.criteria)
        self.oca_step = Rounding(self.criteria, "oca")
        self.coding = read_coding(procedure)
        self.layouts = [
            Lnav(site, procedure, self.coding, each, self.criteria) for each in procedure.categories
        ]
        self.nominal = self.criteria("climb_gradient")
        gradients = {
            round(each, 6): each for each in (self.nominal, *(g.si for g in procedure.climb_gradients))
        }
        gradients[round(self.nominal, 6)] = self.nominal
        # The lowest OCA gives the latest turn, and so every obstacle that can bear on the OCA.
        self.longest = {
            (lnav, gradient): lnav.missed_approach(gradient, lnav.oca_floor.altitude_m)
            for gradient in gradients.values()
            for lnav in self.layouts
        }
        self.footprint = _footprint([*(lnav.approach for lnav in self.layouts), *self.longest.values()])
        self.inside: set[int] = set()

    def assess(self, assessor: Assessor, relief: Relief, gaps: Sequence[str]) -> ProcedureResult:
        """`gaps` are what the data lacks everywhere."""
        self._assessor = assessor
        variants = [
            self._variant(lnav, gradient, longest) for (lnav, gradient), longest in self.longest.items()
        ]
        nominal = [each for each in variants if each.gradient == self.nominal]
        rows = [tables.Listing(each.category, each.oca, each.published_m) for each in nominal]
        checks = [(each.category, check) for each in nominal for check in self._rule_checks(each)]

        segments = []
        for name in dict.fromkeys(
            p.segment for p in (*nominal[0].lnav.approach.protections, *nominal[0].missed.protections)
        ):
            segments.append(self._segment(name, variants, checks, rows))
        turn_altitudes = [found for each in variants for found in self._turn_altitude(each, checks, rows)]

        rules = list(dict.fromkeys(check.rule for _, check in checks))
        all_checks = tables.shared(sorted(checks, key=lambda entry: rules.index(entry[1].rule)))
        minima = [self._minimum(each, each.oca, all_checks) for each in variants]
        minima += [found for each in variants for found in self._without_step_down(each, all_checks)]
        penetrations = tables.penetrations(rows, self.site)
        layouts = [
            (each.category, layout) for each in nominal for layout in (each.lnav.approach, each.missed)
        ]
        if assessor.terrain.parts or self.site.design.terrain:
            gaps = [
                *gaps,
                *assessor.terrain.gaps(
                    _footprint([layout for _, layout in layouts] + [each.missed for each in variants])
                ),
            ]

        largest = max(nominal, key=lambda each: _SMALLEST_FIRST.index(each.category))
        levels = {each.name: each.minimum_altitude_ft * FT for each in segments}
        return ProcedureResult(
            name=self.procedure.name or f"RNP RWY {self.procedure.runway}",
            type=self.procedure.type,
            runway=self.procedure.runway,
            complete=not gaps,
            gaps=tuple(gaps),
            och_datum_ft=largest.lnav.datum_m / FT,
            minima=tuple(minima[: len(nominal)]),
            other_minima=tuple(minima[len(nominal) :]),
            segments=tuple(segments),
            turn_altitudes=tuple(turn_altitudes),
            checks=all_checks,
            notes=tuple(dict.fromkeys(note for _, layout in layouts for note in layout.notes)),
            waypoints=tables.waypoints(self.coding, self.site),
            coding=tuple(tables.coding_table(self.procedure, self.site)),
            turns=tables.shared((category, turn) for category, layout in layouts for turn in layout.turns),
            penetrations=penetrations,
            criteria=tuple(self._criteria_used()),
            largest_category=largest.category,
            features=tables.shared(self._features(variants)),
            surfaces=tuple(_surfaces(largest, levels)),
            profiles=tuple(
                profile(
                    largest.lnav, route, largest.missed, largest.published_m, levels, penetrations, relief
                )
                for route in self.coding.routes
            ),
        )

    def _set(self, protections: Sequence[Protection], floor: Floor) -> Setting:
        setting = Setting(protections, floor, self._assessor, self.site.plane)
        self.inside |= setting.inside
        return setting

    def _variant(self, lnav: Lnav, gradient: float, longest: Layout) -> _Variant:
        oca = self._set(_setting([lnav.approach, longest], "OCA"), lnav.oca_floor)
        moved = oca.controlling and any(leg.path == "CA" for leg in self.coding.missed)
        return _Variant(
            lnav, gradient, oca, lnav.missed_approach(gradient, oca.exact_m) if moved else longest
        )

    def _rule_checks(self, variant: _Variant) -> Iterator[Check]:
        yield from variant.lnav.approach.checks
        yield from variant.missed.checks
        fix = variant.lnav.oca_ceiling
        assert fix.altitude
        yield _clears(
            f"altitude at {fix.name} against the OCA", fix.altitude, variant.oca.exact_m, self.oca_step
        )

    def _segment(
        self,
        name: str,
        variants: Sequence[_Variant],
        checks: list[tuple[Category, Check]],
        rows: list[tables.Listing],
    ) -> SegmentMinimum:
        settings = []
        for variant in variants:
            layouts = variant.lnav.approach, variant.missed
            # The missed approach's last protection is its level-off.
            protection = [each for layout in layouts for each in layout.protections if each.segment == name][
                -1
            ]
            settings.append(self._set([protection], variant.lnav.ground_floor(_MOC_KEYS[protection.kind])))
        highest = max(settings, key=lambda setting: setting.exact_m)
        step = self.oca_step if protection.kind == "final" else Rounding(self.criteria, "altitude")
        for variant, setting in zip(variants, settings, strict=True):
            if protection.designed:
                rule = f"altitude against the segment minimum: {name}"
                checks.append((variant.category, _clears(rule, protection.designed, setting.exact_m, step)))
            if protection.sets != "OCA":
                available = protection.designed.m if protection.designed else step.feet(setting.exact_m) * FT
                rows.append(tables.Listing(variant.category, setting, available, setting is highest))
        return _segment_minimum(name, highest, step, protection.designed, self.procedure.categories)

    def _turn_altitude(
        self,
        variant: _Variant,
        checks: list[tuple[Category, Check]],
        rows: list[tables.Listing],
    ) -> Iterator[SegmentMinimum]:
        if not (protections := _setting([variant.missed], "turn altitude")):
            return
        designed = protections[0].designed
        assert designed
        setting = self._set(protections, variant.lnav.ground_floor("moc_missed_final"))
        name = "missed approach turn" + (
            "" if variant.gradient == self.nominal else f" at {variant.percent:g} %"
        )
        # An aircraft that is already above the turn altitude turns at once.
        flown = (
            designed if designed.m >= variant.published_m else Length(f"{variant.published_m / FT:.0f} ft")
        )
        checks.append(
            (
                variant.category,
                _clears(f"altitude against its minimum: {name}", flown, setting.exact_m, self.oca_step),
            )
        )
        rows.append(tables.Listing(variant.category, setting, flown.m))
        yield _segment_minimum(name, setting, self.oca_step, designed, (variant.category,))

    def _minimum(self, variant: _Variant, oca: Setting, checks: Sequence[Check]) -> Minimum:
        failed = (check.rule for check in checks if not check.passed and variant.category in check.categories)
        return Minimum(
            line="LNAV",
            category=variant.category,
            oca_ft=self.oca_step.feet(oca.exact_m),
            och_ft=self.oca_step.feet(oca.exact_m - variant.lnav.datum_m),
            exact_oca_m=oca.exact_m,
            controlling=oca.controlling_id,
            climb_gradient_percent=variant.percent,
            without_step_down=oca is not variant.oca,
            working=oca.working,
            runners_up=oca.runners_up,
            unmet=tuple(dict.fromkeys(failed)),
        )

    def _without_step_down(self, variant: _Variant, checks: Sequence[Check]) -> Iterator[Minimum]:
        lnav = variant.lnav
        if whole_final := lnav.without_step_down():
            protections = [whole_final, *_setting([self.longest[lnav, variant.gradient]], "OCA")]
            yield self._minimum(variant, self._set(protections, lnav.oca_floor), checks)

    def _features(self, variants: Sequence[_Variant]) -> Iterator[tuple[Category, Feature]]:
        drawn: set[tuple[Category, Feature]] = set()
        for variant in variants:
            layouts = (
                (variant.lnav.approach, variant.missed)
                if variant.gradient == self.nominal
                else (variant.missed,)
            )
            for feature in (feature for layout in layouts for feature in tables.features(layout)):
                if variant.gradient == self.nominal:
                    drawn.add((variant.category, feature))
                    yield variant.category, feature
                elif (variant.category, feature) not in drawn:
                    yield variant.category, replace(feature, climb_gradient_percent=variant.percent)

    def _criteria_used(self) -> Iterator[CriterionUsed]:
        for criterion in self.criteria.used:
            override = self.criteria.overrides.get(criterion.key)
            value, standard = (
                (override.text, criterion.value.text) if override else (criterion.value.text, None)
            )
            yield CriterionUsed(
                criterion.key, value, standard, criterion.meaning, criterion.standing, criterion.source
            )


def _surfaces(variant: _Variant, minimum_m: Mapping[str, float]) -> Iterator[Surface]:
    """How high an obstacle may stand, with the altitudes as designed and the OCA as published."""
    for each in (*variant.lnav.approach.protections, *variant.missed.protections[:-1]):
        if each.sets == "altitude":
            altitude_m = each.designed.m if each.designed else minimum_m[each.segment]
        else:
            altitude_m = max(each.designed.m if each.designed else -math.inf, variant.published_m)
        yield Surface(each.segment, each.kind, each.area, altitude_m)


def _clears(rule: str, altitude: Length, exact_m: float, step: Rounding) -> Check:
    """Against the minimum as it would be published in the altitude's own unit."""
    unit, size = ("ft", FT) if altitude.unit == "ft" else ("m", 1.0)
    value, limit = round(altitude.m / size, 2), step.feet(exact_m) if unit == "ft" else step.metres(exact_m)
    return Check(rule, value >= limit, value, limit, unit, "at least")


def _segment_minimum(
    name: str,
    setting: Setting,
    step: Rounding,
    designed: Length | None,
    categories: tuple[Category, ...],
) -> SegmentMinimum:
    return SegmentMinimum(
        name=name,
        minimum_altitude_ft=step.feet(setting.exact_m),
        controlling=setting.controlling_id,
        exact_altitude_m=setting.exact_m,
        designed_ft=designed.ft if designed else None,
        categories=categories,
        working=setting.working,
        runners_up=setting.runners_up,
    )
