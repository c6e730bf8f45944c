"""Sectors about a fix, with their buffers and arcs, and those of a minimum sector altitude (MSA)."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.area import Area, Cover
from pansops.areas.patch import solid
from pansops.areas.rules import Level
from pansops.areas.sectors import annular_sector, buffered, clockwise
from pansops.areas.shapes import polygons, turned
from pansops.criteria.in_force import Criteria
from pansops.design.procedures import Msa, Taa
from pansops.errors import InputError
from pansops.geodesy.plane import Direction, Point
from pansops.procedures.checks import at_least, at_most
from pansops.procedures.layout import Check, Protection
from pansops.procedures.site import Site
from pansops.units import DEG, NM, Course, Length, three_digits

BEYOND_M = 200 * NM
"""Further than any sector reaches."""


@dataclass(frozen=True)
class SectorArea:
    """`first` and `sweep` are from the centre, clockwise. `shape` is without the buffer."""

    name: str
    centre_name: str
    centre: Point
    first: Direction
    sweep: float
    inner_m: float
    outer_m: float
    shape: BaseGeometry
    designed: Length | None = None


class Sectors(ABC):
    """Lays out the sectors of one procedure. Bearings are toward the centre, magnetic if there is a variation."""

    def __init__(self, site: Site, procedure: Msa | Taa, criteria: Criteria) -> None:
        self.site, self.procedure, self.criteria = site, procedure, criteria
        self.checks: list[Check] = []
        self.notes: list[str] = []
        self.radius_m = criteria("sector_radius")
        self.areas = list(self._areas())

    @abstractmethod
    def _areas(self) -> Iterator[SectorArea]: ...

    def bearing(self, centre: Point, radial: Direction) -> int:
        return self.site.bearing_deg(centre, -radial)

    def radial(self, centre: Point, bearing_deg: float) -> Direction:
        return -self.site.direction(Course(f"{bearing_deg} {self.site.north}"), centre)

    def protection(self, area: SectorArea) -> Protection:
        cover = Cover.of([solid(buffered(area.shape, self.criteria("sector_buffer")))])
        rule = Level(self.site.moc("moc_sector", self.criteria, self.procedure))
        return Protection(area.name, "sector", "altitude", Area(cover, rule), area.designed)

    def wedge(self, centre_name: str, centre: Point, first: Direction, sweep: float) -> SectorArea:
        ends = (three_digits(self.bearing(centre, each)) for each in (first, turned(first, -sweep)))
        name = "all round" if sweep == math.tau else f"{'–'.join(ends)} {self.site.north}"
        return SectorArea(
            name,
            centre_name,
            centre,
            first,
            sweep,
            0.0,
            self.radius_m,
            annular_sector(centre, first, sweep, 0.0, self.radius_m),
        )

    def _divided(
        self, area: SectorArea, arc: Length | None, inner: Length | None = None
    ) -> Iterator[SectorArea]:
        if arc is None:
            yield area
            return
        if arc.m >= area.outer_m:
            raise InputError(
                f"the arc at {arc} lies outside {area.name}, which ends at {area.outer_m / NM:g} NM."
            )
        rule = f"arc of {area.name}"
        self.checks.append(
            at_least(f"{rule}, nearest", arc.m, self.criteria("sector_arc_min"), "NM", "sector_arc_min")
        )
        self.checks.append(
            at_most(f"{rule}, furthest", arc.m, self.criteria("sector_arc_max"), "NM", "sector_arc_max")
        )
        for near, far, designed in ((0.0, arc.m, inner), (arc.m, area.outer_m, area.designed)):
            ring = annular_sector(
                area.centre,
                turned(area.first, -area.sweep / 2),
                math.tau,
                near,
                far if far == arc.m else BEYOND_M,
            )
            shape = shapely.MultiPolygon(polygons(area.shape.intersection(ring)))
            name = f"{area.name}, {near / NM:g} to {far / NM:g} NM"
            yield replace(area, name=name, inner_m=near, outer_m=far, shape=shape, designed=designed)


class MsaSectors(Sectors):
    procedure: Msa

    def _areas(self) -> Iterator[SectorArea]:
        msa = self.procedure
        name, centre = (msa.centre, self.site.point(msa.centre)) if msa.centre else ("ARP", 0j)
        if not msa.sectors:
            yield replace(self.wedge(name, centre, self.radial(centre, 0), math.tau), designed=msa.altitude)
            return
        if msa.altitude:
            raise InputError("altitude: with sectors, give each its own altitude.")
        edges = [
            [-self.site.direction(each, centre) for each in (sector.start, sector.to)]
            for sector in msa.sectors
        ]
        total = sum(clockwise(*each) for each in edges)
        open_ended = [
            s
            for s, (_, last) in zip(msa.sectors, edges, strict=True)
            if all(abs(last - first) > 1e-6 for first, _ in edges)
        ]
        if open_ended or abs(total - math.tau) > 1e-5:
            raise InputError(
                f"sectors: they cover {total / DEG:.0f}°"
                + (f", and none starts at {open_ended[0].to}" if open_ended else "")
                + ". Each runs clockwise to where the next starts, once round."
            )
        for sector, (first, last) in zip(msa.sectors, edges, strict=True):
            if sector.inner_altitude and not sector.dme:
                raise InputError("sectors: inner_altitude needs dme.")
            whole = replace(self.wedge(name, centre, first, clockwise(first, last)), designed=sector.altitude)
            yield from self._divided(whole, sector.dme, sector.inner_altitude)
