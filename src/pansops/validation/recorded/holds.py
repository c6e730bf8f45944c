"""The flights that fly round a hold."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from pansops.geodesy.plane import Direction, Point
from pansops.traffic.series import changes, numbered, runs, spread, steps
from pansops.units import DEG, FT, NM
from pansops.validation.recorded.measuring import in_steps, sampled
from pansops.validation.recorded.protection import Protected
from pansops.validation.recorded.sky import Sky

NAME = "holding"

_OVER_FIX_M = 1.5 * NM
_INBOUND = 45 * DEG
_CIRCUIT_S = 120.0, 720.0
_AWAY_M = 2.5 * NM


@dataclass(frozen=True)
class Hold:
    """`side` is 1 for left turns. Flights over `highest_m` are in some other hold."""

    fix: Point
    inbound: Direction
    side: int
    lowest_m: float
    highest_m: float


def circuits(hold: Hold, sky: Sky, areas: Protected) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The parts and their deviations. A circuit is from the fix back to it inbound, turning the hold's way."""
    series, velocity = sky.series, sky.velocity
    gap = abs(series.place - hold.fix)
    near = np.flatnonzero(gap < _OVER_FIX_M)
    visit = numbered(changes(series.owner[near], near - np.arange(len(near))))
    over = near[np.lexsort((gap[near], visit))][changes(visit)]
    first, last = over[:-1], over[1:]
    turned = np.cumsum(np.angle(velocity * np.roll(velocity, 1).conj()))
    broken, away = np.cumsum(series.breaks), np.cumsum(gap > _AWAY_M)
    seconds = series.time[last] - series.time[first]
    flown = (
        (broken[first] == broken[last])
        & (away[last] > away[first])
        & (seconds > _CIRCUIT_S[0])
        & (seconds < _CIRCUIT_S[1])
        & (abs(np.angle(velocity[last] / hold.inbound)) < _INBOUND)
        & (hold.side * (turned[last] - turned[first]) > math.pi)
        & (series.altitude[last] < hold.highest_m + 500 * FT)
    )
    first, last = first[flown], last[flown]
    start, end = runs(np.append(True, first[1:] != last[:-1])[: len(first)])
    first, last = first[start], last[end]
    part, index = spread(first, last - first + 1)
    along = np.cumsum(abs(steps(series.place[index])))
    parts = {"flight": series.owner[first], "start": series.time[first], "end": series.time[last]}
    table = sampled(series.owner[index], series.place[index], sky.altitude[index], areas).with_columns(
        leg=pl.lit(NAME),
        station=along - along[changes(part)][part],
        offset=math.nan,
        of_xtt=math.nan,
        vertical=sky.altitude[index] - hold.lowest_m,
    )
    words = {"joined": pl.lit("at the start"), "left": pl.lit("at the end")}
    return pl.DataFrame(parts).with_columns(joined_m=0.0, left_m=0.0, **words), in_steps(table)
