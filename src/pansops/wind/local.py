"""The 95 % wind by altitude from many flights, as a design takes it.

A flight is one observation at each level, however long it stays there. No distribution is assumed.
"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from scipy.special import bdtr

from pansops.geodesy.plane import LocalPlane
from pansops.geodesy.position import Position
from pansops.units import DEG, FT, KT, round_up
from pansops.wind.analysis import Analysed
from pansops.wind.kinematics import STEP_S
from pansops.wind.results import LocalWind, WindAtLevel

SHARE, CONFIDENCE = 0.95, 0.95
# The highest of 59 exceeds the 95 % wind with 95 % confidence; the highest of 20, with 64 %.
ENOUGH, FEWEST = 59, 20
_LEVEL_FT, _HIGHEST_FT, _FASTEST_KT = 1000, 45_000, 250
_LEAST_S = 5.0


def speeds_by_level(each: Analysed, near: Position | None, radius_m: float) -> dict[int, float]:
    """The flight's mean wind speed in knots, within 500 ft of each level."""
    estimate, channels = each.estimate, each.channels
    used = estimate.wind_seen & each.flight.compatible
    if near:
        if not {"latitude", "longitude"} <= channels.keys():
            return {}
        north, east = (channels[key].at(estimate.time) for key in ("latitude", "longitude"))
        used &= abs(LocalPlane(near).points(latitude=north / DEG, longitude=east / DEG)) <= radius_m
    levels = np.rint(estimate.altitude[used] / FT / _LEVEL_FT).astype(int).clip(0) * _LEVEL_FT
    speeds = np.hypot(*estimate.wind[used, :2].T) / KT
    return {
        int(level): float(speeds[levels == level].mean())
        for level, count in zip(*np.unique(levels, return_counts=True), strict=True)
        if count * STEP_S >= _LEAST_S and level <= _HIGHEST_FT
    }


def local_wind(flights: Sequence[dict[int, float]]) -> LocalWind:
    altitudes = sorted({altitude for each in flights for altitude in each})
    levels = tuple(_level(n, sorted(each[n] for each in flights if n in each)) for n in altitudes)
    given = [each for each in levels if each.wind_95_kt is not None]
    if not given:
        most = max((each.flights for each in levels), default=0)
        remark = (
            f"No 95 % wind is given. It needs {FEWEST} flights through a level, and {ENOUGH} to be sure of it; "
            f"the most here is {most}."
        )
        return LocalWind(levels, None, remark)
    # A design interpolates across a gap, so the levels stop at the first one.
    _, run = next(groupby(enumerate(given), lambda pair: pair[1].altitude_ft - pair[0] * _LEVEL_FT))
    given = [each for _, each in run]
    remark = "It holds only if the flights were near the aerodrome, on different days and in every season."
    if (weakest := min(given, key=lambda each: each.flights)).flights < ENOUGH:
        remark = (
            f"The 95 % wind may be too low, which would shrink protection areas: {weakest.flights} flights at "
            f"{weakest.altitude_ft} ft give {weakest.confidence:.0%} confidence, and {ENOUGH} are needed. {remark}"
        )
    lines = [
        f'  {{ altitude = "{each.altitude_ft} ft", speed = "{min(each.wind_95_kt or 0, _FASTEST_KT)} kt" }},'
        f"  # {each.flights} flights\n"
        for each in given
    ]
    notes = "".join(f"# {line}\n" for line in remark.replace(". ", ".\n").splitlines())
    return LocalWind(levels, f"# Put this under [aerodrome].\n{notes}wind = [\n{''.join(lines)}]\n", remark)


def _level(altitude_ft: int, speeds: list[float]) -> WindAtLevel:
    count, wind, confidence = len(speeds), None, None
    if count >= FEWEST:
        # The speed at index n exceeds the 95 % wind if at most n of the flights fall below that wind.
        chances = bdtr(np.arange(count), count, SHARE)
        rank = min(int(np.searchsorted(chances, CONFIDENCE)), count - 1)
        wind, confidence = int(round_up(speeds[rank], 1)), float(chances[rank])
    return WindAtLevel(altitude_ft, count, float(np.median(speeds)), speeds[-1], wind, confidence)
