"""Reads coding tables into routes, and refuses what cannot be built."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from pansops.areas.shapes import LEFT, RIGHT, Side
from pansops.design.approaches import Approach
from pansops.design.legs import HOLDS, TO_ALTITUDE, Leg, Role, Terminator
from pansops.errors import InputError, located
from pansops.procedures.layout import SegmentKind
from pansops.units import Course, Length, highest_of, lowest_of

OPEN_ENDED = ("VI", "VM", "FM")
CLIMBING = ("missed", "departure")
_ORDER: tuple[Role, ...] = ("IAF", "IF", "FAF", "SDF", "MAPt", "MATF", "MAHF")
_STARTS: dict[Role | None, SegmentKind] = {"IF": "intermediate", "FAF": "final", "MAPt": "missed"}


@dataclass(frozen=True)
class CodedLeg:
    """`key` is where the design has it. A leg with no fix is named after its altitude.

    `hold_altitude` is that of a hold at the fix, which aircraft leave at it. Where two tables meet, it is
    the lower of theirs, and `descends_from` the higher altitude at which either leaves the fix.
    """

    key: str
    path: Terminator
    name: str
    role: Role | None
    altitude: Length | None
    ias_limit_ms: float | None
    course: Course | None
    side: Side | None
    centre: str | None
    rnp_m: float | None
    fly_over: bool
    navaid: str | None = None
    crossing: str | None = None
    segment: SegmentKind = "initial"
    other_altitude: Length | None = None
    hold_altitude: Length | None = None
    descends_from: Length | None = None

    @property
    def highest_leaving(self) -> Length | None:
        return self.descends_from or self.hold_altitude or self.altitude

    @property
    def lowest_leaving(self) -> Length | None:
        return lowest_of(self.altitude, self.hold_altitude)

    @property
    def highest_m(self) -> float | None:
        """Where a transition and the common table both give one, `altitude` is the lower."""
        highest = highest_of(self.altitude, self.other_altitude, self.highest_leaving)
        return highest.m if highest else None

    def refuse(self, message: str) -> InputError:
        error = InputError(f"{self.key}: {message}")
        error.key = self.key
        return error


Route = tuple[CodedLeg, ...]


def highest_at(route: Route, index: int) -> float:
    """In a descent: the altitude of that fix, or of the nearest before it that has one, or else after it."""
    nearest_first = (*reversed(route[: index + 1]), *route[index:])
    return next(each.highest_m for each in nearest_first if each.highest_m is not None)


@dataclass(frozen=True)
class Coding:
    """Each route runs from its first fix to the MAPt. `missed` begins with the MAPt. `feeders` lead to a reversal."""

    routes: dict[str, Route]
    missed: Route
    feeders: dict[str, Route] = field(default_factory=dict)


def read_coding(procedure: Approach) -> Coding:
    coding = coding_of(table("legs", procedure.legs), procedure.transitions, is_ar=procedure.type == "rnp-ar")
    by_radio = getattr(procedure, "navigation", None) == "conventional"
    for leg in (leg for route in (*coding.routes.values(), coding.missed) for leg in route):
        if leg.navaid and not (by_radio and leg.segment == "initial" and leg.path != "RF"):
            raise leg.refuse(
                "a leg on a navaid is for VOR, NDB and localizer approaches, "
                "and the conventional initial segment of an ILS."
            )
    return coding


def coding_of(
    legs: Route, transitions: Mapping[str, Sequence[Leg]], *, is_ar: bool = False, needs_if: bool = True
) -> Coding:
    with located("legs"):
        faf, mapt = _only(legs, "FAF"), _only(legs, "MAPt")
        if mapt == len(legs) - 1:
            raise InputError("no leg follows the MAPt. An approach needs its missed approach.")
    _check_roles(legs)

    routes = routes_through(legs[: mapt + 1], transitions, faf)
    for route in routes.values():
        with located(route[0].key.rpartition("[")[0]):
            if needs_if:
                _only(route, "IF")
        _check_roles(route)
    coding = Coding({name: _in_segments(route) for name, route in routes.items()}, _in_segments(legs)[mapt:])
    for route in (*coding.routes.values(), coding.missed):
        (_check_ar_paths if is_ar else _check_paths)(route)
    return coding


def coded(key: str, legs: Sequence[Leg], first: Terminator = "IF") -> Route:
    """Every row. VA and FA are protected as CA is: with no track, to an altitude. AF is an RF on a navaid."""
    rows = []
    for number, leg in enumerate(legs, 1):
        path = leg.path or (first if number == 1 else "TF")
        name = (
            str(leg.altitude)
            if path in TO_ALTITUDE
            else f"{path} {leg.course}"
            if path in OPEN_ENDED
            else leg.fix
        )
        rows.append(
            CodedLeg(
                key=f"{key}[{number}]",
                path="CA" if path in TO_ALTITUDE else "RF" if path == "AF" else path,
                name=name or "",
                role="FAF" if leg.role == "FAP" else leg.role,
                altitude=leg.altitude,
                ias_limit_ms=leg.speed.si if leg.speed else None,
                course=leg.course,
                side={"left": LEFT, "right": RIGHT, None: None}[leg.turn],
                centre=leg.centre,
                rnp_m=leg.rnp.m if leg.rnp else None,
                fly_over=leg.fly_over or leg.role == "MAPt" or path == "VI",
                navaid=leg.centre if path == "AF" else leg.navaid,
                crossing=leg.crossing,
            )
        )
        if path in ("FA", "FM", *HOLDS) and number > 1 and leg.fix != rows[-2].name:
            raise rows[-1].refuse(
                f"a {path} leg starts at the fix before it, {rows[-2].name}, not at {leg.fix}."
            )
        if path in ("HM", "VM", "FM") and number < len(legs):
            raise rows[-1].refuse(
                f"a {path} leg ends when the pilot ends it, so it is the last of its table."
            )
    return tuple(rows)


def table(key: str, legs: Sequence[Leg]) -> Route:
    """The legs from fix to fix. Holds are laid out apart, but one may give a table its first fix."""
    first, *rest = coded(key, legs)
    if first.path == "HF":
        first = replace(first, path="IF", course=None, side=None, ias_limit_ms=None)
    for leg in (first, *rest):
        if (leg.path == "IF") != (leg is first):
            raise leg.refuse(f"its path is {leg.path}. The first leg of a table is IF, and no other is.")
    return without_holds((first, *rest))


def without_holds(legs: Route) -> Route:
    """A hold gives its role and its altitude to a fix that has none."""
    route: list[CodedLeg] = []
    for leg in legs:
        if leg.path not in HOLDS:
            route.append(leg)
        elif route:
            fix = route[-1]
            route[-1] = replace(
                fix,
                role=fix.role or leg.role,
                altitude=fix.altitude or leg.altitude,
                hold_altitude=leg.altitude,
            )
    return tuple(route)


def routes_through(
    common: Route, transitions: Mapping[str, Sequence[Leg]], last_join: int
) -> dict[str, Route]:
    """Each transition with the common legs after it; and those alone, unless a transition leads to their start."""
    tables = {name: table(f"transitions.{name}", legs) for name, legs in transitions.items()}
    routes = {name: _joined(legs, common, last_join) for name, legs in tables.items()}
    if not any(legs[-1].name == common[0].name for legs in tables.values()):
        routes[f"{common[0].name} direct" if common[0].name in routes else common[0].name] = common
    return routes


def _only(legs: Route, role: Role) -> int:
    found = [index for index, leg in enumerate(legs) if leg.role == role]
    if len(found) != 1:
        raise InputError(f'exactly one leg needs role = "{role}", and {len(found)} have it.')
    return found[0]


def _check_roles(legs: Route) -> None:
    ranked = [(_ORDER.index(leg.role), leg) for leg in legs if leg.role]
    for (rank, before), (next_rank, leg) in pairwise(ranked):
        if next_rank < rank:
            raise leg.refuse(
                f"the {leg.role} comes after the {before.role}. The order is {', '.join(_ORDER)}."
            )
    for leg in legs:
        if leg.role in ("FAF", "SDF") and leg.altitude is None:
            raise leg.refuse(f"the {leg.role} needs an altitude.")


def _joined(transition: Route, common: Route, last_join: int) -> Route:
    last = transition[-1]
    joins = [leg.name for leg in common[: last_join + 1]]
    if last.name not in joins:
        raise last.refuse(f"a transition ends at {' or '.join(joins)}, and this one ends at {last.name}.")
    index = joins.index(last.name)
    shared = common[index]
    if (
        shared.role == "FAF"
        and last.altitude
        and shared.altitude
        and abs(last.altitude.m - shared.altitude.m) > 0.5
    ):
        raise last.refuse(
            f"the FAF is at {shared.altitude}, and one final serves every transition. Remove this altitude."
        )
    # The legs that follow may be flown as low as the common table allows.
    limits = [leg.ias_limit_ms for leg in (last, shared) if leg.ias_limit_ms]
    junction = replace(
        last,
        role=shared.role or last.role,
        altitude=lowest_of(last.altitude, shared.altitude),
        hold_altitude=lowest_of(last.hold_altitude, shared.hold_altitude),
        other_altitude=highest_of(last.altitude, shared.altitude),
        descends_from=shared.hold_altitude or highest_of(last.highest_leaving, shared.altitude),
        ias_limit_ms=min(limits, default=None),
        fly_over=last.fly_over or shared.fly_over,
        crossing=last.crossing or shared.crossing,
    )
    return (*transition[:-1], junction, *common[index + 1 :])


def _in_segments(legs: Route) -> Route:
    placed, segment = [], legs[0].segment
    for leg in legs:
        placed.append(replace(leg, segment=segment))
        segment = _STARTS.get(leg.role, segment)
    return tuple(placed)


def _check_ar_paths(route: Route) -> None:
    for leg in route:
        if leg.path not in ("IF", "TF", "RF") or (leg.fly_over and leg.role != "MAPt"):
            raise leg.refuse("RNP AR is built from TF and RF legs between fly-by fixes.")
        if leg.rnp_m and leg.segment == "final":
            raise leg.refuse('the RNP of the final comes from minima, such as minima = ["RNP 0.30"].')


def _check_paths(route: Route) -> None:
    for before, leg in pairwise(route):
        if leg.path in OPEN_ENDED:
            raise leg.refuse(f"a {leg.path} leg in an approach is not implemented.")
        if leg.segment != "missed" and leg.path in ("CA", "DF"):
            raise leg.refuse(f"a {leg.path} leg before the MAPt is not implemented. Use TF, CF or RF.")
        if leg.segment == "final" and leg.path == "RF":
            raise leg.refuse("the final segment is straight, except in RNP AR. Use TF or CF.")
        if before.path == "CA" and leg.path not in ("DF", "CF"):
            raise leg.refuse(
                f"leg sequence: {leg.path} cannot follow CA, which ends at no fix. Use DF or CF."
            )
        if before.path == "DF" and leg.path == "RF":
            raise leg.refuse("leg sequence: RF cannot follow DF, which has no fixed track. Use TF or CF.")
    climbs = [leg for leg in route if leg.path == "CA"]
    if len(climbs) > 1:
        raise climbs[1].refuse("a second CA leg is not implemented. Use a leg to a fix.")
