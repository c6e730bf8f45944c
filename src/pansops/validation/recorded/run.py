"""Holds a design against recorded traffic."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial

import numpy as np
import polars as pl

from pansops.assessment.results import AssessmentResult
from pansops.assessment.run import assess
from pansops.design.model import Design
from pansops.geodesy.plane import Floats, Points
from pansops.obstacles.terrain.tile import Tile, open_tiles
from pansops.procedures.site import Site
from pansops.traffic.evidence import evidence
from pansops.traffic.results import Qnh
from pansops.traffic.survey import File, Tracks, survey
from pansops.traffic.tables import published
from pansops.traffic.traces import traces
from pansops.validation.recorded import judging
from pansops.validation.recorded.observing import observe, subject
from pansops.validation.recorded.results import ProcedureValidation, ValidationResult
from pansops.validation.recorded.summary import Summary


def validate(
    design: Design | AssessmentResult | File,
    tracks: Tracks,
    *,
    scheduler: str | None = None,
    work: File | None = None,
    progress: bool = False,
) -> ValidationResult:
    """Each procedure against the flights in the files `tracks`. An assessment of the design saves making one.

    The options are those of `analyse_traffic`. Raises InputError for a design or files that cannot be used.
    """
    assessed = design if isinstance(design, AssessmentResult) else assess(design)
    design, site = assessed.design, Site(assessed.design)
    subjects = [subject(site, name, found) for name, found in assessed.procedures.items()]
    with survey(design, tracks, scheduler, work, progress) as found:
        (tables, density), drawn = observe(found, subjects), tuple(traces(found))
    procedures, findings = {}, []
    with ExitStack() as open_files:
        tiles = [tile for _, tile in open_tiles(design.terrain, site.folder, site.plane, open_files)]
        flown = [each["parts"]["flight"] for each in tables.values() if "parts" in each]
        summary = Summary(found, pl.concat([pl.Series(dtype=pl.Int64), *flown]), partial(_ground, tiles))
        for each in subjects:
            summed = summary.of(each, assessed.procedures[each.name], tables[each.name])
            procedures[each.name], said = judging.judged(each, summed, design.validation)
            findings += said
    seen = evidence(found)
    return ValidationResult(
        aerodrome=design.aerodrome.id,
        description=design.traffic.description,
        complete=seen.complete and assessed.complete,
        warnings=tuple(dict.fromkeys((*seen.warnings, *_warnings(assessed, seen.qnh), *assessed.warnings))),
        findings=tuple(sorted(findings, key=lambda each: not each.serious)),
        procedures=procedures,
        records=seen.records,
        recordings=seen.recordings,
        placement=seen.placement,
        qnh=seen.qnh,
        flights=published(_with_procedures(found.flights, procedures)),
        inputs=tuple(dict.fromkeys((*assessed.inputs, *seen.inputs))),
        design=design,
        assessment=assessed,
        density=density,
        traces=drawn,
    )


def _ground(tiles: Sequence[Tile], points: Points) -> Floats:
    """The highest post under each point; NaN where there is no terrain."""
    found = np.full(points.shape, np.nan)
    for tile in tiles if len(points) else ():
        for window in tile.windows(points):
            found = np.fmax(found, tile.sample(points, window))
    return found


def _warnings(assessed: AssessmentResult, qnh: Sequence[Qnh]) -> Iterator[str]:
    if any(each.method == "unknown" for each in qnh):
        yield "Heights, climbs and constraints are not judged on a day without a QNH."
    if failed := [name for name, each in assessed.procedures.items() if each.failed_checks]:
        yield f"Design checks fail for {', '.join(failed)}, whatever the traffic shows. The assessment lists them."


def _with_procedures(flights: pl.DataFrame, procedures: dict[str, ProcedureValidation]) -> pl.DataFrame:
    flown = [pl.DataFrame(schema={"flight": pl.Int64, "procedures": pl.String})]
    flown += [
        each.stretches.select("flight", procedures=pl.lit(name)).unique()
        for name, each in procedures.items()
        if len(each.stretches)
    ]
    names = pl.concat(flown).group_by("flight").agg("procedures")
    return flights.join(names, on="flight", how="left", maintain_order="left").with_columns(
        pl.col("procedures").fill_null([])
    )
