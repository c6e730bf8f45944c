"""Flies a designed route, by the performance model or as recorded flights do."""

from dataclasses import dataclass, replace

import numpy as np

from pansops.criteria.catalogue import Category
from pansops.criteria.flight import true_airspeed
from pansops.geodesy.plane import Floats
from pansops.procedures.site import Site
from pansops.traffic.performance.paths import VerticalPath
from pansops.validation.conflict.envelope import (
    EDGE_SD,
    STEEPEST_DESCENT,
    AltitudeEnvelope,
    cap_m,
    climbed_m,
    floor_m,
)
from pansops.validation.conflict.observed import FittedProfile
from pansops.validation.conflict.trajectory import Trajectory
from pansops.validation.routes import Route

_STEP_M = 200.0
# The share of the runway that is left at lift-off.
_AIRBORNE = 1 / 3
# Cross-track error changes from one leg's to the next over about this distance.
_SETTLING_M = 3000.0


@dataclass(frozen=True, eq=False)
class RoutePlan:
    """What is to fly a route. `beyond_m` is from an arrival's end to the runway. `heavy` limits a climb."""

    route: Route
    category: Category
    path: VerticalPath
    heavy: VerticalPath
    beyond_m: float

    @property
    def station_m(self) -> Floats:
        length = self.route.length_m
        return np.linspace(0, length, int(length / _STEP_M) + 3)

    def to_runway_m(self, site: Site) -> Floats:
        route = self.route
        if not route.climbs:
            return route.length_m - self.station_m + self.beyond_m
        runway = site.design.runways[route.runway or ""]
        return self.station_m + _AIRBORNE * abs(
            site.plane.point(runway.end) - site.plane.point(runway.threshold)
        )


@dataclass(frozen=True, eq=False)
class NominalFlight:
    """The `trajectory` has a point at each station of the `envelope`. The model climbs `short_m` too little."""

    route: Route
    envelope: AltitudeEnvelope
    trajectory: Trajectory
    least_sd_m: float
    short_m: float

    def within(self, envelope: AltitudeEnvelope) -> Trajectory:
        """At the same times."""
        return replace(
            self.trajectory, altitude_m=envelope.middle_m, vertical_sd_m=envelope.sd_m(self.least_sd_m)
        )

    def station_m(self, time_s: Floats) -> Floats:
        return np.interp(time_s, self.trajectory.time_s, self.envelope.station_m)


def fly(site: Site, plan: RoutePlan, fit: FittedProfile | None, cross_track_m: float | None) -> NominalFlight:
    route, station, settings = plan.route, plan.station_m, site.design.conflict
    errors, to_runway = settings.errors, plan.to_runway_m(site)
    runway_m = site.design.aerodrome.elevation.m
    floor = floor_m(route, station, runway_m)
    cap = np.maximum(cap_m(route, station, to_runway, runway_m), floor)
    model, ceiling = _modelled(plan, plan.path, to_runway, floor), cap
    gradient, short = -STEEPEST_DESCENT, 0.0
    if route.climbs:
        ceiling = np.clip(_modelled(plan, plan.heavy, to_runway, floor), floor, cap)
        gradient = max(
            float(model[-1] - model[0]) / route.length_m, route.slope.gradient if route.slope else 0
        )
        short = float((floor_m(route, station, runway_m, turn_altitudes=False) - model).max())

    nominal = np.clip(model, floor, cap)
    ahead_s = _integral(1 / _speed_ms(site, plan, nominal, None), station)
    reach = EDGE_SD * (errors.vertical.m + errors.vertical_growth.m * ahead_s / 60)
    if route.climbs:
        # Those that level off get there sooner or later, and none comes down again.
        nominal = np.maximum(model, floor)
        low, high = np.maximum.accumulate(nominal - reach), nominal + reach
    else:
        high = floor if settings.descent == "lowest" else np.maximum.accumulate((nominal + reach)[::-1])[::-1]
        low = nominal - reach if settings.descent == "continuous" else floor
    if fit:
        low = _observed(fit.altitude_m - EDGE_SD * fit.vertical_sd_m, low, station)
        high = _observed(fit.altitude_m + EDGE_SD * fit.vertical_sd_m, high, station)
    low, high = np.clip(np.sort([low, high], axis=0), floor, cap)
    envelope = AltitudeEnvelope(station, low, high, floor, ceiling, gradient)

    speed = _speed_ms(site, plan, envelope.middle_m, fit)
    time = _integral(1 / speed, station)
    drifting = _integral(errors.along_track.si / speed, time)
    trajectory = Trajectory(
        time,
        route.at(station),
        envelope.middle_m,
        fit.drift * time if fit and fit.drift is not None else drifting,
        _cross_sd_m(site, route, station, cross_track_m),
        envelope.sd_m(errors.vertical.m),
    )
    return NominalFlight(route, envelope, trajectory, errors.vertical.m, short)


