"""How high each part of a proposal could stand."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import Discs, vertices
from pansops.inverse.limits.annex14 import Annex14
from pansops.inverse.limits.field import HeightField
from pansops.inverse.limits.points import to_centimetre
from pansops.inverse.whatif.proposals import Part
from pansops.inverse.whatif.results import Allowed, Structure

_MOST_DISCS = 60  # across a shape, against the Annex 14 surfaces


def _covering(extent: BaseGeometry) -> Discs:
    west, south, east, north = extent.bounds
    if not (step := max(east - west, north - south) / _MOST_DISCS):
        return Discs.at(vertices(extent))
    x, y = np.meshgrid(np.arange(west, east + step, step), np.arange(south, north + step, step))
    touching = shapely.distance(extent, shapely.points(x, y)) <= step / math.sqrt(2)
    return Discs.at((x + 1j * y)[touching], step / math.sqrt(2))


def structure(part: Part, extent: BaseGeometry, heights: HeightField, surfaces: Annex14) -> Structure:
    proposal, obstacle, ground_m = part
    top_m, accuracy_m = (
        obstacle.elevation.m,
        obstacle.vertical_accuracy.m if obstacle.vertical_accuracy else 0.0,
    )
    allowed = sorted(
        (
            Allowed(name, figure, to_centimetre(limit_m - accuracy_m))
            for name, (limit_m, figure) in heights.over(extent).items()
        ),
        key=lambda each: each.greatest_elevation_m,
    )
    greatest_m = allowed[0].greatest_elevation_m if allowed else None
    surface_m, surface = surfaces.lowest(_covering(extent))
    is_under_one = bool(np.isfinite(surface_m).any())
    return Structure(
        obstacle=obstacle.id,
        proposal=proposal.id,
        kind=proposal.kind,
        position=obstacle.position or proposal.positions[0],
        elevation_m=top_m,
        ground_m=ground_m,
        reach_m=obstacle.horizontal_accuracy.m if obstacle.horizontal_accuracy else 0.0,
        vertical_accuracy_m=accuracy_m,
        greatest_elevation_m=greatest_m,
        greatest_height_m=None
        if greatest_m is None or ground_m is None
        else to_centimetre(greatest_m - ground_m),
        excess_m=None if greatest_m is None else top_m - greatest_m,
        allowed=tuple(allowed),
        annex14_surface=surfaces.surfaces[surface[surface_m.argmin()]].name if is_under_one else None,
        annex14_penetration_m=top_m + accuracy_m - float(surface_m.min()) if is_under_one else None,
        extent=extent,
    )
