"""A sheet as PDF. It goes straight to matplotlib's renderer, since the text is laid out already."""

import cmath
import io
import math
from itertools import groupby
from typing import Any

import matplotlib
import numpy as np
from matplotlib.artist import Artist
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from pansops.report.chart.sheet import Shape, Sheet, Text, Words, printable

# Type 3 embeds any kind of outline, as the OpenType CJK fonts need, and is the quicker to write.
_SETTINGS: Any = {"pdf.fonttype": 3, "path.simplify": False}
_STAND_IN = "?"


def pdf(sheet: Sheet, title: str) -> bytes:
    """The user's own matplotlib settings play no part."""
    page, stream = sheet.style.page, io.BytesIO()
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        figure = Figure(figsize=(page.width / 72, page.height / 72), frameon=False)
        figure.add_artist(_Drawing(sheet))
        metadata = {"Title": printable(title), "Creator": "pansops", "Producer": None, "CreationDate": None}
        figure.savefig(stream, format="pdf", metadata=metadata)
    return stream.getvalue()


def _lacking(sheet: Sheet) -> list[Text | Shape]:
    """A line in the bottom margin, if a character has no font."""
    texts = (each for each in sheet.items if isinstance(each, Text))
    if all(sheet.fonts.file(sign, each.bold) for each in texts for sign in each.text):
        return []
    note, page = sheet.blank(), sheet.style.page
    words = Words(
        f"No installed font has the characters shown as {_STAND_IN}. The SVG has them. "
        "Install a font such as Noto Sans CJK, or name one in chart/style.toml.",
        0.9,
        colour=sheet.style.colours.warning,
    )
    note.write(
        note.fitted(words, page.width - 2 * page.margin), complex(page.margin, page.height - page.margin)
    )
    return note.items


class _Drawing(Artist):
    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self._sheet = sheet
        self._height = sheet.style.page.height
        self._upward = Affine2D().scale(1, -1).translate(0, self._height)

    def draw(self, renderer: RendererBase) -> None:
        for item in (*self._sheet.items, *_lacking(self._sheet)):
            if isinstance(item, Text):
                self._text(renderer, item)
            else:
                self._shape(renderer, item)

    def _text(self, renderer: RendererBase, text: Text) -> None:
        fonts, pen, at = self._sheet.fonts, renderer.new_gc(), text.at
        pen.set_foreground(text.colour)
        angle = -math.degrees(cmath.phase(text.along))
        for file, signs in groupby(text.text, lambda sign: fonts.file(sign, text.bold)):
            run = "".join(signs)
            font = FontProperties(fname=file or fonts.file(_STAND_IN, text.bold), size=text.size)
            shown = run if file else _STAND_IN * len(run)
            renderer.draw_text(pen, at.real, self._height - at.imag, shown, font, angle)
            at += text.along * fonts.width(run, text.size, text.bold)

    def _shape(self, renderer: RendererBase, shape: Shape) -> None:
        pen = renderer.new_gc()
        pen.set_foreground(shape.stroke or "black")
        pen.set_linewidth(shape.width if shape.stroke else 0)
        if shape.dash:
            pen.set_dashes(0, shape.dash)
        lines = [np.append(line, line[0]) if shape.fill else line for line in shape.lines]
        path = Path.make_compound_path(
            *(
                Path(np.column_stack([line.real, line.imag]).round(2), closed=bool(shape.fill))
                for line in lines
            )
        )
        renderer.draw_path(pen, path, self._upward, to_rgb(shape.fill) if shape.fill else None)
