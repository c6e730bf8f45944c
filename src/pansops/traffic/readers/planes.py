"""A radar's plane as a mapping onto the earth."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray
from pyproj import Transformer
from pyproj.exceptions import ProjError

from pansops.errors import InputError
from pansops.geodesy.crs import read_crs
from pansops.geodesy.plane import WGS84, Floats, Point, Points

_REACH_M = 450e3
_DEGREE = 7
_BLOCK = 4096
_ERROR_DEG = 1e-6  # about 0.1 m


@dataclass(frozen=True)
class RadarPlane:
    """A point z of the radar's plane lies at polynomial(z - `origin`) in a projection, both in metres."""

    transformer: Transformer
    unit_m: float
    origin: Point = 0j
    polynomial: tuple[complex, ...] = (1, 0)

    @classmethod
    def projected(cls, definition: str) -> "RadarPlane":
        try:
            crs = read_crs(definition)
            if crs.is_projected:
                # With no datum of its own, a plane's latitudes and longitudes are taken as those of WGS 84.
                named = crs.datum is not None and not crs.datum.name.casefold().startswith("unknown")
                target = "EPSG:4326" if named or crs.is_bound else crs.geodetic_crs
                transformer = Transformer.from_crs(crs, target, always_xy=True, allow_ballpark=False)
                return cls(transformer, crs.axis_info[0].unit_conversion_factor)
        except ProjError:
            pass
        raise InputError(
            f"traffic.radar.projection: {definition!r} is not a projection that can be tied to WGS 84. Give "
            'one such as "EPSG:32651" or "+proj=stere +lat_0=25 +lon_0=121 +datum=WGS84".'
        )

    def _degrees(self, points: Points) -> tuple[Floats, Floats]:
        projected = np.polyval(self.polynomial, points - self.origin) / self.unit_m
        # Lists, because pyproj takes an array of one for a scalar.
        x, y = (part.tolist() if len(part) == 1 else part for part in (projected.real, projected.imag))
        longitude, latitude = np.asarray(self.transformer.transform(x, y))
        return longitude, latitude

    def locate(self, points: Points) -> Floats:
        """Rows of latitude, longitude and the true bearing of the y axis, in degrees."""
        here, ahead = self._degrees(points), self._degrees(points + 1j)
        bearing = WGS84.inv(*(part.tolist() for part in (*here, *ahead)))[0]
        return np.array([here[1], here[0], bearing])


class QuickPlane:
    """A polynomial that stands in for a plane near `centre`, if it is checked to do so within 0.1 m."""

    def __init__(self, plane: RadarPlane, centre: Point) -> None:
        self._plane, self._centre = plane, centre
        self._terms: Floats | None = None
        nodes, checks = _grid(chebyshev.chebpts1(_DEGREE + 3)), _grid(np.linspace(-1, 1, 21))
        known, expected = (plane.locate(centre + _REACH_M * grid) for grid in (nodes, checks))
        if np.isfinite(known).all() and np.isfinite(expected).all():
            for angles in known, expected:
                angles[1:] = known[1:, :1] + _signed(angles[1:] - known[1:, :1])
            basis = chebyshev.chebvander2d(nodes.real, nodes.imag, [_DEGREE, _DEGREE])
            terms = np.asarray(np.linalg.lstsq(basis, known.T)[0].T, np.float64).reshape(-1, _DEGREE + 1)
            errors = np.abs(_evaluate(terms, checks) - expected).max(axis=1)
            if errors[:2].max() < _ERROR_DEG and errors[2] < 0.01:
                self._terms = terms

    def locate(self, points: Points) -> Floats:
        if self._terms is None:
            return self._plane.locate(points)
        scaled = (points - self._centre) / _REACH_M
        far: NDArray[np.bool_] = np.maximum(np.abs(scaled.real), np.abs(scaled.imag)) > 1
        located = _evaluate(self._terms, scaled)
        if np.abs(located[1]).max() > 180:
            located[1] = _signed(located[1])
        if far.any():
            located[:, far] = self._plane.locate(points[far])
        return located


def _evaluate(terms: Floats, points: Points) -> Floats:
    values = np.empty((3, len(points)))
    # Small blocks stay in the processor's cache.
    for start in range(0, len(points), _BLOCK):
        block = points[start : start + _BLOCK]
        across, up = (chebyshev.chebvander(part, _DEGREE).T for part in (block.real, block.imag))
        partial = np.einsum("ij,jn->in", terms, up).reshape(3, _DEGREE + 1, -1)
        values[:, start : start + len(block)] = np.einsum("kin,in->kn", partial, across)
    return values


def _grid(steps: Floats) -> Points:
    return np.asarray(steps[:, None] + 1j * steps, np.complex128).ravel()


def _signed(degrees: Floats) -> Floats:
    return (degrees + 180) % 360 - 180
