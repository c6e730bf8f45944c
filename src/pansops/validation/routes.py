"""Each procedure's routes in three dimensions: the nominal track, and the altitudes that go with it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from pansops.areas.shapes import stations
from pansops.assessment.approach import ApproachAssessment
from pansops.assessment.departure import DepartureAssessment
from pansops.assessment.level import ArrivalAssessment
from pansops.assessment.results import ProcedureResult
from pansops.assessment.run import lay_out
from pansops.criteria.catalogue import largest
from pansops.design import approaches
from pansops.design.legs import Procedure
from pansops.design.model import Design
from pansops.design.procedures import Arrival, Departure
from pansops.errors import located
from pansops.geodesy.plane import Floats, Point, Points
from pansops.procedures.layout import NominalRoute, RouteLeg
from pansops.procedures.missed import SEGMENT as MISSED
from pansops.procedures.site import Site
from pansops.units import MEAN_EARTH_RADIUS_M

Kind = Literal["approach", "missed approach", "departure", "arrival"]

_OVER_NAVAID_M = 300.0  # an angle gives no tolerance at the navaid itself


@dataclass(frozen=True)
class Slope:
    """A line through `altitude_m` at `station_m`. A `straight` one leaves the earth's curve behind."""

    station_m: float
    altitude_m: float
    gradient: float
    straight: bool = False

    def at(self, station: Floats) -> Floats:
        run = station - self.station_m
        return np.asarray(
            self.altitude_m + self.gradient * run + self.straight * run**2 / (2 * MEAN_EARTH_RADIUS_M)
        )


@dataclass(frozen=True)
class Guide:
    """A navaid whose tolerance is an angle."""

    place: Point
    tolerance: float


@dataclass(frozen=True, eq=False)
class Route:
    """For the procedure's largest category. Stations are metres along `points`, in the direction of flight.

    An approach ends at its MAPt, where its missed approach starts, and `slope` is its final descent. A departure
    starts at the DER, and `slope` is its design gradient. `legs[0]` only reaches the first fix. `guides`
    has an entry for each leg.
    """

    procedure: str
    name: str
    kind: Kind
    runway: str | None
    points: Points
    legs: tuple[RouteLeg, ...]
    slope: Slope | None
    guides: tuple[Guide | None, ...]

    @cached_property
    def stations(self) -> Floats:
        return stations(self.points)

    @property
    def length_m(self) -> float:
        return float(self.stations[-1])

    @property
    def climbs(self) -> bool:
        return self.kind in ("departure", "missed approach")

    def at(self, station: Floats) -> Points:
        return np.asarray(np.interp(station, self.stations, self.points), np.complex128)

    def direction(self, station: Floats) -> Points:
        station = np.clip(station, 0, self.length_m)
        step = self.at(station + 50.0) - self.at(station - 50.0)
        return np.asarray(step / np.maximum(abs(step), 1e-9), np.complex128)

    def leg_at(self, station: Floats) -> np.typing.NDArray[np.int64]:
        ends = [leg.station_m for leg in self.legs]
        return np.clip(np.searchsorted(ends, station), 1, len(ends) - 1).astype(np.int64)

    def is_fixed(self, station: Floats) -> np.typing.NDArray[np.bool_]:
        """Whether all aircraft should keep to one line. Each flies its own radius round a fix."""
        fixed = np.array([leg.fixed for leg in self.legs])[self.leg_at(station)]
        for start, end in (leg.turning_m for leg in self.legs if leg.turning_m and leg.path != "RF"):
            fixed &= (station <= start) | (station >= end)
        return np.asarray(fixed)

    def xtt_m(self, station: Floats) -> Floats:
        """The larger of a leg's two ends; on a navaid, its tracking tolerance at that distance."""
        leg, place = self.leg_at(station), self.at(station)
        ends = np.array([each.xtt_m or _OVER_NAVAID_M for each in self.legs])
        xtt = np.maximum(ends[leg], ends[leg - 1])
        for index, guide in enumerate(self.guides):
            if guide:
                angular = np.maximum(abs(place - guide.place) * math.tan(guide.tolerance), _OVER_NAVAID_M)
                xtt = np.where(leg == index, angular, xtt)
        return np.asarray(xtt, np.float64)

    def lowest_m(self, station: Floats) -> Floats:
        """The least altitude that the design allows or expects; NaN where it gives none.

        In a climb that is the design gradient, up to the last altitude. In a final it is the descent path.
        Elsewhere it is the next altitude ahead.
        """
        altitudes = [leg.altitude_m for leg in self.legs]
        if self.climbs:
            top = next((each for each in reversed(altitudes[1:]) if each is not None), math.inf)
            return np.minimum(self.slope.at(station), top) if self.slope else np.full(station.shape, np.nan)
        ahead = [
            next((each for each in altitudes[n:] if each is not None), np.nan) for n in range(len(altitudes))
        ]
        leg = self.leg_at(station)
        final = np.array([each.segment == "final" for each in self.legs])[leg]
        return (
            np.where(final, self.slope.at(station), np.array(ahead)[leg])
            if self.slope
            else np.array(ahead)[leg]
        )


