"""Gathers what each category found into one table of each kind."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import shapely

from pansops.areas.shapes import polyline
from pansops.areas.track import Arc
from pansops.assessment.assessor import place
from pansops.assessment.demands import Setting
from pansops.assessment.results import CodingRow, Feature, Penetration, Waypoint
from pansops.criteria.catalogue import Category
from pansops.design.procedures import RnpApproach
from pansops.geodesy.plane import course_and_distance
from pansops.procedures.coding import Coding, table
from pansops.procedures.layout import Check, Layout, TurnParameters
from pansops.procedures.site import Site
from pansops.procedures.tracks import fixed_track
from pansops.units import DEG, KT, NM

_ByCategory = TypeVar("_ByCategory", Check, TurnParameters, Feature)


def shared(items: Iterable[tuple[Category, _ByCategory]]) -> tuple[_ByCategory, ...]:
    """One entry for the categories that have the same."""
    grouped: dict[_ByCategory, dict[Category, None]] = {}
    for category, item in items:
        grouped.setdefault(item, {})[category] = None
    return tuple(replace(item, categories=tuple(categories)) for item, categories in grouped.items())


def features(layout: Layout, gradient_percent: float | None = None) -> Iterator[Feature]:
    # The missed approach's last protection covers all its legs.
    for protection in {each.segment: each for each in layout.protections}.values():
        cover = protection.area.cover
        yield Feature(protection.segment, protection.kind, "primary", (), gradient_percent, cover.primary)
        yield Feature(protection.segment, protection.kind, "secondary", (), gradient_percent, cover.secondary)
    for name, path in layout.paths.items():
        yield Feature(name, "", "track", (), gradient_percent, polyline(path))
    for kind in dict.fromkeys(mark.kind for mark in layout.marks):
        lines = dict.fromkeys(mark.line for mark in layout.marks if mark.kind == kind)
        yield Feature(layout.name, "", kind, (), gradient_percent, shapely.MultiLineString(list(lines)))


@dataclass(frozen=True)
class Listing:
    """Obstacles to list against an altitude. `published` is false where another category sets the minimum."""

    category: Category
    setting: Setting
    available_m: float
    published: bool = True


def penetrations(listings: Iterable[Listing], site: Site) -> tuple[Penetration, ...]:
    """Each obstacle once for each altitude, with the categories for which it is worst."""
    rows: dict[object, Penetration] = {}
    for listing in listings:
        category, setting, available_m = listing.category, listing.setting, listing.available_m
        for found in setting.found:
            hit, subject, protection = found.hit, found.hit.subject, found.protection
            key = protection.segment, protection.sets, subject.id, subject.position, subject.elevation_m
            exempt, controlling = (
                hit.demand_m == -math.inf,
                found is setting.controlling and listing.published,
            )
            penetration = None if exempt else round(hit.demand_m - available_m, 2)
            known = rows.get(key)
            if known and known.penetration_m == penetration:
                categories = tuple(dict.fromkeys((*known.categories, category)))
                rows[key] = replace(
                    known, categories=categories, controlling=known.controlling or controlling
                )
            elif known and _depth(known.penetration_m) > _depth(penetration):
                rows[key] = replace(known, controlling=known.controlling or controlling)
            else:
                point = place(hit, protection.area)
                rows[key] = Penetration(
                    obstacle=subject.id,
                    description=subject.description,
                    kind=subject.kind,
                    position=subject.position
                    if subject.kind in ("point", "terrain")
                    else site.plane.position(point),
                    segment=protection.segment,
                    sets=protection.sets,
                    categories=(category,),
                    elevation_m=subject.elevation_m,
                    allowance_m=subject.top_m - subject.elevation_m,
                    moc_share=hit.share,
                    required_m=None if exempt else hit.demand_m,
                    available_m=available_m,
                    penetration_m=penetration,
                    controlling=controlling or bool(known and known.controlling),
                    point=point,
                    shape=subject.shape,
                )
    return tuple(sorted(rows.values(), key=lambda row: (-_depth(row.penetration_m), row.obstacle)))


def _depth(penetration_m: float | None) -> float:
    return -math.inf if penetration_m is None else penetration_m


def waypoints(coding: Coding, site: Site) -> tuple[Waypoint, ...]:
    found: dict[str, Waypoint] = {}
    for leg in (
        leg for route in (*coding.routes.values(), coding.missed) for leg in route if leg.path != "CA"
    ):
        known = found.get(leg.name)
        roles = dict.fromkeys(filter(None, (*((known.role or "").split("/") if known else ()), leg.role)))
        fly_over = leg.fly_over or bool(known and known.fly_over)
        position = site.design.position_of(leg.name)
        found[leg.name] = Waypoint(
            leg.name, "/".join(roles) or None, fly_over, position, site.point(leg.name)
        )
    return tuple(found.values())


def coding_table(procedure: RnpApproach, site: Site) -> Iterator[CodingRow]:
    variation = site.design.aerodrome.variation
    tables = [(f"transition {name}", legs) for name, legs in procedure.transitions.items()]
    for name, legs in (*tables, ("approach", procedure.legs)):
        coded = table(name, legs)
        for before, leg, given in zip((None, *coded), coded, legs, strict=False):
            course = leg.course.true_deg(variation) if leg.course else None
            distance = None
            if before and before.path != "CA" and (track := fixed_track(site.point(before.name), leg, site)):
                ends = site.design.position_of(before.name), site.design.position_of(leg.name)
                initial, distance = course_and_distance(*ends)
                course = initial if leg.path == "TF" else course
                distance = track.length if isinstance(track, Arc) else distance
            yield CodingRow(
                table=name,
                path=leg.path,
                fix=given.fix,
                role=leg.role,
                fly_over=leg.fly_over,
                turn=given.turn,
                true_course_deg=None if course is None else round(course, 1),
                magnetic_course_deg=round((course - variation.si / DEG) % 360, 1)
                if variation and course is not None
                else None,
                distance_nm=None if distance is None else round(distance / NM, 2),
                altitude_ft=round(leg.altitude.ft) if leg.altitude else None,
                speed_kt=round(leg.ias_limit_ms / KT) if leg.ias_limit_ms else None,
            )
