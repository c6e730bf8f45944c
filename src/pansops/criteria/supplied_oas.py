"""Official OAS constants, as a designer types them or the OAS program exports them."""

import re
from collections.abc import Mapping, Sequence

from pansops.criteria.oas import Oas, Plane
from pansops.criteria.ranges import Range
from pansops.errors import InputError, located
from pansops.units import plain

# Ranges of A, B and C that hold any official set, and catch a lost sign, a slipped point or swapped columns.
_PLAUSIBLE = {
    "W": ((0.02, 0.1), (0, 0), (-30, 3)),
    "W*": ((0.03, 0.06), (0, 0), (-35, 0)),
    "X": ((0.015, 0.07), (0.12, 0.4), (-50, 0)),
    "Y": ((0.01, 0.07), (0.12, 0.5), (-60, 0)),
    "Z": ((-0.1, -0.015), (0, 0), (-450, -10)),
}
_PLANE_SPELLINGS = {"WSTAR": "W*", "W'": "W′"}
_CONSTANT = re.compile(r"(W ?\*|W ?STAR|W'|[WXYZ])[ _]?([ABC])(?:[\s,;:=|]+(.*))?")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(E[+-]?\d+)?", re.ASCII)


def supplied_oas(planes: Mapping[str, Sequence[float]]) -> Oas:
    """Official constants: A, B and C of W, X, Y and Z, and of W* for a Cat II autopilot."""
    found: dict[str, Plane] = {}
    for typed, constants in planes.items():
        name = _plane_name(typed)
        if name == "W′":
            raise InputError(
                "plane W′ belongs to APV I, which is derived from Cat I. Give the Cat I constants."
            )
        if name not in _PLAUSIBLE:
            raise InputError(f"'{typed}' is not an OAS plane. Choose from {', '.join(_PLAUSIBLE)}.")
        if name in found:
            raise InputError(f"plane {name} is given twice. Keep one.")
        if len(constants) != 3:
            raise InputError(f"plane {name} has {len(constants)} constants. Give three: A, B and C.")
        for letter, value, (low, high) in zip("ABC", constants, _PLAUSIBLE[name], strict=True):
            if not low <= value <= high:
                usual = f"{low:g} to {high:g}" if low != high else "0"
                raise InputError(f"{name}{letter} = {value:g} is not plausible. In metres it is {usual}.")
        found[name] = Plane(name, *map(float, constants))
    if missing := [name for name in "WXYZ" if name not in found]:
        raise InputError(f"no constants for {', '.join(missing)}. Give A, B and C of each of W, X, Y and Z.")
    Range("a Z origin (−ZC/ZA)", -4500, -690).check(-found["Z"].c / found["Z"].a)
    if found["Y"].a >= found["X"].a:
        raise InputError("X and Y look swapped. Y has the smaller A.")
    return Oas(tuple(found[name] for name in _PLAUSIBLE if name in found), "supplied")


def read_oas(text: str, name: str) -> Oas:
    """The official program's CSV export: a `---OAS constants` line, then a key and a value on each line."""
    lines = [plain(line).replace('"', "").strip("\ufeff \t,;|").upper() for line in text.splitlines()]
    headings = {line: "OAS CONSTANTS" in " ".join(line.split()) for line in lines if "---" in line}
    # A file cut down to its constants has no heading.
    wanted = not any(headings.values())
    found: dict[str, dict[str, float]] = {}
    for number, line in enumerate(lines, 1):
        if line in headings and re.search("[A-Z]", line):
            wanted = headings[line]
        elif wanted and (match := _CONSTANT.fullmatch(line)) and match[3]:
            plane, letter, value = _plane_name(match[1]), match[2], match[3].replace(",", ".")
            where = f"{name}, line {number}: {plane}{letter}"
            if not _NUMBER.fullmatch(value):
                raise InputError(f"{where} is {match[3]!r}. Give one number, such as 0.0285.")
            if found.setdefault(plane, {}).setdefault(letter, float(value)) != float(value):
                raise InputError(f"{where} already has another value. Keep one set of constants in a file.")
    with located(name):
        if not found:
            raise InputError(
                "no OAS constants found. Expected '---OAS constants', then lines like 'WA,0.0285'."
            )
        # A plane that does not apply may be exported as zeros.
        used = {plane: values for plane, values in found.items() if any(values.values())}
        if missing := [plane + letter for plane in used for letter in "ABC" if letter not in used[plane]]:
            raise InputError(f"no value for {', '.join(missing)}. Give A, B and C of each plane.")
        return supplied_oas({plane: [values[letter] for letter in "ABC"] for plane, values in used.items()})


def _plane_name(typed: str) -> str:
    name = re.sub("[ _]", "", plain(typed).upper())
    return _PLANE_SPELLINGS.get(name, name)
