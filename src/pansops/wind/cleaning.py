"""Finds dropouts, frozen values and wrapped angles, and how noisy a channel is."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import median_filter

from pansops.geodesy.plane import Floats
from pansops.wind.quantities import KINDS, Mask, wrapped
from pansops.wind.recording import Channel
from pansops.wind.results import ChannelUse

_FROZEN_S = 4.0
# These never rest in flight, so one that does is not connected.
_RESTLESS = ("angle_of_attack", "sideslip", "acceleration")


def without_dropouts(key: str, channel: Channel) -> Channel:
    """Marked dropouts, impossible values and spikes are taken out, and directions are unwrapped."""
    kind = KINDS[key]
    channel = channel.only((channel.value >= kind.low) & (channel.value <= kind.high))
    if len(channel.time) >= 7 and np.isfinite(kind.spike):
        channel = channel.only(abs(_from_neighbours(channel.value, kind.circular)) <= kind.spike)
    return replace(channel, value=np.unwrap(channel.value)) if kind.circular else channel


def _from_neighbours(value: Floats, circular: bool) -> Floats:
    if not circular:
        return np.asarray(value - median_filter(value, 7, mode="mirror"))
    sine, cosine = (median_filter(part(value), 7, mode="mirror") for part in (np.sin, np.cos))
    return wrapped(value - np.arctan2(sine, cosine))


def in_flight(key: str, raw: Channel, sound: Channel, start: float, end: float) -> tuple[Channel, ChannelUse]:
    """The part of a `sound` channel that can be used, and an account of what `raw` lost."""
    raw, sound = (each.only((each.time >= start) & (each.time <= end)) for each in (raw, sound))
    dropouts = len(raw.time) - len(sound.time)
    wraps = (
        int(np.sum(abs(np.diff(raw.at(sound.time))) > np.pi))
        if KINDS[key].circular and len(sound.time)
        else 0
    )
    frozen = _frozen(key, sound)
    kept = _own_rate(sound.only(~frozen)) if KINDS[key].noise else sound
    rate = 1 / (kept if len(kept.time) > 1 else raw).interval
    return kept, ChannelUse(key, raw.column, rate, len(raw.time), dropouts, int(frozen.sum()), wraps)


def _changes(value: Floats) -> np.ndarray[tuple[int], np.dtype[np.intp]]:
    return np.flatnonzero(abs(np.diff(value)) > 1e-12) + 1


def _own_rate(channel: Channel) -> Channel:
    """Some exports repeat a slow channel's value on every row."""
    changes = _changes(channel.value)
    if len(changes) < 20:
        return channel
    held = np.diff(channel.time[changes])
    period = float(np.quantile(held, 0.02))
    cycles = held / period
    if period < 1.5 * channel.interval or np.mean(abs(cycles - cycles.round()) < 0.1) < 0.95:
        return channel
    cycle = np.floor((channel.time - channel.time[changes[0]]) / period + 1e-3)
    return channel.only(np.diff(cycle, prepend=-np.inf) > 0)


def _frozen(key: str, channel: Channel) -> Mask:
    """A value that rests and then jumps, or rests far too long for a channel that otherwise jitters."""
    kind, value = KINDS[key], channel.value
    frozen = np.zeros(len(value), bool)
    if not kind.noise or key == "radio_height" or len(value) < 8:
        return frozen
    changes = _changes(value)
    if not len(changes):
        return ~frozen if key.endswith(_RESTLESS) else frozen
    starts, ends = np.r_[0, changes], np.r_[changes, len(value)]
    lasted = channel.time[ends - 1] - channel.time[starts]
    steps = value[changes] - value[changes - 1]
    usual = max(kind.noise, float(np.quantile(abs(steps), 0.75)))
    held = float(np.quantile(lasted, 0.9)) + channel.interval
    jumps = np.r_[abs(steps) > 6 * usual, False] & (lasted > max(_FROZEN_S, 3 * held))
    jitters = len(steps) > 20 and np.mean(steps[1:] * steps[:-1] < 0) > 0.2
    # Rounding alone can hold a coarse channel still for minutes.
    fine = abs(steps).min() < 2 * max(kind.noise, _roughness(value))
    stuck = (lasted > max(2 * _FROZEN_S, 30 * held)) & jitters & fine
    for start, end in zip(starts[jumps | stuck], ends[jumps | stuck], strict=True):
        frozen[start + 1 : end] = True
    return frozen


def _roughness(value: Floats) -> float:
    """White noise, from third differences, which little of the aircraft's motion reaches."""
    return float(np.median(abs(np.diff(value, 3)))) / (0.6745 * np.sqrt(20)) if len(value) > 20 else 0.0


def noise_of(key: str, channel: Channel) -> float:
    """The standard deviation of a sample: the map's, or the worst of what is usual and what is seen."""
    steps = abs(np.diff(channel.value))
    steps = steps[steps > 1e-9]
    rounding = float(steps.min()) / np.sqrt(12) if len(steps) > 10 else 0.0
    if channel.noise:
        return float(np.hypot(channel.noise, rounding))
    return max(float(np.hypot(KINDS[key].noise, rounding)), _roughness(channel.value))
