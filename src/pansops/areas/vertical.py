"""Rules for approaches with vertical guidance, where an obstacle counts only if it penetrates a surface."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.area import Area
from pansops.areas.rules import Distance, Moc, Term, Working
from pansops.areas.shapes import Discs, Side, xy
from pansops.areas.shapes3d import Shape
from pansops.areas.track import Line, Track
from pansops.criteria.oas import Plane
from pansops.geodesy.plane import Floats


@dataclass(frozen=True)
class Axis:
    """x is the distance still to fly to the threshold along `track`, and is `start_m` at its start."""

    track: Track
    threshold_m: float
    start_m: float = 0.0

    def locate(self, discs: Discs) -> tuple[Floats, Floats, Floats]:
        """The least and greatest x in each disc, and the least |y|."""
        station, offset, spread = self.track.locate(discs)
        x = self.start_m - station
        return x - spread, x + spread, np.maximum(np.abs(offset) - discs.radius, 0.0)

    def to_plane(self, region: BaseGeometry) -> BaseGeometry:
        """From x and y, positive to the left, on a straight axis."""
        line = self.track
        assert isinstance(line, Line)
        # Planes that meet at a point leave vertices so close that turning them would make edges cross.
        return shapely.transform(
            shapely.set_precision(region, 1e-3),
            lambda each: xy(line.start + line.direction * (self.start_m - each[:, 0] + 1j * each[:, 1])),
        )


def _gain(gradient: float, slope: float) -> float:
    """A metre more of OCH starts the climb sooner as well as higher, so it gains this many."""
    return 1 + gradient / slope


def equivalent_height(height: Floats, past_origin: Floats, gradient: float, slope: float) -> Floats:
    """ha = (h·cot Z + x − Xz) / (cot Z + cot θ)."""
    return (height - gradient * past_origin) / _gain(gradient, slope)


@dataclass(frozen=True)
class Descent:
    """A vertical path. The climb starts `height_loss` below the OCH, on the parallel through Xz."""

    threshold_m: float
    slope: float
    z_origin_m: float
    height_loss: Term

    @property
    def lowest_m(self) -> float:
        return self.threshold_m + self.height_loss.value_m

    def equivalent(self, height: Floats, past_origin: Floats, gradient: float) -> Floats:
        return equivalent_height(height, past_origin, gradient, self.slope)

    def cleared(self, oca_m: float, past_origin: Floats, gradient: float) -> Floats:
        """The height whose equivalent sets that OCA."""
        return (oca_m - self.lowest_m) * _gain(gradient, self.slope) + gradient * past_origin


def _equivalent_term(change_m: float, gradient: float, where: str) -> Term:
    return Term(f"to the equivalent height, at {100 * gradient:g} % × {where}", change_m, ("climb_gradient",))


@dataclass(frozen=True)
class Advisory:
    """A surface that sets no minimum. Its demand is the depth of penetration."""

    shape: Shape
    axis: Axis

    def surface(self, discs: Discs, share: Floats) -> Floats:
        return self.axis.threshold_m + self.shape.lowest(*self.axis.locate(discs), share)

    def demand(self, discs: Discs, share: Floats, elevation_m: Floats) -> Floats:
        return elevation_m - self.surface(discs, share)

    def limit(self, discs: Discs, share: Floats, minimum_m: float) -> Floats:
        return self.surface(discs, share) + minimum_m

    def explain(self, disc: Discs, share: float, elevation_m: float) -> Working:
        surface = Term(self.describe(disc, share), -float(self.surface(disc, np.array([share]))[0]))
        return Working("elevation − surface", share, (surface,))

    def describe(self, disc: Discs, share: float) -> str:
        first, last, y = (float(each[0]) for each in self.axis.locate(disc))
        x = (first + last) / 2
        return f"the {self.shape.name_at(x, y, share)} surface at x {x:.0f} m, y {y:.0f} m"


@dataclass(frozen=True)
class Penetrable:
    """An obstacle that penetrates demands its height, or past Xz its equivalent height, plus the height loss.

    One that does not is ranked by its margin below the lowest OCA, so that near misses are listed.
    `side_m` is the relief that a missed approach obstacle has at the outer edge of a secondary area.
    From the x `turn_from_m` on, the turn's own area answers for whatever stands above `turn_altitude_m`.
    """

    assessed: Advisory
    descent: Descent
    gradient: float
    side_m: float = 0.0
    missed_above_path: bool = False
    turn_altitude_m: float = np.inf
    turn_from_m: float = np.inf

    def _ceiling(self, x: Floats) -> Floats:
        return np.where(x <= self.turn_from_m, self.turn_altitude_m - self.descent.threshold_m, np.inf)

    def _parts(self, discs: Discs, share: Floats) -> tuple[Floats, Floats, Floats]:
        """The surface before Xz and after it (inf where a disc has no such part), and the greatest x."""
        first, last, y = self.assessed.axis.locate(discs)
        origin, lowest = self.descent.z_origin_m, self.assessed.shape.lowest
        before = np.where(last >= origin, lowest(np.maximum(first, origin), last, y, share), np.inf)
        after = np.where(first < origin, lowest(first, np.minimum(last, origin), y, share), np.inf)
        return before, after, last

    def _och(self, discs: Discs, share: Floats, height: Floats) -> tuple[Floats, Floats, Floats]:
        """As an approach obstacle, as a missed approach obstacle, and as one that does not penetrate."""
        descent, loss = self.descent, self.descent.height_loss.value_m
        before, after, last = self._parts(discs, share)
        past, relieved = descent.z_origin_m - last, height - self.side_m * (1 - share)
        approach = height + loss * share
        if self.missed_above_path:
            approach = np.minimum(approach, descent.equivalent(relieved, past, self.gradient) + loss)
        reached = np.minimum(relieved, self._ceiling(last))
        missed = descent.equivalent(reached, np.maximum(past, 0), self.gradient) + loss
        clear = loss + np.minimum(height - np.minimum(before, after), 0)
        return np.where(height > before, approach, -np.inf), np.where(height > after, missed, -np.inf), clear

    def demand(self, discs: Discs, share: Floats, elevation_m: Floats) -> Floats:
        threshold_m = self.descent.threshold_m
        return np.asarray(threshold_m + np.max(self._och(discs, share, elevation_m - threshold_m), axis=0))

    def limit(self, discs: Discs, share: Floats, minimum_m: float) -> Floats:
        descent = self.descent
        before, after, last = self._parts(discs, share)
        past, relief = descent.z_origin_m - last, self.side_m * (1 - share)
        approach = minimum_m - descent.threshold_m - descent.height_loss.value_m * share
        if self.missed_above_path:
            approach = np.maximum(approach, descent.cleared(minimum_m, past, self.gradient) + relief)
        missed = descent.cleared(minimum_m, np.maximum(past, 0), self.gradient)
        missed = np.where(missed >= self._ceiling(last), np.inf, missed + relief)
        return descent.threshold_m + np.minimum(np.maximum(before, approach), np.maximum(after, missed))

    def explain(self, disc: Discs, share: float, elevation_m: float) -> Working:
        height, loss = elevation_m - self.descent.threshold_m, self.descent.height_loss
        shares = np.array([share])
        approach, missed, clear = (float(each[0]) for each in self._och(disc, shares, np.array([height])))
        surface_m, where = float(self.assessed.surface(disc, shares)[0]), self.assessed.describe(disc, share)
        depth = (
            f"{abs(elevation_m - surface_m):.1f} m {'above' if elevation_m > surface_m else 'under'} {where}"
        )
        if clear >= max(approach, missed):
            return Working(
                f"no more than the height loss: {depth}",
                share,
                (Term("does not count", clear - loss.value_m - height), loss),
            )
        if approach >= missed and approach == height + loss.value_m * share:
            label = loss.label if share >= 1 else f"{loss.label}, × {share:.3f} in the secondary area"
            return Working(
                f"elevation + height loss: {depth}",
                share,
                (Term(label, loss.value_m * share, loss.criteria),),
            )
        past = self.descent.z_origin_m - float(self.assessed.axis.locate(disc)[1][0])
        change = _equivalent_term(
            max(approach, missed) - loss.value_m - height, self.gradient, f"{past:.0f} m past Xz"
        )
        return Working(f"equivalent height + height loss: {depth}", share, (change, loss))


def assessment_surface(area: Area) -> Area | None:
    """The surface alone, if the area has one: its demand is the depth of penetration."""
    if isinstance(area.rule, Penetrable):
        return Area(area.cover, area.rule.assessed)
    return area if isinstance(area.rule, Advisory) else None


@dataclass(frozen=True)
class ClimbFromPath:
    """Clearance in a turning missed approach that starts from a vertical path. `distance` is from Xz."""

    moc: Moc
    gradient: float
    distance: Distance
    descent: Descent
    turn_altitude_m: float = np.inf

    def _ceiling(self, distance: Floats) -> Floats:
        return np.where(distance > 0, self.turn_altitude_m - self.descent.threshold_m, np.inf)

    def demand(self, discs: Discs, share: Floats, elevation_m: Floats) -> Floats:
        distance, height = self.distance(discs), elevation_m - self.descent.threshold_m + self.moc.m * share
        equivalent = self.descent.equivalent(
            np.minimum(height, self._ceiling(distance)), distance, self.gradient
        )
        return self.descent.lowest_m + np.minimum(equivalent, height)

    def limit(self, discs: Discs, share: Floats, minimum_m: float) -> Floats:
        distance = self.distance(discs)
        reached = self.descent.cleared(minimum_m, distance, self.gradient)
        height = np.maximum(reached, minimum_m - self.descent.lowest_m) - self.moc.m * share
        return np.where(reached >= self._ceiling(distance), np.inf, self.descent.threshold_m + height)

    def explain(self, disc: Discs, share: float, elevation_m: float) -> Working:
        moc, loss = self.moc.term(share), self.descent.height_loss
        demand = float(self.demand(disc, np.array([share]), np.array([elevation_m]))[0])
        where = self.distance.describe(float(self.distance(disc)[0]))
        change = _equivalent_term(demand - elevation_m - moc.value_m - loss.value_m, self.gradient, where)
        return Working("equivalent height of (elevation + MOC) + height loss", share, (moc, change, loss))


@dataclass(frozen=True)
class UnderOuterY:
    """Exempts obstacles under the Y surface on one side, for x from `first_m` to `last_m`."""

    axis: Axis
    plane: Plane
    side: Side
    first_m: float
    last_m: float
    top_m: float

    def __call__(self, discs: Discs) -> Floats:
        first, last, y = self.axis.locate(discs)
        height = self.plane.a * first + self.plane.b * y + self.plane.c
        on_side = self.side * self.axis.track.locate(discs)[1] >= discs.radius
        highest = self.plane.a * last + self.plane.b * (y + 2 * discs.radius) + self.plane.c
        within = on_side & (first >= self.first_m) & (last <= self.last_m) & (highest <= self.top_m)
        return np.where(within, self.axis.threshold_m + height, -np.inf)
