"""The collision risk of each category of an ILS Cat I approach."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from pansops.areas.vertical import assessment_surface
from pansops.assessment.assessor import Assessor
from pansops.assessment.results import CollisionRisk, ObstacleRisk
from pansops.assessment.risk.collision import TARGET, Aircraft, Estimate, estimate, lowest_och
from pansops.assessment.risk.distributions import Distributions
from pansops.assessment.risk.tables import read_distributions
from pansops.assessment.risk.walls import Gathered, gather
from pansops.assessment.variants import Variant, rounding
from pansops.errors import located
from pansops.procedures.guidance.ils import Ils
from pansops.units import FT

_LISTED = 50


def collision_risks(
    variants: Sequence[Variant], assessor: Assessor, exempt: Collection[str]
) -> Iterator[CollisionRisk]:
    for variant in variants:
        ils = variant.guidance
        if not (isinstance(ils, Ils) and ils.line == "CAT I"):
            continue
        procedure, distributions = ils.inbound.procedure, Distributions()
        if not (procedure.collision_risk or procedure.collision_tables):
            return
        if procedure.collision_tables:
            with located("collision_tables"):
                file = ils.inbound.site.file(procedure.collision_tables)
                distributions = read_distributions(file.path, file.name)

        surface = assessment_surface(variant.assessed.protections[0].area)
        assert surface
        gathered = gather(assessor, surface, ils.inbound.final.axis, ils.datum_m, exempt)
        aircraft = Aircraft(
            angle=ils.angle,
            rdh_m=ils.rdh_m,
            semi_span_m=ils.criteria("semi_span", ils.category),
            wheel_height_m=ils.criteria("wheel_height", ils.category),
            height_loss_m=ils.height_loss.value_m,
            z_origin_m=ils.descent.z_origin_m,
            climb_gradient=variant.gradient,
            localizer_m=ils.inbound.localizer_m,
        )
        och_ft = rounding(ils).feet(variant.oca.exact_m - ils.datum_m)
        found = estimate(gathered.walls, aircraft, och_ft * FT, distributions)
        lowest = lowest_och(gathered.walls, aircraft, TARGET, distributions)
        yield CollisionRisk(
            category=ils.category,
            climb_gradient_percent=variant.percent,
            och_ft=och_ft,
            total_risk=found.total,
            target_risk=TARGET,
            lowest_och_ft=None if lowest is None or lowest > ils.fap_height_m else rounding(ils).feet(lowest),
            model=distributions.description,
            modelled=len(set(gathered.owners)),
            obstacles=tuple(_riskiest(gathered, found)),
        )


def _riskiest(gathered: Gathered, found: Estimate) -> Iterator[ObstacleRisk]:
    """An obstacle's risk is that of its worst wall, and its contribution that of them all."""
    walls = gathered.walls
    of_owner: dict[object, list[int]] = {}
    for wall in np.argsort(-found.each, kind="stable").tolist():
        of_owner.setdefault(gathered.owners[wall], []).append(wall)
    for own in list(of_owner.values())[:_LISTED]:
        left, right = float(walls.left_m[own[0]]), float(walls.right_m[own[0]])
        contribution = float(found.shadowed[own].sum())
        yield ObstacleRisk(
            obstacle=gathered.name(own[0]),
            modelled_as="spike" if left == right else "wall",
            x_m=float(walls.x_m[own[0]]),
            y_m=min(max(0.0, right), left),
            height_m=float(walls.height_m[own[0]]),
            risk=max(float(found.each[own[0]]), contribution),
            contribution=contribution,
        )
