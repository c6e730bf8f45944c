"""ARINC 424 records of an approach, and its path point."""

import re
from string import ascii_uppercase

from pansops.criteria.fas_block import PROVIDERS, FasBlock
from pansops.design.approaches import ConventionalApproach, IlsApproach, RnpApproach, RnpArApproach
from pansops.design.procedures import AnyApproach
from pansops.errors import InputError
from pansops.export.arinc424.legs import Fields, guidance, leg_fields, rnp_code, route_records
from pansops.export.arinc424.names import Coder, capitals, lowest_ft, unique
from pansops.geodesy.plane import course_and_distance
from pansops.tabular.arinc424 import format_position
from pansops.units import DEG, FT

_ROUTES = {"rnp": "R", "rnp-ar": "H", "ils": "I", "loc": "L", "vor": "S", "ndb": "N"}


def approach_ident(coder: Coder, name: str, approach: AnyApproach, used: set[str]) -> str:
    """Such as R33-Y. The letter is that of its FAS data block or its id, or else tells it from another."""
    stem = _ROUTES[approach.type] + coder.point("ident", f"RW{approach.runway}")["ident"][2:]
    fas = approach.fas if isinstance(approach, RnpApproach) else None
    named = re.search(r"-([a-z])$", name)
    own = (fas.route if fas else "") or (named[1].upper() if named else "")
    for letter in (own, *reversed(ascii_uppercase)):
        if (ident := f"{stem:-<4}{letter}" if letter else stem) not in used:
            return ident
    raise InputError("its runway has too many approaches of this type.")


def approach_records(coder: Coder, subject: str, ident: str, approach: AnyApproach) -> list[str]:
    rows = leg_fields(coder, subject, approach, approach.legs)
    marks = [row["role"] for row in rows]
    if "F" not in marks:
        raise InputError("it has no FAF, and no final approach fix is made up for it.")
    faf, mapt = marks.index("F"), marks.index("M")
    for index, (row, leg) in enumerate(zip(rows[: mapt + 1], approach.legs, strict=False)):
        if row["role"] == "B":
            row["role"] = "I"
        on_course = index >= faf or "B" in marks[: index + 1]
        if isinstance(approach, IlsApproach | ConventionalApproach) and on_course and "navaid" not in row:
            station = approach.navaid if isinstance(approach, ConventionalApproach) else approach.localizer
            row |= guidance(coder, station, leg.fix)
    if not isinstance(approach, ConventionalApproach):
        angle = approach.glide_path if isinstance(approach, IlsApproach) else approach.vpa
        for row in rows[faf + 1 : mapt + 1]:
            row["angle"] = f"-{round(angle.si / DEG * 100):03}"
    rows[faf] |= _services(coder, subject, approach)
    if lost := _uncoded(coder, approach):
        coder.notes.append(f"{subject}: the records have no place for its {', '.join(lost)}.")

    transitions = {
        name: leg_fields(coder, subject, approach, legs) for name, legs in approach.transitions.items()
    }
    if isinstance(approach, ConventionalApproach) and approach.reversal:
        transitions = _with_reversal(coder, subject, approach, transitions)
    records = transition_records(coder, subject, "PF", ident, "A", transitions)
    return records + route_records(coder, "PF", ident, ident[0], "", rows)


def _uncoded(coder: Coder, approach: AnyApproach) -> list[str]:
    """The keys that say how it is flown, and that a reader of the records would not find."""
    lost = [key for key in ("climb_gradients", "mapt_timing", "rnp") if getattr(approach, key, None)]
    if getattr(approach, "navigation", "conventional") not in ("conventional", "RNP APCH"):
        lost.append("navigation")
    if isinstance(approach, ConventionalApproach) and approach.dme:
        is_paired = coder.idents[approach.dme][0] == coder.idents[approach.navaid][0]
        lost += [] if is_paired else ["dme"]
    return lost


def transition_records(
    coder: Coder, subject: str, section: str, ident: str, route: str, transitions: dict[str, list[Fields]]
) -> list[str]:
    coded: dict[str, list[Fields]] = {}
    for name, rows in transitions.items():
        coded[way := unique(capitals(name), 5, coded)] = rows
        if way != name:
            coder.notes.append(f"{subject}: transition {name} is coded as {way}.")
    return [
        each for way in sorted(coded) for each in route_records(coder, section, ident, route, way, coded[way])
    ]


