"""An approach or a departure seen from the side."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from pansops.areas.shapes import Discs, polyline, vertices
from pansops.assessment.gradient import Solution
from pansops.assessment.results import Penetration, Profile
from pansops.assessment.surfaces import Surface
from pansops.assessment.variants import Variant, setting
from pansops.geodesy.plane import Point
from pansops.procedures.departure.coding import TO_FIX
from pansops.procedures.departure.sid import Sid
from pansops.procedures.missed import SEGMENT
from pansops.units import FT, NM

_SAMPLES = 400


def approach_profile(
    variant: Variant,
    route: str,
    minimum_m: Mapping[str, float],
    rows: Sequence[Penetration],
    surfaces: Sequence[Surface],
) -> Profile:
    """`minimum_m` has each segment's published minimum altitude."""
    inbound, missed = variant.guidance.inbound, variant.guidance.inbound.coding.missed[1:]
    paths = inbound.layout.paths[route], variant.missed.paths[SEGMENT]
    arriving, leaving = (polyline(path) for path in paths)

    def before_mapt(point: Point) -> float:
        return float(arriving.project(shapely.Point(point.real, point.imag)) - arriving.length)

    def after_mapt(point: Point) -> float:
        return float(leaving.project(shapely.Point(point.real, point.imag)))

    stretches = inbound.routes[route]
    stations = [before_mapt(stretch.track.end) for stretch in stretches]
    fixes = [(stretch.leg.name, station) for stretch, station in zip(stretches, stations, strict=True)]
    fixes += [(leg.name, after_mapt(inbound.site.point(leg.name))) for leg in missed[:-1] if leg.path != "CA"]
    fixes.append((missed[-1].name, leaving.length))

    names = [inbound.segment_name(stretch) for stretch in stretches[1:]]
    obstacles, notable = [], [6 * NM]
    for row in rows:
        if row.line not in (None, variant.line) or (row.segment, row.sets) == (SEGMENT, "altitude"):
            continue
        if row.segment == SEGMENT:
            obstacles.append((after_mapt(row.point), row))
        elif row.line or row.segment in names:
            obstacles.append((before_mapt(row.point) or after_mapt(row.point), row))
        else:
            continue
        if row.is_notable:
            notable.append(obstacles[-1][0])
    # A long missed approach is cut short once past the obstacles that matter.
    shown = min(leaving.length, max(notable) + 2 * NM)

    final, climb = variant.guidance.side_view(variant.published_m)
    given = zip(stretches[: -len(inbound.final_legs)], stations, strict=False)
    descent = [(station, each.leg.altitude.m) for each, station in given if each.leg.altitude]
    soc, soc_m = climb[-1]
    top = next((leg.altitude.m for leg in reversed(missed) if leg.altitude), np.inf)
    climbing = min(max(top - soc_m, 0) / variant.gradient, max(shown - soc, 0))
    climb += [
        (distance, soc_m + variant.gradient * climbing) for distance in (soc + climbing, max(shown, soc))
    ]

    along = np.linspace(0, arriving.length + shown, _SAMPLES)
    points = vertices(shapely.line_interpolate_point(polyline(np.hstack(paths)), along))
    distances = (along - arriving.length).tolist()
    assessed = (each for each in surfaces if each.altitude_m is None and each.kind != "advisory")
    own = [
        each.height(Discs.at(points, 0.1))
        for each in assessed
        if variant.line in each.lines and variant.category in each.categories
    ]
    lowest = np.min([np.full(points.shape, np.inf), *own], axis=0)
    with_level = zip(names, stations, stations[1:], strict=False)
    return Profile(
        line=variant.line,
        origin="the MAPt",
        label=f"OCA {variant.published_m / FT:.0f} ft",
        route=route,
        category=variant.category,
        fixes=tuple(fix for fix in fixes if fix[1] <= shown),
        descent=((stations[0], descent[0][1]), *descent, *final),
        climb=tuple(climb),
        levels=tuple(
            (name, start, end, minimum_m[name])
            for name, start, end in with_level
            if not (own and name.startswith("final"))
        ),
        track=tuple(zip(distances, points.tolist(), strict=True)),
        surface=tuple(zip(distances, np.where(np.isfinite(lowest), lowest, np.nan).tolist(), strict=True)),
        obstacles=tuple(each for each in obstacles if each[0] <= shown),
    )


def departure_profile(solution: Solution, rows: Sequence[Penetration]) -> Profile:
    departing, (name, path) = solution.departing, next(iter(solution.layout.paths.items()))
    track = polyline(path)

    def from_der(point: complex) -> float:
        return float(track.project(shapely.Point(point.real, point.imag)))

    obstacles = [
        (from_der(row.point), row)
        for row in rows
        if row.sets == "gradient" or (row.sets == "turn altitude" and isinstance(departing, Sid))
    ]
    notable = [distance for distance, row in obstacles if row.is_notable]
    held = ((solution.until_m or departing.start_m) - departing.start_m) / solution.pdg
    shown = min(track.length, max([6 * NM, held, *notable]) + 2 * NM)
    along = np.linspace(0, shown, _SAMPLES)
    points = vertices(shapely.line_interpolate_point(track, along))
    ois = (
        each.area.limit(Discs.at(points, 0.1), departing.start_m)
        for each in setting([solution.layout], "gradient")
    )
    heights = np.min(list(ois), axis=0)
    bends = sorted({0.0, min(held, shown), shown})
    legs = departing.route[1:] if isinstance(departing, Sid) else ()
    fixes = [(leg.name, from_der(departing.site.point(leg.name))) for leg in legs if leg.path in TO_FIX]
    return Profile(
        line="",
        origin="the DER",
        label=f"PDG {round(100 * solution.pdg, 2):g} %",
        route=departing.sector or name,
        category=departing.category,
        fixes=(("DER", 0.0), *(fix for fix in fixes if fix[1] <= shown)),
        descent=(),
        climb=tuple(
            (d, departing.start_m + solution.pdg * min(d, held) + departing.standard * max(d - held, 0))
            for d in bends
        ),
        levels=(),
        track=tuple(zip(along.tolist(), points.tolist(), strict=True)),
        surface=tuple(
            zip(along.tolist(), np.where(np.isfinite(heights), heights, np.nan).tolist(), strict=True)
        ),
        obstacles=tuple(each for each in obstacles if each[0] <= shown),
    )
