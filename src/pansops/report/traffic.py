"""The report on recorded traffic."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import StrMethodFormatter

from pansops.report import plots, wording
from pansops.report.pages import render
from pansops.traffic.levels import LEVELS_FT
from pansops.traffic.results import TrafficResult, TypeProfile
from pansops.units import NM

_COLOURS = {"other": plots.GREY, "departure": plots.ORANGE, "arrival": plots.BLUE}
_MOST_PLOTS = 24
_MOST_ROWS = 200
_WIDEST_M = 60 * NM


def to_html(result: TrafficResult) -> str:
    plotted = sorted(range(len(result.profiles)), key=lambda index: -result.profiles[index].flights)
    return render(
        "traffic.html",
        wording.TABLE_FILTERS,
        result=result,
        track_map=_map(result),
        plots={n: _profile(result.profiles[n]) for n in plotted[:_MOST_PLOTS] if result.profiles[n].levels},
        encounters=result.encounters.sort("label", "horizontal_nm", maintain_order=True),
        most_rows=_MOST_ROWS,
    )


def _map(result: TrafficResult) -> str:
    airfield = result.airfield
    reach = [abs(trace.points).max() for trace in result.traces]
    nearest = min((abs(trace.points).min() for trace in result.traces), default=0.0)
    wide = 1.05 * max(reach) if nearest > _WIDEST_M else min(max(reach, default=0.0), _WIDEST_M)
    faint = float(np.clip(11 / np.sqrt(len(result.traces) + 1), 0.4, 0.9))
    with plots.figure(11, 5.8) as drawn:
        drawn.subplots_adjust(0.06, 0.13, 0.99, 0.98, 0.14)
        whole, close = drawn.subplots(1, 2)
        for axes, half in (whole, max(wide, 10 * NM)), (close, airfield.radius_m + 3 * NM):
            plots.plan(axes, half)
            for operation, colour in _COLOURS.items():
                lines = (trace.points for trace in result.traces if trace.operation == operation)
                plots.paths(axes, lines, colors=colour, linewidths=0.6, alpha=faint)
            plots.runways(axes, zip(airfield.thresholds, airfield.ends, strict=True))
            spots = result.encounter_points / NM
            axes.scatter(spots.real, spots.imag, 26, "none", edgecolors=plots.RED, zorder=3, rasterized=True)
            for name, place in airfield.neighbours.items():
                axes.annotate(
                    f"○ {name}", (place.real / NM, place.imag / NM), (-4, -3), textcoords="offset points"
                )
        for name, start, end in zip(airfield.runways, airfield.thresholds, airfield.ends, strict=True):
            # Parallels' names move apart, each to its own side.
            back = (start - end) / abs(start - end) * (13 + {"L": -5j, "R": 5j}.get(name[-1], 0))
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.75, "pad": 0.4}
            at = (start.real / NM, start.imag / NM)
            close.annotate(
                name,
                at,
                (back.real, back.imag),
                textcoords="offset points",
                ha="center",
                va="center",
                size=7,
                bbox=box,
                zorder=5,
            )
        keys = [Line2D([], [], color=colour, label=name) for name, colour in reversed(_COLOURS.items())]
        keys.append(
            Line2D([], [], color=plots.RED, marker="o", mfc="none", ls="", label="unexplained encounter")
        )
        drawn.legend(handles=keys, loc="lower center", ncols=4)
        return plots.embedded(drawn)


def _profile(profile: TypeProfile) -> str:
    with plots.figure(11, 3.9) as drawn:
        drawn.subplots_adjust(0.07, 0.2, 0.99, 0.97, 0.06)
        distance, rate = drawn.subplots(1, 2, sharey=True)
        _panel(distance, profile, "distance_nm", "distance_mean_nm", "distance_sd_nm")
        _panel(rate, profile, "rate_fpm", "rate_mean_fpm", "rate_sd_fpm")
        distance.set_xlabel("NM to touchdown" if profile.operation == "arrival" else "NM from lift-off")
        distance.set_xlim(left=0)
        distance.set(ylabel="Altitude, ft", ylim=(0, LEVELS_FT[-1] + 600))
        distance.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
        rate.set_xlabel("Vertical rate, ft/min")
        drawn.legend(*distance.get_legend_handles_labels(), loc="lower center", ncols=4)
        return plots.embedded(drawn)


def _panel(axes: Axes, profile: TypeProfile, name: str, mean: str, deviation: str) -> None:
    colour = _COLOURS[profile.operation]
    # One line with breaks is far quicker to draw than a line for each flight.
    x, y = (
        np.hstack([np.append(getattr(each, key), np.nan) for each in profile.examples])
        for key in (name, "altitude_ft")
    )
    axes.plot(x, y, color=plots.GREY, lw=0.5, alpha=0.5, label=f"{len(profile.examples)} of the flights")
    if curves := profile.envelope:
        bottom = max(each.altitude_ft[0] for each in curves.values())
        top = min(LEVELS_FT[-1], *(each.altitude_ft[-1] for each in curves.values()))
        feet = np.linspace(bottom, top, 120)
        values = {
            mass: np.interp(feet, each.altitude_ft, getattr(each, name)) for mass, each in curves.items()
        }
        if len(values) > 1:
            low, high = np.min([*values.values()], axis=0), np.max([*values.values()], axis=0)
            axes.fill_betweenx(
                feet, low, high, color=plots.GREEN, alpha=0.16, lw=0, label="model, minimum to maximum mass"
            )
        if profile.mass in values:
            axes.plot(
                values[profile.mass], feet, color=plots.GREEN, lw=1.4, label=f"model, {profile.mass} mass"
            )
    axes.errorbar(
        [getattr(each, mean) for each in profile.levels],
        [each.level_ft for each in profile.levels],
        xerr=[getattr(each, deviation) or 0 for each in profile.levels],
        color=colour,
        marker="o",
        ms=3,
        lw=1.2,
        elinewidth=0.8,
        label="mean ± standard deviation",
    )
