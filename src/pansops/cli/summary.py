"""What `pansops assess` prints."""

from collections.abc import Sequence
from pathlib import Path

from pansops.assessment.results import AssessmentResult, ProcedureResult
from pansops.cli.printing import print_ending, print_table, printable
from pansops.report.wording import condition, figure, limit, rule

_INVALID = "not valid: see FAILED"


def _print_findings(procedure: ProcedureResult) -> None:
    if minima := (*procedure.minima, *procedure.other_minima):
        rows = (
            (condition(m), m.category, m.oca_ft, m.och_ft, m.controlling or "floor", _INVALID * bool(m.unmet))
            for m in minima
        )
        print_table(("Minimum", "Cat", "OCA ft", "OCH ft", "Controlling", ""), rows)
    elif procedure.climbs:
        climbs = (
            ("".join(c.categories), c.sector or "", c.note, c.controlling or "", _INVALID * bool(c.unmet))
            for c in procedure.climbs
        )
        print_table(("Cat", "Sector", "Climb", "Controlling", ""), climbs)
    elif procedure.sectors:
        sectors = ((each.name, each.altitude_ft, each.controlling or "floor") for each in procedure.sectors)
        print_table(("Sector", "Altitude ft", "Controlling"), sectors)
    else:
        segments = (
            (each.name, each.minimum_altitude_ft, each.controlling or "floor") for each in procedure.segments
        )
        print_table(("Segment", "Minimum ft", "Controlling"), segments)


def print_summary(result: AssessmentResult, written: Sequence[Path]) -> None:
    for name, procedure in result.procedures.items():
        print(printable(f"{result.aerodrome} {procedure.name} ({name})"))
        _print_findings(procedure)
        for check in procedure.failed_checks:
            whose = f" Cat {', '.join(check.categories)}" if check.categories else ""
            print(printable(f"FAILED{whose}: {rule(check)}: {figure(check)}; needs {limit(check)}"))
        for surface in procedure.advisory_surfaces:
            if count := len(surface.penetrations):
                print(f"{surface.line}: {count} listed obstacle(s) penetrate the {surface.name}.")
        print(
            f"{len(procedure.checks) - len(procedure.failed_checks)} of {len(procedure.checks)} checks passed.\n"
        )
    obstacles = result.obstacles
    print(
        f"Obstacles: {obstacles.read} read, {obstacles.assessed} assessed "
        f"({obstacles.in_areas} in the areas), {obstacles.excluded} excluded."
    )
    print_ending(result.warnings, written)
