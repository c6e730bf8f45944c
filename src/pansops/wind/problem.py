"""Sets the filter its problem: each sample at the step nearest to it, and what is known beforehand."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from pansops.geodesy.plane import Floats
from pansops.units import DEG, G
from pansops.wind import kinematics as k
from pansops.wind.aircraft import AircraftData
from pansops.wind.cleaning import noise_of
from pansops.wind.kinematics import READINGS, ROW, STATES, STEP_S
from pansops.wind.quantities import Mask
from pansops.wind.recording import Channel, Channels

ACCELEROMETERS = "longitudinal_acceleration", "lateral_acceleration", "normal_acceleration"
# The states that wander about zero: standard deviation, and time constant in seconds.
_WANDERING = {
    k.MEAN_WIND + 2: (0.4, 60.0),
    k.STATIC_ERROR: (3.0, 60.0),
    k.OTHER_SIDE_FORCE: (0.25 * DEG, 10.0),
    k.UNSEEN_SIDESLIP: (2.0 * DEG, 8.0),
}
# Flaps change the flow at the vane. Left out, that would pass for an updraught on final, and lower F.
_FLAP_UPWASH = 3 * DEG
_GUST_S = 6.0, 6.0, 3.0
# The variance that the mean wind gains in a metre, about as on the DASHlink flight; and its share of the gusts'.
_PER_METRE_FLOWN, _PER_METRE_CLIMBED, _LASTING_SHARE = 2e-4, 0.01, 0.02
# Variances gained in a second, in SI units.
_CALMEST = 0.02
_UNSENSED_FORCE, _UNMODELLED_FORCE, _BIAS_DRIFT = 0.5, 0.002, 2e-7


@dataclass(frozen=True, eq=False)
class Problem:
    """A row for each step. A reading that is not there is NaN. `drift` is the variance that a step adds."""

    time: Floats
    readings: Floats
    variances: Floats
    force: Floats
    sensed: Floats
    side_gain: Floats
    expected: Floats
    drift: Floats
    time_constants: Floats
    start: Floats
    start_sd: Floats
    triangle: Floats
    sideslip_seen: Mask


def moving_mean(values: Floats, seconds: float) -> Floats:
    return np.asarray(uniform_filter1d(values, round(seconds / STEP_S) | 1, axis=0, mode="reflect"))


def pose(
    channels: Channels, time: Floats, airframe: AircraftData, dynamic_pressure: Floats, doubt: float
) -> Problem:
    """`doubt` is the standard deviation of the airspeed's scale error."""
    count, nothing = len(time), np.zeros(len(time))
    noise = {key: noise_of(key, each) for key, each in channels.items()}
    line = {key: each.at(time) for key, each in channels.items()}
    seen = {key: each.covers(time) for key, each in channels.items()}
    speed = line["true_airspeed"]
    climb = line.get("vertical_speed", np.gradient(moving_mean(line["altitude"], 3), STEP_S))
    readings, variances = np.full((2, count, len(READINGS)), np.nan)
    for key in READINGS:
        if key in channels:
            readings[:, ROW[key]], samples = _at_steps(channels[key], time)
            variances[:, ROW[key]] = noise[key] ** 2 / np.maximum(samples, 1)
    # An attitude that was not recorded is loosely that of coordinated flight.
    usual = {
        "roll": np.arctan(speed * np.gradient(moving_mean(line["heading"], 3), STEP_S) / G),
        "pitch": np.arctan2(climb, speed) + 3 * DEG,
    }
    for key, angle in usual.items():
        absent = ~seen.get(key, nothing > 0)
        line[key] = np.where(absent, angle, line.get(key, angle))
        readings[absent, ROW[key]], variances[absent, ROW[key]] = angle[absent], (5 * DEG) ** 2
    slip_seen = seen.get("sideslip", nothing > 0) | seen.get("lateral_acceleration", nothing > 0)
    readings[~slip_seen, -1], variances[:, -1] = 0.0, (0.3 * DEG) ** 2

    side_gain = dynamic_pressure * airframe.side_force_slope / airframe.loading
    beta = line.get("sideslip", line.get("lateral_acceleration", nothing) / side_gain).clip(-0.5, 0.5)
    alpha = line.get("angle_of_attack", nothing)
    ground = line["ground_speed"] * np.exp(1j * line["track"])
    level_speed = np.sqrt(np.maximum(speed**2 - climb**2, 1))
    triangle = ground - level_speed * np.exp(1j * line["heading"])
    rough = ground - level_speed * np.exp(1j * (line["heading"] + beta - alpha * np.sin(line["roll"])))
    rising = climb - speed * (line["pitch"] - alpha * np.cos(line["roll"]) - beta * np.sin(line["roll"]))
    sideways = noise.get("sideslip") or noise.get("lateral_acceleration", 0.0) / side_gain
    level = np.maximum(_activity(rough, noise["true_airspeed"] ** 2 + (speed * sideways) ** 2) / 2, _CALMEST)
    vertical = level
    if "angle_of_attack" in channels:
        vertical = np.maximum(_activity(rising, (speed * noise["angle_of_attack"]) ** 2), level / 2)

    force, sensed, force_drift = _specific_force(channels, time, line, noise)
    time_constants, start_sd = _priors(airframe.doubt, doubt)
    drift = np.tile(start_sd**2 * -np.expm1(-2 * STEP_S / time_constants) / STEP_S, (count, 1))
    drift[:, :3] = force_drift
    for axis, key in enumerate(("roll", "pitch", "heading")):
        rate = np.gradient(line[key], STEP_S)
        drift[:, k.TURNING + axis] = np.maximum(_activity(rate, 0.0), (0.3 * DEG) ** 2)
        drift[:, k.ATTITUDE + axis] = drift[:, k.TURNING + axis] * STEP_S**2 / 3
    # In a gap nothing shows how rough the air is, so it is taken to be as rough as it gets nearby.
    level = np.where(seen["true_airspeed"], level, max(float(np.quantile(level, 0.9)), 1.0))
    slow = _PER_METRE_FLOWN * speed + _PER_METRE_CLIMBED * abs(climb) + _LASTING_SHARE * level
    drift[:, k.MEAN_WIND : k.MEAN_WIND + 2] = slow[:, None]
    drift[:, k.GUST : k.GUST + 3] = np.column_stack([level, level, vertical])
    drift[:, k.ACCELEROMETER_BIAS : k.ACCELEROMETER_BIAS + 3] = _BIAS_DRIFT
    drift[:, k.HEIGHT] = 0.01
    if "flap" in line and (travel := np.ptp(line["flap"])) > 0.1 * abs(line["flap"]).max():
        moving = abs(np.gradient(moving_mean(line["flap"], 4), STEP_S)) / travel
        drift[:, k.ALPHA_BIAS] = np.where(moving > 0.005, moving, 0) * _FLAP_UPWASH**2

    start = np.zeros(STATES)
    start[:6] = (
        ground[0].real,
        ground[0].imag,
        -climb[0],
        line["roll"][0],
        line["pitch"][0],
        line["heading"][0],
    )
    start[[k.MEAN_WIND, k.MEAN_WIND + 1, k.HEIGHT]] = triangle[0].real, triangle[0].imag, line["altitude"][0]
    # A gust moves a sensor and the wind together, and would pass for a scale error. So a scale is judged by
    # the slow part of its channel only.
    path = moving_mean(speed, 60) * np.exp(1j * moving_mean(line["heading"], 10))
    expected = np.column_stack([path.real, path.imag, moving_mean(alpha, 20), moving_mean(beta, 20)])
    return Problem(
        *(time, readings, variances, force, sensed, side_gain, expected, drift * STEP_S),
        *(time_constants, start, start_sd, np.column_stack([triangle.real, triangle.imag]), slip_seen),
    )


