"""Every published figure and check of a result, under keys that hold from one design to the next."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from pansops.assessment.results import AssessmentResult, ProcedureResult
from pansops.design.approaches import Approach
from pansops.design.model import Design
from pansops.design.procedures import Circling, Taa
from pansops.procedures.layout import Check
from pansops.results import UNSTORED

Kind = Literal["minimum", "climb", "sector", "segment", "turn altitude", "temperature", "data", "check"]


class Key(NamedTuple):
    procedure: str
    kind: Kind
    name: str
    line: str = ""
    category: str = ""


@dataclass(frozen=True)
class Reading:
    """A figure as published. `value` is in the unit of `text`: an OCA, a gradient, an altitude."""

    text: str
    value: float | None = None
    controlling: str | None = None
    passed: bool | None = None
    # Higher is worse, compared in order.
    burden: tuple[float, ...] = field(default=(), metadata=UNSTORED)

    @property
    def shown(self) -> tuple[str, bool | None]:
        return self.text, self.passed


Readings = dict[Key, Reading]


def readings(result: AssessmentResult) -> Readings:
    found: Readings = {}
    for name, procedure in result.procedures.items():
        for key, reading in _of(name, procedure):
            unique, count = key, 1
            while unique in found:
                count += 1
                unique = key._replace(name=f"{key.name} ({count})")
            found[unique] = reading
    return found


def _of(name: str, procedure: ProcedureResult) -> Iterator[tuple[Key, Reading]]:
    for each in (*procedure.minima, *procedure.other_minima):
        label = "OCA (OCH)"
        if each.without_step_down:
            label += " without step-down"
        nominal = procedure.minima[0].climb_gradient_percent
        if each.climb_gradient_percent is not None and each.climb_gradient_percent != nominal:
            label += f" at {each.climb_gradient_percent:g} % climb"
        text, burden = f"{each.oca_ft} ({each.och_ft}) ft", (each.oca_ft, each.och_ft)
        yield (
            Key(name, "minimum", label, each.line, each.category),
            Reading(text, each.oca_ft, each.controlling, burden=burden),
        )
    for climb in procedure.climbs:
        text = f"{climb.pdg_percent:g} %" + (f" to {climb.until_ft} ft" if climb.until_ft else "")
        weight = climb.pdg_percent, climb.until_ft or 0
        close_in = sorted(climb.close_in)
        sector = f", {climb.sector}" if climb.sector else ""
        for category in climb.categories or ("",):
            yield (
                Key(name, "climb", f"PDG{sector}", "", category),
                Reading(text, climb.pdg_percent, climb.controlling, burden=weight),
            )
            yield (
                Key(name, "climb", f"close-in obstacles{sector}", "", category),
                Reading(", ".join(close_in) or "none"),
            )
    for area in procedure.sectors:
        yield Key(name, "sector", area.name), _altitude(area.altitude_ft, area.controlling)
    for level in (*procedure.segments, *procedure.turn_altitudes):
        kind: Kind = "segment" if any(level is each for each in procedure.segments) else "turn altitude"
        for category in level.categories or ("",):
            key = Key(name, kind, level.name, level.line or "", category)
            yield key, _altitude(level.minimum_altitude_ft, level.controlling)
    for figure in procedure.figures:
        if figure.group == "temperature" and figure.name.endswith("to publish"):
            key = Key(name, "temperature", figure.name.replace("to publish", "temperature"))
            for each_key in _spread(key, figure.lines, figure.categories, procedure):
                yield each_key, Reading(_amount(figure.value, figure.unit))
    gaps = "; ".join(procedure.gaps)
    yield Key(name, "data", "completeness"), Reading(gaps or "complete", passed=procedure.complete)
    for check in procedure.checks:
        for key in _spread(Key(name, "check", check.rule), check.lines, check.categories, procedure):
            yield key, Reading(check_text(check), passed=check.passed)


def _spread(key: Key, lines: Iterable[str], categories: Iterable[str], of: ProcedureResult) -> Iterator[Key]:
    """A result joins the lines and categories that agree, and these differ from design to design."""
    for line in tuple(lines) or of.lines or ("",):
        for category in tuple(categories) or of.categories or ("",):
            yield key._replace(line=line, category=category)


def _altitude(feet: int, controlling: str | None) -> Reading:
    return Reading(f"{feet} ft", feet, controlling, burden=(feet,))


def _amount(value: float | str, unit: str) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.10g}{'°' if unit in ('°', 'deg') else ' ' + unit}".strip()


def check_text(check: Check) -> str:
    limit = f"{check.relation} {_amount(check.limit, check.unit)}".strip()
    return f"{_amount(check.value, check.unit)}; needs {limit}"


@dataclass(frozen=True)
class Cause:
    """`alone` is the figure with this change and no other, where there were others."""

    factor: Literal["design", "criteria", "terrain", "obstacles"]
    obstacles: tuple[str, ...] = ()
    alone: str | None = None


Verdict = Literal["worse", "better", "changed", "added", "removed", "same"]


@dataclass(frozen=True)
class Compared:
    """One figure or check, for all the lines and categories in which it reads the same."""

    procedure: str
    kind: Kind
    name: str
    lines: tuple[str, ...]
    categories: tuple[str, ...]
    before: Reading | None
    after: Reading | None
    verdict: Verdict
    causes: tuple[Cause, ...] = ()

    @property
    def label(self) -> str:
        categories = f"Cat {', '.join(self.categories)}" if self.categories else ""
        return ", ".join(filter(None, (self.name, *self.lines, categories)))


def verdict(before: Reading | None, after: Reading | None) -> Verdict:
    if after is None:
        return "removed"
    if before is None:
        return "worse" if after.passed is False else "added"
    if before.shown == after.shown:
        return "same"
    if before.passed != after.passed:
        return "better" if after.passed else "worse"
    if before.burden == after.burden:
        return "changed"
    return "better" if after.burden < before.burden else "worse"


def compare(
    before: Readings, after: Readings, causes: dict[Key, tuple[Cause, ...]] | None = None
) -> tuple[Compared, ...]:
    by_category: dict[Compared, list[str]] = {}
    order = list(dict.fromkeys(key.procedure for key in (*after, *before)))
    for key in sorted(after | before, key=lambda key: order.index(key.procedure)):
        old, new = before.get(key), after.get(key)
        row = Compared(
            *key[:3], (key.line,), (), old, new, verdict(old, new), causes.get(key, ()) if causes else ()
        )
        by_category.setdefault(row, []).extend(filter(None, [key.category]))
    by_line: dict[Compared, list[str]] = {}
    for row, categories in by_category.items():
        joined = replace(row, lines=(), categories=tuple(categories))
        by_line.setdefault(joined, []).extend(filter(None, row.lines))
    return tuple(replace(row, lines=tuple(lines)) for row, lines in by_line.items())


def only(design: Design, names: Iterable[str]) -> Design:
    """With these procedures, and the approaches that they rest on."""
    kept = set(names) & design.procedures.keys()
    approaches = [name for name, each in design.procedures.items() if isinstance(each, Approach)]
    for procedure in [design.procedures[name] for name in kept]:
        if isinstance(procedure, Taa):
            kept.add(procedure.approach)
        elif isinstance(procedure, Circling):
            kept.update(approaches if procedure.approaches is None else procedure.approaches)
    return design.replace(procedures={name: each for name, each in design.procedures.items() if name in kept})
