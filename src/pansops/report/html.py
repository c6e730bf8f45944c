"""report.html: one self-contained page."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import asdict
from typing import Any, TypeVar

from pansops.assessment.results import AssessmentResult, Minimum, SegmentMinimum
from pansops.criteria.catalogue import STANDINGS
from pansops.report import wording
from pansops.report.pages import render
from pansops.report.plan import Plan, status
from pansops.report.shading import shaded
from pansops.report.side_view import SideView
from pansops.units import FT

_Worked = TypeVar("_Worked", bound=Minimum | SegmentMinimum)


def to_html(result: AssessmentResult) -> str:
    filters: dict[str, Callable[..., Any]] = {
        "ft": lambda metres: f"{round(metres / FT):d}",
        "m": lambda metres: f"{round(metres, 1) + 0.0:.1f}",
        "cm": lambda metres: f"{metres:z.2f}",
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


def _by_working(figures: Iterable[_Worked], *keys: str) -> list[list[_Worked]]:
    """Categories with the same working, and the same `keys`, are shown once."""
    groups: dict[tuple[object, ...], list[_Worked]] = defaultdict(list)
    for each in figures:
        groups[each.working, *(getattr(each, key) for key in keys)].append(each)
    return list(groups.values())
