"""Obstacles as read, whatever their source."""

from dataclasses import dataclass, field
from typing import Literal

from pansops.geodesy.position import Position


@dataclass(frozen=True, slots=True)
class ObstacleRecord:
    """One obstacle. An accuracy is None where neither the data nor the design gives one."""

    id: str
    shape: Literal["point", "line", "polygon"]
    positions: tuple[Position, ...]
    elevation_m: float
    horizontal_accuracy_m: float | None
    vertical_accuracy_m: float | None
    description: str
    source: str
    row: int = field(default=0, compare=False)


@dataclass(frozen=True)
class Exclusion:
    """A row that was read but is not assessed. `unreadable` rows leave the result incomplete."""

    source: str
    row: int
    id: str
    reason: str
    unreadable: bool


@dataclass
class Reading:
    """Everything found in the sources: each row is either a record or an exclusion."""

    records: list[ObstacleRecord] = field(default_factory=list)
    exclusions: list[Exclusion] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
