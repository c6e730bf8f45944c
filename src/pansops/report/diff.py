"""The report on two designs, or two sets of obstacles."""

from collections.abc import Callable

from pansops.inverse.diff.results import DiffResult
from pansops.report import changes, wording
from pansops.report.comparing import plan
from pansops.report.pages import render

_MOST_ROWS = 300


def to_html(result: DiffResult) -> str:
    blamed: dict[str, set[str]] = {each.procedure: set() for each in result.changes}
    for each in result.changes:
        blamed[each.procedure].update(name for cause in each.causes for name in cause.obstacles)
    culprits = set().union(*blamed.values())
    plans = {
        name: plan(
            result.before,
            result.after,
            name,
            [(each.obstacle, each.position) for each in result.obstacles if each.obstacle in ids],
        )
        for name, ids in blamed.items()
    }
    filters: dict[str, Callable[..., str]] = {
        **wording.TABLE_FILTERS,
        "reading": changes.reading,
        "obstacle": changes.obstacle,
        "causes": lambda row: changes.causes(row, result),
    }
    return render(
        "diff.html",
        filters,
        result=result,
        headline=changes.compared(result),
        plans=plans,
        culprits=culprits,
        obstacles=sorted(result.obstacles, key=lambda each: each.obstacle not in culprits)[
            : _MOST_ROWS + len(culprits)
        ],
    )
