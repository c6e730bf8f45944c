"""Columns of times, in any of their usual forms, as seconds."""

import datetime

import numpy as np
import polars as pl

from pansops.design.recording import Recording
from pansops.errors import InputError
from pansops.tabular.dates import STAMP, parse_date, shown_order
from pansops.tabular.numbers import AmbiguityError
from pansops.traffic.readers.values import numbers
from pansops.traffic.records import DAY_S

# From 1973 to 2103. In this span the size of a number shows whether it is s, ms, µs or ns.
_EARLIEST_S, _LATEST_S = 1e8, 4.2e9
_EPOCH = datetime.date(1970, 1, 1)
_EXCEL_DAY = (datetime.date(1899, 12, 30) - _EPOCH).days
_SAMPLE = 200
_FIRST, _LAST = (np.frombuffer(text, np.uint8) for text in (b"00:00:00.000", b"29:59:59.999"))
_MILLISECONDS = np.array(
    [36_000_000, 3_600_000, 0, 600_000, 60_000, 0, 10_000, 1000, 0, 100, 10, 1], np.int32
)


class Times:
    """Reads the times of one file. Its first times settle whether it is `dated`."""

    def __init__(self, recording: Recording, unit_s: float | None) -> None:
        self.dated: bool | None = None
        self._offset_s, self._unit_s = recording.utc_offset_s, unit_s
        self._order: str | None = recording.date_order

    def seconds(self, cells: pl.Series, dates: pl.Series | None = None) -> pl.Series:
        """From 1970 if `dated`, and else from midnight; null where there is no such time."""
        parts = self._parts(cells)
        if dates is not None:
            parts = parts.with_columns(pl.col("day").fill_null(self._days(dates)))
        day, second = pl.col("day"), pl.col("second")
        if self.dated is None and (timed := parts.drop_nulls("second")).height:
            self.dated = dates is not None or timed["day"].null_count() <= timed.height / 2
        time = day * DAY_S + second if self.dated else pl.when(day.is_null()).then(second)
        return parts.select(time - pl.col("offset").fill_null(self._offset_s)).to_series()

    def _parts(self, cells: pl.Series) -> pl.DataFrame:
        """The `day` from 1970, the `second` from that day's start, and the zone's `offset`."""
        if isinstance(cells.dtype, pl.Datetime):
            return _frame(
                _divided(cells.dt.epoch("us"), 1e6), day=0, offset=0 if cells.dtype.time_zone else None
            )
        if cells.dtype == pl.Time:
            return _frame(_divided(cells.cast(pl.Int64), 1e9))
        if cells.dtype == pl.Duration:
            return _frame(_divided(cells.dt.total_microseconds(), 1e6))
        if not cells.dtype.is_numeric():
            cells = cells.cast(pl.String)
            sample = cells.drop_nulls().head(_SAMPLE)
            if sample.str.contains(":").sum() > len(sample) / 2:
                return self._written(cells)
        return self._counted(numbers(cells, None, comma=False) if cells.dtype != pl.String else _plain(cells))

    def _counted(self, counts: pl.Series) -> pl.DataFrame:
        count = pl.col("count")
        scaled = [pl.lit(_divided(counts, scale)) for scale in (1, 1e3, 1e6, 1e9)]
        frame = counts.to_frame("count")
        epoch = frame.select(
            pl.coalesce(pl.when(s.is_between(_EARLIEST_S, _LATEST_S)).then(s) for s in scaled)
        )
        small = frame.select(pl.when(count.is_between(0, _EARLIEST_S)).then(count)).to_series()
        if small.count() <= epoch.to_series().count() or (self.dated and not self._unit_s):
            return _frame(epoch.to_series(), day=0, offset=0)
        if not self._unit_s:
            raise InputError(
                f"the time {small.drop_nulls()[0]:g} is too small to count from 1970. If it counts from "
                'midnight, give traffic.units.time = "s" or "ms"; for a spreadsheet\'s days, give "excel".'
            )
        if self._unit_s == DAY_S:
            # A spreadsheet's fraction of a day alone is a time of day.
            frame = _frame((small * DAY_S).round(3))
            return frame.with_columns(day=pl.when(small >= 1).then(pl.lit(_EXCEL_DAY, pl.Float64)))
        return _frame(small * self._unit_s)

    def _written(self, cells: pl.Series) -> pl.DataFrame:
        # The usual forms are read without a regular expression, which takes ten times as long.
        first = cells.drop_nulls()[0]
        if first[2:3] == ":":
            quick = _frame(_of_day(cells))
        else:
            zone = "%#z" if first.endswith("Z") or first[-6:-5] in "+-" else ""
            form = f"%Y-%m-%d{'T' if 'T' in first else ' '}%H:%M:%S%.f{zone}"
            stamps = _divided(cells.str.to_datetime(form, time_unit="us", strict=False).dt.epoch("us"), 1e6)
            stamps = stamps.set(~stamps.is_between(0, _LATEST_S).fill_null(True), None)
            quick = _frame(stamps, day=0, offset=0 if zone else None)
        others = (quick["second"].is_null() & cells.is_not_null()).arg_true()
        if others.is_empty():
            return quick
        slow = self._spelt(cells.gather(others))
        return pl.DataFrame([column.scatter(others, slow[column.name]) for column in quick])

    def _spelt(self, cells: pl.Series) -> pl.DataFrame:
        parts = cells.str.strip_chars().str.extract_groups(STAMP).struct.unnest()

        def number(name: str) -> pl.Expr:
            return pl.col(name).str.replace(",", ".").cast(pl.Float64)

        half = pl.col("half").str.to_uppercase()
        hour = (
            pl.when(half.is_null()).then(number("hour")).otherwise(number("hour") % 12 + 12 * (half == "PM"))
        )
        second = 3600 * hour + 60 * number("minute") + number("second").fill_null(0)
        zone = 3600 * number("zone_hour") + 60 * number("zone_minute").fill_null(0)
        readable = (second <= DAY_S) & ((pl.col("date") == "") | pl.col("day").is_not_null())
        return parts.with_columns(day=self._days(parts["date"])).select(
            second=pl.when(readable).then(second),
            day="day",
            offset=pl.coalesce(
                pl.when(pl.col("sign") == "-").then(-zone),
                zone,
                pl.when(pl.col("zone").is_not_null()).then(0.0),
            ),
        )

    def _days(self, cells: pl.Series) -> pl.Series:
        if cells.dtype in (pl.Date, pl.Datetime):
            return cells.cast(pl.Date).cast(pl.Float64)
        cells = cells.cast(pl.String)
        distinct = cells.drop_nulls().unique(maintain_order=True).to_list()
        self._order = self._order or shown_order(distinct)
        days: dict[str, float | None] = {"": None}
        for cell in distinct:
            try:
                days[cell] = float((parse_date(cell.removesuffix(" 00:00:00"), self._order) - _EPOCH).days)
            except AmbiguityError:
                raise
            except InputError:
                days[cell] = None
        return cells.replace_strict(days, default=None, return_dtype=pl.Float64)


