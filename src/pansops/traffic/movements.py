"""Take-offs, landings and go-arounds, and the runway of each, for all flights at once.

Played backward, a take-off is a landing from the far end, so one search finds both. Flights are given as
their airborne samples that have an altitude, corrected by QNH, with owners that count from 0.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pansops.geodesy.plane import Floats, Points
from pansops.traffic.airfield import Airfield
from pansops.traffic.series import LONGEST_STEP_S, Flags, Indices, Series, spread
from pansops.units import DEG, FT, NM

NO_RUNWAY = -1

_SETTLED_M = 20.0
_FLICKER_M = 110 * FT  # over one step of Mode C
_CENTRE_LINE_M = 45.0
_GLIDE = math.tan(3 * DEG)
_FASTEST_CLIMB_MS = 25.0
_BEFORE_S, _AFTER_S = 20.0, 8.0
_ALIGNED = math.cos(30 * DEG)
_ESTABLISHED = math.cos(20 * DEG)
_HALF_WIDTH_M = 150.0
_HEIGHT_NOISE_M = 100.0
_SHALLOWEST = 0.025
_AIM_M = 300.0  # where a 3° path from 15 m meets the runway
_SHORTEST_ROLL_M = 400.0
_CLEARLY_NEARER = 1.6
_SETTLING_M, _SETTLING_S = 1200.0, 10.0
_GO_AROUND_M = 300 * FT
_ADJOINING_S = 120.0
_BETWEEN_FLIGHTS_M = 100_000.0


@dataclass(frozen=True)
class Matches:
    """Samples against the runways. One that `fits` has no `runway` if it is between two parallels.

    `along_m` is past the threshold, or back from the far end, of the runway that it is `nearest`.
    """

    index: Indices
    fits: Flags
    runway: Indices
    nearest: Indices
    along_m: Floats
    offset_m: Floats
    height_m: Floats


@dataclass(frozen=True)
class Movements:
    """By flight. From the sample `index`, the runway is `remaining_m` and `remaining_s` away."""

    found: Flags
    index: Indices
    runway: Indices
    offset_m: Floats
    remaining_m: Floats
    remaining_s: Floats


@dataclass(frozen=True)
class GroundSamples:
    """By flight, the nearest sample on the ground at one end of it; NaN where there is none."""

    time: Floats
    place: Points


@dataclass(frozen=True)
class _Funnels:
    """Where an aircraft may be as it is last seen before each runway. It touches within `touches_m`."""

    origins: Points
    far_ends: Points
    elevations_m: Floats
    reach_m: float
    splay: float
    steepest: float
    touches_m: Floats | float

    def match(self, flights: Series, index: Indices, doubt_m: float) -> Matches:
        each, none = np.arange(len(index)), np.full(len(index), NO_RUNWAY)
        if not len(self.origins):
            unknown = np.full(len(index), np.nan)
            return Matches(index, none == 0, none, none, unknown, unknown, unknown)
        owner, now = flights.owner[index], flights.time[index]
        first, last = (flights.time[ends[owner]] for ends in flights.bounds)
        times = np.linspace(np.maximum(now - _BEFORE_S, first), np.minimum(now + _AFTER_S, last), 7)
        places = flights.at(owner, times)[0]
        # From here on, arrays have a row for each sample and a column for each runway.
        lengths = abs(self.far_ends - self.origins)
        back = (self.far_ends - self.origins).conj() / lengths
        moved = (places[-1] - places[0])[:, None]
        offset = np.median(((places[..., None] - self.origins) * back).imag, axis=0)
        along = ((flights.place[index, None] - self.origins) * back).real
        out, height = np.maximum(-along, 0), flights.altitude[index, None] - self.elevations_m
        slack = _HEIGHT_NOISE_M + doubt_m
        aligned = ((moved * back).real > _ALIGNED * abs(moved)) & (abs(moved) > 100)
        fits = (
            aligned
            & (out < self.reach_m)
            & (along < lengths)
            & (abs(offset) < _HALF_WIDTH_M + self.splay * out)
            & (height > _SHALLOWEST * out - slack)
            & (height < self.steepest * np.maximum(self.touches_m - along, 0) + slack)
        )
        best = np.where(fits, abs(offset), np.inf).argmin(axis=1)
        own = offset[each, best]
        # A runway listed twice, such as from an intersection, is no rival.
        rivals = (
            aligned & (abs(offset) < _CLEARLY_NEARER * abs(own[:, None])) & (abs(offset - own[:, None]) > 50)
        )
        found = fits[each, best]
        runway = np.where(found & ~rivals.any(axis=1), best, none)
        return Matches(index, found, runway, best, along[each, best], abs(own), height[each, best])

    def rolled_on(self, aloft: Points, landed: Points) -> tuple[Indices, Floats]:
        """The runway that each step from the air ends on and runs along, and the offset from its centre line."""
        if not len(self.origins):
            return np.full(len(aloft), NO_RUNWAY), np.full(len(aloft), np.nan)
        lengths = abs(self.far_ends - self.origins)
        back = (self.far_ends - self.origins).conj() / lengths
        place, moved = (landed[:, None] - self.origins) * back, (landed - aloft)[:, None] * back
        on = (abs(place.imag) < _CENTRE_LINE_M) & (place.real > 0) & (place.real < lengths + _CENTRE_LINE_M)
        offset = np.where(on & (moved.real > _ALIGNED * abs(moved)), abs(place.imag), np.inf)
        found = np.isfinite(least := offset.min(axis=1))
        return np.where(found, offset.argmin(axis=1), NO_RUNWAY), np.where(found, least, np.nan)


class Finder:
    def __init__(self, airfield: Airfield, flights: Series, doubt_m: float) -> None:
        self._airfield, self._flights, self._doubt_m = airfield, flights, doubt_m
        self._lengths_m: Floats = np.abs(airfield.ends - airfield.thresholds)
        self._landing = _Funnels(
            airfield.thresholds,
            airfield.ends,
            airfield.threshold_elevations_m,
            reach_m=4 * NM,
            splay=1 * DEG,
            steepest=0.11,
            touches_m=2 * _AIM_M,
        )
        self._take_off = _Funnels(
            airfield.ends,
            airfield.thresholds,
            airfield.end_elevations_m,
            reach_m=3 * NM,
            splay=5 * DEG,
            steepest=0.3,
            touches_m=self._lengths_m,
        )

    def landings(self, after: GroundSamples) -> Movements:
        found, match = self._arriving(self._flights, after, self._landing)
        pace, _ = _pace_and_gradient(self._flights, match.index)
        unseen = self._unseen_m(self._flights, match.index, after, _GLIDE)
        remaining = np.where(match.fits, np.maximum(_AIM_M - match.along_m, 0), unseen)
        return Movements(found, match.index, match.runway, match.offset_m, remaining, remaining * pace)

    def take_offs(self, before: GroundSamples) -> Movements:
        backward = self._flights[::-1]
        backward = backward.replace(owner=len(before.time) - 1 - backward.owner, time=-backward.time)
        ground = GroundSamples(-before.time[::-1], before.place[::-1])
        found, match = self._arriving(backward, ground, self._take_off)
        pace, gradient = _pace_and_gradient(backward, match.index)
        gradient = np.clip(gradient, 0.05, 0.25)
        # Lift-off is where the first of the climb, drawn back, meets the runway.
        longest = np.append(self._lengths_m, 0)[match.nearest] - _SHORTEST_ROLL_M - match.along_m
        remaining = np.maximum(np.minimum(match.height_m / gradient, longest), -match.along_m)
        unseen = self._unseen_m(backward, match.index, ground, gradient)
        remaining = np.where(match.fits, np.maximum(remaining, 0), unseen)
        index = len(backward) - 1 - match.index
        columns: tuple[Any, ...] = found, index, match.runway, match.offset_m, remaining, remaining * pace
        return Movements(*(each[::-1] for each in columns))

    def go_arounds(self) -> Matches:
        """The lowest sample of each descent that a climb follows; those on an approach fit."""
        flights = self._flights
        lift = flights.owner * _BETWEEN_FLIGHTS_M
        earlier = np.maximum.accumulate(flights.altitude + lift) - lift
        later = np.maximum.accumulate((flights.altitude - lift)[::-1])[::-1] + lift
        dipping = np.unique(flights.owner[np.minimum(earlier, later) - flights.altitude >= _GO_AROUND_M])
        dips = [
            first + dip
            for first, last in zip(*(each[dipping] for each in flights.bounds), strict=True)
            for dip in _dips(flights.altitude[first : last + 1].tolist())
        ]
        funnels, index = replace(self._landing, reach_m=6 * NM), np.array(dips, np.int64)
        # The bottom may lie in a long step, after which the flight has left the final.
        hidden = flights.time[index] - flights.time[index - 1] > _BEFORE_S
        hidden &= ~funnels.match(flights, index, self._doubt_m).fits
        return funnels.match(flights, index - hidden, self._doubt_m)

    def finals(self) -> Indices:
        """The runway on whose final each flight is when it is last seen."""
        match = replace(self._landing, reach_m=20 * NM).match(
            self._flights, self._flights.bounds[1], self._doubt_m
        )
        return np.where(match.along_m < 0, match.runway, NO_RUNWAY)

    def established(self, velocity: Points, index: Indices, runway: Indices) -> Floats:
        """The time from which a flight stays on the runway's final approach track, up to the sample `index`."""
        flights, times = self._flights, np.full(len(index), np.nan)
        known = runway != NO_RUNWAY
        index, runway = index[known], runway[known]
        since = flights.bounds[0][flights.owner[index]]
        which, sample = spread(since, index - since + 1)
        back = ((self._airfield.ends - self._airfield.thresholds).conj() / self._lengths_m)[runway][which]
        place = (flights.place[sample] - self._airfield.thresholds[runway][which]) * back
        heading = velocity[sample] * back
        off = abs(place.imag) > _HALF_WIDTH_M + self._landing.splay * np.maximum(-place.real, 0)
        off |= heading.real < _ESTABLISHED * abs(heading)
        np.maximum.at(since, which[off], sample[off] + 1)
        times[known] = flights.time[np.minimum(since, index)]
        return times

    def _arriving(self, flights: Series, ground: GroundSamples, funnels: _Funnels) -> tuple[Flags, Matches]:
        first, last = flights.bounds
        place, altitude = flights.place[last], flights.altitude[last]
        # A radar follows the roll and the turn-off, so a flight ends where its descent does.
        above, each = flights.altitude - altitude[flights.owner], np.arange(len(flights))
        before = np.maximum.reduceat(np.where(above > _FLICKER_M, each, -1), first)
        late = flights.time > (flights.time[before] + _SETTLING_S)[flights.owner]
        down = ((above <= _SETTLED_M) | late) & (each > before[flights.owner])
        settled = np.minimum.reduceat(np.where(down, each, len(flights)), first)
        match = funnels.match(flights, np.where(before < 0, last, settled), self._doubt_m)
        landed = ground.time - flights.time[last] < _ADJOINING_S
        here = self._airfield.ground(np.where(landed, ground.place, place))[0]
        inside, elevation = self._airfield.ground(place)
        # Or else it levelled off and flew on.
        stays = landed | inside | (abs(place - flights.place[match.index]) < _SETTLING_M)
        fits = match.fits & stays
        low = inside & (altitude - elevation < _HEIGHT_NOISE_M + self._doubt_m * landed)
        # Noise makes a taxi look fast, but not high.
        flies = (before >= 0) | (np.maximum.reduceat(flights.altitude, first) - elevation > _FLICKER_M)
        found = np.where(landed, here & flies, before >= 0) & (fits | low)
        runway, offset = np.where(fits, match.runway, NO_RUNWAY), np.where(fits, match.offset_m, np.nan)
        # With few samples the final may not be seen at all, but the aircraft is next seen on the ground here.
        seconds = ground.time - flights.time[last]
        reached = self._airfield.ground(ground.place)[0] & (before >= 0)
        reached &= altitude - elevation < _FASTEST_CLIMB_MS * seconds + self._doubt_m
        rolled, aside = funnels.rolled_on(place, ground.place)
        rolling = reached & ~fits & (seconds <= LONGEST_STEP_S)
        runway, offset = np.where(rolling, rolled, runway), np.where(rolling, aside, offset)
        return found | reached, replace(match, fits=fits, runway=runway, offset_m=offset)

    def _unseen_m(
        self, flights: Series, index: Indices, ground: GroundSamples, gradient: Floats | float
    ) -> Floats:
        """From samples that are on no final down to the ground, but no further than where it is seen there."""
        place = flights.place[index]
        height = np.maximum(flights.altitude[index] - self._airfield.nearest_runway(place)[1], 0)
        straight = np.where(np.isnan(ground.time), 0, abs(ground.place - place))
        return np.asarray(np.minimum(height / gradient, straight), np.float64)


def _pace_and_gradient(flights: Series, index: Indices) -> tuple[Floats, Floats]:
    """Seconds and descent for each metre, just before the samples."""
    owner = flights.owner[index]
    time = np.maximum(flights.time[index] - _BEFORE_S, flights.time[flights.bounds[0][owner]])
    place, altitude = flights.at(owner, time)
    run = np.maximum(abs(flights.place[index] - place), 1.0)
    return (flights.time[index] - time) / run, (altitude - flights.altitude[index]) / run


def _dips(altitudes: list[float]) -> list[int]:
    """Where a descent ends and a climb follows, each of `_GO_AROUND_M` or more."""
    dips: list[int] = []
    descending, turn = False, 0
    for index, altitude in enumerate(altitudes):
        beyond = altitudes[turn] - altitude if descending else altitude - altitudes[turn]
        if beyond > 0:
            turn = index
        elif beyond <= -_GO_AROUND_M:
            if descending:
                # The first sample at the bottom: a level run along it may leave the final.
                bottom = altitudes[turn] + _SETTLED_M / 2
                dips.append(next(n for n in range(turn, 0, -1) if altitudes[n - 1] > bottom))
            descending, turn = not descending, index
    return dips
