"""Under the plan: its scale, the relief, the graticule and the legend."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from contourpy import FillType, contour_generator

from pansops.geodesy.plane import LocalPlane, Points
from pansops.obstacles.terrain.relief import Relief
from pansops.report.chart import symbols
from pansops.report.chart.placing import Placer
from pansops.report.chart.sheet import Box, Sheet, Words
from pansops.units import FT, NM

LEGEND_HEIGHT = 24.0

_CELL = 2.5
_MARGIN = 40.0
_SMALLEST_M = 8 * NM
_STEPS_FT = (100, 200, 250, 500, 1000, 1500, 2000, 3000, 5000, 10_000, 50_000)
_STEPS_MIN = (1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 1800, 5400)

Tints = list[tuple[str, str]]


@dataclass(frozen=True)
class Map:
    """North is up. `scale` is in points to the metre."""

    frame: Box
    middle: complex
    scale: float

    @classmethod
    def round(cls, points: Points, frame: Box) -> "Map":
        low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
        room, span = frame.inset(min(_MARGIN, frame.height / 6)), high - low
        scale = min(room.width / max(span.real, _SMALLEST_M), room.height / max(span.imag, _SMALLEST_M / 2))
        return cls(frame, (low + high) / 2, scale)

    @classmethod
    def with_inset(cls, lines: Sequence[Points], frame: Box, side: float) -> tuple["Map", Box]:
        """The largest scale that leaves a square free in one corner."""
        points, side = np.hstack(lines), min(side, frame.height)
        points_along = np.hstack([points, *(np.linspace(each[:-1], each[1:], 30).ravel() for each in lines)])
        options = []
        for left, top in product((frame.right - side, frame.left), (frame.top, frame.bottom - side)):
            inset = Box(left, top, side, side)
            beside = Box(
                frame.left + side * (left == frame.left), frame.top, frame.width - side, frame.height
            )
            under = Box(frame.left, frame.top + side * (top == frame.top), frame.width, frame.height - side)
            for room in (frame, beside, *[under] * (under.height > side)):
                fitted = cls.round(points, room)
                view = cls(frame, complex(fitted.in_plane(np.array(frame.middle))), fitted.scale)
                near = inset.inset(-_MARGIN / 2)
                if room is not frame or not near.holds(view.line(points_along)):
                    options.append((view, inset))
        return max(options, key=lambda each: each[0].scale)

    def at(self, point: complex) -> complex:
        return self.frame.middle + (point - self.middle).conjugate() * self.scale

    def line(self, points: Points) -> Points:
        return np.asarray(self.frame.middle + np.conj(points - self.middle) * self.scale, np.complex128)

    def in_plane(self, places: Points) -> Points:
        return np.asarray(self.middle + np.conj(places - self.frame.middle) / self.scale, np.complex128)


def relief(sheet: Sheet, view: Map, terrain: Relief) -> Tints:
    """Draws the layers, and returns each colour with what the legend calls it."""
    frame, colours = view.frame, sheet.style.colours
    across = np.linspace(frame.left, frame.right, round(frame.width / _CELL))
    down = np.linspace(frame.top, frame.bottom, round(frame.height / _CELL))
    points = view.in_plane(across + 1j * down[:, None])
    west, south, east, north = terrain.bounds
    inside = (west <= points.real) & (points.real <= east) & (south <= points.imag) & (points.imag <= north)
    feet = np.where(inside, terrain.at(points), np.nan) / FT
    if np.isnan(feet).all():
        return []
    lowest, highest = float(np.nanmin(feet)), float(np.nanmax(feet))
    step = next(
        (each for each in _STEPS_FT if highest // each - lowest // each < len(colours.relief)), _STEPS_FT[-1]
    )
    levels = [step * each for each in range(int(lowest // step), int(highest // step) + 1)]
    contours = contour_generator(across, down, np.ma.masked_invalid(feet), fill_type=FillType.OuterOffset)
    sheet.area([frame.ring], colours.no_terrain)
    tints: Tints = []
    for level, colour in zip(levels, colours.relief, strict=False):
        rings = [
            np.asarray(outline)[start:end] @ np.array([1, 1j])
            for outline, offsets in zip(*contours.filled(level - 0.01, highest + 1), strict=True)
            for start, end in pairwise(np.asarray(offsets))
        ]
        if rings:
            sheet.area(rings, colour, colours.contour if tints else None, 0.2)
        tints.append((colour, str(level)))
    return tints + [(colours.no_terrain, "no data")] * bool(np.isnan(feet).any())


def graticule(sheet: Sheet, view: Map, plane: LocalPlane, placer: Placer) -> None:
    """Ticks on all four sides, with figures along the top and the left."""
    steps: dict[int, int] = {}
    for side, (start, end) in enumerate(pairwise(view.frame.ring.tolist())):
        places, axis = np.linspace(start, end, 60), side % 2
        angles = plane.longitudes_latitudes(view.in_plane(places))[axis]
        minutes = 60 * np.unwrap(angles, period=360)
        fitting = (each for each in _STEPS_MIN if np.ptp(minutes) / each <= abs(end - start) / 75)
        step = steps.setdefault(axis, next(fitting, _STEPS_MIN[-1]))
        inward = 1j * (end - start) / abs(end - start)
        for index in np.flatnonzero(np.diff(minutes // step)):
            value = step * int(max(minutes[index : index + 2]) // step)
            share = (value - minutes[index]) / (minutes[index + 1] - minutes[index])
            at = places[index] + share * (places[index + 1] - places[index])
            sheet.line([at, at + 4 * inward], 0.5)
            placer.bar([at, at + 4 * inward], 0.3)
            if side in (0, 3):
                words = Words(_angle(value, axis), 0.85, colour=sheet.style.colours.quiet)
                placer.at_one_of([words], [at + inward * (5.5 + sheet.height(words) / 2)], -1j if axis else 1)


def _angle(minutes: int, axis: int) -> str:
    minutes = (minutes + 10_800) % 21_600 - 10_800
    whole, rest = divmod(abs(minutes), 60)
    letter = "" if minutes in (0, -10_800) else ("EW", "NS")[axis][minutes < 0]
    return f"{whole:0{3 - axis}d}°{rest:02d}′{letter}"


def legend(sheet: Sheet, box: Box, view: Map, tints: Tints, rnav: bool, missed: bool) -> None:
    """The scale bar, the tints and the symbols, in a strip."""
    colours, share = sheet.style.colours, box.width / 540
    small = min(0.85, 5.5 * share / sheet.size)
    upper, lower = box.top + 4, box.top + 12.5
    longest = 105 * share / view.scale / NM
    power = 10 ** math.floor(math.log10(longest))
    parts, unit = next(
        (parts, unit * power)
        for parts, unit in ((5, 1), (4, 0.5), (2, 0.5))
        if parts * unit * power <= longest
    )
    left, part = box.left + 9, unit * NM * view.scale
    for number in range(parts):
        fill = colours.paper if number % 2 else colours.ink
        sheet.area([Box(left + number * part, upper + 3, part, 3).ring], fill, colours.ink, 0.4)
    sheet.write(Words("0", small), complex(left, lower), 0.5)
    sheet.write(Words(f"{parts * unit:g} NM", small), complex(left + parts * part, lower), 0.5)

    left = box.left + 135 * share
    left += sheet.width(title := Words("Terrain, ft, from" if tints else "No terrain data", small)) + 4
    sheet.write(title, complex(left - 4, box.top + 8), 1)
    across = min(24 * share, 150 * share / max(len(tints), 1))
    for number, (colour, name) in enumerate(tints):
        sheet.area([Box(left + number * across, upper, across, 7).ring], colour, colours.quiet, 0.3)
        sheet.write(
            sheet.fitted(Words(name, small), across - 1), complex(left + (number + 0.5) * across, lower), 0.5
        )

    names = ["fly-by", "fly-over"] if rnav else ["fix"]
    for number, name in enumerate([*names, "controlling", *["missed"] * missed][::-1]):
        at = complex(box.right - (24 + 42 * number) * share, upper + 3.5)
        if name == "missed":
            sheet.line([at - 11, at + 11], 1.1, dash=(4, 2.5))
        elif name == "controlling":
            symbols.obstacle(sheet, at - 4 + 2.5j, terrain=False)
            symbols.obstacle(sheet, at + 5 + 2j, terrain=True)
        elif name == "fix":
            symbols.fix(sheet, at)
        else:
            symbols.waypoint(sheet, at, name == "fly-over")
        sheet.write(Words(name, small), complex(at.real, lower + 0.5), 0.5)
