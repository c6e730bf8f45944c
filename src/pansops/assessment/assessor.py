"""One assessor for every area and every kind of obstacle."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from pansops.areas.area import Area
from pansops.areas.shapes import Discs, vertices
from pansops.areas.vertical import assessment_surface
from pansops.assessment.search import TOLERANCE_M, worst
from pansops.geodesy.plane import Floats, Point
from pansops.obstacles.candidates import Candidates, Subject
from pansops.obstacles.stock import Stock
from pansops.obstacles.terrain import Terrain

LEADERS = 5
"""The controlling obstacle and its runners-up; also the number of terrain posts listed for an area."""

LISTED = 200
"""Obstacles listed for an area, besides all that penetrate."""


@dataclass(frozen=True)
class Hit:
    """An obstacle in an area. It is worst in the disc at `centre`. `demand_m` is −inf if it is exempt.

    `depth_m` is by how much it penetrates the area's assessment surface, if there is one.
    """

    subject: Subject
    demand_m: float
    share: float
    centre: Point
    radius: float
    depth_m: float | None = None


@dataclass(frozen=True)
class Findings:
    """`hits` has the highest demand first. `inside` indexes every obstacle of the stock in the area."""

    hits: tuple[Hit, ...]
    inside: frozenset[int]


def _by_demand(hits: list[Hit]) -> list[Hit]:
    return sorted(hits, key=lambda hit: (-hit.demand_m, hit.subject.id))


def _bar(leaders: list[Hit]) -> float:
    """What a newcomer must beat."""
    return leaders[LEADERS - 1].demand_m if len(leaders) >= LEADERS else -np.inf


def _highest_first(bounds: Floats) -> list[int]:
    inside = np.flatnonzero(~np.isnan(bounds))
    return [int(index) for index in inside[np.argsort(-bounds[inside], kind="stable")]]


class Assessor:
    def __init__(self, stock: Stock, terrain: Terrain) -> None:
        self.stock, self.terrain = stock, terrain
        self._known: dict[tuple[Area, float], Findings] = {}

    def assess(self, area: Area, designed_m: float = np.inf) -> Findings:
        """Every obstacle that demands more than `designed_m`, or penetrates a surface, is listed."""
        if (area, designed_m) not in self._known:
            surface = assessment_surface(area)
            obstacles, inside = self._obstacles(area, designed_m, surface)
            hits = _by_demand(obstacles + self._posts(area))
            self._known[area, designed_m] = Findings(
                tuple(_with_depth(hits, area, surface) if surface else hits), inside
            )
        return self._known[area, designed_m]

    def _obstacles(
        self, area: Area, designed_m: float, surface: Area | None
    ) -> tuple[list[Hit], frozenset[int]]:
        stock = self.stock
        bounds = area.demand(Discs(stock.centre, stock.radius), stock.top_m)
        order = _highest_first(bounds)
        # A disc says little about a line or polygon, so those are always searched.
        penetrates = bounds > designed_m
        if surface:
            penetrates[order] = (
                surface.demand(Discs(stock.centre[order], stock.radius[order]), stock.top_m[order]) > 0
            )
        searched = [index for index in order if stock.records[index].shape != "point" or penetrates[index]]
        hits = _search(area, stock, searched)
        waiting = [index for index in order if index not in hits]
        while waiting and bounds[waiting[0]] > _bar(_by_demand([hit for hit in hits.values() if hit])):
            hits |= _search(area, stock, waiting[:LEADERS])
            waiting = waiting[LEADERS:]
        # The rest keep their disc's bound: accuracy is taken the worst way for each term at once.
        found = [hit for hit in hits.values() if hit]
        listed = waiting[: max(LISTED - len(found), 0)]
        discs = Discs(stock.centre[listed], stock.radius[listed])
        found += _hits(area, [stock.subject(index) for index in listed], bounds[listed], discs)
        return found, frozenset(order) - {index for index, hit in hits.items() if not hit}

    def _posts(self, area: Area) -> list[Hit]:
        """The leading posts. Blocks, then posts, are opened only while their bound could beat those."""
        terrain = self.terrain
        leaders: list[Hit] = []
        block_bounds = area.demand(Discs(terrain.centre, terrain.radius), terrain.top_m)
        blocks = _highest_first(block_bounds)[::-1]
        waiting: list[tuple[float, Candidates, int]] = []
        while True:
            next_block = block_bounds[blocks[-1]] if blocks else -np.inf
            next_post = waiting[-1][0] if waiting else -np.inf
            if max(next_block, next_post) <= _bar(leaders):
                return leaders
            if next_block > next_post:
                posts = terrain.blocks[blocks.pop()].posts
                bounds = area.demand(Discs(posts.centre, posts.radius), posts.top_m)
                promising = np.flatnonzero(bounds > max(_bar(leaders), -np.inf))
                waiting += [(float(bounds[index]), posts, int(index)) for index in promising]
                waiting.sort(key=lambda entry: entry[0])
            else:
                batch = [entry for entry in waiting[-2 * LEADERS :] if entry[0] > _bar(leaders)]
                del waiting[-len(batch) :]
                found = _exact(area, [(posts, index) for _, posts, index in batch])
                # Tiles overlap along their edges, and a post there is still one post.
                distinct = {hit.subject.id: hit for hit in _by_demand([*leaders, *filter(None, found)])[::-1]}
                leaders = _by_demand(list(distinct.values()))[:LEADERS]


def _search(area: Area, candidates: Candidates, indices: list[int]) -> dict[int, Hit | None]:
    return dict(zip(indices, _exact(area, [(candidates, index) for index in indices]), strict=True))


def _exact(area: Area, chosen: list[tuple[Candidates, int]]) -> list[Hit | None]:
    """Each at its worst point; None for one that turns out to lie outside."""
    if not chosen:
        return []
    subjects = [candidates.subject(index) for candidates, index in chosen]
    around = Discs(
        np.array([candidates.centre[index] for candidates, index in chosen]),
        np.array([candidates.radius[index] for candidates, index in chosen]),
    )
    shapes = np.array([subject.extent for subject in subjects], object)
    demand, discs = worst(area, shapes, np.array([subject.top_m for subject in subjects]), around)
    return [None if np.isnan(hit.demand_m) else hit for hit in _hits(area, subjects, demand, discs)]


def _hits(area: Area, subjects: list[Subject], demand: Floats, discs: Discs) -> list[Hit]:
    columns = demand.tolist(), area.cover.share(discs).tolist(), discs.centre.tolist(), discs.radius.tolist()
    return [Hit(*values) for values in zip(subjects, *columns, strict=True)]


def _with_depth(hits: list[Hit], area: Area, surface: Area) -> list[Hit]:
    """An obstacle need not penetrate deepest where it demands most, so that is searched for apart."""
    top_m = np.array([hit.subject.top_m for hit in hits], float)
    discs = Discs(
        np.array([hit.centre for hit in hits], complex), np.array([hit.radius for hit in hits], float)
    )
    depth = surface.demand(discs, top_m)
    if surface is not area and (deep := np.flatnonzero(depth > 0)).size:
        shapes = np.array([hits[index].subject.extent for index in deep], object)
        west, south, east, north = shapely.bounds(shapes).T
        around = Discs((west + east + 1j * (south + north)) / 2, np.hypot(east - west, north - south) / 2)
        depth[deep], deepest = worst(surface, shapes, top_m[deep], around)
        there = area.demand(deepest, top_m[deep]), area.cover.share(deepest), deepest.centre, deepest.radius
        for index, demand, *where in zip(deep, *(each.tolist() for each in there), strict=True):
            if demand >= hits[index].demand_m - TOLERANCE_M:
                hits[index] = Hit(hits[index].subject, hits[index].demand_m, *where)
    return [replace(hit, depth_m=each) for hit, each in zip(hits, depth.tolist(), strict=True)]


def place(hit: Hit, area: Area) -> Point:
    """The point of the obstacle, as the data has it, that is nearest to where it counts."""
    shape, cover = hit.subject.shape, area.cover
    if hit.subject.kind in ("point", "terrain"):
        middle = shape.centroid
        return complex(middle.x, middle.y)
    for part in (cover.primary, cover.footprint) if hit.share >= 1 else (cover.footprint,):
        if shape.intersects(part):
            shape = shape.intersection(part)
            break
    return complex(vertices(shapely.shortest_line(shape, shapely.Point(hit.centre.real, hit.centre.imag)))[0])
