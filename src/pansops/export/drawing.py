"""A DXF drawing: ASCII R2000, in metres."""

import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import ezdxf
import numpy as np
import shapely
from ezdxf.filemanagement import new
from shapely.geometry.base import BaseGeometry

from pansops.areas.shapes import outlines, polyline, vertices
from pansops.assessment.surfaces import Surface
from pansops.design.model import Design
from pansops.export.grid import Grid
from pansops.export.layer_map import LayerMap, layer_map
from pansops.geodesy.plane import LocalPlane, Point
from pansops.results import NOTICE

TEXT_M = 220.0
SYMBOL_M = 260.0
# A straight edge in the local plane bends in the grid, by less than a centimetre over this length.
_LONGEST_EDGE_M = 2000.0
_FACE = (
    "100\nAcDbFace\n"
    + "".join(f" {axis}{corner}\n%.3f\n" for corner in range(4) for axis in (1, 2, 3))
    + " 70\n%d\n"
)
_LINETYPES = {"DASHED": (450.0, 300.0, -150.0), "DOTTED": (150.0, 30.0, -120.0)}
_STAR = [SYMBOL_M * (0.3 if step % 2 else 1) * 1j ** (step / 2) for step in range(8)]
_PEAK = [complex(x, y) * SYMBOL_M for x, y in ((-0.3, -0.2), (0, 0.5), (0.3, -0.2))]


def grid_of(design: Design) -> Grid:
    with design.named_in_errors():
        own = design.drawing.crs
        return Grid(
            LocalPlane(design.aerodrome.position),
            own or layer_map(design).crs,
            "drawing.crs" if own else "the layer map's crs",
        )


def drawing_files(name: str, design: Design, draw: "Callable[[Drawing], None]") -> dict[str, bytes]:
    """The DXF that `draw` fills, and its CRS."""
    grid = grid_of(design)
    with _undated():
        drawing = Drawing(grid, design.aerodrome.id, layer_map(design))
        draw(drawing)
        return {f"{name}.dxf": drawing.finished(), f"{name}.prj": grid.prj().encode()}


def draw_aerodrome(drawing: "Drawing", runways: Mapping[str, tuple[Point, Point]]) -> None:
    for name, (threshold, end) in runways.items():
        drawing.shape(polyline([threshold, end]), drawing.layer(("aerodrome", "runways"), "track"))
        drawing.text(name, threshold - 2.2j * TEXT_M, drawing.layer(("aerodrome", "text"), "track"))
    drawing.symbol("ARP", 0j, drawing.layer(("aerodrome", "arp"), "track"))


@contextmanager
def _undated() -> Iterator[None]:
    """ezdxf stamps the time and a random id into each file, unless this option is set."""
    before = ezdxf.options.write_fixed_meta_data_for_testing  # type: ignore[attr-defined]
    ezdxf.options.write_fixed_meta_data_for_testing = True  # type: ignore[attr-defined]
    try:
        yield
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before  # type: ignore[attr-defined]


def _capitals(text: str) -> str:
    ascii_only = unicodedata.normalize("NFKD", text.replace("–", " ")).encode("ascii", "ignore").decode()
    return re.sub("[^A-Z0-9]+", "_", ascii_only.upper()).strip("_")


def _literal(text: str, *, paragraph: bool) -> str:
    """Keeps users' text from being read as the control codes of TEXT, or of MTEXT (`paragraph`)."""
    text = "".join(character if character.isprintable() else " " for character in text)[:240]
    text = re.sub("%{2,}|%(?=°)", lambda run: "%%%" * len(run[0]), text).replace("^", "^ ")
    text = re.sub(r"[\\{}]", r"\\\g<0>", text) if paragraph else re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", text)
    return text.replace("°", "%%d")


def _escape(character: str) -> str:
    units = character.encode("utf-16-be").hex().upper()
    return "".join(f"\\U+{units[at : at + 4]}" for at in range(0, len(units), 4))


