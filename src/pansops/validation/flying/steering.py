"""The lateral guidance: where each flight believes it is, when it turns, and with what bank."""

import math
from dataclasses import dataclass

import numpy as np

from pansops.units import DEG, G
from pansops.validation.flying import assumptions as assumed
from pansops.validation.flying import fleet as fleets
from pansops.validation.flying import steps as kinds
from pansops.validation.flying.steps import Array, Arrays

_WRONG_WAY = 30 * DEG  # a coded turn that would be within this of a full circle is not made
_SHARPEST_FLY_BY = 135 * DEG
_ROLLED_OUT = 5 * DEG
_MOST_ASTRAY = 15 * DEG
_CARRIED_M = 10_000.0
_FASTEST_WANDER = 0.35  # of the TAS


def bounded(values: Array, low: Array | float, high: Array | float) -> Array:
    found: Array = np.minimum(np.maximum(values, low), high)
    return found


def _unit(vectors: Array) -> Array:
    found: Array = vectors * (1 / (np.abs(vectors) + 1e-9))
    return found


def _angle(to: Array, start: Array) -> Array:
    turned = to * start.conj()
    found: Array = np.arctan2(turned.imag, turned.real)
    return found


@dataclass
class View:
    """One moment, as the crew sees it. `velocity` is the true one, and `wind` includes the error's `wander`."""

    tas: Array
    velocity: Array
    speed: Array
    wind: Array
    wander: Array
    position: Array
    course: Array
    aside: Array
    to_go: Array
    astray: Array
    bias: Array


def look(fleet: Arrays, step: Arrays) -> View:
    tas = fleet.ias * np.exp(step.tas + step.tas_slope * fleet.altitude)
    wind = fleet.wind * fleet.downwind
    velocity = tas * fleet.heading + wind
    speed = np.abs(velocity)
    arc, direct = np.flatnonzero(step.steer == kinds.ARC), np.flatnonzero(step.steer == kinds.DIRECT)

    def course_at(position: Array) -> Array:
        course: Array = step.direction.copy()
        if len(arc):
            course[arc] = 1j * step.side[arc] * _unit(position[arc] - step.centre[arc])
        if len(direct):
            course[direct] = _unit(step.fix[direct] - position[direct])
        return course

    course = course_at(fleet.position)
    share = fleets.error(fleet) * course.conj()
    # The criteria treat a fix tolerance as a limit, and a cross-track one as a 95 % value.
    along = bounded(share.real, -1.0, 1.0) * (step.att + step.att_ratio * fleet.xtt)
    error = course * (along + 1j * share.imag * fleet.xtt)
    # An area navigation system keeps its error through a change of leg, where a change of navaid does not.
    changed = (fleet.elapsed == 0) & (fleet.flown > 0)
    kept = (fleet.error - error) * (step.att_ratio > 0) / fleet.xtt
    fleet.carried = np.where(changed, kept, fleet.carried * (1 - fleet.settled * speed / _CARRIED_M))
    error += fleet.carried * fleet.xtt
    wander = (error - fleet.error) * ((step.steer <= kinds.ARC) & (fleet.elapsed > 0))
    wander *= np.minimum(1.0, _FASTEST_WANDER * tas / (np.abs(wander) + 1e-9))
    fleet.error = error

    position = fleet.position + error
    course = course_at(position)
    offset = (position - step.fix) * course.conj()
    aside, to_go = offset.imag.copy(), -offset.real
    if len(arc):
        radial, radius, side = position[arc] - step.centre[arc], step.radius[arc], step.side[arc]
        aside[arc] = side * (radius - np.abs(radial))
        behind = math.pi - step.length[arc] / radius / 2
        left = side * _angle(step.fix[arc] - step.centre[arc], radial)
        to_go[arc] = radius * ((left + behind) % math.tau - behind)
    astray = _angle(velocity + wander, course)
    bias = bounded(share.imag, -1.0, 1.0) * step.course_error
    return View(tas, velocity, speed, wind + wander, wander, position, course, aside, to_go, astray, bias)


def turn_radius(view: View, bank: Array, turn_rate: Array, start: Array, end: Array) -> Array:
    """Over the ground, where the turn from one track to another is fastest."""
    wind = (view.wind - view.wander).conj()
    tailwind = np.maximum(
        np.maximum((wind * start).real, (wind * end).real), (wind * _unit(start + end)).real
    )
    rate = np.minimum(turn_rate, G * np.tan(bank) / view.tas)
    found: Array = (view.tas + tailwind) ** 2 / (view.tas * rate)
    return found


