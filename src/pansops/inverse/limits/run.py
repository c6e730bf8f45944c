"""How high something may stand, anywhere, without raising a published figure."""

import math
from collections.abc import Iterable, Iterator
from os import PathLike

import numpy as np
import shapely

from pansops.areas.shapes import vertices
from pansops.assessment.results import AssessmentResult
from pansops.assessment.run import assess
from pansops.design.model import Design
from pansops.errors import InputError, counted, located
from pansops.geodesy.position import Position
from pansops.inverse.limits.annex14 import Annex14
from pansops.inverse.limits.field import HeightField
from pansops.inverse.limits.points import limits_at, read_positions
from pansops.inverse.limits.raster import MOST_CELLS
from pansops.inverse.limits.results import Annex14Basis, KeptFigures, LimitsResult
from pansops.units import Length

_CELLS_M = (10.0, 20.0, 25.0, 50.0, 100.0, 200.0, 250.0, 500.0, 1000.0, 2000.0)
_USUAL_CELLS = 700_000


def limits(
    design: Design | AssessmentResult | str | PathLike[str],
    *,
    cell: Length | str | None = None,
    radius: Length | str | None = None,
    positions: Iterable[Position | str] = (),
    use_margins: bool = False,
) -> LimitsResult:
    """The height limits of a design, or of its assessment.

    `cell` is the raster's, and `radius` keeps the raster to a square that reaches so far from the ARP.
    The limits at `positions` are listed in the result. With `use_margins`, a minimum altitude may rise as far as the
    altitude that the design gives for it. Raises InputError for input that cannot be used.
    """
    cell_m, radius_m = _metres("cell", cell, "1 m", "5000 m"), _metres("radius", radius, "100 m", "250 NM")
    places = read_positions(positions)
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
        name: KeptFigures(
            index, each.name, each.complete, tuple(dict.fromkeys(c.figure for c in each.ceilings))
        )
        for index, (name, each) in enumerate(result.procedures.items(), 1)
    }
    basis = Annex14Basis(surfaces.runways, tuple(each.name for each in surfaces.surfaces), surfaces.criteria)
    return LimitsResult(
        aerodrome=result.aerodrome,
        complete=result.complete,
        notes=tuple(_notes(result, procedures, basis)),
        warnings=result.warnings,
        cell_m=cell_m or usual_m,
        radius_m=radius_m,
        use_margins=use_margins,
        limits=limits_at(places, result.plane, heights, surfaces),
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


def _extent(heights: HeightField, surfaces: Annex14) -> shapely.Polygon:
    boxes = np.vstack([heights.boxes, *(each.footprint.bounds for each in surfaces.surfaces)])
    west, south, east, north = map(float, (*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0)))
    return shapely.box(west, south, east, north)


def _notes(
    result: AssessmentResult, procedures: dict[str, KeptFigures], basis: Annex14Basis
) -> Iterator[str]:
    if not result.complete:
        yield "The data is incomplete. The limits keep the minima as assessed, which may not be the true ones."
    if failing := [name for name, each in result.procedures.items() if each.failed_checks]:
        yield f"Checks fail already in {', '.join(failing)}. The limits change when the design is put right."
    figures = sum(len(each.figures) for each in procedures.values())
    yield (
        f"The limits keep {counted(figures, 'figure')} of {counted(len(procedures), 'procedure')}. "
        "Outside their areas this design limits nothing, which is no permission to build."
    )
    if not basis.runways:
        yield "The design has no runway, so there are no Annex 14 surfaces."
    else:
        yield basis.standing
    for each in (each for each in basis.runways if each.inferred):
        yield (
            f"Runway {each.runway} is taken as code {each.code_number}, {each.approach_type}: "
            f"its {' and '.join(each.inferred)} had to be inferred."
        )
