"""Speeds and sums taken from the criteria apart from the product, and ways to measure what it draws."""

import math

import numpy as np
import pytest
import shapely
from building import (
    END,
    FAF,
    FT,
    IF,
    MAPT,
    NM,
    Sketch,
    Terminal,
    conventional,
    heading,
    radius_nm,
    shape,
    span,
)

import pansops


def by_category(*values):
    return dict(zip("ABCDEH", values, strict=False))


INITIAL_MIN_KT = by_category(90, 120, 160, 185, 185, 70)
INITIAL_KT = by_category(150, 180, 240, 250, 250, 120)
FINAL_MIN_KT = by_category(70, 85, 115, 130, 155, 60)
FINAL_KT = by_category(100, 130, 160, 185, 230, 90)
MISSED_KT = by_category(110, 150, 240, 265, 275, 90)
# Cat E has the formulas' values at a Vat of 210 kt, rounded up.
HEIGHT_LOSS_M = by_category(40, 43, 46, 49, math.ceil(0.125 * 210 + 28.3), 35)
RADIO_LOSS_M = by_category(13, 18, 22, 26, math.ceil(0.177 * 210 - 3.2), 8)
GROUND_FT = 30 / FT
DER = 1.5

every_category = pytest.mark.parametrize("category", "ABCDEH")
every_aeroplane = pytest.mark.parametrize("category", "ABCDE")


def sin(degrees):
    return math.sin(math.radians(degrees))


def cos(degrees):
    return math.cos(math.radians(degrees))


def tan(degrees):
    return math.tan(math.radians(degrees))


def metres(expected):
    """The search for an obstacle's worst point may report 0.05 m too much."""
    return pytest.approx(expected, abs=0.06)


def miles(expected):
    """Curves are drawn as tangents, a few metres outside their arcs."""
    return pytest.approx(expected, abs=0.002)


def spiral_reach_nm(tas_kt, bank_deg, wind_kt):
    """How far ahead of its start a wind spiral reaches: r·sin θ + θE is greatest where cos θ = −w/v."""
    turned = math.acos(-wind_kt / tas_kt)
    return radius_nm(tas_kt, bank_deg) * (math.sin(turned) + turned * wind_kt / tas_kt)


# Designs


def at(x_m, y_m, height_m, threshold_m=30):
    """An obstacle x before the threshold, y to the left and so high above it."""
    return complex(-x_m, y_m) / NM, threshold_m + height_m


def vertical(line, obstacles=(), category="A", fap_m=500, threshold_m=30, angle_deg=3, coldest_c=-20, **keys):
    """The result for a path that starts `fap_m` above the threshold. A localizer stands 3000 m past that."""
    faf = -(fap_m - 15) / tan(angle_deg) / NM
    altitude = {"altitude": f"{threshold_m + fap_m} m"}
    is_ils = line.startswith("CAT")
    procedure = {"minima": [line], "glide_path" if is_ils else "vpa": f"{angle_deg} deg"} | keys
    document = Sketch(
        {"FAF": faf, "IF": faf - 6},
        (IF | altitude, FAF | altitude),
        (END | {"altitude": f"{threshold_m + 2700} m"},),
        category,
        list(obstacles),
        procedure | ({"type": "rnp-ar"} if line.startswith("RNP") else {}),
        {"elevation": f"{threshold_m} m", "minimum_temperature": f"{coldest_c} C"},
        localizer=3000 / NM if is_ils else None,
    ).document()
    document["runways"]["09"]["elevation"] = f"{threshold_m} m"
    return pansops.assess(pansops.Design(**document)).procedures["test"]


def offset_final(degrees, category, gradient=0.052, **keys):
    """It meets the centreline 1 NM out, at the MAPt, and runs 4 NM from the FAF to there."""
    inbound = heading(degrees)
    fixes = {"M": -1, "FAF": -1 - 4 * inbound, "IF": -1 - 10 * inbound, "END": -1 + 12 * inbound}
    faf = FAF | {"altitude": f"{45 + gradient * (4 + cos(degrees)) * NM:.3f} m"}
    return Sketch(fixes, (IF, faf), mapt=MAPT | {"fix": "M"}, categories=category, **keys)


def hold(category="C", altitude_ft=10_000, navaids=None, obstacles=(), **keys):
    """To the left, at the origin, which is reached along +x."""
    procedure = {"type": "holding", "fix": "FIX", "course": 1 + 0j, "turn": "left"}
    procedure |= {"altitude": f"{altitude_ft} ft"} | keys
    return Terminal(
        {"FIX": 0}, categories=category, obstacles=list(obstacles), procedure=procedure, navaids=navaids or {}
    )


def reversal(kind="base turn", category="B", obstacles=(), **keys):
    """To the left, with no FAF, from a VOR at the threshold."""
    turn = {"kind": kind, "fix": "AID", "turn": "left", "time": "2 min"}
    turn |= {"altitude": "3000 ft", "inbound_altitude": "2000 ft"}
    legs = [MAPT | {"fix": "AID"}, END]
    return conventional("VOR", 0, legs, None, obstacles, category, reversal=turn, course=1 + 0j, **keys)


def arrival(navigation="RNAV 1", category="C", obstacles=(), fixes=None, **at_b):
    legs = [{"fix": name, "altitude": "10000 ft"} for name in "ABC"]
    legs[1] |= at_b
    procedure = {"type": "arrival", "navigation": navigation, "legs": legs}
    fixes = fixes or {"A": -60, "B": -45, "C": -10}
    return Terminal(fixes, categories=category, obstacles=list(obstacles), procedure=procedure)


# Measurements


def semi_widths(found, stations, segment="", roles=("primary", "secondary")):
    area = shape(found, segment, roles)
    return [span(area, x=x)[1] for x in stations]


def drawn(found, role, segment=""):
    """The vertices of an area or a construction line, in NM."""
    shapes = [each.shape for each in found.features if each.role == role and each.segment.startswith(segment)]
    return shapely.get_coordinates(shapes) @ [1, 1j] / NM


def reach(points, degrees, radii=0.0):
    """How far points, or circles about them, extend in a direction."""
    return float(np.max((np.asarray(points) / heading(degrees)).real + radii))


def rows(found, sets):
    """Of the obstacle table, in the order in which the design gives its obstacles."""
    chosen = [row for row in found.penetrations if row.sets == sets]
    return sorted(chosen, key=lambda row: int(row.obstacle.removeprefix("OB")))


def surface_heights(found, threshold_m=30):
    """Over each obstacle."""
    return list({row.obstacle: row.surface_m - threshold_m for row in rows(found, "OCA")}.values())


def figure(found, name, group=""):
    return next(each.value for each in found.figures if each.name == name and group in each.group)
