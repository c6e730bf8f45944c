"""Who each flight is: what it sent most, what its flight strip adds, and its group."""

import re
from collections.abc import Mapping

import polars as pl

from pansops.design.traffic import Group
from pansops.traffic.records import DAY_S

_SENT = ("callsign", "address", "code", "aircraft_type")
_FROM_STRIP = ("aircraft_type", "origin", "destination", "route")
_STRIP_WINDOW_S = 12 * 3600.0


def most_sent(counts: pl.DataFrame) -> pl.DataFrame:
    """By flight, from counts of records `sent` and `airborne`.

    What is sent in the air comes first: on the stand a callsign may be the last flight's.
    """
    table = counts.group_by("flight").agg(codes=pl.col("code").drop_nulls().unique())
    for name in _SENT:
        favourite = (
            counts.drop_nulls(name)
            .group_by("flight", name)
            .agg(pl.sum("airborne", "sent"))
            .sort("airborne", "sent", name, descending=True)
            .unique("flight", keep="first")
        )
        table = table.join(favourite.select("flight", name), on="flight", how="left")
    return table


def with_strips(flights: pl.DataFrame, strips: pl.DataFrame) -> pl.DataFrame:
    """A strip fits if all that both know agrees. The nearest in time wins, and a tie that differs gives none.

    `strip` says "matched", "ambiguous" or nothing.
    """
    if strips.is_empty():
        unknown = dict.fromkeys(("strip", *_FROM_STRIP[1:]), pl.lit(None, pl.String))
        return flights.with_columns(**unknown).drop("codes")
    strips = strips.rename(lambda name: f"strip_{name}")
    known = flights.select("flight", "callsign", "address", "code", "codes", "start", "end")
    pairs = [
        known.join(strips, left_on="callsign", right_on="strip_callsign", coalesce=False),
        known.join(strips, left_on="address", right_on="strip_address", coalesce=False),
        known.filter(pl.col("callsign").is_null()).join(
            strips, left_on="code", right_on="strip_code", coalesce=False
        ),
    ]
    start, end, time_of_day = pl.col("start"), pl.col("end"), pl.col("strip_time_of_day")
    midnight = pl.col("strip_date").cast(pl.Float64) * DAY_S
    time = midnight.fill_null((((start + end) / 2 - time_of_day) / DAY_S).round() * DAY_S) + time_of_day
    away = pl.when(time.is_not_null()).then(pl.max_horizontal(start - time, time - end, 0.0))
    on_the_day = (end >= midnight) & (start < midnight + DAY_S)
    fitting = (
        pl.concat(pairs)
        .filter(
            (pl.col("callsign") == pl.col("strip_callsign")).fill_null(True),
            (pl.col("address") == pl.col("strip_address")).fill_null(True),
            pl.col("code").is_null()
            | pl.col("strip_code").is_null()
            | pl.col("codes").list.contains(pl.col("strip_code")),
            pl.coalesce(away <= _STRIP_WINDOW_S, on_the_day, True),
        )
        .with_columns(away=away.fill_null(_STRIP_WINDOW_S))
        .filter(pl.col("away") == pl.col("away").min().over("flight"))
    )
    columns = [f"strip_{name}" for name in _FROM_STRIP]
    agreed = fitting.group_by("flight").agg(
        *(
            pl.when(pl.col(each).drop_nulls().n_unique() == 1).then(pl.col(each).drop_nulls().first())
            for each in columns
        ),
        strip=pl.when(pl.any_horizontal(pl.col(each).drop_nulls().n_unique() > 1 for each in columns))
        .then(pl.lit("ambiguous"))
        .otherwise(pl.lit("matched")),
    )
    return (
        flights.join(agreed, on="flight", how="left", maintain_order="left")
        .with_columns(
            aircraft_type=pl.coalesce("strip_aircraft_type", "aircraft_type"),
            **{name: f"strip_{name}" for name in _FROM_STRIP[1:]},
        )
        .drop(*columns, "codes")
    )


def group_of(groups: Mapping[str, Group]) -> pl.Expr:
    """The first group that a flight belongs to."""
    named = (
        pl.when(
            _any_of("origin", group.aerodromes)
            | _any_of("destination", group.aerodromes)
            | _any_of("callsign", group.callsigns)
            | _any_of("route", group.routes)
        ).then(pl.lit(name))
        for name, group in groups.items()
    )
    return pl.coalesce(*named, pl.lit(None, pl.String))


def _any_of(column: str, patterns: tuple[str, ...]) -> pl.Expr:
    if not patterns:
        return pl.lit(False)
    choices = "|".join(".*".join(map(pl.escape_regex, re.split(r"\*+", each))) for each in patterns)
    return pl.col(column).str.contains(f"(?i)^(?:{choices})$").fill_null(False)
