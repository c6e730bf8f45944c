"""[conflict]: the separation, traffic and errors with which procedures are held against each other."""

from typing import Annotated, Literal

from pydantic import Field

from pansops.design.fields import Length, Model, Name, Ratio, Speed, within
from pansops.design.traffic import Separation

Flow = Annotated[float, Field(ge=0, le=120, strict=True)]
Coefficient = Annotated[float, Field(ge=-1, le=1, strict=True)]
CrossTrack = Annotated[Length, within("1 m", "5 NM")]


class Errors(Model):
    """Standard deviations, for where no tracks give them."""

    along_track: Annotated[Speed, within("0 kt", "30 kt")] = Field(
        "15 kt", validate_default=True, description="Its growth with look-ahead time"
    )
    cross_track: CrossTrack | None = Field(None, description="Half of the leg's XTT by default")
    unguided: CrossTrack = Field(
        "1 NM", validate_default=True, description="Cross-track, on a leg with no set track over the ground"
    )
    vertical: Annotated[Length, within("5 ft", "2000 ft")] = Field(
        "50 ft", validate_default=True, description="In level flight and on a final descent"
    )
    vertical_growth: Annotated[Length, within("0 ft", "1000 ft")] = Field(
        "200 ft", validate_default=True, description="In each minute of look-ahead time"
    )


class Correlation(Model):
    """Between the two aircraft's errors of one kind."""

    along_track: Coefficient = 0.0
    cross_track: Coefficient = 0.0
    vertical: Coefficient = 0.0


class Conflict(Model):
    separation: Separation | None = Field(None, description="That of [traffic] by default")
    threshold: Annotated[Ratio, within("0.01 %", "99 %")] = Field(
        "1 %", validate_default=True, description="The highest probability that is accepted"
    )
    flow_per_hour: Flow = Field(10.0, description="On each procedure that flows_per_hour does not name")
    flows_per_hour: dict[Name, Flow] = Field(default_factory=dict, description="By procedure")
    missed_approaches: Annotated[Ratio, within("0 %", "100 %")] = Field(
        "1 %", validate_default=True, description="Their share of an approach's flow"
    )
    aircraft_types: dict[Name, Name] = Field(default_factory=dict, description="Aircraft type, by procedure")
    descent: Literal["spread", "continuous", "lowest"] = Field(
        "spread", description="Arrivals fly the model's descent, the design's altitudes, or spread between"
    )
    runway_zone: Annotated[Length, within("0 NM", "20 NM")] = Field(
        "4 NM", validate_default=True, description="Nothing counts while both are this near a runway"
    )
    errors: Errors = Errors()
    correlation: Correlation = Correlation()
