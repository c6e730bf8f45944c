"""Shares of flights, with bounds that respect how few flights there may be."""

from dataclasses import dataclass, field

from pansops.results import PRECISE

_EACH_SIDE = 0.025


@dataclass(frozen=True)
class Proportion:
    """`count` `of` so many flights. `low` and `high` are exact (Clopper–Pearson) 95 % bounds."""

    count: int
    of: int
    share: float | None = field(metadata=PRECISE)
    low: float = field(metadata=PRECISE)
    high: float = field(metadata=PRECISE)


def share(successes: int, flights: int) -> Proportion:
    from scipy.special import betaincinv

    count, of = int(successes), int(flights)
    low = float(betaincinv(count, of - count + 1, _EACH_SIDE)) if count else 0.0
    high = float(betaincinv(count + 1, of - count, 1 - _EACH_SIDE)) if count < of else 1.0
    return Proportion(count, of, count / of if of else None, low, high)
