"""The smoothed states as the quantities that are reported."""

from dataclasses import dataclass

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.units import DEG, FPM, FT, KT, G
from pansops.wind import kinematics as k
from pansops.wind.problem import ACCELEROMETERS, Problem
from pansops.wind.quantities import Mask
from pansops.wind.recording import Channels
from pansops.wind.results import Innovations, SensorError
from pansops.wind.smoother import OUTLIER, Smoothed

_UNITS = {"kt": KT, "deg": DEG, "deg/s": DEG, "ft": FT, "ft/min": FPM, "g": G, "%": 0.01}
_READ_IN = ("kt", "deg", "ft", "ft/min", *["deg"] * 3, *["deg/s"] * 3, "kt", "deg", "deg", "g")
# The channel, the kind of error, its state and its unit.
_ERRORS = (
    *((key, "bias", k.ACCELEROMETER_BIAS + axis, "g") for axis, key in enumerate(ACCELEROMETERS)),
    *((key, "bias", k.ATTITUDE_BIAS + axis, "deg") for axis, key in enumerate(k.READINGS[4:7])),
    *((key, "bias", k.GYRO_BIAS + axis, "deg/s") for axis, key in enumerate(k.READINGS[7:10])),
    ("true_airspeed", "scale", k.AIRSPEED_SCALE, "%"),
    ("angle_of_attack", "bias", k.ALPHA_BIAS, "deg"),
    ("angle_of_attack", "scale", k.ALPHA_SCALE, "%"),
    ("sideslip", "bias", k.VANE_BIAS, "deg"),
    ("lateral_acceleration", "scale", k.SIDE_FORCE_SCALE, "%"),
)
# A sensor error beyond these is more likely a wrong unit, sign or calibration.
_LARGEST = {
    "g": 0.1,
    "deg": 3.0,
    "deg/s": 2.0,
    "%": 80.0,
    "true_airspeed_scale": 6.0,
    "angle_of_attack_bias": 10.0,
}
_WORST_RATIO, _MOST_OUTLIERS = 2.0, 0.02


@dataclass(frozen=True, eq=False)
class FlightEstimate:
    """Vectors are north, east and down; `attitude` is roll, pitch and heading. Masks say what was seen."""

    time: Floats
    altitude: Floats
    velocity: Floats
    velocity_sd: Floats
    attitude: Floats
    attitude_sd: Floats
    wind: Floats
    wind_covariance: Floats
    airspeed: Floats
    alpha: Floats
    beta: Floats
    beta_sd: Floats
    wind_seen: Mask
    vertical_seen: Mask
    sideslip_seen: Mask
    airspeed_scale_sd: float

    def wind_along(self, direction: Floats) -> tuple[Floats, Floats]:
        """The component that blows toward `direction`, and its standard deviation."""
        unit = np.column_stack([np.cos(direction), np.sin(direction)])
        variance = np.einsum("ni,nij,nj->n", unit, self.wind_covariance[:, :2, :2], unit)
        return (self.wind[:, :2] * unit).sum(axis=1), np.sqrt(variance.clip(0))

    @property
    def wind_sd(self) -> Floats:
        return np.asarray(np.sqrt(self.wind_covariance.diagonal(axis1=1, axis2=2).clip(0)))


def estimated(
    problem: Problem, smoothed: Smoothed, channels: Channels, side_force_doubt: float
) -> FlightEstimate:
    time, states, covariance = problem.time, smoothed.states, smoothed.covariance.copy()
    air, slopes = np.empty((len(time), 3)), np.empty((len(time), 12))
    for step, state in enumerate(states):
        air[step], _, _, slopes[step] = k.air_data(state.tolist())
    by_beta = slopes[:, [0, 1, 2, 9, 10, 11, 3, 4, 5]]
    beta_variance = np.einsum("ni,nij,nj->n", by_beta, covariance, by_beta)
    # The filter judges scales by slow changes, so the quick ones carry the scale's doubt as well.
    if "lateral_acceleration" in channels and "sideslip" not in channels:
        extra = (side_force_doubt / 2 * (air[:, 2] - problem.expected[:, -1])) ** 2
        beta_variance += extra
        across = by_beta[:, 6:] * air[:, :1] ** 2
        covariance[:, 6:, 6:] += extra[:, None, None] * across[:, :, None] * across[:, None, :]
    sd = np.sqrt(np.einsum("nii->ni", covariance).clip(0))

    def seen(*keys: str) -> Mask:
        return np.asarray(
            np.all([channels[key].covers(time) if key in channels else time < -np.inf for key in keys], 0)
        )

    wind_seen = seen("true_airspeed", "ground_speed", "track", "heading")
    return FlightEstimate(
        *(time, states[:, k.HEIGHT], states[:, :3], sd[:, :3], states[:, 3:6], sd[:, 3:6]),
        *(
            smoothed.wind,
            covariance[:, 6:, 6:],
            air[:, 0],
            air[:, 1],
            air[:, 2],
            np.sqrt(beta_variance.clip(0)),
        ),
        *(wind_seen, wind_seen & seen("angle_of_attack", "pitch"), wind_seen & problem.sideslip_seen),
        float(smoothed.middle_sd[k.AIRSPEED_SCALE]),
    )


def sensor_errors(problem: Problem, smoothed: Smoothed, channels: Channels) -> tuple[SensorError, ...]:
    middle, found = smoothed.states[len(problem.time) // 2], []
    for key, kind, state, unit in _ERRORS:
        if key in channels:
            # The filter's axis points down, and the recorder's up.
            value = -middle[state] if key == "normal_acceleration" else middle[state]
            sd = float(smoothed.middle_sd[state])
            name = "side_force_scale" if state == k.SIDE_FORCE_SCALE else f"{key}_{kind}"
            observed = bool(sd < problem.start_sd[state] / 2)
            value = float(value) / _UNITS[unit]
            plausible = abs(value) <= _LARGEST.get(name, _LARGEST[unit])
            found.append(SensorError(name, unit, value, sd / _UNITS[unit], observed, plausible))
    return tuple(found)


def compatibility(smoothed: Smoothed, channels: Channels) -> tuple[Innovations, ...]:
    found = []
    for row, (key, unit) in enumerate(zip(k.READINGS, _READ_IN, strict=False)):
        there = np.isfinite(smoothed.innovations[:, row])
        if key in channels and there.any():
            values = smoothed.innovations[there, row]
            scaled = abs(values) / smoothed.innovation_sd[there, row]
            ratio, outliers = _rms(np.minimum(scaled, OUTLIER)), int(np.sum(scaled > OUTLIER))
            sound = ratio <= _WORST_RATIO and outliers <= _MOST_OUTLIERS * len(values)
            mean, rms = float(values.mean()) / _UNITS[unit], _rms(values) / _UNITS[unit]
            found.append(Innovations(key, unit, len(values), mean, rms, ratio, outliers, sound))
    return tuple(found)


def _rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))
