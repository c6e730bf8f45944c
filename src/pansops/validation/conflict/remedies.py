"""The smallest altitude restrictions that bring a pair's peak probability under the threshold."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from pansops.traffic.series import Flags
from pansops.units import FT, NM
from pansops.validation.conflict.encounter import Encounter
from pansops.validation.conflict.envelope import EDGE_SD, Sense
from pansops.validation.conflict.flights import NominalFlight
from pansops.validation.conflict.results import Remedy, Restriction
from pansops.validation.conflict.spots import Spot, regions

_STEP_FT = 100
_MARKED_M = 0.1 * NM
_SENSES: tuple[Sense, Sense] = ("at or below", "at or above")


@dataclass(frozen=True)
class _Option:
    """`altitudes_ft` can all be flown, and run from the mildest to the hardest."""

    side: int
    sense: Sense
    start_m: float
    end_m: float
    altitudes_ft: range
    limit_ft: int


_Choice = tuple[tuple[_Option, int], ...]


class RemedySearch:
    """A restriction holds for as long as its route is near the other, or failing that through the hot spots."""

    def __init__(
        self,
        encounter: Encounter,
        flights: Sequence[NominalFlight],
        labels: Sequence[str],
        spots: Sequence[Spot],
        threshold: float,
    ) -> None:
        self._encounter, self._flights, self._labels, self._threshold = encounter, flights, labels, threshold
        self._sampled = encounter.first, encounter.second
        spread = np.hypot(encounter.first.cross_sd_m[encounter.i], encounter.second.cross_sd_m[encounter.j])
        near = encounter.apart_m < encounter.rules.horizontal_m + EDGE_SD * spread
        hot = np.any([spot.cells for spot in spots], axis=0)
        region = regions(encounter, near)
        touched = near & np.isin(region, region[hot])
        self._stretches = (touched, hot) if touched.any() else (hot,)

    def _options(self, cells: Flags) -> dict[tuple[int, Sense], _Option]:
        return {(side, sense): self._option(side, sense, cells) for side in (0, 1) for sense in _SENSES}

    def _option(self, side: int, sense: Sense, cells: Flags) -> _Option:
        flight, pieces = self._flights[side], (self._encounter.i, self._encounter.j)[side][cells]
        start, end = flight.station_m(self._sampled[side].time_s[[pieces.min(), pieces.max() + 1]])
        start, end = math.floor(start / _MARKED_M - 1) * _MARKED_M, math.ceil(end / _MARKED_M + 1) * _MARKED_M
        start, end = max(start, 0.0), min(end, flight.route.length_m)
        way = -1 if sense == "at or below" else 1
        mildest, hardest = (
            way * _STEP_FT * math.floor(way * each / FT / _STEP_FT + 1e-6)
            for each in flight.envelope.limits_m(sense, start, end)
        )
        return _Option(side, sense, start, end, range(mildest, hardest + way, way * _STEP_FT), hardest)

    def remedies(self) -> tuple[Remedy, ...]:
        """On one route if that is enough, and else on both. The least change to the profiles comes first."""
        for options in map(self._options, self._stretches):
            found = [choice for option in options.values() if (choice := self._mildest(option))]
            for lower in () if found else (0, 1):
                found += self._on_both(options[lower, "at or below"], options[1 - lower, "at or above"])
            if found:
                return tuple(self._remedy(choice) for choice in sorted(found, key=self._change_m))
        return ()

    def why_none(self) -> str:
        options = self._options(self._stretches[-1])
        limits = "; ".join(
            f"{label} " + " or ".join(f"{sense} {options[side, sense].limit_ft:,} ft" for sense in _SENSES)
            for side, label in enumerate(self._labels)
        )
        return f"No altitude restriction can help. The hardest that can be flown there are: {limits}."

    def _mildest(self, option: _Option, given: _Choice = ()) -> _Choice:
        def enough(feet: int) -> bool:
            return self._enough((*given, (option, feet)))

        altitudes = option.altitudes_ft
        if not altitudes or not enough(altitudes[-1]):
            return ()
        return *given, (option, altitudes[bisect_left(altitudes, True, hi=len(altitudes) - 1, key=enough)])

    def _on_both(self, below: _Option, above: _Option) -> Iterator[_Choice]:
        """Walks the edge of what is enough: as one restriction hardens, the other eases."""
        if not above.altitudes_ft or not (eased := self._mildest(below, ((above, above.altitudes_ft[-1]),))):
            return
        edge, index = [], len(above.altitudes_ft) - 1
        for feet in below.altitudes_ft[below.altitudes_ft.index(eased[1][1]) :]:
            while index and self._enough(((below, feet), (above, above.altitudes_ft[index - 1]))):
                index -= 1
            edge.append(((below, feet), (above, above.altitudes_ft[index])))
        yield next(each for each in sorted(edge, key=self._change_m) if self._enough(each))

    def _enough(self, choice: _Choice) -> bool:
        return all(peak <= self._threshold for peak in self._peaks(choice))

    def _peaks(self, choice: _Choice) -> Iterator[float]:
        """A restriction has to serve aircraft that fly right at it, as well as those that spread beyond it."""
        variants = [[each] for each in self._sampled]
        for option, feet in choice:
            flight, time = self._flights[option.side], self._sampled[option.side].time_s
            envelopes = flight.envelope.restricted(option.sense, feet * FT, option.start_m, option.end_m)
            variants[option.side] = [flight.within(each).at(time) for each in reversed(envelopes)]
        for one, other in product(*variants):
            yield self._encounter.curve(self._encounter.heights(one, other)).peak

    def _change_m(self, choice: _Choice) -> float:
        total = 0.0
        for option, feet in choice:
            envelope = self._flights[option.side].envelope
            changed = envelope.restricted(option.sense, feet * FT, option.start_m, option.end_m)[0]
            total += float(abs(changed.middle_m - envelope.middle_m).max()) ** 2
        return math.sqrt(total)

    def _remedy(self, choice: _Choice) -> Remedy:
        restrictions = tuple(
            Restriction(self._labels[option.side], option.sense, feet, option.start_m / NM, option.end_m / NM)
            for option, feet in choice
        )
        text = ", with ".join(
            f"{each.label} {each.sense} {each.altitude_ft:,} ft from {each.from_nm:.1f} to {each.to_nm:.1f} NM"
            for each in restrictions
        )
        return Remedy(restrictions, max(self._peaks(choice)), text)
