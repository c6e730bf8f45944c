"""The side-force coefficient Cy, and its derivative Cyβ in level flight."""

from dataclasses import replace

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.units import DEG, FPM
from pansops.wind.aircraft import AircraftData
from pansops.wind.estimate import FlightEstimate
from pansops.wind.kinematics import STEP_S
from pansops.wind.problem import moving_mean
from pansops.wind.quantities import Mask
from pansops.wind.recording import Channels
from pansops.wind.results import Measure, SideForce

_LEVEL_MS, _LEVEL_BANK, _SHORTEST_S = 300 * FPM, 10 * DEG, 10.0
# Below this, the error of sideslip swamps the ratio.
_LEAST_SIDESLIP = 1 * DEG


def side_force_coefficient(
    channels: Channels, time: Floats, bias: float, airframe: AircraftData, dynamic_pressure: Floats
) -> Floats:
    """Cy = m·ay / (q·S). NaN without the lateral acceleration, the mass or the wing area."""
    lateral = channels.get("lateral_acceleration")
    if lateral is None or not airframe.loading_known:
        return np.full(len(time), np.nan)
    return np.where(
        lateral.covers(time), (lateral.at(time) - bias) * airframe.loading / dynamic_pressure, np.nan
    )


def level_flight(estimate: FlightEstimate, cy: Floats, vane: bool) -> tuple[SideForce | None, Mask, Floats]:
    """The summary, the level steps, and Cyβ = Cy/β at each step at which it can be had."""
    level = (abs(moving_mean(estimate.velocity[:, 2], 10)) < _LEVEL_MS) & np.isfinite(cy) & estimate.wind_seen
    level &= abs(estimate.attitude[:, 0]) < _LEVEL_BANK
    ratio = np.full(len(cy), np.nan)
    if level.sum() * STEP_S < _SHORTEST_S:
        return None, level, ratio
    force, beta = moving_mean(np.nan_to_num(cy), 0.75), moving_mean(estimate.beta, 0.75)
    slipping = level & (abs(beta) > _LEAST_SIDESLIP)
    ratio[slipping] = force[slipping] / beta[slipping]
    slope = float(force[slipping] @ beta[slipping] / np.sum(beta[slipping] ** 2)) if slipping.any() else None
    second = round(1 / STEP_S)
    rise = Measure("side force", "rise of Cyβ in a second", "not assessed", "%", 100.0)
    # Measured against the usual slope, so that a ratio near zero cannot make any change look large.
    growth = (abs(ratio[second:]) - abs(ratio[:-second])) / max(abs(slope or 0), 0.05) * 100
    if not vane:
        rise = replace(
            rise, remark="Sideslip comes from the side force itself, so Cyβ needs a sideslip vane."
        )
    elif np.isnan(growth).all():
        rise = replace(rise, remark="Sideslip never stayed above 1° for a second.")
    else:
        step = int(np.nanargmax(growth))
        rise = replace(rise, value=float(growth[step]), time_s=float(estimate.time[step + second]))
        rise = replace(rise, status="hazard" if growth[step] >= rise.limit else "clear")
    return (
        SideForce(float(level.sum() * STEP_S), float(abs(cy[level]).max()), slope, vane, rise),
        level,
        ratio,
    )
