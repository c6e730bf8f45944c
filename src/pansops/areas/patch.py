"""The pieces of which every lateral protection area is made.

A patch is a polygon that knows its *share* of the full clearance: 1 in the primary area, falling
to 0 at the outer edge of the secondary. Where patches overlap, the largest share counts.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import (
    LEFT,
    RIGHT,
    Discs,
    Side,
    along,
    half_plane,
    hull,
    outside_arc,
    polygon,
    polygons,
)
from pansops.areas.track import Profile, Track
from pansops.geodesy.plane import Direction, Floats, Point

HALF = 0.5
WHOLE = 1 - 1e-6
"""For an area with no secondary part. The few millimetres left over keep its edges defined."""


class Share(Protocol):
    def __call__(self, discs: Discs) -> Floats:
        """No less than the share anywhere in each disc; not yet limited to 0…1."""


@dataclass(frozen=True)
class Corner:
    """Matching points on the primary edge and on the outer edge."""

    primary: Point
    outer: Point

    @property
    def width(self) -> float:
        return abs(self.outer - self.primary)

    def facing(self, outward: Direction) -> "Corner":
        """The same secondary width, laid off in another direction."""
        return Corner(self.primary, self.primary + self.width * outward)


@dataclass(frozen=True)
class StraightEdge:
    """Parallel primary and outer edges through a corner."""

    corner: Corner
    outward: Direction

    @property
    def width(self) -> float:
        return along(self.corner.outer - self.corner.primary, self.outward)

    def __call__(self, discs: Discs) -> Floats:
        beyond = ((discs.centre - self.corner.primary) / self.outward).real - discs.radius
        return 1 - beyond / self.width


@dataclass(frozen=True)
class OffsetEdge:
    """A secondary area of constant width, starting `gap` from a shape."""

    shape: BaseGeometry
    width: float
    gap: float = 0.0

    def __call__(self, discs: Discs) -> Floats:
        return 1 - (discs.distance_to(self.shape) - self.gap) / self.width


@dataclass(frozen=True)
class TrackEdge:
    """One side of a track. The secondary area is measured at right angles to the track."""

    track: Track
    side: Side
    primary: Profile
    outer: Profile

    def __call__(self, discs: Discs) -> Floats:
        station, offset, spread = self.track.locate(discs)
        primary = self.primary.highest(station - spread, station + spread)
        outer = self.outer.highest(station - spread, station + spread)
        return (outer - (self.side * offset - discs.radius)) / np.maximum(outer - primary, 1e-6)


@dataclass(frozen=True)
class Patch:
    footprint: BaseGeometry
    primary: BaseGeometry
    edges: tuple[Share, ...] = ()

    def share(self, discs: Discs) -> Floats:
        share = np.ones(discs.radius.shape)
        for edge in self.edges:
            share = np.minimum(share, edge(discs))
        return np.maximum(share, 0.0)

    def within(self, region: BaseGeometry) -> "Patch":
        return Patch(_common(self.footprint, region), _common(self.primary, region), self.edges)

    def bounded(self, edge: StraightEdge) -> "Patch":
        return Patch(
            _common(self.footprint, half_plane(edge.corner.outer, -edge.outward)),
            _common(self.primary, half_plane(edge.corner.primary, -edge.outward)),
            (*self.edges, edge),
        )


def _common(shape: BaseGeometry, region: BaseGeometry) -> BaseGeometry:
    common = shape.intersection(region)
    return (
        common
        if isinstance(common, shapely.Polygon | shapely.MultiPolygon)
        else shapely.MultiPolygon(polygons(common))
    )


def cut(patches: Iterable[Patch], through: Point, toward: Direction) -> list[Patch]:
    """What lies on the `toward` side of a line."""
    region = half_plane(through, toward)
    kept = (patch.within(region) for patch in patches)
    return [patch for patch in kept if not patch.footprint.is_empty]


def solid(shape: BaseGeometry) -> Patch:
    """All primary."""
    return Patch(shape, shape)


def corridor(left: TrackEdge, right: TrackEdge, first: float, last: float) -> Patch:
    def ring(left_offsets: Profile, right_offsets: Profile) -> BaseGeometry:
        left_edge = left.track.edge(left_offsets, LEFT, first, last)
        right_edge = right.track.edge(right_offsets, RIGHT, first, last)
        return polygon(np.hstack([left_edge, right_edge[::-1]]))

    return Patch(ring(left.outer, right.outer), ring(left.primary, right.primary), (left, right))


def straight_area(
    track: Track, semi_width: Profile, first: float, last: float, primary: float = HALF
) -> Patch:
    """`primary` is the part of each semi-width that is primary."""
    left, right = (TrackEdge(track, side, semi_width.scaled(primary), semi_width) for side in (LEFT, RIGHT))
    return corridor(left, right, first, last)


def sector(centre: Point, start: Corner, sweep: float) -> Patch:
    """Both edges swung about a point, by no more than half a circle."""
    assert abs(sweep) <= math.pi
    gap, radius = abs(start.primary - centre), abs(start.outer - centre)
    radial = (start.outer - centre) / radius
    return Patch(
        hull(centre, outside_arc(centre, radius, radial, sweep)),
        hull(centre, outside_arc(centre, gap, radial, sweep)),
        (OffsetEdge(shapely.Point(centre.real, centre.imag), radius - gap, gap),),
    )
