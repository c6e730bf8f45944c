"""An airframe from OpenAP's thrust, drag, fuel and observed speeds.

OpenAP's warm atmosphere keeps the standard density at sea level and stops at ISA+15. So it is always
asked about a standard day, at the same pressure and Mach number, where the drag is the same.
"""

import csv
import math
import warnings
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.traffic.performance.airframe import Configuration, Configurations, Schedule, State
from pansops.traffic.performance.calibration import GREATEST_GAIN, ObservedClimb, ThrustGain, fit_gain
from pansops.traffic.performance.openap_import import openap_parts
from pansops.traffic.performance.paths import Mass, NotModelled, Operation
from pansops.units import FT, KT

# OpenAP has none of what follows: these are this project's assumptions.
_LOAD: dict[Mass, float] = {"minimum": 0.25, "nominal": 0.6, "maximum": 1.0}
_FLAPS_DEG = {Configuration.TAKEOFF: 10, Configuration.APPROACH: 20, Configuration.LANDING: 35}
_FLAT_RATED_TO_C = 10.0
_THRUST_LOSS_PER_C = 0.0075
_STEADY_HEIGHT_M = {"departure": 1500 * FT, "arrival": 1000 * FT}
_FLAPS_UP_MARGIN_MS = {"departure": 40 * KT, "arrival": 60 * KT}
_GEAR_HEIGHT_M = 2000 * FT
_INTERMEDIATE_HEIGHT_M = 6000 * FT
_INTERMEDIATE_CAS_MS = 220 * KT


def openap_airframe(designator: str, calibrate: bool) -> "OpenapAirframe | NotModelled":
    # The list comes first because OpenAP would read a name as a file pattern.
    if designator.lower() not in openap_parts().prop.available_aircraft():
        return NotModelled(f"OpenAP has no model of {designator}.")
    try:
        return OpenapAirframe(designator, calibrate)
    except (ValueError, KeyError, TypeError) as error:
        return NotModelled(f"OpenAP's model of {designator} cannot be loaded: {error}")


@cache
def _column(file: str, key: str, value: str) -> dict[str, str]:
    """Two columns of one of the installed OpenAP's tables."""
    with (_data() / file).open(encoding="utf-8") as lines:
        return {row[key].upper(): row[value].upper() for row in csv.DictReader(lines)}


def _data() -> Path:
    return Path(openap_parts().prop.__file__).parent / "data"


def _fuel_model(name: str) -> Any:
    parts = openap_parts()
    # Given these, it does not import them through the whole package.
    given = {"Thrust": parts.thrust.Thrust, "Drag": parts.drag.Drag, "WRAP": parts.kinematic.WRAP}
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*using synonym")  # The notes say so.
        return type("FuelFlow", (parts.fuel.FuelFlow,), given)(name, use_synonym=True, force_engine=True)


def _masses_kg(aircraft: dict[str, Any], operation: Operation) -> dict[Mass, float]:
    empty, limit = aircraft["oew"], aircraft["mtow" if operation == "departure" else "mlw"]
    return {mass: empty + load * (limit - empty) for mass, load in _LOAD.items()}


