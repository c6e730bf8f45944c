"""Brings a boundary that lies off a leg's own edge back to it: converging, or splaying."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from pansops.areas.arrival import RUN_ON_M
from pansops.areas.patch import HALF, Corner, Patch, StraightEdge, cut, solid, straight_area
from pansops.areas.shapes import LEFT, RIGHT, Side, hull, turned
from pansops.areas.track import Line, Profile
from pansops.geodesy.plane import Direction

_NEGLIGIBLE_M = 0.01


@dataclass(frozen=True)
class Angles:
    convergence: float
    splay: float


@dataclass(frozen=True)
class Outbound:
    """A straight leg after a turn. `semi_width` may still be widening toward `full_width`."""

    line: Line
    semi_width: Profile
    full_width: Profile
    angles: Angles
    primary: float = HALF

    @cached_property
    def area(self) -> Patch:
        return straight_area(self.line, self.semi_width, 0.0, self.line.length + RUN_ON_M, self.primary)

    def starting_at(self, station: float) -> "Outbound":
        widths = self.semi_width.shifted(-station), self.full_width.shifted(-station)
        return Outbound(self.line.starting_at(station), *widths, self.angles, self.primary)

    def outward(self, side: Side, diverging: float = 0.0) -> Direction:
        """The normal of an edge on that side which diverges from the track by an angle."""
        return turned(1j * side * self.line.direction, side * diverging)

    def is_outside(self, corner: Corner, side: Side) -> bool:
        return any(
            side * self.line.offset(point)
            > share * self.semi_width.at(max(self.line.station(point), 0)) + _NEGLIGIBLE_M
            for point, share in ((corner.primary, self.primary), (corner.outer, 1.0))
        )

    def converge(self, corner: Corner, side: Side, angle: float | None = None) -> list[Patch]:
        """From a corner outside the leg's area, edges that close on the track."""
        if not self.is_outside(corner, side):
            return []
        angle = angle or self.angles.convergence
        edge = StraightEdge(corner, self.outward(side, -angle))
        if edge.width < 0.499 * corner.width:
            edge = StraightEdge(corner.facing(edge.outward), edge.outward)
        start = edge.corner.outer
        end = self.line.at(self.line.station(start) + side * self.line.offset(start) / math.tan(angle))
        halves = [hull([corner.primary, end, third]) for third in (self.line.start, start)]
        return [solid(half).bounded(edge) for half in halves]

    def converge_either_side(self, corners: Iterable[Corner]) -> list[Patch]:
        return [
            patch for corner in corners for side in (LEFT, RIGHT) for patch in self.converge(corner, side)
        ]

    def splay(self, corner: Corner, side: Side) -> list[Patch]:
        """From a corner, edges that diverge until the area has its full width."""
        outward = self.outward(side, self.angles.splay)
        edge = StraightEdge(corner.facing(outward), outward)
        first = self.line.station(corner.primary) - corner.width
        area = straight_area(
            self.line, self.full_width, first, self.line.length + RUN_ON_M, self.primary
        ).bounded(edge)
        patches = cut([area], self.line.start, self.outward(side))
        # From a corner across the track, the edge first has to reach it.
        if (across := -side * self.line.offset(corner.primary)) > 0:
            reached = max(self.line.station(corner.primary) + across / math.tan(self.angles.splay), 0.0)
            strip = [
                self.line.at(station, offset)
                for station in (first, reached)
                for offset in (0.0, -side * across)
            ]
            patches.append(solid(hull(strip)).bounded(edge))
        return cut(patches, corner.primary, -1j * side * outward)

    @property
    def is_widening(self) -> bool:
        return self.semi_width.at(0.0) < self.full_width.at(0.0) - _NEGLIGIBLE_M
