"""Phrases that the report and the terminal share."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime
from typing import TYPE_CHECKING

from pansops.units import with_unit

if TYPE_CHECKING:
    from pansops.assessment.results import Minimum
    from pansops.procedures.layout import Check, Figure


def condition(minimum: Minimum) -> str:
    if minimum.climb_gradient_percent is None:
        return minimum.line
    without = ", without step-down" if minimum.without_step_down else ""
    return f"{minimum.line}, {minimum.climb_gradient_percent:g} % climb{without}"


def rule(check: Check) -> str:
    return f"{check.rule} ({', '.join(check.lines)})" if check.lines else check.rule


def amount(figure: Figure) -> str:
    return with_unit(figure.value, figure.unit)


def figure(check: Check) -> str:
    return with_unit(check.value, check.unit)


def limit(check: Check) -> str:
    return f"{check.relation} {with_unit(check.limit, check.unit)}".strip()


def number(value: float | None, places: int = 0) -> str:
    return "–" if value is None else f"{round(value, places) + 0:,.{places}f}"


def percent(share: float | None, places: int = 0) -> str:
    return "–" if share is None else f"{number(100 * share, places)} %"


def clock(time: datetime | None) -> str:
    return "–" if time is None else f"{time:%Y-%m-%d %H:%M:%S}"


TABLE_FILTERS: dict[str, Callable[..., str]] = {"number": number, "percent": percent, "clock": clock}
