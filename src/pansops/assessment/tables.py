"""Gathers what each category found into one table of each kind."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import shapely

from pansops.areas.shapes import polyline
from pansops.areas.track import Arc
from pansops.assessment.demands import Found, Setting
from pansops.assessment.hits import place
from pansops.assessment.results import CodingRow, Feature, Penetration, Waypoint
from pansops.assessment.surfaces import Surface
from pansops.criteria.catalogue import Category
from pansops.design.legs import HOLDS, Procedure
from pansops.design.procedures import Departure
from pansops.geodesy.plane import course_and_distance
from pansops.procedures.coding import OPEN_ENDED, Route, coded
from pansops.procedures.layout import Check, Figure, Layout, TurnParameters
from pansops.procedures.site import Site
from pansops.procedures.tracks import fixed_track
from pansops.units import DEG, KT, NM, round_up

_Tagged = TypeVar("_Tagged", Check, TurnParameters, Feature, Figure, Surface)


def shared(items: Iterable[tuple[str | None, Category, _Tagged]]) -> tuple[_Tagged, ...]:
    """One entry for the lines and categories that have the same. A line of None stands for all lines."""
    categories: dict[tuple[_Tagged, str | None], dict[Category, None]] = {}
    for line, category, item in items:
        categories.setdefault((item, line), {})[category] = None
    lines: dict[tuple[_Tagged, tuple[Category, ...]], list[str]] = {}
    for (item, line), found in categories.items():
        lines.setdefault((item, tuple(found)), []).extend([line] if line else [])
    return tuple(
        replace(item, categories=found, lines=tuple(names)) for (item, found), names in lines.items()
    )


def checks(found: Iterable[tuple[str | None, Category, Check]]) -> tuple[Check, ...]:
    """Shared, with each rule's entries together."""
    entries = list(found)
    order = {rule: index for index, rule in enumerate(dict.fromkeys(check.rule for _, _, check in entries))}
    return shared(sorted(entries, key=lambda entry: order[entry[2].rule]))


def features(layout: Layout) -> Iterator[Feature]:
    for protection in layout.protections:
        cover = protection.area.cover
        if protection.outlined:
            yield Feature(protection.segment, protection.kind, "primary", (), None, cover.primary)
        if protection.outlined and not cover.secondary.is_empty:
            yield Feature(protection.segment, protection.kind, "secondary", (), None, cover.secondary)
    for name, path in layout.paths.items():
        yield Feature(name, "", "track", (), None, polyline(path))
    for kind in dict.fromkeys(mark.kind for mark in layout.marks):
        lines = dict.fromkeys(mark.line for mark in layout.marks if mark.kind == kind)
        yield Feature(layout.name, "", kind, (), None, shapely.MultiLineString(list(lines)))


@dataclass(frozen=True)
class Listing:
    """Obstacles to list against an altitude. `published` is false where another category sets the minimum."""

    line: str | None
    category: Category | None
    setting: Setting
    available_m: float | None
    published: bool = True


def penetrations(listings: Iterable[Listing], site: Site) -> tuple[Penetration, ...]:
    """Each obstacle once for each altitude, with the categories for which it is worst."""
    worst: dict[object, tuple[tuple[float, float], Listing, Found, dict[Category, None]]] = {}
    controlling = set()
    for listing in listings:
        for found in listing.setting.found:
            subject, protection = found.hit.subject, found.protection
            key = (
                listing.line,
                protection.segment,
                protection.sets,
                subject.id,
                subject.position,
                subject.elevation_m,
            )
            if found is listing.setting.controlling and listing.published:
                controlling.add(key)
            # Of two that penetrate a surface alike, the worse is the one that comes nearer to its OCA.
            depth = _depth(_penetration(listing, found))
            rank = depth, round(found.hit.demand_m - (listing.available_m or 0), 2) if depth > 0 else 0.0
            if key not in worst or rank > worst[key][0]:
                worst[key] = rank, listing, found, {}
            if rank == worst[key][0] and listing.category:
                worst[key][3][listing.category] = None
    rows = (
        _row(listing, found, tuple(cats), key in controlling, site)
        for key, (_, listing, found, cats) in worst.items()
    )
    return in_order(rows)


def in_order(rows: Iterable[Penetration]) -> tuple[Penetration, ...]:
    return tuple(sorted(rows, key=_most_telling_first))


def _most_telling_first(row: Penetration) -> tuple[int, float, str]:
    """Altitudes that are too low; then what sets an OCA, and would set it next; then margins."""
    depth = _depth(row.penetration_m)
    if depth > 0 and (row.surface_m is None or row.required_m is None):
        return 0, -depth, row.obstacle
    if row.required_m is not None and row.sets == "OCA" and (depth > 0 or row.controlling):
        return 1, (row.available_m or 0) - row.required_m, row.obstacle
    return 2, -depth, row.obstacle


def _penetration(listing: Listing, found: Found) -> float | None:
    hit = found.hit
    if hit.demand_m == -math.inf:
        return None
    depth = hit.depth_m if hit.depth_m is not None else hit.demand_m - (listing.available_m or 0)
    # Upward, so that the slightest penetration shows as one.
    return round(round_up(depth, 0.01), 2) + 0.0


def _row(
    listing: Listing, found: Found, categories: tuple[Category, ...], controlling: bool, site: Site
) -> Penetration:
    hit, subject, protection = found.hit, found.hit.subject, found.protection
    point, penetration = place(hit, protection.area), _penetration(listing, found)
    requires = (
        penetration is not None and protection.sets != "nothing" and (hit.depth_m is None or hit.depth_m > 0)
    )
    return Penetration(
        obstacle=subject.id,
        description=subject.description,
        kind=subject.kind,
        position=subject.position if subject.kind in ("point", "terrain") else site.plane.position(point),
        line=listing.line,
        segment=protection.segment,
        sets=protection.sets,
        categories=categories,
        elevation_m=subject.elevation_m,
        allowance_m=subject.top_m - subject.elevation_m,
        moc_share=hit.share,
        required_m=hit.demand_m if requires else None,
        available_m=listing.available_m,
        surface_m=None if hit.depth_m is None else subject.top_m - hit.depth_m,
        penetration_m=penetration,
        controlling=controlling,
        point=point,
        shape=subject.shape,
    )


def _depth(penetration_m: float | None) -> float:
    return -math.inf if penetration_m is None else penetration_m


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
                true_course_deg=None if course is None else round(course, 1),
                magnetic_course_deg=round((course - variation.si / DEG) % 360, 1)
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
