"""The profile, in the units of its SVG."""

import math
from collections.abc import Iterable
from itertools import groupby

import numpy as np

from pansops.assessment.results import Profile
from pansops.obstacles.terrain.relief import Relief
from pansops.report.labels import Labels
from pansops.report.plan import WIDTH, short_name
from pansops.units import FT, NM


def _ticks(low: float, high: float, most: int) -> list[int]:
    step = next(
        size * 10**power
        for power in range(8)
        for size in (1, 2, 5)
        if (high - low) / (size * 10**power) <= most
    )
    return [int(step * count) for count in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _unbroken(points: Iterable[tuple[float, float]]) -> list[list[tuple[float, float]]]:
    return [list(run) for void, run in groupby(points, lambda each: math.isnan(each[1])) if not void]


class SideView:
    height, left, right, top, bottom = 370, 56, WIDTH - 30, 44, 330

    def __init__(self, profile: Profile, relief: Relief) -> None:
        self.profile = profile
        stations, points = zip(*profile.track, strict=True)
        self._ground = list(zip(stations, relief.at(np.array(points)).tolist(), strict=True))
        distances = [distance for distance, _ in (*self._ground, *profile.climb)]
        self._first, self._last = min(distances), max(distances)
        heights = [
            height
            for _, height in (*profile.descent, *profile.climb, *self._ground)
            if not math.isnan(height)
        ]
        heights += [level[3] for level in profile.levels]
        heights += [row.elevation_m + row.allowance_m for _, row in profile.obstacles]
        self._low, self._high = (
            min(min(heights), 0 if min(heights) < 500 else math.inf) - 20,
            max(heights) + 80,
        )
        self.distance_ticks = [(nm, self.x(nm * NM)) for nm in _ticks(self._first / NM, self._last / NM, 20)]
        self.altitude_ticks = [(ft, self.y(ft * FT)) for ft in _ticks(self._low / FT, self._high / FT, 8)]

        labels = Labels(WIDTH, self.bottom)
        self.labels = [
            labels.place(
                profile.label,
                self.x(profile.climb[0][0]),
                self.y(profile.climb[0][1]) - 4,
            )
        ]
        controlling = {
            row.obstacle: (distance, row) for distance, row in profile.obstacles if row.controlling
        }
        self.labels += [
            labels.place(short_name(row), self.x(distance), self.y(row.elevation_m + row.allowance_m))
            for distance, row in controlling.values()
        ]

    def x(self, distance_m: float) -> float:
        return round(
            self.left + (distance_m - self._first) / (self._last - self._first) * (self.right - self.left), 1
        )

    def y(self, altitude_m: float) -> float:
        return round(
            self.bottom - (altitude_m - self._low) / (self._high - self._low) * (self.bottom - self.top), 1
        )

    def line(self, points: Iterable[tuple[float, float]]) -> str:
        return "M" + "L".join(f"{self.x(distance):g} {self.y(altitude):g}" for distance, altitude in points)

    @property
    def ground(self) -> str:
        runs = _unbroken(self._ground)
        return "".join(
            self.line([(run[0][0], self._low), *run, (run[-1][0], self._low)]) + "Z" for run in runs
        )

    @property
    def surface(self) -> str:
        return "".join(self.line(run) for run in _unbroken(self.profile.surface))
