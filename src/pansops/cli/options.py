"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

DesignFile = Annotated[Path, typer.Argument(help="The design file.")]
TrackFiles = Annotated[list[Path], typer.Argument(help="Recordings, or folders of them.")]
Out = Annotated[Path, typer.Option(help="Folder for results.json, report.html and the other outputs.")]
Scheduler = Annotated[
    str | None,
    typer.Option(
        help="Run on the Dask scheduler at this address, or on a cluster here: local.", metavar="ADDRESS"
    ),
]
Work = Annotated[
    Path | None, typer.Option(help="Folder for temporary files; a cluster's workers must share it.")
]
