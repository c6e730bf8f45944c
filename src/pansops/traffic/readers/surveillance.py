"""ASTERIX CAT048 radar reports and CAT062 system tracks, decoded by libasterix."""

from collections.abc import Iterator
from importlib import import_module
from itertools import islice
from typing import Any

import polars as pl

from pansops.design.model import Aerodrome
from pansops.design.recording import Recording
from pansops.errors import InputError
from pansops.tabular.stream import Stream
from pansops.traffic.readers.blocks import Block, read_blocks
from pansops.traffic.readers.convert import Converter
from pansops.traffic.readers.layouts import TrackLayout
from pansops.traffic.readers.placing import RadarPlacer
from pansops.traffic.readers.rows import UNREADABLE, Rows, excerpt
from pansops.traffic.records import DAY_S, Batch
from pansops.units import FT, NM

_BATCH_BLOCKS = 10_000
_TEXTS = ("address", "callsign", "code", "aircraft_type")
_NUMBERS = (
    *("line", "time", "track_number", "latitude", "longitude", "x", "y", "range", "azimuth", "altitude"),
    *("ground_speed", "track", "x_speed", "y_speed", "vertical_rate", "on_ground"),
)
_SCHEMA = dict.fromkeys(_TEXTS, pl.String) | dict.fromkeys(_NUMBERS, pl.Float64)
# I048/230 STAT: airborne, on the ground, and the same two with an alert.
_ON_GROUND = {0: 0, 1: 1, 2: 0, 3: 1}


def _library() -> tuple[Any, dict[int, Any]]:
    try:
        base, editions = import_module("asterix.base"), import_module("asterix.generated")
    except ImportError:
        raise InputError(
            "it is ASTERIX, which needs the optional package libasterix. Run: python -m pip install libasterix"
        ) from None
    return base, {48: editions.Cat_048_1_32.cv_record, 62: editions.Cat_062_1_21.cv_record}


class _Record:
    """A decoded record, whose items are named like "040/RHO". An absent item is None."""

    def __init__(self, decoded: Any) -> None:
        self._decoded = decoded

    def _item(self, path: str) -> Any:
        first, *rest = path.split("/")
        item = self._decoded.get_item(first)
        for key in rest:
            item = item and item.variation.get_item(key)
        return item

    def number(self, path: str) -> int | None:
        return int(item.as_uint()) if (item := self._item(path)) else None

    def quantity(self, path: str, factor: float = 1.0) -> float | None:
        return float(item.variation.content.as_quantity()) * factor if (item := self._item(path)) else None

    def text(self, path: str) -> str | None:
        return str(item.variation.content.as_string()).strip(" \0") if (item := self._item(path)) else None

    def address(self, path: str) -> str | None:
        return f"{self.number(path) or 0:06x}"


def _radar_report(record: _Record) -> dict[str, Any]:
    """CAT048. A code or level that the radar marks as garbled or not validated is left out."""
    level_doubted = record.number("090/V") or record.number("090/G")
    level = record.number("090/FL")
    polar = record.number("040") is not None
    return {
        "time": record.quantity("140"),
        "address": record.address("220"),
        "callsign": record.text("240"),
        "code": None if record.number("070/V") or record.number("070/G") else record.text("070/MODE3A"),
        "track_number": record.number("161/TRN"),
        "range": record.quantity("040/RHO", NM),
        "azimuth": record.quantity("040/THETA"),
        "x": None if polar else record.quantity("042/X", NM),
        "y": None if polar else record.quantity("042/Y", NM),
        # Fourteen bits of 25 ft in two's complement: pressure altitude is negative on a day of high pressure.
        "altitude": None if level is None or level_doubted else ((level ^ 0x2000) - 0x2000) * 25 * FT,
        "ground_speed": record.quantity("200/GSP", NM),
        "track": record.quantity("200/HDG"),
        "on_ground": _ON_GROUND.get(status) if (status := record.number("230/STAT")) is not None else None,
    }


def _system_track(record: _Record) -> dict[str, Any]:
    """CAT062. The calculated altitude stands in for the measured level unless it is corrected by QNH."""
    altitude = record.quantity("136", 100 * FT)
    if altitude is None and not record.number("135/QNH"):
        altitude = record.quantity("135/CTB", 100 * FT)
    geographic = record.number("105") is not None
    return {
        "time": record.quantity("070"),
        "address": record.address("380/ADR"),
        "callsign": record.text("390/CS") or record.text("380/ID") or record.text("245/CHR"),
        "code": None if record.number("060/V") or record.number("060/G") else record.text("060/MODE3A"),
        "aircraft_type": record.text("390/TAC"),
        "track_number": record.number("040"),
        "latitude": record.quantity("105/LAT"),
        "longitude": record.quantity("105/LON"),
        "x": None if geographic else record.quantity("100/X"),
        "y": None if geographic else record.quantity("100/Y"),
        "altitude": altitude,
        "x_speed": record.quantity("185/VX"),
        "y_speed": record.quantity("185/VY"),
        "vertical_rate": record.quantity("220", FT / 60),
    }


