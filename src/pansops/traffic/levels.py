"""Each arrival's and departure's vertical profile: where it passes each level, and where it levels off."""

import numpy as np
import polars as pl
from numpy.lib.stride_tricks import sliding_window_view

from pansops.geodesy.plane import Floats
from pansops.traffic.series import LONGEST_STEP_S, Flags, Indices, Series, changes, runs, spread, steps
from pansops.units import FT, NM

LEVELS_FT = (1500, *range(2000, 20_001, 1000))
TOP_M = LEVELS_FT[-1] * FT

_AT_LEVEL_M = 150 * FT
_RATE_BAND_M = 500 * FT
_STEP_S = 5.0
_LEVEL_STEPS = 6  # 30 s
_LEVEL_BAND_M = 101 * FT  # one step of Mode C
_QUIET_M = 300 * FT / 60 * _STEP_S
_DRIFT_M = 100 * FT / 60 * _STEP_S
_STEADY_M = 26 * FT  # one step of ADS-B
_BETWEEN_FLIGHTS_M = 100_000.0


class Outward:
    """Flights ordered away from the runway, so that an arrival climbs as a departure does."""

    def __init__(self, series: Series, to_runway: Floats, arriving: Flags) -> None:
        first, last = series.bounds
        which, order = spread(first, last - first + 1)
        self.arriving = arriving[first]
        order = np.where(self.arriving[which], (first + last)[which] - order, order)
        self.flights, self._first, self._last = series.owner[first], first, last
        self._time, self._distance, self._altitude = (
            series.time[order],
            to_runway[order],
            series.altitude[order],
        )
        self._highest = np.maximum.accumulate(self._altitude + which * _BETWEEN_FLIGHTS_M)

    def reaching(self, altitudes_m: Floats) -> tuple[Floats, Floats]:
        """Distance and time, by flight and altitude; NaN where the flight was not seen to pass it."""
        wanted = altitudes_m + np.arange(len(self.flights))[:, None] * _BETWEEN_FLIGHTS_M
        found = np.searchsorted(self._highest, wanted)
        after = np.minimum(found, len(self._time) - 1)
        before = np.maximum(after - 1, 0)
        seen = (found > self._first[:, None]) & (found <= self._last[:, None])
        seen &= abs(self._time[after] - self._time[before]) <= LONGEST_STEP_S
        rise = np.where(seen, self._altitude[after] - self._altitude[before], np.nan)
        share = (altitudes_m - self._altitude[before]) / rise
        distance, time = (
            each[before] + share * (each[after] - each[before]) for each in (self._distance, self._time)
        )
        return distance, time


def crossings(outward: Outward) -> pl.DataFrame:
    """A flight that levels off at a level is counted at the middle of that stretch."""
    levels = np.array(LEVELS_FT) * FT
    (near, early), (far, late) = (outward.reaching(levels + side * _AT_LEVEL_M) for side in (-1, 1))
    below, above = (outward.reaching(levels + side * _RATE_BAND_M)[1] for side in (-1, 1))
    rate = 2 * _RATE_BAND_M / (above - below)
    rate = np.where(np.isnan(rate), 2 * _AT_LEVEL_M / (late - early), rate)
    return pl.DataFrame(
        {
            "flight": np.repeat(outward.flights, len(levels)),
            "level_ft": np.tile(LEVELS_FT, len(outward.flights)),
            "distance_nm": ((near + far) / 2 / NM).ravel(),
            "rate_fpm": (rate / FT * 60).ravel(),
        }
    ).drop_nans()


def level_offs(series: Series, pressure_altitude: Floats, to_runway: Floats) -> pl.DataFrame:
    """Thirty seconds or more within 100 ft, up to FL200, and lower than the flight's top."""
    unbroken = series.unbroken()
    # The place carries the distance and the pressure altitude through the one interpolation.
    grid = unbroken.replace(place=to_runway + 1j * pressure_altitude, row=np.arange(len(series))).every(
        _STEP_S
    )
    start, end = _level_stretches(grid)
    middle, row = (start + end) // 2, grid.row[start]
    flight, altitude = series.owner[row], grid.altitude[middle]
    first = series.bounds[0]
    highest = np.maximum.reduceat(series.altitude, first)[np.searchsorted(first, row, side="right") - 1]
    ends = np.sort([grid.place.real[start], grid.place.real[end]], axis=0)
    return pl.DataFrame(
        {
            "flight": flight,
            "time": grid.time[start],
            "altitude_ft": altitude / FT,
            "flight_level": np.round(grid.place.imag[middle] / FT / 100).astype(np.int32),
            "duration_s": grid.time[end] - grid.time[start],
            "distance_nm": (ends[1] - ends[0]) / NM,
            "to_runway_nm": ends[0] / NM,
        }
    ).filter(
        (highest > altitude + _RATE_BAND_M) & (grid.place.imag[middle] < TOP_M + _AT_LEVEL_M) & (ends[0] > 0)
    )


def _level_stretches(grid: Series) -> tuple[Indices, Indices]:
    if len(grid) <= _LEVEL_STEPS:
        return np.zeros(0, int), np.zeros(0, int)
    windows = sliding_window_view(grid.altitude, len(grid) - _LEVEL_STEPS)
    band = np.ptp(windows, axis=0)
    flat = (band <= _LEVEL_BAND_M) & (grid.owner[_LEVEL_STEPS:] == grid.owner[:-_LEVEL_STEPS])
    start, end = _covered(grid, flat)
    # The windows of a gentle descent join up too. Of such a stretch, only what holds steady is level.
    drift = abs(grid.altitude[end] - grid.altitude[start])
    drifting = drift > np.minimum(_DRIFT_M * (end - start), 2 * _LEVEL_BAND_M)
    since = np.maximum(start[drifting] - _LEVEL_STEPS + 1, 0)
    doubted = spread(since, np.minimum(end[drifting], len(flat)) - since)[1]
    flat[doubted] &= band[doubted] <= _STEADY_M
    return _covered(grid, flat)


def _covered(grid: Series, flat: Flags) -> tuple[Indices, Indices]:
    """The stretches that the flat windows make up."""
    # Element i is the step that ends at sample i.
    level = np.append(False, np.convolve(flat, np.ones(_LEVEL_STEPS, int)) > 0)
    first, last = runs(changes(level))
    first, last = first[level[first]], last[level[first]]
    # A window takes in the last of the descent before it, which is trimmed off.
    quiet = np.append(np.flatnonzero(abs(steps(grid.altitude)) <= _QUIET_M), len(grid))
    start = quiet[np.searchsorted(quiet, first)] - 1
    end = quiet[np.searchsorted(quiet, last, side="right") - 1]
    lasting = (end - start >= _LEVEL_STEPS) & (end <= last)
    return start[lasting], end[lasting]


def top_distances(outward: Outward) -> pl.DataFrame:
    """From lift-off to FL200, or from leaving FL200 to touchdown. `outward` has pressure altitudes."""
    distance = outward.reaching(np.array([TOP_M - _QUIET_M]))[0][:, 0]
    return pl.DataFrame({"flight": outward.flights, "fl200_distance_nm": distance / NM}).drop_nans()
