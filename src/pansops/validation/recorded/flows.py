"""Recorded flights that come within separation of a route that they do not fly."""

import numpy as np
import polars as pl
from scipy.spatial import KDTree

from pansops.design.traffic import Separation
from pansops.geodesy.plane import Floats
from pansops.traffic.series import Flags, changes
from pansops.units import DEG, NM
from pansops.validation.recorded.sky import Sky
from pansops.validation.routes import Route

_SPACING_M = 200.0
_STEEP_CLIMB, _STEADY_DESCENT = 0.15, 0.052
_LIFTED_M = 200.0  # over the DER
_BY_RUNWAY_M = 3 * NM


def band(route: Route, station: Floats, ground_m: float) -> tuple[Floats, Floats]:
    """The lowest and highest altitudes at which aircraft on the route would be."""
    low = np.nan_to_num(route.lowest_m(station), nan=ground_m)
    if route.climbs:
        return low, np.maximum(low, low[0] + _LIFTED_M + _STEEP_CLIMB * station)
    descent = (
        route.slope.at(station) if route.slope else low[-1] + _STEADY_DESCENT * (route.length_m - station)
    )
    return low, np.maximum(low, descent)


def crossings(route: Route, sky: Sky, separation: Separation) -> pl.DataFrame:
    """A row for each flight, where it is nearest. This aerodrome's flights by the runways are the tower's."""
    airfield, series = sky.day.airfield, sky.series
    along = np.append(np.arange(0, route.length_m, _SPACING_M), route.length_m)
    nodes, (low, high) = route.at(along), band(route, along, airfield.elevation_m)
    across, up = separation.horizontal.m, separation.vertical.m - 0.01 + 300.0 * (not sky.day.trusted)
    by_runway = sky.of(pl.col("operation") != "other") & (sky.to_runway < _BY_RUNWAY_M)
    index = np.flatnonzero((series.altitude < high.max() + up) & ~by_runway & _in_use(route, sky)[sky.row])
    place = series.place[index]
    gap, node = KDTree(np.column_stack([nodes.real, nodes.imag])).query(
        np.column_stack([place.real, place.imag]), distance_upper_bound=across
    )
    index, gap, node = (each[node < len(nodes)] for each in (index, gap, node))
    level = (series.altitude[index] > low[node] - up) & (series.altitude[index] < high[node] + up)
    index, gap, node = index[level], gap[level], node[level]
    order = np.lexsort((gap, series.owner[index]))
    nearest = order[changes(series.owner[index[order]])]
    index, gap, node = index[nearest], gap[nearest], node[nearest]
    direction = route.direction(along[node])
    angle = abs(np.angle(sky.velocity[index] / direction))
    return pl.DataFrame(
        {
            "flight": series.owner[index],
            "leg": pl.Series([leg.area for leg in route.legs]).gather(route.leg_at(along[node])),
            "way": pl.Series(["beside", "across", "against"]).gather(
                np.digitize(angle, [20 * DEG, 160 * DEG])
            ),
            "gap": gap,
            "right": ((series.place[index] - nodes[node]) / direction).imag < 0,
            "altitude": series.altitude[index],
            "east": series.place[index].real,
            "north": series.place[index].imag,
        }
    )


def _in_use(route: Route, sky: Sky) -> Flags:
    """By flight: whether the movement nearest in time uses a runway that points the route's way."""
    airfield, flights = sky.day.airfield, sky.day.flights
    movements = flights.drop_nulls("runway").sort("runway_time")
    if route.runway is None or movements.is_empty():
        return np.ones(len(flights), bool)
    directions = dict(zip(airfield.runways, airfield.ends - airfield.thresholds, strict=True))
    agrees = np.array(
        [(directions[each] / directions[route.runway]).real > 0 for each in movements["runway"]]
    )
    own = flights.select(pl.coalesce("runway_time", (pl.col("start") + pl.col("end")) / 2)).to_series()
    return np.asarray(np.interp(own.to_numpy(), movements["runway_time"].to_numpy(), agrees) >= 0.5)
