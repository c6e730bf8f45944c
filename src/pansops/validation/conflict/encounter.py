"""The probability of a conflict between two whole trajectories, against the difference in their entry times.

Both are cut into straight pieces of one step, and a piece of each makes a cell. Flights that enter a set time
apart pass through one diagonal of cells. Along it, the chances that a conflict *begins* in each cell add up
to the expected number of conflicts. That is the probability where separation can be lost only once, and more
than it otherwise.

Along-track error moves a pair to another diagonal, so it is applied last, and holds in turns.
"""

from copy import copy
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from pansops.geodesy.plane import Floats
from pansops.traffic.series import Flags, Indices
from pansops.validation.conflict.curve import OffsetCurve
from pansops.validation.conflict.normal import bell_curves, difference, recrossing
from pansops.validation.conflict.pairs import StraightFlight, relative, strips, within
from pansops.validation.conflict.rules import Rules
from pansops.validation.conflict.trajectory import Trajectory

_STEPS_S = (5.0, 2.5, 1.0)
_MOST_DOUBT = 0.02
_REACH = 5.0
_NEGLIGIBLE = 1e-7
# This much of the timing error, in steps, stays in the cells, which makes them smooth between diagonals.
_KEPT = 0.7


def encounter_probability(first: Trajectory, second: Trajectory, rules: Rules | None = None) -> OffsetCurve:
    """For every difference in entry times at which a conflict can happen."""
    return Encounter.of(first, second, rules or Rules()).curve()


@dataclass(frozen=True, eq=False)
class Heights:
    """For each cell: that the pair is within the vertical distance at its start and end, and comes within it."""

    start: Floats
    end: Floats
    entering: Floats


