"""The altitudes of an MSA or TAA, and the sectors that would lower an MSA most."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from itertools import combinations, pairwise

from shapely.ops import polylabel

from pansops.areas.shapes import polygons, turned
from pansops.assessment.altitudes import clears
from pansops.assessment.ceilings import of_altitude
from pansops.assessment.common import Assessment
from pansops.assessment.demands import Setting
from pansops.assessment.penetrations import Listing, obstacle_table
from pansops.assessment.results import (
    Feature,
    ProcedureResult,
    SectorAltitude,
    SuggestedSector,
    Suggestion,
    Waypoint,
)
from pansops.assessment.surfaces import Surface
from pansops.criteria.rounding import Rounding
from pansops.design.procedures import Msa, Taa
from pansops.procedures.layout import Layout, Protection
from pansops.procedures.sectors import MsaSectors, SectorArea
from pansops.procedures.site import Site
from pansops.procedures.taa import TaaSectors
from pansops.units import DEG, FT, NM

_SLICE_DEG = 10
_NARROWEST_DEG = 30
_MOST_SECTORS = 4


class SectorAssessment(Assessment):
    def __init__(self, name: str, procedure: Msa | Taa, site: Site) -> None:
        super().__init__(name, procedure, site)
        self.sectors = (MsaSectors if isinstance(procedure, Msa) else TaaSectors)(
            site, procedure, self.criteria
        )
        self.protections = [self.sectors.protection(each) for each in self.sectors.areas]
        self.step = Rounding(self.criteria, "altitude")
        self.include([Layout(name, self.protections)])

    def _setting(self, protection: Protection) -> Setting:
        return self._set(
            [protection], self._above_aerodrome(self.site.moc("moc_sector", self.criteria, self.procedure))
        )

    def _assess(self, done: Mapping[str, ProcedureResult]) -> ProcedureResult:
        checks, listings, altitudes, features, surfaces = list(self.sectors.checks), [], [], [], []
        ceilings = []
        for area, protection in zip(self.sectors.areas, self.protections, strict=True):
            found = self._setting(protection)
            altitudes.append(self._altitude(area, found))
            figure = f"sector altitude: {area.name}"
            ceilings.append(of_altitude(figure, found.areas, self.step, found.exact_m, area.designed))
            flown_m = area.designed.m if area.designed else altitudes[-1].altitude_ft * FT
            if area.designed:
                checks.append(
                    clears(
                        f"altitude against the sector minimum: {area.name}",
                        area.designed,
                        found.exact_m,
                        self.step,
                    )
                )
            listings.append(Listing(None, None, found, flown_m))
            footprint = protection.area.cover.footprint
            features.append(Feature(area.name, "sector", "primary", (), None, area.shape))
            features.append(
                Feature(area.name, "sector", "secondary", (), None, footprint.difference(area.shape))
            )
            surfaces.append(Surface(area.name, "sector", protection.area, flown_m, (footprint,)))

        centres = {each.centre_name: each.centre for each in self.sectors.areas}
        is_msa = self.procedure.type == "msa"
        return ProcedureResult(
            name=self.procedure.name
            or (
                f"TAA for {self.procedure.approach}"
                if isinstance(self.procedure, Taa)
                else f"MSA about {next(iter(centres))}"
            ),
            type=self.procedure.type,
            complete=False,
            gaps=(),
            sectors=tuple(altitudes),
            ceilings=tuple(ceilings),
            suggestions=tuple(self._suggestions(self.sectors.areas[0])) if is_msa else (),
            checks=tuple(checks),
            notes=(*self.sectors.notes, *(self._neighbours(altitudes) if is_msa else ())),
            waypoints=tuple(
                Waypoint(name, None, False, self.site.plane.position(at), at) for name, at in centres.items()
            ),
            penetrations=obstacle_table(listings, self.site),
            features=tuple(features),
            surfaces=tuple(surfaces),
        )

    def _altitude(self, area: SectorArea, found: Setting) -> SectorAltitude:
        middle = polylabel(max(polygons(area.shape), key=lambda each: each.area), 200)
        # A label at the centre would hide its fix.
        label = complex(middle.x, middle.y) + (
            area.outer_m / 2 * 1j if area.sweep == math.tau and not area.inner_m else 0
        )
        return SectorAltitude(
            name=area.name,
            altitude_ft=self.step.feet(found.exact_m),
            controlling=found.controlling_id,
            exact_altitude_m=found.exact_m,
            designed_ft=area.designed.ft if area.designed else None,
            centre=area.centre_name,
            from_deg=self.sectors.bearing(area.centre, area.first),
            to_deg=self.sectors.bearing(area.centre, turned(area.first, -area.sweep)),
            north=self.site.north,
            inner_nm=area.inner_m / NM,
            outer_nm=area.outer_m / NM,
            working=found.working,
            runners_up=found.runners_up,
            label_at=label,
        )

    def _neighbours(self, altitudes: Sequence[SectorAltitude]) -> Iterator[str]:
        for first, second in combinations(altitudes, 2):
            touching = first.to_deg == second.from_deg or first.from_deg in (second.to_deg, second.from_deg)
            if touching and abs(first.altitude_ft - second.altitude_ft) * FT < self.criteria("sector_merge"):
                yield f"{first.name} and {second.name} may share {max(first.altitude_ft, second.altitude_ft)} ft."

    def _suggestions(self, whole: SectorArea) -> Iterator[Suggestion]:
        """A sector's altitude is the highest of its slices', each with its own buffer."""
        slices = []
        for bearing in range(0, 360, _SLICE_DEG):
            wedge = self.sectors.wedge(
                "", whole.centre, self.sectors.radial(whole.centre, bearing), _SLICE_DEG * DEG
            )
            slices.append(self.step.feet(self._setting(self.sectors.protection(wedge)).exact_m))
        lowest: float = max(slices) * len(slices)
        for count in range(2, _MOST_SECTORS + 1):
            total, cuts = min(_best_cuts(tuple(slices), first, count) for first in range(len(slices)))
            if total < lowest:
                lowest = total
                spans = pairwise(cuts)
                sectors = (
                    SuggestedSector(a * _SLICE_DEG % 360, b * _SLICE_DEG % 360, max((slices * 2)[a:b]))
                    for a, b in spans
                )
                yield Suggestion(tuple(sectors), round(total / len(slices)))


def _best_cuts(slices: tuple[int, ...], first: int, count: int) -> tuple[float, tuple[int, ...]]:
    """The least sum of altitudes over all slices, and the cuts that give it, once round from `first`."""
    twice, end, narrowest = slices * 2, first + len(slices), _NARROWEST_DEG // _SLICE_DEG

    @cache
    def best(start: int, left: int) -> tuple[float, tuple[int, ...]]:
        if left == 1:
            return max(twice[start:end]) * (end - start), (start, end)
        options = []
        for cut in range(start + narrowest, end - narrowest * (left - 1) + 1):
            total, cuts = best(cut, left - 1)
            options.append((total + max(twice[start:cut]) * (cut - start), (start, *cuts)))
        return min(options)

    return best(first, count)
