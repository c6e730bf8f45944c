"""What the assessor asks of every line of minima."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import ClassVar, Literal

from shapely.geometry.base import BaseGeometry

from pansops.areas.area import Area, Cover
from pansops.areas.patch import Patch, cut
from pansops.areas.rules import AlongTrack, Term
from pansops.areas.shapes import half_plane, polygons, polyline
from pansops.areas.shapes3d import Shape
from pansops.areas.vertical import Advisory, Axis, Descent, Penetrable
from pansops.criteria.height_loss import height_loss
from pansops.criteria.temperature import TemperatureLimits
from pansops.obstacles.placed.subject import Subject
from pansops.procedures.checks import at_least, at_most
from pansops.procedures.coding import CodedLeg
from pansops.procedures.final import Floor
from pansops.procedures.inbound import Inbound
from pansops.procedures.layout import Check, Figure, Layout, Mark, Protection
from pansops.procedures.missed import SEGMENT, Missed
from pansops.procedures.visual import visual_segment

SideView = list[tuple[float, float]]
"""Distances from the MAPt, with altitudes."""


class Guidance(ABC):
    """One line of minima for one category. `final` is the part that does not depend on the OCA."""

    rounding: ClassVar[Literal["oca", "precision"]] = "precision"
    widens_with_oca: ClassVar[bool] = False
    floor: Floor
    datum_m: float
    added: Term | None = None
    """What raises the OCA after obstacles have set it."""

    def __init__(self, line: str, inbound: Inbound) -> None:
        self.line, self.inbound = line, inbound
        self.category, self.criteria, self.limits = inbound.category, inbound.criteria, inbound.limits
        self.final = Layout("final")

    @abstractmethod
    def missed_approach(self, gradient: float, oca_m: float) -> Layout:
        """With every surface that depends on the climb gradient."""

    @abstractmethod
    def visual_segment(self, oca_m: float) -> Layout: ...

    @abstractmethod
    def side_view(self, oca_m: float) -> tuple[SideView, SideView]:
        """The descent from the last altitude of the design to the OCA, and from there to the SOC."""

    @property
    def added_m(self) -> float:
        return self.added.value_m if self.added else 0.0

    @property
    def last_fix(self) -> CodedLeg:
        """From which the aircraft descends to the OCA."""
        return self.inbound.faf

    @property
    def moves_with_oca(self) -> bool:
        """Whether a higher OCA changes the missed approach, as it does a turn at an altitude or a SOC."""
        return True

    def without_step_down(self) -> Protection | None:
        return None

    def exemption_checks(self, subject: Subject) -> list[Check]:
        """What an obstacle that the design declares exempt must meet."""
        return []


class Vertical(Guidance):
    """A line with a vertical path. `axis` runs along the last part of the final."""

    like_localizer: ClassVar[bool] = False
    descent: Descent
    fap_m: float

    def __init__(self, line: str, inbound: Inbound, angle: float, *, radio: bool = False) -> None:
        super().__init__(line, inbound)
        self.angle, self.slope, self.rdh_m = angle, math.tan(angle), inbound.procedure.rdh.m
        self.datum_m = inbound.threshold_m
        self.fap_height_m = inbound.faf_altitude_m - self.datum_m
        if self.fap_height_m <= inbound.moc("moc_intermediate").m:
            raise inbound.faf.refuse(
                "its altitude is too low for a vertical path: it must clear the threshold by the intermediate MOC."
            )
        self.fap_m = (self.fap_height_m - self.rdh_m) / self.slope
        self.axis = Axis(inbound.final.axis, self.datum_m)
        self.mapt_m = inbound.final.length_m - inbound.final.track.length
        self.faf_m = self.mapt_m + sum(track.length for track in inbound.final_tracks)

        loss = height_loss(self.category, inbound.site.elevation_m, angle, self.criteria, radio=radio)
        corrections = {"elevation": loss.elevation_m, "angle": loss.angle_m}
        label = "height loss" + "".join(f", with {m:.1f} m for {why}" for why, m in corrections.items() if m)
        key = self.criteria.key("height_loss_radio" if radio else "height_loss", self.category)
        self.basic_loss_m = loss.basic_m
        self.height_loss = Term(label, loss.total_m, (key,))
        if (increase := inbound.site.mountainous(inbound.procedure)) and increase.si:
            self.final.notes.append(
                "Not assessed: mountains under a vertical path. Their increase applies to each MOC, "
                "and not to the height loss or the assessment surfaces."
            )

    def _set_z_origin(self, z_origin_m: float, *lowest_och: str) -> None:
        """Completes the descent, and with it the floor and the checks that every path has."""
        self.descent = Descent(self.datum_m, self.slope, z_origin_m, self.height_loss)
        floors = [
            Floor(
                self.descent.lowest_m,
                f"the {self.height_loss.label} above the threshold",
                self.height_loss.criteria,
            )
        ]
        for key in lowest_och:
            floors.append(
                Floor(self.datum_m + self.criteria(key), f"the lowest OCH, {self.criteria(key):g} m", (key,))
            )
        self.floor = max(
            filter(None, (*floors, self.inbound.final.offset_floor(self.datum_m, self.slope))),
            key=lambda each: each.altitude_m,
        )
        self.final.checks.append(
            at_most(
                f"FAP no further out than {self.inbound.faf.name}",
                self.fap_m,
                self.faf_m + self._before_faf_m,
                "NM",
            )
        )
        self.figures(
            "path", "m", {"height loss": self.height_loss.value_m, "FAP": self.fap_m, "Xz": z_origin_m}
        )

    def _level_to_fap(self, patches: Iterable[Patch]) -> None:
        """Where the fix is further out than the FAP, the intermediate's clearance holds between them."""
        if self.faf_m > self.fap_m + 1.0:
            inbound, cover = self.inbound, Cover.of(patches)
            legs = (each for route in inbound.routes.values() for each in route if each.leg.role == "FAF")
            to_faf = {inbound.segment_name(each) for each in legs}
            self.final.protections += [
                replace(each, area=Area(cover, each.area.rule), outlined=False)
                for each in inbound.layout.protections
                if each.segment in to_faf
            ]

    @property
    def _before_faf_m(self) -> float:
        """How far before the fix the FAP may lie, and still be protected."""
        return self.inbound.navigation.tolerance("FAF").att_m

    def figures(self, group: str, unit: str, values: dict[str, float], decimals: int = 2) -> None:
        self.final.figures += [
            Figure(group, name, round(value, decimals) + 0.0, unit) for name, value in values.items()
        ]

    @property
    def z_origin(self) -> AlongTrack:
        return AlongTrack(self.inbound.final.axis.starting_at(-self.descent.z_origin_m), "Xz")

    def rule(self, shape: Shape, missed: Missed, side_m: float = 0.0, axis: Axis | None = None) -> Penetrable:
        above_path = self.inbound.procedure.missed_above_path
        rule = Penetrable(
            Advisory(shape, axis or self.axis), self.descent, missed.gradient, side_m, above_path
        )
        if (ceiling_m := missed.ceiling_m(len(missed.straight))) == math.inf:
            return rule
        assert missed.turning_climb is not None
        corners = (each for section in missed.legs[missed.turning_climb].earliest for each in section.corners)
        from_m = min(-self.inbound.final.axis.station(each.outer) for each in corners)
        return replace(rule, turn_altitude_m=ceiling_m, turn_from_m=from_m)

    def straight_on(self, missed: Missed, rule: Penetrable) -> Iterator[Protection]:
        """The legs before any turn. They are drawn from Xz, where the final's own faces end."""
        if patches := [patch for each in missed.straight for patch in each.patches]:
            beyond = cut(patches, self.z_origin.line.start, self.z_origin.line.direction)
            faces = sliced(Cover.of(beyond), self.axis, ()) if beyond else ()
            yield Protection(
                SEGMENT, "missed", "OCA", Area(Cover.of(patches), rule), outlined=False, faces=faces
            )

    def soc_mark(self, oca_m: float, half_width_m: float) -> Mark:
        soc = self.z_origin.line.starting_at(-(oca_m - self.descent.lowest_m) / self.slope)
        return Mark("SOC", polyline([soc.at(0, half_width_m), soc.at(0, -half_width_m)]))

    def visual_segment(self, oca_m: float) -> Layout:
        return visual_segment(self.inbound, self.angle, oca_m, localizer=self.like_localizer)

    def side_view(self, oca_m: float) -> tuple[SideView, SideView]:
        decision = self.mapt_m - (oca_m - self.datum_m - self.rdh_m) / self.slope, oca_m
        soc_x = self.descent.z_origin_m + (oca_m - self.descent.lowest_m) / self.slope
        fap = self.mapt_m - min(self.fap_m, self.faf_m), self.inbound.faf_altitude_m
        return [fap, decision], [decision, (self.mapt_m - soc_x, oca_m - self.height_loss.value_m)]

    def publish_temperatures(self, limits: TemperatureLimits) -> None:
        """The surfaces hold down to the design's minimum temperature only, so that limits it too."""
        coldest = self.inbound.site.minimum_temperature_c(self.line)
        lowest, highest = math.ceil(max(coldest, limits.lowest_c)), math.floor(limits.highest_c)
        rule = "minimum temperature against the lowest effective VPA"
        self.final.checks.append(at_least(rule, coldest, limits.lowest_c, "C", "effective_vpa_min"))
        self.figures("temperature", "°C", {"lowest to publish": lowest, "highest to publish": highest})


def sliced(cover: Cover, axis: Axis, creases: Iterable[float]) -> tuple[BaseGeometry, ...]:
    """The primary and secondary areas, cut across the track at each value of x."""
    parts = [*polygons(cover.primary), *polygons(cover.secondary)]
    for station in sorted({axis.start_m - x for x in creases}):
        sides = [
            half_plane(axis.track.at(station), way * axis.track.direction_at(station)) for way in (1, -1)
        ]
        parts = [piece for part in parts for side in sides for piece in polygons(part.intersection(side))]
    # A crease along the area's own edge leaves a sliver.
    return tuple(part for part in parts if part.area > 0.05 * part.length)
