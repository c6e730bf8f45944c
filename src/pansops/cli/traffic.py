"""pansops traffic."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pansops.cli.options import DesignFile, Out, Scheduler, TrackFiles, Work
from pansops.cli.printing import print_ending, print_table, printable

if TYPE_CHECKING:
    from pansops.traffic.results import RecordCount, TrafficResult


def traffic(
    design: DesignFile,
    tracks: TrackFiles,
    out: Out = Path("out"),
    scheduler: Scheduler = None,
    work: Work = None,
    encounters: Annotated[bool, typer.Option(help="Search for encounters.")] = True,
) -> None:
    """Find flights, runways, profiles and encounters in recorded traffic."""
    from pansops.outputs import write
    from pansops.traffic.run import analyse_traffic

    result = analyse_traffic(
        design, tracks, encounters=encounters, scheduler=scheduler, work=work, progress=True
    )
    print_traffic(result, write(result, out))


def print_traffic(result: "TrafficResult", written: Sequence[Path]) -> None:
    if result.description:
        print(printable(result.description))
    counts = result.operations
    print(
        f"Flights: {counts['arrival']:,} arrivals, {counts['departure']:,} departures, {counts['other']:,} other."
    )
    used = [each for each in result.runways if each.arrivals or each.departures or each.go_arounds]
    if used:
        rows = ((each.runway or "unknown", each.arrivals, each.departures, each.go_arounds) for each in used)
        print_table(("Runway", "Arrivals", "Departures", "Go-arounds"), rows)
    labels = ", ".join(f"{count:,} {label}" for label, count in result.encounter_labels.items())
    separation = result.design.traffic.separation
    if result.encounters_sought:
        print(f"Encounters within {separation.horizontal} and {separation.vertical}: {labels or 'none'}.")
    _print_records(result.records)
    print_ending(result.warnings, written)


def _print_records(records: "RecordCount") -> None:
    print(f"Records: {records.read:,} read, {records.kept:,} kept, {records.dropped:,} dropped.")
    for each in records.reasons:
        print(f"  {each.count:>11,}  {each.reason}")
