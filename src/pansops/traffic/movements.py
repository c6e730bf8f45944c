"""Take-offs, landings and go-arounds, and the runway of each.

Played backward, a take-off is a landing from the far end, so one search finds both.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pansops.geodesy.plane import Floats, Points
from pansops.traffic.airfield import Airfield
from pansops.traffic.series import Series
from pansops.units import DEG, FT, NM

_SETTLED_M = 20.0
_BEFORE_S, _AFTER_S = 20.0, 8.0
_ALIGNED = math.cos(30 * DEG)
_ESTABLISHED = math.cos(20 * DEG)
_HALF_WIDTH_M = 150.0
_HEIGHT_NOISE_M = 100.0
_SHALLOWEST = 0.025
_AIM_M = 300.0  # where a 3° path from 15 m meets the runway
_SHORTEST_ROLL_M = 400.0
_CLEARLY_NEARER = 1.6
_BESIDE_M = 600.0
_GO_AROUND_M = 300 * FT
_LONGEST_FINAL_M = 20 * NM
_ADJOINING_S = 120.0


@dataclass(frozen=True)
class Movement:
    """At the sample `index` of the flight, the runway is `remaining_m` and `remaining_s` away."""

    runway: int | None
    index: int
    remaining_m: float
    remaining_s: float
    offset_m: float | None


class Match(NamedTuple):
    """`runway` is None between two parallels. `along_m` is past the threshold, or back from the far end."""

    runway: int | None
    along_m: float
    offset_m: float
    height_m: float


@dataclass(frozen=True)
class Funnels:
    """Where an aircraft may be as it is last seen before a runway. Arrays have a row for each runway."""

    origins: Points
    directions: Points
    lengths_m: Floats
    elevations_m: Floats
    reach_m: float
    splay: float
    steepest: float
    touches_m: Floats

    def match(self, flight: Series, index: int, doubt_m: float, reach_m: float | None = None) -> Match | None:
        now = flight.time[index]
        start, stop = np.searchsorted(flight.time, (now - _BEFORE_S, now + _AFTER_S))
        places = flight.place[max(min(start, index - 1), 0) : max(stop, index + 1)]
        moved = places[-1] - places[0]
        if abs(moved) < 100 or not len(self.origins):
            return None
        back = self.directions.conj()
        across = np.sort(((places - self.origins[:, None]) * back[:, None]).imag)
        offset = (across[:, len(places) // 2] + across[:, (len(places) - 1) // 2]) / 2
        along = ((flight.place[index] - self.origins) * back).real
        out, height = np.maximum(-along, 0), flight.altitude[index] - self.elevations_m
        slack = _HEIGHT_NOISE_M + doubt_m
        aligned = (moved * back).real > _ALIGNED * abs(moved)
        fits = (
            aligned
            & (out < (reach_m or self.reach_m))
            & (along < self.lengths_m)
            & (abs(offset) < _HALF_WIDTH_M + self.splay * out)
            & (height > _SHALLOWEST * out - slack)
            & (height < self.steepest * np.maximum(self.touches_m - along, 0) + slack)
        )
        if not fits.any():
            return None
        best = int(np.where(fits, abs(offset), np.inf).argmin())
        rivals = aligned & (abs(offset) < _CLEARLY_NEARER * abs(offset[best]))
        # A runway listed twice, such as from an intersection, is no rival.
        rivals &= abs(offset - offset[best]) > 50
        return Match(None if rivals.any() else best, along[best], offset[best], height[best])


class Finder:
    """Each flight is given as its airborne samples that have an altitude, corrected by QNH."""

    def __init__(self, airfield: Airfield, doubt_m: float) -> None:
        self.airfield, self.doubt_m = airfield, doubt_m
        lengths = abs(airfield.ends - airfield.thresholds).astype(np.float64)
        self.directions = directions = (airfield.ends - airfield.thresholds) / lengths
        self._landing = Funnels(
            airfield.thresholds,
            directions,
            lengths,
            airfield.threshold_elevations_m,
            reach_m=4 * NM,
            splay=1 * DEG,
            steepest=0.11,
            touches_m=np.full(len(lengths), 2 * _AIM_M),
        )
        self._take_off = Funnels(
            airfield.ends,
            -directions,
            lengths,
            airfield.end_elevations_m,
            reach_m=3 * NM,
            splay=5 * DEG,
            steepest=0.3,
            touches_m=lengths,
        )
        self._near_m = airfield.radius_m + 4 * NM

    def landing(self, flight: Series, ground: tuple[float, complex] | None) -> Movement | None:
        """`ground` is the time and place of the first sample on the ground after the flight."""
        if not (found := self._arriving(flight, ground, self._landing)):
            return None
        index, match = found
        remaining = max(_AIM_M - match.along_m, 0.0) if match else 0.0
        return _movement(flight, index, match, remaining)

    def take_off(self, flight: Series, ground: tuple[float, complex] | None) -> Movement | None:
        """`ground` is the last sample on the ground before the flight."""
        if abs(flight.place[0]) > self._near_m:
            return None
        backward = flight[::-1].replace(time=-flight.time[::-1])
        if not (found := self._arriving(backward, ground and (-ground[0], ground[1]), self._take_off)):
            return None
        index, match = found
        remaining = 0.0
        if match:
            # Lift-off is where the first of the climb, drawn back, meets the runway.
            start = int(np.searchsorted(backward.time, backward.time[index] - _BEFORE_S))
            run = max(abs(backward.place[index] - backward.place[start]), 1.0)
            gradient = min(max((backward.altitude[start] - backward.altitude[index]) / run, 0.05), 0.25)
            longest = self._take_off.lengths_m[match.runway or 0] - _SHORTEST_ROLL_M - match.along_m
            remaining = max(min(match.height_m / gradient, longest), -match.along_m, 0.0)
        return _movement(backward, index, match, remaining, backward=True)

    def go_arounds(self, flight: Series) -> list[tuple[int, Match]]:
        """The lowest sample of each approach that ends in a climb."""
        found = []
        for index in _dips(flight.altitude):
            if match := self._landing.match(flight, index, self.doubt_m, reach_m=6 * NM):
                found.append((index, match))
        return found

    def final(self, flight: Series) -> int | None:
        """The runway on whose final a flight is when it is last seen."""
        match = self._landing.match(flight, len(flight) - 1, self.doubt_m, reach_m=_LONGEST_FINAL_M)
        return match.runway if match and match.along_m < 0 else None

    def established(self, flight: Series, velocity: Points, index: int, runway: int) -> float:
        """The time from which the flight stays on the final approach track, up to the sample `index`."""
        back = self.directions[runway].conjugate()
        place = (flight.place[: index + 1] - self.airfield.thresholds[runway]) * back
        heading = velocity[: index + 1] * back
        off = abs(place.imag) > _HALF_WIDTH_M + self._landing.splay * np.maximum(-place.real, 0)
        outside = np.flatnonzero(off | (heading.real < _ESTABLISHED * abs(heading)))
        return float(flight.time[min(outside[-1] + 1, index) if len(outside) else 0])

    def _arriving(
        self, flight: Series, ground: tuple[float, complex] | None, funnels: Funnels
    ) -> tuple[int, Match | None] | None:
        last, altitude = flight.place[-1], flight.altitude
        if abs(last) > self._near_m:
            return None
        landed = ground is not None and ground[0] - flight.time[-1] < _ADJOINING_S
        if ground and landed and not self.airfield.ground(np.array([ground[1]]))[0][0]:
            return None
        # A radar follows the roll and the turn-off, so the flight ends where the descent does.
        higher = np.flatnonzero(altitude > altitude[-1] + _SETTLED_M)
        if not len(higher) and not landed:
            return None
        index = int(higher[-1]) + 1 if len(higher) else len(flight) - 1
        match = funnels.match(flight, index, self.doubt_m)
        if match and (landed or self._stays_by_runway(flight, index)):
            return index, match
        inside, elevation = self.airfield.ground(flight.place[-1:])
        if inside[0] and altitude[-1] - elevation[0] < _HEIGHT_NOISE_M + self.doubt_m * landed:
            return index, None
        return None

    def _stays_by_runway(self, flight: Series, index: int) -> bool:
        """Or it levelled off and flew on."""
        near = abs(flight.place[-1] - flight.place[index]) < 2 * _BESIDE_M
        return bool(near or self.airfield.ground(flight.place[-1:])[0][0])


def _movement(
    flight: Series, index: int, match: Match | None, remaining_m: float, backward: bool = False
) -> Movement:
    start = max(min(int(np.searchsorted(flight.time, flight.time[index] - _BEFORE_S)), index - 1), 0)
    seconds = flight.time[index] - flight.time[start]
    pace = seconds / max(abs(flight.place[index] - flight.place[start]), 1.0)
    return Movement(
        match.runway if match else None,
        len(flight) - 1 - index if backward else index,
        float(remaining_m),
        float(remaining_m * pace),
        float(abs(match.offset_m)) if match else None,
    )


def _dips(altitude: Floats) -> list[int]:
    """Where a descent ends and a climb follows, each of `_GO_AROUND_M` or more."""
    rim = np.minimum(np.maximum.accumulate(altitude), np.maximum.accumulate(altitude[::-1])[::-1])
    if not (rim - altitude >= _GO_AROUND_M).any():
        return []
    dips: list[int] = []
    values = altitude.tolist()
    descending, turn = False, 0
    for index, value in enumerate(values):
        beyond = values[turn] - value if descending else value - values[turn]
        if beyond > 0:
            turn = index
        elif beyond <= -_GO_AROUND_M:
            if descending:
                # The first sample at the bottom: a level run along it may leave the final.
                dips.append(_start_of_bottom(values, turn))
            descending, turn = not descending, index
    return dips


def _start_of_bottom(values: list[float], lowest: int) -> int:
    index = lowest
    while index and values[index - 1] <= values[lowest] + _SETTLED_M / 2:
        index -= 1
    return index
