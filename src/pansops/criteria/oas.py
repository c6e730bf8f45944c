"""The constants of the obstacle assessment surfaces (OAS) for ILS and SBAS."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from pansops.criteria.catalogue import CATALOGUE, Category
from pansops.criteria.in_force import Criteria
from pansops.criteria.ranges import PATH_ANGLE, RDH, Range
from pansops.errors import InputError, suggest
from pansops.units import DEG

Kind = Literal["I", "II", "IIAP"]

# The anchors are second-hand. They give the one published set (Cat I, 3°, 3000 m, 2.5 %) to every digit.
# At threshold level W meets X at C, X meets Y at D, and Y meets Z at E. Each triple is for these angles:
_ANGLES_DEG = (2.5, 3.0, 3.5)
_XC = {"I": (394, 281, 195), "II": (268, 173, 128)}
_YC = {"I": (33, 49, 68), "II": (51, 66, 80)}
_XD, _YD, _XE = (-344, -286, -245), 135, -900
_YE_BY_GRADIENT = {
    0.02: (201, 213, 223),
    0.025: (193, 205, 216),
    0.03: (187, 198, 209),
    0.04: (177, 187, 197),
    0.05: (169, 178, 188),
}
_W_A = {"I": (0.0239, 0.0285, 0.0331), "II": (0.0298, 0.0358, 0.0415)}
_W_STAR_A, _W_STAR_MEETS_W_M = (0.0354, 0.042, 0.0489), 1000
LOCALIZERS_M = (2000, 3000, 3800, 4500)
# fmt: off
_X_B = {
    "I": ((0.15, 0.1688, 0.1975), (0.1625, 0.1825, 0.2138), (0.1681, 0.1888, 0.2188), (0.1738, 0.19, 0.22)),
    "II": ((0.195, 0.2179, 0.2571), (0.2126, 0.2347, 0.2729), (0.2167, 0.2383, 0.28), (0.2185, 0.24, 0.285)),
    "IIAP": ((0.2296, 0.2538, 0.3), (0.2489, 0.2752, 0.3125), (0.2562, 0.2854, 0.3275), (0.2579, 0.2878, 0.3333)),
}
# fmt: on
TEMPLATE_HEIGHT_M = {
    kind: CATALOGUE["oas_height" if kind == "I" else "oas_height_cat_2"].value.si for kind in _X_B
}
# The anchors are for this RDH, semi-span and wheel height.
_RDH_M, _SEMI_SPAN_M, _WHEEL_HEIGHT_M = 15.0, 30.0, 6.0


@dataclass(frozen=True)
class Plane:
    """z = a·x + b·|y| + c, in metres from the threshold, with x positive before it."""

    name: str
    a: float
    b: float
    c: float

    def x_at(self, height_m: float) -> float:
        """Where W or Z reaches a height."""
        return (height_m - self.c) / self.a

    def half_width(self, height_m: float, x_m: float) -> float:
        """Of a side plane's contour."""
        return (height_m - self.a * x_m - self.c) / self.b

    def meeting(self, other: "Plane", height_m: float) -> tuple[float, float]:
        """The x and y at which both planes have a height."""
        determinant = self.a * other.b - other.a * self.b
        own, others = height_m - self.c, height_m - other.c
        return (own * other.b - others * self.b) / determinant, (
            self.a * others - other.a * own
        ) / determinant


@dataclass(frozen=True)
class Oas:
    """`origin` is that of the constants before any correction for aircraft size, RDH or APV I."""

    planes: tuple[Plane, ...]
    origin: Literal["published", "interpolated", "supplied"]

    def __getitem__(self, name: str) -> Plane:
        return {plane.name: plane for plane in self.planes}[name]

    def __contains__(self, name: str) -> bool:
        return any(plane.name == name for plane in self.planes)


@dataclass(frozen=True)
class TemplatePoint:
    name: str
    x_m: float
    y_m: float
    z_m: float


