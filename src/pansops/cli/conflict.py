"""pansops conflict."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pansops.cli.options import DesignFile, Out
from pansops.cli.printing import print_ending, print_findings, print_table, printable

if TYPE_CHECKING:
    from pansops.validation.conflict.results import ConflictResult


def conflict(
    design: DesignFile,
    first: Annotated[str | None, typer.Argument(metavar="[A]", help="A procedure; all by default.")] = None,
    second: Annotated[str | None, typer.Argument(metavar="[B]", help="The other; all by default.")] = None,
    tracks: Annotated[
        list[Path] | None,
        typer.Option(
            help="A recording or folder from which to fit profiles and errors. Repeatable.", metavar="PATH"
        ),
    ] = None,
    out: Out = Path("out"),
    monte_carlo: Annotated[int, typer.Option(help="Also simulate this many pairs of flights.")] = 0,
    seed: Annotated[int, typer.Option(help="Of the simulation.")] = 0,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 if a pair is over the threshold.")
    ] = False,
) -> None:
    """Find the probability of conflict between procedures, and the hot spots."""
    from pansops.outputs import write
    from pansops.validation.conflict.run import conflict as find_conflicts

    result = find_conflicts(
        design, first, second, tracks=tracks or None, monte_carlo=monte_carlo, seed=seed, progress=True
    )
    print_conflicts(result, write(result, out))
    if strict and not result.passed:
        raise typer.Exit(1)


def print_conflicts(result: "ConflictResult", written: Sequence[Path]) -> None:
    from pansops.validation.conflict.summary import chance, rate

    over = [each for each in result.pairs if each.hot_spots]
    print(
        f"Pairs of routes over {100 * result.threshold_probability:g} % within {result.horizontal_nm:g} NM and "
        f"{result.vertical_ft:g} ft: {len(over)} of {len(result.pairs)}."
    )
    rows = []
    for pair in over or result.pairs[:5]:
        # A line for each route that is restricted keeps the table narrow.
        first, *more = (
            pair.remedies[0].text.split(", with ")
            if pair.remedies
            else ["none can help" if pair.no_remedy else ""]
        )
        hourly = "sequenced" if pair.sequenced else rate(pair.conflicts_per_hour)
        rows += [
            (pair.label, chance(pair.peak_probability), hourly, first),
            *(("", "", "", f"with {each}") for each in more),
        ]
    print_table(("Routes", "Peak", "An hour", "Smallest restriction"), rows)
    # The table has the conflicts themselves.
    print_findings(each for each in result.findings if each.kind != "conflict")
    if result.skipped:
        print(f"Pairs of procedures skipped: {len(result.skipped)}. The report says why.")
    if result.not_assessed:
        print(printable(f"Not assessed: {', '.join(each.procedure for each in result.not_assessed)}."))
    print_ending(result.warnings, written)
