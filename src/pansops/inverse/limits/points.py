"""The limits at single places."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from pansops.areas.shapes import Discs
from pansops.errors import located
from pansops.geodesy.plane import LocalPlane
from pansops.geodesy.position import Position
from pansops.inverse.limits.annex14 import Annex14
from pansops.inverse.limits.field import NONE, HeightField


@dataclass(frozen=True)
class Limit:
    """The highest top, above mean sea level and with its vertical accuracy. None where nothing limits it."""

    position: Position
    limit_m: float | None
    procedure: str | None
    figure: str | None
    annex14_m: float | None
    annex14_surface: str | None


def to_centimetre(height_m: float) -> float:
    """Down, so that an obstacle at the figure given is within the limit."""
    return math.floor(height_m * 100 + 1e-7) / 100


def read_positions(positions: Iterable[Position | str]) -> list[Position]:
    with located("position"):
        given = [positions] if isinstance(positions, str | Position) else positions
        return [each if isinstance(each, Position) else Position.parse(each) for each in given]


def limits_at(
    positions: list[Position], plane: LocalPlane, heights: HeightField, surfaces: Annex14
) -> tuple[Limit, ...]:
    discs = Discs.at([plane.point(each) for each in positions])
    columns = (each.tolist() for each in (*heights.lowest(discs), *surfaces.lowest(discs)))
    found = []
    for position, limit_m, setter, surface_m, surface in zip(positions, *columns, strict=True):
        bound = None if setter == NONE else heights.bounds[setter]
        own = (to_centimetre(limit_m), bound.procedure, bound.figure) if bound else (None, None, None)
        annex14 = (None, None) if surface == NONE else (surface_m, surfaces.surfaces[surface].name)
        found.append(Limit(position, *own, *annex14))
    return tuple(found)
