"""How a leg's area reaches its fix: what the next construction starts from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from pansops.areas.patch import HALF, Corner, Patch, cut
from pansops.areas.shapes import FAR_M, LEFT, RIGHT, Side, along, polyline, xy
from pansops.areas.track import Line, Profile
from pansops.geodesy.plane import Direction, Point

RUN_ON_M = 50_000.0
"""Areas are built this far past their fix and then cut, because the latest turn lies beyond it."""


@dataclass(frozen=True)
class Section:
    """A line across the area."""

    left: Corner
    right: Corner

    def __getitem__(self, side: Side) -> Corner:
        return self.left if side == LEFT else self.right

    @property
    def corners(self) -> tuple[Corner, Corner]:
        return self.left, self.right

    @property
    def line(self) -> LineString:
        return polyline([self.left.outer, self.right.outer])


@dataclass(frozen=True)
class Window:
    """Where a turn may start: from the earliest line (K) to the latest.

    `late` are further starts, for an aircraft that the previous turn carries past the latest line.
    `unsettled` are the sides from which an aircraft may still be regaining the track after that turn.
    """

    earliest: Section
    latest: Section
    late: tuple[Corner, ...]
    unsettled: tuple[Side, ...]
    patches: tuple[Patch, ...]

    @property
    def corners(self) -> tuple[Corner, ...]:
        return (*self.earliest.corners, *self.latest.corners, *self.late)


@dataclass(frozen=True)
class Arrival:
    """`line` starts at the fix and continues the inbound track, so the leg has negative stations.

    `running` patches go on past the fix, and those that are `merging` bring a turn's edges back to the leg's.
    `turning` patches are the turn onto this leg, which on a short leg may also pass the fix; `exits` are the
    points at which that turn ends. A leg that ends on a course, not at a fix, has that course as `across`.
    """

    line: Line
    semi_width: Profile
    running: tuple[Patch, ...]
    turning: tuple[Patch, ...] = ()
    exits: tuple[Corner, ...] = ()
    primary: float = HALF
    across: Direction | None = None
    merging: tuple[Patch, ...] = ()

    @property
    def _onward(self) -> Direction:
        """At right angles to the sections."""
        if self.across is None:
            return self.direction
        return 1j * self.across * math.copysign(1, along(self.direction, 1j * self.across))

    @property
    def fix(self) -> Point:
        return self.line.start

    @property
    def direction(self) -> Direction:
        return self.line.direction

    def corner(self, station: float, outward: Direction) -> Corner:
        """Where a ray from the track leaves the area, as the previous turn has widened it."""
        return edge_of(
            (*self.running, *self.turning),
            self.line.at(station),
            outward,
            self.semi_width.at(station),
            self.primary,
        )

    def section(self, station: float) -> Section:
        if station not in self._sections:
            self._sections[station] = Section(
                *(self.corner(station, 1j * side * self._onward) for side in (LEFT, RIGHT))
            )
        return self._sections[station]

    @cached_property
    def _sections(self) -> dict[float, Section]:
        return {}

    def up_to(self, station: float) -> list[Patch]:
        return cut(self.running, self.line.at(station), -self._onward)

    def exits_beyond(self, station: float) -> tuple[Corner, ...]:
        start = self.line.at(station)
        return tuple(
            each
            for each in self.exits
            if any(along(point - start, self._onward) > 0 for point in (each.primary, each.outer))
        )

    def window(self, earliest: float, latest: float, intercept: float) -> Window:
        patches = cut((*self.up_to(max(latest, 0.0)), *self.turning), self.line.at(earliest), self._onward)
        unsettled = tuple(side for side in (LEFT, RIGHT) if self._regained_at(side, intercept) > earliest)
        return Window(
            self.section(earliest), self.section(latest), self.exits_beyond(latest), unsettled, tuple(patches)
        )

    def _regained_at(self, side: Side, intercept: float) -> float:
        """Where an aircraft that the previous turn threw wide on that side has crossed the primary area."""
        stations = [-math.inf]
        for point in (each.primary for each in self.exits):
            station, offset = self.line.station(point), side * self.line.offset(point)
            if offset > (primary := self.semi_width.at(station) * self.primary):
                stations.append(station + (offset + primary) / math.tan(intercept))
        return max(stations)


def edge_of(
    patches: Sequence[Patch], start: Point, outward: Direction, semi_width: float, share: float
) -> Corner:
    primary = _reach([patch.primary for patch in patches], start, outward, semi_width * share)
    outer = _reach([patch.footprint for patch in patches], start, outward, semi_width)
    # Where a patch's open side is met first, the secondary area still follows the primary edge.
    outer = max(outer, primary + semi_width * (1 - share) / 2)
    return Corner(start + primary * outward, start + outer * outward)


def _reach(shapes: Sequence[BaseGeometry], start: Point, outward: Direction, at_least: float) -> float:
    """How far the ray runs inside the shapes without a break."""
    # Two rays a hair apart, because one could run down the seam between two patches.
    starts = [start + side * 1e-4j * outward for side in (LEFT, RIGHT)]
    rays = shapely.multilinestrings(xy([[each, each + FAR_M * outward] for each in starts]))
    pieces = shapely.get_parts(shapely.intersection(shapes, rays))
    coordinates, piece = shapely.get_coordinates(pieces, return_index=True)
    away = np.abs(coordinates[:, 0] + 1j * coordinates[:, 1] - start)
    first = np.flatnonzero(np.diff(piece, prepend=-1))
    reach = at_least
    for near, far in sorted(
        zip(*(each.reduceat(away, first).tolist() for each in (np.minimum, np.maximum)), strict=True)
    ):
        if near <= reach + 1.0:
            reach = max(reach, far)
    return reach
