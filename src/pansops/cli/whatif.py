"""pansops whatif."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pansops.cli.changes import print_changes
from pansops.cli.options import DesignFile, Out
from pansops.cli.printing import print_ending, printable
from pansops.errors import InputError

if TYPE_CHECKING:
    from pansops.inverse.whatif.results import WhatIfResult


def whatif(
    design: DesignFile,
    proposals: Annotated[
        Path | None, typer.Argument(help="A TOML file of proposals, in place of the options.")
    ] = None,
    out: Out = Path("out"),
    id: Annotated[str | None, typer.Option(help="Its name in the results; its kind by default.")] = None,
    kind: Annotated[str | None, typer.Option(help='crane, building, "wind farm" or mast.')] = None,
    position: Annotated[
        list[str] | None, typer.Option(help="Its position; repeat for each corner or turbine.")
    ] = None,
    height: Annotated[str | None, typer.Option(help='Of the top above the ground, such as "80 m".')] = None,
    elevation: Annotated[str | None, typer.Option(help="Of the top above mean sea level.")] = None,
    ground: Annotated[str | None, typer.Option(help="The ground's elevation; else from the terrain.")] = None,
    radius: Annotated[str | None, typer.Option(help="Of the jib or the rotor.")] = None,
    horizontal_accuracy: Annotated[str | None, typer.Option(help="Zero unless given.")] = None,
    vertical_accuracy: Annotated[str | None, typer.Option(help="Zero unless given.")] = None,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 if anything changes, or data is missing.")
    ] = False,
) -> None:
    """Show what a proposed crane, building or wind farm would change."""
    from pansops.inverse.whatif.proposals import Proposal
    from pansops.inverse.whatif.run import whatif as assess_proposals
    from pansops.outputs import write

    options: dict[str, Any] = {
        "id": id,
        "kind": kind,
        "positions": position or None,
        "height": height,
        "elevation": elevation,
        "ground": ground,
        "radius": radius,
        "horizontal_accuracy": horizontal_accuracy,
        "vertical_accuracy": vertical_accuracy,
    }
    given = {key: value for key, value in options.items() if value is not None}
    if given if proposals else not (kind and position):
        raise InputError(
            "give either a file of proposals, or --kind and --position with --height or --elevation."
        )
    result = assess_proposals(design, proposals or Proposal(**{"id": str(kind).capitalize()} | given))
    print_whatif(result, write(result, out))
    if strict and not result.passed:
        raise typer.Exit(1)


def print_whatif(result: "WhatIfResult", written: Sequence[Path]) -> None:
    from pansops.report import changes

    print_changes(result.changes)
    remarks = (f"{each.procedure}: {each.text}" for each in result.findings if not each.serious)
    for line in (changes.proposed(result), *changes.allowances(result), *remarks):
        print(printable(line))
    print_ending(result.warnings, written)
