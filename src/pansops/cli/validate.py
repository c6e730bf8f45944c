"""pansops validate."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pansops.cli.options import DesignFile, Out, Scheduler, TrackFiles, Work
from pansops.cli.printing import print_ending, print_findings, print_table, printable

if TYPE_CHECKING:
    from pansops.validation.recorded.results import ValidationResult


def validate(
    design: DesignFile,
    tracks: TrackFiles,
    out: Out = Path("out"),
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 1 unless every procedure is consistent.")
    ] = False,
    scheduler: Scheduler = None,
    work: Work = None,
) -> None:
    """Hold the procedures against recorded traffic."""
    from pansops.outputs import write
    from pansops.validation.recorded.run import validate as validate_design

    result = validate_design(design, tracks, scheduler=scheduler, work=work, progress=True)
    print_validation(result, write(result, out))
    if strict and not result.passed:
        raise typer.Exit(1)


def print_validation(result: "ValidationResult", written: Sequence[Path]) -> None:
    rows = (
        (name, *((each.flights, each.whole, each.vectored) if each.legs else ("", "", "")), each.verdict)
        for name, each in result.procedures.items()
    )
    print_table(("Procedure", "Flights", "Whole route", "Vectored", "Verdict"), rows)
    print_findings(result.findings)
    for name, each in result.procedures.items():
        if each.verdict == "consistent where flown":
            print(printable(f"Not validated: {name}: {' '.join(each.not_validated)}"))
    print_ending(result.warnings, written)
