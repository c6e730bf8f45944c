"""What a proposed crane, building or wind farm would do to the procedures."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from os import PathLike
from pathlib import Path

import numpy as np

from pansops.assessment.results import AssessmentResult
from pansops.assessment.run import assess
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.errors import InputError, located
from pansops.inverse.comparison import Compared, changes_among, compare
from pansops.inverse.limits.annex14 import Annex14
from pansops.inverse.limits.field import HeightField
from pansops.inverse.published import CLOSE_IN, published_figures
from pansops.inverse.whatif.proposals import Part, Proposal, parts, read_proposals
from pansops.inverse.whatif.results import WhatIfResult
from pansops.inverse.whatif.structures import structure
from pansops.obstacles.placed.stock import Stock
from pansops.obstacles.reader import read_obstacles
from pansops.obstacles.terrain.ground import ground_of
from pansops.results import Finding


def whatif(
    design: Design | AssessmentResult | str | PathLike[str], *proposals: Proposal | str | PathLike[str]
) -> WhatIfResult:
    """Assesses the design again with all the proposals, each a Proposal or a TOML file of them.

    Raises InputError for input that cannot be used.
    """
    if not proposals:
        raise InputError("whatif needs a proposal: a crane, a building, a wind farm or a mast.")
    proposed = [
        one for each in proposals for one in ([each] if isinstance(each, Proposal) else read_proposals(each))
    ]
    files = [Input.of_file("proposals", Path(each)) for each in proposals if not isinstance(each, Proposal)]
    before = design if isinstance(design, AssessmentResult) else assess(design)
    standing = _parts(before, proposed)
    obstacles = [each.obstacle for each in standing]
    after = assess(before.design.replace(obstacles=(*before.design.obstacles, *obstacles)))

    heights, surfaces = HeightField(before), Annex14(before.design)
    stock = Stock(read_obstacles(obstacles, before.design.folder)[0].records, before.plane)
    subjects = stock.subjects(np.arange(len(standing)))
    # A close-in obstacle is published, but is no figure.
    changes = tuple(
        each
        for each in changes_among(compare(published_figures(before), published_figures(after)))
        if not each.figure.startswith(CLOSE_IN)
    )
    changed = {each.procedure for each in changes}
    return WhatIfResult(
        aerodrome=before.aerodrome,
        complete=before.complete and after.complete,
        warnings=tuple(dict.fromkeys((*before.warnings, *after.warnings, *_unstated(proposed)))),
        findings=tuple(_findings(after, changes, {each.id for each in obstacles})),
        affected=tuple(name for name in before.procedures if name in changed),
        changes=changes,
        structures=tuple(
            structure(part, subject.extent, heights, surfaces)
            for part, subject in zip(standing, subjects, strict=True)
        ),
        inputs=(*before.inputs, *files),
        design=before.design,
        before=before,
        after=after,
    )


def _parts(before: AssessmentResult, proposals: Sequence[Proposal]) -> list[Part]:
    found: list[Part] = []
    with ground_of(before.design, before.plane) as ground:
        for proposal in proposals:
            with located(f"proposal {proposal.id}"):
                found += parts(proposal, ground)
    exempt = {name for each in before.design.procedures.values() for name in getattr(each, "exempt", ())}
    for name, count in Counter(each.obstacle.id for each in found).items():
        if count > 1 or name in exempt:
            raise InputError(
                f"the id '{name}' is taken by another proposal or an exempt obstacle. Give another."
            )
    return found


def _unstated(proposals: Sequence[Proposal]) -> Iterator[str]:
    for proposal in proposals:
        if axes := [axis for axis in ("horizontal", "vertical") if not getattr(proposal, f"{axis}_accuracy")]:
            yield f"{proposal.id} states no {' or '.join(axes)} accuracy; it is taken as zero."


def _findings(
    after: AssessmentResult, changes: Sequence[Compared], ids: Collection[str]
) -> Iterator[Finding]:
    for name, procedure in after.procedures.items():
        worse = [each for each in changes if each.procedure == name and each.verdict == "worse"]
        if raised := dict.fromkeys(each.figure for each in worse if each.kind not in ("check", "data")):
            yield Finding(name, "raised figure", f"These would rise: {'; '.join(raised)}.", serious=True)
        for rule in dict.fromkeys(each.figure for each in worse if each.kind == "check"):
            yield Finding(name, "failed check", f"A check would fail: {rule}.", serious=True)
        for obstacle in dict.fromkeys(
            one for each in procedure.climbs for one in each.close_in if one in ids
        ):
            text = f"{obstacle} would have to be published as a close-in obstacle."
            yield Finding(name, "close-in obstacle", text, serious=False)
        lines = defaultdict(list)
        for surface in procedure.advisory_surfaces:
            for row in (each for each in surface.penetrations if each.obstacle in ids):
                lines[row.obstacle, surface.name, f"{row.penetration_m or 0:.1f} m"].append(surface.line)
        for (obstacle, surface_name, depth), own in lines.items():
            text = f"{obstacle} penetrates the {surface_name} ({', '.join(own)}) by {depth}."
            yield Finding(name, "advisory surface", text, serious=False)
