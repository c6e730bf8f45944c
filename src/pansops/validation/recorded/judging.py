"""What counts as a finding, and each procedure's verdict."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from pansops.design.validation import Validation
from pansops.results import Finding
from pansops.validation.bounds import Proportion
from pansops.validation.recorded.measuring import constrained
from pansops.validation.recorded.observing import ValidationSubject
from pansops.validation.recorded.results import Constraint, Flow, LegFlown, ProcedureValidation, Verdict

_WAYS = {"across": "cross", "beside": "run beside", "against": "run against"}


def judged(
    subject: ValidationSubject, found: ProcedureValidation, settings: Validation
) -> tuple[ProcedureValidation, list[Finding]]:
    """With its verdict. A flight that leaves its area is a finding, however few the flights."""
    if not found.legs and not found.climb:
        return found, []
    findings = [Finding(subject.name, *each) for each in _Judge(found, settings).all()]
    # Missed approaches are seldom flown, so theirs is not evidence that a verdict waits for.
    legs = [leg for leg in found.legs if not leg.missed]
    unseen = (*_unseen(subject, found, legs, settings), *found.not_validated)
    verdict: Verdict = "consistent where flown" if unseen else "consistent"
    if findings:
        verdict = "findings"
    elif not (any(leg.enough for leg in legs) if legs else found.climb and found.climb.enough):
        verdict = "not enough evidence"
    return replace(found, verdict=verdict, not_validated=unseen), findings


def _unseen(
    subject: ValidationSubject, found: ProcedureValidation, legs: Sequence[LegFlown], settings: Validation
) -> Iterator[str]:
    fewest = settings.minimum_flights
    if thin := [leg.name for leg in legs if not (leg.enough and leg.covered)]:
        yield f"Fewer than {fewest} flights flew some or all of: {', '.join(thin)}."
    if blind := [leg.name for leg in legs if leg.height_flights < fewest and leg.name not in thin]:
        yield f"Heights were judged for fewer than {fewest} flights on: {', '.join(blind)}."
    passed = {each.fix for each in found.constraints if each.met.of >= fewest}
    routes = (each for each in subject.routes if each.kind != "missed approach")
    fixes = dict.fromkeys(leg.name for route in routes for leg in constrained(route) if leg.role != "MAPt")
    if not thin and not blind and (unpassed := [each for each in fixes if each not in passed]):
        yield f"Fewer than {fewest} flights were seen to pass {', '.join(unpassed)}."
    # A track does not tell a vector from a flight that could not keep to the route.
    if sum(leg.vectored_off for leg in legs) > settings.tolerated.si * found.flights:
        left = ", ".join(f"{leg.vectored_off} on the {leg.name}" for leg in legs if leg.vectored_off)
        yield f"Of {found.flights} flights, those that left the route are taken as vectored: {left}."
    if found.climb and not found.climb.own_runway:
        yield f"The climbs of fewer than {fewest} departures from its runway could be measured."


def _missing(met: Proportion, noun: str = "flights") -> str:
    return f"{met.of - met.count} of {met.of} {noun}"


class _Judge:
    def __init__(self, found: ProcedureValidation, settings: Validation) -> None:
        self.found, self.settings = found, settings

    def _often(self, met: Proportion | None) -> bool:
        return bool(met and met.of - met.count > self.settings.tolerated.si * met.of)

    def _is_missed(self, each: Constraint) -> bool:
        return each.broken > self.settings.tolerated.si * each.met.of

    def all(self) -> Iterator[tuple[str, str, bool]]:
        found = self.found
        yield from self._legs()
        for each in found.constraints:
            yield from self._constraint(each, "flights miss")
        yield from self._turns()
        for obstacle in found.clearances:
            if obstacle.kept and obstacle.kept.count < obstacle.kept.of:
                text = f"{_missing(obstacle.kept)} clear {obstacle.obstacle} by less than {obstacle.moc_ft:.0f} ft"
                yield "clearance", f"{text}; the least is {obstacle.least_ft:.0f} ft.", True
        if (climb := found.climb) and climb.meets.of:
            if self._often(climb.meets):
                least = min(each.least_percent for each in climb.by_aircraft_type)
                text = f"{_missing(climb.meets, 'departures')} do not hold {climb.pdg_percent:g} %"
                yield "gradient", f"{text} up to {climb.until_ft:.0f} ft; the least is {least:.1f} %.", True
            flagged = {(each.fix, each.kind) for each in found.constraints if self._is_missed(each)}
            # Today's speeds say nothing of what aircraft could hold if they were asked.
            for each in climb.constraints:
                if each.kind == "altitude" and (each.fix, each.kind) not in flagged:
                    yield from self._constraint(each, "of today's departures would miss")
        if found.flights < self.settings.minimum_flights:
            yield from (("flow", _flow(each), False) for each in found.flows if each.hot)

    def _legs(self) -> Iterator[tuple[str, str, bool]]:
        for leg in self.found.legs:
            if leg.in_area.count < leg.in_area.of:
                yield (
                    "containment",
                    f"{_missing(leg.in_area)} leave the protected area on the {leg.name}.",
                    True,
                )
            elif self._often(leg.in_primary):
                yield (
                    "containment",
                    f"{_missing(leg.in_primary)} leave the primary area on the {leg.name}.",
                    False,
                )
            if leg.cross_track_m and leg.within_xtt and self._often(leg.within_xtt):
                text = f"{_missing(leg.within_xtt)} pass the XTT on the {leg.name}"
                widest = max(-leg.cross_track_m.least, leg.cross_track_m.most)
                yield "cross-track", f"{text}; the widest is {widest:.0f} m off.", False
            if (
                leg.cross_track_m
                and leg.xtt_m
                and leg.enough
                and abs(bias := leg.cross_track_m.median) > leg.xtt_m / 4
            ):
                text = f"Flights on the {leg.name} are a median {abs(bias):.0f} m {'right' if bias > 0 else 'left'}"
                yield "bias", f"{text} of the path. It may be misplaced, or they may fly another.", False
            if (
                leg.reference == "descent path"
                and leg.vectored_off > self.settings.tolerated.si * leg.flights
            ):
                text = f"{leg.vectored_off} of {leg.flights} flights stray from the {leg.name} without going around."
                yield "left the final", f"{text} They may circle, or fly it visually.", False
            if not leg.vertical_ft:
                continue
            if leg.not_below and self._often(leg.not_below):
                text = f"{_missing(leg.not_below)} go under the {leg.reference} on the {leg.name}"
                kind = "descent path" if leg.reference == "descent path" else "altitude"
                yield kind, f"{text}, by up to {-leg.vertical_ft.least:.0f} ft.", True
            off = leg.vertical_ft.median
            if (
                leg.reference == "descent path"
                and leg.enough
                and abs(off) > self.settings.altitude_tolerance.ft
            ):
                text = f"Flights on the {leg.name} are a median {abs(off):.0f} ft {'above' if off > 0 else 'under'}"
                yield "descent path", f"{text} the descent path.", off < 0

    def _constraint(self, each: Constraint, verb: str) -> Iterator[tuple[str, str, bool]]:
        if self._is_missed(each):
            unit, worst = each.unit, "lowest" if each.kind == "altitude" else "fastest"
            text = f"{each.broken} of {each.met.of} {verb} {each.limit:.0f} {unit} at {each.fix}"
            yield each.kind, f"{text}; the {worst} is at {each.worst:.0f} {unit}.", each.kind == "altitude"

    def _turns(self) -> Iterator[tuple[str, str, bool]]:
        for turn in self.found.turns:
            assumed, where = turn.assumed, f"turn onto {turn.assumed.onto}"
            if self._often(turn.within_speed):
                text = f"{_missing(turn.within_speed)} {where} faster than {assumed.tas_kt + assumed.wind_kt:.0f} kt"
                yield (
                    "turn",
                    f"{text}, the speed assumed with wind, at up to {turn.ground_speed_kt.most:.0f} kt.",
                    True,
                )
            if self._often(turn.within_radius):
                text = f"{_missing(turn.within_radius)} {where} wider than the {turn.widest_nm:.1f} NM radius"
                yield "turn", f"{text} assumed with wind, at up to {turn.radius_nm.most:.1f} NM.", False


def _flow(flow: Flow) -> str:
    side = f" to its {flow.side}" if flow.way != "across" else " away"
    return (
        f"{flow.flights} {flow.traffic} {_WAYS[flow.way]} the {flow.leg} within separation, "
        f"a median {flow.median_nm:.1f} NM{side} at {round(flow.altitude_ft, -2):.0f} ft."
    )
