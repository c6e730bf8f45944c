"""What `pansops assess` prints."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from pansops.assessment.results import AssessmentResult, ProcedureResult
from pansops.cli.printing import print_ending, print_table, printable
from pansops.errors import counted
from pansops.outputs.assess import left_over
from pansops.report.wording import condition, figure, limit, rule

_INVALID = "not valid: see FAILED"


def _print_minima(procedure: ProcedureResult) -> None:
    """As a chart gives them. Categories with different controlling obstacles get a row each."""
    rows: dict[tuple[str, str | None, bool], dict[str, str]] = defaultdict(dict)
    for each in (*procedure.minima, *procedure.other_minima):
        rows[condition(each), each.controlling, bool(each.unmet)][each.category] = (
            f"{each.oca_ft} ({each.och_ft})"
        )
    print_table(
        ("OCA (OCH), ft", *(f"Cat {each}" for each in procedure.categories), "Controlling", ""),
        (
            (name, *(cells.get(each, "") for each in procedure.categories), by or "floor", _INVALID * unmet)
            for (name, by, unmet), cells in rows.items()
        ),
    )


def _print_climbs(procedure: ProcedureResult) -> None:
    rows: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for each in procedure.climbs:
        note = f"Tracks {each.sector}: {each.note}" if each.sector else each.note
        rows[note, each.controlling or "", _INVALID * bool(each.unmet)] += each.categories
    print_table(("Cat", "Climb", "Controlling", ""), ((", ".join(each), *row) for row, each in rows.items()))


def _print_figures(procedure: ProcedureResult) -> None:
    if procedure.minima:
        _print_minima(procedure)
    elif procedure.climbs:
        _print_climbs(procedure)
    elif procedure.sectors:
        sectors = ((each.name, each.altitude_ft, each.controlling or "floor") for each in procedure.sectors)
        print_table(("Sector", "Altitude, ft", "Controlling"), sectors)
    else:
        segments = (
            (each.name, each.minimum_altitude_ft, each.controlling or "floor") for each in procedure.segments
        )
        print_table(("Segment", "Minimum, ft", "Controlling"), segments)


def print_summary(result: AssessmentResult, written: Sequence[Path]) -> None:
    for name, procedure in result.procedures.items():
        print(printable(f"{result.aerodrome} {procedure.name} ({name})"))
        _print_figures(procedure)
        for check in procedure.failed_checks:
            whose = f" Cat {', '.join(check.categories)}" if check.categories else ""
            print(printable(f"FAILED{whose}: {rule(check)}: {figure(check)}; needs {limit(check)}"))
        for surface in procedure.advisory_surfaces:
            if count := len(surface.penetrations):
                found = counted(count, "listed obstacle penetrates", "listed obstacles penetrate")
                print(f"{surface.line}: {found} the {surface.name}.")
        if total := len(procedure.checks):
            print(f"{total - len(procedure.failed_checks)} of {total} checks passed.")
        print()
    obstacles = result.obstacles
    print(
        f"Obstacles: {obstacles.read} read, {obstacles.assessed} assessed "
        f"({obstacles.in_areas} in the areas), {obstacles.excluded} excluded."
    )
    earlier = ", ".join(path.name for path in left_over(written))
    stale = [f"left from an earlier run, and perhaps out of date: {earlier}."] if earlier else []
    print_ending((*result.warnings, *stale), written)
