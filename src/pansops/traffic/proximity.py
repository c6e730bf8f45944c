"""Every stretch of time for which two flights are closer than a separation.

Each flight moves in a straight line between its samples, and the answer is exact for that motion. A coarse
search at shared instants, widened by as much as a flight strays between them, picks the pairs to solve.
"""

import numpy as np
import polars as pl

from pansops.geodesy.plane import Floats
from pansops.traffic.series import Indices, Series, changes, runs, spread

_STEP_S = 10.0
_SAME_ENCOUNTER_S = 60.0
# Flights 1000 ft apart must not come out closer by a rounding error.
_ROUNDING_M = 0.01

SCHEMA = pl.Schema(
    {"first": pl.Int64(), "second": pl.Int64()}
    | dict.fromkeys(("start", "end", "time", "horizontal_m", "vertical_m"), pl.Float64())
    | dict.fromkeys(
        ("least_horizontal_m", "least_vertical_m", "east", "north", "pressure_altitude"), pl.Float64()
    )
)


def close_pairs(series: Series, horizontal_m: float, vertical_m: float) -> pl.DataFrame:
    """At `time` a pair is closest, with each distance taken as a share of its separation."""
    if not len(series):
        return pl.DataFrame(schema=SCHEMA)
    stretches = series.replace(row=series.owner).unbroken()
    one, other, start, end = _candidates(stretches, horizontal_m, vertical_m)
    window, time = _sample_times(stretches, one, other, start, end)
    (here, high), (there, low) = (stretches.at(each[window], time) for each in (one, other))
    piece = np.flatnonzero(window[1:] == window[:-1])
    apart, above = (here - there)[piece], (high - low)[piece]
    closing, rising = (here - there)[piece + 1] - apart, (high - low)[piece + 1] - above
    near, far, nearest = _within(apart, closing, horizontal_m)
    under, over, level = _within(above, rising, vertical_m - _ROUNDING_M)
    enter, leave = np.maximum(np.maximum(near, under), 0), np.minimum(np.minimum(far, over), 1)
    weight = (horizontal_m / vertical_m) ** 2
    approach = (apart * closing.conj()).real + weight * above * rising
    closest = -approach / np.maximum(abs(closing) ** 2 + weight * rising**2, 1e-12)
    flights = np.sort([stretches.row[stretches.bounds[0][each]] for each in (one, other)], axis=0)
    lost = np.flatnonzero((enter < leave) & (flights[0] != flights[1])[window[piece]])
    piece, enter, leave = piece[lost], enter[lost], leave[lost]

    def at(values: np.ndarray, share: Floats) -> np.ndarray:
        return np.asarray(values[piece] + share * (values[piece + 1] - values[piece]))

    closest, nearest, level = (np.clip(each[lost], enter, leave) for each in (closest, nearest, level))
    middle = at((here + there) / 2, closest)
    pieces = {
        "first": flights[0][window[piece]],
        "second": flights[1][window[piece]],
        "start": at(time, enter),
        "end": at(time, leave),
        "time": at(time, closest),
        "horizontal_m": abs(at(here - there, closest)),
        "vertical_m": abs(at(high - low, closest)),
        "least_horizontal_m": abs(at(here - there, nearest)),
        "least_vertical_m": abs(at(high - low, level)),
        "east": middle.real,
        "north": middle.imag,
        "pressure_altitude": at((high + low) / 2, closest),
    }
    return joined(pl.DataFrame(pieces, schema=SCHEMA), horizontal_m, vertical_m)


def joined(pieces: pl.DataFrame, horizontal_m: float, vertical_m: float) -> pl.DataFrame:
    """Pieces of one pair that follow within a minute are one encounter."""
    pair, least = ("first", "second"), ("start", "least_horizontal_m", "least_vertical_m")
    nearness = (pl.col("horizontal_m") / horizontal_m) ** 2 + (pl.col("vertical_m") / vertical_m) ** 2
    apart = pl.col("start") > pl.col("end").cum_max().shift().over(pair) + _SAME_ENCOUNTER_S
    return (
        pieces.sort(*pair, "start")
        .with_columns(encounter=apart.fill_null(True).cum_sum())
        .with_columns(nearness=nearness)
        .group_by("encounter", maintain_order=True)
        .agg(
            pl.exclude("end", *least).get(pl.col("nearness").arg_min()),
            pl.col(least).min(),
            pl.col("end").max(),
        )
        .select(SCHEMA.names())
    )


