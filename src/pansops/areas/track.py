"""Nominal tracks, and values that vary along them. A station is a distance along a track."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pansops.areas.shapes import FAR_M, Discs, Side, along, steps, turned, unit
from pansops.geodesy.plane import Direction, Floats, Point, Points


@dataclass(frozen=True)
class Line:
    start: Point
    direction: Direction
    length: float = 0.0

    @classmethod
    def between(cls, start: Point, end: Point) -> "Line":
        return cls(start, unit(end - start), abs(end - start))

    @property
    def end(self) -> Point:
        return self.at(self.length)

    def at(self, station: float, offset: float = 0.0) -> Point:
        """`offset` is positive to the left."""
        return self.start + self.direction * complex(station, offset)

    def direction_at(self, station: float) -> Direction:
        return self.direction

    def station(self, point: Point) -> float:
        return along(point - self.start, self.direction)

    def offset(self, point: Point) -> float:
        return along(point - self.start, 1j * self.direction)

    def length_to(self, other: "Line") -> float:
        """To where the two cross. Negative if they diverge or are parallel."""
        closing = -(self.direction / other.direction).imag
        return other.offset(self.start) / closing if closing else -1.0

    def starting_at(self, station: float) -> "Line":
        return replace(self, start=self.at(station), length=self.length - station)

    def locate(self, discs: Discs) -> tuple[Floats, Floats, Floats]:
        """Each disc's station and offset, and how far its stations spread either way."""
        local = (discs.centre - self.start) / self.direction
        return local.real, local.imag, discs.radius

    def edge(self, offsets: "Profile", side: Side, first: float, last: float) -> Points:
        stations = offsets.breaks(first, last)
        return self.start + self.direction * (stations + 1j * side * offsets(stations))

    def crossings(self, radius: float) -> list[float]:
        """Stations at which the line crosses a circle about the plane's origin."""
        if radius <= abs(self.offset(0j)):
            return []
        half_chord = math.sqrt(radius**2 - self.offset(0j) ** 2)
        return [self.station(0j) - half_chord, self.station(0j) + half_chord]


@dataclass(frozen=True)
class Arc:
    """Begins at centre + radius·radial and turns toward `side`."""

    centre: Point
    radius: float
    radial: Direction
    side: Side
    length: float

    @property
    def start(self) -> Point:
        return self.at(0.0)

    @property
    def end(self) -> Point:
        return self.at(self.length)

    @property
    def sweep(self) -> float:
        return self.side * self.length / self.radius

    def _radial_at(self, station: float) -> Direction:
        return turned(self.radial, self.side * station / self.radius)

    def at(self, station: float) -> Point:
        return self.centre + self.radius * self._radial_at(station)

    def direction_at(self, station: float) -> Direction:
        return 1j * self.side * self._radial_at(station)

    def locate(self, discs: Discs) -> tuple[Floats, Floats, Floats]:
        local = (discs.centre - self.centre) / self._radial_at(self.length / 2)
        distance = np.abs(local)
        sine = discs.radius / np.maximum(distance, 1e-9)
        spread = np.where(sine < 1, np.arcsin(np.minimum(sine, 1)), 2 * math.pi)
        station = self.length / 2 + self.side * np.angle(local) * self.radius
        # Past the far side of the circle, stations wrap round.
        spread = np.where(np.abs(np.angle(local)) + spread > math.pi, 2 * math.pi, spread)
        return station, self.side * (self.radius - distance), spread * self.radius

    def edge(self, offsets: "Profile", side: Side, first: float, last: float) -> Points:
        count = 2 * steps((last - first) / self.radius)
        stations = np.union1d(np.linspace(first, last, count + 1), offsets.breaks(first, last))
        stations = stations[np.append(True, np.diff(stations) > 1e-3)]
        if side == self.side:
            radii = np.maximum(self.radius - offsets(stations), 1.0)
        else:
            # Three quarters of a step, not half, lifts each chord clear, also where the width is changing.
            radii = (self.radius + offsets(stations)) / math.cos(0.75 * (last - first) / self.radius / count)
        return np.asarray(self.centre + radii * self.radial * np.exp(1j * self.side * stations / self.radius))

    def crossings(self, radius: float) -> list[float]:
        apart = abs(self.centre)
        if not abs(apart - self.radius) < radius < apart + self.radius:
            return []
        half = math.acos((radius**2 - apart**2 - self.radius**2) / (2 * apart * self.radius))
        outward = float(np.angle(self.centre / self.radial))
        return sorted(self.side * (outward + way * half) % math.tau * self.radius for way in (1, -1))


Track = Line | Arc


@dataclass(frozen=True)
class Profile:
    """A piecewise-linear value against station, such as a semi-width."""

    stations: tuple[float, ...]
    values: tuple[float, ...]

    @classmethod
    def level(cls, value: float) -> "Profile":
        return cls.sloping(0.0, value, 0.0)

    @classmethod
    def sloping(cls, station: float, value: float, slope: float) -> "Profile":
        return cls((-FAR_M, FAR_M), (value + slope * (-FAR_M - station), value + slope * (FAR_M - station)))

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats]:
        return np.array(self.stations), np.array(self.values)

    @cached_property
    def _peaks(self) -> list[tuple[float, float]]:
        threes = zip(self.values, self.values[1:], self.values[2:], self.stations[1:], strict=False)
        return [
            (station, value) for before, value, after, station in threes if value >= max(before, after) - 1e-6
        ]

    def __call__(self, stations: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(stations, float), *self._arrays))

    def at(self, station: float) -> float:
        return float(self(station))

    def breaks(self, first: float, last: float) -> Floats:
        return np.array([first, *(s for s in self.stations if first + 1e-3 < s < last - 1e-3), last])

    def highest(self, first: Floats, last: Floats) -> Floats:
        if len(self.values) == 2 and self.values[0] == self.values[1]:
            return np.full(first.shape, self.values[0])
        highest = np.maximum(np.interp(first, *self._arrays), np.interp(last, *self._arrays))
        for station, value in self._peaks:
            highest = np.where((first < station) & (station < last), np.maximum(highest, value), highest)
        return highest

    def scaled(self, factor: float, plus: float = 0.0) -> "Profile":
        return Profile(self.stations, tuple(value * factor + plus for value in self.values))

    def shifted(self, distance: float) -> "Profile":
        return Profile(tuple(station + distance for station in self.stations), self.values)

    def at_least(self, other: "Profile") -> "Profile":
        return self._combined(other, np.maximum)

    def at_most(self, other: "Profile") -> "Profile":
        return self._combined(other, np.minimum)

    def _combined(self, other: "Profile", choose: Callable[[Floats, Floats], Floats]) -> "Profile":
        stations = np.union1d(self.stations, other.stations)
        gap = self(stations) - other(stations)
        at = np.flatnonzero(gap[:-1] * gap[1:] < 0)
        meetings = stations[at] + np.diff(stations)[at] * gap[at] / (gap[at] - gap[at + 1])
        stations = np.union1d(stations, meetings)
        values = choose(self(stations), other(stations))
        apart = np.append(True, np.diff(stations) > 1e-6)
        stations, values = stations[apart], values[apart]
        bends = np.hstack([True, np.abs(np.diff(np.diff(values) / np.diff(stations))) > 1e-9, True])
        return Profile(tuple(stations[bends].tolist()), tuple(values[bends].tolist()))
