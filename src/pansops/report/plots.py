"""What every plot shares: its look, and its way into a page."""

import base64
import io
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from shapely.geometry.base import BaseGeometry

from pansops.geodesy.plane import Point, Points
from pansops.units import NM

INK, QUIET, BLUE, ORANGE, GREEN, RED, GREY = (
    "#1c2430",
    "#586474",
    "#1f5fbf",
    "#d9730d",
    "#16794c",
    "#c4160d",
    "#9aa3ae",
)

_STYLE: Any = {
    "font.size": 9,
    "font.family": "sans-serif",
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "pansops",
    "axes.edgecolor": QUIET,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "grid.color": "#e6e9ee",
    "legend.frameon": False,
    "legend.fontsize": 8,
}


@contextmanager
def figure(width: float, height: float) -> Iterator[Figure]:
    """Draw and call `embedded` inside the block. The user's own matplotlib settings play no part."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_STYLE)
        # The text stays text, and the browser has fonts that matplotlib lacks.
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        yield Figure(figsize=(width, height))


def embedded(drawn: Figure) -> str:
    """As the address of an image."""
    stream = io.BytesIO()
    drawn.savefig(stream, format="svg", dpi=170, metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(stream.getvalue()).decode()


def plan(axes: Axes, half_m: float, middle: complex = 0j) -> None:
    """Makes `axes` a square map in NM from the ARP."""
    axes.set(
        xlim=((middle.real - half_m) / NM, (middle.real + half_m) / NM),
        ylim=((middle.imag - half_m) / NM, (middle.imag + half_m) / NM),
        aspect="equal",
        xlabel="NM east of the ARP",
        ylabel="NM north",
    )


def paths(axes: Axes, lines: Iterable[Points], **style: Any) -> None:
    """Many paths become one picture, which keeps the page small."""
    segments = [np.column_stack([each.real, each.imag]) / NM for each in lines]
    axes.add_collection(LineCollection(segments, rasterized=len(segments) > 30, **style), autolim=False)


def runways(axes: Axes, ends: Iterable[tuple[Point, Point]]) -> None:
    paths(axes, map(np.array, ends), colors="black", linewidths=2.5, zorder=4)


def areas(axes: Axes, whole: BaseGeometry, primary: BaseGeometry) -> list[Patch]:
    """Shades a protected area and its primary part, and gives their keys."""
    keys = []
    for shape, colour, label in (whole, "#edf1f7", "secondary area"), (primary, "#cfdcee", "primary area"):
        parts = [each for each in shapely.get_parts(shape.simplify(10)) if isinstance(each, shapely.Polygon)]
        rings = shapely.get_rings(shapely.orient_polygons(parts))
        path = Path.make_compound_path(
            *(Path(shapely.get_coordinates(ring) / NM, closed=True) for ring in rings)
        )
        axes.add_artist(PathPatch(path, facecolor=colour, edgecolor=GREY, linewidth=0.5))
        keys.append(Patch(facecolor=colour, edgecolor=GREY, label=label))
    return keys[::-1]


@contextmanager
def wide_plan(low: complex, high: complex) -> Iterator[tuple[Figure, Axes]]:
    """A map as wide as the page, of all between two corners. It leaves room below for one row of keys."""
    size = (high - low) / NM
    height = float(np.clip(10 * size.imag / size.real, 3, 5.4))
    with figure(11, height + 0.9) as drawn:
        drawn.subplots_adjust(0.06, 0.8 / (height + 0.9), 0.99, 0.99)
        axes, middle = drawn.subplots(), (low + high) / 2
        half = max(size.real, size.imag * 10.2 / height) / 2
        plan(axes, half * NM, middle)
        axes.set_ylim(*(middle.imag / NM + side * half * height / 10.2 for side in (-1, 1)))
        yield drawn, axes


def fixes(axes: Axes, places: Mapping[str, complex]) -> None:
    """A name goes under its fix where a neighbour's already stands above."""
    near, above = 0.06 * float(np.ptp(axes.get_xlim())) * NM, list[complex]()
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 0.4}
    for name, place in places.items():
        crowded = any(
            abs((place - each).real) < near and abs((place - each).imag) < near / 3 for each in above
        )
        above += [] if crowded else [place]
        at = place.real / NM, place.imag / NM
        axes.plot(*at, marker="D", ms=3.5, mfc="white", mec=INK, zorder=6)
        offset = 3, -12 if crowded else 6
        axes.annotate(name, at, offset, textcoords="offset points", size=8, weight="bold", zorder=6, bbox=box)
