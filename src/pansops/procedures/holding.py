"""A hold: its area, racetrack, checks and notes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from pansops.areas import fix_tolerance
from pansops.areas.area import Area, Cover
from pansops.areas.convex import grown, joined
from pansops.areas.holding import Fix, Rings, basic_area, racetrack, rnp_area, template_outline
from pansops.areas.patch import Patch
from pansops.areas.rules import Level, Moc
from pansops.areas.shapes import LEFT, RIGHT, polygon, turned, vertices
from pansops.areas.track import Line
from pansops.criteria.catalogue import Category
from pansops.criteria.flight import true_airspeed
from pansops.criteria.holding import (
    SECTOR_EDGE,
    RnpPattern,
    SpeedBand,
    Template,
    rnp_bank,
    speed_bands,
    time_key,
)
from pansops.criteria.in_force import Criteria
from pansops.criteria.widths import XTT_KEYS, Phase, Specification
from pansops.design.procedures import Holding
from pansops.errors import InputError, located
from pansops.geodesy.plane import Points
from pansops.procedures.checks import at_most
from pansops.procedures.layout import Check, Layout, Protection
from pansops.procedures.navigation import Navigation
from pansops.procedures.pattern import Frame, Pattern, flown_entries, off_axis, pattern_areas
from pansops.procedures.site import Site
from pansops.units import DEG, FT, KT, NM, Length, three_digits

_RINGS = range(1, 6)
_SECTOR_LINE_M = 3 * NM


@dataclass(frozen=True)
class _Hold(Pattern):
    hold: Holding

    @property
    def top_m(self) -> float:
        return (self.hold.max_altitude or self.hold.altitude).m


def lay_out_hold(site: Site, hold: Holding, category: Category, criteria: Criteria, moc: Moc) -> Layout:
    """`moc` is the full clearance, which the buffer's rings scale."""
    at = site.point(hold.fix)
    frame = Frame(at, site.direction(hold.course, at), LEFT if hold.turn == "left" else RIGHT)
    it = _Hold(site, category, criteria, frame, Layout(f"holding {hold.fix}"), hold)
    primary, edges = _at_top(it)
    if lower := [_at_top(each)[0] for each in _lower_levels(it)]:
        primary = joined(primary, *lower)
    area = Area(_cover(it, primary, edges), Level(moc))
    it.layout.protections.append(Protection(it.layout.name, "holding", "altitude", area, hold.altitude))
    _entry_sectors(it)
    it.layout.notes += [
        f"Publish: maximum holding altitude {hold.max_altitude or hold.altitude} at {hold.fix}.",
        f"Not assessed: holding at {hold.fix} above that altitude or speed, its separation from other "
        "airspace, and the coverage of the navigation signal.",
    ]
    return it.layout


def _at_top(it: _Hold) -> tuple[Points, list[float]]:
    """The primary area for the highest level, and how far out each ring of its buffer ends."""
    hold, criteria = it.hold, it.criteria
    fix, misalignment = _fix(it)
    bank = rnp_bank(it.top_m, criteria) if hold.navigation == "RNP" else criteria("bank_holding")
    template = _template(it, bank)
    it.outline("fix tolerance", fix.corners)
    edges = [ring * criteria("holding_ring_width") for ring in _RINGS]
    if hold.navigation != "RNP":
        return _primary(it, template, fix, misalignment), edges
    assert hold.rnp
    pattern = RnpPattern.of(template, bank, hold.rnp.m, it.category, criteria)
    edges = [*(edge for edge in edges[:-1] if edge < pattern.buffer_m), pattern.buffer_m]
    return _rnp_primary(it, template, pattern, fix), edges


def _lower_levels(it: _Hold) -> Iterator[_Hold]:
    """The hold up to each change of its speed or time. The higher levels' area need not contain the lower's."""
    hold, tops = it.hold, set()
    if not hold.speed:
        bands = speed_bands(hold.altitude.m, it.top_m, it.category, it.criteria, hold.turbulence)
        tops = {band.top_m for band, above in pairwise(bands) if band.ias_ms != above.ias_ms}
    if not (hold.time or hold.distance):
        tops.add(it.criteria("holding_time_altitude"))
    for top_m in sorted(tops):
        if hold.altitude.m <= top_m < it.top_m:
            lower = hold.replace(max_altitude=Length(f"{top_m!r} m"))
            yield replace(it, hold=lower, layout=Layout(it.layout.name))


# Speed and time


def _template(it: _Hold, bank: float) -> Template:
    hold, criteria = it.hold, it.criteria
    tas = _true_airspeed(it)
    wind = it.wind(hold.altitude.m, it.top_m)
    distance = hold.distance.m if hold.distance else None
    template = Template.of(tas, wind, bank, criteria, time_s=_time(it), distance_m=distance)
    it.figure("altitude protected", it.top_m / FT, "ft")
    it.figure("TAS", tas / KT, "kt")
    it.figure("wind", wind / KT, "kt")
    it.figure("bank", bank / DEG, "°")
    it.figure("rate of turn", template.rate / DEG, "°/s")
    it.figure("outbound time", template.time_s, "s")
    it.lengths({"radius": template.radius_m})
    return template


