"""Published figures before and after a change, in the one shape that whatif, diff and optimise all give."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

from pansops.inverse.published import Figures, Key, Kind, PublishedFigure

Factor = Literal["design", "criteria", "terrain", "obstacles"]


@dataclass(frozen=True)
class Cause:
    """`alone` is the figure with this change and no other, where there were others."""

    factor: Factor
    obstacles: tuple[str, ...] = ()
    alone: str | None = None


Verdict = Literal["worse", "better", "changed", "added", "removed", "same"]


@dataclass(frozen=True)
class Compared:
    """One figure or check, for all the lines and categories in which it reads the same."""

    procedure: str
    kind: Kind
    figure: str
    lines: tuple[str, ...]
    categories: tuple[str, ...]
    before: PublishedFigure | None
    after: PublishedFigure | None
    verdict: Verdict
    causes: tuple[Cause, ...] = ()

    @property
    def label(self) -> str:
        categories = f"Cat {', '.join(self.categories)}" if self.categories else ""
        return ", ".join(filter(None, (self.figure, *self.lines, categories)))


def verdict(before: PublishedFigure | None, after: PublishedFigure | None) -> Verdict:
    if after is None:
        return "removed"
    if before is None:
        return "worse" if after.passed is False else "added"
    if before.shown == after.shown:
        return "same"
    if before.passed != after.passed:
        return "better" if after.passed else "worse"
    if after.passed is False:
        # Data that was incomplete already can lose more, and no gain of another kind makes up for that.
        lost = any(now > was for was, now in zip(before.burden, after.burden, strict=True))
        return "worse" if lost else "changed"
    if before.burden == after.burden:
        return "changed"
    return "better" if after.burden < before.burden else "worse"


def compare(
    before: Figures, after: Figures, causes: dict[Key, tuple[Cause, ...]] | None = None
) -> tuple[Compared, ...]:
    by_category: dict[Compared, list[str]] = {}
    order = list(dict.fromkeys(key.procedure for key in (*after, *before)))
    for key in sorted(after | before, key=lambda key: order.index(key.procedure)):
        old, new = before.get(key), after.get(key)
        row = Compared(
            *key[:3], (key.line,), (), old, new, verdict(old, new), causes.get(key, ()) if causes else ()
        )
        by_category.setdefault(row, []).extend(filter(None, [key.category]))
    by_line: dict[Compared, list[str]] = {}
    for row, categories in by_category.items():
        joined = replace(row, lines=(), categories=tuple(categories))
        by_line.setdefault(joined, []).extend(filter(None, row.lines))
    return tuple(replace(row, lines=tuple(lines)) for row, lines in by_line.items())


def changes_among(figures: Iterable[Compared]) -> tuple[Compared, ...]:
    """The figures that changed, and the checks that began or ceased to pass; what is worse comes first."""
    found = (
        each
        for each in figures
        if each.verdict in ("worse", "better")
        or (each.verdict != "same" and each.kind not in ("check", "data"))
    )
    return tuple(sorted(found, key=lambda each: each.verdict != "worse"))
