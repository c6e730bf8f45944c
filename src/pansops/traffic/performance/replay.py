"""What an arrival's level-offs cost, against a continuous descent."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.traffic.performance.paths import AircraftModel


@dataclass(frozen=True)
class Cost:
    time_s: float
    fuel_kg: float | None


def replay(model: AircraftModel, level_offs: Sequence[tuple[float, float]]) -> Cost | None:
    """The extra time and fuel of (altitude_m, length_m) level-offs, at nominal mass.

    Both descents cover the same ground and the same descending parts, so they differ only in where the
    level distance is flown: at the level-offs or in the cruise. At or above the cruise it costs nothing.
    None where the model has no descent, or a level-off is below its altitudes.
    """
    if (level := model.level_flight) is None:
        return None
    # Written so that a NaN fails too.
    if not all(altitude >= level.altitude_m[0] - 0.01 and length >= 0 for altitude, length in level_offs):
        return None
    altitude_m, length_m = np.array(level_offs, dtype=float).reshape(-1, 2).T

    def extra(per_m: Floats) -> float:
        return float((np.interp(altitude_m, level.altitude_m, per_m) - per_m[-1]) @ length_m)

    fuel = level.fuel_kg_per_m
    return Cost(extra(level.time_s_per_m), None if fuel is None else extra(fuel))
