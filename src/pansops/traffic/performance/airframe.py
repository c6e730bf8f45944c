"""What the total-energy model needs to know of an aircraft."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from pansops.traffic.performance.atmosphere import Air
from pansops.traffic.performance.paths import Array, Mass, Operation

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
    tas_ms: Array
    mass_kg: Array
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
        self, operation: Operation, height_m: Array, cas_ms: Array, mass_kg: float
    ) -> Configurations: ...

    def drag(self, state: State) -> Array: ...

    def climb_thrust(self, state: State, rate_ms: Array) -> Array: ...

    def descent_thrust(self, state: State) -> Array: ...

    def fuel_flow(self, state: State, thrust: Array) -> Array: ...

    def level_fuel_flow(self, state: State) -> Array: ...
