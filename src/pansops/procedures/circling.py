"""Visual manoeuvring (circling)."""

import shapely

from pansops.areas.area import Area, Cover
from pansops.areas.patch import solid
from pansops.areas.rules import Level
from pansops.areas.sectors import annular_sector, circles, clockwise
from pansops.areas.shapes import polygon
from pansops.areas.track import Line
from pansops.criteria.catalogue import Category
from pansops.criteria.flight import radius_of_turn, true_airspeed
from pansops.criteria.in_force import Criteria
from pansops.design.procedures import Circling
from pansops.errors import InputError
from pansops.procedures.layout import Figure, Layout, Protection
from pansops.procedures.site import Site
from pansops.units import NM


def circling_radius(elevation_m: float, category: Category, criteria: Criteria) -> float:
    """2r + a straight part, with the wind added to the TAS for both the rate and the radius."""
    tas = true_airspeed(
        criteria("ias_circling", category), elevation_m + criteria("circling_height"), criteria
    )
    radius = radius_of_turn(tas + criteria("wind_circling"), criteria("bank_circling"), criteria)
    return 2 * radius + criteria("circling_straight", category)


def lay_out_circling(site: Site, procedure: Circling, category: Category, criteria: Criteria) -> Layout:
    runways = {name: site.runway(name) for name in procedure.runways or site.design.runways}
    if not runways:
        raise InputError("circling needs a runway. Add one under [runways].")
    thresholds = [runway.start for runway in runways.values()]
    if not procedure.runways:
        # A runway given in one direction only may be landed on from the other.
        thresholds += [
            each.end
            for each in runways.values()
            if not any(_is_reverse(each, other) for other in runways.values())
        ]
    radius = circling_radius(site.elevation_m, category, criteria)
    area = circles(thresholds, radius, next(iter(runways.values())).direction)

    layout = Layout("circling")
    funnels = shapely.union_all([_funnel(site, name, 4 * radius, criteria) for name in runways])
    for sector in procedure.prohibited:
        first, last = site.direction(sector.start, 0j), site.direction(sector.to, 0j)
        area = area.difference(
            annular_sector(0j, first, clockwise(first, last), 0.0, 50 * NM).difference(funnels)
        )
        layout.notes.append(f"Publish: no circling from {sector.start} clockwise to {sector.to} of the ARP.")
    moc = site.moc("moc_circling", criteria, procedure, category)
    layout.protections.append(
        Protection("circling", "circling", "OCA", Area(Cover.of([solid(area)]), Level(moc)))
    )
    layout.figures.append(Figure("circling", "radius", round(radius / NM, 2), "NM"))
    layout.figures.append(
        Figure("circling", "lowest visibility", criteria("circling_visibility", category) / 1000, "km")
    )
    return layout


def _is_reverse(runway: Line, other: Line) -> bool:
    return (runway.direction / other.direction).real < -0.99 and abs(runway.offset(other.start)) < 100


def _funnel(site: Site, name: str, length_m: float, criteria: Criteria) -> shapely.Polygon:
    """The strip and the approach to either end, which no prohibited sector takes away."""
    runway, strip = site.runway(name), site.design.runways[name].strip_width
    half = (strip.m if strip else criteria("vss_strip_width")) / 2
    far = half + length_m * criteria("vss_splay")
    edge = [(-length_m, far), (0.0, half), (runway.length, half), (runway.length + length_m, far)]
    return polygon([*(runway.at(x, y) for x, y in edge), *(runway.at(x, -y) for x, y in reversed(edge))])