def _within(offset: np.ndarray, change: np.ndarray, limit: float) -> tuple[Floats, Floats, Floats]:
    """From and to what share of `change` the offset is shorter than `limit`, and where it is shortest."""
    squared = abs(change) ** 2
    moving = squared > 1e-12
    squared = np.where(moving, squared, 1.0)
    nearest = np.where(moving, -(offset * np.conj(change)).real / squared, 0.0)
    room = limit**2 - abs(offset + nearest * change) ** 2
    half = np.where(room <= 0, -np.inf, np.where(moving, np.sqrt(np.maximum(room, 0) / squared), np.inf))
    return nearest - half, nearest + half, nearest


def _candidates(
    stretches: Series, horizontal_m: float, vertical_m: float
) -> tuple[Indices, Indices, Floats, Floats]:
    """Pairs of stretches, each with a window of time outside which they are separated."""
    grid = stretches.every(_STEP_S)
    slot = np.round(grid.time / _STEP_S).astype(np.int64)
    across, up = _strays(stretches, grid, slot)
    west = grid.place.real - across
    order = np.argsort((slot - slot.min()) * 1e8 + west)
    slot, west, across, up = slot[order], west[order], across[order], up[order]
    place, altitude, owner = grid.place[order], grid.altitude[order], grid.owner[order]
    east = place.real + across + horizontal_m
    found = [np.zeros((3, 0), np.int64)]
    left, shift = np.arange(len(slot) - 1), 1
    while len(left):
        left = left[(slot[left + shift] == slot[left]) & (west[left + shift] <= east[left] + 1)]
        a = left[abs(altitude[left] - altitude[left + shift]) < vertical_m + up[left] + up[left + shift]]
        a = a[abs(place[a] - place[a + shift]) < horizontal_m + across[a] + across[a + shift]]
        found.append(np.vstack([np.sort([owner[a], owner[a + shift]], axis=0), slot[a]]))
        shift += 1
        left = left[left + shift < len(slot)]
    pairs = np.hstack(found)
    one, other, slot = pairs[:, np.lexsort(pairs[::-1])]
    first, last = runs(changes(one, other, slot - np.arange(len(slot))))
    one, other = one[first], other[first]
    begin, finish = (stretches.time[each] for each in stretches.bounds)
    start = np.maximum((slot[first] - 0.5) * _STEP_S, np.maximum(begin[one], begin[other]))
    end = np.minimum((slot[last] + 0.5) * _STEP_S, np.minimum(finish[one], finish[other]))
    shared = start <= end
    return one[shared], other[shared], start[shared], end[shared]


def _strays(stretches: Series, grid: Series, slot: Indices) -> tuple[Floats, Floats]:
    """How far each flight is from its grid point within half a step of it, across and up."""
    origin = (grid.bounds[0] - slot[grid.bounds[0]])[stretches.owner]
    nearest = origin + np.round(stretches.time / _STEP_S).astype(np.int64)
    across, up = np.zeros(len(grid)), np.zeros(len(grid))
    np.maximum.at(across, nearest, abs(stretches.place - grid.place[nearest]))
    np.maximum.at(up, nearest, abs(stretches.altitude - grid.altitude[nearest]))
    for side in (-0.5, 0.5):
        place, altitude = stretches.at(grid.owner, grid.time + side * _STEP_S)
        across, up = (
            np.maximum(across, abs(place - grid.place)),
            np.maximum(up, abs(altitude - grid.altitude)),
        )
    return across, up


def _sample_times(
    stretches: Series, one: Indices, other: Indices, start: Floats, end: Floats
) -> tuple[Indices, Floats]:
    """The ends of each window and both flights' samples in it, in order."""
    windows, times = [np.arange(len(one))] * 2, [start, end]
    for owner in one, other:
        first = stretches.bounds[0][owner]
        origin = stretches.clock[first] - stretches.time[first]
        low, high = (np.searchsorted(stretches.clock, origin + each) for each in (start, end))
        window, index = spread(low, high - low)
        windows.append(window)
        times.append(np.clip(stretches.time[index], start[window], end[window]))
    window, time = np.hstack(windows), np.hstack(times)
    order = np.lexsort((time, window))
    return window[order], time[order]
