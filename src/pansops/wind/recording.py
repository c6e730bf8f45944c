"""A recording as channels: each in SI units, at its own times."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from pansops.errors import InputError, located, suggest
from pansops.geodesy.plane import Floats
from pansops.resources import TEMPLATES
from pansops.tabular.text import read_bytes
from pansops.wind.channel_map import ChannelMap, ChannelSource, load_map
from pansops.wind.files import Column, read_columns
from pansops.wind.quantities import KINDS, USUAL, Mask, bare, factor, spoken

LONGEST_S = 48 * 3600
# A shorter step back in time is jitter, and a shorter stretch is a stray.
_RESTART_S, _STRETCH_SAMPLES = 10.0, 10
# The bundled maps, each with the format and the columns by which its files are known.
_SIGNATURES = {
    "dashlink": ("MATLAB", {"AOAC", "VRTG", "LATG", "PTCH"}),
    "traffic": ("JSON", {"timestamp", "groundspeed", "track", "altitude"}),
}


@dataclass(frozen=True, eq=False)
class Channel:
    """A dropout is NaN until the channel is cleaned. `noise` is the map's figure, if it gives one."""

    column: str
    time: Floats
    value: Floats
    noise: float | None = None

    def only(self, kept: Mask) -> Self:
        return replace(self, time=self.time[kept], value=self.value[kept])

    @property
    def interval(self) -> float:
        return float(np.median(np.diff(self.time))) if len(self.time) > 1 else 1.0

    def at(self, time: Floats) -> Floats:
        return np.asarray(np.interp(time, self.time, self.value))

    def covers(self, time: Floats) -> Mask:
        """Where a sample is near enough to interpolate from."""
        after = np.searchsorted(self.time, time).clip(0, len(self.time) - 1)
        nearest = np.minimum(abs(self.time[after] - time), abs(self.time[(after - 1).clip(0)] - time))
        return np.asarray(nearest <= max(0.75, self.interval))


Channels = dict[str, Channel]


@dataclass(frozen=True)
class RecorderData:
    """`unitless` has the columns that were recognised, but left out for want of a unit."""

    name: str
    chart: ChannelMap
    bundled_map: Path | None
    channels: Channels
    unitless: tuple[str, ...]


def read_recording(path: Path, chart: ChannelMap | None, warnings: list[str]) -> RecorderData:
    given = chart or ChannelMap()
    kind, columns = read_columns(read_bytes(path, str(path)), path.name, given, warnings)
    bundled = None
    for name, (known, headings) in _SIGNATURES.items():
        if not given.channels and kind == known and headings <= {each.heading for each in columns}:
            own = load_map(bundled := TEMPLATES / "recorder" / f"{name}.toml")
            given = given.replace(channels=own.channels, ignore=given.ignore + own.ignore)
    with located(path.name):
        chosen = _chosen(columns, given)
        warnings += [f"{path.name}: {text}" for text in _overruled(chosen)] if not bundled else []
        channels, unitless = _channels(chosen)
    if unitless:
        warnings.append(f"{path.name}: {no_unit(unitless)}")
    return RecorderData(path.name, given, bundled, channels, unitless)


def no_unit(headings: tuple[str, ...]) -> str:
    return (
        f"These columns have no unit, and were not used: {', '.join(headings)}. "
        'Give it in the heading, such as "TAS (kt)", in a row below it, or in a channel map.'
    )


def _chosen(columns: list[Column], chart: ChannelMap) -> dict[str, tuple[Column, ChannelSource]]:
    """The map's columns, and then those with usual names."""
    chosen = {}
    for key, source in chart.channels.items():
        if key in chart.ignore:
            continue
        found = [each for each in columns if each.heading == source.column] or [
            each for each in columns if bare(source.column) in (bare(each.heading), bare(each.name))
        ]
        if len(found) > 1:
            raise InputError(f"{len(found)} columns are called {source.column!r}. Rename all but one.")
        if not found:
            raise InputError(
                f"there is no column {source.column!r}, which the map gives for {spoken(key)}. "
                f'{suggest(source.column, (each.name for each in columns))} Or add ignore = ["{key}"].'
            )
        chosen[key] = found[0], source
    mapped = [column for column, _ in chosen.values()]
    for column in columns:
        usual = USUAL.get(bare(column.name))
        if not usual or usual in chart.channels or usual in chart.ignore or column in mapped:
            continue
        if usual in chosen:
            raise InputError(
                f"both {chosen[usual][0].heading!r} and {column.heading!r} could be {spoken(usual)}. "
                f'Choose in a channel map: channels.{usual} = "{column.name}".'
            )
        chosen[usual] = column, ChannelSource(column=usual)
    return chosen