def _at_steps(channel: Channel, time: Floats) -> tuple[Floats, Floats]:
    """The mean of each step's samples, each carried to the step along the channel's slope, and their count."""
    step = np.rint((channel.time - time[0]) / STEP_S).astype(int).clip(0, len(time) - 1)
    carried = channel.value + np.gradient(channel.value, channel.time) * (time[step] - channel.time)
    samples = np.bincount(step, minlength=len(time)).astype(float)
    return np.bincount(step, carried, len(time)) / np.where(samples > 0, samples, np.nan), samples


def _activity(values: Floats, noise_variance: Floats | float) -> Floats:
    """The variance that `values` gain in a second, near each step, beyond what noise explains."""
    half = round(0.5 / STEP_S)
    change = np.pad(abs(values[2 * half :] - values[: -2 * half]) ** 2, half, mode="edge")
    return np.asarray(moving_mean(change, 8) - noise_variance)


def _specific_force(
    channels: Channels, time: Floats, line: dict[str, Floats], noise: dict[str, float]
) -> tuple[Floats, Floats, Floats]:
    """Over each step, in body axes. An axis without a sensor has that of steady flight, and much doubt."""
    roll, pitch, heading = line["roll"], line["pitch"], line["heading"]
    force = np.column_stack([G * np.sin(pitch), 0 * roll, G * np.cos(pitch) / np.cos(roll).clip(0.3)])
    sensed, drift = np.zeros_like(force), np.full_like(force, _UNSENSED_FORCE)
    within = time[:, None] + STEP_S * np.array([1, 3, 5, 7]) / 8
    for axis, key in enumerate(ACCELEROMETERS):
        if {key, "roll", "pitch"} <= channels.keys():
            channel = channels[key]
            there = channel.covers(time) & channels["roll"].covers(time) & channels["pitch"].covers(time)
            force[there, axis], sensed[there, axis] = channel.at(within).mean(axis=1)[there], 1.0
            # What happens between the samples is missed.
            missed = noise[key] ** 2 + _activity(line[key], 0.0) * channel.interval**2 / 4
            drift[there, axis] = (_UNMODELLED_FORCE + missed * channel.interval)[there]
    force[:, 2] *= -1
    along, across = drift[:, 0], drift[:, 1] + drift[:, 2] * np.sin(roll) ** 2
    north = np.cos(heading) ** 2
    down = drift[:, 2] + drift[:, 1] * np.sin(roll) ** 2 + along * np.sin(pitch) ** 2
    level = along * north + across * (1 - north), along * (1 - north) + across * north
    return force, sensed, np.column_stack([*level, down])


