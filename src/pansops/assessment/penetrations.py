"""The obstacle table: each obstacle against the altitude that it bears on."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from pansops.assessment.demands import Found, Setting
from pansops.assessment.hits import place
from pansops.assessment.results import Penetration
from pansops.criteria.catalogue import Category
from pansops.procedures.site import Site
from pansops.units import round_up


@dataclass(frozen=True)
class Listing:
    """Obstacles to list against an altitude. `published` is false where another category sets the minimum."""

    line: str | None
    category: Category | None
    setting: Setting
    available_m: float | None
    published: bool = True


def obstacle_table(listings: Iterable[Listing], site: Site) -> tuple[Penetration, ...]:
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