def _overruled(chosen: dict[str, tuple[Column, ChannelSource]]) -> Iterator[str]:
    """A map may correct a heading's unit, but may also have been written for another export."""
    for key, (column, source) in chosen.items():
        with suppress(InputError):
            if source.unit and source.scale == 1 and factor(key, source.unit) != factor(key, column.unit):
                yield f"{column.heading!r} is in {column.unit}, but is read in {source.unit}, as the channel map says."


def _channels(chosen: dict[str, tuple[Column, ChannelSource]]) -> tuple[Channels, tuple[str, ...]]:
    clock = _times(*chosen.pop("time")) if "time" in chosen else None
    channels, unitless = {}, []
    for key, (column, source) in chosen.items():
        unit = source.unit or column.unit or ("deg" if key in ("latitude", "longitude") else "")
        if not unit and KINDS[key].dimension != "discrete":
            unitless.append(column.heading)
            continue
        with located(column.heading):
            to_si = factor(key, unit)
        raw = column.read()
        time = np.arange(len(raw)) / column.rate_hz if column.rate_hz else clock
        if time is None or len(time) != len(raw):
            raise InputError(
                f'{column.heading!r} has no times. Add a column "time" with a value in each row, '
                "or name it in a channel map."
            )
        sampled = np.isfinite(raw) & np.isfinite(time)
        _refuse_restart(time[sampled], raw[sampled])
        # Sorted, with the first of any rows that share a time.
        time, first = np.unique(time[sampled], return_index=True)
        raw = raw[sampled][first].clip(-1e12, 1e12)
        if len(time) < 2:
            continue
        if time[-1] - time[0] > LONGEST_S or time[-1] > 2 * LONGEST_S:
            raise InputError(
                f"its times span {max(time[-1], time[-1] - time[0]) / 3600:,.0f} h, and the limit is "
                f"{LONGEST_S // 3600} h. Check the time column and its unit, or split the file."
            )
        value = (source.scale * raw + source.offset) * to_si
        for dropout in source.dropouts:
            value[np.isclose(raw, dropout, rtol=1e-3, atol=1e-9)] = np.nan
        delay = source.delay.si if source.delay else 0.0
        channels[key] = Channel(column.name, time - delay, value, source.noise and source.noise * to_si)
    return channels, tuple(unitless)


def _refuse_restart(time: Floats, value: Floats) -> None:
    """Flights that each count their time from zero would be shuffled into one, or all but the first lost."""
    if not (np.diff(time) < -_RESTART_S).any():
        return
    # Rows that are only repeated do no harm.
    time = time[np.sort(np.unique(time + 1j * value, return_index=True)[1])]
    stretches = np.split(time, np.flatnonzero(np.diff(time) < -_RESTART_S) + 1)
    earlier: list[Floats] = []
    for stretch in (each for each in stretches if len(each) >= _STRETCH_SAMPLES):
        # Less their ends, which one garbled time may be.
        if any(min(each[-2], stretch[-2]) - max(each[1], stretch[1]) > _RESTART_S for each in earlier):
            raise InputError(
                f"its time starts again, from {earlier[-1][-1]:g} s to {stretch[0]:g} s. "
                "Give each flight a file of its own, or the date and time in one column."
            )
        earlier.append(stretch)


def _times(column: Column, source: ChannelSource) -> Floats:
    """Seconds. Large numbers, such as Unix times, count from the first row."""
    time: Floats = column.read().clip(-1e18, 1e18) * source.scale + source.offset
    unit = source.unit or column.unit
    if unit and bare(unit) not in ("utc", "z", "gmt", "hhmmss"):
        with located(column.heading):
            time *= factor("time", unit)
    timed = time[np.isfinite(time)]
    if len(np.unique(timed)) < len(timed) / 2 and np.all(timed == timed.round()):
        raise InputError(
            f"most rows share their {column.heading!r} with another. Give fractions of a second."
        )
    return time - float(timed.min()) if len(timed) and not 0 <= timed.min() < LONGEST_S else time
