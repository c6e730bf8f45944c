"""What the flights on a route did: their deviations, and how they passed each fix, turn and obstacle."""

import math
from collections.abc import Iterator

import numpy as np
import polars as pl
import shapely

from pansops.criteria.atmosphere import standard_kelvin
from pansops.geodesy.plane import Floats, Point, Points
from pansops.procedures.layout import RouteLeg
from pansops.traffic.series import Indices, changes, runs, spread
from pansops.units import DEG, NM, G
from pansops.validation.recorded.following import AT_END_M, Following
from pansops.validation.recorded.protection import Protected
from pansops.validation.recorded.sky import Sky
from pansops.validation.routes import Route

STEP_M = 250.0

_EDGE_M = 50.0  # an area is cut square at each end of its route
_SMALLEST_TURN = 30 * DEG
_AROUND_TURN_M = 3000.0
_ANTICIPATION_M, _PASSING_S = 3 * NM, 120.0


def true_altitude(indicated: Floats, ground_m: float, isa_deviation_c: float) -> Floats:
    warmth = 1 + isa_deviation_c / standard_kelvin((indicated + ground_m) / 2)
    return np.asarray(ground_m + (indicated - ground_m) * warmth)


def deviations(found: Following, sky: Sky, areas: Protected) -> pl.DataFrame:
    """A row for each flight and 250 m of route, so that slow flights and quick radars weigh no more."""
    route = found.route
    # Between samples too, so that every flight is seen at every step.
    gain = np.diff(found.station, append=0) * ~np.roll(changes(found.part), -1)
    counts = np.clip(np.ceil(gain / STEP_M), 1, 100).astype(np.int64)
    sample, sub = spread(np.zeros(len(counts), np.int64), counts)
    following, share = np.where(sub > 0, sample + 1, sample), sub / counts[sample]

    def dense(values: np.ndarray) -> np.ndarray:
        return np.asarray(values[sample] + share * (values[following] - values[sample]))

    station, offset, altitude = dense(found.station), dense(found.offset), dense(sky.altitude[found.index])
    table = sampled(
        sky.series.owner[found.index][sample], dense(sky.series.place[found.index]), altitude, areas
    )
    table = table.with_columns(
        leg=pl.Series([leg.area for leg in route.legs]).gather(route.leg_at(station)),
        station=(station // STEP_M + 0.5) * STEP_M,
        offset=offset,
        of_xtt=abs(offset) / route.xtt_m(station),
        vertical=altitude - route.lowest_m(station),
    )
    return in_steps(table.filter((station > _EDGE_M) & (station < route.length_m - _EDGE_M)))


def sampled(flight: Indices, place: Points, altitude: Floats, areas: Protected) -> pl.DataFrame:
    primary, inside = areas.holds(place)
    columns = {"east": place.real, "north": place.imag, "altitude": altitude}
    return pl.DataFrame({"flight": flight, **columns, "primary": primary, "inside": inside})


def in_steps(samples: pl.DataFrame) -> pl.DataFrame:
    return (
        samples.fill_nan(None)
        .group_by("flight", "leg", "station", maintain_order=True)
        .agg(
            pl.mean("offset", "vertical", "east", "north"),
            pl.min("offset", "vertical").name.suffix("_least"),
            pl.max("offset", "vertical").name.suffix("_most"),
            pl.max("of_xtt"),
            pl.min("altitude"),
            pl.all("primary", "inside"),
        )
    )


def _parts(found: Following) -> Iterator[tuple[int, Indices, Floats]]:
    for flight, first, last in zip(found.parts["flight"], *runs(changes(found.part)), strict=True):
        yield flight, found.index[first : last + 1], np.maximum.accumulate(found.station[first : last + 1])


def constrained(route: Route) -> list[RouteLeg]:
    """The legs that end at a fix with an altitude or a speed. A climb's first is only its start."""
    return [
        leg
        for leg in route.legs[route.climbs :]
        if leg.fix is not None and (leg.altitude_m or leg.ias_limit_ms)
    ]


def _abeam(sky: Sky, near: int, fix: Point) -> int | None:
    """The sample at which a flight passes a fix just beyond its stretch, as in a turn onto or off the route."""
    series = sky.series
    first, last = np.searchsorted(series.clock, series.clock[near] + np.array([-1, 1]) * _PASSING_S)
    gap = abs(series.place[first:last] - fix)
    nearest = int(gap.argmin())
    passes = 0 < nearest < len(gap) - 1 and gap[nearest] < AT_END_M
    return int(first) + nearest if passes or gap[nearest] < 2 * STEP_M else None


def passages(found: Following, sky: Sky) -> pl.DataFrame:
    """Altitude and ground speed abeam each fix with a constraint. In a climb, the speed is the highest so far."""
    route, rows = found.route, []
    legs = constrained(route)
    for flight, index, station in _parts(found):
        altitude, speed = sky.altitude[index], abs(sky.velocity[index])
        speed = np.maximum.accumulate(speed) if route.climbs else speed
        for leg in legs:
            if station[0] <= leg.station_m <= station[-1]:
                passed = [float(np.interp(leg.station_m, station, each)) for each in (altitude, speed)]
            elif station[0] - _ANTICIPATION_M <= leg.station_m <= station[-1] + _ANTICIPATION_M:
                end = 0 if leg.station_m < station[0] else -1
                if (abeam := _abeam(sky, index[end], np.complex128(leg.fix))) is None:
                    continue
                so_far = speed[-1] if route.climbs and end else 0.0
                passed = [float(sky.altitude[abeam]), max(float(abs(sky.velocity[abeam])), float(so_far))]
            else:
                continue
            rows.append((flight, leg.name, leg.altitude_m, leg.ias_limit_ms, *passed))
    return pl.DataFrame(rows, schema=PASSAGES, orient="row").fill_nan(None)


PASSAGES = pl.Schema(
    {"flight": pl.Int64(), "fix": pl.String()}
    | dict.fromkeys(("least_altitude", "most_ias", "altitude", "speed"), pl.Float64())
)


def turns(found: Following, sky: Sky) -> pl.DataFrame:
    """Over the middle three fifths of each turn, where the bank is steady. `onto` names the leg's area."""
    route, rows = found.route, []
    for before, leg in zip(route.legs, route.legs[1:], strict=False):
        if not (leg.turn and leg.turning_m and leg.turn.angle_deg * DEG >= _SMALLEST_TURN):
            continue
        start = leg.turning_m[0] - _AROUND_TURN_M if before.fixed else -math.inf
        end = leg.turning_m[1] + _AROUND_TURN_M if leg.fixed else leg.station_m
        inbound = route.direction(np.array(leg.turning_m[0] - 100.0))
        side = 1 if leg.turn.direction == "left" else -1
        for flight, index, station in _parts(found):
            index = index[(station > start) & (station < end)]
            turned = np.maximum.accumulate(side * np.unwrap(np.angle(sky.velocity[index] / inbound)))
            # A turn direct to a fix is as large as each flight needs.
            whole = leg.turn.angle_deg * DEG if leg.fixed else turned.max(initial=_SMALLEST_TURN)
            share = turned / whole
            if len(index) > 3 and share[0] < 0.2 and share[-1] > 0.8:
                time = sky.series.time[index]
                early, late = np.interp([0.2, 0.8], share, time)
                speed = float(np.interp(np.linspace(early, late, 9), time, abs(sky.velocity[index])).mean())
                rate = 0.6 * whole / (late - early)
                # The velocity is a chord's, which is a little short in a turn.
                speed /= np.sinc(rate * sky.window_s / 2 / math.pi)
                rows.append((flight, leg.area, speed / rate, speed, math.atan(speed * rate / G)))
    schema = {"flight": pl.Int64, "onto": pl.String, **dict.fromkeys(("radius", "speed", "bank"), pl.Float64)}
    return pl.DataFrame(rows, schema=schema, orient="row")


def clearances(found: Following, sky: Sky, areas: Protected) -> pl.DataFrame:
    """Each flight's altitude where it comes nearest to each controlling obstacle, if it passes abeam."""
    places, rows = sky.series.place[found.index], []
    for obstacle in areas.obstacles:
        gap = np.asarray(shapely.distance(obstacle.shape, shapely.points(places.real, places.imag)))
        for flight, first, last in zip(found.parts["flight"], *runs(changes(found.part)), strict=True):
            nearest = first + int(gap[first : last + 1].argmin())
            if first < nearest < last:
                # The lower neighbour stands for the instant between samples.
                altitude = sky.altitude[found.index[nearest - 1 : nearest + 2]].min()
                rows.append(
                    (flight, obstacle.obstacle, obstacle.segment, float(altitude), float(gap[nearest]))
                )
    return pl.DataFrame(rows, schema=CLEARANCES, orient="row").drop_nans()


CLEARANCES = pl.Schema(
    {
        "flight": pl.Int64(),
        "obstacle": pl.String(),
        "segment": pl.String(),
        "altitude": pl.Float64(),
        "gap": pl.Float64(),
    }
)
