"""Measures the layout of a hold or a reversal. Distances are in NM."""

import cmath
import math

import numpy as np
import shapely
from building import NM, Sketch

NORTH, WEST = 1j, -1


def area(layout):
    (protection,) = layout.protections
    return protection.area


def points(geometry):
    """In NM."""
    return shapely.get_coordinates(geometry) @ [1, 1j] / NM


def primary(layout):
    return points(area(layout).cover.patches[0].primary)


def mark(layout, kind):
    return points(next(each.line for each in layout.marks if each.kind == kind))


def figure(layout, name):
    (value,) = (each.value for each in layout.figures if each.name == name)
    return value


def reach(shape, direction):
    return (np.asarray(shape) / direction).real.max()


def reaches(shape):
    return np.array([reach(shape, cmath.rect(1, angle)) for angle in np.arange(0, math.tau, 0.02)])


def failed(layout):
    return [each.rule.partition(": ")[2] for each in layout.checks if not each.passed]


def escape_m(layout, positions):
    """How far the worst position lies outside the primary area."""
    shape = area(layout).cover.patches[0].primary
    shapely.prepare(shape)
    outside = positions[~shapely.contains_xy(shape, positions.real * NM, positions.imag * NM)] * NM
    return shapely.distance(shape, shapely.points(outside.real, outside.imag)).max(initial=0)


def moved_by_m(shapes_for):
    """The most that any outline changes when its design is mirrored, turned and moved."""

    def outlines(sketch):
        layout, *more = shapes_for(sketch)
        shapes = primary(layout), points(area(layout).cover.footprint), layout.paths[layout.name] / NM
        back = [np.divide(each, sketch.turned(1)) for each in (*shapes, *more)]
        return np.array([reaches(shape.conjugate() if sketch.mirrored else shape) for shape in back])

    others = (
        Sketch(mirrored=True),
        Sketch(rotation_deg=137, origin=(70.0, 20.0)),
        Sketch(rotation_deg=301, origin=(-17.0, 179.95), mirrored=True),
    )
    return np.abs(np.array([outlines(each) for each in others]) - outlines(Sketch())).max() * NM
