"""The area of a localizer-only final, from the Cat I OAS."""

import math
from dataclasses import dataclass

from pansops.areas.patch import Patch, TrackEdge, corridor
from pansops.areas.shapes import LEFT, RIGHT
from pansops.areas.track import Line, Profile
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.criteria.oas import Oas
from pansops.procedures.guidance.precision import generated_oas, y_contour


@dataclass(frozen=True)
class LocalizerArea:
    """Semi-widths against distance along `axis`, which starts abeam the threshold."""

    axis: Line
    primary: Profile
    outer: Profile

    @classmethod
    def of(
        cls, axis: Line, localizer_m: float, rdh_m: float, category: Category, criteria: Criteria
    ) -> "LocalizerArea":
        """Outside, the line D–D″ and then the 300 m Y contour. The Y surface is the secondary area."""
        angle, gradient = criteria("localizer_oas_angle"), criteria("climb_gradient")
        oas = generated_oas("I", angle, localizer_m, gradient, rdh_m, category, criteria)
        x_edge = _meeting(oas, "X")
        outer = y_contour(oas, criteria).at_least(x_edge)
        ground = Profile.sloping(0.0, oas["Y"].half_width(0.0, 0.0), oas["Y"].a / oas["Y"].b)
        return cls(
            axis,
            x_edge.at_least(ground).at_least(_meeting(oas, "Z")).at_most(outer.scaled(1.0, -0.01)),
            outer,
        )

    def patch(self, first_m: float, last_m: float) -> Patch:
        left, right = (TrackEdge(self.axis, side, self.primary, self.outer) for side in (LEFT, RIGHT))
        return corridor(left, right, first_m, last_m)


def _meeting(oas: Oas, name: str) -> Profile:
    """Where Y meets another plane."""
    y, other = oas["Y"], oas[name]
    assert not math.isclose(y.b, other.b)
    return Profile.sloping(0.0, (other.c - y.c) / (y.b - other.b), (y.a - other.a) / (y.b - other.b))
