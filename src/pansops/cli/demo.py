"""Runs every command that applies to the sample. The design is assessed once, for all of them."""

from pathlib import Path

from pansops.assessment.run import assess
from pansops.cli.conflict import print_conflicts
from pansops.cli.flying import print_flown
from pansops.cli.summary import print_summary
from pansops.cli.traffic import print_traffic
from pansops.cli.validation import print_validation
from pansops.design.loading import load
from pansops.outputs import write
from pansops.traffic.run import analyse_traffic
from pansops.validation.conflict.run import conflict
from pansops.validation.flying.run import fly
from pansops.validation.run import validate


def run_all(folder: Path) -> None:
    design, tracks, out = load(folder / "design.toml"), folder / "generated-traffic.csv.gz", folder / "out"
    _heading("assess design.toml --also all")
    assessed = assess(design)
    print_summary(assessed, write(assessed, out, also="all"))
    _heading(f"traffic design.toml {tracks.name}")
    traffic = analyse_traffic(design, tracks)
    print_traffic(traffic, write(traffic, out / "traffic"))
    _heading(f"validate design.toml {tracks.name}")
    validated = validate(assessed, tracks)
    print_validation(validated, write(validated, out / "validate"))
    _heading("conflict design.toml")
    conflicts = conflict(design)
    print_conflicts(conflicts, write(conflicts, out / "conflict"))
    _heading("fly design.toml")
    flown = fly(assessed)
    print_flown(flown, write(flown, out / "fly"))


def _heading(command: str) -> None:
    print(f"\n=== pansops {command}\n", flush=True)
