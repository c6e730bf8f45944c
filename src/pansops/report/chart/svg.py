"""A sheet as SVG, with its text as text."""

import cmath
import math
from xml.sax.saxutils import escape, quoteattr

from pansops.report.chart.sheet import Shape, Sheet, Text, printable


def svg(sheet: Sheet, title: str) -> bytes:
    width, height = f"{sheet.style.page.width:.2f}", f"{sheet.style.page.height:.2f}"
    families = {
        bold: quoteattr(f"'{sheet.fonts.family(bold)}', Verdana, sans-serif") for bold in (False, True)
    }
    heavy = ' font-weight="bold"' + f" font-family={families[True]}" * (families[True] != families[False])
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
        f'viewBox="0 0 {width} {height}" font-family={families[False]} stroke-linejoin="round" '
        'text-rendering="geometricPrecision" xml:space="preserve">',
        f"<title>{escape(printable(title))}</title>",
        *(_text(each, heavy) if isinstance(each, Text) else _shape(each) for each in sheet.items),
        "</svg>\n",
    ]
    return "\n".join(lines).encode()


def _text(text: Text, heavy: str) -> str:
    """`textLength` keeps the measured extent in a reader that has other fonts."""
    x, y = f"{text.at.real:.2f}", f"{text.at.imag:.2f}"
    turned = f' transform="rotate({math.degrees(cmath.phase(text.along)):.2f} {x} {y})"' * (text.along != 1)
    return (
        f'<text x="{x}" y="{y}" font-size="{text.size:.2f}" fill="{text.colour}" textLength="{text.width:.2f}" '
        f'lengthAdjust="spacingAndGlyphs"{heavy * text.bold}{turned}>{escape(text.text)}</text>'
    )


def _shape(shape: Shape) -> str:
    path = "".join(
        "M" + " ".join(f"{at.real:.2f},{at.imag:.2f}" for at in line.tolist()) + "Z" * bool(shape.fill)
        for line in shape.lines
    )
    stroke = f' stroke="{shape.stroke}" stroke-width="{shape.width:.2f}"' * bool(shape.stroke)
    dash = f' stroke-dasharray="{" ".join(map(str, shape.dash))}"' * bool(shape.dash)
    return f'<path d="{path}" fill="{shape.fill or "none"}"{stroke}{dash}/>'
