"""A leg as flown, with its lateral area."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pansops.areas.arrival import RUN_ON_M, Arrival, Section
from pansops.areas.patch import Patch, cut, straight_area
from pansops.areas.shapes import turned
from pansops.areas.track import Arc, Line, Profile, Track
from pansops.geodesy.plane import Direction, Points
from pansops.procedures.coding import CodedLeg
from pansops.procedures.layout import Mark
from pansops.procedures.performance import Performance
from pansops.units import DEG

STRAIGHT = 1 * DEG
"""A smaller change of course is rounding in the coordinates, not a turn."""


@dataclass
class Stretch:
    """One leg as flown, from the earliest point of the turn onto it.

    `origin` names the fix before. `angle` is the turn there, positive to the left. `arrivals` has
    one entry for each direction from which the fix may be reached. `tolerance_m`, before and after the
    fix, takes the place of its ATT. A large turn at a MAPt may wait until `waits_m` past it. The last
    `overrun_m` of a heading are there for the area alone, because the turn onto it may end late.
    """

    leg: CodedLeg
    track: Track
    arrivals: list[Arrival]
    path: Points
    origin: str = ""
    angle: float = 0.0
    method: str = ""
    performance: Performance | None = None
    intercepts: bool = False
    earliest_m: float = 0.0
    earliest: list[Section] = field(default_factory=list)
    tolerance_m: tuple[float, float] | None = None
    waits_m: float = 0.0
    overrun_m: float = 0.0
    patches: list[Patch] = field(default_factory=list)
    marks: list[Mark] = field(default_factory=list)

    @property
    def inbound(self) -> Direction:
        """The nominal direction at the end of the leg."""
        return self.track.direction_at(self.track.length)

    @property
    def turned(self) -> float:
        """The largest change of track on the way, counting an RF arc and an intercept."""
        if isinstance(self.track, Arc):
            return abs(self.angle) + abs(self.track.sweep)
        if self.intercepts:
            steps = np.diff(self.path)
            steps = steps[np.abs(steps) > 1.0]
            entry = turned(self.inbound, -self.angle)
            return float(np.abs(np.angle(steps / entry)).max(initial=abs(self.angle)))
        return abs(self.angle)

    @property
    def is_turn(self) -> bool:
        return abs(self.angle) >= STRAIGHT


def begin(leg: CodedLeg, track: Track, semi_width: Profile) -> Stretch:
    """The first fix, reached along the track that leaves it."""
    line = Line(track.start, track.direction_at(0.0))
    width = Profile.level(semi_width.at(0.0))
    arrival = Arrival(line, width, (straight_area(line, width, -RUN_ON_M, RUN_ON_M),))
    return Stretch(leg, line, [arrival], np.array([track.start]))


def ending(last: Stretch, att_m: float) -> list[Patch]:
    """The area past the last fix, to its latest tolerance. A DF leg's area has that already."""
    if last.leg.path == "DF":
        return []
    return [p for arrival in last.arrivals for p in cut(arrival.up_to(att_m), arrival.fix, arrival.direction)]


def up_to_bisector(stretch: Stretch, after: Stretch) -> list[Patch]:
    """A leg's altitude holds round a fly-by turn as far as the bisector, where the next leg takes over."""
    if not after.is_turn or stretch.leg.fly_over:
        return stretch.patches
    fix, inbound = stretch.track.end, stretch.inbound
    before_turn = cut(stretch.patches, fix + after.earliest_m * inbound, -inbound)
    if isinstance(stretch.track, Arc):
        before_turn = stretch.patches
    return before_turn + cut([*stretch.patches, *after.patches], fix, -turned(inbound, after.angle / 2))


def to_last_fix(stretches: Sequence[Stretch]) -> Sequence[Stretch]:
    """Without the climbs to an altitude that follow. Up to there, nothing limits how high an aircraft is."""
    return stretches[: max((n for n, each in enumerate(stretches, 1) if each.leg.path != "CA"), default=0)]


def nominal_path(stretches: Sequence[Stretch]) -> Points:
    """Each stretch's path holds its turn, so the fixes between them are left out."""
    path = np.hstack([*(stretch.path for stretch in stretches), stretches[-1].track.end])
    return np.asarray(path[np.append(True, np.abs(np.diff(path)) > 0.01)])
