"""The minima for circling, which are never below those of the approaches."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from pansops.areas.rules import Term
from pansops.assessment import drawing
from pansops.assessment.ceilings import Ceiling, top_of_minimum
from pansops.assessment.common import Assessment, Layouts
from pansops.assessment.penetrations import Listing
from pansops.assessment.results import Minimum, ProcedureResult
from pansops.criteria.catalogue import Category
from pansops.criteria.rounding import Rounding
from pansops.design.approaches import ConventionalApproach
from pansops.design.procedures import Circling
from pansops.procedures.circling import lay_out_circling
from pansops.procedures.conventional.altimeter import remote_altimeter
from pansops.procedures.final import Floor
from pansops.procedures.site import Site
from pansops.units import FT


def _higher_minima(circling: Iterable[Minimum], approaches: Mapping[str, ProcedureResult]) -> Iterator[str]:
    """An aircraft that misses a step-down fix, or climbs less steeply, has a higher OCA to circle from."""
    lowest = {each.category: each.oca_ft for each in circling}
    for name, approach in approaches.items():
        if any(each.oca_ft > lowest.get(each.category, each.oca_ft) for each in approach.other_minima):
            yield f"Publish: circling from {name} is no lower than the OCA flown, if other minima apply."


class CirclingAssessment(Assessment):
    procedure: Circling

    def __init__(self, name: str, procedure: Circling, site: Site) -> None:
        super().__init__(name, procedure, site, procedure.categories)
        self.layouts: Layouts = [
            ("CIRCLING", each, lay_out_circling(site, procedure, each, self.criteria))
            for each in self.categories
        ]
        self.include(layout for _, _, layout in self.layouts)

    def _floor(
        self, category: Category, approaches: Mapping[str, ProcedureResult], added_m: float
    ) -> tuple[Floor, Minimum | None]:
        """The lowest OCH, the MOC above the aerodrome, or the highest OCA of an approach that leads to circling.

        `added_m` is yet to be added, and an approach's OCA has its own already.
        """
        less = f", less the {added_m:.1f} m that follows" if added_m else ""
        key = self.criteria.key("och_min_circling", category)
        och_m, moc = (
            self.criteria(key),
            self.site.moc("moc_circling", self.criteria, self.procedure, category),
        )
        floors: list[tuple[Floor, Minimum | None]] = [
            (Floor(self.site.elevation_m + och_m, f"the lowest circling OCH, {och_m:g} m", (key,)), None),
            (self._above_aerodrome(moc), None),
        ]
        floors += [
            (Floor(each.exact_oca_m - added_m, f"the {each.line} OCA of {name}{less}", ()), each)
            for name, approach in approaches.items()
            for each in approach.minima
            if each.category == category
        ]
        return max(floors, key=lambda entry: entry[0].altitude_m)

    def _remote_altimeter(self, category: Category, approaches: Iterable[str]) -> Term | None:
        """A pilot circles on the setting with which the approach was flown."""
        terms = (
            remote_altimeter(each.altimeter, self.site.elevation_m, self.site.criteria(each))
            for each in (self.site.design.procedures[name] for name in approaches)
            if isinstance(each, ConventionalApproach) and category in each.categories
        )
        return max(filter(None, terms), key=lambda term: term.value_m, default=None)

    def _assess(self, done: Mapping[str, ProcedureResult]) -> ProcedureResult:
        named = self.procedure.approaches
        approaches = {
            name: each
            for name, each in done.items()
            if each.type != "circling" and each.minima and (named is None or name in named)
        }
        self.gaps += [
            f"the approach {name}, below which circling may not go, is incomplete"
            for name, each in approaches.items()
            if not each.complete
        ]
        altitudes, step, minima = self._altitudes(), Rounding(self.criteria, "oca"), []
        for line, category, layout in self.layouts:
            added = self._remote_altimeter(category, approaches)
            added_m = added.value_m if added else 0.0
            floor, approach = self._floor(category, approaches, added_m)
            oca = self._set(layout.protections, floor).add(added)
            altitudes.listings.append(Listing(line, category, oca, step.feet(oca.exact_m) * FT))
            minimum = Minimum(
                line="CIRCLING",
                category=category,
                oca_ft=step.feet(oca.exact_m),
                och_ft=step.feet(oca.exact_m - self.site.elevation_m),
                exact_oca_m=oca.exact_m,
                controlling=oca.controlling_id or (approach.controlling if approach else None),
                och_datum_ft=self.site.elevation_m / FT,
                climb_gradient_percent=None,
                without_step_down=False,
                working=oca.working,
                runners_up=oca.runners_up,
            )
            minima.append(minimum)
            figure = f"OCA/H: CIRCLING, Cat {category}"
            top_m = top_of_minimum(step, oca.exact_m, self.site.elevation_m)
            altitudes.ceilings.append(Ceiling(figure, oca.areas, top_m - added_m))
            # An approach's OCA can cross a step of the circling OCH before one of its own.
            altitudes.ceilings += [
                Ceiling(figure, each.areas, top_m - each.added_m)
                for found in approaches.values()
                for each in found.ceilings
                if each.oca and each.oca[1] == category and top_m - each.added_m < each.most - 1e-6
            ]
        common = self._common(self.layouts, altitudes)
        largest = {
            "circling": next(each.oca_ft * FT for each in minima if each.category == common.largest_category)
        }
        return replace(
            common,
            name=self.procedure.name or "Circling",
            lines=("CIRCLING",),
            minima=tuple(minima),
            notes=(*common.notes, *_higher_minima(minima, approaches)),
            features=drawing.plain_features(self.layouts),
            surfaces=tuple(drawing.level_surfaces(self.layouts, largest)),
        )
