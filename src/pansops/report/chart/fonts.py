"""Finds a font for each character, and measures text."""

from functools import cache
from pathlib import Path

from matplotlib import font_manager, ft2font, get_data_path

from pansops.errors import InputError
from pansops.report.chart.style import Typefaces

_FILES = (".ttf", ".ttc", ".otf")
_MEASURED_PT = 100
_WEIGHTS = {"normal": 400, "regular": 400, "bold": 700}


class Fonts:
    def __init__(self, faces: Typefaces, folder: Path) -> None:
        self._files: dict[bool, list[str]] = {}
        for bold, key, name in ((False, "regular", faces.regular), (True, "bold", faces.bold)):
            if not (first := _find(name, bold, folder)):
                raise InputError(
                    f"{folder / 'style.toml'}: fonts.{key}: '{name}' is not installed. "
                    'Give an installed family such as "DejaVu Sans", or a font file in that folder.'
                )
            self._files[bold] = [first, *filter(None, (_find(each, bold, folder) for each in faces.fallback))]
        self._glyphs: dict[tuple[str, bool], tuple[str | None, float]] = {}

    def family(self, bold: bool) -> str:
        return _opened(self._files[bold][0]).family_name

    def file(self, sign: str, bold: bool) -> str | None:
        """None if no font has the character."""
        return self._glyph(sign, bold)[0]

    def width(self, text: str, size: float, bold: bool = False) -> float:
        return size * sum(self._glyph(sign, bold)[1] for sign in text)

    def _glyph(self, sign: str, bold: bool) -> tuple[str | None, float]:
        if (sign, bold) not in self._glyphs:
            file = next((each for each in self._files[bold] if _opened(each).get_char_index(ord(sign))), None)
            # An ideograph is one em wide, in whichever font the SVG's reader finds for it.
            self._glyphs[sign, bold] = file, _advance(file, sign) if file else 1.0
        return self._glyphs[sign, bold]


@cache
def _opened(file: str) -> ft2font.FT2Font:
    try:
        font = ft2font.FT2Font(file)
        font.set_size(_MEASURED_PT, 72)
    except (OSError, RuntimeError):
        raise InputError(f"{file}: not a font that can be read. Give a TrueType or OpenType file.") from None
    return font


@cache
def _advance(file: str, sign: str) -> float:
    """In ems."""
    return _opened(file).load_char(ord(sign)).linearHoriAdvance / 65536 / _MEASURED_PT


def _find(name: str, bold: bool, folder: Path) -> str | None:
    if name.lower().endswith(_FILES):
        return str(folder / name) if (folder / name).is_file() else None
    bundled = get_data_path()

    def rank(entry: font_manager.FontEntry) -> tuple[bool, bool, int, bool, str]:
        """Matplotlib's own copy comes first, since it is the same on every machine."""
        weight = entry.weight if isinstance(entry.weight, int) else _WEIGHTS.get(entry.weight, 400)
        off = abs(weight - (700 if bold else 400))
        return (
            entry.style != "normal",
            entry.stretch != "normal",
            off,
            bundled not in entry.fname,
            entry.fname,
        )

    found = (each for each in font_manager.fontManager.ttflist if each.name == name)
    return next((each.fname for each in sorted(found, key=rank) if Path(each.fname).is_file()), None)
