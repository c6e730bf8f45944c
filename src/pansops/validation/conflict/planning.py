"""Chooses the aircraft and the routes of each procedure."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from pansops.criteria.catalogue import Category, largest
from pansops.design.approaches import Approach
from pansops.design.legs import HOLDS, TO_ALTITUDE
from pansops.design.model import Design
from pansops.design.procedures import Arrival, Departure
from pansops.errors import InputError
from pansops.geodesy.plane import Point
from pansops.procedures.site import Site
from pansops.traffic.performance.models import Fleet
from pansops.traffic.performance.paths import AircraftModel, NotModelled, Operation, VerticalPath
from pansops.validation.conflict.flights import RoutePlan
from pansops.validation.conflict.pairing import SAME_FIX_M
from pansops.validation.routes import Route, designed_routes

DEFAULT_TYPES: dict[Category, str] = {
    "A": "C550",
    "B": "C550",
    "C": "A320",
    "D": "B77W",
    "E": "B77W",
    "H": "C550",
}
_SOONEST_TURN_M = 3000.0
_WHY_NOT = {
    "holding": "Aircraft hold at any level and for any time, so there is no one trajectory.",
    "departure": "An omnidirectional departure has no track.",
    "circling": "Circling has no track.",
}


@dataclass(frozen=True, eq=False)
class Planned:
    """A procedure's routes. `chosen` is False for the default type of its category."""

    model: AircraftModel
    chosen: bool
    category: Category
    plans: tuple[RoutePlan, ...]
    warnings: tuple[str, ...]


def why_not_assessed(design: Design, name: str) -> str | None:
    procedure = design.procedures[name]
    if isinstance(procedure, Approach | Arrival) or (isinstance(procedure, Departure) and procedure.legs):
        return None
    return _WHY_NOT.get(procedure.type, "It gives altitudes, and has no track.")


def plan(site: Site, fleet: Fleet, name: str) -> Planned:
    design = site.design
    procedure = design.procedures[name]
    assert isinstance(procedure, Approach | Arrival | Departure)
    category = largest(procedure.categories)
    chosen = design.conflict.aircraft_types.get(name)
    kind = chosen or DEFAULT_TYPES[category]

    def refuse(reason: str) -> InputError:
        which = kind if chosen else f"{kind}, the default for Cat {category},"
        where = f"{design.file.name}: " if design.file else ""
        return InputError(f"{where}conflict.aircraft_types.{name}: {which} cannot be flown. {reason}")

    with design.named_in_errors():
        model = fleet.model(kind)
    if isinstance(model, NotModelled):
        raise refuse(model.reason)

    def path(operation: Operation) -> VerticalPath:
        if (found := model.path(operation)) is None:
            raise refuse(
                f"Its model has no {operation} at nominal mass. Give a table of one, or another type."
            )
        return found

    warnings: list[str] = []
    routes = designed_routes(
        design,
        name,
        _gradient(design, procedure, path("departure")) if isinstance(procedure, Departure) else None,
    )
    if isinstance(procedure, Approach):
        climb = path("departure")
        try:
            routes = tuple(_turning_early(design, each, climb) for each in routes)
        except InputError:
            warnings.append(
                f"The missed approach of {name} turns where the design gradient puts it. {kind} turns sooner."
            )
    if getattr(procedure, "reversal", None):
        warnings.append(f"The outbound leg and the turn of the reversal of {name} are not assessed.")
    holds = (leg.fix for legs in procedure.tables.values() for leg in legs if leg.path in HOLDS)
    warnings += [f"The hold of {name} at {fix} is not assessed." for fix in dict.fromkeys(holds)]
    plans = []
    for route in routes:
        if route.kind == "missed approach" and (top := procedure.legs[-1].altitude):
            # It may be given only by the hold that ends the coding.
            route = replace(route, legs=(*route.legs[:-1], replace(route.legs[-1], altitude_m=top.m)))
        flown = path("departure" if route.climbs else "arrival")
        heavy = model.path("departure", "maximum") or flown
        plans.append(
            RoutePlan(route, category, flown, heavy, 0.0 if route.climbs else _beyond_m(site, route))
        )
    return Planned(model, bool(chosen), category, tuple(plans), tuple(warnings))


def _gradient(design: Design, procedure: Departure, climb: VerticalPath) -> float | None:
    """The model's mean gradient to the first turn at an altitude, if there is one."""
    altitude = next((leg.altitude for leg in procedure.legs if leg.path in TO_ALTITUDE), None)
    if altitude is None:
        return None
    distance = float(np.interp(altitude.m, climb.altitude_m, climb.distance_m))
    height = altitude.m - design.aerodrome.elevation.m
    return height / distance if height > 0 and distance > 0 else None


def _turning_early(design: Design, route: Route, climb: VerticalPath) -> Route:
    """A missed approach with its turn where the aircraft reaches the turn altitude, and not the design gradient."""
    turn = next((leg for leg in route.legs if leg.path in TO_ALTITUDE), None)
    if not (route.climbs and route.slope and turn and turn.altitude_m):
        return route
    start, end = np.interp((route.slope.altitude_m, turn.altitude_m), climb.altitude_m, climb.distance_m)
    sooner_m = turn.station_m - max(end - start, _SOONEST_TURN_M)
    if sooner_m <= 0:
        return route
    # The layout knows only design gradients, so it is given the altitude that they reach at that place.
    procedure = design.procedures[route.procedure]
    assert isinstance(procedure, Approach)
    legs = list(procedure.legs)
    number = next(n for n, leg in enumerate(legs) if leg.path in TO_ALTITUDE)
    legs[number] = legs[number].replace(altitude=f"{turn.altitude_m - route.slope.gradient * sooner_m:.1f} m")
    changed = design.replace(procedures={route.procedure: procedure.replace(legs=legs)})
    early = next(each for each in designed_routes(changed, route.procedure) if each.climbs)
    restored = (replace(a, altitude_m=b.altitude_m) for a, b in zip(early.legs, route.legs, strict=True))
    return replace(early, legs=tuple(restored), slope=route.slope)


def _beyond_m(site: Site, route: Route) -> float:
    """To the threshold. After a STAR, along the shortest approach that it feeds, or else straight to the ARP."""
    end = complex(route.points[-1])
    if route.runway:
        return -site.runway(route.runway).station(end)
    return min(_approaches_from_m(site, end), default=abs(end))


def _approaches_from_m(site: Site, start: Point) -> Iterator[float]:
    for procedure in site.design.procedures.values():
        if isinstance(procedure, Approach):
            missed = next(
                (n for n, leg in enumerate(procedure.legs) if leg.role == "MAPt"), len(procedure.legs)
            )
            main = [leg.fix for leg in procedure.legs[:missed] if leg.fix]
            for legs in ((), *procedure.transitions.values()):
                names = [leg.fix for leg in legs if leg.fix]
                names += main[main.index(names[-1]) :] if names and names[-1] in main else main
                points = np.array([site.point(each) for each in (*names, f"RW{procedure.runway}")])
                for index in np.flatnonzero(abs(points - start) < SAME_FIX_M):
                    yield float(abs(np.diff(points[index:])).sum())
