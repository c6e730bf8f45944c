"""Wind and shear hazard from recorder data."""

from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path

import polars as pl

from pansops.design.provenance import Input
from pansops.errors import InputError, located
from pansops.geodesy.position import Position
from pansops.units import Length
from pansops.wind.analysis import analyse
from pansops.wind.channel_map import ChannelMap, load_map, map_path
from pansops.wind.hazards import F_ALERT
from pansops.wind.local import local_wind, speeds_by_level
from pansops.wind.quantities import spoken
from pansops.wind.recording import read_recording
from pansops.wind.results import RecordedFlight, WindResult

File = str | PathLike[str]
_SUFFIXES = (".csv", ".tsv", ".parquet", ".mat", ".json", ".xlsx", ".gz")
# With more recordings than this, the series keeps a step a second before the approach.
_MOST_IN_FULL = 10


def estimate_wind(
    recordings: File | Iterable[File],
    *,
    channels: File | ChannelMap | None = None,
    near: str | None = None,
    radius: str = "30 NM",
) -> WindResult:
    """The wind and the hazards of each flight in `recordings`, which are files or folders.

    `channels` is a channel map, or the name of a bundled one. With `near`, a position, the 95 % wind takes
    only what was flown within `radius` of it.
    """
    with located("near"):
        centre = Position.parse(near) if near else None
    with located("radius"):
        radius_m = Length(radius).within("1 NM", "1000 NM").m
    inputs, maps, warnings = dict[str, Input](), list[Path](), list[str]()
    if channels is not None and not isinstance(channels, ChannelMap):
        maps.append(map_path(Path(channels)))
        channels = load_map(maps[0])
    paths = list(_files([recordings] if isinstance(recordings, str | PathLike) else recordings))
    if not paths:
        raise InputError(
            "No recording was given. Give a CSV, Parquet or DASHlink .mat file, or a folder of them."
        )
    flights, tables, speeds = list[RecordedFlight](), list[pl.DataFrame](), list[dict[int, float]]()
    concerned: dict[str, list[str]] = {}
    for path in paths:
        this = Input.of_file("recording", path)
        if (first := inputs.setdefault(this.sha256, this)) is not this:
            warnings.append(f"{path.name} is the same as {first.name}, and counts once.")
            continue
        recording = read_recording(path, channels, warnings)
        maps += [recording.bundled_map] if recording.bundled_map else []
        with located(path.name):
            analysed = analyse(recording, len(flights) + 1)
        for each in analysed:
            flights.append(each.flight)
            speeds.append(speeds_by_level(each, centre, radius_m))
            kept = pl.col("margin_percent").is_not_null() | (pl.int_range(pl.len()) % 4 == 0)
            tables.append(each.series.filter(kept) if len(paths) > _MOST_IN_FULL else each.series)
            label = path.name if len(analysed) == 1 else f"{path.name}, flight {each.flight.flight}"
            for text in _warnings(each.flight):
                concerned.setdefault(text, []).append(label)
    for text, (label, *others) in concerned.items():
        warnings.append(f"{label}{f' and {len(others)} more' if others else ''}: {text}")
    if blind := sum(_is_partly_judged(each) for each in flights):
        warnings.append(
            f"Incomplete: {blind} of {len(flights)} flights land with a hazard that is not assessed."
        )
    local = local_wind(speeds)
    if unused := sum(not each for each in speeds):
        warnings.append(
            f"{unused} of {len(flights)} flights are left out of the 95 % wind: their channels are not "
            f"compatible{f', or they have no position within {radius}' if centre else ''}."
        )
    if len(flights) > 1:
        warnings.append(local.remark)
    return WindResult(
        description=channels.description if channels else None,
        complete=not any(each.startswith("Incomplete") for each in warnings),
        warnings=tuple(sorted(warnings, key=lambda each: not each.startswith("Incomplete"))),
        flights=tuple(flights),
        local_wind=local,
        inputs=(*inputs.values(), *(Input.of_file("channel map", each) for each in dict.fromkeys(maps))),
        series=pl.concat(tables),
    )


def _files(given: Iterable[File]) -> Iterator[Path]:
    for path in map(Path, given):
        if not path.is_dir():
            yield path
        else:
            found = (each for each in path.iterdir() if each.suffix.lower() in _SUFFIXES and each.is_file())
            yield from sorted(each for each in found if not each.name.startswith((".", "~$")))


def _is_partly_judged(flight: RecordedFlight) -> bool:
    return flight.touchdown is not None and any(each.status == "not assessed" for each in flight.measures)


def _warnings(flight: RecordedFlight) -> Iterator[str]:
    yield from flight.unobserved
    if failed := [spoken(each.channel) for each in flight.compatibility if not each.compatible]:
        yield f"The compatibility check fails for {', '.join(failed)}. Check units, signs and delays."
    for error in flight.sensor_errors:
        if not error.plausible:
            yield f"The {spoken(error.name)} is {error.value:.3g} {error.unit}. Check the channel's calibration."
    if frozen := [spoken(each.channel) for each in flight.channels if each.frozen]:
        yield f"Frozen values were left out of {', '.join(frozen)}."
    if (flight.largest_f_factor or 0) > F_ALERT and flight.measures[0].status != "hazard":
        yield f"The F-factor reached {flight.largest_f_factor:.3f} away from a landing; the alert level is {F_ALERT}."
    if flight.level_flight and flight.level_flight.rise.status == "hazard":
        yield f"Cyβ doubled within a second in level flight, at {flight.level_flight.rise.time_s:.0f} s."
