"""The templates of base turns and procedure turns, and the same turns as they are flown.

The frame is that of holding: the fix at the origin and the inbound track along +x, so the outbound leg
runs toward −x. A base turn, and the first turn of a procedure turn, go to the left.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pansops.areas.convex import discs, envelope, grown, joined, swept
from pansops.areas.holding import Fix, spiral
from pansops.areas.shapes import ARC_STEP, arc, steps, turned
from pansops.criteria.holding import Template
from pansops.geodesy.plane import Floats, Points
from pansops.units import DEG, KT

BACK = math.pi
"""The heading opposite to the inbound track."""

_ACROSS = 1.5 * math.pi
_ARRIVAL_STEP = 5 * DEG
_WINDS = np.exp(1j * np.linspace(0, math.tau, 120, endpoint=False))


def divergence(t: Template) -> float:
    """Of a base turn's outbound leg: 36/T degrees up to 170 kt TAS, and 0.215V/T above."""
    tas_kt = t.tas_ms / KT
    return (36 if tas_kt <= 170 else 0.215 * tas_kt) / (t.time_s / 60) * DEG


@dataclass(frozen=True)
class OutboundLeg:
    """A leg that is tracked from the fix on `heading`, and where the pilot may act to end it.

    That is after `first_s` of flight from `first_m` at the earliest, and `last_s` from `last_m` at the
    latest. The track comes from a navaid at `navaid`, to within `accuracy` or `least_m`.
    """

    heading: float
    first_m: float
    first_s: float
    last_m: float
    last_s: float
    navaid: complex
    accuracy: float
    least_m: float

    def window(self, t: Template, delay_s: float = 0.0) -> tuple[float, float]:
        """The earliest and latest distances from the fix, `delay_s` later."""
        return (
            self.first_m + (self.first_s + delay_s) * (t.tas_ms - t.wind_ms),
            self.last_m + (self.last_s + delay_s) * (t.tas_ms + t.wind_ms),
        )

    def across(self, distance_m: ArrayLike) -> Points:
        """The right edge, the middle and the left edge of the leg, along a new first axis."""
        along, track = np.asarray(distance_m, float), turned(1, self.heading)
        navaid = self.navaid / track
        # The leg may follow the published course or the radial through the fix.
        radial = along * navaid.imag / navaid.real if navaid else 0 * along
        beyond = along - navaid.real
        half = np.maximum(np.abs(beyond) * math.tan(self.accuracy), self.least_m)
        # Distance from a navaid behind is measured along the edge.
        edge = along - np.maximum(beyond, 0) * (1 - math.cos(self.accuracy))
        half = np.maximum(np.where(beyond > 0, half * math.cos(self.accuracy), half), self.least_m)
        right, left = np.minimum(radial, 0) - half, np.maximum(radial, 0) + half
        return np.asarray(track * np.array([edge + 1j * right, along + 0j, edge + 1j * left]))


def entry_area(t: Template, fix: Fix, heading: float, arrivals: tuple[float, float], cut: float) -> Points:
    """Turns onto the outbound leg from between two headings, until they close with it at `cut`."""
    first, last = arrivals
    parts = []
    for way, limit in ((1, first), (-1, last)):
        for arrival in np.linspace(
            limit, heading, math.ceil(abs(limit - heading) / _ARRIVAL_STEP - 1e-6) + 1
        ):
            sweep, along = heading - arrival + way * (cut + t.drift), turned(1, arrival)
            turns = (spiral(t, s * t.tas_ms, t.blown_m(s), 0, 0, sweep) for s in (t.banking_s, t.delay_s))
            corners = fix.corners * along if fix.swings else fix.corners
            parts.append(swept(envelope(discs(0, 0), *turns) * along, corners))
    # Headings between those drawn bulge out by no more than this.
    return grown(joined(*parts), (fix.reach_m + t.ac_m + t.radius_m) * _ARRIVAL_STEP**2 / 8)


# The base turn


