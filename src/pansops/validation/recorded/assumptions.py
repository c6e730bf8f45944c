"""Sums up the flights against what the design asks or assumes: constraints, turns, clearances and climbs."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from pansops.criteria.flight import true_airspeed
from pansops.criteria.in_force import Criteria
from pansops.design.model import Design
from pansops.geodesy.plane import Floats
from pansops.units import DEG, FT, KT, NM, G
from pansops.validation.bounds import share
from pansops.validation.recorded.climbs import ClimbDemand
from pansops.validation.recorded.measuring import true_altitude
from pansops.validation.recorded.protection import Protected
from pansops.validation.recorded.results import ClearanceFlown, Climbs, Constraint, Gradients, TurnFlown
from pansops.validation.recorded.statistics import always, spread_of
from pansops.validation.routes import Route

_MOST_CURVES = 150


def _ias(ground_speed: Floats, altitude: Floats, design: Design) -> Floats:
    """In still air."""
    levels, deviation = np.linspace(-500, 15_000, 32), design.traffic.performance.isa_deviation.si
    factors = [true_airspeed(1.0, level, Criteria({}), deviation) for level in levels]
    return np.asarray(ground_speed / np.interp(altitude, levels, factors))


def constraints(passages: pl.DataFrame, design: Design) -> Iterator[Constraint]:
    settings = design.validation
    limits = "fix", "least_altitude", "most_ias"
    # A flight that passes a fix twice counts at its worse.
    passages = (
        passages.drop_nulls("altitude")
        .group_by("flight", *limits, maintain_order=True)
        .agg(pl.min("altitude"), pl.max("speed"))
    )
    for (fix, least, most), here in passages.group_by(limits, maintain_order=True):
        altitude = here["altitude"].to_numpy()
        if least is not None:
            met = int((altitude >= least - settings.altitude_tolerance.m).sum())
            figures = float(np.median(altitude) / FT), float(altitude.min() / FT)
            yield Constraint(
                fix, "altitude", "ft", least / FT, share(met, len(here)), len(here) - met, *figures
            )
        if most is not None:
            ias, limit = _ias(here["speed"].to_numpy(), altitude, design), most + settings.speed_tolerance.si
            broken = int((ias > limit + settings.wind_allowance.si).sum())
            figures = float(np.median(ias) / KT), float(ias.max() / KT)
            yield Constraint(
                fix, "speed", "kt", most / KT, share(int((ias <= limit).sum()), len(here)), broken, *figures
            )


def turns_flown(routes: Sequence[Route], turns: pl.DataFrame) -> Iterator[TurnFlown]:
    seen = set()
    for leg in (leg for route in routes for leg in route.legs):
        if not leg.turn or (leg.area, leg.turn) in seen:
            continue
        seen.add((leg.area, leg.turn))
        same = [
            each.name for each in routes if any((o.area, o.turn) == (leg.area, leg.turn) for o in each.legs)
        ]
        here = turns.filter(pl.col("route").is_in(same), onto=leg.area)
        radius, bank, speed = (
            spread_of(here[name], unit) for name, unit in (("radius", NM), ("bank", DEG), ("speed", KT))
        )
        if radius and bank and speed:
            fastest = (leg.turn.tas_kt + leg.turn.wind_kt) * KT
            widest = max(fastest**2 / (G * math.tan(leg.turn.bank_deg * DEG)), leg.turn.radius_nm * NM)
            # Round an arc, the radius is the leg's own, and the cross-track error says whether it is held.
            within = (pl.col("radius") <= widest) | (leg.path == "RF")
            shares = always(here, pl.col("speed") <= fastest), always(here, within)
            yield TurnFlown(leg.turn, widest / NM, here["flight"].n_unique(), radius, bank, speed, *shares)


def clearances(areas: Sequence[Protected], passes: pl.DataFrame, design: Design) -> Iterator[ClearanceFlown]:
    """An altimeter overreads on a cold day, so heights are scaled by the temperature that the design gives."""
    ground_m, tolerance = design.aerodrome.elevation.m, design.validation.altitude_tolerance.m
    warmer_c = design.traffic.performance.isa_deviation.si
    passes = passes.with_columns(altitude=true_altitude(passes["altitude"].to_numpy(), ground_m, warmer_c))
    given = set()
    for row in {(row.obstacle, row.segment): row for each in areas for row in each.obstacles}.values():
        here = passes.filter(obstacle=row.obstacle, segment=row.segment).sort("altitude", "flight")
        if here.is_empty():
            continue
        top_m = row.elevation_m + row.allowance_m
        above = (here["altitude"].to_numpy() - top_m) / FT
        # Under an OCA the runway is in sight, and in a climb the clearance grows with the distance flown.
        level = (
            row.sets == "altitude" and not row.segment.startswith(("missed", "departure")) and row.required_m
        )
        if not level and (row.obstacle, above[0]) in given:
            continue
        given.add((row.obstacle, above[0]))
        yield ClearanceFlown(
            row.obstacle,
            row.segment,
            top_m / FT,
            here["flight"].n_unique(),
            float(above[0]),
            float(np.median(above)),
            here["gap"][0],
            here["callsign"][0],
            (level - top_m) / FT if level else None,
            always(here, pl.col("altitude") >= level - tolerance) if level else None,
            row.point,
        )


def climbs_flown(
    demand: ClimbDemand, gradients: pl.DataFrame, passages: pl.DataFrame, curves: pl.DataFrame, design: Design
) -> Climbs:
    """The runway's own departures, if they are enough; else those of every runway."""
    fewest = design.validation.minimum_flights
    if len(own := gradients.filter(runway=demand.runway)) >= fewest:
        gradients = own
    flights = gradients["flight"]
    by_aircraft_type = [
        Gradients(
            kind,
            100 * float(np.median(same["climb"])),
            100 * float(np.median(same["gradient"])),
            100 * float(np.min(same["gradient"].to_numpy())),
            always(same, pl.col("meets")),
        )
        for (kind,), same in gradients.sort("aircraft_type", nulls_last=True).group_by(
            "aircraft_type", maintain_order=True
        )
    ]
    drawn = flights.gather_every(len(flights) // _MOST_CURVES + 1)
    reach = np.array([0, demand.length_m])
    return Climbs(
        100 * demand.slope.gradient,
        demand.top_m / FT,
        tuple(gradients["runway"].unique().sort()),
        len(own) >= fewest,
        len(gradients) >= fewest,
        always(gradients, pl.col("meets")),
        tuple(by_aircraft_type),
        tuple(constraints(passages.filter(pl.col("flight").is_in(flights.implode())), design)),
        (reach / NM, np.minimum(demand.slope.at(reach), demand.top_m) / FT),
        tuple((name, station / NM, least / FT) for name, station, least, _ in demand.fixes if least),
        curves.filter(pl.col("flight").is_in(drawn.implode())).select(
            "flight", distance_nm=pl.col("distance") / NM, altitude_ft=pl.col("altitude") / FT
        ),
    )
