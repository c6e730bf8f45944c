"""Flies a fleet along its steps, all flights at once and a second at a time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pansops.criteria.holding import SECTOR_EDGE
from pansops.units import G
from pansops.validation.flying import assumptions as assumed
from pansops.validation.flying import energy, patterns, steering
from pansops.validation.flying import fleet as fleets
from pansops.validation.flying import steps as kinds
from pansops.validation.flying.steering import View, bounded
from pansops.validation.flying.steps import Array, Arrays, Phase, Step, table_of

SAMPLE_S = 3
_LOST_M = 60_000.0  # flown on a step, beyond twice its length
_NO_LIMIT = 1e4  # an IAS that stands for none, because infinity cannot be interpolated
_NEAR_TRACK = math.pi / 3
_MAPT_M = 500.0
_PROFILE = (
    *("slow", "fast", "slow_end", "fast_end", "turn_ias", "target", "climbs", "patterned", "descent", "sink"),
    *("minimum", "goes_around", "gradient", "gradient_until", "gradient_after"),
)


@dataclass(frozen=True)
class Log:
    """`samples` are true positions. `ends` has a row where a flight leaves a step, `passes` where it passes its fix."""

    samples: Arrays
    ends: Arrays
    passes: Arrays


def simulate(steps: Sequence[Step], fleet: Arrays) -> Log:
    return _Simulation(steps, fleet).run()


class _Simulation:
    """In a fly-by turn a flight steers by its next `step` while its `profile` still aims at the fix."""

    def __init__(self, steps: Sequence[Step], fleet: Arrays) -> None:
        self.table = table = table_of(steps)
        table.slow_end, table.fast_end = (
            np.minimum(each, _NO_LIMIT) for each in (table.slow_end, table.fast_end)
        )
        table.next_bank = table.bank[np.arange(len(steps)) + table.advance]
        self.fleet = fleet = fleet.take(np.arange(count := len(fleet.row)))
        self.step = step = table.take(fleet.row)
        self.profile = Arrays(**{name: getattr(table, name)[fleet.row] for name in _PROFILE})
        self.samples: list[Arrays] = []
        self.ends: list[Arrays] = []
        self.passes: list[Arrays] = []

        for name in (
            "flown",
            "wandered",
            "began",
            "elapsed",
            "bank",
            "high",
            "overshoot",
            "arc_bank",
            "outside",
            "waited",
        ):
            setattr(fleet, name, np.zeros(count))
        for name in ("faced", "settled", "gone_around", "done", "ending"):
            setattr(fleet, name, np.zeros(count, bool))
        fleet.number, fleet.profile_row = np.arange(count), fleet.row.copy()
        fleet.error, fleet.entry_error, fleet.carried, fleet.bisector = np.zeros((4, count), complex)
        fleet.entry_xtt = fleet.xtt.copy()
        fleet.ias = np.minimum(fleet.ias, energy.scheduled_ias(fleet, step))
        tas = fleet.ias * np.exp(step.tas + step.tas_slope * fleet.altitude)
        fleet.wind = energy.design_wind(fleet, step, tas)
        # Each starts on what it takes to be its track.
        aside = (fleets.error(fleet) * fleet.heading.conj()).imag * fleet.xtt
        fleet.position = fleet.position - 1j * aside * fleet.heading
        fleet.heading = steering.heading_for(fleet.heading, fleet.wind * fleet.downwind, tas)

    def run(self) -> Log:
        second = 0
        while len(self.fleet.row):
            self._advance(sampled=second % SAMPLE_S == 1)
            second += 1
            if second % 16 == 0 and self.fleet.done.any():
                flying = np.flatnonzero(~self.fleet.done)
                self.fleet, self.step, self.profile = (
                    each.take(flying) for each in (self.fleet, self.step, self.profile)
                )
        return Log(*(Arrays.joined(each) for each in (self.samples, self.ends, self.passes)))

    def _advance(self, *, sampled: bool) -> None:
        fleet, step = self.fleet, self.step
        view = steering.look(fleet, step)
        bank = fleet.bank
        to_turn = steering.steer(fleet, step, view)
        ended, lead, saved = steering.has_ended(fleet, step, view, to_turn, step.next_bank)
        self._watch(view, to_turn)

        to_go = np.where(step.end == kinds.AT_FIX, view.to_go, step.length - fleet.flown + fleet.began)
        to_fix = self._pass_fixes(view, np.maximum(to_go - saved, 0.0))
        lost = fleet.flown - fleet.began > _LOST_M + 2 * step.length
        if len(reached := np.flatnonzero((ended | lost) & ~fleet.ending & ~fleet.done)):
            self._log_ends(reached, view, lost)
        if sampled:
            self._sample(view)
        energy.change_speed(fleet, self.profile, to_fix)
        energy.change_altitude(fleet, self.profile, view, to_fix)
        self._move(view, (bank + fleet.bank) / 2, to_go - lead)

        fleet.waited += fleet.ending
        if len(due := np.flatnonzero(fleet.ending & (fleet.waited > fleet.slowness * step.reaction))):
            self._sequence(due, view)

    def _move(self, view: View, bank: Array, to_turn_m: Array) -> None:
        fleet, step = self.fleet, self.step
        half = G * np.tan(bank) / view.tas / 2
        half_turn = np.cos(half) + 1j * np.sin(half)
        midway = fleet.heading * half_turn
        fleet.position = fleet.position + view.tas * midway + fleet.wind * fleet.downwind
        fleet.heading = midway * half_turn
        fleet.flown = fleet.flown + view.speed
        # The error stands still in the turn onto a step, so that an overshoot is the turn's own.
        fleet.wandered += view.speed * fleet.settled
        fleet.elapsed += 1
        change = energy.design_wind(fleet, step, view.tas) - fleet.wind
        fleet.wind = fleet.wind + bounded(change, -assumed.WIND_CHANGE, assumed.WIND_CHANGE)
        xtt = step.xtt + step.spread * np.maximum(
            np.abs(fleet.position - step.source) - step.spread_from, 0.0
        )
        ahead = step.xtt_end + assumed.NARROWING * np.maximum(to_turn_m - assumed.NARROWED_BEFORE_M, 0.0)
        change = np.minimum(np.minimum(xtt, step.xtt_max), ahead) - fleet.xtt
        # Off a track, the error of position is that with which the track was left.
        change *= (step.steer <= kinds.DIRECT) | (step.att_ratio > 0)
        # Nor does it grow in a fly-by turn, where that would act as a wind.
        change *= (change < 0) | fleet.settled | (fleet.bisector == 0)
        fleet.xtt = fleet.xtt + bounded(
            change, -assumed.NARROWING * view.speed, assumed.WIDENING * view.speed
        )

    def _watch(self, view: View, to_turn: Array) -> None:
        fleet, step = self.fleet, self.step
        on_course = np.abs(view.astray) < assumed.SETTLED_ANGLE / 2
        fleet.settled |= on_course & (np.abs(to_turn) < assumed.SETTLED_ANGLE / 2)
        # Only what is flown away from the track counts, and not a start on the far side of it.
        leaving = (step.steer <= kinds.ARC) & (fleet.outside * view.astray > 0) & (step.turn == 0)
        # Nor does what the error of position has added since the turn began.
        added = np.maximum(fleet.outside * ((fleet.error - fleet.entry_error) * view.course.conj()).imag, 0.0)
        fleet.overshoot = np.maximum(fleet.overshoot, leaving * (fleet.outside * view.aside - added))
        needed = np.abs(step.side) * view.speed**2 / (G * step.radius)
        fleet.arc_bank = np.maximum(fleet.arc_bank, needed)

    def _pass_fixes(self, view: View, to_go: Array) -> Array:
        """Moves the profile on at the bisector of a turn, and gives the distance to the profile's fix."""
        fleet = self.fleet
        turning = np.flatnonzero(fleet.profile_row != fleet.row)
        if len(turning):
            to_fix = self.table.fix[fleet.profile_row[turning]] - view.position[turning]
            left = (to_fix * fleet.bisector[turning].conj()).real
            to_go[turning[left > 0]] = left[left > 0]
            self._pass(turning[left <= 0])
        return to_go

    def _pass(self, which: Array) -> None:
        if not len(which):
            return
        fleet = self.fleet
        kept = {
            name: getattr(fleet, name)[which]
            for name in ("number", "position", "altitude", "ias", "high", "flown")
        }
        self.passes.append(Arrays(row=fleet.profile_row[which], **kept))
        fleet.profile_row[which], fleet.high[which] = fleet.row[which], 0.0
        self.profile.put(which, self.table, fleet.row[which])
        fleet.gone_around[which] &= self.profile.goes_around[which]

    def _log_ends(self, which: Array, view: View, lost: Array) -> None:
        fleet, step = self.fleet, self.step
        fleet.ending[which] = True
        homing = step.steer[which] == kinds.DIRECT
        self.ends.append(
            Arrays(
                **{
                    name: getattr(fleet, name)[which]
                    for name in ("number", "row", "position", "overshoot", "xtt", "entry_xtt")
                },
                turned=fleet.outside[which] != 0,
                arc_bank=np.arctan(fleet.arc_bank[which]),
                lead=view.to_go[which],
                aside=np.abs(view.aside[which])
                + homing * view.to_go[which] * np.abs(np.sin(view.astray[which])),
                astray=np.abs(view.astray[which]),
                settled=fleet.settled[which],
                lost=lost[which],
            )
        )
        fleet.done[which[lost[which]]] = True
        fleet.ending[which[lost[which]]] = False

    def _sequence(self, which: Array, view: View) -> None:
        fleet, step = self.fleet, self.step
        self._pass(which[fleet.profile_row[which] != fleet.row[which]])
        advance, side, fly_by = step.advance[which], step.entries[which], step.fly_by[which]
        sector = side * np.angle(fleet.heading[which] / step.onward[which])
        advance = np.where(sector > math.pi - SECTOR_EDGE, patterns.OFFSET_ENTRY, advance)
        advance = np.where(sector < -SECTOR_EDGE, patterns.PARALLEL_ENTRY, advance)
        course = np.where(step.steer[which] == kinds.ARC, step.direction[which], view.course[which])
        onward, anticipated = step.onward[which], fly_by | (step.end[which] == kinds.AT_INTERCEPT)
        angle = np.angle(onward / course)

        fleet.row[which] += advance
        step.put(which, self.table, fleet.row[which])
        step.intercept[which] = np.maximum(step.intercept[which], anticipated * np.abs(angle))
        # A coded way of turning is moot for a flight that is already near the new track's direction.
        near = np.abs(np.angle(view.velocity[which] / step.direction[which])) < _NEAR_TRACK
        step.turn[which[near & (step.steer[which] == kinds.LINE)]] = 0
        way = np.where(step.turn[which] != 0, step.turn[which], np.sign(angle) * (np.abs(angle) > 0.1))
        fleet.outside[which] = -np.where(way != 0, way, step.side[which])
        fleet.bisector[which] = fly_by * (course + onward) / (np.abs(course + onward) + 1e-9)
        fleet.entry_error[which] = fleet.error[which]
        fleet.began[which], fleet.entry_xtt[which] = fleet.flown[which], fleet.xtt[which]
        for name in ("elapsed", "waited", "overshoot", "arc_bank", "faced", "settled", "ending"):
            getattr(fleet, name)[which] = 0
        self._pass(which[~fly_by])
        fleet.done[which[advance == 0]] = True

    def _sample(self, view: View) -> None:
        fleet, step = self.fleet, self.step
        to_fix = ((step.fix - fleet.position) * view.course.conj()).real
        missed = fleet.gone_around | (step.is_mapt & fleet.settled & (to_fix < _MAPT_M))
        phase = np.where(missed, int(Phase.MISSED), step.phase)
        phase = np.where(step.after_reversal & ~fleet.settled, int(Phase.INITIAL), phase)
        # The areas stop at the last fix, so a flight is not judged once it is within its tolerance of it.
        last = (step.advance == 0) & (step.end == kinds.AT_FIX) & ~step.patterned & fleet.faced
        phase[last & (to_fix < fleet.xtt + view.speed)] = Phase.UNPROTECTED
        phase[fleet.ending & (step.advance == 0)] = Phase.UNPROTECTED
        flying = np.flatnonzero(~fleet.done)
        kept = {
            name: getattr(fleet, name)[flying] for name in ("number", "row", "position", "altitude", "flown")
        }
        self.samples.append(Arrays(phase=phase[flying].astype(np.int8), **kept))
