"""Decides which column of an obstacle table is which, and refuses where the header leaves doubt."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from pansops.design.sources import Columns, ObstacleFile
from pansops.errors import InputError, suggest
from pansops.tabular.headings import Heading

ACCURACY = {"accuracy", "acc", "accy", "tolerance", "uncertainty", "error", "hacc", "vacc"}
UNIT = {"unit", "units", "uom"}
DATUM = {"datum", "crs", "epsg", "reference", "ref"}

_AXES = {
    "latitude": {"lat", "latitude", "latdec"},
    "longitude": {"lon", "long", "lng", "longitude", "londec"},
}
_NOTATION = "(?:wgs84|decimal|dec|deg|degrees|dd|dms|in|obstacle|obst)*"
_ACCURACY = "(?:accuracy|acc|accy|tolerance|uncertainty|error)"
_HORIZONTAL = "(?:horizontal|horiz|hor|horz|hz|h|xy|position|pos)"
_VERTICAL = "(?:vertical|vert|ver|v|z|elevation|elev|height)"
_NAMES = {
    "latitude": rf"{_NOTATION}lat(?:itude)?{_NOTATION}(?:n|north|y)?",
    "longitude": rf"{_NOTATION}(?:lon|long|lng|longitude){_NOTATION}(?:e|east|x)?",
    "position": rf"{_NOTATION}(?:position|pos|coordinates?|coords?|lat(?:itude)?lon(?:g|gitude)?){_NOTATION}",
    "geometry": "(?:the)?(?:geometry|geom|wkt)+",
    "horizontal_accuracy": rf"(?:{_HORIZONTAL}{_ACCURACY}|{_ACCURACY}{_HORIZONTAL})(?:in)?",
    "vertical_accuracy": rf"(?:{_VERTICAL}{_ACCURACY}|{_ACCURACY}{_VERTICAL})(?:in)?",
}
# These cannot move an obstacle, so the first that is present is taken.
_LABELS = {
    "id": "id obstacleid obstid obsid identifier ident designator designation oas number no name obstacle",
    "description": "description desc type obstacletype obsttype structuretype kind name remarks",
}
_ANGLE_PARTS = re.compile(
    r"(?:lat|lon|long|latitude|longitude)(?:min|minutes|sec|seconds|s|hem\w*|ns|ew|dir|ref)"
)
_ANGLE_PARTS_ALONE = {"min", "minutes", "sec", "seconds", "hemisphere", "ns", "ew"}

_SEA = {"amsl", "msl", "asl", "masl", "sea", "orthometric", "egm"}
_ELEVATION = {"elevation", "elev", "altitude", "alt", "top", "topelevation", "topelev"}
_HEIGHT = {"height", "hgt", "ht", "z"}
_GROUND = {"ground", "gnd", "base", "site", "terrain", "bottom", "geoid"}
_FILLER = {"obstacle", "obst", "of", "at", "the", "in", "above", "mean", "level", "96", "2008", "wgs", "84"}
ABOVE_GROUND = re.compile(r"agl|above ?(?:the )?(?:ground|gnd|terrain)")
ELLIPSOIDAL = re.compile(r"ellip|\bhae\b|\bell\b")


def recognised(headings: list[Heading], named: Columns) -> int:
    """How many kinds of column these headings name."""
    roles = {role_of(heading) for heading in headings}
    roles |= {role for role, name in named if name and any(each.is_called(name) for each in headings)}
    return len(roles - {None})


def role_of(heading: Heading) -> str | None:
    for role, pattern in _NAMES.items():
        if re.fullmatch(pattern, heading.key):
            return role
    if _height_kind(heading):
        return "elevation"
    return next((role for role, names in _LABELS.items() if heading.key in names.split()), None)


def choose(headings: list[Heading], source: ObstacleFile, named: Columns) -> dict[str, Heading]:
    """The column for each role that the table fills."""
    chosen = {role: _called(name, role, headings) for role, name in named if name}
    free = [each for each in headings if each not in chosen.values()]
    chosen |= _place(free, chosen)
    chosen["elevation"] = chosen.get("elevation") or _elevation(free, source)
    _check_datum(chosen["elevation"], source)
    for role in ("horizontal_accuracy", "vertical_accuracy"):
        if role not in chosen and (found := [each for each in free if role_of(each) == role]):
            chosen[role] = _only(found, role)
    for role, names in _LABELS.items():
        unused = {each.key: each for each in reversed(free) if each not in chosen.values()}
        if role not in chosen and (found := [unused[name] for name in names.split() if name in unused]):
            chosen[role] = found[0]
    measured = [chosen[role] for role in ("latitude", "longitude", "elevation") if role in chosen]
    if len(set(measured)) < len(measured):
        raise InputError("the columns key gives one column for two of latitude, longitude and elevation.")
    return chosen


def _listed(headings: Sequence[Heading]) -> str:
    return ", ".join(repr(each.text) for each in headings[:12]) + (", …" if len(headings) > 12 else "")


def _key(role: str, heading: Heading | None = None) -> str:
    return f'columns.{role} = "{" ".join(heading.text.split()) if heading else "NAME"}"'


def _called(name: str, role: str, headings: list[Heading]) -> Heading:
    found = [each for each in headings if each.text == name] or [h for h in headings if h.is_called(name)]
    if not found:
        raise InputError(
            f"no column is called {name!r} (columns.{role}). {suggest(name, (h.text for h in headings))}"
        )
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are called {name!r} (columns.{role}). Rename all but one.")
    return found[0]


def _only(found: list[Heading], role: str) -> Heading:
    if len(found) > 1:
        raise InputError(
            f"the {role.replace('_', ' ')} could be any of {_listed(found)}. Choose with {_key(role)}."
        )
    return found[0]


def _missing(role: str, headings: list[Heading]) -> InputError:
    keys = {each.key: each for each in headings}
    if nearest := get_close_matches(role, keys, n=1, cutoff=0.8):
        likely = keys[nearest[0]]
        return InputError(
            f"no column is clearly the {role}. If {likely.text!r} is, give {_key(role, likely)}."
        )
    return InputError(f"no column is clearly the {role} among {_listed(headings)}. Give {_key(role)}.")


def _place(free: list[Heading], named: dict[str, Heading]) -> dict[str, Heading]:
    found = {role: [h for h in free if role_of(h) == role] for role in (*_AXES, "position", "geometry")}
    given = found.keys() & named.keys() or {role for role in found if found[role]}
    forms = sorted({"latitude" if role in _AXES else role for role in given})
    if len(forms) > 1:
        rivals = [named.get(role) or found[role][0] for role in sorted(given)]
        keys = " or ".join(f"columns.{form}" for form in forms)
        raise InputError(f"the place is given more than once, in {_listed(rivals)}. Give just one of {keys}.")
    if forms and forms != ["latitude"]:
        column = named.get(forms[0]) or _only(found[forms[0]], forms[0])
        if forms == ["position"] and re.search("lo?n.*lat", column.key):
            raise InputError(f"{column.text!r} has longitude first. Split it into two columns.")
        return {forms[0]: column}
    for each in [*free, *named.values()]:
        lone_letter = each.key in ("lat", "lon", "long") and each.units  # lat_m is minutes, not metres
        if _ANGLE_PARTS.fullmatch(each.key) or each.key in _ANGLE_PARTS_ALONE or lone_letter:
            raise InputError(
                f"{each.text!r} holds part of a coordinate. Put each whole coordinate in one cell, "
                'like "44 28 19.04N".'
            )
    for axis in _AXES:
        if axis not in named and not found[axis]:
            raise _missing(axis, free)
    return {axis: named.get(axis) or _only(found[axis], axis) for axis in _AXES}


def _height_kind(heading: Heading) -> str | None:
    """What a heading says its heights are, or None where it is not a column of heights."""
    text = " ".join(heading.words)
    if heading.has(ACCURACY | UNIT | DATUM):
        return None
    if ABOVE_GROUND.search(text) and heading.has(
        _ELEVATION | _HEIGHT | {"agl", "magl", "above", "heightagl"}
    ):
        return "above ground"
    if ELLIPSOIDAL.search(text):
        return "ground" if heading.has(_GROUND) else "ellipsoidal"
    if not heading.has(_SEA | _ELEVATION | _HEIGHT):
        return None
    if heading.has(_GROUND):
        return "ground"
    says_datum = heading.has(_SEA) or (heading.has(_ELEVATION) and not heading.has(_HEIGHT | {"wgs"}))
    return "elevation" if says_datum else "height"


def _elevation(free: list[Heading], source: ObstacleFile) -> Heading:
    def of(*kinds: str) -> list[Heading]:
        return [each for each in free if _height_kind(each) in kinds]

    found = of("ellipsoidal") if source.datum == "ellipsoid" else []
    found = found or of("elevation") or of("height", "ellipsoidal") or of("above ground")
    if not found:
        raise _missing("elevation", free)
    tops = [each for each in of("height") if each.has({"top"}) and each not in found]
    column = _only(found + tops, "elevation")
    kind, settle = _height_kind(column), _key("elevation", column)
    if kind == "height" and not source.datum:
        raise InputError(
            f"{column.text!r} could be measured from the ground, sea level or the ellipsoid. "
            f"If it is the top above sea level, give {settle}."
        )
    if kind in ("height", "elevation"):
        if not set(column.words) <= _SEA | _ELEVATION | _HEIGHT | _FILLER:
            raise InputError(f"if {column.text!r} is the top above sea level, give {settle}.")
        # Some lists give the ground's elevation and the height on top of it.
        beside = [each for each in of("height", "above ground") if each != column]
        if beside and not ("top" in column.key or column.has(_SEA) or of("ground")):
            raise InputError(
                f"beside {_listed(beside)}, {column.text!r} could be that of the top or of the ground. "
                f"If it is the top, give {settle}."
            )
    return column


def _check_datum(column: Heading, source: ObstacleFile) -> None:
    kind = _height_kind(column)
    if kind == "above ground":
        raise InputError(
            f"{column.text!r} is height above ground, but the top's elevation above sea level is needed. "
            f"Add such a column, and give {_key('elevation')}."
        )
    if ELLIPSOIDAL.search(" ".join(column.words)) and source.datum != "ellipsoid":
        raise InputError(
            f'{column.text!r} is ellipsoidal height. Give datum = "ellipsoid" and geoid_undulation.'
        )
    if source.datum == "ellipsoid" and kind != "ellipsoidal" and column.has(_SEA):
        raise InputError(
            f'{column.text!r} is above sea level, but datum = "ellipsoid". Remove the datum keys.'
        )
