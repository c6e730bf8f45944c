"""What a proposed crane, building or wind farm would do to the procedures."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from os import PathLike

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import Discs, vertices
from pansops.assessment.results import AssessmentResult
from pansops.assessment.run import assess
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.design.sources import Obstacle
from pansops.errors import InputError, located
from pansops.geodesy.position import Position
from pansops.inverse.limits.annex14 import Annex14
from pansops.inverse.limits.field import HeightField
from pansops.inverse.whatif.changes import Change, changes, newly_failed, remarks
from pansops.inverse.whatif.proposals import Proposal
from pansops.obstacles.reader import read_obstacles
from pansops.obstacles.stock import Stock
from pansops.obstacles.terrain.ground import Ground
from pansops.obstacles.terrain.tile import open_tiles
from pansops.results import UNSTORED, Result
from pansops.units import NM

_FURTHEST_M = 250 * NM
_MOST_DISCS = 60  # across a shape, against the Annex 14 surfaces


@dataclass(frozen=True)
class Allowed:
    """The highest top that one procedure allows."""

    procedure: str
    figure: str
    elevation_m: float


@dataclass(frozen=True)
class Structure:
    """A proposal, or one turbine of it. Its greatest figures are as it would be declared, so less its accuracy.

    They are None where nothing limits it, and the height also where the ground is not known.
    `reach_m` is its radius and horizontal accuracy. `allowed` has the lowest first.
    """

    id: str
    proposal: str
    kind: str
    position: Position
    elevation_m: float
    ground_m: float | None
    reach_m: float
    vertical_accuracy_m: float
    greatest_elevation_m: float | None
    greatest_height_m: float | None
    excess_m: float | None
    allowed: tuple[Allowed, ...]
    annex14_surface: str | None
    annex14_penetration_m: float | None
    extent: BaseGeometry = field(repr=False, metadata=UNSTORED)


@dataclass(frozen=True)
class Effect:
    name: str
    changes: tuple[Change, ...]
    newly_failed: tuple[str, ...]
    remarks: tuple[str, ...]

    @property
    def is_affected(self) -> bool:
        return bool(self.changes or self.newly_failed)


@dataclass(frozen=True)
class WhatIfResult(Result):
    """`before` and `after` are whole assessments, without the proposals and with all of them."""

    command = "whatif"

    aerodrome: str
    complete: bool
    findings: tuple[str, ...]
    warnings: tuple[str, ...]
    affected: tuple[str, ...]
    structures: tuple[Structure, ...]
    procedures: dict[str, Effect]
    inputs: tuple[Input, ...]
    design: Design = field(repr=False, metadata=UNSTORED)
    before: AssessmentResult = field(repr=False, metadata=UNSTORED)
    after: AssessmentResult = field(repr=False, metadata=UNSTORED)


def whatif(design: Design | AssessmentResult | str | PathLike[str], *proposals: Proposal) -> WhatIfResult:
    """Assesses the design again with all the proposals. Raises InputError for input that cannot be used."""
    if not proposals:
        raise InputError("whatif needs a proposal: a crane, a building, a wind farm or a mast.")
    before = design if isinstance(design, AssessmentResult) else assess(design)
    parts = list(_parts(before, proposals))
    obstacles = [obstacle for _, obstacle, _ in parts]
    for name, count in Counter(each.id for each in obstacles).items():
        if count > 1 or any(
            name in getattr(each, "exempt", ()) for each in before.design.procedures.values()
        ):
            raise InputError(
                f"the id '{name}' is taken by another proposal or an exempt obstacle. Give another."
            )
    after = assess(before.design.replace(obstacles=(*before.design.obstacles, *obstacles)))

    heights, surfaces = HeightField(before), Annex14(before.design)
    subjects = Stock(read_obstacles(obstacles, before.design.folder)[0].records, before.plane).subjects(
        np.arange(len(parts))
    )
    structures = [
        _structure(*part, subject.extent, heights, surfaces)
        for part, subject in zip(parts, subjects, strict=True)
    ]
    ids = {each.id for each in obstacles}
    effects = {
        name: Effect(old.name, tuple(changes(old, new)), newly_failed(old, new), tuple(remarks(new, ids)))
        for (name, old), new in zip(before.procedures.items(), after.procedures.values(), strict=True)
    }
    complete = before.complete and after.complete
    affected = tuple(name for name, each in effects.items() if each.is_affected)
    return WhatIfResult(
        aerodrome=before.aerodrome,
        complete=complete,
        findings=tuple(_findings(complete, affected, proposals, structures)),
        warnings=tuple(dict.fromkeys((*before.warnings, *after.warnings, *_unstated(proposals)))),
        affected=affected,
        structures=tuple(structures),
        procedures=effects,
        inputs=before.inputs,
        design=before.design,
        before=before,
        after=after,
    )


def _parts(
    before: AssessmentResult, proposals: Sequence[Proposal]
) -> Iterator[tuple[Proposal, Obstacle, float | None]]:
    design = before.design
    with ExitStack() as open_files:
        tiles = [tile for _, tile in open_tiles(design.terrain, design.folder, before.plane, open_files)]
        ground = Ground(tiles, before.plane, design.aerodrome.elevation.m)
        for proposal in proposals:
            with located(f"proposal {proposal.id}"):
                for position in proposal.positions:
                    if (distance := abs(before.plane.point(position))) > _FURTHEST_M:
                        raise InputError(
                            f"{position.aip} is {distance / NM:.0f} NM from the aerodrome, over "
                            f"{_FURTHEST_M / NM:.0f} NM. Check its hemispheres, and that latitude comes first."
                        )
                yield from ((proposal, *part) for part in proposal.parts(ground))


def _down(value_m: float) -> float:
    return math.floor(value_m * 100) / 100


def _covering(extent: BaseGeometry) -> Discs:
    west, south, east, north = extent.bounds
    if not (step := max(east - west, north - south) / _MOST_DISCS):
        return Discs.at(vertices(extent))
    x, y = np.meshgrid(np.arange(west, east + step, step), np.arange(south, north + step, step))
    touching = shapely.distance(extent, shapely.points(x, y)) <= step / math.sqrt(2)
    return Discs.at((x + 1j * y)[touching], step / math.sqrt(2))


def _structure(
    proposal: Proposal,
    obstacle: Obstacle,
    ground_m: float | None,
    extent: BaseGeometry,
    heights: HeightField,
    surfaces: Annex14,
) -> Structure:
    top_m, accuracy_m = (
        obstacle.elevation.m,
        obstacle.vertical_accuracy.m if obstacle.vertical_accuracy else 0.0,
    )
    allowed = sorted(
        (
            Allowed(name, figure, _down(limit_m - accuracy_m))
            for name, (limit_m, figure) in heights.over(extent).items()
        ),
        key=lambda each: each.elevation_m,
    )
    greatest_m = allowed[0].elevation_m if allowed else None
    surface_m, surface = surfaces.lowest(_covering(extent))
    is_under_one = bool(np.isfinite(surface_m).any())
    return Structure(
        id=obstacle.id,
        proposal=proposal.id,
        kind=proposal.kind,
        position=obstacle.position or proposal.positions[0],
        elevation_m=top_m,
        ground_m=ground_m,
        reach_m=obstacle.horizontal_accuracy.m if obstacle.horizontal_accuracy else 0.0,
        vertical_accuracy_m=accuracy_m,
        greatest_elevation_m=greatest_m,
        greatest_height_m=None if greatest_m is None or ground_m is None else _down(greatest_m - ground_m),
        excess_m=None if greatest_m is None else top_m - greatest_m,
        allowed=tuple(allowed),
        annex14_surface=surfaces.surfaces[surface[surface_m.argmin()]].name if is_under_one else None,
        annex14_penetration_m=top_m + accuracy_m - float(surface_m.min()) if is_under_one else None,
        extent=extent,
    )


def _unstated(proposals: Sequence[Proposal]) -> Iterator[str]:
    for proposal in proposals:
        if axes := [axis for axis in ("horizontal", "vertical") if not getattr(proposal, f"{axis}_accuracy")]:
            yield f"{proposal.id} states no {' or '.join(axes)} accuracy; it is taken as zero."


def _findings(
    complete: bool, affected: Sequence[str], proposals: Sequence[Proposal], structures: Sequence[Structure]
) -> Iterator[str]:
    yield (
        f"{len(affected)} procedure(s) would change: {', '.join(affected)}."
        if affected
        else "No published figure would change."
    )
    if not complete:
        yield "The data is incomplete, so the minima before and after may not be the true ones."
    for proposal in proposals:
        own = [each for each in structures if each.proposal == proposal.id]
        if limited := [each for each in own if each.excess_m is not None]:
            worst = max(limited, key=lambda each: each.excess_m or 0.0)
            excess_m, first, height_m = worst.excess_m or 0.0, worst.allowed[0], worst.greatest_height_m
            height = (
                ""
                if height_m is None
                else f" ({abs(height_m):.2f} m {'above' if height_m >= 0 else 'below'} the ground)"
            )
            yield (
                f"{worst.id} raises nothing up to an elevation of {first.elevation_m:.2f} m{height}, set by "
                f"{first.procedure}, {first.figure}. "
                f"It is {abs(excess_m):.2f} m {'over' if excess_m > 0 else 'under'} that."
            )
        else:
            yield f"No procedure of this design limits the height of {proposal.id}."
        deepest = max(own, key=lambda each: each.annex14_penetration_m or 0.0)
        if (depth_m := deepest.annex14_penetration_m or 0.0) > 0:
            yield (
                f"{deepest.id} penetrates an Annex 14 surface ({deepest.annex14_surface}) by {depth_m:.1f} m. "
                "The catalogue's Annex 14 values are of standing M: recalled by a model, not confirmed."
            )
