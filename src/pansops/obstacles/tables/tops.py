"""Decides which columns give an obstacle's top: an elevation, or a height and the ground under it."""

import re

from pansops.design.sources import ObstacleFile
from pansops.errors import InputError
from pansops.obstacles.tables.words import ACCURACY, DATUM, UNIT, key_for, listed, missing, only
from pansops.tabular.headings import Heading

_SEA = {"amsl", "msl", "asl", "masl", "sea", "orthometric", "egm"}
_ELEVATION = {
    "elevation",
    "elev",
    "altitude",
    "alt",
    "top",
    "topelevation",
    "topelev",
    "標高",
    "标高",
    "海拔",
    "高程",
}
_HEIGHT = {"height", "hgt", "ht", "z", "高度"}
_GROUND = {"ground", "gnd", "base", "site", "terrain", "bottom", "geoid"}
_FILLER = {"obstacle", "obst", "of", "at", "the", "in", "above", "mean", "level", "96", "2008", "wgs", "84"}
_ABOVE_GROUND_WORDS = {"agl", "magl", "heightagl", "ground", "gnd", "terrain", "structure"}
ABOVE_GROUND = re.compile(r"agl|above ?(?:the )?(?:ground|gnd|terrain)")
ELLIPSOIDAL = re.compile(r"ellip|\bhae\b|\bell\b")


def choose_top(free: list[Heading], named: dict[str, Heading], source: ObstacleFile) -> dict[str, Heading]:
    """The columns for `elevation`, `height` and `ground` that `named` leaves open."""
    found = {}
    if not named.keys() & {"elevation", "height"}:
        column = _elevation(free, source)
        found = {"height" if height_kind(column) == "above ground" else "elevation": column}
        if (
            "height" in found
            and not set(column.words) <= _ABOVE_GROUND_WORDS | _ELEVATION | _HEIGHT | _FILLER
        ):
            raise InputError(f"if {column.text!r} is the top above ground, give {key_for('height', column)}.")
    chosen = named | found
    for role in sorted(chosen.keys() & {"elevation", "ground"}):
        _check_datum(chosen[role], source)
    if "height" not in chosen and "ground" in chosen:
        raise InputError("columns.ground goes with a height above ground. Give columns.height too.")
    grounds = [each for each in free if height_kind(each) == "ground"]
    if "height" in chosen and "ground" not in chosen and grounds:
        found["ground"] = ground = only(grounds, "ground")
        if not set(ground.words) <= _SEA | _ELEVATION | _FILLER | {
            "ground",
            "gnd",
            "base",
            "site",
            "terrain",
        }:
            raise InputError(
                f"if {ground.text!r} is the ground above sea level, give {key_for('ground', ground)}."
            )
    return found


def height_kind(heading: Heading) -> str | None:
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
        return [each for each in free if height_kind(each) in kinds]

    found = of("ellipsoidal") if source.datum == "ellipsoid" else []
    found = found or of("elevation") or of("height", "ellipsoidal") or of("above ground")
    if not found:
        raise missing("elevation", free)
    tops = [each for each in of("height") if each.has({"top"}) and each not in found]
    column = only(found + tops, "elevation")
    kind, settle = height_kind(column), key_for("elevation", column)
    if kind == "height" and not source.datum:
        raise InputError(
            f"{column.text!r} could be measured from the ground, sea level or the ellipsoid. "
            f"If it is the top above sea level, give {settle}; if above ground, {key_for('height', column)}."
        )
    if kind in ("height", "elevation"):
        if not set(column.words) <= _SEA | _ELEVATION | _HEIGHT | _FILLER:
            raise InputError(f"if {column.text!r} is the top above sea level, give {settle}.")
        # Some lists give the ground's elevation and the height on top of it.
        beside = [each for each in of("height", "above ground") if each != column]
        if beside and not ("top" in column.key or column.has(_SEA) or of("ground")):
            raise InputError(
                f"beside {listed(beside)}, {column.text!r} could be that of the top or of the ground. "
                f"If it is the top, give {settle}."
            )
    return column


def _check_datum(column: Heading, source: ObstacleFile) -> None:
    kind = height_kind(column)
    if kind == "above ground":
        raise InputError(
            f"{column.text!r} is height above ground, and no elevation. Give {key_for('height', column)}."
        )
    if ELLIPSOIDAL.search(" ".join(column.words)) and source.datum != "ellipsoid":
        raise InputError(
            f'{column.text!r} is ellipsoidal height. Give datum = "ellipsoid" and geoid_undulation.'
        )
    if source.datum == "ellipsoid" and kind != "ellipsoidal" and column.has(_SEA):
        raise InputError(
            f'{column.text!r} is above sea level, but datum = "ellipsoid". Remove the datum keys.'
        )