class _Decoder:
    def __init__(self, recording: Recording) -> None:
        self._base, self._kinds = _library()
        source = recording.radar.source
        self._source = "/".join(str(int(part)) for part in source.split("/")) if source else None
        self._dated: bool | None = None
        self.radars: set[str] = set()
        self.sources: set[str] = set()

    def rows(self, blocks: list[Block]) -> Rows:
        rows = Rows(pl.DataFrame(), lambda n: excerpt(f"byte {blocks[n].offset}", blocks[n].data[:48].hex()))
        records = []
        for number, block in enumerate(blocks):
            if block.fault or block.data[0] not in self._kinds:
                rows.count(block.fault or f"block of ASTERIX category {block.data[0]:03}", number)
                continue
            for found in self._records(block):
                if isinstance(found, str):
                    rows.count(found, number)
                else:
                    records.append(found | {"line": number})
        rows.frame = pl.DataFrame(records, _SCHEMA).with_columns(pl.col("line").cast(pl.Int64))
        return rows

    def _records(self, block: Block) -> Iterator[dict[str, Any] | str]:
        """Each record's fields, or the reason that it has none."""
        radar, rest = block.data[0] == 48, self._base.Bits.from_bytes(block.data[3:])
        while len(rest):
            try:
                parsed = self._kinds[block.data[0]].parse(self._base.ParsingMode.StrictParsing, rest)
                # The library returns its errors, which then fail to unpack.
                decoded, rest = parsed
                record = _Record(decoded)
                fields = _radar_report(record) if radar else _system_track(record)
            except (TypeError, ValueError, AssertionError, LookupError):
                yield UNREADABLE
                return
            source = f"{record.number('010/SAC')}/{record.number('010/SIC')}"
            self.sources.add(source)
            flags = ("020/SIM", "020/RAB", "020/TST") if radar else ("080/SIM",)
            if fields["time"] is None or fields["time"] > DAY_S:
                yield UNREADABLE
            elif self._source not in (None, source):
                yield "from another source"
            elif any(map(record.number, flags)):
                yield "simulated or test target"
            else:
                self.radars.update([source] if radar else [])
                yield fields | {"time": self._time(fields["time"], block.captured_s)}

    def _time(self, of_day: float, captured_s: float | None) -> float:
        """A capture gives the date, unless its clock shows that it is of a replay."""
        if captured_s is None:
            return of_day
        time = of_day + DAY_S * round((captured_s - of_day) / DAY_S)
        if self._dated is None:
            self._dated = abs(time - captured_s) < 600 and captured_s > 1e8
        return time if self._dated else of_day


def read_asterix(stream: Stream, recording: Recording, aerodrome: Aerodrome) -> Iterator[Batch]:
    blocks, decoder = read_blocks(stream), _Decoder(recording)
    # ASTERIX has its own units and is always in UTC.
    converter = Converter(TrackLayout("asterix", {"time": "s"}), Recording(), aerodrome)
    placers = {axes: RadarPlacer(recording.radar, aerodrome) for axes in ("x", "range")}
    kept = 0
    while some := list(islice(blocks, _BATCH_BLOCKS)):
        rows = decoder.rows(some)
        if len(decoder.radars) > 1:
            raise InputError(
                f"it has reports from the radars {', '.join(sorted(decoder.radars))} (SAC/SIC). Choose the one "
                f'at traffic.radar.site, such as traffic.radar.source = "{min(decoder.radars)}".'
            )
        converter.parse(rows)
        rows.frame = _placed(rows.frame, placers)
        batch = converter.finish(rows)
        batch.warnings += [text for placer in placers.values() for text in placer.warnings]
        kept += batch.records.height
        yield batch
    if recording.radar.source and decoder.sources and not kept:
        raise InputError(
            f"it has no position from {recording.radar.source}, which traffic.radar.source names. "
            f"Its sources are {', '.join(sorted(decoder.sources))}."
        )


def _placed(frame: pl.DataFrame, placers: dict[str, RadarPlacer]) -> pl.DataFrame:
    """One file may mix ranges, plane positions and latitudes."""
    east, north = pl.col("x_speed"), pl.col("y_speed")
    speed = (east**2 + north**2).sqrt()
    frame = frame.with_row_index("order").with_columns(
        pl.col("ground_speed").fill_null(speed),
        pl.col("track").fill_null(pl.when(speed > 0).then(pl.arctan2(east, north).degrees())),
    )
    polar, plane = pl.col("range").is_not_null(), pl.col("x").is_not_null()
    parts = [
        frame.filter(~polar & ~plane),
        placers["range"].place(frame.filter(polar)),
        placers["x"].place(frame.filter(plane).drop("range")),
    ]
    return pl.concat(parts, how="diagonal").sort("order").drop("x", "y", "range", "azimuth", "^._speed$")
