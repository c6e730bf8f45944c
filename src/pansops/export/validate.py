"""validation.dxf: the design, with the density of recorded traffic and its hot spots."""

from itertools import chain

import shapely

from pansops.areas.shapes import polyline
from pansops.export.drawing import SYMBOL_M, Drawing
from pansops.export.dxf import draw_design
from pansops.validation.recorded.results import ValidationResult

_SPOT_M = 900.0


def _circle(centre: complex, radius_m: float) -> shapely.Polygon:
    return shapely.Point(centre.real, centre.imag).buffer(radius_m, quad_segs=6)


def draw_validation(drawing: Drawing, result: ValidationResult) -> None:
    contours = {
        flights: [polyline(line).simplify(20) for line in lines]
        for flights, lines in result.density.contours().items()
    }
    draw_design(drawing, result.assessment, surfaces=False, beside=[*chain(*contours.values())])
    for flights, lines in contours.items():
        layer = drawing.layer(("traffic", "density", str(flights)), "traffic")
        for line in lines:
            drawing.shape(line, layer)
    for name, found in result.procedures.items():
        for flow in (each for each in found.flows if each.hot):
            drawing.shape(_circle(flow.point, _SPOT_M), drawing.layer((name, "hot spots"), "hot spot"))
            text = drawing.layer((name, "hot spots", "text"), "hot spot")
            drawing.text(f"{flow.flights} {flow.traffic}", flow.point + _SPOT_M + SYMBOL_M, text)
        for point in found.outside if found.outside is not None else ():
            drawing.shape(_circle(point, SYMBOL_M / 2), drawing.layer((name, "flown outside"), "hot spot"))
