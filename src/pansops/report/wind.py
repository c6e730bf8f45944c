"""The report on recorder data."""

from itertools import pairwise

import numpy as np
import polars as pl
from matplotlib.axes import Axes

from pansops.report import plots, wording
from pansops.report.pages import render
from pansops.wind.measures import BANDS
from pansops.wind.results import LocalWind, RecordedFlight, WindResult

_MOST_FLIGHTS = 6
_MOST_POINTS = 1500
_LAST_S = 90
_COMPONENTS = {"headwind": "Headwind", "crosswind": "Crosswind from the right", "updraught": "Updraught"}
_BAND_COLOURS = plots.GREEN, "#d8b400", plots.ORANGE, plots.RED


def to_html(result: WindResult) -> str:
    shown = sorted(result.flights, key=lambda each: not each.hazards)[:_MOST_FLIGHTS]
    drawn = {}
    for flight in shown:
        series = result.series.filter(pl.col("flight") == flight.flight)
        approach = series.filter(pl.col("margin_percent").is_not_null())
        drawn[flight.flight] = {
            "landing": _landing(flight, approach) if flight.touchdown else None,
            "whole": _whole(series.gather_every(len(series) // _MOST_POINTS + 1)),
            "side_force": _side_force(series) if flight.level_flight else None,
        }
    local = _local(result.local_wind) if len(result.flights) > 1 and result.local_wind.levels else None
    return render(
        "wind.html", wording.TABLE_FILTERS, result=result, shown=shown, plots=drawn, local_plot=local
    )


def _trace(
    axes: Axes, series: pl.DataFrame, along: str, name: str, unit: str, *, upright: bool = False
) -> None:
    """A line, with two standard deviations shaded on each side."""
    x, value, sd = (series[key].to_numpy() for key in (along, name + unit, f"{name}_sd{unit}"))
    if np.isnan(value).all():
        axes.text(0.5, 0.5, "not observed", transform=axes.transAxes, ha="center", color=plots.QUIET)
        (axes.xaxis if upright else axes.yaxis).set_ticks([])
        return
    fill = axes.fill_betweenx if upright else axes.fill_between
    fill(x, value - 2 * sd, value + 2 * sd, color=plots.BLUE, alpha=0.18, lw=0)
    axes.plot(*((value, x) if upright else (x, value)), color=plots.BLUE, lw=1.1)


def _landing(flight: RecordedFlight, approach: pl.DataFrame) -> tuple[str, str]:
    last = approach.filter(pl.col("to_touchdown_s") >= -_LAST_S)
    shear, *_, sink = flight.measures
    with plots.figure(11, 5.4) as drawn:
        drawn.subplots_adjust(0.06, 0.09, 0.99, 0.95, 0.2, 0.25)
        winds, (f_factor, margin, descent) = drawn.subplots(2, 3, sharex=True)
        for axes, (name, title) in zip(winds, _COMPONENTS.items(), strict=True):
            _trace(axes, last, "to_touchdown_s", name, "_kt")
            axes.set_title(f"{title}, kt")
        for axes, name, unit, title in (
            (f_factor, "f_factor", "", "F-factor over 1 km"),
            (margin, "margin", "_percent", "Lateral margin R, %"),
            (descent, "sink_rate", "_fpm", "Sink rate, ft/min"),
        ):
            _trace(axes, last, "to_touchdown_s", name, unit)
            axes.set(title=title, xlabel="Seconds to touchdown")
        f_factor.axhline(shear.limit, color=plots.RED, ls="--", lw=1, label="alert level")
        descent.plot([-8, 0], [sink.limit] * 2, color=plots.RED, ls="--", lw=1, label="limit at touchdown")
        f_factor.legend(loc="upper left", bbox_to_anchor=(0, 0.93))
        descent.legend(loc="lower left")
        edges = pairwise([100, *(100 * lowest for lowest, _ in BANDS), 0])
        names = *(name for _, name in BANDS), "danger"
        for (top, bottom), name, colour in zip(edges, names, _BAND_COLOURS, strict=True):
            margin.axhspan(bottom, top, color=colour, alpha=0.12, lw=0)
            box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.3}
            margin.text(0.02, bottom / 100 + 0.02, name, transform=margin.transAxes, size=7, bbox=box)
        margin.set_ylim(0, 100)
        by_time = plots.embedded(drawn)
    with plots.figure(11, 3.2) as drawn:
        drawn.subplots_adjust(0.06, 0.15, 0.99, 0.97, 0.08)
        panels = drawn.subplots(1, 3, sharey=True)
        for axes, (name, title) in zip(panels, _COMPONENTS.items(), strict=True):
            _trace(axes, approach.tail(_MOST_POINTS), "height_ft", name, "_kt", upright=True)
            axes.set_xlabel(f"{title}, kt")
            axes.locator_params("x", nbins=6)
        panels[0].set(ylabel="Height above touchdown, ft", ylim=(0, None))
        return by_time, plots.embedded(drawn)


def _whole(series: pl.DataFrame) -> str:
    with plots.figure(11, 5.2) as drawn:
        drawn.subplots_adjust(0.06, 0.09, 0.99, 0.95, 0.2, 0.25)
        (speed, direction, altitude), lower = drawn.subplots(2, 3, sharex=True)
        time = series["time_s"].to_numpy()
        speed.plot(time, series["wind_speed_kt"].to_numpy(), color=plots.BLUE, lw=1)
        speed.set(title="Wind speed, kt", ylim=(0, None))
        direction.plot(
            time, series["wind_from_deg"].to_numpy(), ".", color=plots.BLUE, ms=1.5, rasterized=True
        )
        direction.set(title="Wind from, ° true", ylim=(0, 360), yticks=range(0, 361, 90))
        altitude.plot(time, series["altitude_ft"].to_numpy(), color=plots.INK, lw=1)
        altitude.set_title("Altitude, ft")
        panels = (
            ("updraught", "_kt", "Updraught, kt"),
            ("sideslip", "_deg", "Sideslip, °"),
            ("f_factor", "", "F-factor"),
        )
        for axes, (name, unit, title) in zip(lower, panels, strict=True):
            _trace(axes, series, "time_s", name, unit)
            axes.set(title=title, xlabel="Time, s")
        return plots.embedded(drawn)


def _side_force(series: pl.DataFrame) -> str:
    level = series.filter("level")
    with plots.figure(11, 2.6) as drawn:
        drawn.subplots_adjust(0.06, 0.18, 0.99, 0.9, 0.2)
        panels = ("time_s", "cy"), ("sideslip_deg", "cy"), ("time_s", "cy_beta")
        for axes, (x, y) in zip(drawn.subplots(1, 3), panels, strict=True):
            axes.plot(level[x].to_numpy(), level[y].to_numpy(), ".", color=plots.BLUE, ms=2, rasterized=True)
            axes.set(
                title="Cy" if y == "cy" else "Cyβ, per radian",
                xlabel="Time, s" if x == "time_s" else "Sideslip, °",
            )
            if level[y].is_null().all():
                axes.text(
                    0.5, 0.5, "sideslip is under 1°", transform=axes.transAxes, ha="center", color=plots.QUIET
                )
                axes.set(xticks=[], yticks=[], xlabel="")
        return plots.embedded(drawn)


def _local(local: LocalWind) -> str:
    with plots.figure(11, 3.6) as drawn:
        drawn.subplots_adjust(0.07, 0.14, 0.99, 0.97)
        axes = drawn.subplots()
        altitudes = [each.altitude_ft for each in local.levels]
        for name, label, colour in (
            ("median_kt", "median", plots.GREY),
            ("highest_kt", "highest", plots.ORANGE),
            ("wind_95_kt", "95 % wind", plots.BLUE),
        ):
            speeds = np.array([getattr(each, name) for each in local.levels], dtype=float)
            axes.plot(speeds, altitudes, "o-", color=colour, ms=3, label=label)
        axes.set(xlabel="Wind speed, kt", ylabel="Altitude, ft", xlim=(0, None))
        axes.legend()
        return plots.embedded(drawn)
