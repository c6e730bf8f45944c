"""The climb that a departure needs, and its obstacles."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pansops.areas.area import Area, Cover
from pansops.areas.climbing import PER_KM, ClimbFrom
from pansops.areas.patch import cut
from pansops.areas.shapes import Discs
from pansops.assessment import drawing
from pansops.assessment.altitudes import Altitudes, clears, segment_minimum
from pansops.assessment.common import Assessment, Layouts
from pansops.assessment.demands import Found
from pansops.assessment.gradient import Solution, Solver
from pansops.assessment.penetrations import Listing, in_order, obstacle_table
from pansops.assessment.profile import departure_profile
from pansops.assessment.results import Climb, Penetration, ProcedureResult, RateOfClimb, SegmentMinimum
from pansops.assessment.surfaces import Surface
from pansops.assessment.variants import setting
from pansops.criteria.catalogue import Category, largest
from pansops.criteria.rounding import Rounding
from pansops.design.procedures import Departure
from pansops.procedures.departure.base import Departing
from pansops.procedures.departure.omnidirectional import Omnidirectional
from pansops.procedures.departure.sid import Sid
from pansops.procedures.final import Floor
from pansops.procedures.ground_based import GroundBased
from pansops.procedures.layout import Check, Protection
from pansops.procedures.navigation import Navigation
from pansops.procedures.site import Site
from pansops.units import FT, KT, NM, round_up

_GROUND_SPEEDS_KT = range(75, 301, 25)


class DepartureAssessment(Assessment):
    procedure: Departure

    def __init__(self, name: str, procedure: Departure, site: Site) -> None:
        super().__init__(name, procedure, site, procedure.categories)
        self.at_standard = {
            each: each.lay_out(each.standard)
            for category in self.categories
            for each in self._departing(category)
        }
        self.include(self.at_standard.values())
        self.gaps += filter(None, (each.gap for each in self.at_standard))

    def _departing(self, category: Category) -> list[Departing]:
        procedure, site = self.procedure, self.site
        navigation: Navigation = GroundBased("RNAV 1", None, category, self.criteria, site)
        if procedure.navigation != "conventional":
            navigation = Navigation(
                procedure.navigation, procedure.rnp.m if procedure.rnp else None, category, self.criteria
            )
        if procedure.legs:
            holds = (hold for _, each, hold in self.holds if each == category)
            return [Sid(site, procedure, navigation, holds)]
        return [
            Omnidirectional(site, procedure, navigation, tracks) for tracks in procedure.sectors or (None,)
        ]

    def _assess(self, done: Mapping[str, ProcedureResult]) -> ProcedureResult:
        solutions = [Solver(each, self._set).solve(layout) for each, layout in self.at_standard.items()]
        layouts: Layouts = [(None, each.departing.category, each.layout) for each in solutions]
        layouts += self.holds
        altitudes = self._altitudes()
        segments = altitudes.segments(layouts)
        turn_altitudes = [found for each in solutions for found in self._turn_altitude(each, altitudes)]
        for each in solutions:
            check = each.departing.limits.at_most(
                "procedure design gradient", each.pdg, "departure_gradient_max", "%"
            )
            altitudes.checks.append((None, each.departing.category, check))
        first = solutions[0].departing
        common = self._common(layouts, altitudes, [first.route[1:]] if isinstance(first, Sid) else [])

        against_ois = self._against_ois(solutions)
        climbs = self._climbs(solutions, against_ois, common.checks)
        rows = in_order([*against_ois, *common.penetrations])
        drawn = [each for each in solutions if each.departing.category == largest(self.categories)]
        surfaces = tuple(dict.fromkeys(surface for each in drawn for surface in _surfaces(each)))
        return replace(
            common,
            name=self.procedure.name
            or f"{'Departure' if self.procedure.legs else 'Omnidirectional departure'} RWY {self.procedure.runway}",
            runway=self.procedure.runway,
            climb=self._for_all(climbs),
            climbs=climbs,
            ceilings=(*(ceiling for each in solutions for ceiling in each.ceilings), *common.ceilings),
            segments=tuple(segments),
            turn_altitudes=tuple(turn_altitudes),
            penetrations=rows,
            features=drawing.plain_features(layouts),
            surfaces=(*surfaces, *drawing.level_surfaces(self.holds, {})),
            profiles=tuple(departure_profile(each, rows) for each in drawn),
        )

    def _turn_altitude(self, solution: Solution, altitudes: Altitudes) -> Iterator[SegmentMinimum]:
        if solution.turn is None:
            return
        departing, step = solution.departing, Rounding(self.criteria, "oca")
        designed = setting([solution.layout], "turn altitude")[0].designed
        assert designed
        name = f"departure turn {departing.sector or ''}".strip()
        lowest = solution.lowest_turn or solution.turn
        check = clears(f"altitude against its minimum: {name}", designed, lowest.exact_m, step)
        # The floor has a check of its own, and a PDG is sought for the altitude as it is, unrounded.
        is_safe = not solution.turn.controlling or solution.turn.exact_m <= designed.m
        altitudes.checks.append(
            (
                None,
                departing.category,
                replace(check, passed=True, limit=min(float(check.limit), float(check.value)))
                if is_safe
                else check,
            )
        )
        altitudes.listings.append(Listing(None, departing.category, solution.turn, designed.m))
        if solution.lowest_turn is None:
            solution.layout.notes.append(
                f"No safe altitude was found for the {name}: each higher one meets higher obstacles."
            )
        yield segment_minimum(name, None, [departing.category], lowest, step, designed)

    def _against_ois(self, solutions: Sequence[Solution]) -> list[Penetration]:
        """Obstacles against the surface that the standard gradient clears, with the gradient that each needs."""
        listings, close_in = [], set()
        gradients: dict[str, float] = {}
        for each in solutions:
            departing = each.departing
            found = self._set([*each.straight, _near_der(each)], Floor(math.inf, "", ()))
            listings.append(Listing(None, departing.category, found, departing.start_m))
            close_in |= {entry.hit.subject.id for entry in found.found if _is_close_in(entry, departing)}
            for entry in (*each.needed.found, *found.found):
                name, needed = entry.hit.subject.id, _gradient(entry, departing)
                if needed > max(gradients.get(name, 0), departing.standard):
                    gradients[name] = needed
        controlling = {each.needed.controlling_id for each in solutions}
        return [
            replace(
                row,
                required_m=None,
                available_m=None,
                surface_m=row.elevation_m + row.allowance_m - (row.penetration_m or 0.0),
                controlling=row.obstacle in controlling,
                close_in=row.obstacle in close_in,
                gradient_percent=round(100 * gradients[row.obstacle], 2)
                if row.obstacle in gradients and row.penetrates
                else None,
            )
            for row in obstacle_table(listings, self.site)
        ]

    def _climbs(
        self, solutions: Sequence[Solution], rows: Sequence[Penetration], checks: Sequence[Check]
    ) -> tuple[Climb, ...]:
        grouped: dict[Climb, list[Category]] = {}
        for each in solutions:
            category, found = each.departing.category, each.by_turn or each.needed
            until_ft = (
                None if each.until_m is None else Rounding(self.criteria, "altitude").feet(each.until_m)
            )
            climb = Climb(
                pdg_percent=round(100 * each.pdg, 2),
                until_ft=until_ft,
                controlling=found.controlling_id,
                close_in=tuple(dict.fromkeys(row.obstacle for row in rows if row.close_in)),
                sector=each.departing.sector,
                working=found.working,
                runners_up=found.runners_up,
                unmet=tuple(
                    dict.fromkeys(
                        check.rule for check in checks if not check.passed and category in check.categories
                    )
                ),
                **self._published(each.pdg, until_ft),
            )
            grouped.setdefault(climb, []).append(category)
        return tuple(replace(climb, categories=tuple(categories)) for climb, categories in grouped.items())

    def _for_all(self, climbs: Sequence[Climb]) -> Climb:
        """The steepest gradient, held to the highest altitude."""
        steepest = max(climbs, key=lambda each: each.pdg_percent)
        until_ft = max((each.until_ft for each in climbs if each.until_ft is not None), default=None)
        unmet = tuple(dict.fromkeys(rule for each in climbs for rule in each.unmet))
        published = self._published(steepest.pdg_percent / 100, until_ft)
        if any(each.pdg_percent < steepest.pdg_percent for each in climbs) and steepest.until_ft is None:
            notes = (f"Cat {', '.join(each.categories)}: {each.note}" for each in climbs)
            published["note"] = " ".join(dict.fromkeys(notes))
        return replace(
            steepest, until_ft=until_ft, sector=None, unmet=unmet, categories=self.categories, **published
        )

    def _published(self, pdg: float, until_ft: int | None) -> dict[str, Any]:
        ft_per_nm = round(round_up(pdg * NM / FT, 1))
        gradient = f"{round(100 * pdg, 2):g} % ({ft_per_nm} ft/NM)"
        note = f"Minimum climb gradient {gradient} until {until_ft} ft."
        if until_ft is None:
            note = f"Standard climb gradient, {gradient}."
        elif pdg > self.criteria("departure_gradient_max") + 1e-9:
            note = f"Too steep to publish: {gradient} until {until_ft} ft."
        rates = tuple(
            RateOfClimb(kt, round(round_up(pdg * kt * KT * 60 / FT, 10))) for kt in _GROUND_SPEEDS_KT
        )
        return {"ft_per_nm": ft_per_nm, "note": note, "rates": rates}


def _near_der(solution: Solution) -> Protection:
    """Where a close-in obstacle can stand. It is searched apart, or terrain further out would crowd it off the list."""
    departing, first = solution.departing, solution.straight[0]
    reach = departing.to_altitude(departing.der_m + departing.criteria("close_in_height"), departing.standard)
    patches = cut(first.area.cover.patches, departing.der.at(reach), -departing.der.direction)
    return replace(first, area=Area(Cover.of(patches), first.area.rule))


def _gradient(found: Found, departing: Departing) -> float:
    hit, rule = found.hit, found.protection.area.rule
    if not isinstance(rule, ClimbFrom):
        return hit.demand_m / PER_KM
    if _is_close_in(found, departing):
        return 0.0
    distance = max(float(rule.clearance.distance(Discs.at([hit.centre], hit.radius))[0]), 1.0)
    return rule.gradient + (hit.demand_m - departing.start_m) / distance


def _is_close_in(found: Found, departing: Departing) -> bool:
    """Whether it penetrates the OIS, and is cleared low down at the point where it penetrates most."""
    hit, rule = found.hit, found.protection.area.rule
    assert isinstance(rule, ClimbFrom)
    clearance = rule.clearance(Discs.at([hit.centre], hit.radius), np.array([hit.share]))[0]
    is_low = hit.subject.top_m + clearance <= departing.der_m + departing.criteria("close_in_height")
    return bool(is_low and hit.demand_m > departing.start_m)


def _surfaces(solution: Solution) -> Iterator[Surface]:
    for each in solution.layout.protections:
        if each.sets != "altitude" and each.designed:
            faces = each.area.cover.primary, each.area.cover.secondary
            yield Surface(
                each.segment, each.kind, each.area, each.designed.m, faces, (solution.departing.category,)
            )
