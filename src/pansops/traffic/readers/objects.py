"""JSON with one object for each record: as an array, or one on each line."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from pansops.design.recording import Recording
from pansops.tabular.headings import Heading
from pansops.tabular.stream import Chunk, Stream
from pansops.tabular.table import headings_of
from pansops.traffic.readers.layouts import USUAL_KEYS, TrackLayout, find_columns, known_format
from pansops.traffic.readers.rows import CUT_SHORT, UNREADABLE, Rows, excerpt

_DECODER = json.JSONDecoder()
_LONGEST_RECORD = 1 << 24


def decode_at(text: str, start: int) -> tuple[Any, int] | None:
    """The JSON value that starts there, and its end."""
    try:
        # A slice, because an error counts the lines of all the text before it.
        value, length = _DECODER.raw_decode(text[start : start + 8192])
    except (ValueError, RecursionError):
        return None
    return value, start + length


def _objects(text: str) -> Iterator[dict[str, Any] | None]:
    """Each object in `text`, and None for each stretch that is not one."""
    end = 0
    start = text.find("{")
    while start >= 0:
        if found := decode_at(text, start):
            if text[end:start].strip("[], \t\n"):
                yield None
            yield found[0]
            end = found[1]
        start = text.find("{", max(end, start + 1))
    if text[end:].strip("[], \t\n"):
        yield None


def object_headings(stream: Stream, recording: Recording) -> list[Heading]:
    keys = list(dict.fromkeys(key for each in _objects(stream.head_text) for key in each or ()))
    keys = [key for key in keys if key.isprintable()]
    seen = headings_of(keys)
    found = find_columns(seen, recording)
    usual = headings_of(USUAL_KEYS.get(known_format(seen, recording), "").split())
    late = [h.text for name, h in find_columns(usual, recording).items() if name not in found]
    return headings_of(keys + late)


def read_objects(stream: Stream, headings: Sequence[Heading], layout: TrackLayout) -> Iterator[Rows]:
    # In JSON lines, the first record ends on the line that it starts on.
    by_line = bool(re.search(r"^[ \t]*\{.*\}[ \t]*$", stream.head_text, re.MULTILINE))
    by_line = by_line and not stream.head_text.lstrip().startswith("[")
    keys = {name: heading.text for name, heading in layout.columns.items()}
    for chunk in stream.chunks() if by_line else _as_lines(stream, headings):
        yield _rows(chunk, keys, "line" if by_line else "record")


def _as_lines(stream: Stream, headings: Sequence[Heading]) -> Iterator[Chunk]:
    """An array, with each record on a line of its own."""
    # A record starts with one of the records' keys, which an object inside a record seldom does.
    keys = b"|".join(re.escape(json.dumps(heading.text).encode()) for heading in headings)
    between = re.compile(rb"\}[ \t]*,?[ \t]*(?=\{[ \t]*(?:" + keys + rb"))")
    first, rest = 1, b""
    for number, piece in enumerate(stream.text()):
        piece = piece.replace(b"\n", b" ")
        lines = between.sub(b"}\n", rest + (piece if number else piece.lstrip(b"[ \t")))
        end = lines.rfind(b"\n") + 1
        if len(lines) - end > _LONGEST_RECORD:
            lines, end = lines + b"\n", len(lines) + 1
        chunk, rest = Chunk(lines[:end], first), lines[end:]
        if len(chunk):
            first += len(chunk)
            yield chunk
    yield Chunk(rest.rstrip(b"] \t") + b"\n", first, open=True)


def _rows(chunk: Chunk, keys: dict[str, str], place: str) -> Rows:
    schema = dict.fromkeys(keys.values(), pl.String)
    rows = Rows(pl.DataFrame(), lambda line: excerpt(f"{place} {line}", chunk.line(line)))
    try:
        frame = pl.read_ndjson(chunk.data, schema=schema)
    except pl.exceptions.PolarsError:
        frame = pl.DataFrame()
    if frame.height == len(chunk):
        lines = pl.int_range(chunk.first, chunk.first + len(chunk), eager=True)
    else:
        numbers, cells = [], []
        last = chunk.first + len(chunk) - 1 if chunk.open else 0
        for line, text in enumerate(chunk.data.decode().split("\n"), chunk.first):
            for found in _objects(text):
                if found is None:
                    rows.count(CUT_SHORT if line == last else UNREADABLE, line)
                else:
                    numbers.append(line)
                    cells.append([as_text(found.get(key)) for key in schema])
        frame, lines = pl.DataFrame(cells, schema, orient="row"), pl.Series(numbers, dtype=pl.Int64)
    rows.frame = pl.DataFrame({name: frame[key] for name, key in keys.items()} | {"line": lines})
    return rows


def as_text(value: object) -> str | None:
    # JSON can spell half a character, which polars refuses.
    return None if value is None else str(value).encode(errors="replace").decode()
