"""Flies the categories and lines of many procedures together, and hands each its own log."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from pansops.validation.flying.chart import Chart
from pansops.validation.flying.engine import Log, simulate
from pansops.validation.flying.fleet import draw
from pansops.validation.flying.results import SimulatedTrace
from pansops.validation.flying.routes import routes
from pansops.validation.flying.steps import Arrays, Step

_FLIGHTS_AT_ONCE = 4000


@dataclass(frozen=True)
class SortiePlan:
    """The flights of one category on one line of minima."""

    procedure: str
    chart: Chart
    steps: list[Step]
    fleet: Arrays

    @classmethod
    def of(cls, procedure: str, chart: Chart, flights: int, seed: int) -> "SortiePlan":
        """Its draws depend on no other procedure. Every route is flown, by more `flights` if need be."""
        ways = routes(chart)
        random = np.random.default_rng(
            [seed, zlib.crc32(f"{procedure} {chart.category} {chart.published.line}".encode())]
        )
        steps = [step for route in ways for step in route.steps]
        return cls(procedure, chart, steps, draw(ways, max(flights, 2 * len(ways)), random))

    @property
    def flights(self) -> int:
        return len(self.fleet.row)


@dataclass(frozen=True)
class Sortie:
    plan: SortiePlan
    log: Log

    def trace(self, number: int, *, escaped: bool = False) -> SimulatedTrace:
        samples = self.log.samples
        own = np.flatnonzero(samples.number == number)
        return SimulatedTrace(samples.position[own], samples.flown[own], samples.altitude[own], escaped)


def sorties(plans: Iterable[SortiePlan]) -> Iterator[Sortie]:
    batch: list[SortiePlan] = []
    for plan in plans:
        if batch and sum(each.flights for each in batch) + plan.flights > _FLIGHTS_AT_ONCE:
            yield from _together(batch)
            batch = []
        batch.append(plan)
    if batch:
        yield from _together(batch)


def _together(plans: list[SortiePlan]) -> Iterator[Sortie]:
    rows = np.cumsum([0, *(len(plan.steps) for plan in plans)])
    numbers = np.cumsum([0, *(plan.flights for plan in plans)])
    fleet = Arrays.joined([plan.fleet for plan in plans])
    fleet.row += np.repeat(rows[:-1], np.diff(numbers))
    log = simulate([step for plan in plans for step in plan.steps], fleet)
    for plan, row, number in zip(plans, rows, numbers, strict=False):
        parts = [
            part.take(np.flatnonzero((part.number >= number) & (part.number < number + plan.flights)))
            for part in (log.samples, log.ends, log.passes)
        ]
        for part in parts:
            part.number -= number
            part.row -= row
        yield Sortie(plan, Log(*parts))
