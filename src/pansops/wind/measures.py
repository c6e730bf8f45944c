"""The measures of hazard along a flight: wind components, the F-factor and the lateral margin R."""

from dataclasses import dataclass

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.units import FT, G
from pansops.wind.aircraft import AircraftData
from pansops.wind.estimate import FlightEstimate
from pansops.wind.kinematics import STEP_S
from pansops.wind.problem import moving_mean
from pansops.wind.quantities import Mask
from pansops.wind.results import Band

F_DISTANCE_M = 1000.0
_LEAST_SD = 0.3
APPROACH_M, SHORT_FINAL_M = 1500 * FT, 300 * FT
# R is this project's own formula. A steady crosswind at the type's limit leaves 40 %. A gust counts double,
# because the yaw that it starts overshoots.
STEADY_SHARE, GUST_SHARE, TRIMMED_S = 0.6, 2.0, 10.0
# A shorter gust jolts the aircraft, but is over before it yaws.
_YAW_RESPONSE_S = 2.0
BANDS: tuple[tuple[float, Band], ...] = ((0.5, "safe"), (0.4, "caution"), (0.3, "warning"))


@dataclass(frozen=True, eq=False)
class Measures:
    """Crosswind is positive from the right. `height` and `margin` are NaN where they do not apply."""

    direction: Floats
    height: Floats
    approach: Mask
    short_final: Mask
    headwind: Floats
    headwind_sd: Floats
    crosswind: Floats
    crosswind_sd: Floats
    f_factor: Floats
    f_factor_sd: Floats
    margin: Floats
    margin_sd: Floats
    headwind_loss: Floats
    headwind_loss_sd: Floats


def measure(estimate: FlightEstimate, airframe: AircraftData, landed: bool) -> Measures:
    track = np.arctan2(estimate.velocity[:, 1], estimate.velocity[:, 0])
    height = estimate.altitude - (estimate.altitude[-1] if landed else np.nan)
    approach, final = (
        np.logical_and.accumulate(height[::-1] <= top)[::-1] for top in (APPROACH_M, SHORT_FINAL_M)
    )
    # The runway lies along the last of the track.
    north, east, _ = estimate.velocity[-round(TRIMMED_S / STEP_S) :].mean(axis=0)
    direction = np.where(
        final & (np.cos(track - np.arctan2(east, north)) > 0.95), np.arctan2(east, north), track
    )
    head, cross = estimate.wind_along(direction + np.pi), estimate.wind_along(direction - np.pi / 2)
    margin, margin_sd = np.full((2, len(track)), np.nan)
    if landed:
        level_speed = np.hypot(*(estimate.velocity - estimate.wind)[:, :2].T).clip(1)
        reference = airframe.approach_speed or float(np.median(estimate.airspeed[final]))
        wind = moving_mean(estimate.wind[:, 0] + 1j * estimate.wind[:, 1], _YAW_RESPONSE_S)
        steady, now = (-(each * np.exp(-1j * direction)).imag for each in (_trailing_mean(wind), wind))
        found = lateral_margin(steady, now - steady, level_speed, airframe.crosswind_limit, reference)
        margin[approach] = found[approach]
        margin_sd[approach] = (cross[1] / airframe.crosswind_limit * reference / level_speed)[approach]
    # An error of the airspeed's scale is the same at both ends of a change, and cancels.
    shared = estimate.airspeed_scale_sd * estimate.airspeed
    change_sd = np.sqrt(2 * np.maximum(head[1] ** 2 - shared**2, _LEAST_SD**2))
    shear = _f_factor(estimate, track, change_sd)
    loss = _headwind_loss(estimate, direction)
    return Measures(
        direction, height, approach, final, *head, *cross, *shear, margin, margin_sd, loss, change_sd
    )


def lateral_margin(
    steady: Floats, gust: Floats, level_speed: Floats, limit: float, approach_speed: float
) -> Floats:
    """R: 1 less the sideslip that the crosswind demands, over the sideslip at the type's crosswind limit."""
    demand = np.arctan((STEADY_SHARE * abs(steady) + GUST_SHARE * abs(gust)) / level_speed)
    return np.asarray(np.clip(1 - demand / np.arctan(limit / approach_speed), 0, 1))


def band(margin: float) -> Band:
    return next((name for lowest, name in BANDS if margin >= lowest), "danger")


def _trailing_mean(values: Floats) -> Floats:
    steps = round(TRIMMED_S / STEP_S)
    return np.convolve(np.r_[np.full(steps - 1, values[0]), values], np.full(steps, 1 / steps), "valid")


def _headwind_loss(estimate: FlightEstimate, direction: Floats) -> Floats:
    """The fall from the strongest headwind of the last 10 s."""
    wind, steps = moving_mean(estimate.wind[:, 0] + 1j * estimate.wind[:, 1], 1.0), round(TRIMMED_S / STEP_S)
    earlier = np.lib.stride_tricks.sliding_window_view(np.r_[np.full(steps, wind[0]), wind], steps + 1)
    return np.asarray(((wind[:, None] - earlier) * np.exp(-1j * direction)[:, None]).real.max(axis=1))


def _f_factor(estimate: FlightEstimate, track: Floats, change_sd: Floats) -> tuple[Floats, Floats]:
    """F = (dWx/dt)/g − w/V over the last kilometre; tailwind and updraught are positive."""
    # The change of the wind is resolved along the track, so that a turn in a steady wind is no shear.
    change = np.diff(estimate.wind, axis=0, prepend=estimate.wind[:1])
    tailwind_rate = (change[:, 0] * np.cos(track) + change[:, 1] * np.sin(track)) / STEP_S
    now = tailwind_rate / G + np.where(estimate.vertical_seen, estimate.wind[:, 2] / estimate.airspeed, 0)
    distance = np.cumsum(np.hypot(*estimate.velocity[:, :2].T).clip(1)) * STEP_S
    began = np.interp(distance - F_DISTANCE_M, distance, estimate.time, left=np.nan)
    total, lasted = np.cumsum(now) * STEP_S, estimate.time - began
    sd = np.hypot(change_sd / (G * lasted), estimate.wind_sd[:, 2] / estimate.airspeed)
    return (total - np.interp(began, estimate.time, total)) / lasted, sd
