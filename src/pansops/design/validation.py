"""[validation]: when recorded traffic counts as evidence, and when as a finding."""

from typing import Annotated

from pydantic import Field

from pansops import units
from pansops.design.fields import Length, Model, Ratio, Speed, within


class Validation(Model):
    minimum_flights: int = Field(10, ge=3, description="Fewer are not enough evidence")
    tolerated: Annotated[Ratio, within("0 %", "50 %")] = Field(
        units.Ratio("5 %"), description="The share of flights that may miss a limit without a finding"
    )
    altitude_tolerance: Annotated[Length, within("0 ft", "300 ft")] = units.Length("100 ft")
    speed_tolerance: Annotated[Speed, within("0 kt", "30 kt")] = units.Speed("10 kt")
    wind_allowance: Annotated[Speed, within("0 kt", "100 kt")] = Field(
        units.Speed("30 kt"), description="A ground speed this far over a limit may be a tailwind"
    )
