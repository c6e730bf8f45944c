"""Places a radar's x and y, or its range and azimuth, on the earth."""

import cmath
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from pansops.design.model import Aerodrome
from pansops.design.recording import Radar, Recording
from pansops.errors import InputError
from pansops.geodesy.plane import WGS84, Floats, Points
from pansops.traffic.readers.control import fit_plane
from pansops.traffic.readers.planes import QuickPlane, RadarPlane
from pansops.units import DEG, NM

_FAR_M = 300 * NM
_UNCORRECTED = "has slant ranges with no altitude, which were not corrected."


@dataclass(frozen=True)
class Residual:
    name: str
    distance_m: float


@dataclass(frozen=True)
class Placement:
    """How the radar's positions are placed. Only control points leave residuals."""

    method: str
    rms_residual_m: float | None = None
    worst_residual_m: float | None = None
    residuals: tuple[Residual, ...] = ()


def placement_report(recording: Recording) -> Placement | None:
    radar = recording.radar
    if radar.control_points:
        fit = fit_plane(radar)
        misses = fit.residuals_m
        names = [point.name or str(number) for number, point in enumerate(radar.control_points, 1)]
        residuals = tuple(map(Residual, names, misses.tolist()))
        return Placement(fit.method, float(np.sqrt(np.mean(misses**2))), float(misses.max()), residuals)
    if radar.projection:
        return Placement(f"projection {radar.projection}")
    return Placement(f"radar site {radar.site.aip}") if radar.site else None


class RadarPlacer:
    """Serves one file, which has either kind of position."""

    def __init__(self, radar: Radar, aerodrome: Aerodrome) -> None:
        self._radar, self._aerodrome = radar, aerodrome
        self._plane: QuickPlane | None = None
        self.warnings: list[str] = []

    def place(self, frame: pl.DataFrame) -> pl.DataFrame:
        """Adds latitude and longitude, and turns the track from the plane's north to true north."""
        if frame.is_empty():
            return frame.with_columns(latitude=pl.lit(None, pl.Float64), longitude=pl.lit(None, pl.Float64))
        polar, first = "range" in frame, self._plane is None
        points = self._from_site(frame) if polar else frame["x"].to_numpy() + 1j * frame["y"].to_numpy()
        if self._plane is None:
            centre = complex(np.median(points.real), np.median(points.imag))
            self._plane = QuickPlane(self._site_plane(0j) if polar else self._system_plane(), centre)
        latitude, longitude, north = self._plane.locate(points)
        if first:
            self._check_distance(latitude, longitude)
        frame = frame.with_columns(latitude=pl.Series(latitude), longitude=pl.Series(longitude))
        return frame.with_columns(pl.col("track") + pl.Series(north)) if "track" in frame else frame

    def _system_plane(self) -> RadarPlane:
        radar = self._radar
        if radar.projection:
            return RadarPlane.projected(radar.projection)
        if radar.control_points:
            fit = fit_plane(radar)
            self.warnings += fit.warnings
            return fit.plane
        if not radar.site:
            raise InputError(
                "its positions are x and y in a radar's plane. To place them on the earth, give "
                "traffic.radar.projection, traffic.radar.control_points or traffic.radar.site."
            )
        return self._site_plane(
            complex(radar.site_x.m, radar.site_y.m) if radar.site_x and radar.site_y else 0j
        )

    def _site_plane(self, origin: complex) -> RadarPlane:
        site, variation, turn = self._radar.site, self._aerodrome.variation, 0.0
        assert site
        if self._radar.north == "magnetic":
            if variation is None:
                raise InputError('traffic.radar.north is "magnetic", so aerodrome.variation is needed.')
            turn = variation.si
        plane = RadarPlane.projected(
            f"+proj=aeqd +lat_0={site.latitude} +lon_0={site.longitude} +datum=WGS84"
        )
        return replace(plane, origin=origin, polynomial=(cmath.exp(-1j * turn), 0))

    def _from_site(self, frame: pl.DataFrame) -> Points:
        radar = self._radar
        if not radar.site or (radar.ranges == "slant" and not radar.site_elevation):
            raise InputError(
                "its positions are range and azimuth from a radar. To place them on the earth, give "
                "traffic.radar.site and traffic.radar.site_elevation."
            )
        distance, azimuth = frame["range"].to_numpy(), frame["azimuth"].to_numpy() * DEG
        if radar.ranges == "slant" and radar.site_elevation:
            site_m = radar.site_elevation.m
            altitude = frame["altitude"].to_numpy() if "altitude" in frame else np.full(frame.height, np.nan)
            if np.isnan(altitude).any() and _UNCORRECTED not in self.warnings:
                self.warnings.append(_UNCORRECTED)
            radius = _radius_m(radar.site.latitude * DEG, azimuth)
            distance = _ground_range_m(distance, site_m, np.nan_to_num(altitude, nan=site_m), radius)
        return np.asarray(distance * 1j * np.exp(-1j * azimuth), np.complex128)

    def _check_distance(self, latitude: Floats, longitude: Floats) -> None:
        at, step = self._aerodrome.position, len(latitude) // 200 + 1
        pairs = zip(longitude[::step].tolist(), latitude[::step].tolist(), strict=True)
        nearest = min(WGS84.inv(at.longitude, at.latitude, *pair)[2] for pair in pairs)
        if nearest > _FAR_M:
            self.warnings.append(
                f"starts with records placed {nearest / NM:.0f} NM or more from {self._aerodrome.id}. "
                "Check [traffic.radar]."
            )


def _radius_m(latitude: float, azimuth: Floats) -> Floats:
    """The ellipsoid's radius of curvature in each direction, by Euler's formula."""
    squeeze = 1 - WGS84.es * np.sin(latitude) ** 2
    across = WGS84.a / np.sqrt(squeeze)
    along = across * (1 - WGS84.es) / squeeze
    return np.asarray(1 / (np.cos(azimuth) ** 2 / along + np.sin(azimuth) ** 2 / across))


def _ground_range_m(slant: Floats, site_m: float, altitude: Floats, radius: Floats) -> Floats:
    """From the triangle of the antenna, the aircraft and the earth's centre."""
    level = slant**2 - (altitude - site_m) ** 2
    haversine = level / (4 * (radius + site_m) * np.maximum(radius + altitude, 1))
    return np.asarray(2 * radius * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))
