"""The altitudes between which a route's aircraft fly."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.traffic.performance.paths import VerticalPath
from pansops.validation.routes import Route

Sense = Literal["at or below", "at or above"]

STEEPEST_DESCENT = 0.08
EDGE_SD = 2.0


@dataclass(frozen=True, eq=False)
class AltitudeEnvelope:
    """At each station. Aircraft fly from `low_m` to `high_m`, which are `EDGE_SD` deviations from the middle.

    The design allows nothing under `floor_m`, and a heavy aircraft can be no higher than `ceiling_m`.
    `gradient` is that at which they leave or join a restriction.
    """

    station_m: Floats
    low_m: Floats
    high_m: Floats
    floor_m: Floats
    ceiling_m: Floats
    gradient: float

    @property
    def middle_m(self) -> Floats:
        return (self.low_m + self.high_m) / 2

    def sd_m(self, least_m: float) -> Floats:
        return np.maximum((self.high_m - self.low_m) / (2 * EDGE_SD), least_m)

    def limits_m(self, sense: Sense, start_m: float, end_m: float) -> tuple[float, float]:
        """Between the stations: the restriction that changes nothing, and the hardest that can be flown."""
        inside = (self.station_m >= start_m) & (self.station_m <= end_m)
        ramp = self._ramp(sense, start_m, end_m)
        if sense == "at or below":
            return float(self.high_m[inside].max()), float((self.floor_m - ramp).max())
        # A climb joins the restriction along its ceiling, and a descent has to get down after it.
        return float(self.low_m[inside].min()), float(
            (self.ceiling_m + ramp)[self.station_m >= start_m].min()
        )

    def restricted(self, sense: Sense, altitude_m: float, start_m: float, end_m: float) -> tuple[Self, Self]:
        """With the aircraft spread as far as they may, and with all of them as near the restriction as any is."""
        ramp = self._ramp(sense, start_m, end_m)
        if sense == "at or below":
            low, high = (np.minimum(each, altitude_m + ramp) for each in (self.low_m, self.high_m))
            edge = high
        else:
            bound = np.minimum(altitude_m - ramp, self.ceiling_m)
            low, high = (np.maximum(each, bound) for each in (self.low_m, self.high_m))
            edge = low
        return replace(self, low_m=low, high_m=high), replace(self, low_m=edge, high_m=edge)

    def _ramp(self, sense: Sense, start_m: float, end_m: float) -> Floats:
        """How far the restriction eases. No aircraft climbs in a descent, or descends in a climb."""
        after = (self.gradient > 0) == (sense == "at or below")
        return abs(self.gradient) * np.maximum(
            self.station_m - end_m if after else start_m - self.station_m, 0
        )


def climbed_m(path: VerticalPath, from_m: float, distance_m: Floats) -> Floats:
    start = np.interp(from_m, path.altitude_m, path.distance_m)
    return np.asarray(np.interp(start + distance_m, path.distance_m, path.altitude_m))


def floor_m(route: Route, station: Floats, runway_m: float, *, turn_altitudes: bool = True) -> Floats:
    """The design's lowest altitudes, joined so that they can be flown."""
    lowest = route.lowest_m(station)
    # A missed approach's last altitude is where it levels off, and not one to be reached by the fix.
    legs = route.legs[:-1] if route.kind == "missed approach" else route.legs
    fixes = [
        (leg.station_m, leg.altitude_m)
        for leg in legs
        if leg.altitude_m is not None and (turn_altitudes or leg.fix is not None)
    ]
    if route.climbs and route.slope:
        # The design gradient holds to the end, unless the last leg gives an altitude.
        lowest = np.minimum(route.slope.at(station), max(_last_altitude_m(route), route.slope.altitude_m))
        before = 0.0, lowest[0]
        for at, altitude in fixes:
            if altitude > before[1] and at > before[0]:
                steady = np.interp(station, (before[0], at), (before[1], altitude), left=-np.inf)
                lowest, before = np.maximum(lowest, steady), (at, altitude)
        return lowest
    lowest = np.where(np.isnan(lowest), runway_m, lowest)
    for at, altitude in fixes:
        lowest = np.fmax(lowest, altitude - STEEPEST_DESCENT * np.maximum(station - at, 0))
    return _on_final(route, station, lowest)


def cap_m(route: Route, station: Floats, to_runway: Floats, runway_m: float) -> Floats:
    """The highest that the design lets an aircraft be: one that is to land has to get down."""
    if route.climbs:
        return np.full(station.shape, _last_altitude_m(route) if route.kind == "missed approach" else np.inf)
    if route.slope is None:
        return runway_m + STEEPEST_DESCENT * to_runway
    faf = _final_start_m(route)
    over_faf = route.slope.at(np.array(faf))
    return _on_final(
        route, station, over_faf + max(STEEPEST_DESCENT, -route.slope.gradient) * (faf - station)
    )


def _last_altitude_m(route: Route) -> float:
    altitude = route.legs[-1].altitude_m
    return np.inf if altitude is None else altitude


def _final_start_m(route: Route) -> float:
    return next((leg.station_m for leg in route.legs if leg.role in ("FAF", "FAP")), route.length_m)


def _on_final(route: Route, station: Floats, elsewhere: Floats) -> Floats:
    if route.slope is None:
        return elsewhere
    return np.where(station >= _final_start_m(route), route.slope.at(station), elsewhere)
