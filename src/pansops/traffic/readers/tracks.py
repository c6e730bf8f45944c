"""Reads a recording in any known format, which it tells from the content."""

import re
from collections.abc import Iterator
from pathlib import Path

from pansops.design.model import Aerodrome
from pansops.design.recording import Recording
from pansops.errors import InputError
from pansops.tabular.headings import Heading
from pansops.tabular.stream import Stream
from pansops.tabular.table import Header, find_header, headings_of
from pansops.traffic.readers import basestation, documents, extract, objects, parquet
from pansops.traffic.readers.blocks import is_asterix
from pansops.traffic.readers.convert import Converter
from pansops.traffic.readers.delimited import read_delimited
from pansops.traffic.readers.layouts import AVIATION, EXTRACT, SI, TrackLayout, find_columns, find_layout
from pansops.traffic.readers.rows import Rows, excerpt
from pansops.traffic.readers.surveillance import read_asterix
from pansops.traffic.records import SCHEMA, Batch
from pansops.traffic.workers import ahead

_JSON_LINE = re.compile(r'^ *\{ *".*', re.MULTILINE)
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
            batch.broken = stream.broken
            batch.warnings = [f"{path.name} {text}" for text in batch.warnings if text not in told]
            told.update(text.removeprefix(f"{path.name} ") for text in batch.warnings)
            yield batch
    except InputError as error:
        named = str(error).startswith((f"{path.name} ", f"{path.name}:"))
        raise InputError(str(error) if named else f"{path.name}: {error}") from None
    if batch is None:
        yield Batch(recording.format or "table", SCHEMA.to_frame(), warnings=[f"{path.name} has no records."])


def _batches(stream: Stream, recording: Recording, aerodrome: Aerodrome) -> Iterator[Batch]:
    def converted(layout: TrackLayout, parts: Iterator[Rows]) -> Iterator[Batch]:
        return map(Converter(layout, recording, aerodrome).batch, ahead(parts))

    if stream.head.startswith(b"PAR1"):
        with parquet.scanned(stream) as table:
            layout = find_layout(headings_of(table.collect_schema().names()), recording)
            yield from converted(layout, parquet.read_parquet(table, layout))
        return
    if recording.format == "asterix" or (not recording.format and is_asterix(stream.head)):
        yield from read_asterix(stream, recording, aerodrome)
        return
    text = stream.head_text
    is_json = re.match(r"[\s\[]*\{", text)
    if is_json and (found := documents.LIST.search(text)):
        layout = (
            TrackLayout.fixed("opensky", SI)
            if found[1] == "states"
            else TrackLayout.fixed("readsb", AVIATION)
        )
        yield from converted(layout, documents.read_documents(stream))
        return
    headings = objects.object_headings(stream, recording) if is_json or _JSON_LINE.search(text) else []
    header = None if is_json else _header(stream, recording)
    match _commonest(text, header, _recognised(headings, recording) > 0, recording):
        case "extract":
            yield from converted(TrackLayout.fixed("extract", EXTRACT), extract.read_extract(stream))
        case "sbs":
            converter = Converter(TrackLayout.fixed("sbs", AVIATION), recording, aerodrome)
            yield from basestation.read_basestation(stream, converter)
        case "objects":
            layout = find_layout(headings, recording)
            yield from converted(layout, objects.read_objects(stream, headings, layout))
        case "table" if header:
            layout = find_layout(headings_of(header.row.cells), recording)
            yield from converted(layout, read_delimited(stream, header, layout, recording))
        case _:
            raise _unknown(stream)


def _commonest(text: str, header: Header | None, has_objects: bool, recording: Recording) -> str | None:
    """The kind that most of the first lines are of, since a file may have another format's lines in it."""
    if recording.format in ("extract", "sbs", "readsb"):
        return recording.format
    counts = {"objects": text.count("{") if has_objects else 0}
    if header and not extract.HEADER.search(" ".join(header.row.cells)):
        marks = len(header.row.cells) - 1
        counts["table"] = max(1, sum(line.count(header.delimiter) == marks for line in text.split("\n")))
    if not recording.format:
        counts["extract"] = len(extract.RECORD.findall(text))
        counts["sbs"] = len(basestation.MESSAGE.findall(text))
    kind = max(counts, key=counts.__getitem__)
    return kind if counts[kind] else None


def _recognised(headings: list[Heading], recording: Recording) -> int:
    count = len(find_columns(headings, recording))
    return count if count > 1 else 0


def _header(stream: Stream, recording: Recording) -> Header | None:
    # The keys in a line of JSON must not pass for a header.
    text = _JSON_LINE.sub("", stream.head_text)
    try:
        return find_header(text, stream.name, lambda headings: _recognised(headings, recording))
    except InputError:
        return None


def _unknown(stream: Stream) -> InputError:
    if not (text := stream.head_text.strip()):
        return InputError(f"{stream.name} is {'damaged gzip' if stream.broken else 'empty'}. {_KNOWN}")
    start = excerpt("it starts", text.partition("\n")[0])
    return InputError(f"{stream.name} is in no known format ({start}). {_KNOWN}")