def oas_constants(
    kind: Kind,
    angle: float,
    localizer_m: float,
    gradient: float,
    *,
    rdh_m: float = _RDH_M,
    semi_span_m: float = _SEMI_SPAN_M,
    wheel_height_m: float = _WHEEL_HEIGHT_M,
) -> Oas:
    """The planes for a glide path, a distance from localizer to threshold and a missed approach gradient."""
    if kind not in _X_B:
        raise InputError(f"'{kind}' is not a kind of OAS. {suggest(kind, _X_B)}")
    PATH_ANGLE.check(angle)
    if kind != "I":
        # The rule for steep angles continues the Cat I W surface only.
        Range("a Cat II glide path", _ANGLES_DEG[0], _ANGLES_DEG[-1], "deg", DEG).check(angle)
    Range("a localizer distance", 0, 20_000).check(localizer_m)
    Range("a missed approach gradient", 2, 5, "%", 0.01).check(gradient)

    tabulated_deg = min(angle / DEG, _ANGLES_DEG[-1])
    tabulated_m = min(max(localizer_m, LOCALIZERS_M[0]), LOCALIZERS_M[-1])
    family = "I" if kind == "I" else "II"
    w_a = _at_angle(_W_A[family], tabulated_deg)
    w = Plane("W", w_a, 0.0, -w_a * _at_angle(_XC[family], tabulated_deg))
    if _excess_deg(angle):
        w = Plane("W", 0.0239 + 0.0092 * (angle / DEG - 2.5), 0.0, -6.45)
    planes = [w]
    if kind == "IIAP":
        star_a = _at_angle(_W_STAR_A, tabulated_deg)
        planes.append(Plane("W*", star_a, 0.0, w.c + (w.a - star_a) * _W_STAR_MEETS_W_M))
    planes += [
        _x_plane(kind, tabulated_deg, tabulated_m),
        _y_plane(family, tabulated_deg, tabulated_m, gradient),
        Plane("Z", -gradient, 0.0, gradient * (_XE - _steep_shift(angle))),
    ]
    published = (
        kind == "I"
        and math.isclose(angle, 3 * DEG)
        and math.isclose(gradient, 0.025)
        and abs(localizer_m - 3000) < 0.5
    )
    standard = Oas(tuple(planes), "published" if published else "interpolated")
    return corrected(standard, rdh_m=rdh_m, semi_span_m=semi_span_m, wheel_height_m=wheel_height_m)


def corrected(standard: Oas, *, rdh_m: float, semi_span_m: float, wheel_height_m: float) -> Oas:
    """The standard constants, moved to suit another RDH and size of aircraft."""
    RDH.check(rdh_m)
    Range("a semi-span", 0, 60).check(semi_span_m)
    Range("a wheel height", 0, 15).check(wheel_height_m)

    def reach(span_m: float, wheels_m: float) -> float:
        """Sideways, towards X, of the wheels or of a wing tip 3 m above them."""
        return max(wheels_m / standard["X"].b, span_m + (wheels_m - 3) / standard["X"].b)

    wider = reach(semi_span_m, wheel_height_m) - reach(_SEMI_SPAN_M, _WHEEL_HEIGHT_M)

    def moved(plane: Plane) -> Plane:
        drop = plane.b * wider if plane.name in ("X", "Y") else wheel_height_m - _WHEEL_HEIGHT_M
        return plane if plane.name == "Z" else replace(plane, c=plane.c - drop + (rdh_m - _RDH_M))

    return replace(standard, planes=tuple(map(moved, standard.planes)))


def z_origin(angle: float, category: Category, criteria: Criteria) -> float:
    """The x, negative, beyond which an obstacle is a missed approach obstacle."""
    PATH_ANGLE.check(angle)
    return -criteria("oas_z_origin", category) - _steep_shift(angle)


