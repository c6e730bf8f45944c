"""Turns each row of one file into exactly one record or exclusion, or one for each of its parts."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np

from pansops.design.sources import ObstacleFile
from pansops.errors import InputError, counted
from pansops.geodesy.crs import Projection
from pansops.geodesy.position import Position
from pansops.obstacles.records import Exclusion, ObstacleRecord, Reading
from pansops.obstacles.shapes import Shape
from pansops.tabular.numbers import AmbiguityError

if TYPE_CHECKING:
    from pansops.obstacles.terrain.ground import Ground

# The same ranges as for an obstacle written in the design.
_LOWEST_M, _HIGHEST_M, _WORST_ACCURACY_M = -500, 9000, 5000
_TALLEST_M = 1500
_ROUGH_DATUM_M = 5.0

Accuracies = tuple[float | None, float | None]


@dataclass
class Collector:
    """What every format shares: the datum, the range checks, missing accuracies, the ground and bad rows."""

    name: str
    source: ObstacleFile
    ground: "Ground | None" = None
    row_word: str = "line"
    reading: Reading = field(default_factory=Reading)
    _missing: dict[str, int] = field(default_factory=lambda: {"horizontal": 0, "vertical": 0})
    _standing: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._file, self._to_sea_level_m = PurePath(self.name).name, self.source.to_sea_level_m
        given = self.source.horizontal_accuracy, self.source.vertical_accuracy
        self._horizontal_m, self._vertical_m = (each.m if each else None for each in given)

    def add(
        self,
        line: int,
        label: str,
        shapes: Sequence[Shape],
        top_m: float,
        accuracies: Accuracies,
        description: str,
        above_ground: bool = False,
    ) -> None:
        """A top that is `above_ground` is put on the terrain by `finish`."""
        if above_ground:
            if not (self.ground and self.ground.tiles):
                raise AmbiguityError(
                    "the top is a height above ground, and the design has no terrain. Add [[terrain]], or give "
                    "the ground's elevation (columns.ground) or the top's (columns.elevation)."
                )
            check_height(top_m)
        elif not _LOWEST_M <= (top_m := top_m + self._to_sea_level_m) <= _HIGHEST_M:
            raise InputError(f"an elevation of {top_m:g} m is outside {_LOWEST_M} to {_HIGHEST_M} m.")
        for metres in accuracies:
            if metres is not None and not 0 <= metres <= _WORST_ACCURACY_M:
                raise InputError(f"an accuracy of {metres:g} m is outside 0 to {_WORST_ACCURACY_M} m.")
        for _, positions in shapes:
            for place in positions:
                if place.latitude == 0 == place.longitude:
                    raise InputError("latitude 0, longitude 0 stands for a missing position.")
        horizontal, vertical = accuracies
        if horizontal is None:
            self._missing["horizontal"] += len(shapes)
            horizontal = self._horizontal_m
        if vertical is None:
            self._missing["vertical"] += len(shapes)
            vertical = self._vertical_m
        label, records = label or self._id(line), self.reading.records
        for part, (kind, positions) in enumerate(shapes, 1):
            if above_ground:
                self._standing.append(len(records))
            name = label if len(shapes) == 1 else f"{label}/{part}"
            records.append(
                ObstacleRecord(
                    name, kind, positions, top_m, horizontal, vertical, description, self.name, line
                )
            )

    def add_points(
        self,
        lines: Sequence[int],
        labels: Sequence[str],
        places: tuple[Sequence[float], Sequence[float]],
        tops_m: Sequence[float],
        accuracies: Sequence[Accuracies],
        descriptions: Sequence[str],
    ) -> bool:
        """Like `add` for each, with latitudes and longitudes. If any would be refused, none is added."""
        (north, east), tops = np.abs(places), np.add(tops_m, self._to_sea_level_m)
        sound = (
            (north <= 90) & (east <= 180) & (north + east > 0) & (tops >= _LOWEST_M) & (tops <= _HIGHEST_M)
        )
        counts = Counter(accuracies)
        if not (
            sound.all() and all(0 <= (each or 0) <= _WORST_ACCURACY_M for pair in counts for each in pair)
        ):
            return False
        filled = {}
        for (across, up), count in counts.items():
            self._missing["horizontal"] += count * (across is None)
            self._missing["vertical"] += count * (up is None)
            filled[across, up] = (
                self._horizontal_m if across is None else across,
                self._vertical_m if up is None else up,
            )
        name, columns = (
            self.name,
            (lines, labels, *places, tops.tolist(), map(filled.get, accuracies), descriptions),
        )
        self.reading.records += [
            ObstacleRecord(
                label or self._id(line),
                "point",
                (Position(latitude=y, longitude=x),),
                top,
                h,
                v,
                text,
                name,
                line,
            )
            for line, label, y, x, top, (h, v), text in zip(*columns, strict=True)
        ]
        return True

    def reject(self, line: int, label: str, error: InputError) -> None:
        message = f"{self.name}, {self.row_word} {line}: {error}"
        if isinstance(error, AmbiguityError):
            raise InputError(message) from None
        if not self.source.skip_bad_rows:
            raise InputError(f"{message} To go on without such rows, give skip_bad_rows = true.") from None
        self.exclude(line, label, str(error), unreadable=True)

    def exclude(self, line: int, label: str, reason: str, unreadable: bool = False) -> None:
        self.reading.exclusions.append(
            Exclusion(self.name, line, label or self._id(line), reason, unreadable)
        )

    def warn(self, text: str) -> None:
        self.reading.warnings.append(f"{self.name}: {text}")

    def count_missing(self, direction: str) -> None:
        """Warn of the gaps in an accuracy that the file has a place for."""
        if count := self._missing[direction]:
            key = f"{direction}_accuracy"
            given = getattr(self.source, key)
            outcome = f"{key} = {given} is used" if given else f"None is applied; give {key} to apply one"
            total = len(self.reading.records)
            self.warn(
                f"the {direction} accuracy is blank or unknown for {count} of {total} obstacles. {outcome}."
            )

    def check_crs(self, crs: Projection | None) -> None:
        if not crs or not (records := self.reading.records):
            return
        if (accuracy_m := crs.accuracy_m()) > _ROUGH_DATUM_M:
            self.warn(
                f"{crs.name} is brought to WGS 84 to about {accuracy_m:g} m. The obstacles' horizontal "
                "accuracy does not include that."
            )
        if outside := [each.id for each in records if not crs.is_meant_for(each.positions[0])]:
            self.warn(
                f"{counted(len(outside), 'obstacle lies', 'obstacles lie')} outside the area of {crs.name}, "
                f"such as {outside[0]}. Check crs, and whether the axes are swapped."
            )

    def finish(self) -> Reading:
        if self.ground and self._standing:
            self._stand_on(self.ground)
        if skipped := [each.row for each in self.reading.exclusions if each.unreadable]:
            self.warn(
                f"{len(skipped)} of its rows could not be read, the first on {self.row_word} {min(skipped)}."
            )
        elif not (self.reading.records or self.reading.exclusions):
            self.warn("the file holds no obstacles.")
        return self.reading

    def _stand_on(self, ground: "Ground") -> None:
        records, lost = self.reading.records, set()
        standing = [records[index] for index in self._standing]
        levels = ground.highest(
            [(each.shape, each.positions) for each in standing],
            [each.horizontal_accuracy_m or 0.0 for each in standing],
        )
        for index, record, level_m in zip(self._standing, standing, levels, strict=True):
            if level_m <= _HIGHEST_M:
                records[index] = replace(record, elevation_m=record.elevation_m + level_m)
            else:
                lost.add(index)
                reason = "its top is a height above ground, and the terrain does not cover it."
                self.reject(record.row, record.id, InputError(reason))
        records[:] = [record for index, record in enumerate(records) if index not in lost]
        self.warn(
            f"The highest terrain there is the ground for {counted(len(standing) - len(lost), 'height')} above ground, "
            "so those tops are only as good as the terrain."
        )

    def _id(self, line: int) -> str:
        return f"{self._file}:{line}"


def check_height(height_m: float) -> float:
    if not 0 <= height_m <= _TALLEST_M:
        raise InputError(f"a height of {height_m:g} m above ground is outside 0 to {_TALLEST_M} m.")
    return height_m
