"""The coding table of a conventional approach: each leg's navaid, and the legs that a reversal implies."""

from dataclasses import replace
from itertools import pairwise

from pansops.areas.track import Line
from pansops.design.approaches import ConventionalApproach
from pansops.design.legs import Role
from pansops.errors import InputError, located
from pansops.geodesy.plane import Point
from pansops.procedures.coding import CodedLeg, Coding, Route, coding_of, table
from pansops.procedures.ground_based import guiding_navaid
from pansops.procedures.site import Site
from pansops.procedures.tracks import ROUNDING_M, fixed_track
from pansops.units import DEG

INBOUND = "inbound"
"""Where the inbound track starts after a reversal. It is no fix, and its place depends on the category."""
_ROUNDING = 0.2 * DEG


def miss_m(point: Point, track: Line) -> float:
    """By how much a final or a reversal misses a point; nothing if rounding the coordinates accounts for it."""
    miss = abs(track.offset(point))
    return miss if miss > ROUNDING_M + _ROUNDING * abs(point - track.end) else 0.0


def read_conventional(procedure: ConventionalApproach, site: Site) -> Coding:
    legs, transitions, feeders = table("legs", procedure.legs), procedure.transitions, {}
    roles = {leg.role for leg in legs}
    if reversal := procedure.reversal:
        # One that reaches the reversal's fix as the IF goes straight in.
        feeders = {
            name: _feeder(name, procedure, site)
            for name, each in transitions.items()
            if "IF" not in roles or (each[-1].fix == reversal.fix and each[-1].role != "IF")
        }
        transitions = {name: each for name, each in transitions.items() if name not in feeders}
    if reversal and "IF" not in roles:
        role: Role = "IF" if "FAF" in roles else "FAF"
        start = replace(
            legs[0],
            name=INBOUND,
            role=role,
            altitude=reversal.inbound_altitude,
            crossing=None,
            ias_limit_ms=None,
        )
        legs = (start, replace(legs[0], path="TF"), *legs[1:])
    elif not roles >= {"IF", "FAF"}:
        with located("legs"):
            raise InputError("they need an IF and a FAF. After a reversal, the IF or both may be left out.")
    coding = coding_of(legs, transitions, needs_if="FAF" in roles)
    routes = {name: _guided(route, procedure, site) for name, route in coding.routes.items()}
    if legs[0].name == INBOUND and reversal:
        routes = {reversal.kind: routes[INBOUND]}
    missed = replace(coding.missed[0], navaid=procedure.navaid), *coding.missed[1:]
    return Coding(routes, _guided(missed, procedure, site), feeders)


def _feeder(name: str, procedure: ConventionalApproach, site: Site) -> Route:
    """A transition that leads to the reversal."""
    assert procedure.reversal
    *route, last = table(f"transitions.{name}", procedure.transitions[name])
    if last.name != procedure.reversal.fix:
        raise last.refuse(f"a transition ends where the reversal starts, at {procedure.reversal.fix}.")
    if other := next((leg for leg in (*route[1:], last) if leg.path not in ("TF", "CF", "RF")), None):
        raise other.refuse(f"a {other.path} leg before the MAPt is not implemented. Use TF, CF or AF.")
    return _guided(
        (*route, replace(last, altitude=last.altitude or procedure.reversal.altitude)), procedure, site
    )


def _guided(route: Route, procedure: ConventionalApproach, site: Site) -> Route:
    """Without RNAV, a pilot turns on reaching a FAF or a missed approach fix."""
    legs = [route[0]]
    for before, leg in pairwise(route):
        if leg.path == "RF" and not (leg.navaid and leg.segment == "initial"):
            raise leg.refuse(
                "a conventional approach has no RF leg, and a DME arc (AF) only in its initial segment."
            )
        if before.role == "MAHF":
            raise leg.refuse("a conventional missed approach ends at its MAHF.")
        over = leg.role == "FAF" or (leg.segment == "missed" and leg.path != "CA")
        legs.append(replace(leg, navaid=_navaid(before, leg, procedure, site), fly_over=leg.fly_over or over))
    return tuple(legs)


def _navaid(before: CodedLeg, leg: CodedLeg, procedure: ConventionalApproach, site: Site) -> str | None:
    """The one that it names; else the procedure's, or one at either end, if the leg is on its radial."""
    if leg.segment == "final" or before.name == INBOUND:
        if leg.navaid not in (None, procedure.navaid):
            raise leg.refuse(f"the final is flown on {procedure.navaid}, not on {leg.navaid}.")
        return procedure.navaid
    if leg.path == "RF":
        if not site.design.has_dme(leg.navaid):
            raise leg.refuse(f"the centre of a DME arc is a DME, and {leg.navaid} is none.")
        return leg.navaid
    if leg.path == "CA":
        if leg.navaid:
            raise leg.refuse("a CA leg on a navaid is not implemented in an approach. Remove navaid.")
        return None
    if leg.path == "DF":
        if not site.is_beacon(leg.name) or leg.navaid not in (None, leg.name):
            raise leg.refuse("a conventional DF leg leads to a VOR or NDB. Use CF with navaid.")
        return leg.name
    line = None if before.path == "CA" else fixed_track(site.point(before.name), leg, site)
    if not isinstance(line, Line):
        assert leg.course
        line = Line(site.point(leg.name), site.direction(leg.course, site.point(leg.name)))
    # A localizer gives no track for the missed approach.
    own = [procedure.navaid] if leg.segment != "missed" or site.is_beacon(procedure.navaid) else []
    return guiding_navaid(leg, line, site, (*own, *filter(site.is_beacon, (leg.name, before.name))))
