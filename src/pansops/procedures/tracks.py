"""The fixed tracks of TF, CF and RF legs."""

import math

from pansops.areas.shapes import LEFT, along, angle_between, unit
from pansops.areas.track import Arc, Line, Track
from pansops.geodesy.plane import Point
from pansops.procedures.coding import CodedLeg
from pansops.procedures.site import Site
from pansops.units import DEG, NM

# Beyond these, no area can be built, whatever the criteria allow.
LARGEST_TURN = 270.5 * DEG
LARGEST_FLY_BY = 150 * DEG
LARGEST_KINK_AT_RF = 5 * DEG
_SHORTEST_LEG_M = 10.0
# What rounding a course to a whole degree, or a position to a second, can account for.
_COURSE_ROUNDING = 0.6 * DEG
ROUNDING_M = 60.0


def fixed_track(start: Point, leg: CodedLeg, site: Site) -> Track | None:
    """None where the track does not start at `start`: DF, CA, and a CF whose course passes it by."""
    if leg.path in ("DF", "CA"):
        return None
    end = site.point(leg.name)
    if abs(end - start) < _SHORTEST_LEG_M:
        if leg.path == "CF":
            return None
        raise leg.refuse(f"{leg.name} is at the same place as the fix before it. A leg needs two fixes.")
    if leg.path == "RF":
        return _arc(start, end, leg, site)
    line = Line.between(start, end)
    if leg.course:
        error = abs(angle_between(line.direction, site.direction(leg.course, end)))
        if error > _COURSE_ROUNDING + ROUNDING_M / max(line.length, NM):
            return None
    return line


def _arc(start: Point, end: Point, leg: CodedLeg, site: Site) -> Arc:
    assert leg.centre and leg.side
    centre = site.point(leg.centre)
    radii = abs(start - centre), abs(end - centre)
    if abs(radii[0] - radii[1]) > ROUNDING_M:
        raise leg.refuse(
            f"impossible turn: its ends are {radii[0] / NM:.2f} and {radii[1] / NM:.2f} NM from "
            f"{leg.centre}. An RF leg needs both at the same distance."
        )
    chord = unit(end - start)
    centre -= chord * along(centre - (start + end) / 2, chord)
    sweep = leg.side * angle_between(start - centre, end - centre) % math.tau
    if sweep > LARGEST_TURN:
        way = "left" if leg.side == LEFT else "right"
        raise leg.refuse(f"impossible turn: the arc runs {sweep / DEG:.0f}° to the {way}. The limit is 270°.")
    radius = abs(start - centre)
    return Arc(centre, radius, unit(start - centre), leg.side, radius * sweep)
