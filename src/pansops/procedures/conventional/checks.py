"""The rules of a conventional initial and intermediate segment."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from pansops.areas.shapes import angle_between
from pansops.areas.track import Arc
from pansops.criteria.in_force import Criteria
from pansops.geodesy.plane import Direction
from pansops.procedures.checks import Limits, at_least, flown_m, speed_checks
from pansops.procedures.layout import Check
from pansops.procedures.site import Site
from pansops.procedures.stretch import Stretch
from pansops.procedures.tracks import LARGEST_FLY_BY
from pansops.units import DEG, NM


def _guidance(stretch: Stretch) -> Check:
    rule = f"track guidance: {stretch.origin}-{stretch.leg.name}"
    return Check(
        rule, bool(stretch.leg.navaid), stretch.leg.navaid or "none", "a radial, bearing, course or DME arc"
    )


def _turn(stretch: Stretch, key: str, limits: Limits) -> Check:
    return limits.at_most(
        f"alignment: turn at {stretch.origin} onto {stretch.leg.name}", abs(stretch.angle), key, "°"
    )


def initial(stretches: Sequence[Stretch], limits: Limits) -> Iterator[Check]:
    """`stretches` begins with the one that ends at the first fix, and may go on past the initial segment."""
    legs = [each for each in stretches if each.leg.segment == "initial"]
    yield from speed_checks(legs, limits)
    for stretch, after in zip(legs[1:], [*stretches[2:], None], strict=False):
        yield _guidance(stretch)
        if stretch.is_turn:
            yield _turn(stretch, "turn_max_conventional", limits)
        if needed := _anticipation_m(stretch) + _anticipation_m(after):
            rule = f"length against turn anticipation: {stretch.origin}-{stretch.leg.name}"
            yield at_least(rule, stretch.track.length, needed, "NM")
        if isinstance(stretch.track, Arc):
            yield limits.at_least(
                f"DME arc to {stretch.leg.name}", stretch.track.radius, "dme_arc_radius_min", "NM"
            )


def _anticipation_m(stretch: Stretch | None) -> float:
    """r·tan(A/2), for the turn onto a leg."""
    if not (stretch and stretch.is_turn and stretch.performance):
        return 0.0
    return stretch.performance.turning.radius_m * math.tan(min(abs(stretch.angle), LARGEST_FLY_BY) / 2)


def intermediate(stretches: Sequence[Stretch], limits: Limits, *, on_localizer: bool) -> Iterator[Check]:
    at = [index for index, each in enumerate(stretches) if each.leg.segment == "intermediate"]
    legs, criteria = stretches[at[0] : at[-1] + 1], limits.criteria
    yield from map(_guidance, legs)
    yield _turn(legs[0], "localizer_intercept_max" if on_localizer else "turn_max_conventional", limits)
    for stretch in (*legs[1:], stretches[at[-1] + 1]):
        yield _turn(stretch, "intermediate_offset_max", limits)
    length = sum(each.track.length for each in legs)
    beyond = round(abs(legs[0].angle) / DEG, 1) * DEG - criteria("intermediate_grows_from")
    needed = criteria("conventional_intermediate_min") + NM * max(
        math.ceil(beyond / criteria("intermediate_growth_step") - 1e-6), 0
    )
    rule = f"intermediate length against the turn from {stretches[at[0] - 1].origin or legs[0].origin}"
    yield at_least(rule, length, needed, "NM", "conventional_intermediate_min", "intermediate_growth_step")
    yield limits.at_most("intermediate length, longest", length, "conventional_intermediate_max", "NM")
    top = next((each.leg.highest_leaving for each in reversed(stretches[: at[0]]) if each.leg.altitude), None)
    if top and legs[-1].leg.altitude and (descent := top.m - legs[-1].leg.altitude.m) > 0:
        flown = sum(flown_m(*stretches[index - 1 : index + 2]) for index in at)
        level = flown - descent / criteria("descent_max_intermediate", limits.category)
        yield limits.at_least("level portion of the intermediate", level, "level_portion", "NM")


def onward_from_reversal(legs: Sequence[Stretch], limits: Limits) -> Iterator[Check]:
    """`legs` run from the first fix after a reversal with no IF, and end with the first leg of the final."""
    yield from map(_guidance, legs[:-1])
    yield from (_turn(each, "intermediate_offset_max", limits) for each in legs)


def entry(name: str, inbound: Direction, outbound: Direction, limits: Limits) -> Check:
    return limits.at_most(
        f"alignment: entry to the reversal from {name}",
        abs(angle_between(inbound, outbound)),
        "reversal_entry_max",
        "°",
    )


def lead_notes(stretches: Sequence[Stretch], site: Site, criteria: Criteria) -> Iterator[str]:
    for before, stretch in pairwise(stretches[1:]):
        if abs(stretch.angle) <= criteria("lead_turn") + 1e-4:
            continue
        lead = before.track.at(max(before.track.length - criteria("lead_distance"), 0.0))
        note = f"Publish: a lead of {criteria('lead_distance') / NM:g} NM before {stretch.origin}"
        if (navaid := stretch.leg.navaid) and site.design.navaids[navaid].kind != "LOC":
            station = site.point(navaid)
            if isinstance(stretch.track, Arc):
                mark = f"{abs(lead - station) / NM:.1f} DME"
            else:
                mark = f"{site.bearing(station, lead - station)} from"
            note += f", at {mark} {navaid}"
        yield f"{note}."