def apv_1(cat_1: Oas, angle: float, rdh_m: float, criteria: Criteria) -> Oas:
    """The SBAS APV I planes. Only the lower of W and W′ counts at any point."""
    PATH_ANGLE.check(angle)
    RDH.check(rdh_m)
    if "W*" in cat_1 or "W′" in cat_1:
        raise InputError("APV I starts from Cat I constants. Give the planes W, X, Y and Z only.")
    lowering, slope = criteria("apv_1_lowering"), math.tan(criteria("apv_1_w_angle") * angle)
    w, x, y, z = (cat_1[name] for name in "WXYZ")
    planes = (
        w,
        Plane("W′", slope, 0.0, slope * rdh_m / math.tan(angle) - criteria("apv_1_w_depth")),
        replace(x, c=x.c - lowering),
        replace(y, c=y.c - lowering),
        replace(z, c=z.c + z.a * lowering / math.tan(angle)),
    )
    return replace(cat_1, planes=planes)


def apv_1_z_origin(angle: float, category: Category, criteria: Criteria) -> float:
    return z_origin(angle, category, criteria) - criteria("apv_1_lowering") / math.tan(angle)


def template_points(oas: Oas, height_m: float) -> tuple[TemplatePoint, ...]:
    """The corners C, D and E at threshold level, then C″, D″ and E″ at `height_m`."""
    points = []
    for z, mark in ((0.0, ""), (height_m, "''")):
        # The higher of W and W* counts, but the lower of W and W′.
        fronts = [plane for plane in oas.planes if plane.name.startswith("W")]
        w = (max if "W′" in oas else min)(fronts, key=lambda plane: plane.x_at(z))
        for name, p, q in (("C", w, oas["X"]), ("D", oas["X"], oas["Y"]), ("E", oas["Y"], oas["Z"])):
            points.append(TemplatePoint(name + mark, *p.meeting(q, z), z))
    return tuple(points)


def _x_plane(kind: str, angle_deg: float, localizer_m: float) -> Plane:
    """Through C and D."""
    family = "I" if kind == "I" else "II"
    xc, yc, xd = (_at_angle(anchor, angle_deg) for anchor in (_XC[family], _YC[family], _XD))
    b = _polynomial(LOCALIZERS_M, [_at_angle(row, angle_deg) for row in _X_B[kind]], localizer_m)
    splay = (_YD - yc) / (xc - xd)
    return Plane("X", splay * b, b, -b * (_YD + splay * xd))


def _y_plane(family: str, angle_deg: float, localizer_m: float, gradient: float) -> Plane:
    """Through D, E and D″, which lies on X at the top of the template."""
    x, height, xd = (
        _x_plane(family, angle_deg, localizer_m),
        TEMPLATE_HEIGHT_M[family],
        _at_angle(_XD, angle_deg),
    )
    x_top = xd + height / math.tan(angle_deg * DEG)
    y_top = x.half_width(height, x_top)
    # yE is convex in the gradient, so a straight line between its neighbours errs on the wide side.
    gradients = list(_YE_BY_GRADIENT)
    below = sum(each <= gradient for each in gradients[1:-1])
    neighbours = gradients[below : below + 2]
    ye = _polynomial(
        neighbours, [_at_angle(_YE_BY_GRADIENT[each], angle_deg) for each in neighbours], gradient
    )
    splay = (ye - _YD) / (xd - _XE)
    b = height / (y_top - _YD + splay * (x_top - xd))
    return Plane("Y", splay * b, b, -b * (_YD + splay * xd))


def _excess_deg(angle: float) -> float:
    return max(0.0, round(angle / DEG - _ANGLES_DEG[-1], 9))


def _steep_shift(angle: float) -> float:
    """Z starts 500 m further on for each degree above 3.5° (Doc 8168)."""
    return 500 * _excess_deg(angle)


def _at_angle(anchor: Sequence[float], angle_deg: float) -> float:
    return _polynomial(_ANGLES_DEG, anchor, angle_deg)


def _polynomial(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    """Lagrange's polynomial through the points, at `x`."""
    return sum(
        y * math.prod((x - other) / (own - other) for other in xs if other != own)
        for own, y in zip(xs, ys, strict=True)
    )
