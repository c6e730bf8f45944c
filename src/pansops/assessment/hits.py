"""An obstacle in an area, at the point where it counts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from pansops.areas.area import Area
from pansops.areas.shapes import Discs, vertices
from pansops.assessment.search import worst
from pansops.geodesy.plane import Floats, Point
from pansops.obstacles.placed.subject import Subject


@dataclass(frozen=True)
class Hit:
    """It is worst in the disc at `centre`. `demand_m` is −inf if it is exempt.

    `depth_m` is by how much it penetrates the area's assessment surface, if there is one.
    """

    subject: Subject
    demand_m: float
    share: float
    centre: Point
    radius: float
    depth_m: float | None = None


def at_worst(
    area: Area, subjects: Sequence[Subject], around: Discs, least_m: float = -np.inf
) -> list[Hit | None]:
    """None for one that turns out to lie outside. `around` holds each of them."""
    if not subjects:
        return []
    shapes = np.array([subject.extent for subject in subjects], object)
    demand, discs, share = worst(
        area, shapes, np.array([subject.top_m for subject in subjects]), around, least_m
    )
    return [None if np.isnan(hit.demand_m) else hit for hit in hits(subjects, demand, share, discs)]


def hits(subjects: Sequence[Subject], demand: Floats, share: Floats, discs: Discs) -> list[Hit]:
    columns = demand.tolist(), share.tolist(), discs.centre.tolist(), discs.radius.tolist()
    return [Hit(*values) for values in zip(subjects, *columns, strict=True)]


def place(hit: Hit, area: Area) -> Point:
    """The point of the obstacle, as the data has it, that is nearest to where it counts."""
    shape, cover = hit.subject.shape, area.cover
    if hit.subject.kind in ("point", "terrain"):
        return hit.subject.middle
    for part in (cover.primary, cover.footprint) if hit.share >= 1 else (cover.footprint,):
        if shape.intersects(part):
            shape = shape.intersection(part)
            break
    return complex(vertices(shapely.shortest_line(shape, shapely.Point(hit.centre.real, hit.centre.imag)))[0])
