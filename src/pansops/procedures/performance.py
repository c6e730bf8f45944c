"""The speed, bank, wind and delay with which each turn is protected."""

from dataclasses import dataclass

from pansops.areas.spiral import Turning
from pansops.criteria.catalogue import Category
from pansops.criteria.flight import icao_wind, radius_of_turn, true_airspeed
from pansops.criteria.in_force import Criteria
from pansops.procedures.coding import CLIMBING, Route, highest_at
from pansops.procedures.site import Site


@dataclass(frozen=True)
class Performance:
    altitude_m: float
    ias_ms: float
    bank: float
    turning: Turning
    reaction_s: float
    banking_s: float

    @property
    def ground_speed_ms(self) -> float:
        return self.turning.tas_ms + self.turning.wind_ms

    @property
    def reaction_m(self) -> float:
        return self.reaction_s * self.ground_speed_ms

    @property
    def delay_m(self) -> float:
        return (self.reaction_s + self.banking_s) * self.ground_speed_ms


def limiting_climb(route: Route, index: int) -> Route:
    """The legs whose speed limits hold in the turn onto leg `index`, or round it if it is an RF leg.

    A limit holds from the start until the turn at its fix is complete. An arc is no turn at its first fix.
    """
    return route[index if route[index].path == "RF" else max(index - 1, 1) :]


def performance(
    route: Route,
    index: int,
    site: Site,
    category: Category,
    criteria: Criteria,
    climbed_to_m: float = 0.0,
) -> Performance:
    """For the turn onto leg `index`, or round it if it is an RF leg. A climb gives its least altitude there."""
    if route[index].segment in CLIMBING:
        phase, fastest = "missed", criteria("ias_missed_final", category)
        limited = limiting_climb(route, index)
        passed = route[1 : index + (route[index].path == "RF")]
        altitudes = [leg.altitude.m for leg in passed if leg.altitude]
        if route[index].segment == "departure":
            fastest *= criteria("departure_speed_factor")
        altitude, wind = max([climbed_to_m, *altitudes]), criteria("wind_missed")
    else:
        phase, fastest = "approach", criteria("ias_initial_max", category)
        if route[index].segment == "arrival" and abs(site.point(route[index - 1].name)) >= criteria(
            "terminal_radius"
        ):
            phase, fastest = "en_route", criteria("ias_en_route", category)
        # In a descent, a limit holds from its fix onward.
        limited = route[:index]
        altitude = highest_at(route, index - 1)
        wind = icao_wind(altitude, criteria)
    ias = min([fastest, *(leg.ias_limit_ms for leg in limited if leg.ias_limit_ms)])
    tas, bank = true_airspeed(ias, altitude, criteria), criteria(f"bank_{phase}")
    wind = site.wind(altitude, wind)
    if wind >= tas:
        raise route[index].refuse(
            f"the design wind is as fast as a Cat {category} aircraft. Give aerodrome.wind."
        )
    turning = Turning(tas, wind, radius_of_turn(tas, bank, criteria))
    times = criteria(f"reaction_time_{phase}"), criteria(f"banking_time_{phase}")
    return Performance(altitude, ias, bank, turning, *times)
