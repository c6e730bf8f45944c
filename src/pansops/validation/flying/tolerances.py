"""How well each step is navigated: the 95 % tolerances that scale a flight's errors."""

import math

from pansops.criteria.widths import XTT_KEYS, cone_radius, dme_distance_tolerance
from pansops.design.approaches import ConventionalApproach, IlsApproach, RnpApproach
from pansops.design.legs import Leg
from pansops.design.model import Radials
from pansops.design.procedures import Holding
from pansops.geodesy.plane import Point
from pansops.units import NM
from pansops.validation.flying import assumptions as assumed
from pansops.validation.flying.chart import Chart
from pansops.validation.flying.steps import AT_FIX, LINE, Phase, Step, backward

_BEAMS = ("CAT I", "CAT II", "LPV")
_GARP_M = 305.0
_ON_RADIAL_M = 0.1 * NM


def specification(chart: Chart, step: Step) -> str:
    procedure = chart.procedure
    if procedure.type == "rnp-ar":
        return "RNP AR"
    if isinstance(procedure, Holding) and not procedure.navigation:
        return "conventional" if procedure.navaid or chart.kind(procedure.fix) in ("vor", "ndb") else "RNAV 1"
    named = str(getattr(procedure, "navigation", "conventional"))
    # An ILS that is reached conventionally is still left by area navigation.
    return "RNAV 1" if (procedure.type, named, step.phase) == ("ils", "conventional", Phase.MISSED) else named


def navigate(step: Step, leg: Leg, chart: Chart, before: str | None = None) -> None:
    """`before` is the fix at which the leg starts."""
    procedure, line = chart.procedure, chart.published.line or ""
    if step.phase == Phase.FINAL and line in _BEAMS:
        _on_beam(step, chart)
    elif specification(chart, step) == "conventional" or leg.navaid:
        _on_navaid(step, leg, chart, before)
    else:
        step.att_ratio, step.course_error = chart("att_ratio"), assumed.FMS_COURSE_ERROR
        if procedure.type == "rnp-ar":
            final = float(line.split()[1]) * NM
            step.xtt = final if step.phase == Phase.FINAL else leg.rnp.m if leg.rnp else NM
        elif step.phase == Phase.FINAL:
            step.xtt = chart("xtt_final")
        else:
            _on_gnss(step, chart)
    if step.role in ("FAF", "FAP") and line in _BEAMS:
        step.att = 0.0  # the descent starts where the glide path is met


def _on_gnss(step: Step, chart: Chart) -> None:
    keys = next((keys for name, keys in XTT_KEYS.items() if name == specification(chart, step)), {})
    far = chart(keys.get("en-route", "xtt_en_route"))
    near = chart(keys["terminal"]) if "terminal" in keys else far
    if rnp := getattr(chart.procedure, "rnp", None):
        near, far = rnp.m, NM if keys else rnp.m
    step.xtt, step.xtt_max = near, max(near, far)
    step.spread, step.spread_from = assumed.WIDENING, chart("terminal_radius") + assumed.NARROWED_BEFORE_M


def _on_beam(step: Step, chart: Chart) -> None:
    """Half-scale deflection of a localizer, or of the SBAS course that imitates one."""
    procedure, width = chart.procedure, assumed.SECTOR_WIDTH_M
    assert isinstance(procedure, IlsApproach | RnpApproach)
    threshold, end, along = chart.runway(procedure.runway)
    if isinstance(procedure, IlsApproach):
        step.source = chart.point(procedure.localizer)
        if given := chart.design.navaids[procedure.localizer].sector_width:
            width = given.m
    else:
        step.source = end + _GARP_M * along
        width = 2 * procedure.fas.course_width.m if procedure.fas else width
    step.spread = width / 4 / abs(step.source - threshold)


def _on_navaid(step: Step, leg: Leg, chart: Chart, before: str | None) -> None:
    step.course_error = chart("holding_heading_tolerance")
    navaid = leg.centre if leg.path == "AF" else _guide(step, leg, chart, before)
    if leg.path == "AF":
        step.xtt = math.hypot(dme_distance_tolerance(step.radius, chart.criteria), assumed.ARC_TRACKING_M)
    elif navaid:
        kind = chart.kind(navaid)
        step.source, step.spread = chart.point(navaid), math.tan(chart(f"{kind}_tracking"))
        step.xtt = 0.0 if kind == "loc" else assumed.OVERHEAD_TOLERANCE_M
    else:
        step.xtt = chart("conventional_fix_tolerance")
    if step.end == AT_FIX and leg.fix:
        step.att = _fix_tolerance(step, leg, chart, navaid)


def _guide(step: Step, leg: Leg, chart: Chart, before: str | None) -> str | None:
    procedure = chart.procedure
    usual = getattr(procedure, "navaid", None) or getattr(procedure, "localizer", None)
    if leg.navaid or step.phase == Phase.FINAL:
        return leg.navaid or usual
    kinds = ("vor", "ndb") if step.phase == Phase.MISSED else ("vor", "ndb", "loc")
    for name in (usual, leg.fix, before) if step.steer == LINE else (leg.fix, usual):
        if name and chart.kind(name) in kinds:
            aside = ((chart.point(name) - step.fix) / step.direction).imag
            if abs(aside) < _ON_RADIAL_M:
                return name
    return None


def _fix_tolerance(step: Step, leg: Leg, chart: Chart, navaid: str | None) -> float:
    assert leg.fix
    design, procedure = chart.design, chart.procedure
    if chart.kind(leg.fix) in ("vor", "ndb"):
        if step.role == "MAPt":
            return 0.0
        elevation = design.navaids[leg.fix].elevation
        height = leg.altitude.m - (elevation.m if elevation else 0.0) if leg.altitude else 0.0
        cone = cone_radius(chart.kind(leg.fix), max(height, 0.0), chart.criteria)
        return max(cone, chart("overhead_tolerance_min")) if step.climbs else cone
    if step.role == "MAPt" and isinstance(procedure, ConventionalApproach) and procedure.mapt_timing:
        speed = chart("ias_final_max")
        return math.hypot(chart("timing_tolerance") * speed, chart("timing_wind") * step.length / speed)
    place = design.fixes.get(leg.fix)
    radials = (
        [each.origin for each in place.radials if each.origin != navaid] if isinstance(place, Radials) else []
    )
    dmes = [name for name in (getattr(procedure, "dme", None), navaid) if design.has_dme(name)]
    for name in filter(None, (leg.crossing, *radials, *dmes)):
        sight = (step.fix - chart.point(name)) / step.direction
        across = abs(sight.imag) / max(abs(sight), 1.0)
        if design.has_dme(name) and across <= math.sin(chart("dme_divergence_max")):
            return dme_distance_tolerance(abs(sight), chart.criteria)
        if chart.kind(name) in ("vor", "ndb", "loc") and across > 0.1:
            return abs(sight) * math.tan(chart(f"{chart.kind(name)}_intersecting")) / across
    return chart("conventional_fix_tolerance")


def xtt_at(step: Step, point: Point) -> float:
    return min(step.xtt + step.spread * max(abs(point - step.source) - step.spread_from, 0.0), step.xtt_max)


def narrow_ahead(steps: list[Step], chart: Chart) -> None:
    """A final, or an RNP AR leg, is entered with its own accuracy."""
    for step, following in backward(steps):
        step.xtt_end = following.xtt_end + assumed.NARROWING * following.length
        if following.phase == Phase.FINAL or chart.procedure.type == "rnp-ar":
            step.xtt_end = min(step.xtt_end, xtt_at(following, step.fix))
