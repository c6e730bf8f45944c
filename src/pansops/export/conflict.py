"""Routes and hot spots as DXF layers."""

import numpy as np
import shapely

from pansops.areas.shapes import polyline
from pansops.export.drawing import TEXT_M, Drawing, draw_aerodrome
from pansops.units import FT
from pansops.validation.conflict.results import ConflictResult
from pansops.validation.conflict.summary import chance

_LABEL_M = 40 * TEXT_M


def draw_conflicts(drawing: Drawing, result: ConflictResult) -> None:
    draw_aerodrome(drawing, result.runways)
    shapes, labelled = [], list[complex]()

    def label(text: str, place: complex, layer: str) -> None:
        """The labels of neighbours go one under another."""
        while any(
            abs(place.real - e.real) < _LABEL_M and abs(place.imag - e.imag) < 1.5 * TEXT_M for e in labelled
        ):
            place -= 0.5j * TEXT_M
        labelled.append(place)
        drawing.text(text, place, layer)

    for route in result.routes:
        missed = route.kind == "missed approach"
        layer = drawing.layer(
            (route.procedure, route.route, "track"), "track", "DASHED" if missed else "CONTINUOUS"
        )
        shapes.append(polyline(route.trajectory.points).simplify(1.0))
        drawing.shape(shapes[-1], layer)
        along = complex(route.trajectory.points[len(route.trajectory.points) // 3])
        label(route.label, along, drawing.layer((route.procedure, route.route, "text"), "track"))
    for pair in result.pairs:
        for spot in pair.hot_spots:
            name = "hot spot", pair.first, pair.second
            outline = shapely.Polygon(np.column_stack([spot.outline.real, spot.outline.imag]))
            altitude_m = (spot.first.altitude_ft + spot.second.altitude_ft) / 2 * FT
            drawing.shape(outline, drawing.layer(name, "hot spot"), altitude_m)
            text = f"{spot.number}: {pair.label.replace('×', 'x')}, {chance(spot.probability)}"
            label(text, spot.place, drawing.layer((*name, "text"), "hot spot"))
    rule = f"{result.horizontal_nm:g} NM and {result.vertical_ft:g} ft"
    drawing.frame(shapes, [f"Hot spots: the probability of coming within {rule}, at the worst entry times."])
