"""Turns the fields that any format yields into a batch of records in the one schema."""

import numpy as np
import polars as pl

from pansops.design.model import Aerodrome
from pansops.design.recording import Recording
from pansops.tabular.numbers import decimal_marks
from pansops.traffic.readers import values
from pansops.traffic.readers.layouts import TrackLayout
from pansops.traffic.readers.midnight import Midnights
from pansops.traffic.readers.placing import RadarPlacer
from pansops.traffic.readers.rows import NO_POSITION, UNREADABLE, Rows
from pansops.traffic.readers.times import Times
from pansops.traffic.records import SCHEMA, Batch

_POSITION = ("latitude", "longitude", "x", "y", "range", "azimuth")
_MOTION = ("altitude", "ground_speed", "track", "x_speed", "y_speed", "vertical_rate")
NUMBERS = (*_POSITION, *_MOTION, "track_number")
_TEXTS = {
    "address": values.address,
    "callsign": values.name,
    "code": values.code,
    "aircraft_type": values.name,
    "on_ground": values.flag,
}
# Nothing that flies has a larger value in any unit, and a Float32 holds it.
_LARGEST = 1e9
_PAIR = r"^[(\[ ]*(?P<latitude>[^ ,;]+)(?: *[,;] *| +)(?P<longitude>[^ ,;)\]]+)[)\] ]*$"


class Converter:
    """Serves one file, and keeps what one batch tells of the next."""

    def __init__(self, layout: TrackLayout, recording: Recording, aerodrome: Aerodrome) -> None:
        self._layout, self._decimal = layout, recording.decimal
        self._times = Times(recording, layout.factor("time") if "time" in layout.units else None)
        self._position_times = Times(recording, 1.0)
        self._midnights = Midnights()
        self._placer = RadarPlacer(recording.radar, aerodrome)

    def batch(self, rows: Rows) -> Batch:
        self.parse(rows)
        return self.finish(rows)

    def parse(self, rows: Rows) -> None:
        """Gives each field its type and its SI unit, and drops the records in which one makes no sense."""
        if "position" in rows.frame:
            cell = pl.col("position").cast(pl.String)
            pair = cell.str.extract_groups(_PAIR).struct
            rows.set(latitude=pair.field("latitude").fill_null(cell), longitude=pair.field("longitude"))
        rows.set(*(values.by_value(rows.frame[n], tidy) for n, tidy in _TEXTS.items() if n in rows.frame))
        self._numbers(rows)
        frame = rows.frame
        rows.set(time=self._times.seconds(frame["time"], frame.get_column("date", default=None)))
        if "position_time" in frame:
            measured = self._position_times.seconds(frame["position_time"])
            rows.set(position_time=measured if self._position_times.dated else pl.lit(None, pl.Float64))
        rows.drop(pl.col("time").is_null(), UNREADABLE)

    def _numbers(self, rows: Rows) -> None:
        layout, frame = self._layout, rows.frame
        cells = [frame[name] for name in NUMBERS if name in frame]
        sample = (c for column in cells if column.dtype == pl.String for c in column.drop_nulls().head(100))
        marks = {self._decimal} if self._decimal else decimal_marks(sample)
        comma = marks == {","}
        for column in cells:
            name = column.name
            if name == "altitude" and column.dtype == pl.String:
                column = _without_ground(rows, column)
            if rows.doubtful_points and name in layout.units and not comma:
                values.refuse_doubtful_points(column)
            parsed = values.numbers(column, self._decimal, comma, layout.units.get(name, ""))
            rows.set(parsed * layout.factor(name) if name in layout.units else parsed)
        rows.drop(pl.any_horizontal(pl.col(each.name).abs() > _LARGEST for each in cells), UNREADABLE)

    def finish(self, rows: Rows) -> Batch:
        if self._times.dated is False:
            names = [name for name in ("callsign", "address", "track_number", "code") if name in rows.frame]
            flights = rows.frame[names[0]] if names else rows.frame["line"] * 0
            seconds = self._midnights.run_on(rows.frame["time"].to_numpy(), flights)
            rows.set(time=pl.Series(seconds))
        self._motion(rows)
        rows.drop(pl.any_horizontal(pl.col(n).is_null() for n in _POSITION if n in rows.frame), NO_POSITION)
        if "latitude" not in rows.frame:
            rows.frame = self._placer.place(rows.frame)
        on_earth = (pl.col("latitude").abs() <= 90) & pl.col("longitude").is_between(-180, 360)
        rows.drop(~on_earth, "position is not on the earth")
        rows.set(pl.when(pl.col("longitude") > 180).then(pl.col("longitude") - 360).otherwise("longitude"))
        if "track" in rows.frame:
            rows.set(track_deg=(pl.col("track") % 360).cast(pl.Float32) % 360)
        if "track_number" in rows.frame:
            rows.set(pl.col("track_number").abs())
        absent = [pl.lit(None, kind).alias(name) for name, kind in SCHEMA.items() if name not in rows.frame]
        records = rows.frame.with_columns(absent).select(pl.col(n).cast(kind) for n, kind in SCHEMA.items())
        warnings = [*self._layout.warnings, *self._placer.warnings, self._midnights.warning]
        dated = self._times.dated is not False
        return Batch(
            self._layout.format, records, dated, False, rows.dropped, rows.examples, [*filter(None, warnings)]
        )

    def _motion(self, rows: Rows) -> None:
        frame, altitude = rows.frame, pl.col("altitude")
        if "x_speed" in frame and "y_speed" in frame:
            east, north = frame["x_speed"].to_numpy(), frame["y_speed"].to_numpy()
            track = np.where((east == 0) & (north == 0), np.nan, np.degrees(np.arctan2(east, north)))
            rows.set(track=pl.Series(track, nan_to_null=True))
            if "ground_speed" not in frame:
                rows.set(ground_speed=pl.Series(np.hypot(east, north), nan_to_null=True))
        if "altitude" not in frame:
            return
        if self._layout.format == "flightradar24":
            rows.set(on_ground=altitude == 0, altitude=pl.when(altitude != 0).then(altitude))
        if "firmness" in frame and "vertical_rate" in frame:
            # The tracker prints zeros for a target that reports no altitude.
            unknown = (altitude == 0) & pl.col("firmness").cast(pl.String).str.starts_with("00")
            rows.set(
                *(pl.when(~unknown.fill_null(False)).then(pl.col(n)) for n in ("altitude", "vertical_rate"))
            )


def _without_ground(rows: Rows, altitudes: pl.Series) -> pl.Series:
    """Receivers write a word in place of the altitude of an aircraft on the ground."""
    ground = altitudes.is_in(["ground", "Ground", "GROUND", "GND"]).fill_null(False)
    if not ground.any():
        return altitudes
    flags = rows.frame.get_column("on_ground", default=None)
    rows.set(on_ground=ground if flags is None else ground | flags)
    return altitudes.set(ground, None)
