"""A MAPt by timing from the FAF, and the table for the chart."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from pansops.criteria.catalogue import Category
from pansops.criteria.flight import true_airspeed
from pansops.criteria.in_force import Criteria
from pansops.procedures.fixes import FixArea
from pansops.procedures.layout import Figure
from pansops.units import FT, KT

_GROUND_SPEEDS_KT = (70, 90, 100, 120, 140, 160, 180)


@dataclass(frozen=True)
class Timing:
    """From the nominal MAPt."""

    early_m: float
    late_m: float
    soc_m: float


def timing(
    faf: FixArea, distance_m: float, elevation_m: float, category: Category, criteria: Criteria
) -> Timing:
    """Each is the worse of the slowest aircraft on a cold day and the fastest on a warm one."""
    slowest = true_airspeed(
        criteria("ias_final_min", category), elevation_m, criteria, criteria("timing_isa_deviation")
    )
    fastest = true_airspeed(criteria("ias_final_max", category), elevation_m, criteria)
    seconds, cases = criteria("timing_tolerance"), []
    for tas in (slowest, fastest):
        blown = criteria("timing_wind") * distance_m / tas
        late = math.hypot(faf.late_m, (seconds + criteria("soc_reaction_time")) * tas, blown)
        transition = criteria("soc_transition_time", category) * (tas + criteria("soc_tailwind"))
        cases.append((math.hypot(faf.early_m, seconds * tas, blown), late, late + transition))
    return Timing(*(max(each) for each in zip(*cases, strict=True)))


def by_ground_speed(distance_m: float, gradient: float) -> Iterator[tuple[int, str, int]]:
    """Each speed in knots, with the time as min:s and the rate of descent in feet a minute."""
    for kt in _GROUND_SPEEDS_KT:
        minutes, seconds = divmod(round(distance_m / (kt * KT)), 60)
        yield kt, f"{minutes}:{seconds:02}", round(gradient * kt * KT * 60 / FT / 10) * 10


def chart_table(distance_m: float, gradient: float) -> Iterator[Figure]:
    for kt, time, rate in by_ground_speed(distance_m, gradient):
        yield Figure("FAF to MAPt, by ground speed", f"{kt} kt", f"{time}, descending at {rate} ft/min")
