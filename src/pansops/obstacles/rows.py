"""Turns each row of one file into exactly one record or exclusion."""

from dataclasses import dataclass, field
from pathlib import PurePath

from pansops.design.sources import ObstacleFile
from pansops.errors import InputError
from pansops.obstacles.records import Exclusion, Reading, Record
from pansops.obstacles.shapes import Shape
from pansops.tabular.numbers import AmbiguityError

# The same ranges as for an obstacle written in the design.
_LOWEST_M, _HIGHEST_M, _WORST_ACCURACY_M = -500, 9000, 5000

Accuracies = tuple[float | None, float | None]


@dataclass
class Collector:
    """What every format shares: the datum, the range checks, missing accuracies and bad rows."""

    name: str
    source: ObstacleFile
    reading: Reading = field(default_factory=Reading)
    _missing: dict[str, int] = field(default_factory=lambda: {"horizontal": 0, "vertical": 0})

    def add(
        self,
        line: int,
        label: str,
        shape: Shape,
        elevation_m: float,
        accuracies: Accuracies,
        description: str,
    ) -> None:
        elevation_m += self.source.to_sea_level_m
        if not _LOWEST_M <= elevation_m <= _HIGHEST_M:
            raise InputError(f"an elevation of {elevation_m:g} m is outside {_LOWEST_M} to {_HIGHEST_M} m.")
        for metres in accuracies:
            if metres is not None and not 0 <= metres <= _WORST_ACCURACY_M:
                raise InputError(f"an accuracy of {metres:g} m is outside 0 to {_WORST_ACCURACY_M} m.")
        kind, positions = shape
        if any(place.latitude == 0 == place.longitude for place in positions):
            raise InputError("latitude 0, longitude 0 stands for a missing position.")
        horizontal, vertical = accuracies
        if horizontal is None:
            self._missing["horizontal"] += 1
            horizontal = self.source.horizontal_accuracy.m if self.source.horizontal_accuracy else None
        if vertical is None:
            self._missing["vertical"] += 1
            vertical = self.source.vertical_accuracy.m if self.source.vertical_accuracy else None
        self.reading.records.append(
            Record(
                self._id(line, label),
                kind,
                positions,
                elevation_m,
                horizontal,
                vertical,
                description,
                self.name,
            )
        )

    def reject(self, line: int, label: str, error: InputError) -> None:
        message = f"{self.name}, line {line}: {error}"
        if isinstance(error, AmbiguityError):
            raise InputError(message) from None
        if not self.source.skip_bad_rows:
            raise InputError(f"{message} To go on without such rows, give skip_bad_rows = true.") from None
        self.reading.exclusions.append(Exclusion(self.name, line, self._id(line, label), str(error), True))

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

    def _id(self, line: int, label: str) -> str:
        return label or f"{PurePath(self.name).name}:{line}"
