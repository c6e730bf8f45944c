"""Flies a design's procedures, and holds the flights against its areas."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby
from os import PathLike

from pansops.assessment.results import AssessmentResult, ProcedureResult
from pansops.assessment.run import assess
from pansops.criteria.catalogue import Category
from pansops.design.loading import loaded
from pansops.design.model import Design
from pansops.design.procedures import AnyProcedure, Arrival, Departure
from pansops.errors import InputError, suggest
from pansops.results import Finding
from pansops.units import FT
from pansops.validation.flying import containment, flyability
from pansops.validation.flying.chart import Chart, Published
from pansops.validation.flying.results import FlownProcedure, FlyResult, LegSimulated, Trouble
from pansops.validation.flying.sorties import Sortie, SortiePlan, sorties

FLIGHTS = 100
_MOST_FLIGHTS = 10_000
_GAPS = "Incomplete: the OCAs and gradients that are flown rest on an incomplete assessment, which says why."
_UNFLOWN = {
    "msa": "An MSA has no track to fly.",
    "taa": "A TAA has no track to fly; its approach is flown from each IAF.",
    "circling": "Circling is flown visually, on no coded track.",
}


def fly(
    design: Design | str | PathLike[str] | AssessmentResult,
    *,
    procedures: Sequence[str] = (),
    flights: int = FLIGHTS,
    seed: int = 0,
) -> FlyResult:
    """Simulates `flights` for each category and line of minima, of the named procedures or of all.

    An assessment may take the place of the design, and is then not made again.
    Raises InputError for a design, name or number that cannot be used.
    """
    if not isinstance(flights, int) or not 2 <= flights <= _MOST_FLIGHTS:
        raise InputError(
            f"flights: {flights} is out of range. Give a whole number from 2 to {_MOST_FLIGHTS:,}."
        )
    if not isinstance(seed, int) or seed < 0:
        raise InputError(f"seed: {seed} is out of range. Give a whole number from 0.")
    source = design.design if isinstance(design, AssessmentResult) else loaded(design)
    names = _chosen(source, [procedures] if isinstance(procedures, str) else procedures)
    flyable = [name for name in names if source.procedures[name].type not in _UNFLOWN]
    if not flyable:
        raise InputError("there is nothing to fly. Give an approach, departure, arrival or hold.")
    result = design if isinstance(design, AssessmentResult) else assess(_only(source, flyable))

    plans = (SortiePlan.of(name, chart, flights, seed) for name in flyable for chart in _charts(result, name))
    flown, findings = {}, list[Finding]()
    for name, own in groupby(sorties(plans), lambda sortie: sortie.plan.procedure):
        flown[name] = _judge(result, name, own, findings)
    for name in names:
        procedure = source.procedures[name]
        if name not in flown:
            flown[name] = FlownProcedure(
                procedure.name or name, procedure.type, 0, (_UNFLOWN[procedure.type],)
            )
    gaps = [] if result.complete else [_GAPS]
    warnings = [
        f"{name} fails {len(failed)} of its rule checks. The assessment lists them."
        for name in flyable
        if (failed := result.procedures[name].failed_checks)
    ]
    return FlyResult(
        aerodrome=result.aerodrome,
        complete=result.complete,
        seed=seed,
        flights=flights,
        warnings=(*gaps, *source.file_warnings, *warnings),
        findings=tuple(sorted(findings, key=lambda finding: not finding.serious)),
        procedures={name: flown[name] for name in names},
        inputs=result.inputs,
        design=source,
        runways=result.runways,
    )


def _chosen(design: Design, names: Sequence[str]) -> list[str]:
    for name in names:
        if name not in design.procedures:
            raise InputError(f"procedure '{name}' is not in the design. {suggest(name, design.procedures)}")
    return [name for name in design.procedures if name in names or not names]


def _only(design: Design, names: Sequence[str]) -> Design:
    """A copy keeps the design's file, for its data and its checksum."""
    return design.model_copy(update={"procedures": {name: design.procedures[name] for name in names}})


def _charts(result: AssessmentResult, name: str) -> Iterator[Chart]:
    found, procedure = result.procedures[name], result.design.procedures[name]
    published = [(each.category, Published(each.line, each.oca_ft * FT)) for each in found.minima]
    for category in () if published else found.categories:
        published.append((category, Published(climbs=_climbs(found, category))))
    for category, figures in published:
        yield Chart(result.design, result.plane, procedure, category, figures)


def _climbs(found: ProcedureResult, category: Category) -> tuple[tuple[float, float], ...]:
    """The category's own, for each sector. Another's steeper one would hide an altitude that it misses."""
    own = {each.sector: each for each in found.climbs if category in each.categories}
    climbs = (own[sector] for sector in dict.fromkeys(each.sector for each in found.climbs))
    return tuple(
        (each.pdg_percent / 100, each.until_ft * FT if each.until_ft else math.inf) for each in climbs
    )


def _judge(
    result: AssessmentResult, name: str, own: Iterator[Sortie], findings: list[Finding]
) -> FlownProcedure:
    """Adds the procedure's findings to `findings`."""
    found, procedure = result.procedures[name], result.design.procedures[name]
    held, legs, faults = [], list[LegSimulated](), list[flyability.LegFault]()
    for sortie in own:
        held.append(containment.hold_against(sortie, found.features, len(found.minima or found.categories)))
        for figures, leg_faults in flyability.examine(sortie):
            legs += filter(None, [figures])
            faults += leg_faults
    shares = tuple(each.containment for each in held)
    findings += containment.findings(name, shares)
    troubles: list[Trouble] = []
    for finding, trouble in flyability.findings(name, faults):
        findings.append(finding)
        troubles.append(trouble)
    return FlownProcedure(
        found.name,
        procedure.type,
        sum(each.in_area.of for each in shares),
        tuple(_left_out(procedure)),
        shares,
        flyability.merged(legs),
        containment.picture(
            found.features, held, troubles, {each.name: each.point for each in found.waypoints}
        ),
    )


def _left_out(procedure: AnyProcedure) -> Iterator[str]:
    last = procedure.tables["legs"][-1] if procedure.tables.get("legs") else None
    if last and last.path in ("VM", "FM"):
        part = "The" if isinstance(procedure, Arrival) else "Beyond its first 8 km, the"
        yield f"{part} {last.path} leg: it ends where a controller ends it."
    if last and last.role == "MAHF" and last.path not in ("HM", "HF"):
        yield f"Holding at {last.fix}: no HM leg codes it."
    if getattr(procedure, "climb_gradients", ()):
        yield "The areas for other missed approach gradients: flights are held against the nominal one's."
    if getattr(procedure, "reversal", None) and getattr(procedure, "transitions", None):
        yield "The turn from a transition into the reversal: it is entered across its entry sector instead."
    if (
        isinstance(procedure, Departure)
        and procedure.turn_before_der
        and not (last and procedure.legs[0].fix)
    ):
        yield "A turn before the DER: every flight starts there."
