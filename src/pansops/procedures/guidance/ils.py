"""CAT I and CAT II: the obstacle assessment surfaces (OAS), and the basic ILS surfaces."""

from collections.abc import Callable
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.area import Area, Cover
from pansops.areas.patch import solid
from pansops.areas.rules import Exempting
from pansops.areas.shapes import FAR_M, LEFT, RIGHT, vertices
from pansops.areas.shapes3d import Planes, level
from pansops.areas.track import Profile
from pansops.areas.vertical import Advisory, UnderOuterY
from pansops.criteria.oas import Oas
from pansops.errors import InputError
from pansops.obstacles.placed.subject import Subject
from pansops.procedures.checks import at_least
from pansops.procedures.guidance.basic_ils import BASIC_MISSED, BASIC_SURFACES, basic_outline
from pansops.procedures.guidance.ils_inbound import IlsInbound
from pansops.procedures.guidance.precision import GROUND, Precision, between, y_contour
from pansops.procedures.layout import Check, Protection
from pansops.procedures.missed import Missed
from pansops.procedures.navigation import Conventional
from pansops.procedures.stretch import Stretch

BASIC = "basic ILS surfaces"
_ON_CENTRELINE_M = 200.0


class Ils(Precision):
    inbound: IlsInbound

    def __init__(self, line: str, inbound: IlsInbound) -> None:
        procedure, self.cat_2 = inbound.procedure, line == "CAT II"
        super().__init__(line, inbound, procedure.glide_path.si, radio=self.cat_2)
        self._set_z_origin(inbound.z_origin_m)
        self.navigation = inbound.missed_navigation

        checks = self.final.checks
        checks.append(
            self.limits.at_most(
                "glide path angle",
                self.angle,
                "path_angle_max_cat_2" if self.cat_2 else "path_angle_max",
                "deg",
            )
        )
        checks.append(self.limits.at_most("FAP distance", self.fap_m, "fap_distance_max", "NM"))
        if width := inbound.site.design.navaids[procedure.localizer].sector_width:
            checks.append(self.limits.at_most("localizer sector width", width.m, "sector_width_max", "m"))
        self.figures("path", "m", {"localizer to threshold": inbound.localizer_m})
        if procedure.surfaces == "OAS":
            outline = self._basic_outline()
            area = Area(Cover.of([solid(self.axis.to_plane(outline))]), Advisory(BASIC_SURFACES, self.axis))
            faces = self.faces(BASIC_SURFACES, outline)
            self.final.protections.append(
                Protection(
                    BASIC, "advisory", "nothing", area, outlined=False, faces=faces, honours_exempt=True
                )
            )

    def oas(self, gradient: float) -> Oas:
        return self.inbound.oas("I", gradient)

    def _missed_notes(self, missed: Missed) -> list[str]:
        if isinstance(self.inbound.navigation, Conventional) and any(
            turned or each.leg.path == "DF" or each.intercepts
            for each, turned in zip(missed.legs, missed.turned, strict=True)
        ):
            return ["Publish: the missed approach needs RNAV 1 after any turn."]
        return []

    def _constants(self, gradient: float) -> dict[str, Oas]:
        if not self.cat_2:
            return {"Cat I OAS": self.oas(gradient)}
        autopilot = self.inbound.procedure.autopilot
        name = "Cat II autopilot OAS" if autopilot else "Cat II OAS"
        return {
            name: self.inbound.oas("IIAP" if autopilot else "II", gradient),
            "Cat I OAS": self.oas(gradient),
        }

    @property
    def _outermost_m(self) -> float:
        return max(self.fap_m, self.faf_m)

    def _basic_outline(self) -> BaseGeometry:
        return basic_outline(self.criteria("oas_height")).intersection(between(-FAR_M, self._outermost_m))

    def surface(self, gradient: float) -> tuple[Planes, BaseGeometry]:
        if self.inbound.procedure.surfaces == "basic":
            if gradient < -BASIC_MISSED.a - 1e-9:
                raise InputError(
                    'the basic surfaces are for a climb of at least 2.5 %. Use surfaces = "OAS".'
                )
            if self.descent.z_origin_m < BASIC_MISSED.x_at(0.0) - 1e-6:
                raise InputError(
                    f"the basic surfaces are for a climb that starts by {-BASIC_MISSED.x_at(0.0):.0f} m past the "
                    f'threshold, and this one may start at {-self.descent.z_origin_m:.0f} m. Use surfaces = "OAS".'
                )
            return BASIC_SURFACES, self._basic_outline()
        oas = self.oas(gradient)
        cat_1 = Planes.highest_of([GROUND, *oas.planes])
        faces = cat_1.faces()
        onward = shapely.union_all([faces[oas["W"]], faces[oas["X"]]]).intersection(
            cat_1.up_to(self.inbound.top_m)
        )
        onward = onward.intersection(between(0, self._outermost_m))
        outline = shapely.union_all([cat_1.up_to(self.criteria("oas_height")), onward]).simplify(1e-3)
        if not self.cat_2:
            return cat_1, outline
        # Above their top, the Cat II surfaces give way to those of Cat I.
        top = level("top of Cat II", self.criteria("oas_height_cat_2"))
        cat_2 = next(iter(self._constants(gradient).values()))
        lower = tuple(
            (replace(plane, name=f"Cat II {plane.name}"), top) for plane in cat_2.planes if plane.name != "Z"
        )
        return Planes((*cat_1.groups, *lower)), outline

    def width(self, gradient: float) -> Profile:
        return y_contour(self.oas(gradient), self.criteria)

    def _d_double_prime_m(self, gradient: float) -> float:
        """The x at which X and Y meet at their top."""
        oas = self.oas(gradient)
        return oas["X"].meeting(oas["Y"], self.criteria("oas_height"))[0]

    def _earliest_turn_m(self, gradient: float) -> float:
        """The initiation area of a turn at an altitude starts at D″."""
        at_fix = super()._earliest_turn_m(gradient)
        return (
            max(self._d_double_prime_m(gradient) - self.mapt_m, at_fix)
            if self.inbound.coding.missed[1].path == "CA"
            else at_fix
        )

    def _exemption(self, gradient: float) -> Callable[[Stretch, Stretch], Exempting] | None:
        def outer_y(climb: Stretch, turn: Stretch) -> Exempting:
            axis, outer = self.inbound.final.axis, RIGHT if turn.angle > 0 else LEFT
            turning_point = -axis.station(climb.track.end)
            # There is no outer side if the climb leaves the centreline, or if aircraft may turn toward both sides.
            on_axis = not climb.is_turn and climb.origin == self.inbound.coding.missed[0].name
            inside = -outer * axis.offset(turn.track.end) > climb.arrivals[0].semi_width.at(0.0)
            if not (
                on_axis and inside and all(outer * axis.offset(each) < _ON_CENTRELINE_M for each in turn.path)
            ):
                turning_point = FAR_M
            ends = turning_point, self._d_double_prime_m(gradient)
            return UnderOuterY(self.axis, self.oas(gradient)["Y"], outer, *ends, self.criteria("oas_height"))

        return outer_y

    def exemption_checks(self, subject: Subject) -> list[Check]:
        kind, limits, axis = self.inbound.procedure.exempt[subject.id], self.limits, self.inbound.final.axis
        local = (vertices(subject.extent) - axis.start) / axis.direction
        offset, height = max(local.imag.min(), -local.imag.max(), 0.0), subject.top_m - self.datum_m
        height_key, offset_key = (
            f"exempt_{'antenna' if kind == 'antenna' else 'aircraft'}_height",
            f"exempt_{kind}_offset",
        )
        if kind == "holding" and not self.cat_2 and offset < self.criteria(offset_key):
            height_key, offset_key = "exempt_close_holding_height", "exempt_close_holding_offset"
        rule = f"exempt object {subject.id}"
        checks = [
            limits.at_most(f"{rule}: height", height, height_key, "m"),
            limits.at_least(f"{rule}: offset", offset, offset_key, "m"),
        ]
        if kind == "holding":
            checks.append(at_least(f"{rule}: past the threshold, nearest", local.real.min(), 0.0, "m"))
            checks.append(
                limits.at_most(
                    f"{rule}: past the threshold, furthest", local.real.max(), "exempt_holding_length", "m"
                )
            )
        return checks
