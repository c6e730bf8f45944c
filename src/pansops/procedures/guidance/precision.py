"""What ILS and SBAS share: a precision segment of planes, and the missed approach that leaves it."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Literal

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.area import Area, Cover
from pansops.areas.arrival import RUN_ON_M, Arrival
from pansops.areas.patch import WHOLE, cut, solid, straight_area
from pansops.areas.rules import Exempting
from pansops.areas.shapes import FAR_M, half_plane, polygons
from pansops.areas.shapes3d import Planes, level
from pansops.areas.track import Line, Profile
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.criteria.oas import Oas, oas_constants, z_origin
from pansops.procedures.climb_out import ClimbOut, at_mapt
from pansops.procedures.climbing_turns import Turned
from pansops.procedures.coding import CodedLeg
from pansops.procedures.guidance.base import Vertical
from pansops.procedures.layout import Figure, Layout, Protection
from pansops.procedures.missed import SEGMENT, Missed
from pansops.procedures.navigation import Navigation
from pansops.procedures.stretch import Stretch

PRECISION = "precision segment"
GROUND = level("ground", 0.0)
_SAME_EDGE_M = 0.05


def generated_oas(
    kind: Literal["I", "II", "IIAP"],
    angle: float,
    localizer_m: float,
    gradient: float,
    rdh_m: float,
    category: Category,
    criteria: Criteria,
) -> Oas:
    size = {
        "semi_span_m": criteria("semi_span", category),
        "wheel_height_m": criteria("wheel_height", category),
    }
    oas = oas_constants(kind, angle, localizer_m, round(gradient, 9), rdh_m=rdh_m, **size)
    return rising_from(oas, z_origin(angle, category, criteria))


def rising_from(oas: Oas, z_origin_m: float) -> Oas:
    """Z must not rise before the climb can start."""
    z = replace(oas["Z"], c=min(oas["Z"].c, -oas["Z"].a * z_origin_m))
    return replace(oas, planes=tuple(z if each.name == "Z" else each for each in oas.planes))


def y_contour(oas: Oas, criteria: Criteria) -> Profile:
    """The top of the Y surface as far as E″, where Z reaches it, and from there a splay."""
    end = oas["Z"].x_at(criteria("oas_height"))
    at_end = oas["Y"].half_width(criteria("oas_height"), end)
    contour = Profile.sloping(-end, at_end, oas["Y"].a / oas["Y"].b)
    splay = Profile.sloping(-end, at_end, math.tan(criteria("splay")))
    return contour.at_least(splay).at_least(Profile.level(100.0))


def between(first_m: float, last_m: float, half_width_m: float = FAR_M) -> BaseGeometry:
    return shapely.box(first_m, -half_width_m, last_m, half_width_m)


class Precision(Vertical):
    like_localizer = True
    navigation: Navigation

    @abstractmethod
    def oas(self, gradient: float) -> Oas:
        """The Cat I or APV planes."""

    @abstractmethod
    def surface(self, gradient: float) -> tuple[Planes, BaseGeometry]:
        """With its outline, in x and y."""

    @abstractmethod
    def width(self, gradient: float) -> Profile:
        """Of the straight missed approach, against distance past the threshold."""

    def _limit_width(self, width: Profile, leg: CodedLeg, line: Line) -> Profile:
        return width

    def _earliest_turn_m(self, gradient: float) -> float:
        """Before the MAPt."""
        return self.navigation.tolerance("MAPt").att_m

    def _exemption(self, gradient: float) -> Callable[[Stretch, Stretch], Exempting] | None:
        return None

    def _missed_notes(self, missed: Missed) -> list[str]:
        return []

    def _constants(self, gradient: float) -> dict[str, Oas]:
        return {"OAS": self.oas(gradient)}

    def _climb_out(self, gradient: float) -> ClimbOut:
        axis, width = self.inbound.final.axis, self.width(gradient)
        line = axis.starting_at(-self.mapt_m)
        from_mapt = width.shifted(self.mapt_m)
        area = straight_area(line, from_mapt, -RUN_ON_M, RUN_ON_M, WHOLE)
        mapt = at_mapt(self.inbound, self.mapt_m - self.descent.z_origin_m)
        mapt.arrivals = [Arrival(line, from_mapt, (area,), primary=WHOLE)]
        mapt.tolerance_m = self._earliest_turn_m(gradient), mapt.waits_m

        def straight_width(leg: CodedLeg, track: Line) -> Profile:
            return self._limit_width(width.shifted(-axis.station(track.start)), leg, track)

        return ClimbOut(
            self.inbound,
            self.navigation,
            mapt,
            self.z_origin,
            self.descent,
            self.floor.altitude_m,
            straight_width,
        )

    def missed_approach(self, gradient: float, oca_m: float) -> Layout:
        if gradient not in self._climb_outs:
            self._climb_outs[gradient] = self._climb_out(gradient)
        climb_out = self._climb_outs[gradient]
        missed = climb_out.missed(gradient, oca_m)
        layout = climb_out.layout(missed, self._exemption(gradient))
        layout.protections[:0] = self._protections(missed, gradient)
        layout.notes += self._missed_notes(missed)
        layout.marks.append(self.soc_mark(oca_m, self.width(gradient).at(0.0)))
        for name, oas in self._constants(gradient).items():
            group = f"{name}, {100 * gradient:g} % climb: z = Ax + B|y| + C"
            layout.figures.append(Figure(group, "constants", oas.origin))
            layout.figures += [
                Figure(group, each.name, f"{each.a:.6f}, {each.b:.6f}, {each.c:.2f}") for each in oas.planes
            ]
        return layout

    @cached_property
    def _climb_outs(self) -> dict[float, ClimbOut]:
        return {}

    def _protections(self, missed: Missed, gradient: float) -> Iterator[Protection]:
        axis, (shape, outline) = self.inbound.final.axis, self.surface(gradient)
        ceiling_m, z = missed.ceiling_m(len(missed.straight)), self.oas(gradient)["Z"]
        if ceiling_m == math.inf and Turned.FULLY in missed.turned:
            # A turn at a fix ends the precision segment, but not before the climb has started.
            turn = [self.inbound.final_legs[-1], *missed.legs][missed.turned.index(Turned.FULLY)].track.end
            outline = outline.intersection(between(min(-axis.station(turn), self.descent.z_origin_m), FAR_M))
        area = Area(Cover.of([solid(self.axis.to_plane(outline))]), self.rule(shape, missed))
        yield Protection(
            PRECISION, "final", "OCA", area, faces=self.faces(shape, outline), honours_exempt=True
        )

        # The legs may stray outside the outline, where its planes go on. Past the top of Z, only Z does.
        straight = [patch for each in missed.straight for patch in each.patches]
        end = axis.at(-z.x_at(self.criteria("oas_height")))
        outside = half_plane(end, -axis.direction).difference(
            area.cover.footprint.buffer(_SAME_EDGE_M, quad_segs=1)
        )
        beside = [patch.within(outside) for patch in straight]
        for patches, planes in (
            (beside, shape),
            (cut(straight, end, axis.direction), Planes.highest_of([z])),
        ):
            if (cover := Cover.of(patches)).patches:
                drawn = () if planes is shape else (cover.footprint,)
                yield Protection(
                    SEGMENT,
                    "missed",
                    "OCA",
                    Area(cover, self.rule(planes, missed)),
                    outlined=False,
                    faces=drawn,
                )

    def faces(self, shape: Planes, outline: BaseGeometry) -> tuple[BaseGeometry, ...]:
        parts = [part for face in shape.faces().values() for part in polygons(face.intersection(outline))]
        return tuple(self.axis.to_plane(part) for part in parts if part.area > 1)
