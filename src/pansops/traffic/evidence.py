"""Accounts for every record of a survey, and says what weakens it."""

import datetime
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np
import polars as pl

from pansops.criteria.atmosphere import qnh_pa
from pansops.design.provenance import Input
from pansops.traffic.cleaning import SPIKE
from pansops.traffic.day import SILENCE, DayResult
from pansops.traffic.flights import NO_ALTITUDE
from pansops.traffic.readers.placing import placement_report
from pansops.traffic.readers.rows import CUT_SHORT, UNREADABLE
from pansops.traffic.results import Evidence, Qnh, RecordCount, RecordingRead, Tally
from pansops.traffic.series import LONGEST_STEP_S
from pansops.traffic.spool import UNIDENTIFIED, Spooled
from pansops.traffic.survey import Survey
from pansops.units import FT, NM

_FAR_M = 250 * NM
_FEW_READINGS = 3
_LISTED = 5
_SAME_MOVEMENT_S = 30.0
_MANY = 0.1  # of the records


def evidence(survey: Survey) -> Evidence:
    files, days = survey.files, survey.days
    dropped = sum([each.dropped for each in files] + [day.dropped for day in days], Counter[str]())
    examples = {
        why: f"{each.name}, {text}" for each in reversed(files) for why, text in each.examples.items()
    }
    repaired = sum((day.repaired for day in days), Counter[str]())
    records = RecordCount(
        sum(each.read for each in files),
        int(survey.flights["records"].sum()),
        dropped.total(),
        _tallies(dropped, examples),
        _tallies(repaired, {}),
    )
    qnh = tuple(_qnh(day) for day in days)
    gaps = [f"Incomplete: {gap}." for each in files for gap in _damage(each)]
    warnings = (
        *gaps,
        *survey.design.file_warnings,
        *(warning for each in files for warning in each.warnings),
        *survey.strips.warnings,
        *_of_altitudes(qnh),
        *_of_times(records, dropped[SPIKE], repaired[SILENCE]),
        *_of_flights(survey, dropped),
    )
    return Evidence(
        records,
        tuple(_read(each) for each in files),
        qnh,
        placement_report(survey.design.traffic),
        tuple(dict.fromkeys(warnings)),
        not gaps,
        (
            Input.of_design(survey.design),
            *(each.input for each in files),
            *(Input.of_file("strips", path) for path in survey.strips.files),
        ),
    )


def _tallies(counts: Counter[str], examples: Mapping[str, str]) -> tuple[Tally, ...]:
    ordered = sorted(counts.items(), key=lambda item: (-item[1], item[0]))
    return tuple(Tally(reason, count, examples.get(reason)) for reason, count in ordered if count)


def _read(file: Spooled) -> RecordingRead:
    first, last = (
        f"{datetime.datetime.fromtimestamp(each + file.shift, datetime.UTC):%Y-%m-%dT%H:%M:%SZ}"
        if file.stretches
        else None
        for each in (file.first, file.last)
    )
    return RecordingRead(file.name, ", ".join(file.formats), file.read, first, last)


def _damage(file: Spooled) -> Iterator[str]:
    if file.broken:
        yield f"{file.name} is gzip that is cut short or damaged, and what follows the break is lost"
    for reason, count in sorted(file.dropped.items()):
        if reason in (UNREADABLE, CUT_SHORT) and count:
            first = f"; the first is {file.examples[reason]}" if reason in file.examples else ""
            yield f"{file.name}: {count:,} of {file.read:,} records could not be used ({reason}){first}"


def _qnh(day: DayResult) -> Qnh:
    method, corrections = day.altimetry.method, day.altimetry.corrections_m
    median = float(np.median(corrections))
    middle, lowest, highest = (
        round(qnh_pa(each) / 100, 1) if method in ("given", "estimated") else None
        for each in (median, corrections.min(), corrections.max())
    )
    readings = len(corrections) if method == "estimated" else 0
    return Qnh(str(day.date), method, middle, lowest, highest, round(median / FT), readings)


def _of_altitudes(qnh: tuple[Qnh, ...]) -> Iterator[str]:
    def listed(days: list[str]) -> str:
        return ", ".join(days[:_LISTED]) + (
            f" and {len(days) - _LISTED} more days" if len(days) > _LISTED else ""
        )

    if unknown := [each.date for each in qnh if each.method == "unknown"]:
        yield (
            f"No aircraft gave an altitude on the ground on {listed(unknown)}, so altitudes are pressure altitudes "
            'and may be hundreds of feet out. Give qnh under [traffic], such as qnh = "1021 hPa".'
        )
    if few := [each.date for each in qnh if 0 < each.readings < _FEW_READINGS]:
        yield f"The QNH on {listed(few)} rests on fewer than {_FEW_READINGS} aircraft."
    if len(qnh) > 2 and qnh[0].method == "given":
        yield f"One QNH is used for all {len(qnh)} days. Without the qnh key it is estimated hour by hour."


def _of_times(records: RecordCount, spikes: int, silences: int) -> Iterator[str]:
    if spikes > _MANY * records.read:
        yield (
            f"{spikes:,} of {records.read:,} records were dropped as position spikes, and the rest may be wrong too. "
            "The times may have lost their seconds, as when a spreadsheet saves them."
        )
    if silences > _MANY * records.kept:
        yield (
            f"Flights fall silent for over {LONGEST_STEP_S:.0f} s {silences:,} times in {records.kept:,} records. "
            "No encounter is sought in a silence, so give a position every minute or more often."
        )


def _of_flights(survey: Survey, dropped: Counter[str]) -> Iterator[str]:
    flights = survey.flights
    movements = flights.filter(pl.col("operation") != "other")
    nearest = min(day.nearest_m for day in survey.days)
    if nearest > _FAR_M:
        yield (
            f"No record is within {nearest / NM:,.0f} NM of {survey.design.aerodrome.id}. "
            "Check the design, and that latitude and longitude are not swapped."
        )
    elif movements.is_empty():
        yield f"No flight is seen to take off or land at {survey.design.aerodrome.id}."
    if count := movements["runway"].null_count():
        yield f"The runway of {count:,} of {len(movements):,} movements could not be told; each has a remark."
    again = pl.col("runway_time").diff().over("callsign", "operation") < _SAME_MOVEMENT_S
    if count := len(movements.drop_nulls("callsign").sort("runway_time").filter(again)):
        yield (
            f"{count:,} of {len(movements):,} movements repeat another's callsign and time, and are probably "
            "counted twice. Give only one recording of the same traffic."
        )
    if count := dropped[UNIDENTIFIED]:
        yield (
            f"{count:,} records have no callsign or address, so their encounters are not sought. "
            "keep_unidentified = true keeps them."
        )
    if count := len(flights.filter(remark=NO_ALTITUDE)):
        yield (
            f"{count:,} flights have no altitude, so their encounters are not sought. "
            "If the recording has altitudes, name their column in traffic.columns."
        )
    if survey.strips.files:
        if count := movements["strip"].null_count():
            yield f"{count:,} of {len(movements):,} movements have no flight strip."
        if count := int((flights["strip"] == "ambiguous").sum()):
            yield f"{count:,} flights fit strips that disagree. Dates or times in the strips would settle them."
