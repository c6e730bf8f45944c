"""Today's departures against a departure's gradient and constraints, whatever route they fly."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pansops.traffic.series import LONGEST_STEP_S
from pansops.units import NM
from pansops.validation.recorded.measuring import PASSAGES, true_altitude
from pansops.validation.recorded.sky import Sky
from pansops.validation.routes import Slope

_FIRST_M = 1000.0  # nearer the DER, a few feet are a steep gradient
_SEEN_BY_M = 3 * NM
_CURVE_STEP_M = 500.0


@dataclass(frozen=True)
class ClimbDemand:
    """`slope` starts at the DER and holds up to `top_m`. `fixes` are (name, station, altitude, IAS limit)."""

    runway: str
    slope: Slope
    top_m: float
    fixes: tuple[tuple[str, float, float | None, float | None], ...]

    @property
    def length_m(self) -> float:
        return max((self.top_m - self.slope.altitude_m) / self.slope.gradient, _FIRST_M)


def climbs(
    demand: ClimbDemand, sky: Sky, tolerance_m: float, isa_deviation_c: float
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """Each departure's least gradient, its passages and its curve, all from the end of its own runway.

    A departure that is lost before the top is judged only if it has failed already.
    """
    airfield, flights = sky.day.airfield, sky.day.flights
    gradients, passages, curves = [], [], []
    for first, last in zip(*sky.series.bounds, strict=True):
        flight, operation, runway = flights.select("flight", "operation", "runway").row(sky.row[first])
        if operation != "departure" or runway is None or not sky.day.trusted:
            continue
        silent = np.flatnonzero(np.diff(sky.series.time[first : last + 1]) > LONGEST_STEP_S)
        seen = slice(first, first + silent[0] + 1 if len(silent) else last + 1)
        own = airfield.runways.index(runway)
        start, end = airfield.thresholds[own], airfield.ends[own]
        past_end = ((sky.series.place[first] - end) * abs(end - start) / (end - start)).real
        distance = np.maximum.accumulate(past_end + sky.to_runway[seen] - sky.to_runway[first])
        lift = (
            airfield.end_elevations_m[airfield.runways.index(demand.runway)] - airfield.end_elevations_m[own]
        )
        altitude = sky.altitude[seen] + lift
        if distance[0] > _SEEN_BY_M or distance[-1] < _FIRST_M:
            continue
        # Once at the top, an aircraft has done what the gradient asks.
        under = np.maximum.accumulate(altitude) < demand.top_m - tolerance_m
        reached = max(float(distance[min(int(under.sum()), len(under) - 1)]), _FIRST_M, distance[0])
        at = np.linspace(max(distance[0], _FIRST_M), min(reached, max(demand.length_m, distance[0])), 50)
        # The gradient clears obstacles, so it is held against true heights. Altitudes are as indicated.
        true = true_altitude(np.interp(at, distance, altitude), airfield.elevation_m, isa_deviation_c)
        height = true - demand.slope.altitude_m
        wanted = np.minimum(demand.slope.gradient * at, demand.top_m - demand.slope.altitude_m)
        meets = bool((height >= wanted - tolerance_m).all())
        if not meets or not under[-1] or distance[-1] >= demand.length_m:
            flown = at[-1] - distance[0] + sky.to_runway[first]
            gradients.append((flight, runway, float((height / at).min()), float(height[-1] / flown), meets))
        speed = np.maximum.accumulate(abs(sky.velocity[seen]))
        for name, station, least, most in demand.fixes:
            if distance[0] <= station <= distance[-1]:
                passed = (float(np.interp(station, distance, each)) for each in (altitude, speed))
                passages.append((flight, name, least, most, *passed))
        reach = max([demand.length_m, *(each[1] for each in demand.fixes)]) + NM
        steps = np.arange(
            np.ceil(distance[0] / _CURVE_STEP_M) * _CURVE_STEP_M, min(distance[-1], reach), _CURVE_STEP_M
        )
        curves += [
            (flight, *each)
            for each in zip(steps.tolist(), np.interp(steps, distance, altitude).tolist(), strict=True)
        ]
    numbers = dict.fromkeys(("distance", "altitude"), pl.Float64)
    return (
        pl.DataFrame(
            gradients,
            {
                "flight": pl.Int64,
                "runway": pl.String,
                "gradient": pl.Float64,
                "climb": pl.Float64,
                "meets": pl.Boolean,
            },
            orient="row",
        ),
        pl.DataFrame(passages, PASSAGES, orient="row"),
        pl.DataFrame(curves, {"flight": pl.Int64, **numbers}, orient="row"),
    )
