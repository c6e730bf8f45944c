"""The report on simulated flights."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from pansops.report import plots, wording
from pansops.report.pages import render
from pansops.units import FT, NM
from pansops.validation.flying.results import FlownProcedure, FlyResult, Picture, Trouble

_MOST_OUTSIDE = 2000


def to_html(result: FlyResult) -> str:
    pictures = {name: each.picture for name, each in result.procedures.items() if each.picture}
    return render(
        "fly.html",
        wording.TABLE_FILTERS,
        result=result,
        plans={name: _plan(result, result.procedures[name], each) for name, each in pictures.items()},
        side_views={
            name: [(trouble, _side_view(trouble)) for trouble in each.troubles if trouble.side_view]
            for name, each in pictures.items()
        },
    )


def _plan(result: FlyResult, flown: FlownProcedure, picture: Picture) -> str:
    west, south, east, north = picture.protected.bounds
    points = np.concatenate(
        [[complex(west, south), complex(east, north)], *(each.points for each in picture.traces)]
    )
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    margin = 0.04 * abs(high - low) * (1 + 1j)
    with plots.wide_plan(low - margin, high + margin) as (drawn, axes):
        keys = plots.areas(axes, picture.protected, picture.primary)
        for escaped, colour, alpha in (False, plots.BLUE, 0.4), (True, plots.RED, 0.6):
            lines = (each.points for each in picture.traces if each.escaped == escaped)
            plots.paths(axes, lines, colors=colour, linewidths=0.5, alpha=alpha)
        plots.runways(axes, result.runways.values())
        plots.fixes(axes, picture.fixes)
        handles = [
            *keys,
            Line2D([], [], color=plots.BLUE, label="some of the flights"),
        ]
        _mark(axes, flown, picture)
        drawn.legend(handles=handles + axes.get_legend_handles_labels()[0], loc="lower center", ncols=7)
        return plots.embedded(drawn)


def _mark(axes: Axes, flown: FlownProcedure, picture: Picture) -> None:
    if escapes := [each.worst for each in flown.containment if each.worst]:
        outside = picture.outside[:: len(picture.outside) // _MOST_OUTSIDE + 1] / NM
        axes.scatter(
            outside.real, outside.imag, 4, plots.RED, zorder=4, rasterized=True, label="outside its area"
        )
        worst = max(escapes, key=lambda each: each.distance_m)
        at, label = worst.point / NM, f"worst escape, {worst.distance_m:,.0f} m"
        axes.scatter(
            at.real, at.imag, 160, "none", edgecolors=plots.RED, linewidths=1.5, zorder=5, label=label
        )
    for kind, marker in zip(dict.fromkeys(each.kind for each in picture.troubles), "sDvPX*hp", strict=False):
        spots = np.array([each.point for each in picture.troubles if each.kind == kind]) / NM
        axes.scatter(
            spots.real, spots.imag, 50, plots.ORANGE, marker=marker, edgecolors="white", zorder=5, label=kind
        )


def _side_view(trouble: Trouble) -> str:
    assert trouble.side_view
    trace, flown_m, altitude_m = trouble.side_view
    with plots.figure(11, 2.6) as drawn:
        drawn.subplots_adjust(0.06, 0.18, 0.99, 0.88)
        axes = drawn.subplots()
        axes.plot(trace.flown_m / NM, trace.altitude_m / FT, color=plots.BLUE, label="the worst flight")
        axes.plot(
            flown_m / NM,
            altitude_m / FT,
            "^",
            color=plots.ORANGE,
            label=f"{altitude_m / FT:,.0f} ft at the fix",
        )
        axes.set(
            xlabel="NM flown", ylabel="Altitude, ft", title=f"{trouble.kind.capitalize()}: {trouble.leg}"
        )
        axes.legend()
        return plots.embedded(drawn)
