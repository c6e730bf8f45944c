"""LNAV: level clearance on final, and a climb from the SOC."""

import math
from collections.abc import Iterator
from dataclasses import replace

from pansops.areas.area import Area, Cover
from pansops.areas.rules import AlongTrack, Exemption, Level, Moc
from pansops.areas.shapes import polyline
from pansops.areas.track import Line
from pansops.criteria.flight import true_airspeed
from pansops.procedures.checks import descent_checks
from pansops.procedures.climb_out import ClimbOut, at_mapt
from pansops.procedures.coding import CodedLeg
from pansops.procedures.guidance.base import Guidance, SideView
from pansops.procedures.inbound import Inbound
from pansops.procedures.layout import Check, Figure, Layout, Mark, Protection
from pansops.procedures.stretch import Stretch
from pansops.procedures.visual import visual_segment


class Lnav(Guidance):
    rounding = "oca"

    def __init__(self, inbound: Inbound, line: str = "LNAV", *, fix_exemption: bool) -> None:
        super().__init__(line, inbound)
        final, self.datum_m = inbound.final, inbound.datum_m
        self.moc = self._final_moc()
        floors = inbound.ground_floor(self.moc), final.offset_floor(self.datum_m, final.gradient)
        self.floor = max(filter(None, floors), key=lambda floor: floor.altitude_m)

        stretches = next(iter(inbound.routes.values()))[-len(inbound.final_legs) - 1 :]
        for index, protection in enumerate(inbound.protections("final", self.moc)):
            rule = Level(self.moc, self._exemption(stretches[index].leg, index) if fix_exemption else None)
            self.final.protections.append(replace(protection, area=Area(protection.area.cover, rule)))
        self.final.checks += self._final_checks(stretches)

        self.soc_m = self._start_of_climb()
        mapt = at_mapt(inbound, self.soc_m)
        self.soc = Line(mapt.track.end, mapt.inbound).starting_at(self.soc_m)
        self.final.figures.append(Figure("path", "SOC, past the MAPt", round(self.soc_m, 2), "m"))
        origin = AlongTrack(self.soc, "the SOC")
        self.climb_out = ClimbOut(inbound, inbound.navigation, mapt, origin, self.moc, self.floor.altitude_m)

    def _final_checks(self, stretches: list[Stretch]) -> Iterator[Check]:
        final = self.inbound.final
        yield from (*final.alignment(), *final.length(), *final.descent(self.inbound.final_legs))
        yield from descent_checks(stretches, self.limits)

    def _final_moc(self) -> Moc:
        moc, added = Moc(self.criteria("moc_final"), ("moc_final",)), self.inbound.final.added_moc_m
        if added:
            moc = Moc(
                moc.m + added,
                ("moc_final", "long_final", "long_final_growth"),
                f" (with {added:.1f} m for a long final)",
            )
        return self.inbound.increased(moc)

    def _start_of_climb(self) -> float:
        """Past the MAPt."""
        return self.inbound.navigation.tolerance("MAPt").att_m + self._transition()

    def _transition(self) -> float:
        """The pilot's reaction, and the transition to a climb."""
        criteria, inbound = self.criteria, self.inbound
        tas = true_airspeed(criteria("ias_final_max", self.category), inbound.site.elevation_m, criteria)
        seconds = criteria("soc_reaction_time") + criteria("soc_transition_time", self.category)
        return seconds * (tas + criteria("soc_tailwind"))

    def _exemption(self, fix: CodedLeg, index: int) -> Exemption | None:
        """From the earliest point of the fix that starts final leg `index`, on any route."""
        if not (fix.role in ("FAF", "SDF") and fix.altitude):
            return None
        legs = len(self.inbound.final_legs)
        stretch = min(
            (route[index - legs] for route in self.inbound.routes.values()), key=lambda each: each.earliest_m
        )
        line = Line(
            stretch.track.at(stretch.earliest_m), stretch.inbound, self.criteria("fix_exemption_length")
        )
        if fix.role == "FAF" and not any(
            each.leg.segment == "intermediate" for each in next(iter(self.inbound.routes.values()))
        ):
            return None
        moc = self.moc if fix.role == "SDF" else self.inbound.moc("moc_intermediate")
        return Exemption(line, fix.altitude.m - moc.m, self.criteria("fix_exemption_gradient"))

    @property
    def last_fix(self) -> CodedLeg:
        steps = [stretch.leg for stretch in self.inbound.final_legs if stretch.leg.role == "SDF"]
        return steps[-1] if steps else self.inbound.faf

    @property
    def moves_with_oca(self) -> bool:
        return any(leg.path == "CA" for leg in self.inbound.coding.missed)

    def without_step_down(self) -> Protection | None:
        """The whole final, for aircraft that do not use its step-down fixes."""
        if self.last_fix.role != "SDF":
            return None
        cover = Cover.of(patch for each in self.final.protections for patch in each.area.cover.patches)
        return Protection("final", "final", "OCA", Area(cover, self.final.protections[0].area.rule))

    def missed_approach(self, gradient: float, oca_m: float) -> Layout:
        layout = self.climb_out.layout(self.climb_out.missed(gradient, oca_m))
        half_width = self.climb_out.mapt.arrivals[0].semi_width.at(self.soc_m)
        layout.marks.append(Mark("SOC", polyline([self.soc.at(0, half_width), self.soc.at(0, -half_width)])))
        return layout

    def visual_segment(self, oca_m: float) -> Layout:
        return visual_segment(self.inbound, math.atan(self.inbound.final.gradient), oca_m, localizer=False)

    def side_view(self, oca_m: float) -> tuple[SideView, SideView]:
        final = self.inbound.final
        steps = [each for each in self.inbound.final_legs if each.leg.role == "SDF"]
        descent = [(-final.track.length, final.faf_altitude_m)]
        descent += [
            (-abs(final.track.end - each.track.end), each.leg.altitude.m)
            for each in steps
            if each.leg.altitude
        ]
        reached = descent[-1][0] + max(descent[-1][1] - oca_m, 0) / max(final.gradient, 0.01)
        return [*descent, (min(reached, 0.0), oca_m), (0.0, oca_m)], [(0.0, oca_m), (self.soc_m, oca_m)]
