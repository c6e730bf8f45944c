"""What an obstacle demands of an altitude, and how high an obstacle an altitude allows."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import Discs
from pansops.areas.track import Line
from pansops.geodesy.plane import Floats


@dataclass(frozen=True)
class Term:
    """One line of a sum, with the keys of the criteria behind it."""

    label: str
    value_m: float
    criteria: tuple[str, ...] = ()


@dataclass(frozen=True)
class Working:
    """The obstacle's elevation plus these terms is its demand, unless that is no altitude."""

    formula: str
    share: float
    terms: tuple[Term, ...]
    is_altitude: bool = True


class Rule(Protocol):
    """Demand never falls as elevation or share rises. Answers hold for the worst point of each disc."""

    def demand(self, discs: Discs, share: Floats, elevation_m: Floats) -> Floats: ...

    def limit(self, discs: Discs, share: Floats, minimum_m: float) -> Floats: ...

    def explain(self, disc: Discs, share: float, elevation_m: float) -> Working: ...


@dataclass(frozen=True)
class Moc:
    """A minimum obstacle clearance. `remark` says how it was increased, if it was."""

    m: float
    criteria: tuple[str, ...]
    remark: str = ""

    def term(self, share: float) -> Term:
        where = "primary area" if share >= 1 else f"× {share:.3f} in the secondary area"
        return Term(f"MOC {self.m:.1f} m{self.remark}, {where}", self.m * share, self.criteria)


Exempting = Callable[[Discs], Floats]
"""The altitude up to which obstacles anywhere in each disc are ignored."""


@dataclass(frozen=True)
class Exemption:
    """A plane that descends along `line` from `altitude_m`; obstacles under it are ignored."""

    line: Line
    altitude_m: float
    gradient: float

    def __call__(self, discs: Discs) -> Floats:
        station, _, spread = self.line.locate(discs)
        furthest = np.maximum(station + spread, 0)
        return np.where(furthest <= self.line.length, self.altitude_m - self.gradient * furthest, -np.inf)


@dataclass(frozen=True)
class Level:
    """Clearance below a level altitude."""

    moc: Moc
    exemption: Exempting | None = None

    def demand(self, discs: Discs, share: Floats, elevation_m: Floats) -> Floats:
        demand = elevation_m + self.moc.m * share
        return np.where(elevation_m <= self.exemption(discs), -np.inf, demand) if self.exemption else demand

    def limit(self, discs: Discs, share: Floats, minimum_m: float) -> Floats:
        limit = minimum_m - self.moc.m * share
        return np.maximum(limit, self.exemption(discs)) if self.exemption else limit

    def explain(self, disc: Discs, share: float, elevation_m: float) -> Working:
        return Working("elevation + MOC", share, (self.moc.term(share),))


@dataclass(frozen=True)
class AlongTrack:
    """Distance past the start of `line`; negative before it."""

    line: Line
    name: str

    def __call__(self, discs: Discs) -> Floats:
        station, _, spread = self.line.locate(discs)
        return station - spread

    def describe(self, distance_m: float) -> str:
        return f"{abs(distance_m):.0f} m {'past' if distance_m >= 0 else 'before'} {self.name}"


@dataclass(frozen=True)
class Shortest:
    """The distance `before_m` already flown to a shape, plus the shortest distance from it."""

    shape: BaseGeometry
    name: str
    before_m: float = 0.0

    def __call__(self, discs: Discs) -> Floats:
        return self.before_m + discs.distance_to(self.shape)

    def describe(self, distance_m: float) -> str:
        onward = f"do {distance_m - self.before_m:.0f} m from {self.name}"
        return f"(dz {self.before_m:.0f} m + {onward})" if self.before_m else onward


Distance = AlongTrack | Shortest


@dataclass(frozen=True)
class Climb:
    """Clearance below a climb that starts from the altitude demanded.

    Before the climb starts, `level_moc` is the most that is asked for. Where the climb ends at
    `turn_altitude_m`, an obstacle is also satisfied by an altitude that brings the turn before it.
    """

    moc: Moc
    gradient: float
    distance: Distance
    level_moc: Moc
    turn_altitude_m: float = np.inf
    exemption: Exempting | None = None

    def _level(self, distance: Floats, share: Floats) -> Floats:
        return np.where(distance < 0, max(self.level_moc.m, self.moc.m) * share, np.inf)

    def demand(self, discs: Discs, share: Floats, elevation_m: Floats) -> Floats:
        distance = self.distance(discs)
        climbing = np.minimum(elevation_m + self.moc.m * share, self._ceiling(distance))
        demand = np.minimum(climbing - self.gradient * distance, elevation_m + self._level(distance, share))
        return np.where(elevation_m <= self.exemption(discs), -np.inf, demand) if self.exemption else demand

    def _ceiling(self, distance: Floats) -> Floats:
        # No altitude brings the turn before the start of climb.
        return np.where(distance > 0, self.turn_altitude_m, np.inf)

    def limit(self, discs: Discs, share: Floats, minimum_m: float) -> Floats:
        distance = self.distance(discs)
        reached = minimum_m + self.gradient * distance
        limit = np.maximum(reached - self.moc.m * share, minimum_m - self._level(distance, share))
        if self.exemption:
            limit = np.maximum(limit, self.exemption(discs))
        return np.where(reached >= self._ceiling(distance), np.inf, limit)

    def explain(self, disc: Discs, share: float, elevation_m: float) -> Working:
        distances = self.distance(disc)
        gain = self.gradient * float(distances[0])
        if self._level(distances, np.array([share]))[0] < self.moc.m * share - gain:
            level = max(self.level_moc, self.moc, key=lambda moc: moc.m)
            return Working("elevation + MOC, before the climb starts", share, (level.term(share),))
        label = f"{100 * self.gradient:g} % × {self.distance.describe(float(distances[0]))}"
        climb = Term(label, -gain, ("climb_gradient",))
        if elevation_m + self.moc.m * share > self._ceiling(distances)[0]:
            turn = Term("to the turn altitude, which is reached first", self.turn_altitude_m - elevation_m)
            return Working("turn altitude − gradient × distance", share, (turn, climb))
        return Working("elevation + MOC − gradient × distance", share, (self.moc.term(share), climb))
