"""pansops optimise."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pansops.cli.printing import print_ending, print_table, printable

if TYPE_CHECKING:
    from pansops.inverse.optimise.results import OptimiseResult


def optimise(
    design: Annotated[Path, typer.Argument(help="A design with an [optimise] table.")],
    out: Annotated[Path, typer.Option(help="Folder for the designs, results.json and report.html.")] = Path(
        "out"
    ),
    seed: Annotated[int, typer.Option(help="The same seed gives the same designs.")] = 0,
    assessments: Annotated[
        int | None, typer.Option(metavar="N", help="The most assessments to make.")
    ] = None,
    keep: Annotated[int | None, typer.Option(metavar="N", help="How many designs to write.")] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 if no design is written.")
    ] = False,
) -> None:
    """Vary what is marked as free, to lower the OCA/H or gradient with every check passing."""
    from pansops.inverse.optimise.run import optimise as search
    from pansops.outputs import write

    result = search(design, seed=seed, assessments=assessments, keep=keep, progress=True)
    print_optimised(result, write(result, out))
    if strict and not result.passed:
        raise typer.Exit(1)


def print_optimised(result: "OptimiseResult", written: Sequence[Path]) -> None:
    from pansops.report import changes

    print(printable(changes.optimised(result)))
    for fault in result.faults_before:
        print(printable(f"As given, {fault}"))
    for best in result.candidates[:1]:
        rows = (*best.aims, *(each for each in best.other_changes if each.kind == "minimum"))
        print_table(
            ("Procedure", "Figure", "As given", best.file),
            (
                (each.procedure, each.label, changes.reading(each.before), changes.reading(each.after))
                for each in rows
            ),
        )
        print()
        print_table(
            ("Free", "As given", *(each.file for each in result.candidates)),
            (
                (
                    free.name,
                    free.designed or "none",
                    *(each.values[at] or "none" for each in result.candidates),
                )
                for at, free in enumerate(result.variables)
            ),
        )
    for search in result.searches:
        for each in search.obstructions[:3] if search.outcome.startswith("nothing") else ():
            print(printable(f"Ruled out {each.designs}: {each.reason} (nearest: {each.nearest})"))
    earlier = sorted(path.name for path in written[0].parent.glob("best-*.toml") if path not in written)
    left = [f"left from an earlier run, and no part of this result: {', '.join(earlier)}."] if earlier else []
    print_ending((*result.warnings, *left), written)
