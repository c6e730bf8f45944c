"""Terminal arrival altitudes (TAA): the areas about the fixes of a T or Y bar."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import shapely

from pansops.areas.sectors import annular_sector, circles, clockwise
from pansops.areas.shapes import angle_between, polygons, turned, unit
from pansops.design.procedures import AnyApproach, Taa, TaaArea
from pansops.errors import InputError
from pansops.geodesy.plane import Direction, Point
from pansops.procedures.approach import approach_coding
from pansops.procedures.checks import at_least
from pansops.procedures.sectors import BEYOND_M, SectorArea, Sectors
from pansops.units import DEG

_LARGEST_CENTRAL_LEG = 45 * DEG


class TaaSectors(Sectors):
    procedure: Taa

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

    def _areas(self) -> Iterator[SectorArea]:
        """Each area is a circle about its fix, cut by the extended side legs and the extended intermediate."""
        taa = self.procedure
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
            within = annular_sector(at_if, first, sweep, 0.0, BEYOND_M)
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
                whole.centre, turned(whole.first, -reach[0]), reach[1] - reach[0], 0.0, BEYOND_M
            )
            self.checks.append(
                at_least(f"width of straight-in {part.name}", end - start, self.criteria(key), "°", key)
            )
            yield replace(
                part,
                name=f"straight-in {part.name}",
                shape=shapely.MultiPolygon(polygons(whole.shape.intersection(fan))),
            )
