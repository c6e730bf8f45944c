"""Finds the airborne parts of a recording, and their touchdowns."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.units import FT, KT, G
from pansops.wind.quantities import Mask
from pansops.wind.recording import Channels

SHORTEST_S = 15.0
_SLOWEST = 25 * KT
_CONTACT_M = 1.5 * FT
_LONGEST_GAP_S = 120.0
# A switch that says "ground" above this radio height has failed.
_HIGHEST_M = 20.0
_SQUAT_LEAD_S = 8.0


@dataclass(frozen=True)
class Span:
    """`landed_by` names the channel that shows the touchdown at `end`, if there is one."""

    start: float
    end: float
    landed_by: str | None


def airborne(channels: Channels) -> list[Span]:
    speed = channels["true_airspeed"]
    source, time, flying = _evidence(channels)
    edges = np.flatnonzero(np.diff(np.r_[False, flying, False]))
    spans = []
    for first, after in edges.reshape(-1, 2):
        start, end = float(time[first]), float(time[after - 1])
        landed = source if after < len(time) and time[after] - end <= 4.5 else None
        radio = channels.get("radio_height")
        if landed and radio and radio.covers(time[after:])[0] and radio.at(time[after:])[0] > _HIGHEST_M:
            landed = None
        if landed:
            end, ground, landed = min([(end, float(time[after]), landed), *_squats(channels, end)])
            end = _contact(channels, end, ground)
        # Where the recorder was off for long, what follows is another flight.
        sampled = speed.time[(speed.time >= start) & (speed.time <= end)]
        for part in np.split(sampled, np.flatnonzero(np.diff(sampled) > _LONGEST_GAP_S) + 1):
            if len(part) > 3 and part[-1] - part[0] >= SHORTEST_S:
                last = landed is not None and end - part[-1] <= _LONGEST_GAP_S
                spans.append(Span(float(part[0]), end if last else float(part[-1]), landed if last else None))
    return spans


def _evidence(channels: Channels) -> tuple[str | None, Floats, Mask]:
    wheels, radio, altitude = (
        channels.get("weight_on_wheels"),
        channels.get("radio_height"),
        channels["altitude"],
    )
    if wheels and np.ptp(wheels.value) > 0:
        # Recorders differ in which state is 1, so the air is the state at the top of the flight.
        height = altitude.at(wheels.time)
        top = wheels.value[height >= height.max() - 0.2 * np.ptp(height)]
        flying = wheels.value == np.sort(top)[len(top) // 2]
        return "weight_on_wheels", wheels.time, _without_glitches(channels, wheels.time, flying)
    if radio:
        # An aerial may read a few feet on the ground.
        lowest = float(np.quantile(radio.value, 0.002))
        rests = np.sum(radio.value < lowest + _CONTACT_M) * radio.interval >= 1.5
        flying = radio.value > (max(lowest, 0.0) if lowest < 5 and rests else 0.0) + _CONTACT_M
        return "radio_height", radio.time, _without_glitches(channels, radio.time, flying)
    speed = channels["true_airspeed"]
    return None, speed.time, speed.value > max(_SLOWEST, min(90 * KT, 0.4 * float(speed.value.max())))


def _without_glitches(channels: Channels, time: Floats, flying: Mask) -> Mask:
    """No aircraft is on the ground for an instant at height."""
    flying = flying.copy()
    for first, after in np.flatnonzero(np.diff(np.r_[False, ~flying, False])).reshape(-1, 2):
        if first and after < len(time) and time[after] - time[first] < 5:
            around = np.array([time[first] - 2, time[after] + 2])
            radio = channels.get("radio_height")
            low = radio is not None and radio.at(around).min() < 10
            lowest = channels["altitude"].at(around).min() < channels["altitude"].at(time[-1:])[0] + 15
            flying[first:after] = not (low or (radio is None and lowest))
    return flying


def _squats(channels: Channels, end: float) -> Iterator[tuple[float, float, str]]:
    """The samples between which each main gear's switch first changed, shortly before `end`."""
    for key in "left_squat", "right_squat":
        if switch := channels.get(key):
            near = switch.only(abs(switch.time - end) <= _SQUAT_LEAD_S)
            for n in np.flatnonzero(np.diff(near.value))[:1]:
                yield float(near.time[n]), float(near.time[n + 1]), key


def _contact(channels: Channels, last_airborne: float, first_on_ground: float) -> float:
    """The last instant known to be in the air. A switch is slow, but the accelerometer feels the wheels."""
    normal = channels.get("normal_acceleration")
    if normal is None:
        return last_airborne
    near = normal.only(
        (normal.time >= last_airborne - 1) & (normal.time <= first_on_ground + normal.interval)
    )
    before = normal.value[(normal.time >= last_airborne - 3) & (normal.time < last_airborne - 1)]
    if not len(before) or len(near.time) < 2:
        return last_airborne
    rise = near.value - np.median(before)
    if rise.max() < 0.25 * G:
        return last_airborne
    calm = np.flatnonzero(rise[: rise.argmax()] < 0.25 * rise.max())
    return float(near.time[calm[-1] if len(calm) else 0])
