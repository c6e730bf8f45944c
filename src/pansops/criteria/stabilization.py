"""Minimum stabilization distance (MSD): the length of leg that a turn takes up."""

import math

from pansops.criteria.catalogue import Category
from pansops.criteria.flight import radius_of_turn
from pansops.criteria.in_force import Criteria


def fly_by_msd(
    turn_rad: float, tas_ms: float, bank_rad: float, criteria: Criteria, category: Category | None = None
) -> float:
    """r·tan(A/2) + c·V."""
    turn = max(turn_rad, criteria("msd_least_turn", category))
    radius = radius_of_turn(tas_ms, bank_rad, criteria)
    return radius * math.tan(turn / 2) + criteria("msd_fly_by_time", category) * tas_ms


def fly_over_msd(
    turn_rad: float, tas_ms: float, bank_rad: float, criteria: Criteria, category: Category | None = None
) -> float:
    """The turn past the new course, the intercept at α, the roll-out, and the time to bank."""
    turn = max(turn_rad, criteria("msd_least_turn", category))
    intercept = criteria("msd_intercept")
    radius = radius_of_turn(tas_ms, bank_rad, criteria)
    roll_out_radius = radius_of_turn(tas_ms, criteria("msd_roll_out_bank"), criteria)
    return (
        radius * math.sin(turn)
        + radius * math.cos(turn) * math.tan(intercept)
        + radius * (1 / math.sin(intercept) - 2 * math.cos(turn) / math.cos(intercept))
        + roll_out_radius * math.tan(intercept / 2)
        + criteria("msd_fly_over_time", category) * tas_ms
    )
