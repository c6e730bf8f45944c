"""The template that gives a chart its page, fonts and colours."""

import re
import tomllib
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError

from pansops.design.fields import Model
from pansops.design.messages import describe
from pansops.errors import InputError
from pansops.resources import TEMPLATES
from pansops.tabular.text import decode, read_bytes

_FILE = Path("chart", "style.toml")
_POINTS = {"pt": 1.0, "mm": 72 / 25.4, "in": 72.0}


def _points(low: float, high: float, unit: str) -> BeforeValidator:
    def parse(text: object) -> float:
        match = re.fullmatch(r"(\d+(?:\.\d+)?) *(pt|mm|in)", str(text).strip())
        size = float(match[1]) * _POINTS[match[2]] if match else -1.0
        if not low * _POINTS[unit] <= size <= high * _POINTS[unit]:
            raise InputError(f'{text!r} is not accepted. Give "{low:g} {unit}" to "{high:g} {unit}".')
        return size

    return BeforeValidator(parse)


def _colour(text: str) -> str:
    if not re.fullmatch("#[0-9a-fA-F]{6}", text):
        raise InputError(f'{text!r} is not a colour. Write one like "#1c2430".')
    return text


Colour = Annotated[str, AfterValidator(_colour)]


class Page(Model):
    """In points."""

    width: Annotated[float, _points(180, 600, "mm")]
    height: Annotated[float, _points(250, 900, "mm")]
    margin: Annotated[float, _points(5, 25, "mm")]


class Typefaces(Model):
    regular: str
    bold: str
    size: Annotated[float, _points(5, 8, "pt")]
    fallback: tuple[str, ...]


class Colours(Model):
    ink: Colour
    quiet: Colour
    paper: Colour
    panel: Colour
    warning: Colour
    obstacle: Colour
    contour: Colour
    no_terrain: Colour
    relief: Annotated[tuple[Colour, ...], Field(min_length=2)]


class Style(Model):
    page: Page
    fonts: Typefaces
    colours: Colours


def load_style(templates: Path | None) -> tuple[Style, Path]:
    """The style, and the folder in which its font files are."""
    path = TEMPLATES / _FILE
    keys = _read(path)
    if templates is not None and not templates.is_dir():
        raise InputError(f"{templates}: no such folder. Give the folder that holds {_FILE.as_posix()}.")
    if templates is not None and (templates / _FILE).is_file():
        path = templates / _FILE
        for name, table in _read(path).items():
            keys[name] = keys.get(name, {}) | table if isinstance(table, dict) else table
    try:
        return Style.model_validate(keys), path.parent
    except ValidationError as error:
        raise InputError(f"{path}: {describe(error, Style)}") from None


def _read(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(decode(read_bytes(path, str(path)), str(path)).text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid TOML: {error}.") from None