def _priors(side_force_doubt: float, airspeed_doubt: float) -> tuple[Floats, Floats]:
    """Each state's time constant, and its standard deviation before any sample."""
    time_constants, sd = np.full(STATES, np.inf), np.zeros(STATES)
    for first, deviations in {
        k.VELOCITY: [10.0] * 3,
        k.ATTITUDE: [5 * DEG] * 3,
        k.TURNING: [5 * DEG] * 3,
        k.MEAN_WIND: [20.0] * 2,
        k.GUST: [2.0] * 3,
        k.ACCELEROMETER_BIAS: [0.03 * G] * 3,
        k.ATTITUDE_BIAS: [0.1 * DEG, 0.1 * DEG, 0.5 * DEG],
        k.GYRO_BIAS: [0.5 * DEG] * 3,
        k.HEIGHT: [50.0],
        k.AIRSPEED_SCALE: [airspeed_doubt],
        k.ALPHA_BIAS: [3 * DEG],
        k.ALPHA_SCALE: [0.15],
        k.VANE_BIAS: [1 * DEG],
        k.SIDE_FORCE_SCALE: [side_force_doubt],
    }.items():
        sd[first : first + len(deviations)] = deviations
    time_constants[k.GUST : k.GUST + 3] = _GUST_S
    for state, (deviation, seconds) in _WANDERING.items():
        sd[state], time_constants[state] = deviation, seconds
    return time_constants, sd
