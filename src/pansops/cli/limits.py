"""pansops limits."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pansops.cli.options import DesignFile, Out
from pansops.cli.printing import print_ending, print_table, printable

if TYPE_CHECKING:
    from pansops.inverse.limits.results import LimitsResult


def limits(
    design: DesignFile,
    out: Out = Path("out"),
    cell: Annotated[str | None, typer.Option(help='Of the raster, such as "50 m".')] = None,
    radius: Annotated[
        str | None, typer.Option(help='Keep the raster this near the ARP, such as "10 km".')
    ] = None,
    position: Annotated[
        list[str] | None, typer.Option(help="A place whose exact limit is listed. Repeatable.")
    ] = None,
    use_margins: Annotated[
        bool, typer.Option("--use-margins", help="Let minimum altitudes rise to the designed ones.")
    ] = False,
) -> None:
    """Find how high something may stand without raising any minimum or gradient."""
    from pansops.inverse.limits.run import limits as find_limits
    from pansops.outputs import write

    result = find_limits(design, cell=cell, radius=radius, positions=position or (), use_margins=use_margins)
    print_limits(result, write(result, out))


def _metres(value: float | None) -> str:
    return "none" if value is None else f"{value:.2f} m"


def print_limits(result: "LimitsResult", written: Sequence[Path]) -> None:
    if result.limits:
        rows = (
            (
                each.position.aip,
                _metres(each.limit_m),
                each.procedure or "",
                each.figure or "",
                _metres(each.annex14_m),
            )
            for each in result.limits
        )
        print_table(("Place", "Highest top", "Set by", "Figure", "Annex 14"), rows)
    for each in result.notes:
        print(printable(each))
    print_ending(result.warnings, written)
