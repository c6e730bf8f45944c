"""pansops limits and pansops whatif."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pansops.cli.printing import print_ending, print_table, printable
from pansops.cli.traffic import DesignFile, Out
from pansops.errors import InputError

if TYPE_CHECKING:
    from pansops.inverse.limits.run import LimitsResult
    from pansops.inverse.whatif.run import WhatIfResult


def limits(
    design: DesignFile,
    out: Out = Path("out"),
    cell: Annotated[str | None, typer.Option(help='Of the raster, such as "50 m".')] = None,
    radius: Annotated[
        str | None, typer.Option(help='Keep the raster this near the ARP, such as "10 km".')
    ] = None,
    at: Annotated[
        list[str] | None, typer.Option(help="A place whose exact limit is listed. Repeatable.")
    ] = None,
    use_margins: Annotated[
        bool, typer.Option("--use-margins", help="Let minimum altitudes rise to the designed ones.")
    ] = False,
) -> None:
    """Find how high something may stand without raising any minimum or gradient."""
    from pansops.inverse.limits.run import limits as find_limits
    from pansops.outputs import write

    result = find_limits(design, cell=cell, radius=radius, places=at or (), use_margins=use_margins)
    print_limits(result, write(result, out))


def whatif(
    design: DesignFile,
    proposals: Annotated[
        Path | None, typer.Argument(help="A TOML file of proposals, in place of the options.")
    ] = None,
    out: Out = Path("out"),
    kind: Annotated[str | None, typer.Option(help='crane, building, "wind farm" or mast.')] = None,
    at: Annotated[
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
    from pansops.inverse.whatif.proposals import Proposal, read_proposals
    from pansops.inverse.whatif.run import whatif as assess_proposals
    from pansops.outputs import write

    options: dict[str, Any] = {
        "kind": kind,
        "positions": at or None,
        "height": height,
        "elevation": elevation,
        "ground": ground,
        "radius": radius,
        "horizontal_accuracy": horizontal_accuracy,
        "vertical_accuracy": vertical_accuracy,
    }
    given = {key: value for key, value in options.items() if value is not None}
    if given if proposals else not (kind and at):
        raise InputError("give either a file of proposals, or --kind and --at with --height or --elevation.")
    proposed = read_proposals(proposals) if proposals else [Proposal(id=f"proposed {kind}", **given)]
    result = assess_proposals(design, *proposed)
    print_whatif(result, write(result, out))
    if strict and (result.affected or not result.complete):
        raise typer.Exit(1)


def _amount(value: float | None, unit: str) -> str:
    return "none" if value is None else f"{round(value, 2):g} {unit}"


def print_limits(result: "LimitsResult", written: Sequence[Path]) -> None:
    if result.places:
        rows = (
            (
                each.position.aip,
                _amount(each.elevation_m, "m"),
                each.procedure or "",
                each.figure or "",
                _amount(each.annex14_m, "m"),
            )
            for each in result.places
        )
        print_table(("Place", "Highest top", "Set by", "Figure", "Annex 14"), rows)
    for each in result.findings:
        print(printable(each))
    print_ending(result.warnings, written)


def print_whatif(result: "WhatIfResult", written: Sequence[Path]) -> None:
    rows = [
        (name, each.figure, _amount(each.before, each.unit), _amount(each.after, each.unit))
        for name, effect in result.procedures.items()
        for each in effect.changes
    ]
    if rows:
        print_table(("Procedure", "Figure", "Before", "After"), rows)
    for finding in result.findings:
        print(printable(finding))
    for name, effect in result.procedures.items():
        for text in (*(f"would fail a check: {rule}." for rule in effect.newly_failed), *effect.remarks):
            print(printable(f"{name}: {text}"))
    print_ending(result.warnings, written)
