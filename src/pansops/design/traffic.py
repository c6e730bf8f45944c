"""[traffic]: how recorded traffic is read, cleaned and analysed."""

from typing import Annotated, Literal

from pydantic import Field

from pansops.design.fields import Altitude, Duration, Length, Model, Name, Place, Pressure, within
from pansops.design.performance import PerformanceSettings
from pansops.design.recording import Recording


class Separation(Model):
    """A pair is an encounter while it is closer than both distances."""

    horizontal: Annotated[Length, within("50 m", "20 NM")] = Field("3 NM", validate_default=True)
    vertical: Annotated[Length, within("50 ft", "10000 ft")] = Field("1000 ft", validate_default=True)
    above: Altitude | None = Field(None, description="Pairs with an aircraft lower than this are left out")


class Group(Model):
    """Flights that get a profile of their own within each type, such as long haul."""

    aerodromes: tuple[Name, ...] = Field((), description="Origins or destinations; K* stands for any K…")
    callsigns: tuple[Name, ...] = Field((), description="Callsigns; CAL* stands for any CAL…")
    routes: tuple[Name, ...] = Field((), description="Routes as the strips spell them; * stands for anything")
    mass: Literal["minimum", "nominal", "maximum"] = Field(
        "nominal", description="The model's mass with which the group is compared"
    )


class Traffic(Recording):
    description: str | None = Field(None, description="Of the recordings; it heads the report")
    qnh: Annotated[Pressure, within("850 hPa", "1100 hPa")] | None = Field(
        None, description="Else estimated from aircraft on the ground"
    )
    altitudes: Literal["pressure", "qnh"] = Field(
        "pressure", description="qnh where the recording's altitudes are corrected already"
    )
    gap: Annotated[Duration, within("30 s", "180 min")] = Field(
        "10 min", validate_default=True, description="A longer silence ends a flight, unless it cruised on"
    )
    keep_unidentified: bool = Field(False, description="Keep records with neither callsign nor address")
    neighbours: dict[Name, Place] = Field(default_factory=dict, description="Other aerodromes, by name")
    separation: Separation = Separation()
    groups: dict[Name, Group] = Field(default_factory=dict)
    performance: PerformanceSettings = PerformanceSettings()
