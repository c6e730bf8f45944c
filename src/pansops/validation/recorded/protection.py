"""What a route is held against: its areas, and the obstacles that control it."""

from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.assessment.results import Penetration, ProcedureResult
from pansops.geodesy.plane import Points
from pansops.traffic.series import Flags
from pansops.validation.routes import Route

_KINDS = {
    "approach": ("initial", "intermediate", "final"),
    "missed approach": ("final", "missed"),
    "departure": ("departure",),
    "arrival": ("arrival",),
    None: ("holding",),
}


@dataclass(frozen=True)
class Protected:
    """For the largest category and the first line of minima. `whole` takes in the secondary area."""

    primary: BaseGeometry
    whole: BaseGeometry
    obstacles: tuple[Penetration, ...]

    def holds(self, place: Points) -> tuple[Flags, Flags]:
        shapely.prepare([self.primary, self.whole])
        primary, whole = (
            shapely.intersects_xy(each, place.real, place.imag) for each in (self.primary, self.whole)
        )
        return primary, whole


def protected(found: ProcedureResult, route: Route | None) -> Protected:
    """A hold has no route. Another transition's area protects nothing here."""
    own = {leg.area for leg in route.legs} if route else set()
    others = {
        leg.area for each in found.routes for leg in each.legs if leg.segment in ("initial", "arrival")
    } - own
    features = [
        each
        for each in found.features
        if each.role in ("primary", "secondary")
        and each.kind in _KINDS[route.kind if route else None]
        and each.segment not in others
        and each.climb_gradient_percent is None
        and found.largest_category in each.categories
        and (not each.lines or found.lines[0] in each.lines)
    ]
    # A centimetre closes the seams between segments.
    primary, whole = (
        shapely.union_all([each.shape.buffer(0.01, quad_segs=1) for each in features if each.role in roles])
        for roles in (("primary",), ("primary", "secondary"))
    )
    missed = bool(route and route.kind == "missed approach")
    obstacles = {
        (row.obstacle, row.segment): row
        for row in reversed(found.penetrations)
        if row.controlling
        and row.segment not in others
        and row.segment.startswith("missed") == missed
        and row.segment.startswith("holding") == (route is None)
    }
    return Protected(primary, whole, tuple(reversed(obstacles.values())))
