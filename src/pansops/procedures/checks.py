"""Rule checks along a route: turns, lengths, descent gradients, speeds and the sequence of legs."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from pansops.areas.track import Arc
from pansops.criteria.catalogue import Category
from pansops.criteria.flight import bank_for_radius
from pansops.criteria.in_force import Criteria
from pansops.criteria.stabilization import fly_by_msd, fly_over_msd
from pansops.procedures.coding import CLIMBING, OPEN_ENDED, CodedLeg
from pansops.procedures.layout import Check
from pansops.procedures.navigation import Navigation
from pansops.procedures.stretch import STRAIGHT, Stretch
from pansops.units import DEG, FT, KT, NM

# Each unit's size, and the decimals to which a value is published and so compared.
_UNITS = {
    "°": (DEG, 1),
    "deg": (DEG, 2),
    "NM": (NM, 2),
    "%": (0.01, 1),
    "kt": (KT, 0),
    "m": (1.0, 1),
    "ft": (FT, 0),
    "C": (1.0, 1),
}


def at_least(rule: str, value: float, limit: float, unit: str, *criteria: str) -> Check:
    shown, bound = _published(value, unit), _published(limit, unit)
    return Check(rule, shown >= bound, shown, bound, unit, "at least", criteria=criteria)


def at_most(rule: str, value: float, limit: float, unit: str, *criteria: str) -> Check:
    shown, bound = _published(value, unit), _published(limit, unit)
    return Check(rule, shown <= bound, shown, bound, unit, "at most", criteria=criteria)


def _published(value: float, unit: str) -> float:
    size, decimals = _UNITS[unit]
    return round(float(value) / size, decimals) + 0.0


@dataclass(frozen=True)
class Limits:
    """Checks a value against a criterion, for one category."""

    criteria: Criteria
    category: Category

    def at_least(self, rule: str, value: float, name: str, unit: str) -> Check:
        key = self.criteria.key(name, self.category)
        return at_least(rule, value, self.criteria(key), unit, key)

    def at_most(self, rule: str, value: float, name: str, unit: str) -> Check:
        key = self.criteria.key(name, self.category)
        return at_most(rule, value, self.criteria(key), unit, key)


def route_checks(
    stretches: Sequence[Stretch], navigation: Navigation, turn_limit: Callable[[CodedLeg], str] | None = None
) -> Iterator[Check]:
    """`stretches` begins with the one that ends at the route's first fix.

    `turn_limit` names the criterion for the turn at a fix of an approach. Other routes have none.
    """
    limits = Limits(navigation.criteria, navigation.category)
    yield _sequence([stretch.leg for stretch in stretches])
    yield from speed_checks(stretches, limits)
    for index, (before, stretch) in enumerate(pairwise(stretches), 1):
        after = stretches[index + 1] if index + 1 < len(stretches) else None
        if turn_limit and before.performance:
            yield _alignment(before, stretch, turn_limit(before.leg), limits)
        if isinstance(stretch.track, Arc):
            yield from _arc(before, stretch, stretch.track, after, navigation)
        elif stretch.leg.path not in ("CA", *OPEN_ENDED):
            yield from _length(before, stretch, after, limits)


def _alignment(before: Stretch, stretch: Stretch, limit: str, limits: Limits) -> Check:
    rule, angle = f"alignment: turn at {before.leg.name}", abs(stretch.angle)
    if before.leg.segment == "final":
        return at_most(rule, angle, STRAIGHT, "°")
    limit = "turn_max_faf" if before.leg.role == "FAF" else limit
    return limits.at_most(f"{rule} from {before.origin}", angle, limit, "°")


def speed_checks(stretches: Sequence[Stretch], limits: Limits) -> Iterator[Check]:
    return (_speed(each.leg, limits) for each in stretches if each.leg.ias_limit_ms)


def _speed(leg: CodedLeg, limits: Limits) -> Check:
    assert leg.ias_limit_ms
    lowest = "ias_final_min" if leg.role == "FAF" or leg.segment == "final" else "ias_initial_min"
    lowest = "ias_missed_intermediate" if leg.segment in CLIMBING else lowest
    return limits.at_least(f"speed limit at {leg.name}", leg.ias_limit_ms, lowest, "kt")


def _sequence(legs: Sequence[CodedLeg]) -> Check:
    needs = [f"{need} at {first.name}" for first, second in pairwise(legs) if (need := _need(first, second))]
    if legs[-1].path == "CA" and legs[-1].segment == "missed":
        needs.append("DF or CF after CA")
    rule, paths = f"leg sequence from {legs[0].name}", " ".join(leg.path for leg in legs)
    return Check(rule, not needs, paths, "; ".join(needs) or "permitted pairs")


def _need(first: CodedLeg, second: CodedLeg) -> str:
    if first.path == "RF" and second.path in ("DF", "VI", "VM"):
        return f"no {second.path} after RF"
    if second.path == "DF" and first.path != "CA" and not first.fly_over:
        return "a fly-over fix before DF"
    if "RF" in (first.path, second.path) and first.fly_over and first.role != "MAPt":
        return "a fly-by fix beside RF"
    return ""


def msd(before: Stretch, stretch: Stretch, limits: Limits) -> float:
    """For the turn between two legs; nothing if there is no turn."""
    if not stretch.is_turn or stretch.performance is None:
        return 0.0
    formula = fly_over_msd if before.leg.fly_over else fly_by_msd
    flight = stretch.performance
    return formula(abs(stretch.angle), flight.turning.tas_ms, flight.bank, limits.criteria, limits.category)


def _phase(stretch: Stretch, limits: Limits) -> str:
    distance, segment = abs(stretch.track.end), stretch.leg.segment
    if segment == "intermediate" or (segment == "departure" and distance < limits.criteria("close_radius")):
        return "approach"
    return (
        "en_route"
        if segment in ("arrival", "departure") and distance >= limits.criteria("terminal_radius")
        else "terminal"
    )


def _length(before: Stretch, stretch: Stretch, after: Stretch | None, limits: Limits) -> Iterator[Check]:
    length, needed = stretch.track.length, msd(before, stretch, limits)
    joins_late = stretch.leg.path == "DF" or stretch.intercepts or before.leg.path == "VI"
    if joins_late:
        # What is left once the turn onto the leg is complete.
        length, needed = abs(stretch.track.end - stretch.path[-1]), 0.0
    if after and not stretch.leg.fly_over:
        needed += msd(stretch, after, limits)
    beside_arc = any(each and each.leg.path == "RF" for each in (before, after))
    keys = []
    if (
        stretch.leg.segment != "final"
        and not (stretch.is_turn and after and after.is_turn)
        and not (beside_arc or joins_late)
    ):
        keys = [f"straight_leg_min_{_phase(stretch, limits)}"]
        needed = max(needed, limits.criteria(keys[0]))
    if needed:
        rule = f"length against MSD: {before.leg.name}-{stretch.leg.name}"
        yield at_least(rule, length, needed, "NM", *keys)


def rf_shape_checks(
    name: str, stretch: Stretch, arc: Arc, after: Stretch | None, rnp_m: float, criteria: Criteria
) -> Iterator[Check]:
    kink = max(abs(each.angle) for each in (stretch, after) if each)
    yield at_most(f"RF leg tangent at both ends: {name}", kink, STRAIGHT, "°")
    tightest = criteria("rf_radius_min") * rnp_m
    yield at_least(f"RF radius against the RNP: {name}", arc.radius, tightest, "NM", "rf_radius_min")


def _arc(
    before: Stretch, stretch: Stretch, arc: Arc, after: Stretch | None, navigation: Navigation
) -> Iterator[Check]:
    assert stretch.performance
    name, criteria = f"{before.leg.name}-{stretch.leg.name}", navigation.criteria
    rnp_m = max(navigation.at_fix(each.leg, each.track.end).xtt_m for each in (before, stretch))
    yield from rf_shape_checks(name, stretch, arc, after, rnp_m, criteria)
    if stretch.leg.segment in CLIMBING:
        key = "bank_missed"
    else:
        key = (
            "rf_bank_max_high"
            if stretch.performance.altitude_m > criteria("rf_high_altitude")
            else "rf_bank_max"
        )
    bank = bank_for_radius(stretch.performance.ground_speed_ms, arc.radius)
    yield at_most(f"RF bank angle: {name}", bank, criteria(key), "°", key)


def flown_m(before: Stretch, stretch: Stretch, after: Stretch | None) -> float:
    """The leg's length, less what the fly-by turns at its ends cut off."""
    length = stretch.track.length
    for ends_at_turn, turn in ((before, stretch), (stretch, after)):
        if turn and turn.performance and not ends_at_turn.leg.fly_over:
            half = abs(turn.angle) / 2
            length -= turn.performance.turning.radius_m * (math.tan(half) - half)
    return max(length, 1.0)


