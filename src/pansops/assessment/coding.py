"""The coding table and the waypoints of a procedure, with courses and lengths on WGS 84."""

from collections.abc import Iterable, Iterator

from pansops.areas.track import Arc
from pansops.assessment.results import CodingRow, Waypoint
from pansops.design.legs import HOLDS, Procedure
from pansops.design.procedures import Departure
from pansops.geodesy.plane import course_and_distance
from pansops.procedures.coding import OPEN_ENDED, Route, coded
from pansops.procedures.site import Site
from pansops.procedures.tracks import fixed_track
from pansops.units import DEG, KT, NM, charted_deg


def waypoints(routes: Iterable[Route], procedure: Procedure, site: Site) -> tuple[Waypoint, ...]:
    found: dict[str, Waypoint] = {}
    as_written = (
        {"FAF": "FAP"} if any(leg.role == "FAP" for legs in procedure.tables.values() for leg in legs) else {}
    )
    for leg in (leg for route in routes for leg in route if leg.path not in ("CA", *OPEN_ENDED)):
        known = found.get(leg.name)
        roles = dict.fromkeys(
            filter(
                None,
                (*((known.role or "").split("/") if known else ()), as_written.get(leg.role or "", leg.role)),
            )
        )
        fly_over = leg.fly_over or bool(known and known.fly_over)
        position = site.design.position_of(leg.name)
        found[leg.name] = Waypoint(
            leg.name, "/".join(roles) or None, fly_over, position, site.point(leg.name)
        )
    return tuple(found.values())


def _path_angle(procedure: Procedure) -> float | None:
    """Negative, as it is coded; None without vertical guidance."""
    angle = getattr(procedure, "glide_path", None) or getattr(procedure, "vpa", None)
    return round(-angle.si / DEG, 2) if angle and getattr(procedure, "minima", ()) != ("LNAV",) else None


def coding_table(procedure: Procedure, site: Site) -> Iterator[CodingRow]:
    variation = site.design.aerodrome.variation
    for key, legs in sorted(procedure.tables.items(), key=lambda table: table[0] == "legs"):
        name, rows = (
            key.replace("transitions.", "transition "),
            coded(key, legs, "TF" if procedure.type == "departure" else "IF"),
        )
        in_final = False
        for before, leg, given in zip((None, *rows), rows, legs, strict=False):
            if before and before.role in ("FAF", "MAPt"):
                in_final = before.role == "FAF"
            course = leg.course.true_deg(variation) if leg.course else None
            distance, radius = given.distance.m if given.distance else None, None
            between_fixes = (
                before and not {before.path, leg.path} & {"CA", *OPEN_ENDED} and leg.path not in HOLDS
            )
            if before and between_fixes and (track := fixed_track(site.point(before.name), leg, site)):
                ends = site.design.position_of(before.name), site.design.position_of(leg.name)
                initial, distance = course_and_distance(*ends)
                course = initial if leg.path == "TF" else course
                if isinstance(track, Arc):
                    distance, radius = track.length, track.radius
            elif (
                isinstance(procedure, Departure) and key == "legs" and not before and leg.path in ("CF", "TF")
            ):
                start = site.plane.position(site.runway(procedure.runway).end)
                initial, distance = course_and_distance(start, site.design.position_of(leg.name))
                course = initial if leg.path == "TF" else course
            yield CodingRow(
                table=name,
                path=given.path or leg.path,
                fix=given.fix,
                role=given.role,
                fly_over=leg.fly_over,
                turn=given.turn,
                true_course_deg=None if course is None else charted_deg(course, None, 1),
                magnetic_course_deg=charted_deg(course, variation, 1)
                if variation and course is not None
                else None,
                distance_nm=None if distance is None else round(distance / NM, 2),
                altitude_ft=round(leg.altitude.ft) if leg.altitude else None,
                speed_kt=round(leg.ias_limit_ms / KT) if leg.ias_limit_ms else None,
                time_min=round(given.time.si / 60, 2) if given.time else None,
                vertical_angle_deg=_path_angle(procedure) if in_final else None,
                centre=given.centre,
                radius_nm=round(radius / NM, 3) if radius else None,
                navaid=given.navaid,
                rnp_nm=round(leg.rnp_m / NM, 2) if leg.rnp_m else None,
            )
