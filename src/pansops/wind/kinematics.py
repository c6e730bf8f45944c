"""The filter's model: its states, the kinematic equations, and what each sensor reads.

Axes are north, east and down; in the body, forward, right and down. The Earth is flat and still.
"""

from math import asin, atan2, cos, hypot, sin, sqrt

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.units import G

STEP_S = 0.25

# Where each state starts. Those up to ATTITUDE_BIAS, and GYRO_BIAS, have three parts.
VELOCITY, ATTITUDE, TURNING, MEAN_WIND, GUST, ACCELEROMETER_BIAS, ATTITUDE_BIAS, GYRO_BIAS = range(0, 24, 3)
HEIGHT, STATIC_ERROR, AIRSPEED_SCALE, ALPHA_BIAS, ALPHA_SCALE, VANE_BIAS = range(24, 30)
SIDE_FORCE_SCALE, OTHER_SIDE_FORCE, UNSEEN_SIDESLIP = range(30, 33)
STATES = 33

# The last is no sensor: it says that sideslip is small, where nothing measures it.
READINGS = (
    *("ground_speed", "track", "altitude", "vertical_speed", "roll", "pitch", "heading"),
    *("roll_rate", "pitch_rate", "yaw_rate", "true_airspeed", "angle_of_attack", "sideslip"),
    *("lateral_acceleration", "coordination"),
)
ROW = {name: row for row, name in enumerate(READINGS)}
DIRECTIONS = ROW["track"], ROW["heading"]

Vector = tuple[float, float, float]


def _three(*starts: int) -> list[int]:
    return [start + part for start in starts for part in range(3)]


_AIR = _three(VELOCITY, MEAN_WIND, GUST)
_AIR_ANGLES = [*_AIR, *_three(ATTITUDE), AIRSPEED_SCALE]
# The states on which each reading depends, in the order of the slopes that `observe` gives.
_DEPENDS = (
    [0, 1],
    [0, 1],
    [HEIGHT, STATIC_ERROR],
    [2],
    *([ATTITUDE + axis, ATTITUDE_BIAS + axis] for axis in range(3)),
    *([*_three(TURNING), GYRO_BIAS + axis] for axis in range(3)),
    [*_AIR, AIRSPEED_SCALE],
    [*_AIR_ANGLES, ALPHA_BIAS, ALPHA_SCALE],
    [*_AIR_ANGLES, VANE_BIAS],
    [*_AIR_ANGLES, ACCELEROMETER_BIAS + 1, SIDE_FORCE_SCALE, OTHER_SIDE_FORCE],
    [*_AIR_ANGLES, UNSEEN_SIDESLIP],
)
READING_SLOTS = np.array([row * STATES + state for row, states in enumerate(_DEPENDS) for state in states])
MOTION_SLOTS = np.array(
    [axis * STATES + each for axis in range(3) for each in _three(ATTITUDE, ACCELEROMETER_BIAS)]
)


def body_axes(roll: float, pitch: float, heading: float) -> tuple[Vector, Vector, Vector]:
    sr, cr, sp, cp, sh, ch = sin(roll), cos(roll), sin(pitch), cos(pitch), sin(heading), cos(heading)
    return (
        (cp * ch, cp * sh, -sp),
        (sr * sp * ch - cr * sh, sr * sp * sh + cr * ch, sr * cp),
        (cr * sp * ch + sr * sh, cr * sp * sh - sr * ch, cr * cp),
    )


def steady_transition(time_constants: Floats) -> Floats:
    """The part of a step that is linear."""
    transition = np.diag(np.exp(-STEP_S / time_constants))
    transition[_three(ATTITUDE), _three(TURNING)] = STEP_S
    transition[HEIGHT, VELOCITY + 2] = -STEP_S
    return transition


def accelerate(x: list[float], force: list[float], sensed: list[float]) -> tuple[Vector, list[float]]:
    """The change of velocity in a step, and its slopes. `sensed` is 1 for each axis with an accelerometer."""
    roll, pitch, heading = (x[ATTITUDE + n] + x[TURNING + n] * STEP_S / 2 for n in range(3))
    (xn, xe, xd), (yn, ye, yd), (zn, ze, zd) = body_axes(roll, pitch, heading)
    fx, fy, fz = ((force[n] - sensed[n] * x[ACCELEROMETER_BIAS + n]) * STEP_S for n in range(3))
    north, east, down = xn * fx + yn * fy + zn * fz, xe * fx + ye * fy + ze * fz, xd * fx + yd * fy + zd * fz
    sh, ch = sin(heading), cos(heading)
    bx, by, bz = (-STEP_S * each for each in sensed)
    return (north, east, down + G * STEP_S), [
        *(zn * fy - yn * fz, ch * down, -east, xn * bx, yn * by, zn * bz),
        *(ze * fy - ye * fz, sh * down, north, xe * bx, ye * by, ze * bz),
        *(zd * fy - yd * fz, -sh * east - ch * north, 0.0, xd * bx, yd * by, zd * bz),
    ]


