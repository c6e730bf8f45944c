"""The initial and intermediate segments, which every line of minima of an approach shares."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise

from pansops.areas.area import Area, Cover
from pansops.areas.patch import Patch
from pansops.areas.rules import Level, Moc
from pansops.areas.shapes import polyline
from pansops.areas.track import Arc, Line, Profile, Track
from pansops.criteria.flight import bank_for_radius
from pansops.design.procedures import Approach
from pansops.procedures.checks import Limits, descent_checks, intermediate_length, route_checks
from pansops.procedures.coding import CodedLeg, Coding, Route
from pansops.procedures.final import FinalApproach, Floor, och_datum
from pansops.procedures.layout import Check, Layout, Mark, Protection, SegmentKind, TurnParameters
from pansops.procedures.navigation import Navigation
from pansops.procedures.performance import performance
from pansops.procedures.route import NextLeg, Stretch, begin, nominal_path, up_to_bisector
from pansops.procedures.site import Site
from pansops.procedures.tracks import fixed_track
from pansops.units import DEG, FT, KT, NM, Length


class Inbound:
    """For one category, as RNP APCH has them. `routes` are followed as far as the MAPt."""

    def __init__(self, site: Site, procedure: Approach, coding: Coding, navigation: Navigation) -> None:
        self.site, self.procedure, self.coding, self.navigation = site, procedure, coding, navigation
        self.category, self.criteria = navigation.category, navigation.criteria
        self.limits = Limits(self.criteria, self.category)
        self.threshold_m = site.design.runways[procedure.runway].elevation.m
        self.runway = site.runway(procedure.runway)
        route = next(iter(coding.routes.values()))
        self.faf = next(leg for leg in route if leg.role == "FAF")
        assert self.faf.altitude
        self.faf_altitude_m = self.faf.altitude.m
        self.final_tracks = [self.track(*pair) for pair in pairwise(route) if pair[1].segment == "final"]
        self.final = FinalApproach(
            self._final_track(), self.runway, self.faf_altitude_m, self.threshold_m, self.limits
        )

    def lay_out(self) -> None:
        self.routes = {name: self.follow(route) for name, route in self.coding.routes.items()}
        self.layout = Layout("approach")
        for name, stretches in self.routes.items():
            self.layout.paths[name] = nominal_path(stretches)
            self.layout.checks += self._checks(stretches)
            self.describe(stretches[:-1], stretches[1:], self.layout)
        self.layout.protections = [*self.protections("initial"), *self.protections("intermediate")]

    @property
    def final_legs(self) -> list[Stretch]:
        return next(iter(self.routes.values()))[-len(self.final_tracks) :]

    def _final_track(self) -> Line:
        start, end = self.final_tracks[0].start, self.final_tracks[-1].end
        if start == end:
            raise self.coding.missed[0].refuse("the MAPt is at the FAF. Place it at or before the threshold.")
        return Line.between(start, end)

    def track(self, before: CodedLeg, leg: CodedLeg) -> Track:
        start = self.site.point(before.name)
        if track := fixed_track(start, leg, self.site):
            return track
        end = self.site.point(leg.name)
        raise leg.refuse(
            f"the course {leg.course} does not pass through {before.name}, from which the track is "
            f"{self.site.plane.true_deg(end, end - start):.1f} T. Before the MAPt, a CF leg must."
        )

    def moc(self, key: str) -> Moc:
        return self.increased(Moc(self.criteria(key), (key,)))

    def increased(self, moc: Moc) -> Moc:
        mountainous = self.procedure.mountainous or self.site.design.aerodrome.mountainous
        if not (mountainous and mountainous.si):
            return moc
        return Moc(
            moc.m * (1 + mountainous.si), moc.criteria, f"{moc.remark} (with {mountainous} for mountains)"
        )

    @property
    def datum_m(self) -> float:
        """Of a non-precision OCH."""
        return och_datum(self.site.elevation_m, self.threshold_m, self.criteria)

    def ground_floor(self, moc: Moc) -> Floor:
        """The runway is an obstacle too, with or without terrain data."""
        ground_m = max(self.datum_m, self.threshold_m)
        return Floor(ground_m + moc.m, f"MOC {moc.m:.1f} m{moc.remark} above the runway", moc.criteria)

    def _taper(self, to_if_m: float, to_faf_m: float, to_mapt_m: float) -> Profile:
        """The most that the semi-width may be, along a route."""
        return self.navigation.final_width(to_faf_m, to_mapt_m)

    def follow(self, route: Route) -> list[Stretch]:
        tracks = [self.track(before, leg) for before, leg in pairwise(route)]
        stations = [0.0, *accumulate(track.length for track in tracks)]
        at = {leg.role: station for leg, station in zip(route, stations, strict=True)}
        taper = self._taper(at["IF"], at["FAF"], at["MAPt"])
        stretches = [
            begin(route[0], tracks[0], self.navigation.semi_width(route[1], tracks[0]).at_most(taper))
        ]
        for index, leg in enumerate(route[1:], 1):
            flight = performance(route, index, self.site, self.category, self.criteria)
            limit = taper.shifted(-stations[index - 1])
            stretches.append(NextLeg(stretches[-1], leg, flight, self.site, self.navigation, limit).to_fix())
        return stretches

    def _checks(self, stretches: Sequence[Stretch]) -> Iterator[Check]:
        yield from route_checks(stretches, self.navigation)
        yield from descent_checks(stretches[: -len(self.final_tracks)], self.limits)
        yield self._intermediate_length(stretches)

    def _intermediate_length(self, stretches: Sequence[Stretch]) -> Check:
        return intermediate_length(stretches, self.limits)

    def segment_name(self, stretch: Stretch) -> str:
        """An intermediate or final segment of one leg needs no fixes in its name."""
        kind = stretch.leg.segment
        legs = {
            (a.name, b.name)
            for route in self.coding.routes.values()
            for a, b in pairwise(route)
            if b.segment == kind
        }
        return kind if kind != "initial" and len(legs) == 1 else f"{kind} {stretch.origin}-{stretch.leg.name}"

    def _patches(self, stretches: Sequence[Stretch], index: int) -> list[Patch]:
        stretch = stretches[index]
        patches = (
            up_to_bisector(stretch, stretches[index + 1]) if index + 1 < len(stretches) else stretch.patches
        )
        if stretch.leg.role == "FAF" and {"LPV", "CAT I", "CAT II"} & set(self.procedure.minima):
            # Their surfaces are narrow, and an aircraft that is still intercepting stays level.
            return [*patches, *(patch for arrival in stretch.arrivals for patch in arrival.running[1:])]
        return patches

    def protections(self, kind: SegmentKind, moc: Moc | None = None) -> list[Protection]:
        """One for each leg. A leg that several routes share is protected for all of them."""
        patches: dict[str, list[Patch]] = defaultdict(list)
        altitudes: dict[str, list[Length]] = defaultdict(list)
        for stretches in self.routes.values():
            for index, stretch in enumerate(stretches):
                if index == 0 or stretch.leg.segment != kind:
                    continue
                name = self.segment_name(stretch)
                patches[name] += self._patches(stretches, index)
                # The aircraft may descend to the next altitude that the design gives.
                ahead = [
                    each.leg
                    for each in stretches[index:]
                    if each.leg.segment != "final" or each.leg.role == "SDF"
                ]
                if lowest := next((leg.altitude for leg in ahead if leg.altitude), None):
                    altitudes[name] += filter(None, (lowest, stretches[index - 1].leg.altitude))
        rule = Level(moc or self.moc(f"moc_{kind}"))
        return [
            Protection(
                name,
                kind,
                "altitude" if altitudes[name] else "OCA",
                Area(Cover.of(patches[name]), rule),
                min(altitudes[name], key=lambda altitude: altitude.m, default=None),
            )
            for name in patches
        ]

    def fix_tolerance(self, stretch: Stretch) -> tuple[float, float]:
        """ATT and XTT."""
        tolerance = self.navigation.at_fix(stretch.leg, stretch.track.end)
        return tolerance.att_m, tolerance.xtt_m

    def describe(self, fixes: Iterable[Stretch], legs: Iterable[Stretch], layout: Layout) -> None:
        """Construction lines, and the figures behind each turn."""
        for stretch in fixes:
            if stretch.leg.path == "CA":
                layout.marks.append(Mark("turn altitude", stretch.arrivals[0].section(0.0).line))
                continue
            end, (att, xtt) = Line(stretch.track.end, stretch.inbound), self.fix_tolerance(stretch)
            corners = (1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)
            layout.marks.append(
                Mark("fix tolerance", polyline([end.at(x * att, y * xtt) for x, y in corners]))
            )
        for stretch in legs:
            layout.marks += stretch.marks
            if stretch.is_turn or stretch.leg.path == "RF":
                layout.turns.append(_turn_parameters(stretch))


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
