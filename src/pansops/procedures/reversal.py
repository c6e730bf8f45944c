"""A base turn, procedure turn or racetrack: its area, nominal path, checks and notes."""

import math
from dataclasses import dataclass, replace

import numpy as np
from shapely import Polygon

from pansops.areas.area import Area, Cover
from pansops.areas.convex import grown, joined, swept
from pansops.areas.fix_tolerance import over_ground
from pansops.areas.holding import Fix, basic_area, racetrack, template_outline
from pansops.areas.patch import OffsetEdge, Patch
from pansops.areas.reversal import (
    BACK,
    OutboundLeg,
    ProcedureTurn,
    base_turn_flown,
    base_turn_path,
    base_turn_spirals,
    divergence,
    entry_area,
    procedure_turn_flown,
    procedure_turn_path,
    procedure_turn_template,
)
from pansops.areas.rules import Level, Moc
from pansops.areas.shapes import LEFT, RIGHT, polygon, turned, vertices
from pansops.criteria.catalogue import Category
from pansops.criteria.flight import rate_of_turn, true_airspeed
from pansops.criteria.holding import Template, small_angle
from pansops.criteria.in_force import Criteria
from pansops.criteria.widths import cone_radius, dme_distance_tolerance
from pansops.design.reversal import Reversal
from pansops.errors import InputError
from pansops.geodesy.plane import Direction, Points
from pansops.procedures.checks import Limits
from pansops.procedures.layout import Check, Layout, Protection
from pansops.procedures.pattern import Frame, Pattern, off_axis, pattern_areas
from pansops.procedures.site import Site
from pansops.units import DEG, FT, KT, NM

_LARGEST_DIVERGENCE = 75 * DEG
_LARGEST_DRIFT = 70 * DEG
_SAME_PLACE_M = 1.0


@dataclass(frozen=True)
class Reversed:
    """`furthest_m` is how far before the fix, along the inbound track, the primary area reaches.

    `outbound` is the nominal outbound track, and `minutes` the time along it in still air.
    """

    layout: Layout
    furthest_m: float
    outbound: Direction
    minutes: float


@dataclass(frozen=True)
class _Reversal(Pattern):
    design: Reversal
    navaid: str

    @property
    def navaid_kind(self) -> str:
        return self.site.navaid_kind(self.navaid)

    @property
    def navaid_at(self) -> complex:
        at = complex(self.frame.drawn(np.array(self.site.point(self.navaid))))
        return at if abs(at) > _SAME_PLACE_M else 0j

    @property
    def accuracy(self) -> float:
        return small_angle(f"{self.navaid_kind}_tracking", self.criteria)

    @property
    def misalignment(self) -> float:
        return off_axis(self.navaid_at)


def lay_out_reversal(
    site: Site,
    reversal: Reversal,
    category: Category,
    criteria: Criteria,
    moc: Moc,
    *,
    navaid: str,
    inbound: Direction,
    tolerance: Polygon | None,
) -> Reversed:
    """`navaid` gives the `inbound` track. `tolerance` is that of the fix, or None overhead a VOR or NDB."""
    frame = Frame(site.point(reversal.fix), inbound, LEFT if reversal.turn == "left" else RIGHT)
    it = _Reversal(site, category, criteria, frame, Layout(f"initial {reversal.kind}"), reversal, navaid)
    _refuse_what_cannot_be_drawn(it, overhead=tolerance is None)
    fix, template = _fix(it, tolerance), _template(it)
    heading = BACK - divergence(template) if reversal.kind == "base turn" else BACK
    if reversal.kind == "racetrack":
        primary = _racetrack(it, template, fix)
    elif reversal.kind == "base turn":
        primary = _base_turn(it, template, fix, heading)
    else:
        primary = _procedure_turn(it, template, fix)

    width = criteria("reversal_secondary")
    primary = frame.stretched(primary, width)
    shape = polygon(frame.placed(primary))
    patch = Patch(polygon(frame.placed(grown(primary, width))), shape, (OffsetEdge(shape, max(width, 1e-3)),))
    area = Area(Cover((patch,)), Level(moc))
    it.layout.protections.append(
        Protection(it.layout.name, "initial", "altitude", area, reversal.inbound_altitude)
    )
    outbound, minutes = turned(inbound, frame.side * heading), template.time_s / 60
    _check_time_and_descent(it, minutes)
    _publish(it, outbound)
    return Reversed(it.layout, float(-primary.real.min()), outbound, minutes)


def _refuse_what_cannot_be_drawn(it: _Reversal, overhead: bool) -> None:
    design, navaids = it.design, it.site.design.navaids
    if it.category == "H":
        raise InputError(
            f"the criteria in hand give no descent rates or timing for Cat H in a {design.kind}. "
            "Design it for Cat A."
        )
    if it.navaid not in navaids or it.navaid_kind == "dme":
        raise InputError(f"{it.navaid} gives no track. Name a VOR, an NDB or a localizer.")
    if overhead and not it.site.is_beacon(design.fix):
        raise InputError(f"{design.fix} is not a VOR or NDB, so it needs a crossing radial or a distance.")
    if design.kind == "base turn" and (not overhead or it.navaid_at or it.navaid_kind == "loc"):
        raise InputError(
            f"a base turn starts overhead the VOR or NDB that gives its tracks, and {design.fix} is not "
            "that. Use a procedure turn or a racetrack."
        )
    if abs(it.misalignment) > it.accuracy:
        raise InputError(
            f"the inbound track is {abs(it.misalignment) / DEG:.1f}° off the line from {it.navaid} through "
            f"{design.fix}. Put the fix on the track."
        )


