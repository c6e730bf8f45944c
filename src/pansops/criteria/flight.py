"""Airspeed, wind and the geometry of a steady turn."""

import math
from collections.abc import Sequence

from pansops.criteria.in_force import Criteria
from pansops.errors import InputError
from pansops.units import DEG, FT, KT

_TURN_CONSTANT = 3431 / math.pi * DEG * KT  # rate = this × tan(bank) / TAS; 3431 is for knots and °/s


def true_airspeed(
    ias_ms: float, altitude_m: float, criteria: Criteria, isa_deviation_c: float | None = None
) -> float:
    """TAS = IAS × 171233 × √(288 + ΔT − L) / (288 − L)^2.628, with L = 0.006496 °C a metre."""
    if not -500 <= altitude_m <= 20_000:
        raise InputError(f"an altitude of {altitude_m:.0f} m is out of range. Give -500 m to 20000 m.")
    isa_kelvin = 288 - 0.006496 * altitude_m
    kelvin = isa_kelvin + (criteria("isa_deviation") if isa_deviation_c is None else isa_deviation_c)
    return ias_ms * 171233 * math.sqrt(kelvin) / math.pow(isa_kelvin, 2.628)


def rate_of_turn(tas_ms: float, bank_rad: float, criteria: Criteria) -> float:
    """Radians a second, no faster than the standard rate."""
    return min(criteria("turn_rate_max"), _TURN_CONSTANT * math.tan(bank_rad) / tas_ms)


def radius_of_turn(tas_ms: float, bank_rad: float, criteria: Criteria) -> float:
    return tas_ms / rate_of_turn(tas_ms, bank_rad, criteria)


def bank_for_radius(ground_speed_ms: float, radius_m: float) -> float:
    """The bank that holds an arc over the ground."""
    return math.atan(ground_speed_ms**2 / (_TURN_CONSTANT * radius_m))


def icao_wind(altitude_m: float, criteria: Criteria) -> float:
    """2h + 47 kt, with h in thousands of feet."""
    return criteria("icao_wind_base") + criteria("icao_wind_per_1000_ft") * altitude_m / (1000 * FT)


def local_wind(levels: Sequence[tuple[float, float]], altitude_m: float, default_ms: float) -> float:
    """The 95 % wind from (altitude, speed) levels. Above the highest, no less than the default."""
    if not levels:
        return default_ms
    ordered = sorted(levels)
    below = ordered[0]
    for level in ordered:
        if altitude_m <= level[0]:
            share = (altitude_m - below[0]) / (level[0] - below[0]) if level is not below else 0.0
            return below[1] + share * (level[1] - below[1])
        below = level
    return max(below[1], default_ms)
