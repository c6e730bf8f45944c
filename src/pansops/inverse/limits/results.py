"""The height limits of a design."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from pyproj import CRS
from pyproj.exceptions import ProjError

from pansops.assessment.record import CriterionUsed
from pansops.assessment.results import AssessmentResult
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.errors import InputError
from pansops.geodesy.crs import read_crs, require_metres
from pansops.geodesy.plane import Points
from pansops.geodesy.position import Position
from pansops.inverse.limits.annex14 import Annex14, RunwayClass
from pansops.inverse.limits.field import HeightField
from pansops.inverse.limits.points import Limit, limits_at, read_positions
from pansops.inverse.limits.raster import HeightRaster, rasterise
from pansops.results import UNSTORED, Result


@dataclass(frozen=True)
class KeptFigures:
    """A procedure, its number in the raster, and the figures of it that the limits keep."""

    index: int
    name: str
    complete: bool
    figures: tuple[str, ...]


@dataclass(frozen=True)
class Annex14Basis:
    """The surfaces are in the order of their numbers in the raster, from 1."""

    runways: tuple[RunwayClass, ...]
    surfaces: tuple[str, ...]
    criteria: tuple[CriterionUsed, ...]

    @property
    def standing(self) -> str:
        recalled = sum(each.standing == "M" and not each.standard for each in self.criteria)
        count = f"{'All' if recalled == len(self.criteria) else f'{recalled} of the'} {len(self.criteria)}"
        return f"{count} Annex 14 values are of standing M: recalled by a model, and not confirmed against the Annex."


@dataclass(frozen=True)
class LimitsResult(Result):
    """`limits` are those at the positions that were asked for."""

    command = "limits"

    aerodrome: str
    complete: bool
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    cell_m: float
    radius_m: float | None
    use_margins: bool
    limits: tuple[Limit, ...]
    procedures: dict[str, KeptFigures]
    annex14: Annex14Basis
    inputs: tuple[Input, ...]
    design: Design = field(repr=False, metadata=UNSTORED)
    assessment: AssessmentResult = field(repr=False, metadata=UNSTORED)
    heights: HeightField = field(repr=False, compare=False, metadata=UNSTORED)
    surfaces: Annex14 = field(repr=False, compare=False, metadata=UNSTORED)
    outline: Points = field(repr=False, compare=False, metadata=UNSTORED)

    def at(self, positions: Iterable[Position | str]) -> tuple[Limit, ...]:
        """The limit at each point exactly, whatever the cell."""
        return limits_at(read_positions(positions), self.assessment.plane, self.heights, self.surfaces)

    def raster(self, crs: CRS | str | None = None) -> HeightRaster:
        """In a projected CRS in metres, or in the local plane."""
        try:
            chosen = read_crs(crs) if crs else self.assessment.plane.crs
        except ProjError:
            raise InputError(f'crs: {crs!r} is not known. Write it like "EPSG:32618".') from None
        require_metres(chosen, "crs")
        return rasterise(self.assessment, self.heights, self.surfaces, self.outline, self.cell_m, chosen)
