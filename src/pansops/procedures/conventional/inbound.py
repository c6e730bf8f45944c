"""The initial and intermediate segments of a conventional approach, with its reversal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pansops.areas.patch import Patch
from pansops.areas.shapes import FAR_M, polyline, vertices
from pansops.areas.track import Profile
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.design.approaches import ConventionalApproach
from pansops.errors import InputError
from pansops.procedures.checks import at_most, descent_checks, no_climb, speed_checks
from pansops.procedures.coding import CodedLeg, Coding, Route
from pansops.procedures.conventional import checks
from pansops.procedures.conventional.coding import INBOUND, miss_m
from pansops.procedures.conventional.localizer import LocalizerArea
from pansops.procedures.conventional.navigation import Radio
from pansops.procedures.conventional.reversing import Reversing
from pansops.procedures.conventional.timing import Timing, timing
from pansops.procedures.dwindling import dwindling_secondary
from pansops.procedures.fixes import FixArea, Fixes, describe_tolerances, fix_size, largest
from pansops.procedures.ground_based import unlimited_before
from pansops.procedures.inbound import Inbound
from pansops.procedures.layout import Check, Layout, Mark
from pansops.procedures.site import Site
from pansops.procedures.stretch import Stretch, ending


class ConventionalInbound(Inbound):
    procedure: ConventionalApproach
    navigation: Radio

    def __init__(
        self,
        site: Site,
        procedure: ConventionalApproach,
        coding: Coding,
        category: Category,
        criteria: Criteria,
    ) -> None:
        self.has_faf = any(leg.role in ("FAF", "FAP") for leg in procedure.legs)
        fixes = Fixes(site, criteria, procedure.dme)
        self.reversing = Reversing(procedure, fixes, coding, category) if procedure.reversal else None
        if self.reversing:
            site = site.with_point(INBOUND, self.reversing.furthest)
        radio = Radio("RNAV 1", None, category, criteria, site, bounding_circles=procedure.bounding_circles)
        super().__init__(site, procedure, coding, radio)

        facility, track = site.point(procedure.navaid), self.final.track
        if miss := miss_m(facility, track):
            raise InputError(
                f"the final misses {procedure.navaid} by {miss:.0f} m. Put its fixes on one radial or course."
            )
        self.timing: Timing | None = None
        routes = *coding.routes.values(), *coding.feeders.values(), coding.missed
        self.areas = largest(found for route in routes for found in self._locate(route))
        if procedure.mapt_timing:
            if not self.has_faf:
                raise InputError("mapt_timing: the time counts from a FAF, and there is none.")
            self.timing = timing(
                self.areas[self.faf.name, self.faf.segment],
                track.length,
                site.elevation_m,
                category,
                criteria,
            )
        mapt = self.timing or self.areas[coding.missed[0].name, "final"]
        self.mapt_m = mapt.early_m, mapt.late_m
        self.navigation = replace(
            radio, located=self.areas, mapt_m=max(self.mapt_m), localizer=self._localizer()
        )

    def _localizer(self) -> LocalizerArea | None:
        if self.procedure.type != "loc":
            return None
        axis = self.final.axis
        if (distance := axis.station(self.site.point(self.procedure.navaid))) <= 0:
            raise InputError(
                f"{self.procedure.navaid} stands before the threshold. A back course is not implemented."
            )
        return LocalizerArea.of(axis, distance, self.procedure.rdh.m, self.category, self.criteria)

    def _locate(self, route: Route) -> Iterator[tuple[CodedLeg, FixArea]]:
        fixes = Fixes(self.site, self.criteria, self.procedure.dme)
        for index, leg in enumerate(route):
            if leg.role == "MAPt" and (self.procedure.mapt_timing or not index):
                continue
            if leg.segment == "missed" and leg.path != "CA":
                # In a climb, any fix may be reached at the highest altitude of all.
                highest = max(
                    (each.altitude.m for each in route[1:] if each.altitude), default=self.faf_altitude_m
                )
                yield leg, fixes.on_route(route, index, highest)
            elif leg.path != "CA" and leg.name != INBOUND:
                yield leg, fixes.on_route(route, index)

    def lay_out(self) -> None:
        super().lay_out()
        layout, onto_final = self.layout, self.routes
        if self.coding.feeders:
            self.routes = {name: self._feed(name, route) for name, route in self.coding.feeders.items()}
            layout.protections[:0] = self.protections("initial")
            self.routes = onto_final
        if self.reversing:
            layout.include(self.reversing.layout())
        # Nothing follows the last fix, so it need not be defined.
        last = self.coding.missed[-1].name, "missed"
        located = {key: area for key, area in self.areas.items() if area.defined or key != last}
        describe_tolerances(located, layout)
        for (name, segment), area in located.items():
            layout.checks += fix_size(name, self._role(name, segment), area, self.limits)
        for stretches in onto_final.values():
            layout.notes += checks.lead_notes(stretches, self.site, self.criteria)

    def _role(self, name: str, segment: str) -> str | None:
        legs = (leg for route in self.coding.routes.values() for leg in route)
        return next((leg.role for leg in legs if (leg.name, leg.segment) == (name, segment)), None)

    def _feed(self, name: str, route: Route) -> list[Stretch]:
        assert self.reversing and self.procedure.reversal
        stretches = self.followed(route, Profile.level(FAR_M))
        stretches[-1].patches += ending(stretches[-1], self.fix_tolerance(stretches[-1])[0])
        nominal = self.nominal(f"{name} to the reversal", stretches)
        self.layout.paths[nominal.name] = nominal.points
        self.layout.routes.append(nominal)
        self.layout.checks += [
            *checks.initial(stretches, self.limits),
            *descent_checks(stretches, self.limits),
            *no_climb(stretches),
        ]
        if self.procedure.reversal.kind != "racetrack":
            self.layout.checks.append(
                checks.entry(name, stretches[-1].inbound, self.reversing.laid_out.outbound, self.limits)
            )
        rule = f"{name} reaches the reversal no higher than it is protected"
        self.layout.checks.append(
            at_most(rule, route[-1].highest_m or 0, self.procedure.reversal.altitude.m, "ft")
        )
        self.layout.notes.append(f"Publish: from {route[0].name}, fly the {self.procedure.reversal.kind}.")
        self.layout.notes += checks.lead_notes(stretches, self.site, self.criteria)
        self.describe(stretches, stretches[1:], self.layout)
        return stretches

    def follow(self, route: Route) -> list[Stretch]:
        stretches = super().follow(route) if self.has_faf else self.followed(route, Profile.level(FAR_M))
        stretches[-1].tolerance_m = self.mapt_m
        if area := self.navigation.localizer:
            for stretch in stretches[-len(self.final_tracks) :]:
                first, last = (area.axis.station(each) for each in (stretch.track.start, stretch.track.end))
                own = area.patch(first + stretch.earliest_m, last)
                stretch.patches = [own, *stretch.patches] if stretch.is_turn else [own]
        return stretches

    def _taper(self, to_if_m: float, to_faf_m: float, to_mapt_m: float) -> Profile:
        """Evenly from the IF to the final's width at the FAF, and no limit before the IF."""
        final = self.navigation.semi_width(self.coding.missed[0], self.final.track).shifted(to_faf_m)
        length = min(to_faf_m - to_if_m, self.criteria("conventional_intermediate_max"))
        at_if = max(self.criteria("conventional_semi_width"), final.at(to_faf_m - length))
        taper = Profile.sloping(to_faf_m, final.at(to_faf_m), (final.at(to_faf_m) - at_if) / length)
        return taper.at_least(final).at_least(unlimited_before(to_if_m, at_if))

    def _patches(self, stretches: Sequence[Stretch], index: int) -> list[Patch]:
        patches = super()._patches(stretches, index)
        if stretches[index].leg.segment != "final":
            # Turns are not anticipated, so a leg keeps all of its own area.
            patches = [*stretches[index].patches, *patches]
        if self.navigation.localizer and stretches[index].leg.segment == "intermediate":
            return [*patches, dwindling_secondary(stretches, index)]
        return patches

    def _checks(self, stretches: Sequence[Stretch]) -> Iterator[Check]:
        to_faf = stretches[: -len(self.final_tracks)]
        yield from speed_checks([each for each in stretches if each.leg.segment != "initial"], self.limits)
        if stretches[0].leg.name != INBOUND:
            yield from checks.initial(stretches, self.limits)
            yield from checks.intermediate(stretches, self.limits, on_localizer=self.procedure.type == "loc")
            yield from descent_checks(to_faf, self.limits)
        elif to_faf[2:]:
            # The reversal's own checks reach only as far as the first fix.
            yield from checks.onward_from_reversal(stretches[2 : len(to_faf) + 1], self.limits)
            yield from descent_checks(to_faf[1:], self.limits)

    def describe_fix(self, stretch: Stretch, layout: Layout) -> None:
        if area := self.areas.get((stretch.leg.name, stretch.leg.segment)):
            layout.marks.append(
                Mark("fix tolerance", polyline(vertices(area.reached_along(stretch.inbound))))
            )
        elif stretch.leg.name != INBOUND:
            super().describe_fix(stretch, layout)
