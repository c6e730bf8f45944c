"""Holds with their entries, and reversals, as a pilot flies them who allows for the wind."""

import cmath
import math
from dataclasses import replace

from pansops.criteria.flight import true_airspeed
from pansops.criteria.holding import speed_bands, time_key
from pansops.design.legs import Leg
from pansops.design.reversal import Reversal
from pansops.geodesy.plane import Direction
from pansops.units import DEG, KT
from pansops.validation.flying import steps as kinds
from pansops.validation.flying import tolerances
from pansops.validation.flying.chart import Chart
from pansops.validation.flying.steps import SIDES, Phase, Step

# From the step that reaches a holding fix to the first of an entry. The direct one comes next.
OFFSET_ENTRY, PARALLEL_ENTRY = 4, 6
_LEAD_IN_M = 8000.0
_PATTERN_M = 20_000.0


def _turned(direction: Direction, angle: float) -> Direction:
    return direction * cmath.rect(1, angle)


def lead_in(chart: Chart, leg: Leg, direction: Direction) -> Step:
    """The way to a pattern's fix from a direction in which nothing is coded."""
    assert leg.fix
    assert leg.altitude
    step = Step(
        f"to {leg.fix}", Phase.UNPROTECTED, kinds.LINE, kinds.AT_FIX, chart.point(leg.fix), direction, 0.0
    )
    step.patterned, step.target = True, leg.altitude.m
    # The fix has the tolerance of the pattern's own track, from whichever side it is reached.
    along = replace(step, direction=chart.direction(leg.course, step.fix) if leg.course else direction)
    tolerances.navigate(along, leg, chart)
    return replace(along, direction=direction, length=_LEAD_IN_M)


def hold(chart: Chart, leg: Leg, steps: list[Step], *, climbs: bool = False) -> None:
    """Adds the three entries, and for an HM leg a circuit after them."""
    assert leg.fix
    assert leg.course
    assert leg.altitude
    fix, side, altitude = chart.point(leg.fix), SIDES[leg.turn or "right"], leg.altitude.m
    turbulence = getattr(chart.procedure, "turbulence", False)
    standard = speed_bands(altitude, altitude, chart.category, chart.criteria, turbulence)[-1].ias_ms
    inbound = Step(
        f"hold at {leg.fix}",
        Phase.HOLDING,
        kinds.LINE,
        kinds.AT_FIX,
        fix,
        chart.direction(leg.course, fix),
        _PATTERN_M,
        patterned=True,
        turn=side,
        fast=leg.speed.si if leg.speed else standard,
        target=altitude,
        climbs=climbs,
        sink=chart("reversal_descent_inbound_max") / 60 if chart.category != "H" else 0.0,
    )
    tolerances.navigate(inbound, leg, chart)
    time = leg.time.si if leg.time else chart(time_key(altitude, chart.criteria))
    entries = _entries(chart, inbound, time, leg.distance.m if leg.distance else None, steps[-1])
    steps += entries
    if leg.path == "HM":
        steps += [replace(each, advance=1) for each in entries[:3]]


def _entries(chart: Chart, inbound: Step, time: float, distance: float | None, arriving: Step) -> list[Step]:
    side, back = inbound.turn, -inbound.direction
    arriving.entries, arriving.onward, arriving.fly_by = side, inbound.direction, False

    def outbound(direction: Direction) -> Step:
        step = replace(inbound, steer=kinds.COURSE, direction=direction, turn=0, att=0.0)
        if distance:
            return replace(step, fix=inbound.fix + distance * direction)
        return replace(step, end=kinds.TIMED, time=time, timing=chart("holding_timing_tolerance"), reach=1.0)

    turning = replace(inbound, steer=kinds.COURSE, end=kinds.TURNED, direction=back)
    offset = _turned(back, -side * chart("holding_offset"))
    return [
        *(turning, outbound(back), replace(inbound, advance=6)),
        *(outbound(offset), replace(inbound, advance=4)),
        *(replace(turning, turn=-side), outbound(back), replace(inbound, turn=-side)),
    ]


def outbound_track(chart: Chart, reversal: Reversal, inbound: Direction) -> Direction:
    if reversal.kind != "base turn":
        return -inbound
    tas = true_airspeed(_fastest(chart, reversal), reversal.altitude.m, chart.criteria)
    seconds = reversal.time.si if reversal.time else reversal.distance.m / tas if reversal.distance else 0.0
    divergence = (36 if tas <= 170 * KT else 0.215 * tas / KT) * DEG / (seconds / 60)
    return _turned(-inbound, -SIDES[reversal.turn] * divergence)


def _fastest(chart: Chart, reversal: Reversal) -> float:
    return reversal.speed.si if reversal.speed else chart("ias_reversal_max")


def reverse(chart: Chart, reversal: Reversal, navaid: str, inbound: Step, steps: list[Step]) -> None:
    """Adds the reversal, and `inbound`, the first coded leg, with the turn onto it."""
    side, fix = SIDES[reversal.turn], chart.point(reversal.fix)
    outbound = Step(
        reversal.kind,
        Phase.INITIAL,
        kinds.LINE,
        kinds.TIMED,
        fix,
        outbound_track(chart, reversal, inbound.direction),
        _PATTERN_M,
        patterned=True,
        time=reversal.time.si if reversal.time else 0.0,
        timing=chart("holding_timing_tolerance"),
        reach=1.0,
        fast=_fastest(chart, reversal),
        target=reversal.inbound_altitude.m,
        sink=chart("reversal_descent_outbound_max") / 60,
    )
    tolerances.navigate(outbound, Leg(fix=reversal.fix, navaid=navaid), chart)
    inbound.fast, inbound.sink = outbound.fast, chart("reversal_descent_inbound_max") / 60
    if reversal.kind == "racetrack":
        back = replace(outbound, end=kinds.AT_FIX, direction=inbound.direction, turn=side)
        # Each entry joins the inbound track, and goes on with the approach.
        steps += [
            replace(inbound, turn=each.turn, advance=each.advance) if each.steer == kinds.LINE else each
            for each in _entries(chart, back, outbound.time, None, steps[-1])
        ]
        return
    if reversal.distance:
        beyond = reversal.distance.m + ((chart.point(navaid) - fix) / outbound.direction).real
        outbound.end, outbound.fix = kinds.AT_FIX, fix + beyond * outbound.direction
        outbound.att = chart("dme_tolerance") + chart("dme_tolerance_growth") * reversal.distance.m
    steps.append(outbound)
    aside = replace(outbound, steer=kinds.COURSE, turn=side, reach=0.0, att=0.0)
    if reversal.kind == "45/180":
        track, time = _turned(outbound.direction, side * math.pi / 4), chart("procedure_turn_time")
        steps.append(replace(aside, direction=track, end=kinds.TIMED, time=time))
    elif reversal.kind == "80/260":
        steps.append(replace(aside, direction=_turned(outbound.direction, side * 80 * DEG), end=kinds.TURNED))
    inbound.turn = side if reversal.kind == "base turn" else -side
    steps.append(inbound)
