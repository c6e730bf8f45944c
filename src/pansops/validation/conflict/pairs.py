"""The probability that two aircraft in straight flight lose separation, after Paielli and Erzberger.

The error in their relative position is normal, and holds through the encounter. Everything broadcasts.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from pansops.design.conflict import Correlation
from pansops.errors import InputError
from pansops.geodesy.plane import Floats
from pansops.traffic.series import Indices
from pansops.units import FT, NM

_TINY_M = 1e-3
_STILL_MS = 1e-9
_REACH = 5.0  # standard deviations
_NEGLIGIBLE = 1e-7
_CACHED = 16_384  # numbers whose working fits the processor's cache
_NODES = np.array([10, 16, 32, 64, 256])
_INDEPENDENT = Correlation()


@dataclass(frozen=True)
class StraightFlight:
    """At time zero. `place_m` and `velocity_ms` are complex, east + north·j. The errors are standard deviations."""

    place_m: ArrayLike
    velocity_ms: ArrayLike
    altitude_m: ArrayLike
    climb_ms: ArrayLike
    along_sd_m: ArrayLike
    cross_sd_m: ArrayLike
    vertical_sd_m: ArrayLike


class Relative(NamedTuple):
    """Turned so that the motion is along +x, and mirrored so that it is upward.

    Given y, x has the mean `x` + `lean` × (y − `y`) and the deviation `x_sd`.
    """

    x: Floats
    y: Floats
    z: Floats
    speed: Floats
    climb: Floats
    x_sd: Floats
    y_sd: Floats
    z_sd: Floats
    lean: Floats

    def only(self, which: Any) -> "Relative":
        return Relative(*(each[which] for each in self))


def relative(first: StraightFlight, second: StraightFlight, correlation: Correlation) -> Relative:
    one, other = ([np.asarray(value) for value in vars(each).values()] for each in (first, second))
    if not all(np.isfinite(each).all() for each in one + other) or any(
        (each < 0).any() for each in one[4:] + other[4:]
    ):
        raise InputError("an aircraft's figures must be finite, and its standard deviations zero or more.")
    back = _unit(other[1] - one[1]).conj()
    place, climb = (other[0] - one[0]) * back, other[3] - one[3]
    ahead, beside = _unit(one[1]) * back, _unit(other[1]) * back
    xx = xy = yy = np.zeros(())
    for index, turn, shared in (4, 1, correlation.along_track), (5, 1j, correlation.cross_track):
        a, b = one[index] * turn * ahead, other[index] * turn * beside
        # The second's error is a share of the first's, and a part of its own.
        for part in a - shared * b, np.sqrt(1 - shared**2) * b:
            xx, xy, yy = xx + part.real**2, xy + part.real * part.imag, yy + part.imag**2
    yy = yy + _TINY_M**2
    zz = one[6] ** 2 + other[6] ** 2 - 2 * correlation.vertical * one[6] * other[6]
    x_sd, y_sd, z_sd = (np.sqrt(np.maximum(each, _TINY_M**2)) for each in (xx - xy**2 / yy, yy, zz))
    z = np.where(climb < 0, -1, 1) * (other[2] - one[2])
    speed = ((other[1] - one[1]) * back).real
    return Relative(
        *np.broadcast_arrays(place.real, place.imag, z, speed, abs(climb), x_sd, y_sd, z_sd, xy / yy)
    )


def conflict_probability(
    first: StraightFlight,
    second: StraightFlight,
    *,
    horizontal_m: float = 3 * NM,
    vertical_m: float = 1000 * FT,
    duration_s: ArrayLike | None = None,
    correlation: Correlation = _INDEPENDENT,
) -> Floats:
    """That they are ever within both distances: from time zero for `duration_s`, or else at any time at all.

    The closed form is used where it is exact, which is in level flight without end. Elsewhere the swept
    cylinder is integrated.
    """
    if not (horizontal_m > 0 and vertical_m > 0):
        raise InputError("horizontal_m and vertical_m must be more than zero.")
    duration = np.asarray(0.0 if duration_s is None else duration_s, float)
    if not (np.isfinite(duration) & (duration >= 0)).all():
        raise InputError("duration_s must be finite, and zero or more. Leave it out for no limit.")
    columns = np.broadcast_arrays(*vars(first).values(), *vars(second).values(), duration)
    flat, found = [each.reshape(-1) for each in columns], np.empty(columns[0].size)
    for start in range(0, len(found), _CACHED):
        *both, seconds = (each[start : start + _CACHED] for each in flat)
        pairs = relative(StraightFlight(*both[:7]), StraightFlight(*both[7:]), correlation)
        limit = None if duration_s is None else seconds
        found[start : start + _CACHED] = _probability(pairs, horizontal_m, vertical_m, limit)
    return found.clip(0, 1).reshape(columns[0].shape)


def _probability(pairs: Relative, radius_m: float, half_m: float, duration: Floats | None) -> Floats:
    found = within(pairs.y, pairs.y_sd, radius_m)
    exact = (pairs.climb < _STILL_MS) & (pairs.speed >= _STILL_MS) & (duration is None)
    found[exact] *= within(pairs.z[exact], pairs.z_sd[exact], half_m)
    rest, blur = np.flatnonzero(~exact & (found > _NEGLIGIBLE)), pairs.x_sd
    if duration is None:
        blur = np.hypot(blur, pairs.speed * pairs.z_sd / np.maximum(pairs.climb, _STILL_MS))
    for which, pair, x, chord, weight in strips(pairs, rest, radius_m, blur):
        if duration is None:
            share = _without_end(pair, x, chord, half_m)
        else:
            share = _for_a_time(pair, x, chord, half_m, duration[which])
        found[which] *= np.einsum("ij,ij->j", share, weight)
    return found


def within(mean: Floats, sd: Floats, half: Floats | float) -> Floats:
    """That a normal value lies within ± `half`."""
    away = abs(mean)
    return np.asarray(ndtr((half - away) / sd) - ndtr((-half - away) / sd))


def strips(
    pairs: Relative, chosen: Indices, radius_m: float, blur_m: Floats
) -> Iterator[tuple[Indices, Relative, Floats, Floats, Floats]]:
    """Cuts the circle into strips along the motion, for some of the `chosen` pairs at a time.

    Gives their numbers and figures, and a row for each strip: its mean x, half length and share of the probability.
    `blur_m` is the change in x over which the integrand changes.
    """
    y, y_sd = pairs.y[chosen], pairs.y_sd[chosen]
    # For a pair that passes outside, the probability lies just inside the rim.
    middle = np.clip(y, -radius_m, radius_m)
    low, high = (np.arcsin(np.clip((middle + side * _REACH * y_sd) / radius_m, -1, 1)) for side in (-1, 1))
    # A thin error ellipse makes the integrand steep.
    steep = (high - low) * radius_m * np.hypot(1, pairs.lean[chosen]) / blur_m[chosen]
    tier = np.minimum(np.searchsorted(_NODES, 0.9 * steep), len(_NODES) - 1)
    for number, count in enumerate(_NODES.tolist()):
        nodes, weights = _gauss(count)
        of_tier, size = np.flatnonzero(tier == number), _CACHED // count
        for start in range(0, len(of_tier), size):
            part = of_tier[start : start + size]
            pair = pairs.only(chosen[part])
            # Single precision is several times as fast, and true to a millimetre here.
            angle = (low[part] + (high - low)[part] * nodes[:, None]).astype(np.float32)
            chord = radius_m * abs(np.cos(angle)).astype(float)
            aside = radius_m * np.sin(angle).astype(float) - pair.y
            weight = weights[:, None] * chord * np.exp(-0.5 * (aside * (1 / pair.y_sd)) ** 2) + 1e-300
            yield chosen[part], pair, pair.x + pair.lean * aside, chord, weight * (1 / weight.sum(0))


def _without_end(pair: Relative, x: Floats, chord: Floats, half_m: float) -> Floats:
    """A strip and the cylinder's height make a rectangle, which sweeps out a band."""
    moving = np.hypot(pair.speed, pair.climb) >= _STILL_MS
    speed, climb = np.where(moving, pair.speed, 0.0), np.where(moving, pair.climb, 1.0)
    sd = np.hypot(climb * pair.x_sd, speed * pair.z_sd)
    middle, half = abs(climb / sd * x - speed / sd * pair.z), climb / sd * chord + speed / sd * half_m
    band = ndtr(half - middle) - ndtr(-half - middle)
    return np.asarray(band * np.where(moving, 1.0, within(pair.z, pair.z_sd, half_m)))


