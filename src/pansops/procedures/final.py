"""How the final approach lies to the runway: its alignment, length, gradient and lowest OCH."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from pansops.areas.shapes import angle_between
from pansops.areas.track import Line
from pansops.criteria.in_force import Criteria
from pansops.procedures.checks import Limits, at_most
from pansops.procedures.layout import Check
from pansops.procedures.stretch import Stretch
from pansops.units import DEG


@dataclass(frozen=True)
class Floor:
    """The lowest altitude allowed whatever the obstacles, and why."""

    altitude_m: float
    reason: str
    criteria: tuple[str, ...]


def och_datum(aerodrome_m: float, threshold_m: float, criteria: Criteria) -> float:
    """The aerodrome elevation, unless the threshold is well below it."""
    return threshold_m if aerodrome_m - threshold_m > criteria("och_threshold_drop") else aerodrome_m


@dataclass(frozen=True)
class FinalApproach:
    """`track` runs from the FAF to the MAPt."""

    track: Line
    runway: Line
    faf_altitude_m: float
    threshold_m: float
    limits: Limits

    @property
    def length_m(self) -> float:
        """From the FAF to abeam the threshold."""
        return self.track.station(self.runway.start)

    @property
    def offset(self) -> float:
        return abs(angle_between(self.runway.direction, self.track.direction))

    def _gradient(self, altitude_m: float, distance_m: float) -> float:
        crossing_m = self.threshold_m + self.limits.criteria("threshold_crossing_height")
        return (altitude_m - crossing_m) / max(distance_m, 1.0)

    @property
    def gradient(self) -> float:
        return self._gradient(self.faf_altitude_m, self.length_m)

    @property
    def added_moc_m(self) -> float:
        """For a long final."""
        excess = max(self.length_m, self.track.length) - self.limits.criteria("long_final")
        return max(excess, 0.0) * self.limits.criteria("long_final_growth")

    @property
    def is_aligned(self) -> bool:
        return self._is_within("offset_aligned_max")

    @property
    def axis(self) -> Line:
        """The final track, from abeam the threshold."""
        return Line(self.track.at(self.length_m), self.track.direction)

    def _is_within(self, name: str) -> bool:
        return self.limits.at_most("", self.offset, name, "°").passed

    def offset_floor(self, datum_m: float, gradient: float) -> Floor | None:
        if self.is_aligned:
            return None
        criteria, category = self.limits.criteria, self.limits.category
        large = not self._is_within("offset_small_max") and criteria.has("och_min_large_offset", category)
        key = criteria.key("och_min_large_offset" if large else "och_min_small_offset", category)
        steeper_percent = max(100 * (gradient - criteria("descent_min_final")), 0.0)
        height = criteria(key) * (1 + criteria("och_min_steep_increase") * steeper_percent)
        reason = (
            f"the lowest OCH, {height:.1f} m, for a final offset {self.offset / DEG:.1f}° at {gradient:.2%}"
        )
        return Floor(datum_m + height, reason, (key, "och_min_steep_increase"))

    def alignment(self) -> Iterator[Check]:
        yield self.limits.at_most("alignment: final offset", self.offset, "offset_max", "°")
        yield self._meets_centreline()

    def length(self) -> Iterator[Check]:
        yield self.limits.at_least("final length, shortest", self.length_m, "final_length_min", "NM")
        yield self.limits.at_most("final length, longest", self.length_m, "final_length_max", "NM")

    def descent(self, stretches: Sequence[Stretch]) -> Iterator[Check]:
        limits = self.limits
        yield limits.at_most("final descent gradient, steepest", self.gradient, "descent_max_final", "%")
        yield limits.at_least("final descent gradient, shallowest", self.gradient, "descent_min_final", "%")
        for stretch in stretches:
            if stretch.leg.role == "SDF" and stretch.leg.altitude:
                to_go = self.length_m - self.track.station(stretch.track.end)
                rule = f"final descent gradient: {stretch.leg.name} to the threshold"
                yield limits.at_most(
                    rule, self._gradient(stretch.leg.altitude.m, to_go), "descent_max_final", "%"
                )

    def _meets_centreline(self) -> Check:
        out = self.limits.criteria("offset_intercept_min")
        beside = abs(self.track.offset(self.runway.at(-out))) / max(math.cos(self.offset), 1e-6)
        near = self.limits.at_most(
            f"alignment: final passes the centreline {out:.0f} m out", beside, "offset_aligned_distance", "m"
        )
        closing = math.sin(angle_between(self.track.direction, self.runway.direction))
        if abs(closing) < 1e-9:
            return near
        before = self.track.offset(self.runway.start) / closing
        crosses = self.limits.at_least(
            "alignment: final meets the centreline before the threshold", before, "offset_intercept_min", "m"
        )
        on_final = crosses.passed and before <= self.length_m
        if self.is_aligned and (near.passed or not on_final):
            return near
        if before > self.length_m:
            return at_most("alignment: final meets the centreline after the FAF", before, self.length_m, "m")
        return crosses
