"""The VOR, NDB or LOC line of minima."""

import math
from collections.abc import Iterator
from dataclasses import replace

from pansops.areas.arrival import RUN_ON_M
from pansops.areas.rules import Moc
from pansops.areas.track import Line, Profile
from pansops.criteria.flight import true_airspeed
from pansops.procedures.checks import at_least, at_most, descent_checks
from pansops.procedures.coding import CodedLeg
from pansops.procedures.conventional.altimeter import remote_altimeter
from pansops.procedures.conventional.inbound import ConventionalInbound
from pansops.procedures.conventional.timing import chart_table
from pansops.procedures.guidance.lnav import Lnav
from pansops.procedures.layout import Check, Layout
from pansops.procedures.stretch import STRAIGHT, Stretch
from pansops.procedures.tracks import ROUNDING_M
from pansops.procedures.visual import visual_segment
from pansops.units import NM


class NonPrecision(Lnav):
    inbound: ConventionalInbound

    def __init__(self, inbound: ConventionalInbound) -> None:
        procedure = inbound.procedure
        super().__init__(inbound, procedure.type.upper(), fix_exemption=procedure.fix_exemption)
        self.added = remote_altimeter(procedure.altimeter, inbound.site.elevation_m, self.criteria)
        if self.added and procedure.altimeter:
            self.final.notes.append(
                f"The OCA includes {self.added.value_m:.1f} m for an altimeter setting from "
                f"{procedure.altimeter.distance.m / NM:g} NM away. Not assessed: its effect on the other altitudes."
            )
        if inbound.has_faf:
            self.final.figures += chart_table(inbound.final.track.length, inbound.final.gradient)
        if not all(check.passed for check in inbound.final.alignment()):
            self.final.notes.append(
                "The final is not aligned for a straight-in approach: publish circling minima only."
            )
        if area := inbound.navigation.localizer:
            mapt = self.climb_out.mapt
            whole = area.patch(area.axis.station(mapt.track.start), RUN_ON_M)
            mapt.arrivals = [replace(each, running=(whole,)) for each in mapt.arrivals]
            self.climb_out.straight_width = self._y_contour

    def _y_contour(self, leg: CodedLeg, track: Line) -> Profile:
        area = self.inbound.navigation.localizer
        assert area
        return area.outer.shifted(-area.axis.station(track.start))

    def _final_moc(self) -> Moc:
        return super()._final_moc() if self.inbound.has_faf else self.inbound.moc("moc_final_no_faf")

    def _start_of_climb(self) -> float:
        return (
            self.inbound.timing.soc_m if self.inbound.timing else self.inbound.mapt_m[1] + self._transition()
        )

    def _final_checks(self, stretches: list[Stretch]) -> Iterator[Check]:
        inbound, procedure, limits = self.inbound, self.inbound.procedure, self.limits
        final, facility = inbound.final, inbound.site.point(procedure.navaid)
        if inbound.has_faf:
            yield from super()._final_checks(stretches)
        else:
            yield from final.alignment()
            yield from descent_checks(stretches[1:], limits) if stretches[2:] else ()
            runways = (inbound.site.runway(name) for name in inbound.site.design.runways)
            nearest = min(
                abs(facility - each.at(min(max(each.station(facility), 0), each.length))) for each in runways
            )
            yield limits.at_most(
                f"{procedure.navaid} on the aerodrome, with no FAF", nearest, "on_aerodrome_max", "NM"
            )
        for stretch in stretches[2:]:
            yield at_most(f"alignment: turn at {stretch.origin}", abs(stretch.angle), STRAIGHT, "°")
        if procedure.type == "loc":
            yield at_least("MAPt before the threshold", final.length_m - final.track.length, -ROUNDING_M, "m")
        elif inbound.has_faf:
            furthest = max(abs(facility - each) for each in (final.track.start, final.track.end))
            yield limits.at_most(
                f"range of the final from {procedure.navaid}", furthest, f"{procedure.type}_range_max", "NM"
            )

    @property
    def moves_with_oca(self) -> bool:
        return super().moves_with_oca or not self.inbound.has_faf

    def missed_approach(self, gradient: float, oca_m: float) -> Layout:
        layout = super().missed_approach(gradient, oca_m)
        reversing, mapt = self.inbound.reversing, self.inbound.coding.missed[0]
        if reversing and not self.inbound.has_faf and gradient == self.criteria("climb_gradient"):
            rule = "descent for each minute inbound, least"
            layout.checks.append(reversing.descent(oca_m, mapt))
            layout.checks.append(
                self.limits.at_least(rule, reversing.rate(oca_m, mapt), "no_faf_descent_min", "m")
            )
            layout.checks += self._descent_from_step_down(oca_m)
        return layout

    def _descent_from_step_down(self, oca_m: float) -> Iterator[Check]:
        """With no FAF. The last step-down fix may hold aircraft above the steady descent."""
        fix, inbound = self.last_fix, self.inbound
        if fix.role == "SDF" and fix.altitude:
            ias_ms = self.criteria("ias_final_max", self.category)
            to_go_m = abs(inbound.final.track.end - inbound.site.point(fix.name))
            minutes = to_go_m / true_airspeed(ias_ms, fix.altitude.m, self.criteria) / 60
            rule, rate = f"descent for each minute from {fix.name}", (fix.altitude.m - oca_m) / minutes
            yield self.limits.at_most(rule, rate, "reversal_descent_inbound_max", "m")

    def visual_segment(self, oca_m: float) -> Layout:
        """With no FAF there is no descent angle, so it takes the shallowest allowed."""
        gradient = self.inbound.final.gradient if self.inbound.has_faf else self.criteria("descent_min_final")
        return visual_segment(self.inbound, math.atan(gradient), oca_m, localizer=self.line == "LOC")
