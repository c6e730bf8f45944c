"""A course reversal or racetrack, in place of a straight initial segment."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pansops.design.fields import Altitude, Duration, Length, Model, Name, within
from pansops.design.legs import Ias, Way
from pansops.errors import InputError


class Reversal(Model):
    kind: Literal["base turn", "45/180", "80/260", "racetrack"]
    fix: Name = Field(description="Where the outbound leg starts; a VOR or NDB for a base turn")
    turn: Way = Field(description="The first turn of a procedure turn; otherwise the turn inbound")
    altitude: Altitude = Field(description="At the fix; sizes the area")
    inbound_altitude: Altitude = Field(description="The lowest in the reversal, checked against obstacles")
    time: Annotated[Duration, within("1 min", "3 min")] | None = Field(None, description="Outbound")
    distance: Annotated[Length, within("1 NM", "50 NM")] | None = Field(
        None, description="In place of time: the DME distance from the navaid that ends the outbound leg"
    )
    speed: Ias | None = Field(None, description="The category's highest for a reversal by default")

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if (self.time is None) == (self.distance is None):
            raise InputError("give either time or distance for the outbound leg.")
        if self.distance and self.kind == "racetrack":
            raise InputError(
                "the criteria in hand do not give the area of a racetrack limited by distance. Give time."
            )
        if self.inbound_altitude.m > self.altitude.m:
            raise InputError(
                f"inbound_altitude {self.inbound_altitude} is above altitude {self.altitude}. "
                "A reversal cannot climb."
            )
        return self
