"""LPV: the SBAS Cat I and APV I surfaces, and the FAS data block."""

import math
import re
from functools import cached_property
from itertools import pairwise
from typing import Literal

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.patch import solid
from pansops.areas.shapes import angle_between
from pansops.areas.shapes3d import Planes
from pansops.areas.track import Line, Profile, Track
from pansops.criteria.fas_block import VAL_KEYS, FasBlock
from pansops.criteria.oas import Oas, apv_1, apv_1_z_origin, z_origin
from pansops.design.approaches import RnpApproach
from pansops.errors import located
from pansops.geodesy.plane import Direction, Point
from pansops.geodesy.position import Position
from pansops.procedures.checks import at_most
from pansops.procedures.climb_out import missed_performance
from pansops.procedures.coding import CodedLeg
from pansops.procedures.guidance.precision import GROUND, Precision, between, generated_oas, y_contour
from pansops.procedures.inbound import Inbound
from pansops.procedures.navigation import splaying
from pansops.procedures.site import Site
from pansops.procedures.stretch import STRAIGHT
from pansops.procedures.tracks import LARGEST_FLY_BY, fixed_track
from pansops.units import DEG

_SAME_PLACE_M = 5.0


def _leaving(fix: Point, leg: CodedLeg, track: Track | None, site: Site) -> Direction:
    """The direction onto which the aircraft turns at the fix."""
    if track:
        return track.direction_at(0.0)
    return site.direction(leg.course, fix) if leg.course else site.point(leg.name) - fix


