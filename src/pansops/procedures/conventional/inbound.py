"""The initial and intermediate segments of a conventional approach, with its reversal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pansops.areas.patch import Patch
from pansops.areas.shapes import FAR_M, polyline, vertices
from pansops.areas.track import Line, Profile
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.design.approaches import ConventionalApproach
from pansops.errors import InputError
from pansops.procedures.checks import at_most
from pansops.procedures.coding import CodedLeg, Coding, Route
from pansops.procedures.conventional import checks
from pansops.procedures.conventional.coding import INBOUND
from pansops.procedures.conventional.fixes import FixArea, Fixes, miss_m
from pansops.procedures.conventional.localizer import LocalizerArea
from pansops.procedures.conventional.navigation import Radio
from pansops.procedures.conventional.reversing import Reversing
from pansops.procedures.conventional.timing import Timing, timing
from pansops.procedures.inbound import Inbound, dwindling_secondary
from pansops.procedures.layout import Check, Figure, Layout, Mark
from pansops.procedures.site import Site
from pansops.procedures.stretch import Stretch, ending
from pansops.procedures.tracks import fixed_track
from pansops.units import NM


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
        self.fixes = Fixes(site, procedure, criteria)
        self.reversing = procedure.reversal and Reversing(procedure.reversal, self.fixes, coding, category)
        if self.reversing:
            site = site.with_point(INBOUND, self.reversing.furthest)
        radio = Radio("RNAV 1", None, category, criteria, site, bounding_circles=procedure.bounding_circles)
        super().__init__(site, procedure, coding, radio)

        facility, track = site.point(procedure.facility), self.final.track
        if miss := miss_m(facility, track):
            raise InputError(
                f"the final misses {procedure.facility} by {miss:.0f} m. Put its fixes on one radial or course."
            )
        self.timing: Timing | None = None
        self.areas: dict[tuple[str, str], FixArea] = {}
        for route in (*coding.routes.values(), *coding.feeders.values(), coding.missed):
            self._locate(route)
        along = {key: max(area.early_m, area.late_m) for key, area in self.areas.items()}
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
        self.navigation = replace(radio, along_m=along, mapt_m=max(self.mapt_m), localizer=self._localizer())

    def _localizer(self) -> LocalizerArea | None:
        if self.procedure.type != "loc":
            return None
        axis = self.final.axis
        if (distance := axis.station(self.site.point(self.procedure.facility))) <= 0:
            raise InputError(
                f"{self.procedure.facility} stands before the threshold. A back course is not implemented."
            )
        return LocalizerArea.of(axis, distance, self.procedure.rdh.m, self.category, self.criteria)

    def _locate(self, route: Route) -> None:
        """A fix that several routes reach has the largest of their tolerances."""
        for index, leg in enumerate(route):
            if (
                leg.path == "CA"
                or leg.name == INBOUND
                or (leg.role == "MAPt" and (self.procedure.mapt_timing or not index))
            ):
                continue
            # A fix on an arc, or the first of a route, is found on the straight leg beside it.
            legs = [each for each in (index, index + 1) if 0 < each < len(route) and route[each].path != "CA"]
            on = next((each for each in legs if route[each].path != "RF" and route[each].navaid), legs[0])
            at, guided = self.site.point(leg.name), route[on]
            navaid = (
                guided.navaid
                if guided.navaid and self.site.design.navaids[guided.navaid].kind != "DME"
                else None
            )
            line = Line(at, self._direction(route[on - 1], guided, at_end=on == index))
            if not leg.crossing and (
                arc := next((route[each] for each in legs if route[each].path == "RF"), None)
            ):
                leg = replace(leg, crossing=arc.navaid)
            area = self.fixes.area(leg, line, navaid, self._highest(route, index))
            known = self.areas.setdefault((leg.name, leg.segment), area)
            self.areas[leg.name, leg.segment] = max(
                known, area, key=lambda each: max(each.early_m, each.late_m)
            )

    def _direction(self, before: CodedLeg, leg: CodedLeg, *, at_end: bool) -> complex:
        track = None if before.path == "CA" else fixed_track(self.site.point(before.name), leg, self.site)
        if track:
            return track.direction_at(track.length * at_end)
        return (
            self.site.direction(leg.course, self.site.point(leg.name))
            if leg.course
            else self.final.track.direction
        )

    def _highest(self, route: Route, index: int) -> float:
        """The fix's own altitude or the last before it. In a climb, the highest of all."""
        if route[index].segment == "missed":
            return max((leg.altitude.m for leg in route[1:] if leg.altitude), default=self.faf_altitude_m)
        nearest_first = (*reversed(route[: index + 1]), *route[index:])
        return next(leg.highest_m for leg in nearest_first if leg.highest_m is not None)

    def lay_out(self) -> None:
        super().lay_out()
        layout, onto_final = self.layout, self.routes
        if self.coding.feeders:
            self.routes = {name: self._feed(name, route) for name, route in self.coding.feeders.items()}
            layout.protections[:0] = self.protections("initial")
            self.routes = onto_final
        if self.reversing:
            layout.include(self.reversing.layout())
        for (name, segment), area in self.areas.items():
            if segment == "missed" and not area.defined and name == self.coding.missed[-1].name:
                continue
            layout.checks += [
                *area.checks,
                *checks.fix_size(name, self._role(name, segment), area, self.limits),
            ]
            if not area.defined:
                layout.notes.append(
                    f"Not assessed: the navaids that define {name}. It is taken to be within ±{area.late_m / NM:g} NM."
                )
            figure = f"{area.defined or 'assumed'}: {area.early_m / NM:.2f} NM early, {area.late_m / NM:.2f} NM late"
            layout.figures.append(Figure("fix tolerances", f"{name}, {segment}", figure))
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
        self.layout.checks += checks.initial(stretches, self.limits)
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
        return taper.at_least(final).at_least(Profile.sloping(to_if_m + 100, at_if, -100.0))

    def _patches(self, stretches: Sequence[Stretch], index: int) -> list[Patch]:
        patches = super()._patches(stretches, index)
        if stretches[index].leg.segment != "final":
            # Turns are not anticipated, so a leg keeps all of its own area.
            patches = [*stretches[index].patches, *patches]
        if self.navigation.localizer and stretches[index].leg.role == "FAF":
            return [*patches, dwindling_secondary(stretches[index])]
        return patches

    def _checks(self, stretches: Sequence[Stretch]) -> Iterator[Check]:
        to_faf = stretches[: -len(self.final_tracks)]
        if stretches[0].leg.name != INBOUND:
            yield from checks.initial([each for each in to_faf if each.leg.segment == "initial"], self.limits)
            yield from checks.intermediate(stretches, self.limits)

    def describe_fix(self, stretch: Stretch, layout: Layout) -> None:
        if area := self.areas.get((stretch.leg.name, stretch.leg.segment)):
            layout.marks.append(Mark("fix tolerance", polyline(vertices(area.shape))))
        elif stretch.leg.name != INBOUND:
            super().describe_fix(stretch, layout)
