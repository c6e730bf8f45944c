"""Pressure altitude to altitude, by a QNH that is given or read from aircraft on the ground."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np

from pansops.criteria.atmosphere import qnh_correction_m
from pansops.design.traffic import Traffic
from pansops.geodesy.plane import Floats
from pansops.traffic.airfield import Airfield
from pansops.traffic.series import Series, changes, runs

Method = Literal["given", "estimated", "corrected already", "unknown"]

_LARGEST_CORRECTION_M = 500.0  # about 60 hPa
_VISIT_S = 1800.0
_NEAREST_VISITS = 7
_WINDOW_S = 3600.0
_STALE_S = 6 * 3600.0


@dataclass(frozen=True)
class Altimetry:
    """The correction through a day. An estimate has one time for each aircraft that it rests on."""

    method: Method
    times: Floats
    corrections_m: Floats

    @classmethod
    def of(cls, settings: Traffic, airfield: Airfield, on_ground: Iterable[Series]) -> Self:
        if settings.altitudes == "qnh":
            return cls("corrected already", np.zeros(1), np.zeros(1))
        if settings.qnh:
            return cls("given", np.zeros(1), np.array([qnh_correction_m(settings.qnh.si)]))
        found = np.hstack(
            [
                _readings(airfield, each[(abs(each.place) < airfield.radius_m) & np.isfinite(each.altitude)])
                for each in on_ground
            ]
        )
        times, readings = found[:, np.argsort(found[0], kind="stable")]
        if not len(times):
            return cls("unknown", np.zeros(1), np.zeros(1))
        smoothed = np.empty(len(times))
        for index, time in enumerate(times):
            apart = abs(times - time)
            window = np.sort(apart)[min(_NEAREST_VISITS, len(times)) - 1]
            smoothed[index] = np.median(readings[apart <= np.clip(window, _WINDOW_S, _STALE_S)])
        return cls("estimated", times, smoothed)

    @property
    def doubt_m(self) -> float:
        """How wrong a height may be, beyond the altimeter's own error."""
        return 300.0 if self.method == "unknown" else 0.0

    def at(self, time: Floats) -> Floats:
        return np.interp(time, self.times, self.corrections_m)


def _readings(airfield: Airfield, series: Series) -> Floats:
    """Times and corrections: one for each aircraft and half hour, so that one which stands all day has no more say."""
    inside, elevation = airfield.ground(series.place)
    reading = elevation - series.altitude
    usable = inside & (abs(reading) < _LARGEST_CORRECTION_M)
    time, reading = series.time[usable], reading[usable]
    first, last = runs(changes(series.owner[usable], time // _VISIT_S))
    medians = np.array([np.median(reading[start : end + 1]) for start, end in zip(first, last, strict=True)])
    return np.array([time[first], medians])
