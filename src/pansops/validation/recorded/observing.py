"""Holds each day's traffic against every procedure, and gathers the tables that are judged."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from pansops.assessment.results import ProcedureResult
from pansops.design.procedures import Departure, Holding
from pansops.design.traffic import Separation
from pansops.geodesy.plane import Floats
from pansops.procedures.site import Site
from pansops.traffic.survey import Survey
from pansops.units import FT
from pansops.validation.recorded import climbs, density, flows, holds, measuring
from pansops.validation.recorded.following import Following, follow_all
from pansops.validation.recorded.protection import Protected, protected
from pansops.validation.recorded.sky import Recorded, Sky, recorded_days
from pansops.validation.routes import Route, Slope, assessed_routes

Tables = dict[str, pl.DataFrame]

_STANDARD_CLIMB_M = 3000 * FT  # over the DER, where a departure names no altitude


@dataclass(frozen=True)
class ValidationSubject:
    """A procedure as traffic is held against it. `areas` go with the `routes`, or with the `hold`."""

    name: str
    routes: tuple[Route, ...]
    areas: tuple[Protected, ...]
    hold: holds.Hold | None
    demand: climbs.ClimbDemand | None


def subject(site: Site, name: str, found: ProcedureResult) -> ValidationSubject:
    procedure, routes = site.design.procedures[name], tuple(assessed_routes(site, name, found))
    if isinstance(procedure, Holding):
        fix, highest = site.point(procedure.fix), procedure.max_altitude or procedure.altitude
        side = 1 if procedure.turn == "left" else -1
        hold = holds.Hold(fix, site.direction(procedure.course, fix), side, procedure.altitude.m, highest.m)
        return ValidationSubject(name, (), (protected(found, None),), hold, None)
    demand = _demand(site, procedure, found, routes) if isinstance(procedure, Departure) else None
    return ValidationSubject(name, routes, tuple(protected(found, route) for route in routes), None, demand)


def _demand(
    site: Site, procedure: Departure, found: ProcedureResult, routes: Sequence[Route]
) -> climbs.ClimbDemand:
    assert found.climb
    runway = site.design.runways[procedure.runway]
    der_m = max(each.m for each in (runway.end_elevation, runway.clearway_elevation) if each)
    slope = Slope(
        0.0, der_m + site.criteria(procedure)("departure_start_height"), found.climb.pdg_percent / 100
    )
    designed = [each.m for each in (*(leg.altitude for leg in procedure.legs), procedure.altitude) if each]
    top_m = (
        found.climb.until_ft * FT
        if found.climb.until_ft
        else max(designed, default=der_m + _STANDARD_CLIMB_M)
    )
    fixes = tuple(
        (leg.name, leg.station_m, leg.altitude_m, leg.ias_limit_ms)
        for route in routes
        for leg in measuring.constrained(route)
    )
    return climbs.ClimbDemand(procedure.runway, slope, top_m, fixes)


@dataclass(frozen=True)
class _Task:
    day: Recorded
    subjects: Sequence[ValidationSubject]
    separation: Separation
    tolerance_m: float
    isa_deviation_c: float
    half_m: float


def observe(
    survey: Survey, subjects: Sequence[ValidationSubject]
) -> tuple[dict[str, Tables], density.Density]:
    design = survey.design
    reach = [abs(route.points).max() for each in subjects for route in each.routes]
    half_m = 1.15 * max([*reach, *(abs(each.hold.fix) + 20_000 for each in subjects if each.hold), 20_000.0])
    warmer_c = design.traffic.performance.isa_deviation.si
    settings = design.traffic.separation, design.validation.altitude_tolerance.m, warmer_c, half_m
    tasks = [_Task(day, subjects, *settings) for day in recorded_days(survey)]
    days = survey.workers.map("Days held against the design", _observe, tasks)
    tables = {
        each.name: {key: pl.concat(day[0][number][key] for day in days) for key in days[0][0][number]}
        for number, each in enumerate(subjects)
    }
    return tables, density.Density(half_m, np.sum([day[1] for day in days], axis=0))


def _observe(task: _Task) -> tuple[list[Tables], Floats]:
    sky, found = Sky(task.day), []
    followed = iter(follow_all([route for each in task.subjects for route in each.routes], sky))
    for each in task.subjects:
        tables = defaultdict(list)
        for key, table in _tables(each, [next(followed) for _ in each.routes], sky, task):
            tables[key].append(table)
        found.append({key: pl.concat(parts) for key, parts in tables.items()})
    return found, density.count(sky.series, task.half_m)


def _tables(
    each: ValidationSubject, followed: Sequence[Following], sky: Sky, task: _Task
) -> Iterator[tuple[str, pl.DataFrame]]:
    if each.hold:
        found = holds.circuits(each.hold, sky, each.areas[0])
        yield from zip(
            ("parts", "deviations"), (t.with_columns(route=pl.lit(holds.NAME)) for t in found), strict=True
        )
        return
    if each.demand:
        keys = "gradients", "climb passages", "curves"
        measured = climbs.climbs(each.demand, sky, task.tolerance_m, task.isa_deviation_c)
        yield from zip(keys, measured, strict=True)
    for following, areas in zip(followed, each.areas, strict=True):
        tables = {
            "parts": following.parts,
            "deviations": measuring.deviations(following, sky, areas),
            "passages": measuring.passages(following, sky),
            "turns": measuring.turns(following, sky),
            "clearances": measuring.clearances(following, sky, areas),
        }
        if following.route.kind != "missed approach":
            tables["flows"] = flows.crossings(following.route, sky, task.separation)
        for key, table in tables.items():
            yield key, table.with_columns(route=pl.lit(following.route.name))
