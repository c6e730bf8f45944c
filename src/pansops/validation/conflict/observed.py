"""Profiles and errors fitted from recorded flights."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from pansops.geodesy.plane import Floats
from pansops.traffic.series import LONGEST_STEP_S, changes, runs
from pansops.traffic.survey import Survey
from pansops.validation.recorded.following import follow_all
from pansops.validation.recorded.sky import Recorded, Sky, recorded_days
from pansops.validation.routes import Route

FEWEST_FLIGHTS = 10
_MOST_FLIGHTS = 2000
_DISTANCES_M = np.arange(0.0, 250_001.0, 500.0)


@dataclass(frozen=True, eq=False)
class FittedProfile:
    """At each of some distances: NaN where too few flights were seen. `drift` is seconds of error a second."""

    flights: int
    altitude_m: Floats
    vertical_sd_m: Floats
    speed_ms: Floats
    drift: float | None


@dataclass(frozen=True, eq=False)
class Observed:
    """A row for each flight, and a column for each distance from lift-off or to touchdown."""

    altitude_m: Floats
    time_s: Floats

    def fit(self, distance_m: Floats) -> FittedProfile | None:
        """`distance_m` is in the order flown."""
        pace = abs(np.gradient(self.time_s, _DISTANCES_M, axis=1))
        seen = np.isfinite(pace) & np.isfinite(self.altitude_m)
        on_route = (distance_m.min() <= _DISTANCES_M) & (distance_m.max() >= _DISTANCES_M)
        enough = seen.sum(0) >= FEWEST_FLIGHTS
        columns = np.flatnonzero(enough & on_route)
        if len(columns) < 2:
            return None
        altitude = np.where(seen, self.altitude_m, np.nan)[:, enough]
        table = np.full((3, len(_DISTANCES_M)), np.nan)
        table[:, enough] = (
            np.nanmean(altitude, 0),
            np.nanstd(altitude, 0, ddof=1),
            1 / np.nanmean(pace[:, enough], 0),
        )
        mean, sd, speed = (np.interp(distance_m, _DISTANCES_M, row) for row in table)
        columns = columns if distance_m[0] < distance_m[-1] else columns[::-1]
        return FittedProfile(
            int(seen[:, columns].any(1).sum()), mean, sd, speed, _drift(self.time_s[:, columns])
        )


def _drift(time_s: Floats) -> float | None:
    """The line through zero of the spread of the time since the first column, against its mean."""
    elapsed = time_s - time_s[:, :1]
    elapsed = elapsed[:, np.isfinite(elapsed).sum(0) >= FEWEST_FLIGHTS]
    mean, sd = np.nanmean(elapsed, 0), np.nanstd(elapsed, 0, ddof=1)
    return float(mean @ sd / (mean @ mean)) if len(mean) > 1 else None


def observe(survey: Survey) -> dict[tuple[str, str | None], Observed]:
    """By operation and runway. The runway None has all arrivals, for a STAR."""
    plain = survey.flights.filter(pl.col("operation") != "other", pl.col("go_arounds") == 0)
    groups: dict[tuple[str, str | None], pl.DataFrame] = {
        (operation, runway): each
        for (operation, runway), each in plain.drop_nulls("runway").group_by("operation", "runway")
    }
    groups["arrival", None] = plain.filter(pl.col("operation") == "arrival")
    return {
        key: _tabulated(survey, each["flight"].sort().gather_every(len(each) // _MOST_FLIGHTS + 1))
        for key, each in groups.items()
        if len(each) >= FEWEST_FLIGHTS
    }


def _tabulated(survey: Survey, flights: pl.Series) -> Observed:
    wanted = pl.col("flight").is_in(flights.to_list()) & pl.col("to_runway").is_between(0, _DISTANCES_M[-1])
    names = "flight", "to_runway", "time", "altitude"
    samples = pl.concat(day.scan().filter(wanted).select(names).collect() for day in survey.samples)
    flight, distance, time, altitude = (each.to_numpy() for each in samples.sort(names[:3]).iter_columns())
    table = np.full((2, len(flights), len(_DISTANCES_M)), np.nan)
    for row, (first, last) in enumerate(zip(*runs(changes(flight)), strict=True)):
        part = slice(first, last + 1)
        silent = np.append(abs(np.diff(time[part])) > LONGEST_STEP_S, False)
        heard = ~silent[np.searchsorted(distance[part], _DISTANCES_M) - 1]
        for number, values in enumerate((altitude, time)):
            table[number, row, heard] = np.interp(
                _DISTANCES_M[heard], distance[part], values[part], np.nan, np.nan
            )
    return Observed(table[0], table[1])


def cross_track(survey: Survey, routes: Sequence[Route]) -> dict[str, tuple[float, int]]:
    """By procedure: the RMS cross-track error of the flights that flew it, and their number."""
    days = survey.workers.map(
        "Days matched", _squared_errors, [(day, routes) for day in recorded_days(survey)]
    )
    flights = pl.concat(days).group_by("procedure", "flight", maintain_order=True).agg(pl.mean("squared"))
    return {
        name: (math.sqrt(each["squared"].to_numpy().mean()), len(each))
        for (name,), each in flights.group_by("procedure", maintain_order=True)
    }


def _squared_errors(task: tuple[Recorded, Sequence[Route]]) -> pl.DataFrame:
    sky, routes = Sky(task[0]), task[1]
    tables = [pl.DataFrame(schema={"flight": pl.Int64, "squared": pl.Float64, "procedure": pl.String})]
    for each in follow_all(routes, sky):
        table = pl.DataFrame({"flight": sky.series.owner[each.index], "squared": each.offset**2})
        table = table.filter(each.station >= 0).drop_nans().group_by("flight", maintain_order=True).mean()
        tables.append(table.with_columns(procedure=pl.lit(each.route.procedure)))
    return pl.concat(tables)
