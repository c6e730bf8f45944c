"""Widths and tolerances along a conventional approach."""

import math
from dataclasses import dataclass

from pansops.areas.track import Profile, Track
from pansops.criteria.widths import Phase, Tolerance
from pansops.geodesy.plane import Point
from pansops.procedures.coding import CodedLeg
from pansops.procedures.conventional.localizer import LocalizerArea
from pansops.procedures.ground_based import GroundBased, splayed_from
from pansops.procedures.navigation import splaying


@dataclass(frozen=True)
class Radio(GroundBased):
    """`mapt_m` is the larger of the MAPt's tolerances along the track."""

    mapt_m: float = 0.0
    localizer: LocalizerArea | None = None

    def protects_turn_onto(self, leg: CodedLeg) -> bool:
        return leg.segment in ("final", "missed")

    def guides(self, leg: CodedLeg) -> bool:
        return leg.segment != "missed" or leg.navaid is not None

    def tolerance(self, phase: Phase) -> Tolerance:
        att = self.mapt_m if phase == "MAPt" else self.criteria("conventional_fix_tolerance")
        return Tolerance(att, att, 0.0, self.criteria("conventional_semi_width"))

    def at_fix(self, leg: CodedLeg, point: Point) -> Tolerance:
        area = self.located.get((leg.name, leg.segment))
        att = self.mapt_m if leg.role == "MAPt" else area.along_m if area else 0.0
        return Tolerance(att, att, 0.0, att)

    def semi_width(self, leg: CodedLeg, track: Track, entry_m: float = math.inf) -> Profile:
        if leg.segment == "final" and self.localizer:
            return self.localizer.outer.shifted(-self.localizer.axis.station(track.start))
        if leg.segment == "final":
            return super().semi_width(leg, track)
        if leg.segment == "missed":
            return super().semi_width(leg, track, entry_m) if leg.navaid else splaying(entry_m, self.angles)
        width = Profile.level(self.criteria("conventional_semi_width"))
        return width.at_least(splayed_from(leg, track, self.site, self.criteria))
