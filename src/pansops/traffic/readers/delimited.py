"""Delimited text, a chunk at a time. A line that does not fit the header spoils only itself."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from pansops.design.recording import Recording
from pansops.tabular.stream import Chunk, Stream
from pansops.tabular.table import Header, looks_like_data
from pansops.traffic.readers.convert import NUMBERS
from pansops.traffic.readers.layouts import TrackLayout
from pansops.traffic.readers.rows import CUT_SHORT, NOT_A_POSITION, UNREADABLE, Rows, excerpt, quoting

_COMPARED_LINES = 50


@dataclass(frozen=True)
class Splitter:
    """`columns` gives each field's place among the `width` cells. With `typed`, numbers are tried first."""

    delimiter: str
    width: int
    columns: Mapping[str, int]
    typed: bool = True

    def cells(self, data: bytes, quote: str | None = None, comment: str | None = None) -> pl.DataFrame:
        """A row for each line."""
        names = [f"_{index}" for index in range(self.width)]
        # A header of our own fixes the width, whatever the first line has.
        source = (self.delimiter.join(names) + "\n").encode() + data

        def read(numbers: list[str]) -> pl.DataFrame:
            return pl.read_csv(
                source,
                separator=self.delimiter,
                columns=sorted(set(self.columns.values())),
                schema_overrides=dict.fromkeys(numbers, pl.Float64),
                infer_schema=False,
                quote_char=quote,
                comment_prefix=comment,
                truncate_ragged_lines=True,
            ).select(pl.col(names[index]).alias(name) for name, index in self.columns.items())

        try:
            return read([names[i] for name, i in self.columns.items() if self.typed and name in NUMBERS])
        except pl.exceptions.ComputeError:
            return read([])

    def rows(self, chunk: Chunk, header: str = "", other: str = "") -> Rows:
        """Blank lines and repeats of `header` are not records. `other` matches messages of another shape."""
        if self._is_regular(chunk) and not (header and header.encode() in chunk.data):
            frame = self.cells(chunk.data).with_row_index("line", chunk.first)
            rows = Rows(frame, quoting(chunk))
            blank = pl.all_horizontal(pl.exclude("line").is_null())
            rows.frame = frame.filter(~blank) if frame.select(blank.any()).item() else frame
            return rows
        mark, text = f"\\x{ord(self.delimiter):02x}", pl.col("text")
        lines = pl.read_lines(chunk.data, name="text").with_row_index("line", chunk.first)
        lines = lines.filter(text.str.contains(f'[^\\s"{mark}]') & (text != header))
        rows = Rows(lines, quoting(chunk))
        if other:
            rows.drop(text.str.contains(other), NOT_A_POSITION)
        cell = f'(?: *"(?:[^"]|"")*" *|[^"{mark}]*)'
        fits = text.str.contains(f"^(?:{cell}{mark}){{{self.width - 1}}}{cell}[ {mark}]*$")
        if chunk.open:
            rows.drop(~fits & (pl.col("line") == chunk.first + len(chunk) - 1), CUT_SHORT)
        rows.drop(~fits, UNREADABLE)
        if b' "' in chunk.data or b'" ' in chunk.data:
            rows.set(text.str.replace_all(r' *("(?:[^"]|"")*") *', "$1"))
        data = rows.frame.select((text + "\n").str.join("")).item().encode()
        rows.frame = self.cells(data, '"').with_columns(rows.frame["line"])
        return rows

    def _is_regular(self, chunk: Chunk) -> bool:
        if b'"' in chunk.data:
            return False
        marks = np.frombuffer(chunk.data, np.uint8) == ord(self.delimiter)
        per_line = np.add.reduceat(marks.view(np.uint8), chunk.starts[:-1], dtype=np.uint8)
        return bool((per_line == self.width - 1).all())

    def drop_cut_line(self, rows: Rows, chunk: Chunk, broken: bool) -> None:
        """A last line with no newline may be whole. It is not, if its last cell is shorter than any above."""
        if not chunk.open or self.width - 1 not in self.columns.values():
            return
        last = chunk.first + len(chunk) - 1
        lines = range(max(chunk.first, last - _COMPARED_LINES), last + 1)
        *above, length = (len(chunk.line(line).rpartition(self.delimiter)[2].strip()) for line in lines)
        # "true" is shorter than "false", and a flag that is cut reads the same or not at all.
        is_flag = self.columns.get("on_ground") == self.width - 1
        if broken or (not is_flag and 0 < length < min(filter(None, above), default=0)):
            rows.drop(pl.col("line") == last, CUT_SHORT)


def read_delimited(
    stream: Stream, header: Header, layout: TrackLayout, recording: Recording
) -> Iterator[Rows]:
    names = header.row.cells
    width = max(index for index, name in enumerate(names) if name) + 1
    columns = {name: heading.index for name, heading in layout.columns.items()}
    # Where the decimal mark may be a comma, 35.000 must not be read before that is settled.
    commas = header.delimiter == ";" or (header.delimiter != "," and re.search(r"\d,\d", stream.head_text))
    typed = recording.decimal == "." if recording.decimal else not commas
    splitter = Splitter(header.delimiter, width, columns, typed)
    doubtful = bool(commas) and not recording.decimal
    lines = stream.head_text.split("\n")
    above = [n for n in range(1, header.row.line) if looks_like_data(lines[n - 1], header.delimiter)]
    for chunk in stream.chunks():
        if not len(chunk := chunk.after(header.end)):
            continue
        rows = splitter.rows(chunk, lines[header.row.line - 1])
        rows.doubtful_points, doubtful = doubtful, False
        splitter.drop_cut_line(rows, chunk, stream.broken)
        if above:
            rows.dropped[UNREADABLE] += len(above)
            rows.examples[UNREADABLE], above = excerpt(f"line {above[0]}", lines[above[0] - 1]), []
        yield rows
