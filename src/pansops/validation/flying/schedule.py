"""Gives each step of a route its bank, speeds, altitudes and wind."""

import math
from itertools import accumulate

import numpy as np

from pansops.criteria.flight import true_airspeed
from pansops.criteria.holding import rnp_bank
from pansops.design.approaches import Approach
from pansops.validation.flying import assumptions as assumed
from pansops.validation.flying import steps as kinds
from pansops.validation.flying.chart import Chart
from pansops.validation.flying.steps import Phase, Step
from pansops.validation.flying.tolerances import specification

_DESCENTS = {Phase.ARRIVAL: "arrival", Phase.INTERMEDIATE: "intermediate", Phase.FINAL: "final"}


def schedule(
    chart: Chart, steps: list[Step], altitude: float, ias: float, climb: tuple[float, float] | None
) -> None:
    """`altitude` and the limit `ias` hold at the start. `climb` is a PDG and the altitude at which it ends."""
    _descend(chart, [step for step in steps if not step.climbs], altitude)
    _climb(chart, [step for step in steps if step.climbs], climb)
    _speeds(chart, steps, ias)
    for step in steps:
        if step.climbs:
            altitude = chart.elevation_m
        _air(chart, step, altitude, step.target)
        _turns(chart, step, max(altitude, step.target))
        altitude = step.target


def _is_en_route(chart: Chart, step: Step) -> bool:
    return step.phase == Phase.ARRIVAL and abs(step.fix) >= chart("terminal_radius")


def _turns(chart: Chart, step: Step, altitude: float) -> None:
    if step.patterned:
        rules = "holding"
    elif step.climbs:
        rules = "missed"
    else:
        # The bank serves the turn onto the step, so it goes by where that is.
        far = step.phase == Phase.ARRIVAL and abs(step.fix - step.length * step.direction) >= chart(
            "terminal_radius"
        )
        rules = "en_route" if far else "approach"
    is_ar = chart.procedure.type == "rnp-ar"
    step.bank = chart("ar_bank" if is_ar and rules == "approach" else f"bank_{rules}")
    if specification(chart, step) == "RNP":
        step.bank = rnp_bank(altitude, chart.criteria)
    if step.steer == kinds.ARC and specification(chart, step) != "conventional":
        high = altitude > chart("rf_high_altitude")
        step.arc_bank = chart("ar_bank_max" if is_ar else "rf_bank_max_high" if high else "rf_bank_max")
        step.bank = step.arc_bank + assumed.ARC_BANK_MARGIN
    step.roll_rate = step.bank / max(chart(f"banking_time_{rules}"), 1.0)
    step.turn_rate = chart("turn_rate_max")
    step.reaction = chart("reaction_time_missed" if step.is_mapt else f"reaction_time_{rules}")
    if step.fly_by and specification(chart, step) != "conventional":
        step.reaction = min(step.reaction, assumed.FMS_REACTION_S)
    if step.end in (kinds.TURNED, kinds.AT_INTERCEPT) or not step.advance:
        step.reaction = 0.0


def _speeds(chart: Chart, steps: list[Step], limit: float) -> None:
    for index, step in enumerate(steps):
        slow, fast = chart("ias_initial_min"), chart("ias_initial_max")
        if step.phase == Phase.FINAL:
            slow, fast = chart("ias_final_min"), chart("ias_final_max")
        elif _is_en_route(chart, step):
            fast = chart("ias_en_route")
        elif step.climbs:
            fast = chart("ias_missed_final")
            fast *= chart("departure_speed_factor") if step.phase == Phase.DEPARTURE else 1.0
        if step.climbs:
            # In a climb a limit holds up to its fix, and through the turn there.
            limit = min(each.ias_limit for each in steps[index:])
            step.turn_ias = steps[index - 1].ias_limit if index and steps[index - 1].climbs else math.inf
        given = step.fast or math.inf
        step.fast = min(given if step.patterned and step.fast else min(given, fast), limit)
        step.slow = min(slow, step.fast)
        limit = min(limit, step.ias_limit)
        step.slow_end = step.fast_end = step.ias_limit
    for step, following in kinds.backward(steps):
        slowing = 2 * assumed.PLANNED_SLOWING * following.length
        if step.phase == Phase.UNPROTECTED:
            step.slow, step.fast = following.slow, following.fast
        step.slow_end = min(step.ias_limit, following.slow, math.sqrt(following.slow_end**2 + slowing))
        step.fast_end = min(step.ias_limit, following.fast, math.sqrt(following.fast_end**2 + slowing))


