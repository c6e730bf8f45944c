"""JSON documents that hold a list of records: readsb traces and snapshots, and OpenSky's REST states."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import polars as pl

from pansops.tabular.stream import Stream
from pansops.traffic.readers.objects import as_text, decode_at
from pansops.traffic.readers.rows import CUT_SHORT, UNREADABLE, Rows, excerpt

LIST = re.compile(r'"(trace|aircraft|ac|states)"\s*:\s*\[(?=\s*[\[{\]])')
_SCALAR = re.compile(r'"(icao|t|timestamp|now)"\s*:\s*"?([^",}\s]*)')
_GAP = re.compile(r"[\s,]*")
_NEXT = re.compile(r"[\]}]\s*,\s*(?=[\[{])|\n\s*(?=[\[{])")
_FIELDS = (
    *("time", "position_time", "address", "callsign", "code", "aircraft_type", "latitude", "longitude"),
    *("altitude", "ground_speed", "track", "vertical_rate", "on_ground"),
)
# Where each field stands in one of OpenSky's state vectors.
_STATE = (4, 3, 0, 1, 14, None, 6, 5, 7, 9, 10, 11, 8)
_NEW_LEG, _GEOMETRIC_ALTITUDE = 2, 8
_Record = dict[str, Any]


def read_documents(stream: Stream) -> Iterator[Rows]:
    """A file may hold many documents, one after another, each starting as the first does."""
    opening = re.search(r'\{\s*"\w+"', stream.head_text)
    mark, text, first = opening[0] if opening else "{", "", 1
    for piece in stream.text():
        text += piece.decode()
        if (end := text.rfind(mark)) > 0 and LIST.search(text, 0, end):
            yield _rows(text[:end], first)
            first, text = first + text.count("\n", 0, end), text[end:]
    yield _rows(text, first)


def _rows(text: str, first: int) -> Rows:
    def quote(start: int) -> str:
        line = first + text.count("\n", 0, start)
        return excerpt(f"line {line}", text[start : start + 200].partition("\n")[0])

    rows, cells, starts = Rows(pl.DataFrame(), quote), [], []
    lists = list(LIST.finditer(text))
    end = 0
    for found, following in zip(lists, [*lists[1:], None], strict=False):
        limit = following.start() if following else len(text)
        elements, closed = _elements(text, found.end(), limit)
        # The document's other keys stand before its list, or in some programs' files after it.
        after = text[closed:limit].partition("}")[0]
        header = dict(_SCALAR.findall(after + "," + text[end : found.start()].rpartition("{")[2]))
        read, end = _reader(found[1], header), closed
        for start, element in elements:
            try:
                record = read(element)
            except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
                cut = element is None and start == elements[-1][0] and closed == len(text)
                rows.count(CUT_SHORT if cut else UNREADABLE, start)
            else:
                cells.append([as_text(record.get(name)) for name in _FIELDS])
                starts.append(start)
    frame = pl.DataFrame(cells, dict.fromkeys(_FIELDS, pl.String), orient="row")
    rows.frame = frame.with_columns(line=pl.Series(starts, dtype=pl.Int64))
    return rows


def _elements(text: str, at: int, limit: int) -> tuple[list[tuple[int, Any]], int]:
    """Each element with where it starts (None if it is damaged), and where the list ends."""
    elements = []
    while (gap := _GAP.match(text, at, limit)) and (at := gap.end()) < limit and text[at] != "]":
        found = decode_at(text, at)
        elements.append((at, found[0] if found else None))
        resumed = None if found else _NEXT.search(text, at, limit)
        at = found[1] if found else resumed.end() if resumed else limit
    return elements, at


def _reader(key: str, header: dict[str, str]) -> Callable[[Any], _Record]:
    if key == "trace":
        return _Trace(header).point
    if key == "states":
        return lambda state: {
            n: list.copy(state)[i] for n, i in zip(_FIELDS, _STATE, strict=True) if i is not None
        }
    return lambda aircraft: _snapshot(aircraft, _seconds(header["now"]))


def _seconds(stamp: str) -> float:
    # Web services that serve readsb's documents count in milliseconds.
    return float(stamp) / (1000 if float(stamp) > 1e11 else 1)


class _Trace:
    """Only some points carry the identity, which then holds to the end of the leg."""

    def __init__(self, header: dict[str, str]) -> None:
        self._header = header
        self._identity: _Record = {}

    def point(self, point: list[Any]) -> _Record:
        seconds, latitude, longitude, altitude, speed, track, flags, rate = point[:8]
        details = point[8] if len(point) > 8 else None
        flags = int(flags or 0)
        if flags & _NEW_LEG:
            self._identity = {}
        for name, key in ("callsign", "flight"), ("code", "squawk"):
            if details and details.get(key):
                self._identity[name] = details[key]
        return self._identity | {
            "time": _seconds(self._header["timestamp"]) + float(seconds),
            "address": self._header.get("icao"),
            "aircraft_type": self._header.get("t"),
            "latitude": latitude,
            "longitude": longitude,
            "altitude": None if flags & _GEOMETRIC_ALTITUDE else altitude,
            "ground_speed": speed,
            "track": track,
            "vertical_rate": rate,
            "on_ground": None if altitude is None else altitude == "ground",
        }


def _snapshot(aircraft: dict[str, Any], now: float) -> _Record:
    altitude = aircraft.get("alt_baro", aircraft.get("altitude"))
    return {
        "time": now,
        "position_time": now - aircraft.get("seen_pos", 0),
        "address": aircraft["hex"],
        "callsign": aircraft.get("flight"),
        "code": aircraft.get("squawk"),
        "aircraft_type": aircraft.get("t"),
        "latitude": aircraft.get("lat"),
        "longitude": aircraft.get("lon"),
        "altitude": altitude,
        "ground_speed": aircraft.get("gs", aircraft.get("speed")),
        "track": aircraft.get("track"),
        "vertical_rate": aircraft.get("baro_rate", aircraft.get("geom_rate", aircraft.get("vert_rate"))),
        "on_ground": None if altitude is None else altitude == "ground",
    }