def descent_checks(
    stretches: Sequence[Stretch],
    limits: Limits,
    intermediate_max: float | None = None,
) -> Iterator[Check]:
    """Between each two fixes that have an altitude."""
    top, distance = stretches[0].leg, 0.0
    for before, stretch, after in zip(stretches[:-1], stretches[1:], [*stretches[2:], None], strict=True):
        distance += flown_m(before, stretch, after)
        if stretch.leg.altitude is None or stretch.leg.role == "MAPt":
            continue
        if top.highest_leaving:
            gradient = (top.highest_leaving.m - stretch.leg.altitude.m) / distance
            rule = f"{stretch.leg.segment} descent gradient: {top.name}-{stretch.leg.name}"
            if intermediate_max and stretch.leg.segment == "intermediate":
                yield at_most(rule, gradient, intermediate_max, "%")
            else:
                yield limits.at_most(rule, gradient, f"descent_max_{stretch.leg.segment}", "%")
        top, distance = stretch.leg, 0.0


def no_climb(stretches: Sequence[Stretch]) -> Iterator[Check]:
    """The legs after a fix are protected from its altitude, so an aircraft must not have to climb to it."""
    legs = [each.leg for each in stretches if each.leg.altitude]
    climbs = [
        leg.altitude.m - before.lowest_leaving.m
        for before, leg in pairwise(legs)
        if leg.altitude and before.lowest_leaving
    ]
    if climbs:
        yield at_most(f"no climb between altitudes from {stretches[0].leg.name}", max(*climbs, 0), 0, "ft")
    for leg in legs:
        if leg.role == "FAF" and leg.altitude and leg.hold_altitude:
            apart = abs(leg.hold_altitude.m - leg.altitude.m)
            yield at_most(f"the hold at {leg.name} is at the FAF's altitude", apart, 0, "ft")


def intermediate_length(stretches: Sequence[Stretch], limits: Limits) -> Check:
    """The MSDs at the IF and the FAF, and a straight part."""
    at = [index for index, stretch in enumerate(stretches) if stretch.leg.segment == "intermediate"]
    entry, last = stretches[at[0] - 1], stretches[at[-1]]
    needed = limits.criteria("intermediate_straight") + msd(entry, stretches[at[0]], limits)
    if not last.leg.fly_over:
        needed += msd(last, stretches[at[-1] + 1], limits)
    length = sum(stretches[index].track.length for index in at)
    return at_least(
        "intermediate length against MSD and a straight part", length, needed, "NM", "intermediate_straight"
    )
