"""Tables as CSV and Parquet."""

import io

import polars as pl

_TIME_FORMAT = "%Y-%m-%dT%H:%M:%S%.3fZ"


def to_csv(table: pl.DataFrame) -> bytes:
    """Text that a spreadsheet would run as a formula gets an apostrophe first."""
    text = table.with_columns(pl.col(pl.String).str.replace(r"^(\s*[=+\-@]|[\t\r])", "'$1")).write_csv(
        datetime_format=_TIME_FORMAT
    )
    # Without the mark, Excel takes UTF-8 for the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def to_parquet(table: pl.DataFrame) -> bytes:
    stream = io.BytesIO()
    table.write_parquet(stream)
    return stream.getvalue()
