"""Recordings are read once, into files on disk, so that each day can then be worked on alone.

A track is all that one identity sends without a long silence. It belongs to the day on which it begins, and
that day reads it to its end, however many midnights or files it crosses.
"""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from pansops.design.model import Aerodrome
from pansops.design.provenance import Input
from pansops.design.traffic import Traffic
from pansops.errors import InputError
from pansops.traffic.cleaning import CRUISE_GAP_S
from pansops.traffic.readers.tracks import read_tracks
from pansops.traffic.records import DAY_S
from pansops.traffic.workers import ahead

UNIDENTIFIED = "no callsign or address"

_EPOCH = datetime.date(1970, 1, 1)
_DATE_IN_NAME = re.compile(r"(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)(?!\d)")
_SENDER = ("address", "callsign", "code", "track_number", "aircraft_type")
_MEASURED = ("time", "position_time", "latitude", "longitude", "altitude", "on_ground")


@dataclass(frozen=True)
class FileReading:
    """The task of reading one file into `folder`."""

    path: Path
    number: int
    settings: Traffic
    aerodrome: Aerodrome
    folder: Path
    say: Callable[[str], None] | None = None


@dataclass
class Spooled:
    """One file. `stretches` says when each identity is heard in each of its `parts`."""

    input: Input
    formats: list[str] = field(default_factory=list)
    dated: bool = True
    broken: bool = False
    read: int = 0
    dropped: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    stretches: list[pl.DataFrame] = field(default_factory=list)
    first: float = float("inf")
    last: float = float("-inf")
    shift: float = 0.0

    @property
    def name(self) -> str:
        return self.input.name


@dataclass(frozen=True)
class DayOfTracks:
    """`stretches` has a row for each stretch of the day's tracks: its sender, part, shift in time and track."""

    date: datetime.date
    stretches: pl.DataFrame

    def records(self) -> pl.DataFrame:
        """Each has the row of its `stretch`."""
        found = []
        numbered = self.stretches.with_row_index("stretch")
        for (part, shift), wanted in numbered.group_by("part", "shift", maintain_order=True):
            during = pl.col("time").is_between(wanted["first"].min(), wanted["last"].max())
            found.append(
                pl.scan_parquet(part, glob=False)
                .filter(during)
                .join(wanted.lazy().select("key", "stretch"), on="key", maintain_order="left")
                .with_columns(pl.col("time", "position_time") + shift)
                .drop("key")
            )
        return pl.concat(found).collect()


def spool(reading: FileReading) -> Spooled:
    path, settings = reading.path, reading.settings
    found = Spooled(Input.of_file("tracks", path))
    identity = pl.coalesce("@" + pl.col("address"), "callsign")
    if settings.keep_unidentified:
        identity = pl.coalesce(identity, "#" + pl.col("track_number").cast(pl.String), "*" + pl.col("code"))
    for number, batch in enumerate(ahead(read_tracks(path, settings, reading.aerodrome))):
        found.formats = list(dict.fromkeys([*found.formats, batch.format]))
        found.read += len(batch.records) + batch.dropped.total()
        found.broken |= batch.broken
        found.dropped += batch.dropped
        found.examples = batch.examples | found.examples
        found.warnings += [each for each in batch.warnings if each not in found.warnings]
        if len(batch.records):
            stretches = _write(batch.records, reading.folder / f"records-{reading.number}-{number}.parquet")
            stretches = stretches.with_columns(identity=identity).drop_nulls("identity")
            found.dropped[UNIDENTIFIED] += len(batch.records) - int(stretches["records"].sum())
            if len(stretches):
                found.dated = batch.dated
                found.stretches.append(stretches)
                first, last = stretches.select(pl.min("first"), pl.max("last")).row(0)
                found.first, found.last = min(found.first, first), max(found.last, last)
        if reading.say:
            reading.say(f"Reading {path.name}: {found.read:,} records")
    return found


def _write(records: pl.DataFrame, part: Path) -> pl.DataFrame:
    """A stretch is what one sender sends in an hour, so it cannot hide the silence that ends a track."""
    records = records.with_columns(key=pl.struct(*_SENDER, hour=pl.col("time") // CRUISE_GAP_S).hash())
    records.select("key", *_MEASURED).write_parquet(part, compression="lz4")
    return records.group_by("key", maintain_order=True).agg(
        pl.first(*_SENDER),
        first=pl.min("time"),
        last=pl.max("time"),
        records=pl.len(),
        part=pl.lit(str(part)),
    )


def give_dates(files: Sequence[Spooled], date: datetime.date | None) -> None:
    """Files with only the time of day take dates from their names, or else follow on from `date`."""
    undated = [each for each in files if not each.dated and each.stretches]
    named = [_date_in(each.name) for each in undated]
    by_name = all(named) and (date is None or len(undated) > 1)
    before: Spooled | None = None
    for each, own in zip(undated, named, strict=True):
        if by_name and own:
            each.shift = (own - _EPOCH).days * DAY_S
        elif date is None:
            raise InputError(
                f"{each.name} has only the time of day. Give date = 2026-05-02 under [traffic], "
                "or put the date in each file's name."
            )
        elif before is None:
            each.shift = (date - _EPOCH).days * DAY_S
        else:
            each.shift = round((before.shift + before.last - each.first) / DAY_S) * DAY_S
        before = each


def _date_in(name: str) -> datetime.date | None:
    if found := _DATE_IN_NAME.search(name):
        try:
            return datetime.date(int(found[1]), int(found[3]), int(found[4]))
        except ValueError:
            return None
    return None


def by_day(files: Sequence[Spooled], gap_s: float) -> list[DayOfTracks]:
    stretches = pl.concat(
        [part.with_columns(shift=pl.lit(float(each.shift))) for each in files for part in each.stretches]
    )
    start, end = pl.col("first") + pl.col("shift"), pl.col("last") + pl.col("shift")
    silent = start > end.cum_max().shift().over("identity") + gap_s
    stretches = (
        stretches.sort("identity", start, maintain_order=True)
        .with_columns(track=silent.fill_null(True).cum_sum().cast(pl.Int64))
        .with_columns(day=(start.min().over("track") // DAY_S).cast(pl.Int64))
        .drop("identity")
        .sort("day", "part", maintain_order=True)
    )
    return [
        DayOfTracks(_EPOCH + datetime.timedelta(days=day), rows)
        for (day,), rows in stretches.group_by("day", maintain_order=True)
    ]
