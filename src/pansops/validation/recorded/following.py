"""Which stretches of which flights follow a route.

Size alone cannot tell a vector from a navigation error, or no error could ever be large. So a flight joins
where it has settled on the track and leaves where it last was so. What lies between is error, however wide,
unless the flight turned away for a minute or cut the route short.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from scipy.spatial import KDTree

from pansops.geodesy.plane import Floats, Points
from pansops.traffic.series import Flags, Indices, Series, changes, numbered, runs, spread, steps
from pansops.units import DEG, NM
from pansops.validation.recorded.sky import Sky
from pansops.validation.routes import Route

_SPACING_M = 100.0
_HEADING_M = 1500.0  # how much a difference of heading counts in choosing the nearest part of a route
_SETTLED, _SETTLED_IN_TURN = 4 * DEG, 20 * DEG
_WIDEST_SETTLED_M = 1 * NM
_CLEARLY_NEARER_M = 150.0
_AWAY, _AWAY_IN_TURN = 20 * DEG, 60 * DEG
_SETTLING_S, _LONGEST_AWAY_S = 12.0, 60.0
_TURN_MARGIN_M = 1500.0
_SHORT_CUT_M = 1 * NM
_SHORTEST_M = 2 * NM
AT_END_M = 1.5 * NM
_BEFORE_CLIMB_M = 7 * NM
_MISSED_S, _CLIMBING_AWAY_S = 1200.0, 150.0


@dataclass(frozen=True)
class Following:
    """`index` leads to the sky's samples. `part` numbers each stretch, and `parts` has a row for each.

    `offset` is positive to the right, and NaN where the track is not fixed.
    """

    route: Route
    index: Indices
    part: Indices
    station: Floats
    offset: Floats
    parts: pl.DataFrame

    def only(self, flights: pl.Series) -> "Following":
        wanted = self.parts["flight"].is_in(flights.implode()).to_numpy()
        keep = wanted[self.part]
        part = numbered(changes(self.part[keep]))
        return Following(
            self.route,
            self.index[keep],
            part,
            self.station[keep],
            self.offset[keep],
            self.parts.filter(wanted),
        )


def follow_all(routes: Sequence[Route], sky: Sky) -> list[Following]:
    """A flight does not join a route while it keeps to another more closely.

    Of a procedure's routes that share their end, it is given to the one that it follows furthest.
    """
    abeam = [_Abeam(route, sky) for route in routes]
    nearest = np.full(len(sky.series), np.inf)
    for each in abeam:
        on = np.searchsorted(each.index, each.following(np.inf).index)
        nearest[each.index[on]] = np.fmin(nearest[each.index[on]], abs(each.offset[on]))
    found = [each.following(nearest[each.index] + _CLEARLY_NEARER_M) for each in abeam]
    # To the nearest mile, so that flights which fly only the common legs all go to one route.
    length = ((pl.col("left_m") - pl.col("joined_m")).sum() / NM).round()
    rivals = defaultdict(list)
    for number, route in enumerate(routes):
        if route.kind == "arrival" or (route.kind == "approach" and route.slope):
            rivals[route.procedure].append(number)
    for numbers in rivals.values():
        lengths = (
            found[n].parts.group_by("flight").agg(length=length).with_columns(route=n) for n in numbers
        )
        best = (
            pl.concat(lengths)
            .sort("length", "route", descending=[True, False])
            .unique("flight", keep="first")
        )
        for n in numbers:
            found[n] = found[n].only(best.filter(route=n)["flight"])
    return found


class _Abeam:
    """Where the samples of the flights that could fly a route lie along it."""

    def __init__(self, route: Route, sky: Sky) -> None:
        self.route, self.index = route, np.flatnonzero(_candidates(route, sky))
        self.series, velocity = sky.series[self.index], sky.velocity[self.index]
        self.station, self.offset, angle = _project(route, self.series.place, velocity)
        self.far = np.isnan(self.station)
        at = np.where(self.far, 0.0, self.station)
        turning = _turning(route, at)
        # An aircraft that climbs on a course keeps to it, though where the leg ends is its own.
        has_course = np.array([each.fixed or each.path == "CA" for each in route.legs])[route.leg_at(at)]
        self.settled = has_course & (abs(self.offset) <= np.minimum(route.xtt_m(at), _WIDEST_SETTLED_M))
        limit = np.where(turning, _SETTLED_IN_TURN, _SETTLED)
        self.settled &= (angle <= limit) & ~_about(
            self.series, (angle > 3 * limit) & (at > 0) & (at < route.length_m)
        )
        self.settled &= (at >= -_BEFORE_CLIMB_M * route.climbs) & (at <= route.length_m)
        self.away_s = steps(self.series.time) * (self.far | (angle > np.where(turning, _AWAY_IN_TURN, _AWAY)))
        self.over_fix, self.homing = _direct(route, self.series, velocity, self.station)
        self.step_m: Floats = np.abs(steps(self.series.place))
        self.unseen = sky.series.breaks

    def following(self, widest_m: Floats | float) -> Following:
        """A flight is not settled further off than `widest_m`."""
        route, series, station = self.route, self.series, self.station.copy()
        holds = (self.settled & ~_about(series, abs(self.offset) > widest_m)) | self.over_fix
        held = np.flatnonzero(holds)
        goes_on, went_direct = self._links(held[:-1], held[1:])
        first, last = (held[each] for each in runs(np.append(True, ~goes_on)[: len(held)]))
        joined, left = (np.clip(station[each], 0, route.length_m) for each in (first, last))
        long = left - joined >= min(_SHORTEST_M, route.length_m / 2)
        first, last, joined, left = first[long], last[long], joined[long], left[long]
        part, sample = spread(first, last - first + 1)
        if len(sample):
            # Where a leg has no fixed track, stations go by the distance flown.
            flown = np.cumsum(self.step_m)
            direct = sample[np.append(False, went_direct)[np.searchsorted(held, sample)] & ~holds[sample]]
            station[direct] = np.interp(flown[direct], flown[held], station[held])
        fixed = route.is_fixed(station[sample]) & ~self.over_fix[sample]
        first_seen, last_seen = self.unseen[self.index[first]], np.roll(self.unseen, -1)[self.index[last]]
        parts = {
            "flight": series.owner[first],
            "joined_m": joined,
            "left_m": left,
            "start": series.time[first],
            "end": series.time[last],
            "joined": _how(joined < AT_END_M, first_seen, "at the start", "first seen on it", "from vectors"),
            "left": _how(
                left > route.length_m - AT_END_M, last_seen, "at the end", "last seen on it", "vectored off"
            ),
        }
        offset = np.where(fixed, self.offset[sample], np.nan)
        return Following(route, self.index[sample], part, station[sample], offset, pl.DataFrame(parts))

    def _links(self, before: Indices, after: Indices) -> tuple[Flags, Flags]:
        """Whether the flight stays on the route from each sample to the next, and whether it goes direct."""

        def between(values: Flags | Floats) -> Floats:
            total = np.cumsum(values, dtype=float)
            return np.asarray(total[after] - total[before])

        gain, path = self.station[after] - self.station[before], between(self.step_m)
        erred = (between(self.far) == 0) & (between(self.away_s) <= _LONGEST_AWAY_S)
        lead = self.station - np.cumsum(self.step_m)
        # At its most: a flight that cuts a corner and rejoins slowly gives some of it back.
        saved = (
            np.fmax(np.fmax.reduceat(lead[: after.max(initial=0) + 1], before), lead[after]) - lead[before]
        )
        erred &= (saved < _SHORT_CUT_M) & (path < 1.25 * gain + _SHORT_CUT_M)
        direct = (
            self.over_fix[after]
            & (path < 1.6 * gain + 3000)
            & (between(np.where(self.homing, self.step_m, 0.0)) > path / 4)
        )
        seen = between(self.series.breaks) == 0
        return seen & (gain > -200) & (erred | direct), direct


def _about(series: Series, found: Flags) -> Flags:
    """Within a few seconds of any that is found. One instant, as in a turn, is not settling on a route."""
    count = np.cumsum(np.append(0, found))
    early, late = (np.searchsorted(series.clock, series.clock + each) for each in (-_SETTLING_S, _SETTLING_S))
    return np.asarray(count[late] > count[early])


def _how(at_end: Flags, unseen: Flags, *words: str) -> pl.Series:
    return pl.Series(words).gather(np.where(at_end, 0, np.where(unseen, 1, 2)))


def could_serve(route: Route, go_arounds: pl.DataFrame) -> pl.Expr:
    """Chooses the flights that the route's procedure could have served."""
    operation, final = pl.col("operation"), pl.col("final")
    if route.kind == "departure":
        return (operation == "departure") & (pl.col("runway") == route.runway)
    if route.kind == "arrival":
        return (operation == "arrival") | final.is_not_null()
    missed = go_arounds.filter(runway=route.runway)["flight"]
    return (final == route.runway) | pl.col("flight").is_in(missed.implode())


