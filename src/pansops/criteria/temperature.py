"""What temperature does to a barometric path, and the limits to publish. Temperatures are in °C."""

import math
from dataclasses import dataclass

from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.criteria.ranges import ELEVATION, PATH_ANGLE, Range
from pansops.errors import InputError
from pansops.units import FT

_LAPSE_PER_M = 0.0065
_FAP_HEIGHT = Range("a FAP height", 30, 10_000)


@dataclass(frozen=True)
class TemperatureLimits:
    """Aerodrome temperatures, unrounded. Round the lowest up and the highest down."""

    lowest_c: float
    highest_c: float


def isa_temperature(elevation_m: float) -> float:
    return 15 - _LAPSE_PER_M * elevation_m


def rise_per_degree(threshold_m: float, height_m: float, lapse_per_m: float = _LAPSE_PER_M) -> float:
    """True height gained for each degree above ISA: ln(1 + L·h/(288.15 + L·elevation))/L, with L negative."""
    ELEVATION.check(threshold_m)
    Range("a height", 0, 10_000).check(height_m)
    return -math.log1p(-lapse_per_m * height_m / (288.15 - lapse_per_m * threshold_m)) / lapse_per_m


def temperature_correction(temperature_c: float, threshold_m: float, height_m: float) -> float:
    """Δh: how far an aircraft is below its indicated height. Positive when cold."""
    Range("a temperature", -90, 70, "C").check(temperature_c)
    return (isa_temperature(threshold_m) - temperature_c) * rise_per_degree(threshold_m, height_m)


def effective_vpa(angle: float, temperature_c: float, threshold_m: float, fap_height_m: float) -> float:
    """The angle really flown: tan VPA·(h − Δh)/h. The published table has no RDH term."""
    PATH_ANGLE.check(angle)
    _FAP_HEIGHT.check(fap_height_m)
    true_height = fap_height_m - temperature_correction(temperature_c, threshold_m, fap_height_m)
    return math.atan(math.tan(angle) * true_height / fap_height_m)


def baro_temperature_limits(
    angle: float, threshold_m: float, fap_height_m: float, criteria: Criteria
) -> TemperatureLimits:
    """Where the effective VPA reaches its limits. Δh is linear in temperature, so this is exact."""
    lowest, highest = (
        isa_temperature(threshold_m)
        + _rise_to(criteria(key), angle, fap_height_m) / rise_per_degree(threshold_m, fap_height_m)
        for key in ("effective_vpa_min", "effective_vpa_max")
    )
    return TemperatureLimits(lowest, highest)


def ar_temperature_limits(
    angle: float,
    threshold_m: float,
    aerodrome_m: float,
    fap_height_m: float,
    category: Category,
    criteria: Criteria,
) -> TemperatureLimits:
    """The same for RNP AR. Editions differ on the height error δ, so each limit takes the stricter form."""
    if not criteria.has("ar_vpa_max", category):
        raise InputError(f"RNP AR has no criteria for category {category}. Use A to D.")
    ELEVATION.check(aerodrome_m)

    def temperatures(limit: float) -> list[float]:
        rise_m = _rise_to(limit, angle, fap_height_m)
        logarithmic = rise_m / rise_per_degree(threshold_m, fap_height_m)
        # δ = ΔT·(0.19 + 0.0038a) + 0.032a + 4.9, in feet (second-hand).
        height_ft = fap_height_m / FT
        linear = (rise_m / FT - 0.032 * height_ft - 4.9) / (0.19 + 0.0038 * height_ft)
        return [isa_temperature(aerodrome_m) + deviation for deviation in (logarithmic, linear)]

    steepest = criteria("ar_effective_vpa_factor") * criteria("ar_vpa_max", category)
    return TemperatureLimits(max(temperatures(criteria("effective_vpa_min"))), min(temperatures(steepest)))


def _rise_to(limit: float, angle: float, fap_height_m: float) -> float:
    """The height error at the FAP that turns `angle` into `limit`."""
    PATH_ANGLE.check(angle)
    _FAP_HEIGHT.check(fap_height_m)
    return fap_height_m * (math.tan(limit) / math.tan(angle) - 1)
