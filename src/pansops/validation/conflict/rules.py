"""What counts as a conflict."""

from dataclasses import dataclass, field

import numpy as np

from pansops.design.conflict import Correlation
from pansops.errors import InputError
from pansops.geodesy.plane import Point, Points
from pansops.traffic.series import Flags
from pansops.units import FT, NM


@dataclass(frozen=True)
class Rules:
    """Nothing counts while both aircraft are within `zone_m` of the `runways`, or either is under `above_m`."""

    horizontal_m: float = 3 * NM
    vertical_m: float = 1000 * FT
    correlation: Correlation = field(default_factory=Correlation)
    runways: tuple[tuple[Point, Point], ...] = ()
    zone_m: float = 0.0
    above_m: float = -np.inf

    def __post_init__(self) -> None:
        if not (self.horizontal_m > 0 and self.vertical_m > 0):
            raise InputError("horizontal_m and vertical_m must be more than zero.")

    def by_runway(self, points: Points) -> Flags:
        near = np.zeros(points.shape, bool)
        for start, end in self.runways:
            along = np.clip(((points - start) / (end - start)).real, 0, 1)
            near |= abs(points - start - along * (end - start)) < self.zone_m
        return near
