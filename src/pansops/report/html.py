"""report.html: one self-contained page."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Any

from pansops.assessment.results import AssessmentResult, Demand, Minimum
from pansops.criteria.catalogue import STANDINGS
from pansops.report import wording
from pansops.report.pages import render
from pansops.report.plan import Plan, status
from pansops.report.shading import shaded
from pansops.report.side_view import SideView
from pansops.units import FT


def to_html(result: AssessmentResult) -> str:
    filters: dict[str, Callable[..., Any]] = {
        "ft": lambda metres: f"{round(metres / FT):d}",
        "m": lambda metres: f"{round(metres, 1) + 0.0:.1f}",
        "condition": wording.condition,
        "figure": wording.figure,
        "limit": wording.limit,
        "rule": wording.rule,
        "amount": wording.amount,
        "fields": lambda record: asdict(record).items(),
        "status": status,
        "by_condition": _by_condition,
        "by_working": _by_working,
    }
    names = {"Plan": Plan, "SideView": SideView, "standings": STANDINGS, "shading": shaded(result.relief)}
    return render("report.html", filters, result=result, **names)


def _by_condition(minima: Iterable[Minimum]) -> dict[str, list[Minimum]]:
    lines = defaultdict(list)
    for minimum in minima:
        lines[wording.condition(minimum)].append(minimum)
    return lines


def _by_working(minima: Iterable[Minimum]) -> list[list[Minimum]]:
    """Categories with the same working are shown once."""
    groups: dict[tuple[Demand, ...], list[Minimum]] = defaultdict(list)
    for minimum in minima:
        groups[minimum.working, *minimum.runners_up].append(minimum)
    return list(groups.values())
