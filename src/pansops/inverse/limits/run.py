"""How high something may stand, anywhere, without raising a published figure."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from os import PathLike

import numpy as np
import shapely
from pyproj import CRS

from pansops.areas.shapes import Discs, vertices
from pansops.assessment.results import AssessmentResult, CriterionUsed
from pansops.assessment.run import assess
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.errors import InputError, located
from pansops.geodesy.plane import Points
from pansops.geodesy.position import Position
from pansops.inverse.limits.annex14 import Annex14, RunwayClass
from pansops.inverse.limits.field import NONE, HeightField
from pansops.inverse.limits.raster import MOST_CELLS, HeightRaster, rasterise
from pansops.results import UNSTORED, Result
from pansops.units import Length

_CELLS_M = (10.0, 20.0, 25.0, 50.0, 100.0, 200.0, 250.0, 500.0, 1000.0, 2000.0)
_USUAL_CELLS = 700_000


@dataclass(frozen=True)
class Limit:
    """The highest top, above mean sea level and with its vertical accuracy. None where nothing limits it."""

    position: Position
    elevation_m: float | None
    procedure: str | None
    figure: str | None
    annex14_m: float | None
    annex14_surface: str | None


@dataclass(frozen=True)
class Held:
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


@dataclass(frozen=True)
class LimitsResult(Result):
    command = "limits"

    aerodrome: str
    complete: bool
    findings: tuple[str, ...]
    warnings: tuple[str, ...]
    cell_m: float
    radius_m: float | None
    use_margins: bool
    places: tuple[Limit, ...]
    procedures: dict[str, Held]
    annex14: Annex14Basis
    inputs: tuple[Input, ...]
    design: Design = field(repr=False, metadata=UNSTORED)
    assessment: AssessmentResult = field(repr=False, metadata=UNSTORED)
    heights: HeightField = field(repr=False, compare=False, metadata=UNSTORED)
    surfaces: Annex14 = field(repr=False, compare=False, metadata=UNSTORED)
    outline: Points = field(repr=False, compare=False, metadata=UNSTORED)

    def at(self, places: Iterable[Position | str]) -> tuple[Limit, ...]:
        """The limit at each point exactly, whatever the cell."""
        return _at(self.assessment, self.heights, self.surfaces, places)

    def raster(self, crs: CRS | str | None = None) -> HeightRaster:
        """In a projected CRS in metres, or in the local plane."""
        chosen = CRS(crs) if crs else self.assessment.plane.crs
        if not chosen.is_projected or any(axis.unit_conversion_factor != 1 for axis in chosen.axis_info):
            raise InputError(f"crs: {chosen.name} is not a projected CRS in metres. Give one that is.")
        return rasterise(self.assessment, self.heights, self.surfaces, self.outline, self.cell_m, chosen)


def limits(
    design: Design | AssessmentResult | str | PathLike[str],
    *,
    cell: Length | str | None = None,
    radius: Length | str | None = None,
    places: Iterable[Position | str] = (),
    use_margins: bool = False,
) -> LimitsResult:
    """The height limits of a design, or of its assessment.

    `cell` is the raster's, and `radius` keeps the raster to a square that reaches so far from the ARP.
    The limits at `places` are listed in the result. With `use_margins`, a minimum altitude may rise as far as the
    altitude that the design gives for it. Raises InputError for input that cannot be used.
    """
    cell_m, radius_m = _metres("cell", cell, "1 m", "5000 m"), _metres("radius", radius, "100 m", "250 NM")
    places = _positions(places)
    result = design if isinstance(design, AssessmentResult) else assess(design)
    heights, surfaces = HeightField(result, use_margins=use_margins), Annex14(result.design)
    box = shapely.box(-radius_m, -radius_m, radius_m, radius_m) if radius_m else _extent(heights, surfaces)
    usual_m = next((each for each in _CELLS_M if box.area / each**2 <= _USUAL_CELLS), _CELLS_M[-1])
    if cell_m and box.area / cell_m**2 > MOST_CELLS:
        raise InputError(
            f"cell: {cell_m:g} m makes {box.area / cell_m**2:,.0f} cells, over {MOST_CELLS:,}. "
            f"Give {math.ceil(math.sqrt(box.area / MOST_CELLS))} m or more, or a smaller radius."
        )
    procedures = {
        name: Held(index, each.name, each.complete, tuple(dict.fromkeys(c.figure for c in each.ceilings)))
        for index, (name, each) in enumerate(result.procedures.items(), 1)
    }
    basis = Annex14Basis(surfaces.runways, tuple(each.name for each in surfaces.surfaces), surfaces.criteria)
    return LimitsResult(
        aerodrome=result.aerodrome,
        complete=result.complete,
        findings=tuple(_findings(result, procedures, basis)),
        warnings=result.warnings,
        cell_m=cell_m or usual_m,
        radius_m=radius_m,
        use_margins=use_margins,
        places=_at(result, heights, surfaces, places),
        procedures=procedures,
        annex14=basis,
        inputs=result.inputs,
        design=result.design,
        assessment=result,
        heights=heights,
        surfaces=surfaces,
        outline=vertices(
            box.buffer(0 if radius_m else 2 * (cell_m or usual_m), join_style="mitre").segmentize(2000)
        ),
    )


def _metres(key: str, length: Length | str | None, low: str, high: str) -> float | None:
    with located(key):
        return None if length is None else Length(str(length)).within(low, high).m


def _positions(places: Iterable[Position | str]) -> list[Position]:
    with located("places"):
        given = [places] if isinstance(places, str | Position) else places
        return [each if isinstance(each, Position) else Position.parse(each) for each in given]


def _extent(heights: HeightField, surfaces: Annex14) -> shapely.Polygon:
    boxes = np.vstack([heights.boxes, *(each.footprint.bounds for each in surfaces.surfaces)])
    west, south, east, north = map(float, (*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)))
    return shapely.box(west, south, east, north)


def _at(
    result: AssessmentResult, heights: HeightField, surfaces: Annex14, places: Iterable[Position | str]
) -> tuple[Limit, ...]:
    positions = _positions(places)
    discs = Discs.at([result.plane.point(each) for each in positions])
    columns = (each.tolist() for each in (*heights.lowest(discs), *surfaces.lowest(discs)))
    found = []
    for position, limit_m, setter, surface_m, surface in zip(positions, *columns, strict=True):
        bound = None if setter == NONE else heights.bounds[setter]
        own = (limit_m, bound.procedure, bound.figure) if bound else (None, None, None)
        annex14 = (None, None) if surface == NONE else (surface_m, surfaces.surfaces[surface].name)
        found.append(Limit(position, *own, *annex14))
    return tuple(found)


def _findings(result: AssessmentResult, procedures: dict[str, Held], basis: Annex14Basis) -> Iterator[str]:
    if not result.complete:
        yield "The data is incomplete. The limits keep the minima as assessed, which may not be the true ones."
    if failing := [name for name, each in result.procedures.items() if each.failed_checks]:
        yield f"Checks fail already in {', '.join(failing)}. The limits change when the design is put right."
    figures = sum(len(each.figures) for each in procedures.values())
    yield (
        f"The limits keep {figures} figure(s) of {len(procedures)} procedure(s). Outside their areas this design "
        "limits nothing, which is no permission to build."
    )
    if not basis.runways:
        yield "The design has no runway, so there are no Annex 14 surfaces."
    elif recalled := sum(each.standing == "M" and not each.standard for each in basis.criteria):
        yield (
            f"{recalled} of the {len(basis.criteria)} Annex 14 values are of standing M: recalled by a model, "
            "and not confirmed against the Annex."
        )
    for each in (each for each in basis.runways if each.inferred):
        yield (
            f"Runway {each.runway} is taken as code {each.code_number}, {each.approach_type}: "
            f"its {' and '.join(each.inferred)} had to be inferred."
        )
