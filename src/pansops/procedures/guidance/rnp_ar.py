"""RNP AR: a surface from the vertical error budget, and a missed approach that splays from the OCH."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import fields
from itertools import accumulate

from pansops.areas.area import Area, Cover
from pansops.areas.patch import Patch
from pansops.areas.rnp_ar import leg_area
from pansops.areas.shapes3d import ArSlope, ArSurface
from pansops.areas.track import Profile
from pansops.areas.vertical import Axis
from pansops.criteria.flight import true_airspeed
from pansops.criteria.temperature import ar_temperature_limits
from pansops.criteria.veb import Veb, ar_missed_length_max, path_distance, transition_distance
from pansops.procedures.checks import at_least, at_most
from pansops.procedures.climbing_turns import Turned, turned_by_leg
from pansops.procedures.guidance.ar_inbound import ArInbound, anticipation, line_rnp_m
from pansops.procedures.guidance.base import Vertical, sliced
from pansops.procedures.layout import Check, Layout, Protection
from pansops.procedures.missed import Missed
from pansops.procedures.stretch import Stretch
from pansops.units import NM


class RnpAr(Vertical):
    widens_with_oca = True
    inbound: ArInbound

    def __init__(self, line: str, inbound: ArInbound) -> None:
        super().__init__(line, inbound, inbound.procedure.vpa.si)
        self.rnp_m = line_rnp_m(line)
        self.semi_width_m = inbound.semi_width(self.rnp_m)
        self.fap_m = path_distance(inbound.faf_altitude_m, self.angle, self.datum_m, self.rdh_m)
        ias = self.criteria("ias_final_max", self.category)
        self.tas_ms = true_airspeed(ias, inbound.site.elevation_m, self.criteria)
        transition = transition_distance(self.rnp_m, self.angle, self.tas_ms, self.criteria)
        self._set_z_origin((self.height_loss.value_m - self.rdh_m) / self.slope - transition, "och_min_apv")
        self.figures("path", "m", {"transition distance": transition})

        self.final.checks += [
            *inbound.final.alignment(),
            self.limits.at_most("VPA", self.angle, "ar_vpa_max", "deg"),
        ]
        elevations = self.datum_m, inbound.site.elevation_m
        self.publish_temperatures(
            ar_temperature_limits(self.angle, *elevations, self.fap_height_m, self.category, self.criteria)
        )
        self.final.notes.append("Publish: RNP AR needs the local altimeter setting.")
        self.slopes = tuple(self._slopes())
        self._level_to_fap(self._before_fap())

    def _before_fap(self) -> Iterator[Patch]:
        left_m = self.faf_m - self.fap_m
        for track in self.inbound.final_tracks:
            if left_m > 0:
                yield leg_area(track, Profile.level(self.semi_width_m), 0.0, min(left_m, track.length))
            left_m -= track.length

    @property
    def _before_faf_m(self) -> float:
        return min(super()._before_faf_m, self.rnp_m)

    def _slopes(self) -> Iterator[ArSlope]:
        """A banked wing hangs lower, from one RNP before each RF leg to one RNP after it."""
        inbound, to_go = self.inbound, self.faf_m
        budgets = [("straight", inbound.budget(self.rnp_m, None), -math.inf, math.inf)]
        for stretch, bank in zip(inbound.final_legs, inbound.final_banks, strict=True):
            if bank:
                ends = (
                    to_go - stretch.track.length - self.rnp_m,
                    math.inf if to_go == self.faf_m else to_go + self.rnp_m,
                )
                budgets.append((f"RF leg to {stretch.leg.name}", inbound.budget(self.rnp_m, bank), *ends))
            to_go -= stretch.track.length
        for name, budget, first, last in budgets:
            self._show(f"vertical error budget, {name}", budget)
            yield ArSlope(budget.origin_m, budget.gradient, self.fap_height_m - budget.fap.moc_m, first, last)
        # Level flight from the fix to the FAP keeps the intermediate's clearance, beyond that segment's own area.
        if self.fap_m < (reached := self.faf_m - inbound.rnp_m(inbound.faf)):
            top = self.fap_height_m - inbound.moc("moc_intermediate").m
            yield ArSlope(budget.origin_m, budget.gradient, top, self.fap_m, reached)

    def _show(self, group: str, budget: Veb) -> None:
        for where, terms in (("low point", budget.low), ("FAP", budget.fap)):
            values = {field.name.removesuffix("_m"): getattr(terms, field.name) for field in fields(terms)}
            self.figures(f"{group}, at the {where}", "m", values | {"MOC": terms.moc_m})
        self.figures(group, "m", {"OAS origin": budget.origin_m})
        self.figures(group, "", {"OAS gradient": budget.gradient}, 6)

    def _decision_m(self, oca_m: float) -> float:
        """The x at which the path reaches the OCA."""
        return (oca_m - self.datum_m - self.rdh_m) / self.slope

    def missed_approach(self, gradient: float, oca_m: float) -> Layout:
        inbound = self.inbound
        splay = Profile.sloping(-self._decision_m(oca_m), self.semi_width_m, math.tan(self.criteria("splay")))
        splay = splay.at_least(Profile.level(self.semi_width_m))
        stretches = inbound.follow(inbound.coding.missed, inbound.final_legs[-1])
        station = -self.mapt_m
        for index, stretch in enumerate(stretches[1:], 1):
            rnp_m = max(inbound.rnp_m(stretch.leg), self.rnp_m)
            width = splay.shifted(-station).at_most(Profile.level(inbound.semi_width(rnp_m)))
            stretch.patches = inbound.patches(stretches, index, rnp_m, width)
            station += stretch.track.length

        legs = stretches[1:]
        turned = turned_by_leg([legs], self.criteria("straight_missed_max"))
        missed = Missed(inbound, legs, turned, gradient, self.z_origin, self.descent)
        layout = missed.layout()
        first_width = splay.at_most(
            Profile.level(inbound.semi_width(max(inbound.rnp_m(legs[0].leg), self.rnp_m)))
        )
        layout.protections[:0] = self._protections(missed, first_width, oca_m)
        layout.checks += [*inbound.leg_checks(stretches), *self._checks(legs, turned, oca_m)]
        layout.marks.append(self.soc_mark(oca_m, self.semi_width_m))
        inbound.describe(legs, legs, layout)
        return layout

    def _protections(self, missed: Missed, splay: Profile, oca_m: float) -> Iterator[Protection]:
        inbound, axis, gradient = self.inbound, self.inbound.final.axis, missed.gradient
        width, to_go = Profile.level(self.semi_width_m), self.faf_m
        shape = ArSurface(self.datum_m, self.slopes, self.descent.z_origin_m, gradient)
        for index, stretch in enumerate(inbound.final_legs, -len(inbound.final_legs)):
            patches = [
                patch
                for route in inbound.routes.values()
                for patch in inbound.patches(route, len(route) + index, self.rnp_m, width)
            ]
            # The splay starts at the OCH point, which may lie on any leg of the final.
            widened = splay.shifted(to_go)
            if widened.at(stretch.track.length) > self.semi_width_m:
                patches.append(leg_area(stretch.track, widened, 0.0, stretch.track.length))
            if index == -1:
                end = max(-self.descent.z_origin_m, -self.mapt_m + 1.0)
                patches.append(leg_area(axis, splay, -self.mapt_m, end))
            cover, own_axis = Cover.of(patches), Axis(stretch.track, self.datum_m, to_go)
            rule = self.rule(shape, missed, axis=own_axis)
            near = (
                to_go - stretch.track.length - self.rnp_m - abs(self.descent.z_origin_m),
                to_go + 2 * self.rnp_m,
            )
            faces = sliced(cover, own_axis, (x for x in shape.creases if near[0] <= x <= near[1]))
            yield Protection(inbound.segment_name(stretch), "final", "OCA", Area(cover, rule), faces=faces)
            to_go -= stretch.track.length

        yield from self.straight_on(missed, self.rule(shape, missed))

    def _low_rnp_checks(self, fix: str, rnp_m: float, flown_m: float) -> Iterator[Check]:
        """The sources give two limits on the distance flown from the OCH under RNP 1."""
        rule = f"a missed approach under RNP 1: to {fix}"
        yield at_most(f"length of {rule}", flown_m, ar_missed_length_max(rnp_m), "NM")
        if drift_ms := self.criteria("ar_inertial_drift"):
            longest_m = (rnp_m - self.rnp_m) * self.tas_ms / drift_ms
            yield at_most(f"inertial drift in {rule}", flown_m, longest_m, "NM", "ar_inertial_drift")

    def _checks(self, legs: Sequence[Stretch], turned: Sequence[Turned], oca_m: float) -> Iterator[Check]:
        inbound, criteria, decision = self.inbound, self.criteria, self._decision_m(oca_m)
        rnp_m = [max(inbound.rnp_m(each.leg), self.rnp_m) for each in legs]
        ends = list(accumulate((each.track.length for each in legs), initial=decision - self.mapt_m))
        for stretch, rnp, end in zip(legs, rnp_m, ends[1:], strict=True):
            if rnp < NM - 1:
                yield from self._low_rnp_checks(stretch.leg.name, rnp, end)
        if any(turned):
            first = next(index for index, each in enumerate(turned) if each)
            splay = (inbound.semi_width(rnp_m[first]) - self.semi_width_m) / math.tan(criteria("splay"))
            yield at_least(
                "missed approach straight until its splay ends",
                ends[first] - anticipation(legs[first]),
                splay,
                "NM",
            )

        # The last arc may end at the FAP, or before it.
        straight = [
            sum(each.track.length for each in route[index + 1 :])
            for route in inbound.routes.values()
            for index, stretch in enumerate(route)
            if stretch.leg.path == "RF"
        ]
        if straight:
            frop = self.mapt_m + min(straight)
            seconds = criteria("ar_roll_out_time_low_rnp" if min(rnp_m) < NM - 1 else "ar_roll_out_time")
            needed = decision + seconds * (self.tas_ms + criteria("ar_roll_out_tailwind"))
            lowest = (criteria("ar_roll_out_height") - self.rdh_m) / self.slope
            yield at_least(
                "final roll-out point (FROP) from the threshold",
                frop,
                max(needed, lowest),
                "NM",
                "ar_roll_out_height",
            )