class Lpv(Precision):
    def __init__(self, inbound: Inbound, procedure: RnpApproach) -> None:
        super().__init__("LPV", inbound, procedure.vpa.si)
        self.procedure, self.navigation, self.is_apv = (
            procedure,
            inbound.navigation,
            procedure.sbas == "APV I",
        )
        self._set_z_origin(
            (apv_1_z_origin if self.is_apv else z_origin)(self.angle, self.category, self.criteria)
        )
        self.final.checks += [*inbound.final.alignment(), *inbound.final.length()]
        self.final.checks.append(self.limits.at_most("glide path angle", self.angle, "path_angle_max", "deg"))
        self.final.checks.append(
            self.limits.at_most(
                "alignment: LPV final offset", inbound.final.offset, "offset_aligned_max", "°"
            )
        )
        # A larger turn is protected with wind spirals, which the narrow surfaces do not hold.
        turn = max(abs(route[-len(inbound.final_legs)].angle) for route in inbound.routes.values())
        self.final.checks.append(
            self.limits.at_most("alignment: LPV turn at the FAF", turn, "arc_method_max_faf", "°")
        )

        axis, plane = inbound.final.axis, inbound.site.plane
        given = procedure.fas.fpap if procedure.fas else None
        self.fpap: Position = given or plane.position(axis.at(axis.station(inbound.runway.end)))
        self.fpap_m = axis.station(plane.point(self.fpap))
        if given:
            off = abs(angle_between(axis.direction, plane.point(given) - axis.start))
            self.final.checks.append(at_most("alignment: FPAP on the final track", off, 0.1 * DEG, "deg"))
        self.garp_m = self.fpap_m + self.criteria("garp_distance")
        self.semi_width_m = self.criteria("sbas_semi_width", self.category)
        self._level_to_fap([solid(self.axis.to_plane(between(self.fap_m, self.faf_m, self.semi_width_m)))])
        self.holds_track = inbound.coding.missed[1].path in ("TF", "CF")
        self.figures("path", "m", {"GARP to threshold": self.garp_m})
        if not procedure.fas:
            self.final.notes.append(
                "No FAS data block is made until the procedure gives fas.ellipsoid_height."
            )

    def oas(self, gradient: float) -> Oas:
        cat_1 = generated_oas(
            "I", self.angle, self.garp_m, gradient, self.rdh_m, self.category, self.criteria
        )
        return apv_1(cat_1, self.angle, self.rdh_m, self.criteria) if self.is_apv else cat_1

    def _constants(self, gradient: float) -> dict[str, Oas]:
        return {f"SBAS {self.procedure.sbas} OAS": self.oas(gradient)}

    def surface(self, gradient: float) -> tuple[Planes, BaseGeometry]:
        """The planes go on to the edges of the corridor, whatever their height there."""
        oas, top = self.oas(gradient), self.criteria("oas_height")
        approach = tuple(plane for plane in oas.planes if plane.name.startswith("W"))
        shape = Planes(((GROUND,), approach, (oas["X"],), (oas["Y"],), (oas["Z"],)))
        first, last = (
            oas["Z"].x_at(top),
            max(self.fap_m, self.faf_m) + self.navigation.tolerance("FAF").att_m,
        )
        outline = between(first, last, self.semi_width_m)
        if not self.holds_track:
            outline = shapely.union_all([outline, shape.up_to(top).intersection(between(first, 0.0))])
        return shape, outline

    def width(self, gradient: float) -> Profile:
        """The corridor holds only while the final's track is kept; otherwise the area is as wide as for an ILS."""
        corridor = Profile.level(self.semi_width_m)
        if not self.holds_track:
            return y_contour(self.oas(gradient), self.criteria).at_least(corridor)
        end_m = min(-self.oas(gradient)["Z"].x_at(self.criteria("oas_height")), self._first_turn_m)
        return corridor.at_least(Profile.sloping(end_m, self.semi_width_m, math.tan(self.criteria("splay"))))

    @cached_property
    def _first_turn_m(self) -> float:
        """From the threshold to the earliest point of the first turn, where the final's XTT no longer holds."""
        inbound, axis = self.inbound, self.inbound.final.axis
        fix = start = inbound.final.track.end
        for index, (before, leg) in enumerate(pairwise(inbound.coding.missed), 1):
            earliest_m = axis.station(fix) - self.navigation.at_fix(before, fix).att_m
            track = fixed_track(fix, leg, inbound.site)
            angle = abs(angle_between(axis.direction, _leaving(fix, leg, track, inbound.site)))
            if isinstance(track, Line) and angle < STRAIGHT:
                fix = track.end
                continue
            if before.fly_over:
                return earliest_m
            radius_m = missed_performance(inbound, index, abs(fix - start)).turning.radius_m
            anticipated_m = earliest_m - radius_m * math.tan(min(angle, LARGEST_FLY_BY) / 2)
            return max(anticipated_m, axis.station(start) - self.navigation.tolerance("MAPt").att_m)
        return math.inf

    def _limit_width(self, width: Profile, leg: CodedLeg, line: Line) -> Profile:
        if leg.path == "CA":
            return width.at_least(splaying(width.at(0.0), self.navigation.angles))
        return width.at_most(self.navigation.semi_width(leg, line)) if self.holds_track else width

    def fas_block(self) -> FasBlock | None:
        if not (fas := self.procedure.fas):
            return None
        design, runway, inbound = self.inbound.site.design, self.procedure.runway, self.inbound
        ltp = inbound.site.plane.position(inbound.final.axis.start)
        if abs(inbound.final.axis.start - inbound.runway.start) < _SAME_PLACE_M:
            ltp = design.runways[runway].threshold
        letter = {"WAAS": "W", "EGNOS": "E", "MSAS": "M"}.get(fas.provider, "S")
        performance: Literal["APV", "CAT I"] = "APV" if self.is_apv else "CAT I"
        with located("fas"):
            return FasBlock(
                airport=design.aerodrome.id,
                runway=runway,
                provider=fas.provider,
                performance=performance,
                route=fas.route,
                path_selector=fas.path_selector,
                path_id=fas.path_id or f"{letter}{re.sub('[LCR]', '', runway).zfill(2)}A",
                ltp_latitude=ltp.latitude,
                ltp_longitude=ltp.longitude,
                ltp_height_m=fas.ellipsoid_height.m,
                fpap_latitude=self.fpap.latitude,
                fpap_longitude=self.fpap.longitude,
                tch_m=self.rdh_m,
                tch_unit="ft" if self.procedure.rdh.unit == "ft" else "m",
                glide_path_deg=self.angle / DEG,
                course_width_m=fas.course_width.m,
                length_offset_m=max(round(self.fpap_m - inbound.runway.length, 1), 0.0),
                hal_m=self.criteria("fas_hal"),
                val_m=self.criteria(VAL_KEYS[performance]),
            )
