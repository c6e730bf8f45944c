"""Draws the flights: each one's route, wind, speed, climb, reaction and errors."""

import math
from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from pansops.validation.flying import assumptions as assumed
from pansops.validation.flying.steps import Array, Arrays, StepRoute

_WAVES = 4
# 95 % of a sum of four sines of random phase lies within this.
_NINETY_FIVE = 2.73


def draw(routes: Sequence[StepRoute], flights: int, random: np.random.Generator) -> Arrays:
    """Flights come in pairs that mirror each other about the first track, so neither side is favoured.

    `row` counts through the steps of all the routes.
    """
    pairs = math.ceil(flights / 2)

    def paired(values: Array) -> Array:
        return np.repeat(values, 2, axis=0)[:flights]

    def spread() -> Array:
        """From 0 to 1, with one pair in each equal part."""
        return paired((random.permutation(pairs) + random.random(pairs)) / pairs)

    number = paired(np.arange(pairs) % len(routes))
    hand = np.resize([1.0, -1.0], flights)

    def of_route(name: str) -> Array:
        return np.array([getattr(route, name) for route in routes])[number]

    direction = of_route("direction").astype(complex)
    return Arrays(
        row=np.array([0, *accumulate(len(route.steps) for route in routes)])[number],
        position=of_route("start").astype(complex),
        altitude=of_route("altitude").astype(float),
        xtt=of_route("xtt").astype(float),
        ias=of_route("ias").astype(float),
        heading=direction,
        axis=direction.copy(),
        hand=hand,
        downwind=direction * np.exp(1j * math.pi * hand * spread()),
        # The limits are what the areas are drawn for, so many flights lie on them.
        wind_share=np.minimum(2 * spread(), 1.0),
        pace=np.minimum(1.5 * spread(), 1.0),
        vigour=np.maximum(1.5 * spread() - 0.5, 0.0),
        slowness=spread(),
        mistiming=2 * spread() - 1,
        wavenumber=paired(math.tau / random.uniform(*assumed.WAVELENGTHS_M, (pairs, 2, _WAVES))).astype(
            np.float32
        ),
        wave_phase=paired(random.uniform(0, math.tau, (pairs, 2, _WAVES))).astype(np.float32),
        wave_size=np.full(flights, 1 / _NINETY_FIVE),
    )


def error(fleet: Arrays) -> Array:
    """The error of position as a share of the tolerance. It wanders with the distance flown."""
    waves = np.sin(fleet.wavenumber * fleet.wandered.astype(np.float32)[:, None, None] + fleet.wave_phase)
    sums = waves[..., 0] + waves[..., 1] + waves[..., 2] + waves[..., 3]
    found: Array = fleet.axis * (sums[:, 0] + 1j * fleet.hand * sums[:, 1]) * fleet.wave_size
    return found
