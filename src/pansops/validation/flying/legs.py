"""Turns the rows of a coding table into steps."""

import cmath
import math
from collections.abc import Sequence

from pansops.design.legs import HOLDS, TO_ALTITUDE, Leg
from pansops.geodesy.plane import Direction, Point
from pansops.validation.flying import assumptions as assumed
from pansops.validation.flying import patterns, tolerances
from pansops.validation.flying import steps as kinds
from pansops.validation.flying.chart import Chart
from pansops.validation.flying.steps import SIDES, Phase, Step, unit

_AFTER = {"IF": Phase.INTERMEDIATE, "FAF": Phase.FINAL, "FAP": Phase.FINAL, "MAPt": Phase.MISSED}


def phase_after(leg: Leg, phase: Phase) -> Phase:
    return phase if phase in (Phase.ARRIVAL, Phase.DEPARTURE) else _AFTER.get(leg.role or "", phase)


def follow(
    chart: Chart, legs: Sequence[Leg], start: Point, before: str | None, phase: Phase, steps: list[Step]
) -> None:
    """Adds the legs to `steps`. They begin at `start`, which is the fix `before` if it is any."""
    for leg in legs:
        if leg.path in HOLDS:
            patterns.hold(chart, leg, steps, climbs=phase in (Phase.MISSED, Phase.DEPARTURE))
        else:
            steps.append(step := _step(chart, leg, start, phase))
            tolerances.navigate(step, leg, chart, before)
            start, before = (step.fix, leg.fix) if step.end == kinds.AT_FIX else (start, None)
        phase = phase_after(leg, phase)


def _step(chart: Chart, leg: Leg, start: Point, phase: Phase) -> Step:
    path = leg.path or "TF"
    fix = chart.point(leg.fix) if leg.fix else start
    direction = chart.direction(leg.course, fix) if leg.course else unit(fix - start)
    climbs = phase in (Phase.MISSED, Phase.DEPARTURE)
    step = Step(
        f"{path} to {leg.fix}",
        phase,
        kinds.DIRECT if path == "DF" else kinds.LINE,
        kinds.AT_FIX,
        fix,
        direction,
        abs(fix - start),
        role=leg.role or "",
        turn=SIDES[leg.turn],
        altitude=leg.altitude.m if leg.altitude else math.nan,
        ias_limit=leg.speed.si if leg.speed else math.inf,
        climbs=climbs,
        is_mapt=leg.role == "MAPt",
    )
    # Without RNAV, a pilot turns on reaching a FAF or a fix in a climb.
    by_pilot = tolerances.specification(chart, step) == "conventional" and (climbs or leg.role == "FAF")
    step.fly_by = not (leg.fly_over or step.is_mapt or (by_pilot and chart.procedure.type != "ils"))
    if leg.centre:
        step.steer, step.centre, step.side, step.turn = kinds.ARC, chart.point(leg.centre), step.turn, 0
        step.radius = abs(fix - step.centre)
        step.direction = 1j * step.side * unit(fix - step.centre)
        step.length = step.radius * (
            step.side * cmath.phase((fix - step.centre) / (start - step.centre)) % math.tau
        )
    elif path not in ("TF", "CF", "DF"):
        step.fly_by = False
        step.steer = {"C": kinds.COURSE, "V": kinds.HEADING, "F": kinds.LINE}[path[0]]
        if path == "CA" and (navaid := leg.navaid or _lone_navaid(chart)):
            step.steer, step.fix = kinds.LINE, chart.point(navaid)
        if path in TO_ALTITUDE:
            step.name, step.end, step.length = f"{path} to {leg.altitude}", kinds.AT_ALTITUDE, 0.0
        else:
            step.name, step.length = f"{path} {leg.course}", assumed.VECTORED_M
            step.end = kinds.AT_INTERCEPT if path == "VI" else kinds.FLOWN
    return step


def _lone_navaid(chart: Chart) -> str | None:
    alone = chart.procedure.type == "departure" and len(chart.procedure.tables["legs"]) == 1
    return getattr(chart.procedure, "navaid", None) if alone else None


def direction_from(step: Step, point: Point) -> Direction:
    """The track on which a step leaves a point."""
    if step.steer == kinds.ARC:
        return 1j * step.side * unit(point - step.centre)
    return unit(step.fix - point, step.direction) if step.steer == kinds.DIRECT else step.direction


def link(steps: list[Step]) -> None:
    """Tells each step what follows it."""
    for index, step in enumerate(steps):
        if index + step.advance >= len(steps):
            step.advance, step.fly_by, step.onward = 0, False, step.direction
        elif not step.entries:
            following = steps[index + step.advance]
            step.onward = direction_from(following, step.fix)
            if step.end == kinds.AT_INTERCEPT:
                step.fix = following.fix
            angle = cmath.phase(step.onward / step.direction)
            # In a climb, the way of a turn of over 90° is published.
            is_between_tracks = step.end == kinds.AT_FIX and step.steer == following.steer == kinds.LINE
            if is_between_tracks and following.climbs and not following.turn and abs(angle) > math.pi / 2:
                following.turn = 1 if angle > 0 else -1
            # A turn that is coded the long way round cannot be anticipated.
            if step.steer != kinds.DIRECT and following.turn * angle < -assumed.INTERCEPT:
                step.fly_by = False
