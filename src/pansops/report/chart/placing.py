"""Puts labels where they touch no symbol, no other label and no frame, and if possible no track."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import polyline
from pansops.geodesy.plane import Floats, Points
from pansops.report.chart.sheet import Box, Sheet, Words

_PAD = 0.9
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) / 2
_WAYS = np.exp(2j * np.pi * np.arange(24) / 24)
_NEAR, _FAR = np.array([0, 3, 9, 15, 22, 30, 40, 52]), np.arange(64, 260, 12)
_WITHOUT_LEADER = 4
# Costs, each as the distance in points that is worth going to avoid it.
_ON_TRACK, _LEADER, _LEADER_OVER_TRACK, _LEADER_OVER_LABEL = 70, 6, 9, 150


class Placer:
    def __init__(self, sheet: Sheet, frame: Box) -> None:
        self._sheet, self._frame = sheet, frame.inset(1.5)
        self._solid: list[BaseGeometry] = []
        self._labels: list[BaseGeometry] = []
        self._lines: list[BaseGeometry] = []

    def symbol(self, at: complex, radius: float) -> None:
        box = Box(at.real - radius, at.imag - radius, 2 * radius, 2 * radius)
        self._sheet.symbols.append(box)
        self.reserve(box)

    def reserve(self, box: Box) -> None:
        self._solid.append(shapely.box(box.left, box.top, box.right, box.bottom))

    def bar(self, points: ArrayLike, radius: float) -> None:
        """A line that no label may cover."""
        self._solid.append(polyline(np.asarray(points, np.complex128)).buffer(radius, quad_segs=2))

    def track(self, points: ArrayLike) -> None:
        self._lines.append(polyline(np.asarray(points, np.complex128)))

    def is_free(self, at: complex, radius: float) -> bool:
        return not shapely.dwithin(self._solid, shapely.Point(at.real, at.imag), radius).any()

    def size(self, lines: Sequence[Words]) -> complex:
        sheet = self._sheet
        return complex(max(map(sheet.width, lines)) + 2 * _PAD, sum(map(sheet.height, lines)) + _PAD)

    def at_one_of(self, lines: Sequence[Words], middles: ArrayLike, along: ArrayLike = 1) -> bool:
        """At the first place that is wholly clear, if there is one."""
        places, ways = np.broadcast_arrays(
            np.asarray(middles, np.complex128), np.asarray(along, np.complex128)
        )
        boxes, costs = self._costs(self.size(lines), places, ways)
        if not (clear := np.flatnonzero(costs == 0)).size:
            return False
        self._write(lines, boxes[clear[0]], places[clear[0]], ways[clear[0]])
        return True

    def near(
        self, lines: Sequence[Words], at: complex, radius: float, toward: complex = -1j, framed: bool = False
    ) -> None:
        """Round a symbol of `radius`, with a leader line if it has to stand off."""
        size = self.size(lines) + (4 + 3j) * framed
        for gaps in (_NEAR, _FAR):
            gap, way = (each.ravel() for each in np.meshgrid(gaps, _WAYS))
            # How far out the middle lies when the box just clears the symbol's square.
            reach = np.minimum(
                (size.real / 2 + radius + 0.3) / np.maximum(abs(way.real), 1e-9),
                (size.imag / 2 + radius + 0.3) / np.maximum(abs(way.imag), 1e-9),
            )
            middles = at + way * (reach + gap)
            boxes, costs = self._costs(size, middles, np.ones_like(middles))
            off = at - middles
            ends = middles + np.clip(off.real, -size.real / 2, size.real / 2)
            ends += 1j * np.clip(off.imag, -size.imag / 2, size.imag / 2)
            starts = at + (ends - at) / abs(ends - at) * max(radius, 1.2)
            leaders = np.asarray(shapely.linestrings(_pairs(np.column_stack([starts, ends]))))
            led = gap > _WITHOUT_LEADER
            crossing = _LEADER_OVER_LABEL * _hits(leaders, self._labels) + _LEADER_OVER_TRACK * (
                _hits(leaders, self._lines) + _hits(leaders, self._solid)
            )
            costs += gap + 0.06 * reach + 2 * abs(way - toward) + led * (_LEADER + crossing)
            if np.isfinite(costs[best := int(costs.argmin())]):
                if led[best]:
                    self._sheet.line([starts[best], ends[best]], 0.3, self._sheet.style.colours.quiet)
                    self._lines.append(leaders[best])
                self._write(lines, boxes[best], middles[best], 1, framed)
                return
        self._sheet.left_out.append(" ".join(each.text for each in lines))

    def _costs(self, size: complex, middles: Points, along: Points) -> tuple[NDArray[np.object_], Floats]:
        corners = middles[:, None] + along[:, None] * (_CORNERS @ np.array([size.real, 1j * size.imag]))
        boxes, frame = np.asarray(shapely.polygons(_pairs(corners))), self._frame
        outside = (corners.real < frame.left) | (corners.real > frame.right)
        outside |= (corners.imag < frame.top) | (corners.imag > frame.bottom)
        barred = outside.any(axis=1) | (_hits(boxes, self._solid + self._labels) > 0)
        return boxes, np.where(barred, np.inf, _ON_TRACK * np.minimum(_hits(boxes, self._lines), 2))

    def _write(
        self, lines: Sequence[Words], box: BaseGeometry, middle: complex, along: complex, framed: bool = False
    ) -> None:
        sheet, colours = self._sheet, self._sheet.style.colours
        if framed or shapely.intersects(self._lines, box.buffer(-0.1)).any():
            ring = shapely.get_coordinates(box.buffer(-0.4, join_style="mitre")) @ np.array([1, 1j])
            sheet.area([ring], colours.paper, colours.ink if framed else None, 0.45)
        top = middle - 0.5j * along * sum(map(sheet.height, lines))
        sheet.stack(lines, complex(top), 0.5, complex(along))
        self._labels.append(box)


def _pairs(points: Points) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def _hits(shapes: ArrayLike, others: Sequence[BaseGeometry]) -> Floats:
    """How many of `others` each shape meets."""
    tree = shapely.STRtree(np.asarray(shapes).tolist())
    met = tree.query(np.array(others, object), "intersects")[1]
    return np.bincount(met, minlength=len(tree)).astype(float)
