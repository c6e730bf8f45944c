"""Procedures other than approaches, and the choice among all types."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from pansops.criteria.widths import Specification
from pansops.design.approaches import ConventionalApproach, IlsApproach, RnpApproach, RnpArApproach
from pansops.design.fields import Altitude, Course, Length, Model, Name, within
from pansops.design.legs import (
    Categories,
    Ias,
    Leg,
    Legs,
    Lines,
    OutboundDistance,
    OutboundTime,
    Procedure,
    Way,
)
from pansops.errors import InputError

ScaledRnp = Annotated[Length, within("0.3 NM", "1 NM")]
Radius = Annotated[Length, within("1 NM", "50 NM")]


class Bearings(Model):
    """Clockwise from one bearing to another."""

    start: Course = Field(alias="from")
    to: Course


class Departure(Procedure):
    """Either `legs`, from the departure end of the runway (DER), or `turn_altitude` for an omnidirectional one."""

    type: Literal["departure"] = "departure"
    runway: Name
    categories: Categories
    navigation: Literal["conventional", "RNAV 1", "RNAV 2", "RNP 1", "A-RNP", "RNP 0.3"] = "conventional"
    rnp: ScaledRnp | None = Field(None, description="Scales A-RNP")
    navaid: Name | None = Field(None, description="For conventional legs that name none of their own")
    legs: tuple[Leg, ...] = ()
    turn_altitude: Altitude | None = None
    altitude: Altitude | None = Field(
        None, description="Where an omnidirectional departure ends, such as the MSA"
    )
    sectors: tuple[Bearings, ...] = Field((), description="The tracks that it allows; all by default")
    turn_before_der: bool = Field(True, description="False protects no turn before the DER")

    @property
    def tables(self) -> dict[str, tuple[Leg, ...]]:
        return {"legs": self.legs}

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        omnidirectional = self.turn_altitude and self.altitude
        if (self.legs and (self.turn_altitude or self.altitude or self.sectors)) or not (
            self.legs or omnidirectional
        ):
            raise InputError(
                "give either legs, or turn_altitude and altitude for an omnidirectional departure."
            )
        return self


class Arrival(Procedure):
    """A standard arrival (STAR)."""

    type: Literal["arrival"] = "arrival"
    categories: Categories
    navigation: Literal["conventional", Specification] = "conventional"
    rnp: ScaledRnp | None = Field(None, description="Scales A-RNP")
    legs: Legs
    transitions: dict[Name, Legs] = Field(default_factory=dict, description="Each ends at a fix of legs")

    @property
    def tables(self) -> dict[str, tuple[Leg, ...]]:
        return {"legs": self.legs} | {f"transitions.{name}": legs for name, legs in self.transitions.items()}


class Holding(Procedure):
    """Over a navaid, at the intersection of `navaid` and `crossing`, or at a waypoint."""

    type: Literal["holding"] = "holding"
    categories: Categories
    fix: Name
    course: Course = Field(description="Inbound")
    turn: Way = "right"
    altitude: Altitude = Field(description="The lowest holding altitude")
    max_altitude: Altitude | None = Field(
        None, description="The highest that is protected; altitude by default"
    )
    speed: Ias | None = None
    time: OutboundTime | None = None
    distance: OutboundDistance | None = Field(None, description="In place of time, for RNAV and RNP holding")
    turbulence: bool = False
    navigation: Literal["conventional", "RNP", Specification] | None = Field(
        None, description="Conventional over a navaid or with one named, else RNAV 1. RNP is for RNP holding"
    )
    rnp: Annotated[Length, within("0.1 NM", "4 NM")] | None = Field(
        None, description="For RNP holding or A-RNP"
    )
    navaid: Name | None = Field(None, description="The VOR or NDB that gives the inbound track")
    crossing: Name | None = Field(None, description="The navaid whose radial or distance gives the fix")

    @model_validator(mode="after")
    def _has_one_length(self) -> Self:
        if self.time and self.distance:
            raise InputError("give the outbound leg's time or its distance, not both.")
        if self.max_altitude and self.max_altitude.m < self.altitude.m:
            raise InputError(f"max_altitude {self.max_altitude} is below altitude {self.altitude}.")
        return self


class Circling(Procedure):
    type: Literal["circling"] = "circling"
    categories: Lines[Literal["A", "B", "C", "D", "E"]]
    runways: Lines[Name] | None = Field(None, description="The usable ones; all by default")
    prohibited: tuple[Bearings, ...] = Field((), description="Sectors, by bearing from the ARP")
    approaches: tuple[Name, ...] | None = Field(None, description="Those that lead to it; all by default")


class Sector(Bearings):
    """Bearings are toward the centre, as charts give them."""

    dme: Radius | None = Field(None, description="An arc that divides the sector")
    altitude: Altitude | None = Field(None, description="As designed, to be checked; outside any arc")
    inner_altitude: Altitude | None = None


class Msa(Procedure):
    type: Literal["msa"] = "msa"
    centre: Name | None = Field(None, description="A fix or navaid; the ARP by default")
    sectors: tuple[Sector, ...] = Field((), description="One all round by default")
    altitude: Altitude | None = Field(None, description="As designed, where there are no sectors")


TaaArea = Literal["straight-in", "left base", "right base"]


class Taa(Procedure):
    """Terminal arrival altitudes for the T or Y bar of an approach."""

    type: Literal["taa"] = "taa"
    approach: Name
    step_down: dict[TaaArea, Radius] = Field(default_factory=dict)
    splits: tuple[Course, ...] = Field(
        (), description="Bearings toward its fix that divide the straight-in area"
    )


def _kind(value: Any) -> str:
    kind = value.get("type") if isinstance(value, dict) else getattr(value, "type", None)
    return "<conventional>" if kind in ("vor", "ndb", "loc") else f"<{kind}>"


AnyApproach = RnpApproach | IlsApproach | RnpArApproach | ConventionalApproach
AnyProcedure = Annotated[
    Annotated[RnpApproach, Tag("<rnp>")]
    | Annotated[IlsApproach, Tag("<ils>")]
    | Annotated[RnpArApproach, Tag("<rnp-ar>")]
    | Annotated[ConventionalApproach, Tag("<conventional>")]
    | Annotated[Departure, Tag("<departure>")]
    | Annotated[Arrival, Tag("<arrival>")]
    | Annotated[Holding, Tag("<holding>")]
    | Annotated[Circling, Tag("<circling>")]
    | Annotated[Msa, Tag("<msa>")]
    | Annotated[Taa, Tag("<taa>")],
    Discriminator(
        _kind,
        custom_error_type="procedure_type",
        custom_error_message="Use rnp, rnp-ar, ils, vor, ndb, loc, departure, arrival, holding, circling, msa or taa",
    ),
]
