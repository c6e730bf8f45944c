"""Every way through a procedure, from where it starts to where it ends."""

import cmath
import math
from collections.abc import Iterator, Sequence

from pansops.design.approaches import Approach, ConventionalApproach
from pansops.design.legs import HOLDS, Leg
from pansops.design.procedures import Arrival, Departure, Holding
from pansops.geodesy.plane import Direction, Point
from pansops.units import DEG, lowest_of
from pansops.validation.flying import assumptions as assumed
from pansops.validation.flying import legs as coded
from pansops.validation.flying import patterns, tolerances
from pansops.validation.flying import steps as kinds
from pansops.validation.flying.chart import Chart
from pansops.validation.flying.schedule import schedule
from pansops.validation.flying.steps import SIDES, Phase, Step, StepRoute, unit

# Headings from a hold's inbound course, toward the pattern: both ends of each entry sector, and between.
_ENTRIES_DEG = (0, 105, -65, 115, -75, 175, -175, 55, 145, -125)
_TRACKS_IN_SECTOR = 7


def routes(chart: Chart) -> list[StepRoute]:
    procedure = chart.procedure
    if isinstance(procedure, Holding):
        return list(_holding(chart, procedure))
    if isinstance(procedure, Departure):
        return list(_departures(chart, procedure))
    assert isinstance(procedure, Approach | Arrival)
    phase = Phase.ARRIVAL if isinstance(procedure, Arrival) else Phase.INITIAL
    reversal = procedure.reversal if isinstance(procedure, ConventionalApproach) else None
    has_if = any(leg.role == "IF" for leg in procedure.legs)
    tables: list[Sequence[Leg]] = []
    for legs in procedure.transitions.values():
        feeds = reversal and (not has_if or (legs[-1].fix == reversal.fix and legs[-1].role != "IF"))
        tables.append(legs if feeds else _joined(legs, procedure.legs))
    led_to = any(legs[-1].fix == procedure.legs[0].fix for legs in procedure.transitions.values())
    if not led_to and (has_if or not reversal):
        tables.append(procedure.legs)
    found = [route for legs in tables for route in _from_fix(chart, legs, phase)]
    if isinstance(procedure, ConventionalApproach) and reversal:
        found += _reversing(chart, procedure)
    return found


def _joined(transition: Sequence[Leg], common: Sequence[Leg]) -> list[Leg]:
    last = transition[-1]
    index = [leg.fix for leg in common].index(last.fix)
    shared = common[index]
    junction = last.replace(
        role=shared.role or last.role,
        altitude=lowest_of(last.altitude, shared.altitude),
        speed=min(filter(None, (last.speed, shared.speed)), key=lambda each: each.si, default=None),
        fly_over=last.fly_over or shared.fly_over,
    )
    return [*transition[:-1], junction, *common[index + 1 :]]


def _route(
    chart: Chart,
    steps: list[Step],
    start: Point,
    altitude: float,
    ias: float = math.inf,
    climb: tuple[float, float] | None = None,
    runway: Direction | None = None,
) -> StepRoute:
    coded.link(steps)
    schedule(chart, steps, altitude, ias, climb)
    tolerances.narrow_ahead(steps, chart)
    first = steps[0]
    if runway:
        return StepRoute(
            steps, start, runway, altitude, assumed.RUNWAY_TOLERANCE_M, chart("ias_missed_intermediate")
        )
    xtt = min(tolerances.xtt_at(first, start), first.xtt_end + assumed.NARROWING * first.length)
    return StepRoute(steps, start, coded.direction_from(first, start), altitude, xtt, ias)


def _entering(chart: Chart, steps: list[Step]) -> StepRoute:
    return _route(chart, steps, steps[0].fix - steps[0].length * steps[0].direction, steps[0].target)


def _from_fix(chart: Chart, legs: Sequence[Leg], phase: Phase) -> Iterator[StepRoute]:
    first = legs[0]
    assert first.fix
    start = chart.point(first.fix)
    if first.path in HOLDS:
        assert first.course
        for direction in _all_round(chart.direction(first.course, start), SIDES[first.turn or "right"]):
            steps = [patterns.lead_in(chart, first, direction)]
            coded.follow(chart, legs, start, first.fix, phase, steps)
            yield _entering(chart, steps)
        return
    steps = []
    coded.follow(chart, legs[1:], start, first.fix, coded.phase_after(first, phase), steps)
    if phase == Phase.ARRIVAL and steps[-1].end == kinds.FLOWN:
        steps.pop()
    altitude = next(
        (leg.altitude.m for leg in legs if leg.altitude), chart.elevation_m + chart("moc_initial")
    )
    if steps:
        yield _route(chart, steps, start, altitude, first.speed.si if first.speed else math.inf)


def _all_round(inbound: Direction, side: int) -> list[Direction]:
    return [inbound * cmath.rect(1, side * degrees * DEG) for degrees in _ENTRIES_DEG]


