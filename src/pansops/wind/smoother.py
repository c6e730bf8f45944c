"""The extended Kalman filter, and the backward smoother in the Bryson–Frazier form, which inverts nothing."""

from dataclasses import dataclass
from math import pi, remainder

import numpy as np
from scipy.linalg.lapack import dposv

from pansops.errors import InputError
from pansops.geodesy.plane import Floats
from pansops.wind import kinematics as k
from pansops.wind.kinematics import READINGS, STATES, STEP_S
from pansops.wind.problem import Problem

# A reading further than this many standard deviations from its prediction counts for less.
OUTLIER = 5.0
# Beyond 100 minutes, a flight is filtered again block by block on the way back, which bounds the memory.
_BLOCK = 24_000
_IGNORED = 1e12

# The state and packed covariance before a step's readings; H; S⁻¹H; HᵀS⁻¹ν; the slopes of the motion after them.
_Step = tuple[Floats, Floats, Floats, Floats, Floats, Floats]
_SLOTS = np.arange(STATES**2).reshape(STATES, STATES)
_PACK = _SLOTS[np.triu_indices(STATES)]
_UNPACK = np.searchsorted(_PACK, np.minimum(_SLOTS, _SLOTS.T))
# Sums of states whose covariance is kept: velocity, attitude, wind.
_SUMS = np.zeros((9, STATES))
_SUMS[range(6), range(6)] = 1
_SUMS[range(6, 9), range(k.MEAN_WIND, k.MEAN_WIND + 3)] = _SUMS[range(6, 9), range(k.GUST, k.GUST + 3)] = 1


@dataclass(frozen=True, eq=False)
class Smoothed:
    """`covariance` is of velocity, attitude and wind. `middle_sd` has every state, at the middle step."""

    states: Floats
    covariance: Floats
    middle_sd: Floats
    innovations: Floats
    innovation_sd: Floats

    @property
    def wind(self) -> Floats:
        return self.states @ _SUMS[6:].T


class _Filter:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.there = np.isfinite(problem.readings)
        self.rows = np.flatnonzero(self.there.any(axis=0))
        self.steady = k.steady_transition(problem.time_constants)
        self.innovations, self.spread = np.zeros((2, len(problem.time), len(self.rows)))

    def run(self, x: Floats, p: Floats, steps: range, kept: list[_Step] | None) -> tuple[Floats, Floats]:
        problem, rows, part = self.problem, self.rows, slice(steps.start, steps.stop)
        there = self.there[part][:, rows]
        readings = np.nan_to_num(problem.readings[part][:, rows])
        variances = np.where(there, problem.variances[part][:, rows], _IGNORED)
        force, sensed, gain, expected = (
            each[part].tolist()
            for each in (problem.force, problem.sensed, problem.side_gain, problem.expected)
        )
        directions = np.flatnonzero(np.isin(rows, k.DIRECTIONS)).tolist()
        slopes, f, width = np.zeros((len(READINGS), STATES)), self.steady.copy(), len(rows)
        for n, step in enumerate(steps):
            predicted, values = k.observe(x.tolist(), gain[n], expected[n])
            slopes.put(k.READING_SLOTS, values)
            h = slopes.take(rows, axis=0)
            innovation = (readings[n] - np.array(predicted).take(rows)) * there[n]
            for row in directions:
                innovation[row] = remainder(innovation[row], 2 * pi)
            hp = h.dot(p)
            s = hp.dot(h.T)
            spread = s.diagonal() + variances[n]
            self.innovations[step], self.spread[step] = innovation, spread
            s.flat[:: width + 1] = np.maximum(spread, (innovation / OUTLIER) ** 2)
            _, weighted, failed = dposv(s, h)
            if failed:
                raise ArithmeticError
            pull = innovation.dot(weighted)
            updated = x + p.dot(pull)
            change, values = k.accelerate(updated.tolist(), force[n], sensed[n])
            motion = np.array(values)
            f.put(k.MOTION_SLOTS, motion)
            if kept is not None:
                kept.append((x, p.take(_PACK), h, weighted, pull, motion))
            x = self.steady.dot(updated)
            x[:3] += change
            x[k.HEIGHT] -= change[2] * STEP_S / 2
            p = f.dot(p - hp.T.dot(weighted.dot(p))).dot(f.T)
            p = (p + p.T) / 2
            p.flat[:: STATES + 1] += problem.drift[step]
        return x, p


def smooth(problem: Problem) -> Smoothed:
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            return _smooth(problem)
    except (ArithmeticError, ValueError):
        raise InputError(
            "its channels contradict one another. Check their units, signs and scales."
        ) from None


def _smooth(problem: Problem) -> Smoothed:
    count, forward = len(problem.time), _Filter(problem)
    blocks = [range(max(end - _BLOCK, 0), end) for end in reversed(range(count, 0, -_BLOCK))]
    starts = [(problem.start, np.diag(problem.start_sd**2))]
    for block in blocks[:-1]:
        starts.append(forward.run(*starts[-1], block, None))
    states, covariance, middle = np.empty((count, STATES)), np.empty((count, 9, 9)), np.empty(STATES)
    adjoint, certainty = np.zeros(STATES), np.zeros((STATES, STATES))
    f = forward.steady.copy()
    for block, start in zip(reversed(blocks), reversed(starts), strict=True):
        kept: list[_Step] = []
        forward.run(*start, block, kept)
        for step in reversed(block):
            x, packed, h, weighted, pull, motion = kept.pop()
            p, information = packed.take(_UNPACK), h.T.dot(weighted)
            f.put(k.MOTION_SLOTS, motion)
            back = f - f.dot(p).dot(information)
            adjoint = pull + adjoint.dot(back)
            certainty = information + back.T.dot(certainty).dot(back)
            states[step] = x + p.dot(adjoint)
            summed = _SUMS.dot(p)
            covariance[step] = summed.dot(_SUMS.T) - summed.dot(certainty).dot(summed.T)
            if step == count // 2:
                middle = np.sqrt((p - p @ certainty @ p).diagonal().clip(0))
    innovations, sd = np.full((2, count, len(READINGS)), np.nan)
    innovations[:, forward.rows], sd[:, forward.rows] = forward.innovations, np.sqrt(forward.spread)
    return Smoothed(states, covariance, middle, np.where(forward.there, innovations, np.nan), sd)
