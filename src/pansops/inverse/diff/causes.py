"""Finds what changed a figure, by assessing designs that have some of the changes and not the others."""

import glob
import os
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, get_args

from pansops.assessment.results import AssessmentResult
from pansops.assessment.run import assess
from pansops.design.model import Design
from pansops.design.sources import DataFile, Obstacle
from pansops.errors import InputError
from pansops.inverse.comparison import Cause, Factor
from pansops.inverse.published import Figures, Key, published_figures
from pansops.inverse.subset import only
from pansops.obstacles.records import ObstacleRecord

MOST_SUSPECTS = 25


@dataclass(frozen=True)
class Side:
    design: Design
    result: AssessmentResult
    figures: Figures
    obstacles: Mapping[str, Sequence[ObstacleRecord]]


def anchored(sources: Sequence[Any], folder: Path) -> tuple[Any, ...]:
    """Data files named so that a design in any folder finds them."""

    def file(name: Path) -> Path:
        text = str(name).replace("\\", "/")
        whole = folder.resolve() / text
        if whole.is_file():
            return whole.parent.resolve() / whole.name
        return Path(os.path.normpath(Path(glob.escape(str(folder.resolve()))) / text))

    return tuple(
        each.replace(file=file(each.file)) if isinstance(each, DataFile) else each for each in sources
    )


def _shown(found: Figures, key: Key) -> object:
    return found[key].shown if key in found else None


class Inquiry:
    """A factor is a cause if it changes the figure when it is the first change made, or the last."""

    def __init__(
        self, before: Side, after: Side, factors: Sequence[Factor], changed: Collection[str]
    ) -> None:
        self.before, self.after, self.factors, self.changed = before, after, factors, changed
        self.keys = [
            key
            for key in after.figures | before.figures
            if _shown(before.figures, key) != _shown(after.figures, key)
        ]
        self.warnings: list[str] = []
        self._all = frozenset(factors)
        self._mixed: dict[frozenset[Factor], Side | None] = {frozenset(): before, self._all: after}

    def causes(self) -> dict[Key, tuple[Cause, ...]]:
        found: dict[Key, list[Cause]] = {key: [] for key in self.keys}
        for factor in self.factors if self.keys else ():
            alone = self._with(frozenset([factor]))
            steps = [(self._with(self._all - {factor}), self.after), (self.before, alone)]
            named: dict[Key, set[str]] = {}
            for old, new in steps[: len(self.factors)]:
                if old and new:
                    keys = [key for key in self.keys if _shown(old.figures, key) != _shown(new.figures, key)]
                    unnamed = [key for key in keys if not named.get(key)]
                    blamed = self._obstacles(old, new, unnamed) if factor == "obstacles" else {}
                    for key in keys:
                        named.setdefault(key, set()).update(blamed.get(key, ()))
            for key, names in named.items():
                reading = alone.figures.get(key) if alone and len(self.factors) > 1 else None
                found[key].append(Cause(factor, tuple(sorted(names)), reading.text if reading else None))
        return {key: tuple(each) for key, each in found.items()}

    def _with(self, taken: frozenset[Factor]) -> Side | None:
        """The earlier design with only these changes. None if they do not make a design."""
        if taken not in self._mixed:
            side = {name: self.after if name in taken else self.before for name in get_args(Factor)}
            try:
                design = _mix(*(each.design for each in side.values()))
                names = {key.procedure for key in self.keys} & design.procedures.keys()
                result = assess(design := only(design, names or design.procedures))
                self._mixed[taken] = Side(
                    design, result, published_figures(result), side["obstacles"].obstacles
                )
            except InputError:
                self._mixed[taken] = None
                self.warnings.append(
                    f"The change of {' and '.join(sorted(taken))} cannot be assessed without the other changes, "
                    "so a figure may have a cause that is not listed."
                )
        return self._mixed[taken]

    def _obstacles(self, old: Side, new: Side, keys: Sequence[Key]) -> dict[Key, set[str]]:
        """The two sides differ in their obstacles alone."""
        blamed: dict[Key, set[str]] = defaultdict(set)
        for key in keys:
            was, now = old.figures.get(key), new.figures.get(key)
            if len(self.changed) == 1 and key.kind != "data":
                blamed[key].update(self.changed)
            elif was and now and was.burden != now.burden:
                # What sets the higher figure was not there, as it is, to set the lower.
                higher = max(was, now, key=lambda each: each.burden)
                if higher.controlling is not None and higher.controlling in self.changed:
                    blamed[key].add(higher.controlling)
        # Trials are dear, and a check that passes either way is not worth one.
        rest = [key for key in keys if key not in blamed and key.kind != "data" and self._matters(key)]
        for name in dict.fromkeys(key.procedure for key in rest):
            blamed |= self._one_by_one(old, new, [key for key in rest if key.procedure == name])
        return blamed

    def _matters(self, key: Key) -> bool:
        return not all(side.figures[key].passed for side in (self.before, self.after) if key in side.figures)

    def _one_by_one(self, old: Side, new: Side, keys: Sequence[Key]) -> dict[Key, set[str]]:
        """Makes, then undoes, the change of each obstacle that is listed, among the listed obstacles only."""
        design = only(new.design, {key.procedure for key in keys})
        leading = [
            side.figures[key].controlling for key in keys for side in (new, old) if key in side.figures
        ]
        listed = _listed([old.result, new.result], design, [name for name in leading if name])
        suspects = [name for name in listed if name in self.changed]
        if len(suspects) > MOST_SUSPECTS:
            self.warnings.append(
                f"{len(suspects)} listed obstacles changed. The {MOST_SUSPECTS} most critical were tried one by one."
            )

        def trial(base: Side, other: Side, swapped: str | None) -> Figures:
            records = [
                each
                for name in listed
                for each in (other if name == swapped else base).obstacles.get(name, ())
            ]
            try:
                return published_figures(assess(design.replace(obstacles=tuple(map(_written, records)))))
            except InputError:
                return {}

        blamed: dict[Key, set[str]] = defaultdict(set)
        for base, other in (old, new), (new, old):
            if not (suspects and (waiting := [key for key in keys if key not in blamed])):
                break
            control = trial(base, other, None)
            # Unless the short list gives the same figure as all the data, a trial proves nothing.
            waiting = [
                key for key in waiting if control and _shown(control, key) == _shown(base.figures, key)
            ]
            for name in suspects[:MOST_SUSPECTS] if waiting else ():
                tried = trial(base, other, name)
                for key in waiting:
                    if tried and _shown(tried, key) != _shown(control, key):
                        blamed[key].add(name)
        return blamed


