"""Phrases about changes, which the reports and the terminal share."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pansops.errors import counted

if TYPE_CHECKING:
    from pansops.inverse.comparison import Compared
    from pansops.inverse.diff.obstacles import ObstacleChange
    from pansops.inverse.diff.results import DiffResult
    from pansops.inverse.optimise.results import OptimiseResult
    from pansops.inverse.published import PublishedFigure
    from pansops.inverse.whatif.results import Structure, WhatIfResult


def reading(found: PublishedFigure | None) -> str:
    if found is None:
        return "–"
    return f"FAILED: {found.text}" if found.passed is False else found.text


def change(row: Compared) -> str:
    return f"{reading(row.before)} → {reading(row.after)}"


def obstacle(found: ObstacleChange) -> str:
    rise = abs((found.after_m or 0) - (found.before_m or 0))
    words = {
        "raised": f"raised {rise:.2f} m",
        "lowered": f"lowered {rise:.2f} m",
        "moved": f"moved {found.moved_m or 0:,.1f} m",
        "renamed": f"was {found.former_id}",
        "accuracy": "accuracy changed",
        "description": "description changed",
    }
    return ", ".join(words.get(each, each) for each in found.kinds)


def causes(row: Compared, result: DiffResult) -> str:
    if row.verdict == "same":
        return ""
    phrases = []
    for cause in row.causes:
        named = [
            f"{each.obstacle} ({obstacle(each)})"
            for each in result.obstacles
            if cause.obstacles and each.obstacle in cause.obstacles
        ]
        alone = f" [alone: {cause.alone}]" if cause.alone and len(row.causes) > 1 else ""
        phrases.append((", ".join(named) or f"the {cause.factor}") + alone)
    return "; ".join(phrases) or "not established"


def compared(result: DiffResult) -> str:
    counts = [(sum(each.verdict == word for each in result.changes), word) for word in ("worse", "better")]
    counts.append((len(result.changes) - counts[0][0] - counts[1][0], "otherwise changed"))
    figures = ", ".join(f"{count} {word}" for count, word in counts if count)
    inputs = (
        f"Changed: {', '.join(result.factors)}." if result.factors else "Nothing that is assessed differs."
    )
    if not figures:
        return f"{inputs} No published figure changes, and no check begins or ceases to pass."
    return f"{inputs} Figures and checks: {figures}."


def optimised(result: OptimiseResult) -> str:
    tried = f"{sum(each.tried for each in result.searches)} designs tried with seed {result.seed}"
    if result.outcome == "improved":
        gain = 100 * (1 - result.candidates[0].score)
        how = f"are {gain:.1f} % lower on average" if gain >= 0.05 else "are slightly lower"
        return f"Improved: the figures {how}, with every check passing ({tried})."
    if result.outcome == "made valid":
        return f"Made valid: the design was not acceptable as given, and the best found passes every check ({tried})."
    if result.outcome == "nothing better":
        return f"Nothing better was found ({tried}). No design is written."
    stuck = [name for each in result.searches if each.outcome == "nothing valid" for name in each.procedures]
    return (
        f"Nothing valid was found{' for ' * bool(stuck)}{', '.join(stuck)} ({tried}). No design is written."
    )


def proposed(result: WhatIfResult) -> str:
    if result.affected:
        return f"{counted(len(result.affected), 'procedure')} would change: {', '.join(result.affected)}."
    return "No published figure would change."


def allowances(result: WhatIfResult) -> Iterator[str]:
    """For each proposal, of its worst structure."""
    if not result.complete:
        yield "The data is incomplete, so the minima before and after may not be the true ones."
    for proposal in dict.fromkeys(each.proposal for each in result.structures):
        own = [each for each in result.structures if each.proposal == proposal]
        if limited := [each for each in own if each.allowed]:
            yield _allowance(max(limited, key=lambda each: each.excess_m or 0.0))
        else:
            yield f"No procedure of this design limits the height of {proposal}."
        deepest = max(own, key=lambda each: each.annex14_penetration_m or 0.0)
        if (depth_m := deepest.annex14_penetration_m or 0.0) > 0:
            yield (
                f"{deepest.obstacle} penetrates an Annex 14 surface ({deepest.annex14_surface}) by {depth_m:.1f} m. "
                "The catalogue's Annex 14 values are of standing M: recalled by a model, not confirmed."
            )


def _allowance(structure: Structure) -> str:
    first, excess_m, height = structure.allowed[0], structure.excess_m or 0.0, ""
    if (height_m := structure.greatest_height_m) is not None:
        height = f" ({abs(height_m):.2f} m {'above' if height_m >= 0 else 'below'} the ground)"
    return (
        f"{structure.obstacle} raises nothing up to an elevation of {first.greatest_elevation_m:.2f} m{height}, "
        f"set by {first.procedure}, {first.figure}. "
        f"It is {abs(excess_m):.2f} m {'over' if excess_m > 0 else 'under'} that."
    )
