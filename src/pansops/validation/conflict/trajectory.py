"""A flight in four dimensions, with its errors."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pansops.errors import InputError
from pansops.geodesy.plane import Floats, Points


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Straight between its `points`, which are east + north·j in metres. `time_s` counts from its entry.

    A flight keeps one multiple of each standard deviation throughout. Along the track it is early or late
    by `time_sd_s`, so that it stays on the path in a turn. The other two errors are at a point of the path.
    """

    time_s: Floats
    points: Points
    altitude_m: Floats
    time_sd_s: Floats
    cross_sd_m: Floats
    vertical_sd_m: Floats

    @classmethod
    def through(
        cls,
        time_s: ArrayLike,
        points: ArrayLike,
        altitude_m: ArrayLike,
        *,
        along_sd_m: ArrayLike,
        cross_sd_m: ArrayLike,
        vertical_sd_m: ArrayLike,
    ) -> Self:
        """From points of one's own. An altitude or an error is one number, or one for each point."""
        try:
            time, place = np.asarray(time_s, float), np.asarray(points, complex)
            altitude, *errors = (
                np.broadcast_to(np.asarray(each, float), time.shape)
                for each in (altitude_m, along_sd_m, cross_sd_m, vertical_sd_m)
            )
        except (TypeError, ValueError):
            raise InputError("a trajectory takes numbers: one for each time, or one for all.") from None
        if time.ndim != 1 or len(time) < 2 or place.shape != time.shape:
            raise InputError("a trajectory needs two times or more, and a point for each.")
        if not np.isfinite([time, abs(place), altitude, *errors]).all() or np.min(errors) < 0:
            raise InputError("a trajectory's figures must be finite, and its errors zero or more.")
        if (np.diff(time) <= 0).any() or (np.diff(place) == 0).any():
            raise InputError("each point of a trajectory must be later than the last, and somewhere else.")
        speed = np.gradient(np.append(0, np.cumsum(abs(np.diff(place)))), time)
        return cls(time, place, altitude, errors[0] / speed, errors[1], errors[2])

    def at(self, time_s: Floats) -> Self:
        """Beyond either end it flies straight on."""
        time, points = self.time_s, self.points
        place = np.interp(time_s, time, points)
        place += np.minimum(time_s - time[0], 0) * (points[1] - points[0]) / (time[1] - time[0])
        place += np.maximum(time_s - time[-1], 0) * (points[-1] - points[-2]) / (time[-1] - time[-2])
        rest = self.altitude_m, self.time_sd_s, self.cross_sd_m, self.vertical_sd_m
        return type(self)(time_s, place, *(np.interp(time_s, time, each) for each in rest))

    def every(self, step_s: float) -> Self:
        """At whole multiples of `step_s` that cover it."""
        first, last = np.floor(self.time_s[0] / step_s + 1e-9), np.ceil(self.time_s[-1] / step_s - 1e-9)
        return self.at(np.arange(first, max(last, first + 1) + 1) * step_s)
