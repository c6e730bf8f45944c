"""Something that is proposed to be built or put up."""

import math
from collections.abc import Iterator
from os import PathLike
from pathlib import Path
from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from pansops.design.fields import Allowance, Elevation, Length, Model, Name, Place, within
from pansops.design.loading import parse
from pansops.design.messages import describe
from pansops.design.sources import Obstacle
from pansops.errors import InputError
from pansops.obstacles.shapes import Shape, polygon
from pansops.obstacles.terrain.ground import Ground
from pansops.tabular.text import decode, read_bytes
from pansops.units import NM, plain

_FURTHEST_M = 250 * NM
_SWEPT = {"crane": "jib", "wind farm": "rotor"}


class Proposal(Model):
    """A crane or a mast has one position, a wind farm one for each turbine, and a building its corners."""

    id: Name
    kind: Literal["crane", "building", "wind farm", "mast"]
    positions: Annotated[tuple[Place, ...], Field(min_length=1)]
    elevation: Elevation | None = Field(None, description="Of the top, above mean sea level")
    height: Annotated[Length, within("0 m", "1500 m")] | None = Field(
        None, description="Of the top, above the ground"
    )
    ground: Elevation | None = Field(None, description="Its elevation; else the highest terrain there")
    radius: Annotated[Length, within("0 m", "1000 m")] | None = Field(None, description="Of a jib or a rotor")
    horizontal_accuracy: Annotated[Length, within("0 m", "4000 m")] | None = None
    vertical_accuracy: Allowance | None = None

    @field_validator("kind", mode="before")
    @classmethod
    def _as_typed(cls, kind: object) -> object:
        return plain(kind).lower() if isinstance(kind, str) else kind

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        count = len(self.positions)
        if (self.elevation is None) == (self.height is None):
            raise InputError("give exactly one of elevation (above sea level) and height (above the ground).")
        if self.elevation and self.ground and self.elevation.m < self.ground.m:
            raise InputError(
                f"an elevation of {self.elevation} is under the ground, {self.ground}. "
                "If it is measured from the ground, give it as height."
            )
        if self.kind in _SWEPT and self.radius is None:
            raise InputError(f'a {self.kind} needs the radius of its {_SWEPT[self.kind]}, such as "60 m".')
        if self.kind == "building" and (count == 2 or (count == 1 and self.radius is None)):
            raise InputError("a building needs three corners or more, or one position and a radius.")
        if self.kind in ("crane", "mast") and count > 1:
            raise InputError(f"a {self.kind} has one position, and not {count}. Propose each apart.")
        return self


class Part(NamedTuple):
    """A proposal, or one turbine of it, with its ground elevation where that is known."""

    proposal: Proposal
    obstacle: Obstacle
    ground_m: float | None


def parts(proposal: Proposal, terrain: Ground) -> Iterator[Part]:
    """The top is taken over the whole circle that a jib or rotor sweeps."""
    for position in proposal.positions:
        if (distance := abs(terrain.plane.point(position))) > _FURTHEST_M:
            raise InputError(
                f"{position.aip} is {distance / NM:.0f} NM from the aerodrome, over "
                f"{_FURTHEST_M / NM:.0f} NM. Check its hemispheres, and that latitude comes first."
            )
    shapes: list[Shape] = [("point", (each,)) for each in proposal.positions]
    if proposal.kind == "building" and len(shapes) > 1:
        shapes = [polygon(proposal.positions)]
    radius_m, accuracy_m, height_m = (
        each.m if each else 0.0 for each in (proposal.radius, proposal.horizontal_accuracy, proposal.height)
    )
    # A crane or a turbine stands on the ground under its tower, and not under its jib.
    standing_m = accuracy_m + (0.0 if proposal.kind in _SWEPT else radius_m)
    grounds = (
        [proposal.ground.m] * len(shapes)
        if proposal.ground
        else terrain.highest(shapes, [standing_m] * len(shapes))
    )
    for number, ((kind, positions), ground_m) in enumerate(zip(shapes, grounds, strict=True), 1):
        top_m = proposal.elevation.m if proposal.elevation else ground_m + height_m
        if math.isnan(top_m):
            raise InputError(
                f"the design's terrain does not cover {positions[0].aip}, so a height has nothing to stand on. "
                "Give ground, or elevation."
            )
        if top_m < ground_m:
            raise InputError(
                f"an elevation of {proposal.elevation} is under the terrain at {positions[0].aip}, {ground_m:.0f} m. "
                "If it is measured from the ground, give it as height; if the terrain is too high, give ground."
            )
        keys = {
            "id": f"{proposal.id} {number}" if len(shapes) > 1 else proposal.id,
            "description": f"proposed {proposal.kind}",
            "elevation": f"{top_m:.4f} m",
            "horizontal_accuracy": f"{radius_m + accuracy_m:.4f} m",
            "vertical_accuracy": proposal.vertical_accuracy,
            **({"position": positions[0]} if kind == "point" else {"polygon": proposal.positions}),
        }
        yield Part(proposal, Obstacle.model_validate(keys), None if math.isnan(ground_m) else ground_m)


class _File(Model):
    proposals: Annotated[tuple[Proposal, ...], Field(min_length=1)]


def read_proposals(file: str | PathLike[str]) -> tuple[Proposal, ...]:
    """The [[proposals]] of a TOML file."""
    name = str(file)
    text = decode(read_bytes(Path(file), name), name).text
    try:
        document = parse(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{name}: not valid TOML: {error}.") from None
    try:
        return _File.model_validate(document).proposals
    except ValidationError as error:
        raise InputError(f"{name}: {describe(error, _File)}") from None
