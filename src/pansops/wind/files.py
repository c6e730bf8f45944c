"""A recording's columns as they were saved, from CSV, a workbook, Parquet, JSON or MATLAB."""

import io
import json
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
import polars as pl

from pansops.errors import InputError, located
from pansops.geodesy.plane import Floats
from pansops.tabular.archives import GZIP, gunzip
from pansops.tabular.dates import parse_date, parse_time
from pansops.tabular.headings import Heading
from pansops.tabular.numbers import AmbiguityError, parse_number
from pansops.tabular.parquet import breaks_polars
from pansops.tabular.sheets import read_sheets, with_data
from pansops.tabular.table import Table, TableRow, parse_table
from pansops.units import plain
from pansops.wind import matlab
from pansops.wind.channel_map import ChannelMap
from pansops.wind.quantities import USUAL, bare, is_unit, split_heading

MOST_ROWS = 20_000_000
_DAY_S = 86_400
_BLANKS = {"", "-", "--", "nan", "na", "n/a", "#n/a", "null", "none"}
_COMMA_NUMBER = re.compile(r"[+-]?[\d.]*\d,\d+")
_SAMPLED_ROWS = 2000
_STATES = {"air": 0.0, "false": 0.0, "no": 0.0, "ground": 1.0, "gnd": 1.0, "true": 1.0, "yes": 1.0}


@dataclass(frozen=True)
class Column:
    """`read` gives NaN where a row has no sample. Without a `rate_hz`, rows take the time column's times."""

    heading: str
    name: str
    unit: str
    read: Callable[[], Floats]
    rate_hz: float | None = None


def read_columns(data: bytes, name: str, chart: ChannelMap, warnings: list[str]) -> tuple[str, list[Column]]:
    """The format's name, and the columns. None is parsed until it is wanted."""
    if data.startswith(GZIP):
        data = gunzip(data, name)
    if data.startswith(matlab.MATLAB):
        return "MATLAB", [
            Column(label, label, unit, partial(matlab.numbers, samples), rate)
            for label, (samples, rate, unit) in matlab.read_structures(data, name).items()
        ]
    if data.startswith(b"PAR1"):
        return "Parquet", _parquet(data, name)
    if data.startswith(b"{"):
        return "JSON", _json(data, name)
    return "table", _text(data, name, chart, warnings)


def _parquet(data: bytes, name: str) -> list[Column]:
    if breaks_polars(data):
        raise InputError(f"{name} is damaged Parquet. Export it again.")

    def guarded(query: Callable[[pl.LazyFrame], pl.LazyFrame]) -> pl.DataFrame:
        try:
            return query(pl.scan_parquet(io.BytesIO(data))).collect()
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
            raise InputError(
                f"{name} is damaged Parquet, or a channel is not numbers. Export it again."
            ) from None

    def read(index: int, kind: pl.DataType) -> Floats:
        column = pl.nth(index)
        if kind in (pl.Datetime, pl.Duration, pl.Time):
            column = (column - column.min()).dt.total_microseconds() / 1e6
        return guarded(lambda table: table.select(column.cast(pl.Float64))).to_series().to_numpy()

    if guarded(lambda table: table.select(pl.len())).item() > MOST_ROWS:
        raise InputError(f"{name} has more than {MOST_ROWS:,} rows, which is the limit. Split it.")
    return [
        Column(heading, *split_heading(heading), partial(read, index, kind))
        for index, (heading, kind) in enumerate(guarded(lambda table: table.head(0)).schema.items())
    ]


def _json(data: bytes, name: str) -> list[Column]:
    """By column, as pandas writes it."""
    try:
        document = json.loads(data)
        rows = list(
            dict.fromkeys(row for each in document.values() if isinstance(each, dict) for row in each)
        )
    except (ValueError, RecursionError):
        raise InputError(f"{name} is JSON that is cut short or damaged. Export it again.") from None

    def read(heading: str) -> Floats:
        cells = document[heading]
        try:
            listed = [cells.get(row) for row in rows] if isinstance(cells, dict) else cells
            return np.array(listed, dtype=float).reshape(len(listed))
        except (ValueError, TypeError, OverflowError):
            raise InputError(f"{heading!r} is not a column of numbers. Save it as CSV.") from None

    return [Column(heading, *split_heading(heading), partial(read, heading)) for heading in document]