def _descend(chart: Chart, steps: list[Step], start: float) -> None:
    """Each coded altitude is met at its fix, by an even descent."""
    for step in steps:
        step.descent = chart(f"descent_max_{_DESCENTS.get(step.phase, 'initial')}")
        if step.patterned:
            step.descent = 0.0 if step.sink else step.descent
        else:
            step.target = step.altitude
    if final := [step for step in steps if step.phase == Phase.FINAL]:
        _final(chart, final)
    stations = list(accumulate(step.length for step in steps))
    known = [(0.0, start)]
    known += [
        (at, step.target) for at, step in zip(stations, steps, strict=True) if not math.isnan(step.target)
    ]
    for at, step in zip(stations, steps, strict=True):
        if math.isnan(step.target):
            step.target = float(np.interp(at, [each[0] for each in known], [each[1] for each in known]))


def _final(chart: Chart, final: list[Step]) -> None:
    procedure, published = chart.procedure, chart.published
    assert isinstance(procedure, Approach)
    threshold = chart.design.runways[procedure.runway].elevation.m
    angle = getattr(procedure, "glide_path", None) or getattr(procedure, "vpa", None)
    to_go = max(((chart.runway(procedure.runway)[0] - final[-1].fix) / final[-1].direction).real, 0.0)
    if published.has_vertical_path and angle:
        slope = math.tan(angle.si)
        for step in reversed(final):
            step.target, step.altitude = threshold + procedure.rdh.m + slope * to_go, math.nan
            step.descent, step.goes_around = max(step.descent, assumed.PATH_RECOVERY * slope), True
            to_go += step.length
    else:
        for step in filter(lambda each: each.is_mapt, final):
            step.target = threshold + chart("threshold_crossing_height") + chart("descent_min_final") * to_go
    for step in final:
        step.minimum, step.gradient = published.oca_m, chart("climb_gradient")


def _climb(chart: Chart, steps: list[Step], climb: tuple[float, float] | None) -> None:
    if not steps:
        return
    departs = chart.procedure.type == "departure"
    standard = chart("departure_gradient" if departs else "climb_gradient")
    coded = [each for step in steps for each in (step.altitude, step.target) if not math.isnan(each)]
    last = [step for step in steps if not step.patterned][-1]
    if not coded or (departs and math.isnan(last.altitude) and last is steps[-1]):
        coded.append(chart.elevation_m + assumed.OPEN_CEILING_M)
    last.levels_off = True
    for step in steps:
        step.target, step.gradient_after = max(coded), standard
        step.gradient, step.gradient_until = climb or (standard, math.inf)
        if step.end == kinds.AT_ALTITUDE:
            step.length = max(step.altitude - chart.elevation_m, 0.0) / standard


def _air(chart: Chart, step: Step, first: float, last: float) -> None:
    low = min(first, last)
    high = max(first, last, low + 100.0)
    phase = Phase.HOLDING if step.phase == Phase.UNPROTECTED else step.phase
    winds = [chart.wind(phase, each) for each in (low, high)]
    ratios = [math.log(true_airspeed(1.0, each, chart.criteria)) for each in (low, high)]
    step.wind_slope, step.tas_slope = ((upper - lower) / (high - low) for lower, upper in (winds, ratios))
    step.wind, step.tas = winds[0] - step.wind_slope * low, ratios[0] - step.tas_slope * low
