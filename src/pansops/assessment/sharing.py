"""One entry for what several lines of minima and categories have in common."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

from pansops.assessment.results import Feature
from pansops.assessment.surfaces import Surface
from pansops.criteria.catalogue import Category
from pansops.procedures.layout import Check, Figure, TurnParameters

_Tagged = TypeVar("_Tagged", Check, TurnParameters, Feature, Figure, Surface)


def shared(items: Iterable[tuple[str | None, Category, _Tagged]]) -> tuple[_Tagged, ...]:
    """One entry for the lines and categories that have the same. A line of None stands for all lines."""
    categories: dict[tuple[_Tagged, str | None], dict[Category, None]] = {}
    for line, category, item in items:
        categories.setdefault((item, line), {})[category] = None
    lines: dict[tuple[_Tagged, tuple[Category, ...]], list[str]] = {}
    for (item, line), found in categories.items():
        lines.setdefault((item, tuple(found)), []).extend([line] if line else [])
    return tuple(
        replace(item, categories=found, lines=tuple(names)) for (item, found), names in lines.items()
    )


def shared_checks(found: Iterable[tuple[str | None, Category, Check]]) -> tuple[Check, ...]:
    """Shared, with each rule's entries together."""
    entries = list(found)
    order = {rule: index for index, rule in enumerate(dict.fromkeys(check.rule for _, _, check in entries))}
    return shared(sorted(entries, key=lambda entry: order[entry[2].rule]))
