"""design.dxf: ASCII R2000, in metres, with a layer for each procedure, segment and role."""

import io
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager

import ezdxf
import numpy as np
import shapely
from ezdxf.filemanagement import new
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import polygons, polyline, vertices
from pansops.assessment.results import Feature, ProcedureResult, Result
from pansops.assessment.surfaces import Surface
from pansops.export.grid import Grid
from pansops.geodesy.plane import Point
from pansops.procedures.guidance.ils import BASIC
from pansops.units import FT

_TEXT_M = 220.0
_SYMBOL_M = 260.0
# A straight edge in the local plane bends in the grid, by less than a centimetre over this length.
_LONGEST_EDGE_M = 2000.0
_COLOURS = {
    "initial": 3,
    "intermediate": 5,
    "final": 1,
    "missed": 6,
    "advisory": 4,
    "departure": 150,
    "arrival": 82,
    "holding": 40,
    "circling": 20,
    "sector": 9,
    "track": 7,
    "obstacle": 30,
    "": 8,
}
_LINETYPES = {"DASHED": (450.0, 300.0, -150.0), "DOTTED": (150.0, 30.0, -120.0)}
_STAR = [_SYMBOL_M * (0.3 if step % 2 else 1) * 1j ** (step / 2) for step in range(8)]
_PEAK = [complex(x, y) * _SYMBOL_M for x, y in ((-0.3, -0.2), (0, 0.5), (0.3, -0.2))]


def to_dxf(result: Result, grid: Grid) -> bytes:
    with _undated():
        drawing = _Drawing(grid)
        for name, (threshold, end) in result.runways.items():
            drawing.shape(polyline([threshold, end]), drawing.layer(("aerodrome", "runways"), "track"))
            drawing.text(name, threshold - 2.2j * _TEXT_M, drawing.layer(("aerodrome", "text"), "track"))
        drawing.symbol("ARP", 0j, drawing.layer(("aerodrome", "arp"), "track"))
        for name, procedure in result.procedures.items():
            _procedure(drawing, name, procedure)
        shapes = [each.shape for procedure in result.procedures.values() for each in procedure.features]
        west, south, east, north = shapely.total_bounds(shapes).tolist()
        for number, line in enumerate(_notes(result, grid)):
            place = complex(west, south - (number + 3) * 4 * _TEXT_M)
            drawing.text(line, place, drawing.layer(("notes",), "track"), 2 * _TEXT_M)
        return drawing.finished(
            complex(west + east, south + north) / 2, 1.5 * max(north - south, 0.6 * (east - west))
        )


@contextmanager
def _undated() -> Iterator[None]:
    """ezdxf stamps the time and a random id into each file, unless this option is set."""
    before = ezdxf.options.write_fixed_meta_data_for_testing  # type: ignore[attr-defined]
    ezdxf.options.write_fixed_meta_data_for_testing = True  # type: ignore[attr-defined]
    try:
        yield
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before  # type: ignore[attr-defined]


def _procedure(drawing: "_Drawing", name: str, procedure: ProcedureResult) -> None:
    for surface in procedure.surfaces:
        drawing.faces(
            surface, drawing.layer(_named(name, surface, "surface", procedure), surface.kind, on=False)
        )
    for surface in (each for each in procedure.surfaces if each.altitude_m is None):
        on = _is_shown(surface, procedure) and surface.segment != BASIC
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
            5 * _TEXT_M,
        )

    for waypoint in procedure.waypoints:
        drawing.symbol(
            "FLY_OVER" if waypoint.fly_over else "FLY_BY",
            waypoint.point,
            drawing.layer((name, "fixes"), "track"),
        )
        label = f"{waypoint.name} ({waypoint.role})" if waypoint.role else waypoint.name
        drawing.text(
            label, waypoint.point + (1 + 1j) * _SYMBOL_M, drawing.layer((name, "fixes", "text"), "track")
        )

    # Later rows give way to earlier ones, which penetrate more.
    advisory = [row for surface in procedure.advisory_surfaces for row in surface.penetrations]
    rows = {(row.obstacle, row.position): row for row in reversed([*procedure.penetrations, *advisory])}
    notable = {
        (row.obstacle, row.position)
        for row in procedure.penetrations
        if row.controlling or (row.penetration_m or 0) > 0
    }
    for key, row in rows.items():
        group = (name, "obstacles", "controlling") if key in notable else (name, "obstacles")
        layer = drawing.layer(group, "obstacle" if key in notable else "")
        drawing.symbol("OBSTACLE", row.point, layer, row.elevation_m)
        if row.kind in ("line", "polygon") or (row.kind == "terrain" and key in notable):
            drawing.shape(row.shape, layer)
        label = f"{'terrain' if row.kind == 'terrain' else row.obstacle} {row.elevation_m / FT:.0f} ft"
        text_layer = drawing.layer((*group, "text"), "obstacle" if key in notable else "", on=key in notable)
        drawing.text(label, row.point + (0.5 - 0.3j) * _SYMBOL_M, text_layer, 0.7 * _TEXT_M)


def _named(name: str, item: Feature | Surface, role: str, procedure: ProcedureResult) -> tuple[str, ...]:
    """Lines and categories are named only where they differ."""
    lines = item.lines if len(item.lines) < len(procedure.lines) else ()
    every = set(item.categories) == set(procedure.categories)
    return name, *lines, item.segment, role, *(() if every else (f"cat {''.join(item.categories)}",))


def _is_shown(item: Feature | Surface, procedure: ProcedureResult) -> bool:
    is_largest = not item.categories or procedure.largest_category in item.categories
    return is_largest and (not item.lines or procedure.lines[0] in item.lines)


