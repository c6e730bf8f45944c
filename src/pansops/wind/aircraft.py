"""The aircraft's data: the map's figures, and defaults that the result names."""

from dataclasses import dataclass

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.units import FPM, KT, G
from pansops.wind.channel_map import MappedAircraft
from pansops.wind.recording import Channels

_SLOPE = -0.8
_SLOW_LIFT_COEFFICIENT = 1.3
_LOADINGS = 30.0, 700.0
_CROSSWIND_LIMIT = 30 * KT
_SINK_RATE_LIMIT = 600 * FPM


@dataclass(frozen=True, eq=False)
class AircraftData:
    """`loading` is mass over wing area. `doubt` is the standard deviation of the side force, as a share."""

    loading: Floats
    loading_known: bool
    side_force_slope: float
    doubt: float
    crosswind_limit: float
    sink_rate_limit: float
    approach_speed: float | None
    defaults: tuple[str, ...]

    @classmethod
    def of(
        cls, given: MappedAircraft, channels: Channels, time: Floats, dynamic_pressure: Floats
    ) -> "AircraftData":
        defaults = []
        mass = channels["mass"].at(time) if "mass" in channels else given.mass.si if given.mass else None
        if mass is not None and (area := given.wing_area_m2):
            loading, known = mass / area * np.ones(len(time)), True
        else:
            slow = float(np.quantile(dynamic_pressure, 0.02))
            guess = float(np.clip(slow * _SLOW_LIFT_COEFFICIENT / G, *_LOADINGS))
            loading, known = np.full(len(time), guess), False
            defaults.append(
                f"mass and wing_area: {guess:.0f} kg/m², from a lift coefficient of "
                f"{_SLOW_LIFT_COEFFICIENT} at the lowest speed"
            )
        if not given.side_force_slope:
            defaults.append(f"side_force_slope: {_SLOPE} per radian")
        if not given.crosswind_limit:
            defaults.append(f"crosswind_limit: {_CROSSWIND_LIMIT / KT:.0f} kt, which suits an airliner")
        if not given.sink_rate_limit:
            defaults.append(f"sink_rate_limit: {_SINK_RATE_LIMIT / FPM:.0f} ft/min")
        if not given.approach_speed:
            defaults.append("approach_speed: the median true airspeed on short final")
        return cls(
            loading,
            known,
            given.side_force_slope or _SLOPE,
            0.2 if known and given.side_force_slope else 0.4,
            given.crosswind_limit.si if given.crosswind_limit else _CROSSWIND_LIMIT,
            given.sink_rate_limit.si if given.sink_rate_limit else _SINK_RATE_LIMIT,
            given.approach_speed.si if given.approach_speed else None,
            tuple(defaults),
        )
