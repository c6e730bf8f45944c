"""The initial and intermediate segments, which every line of minima of an approach shares."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from pansops.areas.patch import Patch
from pansops.areas.rules import Moc
from pansops.areas.track import Line, Profile
from pansops.design.approaches import Approach
from pansops.procedures.checks import descent_checks, intermediate_length, no_climb, route_checks
from pansops.procedures.coding import CodedLeg, Coding, Route
from pansops.procedures.final import FinalApproach, Floor, och_datum
from pansops.procedures.flown import Flown, unknown_altitude_notes
from pansops.procedures.layout import Check, Layout
from pansops.procedures.navigation import Navigation
from pansops.procedures.performance import performance
from pansops.procedures.route import NextLeg
from pansops.procedures.site import Site
from pansops.procedures.stretch import Stretch, begin, nominal_path


class Inbound(Flown):
    """For one category, as RNP APCH has them. `routes` are followed as far as the MAPt."""

    procedure: Approach

    def __init__(self, site: Site, procedure: Approach, coding: Coding, navigation: Navigation) -> None:
        super().__init__(site, procedure, navigation)
        self.coding = coding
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
            self.layout.routes.append(self.nominal(name, stretches))
            self.layout.checks += [*self._checks(stretches), *no_climb(stretches[:-1])]
            self.layout.notes += unknown_altitude_notes(stretches)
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
        return self.followed(route, self._taper(at["IF"], at["FAF"], at["MAPt"]))

    def followed(self, route: Route, taper: Profile) -> list[Stretch]:
        tracks = [self.track(before, leg) for before, leg in pairwise(route)]
        stations = [0.0, *accumulate(track.length for track in tracks)]
        stretches = [
            begin(route[0], tracks[0], self.navigation.semi_width(route[1], tracks[0]).at_most(taper))
        ]
        for index, leg in enumerate(route[1:], 1):
            flight = performance(route, index, self.site, self.category, self.criteria)
            limit = taper.shifted(-stations[index - 1])
            stretches.append(NextLeg(stretches[-1], leg, flight, self.site, self.navigation, limit).to_fix())
        return stretches

    def _checks(self, stretches: Sequence[Stretch]) -> Iterator[Check]:
        yield from route_checks(stretches, self.navigation, self._turn_limit)
        yield from descent_checks(stretches[: -len(self.final_tracks)], self.limits)
        yield self._intermediate_length(stretches)

    def _turn_limit(self, fix: CodedLeg) -> str:
        """The criterion for a turn before the FAF."""
        return "turn_max_initial"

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
        return kind if kind != "initial" and len(legs) == 1 else super().segment_name(stretch)

    def _patches(self, stretches: Sequence[Stretch], index: int) -> list[Patch]:
        stretch, patches = stretches[index], super()._patches(stretches, index)
        if stretch.leg.role == "FAF" and {"LPV", "CAT I", "CAT II"} & set(self.procedure.minima):
            # Their surfaces are narrow, and an aircraft that is still intercepting stays level.
            return [*patches, *(patch for arrival in stretch.arrivals for patch in arrival.merging)]
        return patches
