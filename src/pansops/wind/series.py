"""A flight's estimate as a table, in aviation units."""

import numpy as np
import polars as pl

from pansops.geodesy.plane import Floats
from pansops.units import DEG, FPM, FT, KT
from pansops.wind.estimate import FlightEstimate
from pansops.wind.measures import Measures
from pansops.wind.quantities import Mask


def tabulate(
    estimate: FlightEstimate, measures: Measures, landed: bool, others: dict[str, Floats]
) -> pl.DataFrame:
    """What the recording does not show is null."""
    time, wind, wind_sd = estimate.time, estimate.wind, estimate.wind_sd
    columns = {
        "time_s": time,
        "to_touchdown_s": time - (time[-1] if landed else np.nan),
        "altitude_ft": estimate.altitude / FT,
        "height_ft": measures.height / FT,
        "wind_speed_kt": np.hypot(wind[:, 0], wind[:, 1]) / KT,
        "wind_from_deg": np.arctan2(-wind[:, 1], -wind[:, 0]) / DEG % 360,
    }

    def add(name: str, unit: str, value: Floats, sd: Floats, seen: Mask | bool = True) -> None:
        size = {"_kt": KT, "_deg": DEG, "_fpm": FPM, "_percent": 0.01, "": 1.0}[unit]
        columns[name + unit] = np.where(seen, value / size, np.nan)
        columns[f"{name}_sd{unit}"] = np.where(seen, sd / size, np.nan)

    add("wind_north", "_kt", wind[:, 0], wind_sd[:, 0])
    add("wind_east", "_kt", wind[:, 1], wind_sd[:, 1])
    add("updraught", "_kt", -wind[:, 2], wind_sd[:, 2], estimate.vertical_seen)
    add("headwind", "_kt", measures.headwind, measures.headwind_sd)
    add("crosswind", "_kt", measures.crosswind, measures.crosswind_sd)
    add("sideslip", "_deg", estimate.beta, estimate.beta_sd, estimate.sideslip_seen)
    add("f_factor", "", measures.f_factor, measures.f_factor_sd)
    add("margin", "_percent", measures.margin, measures.margin_sd)
    for axis, name in enumerate(("roll", "pitch", "heading")):
        angle = estimate.attitude[:, axis]
        add(name, "_deg", angle % (2 * np.pi) if name == "heading" else angle, estimate.attitude_sd[:, axis])
    add("sink_rate", "_fpm", estimate.velocity[:, 2], estimate.velocity_sd[:, 2])
    for axis, name in enumerate(("north", "east")):
        add(f"velocity_{name}", "_kt", estimate.velocity[:, axis], estimate.velocity_sd[:, axis])
    columns["tas_kt"] = estimate.airspeed / KT
    columns["angle_of_attack_deg"] = np.where(estimate.vertical_seen, estimate.alpha / DEG, np.nan)
    rounded = {name: values.round(4) + 0.0 for name, values in (columns | others).items()}
    return pl.DataFrame(rounded, nan_to_null=True)
