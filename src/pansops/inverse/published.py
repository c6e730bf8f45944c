"""Every published figure and check of a result, under keys that hold from one design to the next."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from pansops.assessment.results import AssessmentResult, ProcedureResult
from pansops.procedures.layout import Check
from pansops.results import UNSTORED
from pansops.units import with_unit

Kind = Literal["minimum", "climb", "sector", "segment", "turn altitude", "temperature", "data", "check"]

OCA, CLOSE_IN = "OCA/H", "close-in obstacles"


class Key(NamedTuple):
    procedure: str
    kind: Kind
    figure: str
    line: str = ""
    category: str = ""


@dataclass(frozen=True)
class PublishedFigure:
    """A figure as published. `value` is an OCA, a gradient or an altitude, in `unit`."""

    text: str
    value: float | None = None
    unit: Literal["ft", "%"] | None = None
    controlling: str | None = None
    passed: bool | None = None
    # Higher is worse, compared in order.
    burden: tuple[float, ...] = field(default=(), metadata=UNSTORED)

    @property
    def shown(self) -> tuple[str, bool | None]:
        return self.text, self.passed


Figures = dict[Key, PublishedFigure]


def published_figures(result: AssessmentResult) -> Figures:
    found: Figures = {}
    unreadable = unreadable_rows(result)
    for name, procedure in result.procedures.items():
        for key, reading in _of(name, procedure, unreadable):
            unique, count = key, 1
            while unique in found:
                count += 1
                unique = key._replace(figure=f"{key.figure} ({count})")
            found[unique] = reading
    return found


def unreadable_rows(result: AssessmentResult) -> int:
    return sum(each.unreadable for each in result.obstacles.exclusions)


def _of(name: str, procedure: ProcedureResult, unreadable: int) -> Iterator[tuple[Key, PublishedFigure]]:
    for each in (*procedure.minima, *procedure.other_minima):
        label = OCA
        if each.without_step_down:
            label += " without step-down"
        nominal = procedure.minima[0].climb_gradient_percent
        if each.climb_gradient_percent is not None and each.climb_gradient_percent != nominal:
            label += f" at {each.climb_gradient_percent:g} % climb"
        text, burden = f"{each.oca_ft} ({each.och_ft}) ft", (each.oca_ft, each.och_ft)
        yield (
            Key(name, "minimum", label, each.line, each.category),
            PublishedFigure(text, each.oca_ft, "ft", each.controlling, burden=burden),
        )
    for climb in procedure.climbs:
        text = f"{climb.pdg_percent:g} %" + (f" to {climb.until_ft} ft" if climb.until_ft else "")
        weight = climb.pdg_percent, climb.until_ft or 0
        close_in = sorted(climb.close_in)
        sector = f", {climb.sector}" if climb.sector else ""
        for category in climb.categories or ("",):
            yield (
                Key(name, "climb", f"PDG{sector}", "", category),
                PublishedFigure(text, climb.pdg_percent, "%", climb.controlling, burden=weight),
            )
            yield (
                Key(name, "climb", f"{CLOSE_IN}{sector}", "", category),
                PublishedFigure(", ".join(close_in) or "none"),
            )
    for area in procedure.sectors:
        yield (
            Key(name, "sector", f"sector altitude: {area.name}"),
            _altitude(area.altitude_ft, area.controlling),
        )
    for level in (*procedure.segments, *procedure.turn_altitudes):
        kind: Kind = "segment" if any(level is each for each in procedure.segments) else "turn altitude"
        for category in level.categories or ("",):
            key = Key(name, kind, f"minimum altitude: {level.name}", level.line or "", category)
            yield key, _altitude(level.minimum_altitude_ft, level.controlling)
    for figure in procedure.figures:
        if figure.group == "temperature" and figure.name.endswith("to publish"):
            key = Key(name, "temperature", figure.name.replace("to publish", "temperature"))
            for each_key in _spread(key, figure.lines, figure.categories, procedure):
                yield each_key, PublishedFigure(with_unit(figure.value, figure.unit))
    gaps, lacking = "; ".join(procedure.gaps) or "complete", (len(procedure.gaps), unreadable)
    yield Key(name, "data", "completeness"), PublishedFigure(gaps, passed=procedure.complete, burden=lacking)
    for check in procedure.checks:
        for key in _spread(Key(name, "check", check.rule), check.lines, check.categories, procedure):
            yield key, PublishedFigure(check_text(check), passed=check.passed)


def _spread(key: Key, lines: Iterable[str], categories: Iterable[str], of: ProcedureResult) -> Iterator[Key]:
    """A result joins the lines and categories that agree, and these differ from design to design."""
    for line in tuple(lines) or of.lines or ("",):
        for category in tuple(categories) or of.categories or ("",):
            yield key._replace(line=line, category=category)


def _altitude(feet: int, controlling: str | None) -> PublishedFigure:
    return PublishedFigure(f"{feet} ft", feet, "ft", controlling, burden=(feet,))


def check_text(check: Check) -> str:
    limit = f"{check.relation} {with_unit(check.limit, check.unit)}".strip()
    return f"{with_unit(check.value, check.unit)}; needs {limit}"