def anticipation(view: View, step: Arrays, bank: Array) -> tuple[Array, Array, Array]:
    """The turn at the step's end: its angle, its radius at `bank`, and how far before the fix it starts."""
    # An arc ends on its last tangent, whatever the present one is.
    course = np.where(step.steer == kinds.ARC, step.direction, view.course)
    angle = np.minimum(np.abs(_angle(step.onward, course)), _SHARPEST_FLY_BY)
    radius = turn_radius(view, bank, step.turn_rate, course, step.onward)
    rolling = np.where(angle > _ROLLED_OUT, assumed.LOOK_AHEAD_S, assumed.LOOK_AHEAD_S / 2) * view.speed
    # A flight that is tracking away from the turn has further to turn, and needs more room.
    further = bounded(np.abs(_angle(step.onward, view.velocity)) - angle, 0.0, _MOST_ASTRAY)
    room = (np.cos(angle) - np.cos(angle + np.minimum(further, angle))) / (np.sin(angle) + 1e-9)
    return angle, radius, step.fly_by * (radius * (np.tan(angle / 2) + room) + rolling)


def heading_for(track: Array, wind: Array, tas: Array) -> Array:
    drift = bounded((wind * track.conj()).imag / tas, -0.95, 0.95)
    found: Array = track * (np.sqrt(1 - drift**2) - 1j * drift)
    return found


def steer(fleet: Arrays, step: Arrays, view: View) -> Array:
    """Banks toward the step for a second, and gives the turn that is still to make."""
    # Close on a track along the circle that ends tangent to it, and at last in proportion to the distance.
    aside = view.aside + assumed.LOOK_AHEAD_S * view.speed * np.sin(view.astray)
    distance = np.abs(aside)
    radius = turn_radius(view, step.bank, step.turn_rate, view.velocity * (1 / view.speed), view.course)
    closing = np.minimum(
        distance / (assumed.TRACK_LAG_S * view.speed), np.arccos(np.maximum(1 - distance / radius, -1.0))
    )
    # Steeply enough to be on the track before its fix.
    needed = np.minimum(1.5 * np.arctan2(distance, view.to_go), math.pi / 2)
    steepest = np.maximum(step.intercept, needed * ((step.end == kinds.AT_FIX) & (distance > radius / 2)))
    turn = np.where(
        step.steer <= kinds.ARC,
        -np.sign(aside) * np.minimum(closing, steepest),
        view.bias * (step.steer != kinds.DIRECT),
    )
    track = view.course * (np.cos(turn) + 1j * np.sin(turn))
    to_turn = _angle(heading_for(track, view.wind * (step.steer != kinds.HEADING), view.tas), fleet.heading)

    coded = (step.turn * to_turn + _WRONG_WAY) % math.tau - _WRONG_WAY
    to_turn = np.where(step.turn != 0, step.turn * coded, to_turn)
    step.turn = np.where(np.abs(to_turn) > math.pi / 2, np.sign(to_turn), 0).astype(int)

    rate = to_turn / assumed.HEADING_LAG_S + step.side * view.speed**2 / (step.radius * view.tas)
    rate = bounded(rate, -step.turn_rate, step.turn_rate)
    wanted = bounded(np.arctan(rate * view.tas / G), -step.bank, step.bank)
    fleet.bank = fleet.bank + bounded(wanted - fleet.bank, -step.roll_rate, step.roll_rate)

    # A direct leg becomes a track once the aircraft points at its fix.
    pointing = (step.steer == kinds.DIRECT) & (np.abs(to_turn) < _ROLLED_OUT)
    step.steer[pointing], step.direction[pointing] = kinds.LINE, view.course[pointing]
    return to_turn


def has_ended(
    fleet: Arrays, step: Arrays, view: View, to_turn: Array, bank: Array
) -> tuple[Array, Array, Array]:
    """Which flights have reached their step's end; how early they turn there; and the distance that this saves."""
    angle, radius, lead = anticipation(view, step, bank)
    facing = np.abs(to_turn) <= math.pi / 2
    # A fix inside the turn is passed abeam.
    missed = (step.steer == kinds.DIRECT) & fleet.faced & ~facing & (view.to_go < 2 * radius)
    fleet.faced = fleet.faced | (np.abs(to_turn) < math.pi / 2 - 2 * _ROLLED_OUT)
    ended = (step.end == kinds.AT_FIX) & ((facing & (view.to_go <= lead)) | missed)
    ended |= (step.end == kinds.AT_ALTITUDE) & (fleet.altitude >= step.altitude - 1e-6)
    ended |= (step.end == kinds.TURNED) & (np.abs(to_turn) < 2 * _ROLLED_OUT)
    ended |= (step.end == kinds.FLOWN) & (fleet.flown - fleet.began >= step.length)
    if (timed := step.end == kinds.TIMED).any():
        time = step.time + fleet.mistiming * step.timing
        ended |= timed & (fleet.elapsed >= time) & ((step.reach == 0) | (-view.to_go >= time * view.tas))
    if (intercepting := step.end == kinds.AT_INTERCEPT).any():
        aside = ((view.position - step.fix) * step.onward.conj()).imag
        closing = -np.sign(aside) * (view.velocity * step.onward.conj()).imag
        near = np.abs(aside) <= radius * (1 - np.cos(angle)) + assumed.LOOK_AHEAD_S * np.abs(closing)
        ended |= intercepting & near & (np.abs(to_turn) < assumed.SETTLED_ANGLE)
    return ended, lead, step.fly_by * radius * (np.tan(angle / 2) - angle / 2)
