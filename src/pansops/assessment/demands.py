"""From the obstacles in some areas to the altitude that they set, with its working."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pansops.areas.rules import Term
from pansops.areas.shapes import Discs
from pansops.assessment.assessor import LEADERS, Assessor
from pansops.assessment.hits import Hit, place
from pansops.assessment.results import Demand
from pansops.geodesy.plane import LocalPlane
from pansops.procedures.final import Floor
from pansops.procedures.layout import Protection


@dataclass(frozen=True)
class Found:
    protection: Protection
    hit: Hit


class Setting:
    """The altitude that some protections and a floor set between them."""

    def __init__(
        self,
        protections: Iterable[Protection],
        floor: Floor,
        assessor: Assessor,
        plane: LocalPlane,
        exempt: Collection[str] = (),
    ) -> None:
        self.floor, self.plane = floor, plane
        protections = tuple(protections)
        self.areas = tuple(each.area for each in protections)
        every = []
        for protection in protections:
            findings = assessor.assess(
                protection.area, protection.designed.m if protection.designed else np.inf
            )
            ignored = exempt if protection.honours_exempt else ()
            hits = (replace(hit, demand_m=-np.inf) if hit.subject.id in ignored else hit for hit in findings)
            every += [Found(protection, hit) for hit in hits]
        # An obstacle that lies in several of the areas counts where it demands most.
        worst: dict[object, Found] = {}
        for found in sorted(every, key=lambda found: (-found.hit.demand_m, found.hit.subject.id)):
            subject = found.hit.subject
            worst.setdefault((subject.id, subject.position, subject.elevation_m), found)
        self.found = list(worst.values())
        self.controlling = next(
            (each for each in self.found[:1] if each.hit.demand_m > floor.altitude_m), None
        )
        self.exact_m = self.controlling.hit.demand_m if self.controlling else floor.altitude_m

    def add(self, term: Term | None) -> "Setting":
        """Raises the altitude, whatever sets it."""
        if term:
            working = self.working
            self.exact_m += term.value_m
            self.working = replace(
                working, terms=(*working.terms, term), total_m=working.total_m + term.value_m
            )
        return self

    @property
    def controlling_id(self) -> str | None:
        return self.controlling.hit.subject.id if self.controlling else None

    @cached_property
    def working(self) -> Demand:
        if self.controlling:
            return self._demand(self.controlling)
        term = Term(self.floor.reason, self.floor.altitude_m, self.floor.criteria)
        return Demand(
            None, "no obstacle demands more than the floor", None, "", "floor", (term,), term.value_m
        )

    @cached_property
    def runners_up(self) -> tuple[Demand, ...]:
        others = [each for each in self.found if each is not self.controlling and each.hit.demand_m > -np.inf]
        return tuple(self._demand(each) for each in others[: LEADERS - 1])

    def _demand(self, found: Found) -> Demand:
        hit, subject, area = found.hit, found.hit.subject, found.protection.area
        working = area.explain(Discs.at([hit.centre], hit.radius), subject.top_m)
        description = subject.description
        if subject.horizontal_accuracy_m:
            moved = f"moved up to {subject.horizontal_accuracy_m:.0f} m for its accuracy"
            description = f"{description}, {moved}" if description else moved
        position = (
            subject.position
            if subject.kind in ("point", "terrain")
            else self.plane.position(place(hit, area))
        )
        terms = (*_top(hit), *working.terms)
        total = hit.demand_m if working.is_altitude else sum(term.value_m for term in terms)
        if abs(rest := total - sum(term.value_m for term in terms)) > 1e-7:
            terms = (*terms, Term("tolerance of the search for its worst point", rest))
        return Demand(
            subject.id, description, position, found.protection.segment, working.formula, terms, total
        )


def _top(hit: Hit) -> Iterator[Term]:
    subject = hit.subject
    yield Term(f"elevation, from {subject.source}", subject.elevation_m)
    if subject.vegetation_m:
        yield Term("vegetation", subject.vegetation_m)
    if subject.vertical_accuracy_m:
        yield Term("vertical accuracy", subject.vertical_accuracy_m)
