"""The report of the height limits."""

from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.patches import Patch
from matplotlib.transforms import Affine2D

from pansops.geodesy.plane import Floats
from pansops.inverse.limits.raster import HeightRaster
from pansops.inverse.limits.results import LimitsResult
from pansops.report import plots
from pansops.report.pages import render
from pansops.report.wording import TABLE_FILTERS
from pansops.units import NM

_NEAR_M = 17_000.0
_HEIGHTS_M = (0, 15, 30, 45, 60, 100, 150, 200, 300, 450, 600, 900)
_ANNEX14_M = (0, 10, 20, 30, 40, 50, 75, 100, 125, 150, 200, 300)


def _cells(
    axes: Axes, result: LimitsResult, raster: HeightRaster, cells: Floats, within_m: float, **style: Any
) -> Any:
    """As one image, sheared onto the local plane: true to well under a pixel."""
    corners, (rows, columns) = raster.corners / NM, cells.shape
    middle = corners[rows // 2, columns // 2]
    across = (corners[rows // 2, -1] - corners[rows // 2, 0]) / columns
    down = (corners[-1, columns // 2] - corners[0, columns // 2]) / rows
    origin = middle - across * (columns // 2) - down * (rows // 2)
    placed = Affine2D.from_values(across.real, across.imag, down.real, down.imag, origin.real, origin.imag)
    image = axes.imshow(
        cells,
        extent=(0, columns, rows, 0),
        interpolation="nearest",
        transform=placed + axes.transData,
        **style,
    )
    x, y = np.clip([result.outline.real, result.outline.imag], -within_m, within_m)
    plots.plan(axes, max(np.ptp(x), np.ptp(y)) / 2, complex(x.min() + x.max(), y.min() + y.max()) / 2)
    plots.runways(axes, result.assessment.runways.values())
    return image


def _heights(
    result: LimitsResult, raster: HeightRaster, cells: Floats, title: str, levels_m: Floats, within_m: float
) -> str:
    with plots.figure(7.6, 6.4) as figure:
        axes = figure.add_axes((0.08, 0.08, 0.76, 0.86), title=title)
        norm = BoundaryNorm(levels_m, 256, extend="both")
        image = _cells(axes, result, raster, cells, within_m, cmap="Spectral", norm=norm)
        figure.colorbar(
            image, cax=figure.add_axes((0.86, 0.12, 0.025, 0.78)), label="m", ticks=norm.boundaries
        )
        return plots.embedded(figure)


def _procedures(result: LimitsResult, raster: HeightRaster) -> str:
    palette = matplotlib.colormaps["tab20"]
    colours = [palette(index % 20) for index in range(len(raster.shares))]
    with plots.figure(7.6, 6.4) as figure:
        axes = figure.add_axes((0.08, 0.08, 0.72, 0.86), title="The procedure that sets the limit")
        cells = np.where(raster.procedure_index > 0, raster.procedure_index, np.nan)
        _cells(
            axes,
            result,
            raster,
            cells,
            np.inf,
            cmap=ListedColormap(colours),
            vmin=0.5,
            vmax=len(colours) + 0.5,
        )
        shown = [each for each in raster.shares if each.area_km2]
        keys = [Patch(color=colours[each.index - 1]) for each in shown]
        axes.legend(
            keys,
            [f"{each.index} {each.procedure}" for each in shown],
            loc="upper left",
            bbox_to_anchor=(1, 1),
        )
        return plots.embedded(figure)


def to_html(result: LimitsResult, raster: HeightRaster) -> str:
    base_m = 10 * round(result.design.aerodrome.elevation.m / 10)

    def drawn(title: str, cells: Floats, levels_m: Floats, within_m: float) -> dict[str, str]:
        return (
            {}
            if np.isnan(cells).all()
            else {title: _heights(result, raster, cells, title, levels_m, within_m)}
        )

    heights_m = np.array(_HEIGHTS_M, float)
    maps = (
        drawn("The highest top, above mean sea level", raster.limit_m, base_m + heights_m, np.inf)
        | drawn(
            "The greatest height above the terrain, near the aerodrome",
            raster.above_ground_m,
            heights_m,
            _NEAR_M,
        )
        | {"The procedure that sets the limit": _procedures(result, raster)}
    )
    annex14 = drawn(
        "Annex 14 surfaces, above mean sea level", raster.annex14_m, np.add(base_m, _ANNEX14_M), _NEAR_M
    )
    return render("limits.html", TABLE_FILTERS, result=result, raster=raster, maps=maps, annex14=annex14)
