"""Writes any design as a TOML file that a person can read, and that `load` reads back as the same design."""

import os
import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, time
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from pansops.design.model import Design
from pansops.geodesy.position import Position

_WIDTH = 110
_ALWAYS = ("format", "type")
_TABLES_BY_NAME = ("runways", "navaids", "procedures")
_LEG = ("path", "fix", "role", "course", "turn")
_LEADING = ("format", "type", "name", "runway", "categories", "minima")
_TRAILING = ("legs", "transitions")


def to_toml(
    design: Design,
    comments: Mapping[str, Sequence[str]] | None = None,
    *,
    folder: Path | None = None,
) -> str:
    """Keys that have their default are left out.

    `comments` go above the table that their key names, such as "procedures.rnp-15"; those of "" head the
    file. Give the `folder` in which the text will be saved, and its data files are found from there.
    """
    above = comments or {}
    document = _plain(design, (design.folder, folder) if folder else None)
    lines = [*comment(above.get("", ())), f"format = {document.pop('format')}"]
    # After a table's heading, a plain key would belong to that table.
    lines += _pairs({key: document.pop(key) for key in [*document] if isinstance(document[key], str)})
    for key, value in document.items():
        if key in _TABLES_BY_NAME:
            for name, keys in value.items():
                lines += ["", *comment(above.get(f"{key}.{name}", ())), *table((key, name), keys)]
        elif isinstance(value, list):
            lines += ["", *comment(above[key])] if key in above else []
            for keys in value:
                lines += ["", f"[[{key}]]", *_pairs(keys)]
        else:
            lines += ["", *comment(above.get(key, ())), *table((key,), value)]
    return "\n".join(lines) + "\n"


def table(path: Sequence[str], keys: Mapping[str, Any]) -> list[str]:
    """The lines of one table, from plain values."""
    return [f"[{'.'.join(map(_key, path))}]", *_pairs(keys if len(path) == 1 else _in_order(keys))]


def comment(paragraphs: Iterable[str]) -> Iterator[str]:
    """Nothing in the text can end the comment. A paragraph that starts with "- " hangs."""
    for paragraph in paragraphs:
        text = "".join(sign if sign.isprintable() else " " for sign in paragraph)
        hanging = "  " if text.startswith("- ") else ""
        lines = textwrap.wrap(text, _WIDTH - 2, subsequent_indent=hanging, break_on_hyphens=False)
        yield from [f"# {line}" for line in lines] or ["#"]


def position_text(place: Position) -> str:
    """As an AIP prints it, where that is exact."""
    for text in (place.aip, _fine(place)):
        if Position.parse(text) == place:
            return text
    return f"{float(place.latitude)!r}, {float(place.longitude)!r}"


def _fine(place: Position) -> str:
    halves = []
    for degrees, width, letters in ((place.latitude, 2, "NS"), (place.longitude, 3, "EW")):
        minutes, rest = divmod(round(abs(degrees) * 36_000_000), 600_000)
        halves.append(f"{minutes // 60:0{width}}{minutes % 60:02}{rest / 10_000:07.4f}{letters[degrees < 0]}")
    return " ".join(halves)


def _plain(value: Any, move: tuple[Path, Path] | None) -> Any:
    if isinstance(value, BaseModel):
        return {
            field.alias or key: _plain(getattr(value, key), move)
            for key, field in type(value).model_fields.items()
            if getattr(value, key) != field.get_default(call_default_factory=True)
            or (key in _ALWAYS and getattr(value, key))
        }
    if isinstance(value, Mapping):
        return {str(key): _plain(each, move) for key, each in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(each, move) for each in value]
    if isinstance(value, Position):
        return position_text(value)
    if isinstance(value, Path):
        return (_moved(value, *move) if move else value).as_posix()
    return value


def _moved(file: Path, old: Path, new: Path) -> Path:
    if file.is_absolute():
        return file
    try:
        return Path(os.path.relpath(old.resolve() / file, new.resolve()))
    except ValueError:  # Windows has no relative path to another drive.
        return old.resolve() / file


def _in_order(keys: Mapping[str, Any]) -> dict[str, Any]:
    middle = [key for key in keys if key not in _TRAILING]
    return {key: keys[key] for key in (*_LEADING, *middle, *_TRAILING) if key in keys}


def _pairs(keys: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in keys.items():
        name = prefix + _key(key)
        line = f"{name} = {_inline(value)}"
        is_rows = isinstance(value, list) and value and isinstance(value[0], dict)
        if isinstance(value, dict) and value and (key == "transitions" or len(line) > _WIDTH):
            yield from _pairs(value, f"{name}.")
        elif is_rows or (isinstance(value, list) and len(line) > _WIDTH):
            yield from (f"{name} = [", *(f"  {_inline(each)}," for each in value), "]")
        else:
            yield line


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        if value.keys() & {"path", "role"}:
            value = {key: value[key] for key in (*_LEG, *value) if key in value}
        pairs = ", ".join(f"{_key(key)} = {_inline(each)}" for key, each in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, bool | int | float):
        return str(value).lower()
    return value.isoformat() if isinstance(value, date | time) else _quoted(str(value))


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _quoted(key)


def _quoted(text: str) -> str:
    escaped = (
        f"\\{sign}" if sign in '"\\' else sign if sign.isprintable() else f"\\U{ord(sign):08X}"
        for sign in text
    )
    return f'"{"".join(escaped)}"'
