"""Phrases about changes, which the reports and the terminal share."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pansops.inverse.diff.edits import ObstacleChange
    from pansops.inverse.diff.run import DiffResult
    from pansops.inverse.optimise.run import OptimiseResult
    from pansops.inverse.published import Compared, Reading


def reading(found: Reading | None) -> str:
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
    return ", ".join(words.get(each, each) for each in found.changes)


def causes(row: Compared, result: DiffResult) -> str:
    if row.verdict == "same":
        return ""
    phrases = []
    for cause in row.causes:
        named = [
            f"{each.id} ({obstacle(each)})"
            for each in result.obstacles
            if cause.obstacles and each.id in cause.obstacles
        ]
        alone = f" [alone: {cause.alone}]" if cause.alone and len(row.causes) > 1 else ""
        phrases.append((", ".join(named) or f"the {cause.factor}") + alone)
    return "; ".join(phrases) or "not established"


def compared(result: DiffResult) -> str:
    counts = [(sum(each.verdict == word for each in result.findings), word) for word in ("worse", "better")]
    counts.append((len(result.findings) - counts[0][0] - counts[1][0], "otherwise changed"))
    figures = ", ".join(f"{count} {word}" for count, word in counts if count)
    inputs = (
        f"Changed: {', '.join(result.changed)}." if result.changed else "Nothing that is assessed differs."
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
