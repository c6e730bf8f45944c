"""The aerodrome and its neighbours in the local plane."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pansops.design.model import Design
from pansops.geodesy.plane import Floats, LocalPlane, Point, Points
from pansops.traffic.series import Flags

_BESIDE_RUNWAY_M = 1500.0
_BESIDE_ARP_M = 2000.0
_BESIDE_NEIGHBOUR_M = 8000.0


@dataclass(frozen=True)
class Airfield:
    """The arrays have one element for each runway direction."""

    elevation_m: float
    runways: tuple[str, ...]
    thresholds: Points
    ends: Points
    threshold_elevations_m: Floats
    end_elevations_m: Floats
    neighbours: dict[str, Point]

    @classmethod
    def of(cls, design: Design, plane: LocalPlane) -> Self:
        runways = design.runways.values()
        return cls(
            design.aerodrome.elevation.m,
            tuple(design.runways),
            np.array([plane.point(each.threshold) for each in runways], complex),
            np.array([plane.point(each.end) for each in runways], complex),
            np.array([each.elevation.m for each in runways], float),
            np.array([(each.end_elevation or each.elevation).m for each in runways], float),
            {name: plane.point(place) for name, place in design.traffic.neighbours.items()},
        )

    @property
    def radius_m(self) -> float:
        """Holds the whole aerodrome."""
        return (
            float(abs(np.hstack([self.thresholds, self.ends])).max(initial=_BESIDE_RUNWAY_M)) + _BESIDE_ARP_M
        )

    def ground(self, places: Points) -> tuple[Flags, Floats]:
        """Whether each place is on the aerodrome, and the elevation of the runway nearest to it."""
        gap, elevation = self.nearest_runway(places)
        inside = (gap < _BESIDE_RUNWAY_M) | (
            abs(places) < _BESIDE_ARP_M + _BESIDE_RUNWAY_M * (not self.runways)
        )
        for neighbour in self.neighbours.values():
            inside &= abs(places - neighbour) > np.minimum(gap, abs(places))
        return inside, elevation

    def nearest_runway(self, places: Points) -> tuple[Floats, Floats]:
        """How far it is from each place, and its elevation there."""
        gap, elevation = np.full(len(places), np.inf), np.full(len(places), self.elevation_m)
        if self.runways:
            along, each = self.ends - self.thresholds, np.arange(len(places))
            share = np.clip(((places[:, None] - self.thresholds) / along).real, 0, 1)
            away = abs(places[:, None] - self.thresholds - share * along)
            nearest = away.argmin(axis=1)
            low, high = self.threshold_elevations_m[nearest], self.end_elevations_m[nearest]
            gap, elevation = away[each, nearest], low + share[each, nearest] * (high - low)
        return gap, elevation

    def neighbours_at(self, places: Points) -> list[str | None]:
        """The neighbour, if any, that each place is near, and nearer than this aerodrome."""
        gaps = abs(places[:, None] - np.array([0, *self.neighbours.values()]))
        nearest = np.where(gaps.min(axis=1) < _BESIDE_NEIGHBOUR_M, gaps.argmin(axis=1), 0)
        names = [None, *self.neighbours]
        return [names[each] for each in nearest]
