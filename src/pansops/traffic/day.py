"""One day's tracks, from records to classified flights."""

import datetime
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

from pansops.design.traffic import Traffic
from pansops.geodesy.plane import Floats, LocalPlane, Points
from pansops.geodesy.position import Position
from pansops.traffic import cleaning, ground, identities, levels
from pansops.traffic.airfield import Airfield
from pansops.traffic.altimetry import Altimetry
from pansops.traffic.flights import Classified, classify
from pansops.traffic.series import LONGEST_STEP_S, Flags, Indices, Series, steps
from pansops.traffic.spool import DayOfTracks
from pansops.units import NM

SILENCE = "a silence of over a minute, not interpolated"

_RUNWAY_EXIT_MS = 25.0
_OLDEST_POSITION_S = 600.0


@dataclass(frozen=True)
class Day:
    """The task of working on one day. Its clean airborne samples go to the file `samples`."""

    tracks: DayOfTracks
    settings: Traffic
    origin: Position
    airfield: Airfield
    strips: pl.DataFrame
    samples: Path


@dataclass(frozen=True)
class DayResult:
    """Flights are numbered from 0, in the order in which they begin."""

    date: datetime.date
    flights: pl.DataFrame
    go_arounds: pl.DataFrame
    crossings: pl.DataFrame
    level_offs: pl.DataFrame
    altimetry: Altimetry
    samples: Path
    nearest_m: float
    dropped: Counter[str]
    repaired: Counter[str]


def work_on(day: Day) -> DayResult:
    dropped, repaired = Counter[str](), Counter[str]()
    records = day.tracks.records()
    series, identity = _series(records, LocalPlane(day.origin))
    flagged, denied = (records["on_ground"].eq_missing(each).to_numpy() for each in (True, False))
    # On the ground a receiver often hears the altitude and no new position, so stale records count here.
    reporting = series[flagged[series.row]]
    series = cleaning.without_repeats(series, identity, records["time"].to_numpy(), dropped)
    series = cleaning.one_aircraft_each(series, identity, day.settings.gap.si, dropped, repaired)
    series = cleaning.without_altitude_spikes(series, repaired)
    pressure_altitude, velocity = series.altitude, series.velocity()
    speed: Floats = np.abs(velocity)

    flagged, denied = flagged[series.row], denied[series.row]
    taxiing = series[(speed > 0) & (speed < _RUNWAY_EXIT_MS) & ~flagged]
    altimetry = Altimetry.of(day.settings, day.airfield, (reporting, taxiing))
    series = series.replace(altitude=pressure_altitude + altimetry.at(series.time))
    height = series.altitude - day.airfield.elevation_m
    landed = ground.on_ground(series, flagged, speed, height, altimetry.doubt_m)
    repaired[ground.FALSE_GROUND] += int(np.count_nonzero(flagged & ~landed))
    repaired[ground.FALSE_AIRBORNE] += int(np.count_nonzero(denied & landed))

    distance = series.distance(velocity)
    series = series.replace(owner=ground.flight_numbers(series, landed, height, altimetry.doubt_m))
    found = classify(series, landed, velocity, distance, day.airfield, altimetry.doubt_m)
    silent = (steps(series.time) > LONGEST_STEP_S) & ~found.series.begins & ~landed & ~np.roll(landed, 1)
    repaired[SILENCE] += int(np.count_nonzero(silent))

    aloft = ~landed & np.isfinite(series.altitude)
    crossings, level_offs, top = _vertical(found, aloft, pressure_altitude)
    flights = _flights(found, records, landed, distance).join(
        top, on="flight", how="left", maintain_order="left"
    )
    flights = identities.with_strips(flights, day.strips)
    number = flights.select(pl.arg_sort_by("start", "flight").arg_sort().cast(pl.Int64)).to_series()
    _save(day.samples, found, aloft, number.to_numpy(), pressure_altitude, velocity)
    tables = (
        each.with_columns(flight=number.gather(each["flight"])).sort("flight", maintain_order=True)
        for each in (flights, found.go_arounds, crossings, level_offs)
    )
    flights, go_arounds, crossings, level_offs = tables
    return DayResult(
        day.tracks.date,
        flights,
        go_arounds,
        crossings,
        level_offs,
        altimetry,
        day.samples,
        float(abs(series.place).min()),
        dropped,
        repaired,
    )


def _series(records: pl.DataFrame, plane: LocalPlane) -> tuple[Series, Indices]:
    """In order of track, identity and time. Without an address, the track number or code is the identity."""
    sent, measured = pl.col("time"), pl.col("position_time")
    code = -pl.col("code").cast(pl.Int64, strict=False)
    keys = records.select(
        "track",
        identity=pl.when(pl.col("address").is_null()).then(pl.coalesce("track_number", code)).fill_null(0),
        time=pl.when((sent - measured).is_between(-5, _OLDEST_POSITION_S)).then(measured).otherwise(sent),
    )
    row = (
        keys.select(pl.arg_sort_by(keys.columns, maintain_order=True)).to_series().to_numpy().astype(np.int64)
    )
    latitude, longitude, altitude = (
        records[name].to_numpy()[row].astype(float) for name in ("latitude", "longitude", "altitude")
    )
    place = plane.many_points(latitude=latitude, longitude=longitude)
    series = Series(keys["track"].to_numpy()[row], keys["time"].to_numpy()[row], place, altitude, row)
    return series, keys["identity"].to_numpy()


def _vertical(
    found: Classified, aloft: Flags, pressure_altitude: Floats
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """A flight that goes around has no one descent, and so no profile."""
    owner = found.series.owner
    arriving = (found.table["operation"] == "arrival").to_numpy()[owner]
    plain = ((found.table["operation"] != "other") & (found.table["go_arounds"] == 0)).to_numpy()
    use = aloft & plain[owner] & (found.to_runway > 0)
    series, to_runway, pressure = found.series[use], found.to_runway[use], pressure_altitude[use]
    by_pressure = levels.Outward(series.replace(altitude=pressure), to_runway, arriving[use])
    return (
        levels.crossings(levels.Outward(series, to_runway, arriving[use])),
        levels.level_offs(series, pressure, to_runway),
        levels.top_distances(by_pressure),
    )


def _flights(found: Classified, records: pl.DataFrame, landed: Flags, distance: Floats) -> pl.DataFrame:
    series = found.series
    first, last = series.bounds
    sent = records.select("callsign", "address", "code", "type")[series.row]
    sent = identities.most_sent(sent.with_columns(flight=series.owner, ground=landed))
    flown = np.where(landed | series.begins, 0, steps(distance))
    return found.table.with_columns(
        start=series.time[first],
        end=series.time[last],
        records=last - first + 1,
        distance_nm=np.add.reduceat(flown, first) / NM,
    ).join(sent, on="flight", maintain_order="left")


def _save(
    path: Path, found: Classified, aloft: Flags, number: Indices, pressure_altitude: Floats, velocity: Points
) -> None:
    series = found.series
    samples = {
        "flight": number[series.owner],
        "time": series.time,
        "east": series.place.real,
        "north": series.place.imag,
        "altitude": series.altitude,
        "pressure_altitude": pressure_altitude,
        "to_runway": found.to_runway.astype(np.float32),
        "east_ms": velocity.real.astype(np.float32),
        "north_ms": velocity.imag.astype(np.float32),
    }
    pl.DataFrame(samples).filter(aloft).write_parquet(path, compression="lz4")