def _candidates(route: Route, sky: Sky) -> Flags:
    if route.kind == "missed approach":
        return sky.after_go_around(route.runway, _MISSED_S)
    theirs = sky.of(could_serve(route, sky.day.go_arounds))
    if route.kind != "approach":
        return theirs
    # One that passes high overhead, on its way to the downwind, is not on the approach.
    ceiling = max(leg.altitude_m or 0 for leg in route.legs) + 1500
    over_final = sky.day.airfield.elevation_m + 900 + 0.12 * abs(sky.series.place - route.points[-1])
    low = sky.series.altitude < (np.minimum(ceiling, over_final) if route.slope else ceiling)
    return theirs & low & ~sky.after_go_around(route.runway, _CLIMBING_AWAY_S)


def _project(route: Route, place: Points, velocity: Points) -> tuple[Floats, Floats, Floats]:
    """Station, offset and the difference of track; NaN for samples that are far from the route."""
    start = -_BEFORE_CLIMB_M * route.climbs
    along = np.linspace(start, route.length_m, math.ceil((route.length_m - start) / _SPACING_M) + 1)
    direction = route.direction(np.maximum(along, 0))
    nodes = route.at(along) + np.minimum(along, 0) * direction
    reach = np.clip(3 * route.xtt_m(along), 2 * NM, 6 * NM)

    def joint(points: Points, directions: Points) -> Floats:
        return np.column_stack(
            [points.real, points.imag, _HEADING_M * directions.real, _HEADING_M * directions.imag]
        )

    heading = velocity / np.maximum(abs(velocity), 1e-9)
    # The heading tells the two sides of a loop apart.
    _, nearest = KDTree(joint(nodes, direction)).query(
        joint(place, heading), distance_upper_bound=reach.max() + _HEADING_M
    )
    node = np.minimum(nearest, len(nodes) - 1)
    local = (place - nodes[node]) / direction[node]
    far = np.where((nearest < len(nodes)) & (abs(local) <= reach[node]), 0.0, np.nan)
    return along[node] + local.real + far, -local.imag + far, abs(np.angle(heading / direction[node])) + far


