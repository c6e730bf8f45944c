"""RNP AR legs: their turns, their areas and their rules."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from pansops.areas import nominal
from pansops.areas.arrival import Section
from pansops.areas.patch import Corner, Patch
from pansops.areas.rnp_ar import junction, leg_area, run_on
from pansops.areas.rules import Moc
from pansops.areas.shapes import angle_between
from pansops.areas.spiral import Turning
from pansops.areas.track import Arc, Line, Profile
from pansops.criteria.flight import bank_for_radius, radius_of_turn, true_airspeed
from pansops.criteria.temperature import isa_temperature
from pansops.criteria.veb import Veb, ar_tailwind, vertical_error_budget
from pansops.design.approaches import RnpArApproach
from pansops.procedures.checks import at_least, descent_checks, rf_shape_checks
from pansops.procedures.coding import CodedLeg, Route
from pansops.procedures.inbound import Inbound
from pansops.procedures.layout import Check, Mark
from pansops.procedures.performance import Performance, limiting_climb
from pansops.procedures.stretch import STRAIGHT, Stretch
from pansops.procedures.tracks import LARGEST_FLY_BY, LARGEST_KINK_AT_RF
from pansops.units import DEG, NM

_STANDARD_RNP_M = NM
_SEAM_M = 1.0


def line_rnp_m(line: str) -> float:
    return float(line.removeprefix("RNP ")) * NM


def anticipation(stretch: Stretch) -> float:
    """The distance of turn anticipation (DTA) onto a leg."""
    assert stretch.performance
    return (
        stretch.performance.turning.radius_m * math.tan(abs(stretch.angle) / 2)
        if stretch.method == "fly-by"
        else 0.0
    )


class ArInbound(Inbound):
    procedure: RnpArApproach

    def rnp_m(self, leg: CodedLeg) -> float:
        """On final, the largest of the lines of minima."""
        if leg.segment == "final":
            return max(line_rnp_m(line) for line in self.procedure.minima)
        return leg.rnp_m or _STANDARD_RNP_M

    def semi_width(self, rnp_m: float) -> float:
        return self.criteria("ar_width_factor") * rnp_m

    def _final_track(self) -> Line:
        """The last leg, or its tangent."""
        last = self.final_tracks[-1]
        return Line(last.end, last.direction_at(last.length)).starting_at(-last.length)

    def budget(self, rnp_m: float, rf_bank: float | None) -> Veb:
        coldest_c = self.site.minimum_temperature_c("RNP AR")
        return vertical_error_budget(
            rnp_m=rnp_m,
            angle=self.procedure.vpa.si,
            threshold_m=self.threshold_m,
            fap_altitude_m=self.faf_altitude_m,
            rdh_m=self.procedure.rdh.m,
            # A minimum above ISA earns no credit.
            isa_deviation_c=min(coldest_c - isa_temperature(self.site.elevation_m), 0.0),
            criteria=self.criteria,
            rf_bank=rf_bank,
            temperature_term=self.procedure.temperature_term,
        )

    @property
    def final_banks(self) -> list[float | None]:
        """For the body geometry on each RF leg: the standard bank, or the steepest that any route needs."""
        banks: list[float | None] = []
        for index, track in enumerate(self.final_tracks, -len(self.final_tracks)):
            flights = (route[index].performance for route in self.routes.values())
            speed = max(each.ground_speed_ms for each in flights if each)
            banks.append(
                max(bank_for_radius(speed, track.radius), self.criteria("ar_bank"))
                if isinstance(track, Arc)
                else None
            )
        return banks

    def moc(self, key: str) -> Moc:
        moc = Moc(self.criteria(key), (key,))
        if key == "moc_intermediate":
            rnp_m = self.rnp_m(self.final_legs[0].leg)
            budget = max(self.budget(rnp_m, bank).fap.moc_m for bank in self.final_banks)
            if budget > moc.m:
                moc = Moc(budget, (key,), " (the vertical error budget at the FAP)")
        return self.increased(moc)

    def _performance(self, route: Route, index: int) -> Performance:
        """The highest speed and tailwind on leg `index`, and in the turn onto it."""
        leg, criteria = route[index], self.criteria
        if leg.segment == "missed":
            fastest, bank, limited = "ias_missed_final", "bank_missed", limiting_climb(route, index)
            # The aircraft may have climbed to any altitude that the missed approach gives.
            altitudes = [each.altitude.m for each in route[1:] if each.altitude]
            altitude = max([self.site.elevation_m + criteria("missed_turn_height"), *altitudes])
        else:
            fastest, bank, limited = (
                "ias_final_max" if leg.segment == "final" else "ias_initial_max",
                "ar_bank",
                route[:index],
            )
            given = [each for each in (*reversed(limited), *route[index:]) if each.role != "SDF"]
            altitude = next(each.highest_m for each in given if each.highest_m is not None)
        ias = min(
            [criteria(fastest, self.category), *(each.ias_limit_ms for each in limited if each.ias_limit_ms)]
        )
        tas = true_airspeed(ias, altitude, criteria)
        wind = self.site.wind(altitude, ar_tailwind(altitude - self.site.elevation_m))
        return Performance(
            altitude,
            ias,
            criteria(bank),
            Turning(tas, wind, radius_of_turn(tas + wind, criteria(bank), criteria)),
            0,
            0,
        )

    def follow(self, route: Route, first: Stretch | None = None) -> list[Stretch]:
        """Tracks and turns, without areas: those depend on the RNP."""
        tracks = [self.track(before, leg) for before, leg in pairwise(route)]
        start = Line(tracks[0].start, tracks[0].direction_at(0.0))
        stretches = [first or Stretch(route[0], start, [], np.array([start.start]))]
        for index, (leg, track) in enumerate(zip(route[1:], tracks, strict=True), 1):
            before, flight = stretches[-1], self._performance(route, index)
            angle = angle_between(before.inbound, track.direction_at(0.0))
            beside_arc = "RF" in (before.leg.path, leg.path)
            self._require_possible(before.leg, leg, angle, beside_arc)
            stretch = Stretch(leg, track, [], np.array([track.start]), before.leg.name, angle, "", flight)
            if isinstance(track, Arc):
                stretch.method = "RF"
                stretch.path = nominal.curve(track.start, track.direction_at(0.0), track.radius, track.sweep)
            elif stretch.is_turn and not beside_arc:
                room = min(abs(track.start - before.path[-1]), track.length)
                stretch.method = "fly-by"
                stretch.path = nominal.fly_by(
                    track.start, before.inbound, angle, flight.turning.radius_m, room
                )
            stretch.earliest_m = -anticipation(stretch) - self.rnp_m(leg)
            across = Line(track.start, before.inbound).starting_at(stretch.earliest_m)
            edges = (across.at(0, side * self.semi_width(self.rnp_m(leg))) for side in (1, -1))
            stretch.earliest = [Section(*(Corner(edge, edge) for edge in edges))]
            if stretch.method == "fly-by":
                stretch.marks.append(Mark("earliest turn", stretch.earliest[0].line))
            stretches.append(stretch)
        return stretches

    def _require_possible(self, before: CodedLeg, leg: CodedLeg, angle: float, beside_arc: bool) -> None:
        turn = f"impossible turn: {abs(angle) / DEG:.0f}° at {before.name}"
        if beside_arc and abs(angle) > LARGEST_KINK_AT_RF:
            raise leg.refuse(f"{turn}. An RF leg is tangent to the legs beside it; check centre and turn.")
        if (
            leg.segment in ("final", "missed")
            and before.segment != "missed"
            and abs(angle) >= STRAIGHT
            and not beside_arc
        ):
            raise leg.refuse(f"{turn}. From the FAP to the MAPt, RNP AR turns only on RF legs.")
        if abs(angle) > LARGEST_FLY_BY or (leg.side and leg.path == "TF" and leg.side * angle <= -STRAIGHT):
            raise leg.refuse(f"{turn}. Use an RF leg for it.")

    def patches(self, stretches: Sequence[Stretch], index: int, rnp_m: float, width: Profile) -> list[Patch]:
        """A leg's area, reaching one RNP into the legs beside it."""
        stretch, track = stretches[index], stretches[index].track
        patches = [leg_area(track, width, 0.0, track.length)]
        for neighbour, leaving in ((index - 1, True), (index + 1, False)):
            half_width = width.at(0.0 if leaving else track.length)
            if neighbour == len(stretches) or not stretches[neighbour].track.length:
                patches.append(run_on(track, half_width, rnp_m, at_end=not leaving))
                continue
            before, after = (stretches[neighbour], stretch) if leaving else (stretch, stretches[neighbour])
            # The splay from the OCH point joins the final to the missed approach.
            if leaving and (before.leg.segment, after.leg.segment) == ("final", "missed"):
                continue
            # In a climb, the turn's clearance holds from its earliest point.
            earliest = -after.earliest_m if leaving and after.leg.segment == "missed" else None
            assert after.performance
            inner = after.performance.turning.radius_m + rnp_m if after.method == "fly-by" else 0.0
            # One surface runs the length of the final, so its legs need only meet.
            overlap = _SEAM_M if before.leg.segment == after.leg.segment == "final" else rnp_m
            patches += junction(
                before.track,
                after.track,
                after.angle,
                half_width,
                inner,
                overlap,
                leaving=leaving,
                earliest=earliest,
            )
        return patches

    def _patches(self, stretches: Sequence[Stretch], index: int) -> list[Patch]:
        rnp_m = self.rnp_m(stretches[index].leg)
        return self.patches(stretches, index, rnp_m, Profile.level(self.semi_width(rnp_m)))

    def fix_tolerance(self, stretch: Stretch) -> tuple[float, float]:
        return self.rnp_m(stretch.leg), self.rnp_m(stretch.leg)

    def _checks(self, stretches: Sequence[Stretch]) -> Iterator[Check]:
        yield from self.leg_checks(stretches)
        yield from descent_checks(
            stretches[: -len(self.final_tracks)], self.limits, math.tan(self.procedure.vpa.si)
        )

    def leg_checks(self, stretches: Sequence[Stretch]) -> Iterator[Check]:
        limits = self.limits
        for before, stretch, after in zip(stretches[:-1], stretches[1:], [*stretches[2:], None], strict=True):
            flight, name = stretch.performance, f"{before.leg.name}-{stretch.leg.name}"
            assert flight
            limited = stretch.leg if stretch.leg.segment == "missed" else before.leg
            if limited.ias_limit_ms:
                yield limits.at_least(
                    f"speed limit at {limited.name}",
                    limited.ias_limit_ms,
                    f"ar_ias_min_{stretch.leg.segment}",
                    "kt",
                )
            if stretch.method == "fly-by":
                key = (
                    "ar_fly_by_max_high"
                    if flight.altitude_m > self.criteria("rf_high_altitude")
                    else "ar_fly_by_max"
                )
                yield limits.at_most(
                    f"alignment: turn at {before.leg.name} from {before.origin}", abs(stretch.angle), key, "°"
                )
            if isinstance(stretch.track, Arc):
                yield from self._arc_checks(name, stretch, stretch.track, after)
            elif needed := anticipation(stretch) + (anticipation(after) if after else 0.0):
                yield at_least(
                    f"length against turn anticipation: {name}", stretch.track.length, needed, "NM"
                )

    def _arc_checks(self, name: str, stretch: Stretch, arc: Arc, after: Stretch | None) -> Iterator[Check]:
        assert stretch.performance
        speed = stretch.performance.ground_speed_ms
        yield from rf_shape_checks(name, stretch, arc, after, self.rnp_m(stretch.leg), self.criteria)
        yield at_least(
            f"RF radius against the rate of turn: {name}",
            arc.radius,
            speed / self.criteria("turn_rate_max"),
            "NM",
            "turn_rate_max",
        )
        key = "bank_missed" if stretch.leg.segment == "missed" else "ar_bank_max"
        if stretch.leg.segment == "final":
            to_go = (
                self.final.length_m
                - self.final.track.length
                + sum(each.length for each in self.final_tracks[self.final_tracks.index(arc) + 1 :])
            )
            if self.procedure.rdh.m + to_go * math.tan(self.procedure.vpa.si) < self.criteria(
                "ar_roll_out_height"
            ):
                key = "ar_bank_max_low"
        yield self.limits.at_most(f"RF bank angle: {name}", bank_for_radius(speed, arc.radius), key, "°")
