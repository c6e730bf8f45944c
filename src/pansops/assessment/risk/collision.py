"""The risk of hitting each obstacle, the total, and the lowest OCH that meets a target.

An aircraft keeps its rank among all aircraft, from right to left and from low to high, for the whole
approach. Those that hit a wall are then a rectangle in the unit square of ranks: a band from side to
side, and all below some rank in height. A wall's risk is its rectangle's area; the total is their union's.

x is from the threshold, positive before it; y is positive to the left; heights are above the threshold.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pansops.areas.vertical import equivalent_height
from pansops.assessment.risk.distributions import Distributions, loses_more
from pansops.geodesy.plane import Floats

TARGET = 1e-7
HIGHEST_OCH_M = 600.0
_OCH_STEP_M = 0.01
# About 1e-26: anything rarer is not told apart.
_RAREST = 60.0
_HALVINGS = 36


@dataclass(frozen=True)
class Aircraft:
    """One category on one ILS. `wheel_height_m` is from the glide path antenna down to the wheels."""

    angle: float
    rdh_m: float
    semi_span_m: float
    wheel_height_m: float
    height_loss_m: float
    z_origin_m: float
    climb_gradient: float
    localizer_m: float

    def __post_init__(self) -> None:
        positive = (self.angle, self.semi_span_m, self.height_loss_m, self.climb_gradient, -self.z_origin_m)
        if not all(value > 0 for value in positive):
            raise ValueError(
                f"{self} needs a positive angle, span, height loss and gradient, and a negative Z origin."
            )


@dataclass(frozen=True)
class Walls:
    """Obstacles as walls across the track. A spike has `left_m` equal to `right_m`."""

    x_m: Floats
    left_m: Floats
    right_m: Floats
    height_m: Floats

    def __post_init__(self) -> None:
        columns = (self.x_m, self.left_m, self.right_m, self.height_m)
        if any(np.shape(column) != (len(self.x_m),) for column in columns):
            raise ValueError("Walls need four arrays of one length.")
        if not np.isfinite(columns).all() or np.any(self.left_m < self.right_m):
            raise ValueError("Walls need finite values, with left_m at least right_m.")


@dataclass(frozen=True)
class Estimate:
    """Risks per approach, in the order of the walls.

    `each` is a wall's risk alone. `shadowed` leaves out aircraft that hit an earlier wall, and sums to `total`.
    """

    each: Floats
    shadowed: Floats
    total: float


def estimate(
    walls: Walls, aircraft: Aircraft, och_m: float, distributions: Distributions | None = None
) -> Estimate:
    ranks = _Ranks(walls, aircraft, distributions or Distributions())
    low = ranks.too_low(och_m)
    each, shadowed = np.zeros(len(low)), np.zeros(len(low))
    taken = np.zeros(len(ranks.shares))
    # Of walls side by side, the highest takes its share first.
    for wall in np.lexsort((-walls.height_m, -walls.x_m)):
        band = slice(ranks.first[wall], ranks.stop[wall])
        each[wall] = low[wall] * ranks.shares[band].sum()
        if each[wall]:
            raised = np.maximum(taken[band], low[wall])
            shadowed[wall] = ((raised - taken[band]) * ranks.shares[band]).sum()
            taken[band] = raised
    return Estimate(each, shadowed, ranks.total(och_m))


def lowest_och(
    walls: Walls, aircraft: Aircraft, target: float = TARGET, distributions: Distributions | None = None
) -> float | None:
    """The lowest OCH whose total is at most `target`, up to 0.01 m high. None if it is over 600 m."""
    ranks = _Ranks(walls, aircraft, distributions or Distributions())
    low, high = aircraft.height_loss_m, HIGHEST_OCH_M
    if ranks.total(low) <= target:
        return low
    if ranks.total(high) > target:
        return None
    while high - low > _OCH_STEP_M:
        middle = (low + high) / 2
        low, high = (low, middle) if ranks.total(middle) <= target else (middle, high)
    return high


class _Ranks:
    """All that does not depend on the OCH.

    The walls' edges cut the aircraft into strips from right to left, with `shares` of them in each.
    A wall stands in the strips from `first` up to `stop`.
    """

    def __init__(self, walls: Walls, aircraft: Aircraft, distributions: Distributions) -> None:
        self._margin_m = aircraft.height_loss_m
        self._equivalent_m = _equivalent_height(walls, aircraft)
        self._low_on_path = _low_on_glide_path(walls, aircraft, distributions)
        right, left = _band(walls, self._equivalent_m, aircraft, distributions)
        # With a cut on the centreline each share is a difference of tails, which keeps tiny ones exact.
        cuts = np.unique(np.concatenate([right, left, [0.0]]))
        self.shares = np.abs(np.diff(np.exp(-np.abs(cuts)) / 2))
        self.first, self.stop = np.searchsorted(cuts, right), np.searchsorted(cuts, left)

    def too_low(self, och_m: float) -> Floats:
        """The share of aircraft under each wall's top: low on the glide path, and not yet climbed clear."""
        return np.minimum(self._low_on_path, loses_more(och_m - self._equivalent_m, self._margin_m))

    def total(self, och_m: float) -> float:
        """The area under the highest rectangle in each strip, in n log n steps."""
        low = self.too_low(och_m)
        # Two runs of 2**level strips cover each band. Each run hands its height down to its halves.
        levels = np.frexp(self.stop - self.first)[1] - 1
        highest = np.zeros(len(self.shares))
        for level in range(levels.max(initial=-1), -1, -1):
            run, chosen = 2**level, levels == level
            highest[run:] = np.maximum(highest[run:], highest[:-run])
            np.maximum.at(highest, self.first[chosen], low[chosen])
            np.maximum.at(highest, self.stop[chosen] - run, low[chosen])
        return float((highest * self.shares).sum())


