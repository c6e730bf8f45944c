"""An assessed design as ARINC 424 records of 132 columns."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from pansops.assessment.results import AssessmentResult, ProcedureResult
from pansops.design.approaches import Approach
from pansops.design.procedures import AnyProcedure, Arrival, Departure, Holding, Msa
from pansops.errors import InputError
from pansops.export.arinc424.approaches import (
    approach_ident,
    approach_records,
    path_point_record,
    transition_records,
)
from pansops.export.arinc424.legs import TURNS, leg_fields, route_records
from pansops.export.arinc424.names import Coder, capitals, highest, lowest_ft, unique
from pansops.export.arinc424.places import aerodrome_record, navaid_records, runway_record, waypoint_record
from pansops.tabular.arinc424 import LENGTH, section_of
from pansops.units import KT, NM, round_up

_NUMBERED = 123
_MOST_SECTORS = 7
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
            coder.notes.append(f"procedures.{name}: it fails {failed} check(s).")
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
        records = _route(coder, subject, ident, procedure)
        if ident != name.upper():
            coder.notes.append(f"{subject} is coded as {ident}.")
        return records
    if isinstance(procedure, Holding):
        holds = used.setdefault("holding", set())
        holds.add(name)
        return [_hold(coder, subject, procedure, len(holds))]
    if isinstance(procedure, Msa):
        return [_msa(coder, subject, procedure, found)]
    raise InputError(f"no record is written for its type, {procedure.type}.")


def _route(coder: Coder, subject: str, ident: str, procedure: Departure | Arrival) -> list[str]:
    is_rnav = procedure.navigation != "conventional"
    if procedure.navigation not in ("conventional", "RNAV 1"):
        coder.notes.append(
            f"{subject}: it is coded as RNAV, without its specification, {procedure.navigation}."
        )
    if isinstance(procedure, Arrival):
        entries = {name: leg_fields(coder, subject, legs) for name, legs in procedure.transitions.items()}
        rows = leg_fields(coder, subject, procedure.legs)
        return [
            *transition_records(coder, subject, "PE", ident, "4" if is_rnav else "1", entries),
            *route_records(coder, "PE", ident, "5" if is_rnav else "2", "ALL", rows),
        ]
    if not procedure.legs:
        raise InputError("an omnidirectional departure has no legs.")
    legs = [
        leg.replace(navaid=procedure.navaid)
        if leg.path in (None, "TF", "CF", "FA", "FM") and not leg.navaid
        else leg
        for leg in procedure.legs
    ]
    runway = coder.point("ident", f"RW{procedure.runway}")["ident"]
    return route_records(
        coder, "PD", ident, "4" if is_rnav else "1", runway, leg_fields(coder, subject, legs, "TF")
    )


def _hold(coder: Coder, subject: str, hold: Holding, number: int) -> str:
    if lost := [
        key for key in ("navaid", "crossing", "navigation", "rnp", "turbulence") if getattr(hold, key)
    ]:
        coder.notes.append(f"{subject}: a holding record has no place for its {', '.join(lost)}.")
    top = hold.max_altitude or hold.altitude
    seconds = hold.time.si if hold.time else 90 if top.ft > 14000.5 else 60
    return coder.record(
        "EP",
        **coder.point("fix", hold.fix),
        duplicate=f"{number:02}",
        course=coder.course(hold.course),
        turn=TURNS[hold.turn],
        length=f"{round(hold.distance.m / NM * 10):03}" if hold.distance else "",
        time="" if hold.distance else f"{round(seconds / 6):02}",
        altitude=lowest_ft(hold.altitude),
        max_altitude=max(highest(top.ft, 5), lowest_ft(hold.altitude)),
        speed=highest(hold.speed.si / KT, 3) if hold.speed else "",
    )


def _msa(coder: Coder, subject: str, msa: Msa, found: ProcedureResult) -> str:
    """Each sector has its designed altitude, or the assessed one where that is higher."""
    if len(found.sectors) > _MOST_SECTORS:
        raise InputError(f"a record holds {_MOST_SECTORS} sectors, and it has {len(found.sectors)}.")
    groups = []
    for each in found.sectors:
        if each.designed_ft is not None and each.designed_ft < each.altitude_ft:
            coder.notes.append(
                f"{subject}: {each.name} is coded at {each.altitude_ft} ft, above its designed altitude."
            )
        hundreds = int(round_up(max(each.altitude_ft, each.designed_ft or 0, 0), 100)) // 100
        is_round = each.from_deg % 360 == each.to_deg % 360
        start, end = (180, 180) if is_round else (each.from_deg % 360, each.to_deg % 360)
        groups.append(f"{start:03}{end:03}{hundreds:03}{int(round_up(each.outer_nm, 1)):02}")
    centre = coder.point("centre", msa.centre) or {"centre": coder.airport, "centre_section": "PA"}
    return coder.record("PS", **centre, sectors="".join(groups), north=found.sectors[0].north[0].upper())
