"""The two-line System Tracking Data extract. Fields are told by their order, not by their columns."""

import re
from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pansops.tabular.stream import Chunk, Stream, line_starts
from pansops.traffic.readers.delimited import Splitter
from pansops.traffic.readers.rows import CUT_SHORT, UNREADABLE, Rows, quoting

RECORD = re.compile(
    r"^[ \t\f]*\d\d?:\d\d:\d\d\S* +(?:\w+ *)?-\d+ +\d{4} +\d+ +[-+\d.]+ +[-+\d.]+ ".replace(" +", r"[ \t]+"),
    re.MULTILINE,
)
HEADER = re.compile(r"ACID ?- ?[AS]CDF", re.IGNORECASE)
_SMOOTHED = re.compile(r"\s*[-+]?\d*\.\d+\s+[-+]?\d*\.\d+\s*")
_FIRMNESS = r"^[0-9]+[A-Za-z]$"
_RULE = re.compile(r"[-=_*\s]*")
_PLACES = {
    **{"time": 0, "callsign": 1, "track_number": 2, "code": 3, "x": 5, "y": 6, "x_speed": 7, "y_speed": 8},
    **{"ground_speed": 9, "altitude": 16, "vertical_rate": 18, "firmness": 19},
}
_SPLITTER = Splitter(" ", 20, _PLACES)
_SPACE, _DASH, _COLON, _SKIP = b" -:#"
# Room for the time, the longest callsign and the dash.
_START = 26
_Bytes = NDArray[np.uint8]


def read_extract(stream: Stream) -> Iterator[Rows]:
    # A page's title is what stands above the first header, whatever its date and page number.
    header = HEADER.search(stream.head_text)
    top = stream.head_text[: header.start() if header else 0].split("\n")[:-1]
    titles = {_without_numbers(line) for line in top if not RECORD.match(line)}
    for chunk in stream.chunks():
        yield _rows(chunk, titles)


def _without_numbers(line: str) -> str:
    return re.sub(r"[\d\s]+", "", line)


def _rows(chunk: Chunk, titles: set[str]) -> Rows:
    """Rewrites the records as fields with one space between them, which polars reads at full speed."""
    text = _squeezed(chunk.data)
    starts = line_starts(text)
    starts, lengths = starts[:-1], np.diff(starts)
    is_record = (lengths > _START) & ((text[starts + 2] == _COLON) | (text[starts + 1] == _COLON))
    is_record &= text[starts] != _SKIP
    _open_callsigns(text, starts[is_record])
    # The smoothed position under a record is a part of that record.
    ends = text[starts + lengths - 2]
    is_smoothed = np.roll(is_record, 1) & (lengths < 20) & (text[starts] <= ord("9")) & (ends <= ord("9"))
    # Polars skips comments but gives a row for an empty line.
    is_empty = lengths == 1
    text[starts[~is_record & ~is_empty]] = _SKIP
    kept = is_record | is_empty
    frame = _SPLITTER.cells(text[:-_START].tobytes(), comment=chr(_SKIP))
    frame = frame.with_columns(line=pl.Series(np.flatnonzero(kept) + chunk.first))
    rows = Rows(frame.filter(is_record[kept]) if is_empty.any() else frame, quoting(chunk))
    last = chunk.first + len(starts) - 1 if chunk.open else 0
    for line in (np.flatnonzero(~kept & ~is_smoothed) + chunk.first).tolist():
        found = chunk.line(line)
        known = _SMOOTHED.fullmatch(found) or _RULE.fullmatch(found) or HEADER.search(found)
        if not known and _without_numbers(found) not in titles:
            rows.count(CUT_SHORT if line == last else UNREADABLE, line)
    # The firmness is the only late field with a letter, so it shows that no field is missing or extra.
    firmness = rows.frame["firmness"]
    if firmness.has_nulls() or not firmness.unique().str.contains(_FIRMNESS).all():
        misfit = ~pl.col("firmness").str.contains(_FIRMNESS).fill_null(False)
        rows.drop(misfit & (pl.col("line") == last), CUT_SHORT)
        rows.drop(misfit, UNREADABLE)
    return rows


def _squeezed(data: bytes) -> _Bytes:
    """With no indent and one space for each run of blanks, and padded so that looking ahead is safe."""
    if not data.isascii():
        # Single bytes are overwritten later, which must not split a character.
        data = data.decode().replace("\u00a0", " ").encode("ascii", errors="replace")
    for blank in b"\t", b"\f":
        if blank in data:
            data = data.replace(blank, b" ")
    text = np.frombuffer(data, np.uint8)
    keep = text != _SPACE
    keep[1:] |= text[:-1] > _SPACE
    # Polars filters bytes in a third of the time that numpy takes.
    return np.concatenate([pl.Series(text).filter(pl.Series(keep)).to_numpy(), np.zeros(_START, np.uint8)])


def _open_callsigns(text: _Bytes, starts: NDArray[np.int64]) -> None:
    """Where the callsign is blank or touches its track number, the dash becomes the missing space."""
    opening = np.lib.stride_tricks.sliding_window_view(text, _START)[starts]
    dash = (opening == _DASH).argmax(axis=1)
    space = (opening == _SPACE).argmax(axis=1)
    missing = (dash > space) & ((dash == space + 1) | (text[starts + dash - 1] != _SPACE))
    text[(starts + dash)[missing]] = _SPACE
