"""Where along two routes their conflicts happen."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage

from pansops.areas.shapes import vertices
from pansops.geodesy.plane import Floats, LocalPlane
from pansops.traffic.series import Flags, Indices
from pansops.units import FT, NM
from pansops.validation.conflict.encounter import Encounter
from pansops.validation.conflict.flights import NominalFlight
from pansops.validation.conflict.results import HotSpot, Passage

# Places are told apart where the probability falls to this share of the threshold.
_APART = 0.1
_NEAR = 1e-3
_OUTLINED = 0.25
_MARGIN_M = 400.0
_ALIGNED_DEG = 30.0


@dataclass(frozen=True, eq=False)
class Spot:
    cells: Flags
    shown: HotSpot


def regions(encounter: Encounter, cells: Flags) -> Indices:
    """Numbers each group of `cells` that touch, from 1. The others have 0."""
    grid = np.zeros(encounter.shape, bool)
    grid[encounter.i, encounter.j] = cells
    return np.asarray(ndimage.label(grid, np.ones((3, 3)))[0][encounter.i, encounter.j], np.int64)


def without_join(encounter: Encounter, departing: bool) -> Encounter:
    """For flows that join: less the stretch on which they part after take-off, or come together."""
    region = regions(encounter, encounter.start + encounter.end > _NEAR)
    joined = region[encounter.at_edge(-1 if departing else 1)]
    return encounter.only((region > 0) & ~np.isin(region, joined))


def find_spots(
    encounter: Encounter, flights: tuple[NominalFlight, NominalFlight], plane: LocalPlane, threshold: float
) -> list[Spot]:
    """The worst first. A pair that is over the threshold has one at least."""
    heights = encounter.heights()
    presence = encounter.presence(heights)
    if not presence.any():
        return []
    region = regions(encounter, presence > _APART * min(threshold, presence.max()))
    found = []
    for number in range(1, region.max() + 1):
        cells = region == number
        peak = encounter.curve(heights, cells).peak
        found.append(Spot(cells, _described(encounter, flights, plane, presence * cells, peak)))
    found.sort(key=lambda spot: -spot.shown.probability)
    return [spot for n, spot in enumerate(found) if spot.shown.probability > threshold or n == 0]


def _described(
    encounter: Encounter,
    flights: tuple[NominalFlight, NominalFlight],
    plane: LocalPlane,
    weight: Floats,
    peak: float,
) -> HotSpot:
    core = np.flatnonzero(weight >= _OUTLINED * weight.max())
    cell = encounter.i[core] + 1j * encounter.j[core]
    middle = core[abs(cell - np.average(cell, weights=weight[core])).argmin()]
    sides = (encounter.first, encounter.i), (encounter.second, encounter.j)
    one, other = ((each.points[at] + each.points[at + 1]) / 2 for each, at in sides)
    ahead = [np.diff(each.points)[at[middle]] for each, at in sides]
    angle = float(abs(np.angle(ahead[0] / ahead[1], deg=True)))
    geometry = (
        "same direction" if angle < _ALIGNED_DEG else "head-on" if angle > 180 - _ALIGNED_DEG else "crossing"
    )
    passages = []
    for flight, (each, at) in zip(flights, sides, strict=True):
        there = flight.trajectory.at(each.time_s[at[[middle]]] + encounter.step_s / 2)
        station = flight.station_m(there.time_s)
        passages.append(
            Passage(float(station[0] / NM), float(there.time_s[0]), float(there.altitude_m[0] / FT))
        )
    between = (one + other) / 2
    hull = shapely.MultiPoint(np.column_stack([between[core].real, between[core].imag])).convex_hull
    place = complex(between[middle])
    outline = vertices(hull.buffer(_MARGIN_M, quad_segs=4).exterior)
    return HotSpot(0, plane.position(place), peak, geometry, angle, passages[0], passages[1], place, outline)
