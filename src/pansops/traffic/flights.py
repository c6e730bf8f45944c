"""Flights as arrivals, departures or other, with each sample's distance from the runway."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pansops.geodesy.plane import Floats, Points
from pansops.traffic.airfield import Airfield
from pansops.traffic.movements import NO_RUNWAY, Finder, GroundSamples, Movements
from pansops.traffic.series import Flags, Indices, Series, changes, numbered
from pansops.units import FT, NM

NO_ALTITUDE = "no altitude"
_LOW_M = 600.0  # above the aerodrome


@dataclass(frozen=True)
class Classified:
    """`table` has a row for each flight. `to_runway` is flown since lift-off, or left to touchdown."""

    series: Series
    table: pl.DataFrame
    go_arounds: pl.DataFrame
    to_runway: Floats


def classify(
    series: Series, ground: Flags, velocity: Points, distance: Floats, airfield: Airfield, doubt_m: float
) -> Classified:
    """A flight that leaves the aerodrome and returns becomes two, parted at its furthest point."""
    aloft = np.flatnonzero(~ground & np.isfinite(series.altitude))
    flights = series[aloft].replace(owner=numbered(changes(series.owner[aloft])))
    before, after = (
        _ground_beside(series, ground, aloft[ends], side)
        for ends, side in zip(flights.bounds, (-1, 0), strict=True)
    )
    finder = Finder(airfield, flights, doubt_m)
    take_offs, landings = finder.take_offs(before), finder.landings(after)
    muddled = take_offs.found & landings.found & (take_offs.index >= landings.index)
    departs, arrives = take_offs.found & ~muddled, landings.found & ~muddled
    begins = series.begins.copy()
    for start, end in zip(take_offs.index[departs & arrives], landings.index[departs & arrives], strict=True):
        begins[aloft[start + 1 + abs(flights.place[start + 1 : end + 1]).argmax()]] = True
    series = series.replace(owner=numbered(begins))

    def names(runway: Indices) -> pl.Series:
        return pl.Series([*airfield.runways, None], dtype=pl.String).gather(
            runway % (len(airfield.runways) + 1)
        )

    def final(index: Indices, runway: Indices) -> dict[str, pl.Series | Floats]:
        return {"final": names(runway), "established": finder.established(velocity[aloft], index, runway)}

    def movements(operation: str, found: Movements, sign: int) -> pl.DataFrame:
        index = aloft[found.index]
        columns = {
            "flight": series.owner[index],
            "runway": names(found.runway),
            "runway_time": series.time[index] + sign * found.remaining_s,
            "runway_offset_m": found.offset_m,
            "runway_distance": distance[index] + sign * found.remaining_m,
        }
        remark = (
            pl.when(pl.col("runway").is_not_null())
            .then(pl.when(pl.Series(departs & arrives)).then(pl.lit("returns to the aerodrome")))
            .when(pl.col("runway_offset_m").is_nan())
            .then(pl.lit("on no runway of the design"))
            .otherwise(pl.lit("between two runways"))
        )
        return pl.DataFrame(columns).with_columns(operation=pl.lit(operation), remark=remark)

    last = flights.bounds[1]
    on_final = np.where(np.isnan(after.time) & ~departs & ~arrives, finder.finals(), NO_RUNWAY)
    others = pl.DataFrame({"flight": series.owner[aloft[last]], **final(last, on_final)})
    kinds = [
        movements("departure", take_offs, -1).filter(departs),
        movements("arrival", landings, 1)
        .with_columns(**final(landings.index, landings.runway))
        .filter(arrives),
        _with_ends(others, flights, before, after, airfield, doubt_m).filter(~departs & ~arrives),
    ]
    missed = finder.go_arounds()
    go_arounds = pl.DataFrame(
        {
            "flight": series.owner[aloft[missed.index]],
            "runway": names(missed.runway),
            "time": flights.time[missed.index],
            "established": final(missed.index, missed.runway)["established"],
            "height_ft": missed.height_m / FT,
            "to_threshold_nm": -missed.along_m / NM,
        }
    ).filter(missed.fits)
    table = _of_every_flight(
        pl.concat(kinds, how="diagonal"), series, ground, go_arounds["flight"].to_numpy()
    )
    sign = table["operation"].replace_strict({"arrival": -1, "departure": 1, "other": 0}).to_numpy()
    to_runway = sign[series.owner] * (distance - table["runway_distance"].to_numpy()[series.owner])
    return Classified(series, table.drop("runway_distance"), go_arounds.fill_nan(None), to_runway)


def _ground_beside(series: Series, ground: Flags, index: Indices, side: int) -> GroundSamples:
    """The sample on the ground next before (-1) or after (0) each sample, in the same flight."""
    grounded = np.flatnonzero(ground)
    beside = np.append(grounded, -1)[np.searchsorted(grounded, index) + side]
    seen = (beside >= 0) & (series.owner[beside] == series.owner[index])
    return GroundSamples(np.where(seen, series.time[beside], np.nan), series.place[beside])


def _with_ends(
    table: pl.DataFrame,
    flights: Series,
    before: GroundSamples,
    after: GroundSamples,
    airfield: Airfield,
    doubt_m: float,
) -> pl.DataFrame:
    """Says how each flight begins and ends, for those that are not this aerodrome's."""
    top = np.maximum.reduceat(flights.altitude, flights.bounds[0])
    ends = ("left_elsewhere", "leaves ", "first seen low"), ("landed_elsewhere", "lands at ", "last seen low")
    remarks: list[pl.Expr] = []
    for index, ground, (key, verb, unseen) in zip(flights.bounds, (before, after), ends, strict=True):
        altitude, place, seen = flights.altitude[index], flights.place[index], np.isfinite(ground.time)
        low = seen | ((altitude < airfield.elevation_m + _LOW_M + doubt_m) & (top > altitude + _LOW_M / 4))
        away = seen & (abs(place) > airfield.radius_m) & (abs(ground.place) > airfield.radius_m)
        unnamed = pl.when(pl.Series(away)).then(pl.lit("another aerodrome"))
        where = pl.coalesce(pl.Series(airfield.neighbours_at(place), dtype=pl.String), unnamed)
        remark: pl.Expr = pl.when(pl.Series(low)).then(pl.coalesce(verb + where, pl.lit(unseen)))
        time = pl.when(pl.Series(low) & where.is_not_null()).then(pl.Series(flights.time[index]))
        table = table.with_columns(time.alias(key))
        remarks.append(remark)
    # A neighbour on the centre line is likelier than a final that is cut short.
    final = pl.when(pl.col("landed_elsewhere").is_null()).then("final")
    remarks[1] = pl.coalesce("last seen on the final for " + final, remarks[1])
    remark = pl.concat_str(remarks, separator=", ", ignore_nulls=True).replace("", "in flight throughout")
    return table.with_columns(operation=pl.lit("other"), remark=remark, final=final)


def _of_every_flight(table: pl.DataFrame, series: Series, ground: Flags, go_arounds: Indices) -> pl.DataFrame:
    first = series.bounds[0]
    never_flies = pl.Series(np.logical_and.reduceat(ground, first))
    unflown = pl.when(never_flies).then(pl.lit("on the ground")).otherwise(pl.lit(NO_ALTITUDE))
    return (
        pl.DataFrame({"flight": series.owner[first]})
        .join(table, on="flight", how="left", maintain_order="left")
        .with_columns(
            pl.col("operation").fill_null("other"),
            remark=pl.when(pl.col("operation").is_null()).then(unflown).otherwise("remark"),
            go_arounds=np.bincount(go_arounds, minlength=len(first)),
        )
        .fill_nan(None)
    )
