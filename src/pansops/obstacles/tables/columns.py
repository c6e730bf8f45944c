"""Decides which column of an obstacle table is which, and refuses where the header leaves doubt."""

import re

from pansops.design.sources import Columns, ObstacleFile
from pansops.errors import InputError, suggest
from pansops.geodesy.crs import projection
from pansops.obstacles.tables.tops import choose_top, height_kind
from pansops.obstacles.tables.words import listed, missing, only
from pansops.tabular.headings import Heading
from pansops.tabular.places import place_role

_AXES, _GRID = ("latitude", "longitude"), ("easting", "northing")
_ACCURACY = "(?:accuracy|acc|accy|tolerance|uncertainty|error)"
_HORIZONTAL = "(?:horizontal|horiz|hor|horz|hz|h|xy|position|pos)"
_VERTICAL = "(?:vertical|vert|ver|v|z|elevation|elev|height)"
_NAMES = {
    "horizontal_accuracy": rf"(?:{_HORIZONTAL}{_ACCURACY}|{_ACCURACY}{_HORIZONTAL})(?:in)?",
    "vertical_accuracy": rf"(?:{_VERTICAL}{_ACCURACY}|{_ACCURACY}{_VERTICAL})(?:in)?",
}
# These cannot move an obstacle, so the first that is present is taken.
_LABELS = {
    "id": "id obstacleid obstid obsid identifier ident designator designation oas number no ref name obstacle"
    " 編號 名稱",
    "description": "description desc type obstacletype obsttype structuretype kind name remarks 種類 名稱",
}
_ANGLE_PARTS = re.compile(
    r"(?:lat|lon|long|latitude|longitude)(?:min|minutes|sec|seconds|s|hem\w*|ns|ew|dir|ref)"
)
_ANGLE_PARTS_ALONE = {"min", "minutes", "sec", "seconds", "hemisphere", "ns", "ew"}


def recognised(headings: list[Heading], named: Columns) -> int:
    """How many kinds of column these headings name."""
    roles = {role_of(heading) for heading in headings}
    roles |= {role for role, name in named if name and any(each.is_called(name) for each in headings)}
    return len(roles - {None})


def role_of(heading: Heading) -> str | None:
    if role := place_role(heading):
        return role
    for role, pattern in _NAMES.items():
        if re.fullmatch(pattern, heading.key):
            return role
    if height_kind(heading):
        return "elevation"
    return next((role for role, names in _LABELS.items() if heading.key in names.split()), None)


def choose(headings: list[Heading], source: ObstacleFile, named: Columns, placed: bool) -> dict[str, Heading]:
    """The column for each role that the table fills. Rows that are `placed` have a geometry already."""
    chosen = {role: _called(name, role, headings) for role, name in named if name}
    free = [each for each in headings if each not in chosen.values()]
    chosen |= {} if placed else _place(free, chosen, source)
    chosen |= choose_top(free, chosen, source)
    for role in ("horizontal_accuracy", "vertical_accuracy"):
        if role not in chosen and (found := [each for each in free if role_of(each) == role]):
            chosen[role] = only(found, role)
    for role, names in _LABELS.items():
        unused = {each.key: each for each in reversed(free) if each not in chosen.values()}
        if role not in chosen and (found := [unused[name] for name in names.split() if name in unused]):
            chosen[role] = found[0]
    measured = [chosen[role] for role in (*_AXES, *_GRID, "elevation", "height", "ground") if role in chosen]
    if len(set(measured)) < len(measured):
        raise InputError("the columns key gives one column for two of the coordinates and heights.")
    return chosen


def _called(name: str, role: str, headings: list[Heading]) -> Heading:
    found = [each for each in headings if each.text == name] or [h for h in headings if h.is_called(name)]
    if not found:
        raise InputError(
            f"no column is called {name!r} (columns.{role}). {suggest(name, (h.text for h in headings))}"
        )
    if len(found) > 1:
        raise InputError(f"{len(found)} columns are called {name!r} (columns.{role}). Rename all but one.")
    return found[0]


def _place(free: list[Heading], named: dict[str, Heading], source: ObstacleFile) -> dict[str, Heading]:
    grid = {axis: [each for each in free if role_of(each) == axis] for axis in _GRID}
    roles = named.keys() | {role_of(each) for each in free}
    projected = source.crs and not projection(source.crs).is_geographic
    others = {"geometry"} if projected else {*_AXES, "position", "geometry"}
    if named.keys() & grid.keys() or (not roles & others and (projected or all(grid.values()))):
        if not source.crs:
            raise InputError(
                'eastings and northings need their system. Give one such as crs = "EPSG:32618", '
                'or crs = "EPSG:4326" if x is the longitude.'
            )
        for axis in _GRID:
            if axis not in named and not grid[axis]:
                raise missing(axis, free)
            column = named.get(axis) or only(grid[axis], axis)
            # Surveyors call the northing x where the authority does, and GIS programs never do.
            if (
                projected
                and axis not in named
                and column.has({"x", "y"})
                and projection(str(source.crs)).north_first
            ):
                raise InputError(
                    "in this CRS, x could be either axis. Give columns.easting and columns.northing."
                )
        return {axis: named.get(axis) or grid[axis][0] for axis in _GRID}
    free = [each for each in free if not projected or role_of(each) == "geometry"]
    found = {role: [h for h in free if role_of(h) == role] for role in (*_AXES, "position", "geometry")}
    given = found.keys() & named.keys() or {role for role in found if found[role]}
    forms = sorted({"latitude" if role in _AXES else role for role in given})
    if len(forms) > 1:
        rivals = [named.get(role) or found[role][0] for role in sorted(given)]
        keys = " or ".join(f"columns.{form}" for form in forms)
        raise InputError(f"the place is given more than once, in {listed(rivals)}. Give just one of {keys}.")
    if forms and forms != ["latitude"]:
        column = named.get(forms[0]) or only(found[forms[0]], forms[0])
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
            raise missing(axis, free)
    return {axis: named.get(axis) or only(found[axis], axis) for axis in _AXES}