# The fix, the speed and the outbound leg


def _height_above(it: _Reversal, name: str) -> float:
    return it.design.altitude.m - it.navaid_elevation(name, it.design.altitude)


def _overhead(it: _Reversal, name: str) -> Fix:
    return it.overhead(name, cone_radius(it.site.navaid_kind(name), _height_above(it, name), it.criteria))


def _fix(it: _Reversal, tolerance: Polygon | None) -> Fix:
    if tolerance is not None:
        return Fix(joined(it.frame.drawn(vertices(tolerance))), swings=False)
    fix = _overhead(it, it.design.fix)
    it.lengths({"cone radius": fix.reach_m})
    return fix


def _template(it: _Reversal) -> Template:
    design, criteria = it.design, it.criteria
    ias = design.speed.si if design.speed else criteria("ias_reversal_max", it.category)
    # A published speed is open to every category, so the general limit applies to it.
    fastest = Limits(criteria, "E" if design.speed else it.category)
    it.layout.checks += [
        fastest.at_most(it.rule("speed"), ias, "ias_reversal_max", "kt"),
        it.limits.at_least(it.rule("speed for the category"), ias, "ias_initial_min", "kt"),
    ]
    it.note(f"Publish: maximum speed in the {design.kind} {ias / KT:.0f} kt IAS{_for_category(it)}.")
    top = design.altitude.m
    wind = it.wind(design.inbound_altitude.m, top)
    tas, bank = true_airspeed(ias, top, criteria), criteria("bank_holding")
    time = design.time.si if design.time else _distance_from_fix(it) / tas
    template = Template.of(tas, wind, bank, criteria, time_s=time)
    it.figure("altitude protected", top / FT, "ft")
    for name, speed in (("IAS", ias), ("TAS", tas), ("wind", wind)):
        it.figure(name, speed / KT, "kt")
    it.figure("bank", bank / DEG, "°")
    it.figure("rate of turn", template.rate / DEG, "°/s")
    it.figure("outbound time", time, "s")
    it.lengths({"radius": template.radius_m, "outbound leg": template.leg_m})
    return template


def _distance_from_fix(it: _Reversal) -> float:
    distance, kind = it.design.distance, it.site.design.navaids[it.navaid].kind
    assert distance
    if kind == "LOC":
        it.note(f"The DME that ends the outbound leg is taken to stand at the localizer {it.navaid}.")
    elif not kind.endswith("/DME"):
        raise InputError(f"{it.navaid} has no DME, so distance cannot end the outbound leg. Give time.")
    if distance.m <= abs(it.navaid_at):
        raise InputError(
            f"distance {distance} must be more than that of {it.design.fix}, which is "
            f"{abs(it.navaid_at) / NM:.1f} NM from {it.navaid}. Give a longer one, or time."
        )
    return distance.m - it.navaid_at.real


def _outbound(it: _Reversal, t: Template, fix: Fix, heading: float) -> OutboundLeg:
    distance, navaid = it.design.distance, it.navaid_at
    if distance:
        error = dme_distance_tolerance(distance.m, it.criteria)
        height = _height_above(it, it.navaid)
        if distance.m - error <= height:
            raise InputError(f"distance {distance} could be read overhead {it.navaid}. Give a longer one.")
        nearest = over_ground(distance.m - error, height)
        ends = nearest - navaid.real, 0.0, distance.m + error - navaid.real, t.reaction_s
    else:
        early, late = (
            (-fix.reach_m, fix.reach_m) if fix.swings else (-fix.corners.real.max(), -fix.corners.real.min())
        )
        ends = early, max(t.time_s - t.timing_s, 0.0), late, t.time_s + t.timing_s + t.reaction_s
    # A leg that passes over its navaid is no narrower than the way through the cone.
    passes = navaid.real < 0 and it.navaid_kind != "loc"
    least = float(_overhead(it, it.navaid).corners.imag.max()) if passes else 0.0
    return OutboundLeg(heading, *ends, navaid, it.accuracy, least)


def _start_of_turn(it: _Reversal, t: Template, leg: OutboundLeg, delay_s: float) -> Points:
    earliest, latest = leg.window(t, delay_s)
    it.lengths({"earliest turn": earliest, "latest turn": latest})
    it.line("earliest turn", leg.across(earliest))
    it.line("latest turn", leg.across(latest))
    return joined(leg.across([earliest, latest]).ravel())


