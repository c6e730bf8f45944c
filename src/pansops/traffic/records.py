"""The one table that every format of recording is read into."""

from collections import Counter
from dataclasses import dataclass, field

import polars as pl

DAY_S = 86_400

# Only time, latitude and longitude are never null.
SCHEMA = pl.Schema(
    {
        "time": pl.Float64(),  # seconds since 1970, UTC
        "address": pl.String(),  # the 24-bit address, as six lower-case hexadecimal digits
        "callsign": pl.String(),
        "code": pl.String(),  # the beacon code, as four octal digits
        "track_number": pl.Int32(),
        "aircraft_type": pl.String(),
        "latitude": pl.Float64(),
        "longitude": pl.Float64(),
        "position_time": pl.Float64(),  # when the position was measured, where the format says
        "altitude": pl.Float32(),  # barometric, in metres
        "ground_speed": pl.Float32(),  # m/s
        "track_deg": pl.Float32(),  # from true north
        "vertical_rate": pl.Float32(),  # m/s
        "on_ground": pl.Boolean(),
    }
)


@dataclass
class Batch:
    """Part of a file. Its records number those in `records` plus those in `dropped`.

    `dropped` counts by reason, and `examples` shows the first record that each reason dropped. Where the
    file has no `dated` times, they count from the midnight before its first record, and run on past 86,400.
    """

    format: str
    records: pl.DataFrame
    dated: bool = True
    broken: bool = False  # the rest of the file is lost, and cannot be counted
    dropped: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
