"""pansops verify."""

from pathlib import Path
from typing import Annotated

import typer

from pansops.cli.printing import print_ending, print_table

_MOST_ROWS = 20


def verify(
    out: Annotated[
        Path, typer.Option(help="Folder for results.json, report.html and verification.csv.")
    ] = Path("out"),
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 if a figure differs without a known reason.")
    ] = False,
) -> None:
    """Recompute the published tables and worked examples, and record each difference."""
    from pansops.outputs import write
    from pansops.report import verify as report
    from pansops.verification.run import verify as recompute

    result = recompute()
    written = write(result, out)
    print_table(
        ("Group", "Expected values", "Agree", "Known", "Differ", "Status"),
        (
            (each.id, each.basis, each.agree, each.known_differences, each.differ, each.status)
            for each in result.groups
        ),
    )
    if differing := [row for row in result.rows if row.status == "differs"]:
        print_table(
            ("Group", "Quantity", "Inputs", "Unit", "Expected", "Computed", "Difference", "Tolerance"),
            (
                (row.group, row.quantity, row.inputs, row.unit, *report.figures(row))
                for row in differing[:_MOST_ROWS]
            ),
        )
    if len(differing) > _MOST_ROWS:
        print(f"… and {len(differing) - _MOST_ROWS} more in the report.")
    print(report.verdict(result))
    print_ending(result.warnings, written)
    if strict and not result.passed:
        raise typer.Exit(1)
