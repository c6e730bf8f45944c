"""pansops wind."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pansops.cli.options import Out
from pansops.cli.printing import print_ending, print_table, printable

if TYPE_CHECKING:
    from pansops.wind.results import RecordedFlight, WindResult

_MOST_IN_FULL = 3


def wind(
    recordings: Annotated[
        list[Path], typer.Argument(help="CSV, Parquet or DASHlink files, or folders of them.")
    ],
    out: Out = Path("out"),
    channels: Annotated[
        Path | None, typer.Option(help="A channel map: columns, units and aircraft data.", metavar="MAP")
    ] = None,
    near: Annotated[
        str | None, typer.Option(help="Take the 95 % wind only around this position.", metavar="POSITION")
    ] = None,
    radius: Annotated[str, typer.Option(help="How far around --near.", metavar="LENGTH")] = "30 NM",
) -> None:
    """Recover the wind and its hazards from flight recorder data."""
    from pansops.outputs import write
    from pansops.wind.run import estimate_wind

    result = estimate_wind(recordings, channels=channels, near=near, radius=radius)
    print_wind(result, write(result, out))


def print_wind(result: "WindResult", written: Sequence[Path]) -> None:
    if result.description:
        print(printable(result.description))
    for flight in result.flights:
        print(printable(f"{flight.recording}: {flight.verdict}"))
        if len(result.flights) <= _MOST_IN_FULL:
            _print_flight(flight)
    if result.local_wind.toml:
        print(result.local_wind.toml, end="")
    print_ending(result.warnings, written)


def _print_flight(flight: "RecordedFlight") -> None:
    from pansops.report.wording import number

    if down := flight.touchdown:
        print(
            f"Touchdown at {down.time_s:,.1f} s on {down.track_deg:03.0f}° true: "
            f"{abs(down.headwind_kt):.0f} kt of {'head' if down.headwind_kt >= 0 else 'tail'}wind, "
            f"{abs(down.crosswind_kt):.0f} kt from the {'right' if down.crosswind_kt >= 0 else 'left'}."
        )
        rows = []
        for each in flight.measures:
            worst, limit = (
                f"{number(n, 0 if each.unit else 3)} {each.unit}" for n in (each.value, each.limit)
            )
            rows.append((each.hazard, each.name, worst, limit, each.status, each.remark))
        print_table(("Hazard", "Measure", "Worst", "Limit", "Status", ""), rows)
    else:
        print(flight.measures[0].remark)
    print(f"The horizontal wind is good to about {flight.wind_sd_kt:.1f} kt (one standard deviation).")
    if flight.defaults:
        print(f"Defaults used. {'; '.join(flight.defaults)}.")
