"""Warnings about obstacles that were read, but are probably wrong."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from pansops.errors import counted
from pansops.geodesy.plane import Floats
from pansops.obstacles.records import ObstacleRecord
from pansops.units import FT, MEAN_EARTH_RADIUS_M, NM

if TYPE_CHECKING:
    from pansops.obstacles.terrain.ground import Ground

_SAME_PLACE_M = 30.0
_LONELY_M = 20 * NM
_BURIED_M = 5.0
_TALL_M = 150.0
# With no terrain, the aerodrome's elevation stands for the ground this near it.
_LEVEL_M, _LEVEL_TOLERANCE_M = 3 * NM, 30.0


def doubts(records: Sequence[ObstacleRecord], ground: "Ground | None") -> Iterator[str]:
    if repeated := [name for name, count in Counter(r.id for r in records).items() if count > 1]:
        yield f"Obstacle ids are repeated: {_listed(repeated)}. Every one of these obstacles is kept."
    if not records:
        return
    latitude = np.array([each.positions[0].latitude for each in records])
    longitude = np.array([each.positions[0].longitude for each in records])
    places = _in_space(latitude, longitude)
    for index, record in enumerate(records):
        if record.shape != "point":
            places[index] = _middle(record)
    floor_m = level_m = np.full(len(records), np.nan)
    if ground:
        points = ground.plane.points(latitude=latitude, longitude=longitude)
        floor_m = ground.lowest_near(points) - _BURIED_M
        unknown = np.isnan(floor_m) & (np.abs(points) < _LEVEL_M)
        level_m = np.where(unknown, ground.aerodrome_m - _LEVEL_TOLERANCE_M, floor_m)
    top_m, start = np.array([each.elevation_m for each in records]), 0
    for source, group in groupby(each.source for each in records):
        part = slice(start, start := start + len(list(group)))
        own = records[part]
        if source != "design":
            yield from (f"{source}: {text}" for text in _units(top_m[part], level_m[part]))
            yield from (f"{source}: {text}" for text in _lonely(own, places[part]))
        if (buried := np.flatnonzero(top_m[part] < floor_m[part])).size:
            worst = buried[np.argmax((floor_m - top_m)[part][buried])]
            yield (
                f"{source}: {counted(buried.size, 'obstacle has', 'obstacles have')} a top below the terrain, "
                f"{own[worst].id} by {(floor_m - top_m)[part][worst] + _BURIED_M:.0f} m. "
                "Check the unit, the position, and whether these are heights above ground."
            )
        yield from _duplicates(records, places, part)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")


def _in_space(latitude: Floats, longitude: Floats) -> Floats:
    """A row of x, y and z for each, so that distances hold however far a file reaches."""
    north, east = np.radians(latitude), np.radians(longitude)
    axes = [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    return np.column_stack([MEAN_EARTH_RADIUS_M * each for each in axes])


def _middle(record: ObstacleRecord) -> Floats:
    places = _in_space(*np.array([(each.latitude, each.longitude) for each in record.positions]).T)
    return np.asarray((places.min(axis=0) + places.max(axis=0)) / 2)


def _units(top_m: Floats, floor_m: Floats) -> Iterator[str]:
    """Whether most tops would stand sensibly on the ground only in the other unit."""
    known = np.isfinite(floor_m)
    if not known.any():
        return
    top_m, floor_m = top_m[known], floor_m[known]
    if np.median(top_m - floor_m) < 0 <= np.median(top_m / FT - floor_m):
        yield (
            "most tops are below the ground, and would not be at 3.28 times their elevation. If metres were "
            "read as feet, every obstacle is far too low. Check the unit."
        )
    elif np.median(top_m - floor_m) > _TALL_M > np.median(top_m * FT - floor_m) >= 0:
        yield (
            f"most tops are over {_TALL_M:.0f} m above the ground, and would stand on it at 0.3048 times their "
            "elevation. Feet may have been read as metres. Check the unit."
        )


def _lonely(records: Sequence[ObstacleRecord], places: Floats) -> Iterator[str]:
    if len(records) < 5:
        return
    limit_m = max(_LONELY_M, 2 * float(np.median(np.linalg.norm(places - np.median(places, axis=0), axis=1))))
    # Two points in one cube of half the limit are within the limit of each other.
    cubes = np.floor(places / (limit_m / 2)).astype(np.int64) @ [1, 4096, 4096**2]
    _, firsts, counts = np.unique(cubes, return_index=True, return_counts=True)
    gaps = {
        i: np.partition(np.linalg.norm(places - places[i], axis=1), 1)[1] for i in sorted(firsts[counts == 1])
    }
    if far := [f"{records[i].id} ({gap / NM:.0f} NM)" for i, gap in gaps.items() if gap > limit_m]:
        yield f"far from every other obstacle in the file: {_listed(far)}. Check the coordinates."


def _duplicates(records: Sequence[ObstacleRecord], places: Floats, part: slice) -> Iterator[str]:
    """Between the source at `part` and those before it."""
    own, earlier = places[part], places[: part.start]
    boxed = (earlier >= own.min(axis=0) - _SAME_PLACE_M) & (earlier <= own.max(axis=0) + _SAME_PLACE_M)
    source = records[part.start].source
    others = [i for i in np.flatnonzero(boxed.all(axis=1)).tolist() if records[i].source != source]
    if not others:
        return
    from scipy.spatial import KDTree

    distance, nearest = KDTree(places[others]).query(own, distance_upper_bound=_SAME_PLACE_M)
    pairs = [
        (records[part.start + i], records[others[nearest[i]]]) for i in np.flatnonzero(np.isfinite(distance))
    ]
    for other, group in groupby(sorted(pairs, key=lambda pair: pair[1].source), lambda pair: pair[1].source):
        same = list(group)
        apart_m = max(abs(one.elevation_m - two.elevation_m) for one, two in same)
        yield (
            f"{source}: {counted(len(same), 'obstacle lies', 'obstacles lie')} within {_SAME_PLACE_M:.0f} m "
            f"of one in {other}, and may be the same: "
            f"{_listed([f'{one.id} and {two.id}' for one, two in same])}. Their tops differ by up to "
            f"{apart_m:.1f} m. All are kept."
        )
