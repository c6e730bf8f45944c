"""The plan view, in the units of its SVG: 1000 across, with y down."""

import math
from collections import defaultdict
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import outlines, polygons, vertices
from pansops.assessment.results import AssessmentResult, Penetration, ProcedureResult
from pansops.geodesy.plane import Point
from pansops.report.labels import Labels
from pansops.units import NM

WIDTH = 1000


class Plan:
    def __init__(self, result: AssessmentResult, procedure: ProcedureResult, line: str) -> None:
        self.features = [
            each
            for each in procedure.features
            if line in (each.lines or (line,)) and not each.climb_gradient_percent
        ]
        self.surfaces = [
            each for each in procedure.surfaces if line in each.lines and each.altitude_m is None
        ]
        west, south, east, north = shapely.total_bounds([each.shape for each in procedure.features]).tolist()
        self.height = round(WIDTH * min(max((north - south) / (east - west), 0.5), 0.95))
        self.scale = 0.93 * min(WIDTH / (east - west), self.height / (north - south))
        self._middle = complex(west + east, south + north) / 2
        self.units_per_nm = self.scale * NM
        self.bar_nm = 10 ** math.floor(math.log10(200 / self.units_per_nm))

        west, south, east, north = result.relief.bounds
        left, top = self.xy(complex(west, north))
        self.relief_box = (
            left,
            top,
            round((east - west) * self.scale, 2),
            round((north - south) * self.scale, 2),
        )

        grouped: dict[object, list[Penetration]] = defaultdict(list)
        for row in procedure.penetrations:
            if row.line in (None, line):
                grouped[row.obstacle, row.position].append(row)
        # Those that matter are drawn last, on top.
        self.obstacles = sorted(
            grouped.values(), key=lambda rows: ("clear", "penetrates", "controlling").index(status(rows))
        )

        labels = Labels(WIDTH, self.height)
        notable = [rows[0] for rows in self.obstacles if any(row.controlling for row in rows)]
        for point in (*(each.point for each in procedure.waypoints), *(row.point for row in notable)):
            labels.keep_clear(*self.xy(point), 7)
        self.fix_labels = [
            labels.place(f"{each.name} {each.role or ''}".strip(), *self.xy(each.point))
            for each in procedure.waypoints
        ]
        self.sector_labels = [(each.altitude_ft, *self.xy(each.label_at)) for each in procedure.sectors]
        self.obstacle_labels = [labels.place(short_name(row), *self.xy(row.point)) for row in notable]

    def xy(self, point: Point) -> tuple[float, float]:
        offset = (point - self._middle) * self.scale
        return round(WIDTH / 2 + offset.real, 2), round(self.height / 2 - offset.imag, 2)

    def path(self, shape: BaseGeometry) -> str:
        lines = [vertices(line) for line in outlines(shape)]
        drawn = (
            "M" + "L".join("{:g} {:g}".format(*self.xy(point)) for point in line.tolist()) for line in lines
        )
        return "".join(each + "Z" * bool(polygons(shape)) for each in drawn)


def status(rows: list[Penetration]) -> str:
    """An obstacle may penetrate an assessment surface and still not control."""
    penetrating = [row for row in rows if row.penetrates]
    if any(row.surface_m is None for row in penetrating):
        return "penetrates"
    return "controlling" if any(row.controlling for row in rows) else "penetrates" if penetrating else "clear"


def short_name(row: Penetration) -> str:
    return replace(row, obstacle=row.obstacle[:24]).label
