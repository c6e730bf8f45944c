"""What holds and reversals share: their frame, their figures and construction lines, and a racetrack's area."""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from pansops.areas.convex import blended, grown, joined
from pansops.areas.holding import (
    Fix,
    basic_area,
    entries,
    entry_area,
    flown_area,
    overhead_entry_area,
    template_outline,
)
from pansops.areas.shapes import LEFT, Side, polygon, polyline, turned, vertices, xy
from pansops.areas.track import Line
from pansops.criteria.catalogue import Category
from pansops.criteria.flight import icao_wind
from pansops.criteria.holding import Template, small_angle
from pansops.criteria.in_force import Criteria
from pansops.errors import InputError
from pansops.geodesy.plane import Direction, Point, Points
from pansops.procedures.checks import Limits
from pansops.procedures.fixes import Fixes
from pansops.procedures.layout import Figure, Layout, Mark, MarkKind
from pansops.procedures.site import Site
from pansops.units import FT, NM, Length

_POLAR_RADIUS_M = 6_356_752.0


@dataclass(frozen=True)
class Frame:
    """Between the plane and the frame in which holds and reversals are drawn."""

    fix: Point
    inbound: Direction
    side: Side

    def placed(self, drawn: Points) -> Points:
        return self.fix + self.inbound * (drawn if self.side == LEFT else drawn.conjugate())

    def drawn(self, placed: Points) -> Points:
        local = (placed - self.fix) / self.inbound
        return local if self.side == LEFT else local.conjugate()

    def stretched(self, primary: Points, buffer_m: float) -> Points:
        """Away from the ARP the plane stretches lengths across the radial, which would shrink an area."""
        reach = float(np.abs(primary).max()) + buffer_m
        return grown(primary, reach * ((abs(self.fix) + reach) / _POLAR_RADIUS_M) ** 2 / 6)


@dataclass(frozen=True)
class Pattern:
    """One hold or reversal for one category, and the layout that is being filled."""

    site: Site
    category: Category
    criteria: Criteria
    frame: Frame
    layout: Layout

    @property
    def limits(self) -> Limits:
        return Limits(self.criteria, self.category)

    def rule(self, text: str) -> str:
        return f"{self.layout.name}: {text}"

    def figure(self, name: str, value: float | str, unit: str = "") -> None:
        shown = value if isinstance(value, str) else round(float(value), 3)
        self.layout.figures.append(Figure(self.layout.name, name, shown, unit))

    def lengths(self, metres: dict[str, float]) -> None:
        for name, value in metres.items():
            self.figure(name, value / NM, "NM")

    def note(self, text: str) -> None:
        if text not in self.layout.notes:
            self.layout.notes.append(text)

    def line(self, kind: MarkKind, drawn: Points) -> None:
        self.layout.marks.append(Mark(kind, polyline(self.frame.placed(drawn))))

    def outline(self, kind: MarkKind, drawn: Points) -> None:
        self.line(kind, np.append(drawn, drawn[0]))

    def path(self, drawn: Points) -> None:
        self.layout.paths[self.layout.name] = self.frame.placed(drawn)

    def wind(self, lowest_m: float, top_m: float) -> float:
        """The strongest between two altitudes. A local wind may be strongest below the top."""
        levels = [
            each.altitude.m for each in self.site.design.aerodrome.wind if lowest_m < each.altitude.m < top_m
        ]
        return max(self.site.wind(m, icao_wind(m, self.criteria)) for m in (lowest_m, top_m, *levels))

    @property
    def fixes(self) -> Fixes:
        return Fixes(self.site, self.criteria)

    def navaid_elevation(self, name: str, altitude: Length) -> float:
        """Of a navaid that is flown over at `altitude`."""
        elevation_m = self.site.navaid_elevation(name)
        if self.site.design.navaids[name].elevation is None:
            self.note(
                f"{name} has no elevation, so {elevation_m / FT:.0f} ft is taken, which widens the area."
            )
        if altitude.m <= elevation_m:
            raise InputError(f"altitude {altitude} is not above {name}, at {elevation_m / FT:.0f} ft.")
        return elevation_m

    def overhead(self, navaid: str, cone_m: float) -> Fix:
        return Fix(joined(vertices(self.fixes.through_cone(navaid, Line(0j, 1), cone_m))), swings=True)

    def widened(self, drawn: Points, flown: list[Points], key: str, figure: str) -> Points:
        primary = blended(drawn, joined(drawn, *flown), self.criteria(key))
        self.lengths({figure: shapely.distance(polygon(drawn), shapely.points(xy(primary))).max()})
        return primary


def off_axis(navaid: Point) -> float:
    """From the inbound track to the line through the fix and a navaid, which may lie ahead or behind."""
    return math.atan2(navaid.imag * math.copysign(1, navaid.real), abs(navaid.real))


def pattern_areas(
    template: Template, fix: Fix, misalignment: float, criteria: Criteria
) -> tuple[Points, list[Points]]:
    """The area of a hold or racetrack as the criteria draw it, and those of its entries as they are flown."""
    outline = template_outline(template)
    drawn, flown = [], []
    # The pattern may be flown about the published course or about the radial, so both are protected.
    for axis in (1, turned(1, misalignment)) if abs(misalignment) > 1e-6 else (1,):
        about = replace(fix, corners=fix.corners / axis)
        drawn += [axis * basic_area(outline, about), axis * entry_area(template, outline, about)]
        drawn += [axis * overhead_entry_area(template, about)] if fix.swings else []
        flown += [axis * part for part in flown_entries(template, about, criteria)]
    return joined(*drawn), flown


def flown_entries(template: Template, fix: Fix, criteria: Criteria) -> list[Points]:
    overlap, offset = (small_angle(f"holding_{key}", criteria) for key in ("sector_tolerance", "offset"))
    return [
        flown_area(template, fix, each) for each in entries(overlap, offset, criteria("holding_intercept"))
    ]