def _modelled(plan: RoutePlan, path: VerticalPath, to_runway: Floats, floor: Floats) -> Floats:
    if plan.route.kind == "missed approach":
        return climbed_m(path, float(floor[0]), plan.station_m)
    return np.interp(to_runway, path.distance_m, path.altitude_m)


def _observed(seen: Floats, modelled: Floats, station: Floats) -> Floats:
    """Where too few flights were seen, the model carries on from the nearest place where enough were."""
    known = np.isfinite(seen)
    return (
        modelled + np.interp(station, station[known], (seen - modelled)[known]) if known.any() else modelled
    )


def _speed_ms(site: Site, plan: RoutePlan, altitude: Floats, fit: FittedProfile | None) -> Floats:
    """In still air, and no faster than the legs and the category allow."""
    route, criteria = plan.route, site.criteria(site.design.procedures[plan.route.procedure])
    limits = np.array([leg.ias_limit_ms or np.inf for leg in route.legs])
    # A limit holds until its fix in a climb, and from its leg on in a descent.
    limits = np.minimum.accumulate(limits[::-1])[::-1] if route.climbs else np.minimum.accumulate(limits)
    for number, leg in enumerate(route.legs):
        if route.kind == "approach":
            key = "ias_final_max" if leg.segment == "final" else "ias_initial_max"
            limits[number] = min(limits[number], criteria(key, plan.category))
        elif route.kind == "missed approach":
            limits[number] = min(limits[number], criteria("ias_missed_final", plan.category))
        elif plan.category in "ABH":
            # The model's jets are faster than anything in these categories.
            limits[number] = min(limits[number], 1.1 * criteria("ias_missed_final", plan.category))
    warmer = site.design.traffic.performance.isa_deviation.si
    factor = [true_airspeed(1.0, min(each, 20_000), criteria, warmer) for each in altitude.tolist()]
    speed = np.interp(altitude, plan.path.altitude_m, plan.path.tas_ms)
    if fit:
        speed = np.where(np.isfinite(fit.speed_ms), fit.speed_ms, speed)
    return np.asarray(np.minimum(speed, limits[route.leg_at(plan.station_m)] * factor))


def _cross_sd_m(site: Site, route: Route, station: Floats, fitted_m: float | None) -> Floats:
    errors = site.design.conflict.errors
    legs = route.leg_at(station)
    guided = np.full(station.shape, errors.cross_track.m) if errors.cross_track else route.xtt_m(station) / 2
    if fitted_m is not None:
        # Most recorded arrivals are vectored onto the final, and say little of an initial segment.
        initial = np.array([leg.segment == "initial" for leg in route.legs])[legs]
        guided = np.maximum(guided * initial, fitted_m)
    fixed = np.array([leg.fixed for leg in route.legs])[legs]
    sd = np.where(fixed, guided, np.maximum(guided, errors.unguided.m))
    count = int(_SETTLING_M / _STEP_M) // 2
    return np.convolve(np.pad(sd, count, mode="edge"), np.full(2 * count + 1, 1 / (2 * count + 1)), "valid")


def _integral(rate: Floats, over: Floats) -> Floats:
    return np.append(0, np.cumsum(np.diff(over) * (rate[1:] + rate[:-1]) / 2))
