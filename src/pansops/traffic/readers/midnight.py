"""Counts the midnights in records that carry only the time of day."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from pansops.geodesy.plane import Floats
from pansops.traffic.records import DAY_S

# How far out of order records can be in a file that is in order of time.
_SLACK_S = 600
_UNORDERED = (
    "is not in order of time and has no dates, so every flight is taken to start on the same day. "
    "Give each day a file of its own."
)
_STEPS_BACK = "has no dates, and its time steps back by less than 12 hours, which is not taken as a new day."


class Midnights:
    """Keeps its place from one batch to the next."""

    def __init__(self) -> None:
        self.warning: str | None = None
        self._by_flight = False
        self._day = 0
        self._last: tuple[float, str] | None = None

    def run_on(self, seconds: Floats, flights: pl.Series) -> Floats:
        """`seconds` with a day added for each midnight passed. `flights` tells the aircraft apart."""
        if not len(seconds):
            return seconds
        names = flights.cast(pl.String).fill_null("")
        time, flight = self._last or (seconds[0], names[0])
        names = pl.concat([pl.Series([flight]), names])
        steady = _without_strays(np.concatenate([[time], seconds]))
        steps = np.diff(steady)
        days = np.full(len(seconds), self._day)
        if self._by_flight or np.abs(steps).max() > _SLACK_S:
            days = self._days(steps, names)
        self._day, self._last = int(days[-1]), (steady[-1], names[-1])
        return np.asarray(seconds + DAY_S * days)

    def _days(self, steps: Floats, names: pl.Series) -> NDArray[np.int64]:
        changes = (names[1:] != names[:-1]).to_numpy()
        back = (steps < -_SLACK_S) & (steps >= -DAY_S / 2)
        leaps = changes & (steps < -_SLACK_S) & (steps > _SLACK_S - DAY_S)
        if not self._by_flight and (back.sum() > changes.sum() / 10 or (leaps.any() and names.is_sorted())):
            self._by_flight, self._day, self.warning = True, 0, _UNORDERED
        late = steps > DAY_S - _SLACK_S
        if not self._by_flight:
            if back.any():
                self.warning = _STEPS_BACK
            return self._day + np.cumsum((steps < -DAY_S / 2).astype(np.int64) - late)
        # Only a flight's own records show a midnight, and the next flight starts afresh.
        passed = self._day + np.cumsum((steps < _SLACK_S - DAY_S).astype(np.int64))
        start = np.maximum.accumulate(np.where(changes, np.arange(len(steps)), -1))
        return passed - np.where(start < 0, 0, passed[start])


def _without_strays(seconds: Floats) -> Floats:
    """One garbled time must not move the rest of the file to another day."""
    before, middle, after = seconds[:-2], seconds[1:-1], seconds[2:]
    apart = np.abs(middle - before)
    stray = (np.abs(after - before) < _SLACK_S) & (apart > _SLACK_S) & (apart < DAY_S - _SLACK_S)
    seconds[1:-1] = np.where(stray, before, middle)
    return seconds
