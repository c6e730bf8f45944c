"""Varies what the designer marks as free, to lower the OCA/H or the gradient with every check passing."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from os import PathLike

from pansops.assessment.results import AssessmentResult
from pansops.assessment.run import assess
from pansops.design.loading import loaded
from pansops.design.model import Design
from pansops.errors import InputError, counted
from pansops.inverse.comparison import changes_among, compare
from pansops.inverse.edits import fix_moves, key_changes
from pansops.inverse.optimise.judging import UNKNOWN, Fault, Judge, Score
from pansops.inverse.optimise.results import (
    Candidate,
    FreeVariable,
    Obstruction,
    OptimiseResult,
    Outcome,
    Searched,
)
from pansops.inverse.optimise.scope import plan, require_aims
from pansops.inverse.optimise.search import Search
from pansops.inverse.optimise.variables import Choice, Variable, variables, varied
from pansops.inverse.published import published_figures
from pansops.inverse.subset import only

_REFUSED = "cannot be constructed"


def optimise(
    design: Design | str | PathLike[str],
    *,
    seed: int = 0,
    assessments: int | None = None,
    keep: int | None = None,
    progress: bool = False,
) -> OptimiseResult:
    """Searches the design's `[optimise]` table, whose `assessments` and `keep` these override.

    The same design and seed give the same result. With `progress`, assessments are counted on a terminal.
    """
    design = loaded(design)
    given = {"assessments": assessments, "keep": keep}
    settings = design.optimise.replace(**{key: each for key, each in given.items() if each is not None})
    with design.named_in_errors():
        free = variables(design)
        targets, groups = plan(design, free)
    start = assess(design)
    with design.named_in_errors():
        require_aims(start, targets)
    made, searches, options = 0, [], []

    def say(text: str) -> None:
        if progress and sys.stderr.isatty():
            print(text.ljust(40), end="\r", file=sys.stderr, flush=True)

    def searched(own: list[Variable], names: set[str], budget: int) -> tuple[Search, Score]:
        part, judge = only(design, names), Judge(start, names & targets, settings)

        def score(choice: Choice) -> Score:
            nonlocal made
            try:
                tried = varied(part, own, choice)
                if refused := judge.screen(tried):
                    return refused
                result = assess(tried)
            except InputError as error:
                detail = str(error).removeprefix(f"{design.file.name}: " if design.file else "")
                return Score(UNKNOWN, UNKNOWN, (Fault(_REFUSED, detail, 10.0),), assessed=False)
            made += 1
            say(f"Assessed {made} of at most {settings.assessments}")
            return judge(result)

        sizes, first = [len(each.values) for each in own], tuple(each.start for each in own)
        search = Search(sizes, first, score, f"{seed} {min(names)}")
        search.run(budget)
        return search, judge(start)

    left = float(settings.assessments)
    for number, (own, names) in enumerate(groups):
        share = len(own) / sum(len(later) for later, _ in groups[number:])
        search, was = searched(own, names, max(int(left * share), 1))
        left -= search.spent
        best = [
            choice
            for choice in search.best(settings.keep)
            if was.faults or search.tried[choice].published < was.published
        ]
        options.append((own, best))
        searches.append(_summary(search, was, bool(best), names & targets, names - targets))

    say("")
    judge, warnings = Judge(start, targets, settings), list[str]()
    candidates: list[Candidate] = []
    stuck = any(each.outcome == "nothing valid" for each in searches)
    for rank in range(0 if stuck else max(len(best) for _, best in options)):
        chosen = [
            pair
            for own, best in options
            if best
            for pair in zip(own, best[min(rank, len(best) - 1)], strict=True)
        ]
        # The whole design, with every procedure, has the last word.
        result = assess(varied(design, [each for each, _ in chosen], tuple(index for _, index in chosen)))
        if faults := judge(result).faults:
            warnings.append(
                f"A design was dropped when assessed whole: {faults[0].reason}: {faults[0].detail}."
            )
        else:
            values = {each.name: each.values[index].text for each, index in chosen if each.is_changed(index)}
            shown = tuple(values.get(each.name, each.designed) for each in free)
            candidates.append(_candidate(f"best-{len(candidates) + 1}.toml", result, shown, judge))

    faults_before, last = judge(start).faults, candidates[0].assessment if candidates else start
    warnings += [
        f"{name} fails {counted(len(each.failed_checks), 'check')}, as it did before. "
        "It is not among those optimised."
        for name, each in last.procedures.items()
        if each.failed_checks and name not in targets
    ]
    return OptimiseResult(
        aerodrome=start.aerodrome,
        complete=last.complete,
        seed=seed,
        outcome=_outcome(bool(candidates), bool(faults_before)),
        warnings=(*last.warnings, *warnings),
        faults_before=tuple(f"{each.reason}: {each.detail}" for each in faults_before),
        variables=tuple(
            FreeVariable(
                each.name, each.designed, each.values[0].text, each.values[-1].text, len(each.values)
            )
            for each in free
        ),
        searches=tuple(searches),
        candidates=tuple(candidates),
        inputs=start.inputs,
        before=start,
    )


def _outcome(found: bool, began_invalid: bool) -> Outcome:
    if began_invalid:
        return "made valid" if found else "nothing valid"
    return "improved" if found else "nothing better"


def _summary(search: Search, was: Score, found: bool, targets: set[str], guarded: set[str]) -> Searched:
    progress: list[tuple[int, float]] = []
    for number, score in enumerate(search.tried.values(), 1):
        if not score.faults and (not progress or score.published < progress[-1][1]):
            progress.append((number, score.published))
    return Searched(
        tuple(sorted(targets)),
        tuple(sorted(guarded)),
        _outcome(found, bool(was.faults)),
        len(search.tried),
        sum(not each.faults for each in search.tried.values()),
        tuple(_obstructions(list(search.tried.values()))),
        tuple(progress),
    )


def _obstructions(scores: Sequence[Score]) -> Iterator[Obstruction]:
    counts = Counter(
        reason for score in scores for reason in dict.fromkeys(each.reason for each in score.faults)
    )
    for reason, count in counts.most_common():
        faults = (each for score in scores for each in score.faults if each.reason == reason)
        yield Obstruction(reason, count, min(faults, key=lambda each: each.size).detail)


def _candidate(
    file: str, result: AssessmentResult, values: tuple[str | None, ...], judge: Judge
) -> Candidate:
    before, after = published_figures(judge.start), published_figures(result)
    aimed = compare({key: before.pop(key) for key in judge.aims}, {key: after.pop(key) for key in judge.aims})
    return Candidate(
        file,
        judge(result).published,
        values,
        aimed,
        changes_among(compare(before, after)),
        key_changes(judge.start.design, result.design),
        fix_moves(judge.start.design, result.design),
        result.design,
        result,
    )
