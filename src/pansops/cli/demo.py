"""Runs every command that applies to the sample. The design is assessed once, for all of them."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from pansops.assessment.results import AssessmentResult
from pansops.assessment.run import assess
from pansops.cli.conflict import print_conflicts
from pansops.cli.diff import print_diff
from pansops.cli.fly import print_flown
from pansops.cli.limits import print_limits
from pansops.cli.optimise import print_optimised
from pansops.cli.printing import printable
from pansops.cli.starting import writing_to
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
from pansops.report.demo import Step, contents
from pansops.results import Result
from pansops.traffic.run import analyse_traffic
from pansops.validation.conflict.run import conflict
from pansops.validation.flying.run import fly
from pansops.validation.recorded.run import validate
from pansops.wind.run import estimate_wind

R = TypeVar("R", bound=Result)

_TRACKS = "generated-traffic.csv.gz"
_LANDING, _CHANNELS = "generated-landing.csv.gz", "generated-landing.toml"


class _Tour:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.steps: list[Step] = []

    def show(
        self,
        question: str,
        command: str,
        run: Callable[[], R],
        tell: Callable[[R, list[Path]], None],
        also: str = "",
    ) -> R:
        name = command.split()[0]
        out = "out" if name == "assess" else f"out/{name}"
        command = f"pansops {command}{f' --also {also}' if also else ''} --out {out}"
        print(f"\n=== {command}\n", flush=True)
        result = run()
        written = write(result, self.folder / out, also=also)
        tell(result, written)
        self.steps.append(Step(question, command, out, tuple(path.name for path in written)))
        return result


def run_all(folder: Path) -> None:
    tour, design, tracks = _Tour(folder), load(folder / "design.toml"), folder / _TRACKS
    assessed = tour.show(
        "What are the minima?", "assess design.toml", lambda: assess(design), print_summary, also="all"
    )
    tour.show(
        "What flew here?",
        f"traffic design.toml {_TRACKS}",
        lambda: analyse_traffic(design, tracks),
        print_traffic,
    )
    tour.show(
        "Does the traffic keep to the design?",
        f"validate design.toml {_TRACKS}",
        lambda: validate(assessed, tracks),
        print_validation,
    )
    tour.show("Which procedures conflict?", "conflict design.toml", lambda: conflict(design), print_conflicts)
    tour.show(
        "Do simulated aircraft stay in the areas?", "fly design.toml", lambda: fly(assessed), print_flown
    )
    _inverse_questions(tour, assessed)
    tour.show(
        "What wind did a landing meet?",
        f"wind {_LANDING} --channels {_CHANNELS}",
        lambda: estimate_wind([folder / _LANDING], channels=folder / _CHANNELS),
        print_wind,
    )
    with writing_to(folder):
        (folder / "index.html").write_text(contents(assessed, tour.steps), encoding="utf-8")
    print(printable(f"\nOpen {folder / 'index.html'}"))


def _inverse_questions(tour: _Tour, assessed: AssessmentResult) -> None:
    tour.show(
        "How high may something stand?",
        'limits design.toml --radius "10 km" --cell "100 m"',
        lambda: limits(assessed, radius="10 km", cell="100 m"),
        print_limits,
    )
    crane = Proposal(id="Crane", kind="crane", positions=["45.0045, -27.1500"], height="140 m", radius="60 m")
    tour.show(
        "What would a crane change?",
        'whatif design.toml --kind crane --position "45.0045, -27.1500" --height "140 m" --radius "60 m"',
        lambda: whatif(assessed, crane),
        print_whatif,
    )
    naive = tour.folder / "naive.toml"
    optimised = tour.show(
        "Can a first draft have lower minima?",
        "optimise naive.toml",
        lambda: optimise(naive),
        print_optimised,
    )
    if optimised.candidates:
        best = f"out/optimise/{optimised.candidates[0].file}"
        tour.show(
            "What changed, and why?",
            f"diff naive.toml {best}",
            lambda: diff(naive, tour.folder / best),
            print_diff,
        )
