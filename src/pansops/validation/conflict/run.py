"""Finds where a design's procedures conflict."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations_with_replacement, count

from pansops.design.loading import loaded
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.errors import InputError, suggest
from pansops.procedures.site import Site
from pansops.traffic.evidence import evidence
from pansops.traffic.performance.models import Fleet
from pansops.traffic.results import Evidence
from pansops.traffic.survey import File, Tracks, survey
from pansops.units import FT, NM
from pansops.validation.conflict.flights import NominalFlight, fly
from pansops.validation.conflict.observed import FEWEST_FLIGHTS, Observed, cross_track, observe
from pansops.validation.conflict.pairing import route_pairs, why_skipped
from pansops.validation.conflict.planning import Planned, plan, why_not_assessed
from pansops.validation.conflict.results import ConflictResult, FlownRoute, Pair, Skipped, Unassessed
from pansops.validation.conflict.rules import Rules
from pansops.validation.conflict.study import Study
from pansops.validation.conflict.summary import described, findings

_MOST_SIMULATED = 1_000_000
_SHORT_M = 100 * FT


@dataclass(frozen=True)
class _Recorded:
    seen: Evidence | None = None
    profiles: Mapping[tuple[str, str | None], Observed] = field(default_factory=dict)
    cross_track: Mapping[str, tuple[float, int]] = field(default_factory=dict)


def conflict(
    design: Design | File,
    first: str | None = None,
    second: str | None = None,
    *,
    tracks: Tracks | None = None,
    monte_carlo: int = 0,
    seed: int = 0,
    progress: bool = False,
) -> ConflictResult:
    """The conflicts between the procedures `first` and `second`, of `first` with every other, or among all.

    `tracks` are recordings from which to fit profiles and errors. `monte_carlo` is the number of pairs of
    flights with which to check each result. Raises InputError for what cannot be used.
    """
    design = loaded(design)
    if not 0 <= monte_carlo <= _MOST_SIMULATED or seed < 0:
        raise InputError(f"give 0 to {_MOST_SIMULATED:,} pairs for Monte Carlo, and a seed of 0 or more.")
    site, settings = Site(design), design.conflict
    named = [name for name in (first, second) if name is not None]
    with design.named_in_errors():
        _check_names(design, named)
        fleet = Fleet(design.traffic.performance, design.folder, design.aerodrome.elevation.m)
    untracked = {name: why for name in design.procedures if (why := why_not_assessed(design, name))}
    wanted, skipped = _wanted(site, named, [name for name in design.procedures if name not in untracked])
    planned = {
        name: plan(site, fleet, name) for name in design.procedures if any(name in each for each in wanted)
    }
    recorded = _Recorded() if tracks is None else _read(design, tracks, planned, progress)
    routes = dict(each for name in planned for each in _flown(site, planned[name], recorded))
    flights = {name: [each for each in routes if each.route.procedure == name] for name in planned}

    runways = {
        name: (site.plane.point(e.threshold), site.plane.point(e.end)) for name, e in design.runways.items()
    }
    rules = _rules(design, tuple(runways.values()))
    study = Study(rules, site.plane, settings.threshold.si, monte_carlo, seed)
    pairs = _ranked(
        [
            study.pair((one, other), (routes[one], routes[other]))
            for a, b in wanted
            for one, other in route_pairs(flights[a], flights[b])
        ]
    )
    if not pairs:
        with design.named_in_errors():
            why = f" {skipped[0].reason} Name two procedures to have them computed." if skipped else ""
            raise InputError(f"there are no two routes to hold against each other.{why}")
    seen = recorded.seen
    return ConflictResult(
        aerodrome=design.aerodrome.id,
        complete=seen.complete if seen else True,
        warnings=(
            *(seen.warnings if seen else design.file_warnings),
            *(text for each in planned.values() for text in each.warnings),
            *_warnings(routes, seen is not None),
            *_of_named(site, named),
        ),
        findings=tuple(findings(pairs, study.threshold)),
        horizontal_nm=rules.horizontal_m / NM,
        vertical_ft=rules.vertical_m / FT,
        threshold_probability=settings.threshold.si,
        runway_zone_nm=rules.zone_m / NM,
        monte_carlo=monte_carlo,
        seed=seed,
        pairs=pairs,
        skipped=tuple(skipped),
        not_assessed=tuple(Unassessed(name, why) for name, why in untracked.items() if len(named) < 2),
        routes=tuple(routes.values()),
        records=seen.records if seen else None,
        inputs=(
            *(seen.inputs if seen else (Input.of_design(design),)),
            *(Input.of_file("performance", path) for path in fleet.files),
        ),
        runways=runways,
        design=design,
    )


def _check_names(design: Design, named: Sequence[str]) -> None:
    settings = design.conflict
    keys = {
        "": named,
        "conflict.aircraft_types: ": settings.aircraft_types,
        "conflict.flows_per_hour: ": settings.flows_per_hour,
    }
    for key, names in keys.items():
        for name in names:
            if name not in design.procedures:
                raise InputError(
                    f"{key}procedure '{name}' is not defined. {suggest(name, design.procedures)}"
                )
    for name in named:
        if why := why_not_assessed(design, name):
            raise InputError(f"{name} cannot be assessed. {why} Name an approach, a SID or a STAR.")


def _wanted(
    site: Site, named: Sequence[str], names: Sequence[str]
) -> tuple[list[tuple[str, str]], list[Skipped]]:
    if len(named) == 2:
        return [(named[0], named[1])], []
    pairs = [each for each in combinations_with_replacement(names, 2) if not named or named[0] in each]
    reasons = {each: why_skipped(site, *each) for each in pairs}
    return [each for each in pairs if not reasons[each]], [
        Skipped(each, why) for each, why in reasons.items() if why
    ]


def _rules(design: Design, runways: tuple[tuple[complex, complex], ...]) -> Rules:
    settings = design.conflict
    separation = settings.separation or design.traffic.separation
    rules = Rules(
        separation.horizontal.m, separation.vertical.m, settings.correlation, runways, settings.runway_zone.m
    )
    return replace(rules, above_m=separation.above.m) if separation.above else rules


def _read(design: Design, tracks: Tracks, planned: Mapping[str, Planned], progress: bool) -> _Recorded:
    with survey(design, tracks, None, None, progress) as found:
        routes = [each.route for procedure in planned.values() for each in procedure.plans]
        return _Recorded(evidence(found), observe(found), cross_track(found, routes))


def _flown(site: Site, planned: Planned, recorded: _Recorded) -> Iterator[tuple[NominalFlight, FlownRoute]]:
    for each in planned.plans:
        route = each.route
        operation = "arrival" if route.kind == "approach" else route.kind
        observed = recorded.profiles.get((operation, route.runway))
        fit = observed.fit(each.to_runway_m(site)) if observed else None
        rms_m, followed = recorded.cross_track.get(route.procedure, (0.0, 0))
        # Flights that landed say nothing of how a missed approach is flown.
        followed = followed if followed >= FEWEST_FLIGHTS and route.kind != "missed approach" else 0
        flight = fly(site, each, fit, rms_m if followed else None)
        yield flight, described(flight, planned, site.design.conflict, fit, followed)


def _ranked(pairs: Sequence[Pair]) -> tuple[Pair, ...]:
    """Worst first, with the hot spots numbered in that order."""
    numbers = count(1)
    return tuple(
        replace(pair, hot_spots=tuple(replace(spot, number=next(numbers)) for spot in pair.hot_spots))
        for pair in sorted(
            pairs, key=lambda e: (not e.hot_spots, -(e.conflicts_per_hour or 0), -e.peak_probability)
        )
    )


def _warnings(routes: Mapping[NominalFlight, FlownRoute], tracked: bool) -> Iterator[str]:
    for flight, route in routes.items():
        if flight.short_m > _SHORT_M:
            yield (
                f"The model's {route.aircraft_type} climbs up to {flight.short_m / FT:,.0f} ft short of "
                f"the altitudes of {route.label}. It is taken to meet them."
            )
    usual = [each for each in routes.values() if tracked and each.kind != "missed approach"]
    for what, names in (
        (
            "profile and its errors are the model's and the defaults",
            [e.procedure for e in usual if not e.profile_flights],
        ),
        ("cross-track error is the default", [e.procedure for e in usual if not e.cross_track_flights]),
    ):
        if names:
            listed = ", ".join(dict.fromkeys(names))
            yield f"With fewer than {FEWEST_FLIGHTS} recorded flights, the {what} for {listed}."


def _of_named(site: Site, named: Sequence[str]) -> Iterator[str]:
    if len(named) == 2 and (why := why_skipped(site, *named)):
        yield f"{named[0]} and {named[1]} are computed because they were named. {why}"
