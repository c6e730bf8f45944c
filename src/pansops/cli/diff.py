"""pansops diff."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pansops.cli.changes import print_changes
from pansops.cli.printing import print_ending
from pansops.errors import counted

if TYPE_CHECKING:
    from pansops.inverse.diff.results import DiffResult


def diff(
    before: Annotated[Path, typer.Argument(help="The earlier design.")],
    after: Annotated[Path | None, typer.Argument(help="The later design; the same by default.")] = None,
    obstacles: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A file in place of the design's obstacle file.")
    ] = None,
    replacing: Annotated[
        str | None, typer.Option(metavar="FILE", help="Which obstacle file, if the design has several.")
    ] = None,
    add: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="More obstacles, or a DOF change file. Repeatable."),
    ] = None,
    out: Annotated[Path, typer.Option(help="Folder for results.json and report.html.")] = Path("out"),
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 if anything is worse.")
    ] = False,
) -> None:
    """Compare two designs or two sets of obstacles, and find what caused each change."""
    from pansops.inverse.diff.run import diff as compare
    from pansops.outputs import write

    result = compare(before, after, obstacles=obstacles, replacing=replacing, add=add or ())
    print_diff(result, write(result, out))
    if strict and not result.passed:
        raise typer.Exit(1)


def print_diff(result: "DiffResult", written: Sequence[Path]) -> None:
    from pansops.report import changes

    print(changes.compared(result))
    print_changes(result.changes, lambda each: changes.causes(each, result))
    print(
        f"{counted(len(result.keys), 'key')} changed, {counted(len(result.fixes), 'fix', 'fixes')} moved, "
        f"{counted(len(result.obstacles), 'obstacle')} changed."
    )
    print_ending(result.warnings, written)
