"""One day's tracks, from records to classified flights."""

import datetime
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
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
from pansops.traffic.series import LONGEST_STEP_S, Flags, Indices, Series, changes, runs, steps
from pansops.traffic.spool import DayOfTracks
from pansops.traffic.workers import side_by_side
from pansops.units import NM

SILENCE = "a silence of over a minute, not interpolated"

_RUNWAY_EXIT_MS = 25.0
_BY_RUNWAY_M = 300.0
_PLACEHOLDER_SHARE = 0.9
_PART = 130_000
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


@dataclass(frozen=True)
class _Cleaned:
    """Some whole tracks, at pressure altitude. `grounded` are the samples that tell the QNH."""

    series: Series
    velocity: Points
    grounded: tuple[Series, Series]
    dropped: Counter[str]
    repaired: Counter[str]


def work_on(day: Day) -> DayResult:
    work = _Work(day)
    cleaned = side_by_side(work.clean, work.parts())
    altimetry = Altimetry.of(day.settings, day.airfield, [each for part in cleaned for each in part.grounded])
    parts = side_by_side(partial(work.sort, altimetry), cleaned)
    flights, *others, samples = (
        stacked(tables, [len(part[0]) for part in parts]) for tables in zip(*parts, strict=True)
    )
    flights = identities.with_strips(flights, day.strips)
    number = flights.select(pl.arg_sort_by("start", "flight").arg_sort().cast(pl.Int64)).to_series()
    samples.with_columns(flight=number.gather(samples["flight"])).write_parquet(
        day.samples, compression="lz4"
    )
    flights, go_arounds, crossings, level_offs = (
        each.with_columns(flight=number.gather(each["flight"])).sort("flight", maintain_order=True)
        for each in (flights, *others)
    )
    return DayResult(
        day.tracks.date,
        flights,
        go_arounds,
        crossings,
        level_offs,
        altimetry,
        day.samples,
        min(float(abs(part.series.place).min()) for part in cleaned),
        sum((part.dropped for part in cleaned), Counter()),
        sum((part.repaired for part in cleaned), Counter()),
    )


def stacked(tables: Iterable[pl.DataFrame], flights: Sequence[int]) -> pl.DataFrame:
    """Tables whose flights are each numbered from 0, as one. `flights` says how many each has."""
    firsts = accumulate(flights[:-1], initial=0)
    return pl.concat(
        each.with_columns(pl.col("flight") + first) for each, first in zip(tables, firsts, strict=True)
    )


