"""The lines of the FAA Digital Obstacle File (DOF), in the fixed-width layout of September 2019."""

import re

import numpy as np

from pansops.design.sources import ObstacleFile
from pansops.errors import InputError
from pansops.geodesy.position import Position
from pansops.obstacles.collector import Accuracies, Collector
from pansops.units import FT, NM

# Codes 9 and I mean unknown.
_HORIZONTAL_M = {str(code): feet * FT for code, feet in enumerate((20, 50, 100, 250, 500, 1000), 1)}
_HORIZONTAL_M |= {"7": NM / 2, "8": NM}
_VERTICAL_M = {c: feet * FT for c, feet in zip("ABCDEFGH", (3, 10, 20, 50, 125, 250, 500, 1000), strict=True)}
ACCURACY_CODE = re.compile(r"(\d?) ?([A-Z]?)")

_WIDTH = 127
_RECORD = re.compile(
    r"(?P<id>\w\w-\w{6}) .{24} (?P<latitude>[ \d]\d [ \d]\d [ \d]\d\.\d\d[NS]) "
    r"(?P<longitude>(?:\d\d| \d|  )\d [ \d]\d [ \d]\d\.\d\d[EW]) (?P<type>.{18}) . .{5} "
    r"(?P<amsl>(?=.{5} . . . ) *-?\d+) . (?P<horizontal>.) (?P<vertical>.) .{26} *",
    re.ASCII,
)
_START = r"\w\w-\w{6} [OU] [A-Z ]{2} [A-Z ]{2} "
_DOF = re.compile(rf"^ *(?:OAS# +V +CO |{_START}|CURRENCY DATE =.*\n +LATITUDE +LONGITUDE)", re.MULTILINE)
_CHANGES = re.compile(rf"^ *(?:ACTION +OAS# |(?:OLD|NEW|ADD|REMOVE|DISMANTLE) +{_START})", re.MULTILINE)
_ACTION = re.compile(r"(OLD|NEW|ADD|REMOVE|DISMANTLE) +(.*)")
_CHANGES_HEADER = re.compile(r"(?:V +)?LATITUDE +LONGITUDE[A-Z ]*|ACTION +OAS# \D*|CURRENCY DATE = *\S*|-*")
_HEADER = re.compile(r"CURRENCY DATE = *\S*|LATITUDE +LONGITUDE[A-Z ]*|OAS# \D*|-*")
_DATA = re.compile(r"\w\w-\d{6}|\d\.\d\d[NSEW]")


def is_dof(text: str) -> bool:
    return bool(_DOF.search(text, 0, 5000))


def is_change_file(text: str) -> bool:
    return bool(_CHANGES.search(text, 0, 5000))


def decode_accuracy(horizontal: str, vertical: str) -> Accuracies:
    return _HORIZONTAL_M.get(horizontal), _VERTICAL_M.get(vertical)


def check_keys(source: ObstacleFile, name: str) -> None:
    if source.crs:
        raise InputError(f"{name} is an FAA DOF, in WGS 84, but crs is given. Remove that key.")
    if source.unit == "m" or source.datum == "ellipsoid":
        key = "unit" if source.unit == "m" else "datum"
        raise InputError(
            f"{name} is an FAA DOF, in feet above mean sea level, but {key} = "
            f'"{getattr(source, key)}". Remove that key.'
        )


def read_dof(text: str, rows: Collector) -> None:
    if any(word in text for word in ("\nOLD ", "\nADD ", "\nREMOVE ", "\nDISMANTLE ")) and _CHANGES.search(
        text
    ):
        raise InputError(f"{rows.name} is a DOF joined to a change file. Give each a file of its own.")
    check_keys(rows.source, rows.name)
    lines = _data_lines(text, _DOF, _HEADER)
    for number, line in () if _add_all(lines, rows) else lines.items():
        try:
            _add(number, line, rows)
        except InputError as error:
            rows.reject(number, line[:9] if _DATA.match(line) else "", error)
    rows.count_missing("horizontal")
    rows.count_missing("vertical")


