"""An approach seen from the side."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from pansops.areas.shapes import polyline, vertices
from pansops.assessment.results import Penetration, Profile
from pansops.geodesy.plane import Point
from pansops.obstacles.relief import Relief
from pansops.procedures.layout import Layout
from pansops.procedures.missed import SEGMENT
from pansops.procedures.rnp import Lnav
from pansops.units import NM

_GROUND_SAMPLES = 240


def profile(
    lnav: Lnav,
    route: str,
    missed: Layout,
    oca_m: float,
    minimum_m: Mapping[str, float],
    rows: Sequence[Penetration],
    relief: Relief,
) -> Profile:
    """`minimum_m` has each segment's published minimum altitude."""
    inbound, outbound = polyline(lnav.approach.paths[route]), polyline(missed.paths[SEGMENT])

    def before_mapt(point: Point) -> float:
        return float(inbound.project(shapely.Point(point.real, point.imag)) - inbound.length)

    def after_mapt(point: Point) -> float:
        return float(outbound.project(shapely.Point(point.real, point.imag)))

    stretches = lnav.routes[route]
    stations = [before_mapt(stretch.track.end) for stretch in stretches]
    fixes = [(stretch.leg.name, station) for stretch, station in zip(stretches, stations, strict=True)]
    last = lnav.coding.missed[-1]
    fixes += [
        (leg.name, after_mapt(lnav.site.point(leg.name)))
        for leg in lnav.coding.missed[1:-1]
        if leg.path != "CA"
    ]
    fixes.append((last.name, outbound.length))

    descent = [
        (station, stretch.leg.altitude.m)
        for stretch, station in zip(stretches[:-1], stations, strict=False)
        if stretch.leg.altitude
    ]
    descent.insert(0, (stations[0], descent[0][1]))
    # Down at the final gradient to the OCA, then level to the MAPt.
    reached = descent[-1][0] + max(descent[-1][1] - oca_m, 0) / max(lnav.final.gradient, 0.01)
    descent += [(min(reached, 0.0), oca_m), (0.0, oca_m)]

    # A long missed approach is cut short once past the obstacles that matter.
    climbed_over = [
        (after_mapt(row.point), row) for row in rows if row.segment == SEGMENT and row.sets != "altitude"
    ]
    notable = [distance for distance, row in climbed_over if row.controlling or (row.penetration_m or 0) > 0]
    shown = min(outbound.length, max([6 * NM, *notable]) + 2 * NM)
    gradient = lnav.criteria("climb_gradient")
    top = next((leg.altitude.m for leg in reversed(lnav.coding.missed[1:]) if leg.altitude), np.inf)
    climbing = min(max(top - oca_m, 0) / gradient, max(shown - lnav.soc_m, 0))
    climb = [(0.0, oca_m), (lnav.soc_m, oca_m), (lnav.soc_m + climbing, oca_m + gradient * climbing)]
    climb.append((max(shown, lnav.soc_m), climb[-1][1]))

    names = [lnav.segment_name(stretch) for stretch in stretches[1:]]
    levels = [
        (name, start, end, minimum_m[name])
        for name, start, end in zip(names, stations, stations[1:], strict=False)
    ]

    whole = polyline(np.hstack([lnav.approach.paths[route], missed.paths[SEGMENT]]))
    along = np.linspace(0, inbound.length + shown, _GROUND_SAMPLES)
    ground = relief.at(vertices(shapely.line_interpolate_point(whole, along)))

    obstacles = [(before_mapt(row.point), row) for row in rows if row.segment in names]
    obstacles += [(distance, row) for distance, row in climbed_over if distance <= shown]
    return Profile(
        route=route,
        category=lnav.category,
        fixes=tuple(fix for fix in fixes if fix[1] <= shown),
        descent=tuple(descent),
        climb=tuple(climb),
        levels=tuple(levels),
        ground=tuple(zip((along - inbound.length).tolist(), ground.tolist(), strict=True)),
        obstacles=tuple(obstacles),
    )
