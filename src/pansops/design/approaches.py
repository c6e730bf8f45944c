"""Approach procedures."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from pansops import units
from pansops.design.fields import (
    Angle,
    Course,
    Elevation,
    Length,
    Model,
    Name,
    Place,
    Ratio,
    within,
)
from pansops.design.legs import Categories, Leg, Legs, Lines, Procedure, Rnav
from pansops.design.reversal import Reversal
from pansops.errors import InputError

PathAngle = Annotated[Angle, within("2.5 deg", "7.5 deg")]


class Approach(Procedure):
    """`legs` run from the first common fix to the end of the missed approach."""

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

    @property
    def tables(self) -> dict[str, tuple[Leg, ...]]:
        return {"legs": self.legs} | {f"transitions.{name}": legs for name, legs in self.transitions.items()}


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


class Altimeter(Model):
    """Where the altimeter setting comes from."""

    distance: Annotated[Length, within("0 NM", "75 NM")]
    elevation: Elevation


class ConventionalApproach(Approach):
    """A VOR, NDB or localizer-only approach."""

    type: Literal["vor", "ndb", "loc"]
    minima: tuple[Literal["VOR", "NDB", "LOC"], ...] = ()
    navaid: Name = Field(description="The VOR, NDB or localizer that gives the final track")
    dme: Name | None = Field(
        None, description="For fixes that name no crossing navaid; the navaid's own by default"
    )
    course: Course | None = Field(None, description="Of a final whose only fix is its MAPt")
    reversal: Reversal | None = None
    mapt_timing: bool = Field(False, description="The MAPt is found by timing from the FAF")
    fix_exemption: bool = Field(False, description="Exempt obstacles under the 15 % plane of a FAF or SDF")
    altimeter: Altimeter | None = None
    bounding_circles: bool = Field(
        False, description="Round the missed approach's wind spirals out to circles"
    )

    @model_validator(mode="before")
    @classmethod
    def _has_its_line(cls, keys: Any) -> Any:
        return {"minima": (str(keys.get("type")).upper(),)} | keys if isinstance(keys, dict) else keys

    @model_validator(mode="after")
    def _suits_its_type(self) -> Self:
        if self.minima != (self.type.upper(),):
            raise InputError(f'minima: its one line is "{self.type.upper()}".')
        if self.course and not (self.reversal and self.legs[0].role == "MAPt"):
            raise InputError("course: the final's fixes give its track already. Remove it.")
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
