"""Procedures flown level over their obstacles: arrivals and holds."""

from collections.abc import Mapping
from dataclasses import replace

from pansops.assessment import drawing
from pansops.assessment.common import Assessment, Layouts
from pansops.assessment.results import ProcedureResult, Waypoint
from pansops.design.procedures import Arrival, Holding
from pansops.procedures.arrival import Star, arrival_routes
from pansops.procedures.coding import Route
from pansops.procedures.holding import lay_out_hold
from pansops.procedures.site import Site
from pansops.units import FT


class _Level(Assessment):
    layouts: Layouts
    routes: tuple[Route, ...] = ()
    title: str

    def _assess(self, done: Mapping[str, ProcedureResult]) -> ProcedureResult:
        altitudes, layouts = self._altitudes(), [*self.layouts, *self.holds]
        segments = altitudes.segments(layouts)
        return replace(
            self._common(layouts, altitudes, self.routes),
            name=self.procedure.name or self.title,
            segments=tuple(segments),
            features=drawing.plain_features(layouts),
            surfaces=tuple(
                drawing.level_surfaces(
                    layouts, {each.name: each.minimum_altitude_ft * FT for each in segments}
                )
            ),
        )


class ArrivalAssessment(_Level):
    def __init__(self, name: str, procedure: Arrival, site: Site) -> None:
        super().__init__(name, procedure, site, procedure.categories)
        self.routes = tuple(arrival_routes(procedure).values())
        self.title = f"Arrival to {self.routes[0][-1].name}"
        self.layouts = [
            (None, each, Star(site, procedure, each, self.criteria).layout) for each in self.categories
        ]
        self.include(layout for _, _, layout in self.layouts)


class HoldingAssessment(_Level):
    def __init__(self, name: str, procedure: Holding, site: Site) -> None:
        super().__init__(name, procedure, site, procedure.categories)
        self.title, self.fix = f"Holding at {procedure.fix}", procedure.fix
        moc = site.moc("moc_holding", self.criteria, procedure)
        self.layouts = [
            (None, each, lay_out_hold(site, procedure, each, self.criteria, moc)) for each in self.categories
        ]
        self.include(layout for _, _, layout in self.layouts)

    def _assess(self, done: Mapping[str, ProcedureResult]) -> ProcedureResult:
        fix = Waypoint(
            self.fix, None, True, self.site.design.position_of(self.fix), self.site.point(self.fix)
        )
        return replace(super()._assess(done), waypoints=(fix,))
