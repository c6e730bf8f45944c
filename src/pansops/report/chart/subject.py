"""The procedure on a chart, and the parts of the design that are charted with it."""

from dataclasses import dataclass
from functools import cached_property

from pansops.assessment.results import AssessmentResult, CodingRow, ProcedureResult
from pansops.design.approaches import Approach, ConventionalApproach
from pansops.design.legs import HOLDS, Leg
from pansops.design.procedures import Circling, Departure, Holding, Taa
from pansops.geodesy.plane import Point
from pansops.procedures.coding import coded
from pansops.units import DEG


@dataclass(frozen=True, eq=False)
class Row:
    """A row of the coding table, with the leg as designed. `name` is its name in a route."""

    name: str
    coding: CodingRow
    leg: Leg


@dataclass(frozen=True)
class Subject:
    result: AssessmentResult
    id: str
    design: Approach | Departure

    @property
    def procedure(self) -> ProcedureResult:
        return self.result.procedures[self.id]

    @property
    def navigation(self) -> str:
        default = "RNP AR APCH" if self.design.type == "rnp-ar" else "conventional"
        return str(getattr(self.design, "navigation", default))

    @cached_property
    def tables(self) -> dict[str, list[Row]]:
        tables = {}
        for key, legs in self.design.tables.items():
            rows = [
                each
                for each in self.procedure.coding
                if each.table == key.replace("transitions.", "transition ")
            ]
            tables[key] = [
                Row(named.name, row, leg)
                for named, row, leg in zip(coded(key, legs), rows, legs, strict=True)
            ]
        return tables

    @property
    def rows(self) -> list[Row]:
        return [row for table in self.tables.values() for row in table]

    @property
    def climb_out(self) -> list[Row]:
        """The missed approach, or the whole of a departure."""
        rows = self.tables["legs"]
        return rows[next((n + 1 for n, row in enumerate(rows) if row.leg.role == "MAPt"), 0) :]

    @property
    def dme(self) -> str | None:
        """The one that gives distances on the final."""
        if not isinstance(self.design, ConventionalApproach):
            return None
        name = self.design.dme or self.design.navaid
        return name if self.result.design.has_dme(name) else None

    @property
    def navaids(self) -> list[str]:
        names = [getattr(self.design, key, None) for key in ("navaid", "localizer", "dme")]
        names += [
            name
            for row in self.rows
            for name in (row.leg.fix, row.leg.navaid, row.leg.crossing, row.leg.centre)
        ]
        names += [each.name for each in self.procedure.waypoints]
        return [name for name in dict.fromkeys(names) if name and name in self.result.design.navaids]

    @property
    def holds(self) -> list[tuple[Holding | Leg, ProcedureResult]]:
        """Its own, and those that the design gives apart at a fix of an approach."""
        own = {row.leg.fix: row.leg for row in self.rows if row.leg.path in HOLDS}
        found: dict[str | None, tuple[Holding | Leg, ProcedureResult]] = {
            fix: (leg, self.procedure) for fix, leg in own.items()
        }
        fixes = {each.name for each in self.procedure.waypoints if isinstance(self.design, Approach)}
        for name, each in self.result.design.procedures.items():
            if isinstance(each, Holding) and each.fix in fixes and name in self.result.procedures:
                found.setdefault(each.fix, (each, self.result.procedures[name]))
        return list(found.values())

    @property
    def circling(self) -> list[ProcedureResult]:
        return [
            self.result.procedures[name]
            for name, each in self.result.design.procedures.items()
            if isinstance(each, Circling)
            and isinstance(self.design, Approach)
            and name in self.result.procedures
            and self.id in (each.approaches or (self.id,))
        ]

    @property
    def msa(self) -> ProcedureResult | None:
        """One about a navaid or fix of the procedure, if there is a choice."""
        own = [*self.navaids, *(each.name for each in self.procedure.waypoints)]
        found = [each for each in self.result.procedures.values() if each.type == "msa" and each.sectors]
        return min(
            found, key=lambda each: [*own, each.sectors[0].centre].index(each.sectors[0].centre), default=None
        )

    @property
    def taa(self) -> ProcedureResult | None:
        designed = self.result.design.procedures.items()
        names = (name for name, each in designed if isinstance(each, Taa) and each.approach == self.id)
        return next(filter(None, map(self.result.procedures.get, names)), None)

    @property
    def variation_deg(self) -> float | None:
        variation = self.result.design.aerodrome.variation
        return variation.si / DEG if variation else None

    def point(self, fix: str) -> Point:
        return self.result.plane.point(self.result.design.position_of(fix))


def subjects(result: AssessmentResult) -> list[Subject]:
    return [
        Subject(result, name, each)
        for name, each in result.design.procedures.items()
        if isinstance(each, Approach | Departure) and name in result.procedures
    ]
