"""What all departures share: the DER, the clearances, and the areas' rules."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace

from pansops.areas.area import Area, Cover
from pansops.areas.climbing import Clearance, ClimbFrom
from pansops.areas.patch import Patch, solid
from pansops.areas.rules import AlongTrack, Distance, Level, Moc
from pansops.areas.shapes import hull
from pansops.areas.track import Line
from pansops.design.procedures import Departure
from pansops.errors import InputError
from pansops.procedures.checks import at_least
from pansops.procedures.coding import Route
from pansops.procedures.flown import Flown
from pansops.procedures.layout import Check, Layout, Protection
from pansops.procedures.navigation import Navigation
from pansops.procedures.performance import Performance, performance
from pansops.procedures.site import Site
from pansops.units import Length

SEGMENT = "departure"


class Departing(Flown, ABC):
    """One category, and for an omnidirectional departure one sector. `der` runs on from the DER."""

    procedure: Departure
    sector: str | None = None
    gap: str | None = None

    def __init__(self, site: Site, procedure: Departure, navigation: Navigation) -> None:
        super().__init__(site, procedure, navigation)
        given, runway = site.design.runways[procedure.runway], site.runway(procedure.runway)
        if given.end_elevation is None:
            raise InputError(f"a departure needs runways.{procedure.runway}.end_elevation.")
        if given.clearway and not given.clearway_elevation:
            raise InputError(
                f"the DER is at the end of the clearway, so give runways.{procedure.runway}.clearway_elevation."
            )
        self.der = Line(
            runway.at(runway.length + (given.clearway.m if given.clearway else 0.0)), runway.direction
        )
        self.der_m = max(each.m for each in (given.end_elevation, given.clearway_elevation) if each)
        self.start_m = self.der_m + self.criteria("departure_start_height")
        self.standard = self.criteria("departure_gradient", self.category)
        self.lowest_turn_m = self.der_m + self.criteria("departure_turn_height_min", self.category)
        self.half_width_m = self.criteria("departure_semi_width")
        # Stations from the DER, so this is negative.
        run_start = self.der.station(site.plane.point(given.start or given.threshold))
        self.early_m = min(run_start + self.criteria("departure_turn_start"), 0.0)
        self.earliest_turn_m = self.early_m if procedure.turn_before_der else 0.0

    @abstractmethod
    def lay_out(self, pdg: float, turn_altitude: Length | None = None) -> Layout:
        """`pdg` places a turn at an altitude. `turn_altitude` stands in for the one designed."""

    def turning(self, route: Route, index: int, altitude_m: float) -> Performance:
        """The criteria start a turn on the heading of the track.

        An aircraft that is headed into wind must first turn through its drift angle, which carries it on by up
        to r·w/v. That is added to the time to bank.
        """
        flight = performance(route, index, self.site, self.category, self.criteria, altitude_m)
        turning = flight.turning
        further_m = self.criteria("departure_turn_widening") * turning.radius_m * math.sin(turning.drift)
        return replace(flight, banking_s=flight.banking_s + further_m / flight.ground_speed_ms)

    def to_altitude(self, altitude_m: float, gradient: float) -> float:
        return max((altitude_m - self.start_m) / gradient, 1.0)

    def runway_strip(self) -> list[Patch]:
        """The part of the turn initiation area before the DER."""
        if not self.earliest_turn_m:
            return []
        return [
            solid(
                hull(
                    [
                        self.der.at(x, side * self.half_width_m)
                        for x in (self.earliest_turn_m, 0.0)
                        for side in (1, -1)
                    ]
                )
            )
        ]

    def clearance(self, distance: Distance, *, turning: bool) -> Clearance:
        least = self.moc("moc_departure_turn") if turning else Moc(0.0, ())
        increase = self.increased(Moc(1.0, ())).m
        return Clearance(
            distance,
            increase * self.criteria("departure_margin"),
            least,
            increase * self.criteria("moc_departure_max"),
        )

    def for_gradient(self, cover: Cover, distance: Distance, *, turning: bool) -> Protection:
        """Its limit, for a climb from the start at the standard gradient, is the OIS."""
        rule = ClimbFrom(self.clearance(distance, turning=turning), self.standard)
        name = "departure turn" if turning else "OIS"
        return Protection(
            name, "departure", "gradient", Area(cover, rule), Length(f"{self.start_m:.4f} m"), outlined=False
        )

    def for_turn_altitude(
        self, cover: Cover, distance: Distance, pdg: float, altitude: Length, before_m: float | None
    ) -> Protection:
        """`before_m` is dr; None to measure it to the nearest point of the initiation area."""
        clearance = self.clearance(distance, turning=True)
        rule = ClimbFrom(
            replace(clearance, axis=self.der if before_m is None else None, before_m=before_m or 0.0), pdg
        )
        return Protection(
            "departure turn", "departure", "turn altitude", Area(cover, rule), altitude, outlined=False
        )

    def for_level_off(
        self, cover: Cover, flown_m: float, altitude: Length | None, *, turning: bool
    ) -> Protection:
        """Once level, the aircraft needs the clearance of the furthest point, `flown_m` from the DER."""
        clearance = self.clearance(AlongTrack(self.der, "the DER"), turning=turning)
        moc_m = min(max(clearance.margin * flown_m, clearance.least.m), clearance.most_m)
        area = Area(cover, Level(Moc(moc_m, ("departure_margin",))))
        return Protection(f"{SEGMENT} {self.sector or ''}".strip(), "departure", "altitude", area, altitude)

    def turn_height_check(self, altitude: Length) -> Check:
        key = self.criteria.key("departure_turn_height_min", self.category)
        return at_least("turn height above the DER", altitude.m - self.der_m, self.criteria(key), "m", key)

    def early_turn_note(self) -> list[str]:
        return [] if self.procedure.turn_before_der else ["Publish: no turn before the DER."]
