"""The report on a design against recorded traffic."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.lines import Line2D
from matplotlib.ticker import StrMethodFormatter
from shapely import union_all

from pansops.report import plots, wording
from pansops.report.pages import render
from pansops.units import NM
from pansops.validation.bounds import Proportion
from pansops.validation.recorded.results import (
    Climbs,
    ProcedureValidation,
    RouteFlown,
    Spread,
    ValidationResult,
)

_MOST_ROWS = 100
_MOST_ROUTES = 3
_FEWEST_PLOTTED = 2


def to_html(result: ValidationResult) -> str:
    drawn = {
        name: [
            *([_plan(result, name)] if each.areas else []),
            *(
                _along(route)
                for route in sorted(each.routes, key=lambda r: -r.flights)[:_MOST_ROUTES]
                if route.flights >= _FEWEST_PLOTTED
            ),
            *([_climb(each.climb)] if each.climb and each.climb.meets.of else []),
        ]
        for name, each in result.procedures.items()
    }
    filters = wording.TABLE_FILTERS | {"bounded": _bounded}
    return render(
        "validate.html",
        filters,
        result=result,
        overview=_overview(result),
        plots=drawn,
        most_rows=_MOST_ROWS,
    )


def _bounded(share: Proportion) -> str:
    return f"{wording.number(np.floor(100 * share.low))}–{wording.number(np.ceil(100 * share.high))} %"


def _overview(result: ValidationResult) -> str:
    density = result.density
    with plots.figure(9, 6.6) as drawn:
        drawn.subplots_adjust(0.02, 0.13, 0.98, 0.99)
        axes = drawn.subplots()
        extent = np.array([-1, 1, -1, 1]) * density.half_m / NM
        scale = LogNorm(0.3, max(density.flights.max(), 3))
        image = axes.imshow(
            np.ma.masked_equal(density.flights, 0),
            "Blues",
            scale,
            origin="lower",
            extent=tuple(extent),
            interpolation="nearest",
        )
        drawn.colorbar(image, label="Flights through each cell", shrink=0.7, format="%g").ax.set_ylim(1, None)
        plots.plan(axes, density.half_m)
        every = result.procedures.values()
        routes = (route.points for each in every for route in each.routes if route.name != "missed approach")
        plots.paths(axes, routes, colors=plots.ORANGE, linewidths=0.9, linestyles="--")
        plots.runways(axes, result.assessment.runways.values())
        spots = np.array([flow.point for each in every for flow in each.flows if flow.hot], complex) / NM
        axes.scatter(spots.real, spots.imag, 60, "none", edgecolors=plots.RED, zorder=5)
        keys = [
            Line2D([], [], color=plots.ORANGE, ls="--", label="designed path"),
            Line2D(
                [],
                [],
                color=plots.RED,
                marker="o",
                mfc="none",
                ls="",
                label="hot spot: a flow within separation",
            ),
        ]
        drawn.legend(handles=keys, loc="lower center", ncols=2)
        return plots.embedded(drawn)


def _plan(result: ValidationResult, name: str) -> str:
    found = result.procedures[name]
    # A missed approach that nobody flew would only shrink the rest.
    shown = [
        n
        for n in range(len(found.areas))
        if not found.routes or found.routes[n].flights or found.routes[n].name != "missed approach"
    ]
    whole, primary = (
        union_all([getattr(found.areas[n], key) for n in shown]) for key in ("whole", "primary")
    )
    west, south, east, north = np.array(whole.bounds) + NM * np.array([-2, -2, 2, 2])
    with plots.wide_plan(complex(west, south), complex(east, north)) as (drawn, axes):
        areas = plots.areas(axes, whole, primary)
        plots.paths(
            axes, (trace.points for trace in result.traces), colors=plots.GREY, linewidths=0.4, alpha=0.5
        )
        plots.paths(axes, found.flown, colors=plots.BLUE, linewidths=0.7, zorder=3)
        plots.paths(
            axes,
            (found.routes[n].points for n in shown if found.routes),
            colors=plots.INK,
            linewidths=0.8,
            linestyles="--",
            zorder=4,
        )
        plots.runways(axes, result.assessment.runways.values())
        _marks(axes, result, name)
        keys = [
            *areas,
            Line2D([], [], color=plots.BLUE, label="on the procedure"),
            Line2D([], [], color=plots.GREY, label="all traffic"),
            Line2D([], [], color=plots.INK, lw=0.8, ls="--", label="designed path"),
            *axes.get_legend_handles_labels()[0],
        ]
        drawn.legend(handles=keys, loc="lower center", ncols=8, columnspacing=1.2, handletextpad=0.4)
        return plots.embedded(drawn)


def _marks(axes: Axes, result: ValidationResult, name: str) -> None:
    found: ProcedureValidation = result.procedures[name]
    marks = [
        (
            [point for flow in found.flows for point in flow.points],
            "o",
            9,
            plots.ORANGE,
            "others within separation",
        ),
        (found.outside if found.outside is not None else [], "x", 14, plots.RED, "outside the area"),
        ([each.point for each in found.clearances], "^", 22, "#6b3f00", "controlling obstacle"),
    ]
    for places, marker, size, colour, label in marks:
        points = np.array(places, complex) / NM
        axes.scatter(
            points.real,
            points.imag,
            size,
            colour,
            marker=marker,
            zorder=5,
            rasterized=len(points) > 200,
            label=label if len(points) else None,
        )
    plots.fixes(axes, {each.name: each.point for each in result.assessment.procedures[name].waypoints})


def _band(axes: Axes, distance: Sequence[float], spreads: Sequence[Spread | None]) -> None:
    def line(name: str) -> list[float]:
        return [getattr(each, name) if each else np.nan for each in spreads]

    axes.fill_between(
        distance, line("least"), line("most"), color=plots.BLUE, alpha=0.12, lw=0, label="extremes"
    )
    axes.fill_between(distance, line("low"), line("high"), color=plots.BLUE, alpha=0.25, lw=0, label="95 %")
    axes.plot(distance, line("median"), color=plots.BLUE, lw=1.3, label="median")
    axes.axhline(0, color=plots.INK, lw=0.6)


def _along(route: RouteFlown) -> str:
    distance = [each.distance_nm for each in route.along]
    with plots.figure(11, 4.8) as drawn:
        drawn.subplots_adjust(0.075, 0.16, 0.99, 0.9, hspace=0.12)
        across, up, count = drawn.subplots(3, sharex=True, height_ratios=(3, 3, 1))
        _band(across, distance, [each.cross_track_m for each in route.along])
        if not any(each.cross_track_m for each in route.along):
            across.text(
                0.5, 0.7, "no fixed track", color=plots.QUIET, ha="center", transform=across.transAxes
            )
        xtt = np.array([each.xtt_m or np.nan for each in route.along])
        across.plot(distance, xtt, color=plots.RED, lw=0.9, ls="--", label="XTT")
        across.plot(distance, -xtt, color=plots.RED, lw=0.9, ls="--")
        # Errors are often a hundredth of the tolerance, and both have to be seen.
        across.set_yscale("symlog", linthresh=100)
        across.set_yticks([-1000, -100, -50, 0, 50, 100, 1000], ["−1000", "−100", "", "0", "", "100", "1000"])
        across.set(
            ylabel="Right of path, m",
            xlim=(0, route.length_nm),
            ylim=np.array([-1, 1]) * max(*map(abs, across.get_ylim()), 1200),
        )
        _band(up, distance, [each.vertical_ft for each in route.along])
        up.set_ylabel("Above the design, ft")
        up.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        count.fill_between(
            distance, [each.flights for each in route.along], step="mid", color=plots.GREY, lw=0
        )
        count.set(ylabel="Flights", xlabel=f"NM along the route from {route.legs[0].name}", ylim=(0, None))
        top = across.secondary_xaxis("top")
        top.set_xticks([each.distance_nm for each in route.legs], [each.name for each in route.legs], size=8)
        top.get_xticklabels()[-1].set_horizontalalignment("right")
        drawn.legend(*across.get_legend_handles_labels(), loc="lower center", ncols=4)
        return plots.embedded(drawn)


def _climb(climb: Climbs) -> str:
    with plots.figure(11, 3.6) as drawn:
        drawn.subplots_adjust(0.075, 0.22, 0.99, 0.97)
        axes = drawn.subplots()
        breaks = np.flatnonzero(np.diff(climb.curves["flight"].to_numpy())) + 1
        x, y = (
            np.insert(climb.curves[name].to_numpy(), breaks, np.nan)
            for name in ("distance_nm", "altitude_ft")
        )
        axes.plot(
            x, y, color=plots.BLUE, lw=0.5, alpha=0.6, label=f"departures from {', '.join(climb.runways)}"
        )
        axes.plot(*climb.required, color=plots.RED, lw=1.6, label=f"design gradient, {climb.pdg_percent:g} %")
        for name, distance, feet in climb.fixes:
            axes.plot(distance, feet, "^", color=plots.RED)
            axes.annotate(name, (distance, feet), (6, -3), textcoords="offset points", size=8)
        axes.set(xlabel="NM flown from the DER", ylabel="Altitude, ft", xlim=(0, None))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        drawn.legend(loc="lower center", ncols=2)
        return plots.embedded(drawn)
