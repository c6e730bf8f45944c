"""SBS-1 (BaseStation) logs, in which position, identity and velocity come on separate lines."""

import re
from collections.abc import Iterator

import polars as pl

from pansops.tabular.stream import Stream
from pansops.traffic.readers.convert import Converter
from pansops.traffic.readers.delimited import Splitter
from pansops.traffic.readers.rows import NOT_A_POSITION, UNREADABLE
from pansops.traffic.records import Batch

MESSAGE = re.compile(r'^"?(?:MSG|MLAT)"? ?([,;\t|]) ?"?[1-8](?:\.0)?"? ?\1(?:[^\n]*?\1){19}', re.MULTILINE)
_STATUS = r'^"?(?:SEL|ID|AIR|STA|CLK)"?[,;\t|]'
_PLACES = {
    **{"message": 1, "address": 4, "date": 6, "time": 7, "callsign": 10, "altitude": 11, "ground_speed": 12},
    **{"track": 13, "latitude": 14, "longitude": 15, "vertical_rate": 16, "code": 17, "on_ground": 21},
}
# For how many seconds a value stands for the same aircraft's later positions.
_VALID_S = {"callsign": 600, "code": 600, "ground_speed": 20, "track": 20, "vertical_rate": 20}


def read_basestation(stream: Stream, converter: Converter) -> Iterator[Batch]:
    first = MESSAGE.search(stream.head_text)
    delimiter = first[1] if first else ","
    splitter = Splitter(delimiter, 22, _PLACES, typed=delimiter == ",")
    remembered = None
    for chunk in stream.chunks():
        rows = splitter.rows(chunk, other=_STATUS)
        message = pl.col("message").str.strip_chars().str.strip_suffix(".0")
        rows.drop(~message.str.contains("^[1-8]$").fill_null(False), UNREADABLE)
        converter.parse(rows)
        rows.drop(pl.col("address").is_null(), UNREADABLE)
        rows.frame, remembered = _carried(rows.frame, remembered)
        rows.drop(~message.is_in(["2", "3"]) & pl.col("latitude").is_null(), NOT_A_POSITION)
        yield converter.finish(rows)


def _carried(frame: pl.DataFrame, remembered: pl.DataFrame | None) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Each line with its aircraft's latest values, and the last line of each aircraft for the next batch."""
    time, count = pl.col("time"), frame.height
    frame = frame.with_columns(pl.when(pl.col(n).is_not_null()).then(time).alias(f"{n}_at") for n in _VALID_S)
    if remembered is not None:
        frame = pl.concat([remembered, frame], how="diagonal_relaxed")
    frame = frame.with_columns(pl.col(*_VALID_S, "^.*_at$").forward_fill().over("address"))
    last = frame.unique("address", keep="last").filter(time >= time.median() - 3600)
    fresh = (
        pl.when((time - pl.col(f"{n}_at")).abs() <= limit).then(pl.col(n)) for n, limit in _VALID_S.items()
    )
    return frame.tail(count).with_columns(fresh), last
