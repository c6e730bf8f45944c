"""Convex shapes, each given by its corners, anticlockwise: joined, grown, swept, and drawn round circles."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pansops.areas.shapes import ARC_STEP, Discs, hull, steps, vertices
from pansops.geodesy.plane import Floats, Points

_NORMALS = np.linspace(0, math.tau, steps(math.tau), endpoint=False)


def joined(*shapes: Points) -> Points:
    """With their common tangents."""
    points = np.hstack(shapes)
    corners = vertices(hull(points[:1], points))
    # A hull's ring runs clockwise, and repeats its first point.
    return corners[:0:-1] if corners.size > 2 else corners


def grown(shape: Points, margin_m: float) -> Points:
    return joined(swept(shape, margin_m * np.exp(1j * (_NORMALS + ARC_STEP / 2)) / math.cos(ARC_STEP / 2)))


def blended(first: Points, second: Points, share: float) -> Points:
    """Each tangent moves that share of the way from the first shape's to the second's."""
    return second if share >= 1 else joined(swept((1 - share) * first, share * second))


def discs(centres: ArrayLike, radii: ArrayLike) -> Discs:
    centre = np.asarray(centres, np.complex128)
    return Discs(centre.ravel(), np.broadcast_to(np.asarray(radii, float), centre.shape).ravel())


def envelope(*groups: Discs) -> Points:
    """Corners between successive tangents, so that no side cuts into any circle."""
    centres = np.hstack([group.centre for group in groups])
    radii = np.hstack([group.radius for group in groups])
    table = np.array([centres.real, centres.imag, radii])

    def reaches(normals: Floats) -> Floats:
        # Not @, whose threads cost more than they save on so small a product.
        weights = np.array([np.cos(normals), np.sin(normals), np.ones(normals.shape)])
        return np.asarray(np.einsum("kn,kc->nc", weights, table))

    # Where the outermost circle changes, add the tangent that the two have in common.
    reach = reaches(_NORMALS)
    this = reach.argmax(axis=1)
    following = np.roll(this, -1)
    apart = centres[following] - centres[this]
    cosine = (radii[this] - radii[following]) / np.maximum(np.abs(apart), 1e-9)
    past = (np.angle(apart) - np.arccos(np.clip(cosine, -1, 1)) - _NORMALS) % math.tau
    common = (_NORMALS + past)[(np.abs(apart) > 1) & (past > 1e-5) & (past < ARC_STEP - 1e-5)]
    normals = np.hstack([_NORMALS, common])
    order = np.argsort(normals)
    distance = np.hstack([reach[np.arange(this.size), this], reaches(common).max(axis=1)])[order]
    outward = np.exp(1j * normals[order])
    step = np.roll(outward, -1) / outward
    corners = outward * (distance + 1j * (np.roll(distance, -1) - distance * step.real) / step.imag)
    return np.asarray(corners)


def swept(shape: Points, over: Points) -> Points:
    """The ground that a shape covers as its origin goes round another: their sides, in order of direction."""
    sides = np.hstack([np.diff(corners, append=corners[:1]) for corners in (shape, over)])
    sides = sides[np.abs(sides) > 1e-7]
    # Parallel sides become one, which keeps the count of corners down.
    _, direction = np.unique(np.angle(sides).round(8), return_inverse=True)
    corners = np.cumsum(np.bincount(direction, sides.real, 1) + 1j * np.bincount(direction, sides.imag, 1))
    return np.asarray(corners - south_west(corners) + south_west(shape) + south_west(over))


def south_west(shape: Points) -> complex:
    return complex(shape.real.min(), shape.imag.min())
