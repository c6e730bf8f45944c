"""Wind spirals: how far out a turning aircraft can be, whichever way the wind blows."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pansops.areas.arrival import Window
from pansops.areas.patch import Corner, OffsetEdge, Patch
from pansops.areas.shapes import ARC_STEP, Side, along, hull, opposite, steps, turned
from pansops.geodesy.plane import Direction, Floats, Point, Points


@dataclass(frozen=True)
class Turning:
    """How the aircraft turns."""

    tas_ms: float
    wind_ms: float
    radius_m: float
    bounding_circles: bool = False

    @property
    def drift(self) -> float:
        """The largest drift angle."""
        return math.asin(self.wind_ms / self.tas_ms)


@dataclass(frozen=True)
class Spiral:
    """The envelope of circles of radius θE on the still-air turn that begins at `corner`.

    It is described by its tangents. A tangent's `track` is its angle from `direction`, toward `side`.
    """

    corner: Corner
    direction: Direction
    side: Side
    turning: Turning

    def outward(self, track: Floats) -> Points:
        return np.asarray(-1j * self.side * self.direction * np.exp(1j * self.side * track))

    def contact(self, track: Floats) -> Points:
        """Where each tangent touches. The heading there is the track plus the drift angle."""
        radius, heading = self.turning.radius_m, track + self.turning.drift
        centre = self.corner.primary + 1j * self.side * self.direction * radius
        blown = heading * radius * self.turning.wind_ms / self.turning.tas_ms
        contact = centre + radius * self.outward(heading) + blown * self.outward(track)
        return self._bounded(contact, centre, track) if self.turning.bounding_circles else contact

    def _bounded(self, contact: Points, centre: Point, track: Floats) -> Points:
        """Whichever lies furthest out of the spiral and its three bounding circles."""
        radius, outward = self.turning.radius_m, self.outward(track)
        e = math.pi / 2 * radius * self.turning.wind_ms / self.turning.tas_ms
        for quarter, size in enumerate((math.hypot(radius, e), radius + e, radius + 2 * e)):
            on_circle = centre + e * self.direction * (1j * self.side) ** quarter + size * outward
            further = (((on_circle - contact) / outward).real > 0) & (track >= (quarter - 1) * math.pi / 2)
            contact = np.where(further, on_circle, contact)
        return contact

    def touching(self, track: float) -> Point:
        return complex(self.contact(np.array(max(track, -self.turning.drift))))

    def points(self, until: float, offset: float = 0.0) -> Points:
        """Corners between successive tangents, so that every chord lies outside the spiral."""
        first = -self.turning.drift
        if until <= first + 1e-6:
            return np.array([self.corner.primary])
        tracks = np.linspace(first, until, steps(until - first) + 1)
        outward, step = self.outward(tracks), tracks[1] - tracks[0]
        contact = self.contact(tracks) + offset * outward
        run = ((contact[1:] - contact[:-1]) / outward[1:]).real / math.sin(step)
        corners = contact[:-1] + run * 1j * self.side * outward[:-1]
        return np.hstack([contact[0], corners, contact[-1]])

    def is_inside(self, point: Point, track: float) -> bool:
        """Whether the aircraft must turn further than `track` to head for the point."""
        return along(self.touching(track) - point, complex(self.outward(np.array(track)))) > 0

    def track_to(self, fix: Point, at_most: float) -> float | None:
        """The first tangent that leads to the fix."""
        tracks = np.arange(-self.turning.drift, at_most, ARC_STEP)
        for _ in range(2):
            inside = ((self.contact(tracks) - fix) / self.outward(tracks)).real
            leaving = np.flatnonzero((inside[:-1] > 0) & (inside[1:] <= 0))
            if not leaving.size:
                return None
            ends, gaps = tracks[leaving[0] :][:2], inside[leaving[0] :][:2]
            tracks = np.linspace(ends[0], ends[1], 64)
        return float(np.interp(0.0, gaps[::-1], ends[::-1]))


def still_intercepting(
    window: Window, inbound: Direction, side: Side, turning: Turning, intercept: float
) -> list[Spiral]:
    """Spirals for an aircraft that meets a turn toward `side` while it still heads `intercept` the other way."""
    if side not in window.unsettled:
        return []
    # It would begin to roll out this far short of its track.
    lead = 1j * side * inbound * turning.radius_m * (1 - math.cos(intercept))
    outer = window.latest[opposite(side)]
    corners = Corner(outer.primary + lead, outer.outer + lead), window.latest[side]
    return [Spiral(corner, turned(inbound, -side * intercept), side, turning) for corner in corners]


@dataclass(frozen=True)
class Envelope:
    """Points on primary and outer edges. Their convex hulls join spirals by common tangents."""

    primary: Points
    outer: Points
    width: float

    @classmethod
    def of(cls, corners: Sequence[Corner], spirals: Sequence[tuple[Spiral, float]] = ()) -> "Envelope":
        """Round some corners, and some spirals, each up to its last tangent."""
        width = max(corner.width for corner in (*corners, *(spiral.corner for spiral, _ in spirals)))
        primary = [spiral.points(until) for spiral, until in spirals]
        outer = [spiral.points(until, spiral.corner.width) for spiral, until in spirals]
        return cls(
            np.hstack([[corner.primary for corner in corners], *primary]),
            np.hstack([[corner.outer for corner in corners], *outer]),
            width,
        )

    def including(self, primary: Points | Point, outer: Points | Point) -> "Envelope":
        return Envelope(np.hstack([self.primary, primary]), np.hstack([self.outer, outer]), self.width)

    def furthest(self, outward: Direction) -> Corner:
        """Where the tangent that faces `outward` touches."""
        point = complex(self.primary[np.argmax((self.primary / outward).real)])
        width = float(((self.outer - point) / outward).real.max())
        return Corner(point, point + max(width, self.width / 4) * outward)

    def patch(self) -> Patch:
        primary = hull(self.primary)
        return Patch(hull(self.primary, self.outer), primary, (OffsetEdge(primary, self.width),))
