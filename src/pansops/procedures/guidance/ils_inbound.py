"""The way onto an ILS: its constants, and the intermediate segment's taper to the X surface."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal

from pansops.areas.patch import Patch
from pansops.areas.shapes import angle_between
from pansops.areas.track import Line, Profile
from pansops.criteria.catalogue import CATALOGUE
from pansops.criteria.oas import Oas, z_origin
from pansops.criteria.supplied_oas import read_oas, supplied_oas
from pansops.design.approaches import IlsApproach
from pansops.errors import InputError, located
from pansops.procedures.checks import at_most
from pansops.procedures.coding import CodedLeg, Coding
from pansops.procedures.conventional.checks import lead_notes
from pansops.procedures.dwindling import dwindling_secondary
from pansops.procedures.fixes import describe_tolerances, fix_size
from pansops.procedures.ground_based import Airway, unguided_notes, unlimited_before, with_navaids
from pansops.procedures.guidance.precision import generated_oas, rising_from
from pansops.procedures.inbound import Inbound
from pansops.procedures.layout import Check
from pansops.procedures.navigation import Conventional, Navigation
from pansops.procedures.site import Site
from pansops.procedures.stretch import STRAIGHT, Stretch
from pansops.tabular.text import decode, read_bytes
from pansops.units import DEG

_LARGEST_SIDESTEP_M = 60.0
# What rounding the constants of Z can account for.
_SAME_ORIGIN_M = 1.0


class IlsInbound(Inbound):
    procedure: IlsApproach

    def __init__(self, site: Site, procedure: IlsApproach, coding: Coding, navigation: Navigation) -> None:
        if isinstance(navigation, Conventional):
            coding = replace(
                coding, routes={name: with_navaids(each, site) for name, each in coding.routes.items()}
            )
            navigation = Airway.along(coding.routes.values(), site, navigation)
        super().__init__(site, procedure, coding, navigation)
        localizer = site.point(procedure.localizer)
        self.localizer_m = self.runway.station(localizer)
        if self.localizer_m <= 0:
            raise InputError(
                f"localizer: {procedure.localizer} stands before the threshold. It belongs past the far end."
            )
        aside = max(abs(self.runway.offset(point)) for point in (localizer, self.final.track.end))
        if self.final.offset >= STRAIGHT or aside > _LARGEST_SIDESTEP_M:
            raise InputError(
                f"the final is {self.final.offset / DEG:.1f}° off the runway, and its MAPt or localizer {aside:.0f} m "
                "beside it. An offset ILS is not implemented: put them on the centreline."
            )
        # The surfaces follow the localizer, not a fix whose position was rounded.
        centreline = Line(self.runway.start, self.runway.direction)
        ends = (
            centreline.at(centreline.station(point))
            for point in (self.final.track.start, self.final.track.end)
        )
        self.final = replace(self.final, track=Line.between(*ends))
        self.z_origin_m = z_origin(procedure.glide_path.si, self.category, self.criteria)
        self.supplied = list(self._supplied())
        self.z_origin_m = min([self.z_origin_m, *(oas["Z"].x_at(0.0) for _, oas in self.supplied)])

    def lay_out(self) -> None:
        super().lay_out()
        if isinstance(self.navigation, Airway):
            describe_tolerances(self.navigation.located, self.layout)
            for (name, _), area in self.navigation.located.items():
                self.layout.checks += fix_size(name, None, area, self.limits)
            for stretches in self.routes.values():
                self.layout.notes += lead_notes(stretches, self.site, self.criteria)
            self.layout.notes += unguided_notes(self.coding.routes.values())

    @property
    def missed_navigation(self) -> Navigation:
        if isinstance(self.navigation, Conventional):
            return Navigation("RNAV 1", None, self.category, self.criteria)
        return self.navigation

    def fix_tolerance(self, stretch: Stretch) -> tuple[float, float]:
        if stretch.leg.segment != "missed":
            return super().fix_tolerance(stretch)
        tolerance = self.missed_navigation.at_fix(stretch.leg, stretch.track.end)
        return tolerance.att_m, tolerance.xtt_m

    def _supplied(self) -> Iterator[tuple[str, Oas]]:
        gradients = self.criteria("climb_gradient"), *(each.si for each in self.procedure.climb_gradients)
        for number, entry in enumerate(self.procedure.oas, 1):
            with located(f"oas[{number}]"):
                if entry.file:
                    file = self.site.file(entry.file)
                    oas = read_oas(decode(read_bytes(file.path, file.name), file.name).text, file.name)
                else:
                    oas = supplied_oas(entry.constants or {})
                if not any(math.isclose(-oas["Z"].a, each, abs_tol=1e-5) for each in gradients):
                    raise InputError(
                        f"its Z plane is for a {-oas['Z'].a:.1%} climb. Add that to climb_gradients."
                    )
                if self.category not in entry.categories:
                    continue
                if (origin_m := oas["Z"].x_at(0.0)) > self.z_origin_m + _SAME_ORIGIN_M:
                    raise InputError(
                        f"its Z plane starts {-origin_m:.0f} m past the threshold, but Cat {self.category} may not "
                        f"climb until {-self.z_origin_m:.0f} m. Give the constants for this category and glide path."
                    )
            yield entry.line, oas

    def oas(self, kind: Literal["I", "II", "IIAP"], gradient: float) -> Oas:
        """One supplied Z plane that starts further on moves Xz, and so all the others."""
        for line, oas in self.supplied:
            if (line == "CAT I") == (kind == "I") and math.isclose(-oas["Z"].a, gradient, abs_tol=1e-5):
                break
        else:
            angle, rdh_m = self.procedure.glide_path.si, self.procedure.rdh.m
            oas = generated_oas(kind, angle, self.localizer_m, gradient, rdh_m, self.category, self.criteria)
        is_early = oas["Z"].x_at(0.0) > self.z_origin_m + _SAME_ORIGIN_M
        return rising_from(oas, self.z_origin_m) if is_early else oas

    @property
    def fap_m(self) -> float:
        """From the threshold. The intermediate runs on to the fix, if that is the nearer."""
        height_m = self.faf_altitude_m - self.threshold_m - self.procedure.rdh.m
        return min(height_m / math.tan(self.procedure.glide_path.si), self.final.length_m)

    @cached_property
    def top_m(self) -> float:
        """The height up to which W and X go on toward the FAP.

        More clearance in the intermediate must not lower it: that would narrow the area, and end W short of the FAP.
        """
        moc_m = min(self.criteria("moc_intermediate"), CATALOGUE["moc_intermediate"].value.si)
        w = self.oas("I", self.criteria("climb_gradient"))["W"]
        below_fap_m = self.faf_altitude_m - self.threshold_m - moc_m
        return max(self.criteria("oas_height"), below_fap_m, w.a * self.fap_m + w.c)

    @cached_property
    def at_fap_m(self) -> float:
        """The half-width of the X surface there."""
        x = self.oas("I", self.criteria("climb_gradient"))["X"]
        return max(x.half_width(self.top_m, self.fap_m), x.half_width(0.0, 0.0))

    def _taper(self, to_if_m: float, to_faf_m: float, to_mapt_m: float) -> Profile:
        """To the FAP: evenly from a conventional IF; at the usual 30° from an RNAV area, which is the wider."""
        to_fap_m = to_faf_m + self.final.length_m - self.fap_m
        slope, least = -math.tan(self.navigation.angles.convergence), Profile.level(self.at_fap_m)
        if isinstance(self.navigation, Conventional):
            at_if_m = self.criteria("conventional_semi_width")
            slope = min(self.at_fap_m - at_if_m, 0) / (to_fap_m - to_if_m)
            least = least.at_least(unlimited_before(to_if_m, at_if_m))
        return Profile.sloping(to_fap_m, self.at_fap_m, slope).at_least(least)

    def _patches(self, stretches: Sequence[Stretch], index: int) -> list[Patch]:
        patches = super()._patches(stretches, index)
        if stretches[index].leg.segment != "intermediate":
            return patches
        return [*patches, dwindling_secondary(stretches, index, self.final.length_m - self.fap_m)]

    def _checks(self, stretches: Sequence[Stretch]) -> Iterator[Check]:
        yield from super()._checks(stretches)
        legs = [each for each in stretches if each.leg.segment == "intermediate"]
        directions = [
            each.track.direction_at(station) for each in legs for station in (0.0, each.track.length)
        ]
        off = max(abs(angle_between(self.runway.direction, each)) for each in directions)
        yield at_most("alignment: intermediate on the localizer", off, STRAIGHT, "°")
        distance = abs(self.site.point(self.procedure.localizer) - legs[0].track.start)
        yield self.limits.at_most("IF distance from the localizer", distance, "ils_if_distance_max", "NM")

    def _turn_limit(self, fix: CodedLeg) -> str:
        if fix.role == "IF":
            return "localizer_intercept_max"
        is_conventional = isinstance(self.navigation, Conventional)
        return "turn_max_conventional" if is_conventional else super()._turn_limit(fix)

    def _intermediate_length(self, stretches: Sequence[Stretch]) -> Check:
        legs = [each for each in stretches if each.leg.segment == "intermediate"]
        up_to = next((each for each in (15, 30, 60) if round(abs(legs[0].angle) / DEG, 1) <= each), 90)
        length = sum(each.track.length for each in legs)
        return self.limits.at_least(
            "intermediate length against the intercept", length, f"ils_intermediate_min_{up_to}", "NM"
        )
