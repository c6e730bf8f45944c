"""The points, curves and surfaces of GML, as AIXM uses them."""

import cmath
import math
from xml.etree.ElementTree import Element

from pansops.errors import InputError
from pansops.geodesy.crs import Projection, projection
from pansops.geodesy.plane import LocalPlane, travel
from pansops.geodesy.position import Position
from pansops.obstacles.shapes import CURVE_MARGIN_M, Shape, arc_steps, line, polygon, widened
from pansops.tabular.numbers import AmbiguityError
from pansops.tabular.xml import HREF, local_name
from pansops.units import FT, NM

_METRES = {
    "M": 1.0,
    "FT": FT,
    "KM": 1000.0,
    "NM": NM,
    "CM": 0.01,
    "MI": 5280 * FT,
    "[NMI_I]": NM,
    "[FT_I]": FT,
}
_BY_CENTRE = {"ArcByCenterPoint", "CircleByCenterPoint"}
_BY_POINTS = {"Arc", "ArcString", "Circle"}
_STRAIGHT = {"GeodesicString", "Geodesic", "LineStringSegment", "LineString", "LinearRing"}
_WRAPPERS = {"segments", "curveMember", "Ring", "Curve", "ElevatedCurve", "CompositeCurve"}
# A line segment is straight in the CRS, where a geodesic is not.
_STEP_DEG, _STEP_M = 0.005, 500.0


def number(text: str | None) -> float:
    try:
        if math.isfinite(value := float(text or "")):
            return value
    except ValueError:
        pass
    raise InputError(f"{(text or '').strip()[:40]!r} is not a number.")


def metres(element: Element | None, default: str | None, key: str) -> float | None:
    """None where the element is absent or nil. `default` is the value of `key`."""
    if element is None or not (text := (element.text or "").strip()):
        return None
    value = number(text)
    if not (unit := (element.get("uom") or default or "").upper()):
        raise AmbiguityError(
            f'the {local_name(element)} {text} has no unit. Give {key} = "m" or {key} = "ft".'
        )
    if unit not in _METRES:
        raise InputError(f"the {local_name(element)} is in {unit[:20]!r}, which is not a unit of length.")
    return value * _METRES[unit]


def envelope_crs(element: Element) -> str | None:
    """A message or feature may name, in its envelope, the CRS of all the geometry in it."""
    envelope = element.find("{*}boundedBy/*")
    return None if envelope is None else envelope.get("srsName")


