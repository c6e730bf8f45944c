"""What differs between two designs."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from pansops.design.model import Design
from pansops.design.sources import Obstacle
from pansops.design.writing import position_text
from pansops.geodesy.plane import course_and_distance
from pansops.geodesy.position import Position
from pansops.units import Quantity

STILL_M = 0.005


@dataclass(frozen=True)
class KeyChange:
    """None where the key is absent."""

    key: str
    before: str | None
    after: str | None


@dataclass(frozen=True)
class FixMove:
    fix: str
    before: Position
    after: Position
    distance_m: float
    true_bearing_deg: float


def key_changes(before: Design, after: Design) -> tuple[KeyChange, ...]:
    """Obstacles written in a design are compared with the other obstacles, not here."""
    old, new = (
        dict(each) | {"obstacles": tuple(one for one in each.obstacles if not isinstance(one, Obstacle))}
        for each in (before, after)
    )
    return tuple(_differences("", old, new, (before.folder, after.folder)))


def _keys(value: Any) -> Mapping[str, Any] | None:
    if isinstance(value, BaseModel):
        return {field.alias or key: getattr(value, key) for key, field in type(value).model_fields.items()}
    return value if isinstance(value, Mapping) else None


def _differences(path: str, old: Any, new: Any, folders: tuple[Path, Path]) -> Iterator[KeyChange]:
    old_keys, new_keys = _keys(old), _keys(new)
    if old_keys is not None and new_keys is not None and type(old) is type(new):
        for key in dict.fromkeys((*old_keys, *new_keys)):
            yield from _differences(
                f"{path}.{key}" if path else key, old_keys.get(key), new_keys.get(key), folders
            )
    elif isinstance(old, tuple) and isinstance(new, tuple) and any(map(_keys, (*old, *new))):
        # Aligned, so that an inserted leg does not show as a change of every leg after it.
        names, new_names = ([_text(getattr(row, "fix", None) or row) for row in rows] for rows in (old, new))
        for _, start, end, new_start, new_end in SequenceMatcher(
            None, names, new_names, autojunk=False
        ).get_opcodes():
            for was, now in zip_longest(range(start, end), range(new_start, new_end)):
                yield from _differences(
                    f"{path}[{(was if now is None else now) + 1}]",
                    None if was is None else old[was],
                    None if now is None else new[now],
                    folders,
                )
    elif _text(old) != _text(new) and not _is_respelled(old, new, folders):
        yield KeyChange(path, _text(old), _text(new))


def _is_respelled(old: Any, new: Any, folders: tuple[Path, Path]) -> bool:
    """The same quantity with other digits, or the same file by another path."""
    if isinstance(old, Path) and isinstance(new, Path):
        return (folders[0] / old).resolve() == (folders[1] / new).resolve()
    return isinstance(old, Quantity) and type(old) is type(new) and (old.si, old.unit) == (new.si, new.unit)


def _text(value: Any) -> str | None:
    if value is None:
        return None
    if isinstance(value, BaseModel):
        value = {
            field.alias or key: getattr(value, key)
            for key, field in type(value).model_fields.items()
            if key == "type" or getattr(value, key) != field.get_default(call_default_factory=True)
        }
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{key} = {_text(each)}' for key, each in value.items())} }}"
    if isinstance(value, tuple):
        return f"[{', '.join(str(_text(each)) for each in value)}]"
    if isinstance(value, Position):
        return position_text(value)
    if isinstance(value, bool):
        return str(value).lower()
    return value.as_posix() if isinstance(value, Path) else str(value)


def _places(design: Design) -> dict[str, Position]:
    names = (*(f"RW{name}" for name in design.runways), *design.navaids, *design.fixes)
    return {name: design.position_of(name) for name in names}


def fix_moves(before: Design, after: Design) -> tuple[FixMove, ...]:
    """With those that moved only because the fix that defines them did."""
    old, moves = _places(before), []
    for name, place in _places(after).items():
        if name in old:
            bearing, distance = course_and_distance(old[name], place)
            if distance > STILL_M:
                moves.append(FixMove(name, old[name], place, distance, bearing))
    return tuple(moves)
