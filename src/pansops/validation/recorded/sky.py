"""A day's airborne samples, with what is known of their flights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from pansops.geodesy.plane import Floats, Points
from pansops.traffic.airfield import Airfield
from pansops.traffic.series import Flags
from pansops.traffic.survey import Samples, Survey, as_series

_DESCENDING_M = 100.0


@dataclass(frozen=True)
class Recorded:
    """What a task needs to load a day. Without a QNH its altitudes are not `trusted`."""

    samples: Samples
    flights: pl.DataFrame
    go_arounds: pl.DataFrame
    trusted: bool
    airfield: Airfield


def recorded_days(survey: Survey) -> list[Recorded]:
    days = []
    for day, samples in zip(survey.days, survey.samples, strict=True):
        flights = survey.flights.slice(samples.first_flight, len(day.flights))
        missed = survey.go_arounds.filter(pl.col("flight").is_in(flights["flight"].implode()))
        days.append(Recorded(samples, flights, missed, day.altimetry.method != "unknown", survey.airfield))
    return days


class Sky:
    """The owners of `series` are flight numbers. A velocity is the mean over `window_s`."""

    window_s = 16.0

    def __init__(self, day: Recorded) -> None:
        table = day.samples.scan().collect()
        self.day, self.series = day, as_series(table)
        self.velocity: Points = table["east_ms"].to_numpy() + 1j * table["north_ms"].to_numpy().astype(float)
        self.to_runway: Floats = table["to_runway"].to_numpy().astype(float)
        self.row = self.series.owner - day.samples.first_flight

    @cached_property
    def altitude(self) -> Floats:
        """NaN on a day without a QNH: a pressure altitude may be hundreds of feet too high."""
        return self.series.altitude if self.day.trusted else np.full(len(self.series), np.nan)

    def of(self, flights: pl.Expr) -> Flags:
        """The samples of the flights that fit."""
        return self.day.flights.select(flights.fill_null(False)).to_series().to_numpy()[self.row]

    def after_go_around(self, runway: str | None, seconds: float) -> Flags:
        """For so long, or until the flight descends again."""
        found, series = np.zeros(len(self.series), bool), self.series
        for flight, time in self.day.go_arounds.filter(runway=runway).select("flight", "time").rows():
            index = np.flatnonzero(
                (series.owner == flight) & (series.time >= time) & (series.time <= time + seconds)
            )
            sunk = np.maximum.accumulate(series.altitude[index]) - series.altitude[index]
            found[index[np.maximum.accumulate(sunk) < _DESCENDING_M]] = True
        return found
