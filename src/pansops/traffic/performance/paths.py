"""What every source of performance yields: vertical paths, and the model that holds them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from pansops.geodesy.plane import Floats

Mass = Literal["minimum", "nominal", "maximum"]
Operation = Literal["departure", "arrival"]
MASSES: tuple[Mass, ...] = ("minimum", "nominal", "maximum")
OPERATIONS: tuple[Operation, ...] = ("departure", "arrival")


@dataclass(frozen=True, eq=False)
class VerticalPath:
    """By ascending altitude. Distance, time and fuel count from lift-off, or back from touchdown.

    `mass_kg` is the mass on the runway.
    """

    altitude_m: Floats
    distance_m: Floats
    time_s: Floats
    tas_ms: Floats
    vertical_rate_ms: Floats
    fuel_kg: Floats | None
    mass_kg: float | None


@dataclass(frozen=True, eq=False)
class LevelFlight:
    """What a metre of level flight takes in an arrival. The last altitude is the cruise."""

    altitude_m: Floats
    time_s_per_m: Floats
    fuel_kg_per_m: Floats | None


@dataclass(frozen=True)
class NotModelled:
    reason: str


@dataclass(frozen=True, eq=False)
class AircraftModel:
    """`modelled_as` differs from `aircraft_type` only where the design asks for a substitute."""

    aircraft_type: str
    modelled_as: str
    source: str
    notes: tuple[str, ...]
    paths: Mapping[tuple[Operation, Mass], VerticalPath] = field(repr=False)
    level_flight: LevelFlight | None = field(repr=False)

    @property
    def masses(self) -> tuple[Mass, ...]:
        return tuple(mass for mass in MASSES if any((each, mass) in self.paths for each in OPERATIONS))

    def path(self, operation: Operation, mass: Mass = "nominal") -> VerticalPath | None:
        return self.paths.get((operation, mass))
