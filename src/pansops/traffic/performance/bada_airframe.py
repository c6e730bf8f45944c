"""An airframe from the user's BADA 3 files, through pyBADA."""

import math
import re
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from pansops.errors import InputError
from pansops.geodesy.plane import Floats
from pansops.tabular.text import read_bytes
from pansops.traffic.performance.airframe import Configuration, Configurations, Schedule, State
from pansops.traffic.performance.paths import Mass, NotModelled, Operation
from pansops.units import FT, KT

_NAMES = ("CR", "TO", "AP", "LD")
# Heights in feet, each with the parameter that gives the margin over the minimum speed below it.
_JET_CLIMB = {1500: "V_cl_1", 3000: "V_cl_2", 4000: "V_cl_3", 5000: "V_cl_4", 6000: "V_cl_5"}
_PROPELLER_CLIMB = {500: "V_cl_6", 1000: "V_cl_7", 1500: "V_cl_8"}
_TURBINE_DESCENT = {1000: "V_des_1", 1500: "V_des_2", 2000: "V_des_3", 3000: "V_des_4"}
_PISTON_DESCENT = {500: "V_des_5", 1000: "V_des_6", 1500: "V_des_7"}
# pyBADA never returns from a file that ends early, so it is given only those that have their ending.
_END = re.compile(rb"^(?!CD).*THE END", re.MULTILINE)
_ENDINGS = {
    ".GPF": _END,
    ".APF": _END,
    ".OPF": re.compile(rb"^CC====== Ground.*\n(?:CC.*\n)*CD.*/", re.MULTILINE),
}


class BadaFolder:
    """`files` are those read so far."""

    def __init__(self, folder: Path, name: str) -> None:
        if find_spec("pyBADA") is None:
            raise InputError("BADA files are read by pyBADA, which is not installed. Run: pip install pyBADA")
        if not (folder / "BADA.GPF").is_file():
            raise InputError(
                f"{name} is not a folder with BADA.GPF in it. Give the folder of the BADA 3 files."
            )
        self._folder, self._name = folder, name
        self._stems = {file.stem.rstrip("_"): file.stem for file in folder.glob("*.OPF")}
        self.files: list[Path] = []

    def airframe(self, designator: str) -> "BadaAirframe | NotModelled":
        if not (stem := self._stems.get(designator)):
            return NotModelled(f"{self._name} has no {designator.ljust(6, '_')}.OPF.")
        from pyBADA.bada3 import Bada3Aircraft

        files = [self._folder / name for name in ("BADA.GPF", f"{stem}.OPF", f"{stem}.APF")]
        if not files[-1].is_file():
            raise InputError(f"{self._name} has {stem}.OPF but no {stem}.APF. Both are needed.")
        for file in files:
            name = f"{self._name}/{file.name}"
            if not _ENDINGS[file.suffix].search(read_bytes(file, name)):
                raise InputError(
                    f"{name} is damaged: its last lines are missing. Copy it again from the release."
                )
        try:
            # Asked for by its file's name, it is not looked up among the synonyms.
            aircraft = Bada3Aircraft(badaVersion="", acName=stem, filePath=str(self._folder))
            airframe = BadaAirframe(aircraft, f"BADA 3 ({stem}.OPF) through pyBADA {version('pyBADA')}")
        except Exception as error:  # pyBADA lets any failure of its parser through.
            raise InputError(
                f"{self._name}: {stem}.OPF, {stem}.APF or BADA.GPF is damaged or is not BADA 3 "
                f"({type(error).__name__}: {error}). Copy them again from the release."
            ) from None
        if aircraft.SearchedACName != stem:
            return NotModelled(f"The synonyms in {self._name} turn {stem} into {aircraft.SearchedACName}.")
        self.files += files
        return airframe


