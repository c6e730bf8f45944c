"""The holds in a procedure's coding tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import dropwhile, pairwise, takewhile

from pansops.areas.rules import Moc
from pansops.areas.shapes import angle_between
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.design.legs import HOLDS, Leg, Procedure
from pansops.design.procedures import Holding
from pansops.errors import InputError, located
from pansops.procedures.checks import Limits, at_most
from pansops.procedures.holding import lay_out_hold
from pansops.procedures.layout import Layout
from pansops.procedures.site import Site
from pansops.units import Length

_KEYS = Leg.model_fields.keys() & Holding.model_fields.keys() - {"rnp"}


def holds_of(site: Site, procedure: Procedure, category: Category, criteria: Criteria) -> Iterator[Layout]:
    moc = site.moc("moc_holding", criteria, procedure, category) if procedure.tables else None
    seen: dict[str | None, Holding] = {}
    for key, legs in procedure.tables.items():
        for number, leg in enumerate(legs, 1):
            if leg.path not in HOLDS or not moc:
                continue
            with located(f"{key}[{number}]"):
                hold = _holding(leg, procedure, category)
                if seen.setdefault(leg.fix, hold) != hold:
                    raise InputError(
                        f"another hold at {leg.fix} differs from it. Make one a procedure of its own."
                    )
                entries = sorted(_entry_altitudes(procedure, hold.fix), key=lambda each: each.m)
                layout = _entered(site, hold, entries, category, criteria, moc)
            if hold.navigation is None and not hold.navaid and not site.is_beacon(hold.fix):
                layout.notes.append(
                    f"The hold at {hold.fix} names no navaid, so it is protected for RNAV 1 aircraft only."
                )
            # The hold is left along its inbound course, so the turn there is no larger than arcs can protect.
            common = procedure.tables["legs"]
            onward = [*legs[number:], *(_from_fix(common, legs[-1].fix) if legs is not common else ())]
            if leaving := _leaving(site, hold.fix, onward):
                turn = abs(angle_between(site.direction(hold.course, site.point(hold.fix)), leaving))
                layout.checks.append(
                    Limits(criteria, category).at_most(
                        f"alignment: leaving the hold at {hold.fix}", turn, "arc_method_max", "°"
                    )
                )
            yield layout


def _entry_altitudes(procedure: Procedure, fix: str) -> Iterator[Length]:
    """Of every leg that leads to a hold at this fix. A transition joins where `legs` first names its last fix."""
    common = procedure.tables["legs"]
    for legs in procedure.tables.values():
        leading = [before for before, leg in pairwise(legs) if leg.path in HOLDS and leg.fix == fix]
        if legs is not common and legs[-1].fix == fix:
            at_join = takewhile(lambda leg: leg.fix == fix, _from_fix(common, fix))
            leading += [legs[-1]] if any(leg.path in HOLDS for leg in at_join) else []
        yield from (leg.altitude for leg in leading if leg.altitude)


def _entered(
    site: Site, hold: Holding, entries: Sequence[Length], category: Category, criteria: Criteria, moc: Moc
) -> Layout:
    """Clear at the lowest of `entries`, which rise, and large enough for the highest."""
    is_higher = bool(entries) and entries[-1].m > hold.altitude.m
    top = hold.max_altitude or (entries[-1] if is_higher else None)
    layout = lay_out_hold(site, hold.replace(max_altitude=top), category, criteria, moc)
    if is_higher and hold.max_altitude:
        rule = f"{layout.name}: entry against max_altitude"
        layout.checks.append(at_most(rule, entries[-1].m, hold.max_altitude.m, "ft"))
    if entries and entries[0].m < hold.altitude.m:
        layout.protections = [replace(each, designed=entries[0]) for each in layout.protections]
    return layout


def _from_fix(legs: Sequence[Leg], fix: str | None) -> Iterator[Leg]:
    return dropwhile(lambda leg: leg.fix != fix, legs)


def _leaving(site: Site, fix: str, onward: Sequence[Leg]) -> complex | None:
    """The way from a hold's fix along the legs that follow, if any do."""
    start = site.point(fix)
    for leg in onward:
        if leg.path in ("VM", "FM") and leg.course:
            return site.direction(leg.course, start)
        if leg.fix and leg.fix != fix:
            return site.point(leg.fix) - start
    return None


def _holding(leg: Leg, procedure: Procedure, category: Category) -> Holding:
    """It is flown with the procedure's navigation, unless the leg names a navaid."""
    navigation = getattr(procedure, "navigation", "RNAV 1" if procedure.type == "rnp-ar" else "conventional")
    if leg.navaid or navigation == "conventional":
        navigation = None
    elif navigation == "RNP APCH":
        navigation = "RNAV 1"
    given = {key: value for key, value in leg if key in _KEYS and value is not None}
    rnp = getattr(procedure, "rnp", None) if navigation else None
    return Holding(categories=(category,), navigation=navigation, rnp=rnp, **given)
