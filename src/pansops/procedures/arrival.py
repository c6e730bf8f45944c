"""Standard arrivals (STARs)."""

import math
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from pansops.areas.shapes import angle_between
from pansops.areas.track import Profile
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.design.procedures import Arrival
from pansops.procedures.checks import descent_checks, no_climb, route_checks
from pansops.procedures.coding import CodedLeg, Route, routes_through, table
from pansops.procedures.fixes import describe_tolerances
from pansops.procedures.flown import Flown, unknown_altitude_notes
from pansops.procedures.ground_based import Airway, splayed_from, unguided_notes, with_navaids
from pansops.procedures.layout import Layout
from pansops.procedures.navigation import Conventional, Navigation
from pansops.procedures.performance import performance
from pansops.procedures.route import NextLeg
from pansops.procedures.site import Site
from pansops.procedures.stretch import Stretch, begin, ending, nominal_path
from pansops.units import NM


def arrival_routes(procedure: Arrival) -> dict[str, Route]:
    """Without a last VM or FM leg, which has no end to protect."""
    common = table("legs", procedure.legs)
    if common[-1].path in ("VM", "FM"):
        fix, onward = common[-2:]
        common = (*common[:-2], replace(fix, altitude=fix.altitude or onward.altitude))
    routes = routes_through(common, procedure.transitions, len(common) - 1)
    allowed = ("TF", "CF") if procedure.navigation == "conventional" else ("TF", "CF", "DF", "RF")
    for route in routes.values():
        if len(route) < 2 or not any(leg.altitude for leg in route):
            raise route[0].refuse("an arrival needs two fixes, and an altitude at one of them.")
        for before, leg in pairwise(route):
            if leg.path not in allowed or (before.path, leg.path) in (("DF", "RF"), ("IF", "DF")):
                raise leg.refuse(f"a {leg.path} leg is not implemented here. Use {', '.join(allowed[:2])}.")
            if leg.navaid and procedure.navigation != "conventional":
                raise leg.refuse('a navaid guides only where navigation = "conventional".')
    return {name: tuple(replace(leg, segment="arrival") for leg in route) for name, route in routes.items()}


class Star(Flown):
    def __init__(self, site: Site, procedure: Arrival, category: Category, criteria: Criteria) -> None:
        navigation: Navigation
        routes = arrival_routes(procedure)
        if procedure.navigation == "conventional":
            routes = {name: with_navaids(route, site) for name, route in routes.items()}
            usual = Conventional("RNAV 1", None, category, criteria, "en_route_semi_width")
            navigation = Airway.along(routes.values(), site, usual)
        else:
            navigation = Navigation(
                procedure.navigation, procedure.rnp.m if procedure.rnp else None, category, criteria
            )
        super().__init__(site, procedure, navigation)
        self.routes = {name: self._follow(route) for name, route in routes.items()}
        self.layout = Layout("arrival", self.protections("arrival"))
        for name, stretches in self.routes.items():
            self.layout.paths[name] = nominal_path(stretches)
            self.layout.routes.append(self.nominal(name, stretches))
            self.layout.checks += [
                *route_checks(stretches, navigation),
                *descent_checks(stretches, self.limits),
                *no_climb(stretches),
            ]
            self.layout.notes += unknown_altitude_notes(stretches)
            self.describe(stretches, stretches[1:], self.layout)
        last = procedure.legs[-1]
        if last.path in ("VM", "FM"):
            self.layout.notes.append(f"Not assessed: the {last.path} leg on {last.course}, which has no end.")
            end = next(iter(self.routes.values()))[-1].track.end
            assert last.course
            self.layout.paths[f"{last.path} leg"] = np.array(
                [end, end + 5 * NM * site.direction(last.course, end)]
            )
        if isinstance(navigation, Airway):
            describe_tolerances(navigation.located, self.layout)
            self.layout.notes += unguided_notes(routes.values())

    def _widths(self, route: Route) -> list[Profile]:
        """A conventional arrival narrows toward its last fix, as far as its navaids allow."""
        if not isinstance(self.navigation, Conventional):
            return [Profile.level(100 * NM)] * (len(route) - 1)
        tracks = [self.track(*pair) for pair in pairwise(route)]
        stations = [0.0, *accumulate(track.length for track in tracks)]
        start, slope = (
            stations[-1] - self.criteria("arrival_narrows_from"),
            -math.tan(self.navigation.angles.convergence),
        )
        taper = Profile.sloping(start, self.criteria("en_route_semi_width"), slope)
        taper = taper.at_least(Profile.level(self.criteria("conventional_semi_width")))
        return [
            taper.shifted(-station).at_least(splayed_from(leg, track, self.site, self.criteria))
            for leg, track, station in zip(route[1:], tracks, stations, strict=False)
        ]

    def _either_way(self, before: Stretch, leg: CodedLeg, radius_m: float) -> None:
        """Without RNAV, one pilot anticipates a turn and another flies over its fix."""
        turn = abs(angle_between(before.inbound, self.track(before.leg, leg).direction_at(0.0)))
        att = self.navigation.at_fix(before.leg, before.track.end).att_m
        before.leg = replace(before.leg, fly_over=True)
        before.tolerance_m = att + min(radius_m * math.tan(turn / 2), before.track.length), att

    def _follow(self, route: Route) -> list[Stretch]:
        first, widths = self.track(route[0], route[1]), self._widths(route)
        stretches = [begin(route[0], first, self.navigation.semi_width(route[1], first).at_most(widths[0]))]
        for index, (leg, width) in enumerate(zip(route[1:], widths, strict=True), 1):
            flight = performance(route, index, self.site, self.category, self.criteria)
            if index > 1 and isinstance(self.navigation, Conventional):
                self._either_way(stretches[-1], leg, flight.turning.radius_m)
            stretches.append(NextLeg(stretches[-1], leg, flight, self.site, self.navigation, width).to_fix())
        stretches[-1].patches += ending(stretches[-1], self.fix_tolerance(stretches[-1])[0])
        return stretches
