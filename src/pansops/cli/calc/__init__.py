"""pansops calc: desk calculators and tables."""

import typer

from pansops.cli.calc import holding, lateral, vertical

app = typer.Typer(
    no_args_is_help=True, help='Desk calculators. Give each value with its unit: 250kt or "250 kt".'
)
app.add_typer(lateral.app)
app.add_typer(vertical.app)
app.add_typer(holding.app)
