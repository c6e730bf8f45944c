"""design.dxf, with a layer for each procedure, segment and role."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from pansops.assessment.results import AssessmentResult, Feature, ProcedureResult
from pansops.assessment.surfaces import Surface
from pansops.export.drawing import SYMBOL_M, TEXT_M, Drawing, draw_aerodrome
from pansops.procedures.guidance.ils import BASIC


def draw_design(
    drawing: Drawing, result: AssessmentResult, *, surfaces: bool = True, beside: Sequence[BaseGeometry] = ()
) -> None:
    """The notes keep clear of what else is drawn `beside` it."""
    draw_aerodrome(drawing, result.runways)
    for name, procedure in result.procedures.items():
        _procedure(drawing, name, procedure if surfaces else replace(procedure, surfaces=()))
    shapes = [each.shape for procedure in result.procedures.values() for each in procedure.features]
    drawing.frame([*shapes, *beside], _notes(result))


def _procedure(drawing: Drawing, name: str, procedure: ProcedureResult) -> None:
    for surface in procedure.surfaces:
        drawing.faces(
            surface, drawing.layer(_named(name, surface, "surface", procedure), surface.kind, on=False)
        )
    for surface in (each for each in procedure.surfaces if each.altitude_m is None):
        on = procedure.is_shown_first(surface) and surface.segment != BASIC
        edges = drawing.layer(_named(name, surface, "edges", procedure), surface.kind, on=on)
        for face in surface.faces:
            drawing.shape(face, edges)
        for _, altitude_m, lines in surface.contours():
            drawing.shape(
                lines,
                drawing.layer(_named(name, surface, "contours", procedure), surface.kind, "DOTTED", on=on),
                altitude_m,
            )

    for feature in procedure.features:
        drawing.shape(feature.shape, _feature_layer(drawing, name, feature, procedure))

    for sector in procedure.sectors:
        drawing.text(
            f"{sector.altitude_ft} ft",
            sector.label_at,
            drawing.layer((name, "altitudes", "text"), "sector"),
            5 * TEXT_M,
        )

    for waypoint in procedure.waypoints:
        drawing.symbol(
            "FLY_OVER" if waypoint.fly_over else "FLY_BY",
            waypoint.point,
            drawing.layer((name, "fixes"), "track"),
        )
        label = f"{waypoint.name} ({waypoint.role})" if waypoint.role else waypoint.name
        drawing.text(
            label, waypoint.point + (1 + 1j) * SYMBOL_M, drawing.layer((name, "fixes", "text"), "track")
        )

    # Later rows give way to earlier ones, which penetrate more.
    advisory = [row for surface in procedure.advisory_surfaces for row in surface.penetrations]
    rows = {(row.obstacle, row.position): row for row in reversed([*procedure.penetrations, *advisory])}
    notable = {(row.obstacle, row.position) for row in procedure.penetrations if row.is_notable}
    for key, row in rows.items():
        group = (name, "obstacles", "controlling") if key in notable else (name, "obstacles")
        layer = drawing.layer(group, "obstacle" if key in notable else "")
        drawing.symbol("OBSTACLE", row.point, layer, row.elevation_m)
        if row.kind in ("line", "polygon") or (row.kind == "terrain" and key in notable):
            drawing.shape(row.shape, layer)
        text_layer = drawing.layer((*group, "text"), "obstacle" if key in notable else "", on=key in notable)
        drawing.text(row.label, row.point + (0.5 - 0.3j) * SYMBOL_M, text_layer, 0.7 * TEXT_M)


def _named(name: str, item: Feature | Surface, role: str, procedure: ProcedureResult) -> tuple[str, ...]:
    """Lines and categories are named only where they differ."""
    lines = item.lines if len(item.lines) < len(procedure.lines) else ()
    every = set(item.categories) == set(procedure.categories)
    return name, *lines, item.segment, role, *(() if every else (f"cat {''.join(item.categories)}",))


def _feature_layer(drawing: Drawing, name: str, feature: Feature, procedure: ProcedureResult) -> str:
    climb = (f"climb {feature.climb_gradient_percent:g}",) if feature.climb_gradient_percent else ()
    linetype = {"primary": "CONTINUOUS", "track": "CONTINUOUS", "secondary": "DASHED"}.get(
        feature.role, "DOTTED"
    )
    parts, colour = (
        (*_named(name, feature, feature.role, procedure), *climb),
        "track" if feature.role == "track" else feature.kind,
    )
    return drawing.layer(parts, colour, linetype, on=procedure.is_shown_first(feature) and not climb)


def _notes(result: AssessmentResult) -> Iterator[str]:
    for name, procedure in result.procedures.items():
        for line in procedure.lines:
            minima = (
                f"{each.category} {each.oca_ft} ({each.och_ft})"
                for each in procedure.minima
                if each.line == line
            )
            yield f"{name}: {line} OCA (OCH) ft: {', '.join(minima)}"
        if procedure.climb:
            yield f"{name}: {procedure.climb.note}"
        if procedure.type in ("arrival", "holding"):
            yield from (
                f"{name}: {each.name}: at least {each.minimum_altitude_ft} ft" for each in procedure.segments
            )
        if failed := len(procedure.failed_checks):
            yield f"{name}: {failed} CHECK(S) FAILED. The minima do not hold until they pass; see the report."
        if not procedure.complete:
            yield f"{name}: INCOMPLETE DATA; see the report."
