"""Fits a radar's plane to control points."""

from dataclasses import dataclass, replace

import numpy as np
from pyproj import Proj

from pansops.design.recording import Radar
from pansops.errors import InputError
from pansops.geodesy.plane import Floats
from pansops.traffic.readers.planes import RadarPlane
from pansops.units import NM

_KEY = "traffic.radar.control_points"
# However well the points agree, printed plane coordinates are good to no better than this.
_LEAST_ERROR_M = 2.0
# A system plane is true to scale within about this, so a less certain fit of the scale is no gain.
_SCALE_ERROR = 1e-3
_WIDE_M = 30e3
_JUDGED_AT_M = 30 * NM


@dataclass(frozen=True)
class PlaneFit:
    plane: RadarPlane
    method: str
    residuals_m: Floats
    warnings: tuple[str, ...]


def fit_plane(radar: Radar) -> PlaneFit:
    """A conformal fit onto the stereographic plane at the first point, with no more terms than they settle."""
    points = radar.control_points
    first = points[0].position
    definition = f"+proj=sterea +lat_0={first.latitude} +lon_0={first.longitude} +datum=WGS84"
    project = Proj(definition)
    earth = np.array([complex(*project(p.position.longitude, p.position.latitude)) for p in points])
    given = np.array([complex(point.x.m, point.y.m) for point in points])
    origin = complex(given.mean())
    given -= origin
    spread = float(np.linalg.norm(given))
    if spread < 100 or not np.abs(earth).max() < 5e6:
        raise InputError(f"{_KEY}: the points must be from 200 m to 5000 km apart. Check their coordinates.")
    turn = complex(np.vdot(given, earth) / spread**2)
    if abs(abs(turn) - 1) > 0.1:
        raise InputError(
            f"{_KEY}: no fit, as the points are {abs(turn):.3g} times as far apart on the earth as in the "
            "plane. Check the unit of x and y, that they are not swapped, and that each has its own position."
        )
    terms, method = [turn, earth.mean()], "shift, rotation and scale"
    scatter = np.linalg.norm(np.polyval(terms, given) - earth) / np.sqrt(max(2 * len(points) - 4, 1))
    doubt = max(float(scatter), _LEAST_ERROR_M) / spread
    if doubt > _SCALE_ERROR:
        terms[0], method = turn / abs(turn), "shift and rotation"
    elif len(points) >= 4 and np.linalg.svd(np.vander(given / _WIDE_M, 3), compute_uv=False)[-1] > 1:
        # Stereographic planes with different tangent points differ by a square term.
        terms, method = list(np.polyfit(given, earth, 2)), "conformal, of the second order"
    residuals = np.abs(np.polyval(terms, given) - earth)
    if residuals.max() > radar.tolerance.m:
        worst = int(residuals.argmax())
        raise InputError(
            f"{_KEY}: the fit misses point {points[worst].name or worst + 1} by {residuals[worst]:.0f} m, and "
            f"tolerance is {radar.tolerance}. Correct or remove the point that is wrong, or raise tolerance."
        )
    warnings = []
    if len(points) == 2:
        warnings.append(
            "is placed by two control points, which cannot show a mistake in either. Add a third."
        )
    if (error_m := _JUDGED_AT_M * doubt) > 50:
        warnings.append(
            f"is placed by control points that settle its rotation only to {np.degrees(doubt):.2f}°, or about "
            f"{error_m:.0f} m at 30 NM from them. Add a distant point, or give the projection."
        )
    plane = replace(RadarPlane.projected(definition), origin=origin, polynomial=tuple(terms))
    return PlaneFit(plane, f"{len(points)} control points ({method})", residuals, tuple(warnings))
