"""The visual segment surface (VSS) of a straight-in approach."""

import math

import shapely

from pansops.areas.area import Area, Cover
from pansops.areas.patch import solid
from pansops.areas.shapes import LEFT, RIGHT, angle_between
from pansops.areas.shapes3d import Planes, level
from pansops.areas.track import Line
from pansops.areas.vertical import Advisory, Axis
from pansops.criteria.oas import Plane
from pansops.procedures.inbound import Inbound
from pansops.procedures.layout import Figure, Layout, Protection
from pansops.procedures.stretch import STRAIGHT
from pansops.units import DEG

VISUAL_SEGMENT = "visual segment surface"
_SHALLOWEST = 0.5 * DEG
_WIDEST_SPLAY = 60 * DEG


def visual_segment(inbound: Inbound, approach_angle: float, oca_m: float, *, localizer: bool) -> Layout:
    """It rises from before the threshold, along the centreline, until it reaches the OCA."""
    criteria, runway = inbound.criteria, inbound.runway
    angle = max(approach_angle - criteria("vss_below_path"), _SHALLOWEST)
    start, slope = criteria("vss_start"), math.tan(angle)
    length = (oca_m - inbound.threshold_m) / slope
    strip = inbound.site.design.runways[inbound.procedure.runway].strip_width
    half_width, splay = (
        (strip.m if strip else criteria("vss_strip_width")) / 2,
        math.atan(criteria("vss_splay")),
    )
    if localizer and inbound.final.offset < STRAIGHT:
        half_width, splay = criteria("vss_localizer_width") / 2, 0.0

    # A final that comes in from the left heads to the right of the runway.
    from_left = -angle_between(runway.direction, inbound.final.track.direction)
    far = {
        side: half_width + length * math.tan(min(splay + max(side * from_left, 0), _WIDEST_SPLAY))
        for side in (LEFT, RIGHT)
    }
    outline = shapely.Polygon(
        [
            (start, half_width),
            (start + length, far[LEFT]),
            (start + length, -far[RIGHT]),
            (start, -half_width),
        ]
    )
    shape = Planes.highest_of(
        [Plane("VSS", slope, 0.0, -slope * start), level("VSS", criteria("vss_ignored_height"))]
    )
    axis = Axis(Line(runway.start, runway.direction), inbound.threshold_m)
    faces = tuple(axis.to_plane(face.intersection(outline)) for face in shape.faces().values())
    area = Area(Cover.of([solid(axis.to_plane(outline))]), Advisory(shape, axis))
    figures = [
        Figure(VISUAL_SEGMENT, "slope", round(angle / DEG, 2), "°"),
        Figure(VISUAL_SEGMENT, "length", round(length), "m"),
    ]
    return Layout(
        VISUAL_SEGMENT,
        [Protection(VISUAL_SEGMENT, "advisory", "nothing", area, outlined=False, faces=faces)],
        figures=figures,
    )
