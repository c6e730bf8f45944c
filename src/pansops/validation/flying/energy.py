"""Speed, climb and descent, a second at a time."""

import numpy as np

from pansops.validation.flying import assumptions as assumed
from pansops.validation.flying.steering import View, bounded
from pansops.validation.flying.steps import Array, Arrays


def scheduled_ias(fleet: Arrays, step: Arrays) -> Array:
    found: Array = step.slow + fleet.pace * (step.fast - step.slow)
    return found


def change_speed(fleet: Arrays, step: Arrays, to_go: Array) -> None:
    at_end = step.slow_end + fleet.pace * (step.fast_end - step.slow_end)
    wanted = np.minimum(scheduled_ias(fleet, step), np.sqrt(at_end**2 + 2 * assumed.PLANNED_SLOWING * to_go))
    wanted = np.where(fleet.settled, wanted, np.minimum(wanted, step.turn_ias))
    fleet.ias = fleet.ias + bounded(wanted - fleet.ias, -assumed.SPEED_CHANGE, assumed.SPEED_CHANGE)


def change_altitude(fleet: Arrays, step: Arrays, view: View, to_go: Array) -> None:
    """Also keeps `high`: by how much the steepest descent allowed would now miss the step's altitude."""
    fleet.gone_around = fleet.gone_around | (step.goes_around & (fleet.altitude <= step.minimum))
    climbing = step.climbs | fleet.gone_around
    least = np.where(fleet.altitude < step.gradient_until, step.gradient, step.gradient_after)
    gradient = least + fleet.vigour * np.maximum(assumed.HIGH_CLIMB - least, 0.0)
    room = np.where(step.climbs, np.maximum(step.target - fleet.altitude, 0.0), np.inf)

    above = fleet.altitude - step.target
    fastest = np.maximum(step.descent * view.speed, step.sink)
    seconds = np.where(step.patterned, 1.0, np.maximum(to_go / view.speed, 1.0))
    sink = bounded(above / seconds, -assumed.HIGH_CLIMB * view.speed, fastest)
    sink = np.minimum(sink, np.maximum(fleet.altitude - step.minimum, 0.0))
    descending = ~climbing & (fleet.altitude > step.minimum)
    fleet.high = np.where(descending, above - fastest * seconds, fleet.high)
    fleet.altitude = fleet.altitude + np.where(climbing, np.minimum(gradient * view.speed, room), -sink)


def design_wind(fleet: Arrays, step: Arrays, tas: Array) -> Array:
    wind = fleet.wind_share * (step.wind + step.wind_slope * fleet.altitude)
    return bounded(wind, 0.0, assumed.STRONGEST_WIND * tas)
