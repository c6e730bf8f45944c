"""What is found in recorder data. A name that ends in `_sd` and a unit is one standard deviation."""

from dataclasses import dataclass, field
from typing import Literal

import polars as pl

from pansops.design.provenance import Input
from pansops.results import PRECISE, UNSTORED, Result

Status = Literal["hazard", "caution", "clear", "not assessed"]
Band = Literal["safe", "caution", "warning", "danger"]


@dataclass(frozen=True)
class ChannelUse:
    """Counts of the samples in flight. `wraps` is how often a direction passed the end of its range."""

    channel: str
    column: str
    rate_hz: float
    samples: int
    dropouts: int
    frozen: int
    wraps: int


@dataclass(frozen=True)
class Innovations:
    """A channel less the filter's prediction of it. `ratio` is its RMS over what was expected."""

    channel: str
    unit: str
    samples: int
    mean: float = field(metadata=PRECISE)
    rms: float = field(metadata=PRECISE)
    ratio: float
    outliers: int
    compatible: bool


@dataclass(frozen=True)
class SensorError:
    """What the sensor adds to the truth. It is `observed` if the flight at least halved the doubt."""

    name: str
    unit: str
    value: float
    sd: float = field(metadata=PRECISE)
    observed: bool
    plausible: bool


@dataclass(frozen=True)
class Measure:
    """One measure of a hazard, at its worst. `value`, `sd` and `limit` are in `unit`."""

    hazard: str
    name: str
    status: Status
    unit: str
    limit: float
    value: float | None = None
    sd: float | None = None
    time_s: float | None = None
    height_ft: float | None = None
    remark: str = ""


@dataclass(frozen=True)
class Touchdown:
    time_s: float
    found_by: str
    track_deg: float
    sink_rate_fpm: float
    sink_rate_sd_fpm: float
    headwind_kt: float
    crosswind_kt: float


@dataclass(frozen=True)
class SideForce:
    """Cyβ is per radian. Without a sideslip vane it is not `measured`: it is the slope that was assumed."""

    duration_s: float
    largest_cy: float
    cy_beta: float | None
    measured: bool
    rise: Measure


@dataclass(frozen=True)
class RecordedFlight:
    """`hazards` names those with a measure over its limit. Times are the recording's.

    It is `compatible` if every channel passes the compatibility check, with a plausible error.
    """

    flight: int
    recording: str
    aircraft: str | None
    start_s: float
    end_s: float
    compatible: bool
    verdict: str
    hazards: tuple[str, ...]
    measures: tuple[Measure, ...]
    margin_band: Band | None
    touchdown: Touchdown | None
    largest_f_factor: float | None
    level_flight: SideForce | None
    wind_sd_kt: float
    recorded_wind_rms_kt: float | None
    unobserved: tuple[str, ...]
    assumptions: tuple[str, ...]
    defaults: tuple[str, ...]
    sensor_errors: tuple[SensorError, ...]
    compatibility: tuple[Innovations, ...]
    channels: tuple[ChannelUse, ...]


@dataclass(frozen=True)
class WindAtLevel:
    """`wind_95_kt` is no less than the true 95 % wind, with `confidence`. It is None with too few flights."""

    altitude_ft: int
    flights: int
    median_kt: float
    highest_kt: float
    wind_95_kt: int | None
    confidence: float | None


@dataclass(frozen=True)
class LocalWind:
    """`toml` goes under `[aerodrome]` in a design."""

    levels: tuple[WindAtLevel, ...]
    toml: str | None
    remark: str


@dataclass(frozen=True)
class WindResult(Result):
    """`series` is a polars DataFrame with a row for each step of each `flight`.

    It is `complete` if every row was read, and every measure of every landing assessed.
    """

    command = "wind"

    description: str | None
    complete: bool
    warnings: tuple[str, ...]
    flights: tuple[RecordedFlight, ...]
    local_wind: LocalWind
    inputs: tuple[Input, ...]
    series: pl.DataFrame = field(repr=False, metadata=UNSTORED)