class BadaAirframe:
    def __init__(self, aircraft: Any, source: str) -> None:
        self._aircraft = aircraft
        self._global = {entry["name"]: float(entry["value"]) for entry in aircraft.GPFdata}
        self.source = source
        self.notes: tuple[str, ...] = ()
        if not aircraft.CD0["LD"]:
            self.notes = ("Its file has no drag for flaps and gear, so the clean drag serves throughout.",)
        self.ceiling_m = float(aircraft.hmo) * FT
        self.empty_kg = float(aircraft.mass["minimum"])
        self.heaviest_kg = float(aircraft.mass["maximum"])
        self.fastest_cas_ms = float(aircraft.VMO) * KT
        # A file that lacks a value should fail here, where its name is known.
        for operation in "departure", "arrival":
            self.schedule(operation, self.heaviest_kg)

    def masses_kg(self, operation: Operation) -> dict[Mass, float]:
        """As in BADA's own performance tables, whose low mass is 1.2 times the least."""
        reference = float(self._aircraft.mass["reference"])
        low = 1.2 * self.empty_kg if 1.2 * self.empty_kg <= reference else self.empty_kg
        return {"minimum": low, "nominal": reference, "maximum": self.heaviest_kg}

    def _minimum_cas_ms(self, configuration: str, mass_kg: float) -> float:
        stall = float(self._aircraft.Vstall[configuration]) * KT
        return self._global["C_v_min"] * stall * math.sqrt(mass_kg / self._aircraft.mass["reference"])

    def schedule(self, operation: Operation, mass_kg: float) -> Schedule:
        engine = self._aircraft.engineType
        if operation == "departure":
            phase, flaps, margins = "cl", "TO", _JET_CLIMB if engine == "JET" else _PROPELLER_CLIMB
        else:
            turbine = engine in ("JET", "TURBOPROP")
            phase, flaps, margins = "des", "LD", _TURBINE_DESCENT if turbine else _PISTON_DESCENT
        least = self._minimum_cas_ms(flaps, mass_kg)
        steps = [(feet * FT, least + self._global[name] * KT) for feet, name in margins.items()]
        if margins is _TURBINE_DESCENT:
            steps.append((6000 * FT, 220 * KT))
        low, high, mach = map(float, self._aircraft.flightEnvelope.getSpeedSchedule(phase))
        return Schedule(tuple(steps), low, high, mach)

    def configuration(
        self, operation: Operation, height_m: Floats, cas_ms: Floats, mass_kg: float
    ) -> Configurations:
        if operation == "departure":
            low = height_m < self._global["H_max_to"] * FT
            return np.where(low, Configuration.TAKEOFF, Configuration.CLEAN)
        landing, approach = (
            (height_m < self._global[top] * FT) & (cas_ms < self._minimum_cas_ms(before, mass_kg) + 10 * KT)
            for top, before in (("H_max_ld", "AP"), ("H_max_app", "CR"))
        )
        return np.select([landing, approach], [Configuration.LANDING, Configuration.APPROACH])

    def drag(self, state: State) -> Floats:
        sigma = state.air.density / 1.225
        lift = self._aircraft.CL(sigma=sigma, mass=state.mass_kg, tas=state.tas_ms)
        drag = np.choose(state.configuration, [self._aircraft.CD(CL=lift, config=name) for name in _NAMES])
        return np.asarray(self._aircraft.D(sigma=sigma, tas=state.tas_ms, CD=drag))

    def _full_thrust(self, state: State) -> Floats:
        air = state.air
        return np.asarray(self._aircraft.TMax(air.altitude_m, air.isa_deviation_c, "MCMB", state.tas_ms))

    def climb_thrust(self, state: State, rate_ms: Floats) -> Floats:
        return self._full_thrust(state)

    def descent_thrust(self, state: State) -> Floats:
        # pyBADA's own takes one altitude at a time.
        aircraft = self._aircraft
        low = np.array([aircraft.CTdeslow, aircraft.CTdeslow, aircraft.CTdesapp, aircraft.CTdesld])
        change_ft = max(aircraft.HpDes, self._global["H_max_app"] if aircraft.CD0["LD"] else 0)
        share = np.where(state.air.altitude_m > change_ft * FT, aircraft.CTdeshigh, low[state.configuration])
        return np.asarray(share * self._full_thrust(state))

    def fuel_flow(self, state: State, thrust: Floats) -> Floats:
        idle = self._aircraft.ffMin(h=state.air.altitude_m)
        running = np.maximum(self._aircraft.ffnom(v=state.tas_ms, T=thrust), idle)
        # One newton covers the rounding of a thrust that comes back from the energy balance.
        gliding = (state.configuration == Configuration.CLEAN) & (thrust <= self.descent_thrust(state) + 1)
        return np.asarray(np.where(gliding, idle, running))

    def level_fuel_flow(self, state: State) -> Floats:
        return np.asarray(self._aircraft.ffnom(v=state.tas_ms, T=self.drag(state)) * self._aircraft.CfCrz)
