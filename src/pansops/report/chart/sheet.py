"""What is drawn on a page. A place is a complex number: points across, and points down, from the top left."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from pansops.geodesy.plane import Points
from pansops.report.chart.fonts import Fonts
from pansops.report.chart.style import Style

# In ems: a line of text, and how far down it the baseline is.
LEADING, BASELINE = 1.22, 0.94


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    width: float
    height: float

    @property
    def right(self) -> float:
        return self.left + self.width

    @property
    def bottom(self) -> float:
        return self.top + self.height

    @property
    def middle(self) -> complex:
        return complex(self.left + self.width / 2, self.top + self.height / 2)

    @property
    def ring(self) -> Points:
        across, down = self.width, 1j * self.height
        return complex(self.left, self.top) + np.array([0, across, across + down, down, 0], np.complex128)

    def inset(self, by: float) -> "Box":
        return Box(self.left + by, self.top + by, self.width - 2 * by, self.height - 2 * by)

    def holds(self, at: complex | Points) -> bool:
        """Any of them."""
        across = (self.left <= at.real) & (at.real <= self.right)
        return bool(np.any(across & (self.top <= at.imag) & (at.imag <= self.bottom)))


@dataclass(frozen=True)
class Words:
    """One line of text. `scale` is of the style's size; `colour` is the ink's by default."""

    text: str
    scale: float = 1.0
    bold: bool = False
    colour: str | None = None
    underlined: bool = False
    struck: bool = False


@dataclass(frozen=True)
class Text:
    """`at` is where the baseline starts, and `along` is its direction."""

    text: str
    at: complex
    along: complex
    size: float
    width: float
    bold: bool
    colour: str


@dataclass(frozen=True, eq=False)
class Shape:
    lines: Sequence[Points]
    stroke: str | None
    fill: str | None
    width: float
    dash: tuple[float, ...]


@dataclass
class Sheet:
    """`size` is that of ordinary text. `symbols` are the places that labels keep clear of."""

    style: Style
    fonts: Fonts
    size: float
    items: list[Text | Shape] = field(default_factory=list)
    symbols: list[Box] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)

    def blank(self, scale: float = 1.0) -> Self:
        return type(self)(self.style, self.fonts, self.size * scale)

    def paste(self, other: "Sheet", at: complex) -> None:
        self.items += [
            replace(each, at=each.at + at)
            if isinstance(each, Text)
            else replace(each, lines=[line + at for line in each.lines])
            for each in other.items
        ]

    def line(
        self, points: ArrayLike, width: float = 0.5, colour: str | None = None, dash: tuple[float, ...] = ()
    ) -> None:
        line = np.asarray(points, np.complex128)
        self.items.append(Shape([line], colour or self.style.colours.ink, None, width, dash))

    def area(
        self, rings: Iterable[ArrayLike], fill: str, stroke: str | None = None, width: float = 0.5
    ) -> None:
        """A hole runs the other way round."""
        lines = [np.asarray(ring, np.complex128) for ring in rings]
        self.items.append(Shape(lines, stroke, fill, width, ()))

    def width(self, words: Words) -> float:
        return self.fonts.width(printable(words.text), self.size * words.scale, words.bold)

    def height(self, words: Words) -> float:
        return LEADING * self.size * words.scale

    def write(self, words: Words, top: complex, align: float = 0.0, along: complex = 1) -> float:
        """`align` is the share of the text that lies before `top`. Returns the line's height."""
        size, width = self.size * words.scale, self.width(words)
        at, colour = (
            top + along * complex(-align * width, BASELINE * size),
            words.colour or self.style.colours.ink,
        )
        if words.text:
            self.items.append(Text(printable(words.text), at, along, size, width, words.bold, colour))
        for wanted, down in ((words.underlined, 0.17), (words.struck, -0.36)):
            if wanted:
                self.line(at + along * (np.array([0, width]) + 1j * down * size), 0.07 * size, colour)
        return LEADING * size

    def stack(self, lines: Iterable[Words], top: complex, align: float = 0.0, along: complex = 1) -> float:
        down = 0.0
        for words in lines:
            down += self.write(words, top + 1j * along * down, align, along)
        return down

    def fitted(self, words: Words, width: float, smallest: float = 0.7) -> Words:
        """Made smaller, and then cut short."""
        if (full := self.width(words)) <= width:
            return words
        words = replace(words, scale=words.scale * max(0.999 * width / full, smallest))
        if self.width(words) <= width:
            return words
        kept = self._fitting(words, width - self.width(replace(words, text="…")))
        return replace(words, text=words.text[:kept] + "…")

    def wrapped(self, words: Words, width: float) -> list[Words]:
        lines, rest = [], printable(words.text)
        while rest:
            count = max(self._fitting(replace(words, text=rest), width), 1)
            if count < len(rest) and (space := rest.rfind(" ", 0, count + 1)) > 0:
                count = space
            lines.append(replace(words, text=rest[:count]))
            rest = rest[count:].lstrip(" ")
        return lines

    def _fitting(self, words: Words, width: float) -> int:
        for count, sign in enumerate(words.text):
            width -= self.fonts.width(sign, self.size * words.scale, words.bold)
            if width < 0:
                return count
        return len(words.text)


def printable(text: str) -> str:
    """XML cannot hold control characters."""
    return text if text.isprintable() else "".join(sign if sign.isprintable() else " " for sign in text)