def read_changes(text: str, rows: Collector) -> dict[int, str]:
    """Reads each line as an obstacle, and gives the action of each by its line."""
    check_keys(rows.source, rows.name)
    actions = {}
    for number, line in _data_lines(text, _CHANGES, _CHANGES_HEADER).items():
        try:
            if not (change := _ACTION.fullmatch(line)):
                raise InputError(f"{line[:40]!r} does not start with OLD, NEW, ADD, REMOVE or DISMANTLE.")
            actions[number] = change[1]
            # Here no blank comes between the last action letter and its date.
            _add(number, re.sub(r"(?<=^.{119})(?=\d)", " ", change[2]), rows)
        except InputError as error:
            rows.reject(number, "", error)
    return actions


def _data_lines(text: str, start: re.Pattern[str], header: re.Pattern[str]) -> dict[int, str]:
    """By number, without the `header` lines and any title above the `start`."""
    text = text.replace("\xa0", " ")  # as copied from a web page
    first = start.search(text)
    title_lines = text.count("\n", 0, first.start()) if first else 0
    return {
        number: line
        for number, line in enumerate(text.split("\n"), 1)
        if not (header.fullmatch(line.strip()) or (number <= title_lines and not _DATA.search(line)))
    }


def _add_all(lines: dict[int, str], rows: Collector) -> bool:
    """The quick way, where every line is sound."""
    found = [match.groups() for match in map(_RECORD.fullmatch, lines.values()) if match]
    if not found or len(found) < len(lines):
        return False
    labels, latitudes, longitudes, kinds, feet, horizontal, vertical = zip(*found, strict=True)
    places = _all_degrees(latitudes), _all_degrees(longitudes)
    accuracies = list(zip(map(_HORIZONTAL_M.get, horizontal), map(_VERTICAL_M.get, vertical), strict=True))
    tops_m = [int(each) * FT for each in feet]
    return rows.add_points(list(lines), labels, places, tops_m, accuracies, list(map(str.strip, kinds)))


def _all_degrees(texts: tuple[str, ...]) -> list[float]:
    """NaN where the minutes or seconds are too many."""
    signs = np.frombuffer("".join(texts).replace(" ", "0").encode(), np.uint8).reshape(len(texts), -1)
    digits = signs.astype(int) - ord("0")
    degrees = digits[:, :-10] @ [100, 10, 1][13 - signs.shape[1] :]
    minutes, seconds = digits[:, -9:-7] @ [10, 1], digits[:, -6:-1] @ [1000, 100, 0, 10, 1] / 100
    sign = np.where(np.isin(signs[:, -1], list(b"SW")), -1, 1)
    angles = (degrees + minutes / 60 + seconds / 3600) * sign
    return list(np.where((minutes > 59) | (seconds > 60), np.nan, angles).tolist())


def _degrees(text: str) -> float:
    minutes, seconds = int(text[-9:-7]), float(text[-6:-1])
    if minutes > 59 or seconds > 60:
        raise InputError(f"{text!r} has more than 59 minutes or 60 seconds.")
    return (int(text[:-10]) + minutes / 60 + seconds / 3600) * (-1 if text[-1] in "SW" else 1)


def _add(number: int, line: str, rows: Collector) -> None:
    record = _RECORD.fullmatch(line.rstrip("\t"))
    if not record:
        if len(line) < _WIDTH:
            raise InputError(
                f"{line[:40]!r} is cut short: it has {len(line)} of a DOF line's {_WIDTH} columns."
            )
        raise InputError(
            f"{line.rstrip()[:260]!r} does not fit the DOF layout: {_WIDTH} columns, with the position "
            "in 36–61 and the AMSL height in 90–94."
        )
    position = Position(latitude=_degrees(record["latitude"]), longitude=_degrees(record["longitude"]))
    accuracies = decode_accuracy(record["horizontal"], record["vertical"])
    elevation_m = int(record["amsl"]) * FT
    rows.add(number, record["id"], [("point", (position,))], elevation_m, accuracies, record["type"].strip())