def _true_airspeed(it: _Hold) -> float:
    hold, criteria, checks = it.hold, it.criteria, it.layout.checks
    if hold.speed and hold.turbulence:
        raise InputError("turbulence sets the speed. Give speed or turbulence, not both.")
    # A published speed is open to every category, so the general limit applies to it.
    category = None if hold.speed else it.category
    bands = speed_bands(hold.altitude.m, it.top_m, category, criteria, hold.turbulence)
    top = bands[-1]
    ias = hold.speed.si if hold.speed else top.ias_ms
    checks.append(at_most(it.rule("speed for the altitude"), ias, top.ias_ms, "kt", top.key))
    if hold.speed:
        checks.append(it.limits.at_least(it.rule("speed for the category"), ias, "ias_initial_min", "kt"))
    if top.mach is None:
        checks.append(at_most(it.rule("altitude for the speed limit"), it.top_m, top.top_m, "ft", top.key))
    speeds = f"{hold.speed} IAS" if hold.speed else ", ".join(_speed_limits(bands))
    general = speed_bands(hold.altitude.m, it.top_m, None, criteria, hold.turbulence)
    if [*_speed_limits(bands)] != [*_speed_limits(general)]:
        speeds += f", for Cat {category}"
    it.layout.notes.append(f"Publish: maximum holding speed at {hold.fix} {speeds}.")
    if top.mach is None or hold.speed:
        it.figure("IAS", ias / KT, "kt")
    else:
        it.figure("Mach", top.mach)
    return true_airspeed(ias, it.top_m, criteria) if hold.speed else max(band.tas_ms for band in bands)


def _speed_limits(bands: list[SpeedBand]) -> Iterator[str]:
    for band, above in zip(bands, [*bands[1:], None], strict=True):
        speed = f"Mach {band.mach:g}" if band.mach else f"{band.ias_ms / KT:.0f} kt IAS"
        if above is None:
            yield speed if band.ias_ms == bands[0].ias_ms else f"then {speed}"
        elif above.ias_ms != band.ias_ms:
            yield f"{speed} up to {band.top_m / FT:.0f} ft"


def _time(it: _Hold) -> float:
    hold = it.hold
    if hold.distance:
        it.layout.notes.append(f"Publish: outbound distance {hold.distance} at {hold.fix}.")
        return 0.0
    key = time_key(it.top_m, it.criteria)
    limit = it.criteria(key)
    time = hold.time.si if hold.time else limit
    it.layout.checks.append(
        Check(it.rule("outbound time"), time <= limit, time, limit, "s", "at most", criteria=(key,))
    )
    it.layout.notes.append(f"Publish: outbound time {time / 60:.3g} min at {hold.fix}.")
    return time


# The fix


def _fix(it: _Hold) -> tuple[Fix, float]:
    """The tolerance area, and the angle from the inbound course to the radial that gives it."""
    hold, over_navaid = it.hold, it.site.is_beacon(it.hold.fix)
    navigation = hold.navigation or ("conventional" if over_navaid or hold.navaid else "RNAV 1")
    if navigation != "conventional":
        _refuse(hold, ("navaid", "crossing"), f'{navigation} holding, only to navigation = "conventional"')
        return _waypoint(it, None if navigation == "RNP" else navigation), 0.0
    _refuse(hold, ("rnp",), "conventional holding")
    if hold.distance:
        raise InputError(
            "the criteria in hand do not give the area of a conventional hold limited by distance. "
            'Give time, or set navigation to "RNAV 1" or another specification.'
        )
    if over_navaid and hold.navaid in (None, hold.fix):
        _refuse(hold, ("crossing",), f"holding overhead {hold.fix}")
        return _overhead(it), 0.0
    if not (hold.navaid and hold.crossing):
        raise InputError(
            f"{hold.fix} is not the VOR or NDB that gives the track, so conventional holding needs navaid "
            "and crossing. For a radial and distance, name the same VOR/DME in both."
        )
    return _intersection(it, hold.navaid, hold.crossing)


def _refuse(hold: Holding, keys: tuple[str, ...], kind: str) -> None:
    for key in keys:
        if getattr(hold, key) is not None:
            raise InputError(f"{key} does not apply to {kind}. Remove it.")


def _waypoint(it: _Hold, specification: Specification | None) -> Fix:
    """Without a specification, for RNP holding."""
    rnp = it.hold.rnp.m if it.hold.rnp else None
    if specification is None:
        if rnp is None:
            raise InputError('RNP holding needs rnp, such as "1 NM".')
        att = xtt = rnp
    else:
        if specification != "A-RNP":
            _refuse(it.hold, ("rnp",), f'{specification} holding, only to navigation = "RNP" or "A-RNP"')
        near = abs(it.frame.fix) < it.criteria("terminal_radius")
        phase: Phase = "terminal" if near and "terminal" in XTT_KEYS[specification] else "en-route"
        tolerance = Navigation(specification, rnp, it.category, it.criteria).tolerance(phase)
        att, xtt = tolerance.att_m, tolerance.xtt_m
    it.figure("fix", f"{specification or 'RNP'} waypoint")
    it.lengths({"ATT": att, "XTT": xtt})
    return Fix(vertices(fix_tolerance.waypoint(0j, 1, att, xtt))[:-1], swings=True)


