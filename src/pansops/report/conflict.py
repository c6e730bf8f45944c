"""The report on conflicts between procedures."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter, StrMethodFormatter

from pansops.report import plots, wording
from pansops.report.pages import render
from pansops.units import FT, NM
from pansops.validation.conflict.results import ConflictResult, FlownRoute, HotSpot, Pair
from pansops.validation.conflict.summary import chance, rate

_COLOURS = {
    "approach": plots.BLUE,
    "arrival": plots.GREEN,
    "departure": plots.ORANGE,
    "missed approach": plots.GREY,
}
_SIDES = plots.BLUE, plots.ORANGE
_MOST_PLOTS = 6


def to_html(result: ConflictResult) -> str:
    shown = [each for each in result.pairs if each.hot_spots] or result.pairs[:1]
    reasons: dict[str, list[str]] = {}
    for alone in result.not_assessed:
        reasons.setdefault(alone.reason, []).append(alone.procedure)
    for each in result.skipped:
        reasons.setdefault(each.reason, []).append(" × ".join(each.procedures))
    return render(
        "conflict.html",
        wording.TABLE_FILTERS | {"chance": chance, "rate": rate},
        result=result,
        overview=_overview(result),
        shown=shown,
        plots=[_pair(result, each) for each in shown[:_MOST_PLOTS]],
        reasons=reasons,
    )


def _overview(result: ConflictResult) -> str:
    spots = [spot for pair in result.pairs for spot in pair.hot_spots]
    ranked = [each for each in result.pairs if each.hot_spots][:20]
    with plots.figure(11, 5.6) as drawn:
        axes = drawn.add_axes((0.06 if ranked else 0.28, 0.15, 0.44, 0.83))
        _map(axes, result, result.routes, [_COLOURS[each.kind] for each in result.routes], spots)
        kinds = {each.kind for each in result.routes}
        keys = [
            Line2D([], [], color=colour, label=kind) for kind, colour in _COLOURS.items() if kind in kinds
        ]
        keys.append(Line2D([], [], color=plots.RED, marker="o", mfc="none", ls="", label="hot spot"))
        drawn.legend(handles=keys, loc="lower center", ncols=5)
        if ranked:
            height = 0.83 * min(len(ranked) + 1, 16) / 16
            bars = drawn.add_axes((0.76, 0.98 - height, 0.22, height))
            bars.barh(range(len(ranked)), [each.conflicts_per_hour or 0 for each in ranked], color=plots.RED)
            labels = [f"{each.label[:42]} ({each.hot_spots[0].number})" for each in ranked]
            bars.set_yticks(range(len(ranked)), labels, size=8)
            bars.set(xlabel="Conflicts an hour, with no control", ylim=(len(ranked) - 0.4, -0.6))
            bars.grid(False, axis="y")
        return plots.embedded(drawn)


def _map(
    axes: Axes,
    result: ConflictResult,
    routes: Sequence[FlownRoute],
    colours: Sequence[str],
    spots: Sequence[HotSpot],
) -> None:
    points = np.hstack([each.trajectory.points for each in routes])
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    half = 0.55 * max((high - low).real, (high - low).imag)
    plots.plan(axes, half, (low + high) / 2)
    for route, colour in zip(routes, colours, strict=True):
        line = route.trajectory.points / NM
        axes.plot(line.real, line.imag, color=colour, lw=1.3, marker="o", ms=3.5, markevery=[0])
    plots.runways(axes, result.runways.values())
    groups: dict[complex, list[str]] = {}
    for spot in spots:
        axes.fill(spot.outline.real / NM, spot.outline.imag / NM, color=plots.RED, alpha=0.14, lw=0)
        near = next((each for each in groups if abs(each - spot.place) < 0.12 * half), spot.place)
        groups.setdefault(near, []).append(str(spot.number))
    places = np.array([spot.place for spot in spots], complex) / NM
    axes.scatter(places.real, places.imag, 22, "none", edgecolors=plots.RED, zorder=4)
    for place, numbers in groups.items():
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.6}
        at = place.real / NM, place.imag / NM
        axes.annotate(
            ", ".join(numbers), at, (0, 7), textcoords="offset points", ha="center", color=plots.RED, bbox=box
        )


def _pair(result: ConflictResult, pair: Pair) -> str:
    with plots.figure(11, 3.5) as drawn:
        plan, side, curve = (
            drawn.add_axes((left, 0.22, wide, 0.74))
            for left, wide in ((0.065, 0.23), (0.375, 0.27), (0.72, 0.27))
        )
        _map(plan, result, pair.routes, _SIDES, pair.hot_spots)
        _profiles(side, pair)
        curve.plot(pair.offset_s, pair.probability, color=plots.RED, label="analytic")
        curve.axhline(result.threshold_probability, color=plots.QUIET, lw=0.8, ls="--", label="threshold")
        if simulated := pair.monte_carlo:
            at = [each.offset_s for each in simulated]
            curve.plot(
                at, [each.probability for each in simulated], "o", color=plots.INK, ms=3, label="Monte Carlo"
            )
            curve.vlines(
                at, [e.low_probability for e in simulated], [e.high_probability for e in simulated], plots.INK
            )
        curve.set(xlabel="Second enters after the first, s", ylabel="Probability", ylim=(0, None))
        curve.yaxis.set_major_formatter(PercentFormatter(1.0, symbol=" %"))
        keys = [*side.get_lines()[:2], *curve.get_legend_handles_labels()[0]]
        names = [*(each.label[:40] for each in pair.routes), *curve.get_legend_handles_labels()[1]]
        drawn.legend(keys, names, loc="lower center", ncols=5)
        return plots.embedded(drawn)


def _profiles(axes: Axes, pair: Pair) -> None:
    """Each with the band of two standard deviations."""
    origins = [each.distance_nm for spot in pair.hot_spots[:1] for each in (spot.first, spot.second)] or [
        0.0,
        0.0,
    ]
    for route, colour, origin in zip(pair.routes, _SIDES, origins, strict=True):
        miles, flown = route.envelope.station_m / NM - origin, route.trajectory
        low, high = ((flown.altitude_m + side * flown.vertical_sd_m) / FT for side in (-2, 2))
        axes.plot(miles, flown.altitude_m / FT, color=colour)
        axes.fill_between(miles, low, high, color=colour, alpha=0.16, lw=0)
    if pair.hot_spots:
        axes.axvline(0, color=plots.RED, lw=0.8)
    origin_name = f"hot spot {pair.hot_spots[0].number}" if pair.hot_spots else "the entry"
    axes.set(xlabel=f"NM past {origin_name}", ylabel="Altitude, ft")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
