"""Finds the terrain posts that demand most of an area, without looking at the rest.

A block's highest post, put at the worst point of its disc, bounds every post in it. Blocks are opened, most
demanding first, only while that bound could beat the posts found. Of equals, the first in the raster leads,
so the answer is the one that evaluating every post would give.
"""

import numpy as np

from pansops.areas.area import Area
from pansops.areas.shapes import Discs
from pansops.assessment.hits import Hit, at_worst
from pansops.geodesy.plane import Floats
from pansops.obstacles.terrain.blocks import Blocks, Terrain

# Each round costs much the same however few it takes, so the rounds grow.
_FIRST_BLOCKS, _MOST_BLOCKS = 6, 2000


def _bounds(area: Area, blocks: Blocks) -> Floats:
    return area.demand(Discs(blocks.centre, blocks.radius), blocks.top_m)


def leading_posts(area: Area, terrain: Terrain, count: int) -> list[Hit]:
    waiting = terrain.sheets(area.cover.footprint)
    bound = _bounds(area, waiting)
    leaders: dict[str, tuple[float, int, Hit]] = {}
    bar, last = -np.inf, -1
    most_blocks, most_posts = _FIRST_BLOCKS, count + 2
    while True:
        order = waiting.order
        hopeful = np.flatnonzero((bound > bar) | ((bound == bar) & (order <= last)))
        if not hopeful.size:
            return [hit for _, _, hit in leaders.values()]
        hopeful = hopeful[np.lexsort((order[hopeful], -bound[hopeful]))]
        is_post = waiting.size[hopeful] == 1
        # Searching a post is dear, so it waits until no block could hold several that are worse.
        if is_post[: min(count, len(is_post))].all():
            taken = hopeful[is_post][:most_posts]
            posts, most_posts = waiting[taken], 2 * most_posts
            found = at_worst(area, terrain.subjects(posts), Discs(posts.centre, posts.radius), bar)
            ranked = [
                (-hit.demand_m, place, hit)
                for hit, place in zip(found, order[taken].tolist(), strict=True)
                if hit
            ]
            ranked = sorted(
                [*leaders.values(), *(each for each in ranked if each[0] < np.inf)], key=lambda each: each[:2]
            )
            # Tiles overlap along their edges, and a post there is still one post.
            leaders = {}
            for each in ranked:
                if len(leaders) < count:
                    leaders.setdefault(each[2].subject.id, each)
            if len(leaders) == count:
                demand, last, _ = list(leaders.values())[-1]
                bar = -demand
            kept = np.setdiff1d(hopeful, taken, assume_unique=True)
            waiting, bound = waiting[kept], bound[kept]
        else:
            taken = hopeful[~is_post][:most_blocks]
            smaller, most_blocks = terrain.split(waiting[taken]), min(3 * most_blocks // 2, _MOST_BLOCKS)
            kept = np.setdiff1d(hopeful, taken, assume_unique=True)
            waiting, bound = (
                Blocks.joined([waiting[kept], smaller]),
                np.append(bound[kept], _bounds(area, smaller)),
            )


def posts_over(area: Area, terrain: Terrain, demand_m: float) -> tuple[Blocks, Floats]:
    """Every post that may demand more than that, with its bound."""
    blocks = terrain.sheets(area.cover.footprint)
    while True:
        bound = _bounds(area, blocks)
        blocks, bound = blocks[bound > demand_m], bound[bound > demand_m]
        if (blocks.size == 1).all():
            return blocks, bound
        blocks = terrain.split(blocks)