def _of_day(cells: pl.Series) -> pl.Series:
    if not cells.has_nulls() and (cells.str.len_bytes() == len(_FIRST)).all():
        # A radar's times are all HH:MM:SS.mmm, and adding up their digits is several times quicker.
        signs = cells.cast(pl.Binary).bin.reinterpret(dtype=pl.Array(pl.UInt8, len(_FIRST))).to_numpy()
        digits = signs - _FIRST
        if (digits <= _LAST - _FIRST).all() and (counts := digits @ _MILLISECONDS).max() < 1000 * DAY_S:
            return pl.Series(counts / 1000)
    return _divided(cells.str.to_time("%H:%M:%S%.f", strict=False, cache=False).cast(pl.Int64), 1e9)


def _divided(counts: pl.Series, by: float) -> pl.Series:
    # Polars multiplies by the reciprocal, which leaves whole seconds a little off.
    return pl.Series(counts.to_numpy() / by, nan_to_null=True)


def _plain(cells: pl.Series) -> pl.Series:
    return cells.str.strip_chars().str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)


def _frame(seconds: pl.Series, day: int | None = None, offset: int | None = None) -> pl.DataFrame:
    return seconds.to_frame("second").with_columns(
        day=pl.lit(day, pl.Float64), offset=pl.lit(offset, pl.Float64)
    )
