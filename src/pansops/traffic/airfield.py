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
        return float(abs(np.hstack([self.thresholds, self.ends, 0])).max()) + _BESIDE_ARP_M

    def ground(self, places: Points) -> tuple[Flags, Floats]:
        """Whether each place is on the aerodrome, and the elevation of the runway nearest to it."""
        gap, elevation = np.full(len(places), np.inf), np.full(len(places), self.elevation_m)
        for start, end, low, high in zip(
            self.thresholds, self.ends, self.threshold_elevations_m, self.end_elevations_m, strict=True
        ):
            share = np.clip(((places - start) / (end - start)).real, 0, 1)
            away = abs(places - start - share * (end - start))
            elevation = np.where(away < gap, low + share * (high - low), elevation)
            gap = np.minimum(gap, away)
        inside = (gap < _BESIDE_RUNWAY_M) | (abs(places) < _BESIDE_ARP_M)
        for neighbour in self.neighbours.values():
            inside &= abs(places - neighbour) > np.minimum(gap, abs(places))
        return inside, elevation

    def neighbour_at(self, place: Point) -> str | None:
        gaps = {name: abs(place - each) for name, each in self.neighbours.items()}
        nearest = min(gaps, key=gaps.__getitem__, default=None)
        return nearest if nearest and gaps[nearest] < min(_BESIDE_NEIGHBOUR_M, abs(place)) else None
