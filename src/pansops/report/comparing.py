"""One procedure before and after, in plan."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from pansops.areas.shapes import polygons, vertices
from pansops.assessment.results import AssessmentResult, Climb, Minimum, SectorAltitude
from pansops.geodesy.plane import Points
from pansops.geodesy.position import Position
from pansops.report import plots
from pansops.units import NM

_HALO = [withStroke(linewidth=2.5, foreground="white")]
_CROWDED_NM = 1.5


def plan(
    before: AssessmentResult, after: AssessmentResult, name: str, marked: Sequence[tuple[str, Position]] = ()
) -> str:
    """`marked` are obstacles that changed."""
    with plots.figure(11, 5.6) as drawn:
        drawn.subplots_adjust(0.06, 0.15, 0.99, 0.99)
        axes = drawn.subplots()
        earlier = _draw(axes, before, after, name, plots.ORANGE, "--")
        points = np.concatenate([earlier, _draw(axes, after, after, name, plots.BLUE, "-")]) / NM
        relief = after.relief
        west, south, east, north = np.array(relief.bounds) / NM
        axes.imshow(
            relief.elevation_m,
            "Greys",
            alpha=0.4,
            interpolation="bilinear",
            extent=(west, east, south, north),
            zorder=0,
        )
        plots.runways(axes, after.runways.values())
        for label, place in marked:
            at = after.plane.point(place) / NM
            axes.plot(at.real, at.imag, "o", ms=11, mfc="none", mec=plots.RED, zorder=7)
            axes.annotate(
                label,
                (at.real, at.imag),
                (0, -17),
                textcoords="offset points",
                ha="center",
                color=plots.RED,
                path_effects=_HALO,
                zorder=7,
            )
        plots.plan(axes, 1)
        middle = complex(points.real.max() + points.real.min(), points.imag.max() + points.imag.min()) / 2
        half = 0.53 * max(np.ptp(points.real), np.ptp(points.imag) * 2.17)
        axes.set(xlim=(middle.real - half, middle.real + half))
        axes.set(ylim=(middle.imag - half / 2.17, middle.imag + half / 2.17))
        axes.grid(False)
        keys = [
            Line2D([], [], color=plots.ORANGE, ls="--", label="before: track and area"),
            Line2D([], [], color=plots.BLUE, label="after"),
            Line2D([], [], color=plots.INK, marker="^", ls="", label="controlling obstacle"),
        ]
        if marked:
            keys.append(
                Line2D([], [], color=plots.RED, marker="o", mfc="none", ls="", label="changed obstacle")
            )
        drawn.legend(handles=keys, loc="lower center", ncols=4)
        return plots.embedded(drawn)


def _draw(
    axes: Axes, result: AssessmentResult, frame: AssessmentResult, name: str, colour: str, dashes: str
) -> Points:
    def placed(points: Points) -> Points:
        longitude, latitude = result.plane.longitudes_latitudes(points)
        return frame.plane.points(latitude=latitude, longitude=longitude)

    if not (procedure := result.procedures.get(name)):
        return np.zeros(0, complex)
    shown = [each for each in procedure.features if procedure.is_shown_first(each)]
    area = shapely.union_all(
        [each.shape.buffer(5) for each in shown if each.role in ("primary", "secondary")]
    )
    outlines = [placed(vertices(part.exterior)) for part in polygons(area.simplify(15))]
    tracks = [
        placed(vertices(part))
        for each in shown
        if each.role == "track"
        for part in shapely.get_parts(each.shape)
    ]
    plots.paths(axes, outlines, colors=colour, linestyles=dashes, linewidths=0.6, zorder=2)
    plots.paths(axes, tracks, colors=colour, linestyles=dashes, linewidths=1.6, zorder=3)
    later = {each.name: each.position for each in frame.procedures.get(name, procedure).waypoints}
    named: list[complex] = []
    for fix in procedure.waypoints:
        at = frame.plane.point(fix.position) / NM
        axes.plot(at.real, at.imag, "D", ms=4, mfc="white", mec=colour, zorder=5)
        if result is frame or name not in frame.procedures or fix.name not in later:
            rise = 6 + 9 * sum(abs(at - each) < _CROWDED_NM for each in named)
            axes.annotate(
                fix.name,
                (at.real, at.imag),
                (0, rise),
                textcoords="offset points",
                ha="center",
                size=8,
                path_effects=_HALO,
                zorder=6,
            )
            named.append(at)
    figures: tuple[Minimum | Climb | SectorAltitude, ...] = (
        *procedure.minima,
        *procedure.climbs,
        *procedure.sectors,
    )
    for figure in figures:
        if place := figure.working.position:
            at = frame.plane.point(place) / NM
            axes.plot(at.real, at.imag, "^", ms=7, color=colour, mec="white", zorder=6)
    return np.concatenate([np.zeros(1, complex), *outlines])
