"""The list of commands. Heavy libraries are imported only by the command that needs them."""

from collections.abc import Callable
from typing import Annotated

import typer

from pansops.cli import (
    assess,
    calc,
    conflict,
    diff,
    fly,
    importing,
    limits,
    optimise,
    starting,
    traffic,
    validate,
    verify,
    whatif,
    wind,
)
from pansops.cli.usage import Command
from pansops.version import __version__

app = typer.Typer(
    no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None
)


def _version(asked: bool) -> None:
    if asked:
        print(f"pansops {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """Instrument flight procedure design to ICAO PANS-OPS."""


_COMMANDS: dict[str, Callable[..., None]] = {
    "demo": starting.demo,
    "init": starting.init,
    "assess": assess.assess,
    "import": importing.import_design,
    "traffic": traffic.traffic,
    "validate": validate.validate,
    "conflict": conflict.conflict,
    "fly": fly.fly,
    "limits": limits.limits,
    "whatif": whatif.whatif,
    "diff": diff.diff,
    "optimise": optimise.optimise,
    "wind": wind.wind,
    "verify": verify.verify,
    "templates": starting.templates,
    "schema": starting.schema,
}
for _name, _command in _COMMANDS.items():
    # Given in full, or --help would cut it short.
    app.command(_name, cls=Command, short_help=_command.__doc__)(_command)
app.add_typer(calc.app, name="calc")
