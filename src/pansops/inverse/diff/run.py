"""Two designs, or one design with two sets of obstacles: what changed, and why."""

import os
from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path

from pansops.assessment.results import AssessmentResult
from pansops.assessment.run import assess
from pansops.design.loading import loaded
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.design.sources import ObstacleFile
from pansops.errors import InputError, suggest
from pansops.inverse.comparison import Factor, changes_among, compare
from pansops.inverse.diff.causes import Inquiry, Side, anchored
from pansops.inverse.diff.obstacles import by_id, obstacle_changes
from pansops.inverse.diff.results import DiffResult
from pansops.inverse.edits import fix_moves, key_changes
from pansops.inverse.published import published_figures, unreadable_rows
from pansops.obstacles.reader import read_obstacles
from pansops.obstacles.terrain.ground import ground_of

Source = Design | str | PathLike[str]

_LAYOUT = ("aerodrome", "runways", "navaids", "fixes", "procedures")


def diff(
    before: Source,
    after: Source | None = None,
    *,
    obstacles: str | PathLike[str] | None = None,
    replacing: str | None = None,
    add: Sequence[str | PathLike[str]] | str | PathLike[str] = (),
) -> DiffResult:
    """Compares two designs, or a design with itself under other obstacle data.

    The file `obstacles` takes the place, and the keys, of the later design's obstacle file; `replacing` names
    that file if there are several. Those of `add` are read after the design's own.
    """
    added = [add] if isinstance(add, str | PathLike) else add
    if after is None and obstacles is None and not added:
        raise InputError("there is nothing to compare. Give a second design, or other obstacles.")
    first = loaded(before)
    later = first if after is None else loaded(after)
    second = _with_data(later, obstacles, replacing, added)
    old, new = _side(first), _side(second)
    keys, moves = key_changes(first, second), fix_moves(first, second)
    changes = obstacle_changes(old.obstacles, new.obstacles)
    differs: dict[Factor, bool] = {
        "design": _hashes(old, "procedure") != _hashes(new, "procedure")
        or (_layout(first) != _layout(second) and any(each.key.startswith(_LAYOUT) for each in keys)),
        "criteria": first.criteria != second.criteria
        or any(
            each.criteria != second.procedures.get(name, each).criteria
            for name, each in first.procedures.items()
        ),
        "terrain": _hashes(old, "terrain") != _hashes(new, "terrain")
        or [each.replace(file="-") for each in first.terrain]
        != [each.replace(file="-") for each in second.terrain],
        "obstacles": bool(changes) or unreadable_rows(old.result) != unreadable_rows(new.result),
    }
    # The same raster in another place may have other files beside it that say where it lies.
    elsewhere = anchored(first.terrain, first.folder) != anchored(second.terrain, second.folder)
    factors = [name for name, holds in differs.items() if holds or (name == "terrain" and elsewhere)]
    altered = {each.obstacle for each in changes if each.kinds not in (("renamed",), ("description",))}
    inquiry = Inquiry(old, new, factors, altered)
    causes = inquiry.causes()
    blamed = {cause.factor for each in causes.values() for cause in each}
    figures = compare(old.figures, new.figures, causes)
    return DiffResult(
        aerodrome=second.aerodrome.id,
        complete=old.result.complete and new.result.complete,
        changes=changes_among(figures),
        factors=tuple(name for name, holds in differs.items() if holds or name in blamed),
        warnings=tuple(dict.fromkeys((*_warnings(old.result, new.result), *inquiry.warnings))),
        keys=keys,
        fixes=moves,
        obstacles=changes,
        figures=figures,
        inputs_before=old.result.inputs,
        # With other data it is a changed copy, which would hide the file that it came from.
        inputs=(Input.of_design(later), *new.result.inputs[1:]),
        before=old.result,
        after=new.result,
    )


def _with_data(
    design: Design,
    obstacles: str | PathLike[str] | None,
    replacing: str | None,
    add: Sequence[str | PathLike[str]],
) -> Design:
    if obstacles is None and replacing:
        raise InputError("replacing: give the obstacles that replace it.")
    if obstacles is None and not add:
        return design
    sources = list(design.obstacles)
    if obstacles is not None:
        files = {at: each for at, each in enumerate(sources) if isinstance(each, ObstacleFile)}
        names = [each.file.as_posix() for each in files.values()]
        chosen = [
            at for at, each in files.items() if replacing in (None, each.file.as_posix(), each.file.name)
        ]
        if not files:
            raise InputError("obstacles: the design names no obstacle file to replace. Add the file instead.")
        if len(chosen) != 1:
            raise InputError(
                f"replacing: name the one obstacle file that is replaced. {suggest(replacing or '', names)}"
            )
        sources[chosen[0]] = files[chosen[0]].replace(file=_beside(obstacles, design))
    return design.replace(obstacles=(*sources, *(ObstacleFile(file=_beside(each, design)) for each in add)))


def _beside(file: str | PathLike[str], design: Design) -> Path:
    """As the design would name it, so that the result does not depend on where the folder is."""
    if not Path(file).is_file():
        raise InputError(f"{file}: no such file. Give a file of obstacles.")
    try:
        return Path(os.path.relpath(Path(file).resolve(), design.folder.resolve()))
    except ValueError:  # Windows has no relative path to another drive.
        return Path(file).resolve()


def _side(design: Design) -> Side:
    result = assess(design)
    with ground_of(design, result.plane) as ground:
        reading, _ = read_obstacles(design.obstacles, design.folder, ground)
    return Side(design, result, published_figures(result), by_id(reading.records))


def _layout(design: Design) -> object:
    procedures = {name: each.replace(criteria={}) for name, each in design.procedures.items()}
    return design.aerodrome, design.runways, design.navaids, design.fixes, procedures


def _hashes(side: Side, role: str) -> list[str]:
    return [each.sha256 for each in side.result.inputs if each.role == role]


def _warnings(before: AssessmentResult, after: AssessmentResult) -> Iterator[str]:
    if before.aerodrome != after.aerodrome:
        yield f"These are designs for two aerodromes, {before.aerodrome} and {after.aerodrome}."
    yield from (each if each in before.warnings else f"After: {each}" for each in after.warnings)
    yield from (f"Before: {each}" for each in before.warnings if each not in after.warnings)
