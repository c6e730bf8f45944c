"""What an analysis of recorded traffic found. Reports render these, and compute nothing."""

from dataclasses import dataclass, field

import polars as pl

from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.geodesy.plane import Floats, Points
from pansops.results import UNSTORED, Result
from pansops.traffic.airfield import Airfield
from pansops.traffic.altimetry import Method
from pansops.traffic.performance.comparison import ModelFit
from pansops.traffic.performance.paths import Mass, Operation
from pansops.traffic.readers.placing import Placement


@dataclass(frozen=True)
class Tally:
    reason: str
    count: int
    example: str | None = None


@dataclass(frozen=True)
class RecordCount:
    """read = kept + dropped. A `repaired` record is among those kept."""

    read: int
    kept: int
    dropped: int
    reasons: tuple[Tally, ...]
    repaired: tuple[Tally, ...]


@dataclass(frozen=True)
class RecordingRead:
    name: str
    format: str
    records: int
    start: str | None
    end: str | None


@dataclass(frozen=True)
class Qnh:
    """A day's median, with its range. An estimate has a reading for each aircraft and half hour."""

    date: str
    method: Method
    median_hpa: float | None
    lowest_hpa: float | None
    highest_hpa: float | None
    correction_ft: float
    readings: int


@dataclass(frozen=True)
class Evidence:
    """What was read, and what was made of it."""

    records: RecordCount
    recordings: tuple[RecordingRead, ...]
    qnh: tuple[Qnh, ...]
    placement: Placement | None
    warnings: tuple[str, ...]
    complete: bool
    inputs: tuple[Input, ...]


@dataclass(frozen=True)
class RunwayUse:
    """`runway` is None for movements whose runway could not be told."""

    runway: str | None
    arrivals: int
    departures: int
    go_arounds: int


@dataclass(frozen=True)
class ProfileLevel:
    """The flights at one level, and the model there at the profile's mass and at its extremes."""

    level_ft: int
    flights: int
    distance_mean_nm: float
    distance_sd_nm: float | None
    rate_mean_fpm: float
    rate_sd_fpm: float | None
    model_distance_nm: float | None
    model_minimum_mass_nm: float | None
    model_maximum_mass_nm: float | None
    model_rate_fpm: float | None


@dataclass(frozen=True)
class ProfileCurve:
    altitude_ft: Floats
    distance_nm: Floats
    rate_fpm: Floats


@dataclass(frozen=True)
class LevelOffs:
    """The `share` of flights that level off, and means over all. Only a modelled arrival has costs."""

    share: float
    level_s: float
    level_nm: float
    level_cost_s: float | None
    level_cost_kg: float | None


@dataclass(frozen=True)
class TypeProfile:
    """`aircraft_type` is None where it is unknown. `notes` say what the model assumes, or why there is none."""

    aircraft_type: str | None
    operation: Operation
    group: str | None
    flights: int
    fl200_flights: int
    fl200_mean_nm: float | None
    fl200_sd_nm: float | None
    fl200_model_nm: float | None
    model: str | None
    modelled_as: str | None
    mass: Mass
    notes: tuple[str, ...]
    fit: ModelFit | None
    level_offs: LevelOffs
    levels: tuple[ProfileLevel, ...]
    envelope: dict[Mass, ProfileCurve] = field(repr=False, metadata=UNSTORED)
    examples: tuple[ProfileCurve, ...] = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class Trace:
    """A flight's path in the local plane, thinned for a map."""

    flight: int
    operation: str
    points: Points


@dataclass(frozen=True)
class TrafficResult(Result):
    """The tables are polars DataFrames, joined by `flight`. Times are UTC."""

    command = "traffic"

    aerodrome: str
    description: str | None
    complete: bool
    warnings: tuple[str, ...]
    records: RecordCount
    recordings: tuple[RecordingRead, ...]
    placement: Placement | None
    qnh: tuple[Qnh, ...]
    operations: dict[str, int]
    runways: tuple[RunwayUse, ...]
    encounters_sought: bool
    encounter_labels: dict[str, int]
    profiles: tuple[TypeProfile, ...]
    flights: pl.DataFrame = field(repr=False)
    go_arounds: pl.DataFrame = field(repr=False)
    encounters: pl.DataFrame = field(repr=False)
    inputs: tuple[Input, ...]
    level_offs: pl.DataFrame = field(repr=False, metadata=UNSTORED)
    crossings: pl.DataFrame = field(repr=False, metadata=UNSTORED)
    traces: tuple[Trace, ...] = field(repr=False, metadata=UNSTORED)
    encounter_points: Points = field(repr=False, metadata=UNSTORED)
    design: Design = field(repr=False, metadata=UNSTORED)
    airfield: Airfield = field(repr=False, metadata=UNSTORED)

    def profile_table(self) -> pl.DataFrame:
        """The `profiles`, with a row for each level."""
        schema = dict.fromkeys(("aircraft_type", "operation", "group", "modelled_as"), pl.String)
        numbers = {
            name: pl.Int64 if kind is int else pl.Float64
            for name, kind in ProfileLevel.__annotations__.items()
        }
        rows = [
            {name: getattr(profile, name) for name in schema} | vars(level)
            for profile in self.profiles
            for level in profile.levels
        ]
        return pl.DataFrame(rows, schema={**schema, **numbers}).with_columns(pl.col(pl.Float64).round(3))
