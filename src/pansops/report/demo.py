"""The demo's page of contents."""

from collections.abc import Sequence
from dataclasses import dataclass

from pansops.assessment.results import AssessmentResult
from pansops.report.pages import render


@dataclass(frozen=True)
class Step:
    """A command that the demo ran, and the files that it wrote to `folder`."""

    question: str
    command: str
    folder: str
    files: tuple[str, ...]


def contents(result: AssessmentResult, steps: Sequence[Step]) -> str:
    return render("demo.html", {}, result=result, steps=steps)
