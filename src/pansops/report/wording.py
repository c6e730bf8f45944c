"""Phrases that the report and the terminal share."""

from pansops.assessment.results import Minimum
from pansops.procedures.layout import Check


def condition(minimum: Minimum) -> str:
    without = ", without step-down" if minimum.without_step_down else ""
    return f"{minimum.line}, {minimum.climb_gradient_percent:g} % climb{without}"


def _with_unit(value: float | str, unit: str) -> str:
    return value if isinstance(value, str) else f"{value:g}{unit if unit == '°' else ' ' + unit}"


def figure(check: Check) -> str:
    return _with_unit(check.value, check.unit)


def limit(check: Check) -> str:
    return f"{check.relation} {_with_unit(check.limit, check.unit)}".strip()
