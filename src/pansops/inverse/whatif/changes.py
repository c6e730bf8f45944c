"""The published figures that differ between two assessments of the same procedures."""

from collections.abc import Iterator
from dataclasses import dataclass

from pansops.assessment.results import ProcedureResult

_Figure = tuple[str, float | None, str, str | None]


@dataclass(frozen=True)
class Change:
    """A value is None where there is no such figure, as `until` at the standard gradient."""

    figure: str
    before: float | None
    after: float | None
    unit: str
    controlling: str | None


def _figures(procedure: ProcedureResult) -> Iterator[_Figure]:
    for each in (*procedure.minima, *procedure.other_minima):
        name = f"{each.line}, Cat {each.category}"
        if each.climb_gradient_percent is not None:
            name += (
                f", {each.climb_gradient_percent:g} % climb{', without step-down' * each.without_step_down}"
            )
        yield f"OCA: {name}", each.oca_ft, "ft", each.controlling
        yield f"OCH: {name}", each.och_ft, "ft", each.controlling
    for climb in procedure.climbs:
        for category in climb.categories:
            name = ", ".join(filter(None, (climb.sector, f"Cat {category}")))
            yield f"PDG: {name}", climb.pdg_percent, "%", climb.controlling
            yield f"PDG until: {name}", climb.until_ft, "ft", None
    for segment in procedure.segments:
        yield f"minimum altitude: {segment.name}", segment.minimum_altitude_ft, "ft", segment.controlling
    for turn in procedure.turn_altitudes:
        name = ", ".join(filter(None, (turn.name, turn.line, f"Cat {''.join(turn.categories)}")))
        yield f"minimum altitude: {name}", turn.minimum_altitude_ft, "ft", turn.controlling
    for sector in procedure.sectors:
        yield f"sector altitude: {sector.name}", sector.altitude_ft, "ft", sector.controlling


def changes(before: ProcedureResult, after: ProcedureResult) -> Iterator[Change]:
    was = {name: value for name, value, _, _ in _figures(before)}
    for name, value, unit, controlling in _figures(after):
        if was.get(name) != value:
            yield Change(name, was.get(name), value, unit, controlling)


def newly_failed(before: ProcedureResult, after: ProcedureResult) -> tuple[str, ...]:
    failed = {
        (each.rule, category) for each in before.failed_checks for category in each.categories or (None,)
    }
    now = ((each.rule, category) for each in after.failed_checks for category in each.categories or (None,))
    return tuple(dict.fromkeys(rule for rule, category in now if (rule, category) not in failed))


def remarks(after: ProcedureResult, ids: set[str]) -> Iterator[str]:
    """What the proposed obstacles bring about without changing a figure."""
    for name in dict.fromkeys(name for each in after.climbs for name in each.close_in if name in ids):
        yield f"{name} would have to be published as a close-in obstacle."
    for surface in after.advisory_surfaces:
        for row in (each for each in surface.penetrations if each.obstacle in ids):
            yield f"{row.obstacle} penetrates the {surface.name} ({surface.line}) by {row.penetration_m or 0:.1f} m."
