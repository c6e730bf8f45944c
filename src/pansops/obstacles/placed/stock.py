"""The obstacles of a design, placed in the local plane."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from pansops.errors import counted
from pansops.geodesy.plane import LocalPlane
from pansops.obstacles.placed.cells import Cells
from pansops.obstacles.placed.subject import Subject
from pansops.obstacles.records import ObstacleRecord
from pansops.obstacles.shapes import in_plane
from pansops.units import NM

_NEAR_M = 60 * NM


class Stock:
    def __init__(self, records: Sequence[ObstacleRecord], plane: LocalPlane) -> None:
        self.records, self.plane = records, plane
        self.centre = plane.points_of([record.positions[0] for record in records])
        self.radius = np.array([record.horizontal_accuracy_m or 0.0 for record in records], float)
        self.top_m = np.array(
            [each.elevation_m + (each.vertical_accuracy_m or 0.0) for each in records], float
        )
        self.extended = np.array([record.shape != "point" for record in records], bool)
        self._shapes: dict[int, BaseGeometry] = {}
        self._subjects: dict[int, Subject] = {}
        for index in np.flatnonzero(self.extended).tolist():
            self._place_shape(index, records[index])
        self.cells = Cells(self.centre, self.radius, self.top_m, self.extended)

    def subjects(self, indices: NDArray[np.intp]) -> list[Subject]:
        for index in indices.tolist():
            if index not in self._subjects:
                self._subjects[index] = self._subject(index)
        return [self._subjects[index] for index in indices.tolist()]

    def touching(self, footprint: BaseGeometry) -> NDArray[np.intp]:
        """Those that lie in a footprint, or may by their accuracy."""
        shapely.prepare(footprint)
        near = self.cells.members(self.cells.near(footprint.bounds))
        x, y = self.centre[near].real, self.centre[near].imag
        inside = shapely.intersects_xy(footprint, x, y) & ~self.extended[near]
        reach = self.radius[near][~self.extended[near]].max(initial=0)
        doubted = ~inside & (
            self.extended[near] | shapely.intersects_xy(footprint.buffer(1.1 * reach + 1), x, y)
        )
        for at in np.flatnonzero(doubted):
            index = int(near[at])
            accuracy = self.records[index].horizontal_accuracy_m or 0.0
            inside[at] = shapely.dwithin(footprint, self.shape(index), accuracy)
        return np.asarray(near[inside])

    def _place_shape(self, index: int, record: ObstacleRecord) -> None:
        shape = in_plane((record.shape, record.positions), self.plane)
        x, y = shapely.get_coordinates(shape).T
        west, south, east, north = shape.bounds
        self._shapes[index] = shape
        self.centre[index] = complex(west + east, south + north) / 2
        self.radius[index] += np.abs(x + 1j * y - self.centre[index]).max()

    def shape(self, index: int) -> BaseGeometry:
        return self._shapes.get(index) or shapely.Point(self.centre[index].real, self.centre[index].imag)

    def _subject(self, index: int) -> Subject:
        record = self.records[index]
        return Subject(
            id=record.id,
            kind=record.shape,
            description=record.description,
            source=record.source,
            position=record.positions[0],
            shape=self.shape(index),
            elevation_m=record.elevation_m,
            vegetation_m=0.0,
            horizontal_accuracy_m=record.horizontal_accuracy_m or 0.0,
            vertical_accuracy_m=record.vertical_accuracy_m or 0.0,
        )

    def misplaced(self) -> Iterator[str]:
        """Data that is probably not where it belongs."""
        by_source = defaultdict(list)
        for index, record in enumerate(self.records):
            by_source[record.source].append(index)
        for source, indices in by_source.items():
            distance = np.abs(self.centre[indices]) - self.radius[indices]
            far = [self.records[indices[at]] for at in np.flatnonzero(distance > 4 * _NEAR_M)]
            if slip := self._slip(far):
                yield f"{source}: {slip}"
            elif distance.min() > _NEAR_M:
                yield f"{source}: its nearest obstacle is {distance.min() / NM:.0f} NM from the aerodrome."

    def _slip(self, far: Sequence[ObstacleRecord]) -> str | None:
        """A mistake in their coordinates that would explain why these are far."""
        north = np.array([each.positions[0].latitude for each in far])
        east = np.array([each.positions[0].longitude for each in far])
        # A file of a whole continent has some true obstacles at the aerodrome's mirror image.
        half = len(far) / 2
        for remedy, latitude, longitude, least in (
            ("Swapping latitude and longitude", np.clip(east, -90, 90), north, 0),
            ("Changing the sign of the longitude", north, -east, half),
            ("Changing the sign of the latitude", -north, east, half),
        ):
            near = np.flatnonzero(np.abs(self.plane.points(latitude=latitude, longitude=longitude)) < _NEAR_M)
            if near.size > least:
                return (
                    f"{counted(near.size, 'obstacle is', 'obstacles are')} far from the aerodrome, "
                    f"such as {far[near[0]].id}. "
                    f"{remedy} would fix that."
                )
        return None
