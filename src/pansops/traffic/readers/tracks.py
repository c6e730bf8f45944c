"""Reads a recording in any known format, which it tells from the content."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from pansops.design.model import Aerodrome
from pansops.design.recording import Recording
from pansops.errors import InputError
from pansops.tabular.headings import Heading
from pansops.tabular.stream import Stream
from pansops.tabular.table import Header, find_header, headings_of
from pansops.traffic.readers import extract, objects, parquet
from pansops.traffic.readers.convert import Converter
from pansops.traffic.readers.delimited import read_delimited
from pansops.traffic.readers.layouts import EXTRACT, Layout, find_columns, find_layout
from pansops.traffic.readers.rows import Rows, excerpt
from pansops.traffic.records import SCHEMA, Batch

_KNOWN = (
    "The known formats are the radar tracking extract (two-line or flattened), OpenSky and traffic (CSV, JSON "
    "or Parquet), Flightradar24 CSV, SBS-1, readsb, ASTERIX CAT048 and CAT062 (raw or pcap), and any CSV or "
    "Parquet table whose columns traffic.columns names; each may be gzipped."
)


def read_tracks(path: Path, recording: Recording, aerodrome: Aerodrome) -> Iterator[Batch]:
    """The file's records in batches of bounded size. Each warning comes once, with the first batch it fits."""
    stream = Stream(path, recording.encoding)
    told: set[str] = set()
    batch = None
    try:
        for batch in _batches(stream, recording, aerodrome):
            if stream.broken:
                batch.warnings.append("is gzip that is cut short or damaged: what follows the break is lost.")
            batch.warnings = [f"{path.name} {text}" for text in batch.warnings if text not in told]
            told.update(text.removeprefix(f"{path.name} ") for text in batch.warnings)
            yield batch
    except InputError as error:
        named = str(error).startswith((f"{path.name} ", f"{path.name}:"))
        raise InputError(str(error) if named else f"{path.name}: {error}") from None
    if batch is None:
        yield Batch(recording.format or "table", SCHEMA.to_frame(), warnings=[f"{path.name} has no records."])


def _batches(stream: Stream, recording: Recording, aerodrome: Aerodrome) -> Iterator[Batch]:
    def converted(layout: Layout, parts: Iterable[Rows]) -> Iterator[Batch]:
        return map(Converter(layout, recording, aerodrome).batch, parts)

    if stream.head.startswith(b"PAR1"):
        with parquet.scanned(stream) as table:
            layout = find_layout(headings_of(table.collect_schema().names()), recording)
            yield from converted(layout, parquet.read_parquet(table, layout))
        return
    match _kind(stream, recording):
        case "extract":
            yield from converted(Layout.fixed("extract", EXTRACT), extract.read_extract(stream))
        case "objects":
            headings = objects.object_headings(stream, recording)
            if len(find_columns(headings, recording)) < 2:
                raise _unknown(stream)
            layout = find_layout(headings, recording)
            yield from converted(layout, objects.read_objects(stream, headings, layout))
        case _:
            if not (header := _header(stream, recording)):
                raise _unknown(stream)
            layout = find_layout(headings_of(header.row.cells), recording)
            yield from converted(layout, read_delimited(stream, header, layout, recording))


def _kind(stream: Stream, recording: Recording) -> str:
    text = stream.head_text
    if extract.RECORD.search(text) and extract.HEADER.search(text):
        return "extract"
    return "objects" if re.match(r"[\s\[]*\{", text) else "table"


def _header(stream: Stream, recording: Recording) -> Header | None:
    def recognised(headings: list[Heading]) -> int:
        count = len(find_columns(headings, recording))
        return count if count > 1 else 0

    try:
        return find_header(stream.head_text, stream.name, recognised)
    except InputError:
        return None


def _unknown(stream: Stream) -> InputError:
    if not (text := stream.head_text.strip()):
        return InputError(f"{stream.name} is {'damaged gzip' if stream.broken else 'empty'}. {_KNOWN}")
    start = excerpt("it starts", text.partition("\n")[0])
    return InputError(f"{stream.name} is in no known format ({start}). {_KNOWN}")
