"""What `pansops optimise` may vary, and what it is to lower."""

from typing import Annotated, Self

from pydantic import BeforeValidator, Field, StrictInt, model_validator

from pansops.criteria.catalogue import Category
from pansops.design.fields import Altitude, Course, Length, Model, Name
from pansops.design.fields import within as between
from pansops.design.legs import Ias, Lines
from pansops.errors import InputError

Distance = Annotated[Length, between("0 m", "250 NM")]

_OF_A_FIX = ("bearing", "distance", "within")
_OF_A_LEG = ("altitude", "speed", "course")
RANGES = (*_OF_A_FIX, *_OF_A_LEG, "turn_altitude")


def _listed(value: object) -> object:
    return (value,) if isinstance(value, str) else value


class Free(Model):
    """One thing that may vary. A range is its two ends; bearings and courses run clockwise."""

    fix: Annotated[tuple[Name, ...], BeforeValidator(_listed, json_schema_input_type=str | list[str])] = (
        Field((), description="Of several, the first takes the value and the others move as much")
    )
    origin: Name | None = Field(None, alias="from", description="The fix's own `from` by default")
    bearing: tuple[Course, Course] | None = None
    distance: tuple[Distance, Distance] | None = None
    within: Annotated[Length, between("10 m", "25 NM")] | None = Field(None, description="Of where it is")
    procedure: Name | None = None
    transition: Name | None = None
    leg: StrictInt | Name | None = Field(None, description="Its fix, or its number from 1")
    altitude: tuple[Altitude, Altitude] | None = None
    speed: tuple[Ias, Ias] | None = None
    course: tuple[Course, Course] | None = None
    turn_altitude: tuple[Altitude, Altitude] | None = Field(None, description="If omnidirectional")
    step: str | None = Field(None, description="Between the values that are tried")

    @property
    def ranges(self) -> list[str]:
        return [key for key in RANGES if getattr(self, key)]

    @model_validator(mode="after")
    def _frees_one_thing(self) -> Self:
        if bool(self.fix) == bool(self.procedure):
            raise InputError("give either fix or procedure.")
        if self.fix and (self.leg is not None or self.transition):
            raise InputError("leg and transition go with procedure, not with fix.")
        if self.procedure and self.origin:
            raise InputError("from goes with fix, not with procedure.")
        what, keys = (
            ("a fix", _OF_A_FIX)
            if self.fix
            else ("a procedure with no leg", ("turn_altitude",))
            if self.leg is None
            else ("a leg", _OF_A_LEG)
        )
        if not self.ranges or set(self.ranges) - set(keys):
            raise InputError(f"{what} takes {' or '.join(keys)}; found {', '.join(self.ranges) or 'none'}.")
        if self.within and (len(self.ranges) > 1 or len(self.fix) > 1 or self.origin):
            raise InputError("within frees one fix, and takes no from, bearing or distance.")
        if self.step and len(self.ranges) > 1:
            raise InputError("step is for one range. Give each range an entry of its own.")
        for key in self.ranges:
            if key in ("bearing", "course"):
                if len({end.unit for end in getattr(self, key)}) > 1:
                    raise InputError(f"{key}: give both ends in T, or both in M.")
            elif key != "within" and getattr(self, key)[0].si >= getattr(self, key)[1].si:
                raise InputError(f"{key}: give the lower end first, then a higher one.")
        return self


class Optimise(Model):
    free: tuple[Free, ...] = ()
    procedures: Lines[Name] | None = Field(
        None, description="Those to improve; by default, each approach and departure that `free` changes"
    )
    lines: Lines[str] | None = Field(None, description="The lines of minima to lower; all by default")
    categories: Lines[Category] | None = Field(None, description="All by default")
    assessments: StrictInt = Field(150, ge=2, le=100_000, description="The search's budget")
    keep: StrictInt = Field(3, ge=1, le=20, description="How many designs to write")