def air_data(x: list[float]) -> tuple[Vector, list[float], list[float], list[float]]:
    """Airspeed, angle of attack and sideslip, then the slopes of each."""
    roll, pitch, heading = x[ATTITUDE : ATTITUDE + 3]
    (xn, xe, xd), (yn, ye, yd), (zn, ze, zd) = body_axes(roll, pitch, heading)
    n, e, d = (x[axis] - x[MEAN_WIND + axis] - x[GUST + axis] for axis in range(3))
    u, v, w = xn * n + xe * e + xd * d, yn * n + ye * e + yd * d, zn * n + ze * e + zd * d
    plane = max(u * u + w * w, 1.0)
    speed, across = sqrt(plane + v * v), sqrt(plane)
    sr, cr, slip = sin(roll), cos(roll), v / speed
    sn, se, sd = n / speed, e / speed, d / speed
    an, ae, ad = (u * zn - w * xn) / plane, (u * ze - w * xe) / plane, (u * zd - w * xd) / plane
    bn, be, bd = (yn - slip * sn) / across, (ye - slip * se) / across, (yd - slip * sd) / across
    alpha_pitch = (u * u * cr + w * (sr * v + cr * w)) / plane
    return (
        (speed, atan2(w, u), asin(slip)),
        [sn, se, sd, -sn, -se, -sd, -sn, -se, -sd],
        [an, ae, ad, -an, -ae, -ad, -an, -ae, -ad, -u * v / plane, alpha_pitch, an * e - ae * n],
        [bn, be, bd, -bn, -be, -bd, -bn, -be, -bd, w / across, sr * u / across, bn * e - be * n],
    )


def observe(x: list[float], side_gain: float, expected: list[float]) -> tuple[list[float], list[float]]:
    """The READINGS that state `x` would give, and their slopes.

    `side_gain` is the lateral acceleration for each radian of sideslip. `expected` has the air velocity north
    and east, angle of attack and sideslip by which the scale factors are judged.
    """
    north, east, down, roll, pitch, heading, rolling, pitching, turning = x[:9]
    ground = max(hypot(north, east), 1.0)
    sr, cr, sp, cp = sin(roll), cos(roll), sin(pitch), cos(pitch)
    air_north, air_east, usual_alpha, usual_beta = expected
    # An error of airspeed is a false wind along the path. Put so, it is seen in turns and not in yawing.
    sensed = x.copy()
    sensed[MEAN_WIND] -= x[AIRSPEED_SCALE] * air_north
    sensed[MEAN_WIND + 1] -= x[AIRSPEED_SCALE] * air_east
    (speed, alpha, beta), by_speed, by_alpha, by_beta = air_data(sensed)
    for slopes in by_speed, by_alpha, by_beta:
        slopes.append(slopes[0] * air_north + slopes[1] * air_east)
    readings = [
        *(ground, atan2(east, north), x[HEIGHT] + x[STATIC_ERROR], -down),
        *(roll + x[ATTITUDE_BIAS], pitch + x[ATTITUDE_BIAS + 1], heading + x[ATTITUDE_BIAS + 2]),
        rolling - sp * turning + x[GYRO_BIAS],
        cr * pitching + sr * cp * turning + x[GYRO_BIAS + 1],
        cr * cp * turning - sr * pitching + x[GYRO_BIAS + 2],
        speed,
        alpha + x[ALPHA_BIAS] + x[ALPHA_SCALE] * usual_alpha,
        beta + x[VANE_BIAS],
        side_gain * (beta + x[SIDE_FORCE_SCALE] * usual_beta + x[OTHER_SIDE_FORCE])
        + x[ACCELEROMETER_BIAS + 1],
        beta - x[UNSEEN_SIDESLIP],
    ]
    return readings, [
        *(north / ground, east / ground, -east / ground**2, north / ground**2, 1.0, 1.0, -1.0),
        *(1.0, 1.0, 1.0, 1.0, 1.0, 1.0),
        *(1.0, 0.0, -sp, 1.0, 0.0, cr, sr * cp, 1.0, 0.0, -sr, cr * cp, 1.0),
        *by_speed,
        *(*by_alpha, 1.0, usual_alpha),
        *(*by_beta, 1.0),
        *(*[side_gain * each for each in by_beta], 1.0, side_gain * usual_beta, side_gain),
        *(*by_beta, -1.0),
    ]