def _mix(layout: Design, criteria: Design, terrain: Design, obstacles: Design) -> Design:
    procedures = {
        name: each.replace(criteria=criteria.procedures.get(name, each).criteria)
        for name, each in layout.procedures.items()
    }
    return layout.replace(
        procedures=procedures,
        criteria=criteria.criteria,
        terrain=anchored(terrain.terrain, terrain.folder),
        obstacles=anchored(obstacles.obstacles, obstacles.folder),
    )


def _listed(results: Sequence[AssessmentResult], design: Design, first: Sequence[str]) -> list[str]:
    """The ids that either result names, the most critical first."""
    found = [
        each.procedures[name] for each in results for name in design.procedures if name in each.procedures
    ]
    names = list(first)
    for each in found:
        for figures in (
            each.minima,
            each.other_minima,
            each.climbs,
            each.sectors,
            each.segments,
            each.turn_altitudes,
        ):
            names += [figure.controlling for figure in figures if figure.controlling]
        names += [name for climb in each.climbs for name in climb.close_in]
    names += [name for each in design.procedures.values() for name in getattr(each, "exempt", ())]
    rows = [row for each in found for row in each.penetrations]
    rows += [row for each in found for surface in each.advisory_surfaces for row in surface.penetrations]
    rows.sort(key=lambda row: -(row.penetration_m or 0.0))
    return list(dict.fromkeys([*names, *(row.obstacle for row in rows)]))


def _written(record: ObstacleRecord) -> Obstacle:
    lengths = {
        "elevation": record.elevation_m,
        "horizontal_accuracy": record.horizontal_accuracy_m,
        "vertical_accuracy": record.vertical_accuracy_m,
    }
    keys: dict[str, Any] = {key: f"{m:.9f} m" for key, m in lengths.items() if m is not None}
    keys |= {"position": record.positions[0]} if record.shape == "point" else {record.shape: record.positions}
    return Obstacle(id=record.id, **keys)
