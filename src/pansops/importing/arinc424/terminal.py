"""Holds that stand alone, and minimum sector altitudes."""

import re

from pansops.errors import InputError
from pansops.importing.arinc424.legs import TURNS, altitude_ft
from pansops.importing.arinc424.places import Places
from pansops.importing.arinc424.records import primary
from pansops.importing.draft import Draft, Keys, given
from pansops.tabular.arinc424 import ArincRecord

_SECTOR = re.compile(r"([0-9]{3})([0-9]{3})([0-9]{3})([0-9]{2})")
_RADIUS_NM = 25


def read_holds(places: Places) -> None:
    """The aerodrome's own, and the en-route ones at points that the design has."""
    draft = places.draft
    known = {(each["ident"], each.section, each["region"]) for each in places.taken.values()}
    for record in primary(places.records, "EP"):
        at = record["fix"], record["fix_section"], record["fix_region"]
        if record["airport"] == draft.id or (record["airport"] == "ENRT" and at in known):
            name = _unused(draft, f"hold-{record['fix'].lower()}")
            with draft.attempt(f"procedures.{name}"):
                draft.procedures[name] = _hold(places, record, f"procedures.{name}")


def _hold(places: Places, record: ArincRecord, subject: str) -> Keys:
    fix, draft = places.need(record, "fix"), places.draft
    if not record["altitude"]:
        raise InputError("its record gives no lowest altitude.")
    if record["turn"] not in TURNS:
        raise record.refuse("turn", "L or R")
    if not draft.kind_of(fix):
        draft.assumed(subject, "its record names no navaid, so it is protected for RNAV 1.")
    if not record["max_altitude"]:
        draft.assumed(subject, "its record gives no highest altitude, so it is protected at its lowest only.")
    time, length, speed = record.optional("time"), record.optional("length"), record.optional("speed")
    if time and length:
        draft.left_out(subject, f"the leg length of {length / 10:g} NM; the time is kept.")
    return given(
        {
            "type": "holding",
            "name": record["name"],
            "categories": draft.categories,
            "fix": fix,
            "course": places.course(record, navaid=fix),
            "turn": TURNS[record["turn"]],
            "altitude": f"{altitude_ft(record, 'altitude')} ft",
            "max_altitude": f"{altitude_ft(record, 'max_altitude')} ft" if record["max_altitude"] else None,
            "speed": f"{speed} kt" if speed else None,
            "time": f"{time / 10:g} min" if time else None,
            "distance": f"{length / 10:g} NM" if length and not time else None,
        }
    )


def read_msas(places: Places) -> None:
    for record in primary(places.records, "PS"):
        name = _unused(places.draft, f"msa-{record['centre'].lower()}")
        with places.draft.attempt(f"procedures.{name}"):
            places.draft.procedures[name] = _msa(places, record, f"procedures.{name}")


def _msa(places: Places, record: ArincRecord, subject: str) -> Keys:
    centre = None if record["centre_section"] == "PA" else places.need(record, "centre")
    text, north = record["sectors"], "T" if record["north"] == "T" else "M"
    found = _SECTOR.findall(text)
    if not found or "".join(map("".join, found)) != text:
        raise record.refuse("sectors", "groups of two bearings, an altitude and a radius")
    station = places.taken.get(centre or "")
    turned = station.variation_deg() if station and station.section == "D" and north == "M" else None
    if turned is not None and not (places.aerodrome and places.aerodrome.variation_deg() == turned):
        north = "T"
    else:
        turned = 0
    rings: dict[tuple[int, int], list[tuple[int, int]]] = {}
    for start, end, altitude, radius in (map(int, each) for each in found):
        rings.setdefault((start, end), []).append((radius, altitude * 100))
    sectors = []
    for (start, end), steps in rings.items():
        *inner, (radius, altitude) = sorted(steps)
        if len(inner) > 1:
            raise InputError("a sector has more than one arc.")
        if radius != _RADIUS_NM:
            places.draft.left_out(
                subject, f"the radius of {radius} NM; a design's sectors reach {_RADIUS_NM} NM."
            )
        sector = {"from": f"{(start + turned) % 360:g} {north}", "to": f"{(end + turned) % 360:g} {north}"}
        sector["altitude"] = f"{altitude} ft"
        if inner:
            sector |= {"dme": f"{inner[0][0]} NM", "inner_altitude": f"{inner[0][1]} ft"}
        sectors.append(sector)
    is_round = len(found) == 1 and sectors[0]["from"] == sectors[0]["to"]
    shape: Keys = {"altitude": sectors[0]["altitude"]} if is_round else {"sectors": sectors}
    return given({"type": "msa", "centre": centre} | shape)


def _unused(draft: Draft, name: str) -> str:
    count = 1
    while (each := name if count == 1 else f"{name}-{count}") in draft.procedures:
        count += 1
    return each
