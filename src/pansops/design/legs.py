"""Coding tables, and what every procedure has."""

from typing import Annotated, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import parse_override
from pansops.design.fields import Altitude, Course, Duration, Length, Model, Name, Ratio, Speed, within
from pansops.errors import InputError

Terminator = Literal["IF", "TF", "CF", "DF", "RF", "AF", "CA", "VA", "FA", "VI", "VM", "FM", "HM", "HF"]
Role = Literal["IAF", "IF", "FAF", "FAP", "SDF", "MAPt", "MATF", "MAHF"]
Rnav = Literal["RNP APCH", "RNAV 1", "RNP 1", "A-RNP", "RNP 0.3"]
Way = Literal["left", "right"]

TO_ALTITUDE = ("CA", "VA", "FA")
HOLDS = ("HM", "HF")


def _checked_overrides(overrides: object) -> object:
    if not isinstance(overrides, dict):
        return overrides
    return {key: parse_override(str(key), text).text for key, text in overrides.items()}


def _no_repeats(values: tuple[object, ...]) -> tuple[object, ...]:
    return tuple(dict.fromkeys(values))


_Line = TypeVar("_Line")
Lines = Annotated[tuple[_Line, ...], Field(min_length=1), AfterValidator(_no_repeats)]
Categories = Lines[Category]
Overrides = Annotated[dict[str, str], BeforeValidator(_checked_overrides)]
Mountainous = Annotated[Ratio, within("0 %", "100 %")]
Ias = Annotated[Speed, within("50 kt", "400 kt")]
OutboundTime = Annotated[Duration, within("30 s", "3 min")]
OutboundDistance = Annotated[Length, within("1 NM", "30 NM")]

_HOLDING = ("time", "distance", "max_altitude", "navaid", "crossing")
# The keys that each path needs, and those that it may have besides.
_KEYS: dict[Terminator, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "IF": (("fix",), ("crossing",)),
    "TF": (("fix",), ("navaid", "crossing")),
    "DF": (("fix",), ("navaid",)),
    "CF": (("fix", "course"), ("navaid", "crossing")),
    "RF": (("fix", "centre", "turn"), ()),
    "AF": (("fix", "centre", "turn"), ("crossing",)),
    "CA": (("course", "altitude"), ("navaid",)),
    "VA": (("course", "altitude"), ()),
    "FA": (("fix", "course", "altitude"), ("navaid",)),
    "VI": (("course",), ()),
    "VM": (("course",), ()),
    "FM": (("fix", "course"), ("navaid",)),
    "HM": (("fix", "course", "altitude"), _HOLDING),
    "HF": (("fix", "course", "altitude"), _HOLDING),
}


class Leg(Model):
    """One row of the coding table."""

    path: Terminator | None = Field(None, description="IF for the first leg and TF after, unless given")
    fix: Name | None = Field(None, description="Where the leg ends, or where an FA or FM leg starts")
    role: Role | None = Field(None, description="Of the fix, in an approach")
    altitude: Altitude | None = Field(None, description="The lowest altitude at the end of the leg")
    speed: Ias | None = Field(None, description="Highest IAS")
    course: Course | None = Field(
        None, description="Also the heading of a V leg, and a hold's inbound course"
    )
    turn: Way | None = Field(None, description="Onto the leg, or of an arc or a hold")
    centre: Name | None = Field(None, description="The fix at the centre of an RF leg, or an AF leg's DME")
    rnp: Annotated[Length, within("0.1 NM", "1 NM")] | None = Field(None, description="Of an RNP AR leg")
    fly_over: bool = Field(False, description="Of the leg's fix. A MAPt is always fly-over")
    navaid: Name | None = Field(None, description="The VOR or NDB that gives a conventional leg its track")
    crossing: Name | None = Field(None, description="The navaid whose radial or distance gives the fix")
    time: OutboundTime | None = Field(None, description="Of a hold's outbound leg")
    distance: OutboundDistance | None = Field(None, description="Of an RNAV hold's outbound leg")
    max_altitude: Altitude | None = Field(None, description="The highest at which a hold is protected")

    @model_validator(mode="after")
    def _suits_its_path(self) -> Self:
        path = self.path or "TF"
        needs, may = _KEYS[path]
        for key in needs:
            if getattr(self, key) is None:
                raise InputError(f"a {path} leg needs {', '.join(needs)}; {key} is missing.")
        for key in ("fix", "course", "centre", *_HOLDING):
            if getattr(self, key) is not None and key not in needs + may:
                paths = ", ".join(name for name, keys in _KEYS.items() if key in keys[0] + keys[1])
                raise InputError(f"a {path} leg takes no {key}. Remove it, or set path to one of {paths}.")
        if path in (*TO_ALTITUDE, "VI", "VM", "FM") and (self.role or self.fly_over):
            raise InputError(f"a {path} leg ends at no fix, so it takes no role or fly_over.")
        return self


Legs = Annotated[tuple[Leg, ...], Field(min_length=2)]


class Procedure(Model):
    type: str
    name: str | None = Field(None, description="As the report and the chart give it")
    mountainous: Mountainous | None = Field(None, description="Increase of every MOC")
    criteria: Overrides = Field(default_factory=dict)

    @property
    def tables(self) -> dict[str, tuple[Leg, ...]]:
        """Its coding tables, by key."""
        return {}