def _equivalent_height(walls: Walls, aircraft: Aircraft) -> Floats:
    """How low an aircraft must sink to meet each top, at once or in the climb that follows."""
    past_origin = aircraft.z_origin_m - walls.x_m
    climbing = equivalent_height(
        walls.height_m, past_origin, aircraft.climb_gradient, math.tan(aircraft.angle)
    )
    return np.minimum(walls.height_m, climbing)


def _low_on_glide_path(walls: Walls, aircraft: Aircraft, distributions: Distributions) -> Floats:
    spread = distributions.vertical_for(aircraft.angle)
    wheels_m = aircraft.rdh_m + walls.x_m * math.tan(aircraft.angle) - aircraft.wheel_height_m
    rarity = _rarity(lambda rarity: spread(rarity, walls.x_m), wheels_m - walls.height_m)
    tail = np.exp(-np.abs(rarity)) / 2
    return np.where(rarity > 0, tail, 1 - tail)


def _band(
    walls: Walls, equivalent_m: Floats, aircraft: Aircraft, distributions: Distributions
) -> tuple[Floats, Floats]:
    """The signed rarities between which a wing can touch each wall.

    An earlier go-around drifts further, so a higher OCH could add risk beside the track. Instead an
    aircraft counts if any go-around between the ground and the wall's equivalent height would touch.
    """
    lateral = distributions.lateral_for(aircraft.localizer_m)

    def going_around(height_m: Floats) -> Callable[[Floats], Floats]:
        start_m = np.maximum(walls.x_m, (height_m - aircraft.rdh_m) / math.tan(aircraft.angle))
        return lambda rarity: lateral(rarity, start_m) + distributions.drift(rarity, start_m - walls.x_m)

    late, early = going_around(np.zeros(len(equivalent_m))), going_around(np.maximum(equivalent_m, 0))
    right_m, left_m = walls.right_m - aircraft.semi_span_m, walls.left_m + aircraft.semi_span_m
    return (
        np.minimum(_rarity(late, right_m), _rarity(early, right_m)),
        np.maximum(_rarity(late, left_m), _rarity(early, left_m)),
    )


def _rarity(deviation: Callable[[Floats], Floats], offset_m: Floats) -> Floats:
    """The rarity at which `deviation` reaches each offset, with the offset's sign."""
    distance_m = np.abs(offset_m)
    found, step = np.zeros(len(offset_m)), _RAREST
    for _ in range(_HALVINGS):
        step /= 2
        found += step * (deviation(found + step) <= distance_m)
    return np.copysign(found, offset_m)