def _turning(route: Route, station: Floats) -> Flags:
    found = np.zeros(len(station), bool)
    for leg in route.legs:
        if leg.turning_m:
            start, end = leg.turning_m
            # Along an arc the track is as fixed as on a straight leg.
            for early, late in ((start, start), (end, end)) if leg.path == "RF" else ((start, end),):
                found |= (station > early - _TURN_MARGIN_M) & (station < late + _TURN_MARGIN_M)
    return found


def _direct(route: Route, series: Series, velocity: Points, station: Floats) -> tuple[Flags, Flags]:
    """Each flight's sample over the end of each DF leg, which is given that `station`; and those heading there."""
    over, homing = np.zeros(len(series), bool), np.zeros(len(series), bool)
    for leg in (leg for leg in route.legs if leg.path == "DF" and leg.fix is not None):
        gap = abs(series.place - route.at(np.array(leg.station_m)))
        near = np.flatnonzero(gap < max(leg.xtt_m, NM))
        near = near[np.lexsort((gap[near], series.owner[near]))]
        nearest = near[changes(series.owner[near])]
        over[nearest], station[nearest] = True, leg.station_m
        homing |= abs(np.angle((np.complex128(leg.fix) - series.place) * velocity.conj())) < _AWAY / 2
    return over, homing
