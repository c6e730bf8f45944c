"""RNP AR areas: all primary, with fly-by turns drawn as arcs."""

import math

import numpy as np

from pansops.areas.patch import WHOLE, Patch, cut, solid, straight_area
from pansops.areas.shapes import arc, hull, outside_arc, polygon, turned
from pansops.areas.track import Line, Profile, Track


def leg_area(track: Track, semi_width: Profile, first: float, last: float) -> Patch:
    return solid(straight_area(track, semi_width, first, last, WHOLE).footprint)


def junction(
    inbound: Track,
    outbound: Track,
    angle: float,
    semi_width: float,
    inner_radius: float,
    overlap: float,
    *,
    leaving: bool,
    earliest: float | None = None,
) -> list[Patch]:
    """What the leg `leaving` the fix, or else the leg arriving at it, covers round the fix.

    Outside a turn the edge is an arc about the fix. Inside it is an arc tangent to both inner edges.
    Each leg reaches `overlap` past the bisector, or else from `earliest` before the fix.
    """
    fix, direction, width = inbound.end, inbound.direction_at(inbound.length), Profile.level(semi_width)
    inward = 1j * math.copysign(1, angle) * direction
    tangent = math.tan(abs(angle) / 2)
    reach = max(overlap, (semi_width + inner_radius) * tangent, earliest or 0.0)
    patches = [solid(hull(fix, outside_arc(fix, semi_width, -inward, angle)))]
    if inner_radius:
        corner = fix + semi_width * (inward - tangent * direction)
        centre = corner + inner_radius * (inward - tangent * direction)
        edge = arc(centre, inner_radius, -inward, angle)
        feet = edge[0] - semi_width * inward, edge[-1] - semi_width * turned(inward, angle)
        patches.append(solid(polygon(np.hstack([fix, feet[0], edge, feet[1]]))))
    if leaving:
        patches.append(leg_area(inbound, width, max(inbound.length - reach, 0.0), inbound.length))
    else:
        patches.append(leg_area(outbound, width, 0.0, min(reach, outbound.length)))
    beside, needed = (inbound, max(overlap, earliest or 0.0)) if leaving else (outbound, overlap)
    if needed > beside.length:
        patches.append(run_on(beside, semi_width, needed - beside.length, at_end=not leaving))
    if not inner_radius:
        return patches
    if earliest:
        return cut(patches, fix - earliest * direction, direction)
    way = turned(direction, angle / 2) * (1 if leaving else -1)
    return cut(patches, fix - overlap * way, way)


def run_on(track: Track, semi_width: float, length: float, *, at_end: bool) -> Patch:
    """Straight on from the first or last fix."""
    station = track.length if at_end else 0.0
    line = Line(track.at(station), track.direction_at(station))
    return leg_area(line, Profile.level(semi_width), *((0.0, length) if at_end else (-length, 0.0)))
