"""Flies an airframe at each mass, with what the design says of its type."""

from dataclasses import replace

from pansops.design.performance import Masses, PerformanceSettings, TypeSettings
from pansops.errors import InputError, located
from pansops.traffic.performance.airframe import Airframe
from pansops.traffic.performance.energy import FINAL_HEIGHT_M, Conditions, climb, descend, fly_level
from pansops.traffic.performance.paths import (
    OPERATIONS,
    AircraftModel,
    Mass,
    NotModelled,
    Operation,
    VerticalPath,
)
from pansops.units import FT, KT

_TOP_M = 30_000 * FT
# Variants of a type differ in their limits, so a mass may lie somewhat outside the model's.
_MASS_MARGIN = 0.2


def fly(
    airframe: Airframe, flown: str, modelled_as: str, settings: PerformanceSettings, elevation_m: float
) -> AircraftModel | NotModelled:
    cruise_m = settings.cruise_altitude.m
    top_m = min(max(_TOP_M, cruise_m), airframe.ceiling_m)
    if top_m <= elevation_m + FINAL_HEIGHT_M:
        return NotModelled(
            f"The aerodrome is too high for {modelled_as}, which is flown to {top_m / FT:.0f} ft."
        )
    conditions = Conditions(elevation_m, top_m, settings.isa_deviation.si)
    own = settings.aircraft_types.get(flown, TypeSettings())
    notes = [*airframe.notes, *_overrides(own)]
    paths: dict[tuple[Operation, Mass], VerticalPath] = {}
    for operation in OPERATIONS:
        with located(f"traffic.performance.aircraft_types.{flown}"):
            masses, cas_ms = _masses(airframe, operation, own), _speed(airframe, operation, own)
        for mass, mass_kg in masses.items():
            schedule = airframe.schedule(operation, mass_kg)
            schedule = replace(schedule, high_cas_ms=cas_ms or schedule.high_cas_ms)
            if operation == "arrival":
                paths[operation, mass] = descend(airframe, schedule, mass_kg, conditions)
            elif path := climb(
                airframe, schedule, mass_kg, conditions, own.climb_thrust.si if own.climb_thrust else 1.0
            ):
                paths[operation, mass] = path
                if (end_m := path.altitude_m[-1]) < top_m:
                    notes.append(f"At {mass} mass the climb falls below 300 ft/min at {end_m / FT:.0f} ft.")
            else:
                notes.append(f"At {mass} mass it cannot climb from this aerodrome.")
    if top_m < cruise_m:
        notes.append(f"Level-offs are held against a cruise at its ceiling, {top_m / FT:.0f} ft.")
    level = fly_level(airframe, paths["arrival", "nominal"], cruise_m, conditions)
    return AircraftModel(flown, modelled_as, airframe.source, tuple(notes), paths, level)


def _masses(airframe: Airframe, operation: Operation, own: TypeSettings) -> dict[Mass, float]:
    key = "takeoff_mass" if operation == "departure" else "landing_mass"
    masses = airframe.masses_kg(operation)
    low, high = (1 - _MASS_MARGIN) * airframe.empty_kg, (1 + _MASS_MARGIN) * airframe.heaviest_kg
    with located(key):
        for name in masses:
            if given := getattr(getattr(own, key), name):
                if not low <= given.si <= high:
                    raise InputError(
                        f"{name} is {given}, which does not fit the model. Give {low:.0f} kg to {high:.0f} kg."
                    )
                masses[name] = given.si
        if list(masses.values()) != sorted(masses.values()):
            found = ", ".join(f"{name} {mass_kg:.0f} kg" for name, mass_kg in masses.items())
            raise InputError(f"with the model's own, the masses are {found}. Give all three, in order.")
    return masses


def _speed(airframe: Airframe, operation: Operation, own: TypeSettings) -> float | None:
    key = "climb_speed" if operation == "departure" else "descent_speed"
    if not (given := getattr(own, key)):
        return None
    heaviest = airframe.schedule(operation, airframe.masses_kg(operation)["maximum"])
    low, high = min(cas for _, cas in heaviest.steps), airframe.fastest_cas_ms
    with located(key):
        if not low - KT / 2 <= given.si <= high + KT / 2:
            raise InputError(f"{given} does not fit the model. Give {low / KT:.0f} kt to {high / KT:.0f} kt.")
    return float(given.si)


def _overrides(own: TypeSettings) -> list[str]:
    given = []
    for key, value in own:
        if isinstance(value, Masses):
            given += [f"{key}.{name} {mass}" for name, mass in value if mass]
        elif value:
            given.append(f"{key} {value}")
    return [f"The design sets {', '.join(given)}."] if given else []