class OpenapAirframe:
    def __init__(self, designator: str, calibrate: bool) -> None:
        self._model = model = _fuel_model(designator.lower())
        self._aircraft = aircraft = model.aircraft
        wrap = model.wrap
        self._observed = aircraft if wrap.ac == model.ac else openap_parts().prop.aircraft(wrap.ac)
        self._speeds = {
            operation: [float(each()["default"]) for each in statistics]
            for operation, statistics in (
                ("departure", (wrap.initclimb_vcas, wrap.climb_const_vcas, wrap.climb_const_mach)),
                ("arrival", (wrap.finalapp_vcas, wrap.descent_const_vcas, wrap.descent_const_mach)),
            )
        }
        self.source = f"OpenAP {version('openap')}"
        self.ceiling_m = float(aircraft["ceiling"])
        self.empty_kg = float(aircraft["oew"])
        self.heaviest_kg = float(aircraft["mtow"])
        self.fastest_cas_ms = float(aircraft["vmo"] or self._observed["vmo"]) * KT
        self.notes = tuple(self._borrowed(designator))
        self._gain = ThrustGain()
        if calibrate:
            self._calibrate()

    def _calibrate(self) -> None:
        """OpenAP's climb thrust falls so fast with altitude that a laden wide-body stops near FL200."""
        wrap = self._model.wrap
        low_km, high_km, rate_ms = (
            float(each()["default"])
            for each in (wrap.climb_cross_alt_concas, wrap.climb_cross_alt_conmach, wrap.climb_vs_concas)
        )
        self._gain = fitted = fit_gain(self, ObservedClimb(1000 * low_km, 1000 * high_km, rate_ms))
        if fitted.gain:
            result = "but is still short of" if fitted.gain == GREATEST_GAIN else "to give"
            self.notes += (
                f"The climb thrust is raised, by {100 * fitted.gain:.1f} % from {round(fitted.full_m / FT, -2):.0f} "
                f"ft up, {result} the rate of climb observed for {wrap.ac.upper()}.",
            )

    def _borrowed(self, designator: str) -> list[str]:
        notes = []
        if not (_data() / "dragpolar" / f"{designator.lower()}.yml").exists():
            lender = _column("dragpolar/_synonym.csv", "orig", "new")[designator]
            notes.append(f"The drag polar is that of {lender}: OpenAP has none for {designator}.")
        if self._observed is not self._aircraft:
            lender = self._model.wrap.ac.upper()
            notes.append(f"The speeds are those observed for {lender}: OpenAP has none for {designator}.")
        engine = self._model.engine_type
        fitted = _column("fuel/fuel_models.csv", "typecode", "engine_type").get(designator)
        if fitted is None:
            notes.append(f"The fuel flow is OpenAP's generic curve, scaled to the {engine} engine.")
        elif fitted != engine:
            notes.append(f"The fuel flow was fitted with the {fitted} engine, and is scaled to the {engine}.")
        return notes

    def masses_kg(self, operation: Operation) -> dict[Mass, float]:
        return _masses_kg(self._aircraft, operation)

    def _runway_cas_ms(self, operation: Operation, mass_kg: float) -> float:
        """The speed with the lift coefficient that the observed type has at its nominal mass."""
        observed = _masses_kg(self._observed, operation)["nominal"] / self._observed["wing"]["area"]
        return self._speeds[operation][0] * math.sqrt(mass_kg / self._aircraft["wing"]["area"] / observed)

    def schedule(self, operation: Operation, mass_kg: float) -> Schedule:
        _, cas, mach = self._speeds[operation]
        if self._observed is not self._aircraft:
            # Borrowed speeds may be too fast for this type.
            cas, mach = min(cas, 0.9 * self.fastest_cas_ms), min(mach, 0.95 * self._aircraft["mmo"])
        steps = [(_STEADY_HEIGHT_M[operation], self._runway_cas_ms(operation, mass_kg))]
        if operation == "arrival":
            steps.append((_INTERMEDIATE_HEIGHT_M, _INTERMEDIATE_CAS_MS))
        return Schedule(tuple(steps), cas, cas, mach)

    def configuration(
        self, operation: Operation, height_m: Floats, cas_ms: Floats, mass_kg: float
    ) -> Configurations:
        slow = cas_ms < self._runway_cas_ms(operation, mass_kg) + _FLAPS_UP_MARGIN_MS[operation]
        slow &= height_m < _INTERMEDIATE_HEIGHT_M
        if operation == "departure":
            return np.where(slow, Configuration.TAKEOFF, Configuration.CLEAN)
        flaps = np.where(slow, Configuration.APPROACH, Configuration.CLEAN)
        return np.where(height_m < _GEAR_HEIGHT_M, Configuration.LANDING, flaps)

    def drag(self, state: State) -> Floats:
        # With no flap and no gear this is the clean polar.
        flaps = np.array([_FLAPS_DEG.get(each, 0) for each in Configuration])[state.configuration]
        up, down = (
            self._model.drag.nonclean(state.mass_kg, *_standard_day(state), flaps, landing_gear=gear)
            for gear in (False, True)
        )
        return np.asarray(np.where(state.configuration == Configuration.LANDING, down, up))

    def climb_thrust(self, state: State, rate_ms: Floats) -> Floats:
        heat = _THRUST_LOSS_PER_C * np.maximum(state.air.isa_deviation_c - _FLAT_RATED_TO_C, 0)
        thrust = self._model.thrust.climb(*_standard_day(state), rate_ms / FT * 60)
        return np.asarray(thrust * (1 - heat) * self._gain.factor(state.air.altitude_m))

    def descent_thrust(self, state: State) -> Floats:
        return np.asarray(self._model.thrust.descent_idle(*_standard_day(state)))

    def fuel_flow(self, state: State, thrust: Floats) -> Floats:
        running = np.maximum(thrust, self.descent_thrust(state))
        # At one thrust, pressure and Mach number, a turbine's fuel flow goes as the root of the temperature.
        return np.asarray(self._model.at_thrust(running) * np.sqrt(state.air.warmth))

    def level_fuel_flow(self, state: State) -> Floats:
        return self.fuel_flow(state, self.drag(state))


def _standard_day(state: State) -> tuple[Floats, Floats]:
    """The TAS in knots that has the same Mach number, and the altitude in feet."""
    return state.tas_ms / np.sqrt(state.air.warmth) / KT, state.air.altitude_m / FT
