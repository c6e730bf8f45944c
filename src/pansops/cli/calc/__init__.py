"""pansops calc: desk calculators and tables."""

from collections.abc import Callable

import typer

from pansops.cli.calc import barometric, fas, holding, oas, turns, widths
from pansops.cli.usage import Command

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    help='Desk calculators. Give each value with its unit: 250kt or "250 kt".',
)

_CALCULATORS: dict[str, Callable[..., None]] = {
    "tas": turns.airspeed,
    "turn": turns.turn,
    "msd": turns.msd,
    "holding": holding.holding,
    "width": widths.width,
    "oas": oas.oas,
    "temperature": barometric.temperature,
    "veb": barometric.veb,
    "fas": fas.fas,
}
for _name, _calculator in _CALCULATORS.items():
    app.command(_name, cls=Command, short_help=_calculator.__doc__)(_calculator)
