"""[traffic.performance]: which model of aircraft performance to use."""

from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from pansops import units
from pansops.design.fields import Length, Mass, Model, Name, Ratio, Speed, Temperature, within
from pansops.errors import InputError


def designator(text: str) -> str:
    """An aircraft type as it is looked up."""
    return units.plain(text).upper()


Designator = Annotated[Name, AfterValidator(designator)]
_AircraftMass = Annotated[Mass, within("200 kg", "700 t")]
_Airspeed = Annotated[Speed, within("50 kt", "400 kt")]


class Masses(Model):
    """A mass that is left out keeps the model's value."""

    minimum: _AircraftMass | None = None
    nominal: _AircraftMass | None = None
    maximum: _AircraftMass | None = None

    @model_validator(mode="after")
    def _ascend(self) -> Self:
        given = [(name, mass) for name, mass in self if mass]
        for (name, mass), (next_name, next_mass) in pairwise(given):
            if mass.si > next_mass.si:
                raise InputError(f"{name} ({mass}) is above {next_name} ({next_mass}). Give them in order.")
        return self


class TypeSettings(Model):
    """What is known better of one type than its model has it."""

    takeoff_mass: Masses = Masses()
    landing_mass: Masses = Masses()
    climb_speed: _Airspeed | None = Field(None, description="CAS above 10,000 ft")
    descent_speed: _Airspeed | None = Field(None, description="CAS above 10,000 ft")
    climb_thrust: Annotated[Ratio, within("50 %", "150 %")] | None = Field(
        None, description="Share of the model's climb thrust, for a derate or another engine"
    )


class ProfileTable(Model):
    """A CSV table of climbs or descents. The keys stand in for columns that it does not have."""

    file: Path
    aircraft_type: Designator | None = None
    operation: Literal["departure", "arrival"] | None = None
    mass: Literal["minimum", "nominal", "maximum"] | None = Field(None, description="Else nominal")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark, which settles 1,234")
    encoding: str | None = Field(None, description="For text that is neither UTF-8 nor UTF-16")


class PerformanceSettings(Model):
    """A type is looked for in the tables, then in the BADA folder, then in OpenAP."""

    tables: tuple[ProfileTable, ...] = ()
    bada: Path | None = Field(None, description="A folder of BADA 3 files: BADA.GPF, *.OPF and *.APF")
    openap: bool = Field(True, description="Use OpenAP for the types that are found nowhere else")
    calibrate_climb: bool = Field(
        True, description="Fit OpenAP's climb thrust to its observed rates of climb"
    )
    isa_deviation: Annotated[Temperature, within("-50 C", "40 C")] = Field("0 C", validate_default=True)
    cruise_altitude: Annotated[Length, within("5000 ft", "45000 ft")] = Field(
        "30000 ft",
        validate_default=True,
        description="Where a continuous descent flies what a level-off took",
    )
    substitutes: dict[Designator, Designator] = Field(
        default_factory=dict, description="Types to be modelled as another type"
    )
    aircraft_types: dict[Designator, TypeSettings] = Field(default_factory=dict)

    @field_validator("substitutes")
    @classmethod
    def _not_chained(cls, substitutes: dict[str, str]) -> dict[str, str]:
        for flown, model in substitutes.items():
            if substitutes.get(model, model) != model:
                raise InputError(
                    f"{flown} is modelled as {model}, which is itself modelled as {substitutes[model]}. "
                    "Name the type that has the model."
                )
        return substitutes