def _holding(chart: Chart, hold: Holding) -> Iterator[StepRoute]:
    keys = {
        key: getattr(hold, key)
        for key in ("fix", "course", "turn", "speed", "time", "distance", "navaid", "crossing")
    }
    for altitude in filter(None, (hold.max_altitude, hold.altitude)):
        yield from _from_fix(chart, [Leg(path="HM", altitude=altitude, **keys)], Phase.HOLDING)


def _reversing(chart: Chart, procedure: ConventionalApproach) -> Iterator[StepRoute]:
    reversal, (first, *rest) = procedure.reversal, procedure.legs
    assert reversal
    assert first.fix
    fix = chart.point(first.fix)
    if procedure.course:
        inbound = chart.direction(procedure.course, fix)
    elif first.role == "MAPt":
        inbound = unit(fix - chart.point(reversal.fix), chart.runway(procedure.runway)[2])
    else:
        inbound = unit(chart.point(rest[0].fix or "") - fix)
    outbound, side = patterns.outbound_track(chart, reversal, inbound), SIDES[reversal.turn]
    entries = [outbound * cmath.rect(1, each * chart("reversal_entry_max")) for each in (0, side, -side)]
    has_faf = any(leg.role in ("FAF", "FAP") for leg in procedure.legs)
    phase = Phase.INITIAL if first.role == "IF" else Phase.INTERMEDIATE if has_faf else Phase.FINAL
    overhead = Leg(fix=reversal.fix, altitude=reversal.altitude, navaid=procedure.navaid)
    for direction in _all_round(inbound, side) if reversal.kind == "racetrack" else entries:
        lead_in = patterns.lead_in(chart, overhead, inbound)
        lead_in.direction = direction
        steps, onward = [lead_in], list[Step]()
        legs = [first.replace(path="TF", navaid=procedure.navaid), *rest]
        coded.follow(chart, legs, fix - lead_in.length * inbound, None, phase, onward)
        onward[0].name, onward[0].after_reversal = f"inbound to {first.fix}", True
        patterns.reverse(chart, reversal, procedure.navaid, onward[0], steps)
        yield _entering(chart, steps + onward[1:])


def _departures(chart: Chart, departure: Departure) -> Iterator[StepRoute]:
    runway = chart.design.runways[departure.runway]
    _, end, along = chart.runway(departure.runway)
    der = end + along * (runway.clearway.m if runway.clearway else 0.0)
    elevation = max(
        each.m for each in (runway.end_elevation or runway.elevation, runway.clearway_elevation) if each
    )

    def climb_to(altitude: float, name: str, direction: Direction) -> Step:
        step = Step(name, Phase.DEPARTURE, kinds.COURSE, kinds.AT_ALTITUDE, der, direction, 0.0)
        step.altitude, step.climbs, step.course_error = altitude, True, chart("holding_heading_tolerance")
        return step

    def route(steps: list[Step], sector: int = 0) -> StepRoute:
        climbs = chart.published.climbs
        climb = climbs[min(sector, len(climbs) - 1)] if climbs else None
        return _route(
            chart, steps, der, elevation + chart("departure_start_height"), climb=climb, runway=along
        )

    if departure.turn_altitude and departure.altitude:
        for sector, track in _tracks(chart, departure, der, along):
            ahead = climb_to(departure.turn_altitude.m, f"climb to {departure.turn_altitude}", along)
            yield route(
                [ahead, climb_to(departure.altitude.m, f"climb to {departure.altitude}", track)], sector
            )
        return
    steps: list[Step] = []
    coded.follow(chart, departure.legs, der, None, Phase.DEPARTURE, steps)
    first = steps[0]
    tracks = [first.direction, unit(first.fix - der)] if first.end == kinds.AT_FIX else [first.direction]
    if max(abs(cmath.phase(each / along)) for each in tracks) > chart("departure_straight_max") + 1e-4:
        if departure.legs[0].path in (None, "TF"):
            first.steer = kinds.DIRECT
        steps.insert(
            0, climb_to(elevation + chart("departure_turn_height_min"), "climb to the lowest turn", along)
        )
    else:
        first.intercept = chart("departure_straight_max") / 2
    yield route(steps)


def _tracks(
    chart: Chart, departure: Departure, der: Point, along: Direction
) -> Iterator[tuple[int, Direction]]:
    if not departure.sectors:
        yield from ((0, along * cmath.rect(1, degrees * DEG)) for degrees in range(-165, 180, 30))
    for number, sector in enumerate(departure.sectors):
        first, last = chart.direction(sector.start, der), chart.direction(sector.to, der)
        sweep = cmath.phase(first / last) % math.tau or math.tau
        for each in range(_TRACKS_IN_SECTOR):
            yield number, first * cmath.rect(1, -sweep * each / (_TRACKS_IN_SECTOR - 1))
