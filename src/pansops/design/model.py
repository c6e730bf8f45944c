"""The design: what a file says, and what a script builds."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, PrivateAttr, Tag, ValidationInfo, model_validator

from pansops import units
from pansops.design.approaches import Approach, ConventionalApproach
from pansops.design.conflict import Conflict
from pansops.design.fields import (
    Altitude,
    Course,
    Elevation,
    Length,
    Model,
    Name,
    Place,
    Speed,
    Temperature,
    Variation,
    within,
)
from pansops.design.fix_tables import FixFile, with_table_fixes
from pansops.design.legs import HOLDS, Mountainous, Overrides, Procedure
from pansops.design.optimise import Optimise
from pansops.design.procedures import AnyProcedure
from pansops.design.record import Record
from pansops.design.sources import ObstacleSource, TerrainFile
from pansops.design.traffic import Traffic
from pansops.design.validation import Validation
from pansops.errors import InputError, located, suggest
from pansops.geodesy.plane import course_and_distance, meeting, travel
from pansops.geodesy.position import Position
from pansops.units import NM

_FURTHEST_FIX_M = 250 * NM
_FURTHEST_RUNWAY_M = 10 * NM
_SHORTEST_RUNWAY_M = 10.0


class WindLevel(Model):
    altitude: Altitude
    speed: Annotated[Speed, within("0 kt", "250 kt")]


class Aerodrome(Model):
    id: Name = Field(description="Its ICAO location indicator, or any name")
    name: str | None = None
    position: Place = Field(description="The aerodrome reference point (ARP)")
    elevation: Elevation
    variation: Variation | None = Field(None, description="Magnetic courses need it")
    minimum_temperature: Temperature | None = Field(None, description="LNAV/VNAV and RNP AR need it")
    wind: tuple[WindLevel, ...] = Field((), description="Local 95 % wind, in place of the standard winds")
    mountainous: Mountainous | None = Field(None, description="Increase of every clearance")


class Runway(Model):
    threshold: Place
    elevation: Elevation = Field(description="Of the threshold")
    end: Place = Field(description="Gives the direction, and is the departure end (DER)")
    end_elevation: Elevation | None = None
    start: Place | None = Field(None, description="Where the take-off run begins; the threshold by default")
    clearway: Annotated[Length, within("0 m", "3000 m")] | None = Field(
        None, description="Moves the DER to its end"
    )
    clearway_elevation: Elevation | None = None
    strip_width: Annotated[Length, within("30 m", "600 m")] | None = None
    code_number: Literal[1, 2, 3, 4] | None = Field(None, description="Annex 14; else from the length")
    approach_type: Literal["non-instrument", "non-precision", "precision"] | None = Field(
        None, description="Annex 14; else from the design's approaches"
    )


class Offset(Model):
    """A fix at a bearing and distance from another."""

    origin: Name = Field(alias="from")
    bearing: Course
    distance: Annotated[Length, within("0 m", "250 NM")]


class Radial(Model):
    origin: Name = Field(alias="from")
    bearing: Course


class Radials(Model):
    """A fix where two radials, or bearings from navaids, cross."""

    radials: tuple[Radial, Radial]


def _fix_kind(value: Any) -> str:
    if isinstance(value, Radials) or (isinstance(value, dict) and "radials" in value):
        return "<radials>"
    return "<offset>" if isinstance(value, dict | Offset) else "<position>"


Fix = Annotated[
    Annotated[Place, Tag("<position>")]
    | Annotated[Offset, Tag("<offset>")]
    | Annotated[Radials, Tag("<radials>")],
    Discriminator(_fix_kind),
]


class Navaid(Model):
    """Also a fix."""

    kind: Literal["LOC", "VOR", "VOR/DME", "NDB", "NDB/DME", "DME"]
    position: Fix
    elevation: Elevation | None = None
    sector_width: Annotated[Length, within("50 m", "1000 m")] | None = Field(
        None, description="Of a localizer, at the threshold"
    )


class Drawing(Model):
    crs: str | None = Field(None, description="A projected CRS in metres; the local UTM zone by default")


class Design(Model):
    format: Literal[1] = 1
    aerodrome: Aerodrome
    runways: dict[Name, Runway] = Field(default_factory=dict, description="Each defines a fix, such as RW15")
    navaids: dict[Name, Navaid] = Field(default_factory=dict)
    fixes: dict[Name, Fix] = Field(default_factory=dict, description="A position, an offset or two radials")
    fix_files: tuple[FixFile, ...] = ()
    obstacles: tuple[ObstacleSource, ...] = ()
    terrain: tuple[TerrainFile, ...] = Field((), description="Without it, a result is incomplete")
    procedures: dict[Name, AnyProcedure] = Field(default_factory=dict)
    criteria: Overrides = Field(default_factory=dict)
    drawing: Drawing = Drawing()
    record: Record = Record()
    templates: Path | None = Field(None, description="A folder whose files replace the bundled templates")
    traffic: Traffic = Traffic()
    conflict: Conflict = Conflict()
    validation: Validation = Validation()
    optimise: Optimise = Optimise()

    _file: Path | None = PrivateAttr(None)
    _content: bytes | None = PrivateAttr(None)
    _warnings: tuple[str, ...] = PrivateAttr(())

    @property
    def file(self) -> Path | None:
        """The file that this design was loaded from. Data files are found beside it."""
        return self._file

    @property
    def folder(self) -> Path:
        """Where the data files are found."""
        return self._file.parent if self._file else Path()

    @property
    def templates_folder(self) -> Path | None:
        if self.templates and not (self.folder / self.templates).is_dir():
            raise InputError(
                f"templates: there is no folder '{self.templates}'. `pansops templates` starts one."
            )
        return self.templates and self.folder / self.templates

    @property
    def file_content(self) -> bytes | None:
        """That file as it was read; None once the design has been changed."""
        return self._content

    @property
    def file_warnings(self) -> tuple[str, ...]:
        return (*self._warnings, *(warning for each in self.fix_files for warning in each.warnings))

    @contextmanager
    def named_in_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            raise InputError(f"{self._file.name}: {error}" if self._file else str(error)) from None

    def replace(self, **changes: Any) -> Self:
        changed = super().replace(**changes)
        changed._file = self._file
        return changed

    def has_dme(self, navaid: str | None) -> bool:
        return navaid in self.navaids and self.navaids[navaid].kind.endswith("DME")

    def position_of(self, fix: str, _through: tuple[str, ...] = ()) -> Position:
        """Where a fix or a threshold (RW15) is."""
        known = {f"RW{name}": runway.threshold for name, runway in self.runways.items()} | self.fixes
        known |= {name: navaid.position for name, navaid in self.navaids.items()}
        if fix not in known:
            raise InputError(f"fix '{fix}' is not defined. {suggest(fix, known)}")
        if fix in _through:
            raise InputError(f"these fixes define each other: {' → '.join((*_through, fix))}.")
        place = known[fix]
        if isinstance(place, Position):
            return place
        if isinstance(place, Radials):
            first, second = (
                (
                    self.position_of(each.origin, (*_through, fix)),
                    each.bearing.true_deg(self.aerodrome.variation),
                )
                for each in place.radials
            )
            return meeting(*first, *second)
        origin = self.position_of(place.origin, (*_through, fix))
        return travel(origin, place.bearing.true_deg(self.aerodrome.variation), place.distance.m)

    @model_validator(mode="before")
    @classmethod
    def _reads_fix_files(cls, document: Any, info: ValidationInfo) -> Any:
        return with_table_fixes(document, (info.context or {}).get("folder", Path()))

    @model_validator(mode="after")
    def _refers_to_what_exists(self) -> Self:
        for name, runway in self.runways.items():
            with located(f"runways.{name}"):
                self._require_near(runway.threshold, _FURTHEST_RUNWAY_M)
                self._require_near(runway.end, _FURTHEST_RUNWAY_M)
                if course_and_distance(runway.threshold, runway.end)[1] < _SHORTEST_RUNWAY_M:
                    raise InputError("threshold and end are the same place. Give the far end of the runway.")
                if f"RW{name}" in self.fixes:
                    raise InputError(
                        f"it defines the fix RW{name}, which fixes defines too. Rename that one."
                    )
        for name in self.navaids:
            with located(f"navaids.{name}"):
                if name in self.fixes or name in (f"RW{runway}" for runway in self.runways):
                    raise InputError(f"{name} is a fix already. Rename one of them.")
                self._require_near(self.position_of(name), _FURTHEST_FIX_M)
        for name in self.fixes:
            with located(f"fixes.{name}"):
                self._require_near(self.position_of(name), _FURTHEST_FIX_M)
        for name, procedure in self.procedures.items():
            with located(f"procedures.{name}"):
                self._check_references(procedure)
        return self

    def _require_near(self, place: Position, limit_m: float) -> None:
        arp = self.aerodrome.position
        distance = course_and_distance(arp, place)[1]
        if distance <= limit_m:
            return
        advice = "Check its coordinates and hemispheres."
        if abs(place.longitude) <= 90:
            swapped = Position(latitude=place.longitude, longitude=place.latitude)
            if course_and_distance(arp, swapped)[1] <= limit_m:
                advice = "Swapping its latitude and longitude would fix that."
        raise InputError(
            f"it is {distance / NM:.0f} NM from the aerodrome, over {limit_m / NM:.0f} NM. {advice}"
        )

    def _check_references(self, table: Model) -> None:
        """A key means the same wherever it stands, so one list serves every type of procedure."""
        navaids = {name: navaid.kind for name, navaid in self.navaids.items()}
        known = {
            "runway": ("runway", self.runways),
            "approach": (
                "approach",
                [name for name, each in self.procedures.items() if isinstance(each, Approach)],
            ),
            "localizer": ("localizer", [name for name, kind in navaids.items() if kind == "LOC"]),
            "navaid": ("VOR or NDB", [name for name, kind in navaids.items() if kind[:3] in ("VOR", "NDB")]),
            "crossing": ("navaid", navaids),
        }
        if isinstance(table, ConventionalApproach):
            kind = table.type.upper()
            known["navaid"] = (
                kind,
                [name for name, each in navaids.items() if each[:3] == kind],
            )
            if table.reversal:
                with located("reversal"):
                    self._check_references(table.reversal)
        known |= {"dme": ("DME", [name for name in navaids if self.has_dme(name)])}
        known |= {"runways": known["runway"], "approaches": known["approach"]}
        for key, value in table:
            for each in filter(None, value if isinstance(value, tuple) else (value,)):
                if key in ("fix", "centre"):
                    self.position_of(each)
                elif isinstance(each, units.Course):
                    each.true_deg(self.aerodrome.variation)
                elif key in known and each not in known[key][1]:
                    with located(key):
                        raise InputError(
                            f"{known[key][0]} '{each}' is not defined. {suggest(each, known[key][1])}"
                        )
        for key, legs in table.tables.items() if isinstance(table, Procedure) else ():
            for number, leg in enumerate(legs, 1):
                with located(f"{key}[{number}]"):
                    self._check_references(leg)
                    conventional = leg.path == "AF" or (leg.crossing and leg.path not in HOLDS)
                    if conventional and not isinstance(table, ConventionalApproach):
                        raise InputError("AF legs and crossing are for VOR, NDB and localizer approaches.")
                    if leg.rnp and isinstance(table, Procedure) and table.type != "rnp-ar":
                        raise InputError('a leg takes rnp only where type = "rnp-ar". Remove it.')