def _for_a_time(pair: Relative, x: Floats, chord: Floats, half_m: float, duration: Floats) -> Floats:
    """Each distance is lost at some time, less the cases in which one is regained before the other is lost."""
    run, rise = pair.speed * duration / 2, pair.climb * duration / 2
    share = within(x + run, pair.x_sd, chord + run) * within(pair.z + rise, pair.z_sd, half_m + rise)
    both = np.flatnonzero((pair.speed >= _STILL_MS) & (pair.climb >= _STILL_MS))
    pair, x, chord, duration = pair.only(both), x[:, both], chord[:, both], duration[both]
    x_s, z_s = pair.x_sd / pair.speed, pair.z_sd / pair.climb
    share[:, both] -= _in_order((chord - x) / pair.speed, x_s, (-half_m - pair.z) / pair.climb, z_s, duration)
    share[:, both] -= _in_order((half_m - pair.z) / pair.climb, z_s, (-chord - x) / pair.speed, x_s, duration)
    return share


def _in_order(early: Floats, early_sd: Floats, late: Floats, late_sd: Floats, end: Floats) -> Floats:
    """That 0 < early < late < end, for two normal times."""
    # Integrating over the sharper one leaves a smooth integrand. Reversing time swaps them.
    swap = early_sd > late_sd
    sharp, broad = np.where(swap, end - late, early), np.where(swap, end - early, late)
    sharp_sd, broad_sd = np.minimum(early_sd, late_sd), np.maximum(early_sd, late_sd)
    low, high = (np.clip((each - sharp) / sharp_sd, -_REACH, _REACH) for each in (0.0, end))
    by_end, total = ndtr((end - broad) / broad_sd), np.zeros(low.shape)
    for node, weight in zip(*_gauss(16), strict=True):
        at = low + (high - low) * node
        total += weight * np.exp(-0.5 * at**2) * (by_end - ndtr((sharp + sharp_sd * at - broad) / broad_sd))
    return np.asarray(total * (high - low) / np.sqrt(2 * np.pi))


@cache
def _gauss(count: int) -> tuple[Floats, Floats]:
    """Gauss–Legendre nodes and weights from 0 to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return (nodes + 1) / 2, weights / 2


def _unit(vector: Any) -> Any:
    """East, for a vector of no length."""
    length = np.sqrt(vector.real**2 + vector.imag**2)
    return np.where(length < _STILL_MS, 1 + 0j, vector * (1 / np.maximum(length, _STILL_MS)))
