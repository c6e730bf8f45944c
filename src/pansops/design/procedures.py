"""Procedures as coding tables."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from pansops import units
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import parse_override
from pansops.design.fields import (
    Altitude,
    Angle,
    Course,
    Elevation,
    Length,
    Model,
    Name,
    Place,
    Ratio,
    Speed,
    within,
)
from pansops.errors import InputError

Terminator = Literal["IF", "TF", "CF", "DF", "CA", "RF"]
Role = Literal["IAF", "IF", "FAF", "FAP", "SDF", "MAPt", "MATF", "MAHF"]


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
    rnp: Annotated[Length, within("0.1 NM", "1 NM")] | None = Field(None, description="Of an RNP AR leg")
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


Categories = Annotated[tuple[Category, ...], Field(min_length=1), AfterValidator(_no_repeats)]
PathAngle = Annotated[Angle, within("2.5 deg", "7.5 deg")]
Rnav = Literal["RNP APCH", "RNAV 1", "RNP 1", "A-RNP", "RNP 0.3"]

_Line = TypeVar("_Line")
Lines = Annotated[tuple[_Line, ...], Field(min_length=1), AfterValidator(_no_repeats)]


class Approach(Model):
    """`legs` run from the first common fix to the end of the missed approach."""

    type: str
    name: str | None = None
    runway: Name
    categories: Categories
    minima: tuple[str, ...]
    legs: Legs
    transitions: dict[Name, Legs] = Field(default_factory=dict, description="Each ends at a fix of legs")
    rdh: Annotated[Length, within("3 m", "25 m")] = Field(
        units.Length("15 m"), description="Of a vertical path"
    )
    climb_gradients: tuple[Annotated[Ratio, within("2 %", "5 %")], ...] = Field(
        (), description="Missed approach gradients to assess besides the nominal one"
    )
    missed_above_path: bool = Field(
        False,
        description="Count obstacles above the plane through Xz, parallel to the path, as missed approach obstacles",
    )
    mountainous: Mountainous | None = Field(None, description="Increase of every clearance")
    criteria: Overrides = Field(default_factory=dict)

    @property
    def tables(self) -> dict[str, tuple[Leg, ...]]:
        return {"legs": self.legs} | {f"transitions.{name}": legs for name, legs in self.transitions.items()}

    @model_validator(mode="after")
    def _leg_rnp_is_for_rnp_ar(self) -> Self:
        if self.type != "rnp-ar" and any(leg.rnp for legs in self.tables.values() for leg in legs):
            raise InputError('a leg takes rnp only where type = "rnp-ar". Remove it.')
        return self


class Fas(Model):
    """What the FAS data block needs, besides the runway and the path."""

    ellipsoid_height: Elevation = Field(description="Of the threshold, above the WGS 84 ellipsoid")
    fpap: Place | None = Field(None, description="The flight path alignment point; the runway end by default")
    provider: str = "any"
    route: str = Field("", description="The letter of the procedure, if it has one")
    path_id: str | None = None
    path_selector: int = 0
    course_width: Annotated[Length, within("80 m", "143.75 m")] = units.Length("105 m")


class RnpApproach(Approach):
    """An RNP APCH."""

    type: Literal["rnp"] = "rnp"
    minima: Lines[Literal["LNAV", "LNAV/VNAV", "LPV"]] = ("LNAV",)
    vpa: PathAngle = units.Angle("3 deg")
    sbas: Literal["APV I", "CAT I"] = Field("APV I", description="The surfaces for LPV")
    fas: Fas | None = None
    navigation: Rnav = Field("RNP APCH", description="Outside the final segment")
    rnp: Annotated[Length, within("0.3 NM", "1 NM")] | None = Field(None, description="Scales A-RNP")
    fix_exemption: bool = Field(False, description="Exempt obstacles under the 15 % plane of a FAF or SDF")


class SuppliedOas(Model):
    """Official constants, used as given. The slope of Z says which climb gradient they are for."""

    line: Literal["CAT I", "CAT II"] = "CAT I"
    categories: Categories
    file: Path | None = Field(None, description="The OAS program's CSV export")
    constants: dict[str, tuple[float, float, float]] | None = Field(
        None, description="A, B and C of each plane"
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.file is None) == (self.constants is None):
            raise InputError("give either file or constants.")
        return self


class IlsApproach(Approach):
    type: Literal["ils"] = "ils"
    minima: Lines[Literal["CAT I", "CAT II"]] = ("CAT I",)
    localizer: Name
    glide_path: PathAngle = units.Angle("3 deg")
    autopilot: bool = Field(False, description="Use the Cat II autopilot surfaces")
    surfaces: Literal["OAS", "basic"] = Field("OAS", description="Which set the OCA/H")
    oas: tuple[SuppliedOas, ...] = ()
    exempt: dict[str, Literal["antenna", "taxiing", "holding"]] = Field(
        default_factory=dict, description="By obstacle id"
    )
    navigation: Literal["conventional", Rnav] = Field("conventional", description="Up to the FAP")
    rnp: Annotated[Length, within("0.3 NM", "1 NM")] | None = Field(None, description="Scales A-RNP")
    collision_risk: bool = Field(False, description="Add the advisory estimate for Cat I")
    collision_tables: Path | None = None

    @model_validator(mode="after")
    def _risk_is_for_cat_1(self) -> Self:
        if (self.collision_risk or self.collision_tables) and "CAT I" not in self.minima:
            raise InputError('the collision risk is for Cat I. Add "CAT I" to minima.')
        return self


def _rnp_line(text: str) -> str:
    match = re.fullmatch(r"RNP ?(0\.\d\d?)", text.strip(), re.ASCII | re.IGNORECASE)
    if not match or not 0.1 <= float(match[1]) <= 0.5:
        raise InputError(f'{text!r} is not accepted. Use "RNP 0.10" to "RNP 0.50", in steps of 0.01.')
    return f"RNP {float(match[1]):.2f}"


class RnpArApproach(Approach):
    """Each line of minima gives the RNP of the final. Other legs are RNP 1 unless they say otherwise."""

    type: Literal["rnp-ar"] = "rnp-ar"
    categories: Lines[Literal["A", "B", "C", "D"]]
    minima: Lines[Annotated[str, AfterValidator(_rnp_line)]] = ("RNP 0.30",)
    vpa: PathAngle = units.Angle("3 deg")
    temperature_term: Literal["logarithmic", "linear"] = "logarithmic"


def _procedure_kind(value: Any) -> str:
    return f"<{value.get('type') if isinstance(value, dict) else getattr(value, 'type', None)}>"


Procedure = Annotated[
    Annotated[RnpApproach, Tag("<rnp>")]
    | Annotated[IlsApproach, Tag("<ils>")]
    | Annotated[RnpArApproach, Tag("<rnp-ar>")],
    Discriminator(
        _procedure_kind,
        custom_error_type="procedure_type",
        custom_error_message='Use "rnp", "rnp-ar" or "ils"',
    ),
]
