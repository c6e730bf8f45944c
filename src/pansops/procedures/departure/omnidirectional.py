"""Omnidirectional departures: straight ahead to a turn altitude, then any track, or any within a sector."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely

from pansops.areas.area import Cover
from pansops.areas.patch import Corner, Patch, solid
from pansops.areas.rules import AlongTrack, Shortest
from pansops.areas.sectors import circles, clockwise
from pansops.areas.shapes import (
    LEFT,
    RIGHT,
    angle_between,
    hull,
    outside_arc,
    polygon,
    polyline,
    turned,
    vertices,
)
from pansops.areas.spiral import Spiral
from pansops.design.procedures import Bearings, Departure
from pansops.errors import InputError
from pansops.geodesy.plane import Direction, Points
from pansops.procedures.departure.base import SEGMENT, Departing
from pansops.procedures.departure.coding import DER
from pansops.procedures.layout import Layout, Mark
from pansops.procedures.navigation import Navigation
from pansops.procedures.site import Site
from pansops.units import Length


class Omnidirectional(Departing):
    def __init__(
        self, site: Site, procedure: Departure, navigation: Navigation, tracks: Bearings | None
    ) -> None:
        super().__init__(site, procedure, navigation)
        self.tracks = tracks
        self.sector = f"{tracks.start} to {tracks.to}" if tracks else None
        assert procedure.altitude and procedure.turn_altitude
        self.altitude, self.turn_altitude = procedure.altitude, procedure.turn_altitude
        if self.altitude.m <= self.turn_altitude.m:
            raise InputError(
                f"altitude: {self.altitude} is not above the turn altitude. Give where the departure ends."
            )

    def lay_out(self, pdg: float, turn_altitude: Length | None = None) -> Layout:
        altitude = turn_altitude or self.turn_altitude
        turning_point = self.to_altitude(altitude.m, pdg)
        straight = self._areas_1_and_2(
            min(self.to_altitude(self.lowest_turn_m, pdg), turning_point), turning_point
        )
        initiation = Cover.of([straight, *self.runway_strip()])

        # Area 3 reaches as far as the standard gradient takes to climb the rest of the way, and holds the turn.
        centre = self.der.at(self.early_m)
        radius = (
            np.abs(vertices(initiation.footprint) - centre).max()
            + max(self.altitude.m - altitude.m, 0) / self.standard
        )
        # Edges on both sides of the way back give a half turn each way.
        back = turned(self.der.direction, -3), turned(self.der.direction, 3)
        radius = max(radius, np.abs(self._turn(back, initiation, turning_point, altitude.m) - centre).max())
        around = circles([centre], radius, self.der.direction)
        layout = Layout(
            self.sector or SEGMENT,
            paths={"initial climb": np.array([self.der.start, self.der.at(turning_point)])},
        )
        if self.tracks:
            fans = list(self._fans(self.tracks, initiation, turning_point, altitude.m, 2 * radius))
            around = around.intersection(shapely.union_all(fans))
        whole = Cover.of([solid(around), *initiation.patches])

        distance = Shortest(initiation.footprint, "the turn initiation area")
        layout.protections = [
            self.for_gradient(Cover.of([straight]), AlongTrack(self.der, "the DER"), turning=False),
            self.for_turn_altitude(whole, distance, pdg, altitude, None),
            self.for_level_off(
                whole, self.to_altitude(self.altitude.m, self.standard), self.altitude, turning=True
            ),
        ]
        layout.marks.append(Mark("turn altitude", polyline(vertices(initiation.footprint))))
        layout.checks.append(self.turn_height_check(altitude))
        onto = f"any track from {self.sector}, by the shorter turn" if self.sector else "any track"
        layout.notes += [
            f"Publish: climb straight ahead to {altitude}, then turn onto {onto}.",
            *self.early_turn_note(),
            f"Not assessed: flight beyond the area, which ends once aircraft have turned and reached {self.altitude}.",
        ]
        return layout

    def _areas_1_and_2(self, lowest_turn: float, turning_point: float) -> Patch:
        first = self.half_width_m + lowest_turn * math.tan(self.criteria("splay"))
        second = first + (turning_point - lowest_turn) * math.tan(self.criteria("omnidirectional_splay"))
        edge = list(dict.fromkeys([(0.0, self.half_width_m), (lowest_turn, first), (turning_point, second)]))
        return solid(
            polygon([*(self.der.at(x, y) for x, y in edge), *(self.der.at(x, -y) for x, y in reversed(edge))])
        )

    def _fans(
        self, tracks: Bearings, initiation: Cover, turning_point: float, altitude_m: float, reach: float
    ) -> Iterator[shapely.Geometry]:
        """From anywhere in the turn, every track of the sector with a splay on each side."""
        first, last = (self.site.direction(each, self.der.start) for each in (tracks.start, tracks.to))
        splay, sweep = self.criteria("splay"), clockwise(first, last)
        # Each fan is under a right angle, so that it is convex.
        count = math.ceil(sweep / (math.pi / 4) - 1e-6)
        for step in range(count):
            edges = turned(first, -sweep * step / count), turned(first, -sweep * (step + 1) / count)
            starts = vertices(hull(self._turn(edges, initiation, turning_point, altitude_m)))
            rays = outside_arc(0j, reach, turned(edges[0], splay), -sweep / count - 2 * splay)
            yield hull(starts, (starts[:, None] + rays).ravel())

    def _turn(
        self, edges: tuple[Direction, Direction], initiation: Cover, turning_point: float, altitude_m: float
    ) -> Points:
        """The initiation area, and the wind spirals that lead from it onto tracks between two edges."""
        flight = self.turning((DER, replace(DER, key="turn_altitude")), 1, altitude_m)
        corners = vertices(initiation.footprint.convex_hull)
        late = corners[((corners - self.der.start) / self.der.direction).real > turning_point - 1]
        corners = np.hstack([corners, late + flight.delay_m * self.der.direction])

        angles = [angle_between(self.der.direction, each) for each in edges]
        behind = angles[0] < angles[1]
        points = [corners]
        for side in (LEFT, RIGHT):
            until = math.pi if behind else max(side * each for each in angles)
            if until > 0:
                spirals = (
                    Spiral(Corner(each, each), self.der.direction, side, flight.turning)
                    for each in corners.tolist()
                )
                points += [spiral.points(until) for spiral in spirals]
        return np.hstack(points)