class Drawing:
    def __init__(self, grid: Grid, aerodrome: str, layers: LayerMap) -> None:
        self.grid, self._aerodrome, self._map = grid, aerodrome, layers
        self.document = new("R2000", units=6)
        self.document.header["$MEASUREMENT"] = 1
        self.space = self.document.modelspace()
        self._layers: dict[tuple[str, ...], str] = {}
        self._usual: set[str] = set()
        self._entities: list[str] = []
        for name, pattern in _LINETYPES.items():
            self.document.linetypes.add(name, pattern, description=name.lower())
        for name, outline, radius in (
            ("FLY_BY", _STAR, 0.0),
            ("FLY_OVER", _STAR, SYMBOL_M),
            ("OBSTACLE", _PEAK, 0.04 * SYMBOL_M),
            ("ARP", [], 0.5 * SYMBOL_M),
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
            usual = stem = _capitals(" ".join(parts))[-240:]
            # Names that differ only in what a layer name cannot hold stay apart.
            count = 1
            while usual in self._usual or usual in ("0", "DEFPOINTS"):
                count += 1
                usual = f"{stem}_{count}"
            self._usual.add(usual)
            rule = self._map.rule(usual)
            name = self._layers[parts] = (
                rule.name.format(layer=usual, procedure=_capitals(parts[0]))[-255:] or "0"
            )
            if name not in self.document.layers:
                colour_index = rule.colour or self._map.colours[colour or "other"]
                self.document.layers.add(name, color=colour_index, linetype=rule.linetype or linetype).off()
            # A layer that several share is on if any of them is.
            if on if rule.on is None else rule.on:
                self.document.layers.get(name).on()
        return self._layers[parts]

    def shape(self, shape: BaseGeometry, layer: str, elevation_m: float = 0.0) -> None:
        for line in outlines(shape):
            if line.length > 0:
                points = self.grid.xy(vertices(line.segmentize(_LONGEST_EDGE_M)))
                closed = bool((points[0] == points[-1]).all())
                points = points[:-1] if closed else points
                level = f" 38\n{elevation_m:.3f}\n" if elevation_m else ""
                corners = (" 10\n%.3f\n 20\n%.3f\n" * len(points)) % tuple(points.ravel().tolist())
                self._add(
                    "LWPOLYLINE",
                    layer,
                    f"100\nAcDbPolyline\n 90\n{len(points)}\n 70\n{closed:d}\n{level}{corners}",
                )

    def _add(self, kind: str, layer: str, tags: str) -> None:
        """Written as text: ezdxf takes twenty times as long over each, and there are tens of thousands."""
        handle, owner = self.document.entitydb.next_handle(), self.space.layout_key
        self._entities.append(
            f"  0\n{kind}\n  5\n{handle}\n330\n{owner}\n100\nAcDbEntity\n  8\n{layer}\n{tags}"
        )

    def faces(self, surface: Surface, layer: str) -> None:
        """Only the edges along its outline are visible, so that the mesh does not hide the plan."""
        corners, heights = surface.mesh
        # A triangle repeats its last corner, so its third side is a 3DFACE's fourth.
        hidden = ~surface.on_outline(corners) @ np.array([1, 2, 8]) + 4
        faces = np.dstack([self.grid.xy(corners), heights])[:, [0, 1, 2, 2]].reshape(-1, 12)
        for face, edges in zip(faces.tolist(), hidden.tolist(), strict=True):
            self._add("3DFACE", layer, _FACE % (*face, edges))

    def _xy(self, point: Point) -> tuple[float, float]:
        east, north = self.grid.xy(np.array([point]))[0].tolist()
        return east, north

    def symbol(self, block: str, point: Point, layer: str, elevation_m: float = 0.0) -> None:
        place = " 10\n{:.3f}\n 20\n{:.3f}\n 30\n{:.3f}\n".format(*self._xy(point), elevation_m)
        self._add("INSERT", layer, f"100\nAcDbBlockReference\n  2\n{block}\n{place}")

    def text(self, text: str, point: Point, layer: str, height: float = TEXT_M) -> None:
        if text.replace("°", "").isascii():
            place = " 10\n{:.3f}\n 20\n{:.3f}\n 30\n0.0\n".format(*self._xy(point))
            literal = _literal(text, paragraph=False)
            self._add(
                "TEXT", layer, f"100\nAcDbText\n{place} 40\n{height:.3f}\n  1\n{literal}\n100\nAcDbText\n"
            )
        else:
            # Some readers decode Unicode escapes in MTEXT only.
            escaped = re.sub("[^ -~]", lambda found: _escape(found[0]), _literal(text, paragraph=True))
            where = {"layer": layer, "insert": self._xy(point), "char_height": height, "attachment_point": 7}
            self.space.add_mtext(escaped, dxfattribs=where)

    def frame(self, shapes: Sequence[BaseGeometry], notes: Iterable[str]) -> None:
        """Opens the drawing on `shapes`, and writes the notes under them."""
        west, south, east, north = shapely.total_bounds(shapes).tolist()
        title = f"{self._aerodrome}. {self.grid.name}. Metres; heights above mean sea level."
        for number, line in enumerate((title, *notes, NOTICE)):
            place = complex(west, south - (number + 3) * 4 * TEXT_M)
            self.text(line, place, self.layer(("notes",), "track"), 2 * TEXT_M)
        centre = complex(west + east, south + north) / 2
        self.document.set_modelspace_vport(1.5 * max(north - south, 0.6 * (east - west)), self._xy(centre))

    def finished(self) -> bytes:
        # ezdxf adds these from a set as it writes, in an order that changes from run to run.
        for entity_type in sorted(self.document.entitydb.dxf_types_in_use()):
            self.document.classes.add_class(entity_type)
        stream = io.StringIO()
        self.document.write(stream)
        before, mark, after = stream.getvalue().partition("  0\nSECTION\n  2\nENTITIES\n")
        return self.document.encode("".join([before, mark, *self._entities, after]))
