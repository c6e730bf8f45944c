"""How a reversal fits its approach: where it ends, and the descent that follows."""

from dataclasses import replace

import numpy as np

from pansops.areas.track import Line
from pansops.criteria.catalogue import Category
from pansops.design.approaches import ConventionalApproach
from pansops.errors import InputError, located
from pansops.geodesy.plane import Direction
from pansops.procedures.checks import Limits, at_least, at_most
from pansops.procedures.coding import CodedLeg, Coding, table
from pansops.procedures.conventional.coding import INBOUND, miss_m
from pansops.procedures.fixes import Fixes
from pansops.procedures.layout import Check, Layout
from pansops.procedures.reversal import lay_out_reversal
from pansops.procedures.tracks import ROUNDING_M
from pansops.units import DEG, NM


class Reversing:
    """For one category. `line` is the inbound track from the reversal's fix, and `first` the first fix of legs."""

    def __init__(
        self, procedure: ConventionalApproach, fixes: Fixes, coding: Coding, category: Category
    ) -> None:
        design, site, criteria = procedure.reversal, fixes.site, fixes.criteria
        assert design
        self.design, self.site, self.limits = design, site, Limits(criteria, category)
        self.first, self.route = table("legs", procedure.legs)[0], next(iter(coding.routes.values()))
        self.entries = [each[-1].altitude for each in coding.feeders.values() if each[-1].altitude]
        self.line = Line(site.point(design.fix), self._inbound(procedure))
        for name in (procedure.navaid, self.first.name):
            if miss_m(site.point(name), self.line):
                raise InputError(f"reversal: the inbound track through {design.fix} misses {name}.")
        dme = procedure.dme or procedure.navaid
        beside = abs(site.point(dme) - site.point(procedure.navaid))
        if design.distance and (beside > ROUNDING_M or not site.design.has_dme(dme)):
            raise InputError(
                f"reversal: its distance needs a DME that stands at {procedure.navaid}. Give time."
            )

        legs = [leg for route in (*coding.routes.values(), *coding.feeders.values()) for leg in route]
        crossing = next((leg.crossing for leg in legs if leg.name == design.fix and leg.crossing), None)
        # Like a FAF, it must be a fix that navaids define.
        fix = replace(self.first, key="reversal", name=design.fix, role="FAF")
        area = fixes.area(fix, self.line, procedure.navaid, design.altitude.m, crossing)
        with located("reversal"):
            self.laid_out = lay_out_reversal(
                site,
                design,
                category,
                criteria,
                site.moc("moc_initial", criteria, procedure, category),
                navaid=procedure.navaid,
                inbound=self.line.direction,
                tolerance=None if area.is_overhead else area.shape,
            )
        self.laid_out.layout.checks.extend(
            replace(each, rule=f"{self.laid_out.layout.name}: {each.rule}") for each in area.checks
        )
        self.furthest = self.line.at(-self.laid_out.furthest_m)
        if self._before_m(self.first) > self.laid_out.furthest_m - NM:
            raise InputError(f"reversal: it does not reach as far out as {self.first.name}. Lengthen it.")
        if self.route[0].name != INBOUND and self._before_m(self.first) < -ROUNDING_M:
            raise InputError(f"reversal: with an IF, {design.fix} must not lie before {self.first.name}.")

    def _inbound(self, procedure: ConventionalApproach) -> Direction:
        start, second = self.site.point(self.first.name), procedure.legs[1].fix
        if self.first.role != "MAPt" and second:
            return Line.between(start, self.site.point(second)).direction
        if procedure.course is None:
            raise InputError("course: the final has one fix only, so give its inbound course.")
        return self.site.direction(procedure.course, start)

    def _before_m(self, leg: CodedLeg) -> float:
        return -self.line.station(self.site.point(leg.name))

    @property
    def _rolls_out_m(self) -> float:
        """Before the reversal's fix, where the nominal track is established inbound."""
        path = next(iter(self.laid_out.layout.paths.values()))
        steps = np.diff(path)
        turning = np.flatnonzero((np.abs(np.angle(steps / self.line.direction)) > DEG) & (np.abs(steps) > 1))
        return -self.line.station(complex(path[turning[-1] + 1]))

    def rate(self, to_m: float, by: CodedLeg) -> float:
        """The descent for each minute inbound. A fix before the reversal's own leaves less of the time."""
        share = 1 - max(self._before_m(by), 0) / max(self._rolls_out_m, 1.0)
        return (self.design.inbound_altitude.m - to_m) / (self.laid_out.minutes * max(share, 0.01))

    def descent(self, to_m: float, by: CodedLeg) -> Check:
        rule = "descent for each minute inbound, most"
        return self.limits.at_most(rule, self.rate(to_m, by), "reversal_descent_inbound_max", "m")

    def layout(self) -> Layout:
        first, layout, lowest = self.first, self.laid_out.layout, self.design.inbound_altitude
        checks = [
            at_least(f"the reversal ends before {first.name}", self._rolls_out_m, self._before_m(first), "NM")
        ]
        if first.altitude:
            checks.append(
                at_most(f"no climb from the reversal to {first.name}", first.altitude.m, lowest.m, "ft")
            )
        if self.route[0].name != INBOUND:
            # With an IF, aircraft descend to the first fix's altitude within the reversal's own area.
            if first.altitude is None:
                raise first.refuse("the first fix after a reversal needs an altitude.")
            lowest = min(lowest, first.altitude, key=lambda each: each.m)
        if first.altitude and first.role != "SDF":
            checks.append(self.descent(first.altitude.m, first))
        faf = next(index for index, leg in enumerate(self.route) if leg.role == "FAF")
        for leg in self.route[2 : faf + 1] if self.route[0].name == INBOUND else ():
            if leg.altitude:
                check = self.descent(leg.altitude.m, leg)
                checks.append(replace(check, rule=f"{check.rule}, to {leg.name}"))
        # A transition may lead in below the altitude at which the reversal ends.
        lowest = min([lowest, *self.entries], key=lambda each: each.m)
        protections = [replace(each, designed=lowest) for each in layout.protections]
        return replace(layout, protections=protections, checks=[*layout.checks, *checks])
