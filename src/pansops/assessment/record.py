"""The design record: what a result rests on, gathered from all its procedures."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import TYPE_CHECKING

from pansops.criteria.catalogue import STANDINGS
from pansops.criteria.in_force import Criteria
from pansops.criteria.values import Standing
from pansops.design.provenance import Input
from pansops.design.record import Record, Source

if TYPE_CHECKING:
    from pansops.assessment.results import ProcedureResult

_NOT_ASSESSED = "Not assessed: "


@dataclass(frozen=True)
class CriterionUsed:
    """`standard` is the catalogue's value where the design overrides it."""

    key: str
    value: str
    standard: str | None
    meaning: str
    standing: Standing
    source: str


def criteria_used(criteria: Criteria) -> tuple[CriterionUsed, ...]:
    return tuple(
        CriterionUsed(
            each.key,
            criteria.overrides.get(each.key, each.value).text,
            each.value.text if each.key in criteria.overrides else None,
            each.meaning,
            each.standing,
            each.source,
        )
        for each in criteria.used
    )


@dataclass(frozen=True)
class Omission:
    text: str
    procedures: tuple[str, ...]


@dataclass(frozen=True)
class Deviation:
    key: str
    meaning: str
    value: str
    standard: str
    procedures: tuple[str, ...]
    justification: str | None


@dataclass(frozen=True)
class DataSource:
    name: str
    origin: str | None
    date: str | None


@dataclass(frozen=True)
class DesignRecord:
    """`standings` has the keys of the criteria used as they stand. `sources` go with the result's inputs."""

    organisation: str | None
    reference: str | None
    revision: str | None
    date: str | None
    designer: str | None
    checker: str | None
    assumptions: tuple[str, ...]
    not_assessed: tuple[Omission, ...]
    deviations: tuple[Deviation, ...]
    standings: dict[Standing, tuple[str, ...]]
    sources: tuple[DataSource, ...]


def design_record(
    given: Record, procedures: Mapping[str, "ProcedureResult"], inputs: Iterable[Input]
) -> DesignRecord:
    used: dict[CriterionUsed, list[str]] = defaultdict(list)
    left_out: dict[str, list[str]] = defaultdict(list)
    for name, procedure in procedures.items():
        for criterion in procedure.criteria:
            used[criterion].append(name)
        for note in (each for each in procedure.notes if each.startswith(_NOT_ASSESSED)):
            left_out[note.removeprefix(_NOT_ASSESSED)].append(name)
    sources = [(each.name, _source(given, each.name)) for each in inputs]
    return DesignRecord(
        given.organisation,
        given.reference,
        given.revision,
        str(given.date) if given.date else None,
        given.designer,
        given.checker,
        given.assumptions,
        tuple(Omission(text, tuple(names)) for text, names in left_out.items()),
        tuple(
            Deviation(
                each.key,
                each.meaning,
                each.value,
                each.standard,
                tuple(names),
                _justification(given, each.key),
            )
            for each, names in used.items()
            if each.standard
        ),
        {
            standing: tuple(
                sorted({each.key for each in used if each.standing == standing and not each.standard})
            )
            for standing in STANDINGS
        },
        tuple(DataSource(name, each.origin, str(each.date) if each.date else None) for name, each in sources),
    )


def unused_entries(given: Record, record: DesignRecord) -> Iterator[str]:
    """Or a misspelt name would leave the record silently short."""
    for pattern in given.sources:
        if not any(_fits(each.name, pattern) for each in record.sources):
            yield f"record.sources names '{pattern}', which is none of the design's files."
    for key in given.justifications:
        if not any(key in (each.key, each.key[:-2]) for each in record.deviations):
            yield f"record.justifications names '{key}', which is no deviation."


def _fits(name: str, pattern: str) -> bool:
    return name == pattern or fnmatchcase(name, pattern) or fnmatchcase(name.rpartition("/")[2], pattern)


def _source(given: Record, name: str) -> Source:
    return next((each for pattern, each in given.sources.items() if _fits(name, pattern)), Source())


def _justification(given: Record, key: str) -> str | None:
    """A plain key reaches every category, whose keys end in its letter."""
    return given.justifications.get(key) or given.justifications.get(key[:-2] if key[-2] == "_" else key)