class Encounter:
    """The cells in which the pair can be within the horizontal distance. `i` and `j` number their pieces."""

    @classmethod
    def of(cls, first: Trajectory, second: Trajectory, rules: Rules) -> "Encounter":
        for step_s in _STEPS_S:
            found = cls(first, second, rules, step_s)
            if found.doubt() <= _MOST_DOUBT:
                break
        return found

    def __init__(self, first: Trajectory, second: Trajectory, rules: Rules, step_s: float) -> None:
        self.rules, self.step_s = rules, step_s
        self.first, self.second = one, other = first.every(step_s), second.every(step_s)
        places = _middle(one.points), _middle(other.points)
        reach = [_REACH * (_middle(e.cross_sd_m) + 0.7 * abs(np.diff(e.points))) for e in (one, other)]
        apart = abs(places[0][:, None] - places[1])
        slack = np.hypot(reach[0][:, None], reach[1]) * np.sqrt(1 + abs(rules.correlation.cross_track))
        zoned = [rules.by_runway(e.points[1:]) & rules.by_runway(e.points[:-1]) for e in (one, other)]
        tower = zoned[0][:, None] & zoned[1]
        high = [np.maximum(e.altitude_m[1:], e.altitude_m[:-1]) >= rules.above_m for e in (one, other)]
        self.left_out = bool((tower & (apart < rules.horizontal_m)).any())
        self._counted = ~tower & high[0][:, None] & high[1]
        self.i, self.j = np.nonzero((apart < rules.horizontal_m + slack) & self._counted)

        start, end, swept = self._horizontal()
        kept = swept > _NEGLIGIBLE
        self.i, self.j, self.start, self.end = self.i[kept], self.j[kept], start[kept], end[kept]
        self.apart_m = apart[self.i, self.j]
        self.shape: tuple[int, int] = apart.shape
        number = np.full((self.shape[0] + 1, self.shape[1] + 1), -1)
        number[self.i + 1, self.j + 1] = np.arange(len(self.i))
        self._before: Indices = number[self.i, self.j]
        # The error ellipse turns and grows from cell to cell, which moves pairs across the circle too.
        jump = np.where(self._before < 0, 0, self.start - self.end[self._before])
        net = self.end - self.start
        self._entering = np.maximum(
            swept[kept] - self.start + np.maximum(net + jump, 0) - np.maximum(net, 0), 0
        )
        self._entering += self._swung_in()
        self._lay_out_offsets()

    def at_edge(self, way: int) -> Flags:
        """The cells after (`way` 1) or before (−1) which a route ends, or nothing counts."""
        return np.asarray(~np.pad(self._counted, 1)[self.i + 1 + way, self.j + 1 + way])

    def only(self, cells: Flags) -> "Encounter":
        """As though the pair were far apart in the other cells."""
        part = copy(self)
        part.start, part.end, part._entering = self.start * cells, self.end * cells, self._entering * cells
        part.apart_m = np.where(cells, self.apart_m, np.inf)
        return part

    def _timing_variance(self, end: int) -> Floats:
        one, other = self.first.time_sd_s[self.i + end], self.second.time_sd_s[self.j + end]
        return np.maximum(one**2 + other**2 - 2 * self.rules.correlation.along_track * one * other, 0)

    def _kept_s(self, end: int) -> Floats:
        """For each aircraft. Only the difference of their timing errors matters, so they take half each."""
        return np.sqrt(np.minimum(self._timing_variance(end), (_KEPT * self.step_s) ** 2) / 2)

    def _horizontal(self) -> Floats:
        """That the pair is within the distance at each cell's start, at its end, and at any time in it."""
        aircraft, kept_s = [], self._kept_s(0)
        for each, piece in (self.first, self.i), (self.second, self.j):
            velocity, cross = np.diff(each.points)[piece] / self.step_s, _middle(each.cross_sd_m)[piece]
            aircraft.append(
                StraightFlight(each.points[piece], velocity, 0, 0, kept_s * abs(velocity), cross, 0)
            )
        pairs = relative(
            aircraft[0], aircraft[1], self.rules.correlation.model_copy(update={"along_track": 0})
        )
        found = np.tile(within(pairs.y, pairs.y_sd, self.rules.horizontal_m), (3, 1))
        chosen = np.flatnonzero(found[0] > _NEGLIGIBLE)
        for which, pair, x, chord, weight in strips(pairs, chosen, self.rules.horizontal_m, pairs.x_sd):
            (rear, front), (rear_after, front_after) = (
                [np.einsum("ij,ij->j", ndtr((side - at) / pair.x_sd), weight) for side in (-chord, chord)]
                for at in (x, x + pair.speed * self.step_s)
            )
            found[:, which] *= front - rear, front_after - rear_after, front - rear_after
        return found

    def _swung_in(self) -> Floats:
        """In a turn the cross-track errors swing round, so some pairs come in while others go out."""
        one, other, bounds, errors = self.first, self.second, [], []
        gaps = [other.points[self.j + end] - one.points[self.i + end] for end in (0, 1)]
        outward = np.exp(-1j * np.angle(gaps[0] + gaps[1]))
        velocities = np.gradient(one.points) / self.step_s, np.gradient(other.points) / self.step_s
        for end in 0, 1:
            across, along = [], []
            for each, velocity, at in zip(
                (one, other), velocities, (self.i + end, self.j + end), strict=True
            ):
                across.append(each.cross_sd_m[at] * np.sin(np.angle(velocity[at] * outward)))
                along.append(self._kept_s(0) * (velocity[at] * outward).real)
            parts = difference(across[0], across[1], self.rules.correlation.cross_track)
            sd = np.hypot(abs(parts), np.hypot(*along))
            bounds.append((self.rules.horizontal_m - abs(gaps[end])) / sd)
            errors.append(parts / sd)
        return recrossing(bounds, errors)

    def _lay_out_offsets(self) -> None:
        """Each cell's share of each offset, and how the timing error changes across the cell."""
        diagonal = np.rint((self.first.time_s[self.i] - self.second.time_s[self.j]) / self.step_s).astype(int)
        early, late = (
            np.sqrt(np.maximum(self._timing_variance(end) / self.step_s**2 - _KEPT**2, 1e-6))
            for end in (0, 1)
        )
        sd = np.sqrt((early**2 + late**2) / 2)
        half = int(_REACH * sd.max(initial=0)) + 2
        low, high = (diagonal.min(), diagonal.max()) if len(diagonal) else (0, 0)
        self.offset_s = np.arange(low - half, high + half + 1) * self.step_s
        self._shifts, self._column = np.arange(-half, half + 1), diagonal - low + half
        self._bells, self._growth = bell_curves(self._shifts, sd), (late**2 - early**2) / (2 * sd**2)
        shared = self.rules.correlation.along_track
        before, after = (
            difference(self.first.time_sd_s[self.i + end], self.second.time_sd_s[self.j + end], shared)
            for end in (0, 1)
        )
        self._mixing = sd * abs(np.angle(after * before.conj()))

    def heights(self, first: Trajectory | None = None, second: Trajectory | None = None) -> Heights:
        """Either trajectory may be given other altitudes, at the same times."""
        one, other = first or self.first, second or self.second
        shared, bounds, errors = self.rules.correlation.vertical, [], []
        climbs = np.hypot(*(np.gradient(e.altitude_m)[n] for e, n in ((one, self.i), (other, self.j))))
        timing = climbs / self.step_s * self._kept_s(0)
        for end in 0, 1:
            i, j = self.i + end, self.j + end
            parts = difference(one.vertical_sd_m[i], other.vertical_sd_m[j], shared)
            sd, gap = np.hypot(abs(parts), timing), other.altitude_m[j] - one.altitude_m[i]
            bounds.append(np.array([self.rules.vertical_m - gap, self.rules.vertical_m + gap]) / sd)
            errors.append(parts / sd)
        before, after = ndtr(bounds[0]), ndtr(bounds[1])
        entering = (np.maximum(after - before, 0) + recrossing(bounds, errors)).sum(0)
        return Heights(np.maximum(before.sum(0) - 1, 0), np.maximum(after.sum(0) - 1, 0), entering)

    def presence(self, heights: Heights) -> Floats:
        """That the pair is in conflict in each cell."""
        return np.asarray((self.start * heights.start + self.end * heights.end) / 2)

    def curve(self, heights: Heights | None = None, cells: Flags | None = None) -> OffsetCurve:
        """Of all cells, or as though there were only some."""
        heights = heights or self.heights()
        counted = np.ones(len(self.i), bool) if cells is None else cells
        fresh = (self._before < 0) | ~counted[self._before]
        begins = (
            fresh * self.start * heights.start
            + self._entering * (heights.start + heights.end) / 2
            + heights.entering * (self.start + self.end) / 2
        )
        net = self.end * heights.end - self.start * heights.start
        slope = self._slope(self.presence(heights)) * counted
        live = np.flatnonzero((begins * counted > _NEGLIGIBLE) | (abs(slope) > _NEGLIGIBLE))
        # As their timing errors grow, a pair drifts across the diagonals, even in trail at one speed.
        change = net[live, None] - (slope * self._growth)[live, None] * self._shifts
        rise = (change + np.sqrt(change**2 + 2 / np.pi * (slope * self._mixing)[live, None] ** 2)) / 2
        shares = np.maximum((begins - np.maximum(net, 0))[live, None] + rise, 0) * self._bells[live]
        total = np.bincount(
            (self._column[live, None] + self._shifts).ravel(), shares.ravel(), len(self.offset_s)
        )
        return OffsetCurve(self.offset_s, np.clip(total, 0.0, 1.0))

    def _slope(self, values: Floats) -> Floats:
        """The change from one diagonal to the next. Where the cells that count end, it is taken as none."""
        grid = np.pad(np.where(self._counted, 0.0, np.nan), 1, constant_values=np.nan)
        i, j = self.i + 1, self.j + 1
        grid[i, j] = values
        sides = np.array([grid[i + 1, j], grid[i, j - 1], grid[i - 1, j], grid[i, j + 1]])
        return np.asarray([0.25, 0.25, -0.25, -0.25] @ np.where(np.isnan(sides), values, sides))

    def doubt(self) -> float:
        """The most that hangs on which comes first within one cell: losing one distance, or regaining the other."""
        heights = self.heights()
        leaving = self._entering + self.start - self.end, heights.entering + heights.start - heights.end
        unsure = (self._entering * leaving[1] + heights.entering * leaving[0]) / 2
        return float((unsure * self._bells[:, len(self._shifts) // 2]).max(initial=0))


def _middle(values: NDArray[Any]) -> NDArray[Any]:
    return np.asarray((values[1:] + values[:-1]) / 2)