def _services(coder: Coder, subject: str, approach: AnyApproach) -> Fields:
    if isinstance(approach, RnpApproach):
        entries = (f"A{line}" if line in approach.minima else "N" for line in ("LPV", "LNAV/VNAV", "LNAV"))
        return {"services": "".join(f"{each:11}" for each in entries)}
    if isinstance(approach, RnpArApproach):
        if len(approach.minima) > 4:
            coder.notes.append(f"{subject}: only its first four lines of minima are coded.")
        return {"rnp_services": "".join(f"A{rnp_code(float(line[4:]))}" for line in approach.minima[:4])}
    return {}


def _with_reversal(
    coder: Coder, subject: str, approach: ConventionalApproach, transitions: dict[str, list[Fields]]
) -> dict[str, list[Fields]]:
    """A 45/180 is a PI leg at the end of each transition that leads to it."""
    reversal, place = approach.reversal, coder.design.position_of
    assert reversal
    has_if = any(leg.role == "IF" for leg in approach.legs)
    feeders = [
        name
        for name, legs in approach.transitions.items()
        if not has_if or (legs[-1].fix == reversal.fix and legs[-1].role != "IF")
    ]
    if reversal.kind != "45/180":
        coder.notes.append(f"{subject}: its {reversal.kind}, and any transition to that, are not coded.")
        return {name: rows for name, rows in transitions.items() if name not in feeders}
    faf, mapt = (
        next(leg.fix or "" for leg in approach.legs if leg.role in roles)
        for roles in (("FAF", "FAP"), ("MAPt",))
    )
    outbound = course_and_distance(place(mapt), place(faf))[0]
    limit_nm = 10 if reversal.time and reversal.time.si <= 120 else 15
    coder.notes.append(
        f"{subject}: the procedure turn's {reversal.time or reversal.distance} outbound, and any speed, are not "
        f"coded. Its PI leg has a nominal limit of {limit_nm} NM: check that against the area."
    )
    fix = coder.point("fix", reversal.fix)
    turn = fix | guidance(coder, approach.navaid, reversal.fix)
    turn |= {
        "path": "PI",
        "turn": "L" if reversal.turn == "right" else "R",
        "course": coder.bearing(outbound + (45 if reversal.turn == "right" else -45)),
        "distance": f"{limit_nm * 10:04}",
        "altitude_kind": "+",
        "altitude": lowest_ft(reversal.inbound_altitude),
    }
    entry = {"altitude_kind": "+", "altitude": lowest_ft(reversal.altitude)}
    if not feeders:
        return transitions | {
            unique(fix["fix"], 5, transitions): [fix | entry | {"path": "IF", "role": "A"}, turn]
        }
    for name in feeders:
        *rows, last = transitions[name]
        transitions[name] = [*rows, last if last["altitude"] else last | entry, turn]
    return transitions


def path_point_record(coder: Coder, ident: str, block: FasBlock) -> str:
    in_feet = block.tch_unit == "ft"
    return coder.record(
        "PP",
        ident=ident,
        runway=f"RW{block.runway}",
        operation=f"{block.operation:02}",
        route=block.route,
        provider=f"{PROVIDERS[block.provider]:02}",
        selector=f"{block.path_selector:02}",
        path_id=block.path_id,
        performance="0" if block.performance == "APV" else "1",
        position=format_position(block.ltp_latitude, block.ltp_longitude, 4),
        height=f"{round(block.ltp_height_m * 10):+06}",
        angle=f"{round(block.glide_path_deg * 100):04}",
        fpap=format_position(block.fpap_latitude, block.fpap_longitude, 4),
        width=f"{round(block.course_width_m * 100):05}",
        offset="" if block.length_offset_m is None else f"{round(block.length_offset_m):04}",
        tch=f"{round(block.tch_m / FT * 10 if in_feet else block.tch_m * 100):06}",
        tch_unit="F" if in_feet else "M",
        hal=f"{round(block.hal_m * 10):03}",
        val=f"{round((block.val_m or 0) * 10):03}",
        crc=block.crc,
    )
