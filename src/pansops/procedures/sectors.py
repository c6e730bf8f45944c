"""Minimum sector altitudes (MSA) and terminal arrival altitudes (TAA)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.area import Area, Cover
from pansops.areas.patch import solid
from pansops.areas.rules import Level
from pansops.areas.sectors import annular_sector, buffered, circles, clockwise
from pansops.areas.shapes import angle_between, polygons, turned, unit
from pansops.criteria.in_force import Criteria
from pansops.design.procedures import AnyApproach, Msa, Taa, TaaArea
from pansops.errors import InputError
from pansops.geodesy.plane import Direction, Point
from pansops.procedures.approach import approach_coding
from pansops.procedures.checks import at_least, at_most
from pansops.procedures.layout import Check, Protection
from pansops.procedures.site import Site
from pansops.units import DEG, NM, Course, Length, three_digits

_FAR_M = 200 * NM
_LARGEST_CENTRAL_LEG = 45 * DEG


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


@dataclass
class Sectors:
    """Lays out the sectors of one procedure. Bearings are toward the centre, magnetic if there is a variation."""

    site: Site
    procedure: Msa | Taa
    criteria: Criteria
    checks: list[Check] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.radius_m = self.criteria("sector_radius")
        self.approach = self.procedure.approach if isinstance(self.procedure, Taa) else None
        self.areas = list(
            self._msa(self.procedure) if isinstance(self.procedure, Msa) else self._taa(self.procedure)
        )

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
                far if far == arc.m else _FAR_M,
            )
            shape = shapely.MultiPolygon(polygons(area.shape.intersection(ring)))
            name = f"{area.name}, {near / NM:g} to {far / NM:g} NM"
            yield replace(area, name=name, inner_m=near, outer_m=far, shape=shape, designed=designed)

    def _msa(self, msa: Msa) -> Iterator[SectorArea]:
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

    def _bar(self, taa: Taa) -> tuple[Point, Direction, dict[TaaArea, str]]:
        """The IF, the direction of the intermediate, and the fix of each area."""
        approach = self.site.design.procedures[taa.approach]
        assert isinstance(approach, AnyApproach)
        if getattr(approach, "reversal", None):
            raise InputError(f"approach: {taa.approach} has a reversal, and is no T or Y bar.")
        fixes: dict[TaaArea, str] = {}
        bars = set()
        for route in approach_coding(approach, self.site).routes.values():
            index = next(index for index, leg in enumerate(route) if leg.role == "IF")
            start, onward = (self.site.point(leg.name) for leg in route[index : index + 2])
            bars.add((route[index].name, start, unit(onward - start)))
            turn = angle_between(start - self.site.point(route[0].name), onward - start) if index else 0.0
            area: TaaArea = (
                "straight-in"
                if abs(turn) < _LARGEST_CENTRAL_LEG
                else "left base"
                if turn > 0
                else "right base"
            )
            if (
                index > 1
                or any(leg.path == "RF" for leg in route[: index + 2])
                or len(bars) > 1
                or area in fixes
            ):
                raise InputError(
                    f"approach: {taa.approach} is no T or Y bar. That has up to three straight initial legs to one IF."
                )
            fixes[area] = route[0].name
            if area != "straight-in":
                self.checks.append(
                    at_least(
                        f"angle of the {area} leg",
                        abs(turn),
                        self.criteria("taa_side_leg_min"),
                        "°",
                        "taa_side_leg_min",
                    )
                )
        ((name, start, direction),) = bars
        fixes.setdefault("straight-in", name)
        return start, direction, fixes

    def _taa(self, taa: Taa) -> Iterator[SectorArea]:
        """Each area is a circle about its fix, cut by the extended side legs and the extended intermediate."""
        at_if, inbound, fixes = self._bar(taa)
        left = unit(self.site.point(fixes["left base"]) - at_if) if "left base" in fixes else 1j * inbound
        right = unit(self.site.point(fixes["right base"]) - at_if) if "right base" in fixes else -1j * inbound
        edges: dict[TaaArea, tuple[Direction, Direction]] = {
            "straight-in": (right, left),
            "left base": (left, inbound),
            "right base": (inbound, right),
        }
        for name, (first, last) in edges.items():
            if name not in fixes:
                if name in taa.step_down:
                    raise InputError(f"step_down: {taa.approach} has no {name}.")
                self.notes.append(f"Not assessed: a {name} area, for which the approach has no initial leg.")
                continue
            centre, sweep = self.site.point(fixes[name]), clockwise(first, last)
            within = annular_sector(at_if, first, sweep, 0.0, _FAR_M)
            shape = within.intersection(circles([centre], self.radius_m, turned(first, -sweep / 2)))
            whole = SectorArea(name, fixes[name], centre, first, sweep, 0.0, self.radius_m, shape)
            for part in self._split(whole, taa) if name == "straight-in" and taa.splits else (whole,):
                yield from self._divided(part, taa.step_down.get(name))

    def _split(self, whole: SectorArea, taa: Taa) -> Iterator[SectorArea]:
        at = sorted(clockwise(whole.first, -self.site.direction(each, whole.centre)) for each in taa.splits)
        if at[-1] >= whole.sweep or len(set(at)) < len(at):
            raise InputError(
                f"splits: each is a different bearing toward {whole.centre_name} within the straight-in area."
            )
        key = "taa_split_min_with_arc" if "straight-in" in taa.step_down else "taa_split_min"
        # The outer parts reach round behind the fix, to the side legs.
        behind = (math.tau - whole.sweep) / 2
        for start, end in pairwise([0.0, *at, whole.sweep]):
            part = self.wedge(whole.centre_name, whole.centre, turned(whole.first, -start), end - start)
            reach = start or -behind, end if end < whole.sweep else end + behind
            fan = annular_sector(
                whole.centre, turned(whole.first, -reach[0]), reach[1] - reach[0], 0.0, _FAR_M
            )
            self.checks.append(
                at_least(f"width of straight-in {part.name}", end - start, self.criteria(key), "°", key)
            )
            yield replace(
                part,
                name=f"straight-in {part.name}",
                shape=shapely.MultiPolygon(polygons(whole.shape.intersection(fan))),
            )
