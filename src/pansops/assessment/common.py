"""What the assessment of every type of procedure shares."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.rules import Moc
from pansops.assessment.altitudes import Altitudes
from pansops.assessment.assessor import Assessor
from pansops.assessment.coding import coding_table, waypoints
from pansops.assessment.demands import Setting
from pansops.assessment.penetrations import obstacle_table
from pansops.assessment.record import criteria_used
from pansops.assessment.results import ProcedureResult
from pansops.assessment.sharing import shared, shared_checks
from pansops.criteria.catalogue import Category, largest
from pansops.design.legs import Procedure
from pansops.procedures.coding import Route
from pansops.procedures.final import Floor
from pansops.procedures.holds import holds_of
from pansops.procedures.layout import Layout, NominalRoute, Protection
from pansops.procedures.site import Site

Layouts = list[tuple[str | None, Category, Layout]]
"""Each with its line of minima, or None for all, and its category."""


def _routes(layouts: Layouts) -> tuple[NominalRoute, ...]:
    """The first of each name, for the largest category."""
    found: dict[str, NominalRoute] = {}
    for _, category, layout in layouts:
        for route in layout.routes if category == largest(entry[1] for entry in layouts) else ():
            found.setdefault(route.name, route)
    return tuple(found.values())


class Assessment(ABC):
    """Lays the procedure out at once, so that a design error shows before any data is read."""

    def __init__(
        self, name: str, procedure: Procedure, site: Site, categories: tuple[Category, ...] = ()
    ) -> None:
        self.name, self.procedure, self.site, self.categories = name, procedure, site, categories
        self.criteria = site.criteria(procedure)
        self.gaps: list[str] = []
        self._exempt: dict[str, set[str]] = {}
        self._footprints: dict[BaseGeometry, None] = {}
        self._united: tuple[int, BaseGeometry] = 0, shapely.Polygon()
        self.holds: Layouts = [
            (None, category, hold)
            for category in categories
            for hold in holds_of(site, procedure, category, self.criteria)
        ]
        self.include(hold for _, _, hold in self.holds)

    def include(self, layouts: Iterable[Layout]) -> None:
        """Terrain is read, and must be complete, under these."""
        self._footprints |= {
            each.area.cover.footprint: None for layout in layouts for each in layout.protections
        }

    @property
    def footprint(self) -> BaseGeometry:
        if self._united[0] != len(self._footprints):
            self._united = len(self._footprints), shapely.union_all(list(self._footprints))
        return self._united[1]

    def assess(
        self, assessor: Assessor, gaps: Sequence[str], done: Mapping[str, ProcedureResult]
    ) -> ProcedureResult:
        """`gaps` are what the data lacks everywhere, and `done` the procedures assessed so far."""
        self._assessor = assessor
        result = self._assess(done)
        gaps = [
            *gaps,
            *self.gaps,
            *(assessor.terrain.gaps(self.footprint) if self.site.design.terrain else ()),
        ]
        return replace(
            result, complete=not gaps, gaps=tuple(dict.fromkeys(gaps)), criteria=criteria_used(self.criteria)
        )

    @abstractmethod
    def _assess(self, done: Mapping[str, ProcedureResult]) -> ProcedureResult: ...

    def _set(self, protections: Sequence[Protection], floor: Floor, line: str = "") -> Setting:
        return Setting(protections, floor, self._assessor, self.site.plane, self._exempt.get(line, ()))

    def _above_aerodrome(self, moc: Moc) -> Floor:
        """No runway should lie above the aerodrome's elevation, but a design may say that one does."""
        runways = self.site.design.runways.values()
        ends = (end.m for each in runways for end in (each.elevation, each.end_elevation) if end)
        ground_m = max([self.site.elevation_m, *ends])
        ground = "highest runway" if ground_m > self.site.elevation_m else "aerodrome"
        return Floor(ground_m + moc.m, f"MOC {moc.m:.1f} m{moc.remark} above the {ground}", moc.criteria)

    def _altitudes(self) -> Altitudes:
        return Altitudes(self._set, self.criteria, self._above_aerodrome)

    def _common(
        self, layouts: Layouts, altitudes: Altitudes, routes: Iterable[Route] = ()
    ) -> ProcedureResult:
        """The tables that any layouts give."""
        self.include(layout for _, _, layout in layouts)
        checks = [(line, category, check) for line, category, layout in layouts for check in layout.checks]
        return ProcedureResult(
            routes=_routes(layouts),
            ceilings=tuple(altitudes.ceilings),
            name=self.procedure.name or self.name,
            type=self.procedure.type,
            complete=False,
            gaps=(),
            categories=self.categories,
            checks=shared_checks([*checks, *altitudes.checks]),
            notes=tuple(dict.fromkeys(note for _, _, layout in layouts for note in layout.notes)),
            waypoints=waypoints(routes, self.procedure, self.site),
            coding=tuple(coding_table(self.procedure, self.site)),
            turns=shared(
                (line, category, each) for line, category, layout in layouts for each in layout.turns
            ),
            penetrations=obstacle_table(altitudes.listings, self.site),
            figures=shared(
                (line, category, each) for line, category, layout in layouts for each in layout.figures
            ),
        )
