"""An assessed design as ARINC 424 records of 132 columns."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from pansops.assessment.results import AssessmentResult, ProcedureResult
from pansops.design.approaches import Approach
from pansops.design.procedures import AnyProcedure, Arrival, Departure, Holding, Msa
from pansops.errors import InputError, counted
from pansops.export.arinc424.approaches import approach_ident, approach_records, path_point_record
from pansops.export.arinc424.names import Coder, capitals, unique
from pansops.export.arinc424.places import aerodrome_record, navaid_records, runway_record, waypoint_record
from pansops.export.arinc424.terminal import hold_record, msa_record, sid_or_star_records
from pansops.tabular.arinc424 import LENGTH, section_of

_NUMBERED = 123
_UNKNOWN = "Area and ICAO codes and frequencies are blank, and the cycle is 0000. Categories and OCA/H are not coded."


@dataclass(frozen=True)
class Coded:
    """`notes` say what could not be coded. They are also in the header records of `text`."""

    text: str
    notes: tuple[str, ...]


def to_arinc424(result: AssessmentResult) -> str:
    return code_arinc424(result).text


def code_arinc424(result: AssessmentResult) -> Coded:
    design, coder = result.design, Coder(result.design)
    records = [aerodrome_record(coder), *(waypoint_record(coder, name) for name in design.fixes)]
    for name, runway in design.runways.items():
        with _attempt(coder, f"runways.{name}"):
            records.append(runway_record(coder, name, runway))
    for name, navaid in design.navaids.items():
        with _attempt(coder, f"navaids.{name}"):
            records += navaid_records(coder, name, navaid)
    used: dict[str, set[str]] = {}
    for name, procedure in design.procedures.items():
        with _attempt(coder, f"procedures.{name}"):
            records += _procedure(coder, name, procedure, result.procedures[name], used)
        if failed := len(result.procedures[name].failed_checks):
            coder.notes.append(f"procedures.{name}: it fails {counted(failed, 'check')}.")
    if not result.complete:
        coder.notes.append("The assessment is incomplete.")

    notes = tuple(dict.fromkeys(coder.notes))
    header = _header([f"pansops {result.version}: {coder.airport}. {result.notice}", _UNKNOWN, *notes])
    records.sort(key=lambda record: (section_of(record), record[13:19] if record[4] != "E" else ""))
    numbered = (f"{each[:_NUMBERED]}{number % 100_000:05}0000" for number, each in enumerate(records, 1))
    return Coded("".join(f"{line}\n" for line in (*header, *numbered)), notes)


@contextmanager
def _attempt(coder: Coder, subject: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        coder.notes.append(f"{subject} is not coded: {error}")


def _header(paragraphs: list[str]) -> Iterator[str]:
    texts = ("".join(sign if " " <= sign <= "~" else "?" for sign in each) for each in paragraphs)
    lines = (line for text in texts for line in textwrap.wrap(text, LENGTH - 6, subsequent_indent="  "))
    for number, line in enumerate(lines, 1):
        yield f"HDR{min(number, 99):02} {line}".ljust(LENGTH)


def _procedure(
    coder: Coder, name: str, procedure: AnyProcedure, found: ProcedureResult, used: dict[str, set[str]]
) -> list[str]:
    subject = f"procedures.{name}"
    if isinstance(procedure, Approach):
        idents = used.setdefault("approach", set())
        idents.add(ident := approach_ident(coder, name, procedure, idents))
        records = approach_records(coder, subject, ident, procedure)
        return [*records, path_point_record(coder, ident, found.fas.decoded)] if found.fas else records
    if isinstance(procedure, Departure | Arrival):
        # SIDs from different runways may share a name.
        idents = used.setdefault(f"{procedure.type} {getattr(procedure, 'runway', '')}", set())
        wanted = capitals(name.partition("-")[0] if name.partition("-")[0][-1:].isdigit() else name)
        idents.add(ident := unique(wanted, 6, idents))
        records = sid_or_star_records(coder, subject, ident, procedure)
        if ident != name.upper():
            coder.notes.append(f"{subject} is coded as {ident}.")
        return records
    if isinstance(procedure, Holding):
        holds = used.setdefault("holding", set())
        holds.add(name)
        return [hold_record(coder, subject, procedure, len(holds))]
    if isinstance(procedure, Msa):
        return [msa_record(coder, subject, procedure, found)]
    raise InputError(f"no record is written for its type, {procedure.type}.")
