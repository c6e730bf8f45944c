"""assess, init, demo and schema. Heavy libraries are imported only by the command that needs them."""

import json
import shutil
from pathlib import Path
from typing import Annotated

import typer

from pansops.cli import calc, conflict, diff, fly, importing, limits, optimise, traffic, validate, wind
from pansops.errors import InputError, located, suggest
from pansops.resources import SAMPLES, TEMPLATES
from pansops.version import __version__

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)
app.add_typer(calc.app, name="calc")

_STARTERS = {
    path.stem: {"design.toml": path, "obstacles.csv": path.with_name("obstacles.csv")}
    for path in sorted((TEMPLATES / "designs").glob("*.toml"))
} | {"sample": {path.name: path for path in sorted((SAMPLES / "harrowmere").iterdir())}}


def _version(asked: bool) -> None:
    if asked:
        print(f"pansops {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """Instrument flight procedure design to ICAO PANS-OPS."""


@app.command()
def assess(
    design: Annotated[Path, typer.Argument(help="The design file.")],
    out: Annotated[Path, typer.Option(help="Folder for results.json, report.html and design.dxf.")] = Path(
        "out"
    ),
    strict: Annotated[bool, typer.Option("--strict", help="Exit with status 1 if a check fails.")] = False,
    also: Annotated[
        list[str] | None,
        typer.Option(
            help="More formats: chart, coding, xlsx, gpkg, geojson, kmz, arinc424 or all, joined by commas."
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


app.command("import")(importing.import_design)
app.command()(traffic.traffic)
app.command()(validate.validate)
app.command()(conflict.conflict)
app.command()(fly.fly)
app.command()(limits.limits)
app.command()(limits.whatif)
app.command()(diff.diff)
app.command()(optimise.optimise)
app.command()(wind.wind)


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to start the design.")],
    template: Annotated[str, typer.Option(help=f"One of {', '.join(_STARTERS)}.")] = "rnp",
) -> None:
    """Start a commented design that runs as it is."""
    if template not in _STARTERS:
        raise InputError(f"--template: there is no template '{template}'. {suggest(template, _STARTERS)}")
    _copy(_STARTERS[template], folder)
    print(
        f"Started {folder / 'design.toml'}. Next: pansops assess {folder / 'design.toml'} --out {folder / 'out'}"
    )


@app.command()
def demo(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="Where to put it.")] = Path("demo"),
) -> None:
    """Copy the bundled sample and run every command that applies to it."""
    _copy(_STARTERS["sample"], folder)
    from pansops.cli.demo import run_all

    run_all(folder)


@app.command()
def templates(folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put them.")]) -> None:
    """Copy the report and chart templates and the DXF layer map, to change them."""
    for part in "chart", "dxf", "report":
        _copy({path.name: path for path in sorted((TEMPLATES / part).iterdir())}, folder / part)
    print(
        f'Delete what you do not change, and give templates = "{folder.as_posix()}" at the top of a design.'
    )


@app.command()
def schema() -> None:
    """Print the JSON Schema of the design file."""
    from pansops.design.model import Design

    print(json.dumps(Design.model_json_schema(), indent=2))


def _copy(files: dict[str, Path], folder: Path) -> None:
    """Never over a file that differs: it may be someone's work."""
    try:
        for name, source in files.items():
            if (folder / name).exists() and (folder / name).read_bytes() != source.read_bytes():
                raise InputError(f"{folder / name} exists and would be overwritten. Give another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for name, source in files.items():
            shutil.copyfile(source, folder / name)
    except OSError as error:
        raise InputError(f"{folder}: cannot write there ({error.strerror}). Give another folder.") from None
