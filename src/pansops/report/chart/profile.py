"""The profile view: from the intermediate fix to the start of the missed approach."""

import math

import numpy as np

from pansops.assessment.results import Profile
from pansops.design.approaches import ConventionalApproach
from pansops.geodesy.plane import Points
from pansops.report.chart import phrases, symbols
from pansops.report.chart.final import Final
from pansops.report.chart.placing import Placer
from pansops.report.chart.sheet import Box, Sheet, Words
from pansops.report.chart.tracks import reversal_length_m
from pansops.units import FT, NM

HEIGHT = 128.0

_WIDEST_NAME = 70.0


class SideView:
    """It runs the way that the final does on the plan. The vertical scale is exaggerated."""

    def __init__(self, sheet: Sheet, final: Final, frame: Box) -> None:
        self.sheet, self.final, self.frame, self.placer = sheet, final, frame, Placer(sheet, frame)
        subject, profile = final.subject, final.profile
        self.waypoints = {each.name: each for each in subject.procedure.waypoints}
        self.ground_m = subject.result.design.runways[final.design.runway].elevation.m
        self.reversal = final.design.reversal if isinstance(final.design, ConventionalApproach) else None

        route = next(each for each in subject.procedure.routes if each.name == profile.route)
        legs = list(zip(route.legs, profile.fixes, strict=False))
        self.start = next((station for leg, (_, station) in legs if leg.role == "IF"), profile.fixes[0][1])
        joined = reversal_length_m(subject, route)
        self.start = self.start if joined is None else min(-joined, final.faf_m or 0, -NM)
        self.fixes = [
            (leg, station)
            for leg, (_, station) in legs
            if station >= self.start - 1 and leg.name in self.waypoints
        ]
        self.end = max(final.threshold_m, 0) - 0.24 * self.start
        self.base = frame.bottom - 17
        highest = max(altitude for _, altitude in self._descent(profile))
        self.top_m = max(highest, self.reversal.altitude.m if self.reversal else 0, self.ground_m + 100)
        self.other: tuple[str, complex] | None = None
        self.over = 0j
        self.way = 1 if final.direction.real >= 0 else -1

    def at(self, station: float, altitude_m: float) -> complex:
        across = ((station - self.start) / (self.end - self.start) - 0.5) * (self.frame.width - 64)
        up = max(altitude_m - self.ground_m, 0) / (self.top_m - self.ground_m) * (self.frame.height - 58)
        return complex(self.frame.middle.real + self.way * across, self.base - up)

    def draw(self) -> None:
        sheet, final = self.sheet, self.final
        levels = self._levels()
        self._runway()
        self._paths()
        tops = [self._upright(station) for _, station in self.fixes]
        if final.faf_m is not None and final.unguided:
            faf = self.at(final.faf_m, self._altitude(final.faf_m))
            self.placer.symbol(faf, symbols.final_fix(sheet, faf))
        for (leg, station), top in zip(self.fixes, tops, strict=True):
            role: str | None = next(
                (row.leg.role for row in final.subject.tables["legs"] if row.name == leg.name), None
            )
            if dme := final.subject.dme:
                miles = abs(self.waypoints[leg.name].point - final.subject.point(dme)) / NM
                role = f"{role or ''} D{miles:.1f}".strip()
            role = "MAPt" if station == 0 and not dme else role
            label = [Words(role or "", 0.85), Words(leg.name, bold=True)]
            self.placer.near([sheet.fitted(each, _WIDEST_NAME) for each in label], top, 0.5)
        for leg, station in self.fixes:
            if leg.altitude_m is not None and station < 0:
                words = Words(f"{leg.altitude_m / FT:.0f}", bold=True, underlined=True)
                self.placer.near([words], self.at(station, leg.altitude_m), 4.2, (self.way - 1j) / 2**0.5)
        self._figures()
        for text, places in levels:
            self.placer.at_one_of([Words(text, 0.88, colour=sheet.style.colours.quiet)], places)
        self._distances()
        sheet.line(self.frame.ring, 0.7)

    def _descent(self, profile: Profile) -> list[tuple[float, float]]:
        """With a reversal, the descent starts where the nominal turn ends."""
        before = [altitude for station, altitude in profile.descent if station <= self.start + 1]
        after = [each for each in profile.descent if each[0] > self.start + 1]
        first = float(np.interp(self.start, *np.array(profile.descent).T))
        return [(self.start, before[-1] if before and self.reversal else first), *after]

    def _altitude(self, station: float) -> float:
        return float(np.interp(station, *np.array(self._descent(self.final.profile)).T))

    def _line(self, points: list[complex], width: float, dash: tuple[float, ...] = ()) -> None:
        self.sheet.line(points, width, dash=dash)
        self.placer.track(points)

    def _arrow(self, start: complex, end: complex, share: float) -> None:
        if abs(end - start) > 8:
            way, tip = (end - start) / abs(end - start), start + share * (end - start)
            self.placer.symbol(tip - 3.5 * way, symbols.arrow(self.sheet, tip, way, 7))

    def _levels(self) -> list[tuple[str, Points]]:
        """Grey blocks up to each segment's lowest altitude. That of the last is the OCA, in the table."""
        labels = []
        for _, start, end, altitude_m in (self.final.unguided or self.final.profile).levels:
            if end > self.start + 1 and end < -1:
                one, other = (
                    self.at(max(start, self.start), min(altitude_m, self.top_m)),
                    self.at(end, self.ground_m),
                )
                ring = [one, complex(other.real, one.imag), other, complex(one.real, other.imag)]
                self.sheet.area([ring], self.sheet.style.colours.panel)
                across = one.real + (other.real - one.real) * np.array([0.5, 0.3, 0.7])
                places = np.hstack([across + 1j * (one.imag + 5.5), across + 1j * (self.base - 5.5)])
                labels.append((f"{altitude_m / FT:.0f}", places))
        return labels

    def _runway(self) -> None:
        frame, station = self.frame, self.final.threshold_m
        self._line([complex(frame.left, self.base), complex(frame.right, self.base)], 0.5)
        threshold, end = self.final.subject.result.runways[self.final.design.runway]
        ends = [
            self.at(each, self.ground_m) for each in (station, min(station + abs(end - threshold), self.end))
        ]
        self.sheet.line(ends, 3.0, self.sheet.style.colours.quiet)
        self.placer.bar(ends, 1.6)

    def _upright(self, station: float) -> complex:
        foot = self.at(station, self.ground_m)
        top = complex(foot.real, self.frame.top + 22)
        self.sheet.line([foot + 4j, top], 0.4, dash=(2.5, 1.5))
        self.placer.track([foot + 4j, top + 1j])
        return top

    def _paths(self) -> None:
        final = self.final
        for profile in filter(None, (final.unguided, final.guided)):
            main = profile is final.profile
            points = [self.at(*each) for each in self._descent(profile)]
            self._line(points, 1.8 if main else 0.7)
            # The climb is a symbol: to scale it would hardly rise.
            turn, reach = points[-1], self.at(self.end, self.ground_m).real - points[-1].real
            share = np.linspace(0, 1, 16)
            climb = (
                turn
                + reach * share
                - 1j * min(36 if final.guided and not main else 20, turn.imag - self.frame.top - 8) * share**2
            ).tolist()
            self._line(climb, 1.1 if main else 0.7, (4, 2.5))
            self._arrow(
                climb[-3], climb[-1] + 4 * (climb[-1] - climb[-3]) / (abs(climb[-1] - climb[-3]) or 1), 1
            )
            if main:
                self._arrow(points[0], points[1], 0.75)
            else:
                self.other = profile.line, climb[11]
        if final.guided:
            crossing = self.at(final.threshold_m, self.ground_m + final.design.rdh.m)
            self._line([self.at(*final.guided.descent[-1]), crossing], 0.5, (1, 1.5))
        if self.reversal:
            subject = final.subject
            station = ((subject.point(self.reversal.fix) - subject.point(final.mapt)) / final.direction).real
            over = self.at(min(max(station, self.start), self.end), self.reversal.altitude.m)
            turn = self.at(self.start, self.reversal.inbound_altitude.m)
            loop = turn - 4j - self.way * 4 * np.sin(angle := np.linspace(0, np.pi, 12)) - 4j * np.cos(angle)
            self._line([over, *loop.tolist()], 1.3)
            self._arrow(over, complex(loop[0]), 0.5)
            self.over = over

    def _figures(self) -> None:
        final, placer, subject = self.final, self.placer, self.final.subject
        descent = self._descent(final.profile)
        if self.reversal:
            words = Words(f"{self.reversal.inbound_altitude.ft:.0f}", bold=True, underlined=True)
            placer.near([words], self.at(*descent[0]), 2, 1j)
            words = Words(f"{self.reversal.altitude.ft:.0f}", bold=True, underlined=True)
            placer.near([words], self.over, 2, self.way)
        if self.other:
            placer.near([Words(self.other[0], 0.8)], self.other[1], 1.5)
        slope = []
        if final.angle_rad is not None:
            name = "GP" if final.design.type == "ils" else "VPA"
            slope.append(f"{name} {math.degrees(final.angle_rad):.2f}°")
        elif final.gradient is not None:
            slope.append(f"{100 * final.gradient:.1f} % ({math.degrees(math.atan(final.gradient)):.2f}°)")
        # The same course as on the plan, where the coding table has one.
        coded = next(row.coding.true_course_deg for row in subject.tables["legs"] if row.leg.role == "MAPt")
        true_deg = subject.result.plane.true_deg(subject.point(final.mapt), final.direction)
        way_in = phrases.course(subject, true_deg if coded is None else coded)
        route = next(each for each in subject.procedure.routes if each.name == final.profile.route)
        curved = any(leg.segment == "final" and leg.path == "RF" for leg in route.legs)
        label = [Words("  ".join(slope if curved and slope else [way_in, *slope]), 0.95)]
        first = self.start if final.faf_m is None else final.faf_m
        last = min(station for station, altitude in descent if altitude <= descent[-1][1])
        one, other = (self.at(each, self._altitude(each)) for each in (first, max(last, first + 1)))
        way = self.way * (other - one) / abs(other - one)
        places = [
            one + share * (other - one) + way * off
            for off in (-7j, 7j)
            for share in np.linspace(0.3, 0.8, 11)
        ]
        if not placer.at_one_of(label, places, way):
            placer.near(label, (one + other) / 2, 1.5)
        label = [Words(f"RDH {final.design.rdh.ft:.0f}", 0.88)] * bool(final.guided)
        label.append(Words(f"THR {self.ground_m / FT:.0f}", 0.88))
        placer.near(label, self.at(final.threshold_m, self.ground_m) - 2j, 2, (self.way - 1j) / 2**0.5)

    def _distances(self) -> None:
        for leg, station in self.fixes:
            miles = round(self.final.to_threshold_m(leg.name, station) / NM, 1) + 0.0
            foot = self.at(station, self.ground_m) + 9.6j
            if not self.placer.at_one_of([Words(f"{miles:.1f}", 0.9)], [foot, foot - 5, foot + 5]):
                self.placer.near([Words(f"{miles:.1f}", 0.9)], foot - 5j, 0.5, 1j)
        words = Words(
            f"NM to THR {self.final.design.runway[:6]}", 0.85, colour=self.sheet.style.colours.quiet
        )
        edge = self.frame.middle.real + self.way * (self.frame.width - self.sheet.width(words) - 8) / 2
        self.placer.at_one_of([words], [complex(edge, self.base + 9.6)])