def _feature_layer(drawing: "_Drawing", name: str, feature: Feature, procedure: ProcedureResult) -> str:
    climb = (f"climb {feature.climb_gradient_percent:g}",) if feature.climb_gradient_percent else ()
    linetype = {"primary": "CONTINUOUS", "track": "CONTINUOUS", "secondary": "DASHED"}.get(
        feature.role, "DOTTED"
    )
    parts, colour = (
        (*_named(name, feature, feature.role, procedure), *climb),
        "track" if feature.role == "track" else feature.kind,
    )
    return drawing.layer(parts, colour, linetype, on=_is_shown(feature, procedure) and not climb)


def _notes(result: Result, grid: Grid) -> Iterator[str]:
    yield f"{result.aerodrome}. {grid.name}. Metres; heights above mean sea level."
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
    yield result.notice


def _literal(text: str, *, paragraph: bool) -> str:
    """Keeps users' text from being read as the control codes of TEXT, or of MTEXT (`paragraph`)."""
    text = "".join(character if character.isprintable() else " " for character in text)[:240]
    text = re.sub("%{2,}|%(?=°)", lambda run: "%%%" * len(run[0]), text).replace("^", "^ ")
    text = re.sub(r"[\\{}]", r"\\\g<0>", text) if paragraph else re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)
    return text.replace("°", "%%d")


def _escape(character: str) -> str:
    units = character.encode("utf-16-be").hex().upper()
    return "".join(f"\\U+{units[at : at + 4]}" for at in range(0, len(units), 4))


class _Drawing:
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.document = new("R2000", units=6)
        self.document.header["$MEASUREMENT"] = 1
        self.space = self.document.modelspace()
        self._layers: dict[tuple[str, ...], str] = {}
        for name, pattern in _LINETYPES.items():
            self.document.linetypes.add(name, pattern, description=name.lower())
        for name, outline, radius in (
            ("FLY_BY", _STAR, 0.0),
            ("FLY_OVER", _STAR, _SYMBOL_M),
            ("OBSTACLE", _PEAK, 0.04 * _SYMBOL_M),
            ("ARP", [], 0.5 * _SYMBOL_M),
        ):
            block = self.document.blocks.new(name)
            if outline:
                block.add_lwpolyline(
                    [(round(each.real, 3), round(each.imag, 3)) for each in outline], close=True
                )
            if radius:
                block.add_circle((0, 0), radius)

    def layer(
        self, parts: tuple[str, ...], colour: str, linetype: str = "CONTINUOUS", *, on: bool = True
    ) -> str:
        if parts not in self._layers:
            ascii_only = (
                unicodedata.normalize("NFKD", " ".join(parts).replace("–", " "))
                .encode("ascii", "ignore")
                .decode()
            )
            name = stem = re.sub("[^A-Z0-9]+", "_", ascii_only.upper()).strip("_")[-240:]
            # Names that differ only in what a layer name cannot hold stay apart.
            count = 1
            while name in self.document.layers:
                count += 1
                name = f"{stem}_{count}"
            layer = self.document.layers.add(name, color=_COLOURS[colour], linetype=linetype)
            if not on:
                layer.off()
            self._layers[parts] = name
        return self._layers[parts]

    def shape(self, shape: BaseGeometry, layer: str, elevation_m: float = 0.0) -> None:
        areas = polygons(shape)
        lines = [ring for area in areas for ring in (area.exterior, *area.interiors)] or shapely.get_parts(
            shape
        )
        for line in lines:
            if line.length > 0:
                points = self.grid.xy(vertices(line.segmentize(_LONGEST_EDGE_M))).tolist()
                closed = points[0] == points[-1]
                self.space.add_lwpolyline(
                    points[:-1] if closed else points,
                    close=closed,
                    dxfattribs={"layer": layer, "elevation": round(elevation_m, 3)},
                )

    def faces(self, surface: Surface, layer: str) -> None:
        """Only the edges along its outline are visible, so that the mesh does not hide the plan."""
        corners, heights = surface.mesh
        # A triangle repeats its last corner, so its third side is a 3DFACE's fourth.
        hidden = ~surface.on_outline(corners) @ np.array([1, 2, 8]) + 4
        for face, edges in zip(
            np.dstack([self.grid.xy(corners), heights.round(3)]).tolist(), hidden.tolist(), strict=True
        ):
            self.space.add_3dface(face, dxfattribs={"layer": layer, "invisible_edges": edges})

    def _xy(self, point: Point) -> tuple[float, float]:
        east, north = self.grid.xy(np.array([point]))[0].tolist()
        return east, north

    def symbol(self, block: str, point: Point, layer: str, elevation_m: float = 0.0) -> None:
        self.space.add_blockref(block, (*self._xy(point), round(elevation_m, 3)), dxfattribs={"layer": layer})

    def text(self, text: str, point: Point, layer: str, height: float = _TEXT_M) -> None:
        where = {"layer": layer, "insert": self._xy(point)}
        if text.replace("°", "").isascii():
            self.space.add_text(_literal(text, paragraph=False), height=height, dxfattribs=where)
        else:
            # Some readers decode Unicode escapes in MTEXT only.
            escaped = re.sub("[^ -~]", lambda found: _escape(found[0]), _literal(text, paragraph=True))
            self.space.add_mtext(escaped, dxfattribs={**where, "char_height": height, "attachment_point": 7})

    def finished(self, centre: Point, height: float) -> bytes:
        self.document.set_modelspace_vport(height, self._xy(centre))
        # ezdxf adds these from a set as it writes, in an order that changes from run to run.
        for entity_type in sorted(self.document.entitydb.dxf_types_in_use()):
            self.document.classes.add_class(entity_type)
        stream = io.StringIO()
        self.document.write(stream)
        return self.document.encode(stream.getvalue())
