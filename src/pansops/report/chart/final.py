"""The final approach, as the profile and the tables give it."""

import math
from dataclasses import dataclass

import numpy as np

from pansops.assessment.results import Profile
from pansops.design.approaches import Approach
from pansops.geodesy.plane import Direction
from pansops.procedures.conventional.timing import by_ground_speed
from pansops.report.chart.subject import Subject
from pansops.units import FT, NM, round_up

_NON_PRECISION = ("LNAV", "VOR", "NDB", "LOC")
# The chart gives a fix's distance to 0.1 NM.
_AT_FIX_M = 0.05 * NM


@dataclass(frozen=True)
class Final:
    """Stations are metres from the MAPt, negative before it.

    `guided` and `unguided` are the profiles with and without a vertical path. `gradient` is of the latter.
    """

    subject: Subject
    design: Approach
    guided: Profile | None
    unguided: Profile | None
    direction: Direction
    threshold_m: float
    faf: str | None
    mapt: str
    gradient: float | None
    angle_rad: float | None

    @classmethod
    def of(cls, subject: Subject, design: Approach) -> "Final":
        procedure = subject.procedure
        guided, unguided = (
            next((each for each in procedure.profiles if (each.line in _NON_PRECISION) == wanted), None)
            for wanted in (False, True)
        )
        route = next(each for each in procedure.routes if each.name == procedure.profiles[0].route)
        end = complex(route.points[-1])
        last = end - next(at for at in route.points[::-1].tolist() if abs(at - end) > 1)
        direction = last / abs(last)
        faf = next((leg.fix for leg in design.legs if leg.role in ("FAF", "FAP")), None)
        steepest = (
            each.value for each in procedure.checks if each.rule == "final descent gradient, steepest"
        )
        percent = next(steepest, None) if unguided and faf else None
        angle = getattr(design, "vpa", None) or getattr(design, "glide_path", None)
        return cls(
            subject,
            design,
            guided,
            unguided,
            direction,
            ((subject.result.runways[design.runway][0] - end) / direction).real,
            faf,
            route.legs[-1].name,
            None if percent is None else float(percent) / 100,
            angle.si if guided and angle else None,
        )

    @property
    def profile(self) -> Profile:
        return self.guided or self.unguided or self.subject.procedure.profiles[0]

    @property
    def faf_m(self) -> float | None:
        return next(
            (station for name, station in self.profile.fixes if name == self.faf and station < 0), None
        )

    def to_threshold_m(self, fix: str, station: float) -> float:
        """By the coding table, since the flown track cuts the corner at a fly-by fix."""
        rows = self.subject.tables["legs"]
        rows = rows[: len(rows) - len(self.subject.climb_out)]
        names = [row.name for row in rows]
        after = [row.coding.distance_nm for row in rows[names.index(fix) + 1 :]] if fix in names else [None]
        coded = None not in after and station < 0
        return self.threshold_m + (NM * sum(filter(None, after)) if coded else -station)

    def speed_rows(self) -> list[list[str]]:
        """Each row is its name, then a figure for each ground speed."""
        if self.faf_m is None:
            return []
        rows = []
        if self.gradient is not None:
            speeds, times, rates = _by_speed(-self.faf_m, self.gradient)
            rows += [[f"FAF–MAPt {-self.faf_m / NM:.1f} NM, min:s", *times]]
            rows += [[f"Descent {100 * self.gradient:.1f} %, ft/min", *rates]]
        if self.angle_rad is not None:
            speeds, _, rates = _by_speed(-self.faf_m, math.tan(self.angle_rad))
            rows += [[f"Descent {math.degrees(self.angle_rad):.2f}°, ft/min", *rates]]
        return [["Ground speed, kt", *speeds], *rows] if rows else []

    def distance_rows(self) -> list[list[str]]:
        """Altitudes on the steady descent from the FAF, at whole miles, down to the lowest OCA.

        A step-down fix may stand above that descent, and none is given under a fix that is still ahead.
        """
        subject, start = self.subject, self.faf_m
        faf_m = next((leg.altitude.m for leg in self.design.legs if leg.role == "FAF" and leg.altitude), None)
        if self.gradient is None or self.unguided is None or start is None or faf_m is None:
            return []
        stations = np.linspace(start, 0, 200)
        name, miles = "NM to the threshold", (self.threshold_m - stations) / NM
        if subject.dme:
            ranges = (
                abs(subject.point(self.mapt) + self.direction * stations - subject.point(subject.dme)) / NM
            )
            if abs(np.sign(np.diff(ranges)).sum()) == len(ranges) - 1:
                name, miles = f"DME {subject.dme}", ranges.astype(np.float64)
        order = np.argsort(miles)
        whole = np.arange(max(math.ceil(miles.min() - 0.01), 1), math.floor(miles.max() + 0.01) + 1)
        along = np.interp(whole, miles[order], stations[order])
        altitudes = (faf_m - self.gradient * (along - start)) / FT
        for leg in self.design.legs:
            if leg.role == "SDF" and leg.fix and leg.altitude:
                before = along <= dict(self.unguided.fixes)[leg.fix] + _AT_FIX_M
                altitudes[before] = np.maximum(altitudes[before], leg.altitude.ft)
        lowest = min(each.oca_ft for each in subject.procedure.minima if each.line == self.unguided.line)
        found = sorted(
            (
                (round_up(round(ft), 10), mile)
                for ft, mile in zip(altitudes, whole, strict=True)
                if ft >= lowest
            ),
            reverse=True,
        )
        threshold_ft = subject.result.design.runways[self.design.runway].elevation.ft
        rows = [
            [name, *(str(mile) for _, mile in found)],
            ["Altitude, ft", *(f"{ft:.0f}" for ft, _ in found)],
            ["Above the threshold, ft", *(f"{ft - threshold_ft:.0f}" for ft, _ in found)],
        ]
        return rows if found else []


def _by_speed(distance_m: float, gradient: float) -> list[tuple[str, ...]]:
    """Speeds, times and rates."""
    return [tuple(map(str, column)) for column in zip(*by_ground_speed(distance_m, gradient), strict=True)]
