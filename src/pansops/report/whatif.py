"""The report on a proposal."""

import matplotlib
import numpy as np
import shapely
from matplotlib.lines import Line2D

from pansops.areas.shapes import polygons, vertices
from pansops.inverse.whatif.results import WhatIfResult
from pansops.report import changes, plots
from pansops.report.pages import render
from pansops.report.wording import TABLE_FILTERS
from pansops.units import NM

_LEAST_HALF_M = 4000.0
_MOST_LABELS = 12


def _map(result: WhatIfResult) -> str:
    """With the areas in which a proposal stands, of the procedures that change or else come nearest to it."""
    extents = [each.extent for each in result.structures]
    every = shapely.union_all(extents)
    nearest = (each.allowed[0].procedure for each in result.structures if each.allowed)
    places = np.hstack([vertices(every), [0j], *result.before.runways.values()])
    middle = complex(places.real.min() + places.real.max(), places.imag.min() + places.imag.max()) / 2
    with plots.figure(7.6, 6.2) as figure:
        axes, keys, names = figure.add_axes((0.08, 0.08, 0.7, 0.88)), [], []
        for index, name in enumerate(result.affected or dict.fromkeys(nearest)):
            colour, procedure = matplotlib.colormaps["tab10"](index % 10), result.before.procedures[name]
            shown = [each for each in procedure.features if procedure.is_shown_first(each)]
            areas = [
                each
                for each in procedure.features
                if each.role in ("primary", "secondary") and each.shape.intersects(every)
            ]
            areas = [each for each in areas if each in shown] or areas
            rings = (vertices(part.exterior) for each in areas for part in polygons(each.shape))
            plots.paths(axes, rings, colors=[colour], linewidths=0.9)
            tracks = (
                vertices(part)
                for each in shown
                if each.role == "track"
                for part in shapely.get_parts(each.shape)
            )
            plots.paths(axes, tracks, colors=[colour], linewidths=0.8, linestyles="dashed")
            keys.append(Line2D([], [], color=colour))
            names.append(name)
        plots.runways(axes, result.before.runways.values())
        for each in result.structures:
            colour_name, at = plots.RED if (each.excess_m or 0) > 0 else plots.GREEN, each.extent.centroid
            plots.paths(axes, (vertices(part.exterior) for part in polygons(each.extent)), colors=colour_name)
            axes.plot(
                at.x / NM, at.y / NM, "^", color=colour_name, markeredgecolor="white", markersize=9, zorder=5
            )
            if len(extents) <= _MOST_LABELS:
                axes.annotate(
                    each.obstacle, (at.x / NM, at.y / NM), (6, 6), textcoords="offset points", zorder=6
                )
        for colour_name, label in ((plots.RED, "over its limit"), (plots.GREEN, "within it")):
            keys.append(Line2D([], [], color=colour_name, marker="^", linestyle=""))
            names.append(label)
        axes.legend(keys, names, loc="upper left", bbox_to_anchor=(1, 1))
        plots.plan(axes, max(1.4 * float(np.abs(places - middle).max()), _LEAST_HALF_M), middle)
        return plots.embedded(figure)


def to_html(result: WhatIfResult) -> str:
    return render(
        "whatif.html",
        TABLE_FILTERS | {"reading": changes.reading},
        result=result,
        headline=changes.proposed(result),
        allowances=list(changes.allowances(result)),
        overview=_map(result),
    )
