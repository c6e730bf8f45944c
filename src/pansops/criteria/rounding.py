"""Altitudes as they are published: rounded up."""

from dataclasses import dataclass
from typing import Literal

from pansops.criteria.in_force import Criteria
from pansops.units import FT, round_up


@dataclass(frozen=True)
class Rounding:
    criteria: Criteria
    kind: Literal["altitude", "oca", "precision"]

    def stepped(self, altitude_m: float) -> float:
        """Up to the step in feet, but still in metres."""
        return round_up(altitude_m, self.criteria(f"round_{self.kind}_ft"))

    def feet(self, altitude_m: float) -> int:
        return round(round_up(self.stepped(altitude_m) / FT, 1))

    def metres(self, altitude_m: float) -> float:
        return round_up(altitude_m, self.criteria(f"round_{self.kind}_m"))