class _Work:
    """The day's records as arrays, by row. Without an address, the track number or code is the identity."""

    def __init__(self, day: Day) -> None:
        self.day, self.records, stretches = day, day.tracks.records().rechunk(), day.tracks.stretches
        code = -pl.col("code").cast(pl.Int64, strict=False)
        own = pl.when(pl.col("address").is_null()).then(pl.coalesce("track_number", code)).fill_null(0)
        senders = stretches.select(pl.struct("track", identity=own).rank("dense").cast(pl.Int64)).to_series()
        self.stretch = self.records["stretch"].to_numpy()
        self.track, self.identity = (
            stretches["track"].to_numpy()[self.stretch],
            senders.to_numpy()[self.stretch],
        )
        sent, measured = pl.col("time"), pl.col("position_time")
        fresh = (sent - measured).is_between(-5, _OLDEST_POSITION_S)
        self.time = self.records.select(pl.when(fresh).then(measured).otherwise(sent)).to_series().to_numpy()
        self.altitude = self.records["altitude"].to_numpy()
        self.flagged, self.denied = (
            self.records["on_ground"].eq_missing(each).to_numpy() for each in (True, False)
        )
        # Some services write 0 for the altitude of whatever is on the ground.
        zero = self.flagged & (self.altitude == 0)
        if zero.sum() > _PLACEHOLDER_SHARE * np.isfinite(self.altitude[self.flagged]).sum():
            self.altitude = np.where(zero, np.nan, self.altitude)

    def parts(self) -> list[Indices]:
        """Rows in order of track, identity and time, in lots of whole tracks that fit the processor's cache."""
        # Recordings are mostly in order of time, which makes this quicker than one sort by two keys.
        by_time = np.argsort(self.time, kind="stable")
        row = by_time[np.sort(self.identity[by_time] << 32 | np.arange(len(by_time))) & 0xFFFFFFFF]
        starts = np.flatnonzero(changes(self.track[row]))
        return np.split(row, starts[changes(starts // _PART)][1:])

    def clean(self, row: Indices) -> _Cleaned:
        dropped, repaired = Counter[str](), Counter[str]()
        latitude, longitude, sent = (
            self.records[name].to_numpy() for name in ("latitude", "longitude", "time")
        )
        place = LocalPlane(self.day.origin).many_points(latitude=latitude[row], longitude=longitude[row])
        series = Series(self.track[row], self.time[row], place, self.altitude[row].astype(float), row)
        # On the ground a receiver often hears the altitude and no new position, so stale records count here.
        reporting = series[self.flagged[row]]
        series = cleaning.without_repeats(series, self.identity, sent, dropped)
        series = cleaning.one_aircraft_each(
            series, self.identity, self.day.settings.gap.si, dropped, repaired
        )
        series = cleaning.without_altitude_spikes(series, repaired)
        velocity = series.velocity()
        taxiing = series[(velocity != 0) & (abs(velocity) < _RUNWAY_EXIT_MS) & ~self.flagged[series.row]]
        if self.day.airfield.runways:
            # Away from the runways, what is slow and has no flag may be a helicopter in the hover.
            taxiing = taxiing[self.day.airfield.nearest_runway(taxiing.place)[0] < _BY_RUNWAY_M]
        return _Cleaned(series, velocity, (reporting, taxiing), dropped, repaired)

    def sort(self, altimetry: Altimetry, part: _Cleaned) -> tuple[pl.DataFrame, ...]:
        """Flights, go-arounds, crossings, level-offs and samples."""
        airfield, velocity, pressure_altitude = self.day.airfield, part.velocity, part.series.altitude
        series = part.series.replace(altitude=pressure_altitude + altimetry.at(part.series.time))
        height, flagged = series.altitude - airfield.elevation_m, self.flagged[series.row]
        landed = ground.on_ground(series, flagged, np.abs(velocity), height, altimetry.doubt_m)
        part.repaired[ground.FALSE_GROUND] += int(np.count_nonzero(flagged & ~landed))
        part.repaired[ground.FALSE_AIRBORNE] += int(np.count_nonzero(self.denied[series.row] & landed))

        distance = series.distance(velocity)
        series = series.replace(owner=ground.flight_numbers(series, landed, height, altimetry.doubt_m))
        found = classify(series, landed, velocity, distance, airfield, altimetry.doubt_m)
        silent = (steps(series.time) > LONGEST_STEP_S) & ~found.series.begins & ~landed & ~np.roll(landed, 1)
        part.repaired[SILENCE] += int(np.count_nonzero(silent))

        aloft = ~landed & np.isfinite(series.altitude)
        crossings, level_offs, top = _vertical(found, aloft, pressure_altitude)
        flights = _flights(found, self.stretch[series.row], self.day.tracks.stretches, landed, distance)
        flights = flights.join(top, on="flight", how="left", maintain_order="left")
        return (
            flights,
            found.go_arounds,
            crossings,
            level_offs,
            _samples(found, pressure_altitude, velocity).filter(aloft),
        )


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


def _flights(
    found: Classified, stretch: Indices, senders: pl.DataFrame, landed: Flags, distance: Floats
) -> pl.DataFrame:
    series = found.series
    first, last = series.bounds
    start, end = runs(changes(series.owner, stretch, landed))
    heard = senders[stretch[start]].with_columns(
        flight=series.owner[start], sent=end - start + 1, airborne=(end - start + 1) * ~landed[start]
    )
    sent = identities.most_sent(heard)
    flown = np.where(landed | series.begins, 0, steps(distance))
    return found.table.with_columns(
        start=series.time[first],
        end=series.time[last],
        records=last - first + 1,
        distance_nm=np.add.reduceat(flown, first) / NM,
    ).join(sent, on="flight", maintain_order="left")


def _samples(found: Classified, pressure_altitude: Floats, velocity: Points) -> pl.DataFrame:
    series = found.series
    samples = {
        "flight": series.owner,
        "time": series.time,
        "east": series.place.real,
        "north": series.place.imag,
        "altitude": series.altitude,
        "pressure_altitude": pressure_altitude,
        "to_runway": found.to_runway.astype(np.float32),
        "east_ms": velocity.real.astype(np.float32),
        "north_ms": velocity.imag.astype(np.float32),
    }
    return pl.DataFrame(samples)
