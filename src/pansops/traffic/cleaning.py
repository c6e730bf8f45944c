"""Drops repeated and impossible records, and tells apart aircraft that share an identity.

A track is cut wherever it makes a step that no aircraft could. The heaviest chain of pieces that can
follow one another is the aircraft. That copes alike with one spike, a long run of false values, and two
aircraft under one callsign.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from pansops.geodesy.plane import Floats
from pansops.traffic.series import Flags, Indices, Series, changes, numbered, runs, spread, steps

DUPLICATE = "the same aircraft at the same time"
STALE = "a stale position"
SPIKE = "a position spike"
ALTITUDE_SPIKE = "an altitude spike, removed"
SHARED_IDENTITY = "a reused callsign, code or address, parted"

# An aircraft that keeps up a cruising speed through a silence has not landed in it.
CRUISE_GAP_S = 3600.0
_CRUISING_MS = 130.0
_FASTEST_MS = 400.0
_POSITION_NOISE_M = 700.0
_HANDOVER_S = 60.0  # a new code or track number is the same aircraft only this soon
_LATE_S = 20.0
_PIECE_S = 30.0
_SECOND_AIRCRAFT = 20  # records; fewer beside another aircraft's are spikes
_LOOK_BACK = 400  # pieces

# Whether the samples at the first indices can be followed by those at the second.
Follows = Callable[[Indices, Indices], Flags]


def _furthest_step_m(seconds: Floats | float) -> Floats:
    return np.asarray(_POSITION_NOISE_M + _FASTEST_MS * seconds, np.float64)


def _highest_step_m(seconds: Floats | float) -> Floats:
    """12,000 ft/min for a moment, and 5,000 ft/min for longer."""
    return np.asarray(np.minimum(120 + 60 * seconds, 900 + 25 * seconds), np.float64)


def without_repeats(series: Series, identity: Indices, sent: Floats, dropped: Counter[str]) -> Series:
    """Samples are in order of owner, identity and time. `identity` and `sent` are by row."""
    moved = abs(steps(series.place))
    # Two aircraft under one identity may be reported in the same second.
    repeated = (moved == 0) | ((steps(series.time) == 0) & (moved <= _POSITION_NOISE_M))
    repeated &= ~changes(series.owner, identity[series.row])
    twice = int(np.count_nonzero(repeated & (steps(sent[series.row]) == 0)))
    dropped.update({DUPLICATE: twice, STALE: int(np.count_nonzero(repeated)) - twice})
    return series[~repeated]


def one_aircraft_each(
    series: Series, identity: Indices, gap_s: float, dropped: Counter[str], repaired: Counter[str]
) -> Series:
    """The samples that belong to an aircraft, with an owner for each aircraft, in order of time."""
    time, place, label = series.time, series.place, identity[series.row]

    def follows(early: Any, late: Any, lag_s: float = 0.0) -> Flags:
        seconds = time[late] - time[early]
        moved = abs(place[late] - place[early])
        longest = np.where(moved > _CRUISING_MS * seconds, max(gap_s, CRUISE_GAP_S), gap_s)
        soon = seconds <= np.where(label[early] == label[late], longest, _HANDOVER_S)
        return np.asarray((seconds > 0) & soon & (moved <= _furthest_step_m(seconds + lag_s)))

    seconds = steps(time)
    cut = (
        changes(series.owner, label) | (seconds > _PIECE_S) | (abs(steps(place)) > _furthest_step_m(seconds))
    )
    first, last = runs(cut)
    aircraft = series.owner[first].copy()
    spare = int(series.owner[-1]) + 1
    for pieces in _of_broken_tracks(series, first):
        left = pieces[np.argsort(time[first[pieces]], kind="stable")]
        aircraft[left] = -1
        chains: list[tuple[int, int, int]] = []
        while len(left):
            chain = _heaviest_chain(first[left], last[left], last[left] - first[left] + 1.0, follows)
            found, left = left[chain], np.delete(left, chain)
            head, tail = first[found[0]], last[found[-1]]
            beside = any(
                time[head] < time[end] + _HANDOVER_S and time[tail] > time[start] - _HANDOVER_S
                for start, end, _ in chains
            )
            if beside and np.sum(last[found] - first[found] + 1) < _SECOND_AIRCRAFT:
                left = left[(time[first[left]] > time[tail]) | (time[last[left]] < time[head])]
                continue
            # A late position makes one impossible step between two good chains.
            alone = [
                own
                for own in dict.fromkeys(each[2] for each in chains)
                if all(
                    time[head] > time[end] or time[tail] < time[start]
                    for start, end, of in chains
                    if of == own
                )
            ]
            same = (
                own
                for start, end, own in chains
                if own in alone and (follows(end, head, _LATE_S) or follows(tail, start, _LATE_S))
            )
            number = next(same, spare)
            repaired[SHARED_IDENTITY] += beside and number == spare
            chains.append((head, tail, number))
            aircraft[found], spare = number, spare + 1
    kept = np.flatnonzero(aircraft >= 0)
    kept = kept[np.lexsort((time[first[kept]], aircraft[kept]))]
    counts = last[kept] - first[kept] + 1
    order = spread(first[kept], counts)[1]
    dropped[SPIKE] += len(series) - len(order)
    return series[order].replace(owner=np.repeat(numbered(changes(aircraft[kept])), counts))


def without_altitude_spikes(series: Series, repaired: Counter[str]) -> Series:
    """A false altitude is removed, and its position kept."""
    known = np.flatnonzero(np.isfinite(series.altitude))
    part = series[known]
    time, altitude = part.time, part.altitude

    def follows(early: Indices, late: Indices) -> Flags:
        return np.asarray(abs(altitude[late] - altitude[early]) <= _highest_step_m(time[late] - time[early]))

    climbed = steps(altitude)
    first, last = runs(part.begins | (abs(climbed) > _highest_step_m(steps(time))))
    # A false altitude is often one value held for minutes, so changes weigh more than samples.
    weight = np.bincount(np.repeat(np.arange(len(first)), last - first + 1), 0.1 + (climbed != 0)).astype(
        float
    )
    false = np.zeros(len(first), bool)
    for pieces in _of_broken_tracks(part, first):
        false[np.delete(pieces, _heaviest_chain(first[pieces], last[pieces], weight[pieces], follows))] = True
    spikes = known[np.repeat(false, last - first + 1)]
    repaired[ALTITUDE_SPIKE] += len(spikes)
    cleaned = series.altitude.copy()
    cleaned[spikes] = np.nan
    return series.replace(altitude=cleaned)


def _of_broken_tracks(series: Series, first: Indices) -> Iterator[Indices]:
    """The pieces of each track that has more than one."""
    for start, end in zip(*runs(changes(series.owner[first])), strict=True):
        if end > start:
            yield np.arange(start, end + 1)


def _heaviest_chain(first: Indices, last: Indices, weight: Floats, follows: Follows) -> list[int]:
    if follows(last[:-1], first[1:]).all():
        return list(range(len(first)))
    best, before = weight.copy(), np.full(len(first), -1)
    for piece in range(1, len(first)):
        start = max(piece - _LOOK_BACK, 0)
        reach = best[start:piece] * follows(last[start:piece], first[piece : piece + 1])
        link = int(reach.argmax())
        if reach[link] > 0:
            best[piece] += reach[link]
            before[piece] = start + link
    chain = [int(best.argmax())]
    while before[chain[-1]] >= 0:
        chain.append(int(before[chain[-1]]))
    return chain[::-1]
