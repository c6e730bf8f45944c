"""Fits a correction to climb thrust, so that a type climbs as fast as it has been seen to."""

from dataclasses import dataclass

import numpy as np

from pansops.criteria.atmosphere import Air
from pansops.geodesy.plane import Floats
from pansops.traffic.performance.airframe import Airframe, Configuration, State
from pansops.units import G

# Thrust is never cut, and a type that needs more than this is left short of its observed rate.
GREATEST_GAIN = 0.6
_BURNT = 0.02


@dataclass(frozen=True)
class ObservedClimb:
    """The mean rate between two altitudes, at constant CAS."""

    low_m: float
    high_m: float
    rate_ms: float


@dataclass(frozen=True)
class ThrustGain:
    """Nothing at sea level, growing evenly to `gain` at `full_m`, and the same above."""

    gain: float = 0.0
    full_m: float = 1.0

    def factor(self, altitude_m: Floats) -> Floats:
        return 1 + self.gain * np.clip(altitude_m / self.full_m, 0, 1)


def fit_gain(airframe: Airframe, observed: ObservedClimb) -> ThrustGain:
    """The least gain, in steps of 0.5 %, that gives the observed rate at nominal mass on a standard day."""
    takeoff_kg = airframe.masses_kg("departure")["nominal"]
    air = Air.at(np.linspace(observed.low_m, observed.high_m, 40), 0.0)
    same = np.ones_like(air.altitude_m)
    tas = air.tas_ms(airframe.schedule("departure", takeoff_kg).high_cas_ms * same)
    state = State(air, tas, takeoff_kg * (1 - _BURNT) * same, np.full(len(tas), Configuration.CLEAN))
    thrust, drag = airframe.climb_thrust(state, observed.rate_ms * same), airframe.drag(state)
    energy_m = air.altitude_m + tas**2 / (2 * G)
    full_m = (observed.low_m + observed.high_m) / 2
    for gain in np.arange(0, GREATEST_GAIN, 0.005):
        fitted = ThrustGain(float(gain), full_m)
        power = (thrust * fitted.factor(air.altitude_m) - drag) * tas / (state.mass_kg * G)
        allowed_s = (observed.high_m - observed.low_m) / observed.rate_ms
        if power.min() > 0 and np.trapezoid(1 / power, energy_m) <= allowed_s:
            return fitted
    return ThrustGain(GREATEST_GAIN, full_m)