def assessed_routes(site: Site, name: str, found: ProcedureResult) -> Iterator[Route]:
    """With the climb and the minima that the assessment found."""
    pdg = found.climb.pdg_percent / 100 if found.climb else None
    oca_m = max((each.exact_oca_m for each in found.minima if each.line == found.lines[0]), default=None)
    yield from _routes(site, name, found.routes, pdg, oca_m)


def designed_routes(design: Design, name: str, climb_gradient: float | None = None) -> tuple[Route, ...]:
    """Without assessing obstacles, so with the standard gradients and the lowest OCA.

    `climb_gradient` is that of the aircraft that fly a departure, which places a turn at an altitude. A
    procedure with no track to follow has no routes.
    """
    procedure, site = design.procedures[name], Site(design)
    if not isinstance(procedure, approaches.Approach | Arrival | Departure):
        return ()
    with design.named_in_errors(), located(f"procedures.{name}"):
        laid_out = lay_out(name, procedure.replace(categories=(largest(procedure.categories),)), site)
        if isinstance(laid_out, DepartureAssessment):
            departing = next(iter(laid_out.at_standard))
            layout = departing.lay_out(climb_gradient or departing.standard)
            return tuple(_routes(site, name, layout.routes, departing.standard, None))
    if isinstance(laid_out, ApproachAssessment):
        first = laid_out.lines[0]
        nominal = *first.inbound.layout.routes, *laid_out.at_floor[first, laid_out.nominal].routes
        return tuple(_routes(site, name, nominal, None, first.floor.altitude_m))
    assert isinstance(laid_out, ArrivalAssessment)
    return tuple(_routes(site, name, laid_out.layouts[0][2].routes, None, None))


def _routes(
    site: Site, name: str, nominal: Iterable[NominalRoute], pdg: float | None, oca_m: float | None
) -> Iterator[Route]:
    procedure = site.design.procedures[name]
    criteria = site.criteria(procedure)
    for each in nominal:
        kind: Kind = "arrival"
        slope = None
        if isinstance(procedure, Departure) and pdg:
            kind, slope = "departure", Slope(0.0, each.legs[0].altitude_m or 0.0, pdg)
        elif each.name == MISSED and oca_m is not None:
            kind, slope = "missed approach", Slope(0.0, oca_m, criteria("climb_gradient"))
        elif isinstance(procedure, approaches.Approach):
            kind, slope = "approach", _descent(site, procedure, each)
        guides = tuple(_guide(site, procedure, leg) for leg in each.legs)
        yield Route(
            name, each.name, kind, getattr(procedure, "runway", None), each.points, each.legs, slope, guides
        )


def _guide(site: Site, procedure: Procedure, leg: RouteLeg) -> Guide | None:
    navaid = leg.navaid
    if isinstance(procedure, approaches.IlsApproach) and leg.segment in ("intermediate", "final"):
        navaid = (
            procedure.localizer if leg.segment == "final" or procedure.navigation == "conventional" else None
        )
    if navaid is None or site.navaid_kind(navaid) == "dme":
        return None
    return Guide(site.point(navaid), site.criteria(procedure)(f"{site.navaid_kind(navaid)}_tracking"))


def _descent(site: Site, procedure: approaches.Approach, route: NominalRoute) -> Slope | None:
    """The vertical path, or without one a steady descent from the FAF to the threshold."""
    faf = next((leg for leg in route.legs if leg.role == "FAF"), None)
    if faf is None or faf.altitude_m is None:
        return None
    runway = site.runway(procedure.runway)
    threshold = route.legs[-1].station_m - runway.station(complex(route.points[-1]))
    over_m = site.design.runways[procedure.runway].elevation.m + procedure.rdh.m
    if isinstance(procedure, approaches.IlsApproach):
        return Slope(threshold, over_m, -math.tan(procedure.glide_path.si), straight=True)
    if isinstance(procedure, approaches.RnpApproach | approaches.RnpArApproach) and procedure.minima != (
        "LNAV",
    ):
        return Slope(threshold, over_m, -math.tan(procedure.vpa.si), straight=procedure.minima[0] == "LPV")
    return Slope(threshold, over_m, (over_m - faf.altitude_m) / max(threshold - faf.station_m, 1.0))
