"""ARINC 424 records: the columns of each kind, for reading and for writing.

The columns were taken from the FAA's CIFP records, which follow version 18, and not from the specification.
"""

import re
from dataclasses import dataclass

from pansops.errors import InputError

LENGTH = 132
Columns = dict[str, tuple[int, int]]

# First and last column, counted from 1.
_EVERY: Columns = {"airport": (7, 10), "airport_region": (11, 12)}
_POINT: Columns = {"ident": (14, 18), "region": (20, 21), "continuation": (22, 22), "position": (33, 51)}
_NAVAID: Columns = _POINT | {"ident": (14, 17), "class": (28, 32), "variation": (75, 79), "name": (94, 123)}
_FIX: Columns = {"fix": (30, 34), "fix_region": (35, 36), "fix_section": (37, 38), "continuation": (39, 39)}
_LEG: Columns = _FIX | {
    "ident": (14, 19),
    "route": (20, 20),
    "transition": (21, 25),
    "sequence": (27, 29),
    "point_kind": (40, 40),
    "passing": (41, 41),
    "phase": (42, 42),
    "role": (43, 43),
    "turn": (44, 44),
    "rnp": (45, 47),
    "path": (48, 49),
    "turn_first": (50, 50),
    "navaid": (51, 54),
    "navaid_region": (55, 56),
    "radius": (57, 62),
    "theta": (63, 66),
    "rho": (67, 70),
    "course": (71, 74),
    "distance": (75, 78),
    "navaid_section": (79, 80),
    "altitude_kind": (83, 83),
    "altitude": (85, 89),
    "second_altitude": (90, 94),
    "speed": (100, 102),
    "angle": (103, 106),
    "centre": (107, 111),
    "centre_region": (113, 114),
    "centre_section": (115, 116),
    "speed_kind": (118, 118),
    "qualifier": (119, 119),
    # Of the continuation that lists the levels of service.
    "application": (40, 40),
    "services": (41, 73),
    "rnp_services": (89, 104),
}
LAYOUTS: dict[str, Columns] = {
    "PA": _POINT
    | {"variation": (52, 56), "elevation": (57, 61), "north": (86, 86), "datum": (87, 89), "name": (94, 123)},
    "PG": _POINT
    | {
        "length": (23, 27),
        "bearing": (28, 31),
        "gradient": (52, 56),
        "elevation": (67, 71),
        "displacement": (72, 75),
        "tch": (76, 77),
    },
    "PI": _POINT
    | {
        "ident": (14, 17),
        "category": (18, 18),
        "runway": (28, 32),
        "bearing": (52, 55),
        "width": (84, 87),
        "angle": (88, 90),
        "variation": (91, 95),
        "tch": (96, 97),
    },
    "D": _NAVAID | {"dme": (52, 55), "dme_position": (56, 74), "elevation": (80, 84)},
    **dict.fromkeys(("DB", "PN"), _NAVAID),
    **dict.fromkeys(("EA", "PC"), _POINT | {"type": (27, 29), "name": (99, 123)}),
    **dict.fromkeys(("PD", "PE", "PF"), _LEG),
    "EP": _FIX
    | {
        "duplicate": (28, 29),
        "course": (40, 43),
        "turn": (44, 44),
        "length": (45, 47),
        "time": (48, 49),
        "altitude": (50, 54),
        "max_altitude": (55, 59),
        "speed": (60, 62),
        "name": (99, 123),
    },
    "PS": {
        "centre": (14, 18),
        "centre_region": (19, 20),
        "centre_section": (21, 22),
        "multiple": (23, 23),
        "continuation": (39, 39),
        "sectors": (43, 119),
        "north": (120, 120),
    },
    "PP": {
        "ident": (14, 19),
        "runway": (20, 24),
        "operation": (25, 26),
        "continuation": (27, 27),
        "route": (28, 28),
        "provider": (29, 30),
        "selector": (31, 32),
        "path_id": (33, 36),
        "performance": (37, 37),
        "position": (38, 60),
        "height": (61, 66),
        "angle": (67, 70),
        "fpap": (71, 93),
        "width": (94, 98),
        "offset": (99, 102),
        "tch": (103, 108),
        "tch_unit": (109, 109),
        "hal": (110, 112),
        "val": (113, 115),
        "crc": (116, 123),
    },
}
_POSITION = re.compile(r"([NS])(\d{6})(\d\d|\d{4})([EW])(\d{7})(\d\d|\d{4})", re.ASCII)


def section_of(line: str) -> str:
    """An aerodrome's records have their subsection in column 13, and the others in column 6."""
    return (line[4] + (line[12] if line[4:6] in ("P ", "H ") else line[5])).strip()


@dataclass(frozen=True)
class ArincRecord:
    """`where` is its file and line."""

    text: str
    section: str
    where: str

    def raw(self, field: str) -> str:
        first, last = LAYOUTS[self.section].get(field) or _EVERY[field]
        return self.text[first - 1 : last]

    def __getitem__(self, field: str) -> str:
        return self.raw(field).strip()

    @property
    def is_primary(self) -> bool:
        return self["continuation"] in ("", "0", "1")

    def refuse(self, field: str, accepted: str) -> InputError:
        return InputError(f"{self.where}: the {field.replace('_', ' ')} is {self[field]!r}, not {accepted}.")

    def number(self, field: str) -> int:
        if not re.fullmatch(r"[+-]?\d+", self[field], re.ASCII):
            raise self.refuse(field, "a whole number")
        return int(self[field])

    def optional(self, field: str) -> int:
        """Zero if it is blank."""
        return self.number(field) if self[field] else 0

    def position(self, field: str = "position") -> str:
        """In the packed form of an AIP, with every digit kept."""
        if not (match := _POSITION.fullmatch(self[field])):
            raise self.refuse(field, "coordinates such as N47273000E008325000")
        return "{1}.{2}{0} {4}.{5}{3}".format(*match.groups())

    def variation_deg(self) -> float | None:
        """East is positive. None where courses are true, or it is not given."""
        if self["variation"][:1] in ("", "T"):
            return None
        if not re.fullmatch(r"[EW]\d{4}", self["variation"], re.ASCII):
            raise self.refuse("variation", "one such as W0150")
        return int(self["variation"][1:]) / (10 if self["variation"][0] == "E" else -10)


def format_record(section: str, **fields: str) -> str:
    """Without its record number. A value that does not fit is refused, never cut."""
    line = list("T".ljust(LENGTH))
    line[4] = section[0]
    line[12 if section[0] == "P" and section != "PN" else 5] = section[1:] or " "
    for field, value in ({"continuation": "0"} | fields).items():
        first, last = LAYOUTS[section].get(field) or _EVERY[field]
        if len(value) > last - first + 1 or not (value.isascii() and value.isprintable()):
            raise InputError(f"the {field.replace('_', ' ')} {value!r} does not fit its columns.")
        line[first - 1 : last] = value.ljust(last - first + 1)
    return "".join(line)


def format_position(latitude: float, longitude: float, decimals: int = 2) -> str:
    text, per_second = "", 10**decimals
    for degrees, width, letters in ((latitude, 2, "NS"), (longitude, 3, "EW")):
        minutes, rest = divmod(round(abs(degrees) * 3600 * per_second), 60 * per_second)
        text += f"{letters[degrees < 0]}{minutes // 60:0{width}}{minutes % 60:02}{rest:0{2 + decimals}}"
    return text
