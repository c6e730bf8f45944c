"""The files of an optimisation."""

from pathlib import Path

from pansops.design.writing import to_toml
from pansops.errors import InputError
from pansops.inverse.optimise.results import Candidate, OptimiseResult
from pansops.report.changes import change
from pansops.report.optimise import to_html


def files(result: OptimiseResult, folder: Path) -> dict[str, bytes]:
    found = {"report.html": to_html(result).encode()}
    for each in result.candidates:
        if result.design.file and (folder / each.file).resolve() == result.design.file.resolve():
            raise InputError(
                f"{folder / each.file} is the design, and would be overwritten. Give another folder."
            )
        found[each.file] = to_toml(each.design, {"": _heading(result, each)}, folder=folder).encode()
    return found


def _heading(result: OptimiseResult, candidate: Candidate) -> list[str]:
    source = result.design.file.name if result.design.file else "a design"
    return [
        f"Found by pansops optimise from {source}, with seed {result.seed}.",
        *(f"- {each.procedure} {each.label}: {change(each)}" for each in candidate.aims),
        *(f"- {each.key}: {each.before or 'none'} → {each.after or 'none'}" for each in candidate.keys),
    ]