def _overhead(it: _Hold) -> Fix:
    it.navaid_elevation(it.hold.fix, it.hold.altitude)
    cone = it.fixes.cone_m(it.hold.fix, it.top_m)
    it.figure("fix", f"overhead the {it.site.navaid_kind(it.hold.fix).upper()}")
    it.lengths({"cone radius": cone})
    return it.overhead(it.hold.fix, cone)


def _intersection(it: _Hold, navaid: str, crossing: str) -> tuple[Fix, float]:
    hold, track = it.hold, Line(it.frame.fix, it.frame.inbound)
    homing = complex(it.frame.drawn(np.array(it.fixes.seen_from(track.start, navaid))))
    misalignment = off_axis(homing)
    if abs(misalignment) > it.criteria(f"{it.site.navaid_kind(navaid)}_tracking"):
        raise InputError(
            f"course {hold.course} is {abs(misalignment) / DEG:.1f}° off the line from {navaid} through "
            f"{hold.fix}. Give the course toward or away from {navaid}."
        )
    for name in (navaid, crossing):
        if it.site.navaid_kind(name) != "loc":
            it.navaid_elevation(name, hold.altitude)
    with located("crossing"):
        area = it.fixes.crossed(hold.fix, track, navaid, crossing, it.top_m)
        if area.may_read_overhead:
            raise InputError(
                "the fix is so near the DME that its distance could be read overhead. "
                "Move it further out, or lower the altitude."
            )
    it.figure("fix", f"{navaid} and {area.defined}")
    it.layout.checks += [replace(each, rule=it.rule(each.rule)) for each in area.checks]
    return Fix(joined(it.frame.drawn(vertices(area.shape))), swings=False), misalignment


# Areas


def _primary(it: _Hold, template: Template, fix: Fix, misalignment: float) -> Points:
    outline = template_outline(template)
    it.path(racetrack(template.radius_m, template.leg_m))
    it.outline("template", outline)
    it.outline("basic area", basic_area(outline, fix))
    it.lengths({"outbound leg": template.leg_m, "XE": template.xe_m, "YE": template.ye_m})
    return _widened(it, *pattern_areas(template, fix, misalignment, it.criteria))


def _rnp_primary(it: _Hold, template: Template, pattern: RnpPattern, fix: Fix) -> Points:
    path, basic = racetrack(pattern.diameter_m / 2, pattern.length_m), rnp_area(pattern)
    it.path(path)
    it.outline("template", path[:-1])
    it.outline("basic area", basic)
    it.lengths(
        {
            "length d1": pattern.length_m,
            "diameter d2": pattern.diameter_m,
            "margin": pattern.margin_m,
            "sector 4 allowance": pattern.sector_4_m,
        }
    )
    # Where a time is published, an entry's leg may be timed or may be as long as the pattern's.
    ways = dict.fromkeys([template, replace(template, distance_m=pattern.length_m)])
    flown = [part for way in ways for part in flown_entries(way, fix, it.criteria)]
    # The criteria in hand do not say on which side the sector 4 allowance lies, so it goes all round.
    return _widened(it, grown(basic, pattern.sector_4_m), flown)


def _widened(it: _Hold, drawn: Points, flown: list[Points]) -> Points:
    return it.widened(drawn, flown, "holding_entry_widening", "widened for entries by")


def _cover(it: _Hold, primary: Points, edges: list[float]) -> Cover:
    primary = it.frame.stretched(primary, edges[-1])
    rings = [grown(primary, edge) for edge in edges]
    for ring in rings:
        it.outline("buffer", ring)
    it.lengths({"buffer": edges[-1]})
    shape = polygon(it.frame.placed(primary))
    shares = tuple(it.criteria(f"holding_ring_{ring}") for ring in _RINGS[: len(edges)])
    return Cover((Patch(polygon(it.frame.placed(rings[-1])), shape, (Rings(shape, tuple(edges), shares),)),))


def _entry_sectors(it: _Hold) -> None:
    edge, course = turned(_SECTOR_LINE_M, -SECTOR_EDGE), it.hold.course
    for ends in ([-edge, edge], [0, _SECTOR_LINE_M]):
        it.line("entry sectors", np.array(ends, complex))
    for name, *limits in (
        ("parallel", -math.pi, -SECTOR_EDGE),
        ("offset", math.pi - SECTOR_EDGE, math.pi),
        ("direct", -SECTOR_EDGE, math.pi - SECTOR_EDGE),
    ):
        clockwise = sorted(course.si - it.frame.side * limit for limit in limits)
        first, last = (three_digits(heading / DEG + 1e-9) for heading in clockwise)
        it.figure(f"headings for {name} entry", f"{first} to {last} {course.unit}")
