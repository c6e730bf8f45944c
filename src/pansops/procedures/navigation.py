"""Tolerances and semi-widths along a route, as they change with distance from the ARP."""

import math
from dataclasses import dataclass, field

from pansops.areas.merging import Angles
from pansops.areas.track import Profile, Track
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.criteria.widths import XTT_KEYS, Phase, Specification, Tolerance, gnss_tolerance, semi_width
from pansops.geodesy.plane import Point
from pansops.procedures.coding import CLIMBING, CodedLeg


@dataclass(frozen=True)
class Navigation:
    specification: Specification
    rnp_m: float | None
    category: Category
    criteria: Criteria
    bounding_circles: bool = field(default=False, kw_only=True)

    @property
    def angles(self) -> Angles:
        return Angles(self.criteria("convergence"), self.criteria("splay"))

    @property
    def notes(self) -> list[str]:
        """Subclasses fly on navaids."""
        if type(self) is Navigation and self.specification.startswith("RNAV"):
            return [f"Not assessed: {self.specification} by DME/DME, which can need wider areas than GNSS."]
        return []

    def protects_turn_onto(self, leg: CodedLeg) -> bool:
        """False where the legs are wide enough for their turns, and arcs only join their edges."""
        return True

    def guides(self, leg: CodedLeg) -> bool:
        """Without guidance an area has no secondary part, and goes on splaying."""
        return True

    def tolerance(self, phase: Phase) -> Tolerance:
        if phase in ("FAF", "MAPt"):
            return gnss_tolerance("RNP APCH", phase, self.criteria, self.category)
        # RNP APCH stops at 30 NM. Beyond, take the wider of the specifications that may lead to it.
        beyond = self.specification == "RNP APCH" and phase == "en-route"
        specification = "RNAV 1" if beyond else self.specification
        # A specification for routes keeps its width nearer in.
        phase = phase if phase in XTT_KEYS[specification] else "en-route"
        return gnss_tolerance(specification, phase, self.criteria, self.category, self.rnp_m)

    def _radii(self, leg: CodedLeg) -> list[float]:
        close = [self.criteria("close_radius")] if leg.segment in CLIMBING else []
        return [*close, self.criteria("terminal_radius")]

    def _at(self, point: Point, leg: CodedLeg) -> Tolerance:
        if abs(point) >= self.criteria("terminal_radius"):
            return self.tolerance("en-route")
        close = leg.segment in CLIMBING and abs(point) < self.criteria("close_radius")
        return self.tolerance("close" if close else "terminal")

    def at_fix(self, leg: CodedLeg, point: Point) -> Tolerance:
        if leg.role == "FAF":
            return self.tolerance("FAF")
        return self.tolerance("MAPt") if leg.segment == "final" else self._at(point, leg)

    def semi_width(self, leg: CodedLeg, track: Track, entry_m: float = math.inf) -> Profile:
        """Merged where the track crosses 15 or 30 NM, and widening from `entry_m` if that is narrower."""
        narrowing, widening = -math.tan(self.angles.convergence), math.tan(self.angles.splay)
        before = self._at(track.start, leg)
        width = Profile.level(before.semi_width_m)
        if entry_m < before.semi_width_m:
            width = width.at_most(splaying(entry_m, self.angles))
        for station in sorted(s for radius in self._radii(leg) for s in track.crossings(radius) if s >= 0):
            after = self._at(track.at(station + 0.01), leg)
            settled = Profile.level(after.semi_width_m)
            if after.semi_width_m > before.semi_width_m and station <= track.length + before.att_m:
                splay = Profile.sloping(station - before.att_m, before.semi_width_m, widening)
                width = width.at_least(splay.at_most(settled))
            elif after.semi_width_m < before.semi_width_m and station <= track.length:
                at_change = semi_width(after.xtt_m, before.buffer_m, self.criteria)
                width = width.at_most(Profile.sloping(station, at_change, narrowing).at_least(settled))
            before = after
        return width

    def final_width(self, to_faf_m: float, to_mapt_m: float) -> Profile:
        """The taper through the FAF, and the splay from the earliest MAPt."""
        faf, mapt = self.tolerance("FAF"), self.tolerance("MAPt")
        taper = Profile.sloping(to_faf_m, faf.semi_width_m, -math.tan(self.angles.convergence))
        splay = Profile.sloping(to_mapt_m - mapt.att_m, mapt.semi_width_m, math.tan(self.angles.splay))
        return taper.at_least(Profile.level(mapt.semi_width_m)).at_least(splay)


@dataclass(frozen=True)
class Conventional(Navigation):
    """Ground-based legs of a fixed width, with the largest fix tolerance that the criteria allow."""

    width_key: str = "conventional_semi_width"

    def tolerance(self, phase: Phase) -> Tolerance:
        if phase in ("FAF", "MAPt"):
            return super().tolerance(phase)
        fix_m = self.criteria("conventional_fix_tolerance")
        return Tolerance(fix_m, fix_m, 0.0, self.criteria(self.width_key))


def splaying(entry_m: float, angles: Angles) -> Profile:
    return Profile.sloping(0.0, entry_m, math.tan(angles.splay)).at_least(Profile.level(entry_m))
