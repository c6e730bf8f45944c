"""The calculator for the obstacle assessment surfaces."""

from typing import Annotated

import typer

from pansops.cli.calc.options import (
    AircraftCategory,
    Csv,
    Rdh,
    read_category,
    read_choice,
    read_quantity,
    read_within,
    refuse_unused,
)
from pansops.cli.printing import print_table
from pansops.criteria.in_force import Criteria
from pansops.criteria.oas import TEMPLATE_HEIGHT_M, Kind, apv_1, oas_constants, template_points
from pansops.criteria.ranges import PATH_ANGLE, RDH
from pansops.units import Angle, Length, Ratio


def oas(
    line: Annotated[
        str, typer.Option(help='"CAT I", "CAT II", or LPV for the SBAS APV I surfaces.')
    ] = "CAT I",
    autopilot: Annotated[bool, typer.Option("--autopilot", help="The Cat II autopilot surfaces.")] = False,
    glide_path: Annotated[str, typer.Option(metavar="ANGLE", help="Of the ILS, or the VPA.")] = "3deg",
    localizer_distance: Annotated[
        str, typer.Option(help="From the localizer, or the GARP, to the threshold.")
    ] = "3000m",
    climb_gradient: Annotated[str, typer.Option(help="Of the missed approach.")] = "2.5%",
    rdh: Rdh = "15m",
    category: AircraftCategory = None,
    semi_span: Annotated[str | None, typer.Option(help="The category's, or else 30m, unless given.")] = None,
    wheel_height: Annotated[
        str | None, typer.Option(help="From antenna to wheels; the category's, or else 6m, unless given.")
    ] = None,
    csv: Csv = False,
) -> None:
    """OAS constants, and the corners of the template."""
    criteria, chosen = Criteria(), read_choice("--line", line, ("CAT I", "CAT II", "LPV"))
    if chosen != "CAT II":
        refuse_unused(f"for {chosen}", autopilot=autopilot)
    kind: Kind = "IIAP" if autopilot else "II" if chosen == "CAT II" else "I"
    angle, rdh_m = (
        read_within("--glide-path", glide_path, Angle, PATH_ANGLE),
        read_within("--rdh", rdh, Length, RDH),
    )
    localizer_m = read_quantity("--localizer-distance", localizer_distance, Length, "0 m", "20000 m")
    gradient = read_quantity("--climb-gradient", climb_gradient, Ratio, "2 %", "5 %")
    aircraft = read_category(category) or "A"
    span_m, wheels_m = criteria("semi_span", aircraft), criteria("wheel_height", aircraft)
    if semi_span is not None:
        span_m = read_quantity("--semi-span", semi_span, Length, "0 m", "60 m")
    if wheel_height is not None:
        wheels_m = read_quantity("--wheel-height", wheel_height, Length, "0 m", "15 m")

    surfaces = oas_constants(
        kind, angle, localizer_m, gradient, rdh_m=rdh_m, semi_span_m=span_m, wheel_height_m=wheels_m
    )
    if chosen == "LPV":
        surfaces = apv_1(surfaces, angle, rdh_m, criteria)
    is_corrected = surfaces != oas_constants(kind, angle, localizer_m, gradient)
    origin = f"{surfaces.origin} and corrected" if is_corrected else surfaces.origin
    planes = [(p.name, f"{p.a:.6f}", f"{p.b:.6f}", f"{p.c:.2f}", origin) for p in surfaces.planes]
    print_table(("plane", "a", "b", "c_m", "origin"), planes, as_csv=csv)
    print()
    points = [
        (point.name, f"{point.x_m:z.1f}", f"{point.y_m:z.1f}", f"{point.z_m:.0f}")
        for point in template_points(surfaces, TEMPLATE_HEIGHT_M[kind])
    ]
    print_table(("point", "x_m", "y_m", "z_m"), points, as_csv=csv)
