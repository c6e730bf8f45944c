"""One leg record as one row of a coding table."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import get_args

from pansops.design.legs import HOLDS, Terminator
from pansops.errors import InputError
from pansops.importing.arinc424.places import Places
from pansops.importing.draft import Keys, given
from pansops.tabular.arinc424 import ArincRecord

TURNS = {"L": "left", "R": "right"}
TO_FIX = ("IF", "TF", "CF", "DF", "RF", "AF")
_NO_FIX = ("CA", "VA", "VI", "VM")
_NO_EQUAL = {
    "CD": "course to a DME distance",
    "CR": "course to a radial",
    "FC": "track from a fix for a distance",
    "FD": "track from a fix to a DME distance",
    "HA": "hold to an altitude",
    "PI": "procedure turn",
    "VD": "heading to a DME distance",
    "VR": "heading to a radial",
}


def routes_of(records: Iterable[ArincRecord]) -> dict[str, dict[tuple[str, str], list[ArincRecord]]]:
    """Primary records in sequence, by procedure and then by route type and transition."""
    procedures: dict[str, dict[tuple[str, str], list[ArincRecord]]] = {}
    for record in sorted(
        records, key=lambda each: (each["ident"], each["route"], each["transition"], each["sequence"])
    ):
        if record.is_primary:
            routes = procedures.setdefault(record["ident"], {})
            routes.setdefault((record["route"], record["transition"]), []).append(record)
    return procedures


def altitude_ft(record: ArincRecord, field: str) -> int:
    return (
        int(level[1]) * 100
        if (level := re.fullmatch(r"FL([0-9]{3})", record[field]))
        else record.number(field)
    )


def rnp_nm(code: str) -> float:
    """Two digits and a negative power of ten: 031 is 0.3."""
    if not re.fullmatch(r"[0-9]{3}", code):
        raise InputError(f"{code!r} is not an RNP. It has three digits, such as 031 for 0.3 NM.")
    return float(f"{code[:2]}e-{code[2]}")


def tidy(legs: list[Keys]) -> list[Keys]:
    """Without the paths that a table implies."""
    implied = ["IF", *["TF"] * len(legs)]
    return [
        {key: value for key, value in leg.items() if (key, value) != ("path", path)}
        for leg, path in zip(legs, implied, strict=False)
    ]


@dataclass(frozen=True)
class LegReader:
    """`guided` procedures take their navaids. `conventional` courses count from a station's declination."""

    places: Places
    subject: str
    conventional: bool
    guided: bool

    def read(self, record: ArincRecord, before: ArincRecord | None = None) -> Keys:
        path, places = record["path"], self.places
        if path in _NO_EQUAL:
            raise InputError(f"a design has no {path} leg ({_NO_EQUAL[path]}).")
        if path == "CI":
            path = "VI"
            places.draft.assumed(
                self.subject, "a CI leg is taken as VI, a heading with no correction for wind."
            )
        if path not in get_args(Terminator):
            raise record.refuse("path", "a path terminator")
        fix = None if path in _NO_FIX else places.need(record, "fix")
        station = places.find(record, "navaid") if record["navaid"] and self.conventional else None
        has_course = path == "CF" or path not in TO_FIX
        if self.conventional and has_course and record["navaid"] and not station:
            places.draft.assumed(
                self.subject,
                f"{record['navaid']} is not defined, so courses on it use the aerodrome's variation.",
            )
        is_beacon = places.draft.kind_of(station)[:3] in ("VOR", "NDB")
        if station and is_beacon and path in ("CF", "FA", "FM") and not self.guided:
            places.draft.left_out(self.subject, f"the guidance of {station} on the {path} leg at {fix}.")
        # In an approach, a TF leg names a navaid only to place its fix.
        follows = path in ("CF", "FA", "FM") or (path == "TF" and record.section == "PD")
        # A hold over a VOR is flown on one of its radials.
        reference = station or (fix if path in HOLDS and self.conventional else None)
        leg = {
            "path": path,
            "fix": fix,
            "role": None,
            "course": places.course(record, navaid=reference) if has_course else None,
            "turn": TURNS.get(record["turn"]) if path != "IF" else None,
            "centre": self._centre(record),
            "altitude": self.altitude(record),
            "speed": self._speed(record),
            "navaid": station if self.guided and is_beacon and follows else None,
            "fly_over": record["passing"] in ("Y", "B") and path in TO_FIX,
        }
        return given(leg | (self._hold(record, before, leg, station) if path in HOLDS else {}))

    def altitude(self, record: ArincRecord) -> str | None:
        """The lowest that is allowed. A design holds no highest."""
        kind = record["altitude_kind"]
        if record["role"] == "M" or not (record["altitude"] or record["second_altitude"]):
            return None
        draft, at = self.places.draft, record["fix"] or f"the {record['path']} leg"
        lowest = {"B": "second_altitude", "C": "second_altitude", "-": None, "Y": None}.get(kind, "altitude")
        if kind not in "+-@BCGHIJVXY":
            raise record.refuse("altitude_kind", "one of + - @ B C G H I J V X Y")
        if kind in ("", "@", "-", "B", "G", "I", "X", "Y") and record["path"] not in ("CA", "VA", "FA"):
            draft.left_out(self.subject, f"at or below {altitude_ft(record, 'altitude')} ft at {at}.")
        if lowest and record[lowest].startswith("FL"):
            draft.assumed(self.subject, "flight levels are taken as altitudes.")
        return f"{altitude_ft(record, lowest)} ft" if lowest else None

    def _speed(self, record: ArincRecord) -> str | None:
        if not (speed := record.optional("speed")):
            return None
        if record["speed_kind"] == "+":
            self.places.draft.left_out(self.subject, f"at least {speed} kt at {record['fix']}.")
            return None
        return f"{speed} kt"

    def _centre(self, record: ArincRecord) -> str | None:
        if record["path"] == "AF":
            station = self.places.need(record, "navaid")
            return self.places.dmes.get(record["navaid"], station)
        return self.places.need(record, "centre") if record["path"] == "RF" else None

    def _hold(self, record: ArincRecord, before: ArincRecord | None, leg: Keys, station: str | None) -> Keys:
        draft, length = self.places.draft, record["distance"]
        keys: Keys = {"navaid": None}
        if re.fullmatch(r"T[0-9]{3}", length):
            keys["time"] = f"{int(length[1:]) / 10:g} min"
        elif length:
            keys["distance"] = f"{record.number('distance') / 10:g} NM"
        if not self.conventional or draft.kind_of(leg["fix"])[:3] in ("VOR", "NDB"):
            return keys
        # A hold's record seldom names its navaid, but the leg to its fix does.
        for source in (record, before):
            if source and source["navaid"] and source["theta"] and record["course"].isdigit():
                station = self.places.find(source, "navaid")
                off = (source.number("theta") - record.number("course") + 900) % 1800 - 900
                if draft.kind_of(station) == "VOR/DME" and abs(off) <= 10:
                    draft.assumed(
                        self.subject, f"the hold at {leg['fix']} is on a radial and distance of {station}."
                    )
                    course = self.places.course(record, navaid=station)
                    return keys | {"course": course, "navaid": station, "crossing": station}
        draft.assumed(
            self.subject, f"the hold at {leg['fix']} is on no VOR/DME, so it is protected for RNAV 1."
        )
        return keys
