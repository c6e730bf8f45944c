"""Climb and descent by total energy: (T − D) ds = m g d(h + V²/2g).

A fixed share of the energy goes to each change of speed, so speed follows from altitude alone.
A whole path is then one sum, repeated until its mass and rate settle.
"""

from dataclasses import dataclass

import numpy as np

from pansops.criteria.atmosphere import Air
from pansops.geodesy.plane import Floats
from pansops.traffic.performance.airframe import Airframe, Configuration, Schedule, State
from pansops.traffic.performance.paths import LevelFlight, Operation, VerticalPath
from pansops.units import DEG, FT, KT, G

SPEED_LIMIT_MS = 250 * KT
SPEED_LIMIT_ALTITUDE_M = 10_000 * FT
FINAL_HEIGHT_M = 3000 * FT
FINAL_ANGLE = 3 * DEG
# Kinetic energy gained or lost for each unit of potential energy, while the speed changes.
_EXCHANGE = 0.7 / 0.3
_EXCHANGE_ON_FINAL = 0.4
_STEP_M = 100 * FT
_LEAST_CLIMB_MS = 300 * FT / 60
# An airframe that barely sinks at its descent thrust is throttled back further.
_LEAST_DESCENT_GRADIENT = 0.02
_PASSES = 4


@dataclass(frozen=True)
class Conditions:
    elevation_m: float
    top_m: float
    isa_deviation_c: float


@dataclass(frozen=True, eq=False)
class _Steps:
    """`altitude_m` and `tas_ms` are at the ends of the steps, and the rest is for each step."""

    altitude_m: Floats
    tas_ms: Floats
    rise_m: Floats
    energy_m: Floats
    air: Air
    mean_tas_ms: Floats

    @classmethod
    def plan(cls, schedule: Schedule, conditions: Conditions, final_top_m: float) -> "_Steps":
        limits = [(conditions.elevation_m + height, cas) for height, cas in schedule.steps]
        limits.append((SPEED_LIMIT_ALTITUDE_M, min(schedule.low_cas_ms, SPEED_LIMIT_MS)))
        altitude = _grid(conditions, [final_top_m, *(top for top, _ in limits)])
        cas = np.full_like(altitude, schedule.high_cas_ms)
        for top, limit in limits:
            cas[altitude <= top + 0.01] = np.minimum(cas[altitude <= top + 0.01], limit)
        ends = Air.at(altitude, conditions.isa_deviation_c)
        air = Air.at(_middle(altitude), conditions.isa_deviation_c)
        rise = np.diff(altitude) * air.warmth
        wanted = np.minimum(ends.tas_ms(cas), schedule.mach * ends.sound_ms) ** 2 / (2 * G)
        # Seen upward, a climb and a descent alike gain speed above each limit, as fast as the exchange allows.
        allowed = _total(rise * np.where(air.altitude_m < final_top_m, _EXCHANGE_ON_FINAL, _EXCHANGE))
        kinetic = allowed + np.minimum.accumulate(wanted - allowed)
        tas = np.sqrt(2 * G * kinetic)
        return cls(altitude, tas, rise, rise + np.diff(kinetic), air, _middle(tas))

    def path(self, along_m: Floats, fuel_kg: Floats, mass_kg: float, sign: int) -> VerticalPath:
        """The path over the first steps, as many as `along_m` has."""
        count = len(along_m)
        altitude = self.altitude_m[: count + 1]
        time = _total(along_m / self.mean_tas_ms[:count])
        distance = _total(np.sqrt(along_m**2 - self.rise_m[:count] ** 2))
        rate = sign / np.gradient(time, altitude)
        return VerticalPath(
            altitude, distance, time, self.tas_ms[: count + 1], rate, _total(fuel_kg), mass_kg
        )


