"""report.html: one self-contained page."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import asdict

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from pansops.assessment.results import Demand, Minimum, Result
from pansops.criteria.catalogue import STANDINGS
from pansops.report import wording
from pansops.report.plan import Plan, status
from pansops.report.shading import shaded
from pansops.report.side_view import SideView
from pansops.resources import TEMPLATES
from pansops.units import FT


def to_html(result: Result) -> str:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES / "report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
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
    environment.globals |= {"Plan": Plan, "SideView": SideView, "standings": STANDINGS}
    return environment.get_template("report.html").render(result=result, shading=shaded(result.relief))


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