def _entry(it: _Reversal, t: Template, fix: Fix, leg: OutboundLeg) -> Points:
    """A base turn may also be entered opposite to the inbound track."""
    angle = small_angle("reversal_entry_max", it.criteria)
    return entry_area(t, fix, leg.heading, (leg.heading - angle, max(leg.heading + angle, BACK)), angle)


def _marked_entry(it: _Reversal, t: Template, fix: Fix, leg: OutboundLeg) -> Points:
    """With the start of the outbound leg."""
    entry = _entry(it, t, fix, leg)
    it.outline("fix tolerance", fix.corners * (turned(1, leg.heading) if fix.swings else 1))
    it.outline("wind spiral", entry)
    return joined(entry, leg.across(0.0))


def _slowest(it: _Reversal, t: Template) -> Template:
    """The category's slowest aircraft turns nearer the fix, where the area of the fastest is narrow."""
    tas = true_airspeed(
        it.criteria("ias_initial_min", it.category), it.design.inbound_altitude.m, it.criteria
    )
    tas = min(t.tas_ms, max(tas, t.wind_ms / math.sin(_LARGEST_DRIFT)))
    return replace(t, tas_ms=tas, rate=rate_of_turn(tas, it.criteria("bank_holding"), it.criteria))


# Areas


def _base_turn(it: _Reversal, t: Template, fix: Fix, heading: float) -> Points:
    if BACK - heading > _LARGEST_DIVERGENCE:
        raise InputError(
            f"the outbound leg is too short for a base turn: it would diverge by {(BACK - heading) / DEG:.0f}°. "
            "Lengthen it, or give a lower speed."
        )
    it.figure("divergence", (BACK - heading) / DEG, "°")
    it.path(base_turn_path(t, heading))
    leg = _outbound(it, t, fix, heading)
    spirals = base_turn_spirals(t, leg)
    template = joined(np.zeros(1, complex), _start_of_turn(it, t, leg, t.banking_s), *spirals)
    for each in spirals:
        it.outline("wind spiral", each)
    it.outline("template", template)
    drawn = joined(template, _marked_entry(it, t, fix, leg))
    slow = _slowest(it, t)
    flown = [base_turn_flown(t, leg), base_turn_flown(slow, leg), _entry(it, slow, fix, leg)]
    return it.widened(drawn, flown, "reversal_widening", "widened by")


def _procedure_turn(it: _Reversal, t: Template, fix: Fix) -> Points:
    if it.design.kind == "45/180":
        turn = ProcedureTurn(45 * DEG, it.criteria("procedure_turn_time", it.category))
    else:
        turn = ProcedureTurn(80 * DEG, None)
    it.path(procedure_turn_path(t, turn))
    leg, template = _outbound(it, t, fix, BACK), procedure_turn_template(t, turn)
    basic = swept(template, _start_of_turn(it, t, leg, 0.0))
    it.outline("template", template - t.leg_m)
    it.outline("basic area", basic)
    drawn = joined(basic, _marked_entry(it, t, fix, leg))
    slow = _slowest(it, t)
    flown = [*(procedure_turn_flown(each, leg, turn) for each in (t, slow)), _entry(it, slow, fix, leg)]
    return it.widened(drawn, flown, "reversal_widening", "widened by")


def _racetrack(it: _Reversal, t: Template, fix: Fix) -> Points:
    template = template_outline(t)
    it.path(racetrack(t.radius_m, t.leg_m))
    it.outline("fix tolerance", fix.corners)
    it.outline("template", template)
    it.outline("basic area", basic_area(template, fix))
    it.lengths({"XE": t.xe_m, "YE": t.ye_m})
    return it.widened(
        *pattern_areas(t, fix, it.misalignment, it.criteria), "holding_entry_widening", "widened by"
    )


# Checks and notes


def _check_time_and_descent(it: _Reversal, minutes: float) -> None:
    design, checks = it.design, it.layout.checks
    if design.time:
        key, time = "reversal_time_step", design.time.si
        step = it.criteria(key)
        whole = not step or abs(math.remainder(time, step)) < 1e-6
        checks.append(Check(it.rule("outbound time in steps"), whole, time, step, "s", criteria=(key,)))
    rate = (design.altitude.m - design.inbound_altitude.m) / minutes
    limits, rule = it.limits, it.rule("descent in each minute outbound")
    checks.append(limits.at_most(rule, rate, "reversal_descent_outbound_max", "ft"))


def _for_category(it: _Reversal) -> str:
    return "" if it.design.speed else f" for Cat {it.category}"


def _publish(it: _Reversal, outbound: Direction) -> None:
    design, shown = it.design, it.site.bearing(it.frame.fix, outbound)
    end = f"for {design.time.si / 60:.3g} min" if design.time else f"to {design.distance} from {it.navaid}"
    # Only a base turn's course depends on the speed.
    whose = _for_category(it) if design.kind == "base turn" else ""
    it.note(
        f"Publish: {design.kind} to the {design.turn}, outbound from {design.fix} on {shown} {end}{whose}."
    )
    it.note(f"Not assessed: the {design.kind} above {design.altitude} or above its speed.")