def _text(data: bytes, name: str, chart: ChannelMap, warnings: list[str]) -> list[Column]:
    known = USUAL.keys() | {bare(each.column) for each in chart.channels.values()}

    def recognised(headings: list[Heading]) -> int:
        return sum(
            bare(split_heading(each.text)[0]) in known or bare(each.text) in known for each in headings
        )

    sheets = with_data(read_sheets(data, name, chart.encoding, None, warnings), recognised, warnings)
    if len(sheets) != 1:
        raise InputError(f"{name} has data on {len(sheets)} sheets. Save the recording alone.")
    try:
        table = parse_table(sheets[0].text, name, recognised)
    except InputError as error:
        raise InputError(str(error).replace("with the columns key", "in a channel map")) from None
    rows = [row for row in table.rows if not row.fault]
    if faults := [row for row in table.rows if row.fault]:
        first = f"{name}, line {faults[0].line}: {faults[0].fault}"
        warnings.append(f"Incomplete: {_left_out(first, len(faults), len(table.rows))}")
    units = [""] * len(table.headings)
    if rows and sum(map(is_unit, rows[0].cells)) > 1:
        units = rows.pop(0).cells
        rows = [row for row in rows if row.cells != units]
    if len(rows) < 2:
        raise InputError(f"{name} has no rows of data below its header.")
    # Where the decimal mark may be a comma, 3.000 must not be read before that is settled.
    commas = table.delimiter == ";" or any(
        _COMMA_NUMBER.fullmatch(cell) for row in rows[:_SAMPLED_ROWS] for cell in row.cells
    )
    points = chart.decimal == "." if chart.decimal else not commas
    columns = []
    for heading, below in zip(table.headings, units, strict=True):
        label, unit = split_heading(heading.text)
        read = partial(_cells, table, rows, heading, chart.decimal, points, warnings)
        columns.append(Column(heading.text, label, below.strip("-") or unit, read))
    return columns


def _left_out(first: str, count: int, total: int) -> str:
    if count > max(1, total / 20):
        raise InputError(f"{first} {count:,} of {total:,} are like it.")
    return f"{first} Left out: {count:,} of {total:,}."


def _cells(
    table: Table,
    rows: list[TableRow],
    heading: Heading,
    decimal: str | None,
    points: bool,
    warnings: list[str],
) -> Floats:
    cells = [row.cells[heading.index] for row in rows]
    if cells and ":" in cells[len(cells) // 2]:
        return _clock(cells, rows)
    values = np.full(len(cells), np.nan)
    if points:
        values = pl.Series(cells, dtype=pl.String).cast(pl.Float64, strict=False).to_numpy().copy()
    unread = [n for n in np.flatnonzero(np.isnan(values)).tolist() if cells[n]]
    # One file has one decimal mark, and other columns may show it where this one does not.
    marks = "."
    if unread and not decimal:
        head = Table(table.name, "", table.line, table.headings, rows[:_SAMPLED_ROWS], table.delimiter)
        shown = {head.trusted_marks(each, table.headings) for each in table.headings}
        marks = "," if "," in shown else head.trusted_marks(heading, table.headings)
    faults = []
    for n in unread:
        cell = plain(cells[n]).casefold()
        if cell in _BLANKS:
            continue
        try:
            values[n] = _STATES[cell] if cell in _STATES else parse_number(cell, decimal, marks)
        except InputError as error:
            faults.append(f"line {rows[n].line}, {heading.text}: {error}")
            if isinstance(error, AmbiguityError):
                raise InputError(f"{faults[-1]} It goes in the channel map.") from None
    if faults:
        lost = _left_out(faults[0], len(faults), sum(map(bool, cells)))
        warnings.append(f"Incomplete: {table.name}, {lost}")
    return values


def _clock(cells: list[str], rows: list[TableRow]) -> Floats:
    """Seconds, from times of day with or without a date."""
    values, dates = np.full(len(cells), np.nan), []
    for n, cell in enumerate(cells):
        if cell:
            with located(f"line {rows[n].line}"):
                date, seconds, zone = parse_time(cell)
            values[n] = seconds - (zone or 0)
            dates.append(date)
    timed = np.isfinite(values)
    if (days := _days(dates)) is None:
        values[timed] = np.unwrap(values[timed], period=_DAY_S)
    else:
        values[timed] += _DAY_S * days
    return values


def _days(dates: list[str]) -> Floats | None:
    """From the first, if all are dates. A recording is too short for 2 and 3 May to be 5 February and 5 March."""
    readings = []
    for order in "day-first", "month-first":
        with suppress(InputError):
            readings.append({date: parse_date(date, order).toordinal() for date in set(dates)})
    if not readings:
        return None
    shortest = min(readings, key=lambda each: max(each.values()) - min(each.values()))
    first = min(shortest.values())
    return np.array([shortest[date] - first for date in dates], float)
