"""A share of the flights' paths, small enough to draw."""

from collections.abc import Iterator

import polars as pl

from pansops.traffic.results import Trace
from pansops.traffic.series import changes
from pansops.traffic.survey import Survey, as_series

_MOST_FLIGHTS = 600
_STEP_S = 10.0


def traces(survey: Survey) -> Iterator[Trace]:
    """Evenly chosen. A silence parts a flight's trace."""
    flights = survey.flights["flight"]
    chosen = flights.gather_every((len(flights) - 1) // _MOST_FLIGHTS + 1 or 1).implode()
    operations = survey.flights["operation"]
    for day in survey.samples:
        series = as_series(day.scan().filter(pl.col("flight").is_in(chosen)).collect())
        parts = series.unbroken()
        keep = changes(parts.owner, parts.time // _STEP_S)
        keep[parts.bounds[1]] = True
        for first, last in zip(*parts.bounds, strict=True):
            flight, span = int(series.owner[first]), slice(first, last + 1)
            yield Trace(flight, operations[flight], series.place[span][keep[span]])
