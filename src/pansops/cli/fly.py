"""pansops fly."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pansops.cli.options import DesignFile, Out
from pansops.cli.printing import print_ending, print_findings, print_table, printable

if TYPE_CHECKING:
    from pansops.validation.flying.results import FlyResult


def fly(
    design: DesignFile,
    out: Out = Path("out"),
    procedure: Annotated[
        list[str] | None, typer.Option(help="Fly only this one. Repeatable.", metavar="ID")
    ] = None,
    flights: Annotated[int, typer.Option(help="For each category and line of minima.")] = 100,
    seed: Annotated[int, typer.Option(help="The same seed gives the same flights.")] = 0,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 if a finding is serious.")
    ] = False,
) -> None:
    """Simulate flights through the procedures, for containment and flyability."""
    from pansops.outputs import write
    from pansops.validation.flying import run

    result = run.fly(design, procedures=procedure or (), flights=flights, seed=seed)
    print_flown(result, write(result, out))
    if strict and not result.passed:
        raise typer.Exit(1)


def print_flown(result: "FlyResult", written: Sequence[Path]) -> None:
    rows = []
    for name, flown in result.procedures.items():
        if flown.flights:
            escapes = [each.worst.distance_m for each in flown.containment if each.worst]
            inside = sum(each.in_area.count for each in flown.containment)
            primary = sum(each.in_primary.count for each in flown.containment)
            rows.append(
                (name, flown.flights, inside, primary, f"{max(escapes):,.0f} m" if escapes else "none")
            )
    print_table(("Procedure", "Flights", "In the whole area", "In the primary area", "Worst escape"), rows)
    for name, flown in result.procedures.items():
        if not flown.flights:
            print(printable(f"Not simulated: {name}: {' '.join(flown.not_simulated)}"))
    print_findings(result.findings)
    if not result.findings:
        print("No findings.")
    print_ending(result.warnings, written)
