"""A route as the autopilot sees it: steps, each with one way of steering and one way of ending."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from enum import IntEnum
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pansops.geodesy.plane import Direction, Point
from pansops.validation.flying.assumptions import INTERCEPT

Array = NDArray[Any]
SIDES = {"left": 1, "right": -1, None: 0}
# These are plain numbers because numpy is slow to compare an array with an enum.
LINE, ARC, DIRECT, COURSE, HEADING = range(5)
AT_FIX, AT_ALTITUDE, AT_INTERCEPT, TIMED, TURNED, FLOWN = range(6)


class Phase(IntEnum):
    """Chooses the criteria for a step, and the areas that must contain it."""

    UNPROTECTED = 0
    ARRIVAL = 1
    INITIAL = 2
    INTERMEDIATE = 3
    FINAL = 4
    MISSED = 5
    DEPARTURE = 6
    HOLDING = 7


@dataclass
class Step:
    """Sides are +1 for left. A `patterned` step belongs to a hold or reversal, and is no coded leg."""

    name: str
    phase: Phase
    steer: int
    end: int
    fix: Point
    direction: Direction
    length: float
    role: str = ""
    patterned: bool = False
    turn: int = 0
    intercept: float = INTERCEPT
    fly_by: bool = False
    onward: Direction = 1 + 0j
    centre: Point = 0j
    radius: float = 1.0
    side: int = 0
    # A timed step also goes this share of its still-air distance from `fix`.
    time: float = 0.0
    timing: float = 0.0
    reach: float = 0.0
    # Steps to move on by, or 0 at the end. At a holding fix, `entries` is the side of the hold.
    advance: int = 1
    entries: int = 0

    # The cross-track tolerance is xtt + spread × (distance from source − spread_from), up to xtt_max.
    xtt: float = 0.0
    xtt_max: float = math.inf
    xtt_end: float = math.inf
    source: Point = 0j
    spread: float = 0.0
    spread_from: float = 0.0
    att: float = 0.0
    att_ratio: float = 0.0
    course_error: float = 0.0

    bank: float = 0.0
    arc_bank: float = math.inf
    roll_rate: float = 0.0
    turn_rate: float = 0.0
    reaction: float = 0.0

    # IAS of the slowest and fastest flights: on the step, at its end, and until the turn onto it is complete.
    slow: float = 0.0
    fast: float = 0.0
    slow_end: float = math.inf
    fast_end: float = math.inf
    turn_ias: float = math.inf
    ias_limit: float = math.inf

    # `altitude` is as coded. `target` is where a descent aims, or a climb levels off.
    altitude: float = math.nan
    target: float = math.nan
    climbs: bool = False
    levels_off: bool = False
    descent: float = 0.0
    sink: float = 0.0
    minimum: float = -math.inf
    goes_around: bool = False
    gradient: float = 0.0
    gradient_until: float = math.inf
    gradient_after: float = 0.0

    # Straight lines in altitude, for the design wind and for the logarithm of TAS / IAS.
    wind: float = 0.0
    wind_slope: float = 0.0
    tas: float = 0.0
    tas_slope: float = 0.0
    is_mapt: bool = False
    after_reversal: bool = False


@dataclass(frozen=True)
class StepRoute:
    """`xtt` is the tolerance at the start, and `ias` the highest speed there."""

    steps: list[Step]
    start: Point
    direction: Direction
    altitude: float
    xtt: float
    ias: float


class Arrays(SimpleNamespace):
    """Arrays of one length, by name."""

    def take(self, chosen: Array) -> "Arrays":
        return Arrays(**{name: column[chosen] for name, column in vars(self).items()})

    def put(self, where: Array, table: "Arrays", rows: Array) -> None:
        for name, column in vars(self).items():
            column[where] = getattr(table, name)[rows]

    @classmethod
    def joined(cls, parts: Sequence["Arrays"]) -> "Arrays":
        return cls(
            **{name: np.concatenate([getattr(each, name) for each in parts]) for name in vars(parts[0])}
        )


def table_of(steps: Sequence[Step]) -> Arrays:
    kinds: dict[object, type] = {Phase: int, int: int, bool: bool, float: float, complex: complex}
    return Arrays(
        **{
            each.name: np.array([getattr(step, each.name) for step in steps], kinds[each.type])
            for each in fields(Step)
            if each.type is not str
        }
    )


def backward(steps: Sequence[Step]) -> list[tuple[Step, Step]]:
    """Each step with the one that follows it, from the end of the route."""
    return [(step, steps[index + step.advance]) for index, step in enumerate(steps) if step.advance][::-1]


def unit(vector: complex, otherwise: Direction = 1 + 0j) -> Direction:
    return vector / abs(vector) if abs(vector) > 1e-3 else otherwise
