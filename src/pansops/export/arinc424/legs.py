"""Coding tables as ARINC 424 leg records."""

from collections.abc import Sequence

from pansops.design.legs import HOLDS, Leg, Procedure
from pansops.export.arinc424.names import Coder, highest, lowest_ft
from pansops.geodesy.plane import course_and_distance
from pansops.units import KT, NM

Fields = dict[str, str]
TURNS = {"left": "L", "right": "R", None: ""}
_ROLES: dict[str | None, str] = {"IAF": "A", "IF": "B", "FAF": "F", "FAP": "F", "MAPt": "M"}
_POINT_KINDS = {"PG": "G", "D": "V", "DB": "N"}


def rnp_code(nm: float) -> str:
    """Two digits and a negative power of ten: 031 is 0.3."""
    hundredths = round(nm * 100)
    return f"{hundredths:02}2" if hundredths % 10 else f"{hundredths // 10:02}1"


def leg_fields(
    coder: Coder, subject: str, procedure: Procedure, legs: Sequence[Leg], first: str = "IF"
) -> list[Fields]:
    rows = []
    for index, leg in enumerate(legs):
        path = leg.path or ("TF" if index else first)
        before = legs[index - 1] if index else None
        row = coder.point("fix", leg.fix) | {
            "path": path,
            "passing": "Y" if leg.fly_over or leg.role == "MAPt" else "",
            "phase": "S" if leg.role == "SDF" else "M" if before and before.role == "MAPt" else "",
            "role": _ROLES.get(leg.role, ""),
            "turn": TURNS[leg.turn or ("right" if path in HOLDS else None)],
            "turn_first": "Y" if leg.turn and path not in ("RF", "AF", "DF", *HOLDS) else "",
            "rnp": rnp_code(leg.rnp.m / NM) if leg.rnp else "",
            "course": coder.course(leg.course),
            "altitude_kind": "+" if leg.altitude else "",
            "altitude": lowest_ft(leg.altitude),
            "speed": highest(leg.speed.si / KT, 3) if leg.speed else "",
            "speed_kind": "-" if leg.speed else "",
        }
        if leg.fix:
            row["point_kind"] = _POINT_KINDS.get(row["fix_section"], "E")
        row |= guidance(coder, leg.centre if path == "AF" else leg.navaid, leg.fix)
        row |= _size(coder, procedure, leg, path, before)
        if leg.crossing and leg.crossing != leg.navaid:
            coder.notes.append(f"{subject}: that {leg.crossing} gives the fix {leg.fix} is not coded.")
        if leg.max_altitude:
            coder.notes.append(f"{subject}: the highest altitude of the hold at {leg.fix} is not coded.")
        rows.append(row)
    return rows


def guidance(coder: Coder, navaid: str | None, fix: str | None) -> Fields:
    """The recommended navaid, with the fix's bearing and distance from it."""
    fields = coder.point("navaid", navaid)
    if navaid and fix:
        course, distance = course_and_distance(
            coder.design.position_of(navaid), coder.design.position_of(fix)
        )
        fields |= {"theta": coder.bearing(course) if distance else "0000", "rho": _tenths(distance)}
    return fields


def _tenths(distance_m: float) -> str:
    return f"{round(distance_m / NM * 10):04}"


def _size(coder: Coder, procedure: Procedure, leg: Leg, path: str, before: Leg | None) -> Fields:
    place = coder.design.position_of
    if path in HOLDS:
        if leg.distance:
            return {"distance": _tenths(leg.distance.m)}
        return {"distance": f"T{coder.outbound_tenths(procedure, leg):03}"}
    if path == "RF" and leg.centre and leg.fix:
        radius = course_and_distance(place(leg.centre), place(leg.fix))[1]
        return coder.point("centre", leg.centre) | {"radius": f"{round(radius / NM * 1000):06}"}
    if path == "AF" and leg.centre and before and before.fix:
        return {"course": coder.bearing(course_and_distance(place(leg.centre), place(before.fix))[0])}
    if path == "CF" and leg.fix and before and before.fix:
        return {"distance": _tenths(course_and_distance(place(before.fix), place(leg.fix))[1])}
    return {}


def route_records(
    coder: Coder, section: str, ident: str, route: str, transition: str, rows: list[Fields]
) -> list[str]:
    """A row's `services` or `rnp_services` go on a continuation record after it."""
    records = []
    for number, fields in enumerate(rows, 1):
        row = fields.copy()
        if number == len(rows):
            row["passing"] = "B" if row.get("passing") else "E"
        key = {"ident": ident, "route": route, "transition": transition, "sequence": f"{number * 10:03}"}
        more = {name: row.pop(name) for name in ("services", "rnp_services") if name in row}
        records.append(coder.record(section, **key, **row, continuation="1" if more else "0"))
        if more:
            fix = {name: row[name] for name in ("fix", "fix_section")}
            records.append(coder.record(section, **key, **fix, **more, continuation="2", application="W"))
    return records
