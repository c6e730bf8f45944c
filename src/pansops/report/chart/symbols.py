"""Chart symbols. Each function returns the radius that its symbol takes up."""

import numpy as np

from pansops.geodesy.plane import Points
from pansops.report.chart.sheet import Sheet


def ring(at: complex, radius: float, sides: int = 32) -> Points:
    return np.asarray(at + radius * np.exp(2j * np.pi * np.arange(sides + 1) / sides), np.complex128)


def waypoint(sheet: Sheet, at: complex, fly_over: bool) -> float:
    colours, radius = sheet.style.colours, 4.8
    if fly_over:
        sheet.area([ring(at, radius)], colours.paper, colours.ink, 0.6)
    sheet.area([at + ring(0, radius, 8)[:8] * np.tile([1, 0.4], 4)], colours.ink)
    sheet.area([ring(at, 1.25, 12)], colours.paper)
    return radius + 0.4


def fix(sheet: Sheet, at: complex) -> float:
    colours = sheet.style.colours
    sheet.area([at - 1j * ring(0, 3.8, 3)], colours.paper, colours.ink, 0.7)
    return 4.2


def navaid(sheet: Sheet, at: complex, kind: str) -> float:
    colours = sheet.style.colours
    if kind.startswith("NDB"):
        sheet.area([ring(at, 5.4)], colours.paper)
        dots = np.hstack([ring(at, 3.2, 12)[1:], ring(at, 4.8, 18)[1:]])
        sheet.area([ring(dot, 0.45, 6) for dot in dots], colours.ink)
    if kind.endswith("DME"):
        square = at + np.array([-4.6 - 4j, 4.6 - 4j, 4.6 + 4j, -4.6 + 4j, -4.6 - 4j])
        if not kind.startswith("NDB"):
            sheet.area([square], colours.paper)
        sheet.line(square, 0.6)
    if kind.startswith("VOR"):
        sheet.area([ring(at, 4.6, 6)], colours.paper, colours.ink, 0.6)
    if kind == "LOC":
        sheet.area([ring(at, 2.6)], colours.paper, colours.ink, 0.6)
    sheet.area([ring(at, 0.9, 10)], colours.ink)
    return 3.2 if kind == "LOC" else 5.4


def obstacle(sheet: Sheet, at: complex, terrain: bool) -> float:
    colour = sheet.style.colours.obstacle
    sheet.area([ring(at, 1.3 if terrain else 0.7, 10)], colour)
    if not terrain:
        sheet.line(at + np.array([-2.6 + 0.6j, -1.1 - 1.8j, -5.6j, 1.1 - 1.8j, 2.6 + 0.6j]), 0.8, colour)
    return 1.8 if terrain else 5.8


def arrow(sheet: Sheet, tip: complex, way: complex, length: float = 6.0) -> float:
    sheet.area([tip + way * length * np.array([0, -1 + 0.36j, -0.78, -1 - 0.36j])], sheet.style.colours.ink)
    return 0.55 * length


def final_fix(sheet: Sheet, at: complex) -> float:
    """The Maltese cross."""
    arms = [at + way * np.array([0, 3.6 + 1.7j, 3.6 - 1.7j]) for way in ring(0, 1, 4)[:4] * (1 + 1j) / 2**0.5]
    sheet.area(arms, sheet.style.colours.ink)
    return 4.0