def base_turn_spirals(t: Template, leg: OutboundLeg) -> list[Points]:
    """Each spiral of the template, as the corners round its wind circles."""
    earliest, latest = leg.window(t, t.banking_s)
    (_, _, early_inner), (late_outer, _, late_inner) = leg.across(earliest), leg.across(latest)
    late = [envelope(spiral(t, b, 0, leg.heading, 0, 100 * DEG)) for b in (late_outer, late_inner)]
    # From the late spirals the aircraft heads straight for the inbound track, drifting outward.
    drifting = turned(1, _ACROSS - t.drift)
    k = (np.hstack(late) / drifting).imag.min() / -drifting.imag
    return [
        *late,
        envelope(spiral(t, k, 0, _ACROSS, 0, 100 * DEG)),
        envelope(spiral(t, early_inner, 0, leg.heading, 190 * DEG, 235 * DEG)),
    ]


def base_turn_path(t: Template, heading: float) -> Points:
    """Out, round a circle that touches both tracks, and back to the fix."""
    half, track = (BACK - heading) / 2, turned(1, heading)
    radius = t.leg_m * math.tan(half)
    return np.hstack([0, arc(track * (t.leg_m + 1j * radius), radius, -1j * track, math.pi + 2 * half), 0])


# Procedure turns


@dataclass(frozen=True)
class ProcedureTurn:
    """Turn through `angle` and fly straight. With `time_s`, the reverse turn is timed from the start."""

    angle: float
    time_s: float | None

    def straight_s(self, t: Template, turning_s: ArrayLike) -> tuple[Floats, Floats]:
        """The shortest and longest flight between the turns, after a first turn that lasts so long."""
        turning = np.asarray(turning_s, float)
        if self.time_s is None:
            rolling = np.full(turning.shape, 2 * t.banking_s)
            return rolling, rolling
        nominal = self.time_s - turning
        return np.maximum(nominal - t.timing_s, 0), np.maximum(nominal + t.timing_s, 0)


def procedure_turn_template(t: Template, turn: ProcedureTurn) -> Points:
    """With its point a, where the pilot acts, at the origin."""
    b, tolerance = -t.ab_m, t.heading_tolerance
    wide, narrow = turn.angle + tolerance, turn.angle - tolerance

    def reverse(first_turn: float, angle: float, straight_s: float, first: int, last: int) -> Points:
        c = b + _chord(t, BACK, first_turn)
        start = c + turned(straight_s * t.tas_ms, BACK + angle)
        blown = t.blown_m(t.banking_s + straight_s, first_turn / DEG)
        return envelope(spiral(t, start, blown, BACK + first_turn, -first * DEG, -last * DEG))

    if turn.time_s is None:
        rolling = 2 * t.banking_s
        parts = [reverse(wide, wide, rolling, 0, 180), reverse(narrow, narrow, rolling, 180, 270)]
    else:
        early, late = map(float, turn.straight_s(t, turn.angle / t.rate))
        parts = [reverse(turn.angle, angle, late, 0, 200) for angle in (wide, narrow)]
        parts.append(reverse(turn.angle, narrow, early, 200, 250))
    first_turn = envelope(discs(0, 0), spiral(t, b, t.blown_m(t.banking_s), BACK, 0, turn.angle))
    return joined(first_turn, *parts)


def procedure_turn_path(t: Template, turn: ProcedureTurn) -> Points:
    """In still air with no delays, from the fix and back to it."""
    away = turned(1, BACK + turn.angle)
    first = arc(-t.leg_m - 1j * t.radius_m, t.radius_m, 1j, turn.angle)
    # The straight part is at least long enough for the reverse turn to end on the inbound track.
    least = 2 * t.radius_m * math.cos(turn.angle) / math.sin(turn.angle)
    straight = max(least, (turn.time_s - turn.angle / t.rate) * t.tas_ms if turn.time_s else 0.0)
    centre = first[-1] + (straight - 1j * t.radius_m) * away
    second = arc(centre, t.radius_m, 1j * away, -math.pi)
    joining = centre - (straight - least) * away
    return np.hstack([0, first, second, arc(joining, t.radius_m, -1j * away, -turn.angle), 0])


# As flown. The templates start each turn on the heading of the track, and draw only some of the corners.