class Outlines:
    """Reads one geometry. `forced` is the design's CRS, and `inherited` that of the envelope."""

    def __init__(self, forced: str | None, inherited: str | None, unit: str | None) -> None:
        self.forced, self.inherited, self.unit = forced, inherited, unit
        self.curved, self._size = False, ""

    def shapes(self, geometry: Element) -> list[Shape]:
        srs = geometry.get("srsName", self.inherited)
        outer = [geometry, *(each for each in geometry.iter() if local_name(each) in _WRAPPERS)]
        self._size = next((size for each in outer if (size := each.get("srsDimension"))), "")
        if local_name(geometry).endswith("Point"):
            shapes: list[Shape] = [("point", (each,)) for each in self._positions(geometry, srs)]
        elif local_name(geometry).endswith("Surface"):
            rings = [self._along(each, srs) for each in geometry.iterfind(".//{*}exterior")]
            shapes = [polygon(tuple(ring)) for ring in rings if ring]
            shapes = shapes if len(shapes) == len(rings) else []
        else:
            shapes = [line(tuple(path))] if (path := self._along(geometry, srs)) else []
        if not shapes:
            raise InputError(f"its {local_name(geometry)} has no coordinates.")
        return [widened(each, CURVE_MARGIN_M) for each in shapes] if self.curved else shapes

    def _crs(self, srs: str | None) -> Projection:
        if not (name := self.forced or srs):
            raise AmbiguityError('it has no srsName. Give crs = "EPSG:4326" if latitude comes first.')
        return projection(name)

    def _along(self, parent: Element, srs: str | None) -> list[Position]:
        path: list[Position] = []
        for element in parent:
            kind, own = local_name(element), element.get("srsName", srs)
            if kind in _WRAPPERS:
                if element.get(HREF) and not len(element):
                    raise InputError("its geometry is a link, which is not followed.")
                path += self._along(element, own)
            elif kind in _BY_CENTRE:
                path += self._round_centre(element, own)
            elif kind in _BY_POINTS:
                path += self._through(self._positions(element, own), kind == "Circle")
            elif kind in _STRAIGHT:
                path += self._positions(element, own, dense=not kind.startswith("Geodesic"))
            elif local_name(parent) in ("segments", "curveMember", "exterior"):
                raise InputError(f"a gml:{kind} is not read. Use geodesics, lines, arcs and circles.")
        return path

    def _pairs(self, parent: Element, srs: str | None) -> list[tuple[complex, Projection]]:
        """Each with the first axis real and the second imaginary."""
        pairs = []
        for element in parent:
            kind, own = local_name(element), element.get("srsName", srs)
            if kind in ("pos", "posList", "coordinates"):
                crs = self._crs(own)
                values = [number(each) for each in (element.text or "").replace(",", " ").split()]
                usual = self._size or ("3" if crs.z_unit_m else "2")
                size = element.get("srsDimension", parent.get("srsDimension", usual))
                if (
                    size not in ("2", "3")
                    or len(values) % int(size)
                    or (kind == "pos" and len(values) != int(size))
                ):
                    raise InputError(f"its {kind} has {len(values)} numbers, in {size[:9]} dimensions.")
                pairs += [(complex(*values[at : at + 2]), crs) for at in range(0, len(values), int(size))]
            elif kind in ("pointProperty", "pointRep", "Point", "ElevatedPoint"):
                if not len(element):
                    raise InputError("its geometry is a link, which is not followed.")
                pairs += self._pairs(element, own)
        return pairs

    def _positions(self, parent: Element, srs: str | None, dense: bool = False) -> list[Position]:
        positions, last = [], None
        for pair, crs in self._pairs(parent, srs):
            end = _position(pair, crs)
            # Across the antimeridian the short way is meant.
            if dense and last is not None and not (crs.is_geographic and abs(pair - last) > 180):
                steps = min(
                    200, int(abs(pair - last) * crs.unit_m / (_STEP_DEG if crs.is_geographic else _STEP_M))
                )
                positions += [
                    _position(last + (pair - last) * n / (steps + 1), crs) for n in range(1, steps + 1)
                ]
            positions.append(end)
            last = pair
        return positions

    def _round_centre(self, arc: Element, srs: str | None) -> list[Position]:
        """Angles run from the first axis toward the second: in EPSG:4326, clockwise from north."""
        pairs, radius_m = self._pairs(arc, srs), metres(arc.find("{*}radius"), self.unit, "unit")
        if len(pairs) != 1 or radius_m is None:
            raise InputError("its arc needs one centre and a radius.")
        (centre, crs), start, end = pairs[0], 0.0, 360.0
        if local_name(arc) == "ArcByCenterPoint":
            start, end = (_degrees(arc.find("{*}" + key)) for key in ("startAngle", "endAngle"))
        self.curved, steps = True, arc_steps(radius_m, end - start)
        angles = [start + (end - start) * step / steps for step in range(steps + (abs(end - start) != 360))]
        if crs.is_geographic:
            path = [
                travel(_position(centre, crs), a if crs.north_first else 90 - a, radius_m) for a in angles
            ]
        else:
            path = [
                _position(centre + cmath.rect(radius_m / crs.unit_m, math.radians(a)), crs) for a in angles
            ]
        return [*path, path[0]] if abs(end - start) == 360 else path

    def _through(self, positions: list[Position], whole: bool) -> list[Position]:
        if len(positions) < 3 or len(positions) % 2 == 0:
            raise InputError("its arc needs a start, a point on the way and an end.")
        self.curved, path = True, positions[:1]
        for at in range(0, len(positions) - 2, 2):
            plane = LocalPlane(positions[at])
            middle, end = plane.point(positions[at + 1]), plane.point(positions[at + 2])
            if abs(turn := (middle.conjugate() * end).imag) < 1e-6:
                raise InputError("the three points of its arc are in line.")
            centre = (abs(middle) ** 2 * end - abs(end) ** 2 * middle) / (2j * turn)
            sweep = math.tau if whole else (math.copysign(1, turn) * cmath.phase(1 - end / centre)) % math.tau
            steps = arc_steps(abs(centre), math.degrees(sweep))
            turns = (cmath.rect(1, math.copysign(sweep, turn) * step / steps) for step in range(1, steps))
            path += [plane.position(centre - centre * each) for each in turns]
            path.append(positions[0 if whole else at + 2])
        return path


def _position(pair: complex, crs: Projection) -> Position:
    return crs.position(pair.imag, pair.real) if crs.north_first else crs.position(pair.real, pair.imag)


def _degrees(angle: Element | None) -> float:
    if angle is None:
        raise InputError("its arc needs a start angle and an end angle.")
    return math.degrees(number(angle.text)) if angle.get("uom") == "rad" else number(angle.text)
