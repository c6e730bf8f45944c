"""Monte Carlo: flies whole perturbed trajectories, and counts the pairs that lose separation."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pansops.errors import InputError
from pansops.geodesy.plane import Floats
from pansops.traffic.series import Indices
from pansops.validation.conflict.rules import Rules
from pansops.validation.conflict.trajectory import Trajectory

_BATCH = 100
_TICK_S = 0.25
_REACH = 6.0


def simulate_encounter(
    first: Trajectory,
    second: Trajectory,
    offset_s: ArrayLike,
    rules: Rules | None = None,
    *,
    pairs: int = 10_000,
    seed: int = 0,
) -> Indices:
    """How many of `pairs` conflict, for each offset. Time passes in quarters of a second."""
    if pairs < 1 or seed < 0:
        raise InputError("a simulation needs one pair or more, and a seed of zero or more.")
    rules, random = rules or Rules(), np.random.default_rng(seed)
    offsets = np.rint(np.atleast_1d(np.asarray(offset_s, float)) / _TICK_S).astype(int)
    correlation = rules.correlation
    shared = np.array([correlation.along_track, correlation.cross_track, correlation.vertical])
    counts = np.zeros(len(offsets), np.int64)
    first, second = (
        each.at(np.linspace(each.time_s[0], each.time_s[-1], int(np.ptp(each.time_s)) + 2))
        for each in (first, second)
    )
    reach = rules.horizontal_m + _REACH * (first.cross_sd_m[:, None] + second.cross_sd_m)
    near = np.nonzero(abs(first.points[:, None] - second.points) < reach)
    if not len(near[0]):
        return counts
    # Only the stretches that come near each other are flown.
    first, second = (
        e.at(e.time_s[max(n.min() - 2, 0) : n.max() + 3]) for e, n in zip((first, second), near, strict=True)
    )
    for done in range(0, pairs, _BATCH):
        draws, own = random.standard_normal((2, min(_BATCH, pairs - done), 3))
        start, one = _flown(first, draws, rules)
        other_start, other = _flown(second, shared * draws + np.sqrt(1 - shared**2) * own, rules)
        for number, offset in enumerate(offsets):
            lag = other_start + offset - start
            low, high = max(lag, 0), min(one[0].shape[1], other[0].shape[1] + lag)
            if low < high:
                a, b = [e[:, low:high] for e in one], [e[:, low - lag : high - lag] for e in other]
                close = (abs(a[0] - b[0]) < rules.horizontal_m) & (abs(a[1] - b[1]) < rules.vertical_m)
                counts[number] += (close & ~np.logical_and(a[2], b[2])).any(1).sum()
    return counts


def _flown(nominal: Trajectory, draws: Floats, rules: Rules) -> tuple[int, list[NDArray[Any]]]:
    """The first tick, and then each flight's place, altitude (NaN off the route) and nearness to a runway."""
    reached = np.maximum.accumulate(nominal.time_s + draws[:, :1] * nominal.time_sd_s, axis=1) / _TICK_S
    clock = np.arange(np.floor(reached.min()), reached.max() + 1)
    number = np.arange(len(nominal.time_s))
    progress = np.array([np.interp(clock, each, number, left=-1, right=-1) for each in reached])
    ahead = np.gradient(nominal.points)
    left = 1j * ahead / np.maximum(abs(ahead), 1e-9) * nominal.cross_sd_m
    points, aside, altitude, vertical = (
        np.interp(progress, number, each)
        for each in (nominal.points, left, nominal.altitude_m, nominal.vertical_sd_m)
    )
    counted = (progress >= 0) & (altitude >= rules.above_m)
    return int(clock[0]), [
        points + draws[:, 1:2] * aside,
        np.where(counted, altitude + draws[:, 2:] * vertical, np.nan),
        rules.by_runway(nominal.points)[np.rint(progress).astype(int)],
    ]
