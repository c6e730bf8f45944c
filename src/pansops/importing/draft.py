"""A design in the making: plain tables, and what was lost or assumed on the way."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Literal

from pansops.design.fields import Model
from pansops.design.model import Aerodrome, Design, Navaid, Runway
from pansops.errors import InputError
from pansops.geodesy.plane import course_and_distance, travel
from pansops.geodesy.position import Position
from pansops.units import NM

Keys = dict[str, Any]
NEAR_NM = 50
"""Navaids and fixes are taken from this far. One that a procedure names may be as far as a design allows."""
FURTHEST_NM = 250
_COLLOCATED_M = 30.0


@dataclass(frozen=True)
class Note:
    """`subject` is the table of the design that it is about, such as procedures.ils-15, or a file."""

    kind: Literal["left out", "assumed"]
    subject: str
    text: str

    def __str__(self) -> str:
        return f"{self.subject}: {self.text}"


@dataclass
class Draft:
    """The first source to give a thing wins. `distant` holds points that are taken only if a leg names them."""

    id: str
    categories: list[str]
    aerodrome: Keys = field(default_factory=dict)
    runways: dict[str, Keys] = field(default_factory=dict)
    navaids: dict[str, Keys] = field(default_factory=dict)
    fixes: dict[str, str] = field(default_factory=dict)
    distant: dict[str, Keys] = field(default_factory=dict)
    procedures: dict[str, Keys] = field(default_factory=dict)
    refused: dict[str, Keys] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)
    other_aerodromes: set[str] = field(default_factory=set)

    def left_out(self, subject: str, text: str) -> None:
        self.notes.append(Note("left out", subject, text))

    def assumed(self, subject: str, text: str) -> None:
        self.notes.append(Note("assumed", subject, text))

    @contextmanager
    def attempt(self, subject: str, what: str = "all of it") -> Iterator[None]:
        """A fault inside costs only `what`, and is listed."""
        try:
            yield
        except InputError as error:
            self.left_out(subject, f"{what}: {error}")

    def distance_nm(self, position: str) -> float:
        return apart(self.aerodrome["position"], position)[1] / NM

    def set_aerodrome(self, **keys: str | None) -> None:
        self.aerodrome = _checked(Aerodrome, {"id": self.id} | given(keys) | self.aerodrome)

    def add_runway(self, name: str, **keys: str | None) -> None:
        runway = _checked(Runway, given(keys))
        Design(aerodrome=self.aerodrome, runways={name: runway})
        self.runways.setdefault(name, runway)

    def add_point(self, name: str, *, wanted: bool = False, **keys: str | None) -> str | None:
        """A navaid if it has a `kind`, else a fix. Gives its name in the design, if it is taken."""
        point = given(keys)
        if not (name.strip() and name.isprintable()):
            raise InputError(f"{name!r} is not a name.")
        if "kind" in point:
            _checked(Navaid, point)
        distance = self.distance_nm(point["position"])
        if distance > (FURTHEST_NM if wanted else NEAR_NM):
            if distance <= FURTHEST_NM:
                self.distant.setdefault(name, point)
            return None
        kind = point.get("kind", "fix")[:3]
        for each in (name, f"{name}/{kind.upper()}", *(f"{name}/{count}" for count in range(2, 10))):
            known = self.point(each)
            if known is None:
                if "kind" in point:
                    self.navaids[each] = point
                else:
                    self.fixes[each] = point["position"]
                if each != name and kind != "DME":
                    self.assumed(
                        f"{'navaids' if 'kind' in point else 'fixes'}.{each}", f"renamed from {name}."
                    )
                return each
            # Sources differ a little on where the same thing is.
            if known.get("kind", "fix")[:3] == kind and apart(known["position"], point["position"])[1] < 500:
                return each
        raise InputError(f"too many points are called {name}.")

    def point(self, name: str) -> Keys | None:
        if name.startswith("RW") and name[2:] in self.runways:
            return {"position": self.runways[name[2:]]["threshold"]}
        return {"position": self.fixes[name]} if name in self.fixes else self.navaids.get(name)

    def kind_of(self, name: str | None) -> str:
        return str(self.navaids.get(name or "", {}).get("kind", ""))

    def design(self, procedures: dict[str, Keys]) -> Design:
        return Design(
            aerodrome=self.aerodrome,
            runways=dict(sorted(self.runways.items())),
            navaids=dict(sorted(self.navaids.items())),
            fixes=dict(sorted(self.fixes.items())),
            procedures=procedures,
        )


def given(keys: Keys) -> Keys:
    return {
        key: value for key, value in keys.items() if value not in (None, "", [], {}) and value is not False
    }


def _checked(model: type[Model], keys: Keys) -> Keys:
    model(**keys)
    return keys


def apart(start: str, end: str) -> tuple[float, float]:
    """The true course in degrees and the distance in metres."""
    return course_and_distance(Position.parse(start), Position.parse(end))


def are_collocated(antenna: str, other: str) -> bool:
    """A DME so near its VOR or NDB makes one navaid with it."""
    return apart(antenna, other)[1] <= _COLLOCATED_M


def moved(start: str, course_deg: float, distance_m: float) -> str:
    return travel(Position.parse(start), course_deg, distance_m).aip if distance_m else start


def variation_text(east_deg: float | None) -> str | None:
    return None if east_deg is None else f"{round(abs(east_deg), 3):g} {'W' if east_deg < 0 else 'E'}"


def reciprocal(runway: str) -> str:
    if not (runway[:2].isascii() and runway[:2].isdigit()):
        return ""
    return f"{(int(runway[:2]) + 17) % 36 + 1:02}{runway[2:].translate(str.maketrans('LR', 'RL'))}"