def climb(
    airframe: Airframe, schedule: Schedule, mass_kg: float, conditions: Conditions, thrust_share: float = 1.0
) -> VerticalPath | None:
    """Ends where less than 300 ft/min is left. None if that is so on the runway."""
    steps = _Steps.plan(schedule, conditions, conditions.elevation_m)
    tas = steps.mean_tas_ms
    fuel, rate = np.zeros_like(tas), np.full_like(tas, 10.0)
    for _ in range(_PASSES):
        state = _state(airframe, "departure", steps.air, tas, mass_kg, -_middle(_total(fuel)), conditions)
        thrust = thrust_share * airframe.climb_thrust(state, rate)
        power = (thrust - airframe.drag(state)) * tas / (state.mass_kg * G)
        able = np.logical_and.accumulate(power >= _LEAST_CLIMB_MS)
        time = steps.energy_m / np.maximum(power, _LEAST_CLIMB_MS)
        fuel, rate = able * time * airframe.fuel_flow(state, thrust), steps.rise_m / time
    return steps.path((time * tas)[able], fuel[able], mass_kg, 1) if able[0] else None


def descend(airframe: Airframe, schedule: Schedule, mass_kg: float, conditions: Conditions) -> VerticalPath:
    """At descent thrust down to the final approach, and on it at the thrust that holds the path."""
    final_top_m = conditions.elevation_m + FINAL_HEIGHT_M
    steps = _Steps.plan(schedule, conditions, final_top_m)
    tas = steps.mean_tas_ms
    final = steps.air.altitude_m < final_top_m
    fuel = np.zeros_like(tas)
    for _ in range(_PASSES - 1):
        state = _state(airframe, "arrival", steps.air, tas, mass_kg, _middle(_total(fuel)), conditions)
        drag, weight = airframe.drag(state), state.mass_kg * G
        loss = np.maximum((drag - airframe.descent_thrust(state)) / weight, _LEAST_DESCENT_GRADIENT)
        along = np.where(final, steps.rise_m / np.sin(FINAL_ANGLE), steps.energy_m / loss)
        fuel = along / tas * airframe.fuel_flow(state, drag - weight * steps.energy_m / along)
    return steps.path(along, fuel, mass_kg, -1)


def fly_level(
    airframe: Airframe, descent: VerticalPath, cruise_m: float, conditions: Conditions
) -> LevelFlight:
    """Level flight at the speed and mass that `descent` has at each altitude."""
    assert descent.mass_kg is not None and descent.fuel_kg is not None
    altitude = up_to(descent.altitude_m, cruise_m)
    tas, fuel = (np.interp(altitude, descent.altitude_m, each) for each in (descent.tas_ms, descent.fuel_kg))
    air = Air.at(altitude, conditions.isa_deviation_c)
    state = _state(airframe, "arrival", air, tas, descent.mass_kg, fuel, conditions)
    # The gear stays up until the aircraft leaves its level.
    state.configuration[state.configuration == Configuration.LANDING] = Configuration.APPROACH
    return LevelFlight(altitude, 1 / tas, airframe.level_fuel_flow(state) / tas)


def up_to(altitude_m: Floats, top_m: float) -> Floats:
    """The altitudes, ending at `top_m` if they reach it."""
    top_m = min(top_m, altitude_m[-1])
    return np.append(altitude_m[altitude_m < top_m - 0.01], top_m)


def _state(
    airframe: Airframe,
    operation: Operation,
    air: Air,
    tas_ms: Floats,
    runway_mass_kg: float,
    extra_kg: Floats,
    conditions: Conditions,
) -> State:
    height = air.altitude_m - conditions.elevation_m
    configuration = airframe.configuration(operation, height, air.cas_ms(tas_ms), runway_mass_kg)
    return State(air, tas_ms, runway_mass_kg + extra_kg, configuration)


def _grid(conditions: Conditions, breaks_m: list[float]) -> Floats:
    low, high = conditions.elevation_m, conditions.top_m
    regular = np.arange(np.ceil(low / _STEP_M), high / _STEP_M) * _STEP_M
    inner = np.sort(np.concatenate([regular, breaks_m]))
    inner = inner[(np.diff(inner, prepend=-np.inf) > 0.005) & (inner > low + 0.005) & (inner < high - 0.005)]
    return np.concatenate([[low], inner, [high]])


def _middle(values: Floats) -> Floats:
    return (values[1:] + values[:-1]) / 2


def _total(steps: Floats) -> Floats:
    return np.concatenate([[0.0], np.cumsum(steps)])
