"""Every criterion's value, meaning, source and standing.

A key that ends in a category letter applies to that category in place of the plain key.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from pansops.criteria.values import (
    Standing,
    annex14,
    budgets,
    conventional,
    general,
    holding,
    pbn,
    reversal,
    surfaces,
    terminal,
)
from pansops.units import Quantity

Category = Literal["A", "B", "C", "D", "E", "H"]

STANDINGS: dict[Standing, str] = {
    "S": "stated in a source report",
    "P": "in a public document",
    "I": "second-hand",
    "D": "derived",
    "M": "recalled by a model, not confirmed",
}

_OTHER_SOURCES = {
    "P": "Public text; for Doc 8168 Vol II mostly the 5th edition (2006)",
    "I": "Other design software, or a designer's notes",
    "D": "Follows from other criteria",
    "M": "None",
}


def largest(categories: Iterable[Category]) -> Category:
    return max(categories, key="HABCDE".index)


@dataclass(frozen=True)
class Criterion:
    key: str
    value: Quantity
    meaning: str
    standing: Standing
    source: str
    topic: str


def _criteria() -> Iterator[Criterion]:
    for topic in (
        *general.TOPICS,
        *pbn.TOPICS,
        *surfaces.TOPICS,
        *budgets.TOPICS,
        *conventional.TOPICS,
        *terminal.TOPICS,
        *holding.TOPICS,
        *reversal.TOPICS,
        *annex14.TOPICS,
    ):
        for key, kind, values, usual, meaning in topic.rows:
            for category, entry in (values if isinstance(values, dict) else {"": values}).items():
                text, _, own = entry.partition(" [")
                standing = next((tag for tag in STANDINGS if own == f"{tag}]"), usual)
                yield Criterion(
                    key=f"{key}_{category.lower()}" if category else key,
                    value=kind(text),
                    meaning=f"{meaning}, Cat {category}" if category else meaning,
                    standing=standing,
                    source=_OTHER_SOURCES.get(standing, topic.report),
                    topic=topic.name,
                )


CATALOGUE = {criterion.key: criterion for criterion in _criteria()}