@dataclass(frozen=True)
class _Flights:
    """Aircraft at the corners of the start of the turn, in a wind from each direction."""

    t: Template
    at: Points
    heading: Floats
    wind: Points

    @classmethod
    def starting(cls, t: Template, leg: OutboundLeg) -> "_Flights":
        """They head into wind to hold the track, whether it is the nominal one or an edge."""
        tracks = leg.heading + leg.accuracy * np.array([-1, 0, 1])[:, None]
        wind = t.wind_ms * _WINDS
        relative = wind / np.exp(1j * tracks)
        crab = -np.arcsin(relative.imag / t.tas_ms)
        speed = t.tas_ms * np.cos(crab) + relative.real
        at = []
        for start_m, seconds in ((leg.first_m, leg.first_s), (leg.last_m, leg.last_s)):
            distance = start_m + (seconds + t.banking_s) * speed
            edges = leg.across(distance)
            # Each track keeps to its own edge. The edges cross over at the navaid.
            beyond = distance > (leg.navaid / turned(1, leg.heading)).real
            at.append(np.where(beyond, np.einsum("iiw->iw", edges), np.einsum("iiw->iw", edges[::-1])))
        return cls(t, *(each.ravel() for each in np.broadcast_arrays(np.array(at), tracks + crab, wind)))

    def straight(self, seconds: ArrayLike) -> "_Flights":
        ground = self.t.tas_ms * np.exp(1j * self.heading) + self.wind
        return _Flights(self.t, self.at + np.asarray(seconds) * ground, self.heading, self.wind)

    def turn(self, heading: ArrayLike) -> tuple["_Flights", Points]:
        """Where they end a turn to `heading`, and the corners round all the ground that they cover."""
        t, sweep = self.t, np.asarray(heading) - self.heading
        angles = np.linspace(0, 1, steps(float(np.abs(sweep).max())) + 1)[:, None] * sweep
        chords = -1j * np.sign(sweep) * t.radius_m * np.exp(1j * self.heading) * (np.exp(1j * angles) - 1)
        trail = self.at + chords + self.wind * np.abs(angles) / t.rate
        return _Flights(t, trail[-1], self.heading + sweep, self.wind), joined(trail.ravel())

    @property
    def inbound(self) -> Floats:
        """The heading that makes good the inbound track."""
        return np.asarray(-np.arcsin(self.wind.imag / self.t.tas_ms))


def base_turn_flown(t: Template, leg: OutboundLeg) -> Points:
    """Turn to face the inbound track, hold that heading until on it, and turn until parallel with it."""
    facing, first = _Flights.starting(t, leg).turn(_ACROSS)
    on_track = facing.straight(np.maximum(facing.at.imag, 0) / (t.tas_ms - facing.wind.imag))
    _, second = on_track.turn(math.tau + on_track.inbound)
    return _allowing_for_steps(t, first, second)


def procedure_turn_flown(t: Template, leg: OutboundLeg, turn: ProcedureTurn) -> Points:
    """Both turns, the second until parallel with the inbound track."""
    start, parts = _Flights.starting(t, leg), []
    for astray in (-t.heading_tolerance, 0, t.heading_tolerance):
        away, first = start.turn(BACK + turn.angle + astray)
        times = turn.straight_s(t, np.abs(away.heading - start.heading) / t.rate)
        parts += [first, *(away.straight(s).turn(away.inbound)[1] for s in times[: 2 if turn.time_s else 1])]
    return _allowing_for_steps(t, *parts)


def _allowing_for_steps(t: Template, *parts: Points) -> Points:
    """Paths bulge between the points that are drawn, and between the winds."""
    shape = joined(*parts)
    wind_step = math.tau / _WINDS.size
    return grown(shape, t.radius_m * ARC_STEP**2 / 4 + float(np.abs(shape).max()) * wind_step**2 / 8)


def _chord(t: Template, heading: float, sweep: float) -> complex:
    """Across a still-air turn to the left."""
    return -1j * t.radius_m * (turned(1, heading + sweep) - turned(1, heading))
