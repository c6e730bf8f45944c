"""pansops assess."""

from pathlib import Path
from typing import Annotated

import typer

from pansops.cli.options import DesignFile
from pansops.errors import located


def assess(
    design: DesignFile,
    out: Annotated[Path, typer.Option(help="Folder for results.json, report.html and design.dxf.")] = Path(
        "out"
    ),
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 1 if a check fails.")] = False,
    also: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FORMATS",
            help="More formats: chart, coding, xlsx, gpkg, geojson, kmz, arinc424 or all, joined by commas.",
        ),
    ] = None,
    watch: Annotated[
        bool, typer.Option("--watch", help="Assess again whenever the design or its data is saved.")
    ] = False,
) -> None:
    """Build the areas, check the rules and find the minima."""
    from pansops.assessment.run import assess as assess_design
    from pansops.cli.summary import print_summary
    from pansops.outputs import write
    from pansops.outputs.assess import formats

    with located("--also"):
        others = formats(also or ())
    if watch:
        from pansops.cli.watch import watch_design

        if not watch_design(design, out, others) and strict:
            raise typer.Exit(1)
        return
    result = assess_design(design)
    print_summary(result, write(result, out, also=others))
    if strict and not result.passed:
        raise typer.Exit(1)
