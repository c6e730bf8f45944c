"""Runs every command that applies to the sample. The design is assessed once, for all of them."""

from pathlib import Path

from pansops.assessment.results import AssessmentResult
from pansops.assessment.run import assess
from pansops.cli.conflict import print_conflicts
from pansops.cli.diff import print_diff
from pansops.cli.fly import print_flown
from pansops.cli.limits import print_limits
from pansops.cli.optimise import print_optimised
from pansops.cli.summary import print_summary
from pansops.cli.traffic import print_traffic
from pansops.cli.validate import print_validation
from pansops.cli.whatif import print_whatif
from pansops.cli.wind import print_wind
from pansops.design.loading import load
from pansops.inverse.diff.run import diff
from pansops.inverse.limits.run import limits
from pansops.inverse.optimise.run import optimise
from pansops.inverse.whatif.proposals import Proposal
from pansops.inverse.whatif.run import whatif
from pansops.outputs import write
from pansops.traffic.run import analyse_traffic
from pansops.validation.conflict.run import conflict
from pansops.validation.flying.run import fly
from pansops.validation.recorded.run import validate
from pansops.wind.run import estimate_wind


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
    _inverse_questions(assessed, folder, out)
    _heading("wind generated-landing.csv.gz --channels generated-landing.toml")
    wind = estimate_wind([folder / "generated-landing.csv.gz"], channels=folder / "generated-landing.toml")
    print_wind(wind, write(wind, out / "wind"))


def _inverse_questions(assessed: AssessmentResult, folder: Path, out: Path) -> None:
    _heading('limits design.toml --radius "10 km" --cell "100 m"')
    heights = limits(assessed, radius="10 km", cell="100 m")
    print_limits(heights, write(heights, out / "limits"))
    _heading(
        'whatif design.toml --kind crane --position "45.0045, -27.1500" --height "140 m" --radius "60 m"'
    )
    crane = Proposal(id="crane", kind="crane", positions=["45.0045, -27.1500"], height="140 m", radius="60 m")
    effect = whatif(assessed, crane)
    print_whatif(effect, write(effect, out / "whatif"))
    _heading("optimise naive.toml")
    optimised = optimise(folder / "naive.toml")
    print_optimised(optimised, write(optimised, out / "optimise"))
    for best in optimised.candidates[:1]:
        _heading(f"diff naive.toml out/optimise/{best.file}")
        changes = diff(folder / "naive.toml", out / "optimise" / best.file)
        print_diff(changes, write(changes, out / "diff"))


def _heading(command: str) -> None:
    print(f"\n=== pansops {command}\n", flush=True)
