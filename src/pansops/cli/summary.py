"""What `pansops assess` prints."""

from collections.abc import Sequence
from pathlib import Path

from pansops.assessment.results import Result
from pansops.cli.printing import print_table, printable
from pansops.report.wording import condition, figure, limit, rule


def print_summary(result: Result, written: Sequence[Path]) -> None:
    for name, procedure in result.procedures.items():
        print(printable(f"{result.aerodrome} {procedure.name} ({name})"))
        print_table(
            ("Minimum", "Cat", "OCA ft", "OCH ft", "Controlling", ""),
            (
                (
                    condition(each),
                    each.category,
                    each.oca_ft,
                    each.och_ft,
                    each.controlling or "floor",
                    "not valid: see FAILED" if each.unmet else "",
                )
                for each in (*procedure.minima, *procedure.other_minima)
            ),
        )
        for check in procedure.failed_checks:
            print(
                printable(
                    f"FAILED Cat {', '.join(check.categories)}: {rule(check)}: {figure(check)}; needs {limit(check)}"
                )
            )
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
    for warning in result.warnings:
        print(printable(f"Warning: {warning}"))
    print(f"Wrote {', '.join(str(path) for path in written)}")
