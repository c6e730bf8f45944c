"""The holds in a procedure's coding tables."""

from collections.abc import Iterator
from dataclasses import replace

from pansops.areas.shapes import angle_between
from pansops.criteria.catalogue import Category
from pansops.criteria.in_force import Criteria
from pansops.design.legs import HOLDS, Leg, Procedure
from pansops.design.procedures import Holding
from pansops.errors import InputError, located
from pansops.procedures.checks import Limits
from pansops.procedures.holding import lay_out_hold
from pansops.procedures.layout import Layout
from pansops.procedures.site import Site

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
                layout = lay_out_hold(site, hold, category, criteria, moc)
            # Aircraft enter the hold at the altitude of the leg that leads to it.
            if number > 1 and (entry := legs[number - 2].altitude) and entry.m < hold.altitude.m:
                layout.protections = [replace(each, designed=entry) for each in layout.protections]
            if hold.navigation is None and not hold.navaid and not site.is_beacon(hold.fix):
                layout.notes.append(
                    f"The hold at {hold.fix} names no navaid, so it is protected for RNAV 1 aircraft only."
                )
            # The hold is left along its inbound course, so the turn there is no larger than arcs can protect.
            onward = [*legs[number:], *procedure.tables["legs"]]
            if leg.path == "HF" and (fix := _next_fix(hold.fix, onward, follows=number < len(legs))):
                start = site.point(hold.fix)
                turn = abs(angle_between(site.direction(hold.course, start), site.point(fix) - start))
                layout.checks.append(
                    Limits(criteria, category).at_most(
                        f"alignment: leaving the hold at {hold.fix}", turn, "arc_method_max", "°"
                    )
                )
            yield layout


def _next_fix(fix: str, legs: list[Leg], *, follows: bool) -> str | None:
    names = [leg.fix for leg in legs]
    after = names if follows else names[names.index(fix) :] if fix in names else []
    return next((name for name in after if name and name != fix), None)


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
