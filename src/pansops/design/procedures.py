"""Procedures as coding tables."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import parse_override
from pansops.design.fields import Altitude, Course, Length, Model, Name, Ratio, Speed, within
from pansops.errors import InputError

Terminator = Literal["IF", "TF", "CF", "DF", "CA", "RF"]
Role = Literal["IAF", "IF", "FAF", "SDF", "MAPt", "MATF", "MAHF"]


def _checked_overrides(overrides: object) -> object:
    if not isinstance(overrides, dict):
        return overrides
    return {key: parse_override(str(key), text).text for key, text in overrides.items()}


def _no_repeats(values: tuple[object, ...]) -> tuple[object, ...]:
    return tuple(dict.fromkeys(values))


Overrides = Annotated[dict[str, str], BeforeValidator(_checked_overrides)]
Mountainous = Annotated[Ratio, within("0 %", "100 %")]

_NEEDS: dict[Terminator, tuple[str, ...]] = {
    "IF": ("fix",),
    "TF": ("fix",),
    "DF": ("fix",),
    "CF": ("fix", "course"),
    "CA": ("course", "altitude"),
    "RF": ("fix", "centre", "turn"),
}


class Leg(Model):
    """One row of the coding table. `turn` is the direction of the turn onto the leg, or of an RF arc."""

    path: Terminator | None = Field(None, description="IF for the first leg and TF after, unless given")
    fix: Name | None = None
    role: Role | None = None
    altitude: Altitude | None = Field(None, description="The lowest altitude at the end of the leg")
    speed: Annotated[Speed, within("50 kt", "400 kt")] | None = Field(None, description="Highest IAS")
    course: Course | None = None
    turn: Literal["left", "right"] | None = None
    centre: Name | None = Field(None, description="The fix at the centre of an RF leg")
    fly_over: bool = Field(False, description="Of the leg's fix. A MAPt is always fly-over")

    @model_validator(mode="after")
    def _suits_its_path(self) -> Self:
        path = self.path or "TF"
        for key in _NEEDS[path]:
            if getattr(self, key) is None:
                raise InputError(f"a {path} leg needs {', '.join(_NEEDS[path])}; {key} is missing.")
        for key in ("fix", "course", "centre"):
            if getattr(self, key) is not None and key not in _NEEDS[path]:
                paths = " or ".join(name for name, keys in _NEEDS.items() if key in keys)
                raise InputError(f"a {path} leg takes no {key}. Remove it, or set path to {paths}.")
        if path == "CA" and (self.role or self.fly_over):
            raise InputError("a CA leg ends at an altitude, so it takes no role or fly_over.")
        return self


Legs = Annotated[tuple[Leg, ...], Field(min_length=2)]


class RnpApproach(Model):
    """An RNP APCH. `legs` run from the first common fix to the end of the missed approach."""

    type: Literal["rnp"]
    name: str | None = None
    runway: Name
    categories: Annotated[tuple[Category, ...], Field(min_length=1), AfterValidator(_no_repeats)]
    minima: Annotated[tuple[Literal["LNAV"], ...], Field(min_length=1), AfterValidator(_no_repeats)] = (
        "LNAV",
    )
    legs: Legs
    transitions: dict[Name, Legs] = Field(default_factory=dict, description="Each ends at a fix of legs")
    navigation: Literal["RNP APCH", "RNAV 1", "RNP 1", "A-RNP", "RNP 0.3"] = Field(
        "RNP APCH", description="Outside the final segment"
    )
    rnp: Annotated[Length, within("0.3 NM", "1 NM")] | None = Field(None, description="Scales A-RNP")
    climb_gradients: tuple[Annotated[Ratio, within("2 %", "5 %")], ...] = Field(
        (), description="Missed approach gradients to assess besides the nominal one"
    )
    fix_exemption: bool = Field(False, description="Exempt obstacles under the 15 % plane of a FAF or SDF")
    mountainous: Mountainous | None = Field(None, description="Increase of every clearance")
    criteria: Overrides = Field(default_factory=dict)
