"""Which samples are on the ground, and where one flight of an aircraft ends and the next begins."""

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.traffic.series import LONGEST_STEP_S, Flags, Indices, Series, changes, numbered, runs, steps

FALSE_GROUND = "a false ground flag, cleared"
FALSE_AIRBORNE = "a false airborne flag, cleared"

TAXI_MS = 15.0
_ROLLING_MS = 35.0
_LOW_M = 60.0
_ABOVE_ANY_RUNWAY_M = 450.0
_ABOVE_ANY_HOVER_M = 4000.0
_LONGEST_ROLL_M = 4500.0
_SHORTEST_FLIGHT_M = 1500.0
_SHORTEST_STOP_S = 20.0
_LONGEST_TOUCH_S = 90.0  # of a touch-and-go, which never slows to a taxi


def on_ground(series: Series, flagged: Flags, speed: Floats, height: Floats, doubt_m: float) -> Flags:
    """The flag, where the motion bears it out. `height` is above the aerodrome."""
    rolling = flagged & (speed > _ROLLING_MS)
    begins = changes(series.owner, rolling)
    first, last = runs(begins)
    flying = ~flagged & (speed > _ROLLING_MS)
    ends = np.roll(series.begins, -1)
    amid_flight = np.roll(flying, 1)[first] & ~series.begins[first] & np.roll(flying, -1)[last] & ~ends[last]
    too_long = abs(series.place[last] - series.place[first]) > _LONGEST_ROLL_M
    false = (amid_flight | too_long)[numbered(begins)] | (height > _ABOVE_ANY_RUNWAY_M + doubt_m)
    hovering = (height > _LOW_M + doubt_m) & (height < _ABOVE_ANY_HOVER_M)
    alone = series.begins & ends
    ground = (flagged & ~(rolling & false)) | ((speed < TAXI_MS) & ~hovering & ~alone)
    # A few jumpy positions on the apron are no flight.
    begins = changes(series.owner, ground)
    first, last = runs(begins)
    extent = np.maximum.reduceat(abs(series.place - series.place[first][numbered(begins)]), first)
    sides = (~series.begins[first]).astype(int) + ~ends[last]
    return np.asarray(ground | (extent < np.array([0, 0.2, 1])[sides] * _SHORTEST_FLIGHT_M)[numbered(begins)])


def flight_numbers(series: Series, ground: Flags, height: Floats, doubt_m: float) -> Indices:
    """A new flight begins in each stop between two times in the air, whether or not the stop was seen."""
    seconds = steps(series.time)
    low = ~(height > _ABOVE_ANY_RUNWAY_M + doubt_m)
    unseen = (seconds > LONGEST_STEP_S) & (abs(steps(series.place)) < _ROLLING_MS * seconds)
    begins = series.begins | (unseen & low & np.roll(low, 1) & ~ground & ~np.roll(ground, 1))
    first, last = runs(changes(series.owner, ground))
    between = ground[first] & ~series.begins[first] & ~np.roll(series.begins, -1)[last]
    for start, end in zip(first[between], last[between], strict=True):
        stay = slice(start - 1, end + 2)
        lasts = series.time[end + 1] - series.time[start - 1]
        slows = (abs(np.diff(series.place[stay])) < TAXI_MS * np.diff(series.time[stay])).any()
        if lasts > (_SHORTEST_STOP_S if slows else _LONGEST_TOUCH_S):
            # Standing still leaves the longest step, since repeated positions are dropped.
            begins[start + seconds[start : end + 2].argmax()] = True
    return numbered(begins)
