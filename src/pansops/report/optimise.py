"""The report on a search for lower minima."""

from pansops.inverse.optimise.results import OptimiseResult
from pansops.report import changes, plots, wording
from pansops.report.comparing import plan
from pansops.report.pages import render


def to_html(result: OptimiseResult) -> str:
    plans = {
        name: plan(result.before, best.assessment, name)
        for best in result.candidates[:1]
        for each in result.searches
        for name in each.procedures
    }
    return render(
        "optimise.html",
        wording.TABLE_FILTERS | {"reading": changes.reading},
        result=result,
        headline=changes.optimised(result),
        plans=plans,
        progress=_progress(result) if result.candidates else None,
    )


def _progress(result: OptimiseResult) -> str:
    with plots.figure(11, 2.6) as drawn:
        drawn.subplots_adjust(0.07, 0.19, 0.99, 0.96)
        axes = drawn.subplots()
        for each in (each for each in result.searches if each.progress):
            counts, scores = zip(*each.progress, (each.tried, each.progress[-1][1]), strict=True)
            axes.step(
                counts,
                [100 * score for score in scores],
                where="post",
                label=" " + ", ".join(each.procedures),
            )
        axes.set(xlabel="Designs tried", ylabel="Best valid, % of the start", xlim=(0, None))
        axes.legend()
        return plots.embedded(drawn)
