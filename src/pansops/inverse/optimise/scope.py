"""Which procedures an optimisation is to improve, and which variables belong together."""

from collections.abc import Sequence

from pansops.assessment.results import AssessmentResult
from pansops.design.approaches import Approach
from pansops.design.model import Design
from pansops.design.procedures import Departure
from pansops.errors import InputError, located, suggest
from pansops.inverse.optimise.judging import aims
from pansops.inverse.optimise.variables import Variable, reached

Group = tuple[list[Variable], set[str]]
"""Variables, and the procedures that they change. No two groups share a procedure."""


def plan(design: Design, free: Sequence[Variable]) -> tuple[set[str], list[Group]]:
    if not free:
        raise InputError(
            "optimise.free: nothing is free. Add an [optimise] table, such as "
            'free = [{ fix = "FAF", distance = ["4 NM", "7 NM"] }].'
        )
    groups: list[Group] = []
    for variable in free:
        if not (names := reached(design, variable)):
            raise InputError(f"optimise.free: {variable.name} changes no procedure. Remove it.")
        joined = [group for group in groups if group[1] & names]
        groups = [group for group in groups if group not in joined]
        own = [*(each for group in joined for each in group[0]), variable]
        groups.append((own, names.union(*(group[1] for group in joined))))
    able = [
        name
        for name, each in design.procedures.items()
        if isinstance(each, Approach | Departure) and any(name in names for _, names in groups)
    ]
    for name in design.optimise.procedures or ():
        if name not in able:
            raise InputError(
                f"optimise.procedures: '{name}' is no approach or departure that free changes. {suggest(name, able)}"
            )
    targets = set(design.optimise.procedures or able)
    for own, names in groups:
        if not names & targets:
            raise InputError(
                f"optimise.free: {own[0].name} changes no approach or departure that is to be improved. Remove it."
            )
    return targets, groups


def require_aims(start: AssessmentResult, targets: set[str]) -> None:
    settings = start.design.optimise
    lines = [line for name in sorted(targets) for line in start.procedures[name].lines]
    with located("optimise"):
        for line in settings.lines or ():
            if line not in lines:
                raise InputError(f"lines: '{line}' is no line of these procedures. {suggest(line, lines)}")
        for name in sorted(targets):
            if not aims(start, [name], settings):
                raise InputError(
                    f"{name} has none of these lines and categories. Give procedures, to name those to improve."
                )
