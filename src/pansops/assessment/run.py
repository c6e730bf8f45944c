"""Assesses a whole design."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from os import PathLike
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.assessment.approach import ApproachAssessment
from pansops.assessment.circling import CirclingAssessment
from pansops.assessment.common import Assessment
from pansops.assessment.departure import DepartureAssessment
from pansops.assessment.level import ArrivalAssessment, HoldingAssessment
from pansops.assessment.record import design_record, unused_entries
from pansops.assessment.results import AssessmentResult, ObstacleCount, ProcedureResult
from pansops.assessment.sectors import SectorAssessment
from pansops.assessment.surroundings import Bounds, Surroundings, surroundings
from pansops.design.legs import Procedure
from pansops.design.loading import loaded
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.errors import InputError, counted, located
from pansops.geodesy.plane import Floats
from pansops.obstacles.records import Reading
from pansops.procedures.site import Site

_MARGIN_M = 4000.0
_STEP_M = 5000.0
_ASSESSMENTS: dict[str, Callable[[str, Any, Site], Assessment]] = {
    **dict.fromkeys(("rnp", "rnp-ar", "ils", "vor", "ndb", "loc"), ApproachAssessment),
    "departure": DepartureAssessment,
    "arrival": ArrivalAssessment,
    "holding": HoldingAssessment,
    "circling": CirclingAssessment,
    "msa": SectorAssessment,
    "taa": SectorAssessment,
}


def assess(design: Design | str | PathLike[str]) -> AssessmentResult:
    """Areas, rule checks and minima for a design, or for the design in a file.

    Data files are found beside the design's file, or in the working folder if it has none.
    Raises InputError for a design or data that cannot be used.
    """
    design = loaded(design)
    with design.named_in_errors():
        if not design.procedures:
            raise InputError("procedures: the design has none. Add one, such as [procedures.rnp-15].")
        site, laid_out = Site(design), []
        for name, procedure in design.procedures.items():
            with located(f"procedures.{name}"):
                laid_out.append(lay_out(name, procedure, site))
        bounds = shapely.total_bounds([each.footprint for each in laid_out]) + _MARGIN_M * np.array(
            [-1, -1, 1, 1]
        )
        with surroundings(design, site.plane, _outward(bounds)) as around:
            return _assess(site, laid_out, around)


def lay_out(name: str, procedure: Procedure, site: Site) -> Assessment:
    return _ASSESSMENTS[procedure.type](name, procedure, site)


def _outward(bounds: Floats) -> Bounds:
    """To a coarse step, so that a small change of the design needs nothing read again."""
    (west, south), (east, north) = (
        np.floor(bounds[:2] / _STEP_M) * _STEP_M,
        np.ceil(bounds[2:] / _STEP_M) * _STEP_M,
    )
    return float(west), float(south), float(east), float(north)


def _assess(site: Site, laid_out: Sequence[Assessment], around: Surroundings) -> AssessmentResult:
    design, reading, assessor = site.design, around.reading, around.assessor
    inputs = [
        Input.of_design(design),
        *(Input("design", each.file.as_posix(), *each.digest) for each in design.fix_files),
    ]
    inputs += around.inputs
    gaps = [*_gaps(design, reading), *around.misplaced]
    done: dict[str, ProcedureResult] = {}
    # Circling comes last, because it is never below the approaches.
    for each in sorted(laid_out, key=lambda each: isinstance(each, CirclingAssessment)):
        with located(f"procedures.{each.name}"):
            done[each.name] = each.assess(assessor, gaps, done)
    procedures = {name: done[name] for name in design.procedures}

    incomplete = [f"Incomplete: {gap.rstrip('.')}." for gap in gaps]
    incomplete += [
        f"Incomplete: {name}: {gap}."
        for name, each in procedures.items()
        for gap in each.gaps
        if gap not in gaps
    ]
    assessed, excluded = len(reading.records), len(reading.exclusions)
    in_areas = len(assessor.stock.touching(shapely.union_all([each.footprint for each in laid_out])))
    runways = {name: site.runway(name) for name in design.runways}
    inputs += [Input("procedure", each.name, each.sha256, each.size_bytes) for each in site.files]
    record = design_record(design.record, procedures, inputs)
    return AssessmentResult(
        aerodrome=design.aerodrome.id,
        complete=not incomplete,
        obstacles=ObstacleCount(assessed + excluded, assessed, excluded, in_areas, tuple(reading.exclusions)),
        warnings=(
            *incomplete,
            *design.file_warnings,
            *reading.warnings,
            *assessor.terrain.warnings(),
            *unused_entries(design.record, record),
        ),
        allowances=tuple(dict.fromkeys(_allowances(design, around))),
        procedures=procedures,
        inputs=tuple(inputs),
        record=record,
        design=design,
        plane=site.plane,
        runways={name: (line.start, line.end) for name, line in runways.items()},
        relief=around.land.relief(_pictured([each.footprint for each in laid_out])),
    )


def _pictured(footprints: Sequence[BaseGeometry]) -> tuple[float, float, float, float]:
    """A square round each footprint, to fill a frame of any shape."""
    boxes = shapely.bounds(footprints)
    middle = (boxes[:, :2] + boxes[:, 2:]) / 2
    half = 0.58 * (boxes[:, 2:] - boxes[:, :2]).max(axis=1, keepdims=True)
    return _outward(np.hstack([(middle - half).min(axis=0), (middle + half).max(axis=0)]))


def _gaps(design: Design, reading: Reading) -> Iterator[str]:
    if not design.terrain:
        yield "the design gives no terrain, so terrain is not assessed"
    if not reading.records:
        yield "the design gives no obstacles, so none is assessed"
    if unreadable := sum(each.unreadable for each in reading.exclusions):
        yield f"{counted(unreadable, 'obstacle row')} could not be read or assessed"


def _allowances(design: Design, around: Surroundings) -> Iterator[str]:
    for tile in around.land.tiles:
        values = {
            "vegetation": tile.vegetation_m,
            "vertical accuracy": tile.vertical_accuracy_m,
            "horizontal accuracy": tile.horizontal_accuracy_m,
        }
        stated = (
            f"{name} {value:g} m" if value else f"{name} zero (none given)" for name, value in values.items()
        )
        yield f"{tile.name}: {', '.join(stated)}."
    total = len(around.reading.records)
    for axis, count in around.unstated.items():
        if count:
            yield f"{count} of {total} obstacles state no {axis} accuracy; it is taken as zero."
    increases = defaultdict(list)
    for name, procedure in design.procedures.items():
        increases[str(procedure.mountainous or design.aerodrome.mountainous or "zero (none given)")].append(
            name
        )
    for increase, names in increases.items():
        yield f"{', '.join(names)}: the increase of clearance for mountainous terrain is {increase}."
