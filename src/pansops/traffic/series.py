"""Many aircraft's samples in flat arrays, ordered by aircraft and then by time."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pansops.geodesy.plane import Floats, Points

Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]

# Nothing is interpolated across a longer silence. Some services keep one position a minute.
LONGEST_STEP_S = 65.0
_BETWEEN_OWNERS_S = 1000.0


def changes(*columns: NDArray[Any]) -> Flags:
    """True at the first sample, and wherever a column differs from the sample before."""
    changed = np.zeros(len(columns[0]), bool)
    changed[:1] = True
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return changed


def runs(begins: Flags) -> tuple[Indices, Indices]:
    """The first and last index of each run, given where the runs begin."""
    first = np.flatnonzero(begins)
    return first, np.append(first[1:], len(begins))[: len(first)] - 1


def numbered(begins: Flags) -> Indices:
    """Each sample's run."""
    return np.cumsum(begins, dtype=np.int64) - 1


def spread(first: Indices, counts: Indices) -> tuple[Indices, Indices]:
    """Ranges laid end to end: which range each element is of, and its value."""
    which = np.repeat(np.arange(len(counts)), counts)
    return which, np.arange(len(which)) - (np.cumsum(counts) - counts - first)[which]


def steps(values: NDArray[Any]) -> NDArray[Any]:
    """The change from the sample before; zero at the first."""
    change = np.empty_like(values)
    change[:1] = 0
    np.subtract(values[1:], values[:-1], out=change[1:])
    return change


@dataclass(frozen=True)
class Series:
    """`owner` numbers a track or flight, `place` is in the local plane, and a missing `altitude` is NaN.

    `row` leads back to the table that the samples came from.
    """

    owner: Indices
    time: Floats
    place: Points
    altitude: Floats
    row: Indices

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, which: Flags | Indices | slice) -> Self:
        return type(self)(
            self.owner[which], self.time[which], self.place[which], self.altitude[which], self.row[which]
        )

    def replace(self, **columns: Any) -> Self:
        return replace(self, **columns)

    @cached_property
    def begins(self) -> Flags:
        return changes(self.owner)

    @cached_property
    def bounds(self) -> tuple[Indices, Indices]:
        """The first and last sample of each owner."""
        return runs(self.begins)

    @cached_property
    def clock(self) -> Floats:
        """Time that rises from each owner to the next, so that one interpolation serves them all."""
        return np.cumsum(np.where(self.begins, _BETWEEN_OWNERS_S, steps(self.time)))

    @property
    def breaks(self) -> Flags:
        """Where an owner begins, or goes on after a silence."""
        return self.begins | (steps(self.time) > LONGEST_STEP_S)

    def unbroken(self) -> Self:
        """The same samples, with a new owner after each silence."""
        return self.replace(owner=numbered(self.breaks))

    def at(self, owner: Indices, time: Floats) -> tuple[Points, Floats]:
        """Place and altitude between samples, held at either end. Owners must count up from 0."""
        if not len(self):
            return np.zeros(time.shape, np.complex128), np.zeros(time.shape)
        first, last = (each[owner] for each in self.bounds)
        clock = self.clock[first] + np.clip(time, self.time[first], self.time[last]) - self.time[first]
        clock = np.minimum(clock, self.clock[last])
        place = np.asarray(np.interp(clock, self.clock, self.place), np.complex128)
        return place, np.interp(clock, self.clock, self.altitude)

    def every(self, step_s: float) -> Self:
        """At whole multiples of `step_s`, from the last before each owner's start to the first after its end."""
        first, last = self.bounds
        start = np.floor(self.time[first] / step_s).astype(np.int64)
        owner, slot = spread(start, np.ceil(self.time[last] / step_s).astype(np.int64) - start + 1)
        time = slot.astype(np.float64) * step_s
        return type(self)(owner, time, *self.at(owner, time), self.row[first][owner])

    def velocity(self, half_window_s: float = 8.0) -> Points:
        """From the positions, over a window: a reported speed goes stale on the ground."""
        first, last = (np.repeat(each, self.bounds[1] - self.bounds[0] + 1) for each in self.bounds)
        before = np.maximum(self.clock - half_window_s, self.clock[first])
        after = np.minimum(self.clock + half_window_s, self.clock[last])
        moved = np.interp(after, self.clock, self.place) - np.interp(before, self.clock, self.place)
        return np.asarray(moved / np.maximum(after - before, 1e-3), np.complex128)

    def distance(self, velocity: Points) -> Floats:
        """Flown since each owner's first sample. Only progress counts, so that noise adds nothing."""
        step = np.where(self.begins, 0, steps(self.place))
        heading = velocity + np.roll(velocity, 1)
        progress = (step * heading.conj()).real / np.maximum(abs(heading), 1e-9)
        total = np.cumsum(np.where(steps(self.time) > LONGEST_STEP_S, abs(step), progress))
        return np.asarray(total - total[self.bounds[0]][numbered(self.begins)], np.float64)
