"""Observed profiles by type, operation and group, each held against the performance model."""

from collections.abc import Iterator, Sequence
from typing import cast

import numpy as np
import polars as pl

from pansops.design.traffic import Traffic
from pansops.geodesy.plane import Floats
from pansops.traffic.levels import TOP_M
from pansops.traffic.performance.comparison import compare
from pansops.traffic.performance.models import Fleet
from pansops.traffic.performance.paths import MASSES, AircraftModel, Mass, NotModelled, Operation
from pansops.traffic.performance.replay import replay
from pansops.traffic.results import LevelOffs, ProfileCurve, ProfileLevel, TypeProfile
from pansops.units import FT, NM

_EXAMPLES = 60


def with_level_offs(flights: pl.DataFrame, level_offs: pl.DataFrame, fleet: Fleet) -> pl.DataFrame:
    """Adds each profiled flight's level-offs, and what an arrival's cost against a continuous descent."""
    own = level_offs.group_by("flight", maintain_order=True).agg(
        level_offs=pl.len().cast(pl.Int32),
        level_s=pl.sum("duration_s"),
        level_nm=pl.sum("distance_nm"),
        altitudes=pl.col("altitude_ft") * FT,
        lengths=pl.col("distance_nm") * NM,
    )
    flights = flights.join(own, on="flight", how="left", maintain_order="left")
    profiled = (pl.col("operation") != "other") & (pl.col("go_arounds") == 0)
    costs = []
    arrivals = flights.filter(profiled, operation="arrival").drop_nulls("aircraft_type")
    for flight, kind, altitudes, lengths in arrivals.select(
        "flight", "aircraft_type", "altitudes", "lengths"
    ).iter_rows():
        model = fleet.model(kind)
        stretches = list(zip(altitudes or (), lengths or (), strict=True))
        if isinstance(model, AircraftModel) and (cost := replay(model, stretches)):
            costs.append((flight, cost.time_s, cost.fuel_kg))
    schema = {"flight": pl.Int64, "level_cost_s": pl.Float64, "level_cost_kg": pl.Float64}
    return (
        flights.drop("altitudes", "lengths")
        .with_columns(pl.when(profiled).then(pl.col("level_offs", "level_s", "level_nm").fill_null(0)))
        .join(
            pl.DataFrame(costs, schema=schema, orient="row"), on="flight", how="left", maintain_order="left"
        )
    )


def profiles(
    flights: pl.DataFrame, crossings: pl.DataFrame, fleet: Fleet, settings: Traffic
) -> Iterator[TypeProfile]:
    """The most flown first. A group's profile follows that of its whole type."""
    flights = flights.drop_nulls("level_offs")
    by_type = flights.sort(
        -pl.len().over("aircraft_type").cast(pl.Int64),
        "aircraft_type",
        "operation",
        nulls_last=True,
        maintain_order=True,
    )
    for (kind, operation), same in by_type.group_by("aircraft_type", "operation", maintain_order=True):
        model = (
            fleet.model(kind) if kind else NotModelled("The recording has no types. Flight strips give them.")
        )
        passed = crossings.filter(pl.col("flight").is_in(same["flight"].implode()))
        yield _profile(kind, operation, None, "nominal", same, passed, model)
        for name, group in settings.groups.items():
            if len(members := same.filter(group=name)):
                own = passed.filter(pl.col("flight").is_in(members["flight"].implode()))
                yield _profile(kind, operation, name, group.mass, members, own, model)


def _profile(
    kind: str | None,
    operation: Operation,
    group: str | None,
    mass: Mass,
    flights: pl.DataFrame,
    crossings: pl.DataFrame,
    model: AircraftModel | NotModelled,
) -> TypeProfile:
    modelled = model if isinstance(model, AircraftModel) else None
    envelope = {
        each: ProfileCurve(path.altitude_m / FT, path.distance_m / NM, path.vertical_rate_ms / FT * 60)
        for each in MASSES
        if modelled and (path := modelled.path(operation, each))
    }
    notes = (model.reason,) if isinstance(model, NotModelled) else model.notes
    if modelled and mass not in envelope:
        notes = (f"The model has no {operation} at {mass} mass.", *notes)
    top = flights["fl200_distance_nm"].drop_nulls().to_numpy()
    return TypeProfile(
        kind,
        operation,
        group,
        len(flights),
        len(top),
        *_mean_and_deviation(top),
        _at(envelope.get(mass), "distance_nm", TOP_M / FT),
        modelled.source if modelled else None,
        modelled.modelled_as if modelled else None,
        mass,
        notes,
        compare(crossings, modelled, operation, mass) if modelled else None,
        LevelOffs(
            float(np.mean(flights["level_offs"].to_numpy() > 0)),
            float(flights["level_s"].to_numpy().mean()),
            float(flights["level_nm"].to_numpy().mean()),
            *(
                _mean_and_deviation(flights[name].drop_nulls().to_numpy())[0]
                for name in ("level_cost_s", "level_cost_kg")
            ),
        ),
        tuple(_levels(crossings, envelope, mass)),
        envelope,
        _examples(crossings),
    )


def _levels(
    crossings: pl.DataFrame, envelope: dict[Mass, ProfileCurve], mass: Mass
) -> Iterator[ProfileLevel]:
    level, distance, rate = (crossings[name].to_numpy() for name in ("level_ft", "distance_nm", "rate_fpm"))
    for feet in cast(Sequence[int], np.unique(level).tolist()):
        here = level == feet
        yield ProfileLevel(
            feet,
            int(here.sum()),
            float(distance[here].mean()),
            _mean_and_deviation(distance[here])[1],
            float(rate[here].mean()),
            _mean_and_deviation(rate[here])[1],
            _at(envelope.get(mass), "distance_nm", feet),
            _at(envelope.get("minimum"), "distance_nm", feet),
            _at(envelope.get("maximum"), "distance_nm", feet),
            _at(envelope.get(mass), "rate_fpm", feet),
        )


def _mean_and_deviation(values: Floats) -> tuple[float | None, float | None]:
    mean = float(values.mean()) if len(values) else None
    return mean, float(values.std(ddof=1)) if len(values) > 1 else None


def _at(curve: ProfileCurve | None, name: str, feet: float) -> float | None:
    if curve is None or not curve.altitude_ft[0] - 0.1 <= feet <= curve.altitude_ft[-1] + 0.1:
        return None
    return float(np.interp(feet, curve.altitude_ft, getattr(curve, name)))


def _examples(crossings: pl.DataFrame) -> tuple[ProfileCurve, ...]:
    numbers = crossings["flight"].unique(maintain_order=True)
    chosen = crossings.filter(
        pl.col("flight").is_in(numbers.gather_every(len(numbers) // _EXAMPLES + 1).implode())
    )
    ends = np.flatnonzero(np.diff(chosen["flight"].to_numpy())) + 1
    columns = (
        np.split(chosen[name].to_numpy().astype(float), ends)
        for name in ("level_ft", "distance_nm", "rate_fpm")
    )
    return tuple(ProfileCurve(*each) for each in zip(*columns, strict=True))
