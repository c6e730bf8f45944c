"""Holds one route against another."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pansops.geodesy.plane import LocalPlane
from pansops.validation.bounds import share
from pansops.validation.conflict.curve import OffsetCurve
from pansops.validation.conflict.encounter import Encounter
from pansops.validation.conflict.flights import NominalFlight
from pansops.validation.conflict.pairing import why_sequenced
from pansops.validation.conflict.remedies import RemedySearch
from pansops.validation.conflict.results import FlownRoute, Pair, Remedy, Simulated
from pansops.validation.conflict.rules import Rules
from pansops.validation.conflict.simulation import simulate_encounter
from pansops.validation.conflict.spots import find_spots, without_join

_LISTED = 1e-6
_SIMULATED_OFFSETS = 9


@dataclass(frozen=True)
class Study:
    rules: Rules
    plane: LocalPlane
    threshold: float
    monte_carlo: int
    seed: int

    def pair(
        self, flights: tuple[NominalFlight, NominalFlight], routes: tuple[FlownRoute, FlownRoute]
    ) -> Pair:
        one, other = routes
        encounter = Encounter.of(one.trajectory, other.trajectory, self.rules)
        curve = encounter.curve()
        sequenced, over = why_sequenced(flights[0].route, flights[1].route), curve.peak > self.threshold
        join_left_out = False
        if sequenced and over:
            elsewhere = without_join(encounter, flights[0].route.climbs)
            if (crossing := elsewhere.curve()).peak > self.threshold:
                encounter, curve, sequenced, join_left_out = elsewhere, crossing, None, True
        simulated = self.monte_carlo and curve.peak > _LISTED and not join_left_out
        spots = find_spots(encounter, flights, self.plane, self.threshold) if over and not sequenced else []
        remedies: tuple[Remedy, ...] = ()
        no_remedy = None
        if spots:
            search = RemedySearch(encounter, flights, (one.label, other.label), spots, self.threshold)
            remedies = search.remedies()
            no_remedy = None if remedies else search.why_none()
        rate = curve.conflicts_per_hour(one.flow_per_hour, other.flow_per_hour)
        listed = np.flatnonzero(curve.probability > _LISTED)
        part = slice(max(listed[0] - 1, 0), listed[-1] + 2) if len(listed) else slice(0)
        return Pair(
            first=one.procedure,
            first_route=one.route,
            second=other.procedure,
            second_route=other.route,
            label=f"{one.label} × {other.label}",
            sequenced=sequenced,
            peak_probability=curve.peak,
            peak_offset_s=curve.peak_offset_s,
            over_threshold=over,
            over_threshold_s=tuple(_spans(curve, self.threshold)),
            window_s=curve.window_s,
            conflicts_per_hour=None if sequenced else rate,
            by_runway=encounter.left_out,
            join_left_out=join_left_out,
            hot_spots=tuple(spot.shown for spot in spots),
            remedies=remedies,
            no_remedy=no_remedy,
            monte_carlo=tuple(self._simulated(routes, curve)) if simulated else (),
            offset_s=tuple(curve.offset_s[part].tolist()),
            probability=tuple(curve.probability[part].tolist()),
            routes=routes,
        )

    def _simulated(self, routes: tuple[FlownRoute, FlownRoute], curve: OffsetCurve) -> Iterator[Simulated]:
        """At the peak, and at offsets spread over the curve."""
        live = curve.offset_s[curve.probability >= 0.01 * curve.peak]
        spread = live[np.linspace(0, len(live) - 1, _SIMULATED_OFFSETS).astype(int)]
        offsets = np.unique(np.append(spread, curve.peak_offset_s))
        counts = simulate_encounter(
            routes[0].trajectory,
            routes[1].trajectory,
            offsets,
            self.rules,
            pairs=self.monte_carlo,
            seed=self.seed,
        )
        for offset, count in zip(offsets.tolist(), counts.tolist(), strict=True):
            analytic, found = (
                np.interp(offset, curve.offset_s, curve.probability),
                share(count, self.monte_carlo),
            )
            yield Simulated(offset, float(analytic), count / self.monte_carlo, found.low, found.high)


def _spans(curve: OffsetCurve, threshold: float) -> Iterator[tuple[float, float]]:
    """Widened to the offsets on either side, which are under the threshold."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], curve.probability > threshold, [0]])))
    for start, end in edges.reshape(-1, 2).tolist():
        yield (
            float(curve.offset_s[max(start - 1, 0)]),
            float(curve.offset_s[min(end, len(curve.offset_s) - 1)]),
        )
