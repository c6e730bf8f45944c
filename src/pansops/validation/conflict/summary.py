"""Puts routes and pairs into words and aviation units."""

from collections.abc import Iterator, Sequence

import numpy as np

from pansops.design.conflict import Conflict
from pansops.results import Finding
from pansops.units import FT, KT, NM
from pansops.validation.conflict.flights import NominalFlight
from pansops.validation.conflict.observed import FittedProfile
from pansops.validation.conflict.planning import Planned
from pansops.validation.conflict.results import FlownRoute, LookAhead, Pair

_CLEARLY_HIGHER = 0.02


def chance(probability: float) -> str:
    if probability < 1e-4:
        return "under 0.01 %"
    return f"{100 * probability:.{0 if probability >= 0.0995 else 1 if probability >= 0.01 else 2}f} %"


def rate(per_hour: float | None) -> str:
    if per_hour is None:
        return "–"
    return (
        "under 0.00001"
        if per_hour < 1e-5
        else np.format_float_positional(per_hour, 2, fractional=False, trim="-")
    )


def described(
    flight: NominalFlight, planned: Planned, settings: Conflict, fit: FittedProfile | None, cross_flights: int
) -> FlownRoute:
    route, trajectory = flight.route, flight.trajectory
    flow = settings.flows_per_hour.get(route.procedure, settings.flow_per_hour)
    alike = sum(each.route.kind == route.kind for each in planned.plans)
    label = route.procedure if alike == 1 else f"{route.procedure} from {route.name}"
    if route.kind == "missed approach":
        flow, label = flow * settings.missed_approaches.si, f"{route.procedure} missed approach"
    rows = trajectory.at(np.append(np.arange(0, trajectory.time_s[-1], 60.0), trajectory.time_s[-1]))
    speed = np.interp(
        rows.time_s, trajectory.time_s, np.gradient(flight.envelope.station_m, trajectory.time_s)
    )
    columns = (
        rows.time_s,
        flight.station_m(rows.time_s) / NM,
        rows.altitude_m / FT,
        speed / KT,
        rows.time_sd_s * speed / NM,
        rows.cross_sd_m / NM,
        rows.vertical_sd_m / FT,
    )
    return FlownRoute(
        procedure=route.procedure,
        route=route.name,
        kind=route.kind,
        label=label,
        flow_per_hour=flow / alike,
        aircraft_type=planned.model.aircraft_type,
        aircraft_type_source="conflict.aircraft_types"
        if planned.chosen
        else f"default for Cat {planned.category}",
        model=planned.model.source,
        notes=planned.model.notes,
        profile_flights=fit.flights if fit else 0,
        observed_share=float(np.isfinite(fit.altitude_m).mean()) if fit else 0.0,
        cross_track_flights=cross_flights,
        errors=tuple(LookAhead(*row) for row in np.transpose(columns).tolist()),
        trajectory=trajectory,
        envelope=flight.envelope,
    )


def findings(pairs: Sequence[Pair], threshold: float) -> Iterator[Finding]:
    """`pairs` come worst first. Two procedures give one finding, and so do all missed approaches against one."""
    groups: dict[frozenset[str | None], list[Pair]] = {}
    for pair in pairs:
        if pair.hot_spots:
            names = {None if each.kind == "missed approach" else each.procedure for each in pair.routes}
            own = pair.first == pair.second and None in names
            groups.setdefault(frozenset(() if own else names), []).append(pair)
    for worst, *others in groups.values():
        spot = worst.hot_spots[0]
        remedy = (
            f"The smallest restriction is {worst.remedies[0].text}." if worst.remedies else worst.no_remedy
        )
        listed = "; ".join(f"{each.label}, {chance(each.peak_probability)}" for each in others)
        more = f" Also over the threshold: {listed}." if others else ""
        yield Finding(
            worst.first,
            "conflict",
            f"{worst.label}: up to {chance(worst.peak_probability)}, at hot spot {spot.number} ({spot.geometry}), "
            f"and {rate(worst.conflicts_per_hour)} conflicts an hour. {remedy}{more}",
            serious=True,
        )
    if joined := [each for each in pairs if each.sequenced and each.over_threshold]:
        text = f"These flows join, and have to be sequenced: {'; '.join(each.label for each in joined)}."
        yield Finding(joined[0].first, "sequencing", text, serious=False)
    for pair in pairs:
        if missed := [
            each
            for each in pair.monte_carlo
            if each.low_probability > each.analytic_probability + _CLEARLY_HIGHER
            or (each.low_probability > threshold and not pair.over_threshold)
        ]:
            most = max(missed, key=lambda each: each.probability - each.analytic_probability)
            text = (
                f"{pair.label}: Monte Carlo gives {chance(most.probability)} at {most.offset_s:+.0f} s, "
                f"above the analytic {chance(most.analytic_probability)}."
            )
            yield Finding(
                pair.first, "monte carlo", text, serious=not pair.over_threshold and not pair.sequenced
            )
