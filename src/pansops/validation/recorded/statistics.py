"""Sums up how the flights on a procedure kept to its path."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from pansops.design.validation import Validation
from pansops.geodesy.plane import Floats, Points
from pansops.units import FT, NM
from pansops.validation.bounds import Proportion, share
from pansops.validation.recorded.following import AT_END_M
from pansops.validation.recorded.holds import NAME as HOLDING
from pansops.validation.recorded.measuring import STEP_M
from pansops.validation.recorded.results import LegEnd, LegFlown, Reference, RouteFlown, Spread, Station
from pansops.validation.routes import Route

Ground = Callable[[Points], Floats]

_STEP_M = 500.0
_PLACES = 100
# In altitude tolerances. A descent is recorded less exactly than level flight, since a late position shows as low.
_OFF_PATH = 2


class _Leg(NamedTuple):
    segment: str
    reference: Reference
    xtt_m: float | None
    length_m: float


def spread_of(
    values: pl.Series | Floats, unit: float = 1.0, extremes: Sequence[Floats] = ()
) -> Spread | None:
    """`extremes` are the least and the most, where `values` are means."""
    known = np.asarray(values, float) / unit
    if not len(known := known[np.isfinite(known)]):
        return None
    ends = np.hstack([known, *(each / unit for each in extremes)])
    median, low, high = np.quantile(known, [0.5, 0.025, 0.975]).tolist()
    size = float(np.quantile(abs(known), 0.95))
    return Spread(median, low, high, size, float(np.nanmin(ends)), float(np.nanmax(ends)))


def _columns(table: pl.DataFrame, name: str) -> Floats:
    """Rows of each step's mean, least and most."""
    return np.array([table[name + suffix].to_numpy() for suffix in ("", "_least", "_most")], float)


def _of(columns: Floats, unit: float = 1.0) -> Spread | None:
    return spread_of(columns[0], unit, (columns[1], columns[2]))


def always(table: pl.DataFrame, holds: pl.Expr) -> Proportion:
    """Of flights, not of samples: one flight's samples are not independent."""
    flights = table.select("flight", holds=holds).drop_nulls().group_by("flight").agg(pl.all("holds"))
    return share(int(flights["holds"].sum()), len(flights))


def legs_flown(
    routes: Sequence[Route],
    parts: pl.DataFrame,
    deviations: pl.DataFrame,
    settings: Validation,
    ground: Ground,
    visual_m: float,
) -> Iterator[LegFlown]:
    """Under `visual_m` the runway is in sight or just behind, so the ground there is no measure of clearance."""
    legs: dict[str, _Leg] = {} if routes else {HOLDING: _Leg("holding", "minimum altitude", None, 0.0)}
    for route in routes:
        for before, leg in pairwise(route.legs):
            along = np.linspace(before.station_m + 1, leg.station_m, 5)
            descent: Reference = (
                "descent path" if leg.segment == "final" and route.slope else "minimum altitude"
            )
            xtt = float(route.xtt_m(along).max()) if leg.fixed else None
            # Where a climb on a course ends is each flight's own.
            length = 0.0 if leg.fix is None else leg.station_m - before.station_m
            legs.setdefault(
                leg.area, _Leg(leg.segment, "design gradient" if route.climbs else descent, xtt, length)
            )
    # Every transition comes before the legs that they share.
    order = {"intermediate": 1, "final": 2, "missed": 3}
    for name, (segment, reference, xtt, length) in sorted(
        legs.items(), key=lambda item: order.get(item[1].segment, 0)
    ):
        table = deviations.filter(leg=name)
        flights = table["flight"].n_unique()
        under_m = settings.altitude_tolerance.m * (_OFF_PATH if reference == "descent path" else 1)
        through = int((table["flight"].unique_counts() * STEP_M >= length / 2).sum())
        high = table.filter(pl.col("altitude") > visual_m) if reference != "minimum altitude" else table
        clearance = high["altitude"].to_numpy() - ground(
            high["east"].to_numpy() + 1j * high["north"].to_numpy()
        )
        yield LegFlown(
            name=name,
            missed=segment == "missed",
            flights=flights,
            enough=through >= settings.minimum_flights,
            covered=min(flights, _fewest_through(routes, name, parts)) >= settings.minimum_flights,
            height_flights=table.drop_nulls("vertical")["flight"].n_unique(),
            vectored_off=parts.filter(left="vectored off", left_leg=name)["flight"].n_unique(),
            xtt_m=xtt,
            cross_track_m=_of(_columns(table, "offset")),
            within_xtt=always(table, pl.col("of_xtt") <= 1) if xtt else None,
            in_primary=always(table, pl.col("primary")),
            in_area=always(table, pl.col("inside")),
            reference=reference,
            vertical_ft=_of(_columns(table, "vertical"), FT),
            not_below=always(table, pl.col("vertical_least") >= -under_m)
            if reference != "design gradient"
            else None,
            terrain_clearance_ft=float(np.nanmin(clearance) / FT) if np.isfinite(clearance).any() else None,
        )


def _fewest_through(routes: Sequence[Route], name: str, parts: pl.DataFrame) -> float:
    """The flights at the least flown place of a leg, by any route. A route's very ends are left out."""
    through: dict[int, set[int]] = defaultdict(set)
    for route in routes:
        own = parts.filter(route=route.name)
        flight, joined, left = (own[key].to_numpy() for key in ("flight", "joined_m", "left_m"))
        for before, leg in pairwise(route.legs):
            if leg.area != name or leg.fix is None:
                continue
            # By shares of the leg, whose length depends on the turn by which each route joins it.
            for step, at in enumerate(np.linspace(before.station_m, leg.station_m, _PLACES)):
                if AT_END_M <= at <= route.length_m - AT_END_M:
                    through[step].update(flight[(joined <= at) & (left >= at)].tolist())
    return min(map(len, through.values()), default=math.inf)


def route_flown(route: Route, deviations: pl.DataFrame) -> RouteFlown:
    table = deviations.filter(route=route.name)
    steps, flights = table["station"].to_numpy() // _STEP_M, table["flight"].to_numpy()
    offsets, verticals = _columns(table, "offset"), _columns(table, "vertical")
    along = []
    for step in np.unique(steps).tolist():
        here, station = steps == step, (step + 0.5) * _STEP_M
        at, across = np.array([min(station, route.length_m)]), _of(offsets[:, here])
        reference = float(route.lowest_m(at)[0])
        along.append(
            Station(
                station / NM,
                len(np.unique(flights[here])),
                float(route.xtt_m(at)[0]) if across else None,
                across,
                reference / FT if np.isfinite(reference) else None,
                _of(verticals[:, here], FT),
            )
        )
    ends = tuple(LegEnd(leg.name, leg.station_m / NM) for leg in route.legs)
    return RouteFlown(
        route.name, table["flight"].n_unique(), route.length_m / NM, ends, tuple(along), route.points
    )
