"""What the total-energy model needs to know of an aircraft."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pansops.criteria.atmosphere import Air
from pansops.geodesy.plane import Floats
from pansops.traffic.performance.paths import Mass, Operation

Configurations = NDArray[np.int64]


class Configuration(IntEnum):
    CLEAN = 0
    TAKEOFF = 1
    APPROACH = 2
    LANDING = 3


@dataclass(frozen=True)
class Schedule:
    """The least speed that applies is flown. `steps` are (height above the aerodrome, CAS up to it)."""

    steps: tuple[tuple[float, float], ...]
    low_cas_ms: float
    high_cas_ms: float
    mach: float


@dataclass(frozen=True, eq=False)
class State:
    """The aircraft at many points of a path at once."""

    air: Air
    tas_ms: Floats
    mass_kg: Floats
    configuration: Configurations


class Airframe(Protocol):
    """Forces are in newtons and fuel flows in kg/s, for all engines together."""

    source: str
    notes: tuple[str, ...]
    ceiling_m: float
    empty_kg: float
    heaviest_kg: float
    fastest_cas_ms: float

    def masses_kg(self, operation: Operation) -> dict[Mass, float]: ...

    def schedule(self, operation: Operation, mass_kg: float) -> Schedule: ...

    def configuration(
        self, operation: Operation, height_m: Floats, cas_ms: Floats, mass_kg: float
    ) -> Configurations: ...

    def drag(self, state: State) -> Floats: ...

    def climb_thrust(self, state: State, rate_ms: Floats) -> Floats: ...

    def descent_thrust(self, state: State) -> Floats: ...

    def fuel_flow(self, state: State, thrust: Floats) -> Floats: ...

    def level_fuel_flow(self, state: State) -> Floats: ...
