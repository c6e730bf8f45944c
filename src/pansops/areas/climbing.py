"""Rules for departures: the gradient that an obstacle needs, or the altitude from which a given climb must start."""

from dataclasses import dataclass

import numpy as np
import shapely

from pansops.areas.rules import Distance, Moc, Shortest, Term, Working
from pansops.areas.shapes import Discs, vertices, xy
from pansops.areas.track import Line
from pansops.geodesy.plane import Floats

PER_KM = 1000.0
"""A gradient is demanded in metres a kilometre, so that the search's tolerance suits it."""


@dataclass(frozen=True)
class Clearance:
    """`margin` of the distance flown, but no less than `least` and no more than `most_m`.

    The distance flown is `distance` plus dr, the way to the point from which that is measured: `before_m`,
    or along `axis` to the nearest point of the initiation area. Obstacles cleared below `close_in_m` are exempt.
    """

    distance: Distance
    margin: float
    least: Moc
    most_m: float
    before_m: float = 0.0
    axis: Line | None = None
    close_in_m: float = -np.inf

    def flown(self, discs: Discs) -> Floats:
        """The most, for each disc."""
        flown = np.maximum(self.distance(discs) + 2 * discs.radius, 0) + self.before_m
        if self.axis is None or not discs.radius.size:
            return flown
        assert isinstance(self.distance, Shortest)
        nearest = vertices(shapely.shortest_line(self.distance.shape, shapely.points(xy(discs.centre))))[::2]
        return flown + np.maximum(self.axis.locate(Discs(nearest, discs.radius))[0] + discs.radius, 0)

    def __call__(self, discs: Discs, share: Floats) -> Floats:
        return share * np.minimum(np.maximum(self.margin * self.flown(discs), self.least.m), self.most_m)

    def term(self, disc: Discs, share: float) -> Term:
        full, flown = float(self(disc, np.ones(1))[0]), float(self.flown(disc)[0])
        if full == self.least.m and full:
            return self.least.term(share)
        remark = " (its most)" if full == self.most_m else f" ({100 * self.margin:.3g} % of {flown:.0f} m)"
        return Moc(full, ("departure_margin",), remark).term(share)


@dataclass(frozen=True)
class ClimbFrom:
    """The altitude at which a climb at `gradient` must start."""

    clearance: Clearance
    gradient: float

    def demand(self, discs: Discs, share: Floats, elevation_m: Floats) -> Floats:
        cleared = elevation_m + self.clearance(discs, share)
        start = cleared - self.gradient * np.maximum(self.clearance.distance(discs), 0)
        return np.where(cleared <= self.clearance.close_in_m, -np.inf, start)

    def limit(self, discs: Discs, share: Floats, minimum_m: float) -> Floats:
        reached = minimum_m + self.gradient * np.maximum(self.clearance.distance(discs), 0)
        return np.maximum(reached, self.clearance.close_in_m) - self.clearance(discs, share)

    def explain(self, disc: Discs, share: float, elevation_m: float) -> Working:
        distance, moc = max(float(self.clearance.distance(disc)[0]), 0), self.clearance.term(disc, share)
        if not self.gradient:
            return Working("elevation + MOC", share, (moc,))
        climb = Term(
            f"{100 * self.gradient:.3g} % × {self.clearance.distance.describe(distance)}",
            -self.gradient * distance,
        )
        return Working("elevation + MOC − gradient × distance", share, (moc, climb))


@dataclass(frozen=True)
class Gradient:
    """The gradient, in metres a kilometre, of a climb that starts at `start_m`."""

    clearance: Clearance
    start_m: float

    def _distance(self, discs: Discs) -> Floats:
        return np.maximum(self.clearance.distance(discs), 1.0)

    def demand(self, discs: Discs, share: Floats, elevation_m: Floats) -> Floats:
        cleared = elevation_m + self.clearance(discs, share)
        gradient = PER_KM * np.maximum(cleared - self.start_m, 0) / self._distance(discs)
        return np.where(cleared <= self.clearance.close_in_m, -np.inf, gradient)

    def limit(self, discs: Discs, share: Floats, minimum_m: float) -> Floats:
        reached = self.start_m + minimum_m / PER_KM * self._distance(discs)
        return np.maximum(reached, self.clearance.close_in_m) - self.clearance(discs, share)

    def explain(self, disc: Discs, share: float, elevation_m: float) -> Working:
        moc, distance = self.clearance.term(disc, share), float(self._distance(disc)[0])
        gradient = (elevation_m + moc.value_m - self.start_m) / distance
        start = Term("the start of the climb, above the DER", -self.start_m, ("departure_start_height",))
        formula = f"height to gain; ÷ {self.clearance.distance.describe(distance)} = {gradient:.2%}"
        return Working(formula, share, (moc, start), is_altitude=False)
