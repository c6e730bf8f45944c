"""import: a design from ARINC 424, AIXM or OurAirports."""

from pathlib import Path
from typing import Annotated

import typer

from pansops.cli.printing import printable


def import_design(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="ARINC 424, AIXM or OurAirports files.")
    ],
    aerodrome: Annotated[str, typer.Option(metavar="ID", help="Its identifier, such as KBTV.")],
    out: Annotated[Path, typer.Option(metavar="DESIGN", help="The design file to write.")] = Path(
        "design.toml"
    ),
    categories: Annotated[str | None, typer.Option(help="Such as A,B. A to D by default.")] = None,
    minimum_temperature: Annotated[
        str | None, typer.Option(help='Such as "-25 C". LNAV/VNAV and RNP AR need it.')
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a design file that differs.")] = False,
) -> None:
    """Write a design from ARINC 424, AIXM or OurAirports files."""
    from pansops.importing import run
    from pansops.importing.imported import listed

    imported = run.import_design(
        files, aerodrome, out, categories=categories, minimum_temperature=minimum_temperature, force=force
    )
    design = imported.design
    counts = (f"{len(getattr(design, key))} {key}" for key in ("runways", "navaids", "fixes", "procedures"))
    for line in (*listed(imported.notes), f"{design.aerodrome.id}: {', '.join(counts)}", f"Wrote {out}"):
        print(printable(line))
