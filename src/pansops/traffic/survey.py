"""Reads recordings and finds their flights. Whatever is asked of recorded traffic starts here."""

import tempfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from glob import glob
from itertools import accumulate
from os import PathLike
from pathlib import Path

import numpy as np
import polars as pl

from pansops.design.model import Design
from pansops.errors import InputError
from pansops.geodesy.plane import LocalPlane
from pansops.traffic import identities
from pansops.traffic.airfield import Airfield
from pansops.traffic.cleaning import CRUISE_GAP_S
from pansops.traffic.day import Day, DayResult, stacked, work_on
from pansops.traffic.readers.strips import Strips, read_strips
from pansops.traffic.series import Series
from pansops.traffic.spool import UNIDENTIFIED, FileReading, Spooled, by_day, give_dates, spool
from pansops.traffic.workers import Workers, workers

File = str | PathLike[str]
Tracks = File | Sequence[File]


@dataclass(frozen=True)
class Samples:
    """The clean airborne samples of a day's flights, whose numbers start at `first_flight`."""

    path: Path
    first_flight: int
    start: float
    end: float

    def scan(self) -> pl.LazyFrame:
        return pl.scan_parquet(self.path, glob=False).with_columns(pl.col("flight") + self.first_flight)


def as_series(samples: pl.DataFrame, altitude: str = "altitude") -> Series:
    flight, time, east, north, height = (
        samples[name].to_numpy() for name in ("flight", "time", "east", "north", altitude)
    )
    return Series(flight, time, east + 1j * north, height, np.arange(len(samples)))


@dataclass(frozen=True)
class Survey:
    """The tables are of all days. The `samples` last only as long as the survey is open."""

    design: Design
    plane: LocalPlane
    airfield: Airfield
    files: list[Spooled]
    strips: Strips
    days: list[DayResult]
    samples: list[Samples]
    flights: pl.DataFrame
    go_arounds: pl.DataFrame
    crossings: pl.DataFrame
    level_offs: pl.DataFrame
    workers: Workers


@contextmanager
def survey(
    design: Design, tracks: Tracks, scheduler: str | None, work: File | None, progress: bool
) -> Iterator[Survey]:
    paths, settings = _files(tracks), design.traffic
    plane = LocalPlane(design.aerodrome.position)
    airfield = Airfield.of(design, plane)
    with design.named_in_errors():
        strips = read_strips(settings, design.folder)
    with _scratch(work) as folder, workers(scheduler, progress) as team:
        say = team.say if team.here else None
        readings = [
            FileReading(path, n, settings, design.aerodrome, folder, say) for n, path in enumerate(paths)
        ]
        files = team.map("Files read", spool, readings)
        if not any(each.stretches for each in files):
            raise InputError(_nothing_usable(files))
        give_dates(files, settings.date)
        tasks = [
            Day(day, settings, plane.origin, airfield, strips.table, folder / f"samples-{day.date}.parquet")
            for day in by_day(files, max(settings.gap.si, CRUISE_GAP_S))
        ]
        days = team.map("Days classified", work_on, tasks)
        counts = [len(day.flights) for day in days]
        flights, go_arounds, crossings, level_offs = (
            stacked((getattr(day, name) for day in days), counts)
            for name in ("flights", "go_arounds", "crossings", "level_offs")
        )
        samples = [
            Samples(day.samples, first, *day.flights.select(pl.min("start"), pl.max("end")).row(0))
            for day, first in zip(days, accumulate(counts[:-1], initial=0), strict=True)
        ]
        flights = flights.with_columns(group=identities.group_of(settings.groups))
        yield Survey(
            design,
            plane,
            airfield,
            files,
            strips,
            days,
            samples,
            flights,
            go_arounds,
            crossings,
            level_offs,
            team,
        )


def _files(tracks: Tracks) -> list[Path]:
    """A folder stands for its files. Wildcards are expanded here, since not every shell does it."""
    paths: list[Path] = []
    for each in map(Path, [tracks] if isinstance(tracks, str | PathLike) else tracks):
        if each.is_dir():
            found = sorted(path for path in each.iterdir() if path.is_file() and path.name[0] != ".")
        else:
            found = [each] if each.exists() else sorted(map(Path, glob(str(each))))  # noqa: PTH207
        if not found:
            raise InputError(f"{each}: no such file. Give files of recorded traffic, or a folder of them.")
        paths += found
    if not paths:
        raise InputError("no tracks were given. Give files of recorded traffic, or a folder of them.")
    return list({path.resolve(): path.absolute() for path in paths}.values())


@contextmanager
def _scratch(work: File | None) -> Iterator[Path]:
    try:
        if work is not None:
            Path(work).mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(prefix="pansops-", dir=work, ignore_cleanup_errors=True)
    except OSError as error:
        raise InputError(f"--work: cannot write in {work} ({error.strerror}). Give another folder.") from None
    with scratch as folder:
        yield Path(folder).absolute()


def _nothing_usable(files: Sequence[Spooled]) -> str:
    dropped = sum((each.dropped for each in files), Counter[str]())
    reasons = ", ".join(f"{count:,} with {reason}" for reason, count in dropped.most_common()) or "no records"
    names = files[0].name if len(files) == 1 else f"the {len(files)} files"
    examples = [text for each in files for text in each.examples.values()]
    if dropped[UNIDENTIFIED]:
        advice = " Give keep_unidentified = true under [traffic] to follow them by track number or code."
    else:
        advice = f" The first is {examples[0]}" if examples else ""
    return f"{names}: no record can be used ({reasons}).{advice}"
