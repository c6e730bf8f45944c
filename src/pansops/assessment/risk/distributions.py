"""How far aircraft stray from an ILS path. docs/collision-risk.md gives the standing of each figure.

An aircraft's place in a distribution is its `rarity`: it strays further, to one given side, than all
but exp(−rarity) / 2 of aircraft. Rarity 0 is on the path, and 15.4 is one in ten million.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pansops.criteria.oas import LOCALIZERS_M
from pansops.geodesy.plane import Floats
from pansops.units import DEG

# Metres of deviation for each rarity and range. It never falls as either grows.
Spread = Callable[[Floats, Floats], Floats]

NOT_THE_CRM = "It is advisory, and is not the ICAO Collision Risk Model (CRM)."

# Total standard deviations for a 3° glide path and a localizer 3000 m past the threshold.
_RANGES_M = np.array([1200.0, 4200.0, 7800.0])
_LATERAL_M = np.array([16.4, 35.9, 67.5])
_VERTICAL_M = np.array([5.8, 13.6, 27.4])
_ANGLE = 3 * DEG
_LOCALIZER_M = 3000.0

# The localizer's own part of the lateral total. Full scale, 150 µA, is half of the 210 m sector.
_BEAM_CENTRING_M = 2.3
_RECEIVER_CENTRING_UA = 5.0
_BENDS_UA = np.interp(_RANGES_M, [1200.0, 7800.0], [3.0, 8.5])
_M_PER_UA = 105 / 150

# Fitted so that the 1e-7 contour lies near the OAS. A tail of 1 is double exponential; more is heavier.
_LATERAL_TAIL = 1.3
_VERTICAL_TAIL = 0.85
_DRIFT_PER_M = 0.012

# The share of approaches taken to lose more than the height loss margin.
_BEYOND_MARGIN = 1e-7


def modelled_drift(rarity: Floats, flown_m: Floats) -> Floats:
    """The lateral deviation that is added over `flown_m` of missed approach."""
    return _DRIFT_PER_M * flown_m * _in_sigmas(rarity, _LATERAL_TAIL)


@dataclass(frozen=True)
class Distributions:
    """`Distributions()` is the built-in model. A spread that is given replaces that part of it."""

    description: str = (
        "A heavy-tailed model of Cat I deviations, fitted so that its 1e-7 contour lies near the OAS. "
        + NOT_THE_CRM
    )
    lateral: Spread | None = None
    vertical: Spread | None = None
    drift: Spread = modelled_drift

    def lateral_for(self, localizer_m: float) -> Spread:
        if self.lateral:
            return self.lateral
        # The rest of the total is piloting, which is taken not to depend on the localizer's distance.
        piloting = _LATERAL_M**2 - _localizer_variance(_LOCALIZER_M)
        variance = piloting + _localizer_variance(
            float(np.clip(localizer_m, LOCALIZERS_M[0], LOCALIZERS_M[-1]))
        )
        return _modelled(np.sqrt(variance), _LATERAL_TAIL)

    def vertical_for(self, angle: float) -> Spread:
        # Every glide path component is a fraction of the angle, so the total scales with it.
        return self.vertical or _modelled(_VERTICAL_M * math.tan(angle) / math.tan(_ANGLE), _VERTICAL_TAIL)


def loses_more(loss_m: Floats, margin_m: float) -> Floats:
    """The probability of sinking more than `loss_m` below the OCH: a Rayleigh distribution."""
    return np.exp(math.log(_BEYOND_MARGIN) * (np.maximum(loss_m, 0) / margin_m) ** 2)


def at_range(ranges_m: Floats, deviations_m: Floats, range_m: Floats) -> Floats:
    """Interpolates column i of `deviations_m`, whose rows are at `ranges_m`, to `range_m[i]`.

    Short of the first range the deviation holds. Past the last it keeps its slope, or grows in
    proportion to range if that is more.
    """
    range_m = np.maximum(range_m, ranges_m[0])
    row = np.clip(np.searchsorted(ranges_m, range_m), 1, len(ranges_m) - 1)
    column = np.arange(len(range_m))
    near, far = deviations_m[row - 1, column], deviations_m[row, column]
    straight = near + (far - near) * (range_m - ranges_m[row - 1]) / (ranges_m[row] - ranges_m[row - 1])
    beyond = np.maximum(straight, far * range_m / ranges_m[-1])
    return np.asarray(np.where(range_m > ranges_m[-1], beyond, straight))


def _localizer_variance(localizer_m: float) -> Floats:
    at_threshold = _BEAM_CENTRING_M**2 + _M_PER_UA**2 * (_RECEIVER_CENTRING_UA**2 + _BENDS_UA**2)
    return np.asarray(at_threshold * (1 + _RANGES_M / localizer_m) ** 2)


def _in_sigmas(rarity: Floats, tail: float) -> Floats:
    """A two-sided Weibull distribution of unit variance."""
    return np.asarray(rarity**tail / math.sqrt(math.gamma(1 + 2 * tail)))


def _modelled(sigmas_m: Floats, tail: float) -> Spread:
    slope = (sigmas_m[1] - sigmas_m[0]) / (_RANGES_M[1] - _RANGES_M[0])
    ranges = np.append(0.0, _RANGES_M)
    sigmas = np.append(sigmas_m[0] - slope * _RANGES_M[0], sigmas_m)

    def spread(rarity: Floats, range_m: Floats) -> Floats:
        return at_range(ranges, np.outer(sigmas, _in_sigmas(rarity, tail)), range_m)

    return spread
