"""Parquet, a slice at a time."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import polars as pl

from pansops.errors import InputError
from pansops.tabular.parquet import breaks_polars
from pansops.tabular.stream import Stream
from pansops.traffic.readers.layouts import TrackLayout
from pansops.traffic.readers.rows import Rows, excerpt

_SLICE_ROWS = 500_000


@contextmanager
def scanned(stream: Stream) -> Iterator[pl.LazyFrame]:
    try:
        with tempfile.TemporaryDirectory() as folder:
            path = stream.path
            if stream.compressed:
                # Parquet is read from its end, which gzip cannot seek.
                path = Path(folder, "tracks.parquet")
                with path.open("wb") as file:
                    file.writelines(stream.pieces())
            if breaks_polars(path):
                raise InputError("it is Parquet that is cut short or damaged. Export it again.")
            yield pl.scan_parquet(path.resolve(), glob=False, hive_partitioning=False)
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        cause = excerpt("polars", str(error))
        raise InputError(f"it is Parquet that is cut short or damaged ({cause}). Export it again.") from None


def read_parquet(table: pl.LazyFrame, layout: TrackLayout) -> Iterator[Rows]:
    table = table.select(pl.nth(heading.index).alias(name) for name, heading in layout.columns.items())
    for name, kind in table.collect_schema().items():
        if kind.is_nested():
            raise InputError(f"column {layout.columns[name].text!r} holds lists. Give each record a row.")
        if kind in (pl.Categorical, pl.Enum, pl.Binary):
            table = table.with_columns(pl.col(name).cast(pl.String))
    for start in range(0, table.select(pl.len()).collect().item(), _SLICE_ROWS):
        yield _rows(table.slice(start, _SLICE_ROWS).collect(), start + 1)


def _rows(frame: pl.DataFrame, first: int) -> Rows:
    def quote(line: int) -> str:
        cells = frame.slice(line - first, 1).cast(pl.String, strict=False).row(0)
        return excerpt(f"row {line}", ", ".join(cell or "" for cell in cells))

    rows = Rows(frame.with_row_index("line", first), quote)
    if "address" in frame and frame["address"].dtype.is_integer():
        spelt = {number: f"{number:06x}" for number in frame["address"].drop_nulls().unique()}
        rows.set(pl.col("address").replace_strict(spelt, default=None, return_dtype=pl.String))
    return rows
