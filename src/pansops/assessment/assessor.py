"""One assessor for every area and every kind of obstacle."""

from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import NDArray

from pansops.areas.area import Area
from pansops.areas.shapes import Discs
from pansops.areas.vertical import assessment_surface
from pansops.assessment.hits import Hit, at_worst, hits
from pansops.assessment.posts import leading_posts
from pansops.assessment.search import TOLERANCE_M, worst
from pansops.geodesy.plane import Floats
from pansops.obstacles.placed.stock import Stock
from pansops.obstacles.terrain.blocks import Terrain

LEADERS = 5
"""The controlling obstacle and its runners-up; also the number of terrain posts listed for an area."""

LISTED = 50
"""Obstacles listed for an area, besides all that penetrate."""

_REMEMBERED = 4000  # areas
_FEW = 1500  # obstacles, which are quicker taken all at once than by cells


def _by_demand(found: list[Hit]) -> list[Hit]:
    return sorted(found, key=lambda hit: (-hit.demand_m, hit.subject.id))


def _bar(found: list[Hit]) -> float:
    """What a newcomer must beat."""
    return sorted(hit.demand_m for hit in found)[-LEADERS] if len(found) >= LEADERS else -np.inf


class Assessor:
    def __init__(self, stock: Stock, terrain: Terrain, posts: dict[Area, list[Hit]]) -> None:
        """`posts` remembers each area's leading posts in that terrain."""
        self.stock, self.terrain, self._posts = stock, terrain, posts
        self._known: dict[tuple[Area, float], tuple[Hit, ...]] = {}

    def assess(self, area: Area, designed_m: float = np.inf) -> tuple[Hit, ...]:
        """The highest demand first. All that demand more than `designed_m`, or penetrate a surface, are listed."""
        # An area that depends on the result may outgrow the terrain that was asked for.
        self.terrain.widen(area.cover.bounds)
        if (found := self._known.get((area, designed_m))) is None:
            if max(len(self._known), len(self._posts)) > _REMEMBERED:
                self._known.clear()
                self._posts.clear()
            if (posts := self._posts.get(area)) is None:
                posts = self._posts[area] = leading_posts(area, self.terrain, LEADERS)
            surface = assessment_surface(area)
            ranked = _by_demand(self._obstacles(area, designed_m, surface) + posts)
            found = self._known[area, designed_m] = tuple(
                _with_depth(ranked, area, surface) if surface else ranked
            )
        return found

    def _obstacles(self, area: Area, designed_m: float, surface: Area | None) -> list[Hit]:
        stock = self.stock
        index, bounds, share = self._bounded(area, designed_m, surface)
        discs = Discs(stock.centre[index], stock.radius[index])
        penetrates = surface.demand(discs, stock.top_m[index]) > 0 if surface else bounds > designed_m
        # A disc says little about a line or polygon, so those are always searched.
        chosen = penetrates | stock.extended[index]
        chosen[np.flatnonzero(~chosen & (bounds > -np.inf))[:LEADERS]] = True
        found: list[Hit] = []
        waiting = np.ones(len(index), bool)
        while chosen.any():
            found += filter(None, at_worst(area, stock.subjects(index[chosen]), discs[chosen]))
            waiting &= ~chosen
            chosen = np.zeros(len(index), bool)
            chosen[np.flatnonzero(waiting & (bounds > _bar(found)))[: 2 * LEADERS]] = True
        # The rest keep their disc's bound: accuracy is taken the worst way for each term at once.
        listed = np.flatnonzero(waiting)[: max(LISTED - len(found), 0)]
        return found + hits(stock.subjects(index[listed]), bounds[listed], share[listed], discs[listed])

    def _bounded(
        self, area: Area, designed_m: float, surface: Area | None
    ) -> tuple[NDArray[np.intp], Floats, Floats]:
        """The obstacles that could be listed, most demanding first, with the bounds of their demand and share."""
        stock, cells = self.stock, self.stock.cells

        def within(index: NDArray[np.intp]) -> tuple[NDArray[np.intp], Floats, Floats]:
            bounds, share = area.demand_and_share(
                Discs(stock.centre[index], stock.radius[index]), stock.top_m[index]
            )
            inside = np.flatnonzero(~np.isnan(bounds))
            order = inside[np.lexsort((index[inside], -bounds[inside]))]
            return index[order], bounds[order], share[order]

        near = cells.near(area.cover.footprint.bounds)
        if cells.counts[near].sum() <= _FEW:
            return within(cells.members(near))
        discs = Discs(cells.centre[near], cells.radius[near])
        bound = area.demand(discs, cells.top_m[near])
        needed = surface.demand(discs, cells.top_m[near]) > 0 if surface else bound > designed_m
        needed |= cells.extended[near] & ~np.isnan(bound)
        ranked, taken = np.flatnonzero(~np.isnan(bound)), 2 * LISTED
        ranked = ranked[np.argsort(-bound[ranked], kind="stable")]
        while True:
            needed[ranked[:taken]] = True
            index, bounds, share = within(cells.members(near[needed]))
            # Until no cell that is left could hold one of the most demanding. Some will prove to lie outside.
            least = bounds[2 * LISTED] if len(bounds) > 2 * LISTED else -np.inf
            if taken >= len(ranked) or bound[ranked[taken]] < least:
                return index, bounds, share
            taken = min(int(np.count_nonzero(bound[ranked] >= least)), 8 * taken)


def _with_depth(found: list[Hit], area: Area, surface: Area) -> list[Hit]:
    """An obstacle need not penetrate deepest where it demands most, so that is searched for apart."""
    top_m = np.array([hit.subject.top_m for hit in found], float)
    discs = Discs(
        np.array([hit.centre for hit in found], complex), np.array([hit.radius for hit in found], float)
    )
    depth = surface.demand(discs, top_m)
    if surface is not area and (deep := np.flatnonzero(depth > 0)).size:
        shapes = np.array([found[index].subject.extent for index in deep], object)
        west, south, east, north = shapely.bounds(shapes).T
        around = Discs((west + east + 1j * (south + north)) / 2, np.hypot(east - west, north - south) / 2)
        depth[deep], deepest, _ = worst(surface, shapes, top_m[deep], around)
        there = *area.demand_and_share(deepest, top_m[deep]), deepest.centre, deepest.radius
        for index, demand, *where in zip(deep, *(each.tolist() for each in there), strict=True):
            if demand >= found[index].demand_m - TOLERANCE_M:
                found[index] = Hit(found[index].subject, found[index].demand_m, *where)
    return [replace(hit, depth_m=each) for hit, each in zip(found, depth.tolist(), strict=True)]
