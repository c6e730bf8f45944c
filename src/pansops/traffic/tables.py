"""The tables of a result as users get them: named columns, UTC times and rounded figures."""

import polars as pl
import polars.selectors as cs

_TIMES = ("time", "start", "end", "runway_time")
_INNER = ("final", "established", "left_elsewhere", "landed_elsewhere")
_FIRST = (
    "flight",
    "callsign",
    "operation",
    "runway",
    "runway_time",
    "aircraft_type",
    "origin",
    "destination",
    "route",
)


def published(table: pl.DataFrame) -> pl.DataFrame:
    times, angles = (cs.by_name(names, require_all=False) for names in (_TIMES, ("latitude", "longitude")))
    table = table.drop(_INNER, strict=False).with_columns(
        (times * 1000).round().cast(pl.Int64).cast(pl.Datetime("ms", "UTC")),
        angles.round(6),
        (cs.float() - times - angles).round(3),
    )
    first = [name for name in _FIRST if name in table.columns] if "flight" in table.columns else []
    return table.select(*first, pl.exclude(first)).rechunk()


def with_callsigns(table: pl.DataFrame, flights: pl.DataFrame) -> pl.DataFrame:
    return table.join(flights.select("flight", "callsign"), on="flight", maintain_order="left")
