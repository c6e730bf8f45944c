"""The encounters of a survey, found day by day and labelled."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from pansops.design.traffic import Separation
from pansops.traffic import proximity
from pansops.traffic.records import DAY_S
from pansops.traffic.series import LONGEST_STEP_S
from pansops.traffic.survey import Samples, Survey, as_series
from pansops.traffic.workers import side_by_side
from pansops.units import DEG, FT, NM

_WATCH_S = 3 * 3600.0
_OVERLAP_S = 2 * LONGEST_STEP_S  # so that nothing falls between two periods
_PARALLEL = math.cos(15 * DEG)
_NEAR_RUNWAY_S = 90.0
_NEAR_NEIGHBOUR_S = 180.0
_ALTIMETRY_M = 200 * FT  # what a controller accepts as holding a level
_DUPLICATE_M = 0.5 * NM


@dataclass(frozen=True)
class _Period:
    samples: list[Samples]
    start: float
    end: float
    separation: Separation


def find_encounters(survey: Survey, search: bool = True) -> pl.DataFrame:
    """Without a `search`, the empty table."""
    separation = survey.design.traffic.separation
    days = {
        day for each in survey.samples for day in range(int(each.start // DAY_S), int(each.end // DAY_S) + 1)
    }
    periods = []
    for day in sorted(days) if search else ():
        start, end = day * DAY_S, (day + 1) * DAY_S + _OVERLAP_S
        during = [each for each in survey.samples if each.start <= end and each.end >= start]
        periods.append(_Period(during, start, end, separation))
    found = survey.workers.map("Days searched for encounters", _search, periods)
    pairs = proximity.joined(
        pl.concat([proximity.SCHEMA.to_frame(), *found]), separation.horizontal.m, separation.vertical.m
    )
    longitude, latitude = survey.plane.longitudes_latitudes(
        (pairs["east"].to_numpy()) + 1j * pairs["north"].to_numpy()
    )
    known = survey.flights.select(
        "flight", "callsign", "address", "runway_time", "left_elsewhere", "landed_elsewhere"
    )
    for side in "first", "second":
        own = known.select(pl.all().name.prefix(f"{side}_"))
        pairs = pairs.join(own, left_on=side, right_on=f"{side}_flight", maintain_order="left")
    return (
        _with_finals(pairs.with_columns(latitude=latitude, longitude=longitude), survey)
        .with_columns(label=_label(separation))
        .sort("time", "first", "second")
        .select(
            pl.col("first", "second").name.suffix("_flight"),
            "first_callsign",
            "second_callsign",
            "label",
            "time",
            horizontal_nm=pl.col("horizontal_m") / NM,
            vertical_ft=pl.col("vertical_m") / FT,
            least_horizontal_nm=pl.col("least_horizontal_m") / NM,
            least_vertical_ft=pl.col("least_vertical_m") / FT,
            pressure_altitude_ft=pl.col("pressure_altitude") / FT,
            latitude="latitude",
            longitude="longitude",
            start="start",
            duration_s=pl.col("end") - pl.col("start"),
        )
    )


def _search(period: _Period) -> pl.DataFrame:
    """Vertical separation is by pressure altitude, which needs no QNH."""
    samples = pl.concat(each.scan() for each in period.samples).filter(
        pl.col("time").is_between(period.start, period.end)
    )
    if above := period.separation.above:
        samples = samples.filter(pl.col("altitude") >= above.m)
    series = as_series(samples.collect(), "pressure_altitude")

    def search(start: float) -> pl.DataFrame:
        part = series[(series.time >= start) & (series.time <= start + _WATCH_S + _OVERLAP_S)]
        return proximity.close_pairs(part, period.separation.horizontal.m, period.separation.vertical.m)

    watches = np.unique((series.time - period.start) // _WATCH_S)
    starts = period.start + _WATCH_S * watches[watches < DAY_S / _WATCH_S]
    return pl.concat([proximity.SCHEMA.to_frame(), *side_by_side(search, starts.tolist())])


def _with_finals(pairs: pl.DataFrame, survey: Survey) -> pl.DataFrame:
    """The runway of the final, if any, that each flight is on or about to join as the encounter ends."""
    airfield = survey.airfield
    direction = np.angle(airfield.ends - airfield.thresholds)
    finals = pl.concat(
        [
            survey.flights.select(
                "flight",
                pl.col("final").alias("runway"),
                "established",
                until=pl.coalesce("runway_time", "end"),
            ),
            survey.go_arounds.select("flight", "runway", "established", until="time"),
        ]
    ).drop_nulls()
    directions = pl.DataFrame(
        {"runway": pl.Series(airfield.runways, dtype=pl.String), "direction": direction}
    )
    finals = finals.join(directions, on="runway", maintain_order="left")
    pairs = pairs.with_row_index("encounter")
    for side in "first", "second":
        on_final = (
            pairs.select("encounter", "start", "end", flight=side)
            .join(finals, on="flight")
            .filter(pl.col("established") <= pl.col("end"), pl.col("until") >= pl.col("start"))
            .sort("established")
            .unique("encounter", keep="first")
            .select("encounter", pl.col("runway", "established", "direction").name.prefix(f"{side}_"))
        )
        pairs = pairs.join(on_final, on="encounter", how="left", maintain_order="left")
    return pairs


def _label(separation: Separation) -> pl.Expr:
    def both(name: str) -> tuple[pl.Expr, pl.Expr]:
        return pl.col(f"first_{name}"), pl.col(f"second_{name}")

    def same(name: str) -> pl.Expr:
        return both(name)[0] == both(name)[1]

    def about(time: pl.Expr, seconds: float) -> pl.Expr:
        return time.is_between(pl.col("start") - seconds, pl.col("end") + seconds)

    parallel = (both("direction")[0] - both("direction")[1]).cos() > _PARALLEL
    established = pl.max_horizontal(both("established")) <= pl.col("start")
    by_runway = [about(each, _NEAR_RUNWAY_S) for each in both("runway_time")]
    level = pl.col("least_vertical_m") >= max(separation.vertical.m - _ALTIMETRY_M, _ALTIMETRY_M)
    labels = {
        "possibly one aircraft": same("address").fill_null(False)
        | same("callsign") & (pl.col("horizontal_m") < _DUPLICATE_M),
        "same final": same("runway"),
        "parallel finals": parallel & established,
        "joining parallel finals": parallel & ~level,
        "near the runways": by_runway[0] & by_runway[1],
        "near another aerodrome": pl.any_horizontal(
            about(each, _NEAR_NEIGHBOUR_S) for each in (*both("left_elsewhere"), *both("landed_elsewhere"))
        ),
        "within level keeping": level,
    }
    return pl.coalesce(pl.when(rule).then(pl.lit(label)) for label, rule in labels.items())
