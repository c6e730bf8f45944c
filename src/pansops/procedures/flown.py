"""What every procedure made of legs does with them: tracks, clearances, level areas and construction lines."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
from shapely import Point as Spot

from pansops.areas.area import Area, Cover
from pansops.areas.patch import Patch
from pansops.areas.rules import Level, Moc
from pansops.areas.shapes import polyline, stations
from pansops.areas.track import Arc, Line, Track
from pansops.criteria.flight import bank_for_radius
from pansops.design.legs import Procedure
from pansops.geodesy.plane import Point
from pansops.procedures.checks import Limits
from pansops.procedures.coding import OPEN_ENDED, CodedLeg
from pansops.procedures.layout import (
    Layout,
    Mark,
    NominalRoute,
    Protection,
    RouteLeg,
    SegmentKind,
    TurnParameters,
)
from pansops.procedures.navigation import Navigation
from pansops.procedures.site import Site
from pansops.procedures.stretch import STRAIGHT, Stretch, nominal_path, up_to_bisector
from pansops.procedures.tracks import fixed_track
from pansops.units import DEG, FT, KT, NM, Length, lowest_of


class Flown:
    """For one category. Each of `routes` begins with a stretch that only reaches its first fix."""

    routes: dict[str, list[Stretch]]

    def __init__(self, site: Site, procedure: Procedure, navigation: Navigation) -> None:
        self.site, self.procedure, self.navigation = site, procedure, navigation
        self.category, self.criteria = navigation.category, navigation.criteria
        self.limits = Limits(self.criteria, self.category)

    def track(self, before: CodedLeg, leg: CodedLeg) -> Track:
        start = self.site.point(before.name)
        if track := fixed_track(start, leg, self.site):
            return track
        end = self.site.point(leg.name)
        raise leg.refuse(
            f"the course {leg.course} does not pass through {before.name}, from which the track is "
            f"{self.site.plane.true_deg(end, end - start):.1f} T. Here, a CF leg must."
        )

    def moc(self, key: str) -> Moc:
        return self.site.moc(key, self.criteria, self.procedure, self.category)

    def increased(self, moc: Moc) -> Moc:
        return self.site.increased(moc, self.procedure)

    def segment_name(self, stretch: Stretch) -> str:
        return f"{stretch.leg.segment} {stretch.origin}-{stretch.leg.name}"

    def _patches(self, stretches: Sequence[Stretch], index: int) -> list[Patch]:
        stretch = stretches[index]
        return (
            up_to_bisector(stretch, stretches[index + 1]) if index + 1 < len(stretches) else stretch.patches
        )

    def protections(self, kind: SegmentKind, moc: Moc | None = None) -> list[Protection]:
        """One for each leg. A leg that several routes share is protected for all of them."""
        patches: dict[str, list[Patch]] = defaultdict(list)
        altitudes: dict[str, list[Length]] = defaultdict(list)
        for stretches in self.routes.values():
            for index, stretch in enumerate(stretches):
                if index == 0 or stretch.leg.segment != kind:
                    continue
                name = self.segment_name(stretch)
                patches[name] += self._patches(stretches, index)
                # The aircraft may descend to the next altitude that the design gives, or keep the last.
                ahead = [
                    each.leg
                    for each in stretches[index:]
                    if each.leg.segment != "final" or each.leg.role == "SDF"
                ]
                lowest = next((leg.altitude for leg in ahead if leg.altitude), None)
                behind = (each.leg.lowest_leaving for each in reversed(stretches[:index]))
                if lowest or kind != "final":
                    altitudes[name] += filter(None, (lowest, next(filter(None, behind), None)))
        rule = Level(moc or self.moc(f"moc_{kind}"))
        return [
            Protection(
                name,
                kind,
                "OCA" if kind == "final" and not altitudes[name] else "altitude",
                Area(Cover.of(patches[name]), rule),
                lowest_of(*altitudes[name]),
            )
            for name in patches
        ]

    def fix_tolerance(self, stretch: Stretch) -> tuple[float, float]:
        """ATT and XTT."""
        tolerance = self.navigation.at_fix(stretch.leg, stretch.track.end)
        return tolerance.att_m, tolerance.xtt_m

    def nominal(self, name: str, stretches: Sequence[Stretch], start: CodedLeg | None = None) -> NominalRoute:
        """`start` is given where the first of `stretches` is a whole leg, as in a climb."""
        points = nominal_path(stretches)
        raw = np.hstack([*(each.path for each in stretches), stretches[-1].track.end])
        along, ends = stations(raw), np.cumsum([len(each.path) for each in stretches])
        legs = []
        if start:
            xtt = self.fix_tolerance(stretches[0])[1]
            legs.append(_route_leg(start, "", complex(points[0]), 0.0, xtt))
        for index, stretch in enumerate(stretches):
            # The fix lies abeam the path, between this leg's own turn and the end of the next one.
            first, last = ends[index] - 1, ends[index + 1] - 1 if index + 1 < len(ends) else len(raw) - 1
            fix, around = stretch.track.end, raw[first : last + 1]
            station = along[first] + (
                polyline(around).project(Spot(fix.real, fix.imag)) if last > first else 0.0
            )
            leg = _route_leg(
                stretch.leg, self.segment_name(stretch), fix, station, self.fix_tolerance(stretch)[1]
            )
            if stretch.is_turn or stretch.leg.path == "RF":
                turning = float(along[ends[index] - len(stretch.path)]), float(along[first])
                leg = replace(leg, turn=_turn_parameters(stretch), turning_m=turning)
            legs.append(leg)
        return NominalRoute(name, points, tuple(legs))

    def describe_fix(self, stretch: Stretch, layout: Layout) -> None:
        end, (att, xtt) = Line(stretch.track.end, stretch.inbound), self.fix_tolerance(stretch)
        corners = (1, 1), (-1, 1), (-1, -1), (1, -1), (1, 1)
        layout.marks.append(Mark("fix tolerance", polyline([end.at(x * att, y * xtt) for x, y in corners])))

    def describe(self, fixes: Iterable[Stretch], legs: Iterable[Stretch], layout: Layout) -> None:
        """Construction lines, and the figures behind each turn."""
        layout.notes += (note for note in self.navigation.notes if note not in layout.notes)
        for stretch in fixes:
            if stretch.leg.path == "CA":
                layout.marks.append(Mark("turn altitude", stretch.arrivals[0].section(0.0).line))
            if stretch.leg.path not in ("CA", *OPEN_ENDED):
                self.describe_fix(stretch, layout)
        for stretch in legs:
            layout.marks += stretch.marks
            if stretch.is_turn or stretch.leg.path == "RF":
                layout.turns.append(_turn_parameters(stretch))


def unknown_altitude_notes(stretches: Sequence[Stretch]) -> Iterator[str]:
    """For the turns of a descent that come before its first altitude."""
    for before, stretch in pairwise(stretches):
        if before.leg.altitude:
            return
        if stretch.performance and stretch.turned >= STRAIGHT:
            yield (
                f"Not assessed: the turn at {stretch.origin} above {stretch.performance.altitude_m / FT:.0f} ft, "
                "the next altitude given. A higher aircraft turns wider, so give that fix an altitude."
            )


def _route_leg(leg: CodedLeg, area: str, fix: Point, station_m: float, xtt_m: float) -> RouteLeg:
    at_fix = leg.path not in ("CA", *OPEN_ENDED)
    return RouteLeg(
        leg.name,
        area,
        leg.segment,
        leg.path,
        leg.role,
        fix if at_fix else None,
        float(station_m),
        at_fix and leg.path != "DF",
        leg.navaid if leg.path != "RF" else None,
        xtt_m,
        leg.altitude.m if leg.altitude else None,
        leg.ias_limit_ms,
        None,
        None,
    )


def _turn_parameters(stretch: Stretch) -> TurnParameters:
    flight, track = stretch.performance, stretch.track
    assert flight
    angle, radius, bank = stretch.angle, flight.turning.radius_m, flight.bank
    if isinstance(track, Arc):
        angle, radius, bank = track.sweep, track.radius, bank_for_radius(flight.ground_speed_ms, track.radius)
    return TurnParameters(
        at=stretch.origin,
        onto=stretch.leg.name,
        direction="left" if angle > 0 else "right",
        angle_deg=round(math.fabs(angle) / DEG, 1),
        method=stretch.method,
        altitude_ft=round(flight.altitude_m / FT),
        ias_kt=round(flight.ias_ms / KT),
        tas_kt=round(flight.turning.tas_ms / KT, 1),
        wind_kt=round(flight.turning.wind_ms / KT, 1),
        bank_deg=round(bank / DEG, 1),
        radius_nm=round(radius / NM, 2),
    )
