"""RNP APCH to LNAV minima: the segments, their areas and their rules, for one category."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise

from pansops.areas.area import Area, Cover
from pansops.areas.rules import AlongTrack, Exemption, Level, Moc
from pansops.areas.shapes import Discs, polyline
from pansops.areas.track import Arc, Line, Track
from pansops.criteria.catalogue import Category
from pansops.criteria.flight import bank_for_radius
from pansops.criteria.in_force import Criteria
from pansops.design.procedures import RnpApproach
from pansops.procedures import missed
from pansops.procedures.checks import Limits, descent_checks, intermediate_length, route_checks
from pansops.procedures.coding import CodedLeg, Coding, Route
from pansops.procedures.final import FinalApproach, Floor, och_datum
from pansops.procedures.layout import Layout, Mark, Protection, Sets, TurnParameters
from pansops.procedures.navigation import Navigation
from pansops.procedures.performance import performance
from pansops.procedures.route import NextLeg, Stretch, begin, ending, nominal_path, up_to_bisector
from pansops.procedures.site import Site
from pansops.procedures.tracks import fixed_track
from pansops.units import DEG, FT, KT, NM, Length


class Lnav:
    """`approach` is laid out at once. The missed approach waits for the OCA, which can move its turn."""

    def __init__(
        self, site: Site, procedure: RnpApproach, coding: Coding, category: Category, criteria: Criteria
    ) -> None:
        self.site, self.procedure, self.coding = site, procedure, coding
        self.category, self.criteria = category, criteria
        self.limits = Limits(criteria, category)
        rnp_m = procedure.rnp.m if procedure.rnp else None
        self.navigation = Navigation(procedure.navigation, rnp_m, category, criteria)
        self.routes = {name: self._follow(route) for name, route in coding.routes.items()}

        stretches = next(iter(self.routes.values()))
        self.final_legs = [stretch for stretch in stretches if stretch.leg.segment == "final"]
        faf = stretches[-len(self.final_legs) - 1]
        assert faf.leg.altitude
        threshold_m = site.design.runways[procedure.runway].elevation.m
        track = Line.between(faf.track.end, stretches[-1].track.end)
        self.final = FinalApproach(
            track, site.runway(procedure.runway), faf.leg.altitude.m, threshold_m, self.limits
        )
        self.datum_m = och_datum(site.elevation_m, threshold_m, criteria)
        self.soc_m = missed.start_of_climb(
            self.navigation.tolerance("MAPt").att_m, site.elevation_m, category, criteria
        )
        self.approach = self._approach()
        self._turning: dict[float, list[bool]] = {}

    def moc(self, key: str) -> Moc:
        clearance, keys, remarks = self.criteria(key), [key], []
        if key == "moc_final" and self.final.added_moc_m:
            clearance += self.final.added_moc_m
            keys += ["long_final", "long_final_growth"]
            remarks.append(f"{self.final.added_moc_m:.1f} m for a long final")
        mountainous = self.procedure.mountainous or self.site.design.aerodrome.mountainous
        if mountainous and mountainous.si:
            clearance *= 1 + mountainous.si
            remarks.append(f"{mountainous} for mountains")
        return Moc(clearance, tuple(keys), f" (with {' and '.join(remarks)})" if remarks else "")

    def ground_floor(self, moc_key: str) -> Floor:
        """The runway is an obstacle too, with or without terrain data."""
        moc = self.moc(moc_key)
        ground_m = max(self.datum_m, self.final.threshold_m)
        return Floor(ground_m + moc.m, f"MOC {moc.m:.1f} m{moc.remark} above the runway", moc.criteria)

    @property
    def oca_floor(self) -> Floor:
        floors = self.ground_floor("moc_final"), self.final.offset_floor(self.datum_m)
        return max(filter(None, floors), key=lambda floor: floor.altitude_m)

    def _follow(self, route: Route) -> list[Stretch]:
        tracks = [self._track(before, leg) for before, leg in pairwise(route)]
        stations = [0.0, *accumulate(track.length for track in tracks)]
        faf = stations[[leg.role for leg in route].index("FAF")]
        taper = self.navigation.final_width(faf, stations[-1])
        stretches = [
            begin(route[0], tracks[0], self.navigation.semi_width(route[1], tracks[0]).at_most(taper))
        ]
        for index, leg in enumerate(route[1:], 1):
            flight = performance(route, index, self.site, self.category, self.criteria)
            limit = taper.shifted(-stations[index - 1])
            stretches.append(NextLeg(stretches[-1], leg, flight, self.site, self.navigation, limit).to_fix())
        return stretches

    def _track(self, before: CodedLeg, leg: CodedLeg) -> Track:
        start = self.site.point(before.name)
        if track := fixed_track(start, leg, self.site):
            return track
        end = self.site.point(leg.name)
        raise leg.refuse(
            f"the course {leg.course} does not pass through {before.name}, from which the track is "
            f"{self.site.plane.true_deg(end, end - start):.1f} T. Before the MAPt, a CF leg must."
        )

    def _approach(self) -> Layout:
        layout = Layout("approach")
        parts: dict[str, list[Protection]] = defaultdict(list)
        for name, stretches in self.routes.items():
            layout.paths[name] = nominal_path(stretches)
            layout.checks += [
                *route_checks(stretches, self.navigation),
                *descent_checks(stretches, self.limits),
            ]
            layout.checks.append(intermediate_length(stretches, self.limits))
            self._describe(stretches[:-1], stretches[1:], layout)
            for index, stretch in enumerate(stretches[1:], 1):
                parts[self.segment_name(stretch)].append(self._protection(stretches, index))
        layout.checks += self.final.checks(self.final_legs)

        # A leg that several routes share is protected for all of them.
        merged = [_shared(each) for each in parts.values()]
        order = ["initial", "intermediate", "final"]
        layout.protections = sorted(merged, key=lambda protection: order.index(protection.kind))
        return layout

    def segment_name(self, stretch: Stretch) -> str:
        """An intermediate or final segment of one leg needs no fixes in its name."""
        kind = stretch.leg.segment
        legs = {
            (each.origin, each.leg.name)
            for route in self.routes.values()
            for each in route[1:]
            if each.leg.segment == kind
        }
        return kind if kind != "initial" and len(legs) == 1 else f"{kind} {stretch.origin}-{stretch.leg.name}"

    def _protection(self, stretches: Sequence[Stretch], index: int) -> Protection:
        before, stretch, kind = stretches[index - 1].leg, stretches[index], stretches[index].leg.segment
        patches = (
            up_to_bisector(stretch, stretches[index + 1]) if index + 1 < len(stretches) else stretch.patches
        )
        # The aircraft may descend to the next altitude that the design gives.
        ahead = [each.leg for each in stretches[index:] if each.leg.altitude]
        ahead = [leg for leg in ahead if leg.segment != "final" or leg.role == "SDF"]
        sets: Sets = "altitude" if ahead else "OCA"
        altitudes = [leg.altitude for leg in (before, ahead[0]) if leg.altitude] if ahead else []
        rule = Level(self.moc(f"moc_{kind}"), self._exemption(before, stretch))
        return Protection(
            self.segment_name(stretch), kind, sets, Area(Cover.of(patches), rule), _lowest(altitudes)
        )

    def _exemption(self, fix: CodedLeg, stretch: Stretch) -> Exemption | None:
        if not (self.procedure.fix_exemption and fix.role in ("FAF", "SDF") and fix.altitude):
            return None
        line = Line(
            stretch.track.at(stretch.earliest_m), stretch.inbound, self.criteria("fix_exemption_length")
        )
        return Exemption(
            line, fix.altitude.m - self.moc(f"moc_{fix.segment}").m, self.criteria("fix_exemption_gradient")
        )

    def without_step_down(self) -> Protection | None:
        """The whole final, for aircraft that do not use its step-down fixes."""
        if not any(stretch.leg.role == "SDF" for stretch in self.final_legs):
            return None
        finals = [each for each in self.approach.protections if each.kind == "final"]
        cover = Cover.of(patch for each in finals for patch in each.area.cover.patches)
        return Protection("final", "final", "OCA", Area(cover, finals[0].area.rule))

    @property
    def oca_ceiling(self) -> CodedLeg:
        """The last fix from which the aircraft descends to the OCA."""
        route = next(iter(self.coding.routes.values()))
        return next(leg for leg in reversed(route) if leg.role in ("FAF", "SDF"))

    @cached_property
    def _at_mapt(self) -> Stretch:
        # A late turn onto final can widen the area as far as the MAPt, so every route counts.
        arrivals = {
            arrival.section(0.0): arrival for route in self.routes.values() for arrival in route[-1].arrivals
        }
        return replace(self.final_legs[-1], arrivals=list(arrivals.values()))

    @property
    def _soc(self) -> Line:
        return Line(self._at_mapt.track.end, self._at_mapt.inbound).starting_at(self.soc_m)

    def _climb_out(self, gradient: float, oca_m: float) -> list[Stretch]:
        stretches, from_soc = [self._at_mapt], AlongTrack(self._soc, "the SOC")
        for index, leg in enumerate(self.coding.missed[1:], 1):
            flight = performance(self.coding.missed, index, self.site, self.category, self.criteria)
            builder = NextLeg(stretches[-1], leg, flight, self.site, self.navigation)
            if leg.path == "CA" and leg.altitude:
                counted = [from_soc, *missed.distances(from_soc, stretches[1:])][-1]
                flown = float(counted(Discs.at([builder.start]))[0])
                stretches.append(
                    builder.to_altitude(max(max(leg.altitude.m - oca_m, 0) / gradient - flown, 1.0))
                )
            else:
                stretches.append(builder.to_fix())
        end = stretches[-1]
        end.patches += ending(end, self.navigation.at_fix(end.leg, end.track.end).att_m)
        return stretches

    def missed_approach(self, gradient: float, oca_m: float) -> Layout:
        stretches, soc = self._climb_out(gradient, oca_m), self._soc
        legs = stretches[1:]
        # Which rule holds on a leg must not depend on the OCA, which is found with those rules.
        if gradient not in self._turning:
            limit = self.criteria("straight_missed_max")
            extremes = [
                legs
                if oca_m == self.oca_floor.altitude_m
                else self._climb_out(gradient, self.oca_floor.altitude_m)[1:]
            ]
            if any(
                before.leg.path == "CA" and after.turned < 2 * limit
                for before, after in pairwise(extremes[0])
            ):
                extremes.append(self._climb_out(gradient, math.inf)[1:])
            self._turning[gradient] = missed.turning_legs(extremes, limit)
        clearances = missed.Clearances(
            self.moc("moc_final"), self.moc("moc_missed"), self.moc("moc_missed_final")
        )
        protections = missed.protections(legs, self._turning[gradient], soc, gradient, clearances)
        layout = Layout(missed.SEGMENT, list(protections), {missed.SEGMENT: nominal_path(legs)})
        layout.checks += route_checks(stretches, self.navigation)
        half_width = self._at_mapt.arrivals[0].semi_width.at(self.soc_m)
        layout.marks.append(Mark("SOC", polyline([soc.at(0, half_width), soc.at(0, -half_width)])))
        self._describe(stretches, legs, layout)
        layout.notes += _notes(legs)
        return layout

    def _describe(self, fixes: Sequence[Stretch], legs: Sequence[Stretch], layout: Layout) -> None:
        """Construction lines, and the figures behind each turn."""
        for stretch in fixes:
            end = Line(stretch.track.end, stretch.inbound)
            if stretch.leg.path == "CA":
                layout.marks.append(Mark("turn altitude", stretch.arrivals[0].section(0.0).line))
                continue
            tolerance = self.navigation.at_fix(stretch.leg, end.start)
            corners = [(1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)]
            box = polyline([end.at(x * tolerance.att_m, y * tolerance.xtt_m) for x, y in corners])
            layout.marks.append(Mark("fix tolerance", box))
        for stretch in legs:
            layout.marks += stretch.marks
            if stretch.is_turn or stretch.leg.path == "RF":
                layout.turns.append(_turn_parameters(stretch))


def _lowest(altitudes: Sequence[Length | None]) -> Length | None:
    return min(filter(None, altitudes), key=lambda altitude: altitude.m, default=None)


def _shared(protections: Sequence[Protection]) -> Protection:
    cover = Cover.of(patch for each in protections for patch in each.area.cover.patches)
    rules = {each.area.rule for each in protections}
    first = protections[0]
    # Routes whose exemption planes differ get none.
    rule = first.area.rule
    if len(rules) > 1:
        rule = Level(max((each.moc for each in rules if isinstance(each, Level)), key=lambda moc: moc.m))
    return replace(first, area=Area(cover, rule), designed=_lowest([each.designed for each in protections]))


def _notes(legs: Sequence[Stretch]) -> Iterator[str]:
    if (
        any(stretch.is_turn and before.leg.path == "CA" for before, stretch in pairwise(legs))
        or legs[0].is_turn
    ):
        yield "Publish: no turn before the MAPt. An earlier turn is not protected."
    for stretch in legs:
        if abs(stretch.angle) > math.pi / 2 and not stretch.leg.side:
            way = "left" if stretch.angle > 0 else "right"
            yield f"Publish: turn {way} at {stretch.origin}. Only that way is protected."
        if stretch.leg.ias_limit_ms:
            yield (
                f"Publish: missed approach IAS at most {stretch.leg.ias_limit_ms / KT:.0f} kt, "
                f"until past {stretch.leg.name} and out of any turn there."
            )
    yield f"Not assessed: holding, or any flight, beyond {legs[-1].leg.name}."


def _turn_parameters(stretch: Stretch) -> TurnParameters:
    flight, track = stretch.performance, stretch.track
    assert flight
    angle, radius, bank = stretch.angle, flight.turning.radius_m, flight.bank
    if isinstance(track, Arc):
        angle, radius, bank = track.sweep, track.radius, bank_for_radius(flight.ground_speed_ms, track.radius)
    return TurnParameters(
        at=stretch.origin,
        onto=stretch.leg.name,
        direction="left" if angle > 0 else "right",
        angle_deg=round(math.fabs(angle) / DEG, 1),
        method=stretch.method,
        altitude_ft=round(flight.altitude_m / FT),
        ias_kt=round(flight.ias_ms / KT),
        tas_kt=round(flight.turning.tas_ms / KT, 1),
        wind_kt=round(flight.turning.wind_ms / KT, 1),
        bank_deg=round(bank / DEG, 1),
        radius_nm=round(radius / NM, 2),
    )
