"""What differs between two designs, and between two sets of obstacles."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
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
from pansops.obstacles.records import Record
from pansops.units import Quantity

_STILL_M = 0.005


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


@dataclass(frozen=True)
class ObstacleChange:
    """`changes` are added, removed, renamed, moved, reshaped, raised, lowered, accuracy and description."""

    id: str
    description: str
    changes: tuple[str, ...]
    position: Position
    before_m: float | None
    after_m: float | None
    moved_m: float | None = None
    former_id: str | None = None


def key_changes(before: Design, after: Design) -> tuple[KeyChange, ...]:
    """Obstacles written in a design are compared with the other obstacles, not here."""
    old, new = (
        dict(each) | {"obstacles": tuple(one for one in each.obstacles if not isinstance(one, Obstacle))}
        for each in (before, after)
    )
    return tuple(_differences("", old, new))


def _keys(value: Any) -> Mapping[str, Any] | None:
    if isinstance(value, BaseModel):
        return {field.alias or key: getattr(value, key) for key, field in type(value).model_fields.items()}
    return value if isinstance(value, Mapping) else None


def _differences(path: str, old: Any, new: Any) -> Iterator[KeyChange]:
    old_keys, new_keys = _keys(old), _keys(new)
    if old_keys is not None and new_keys is not None and type(old) is type(new):
        for key in dict.fromkeys((*old_keys, *new_keys)):
            yield from _differences(f"{path}.{key}" if path else key, old_keys.get(key), new_keys.get(key))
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
                )
    elif _text(old) != _text(new) and not _same_quantity(old, new):
        yield KeyChange(path, _text(old), _text(new))


def _same_quantity(old: Any, new: Any) -> bool:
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


def places(design: Design) -> dict[str, Position]:
    names = (*(f"RW{name}" for name in design.runways), *design.navaids, *design.fixes)
    return {name: design.position_of(name) for name in names}


def fix_moves(before: Design, after: Design) -> tuple[FixMove, ...]:
    """With those that moved only because the fix that defines them did."""
    old, moves = places(before), []
    for name, place in places(after).items():
        if name in old:
            bearing, distance = course_and_distance(old[name], place)
            if distance > _STILL_M:
                moves.append(FixMove(name, old[name], place, distance, bearing))
    return tuple(moves)


def by_id(records: Sequence[Record]) -> dict[str, list[Record]]:
    """An obstacle may have several parts."""
    found = defaultdict(list)
    for record in records:
        found[record.id].append(record)
    return dict(found)


def _body(parts: Sequence[Record]) -> frozenset[object]:
    """All that an assessment depends on, in any order."""
    bodies = (
        (p.shape, p.positions, p.elevation_m, p.horizontal_accuracy_m, p.vertical_accuracy_m) for p in parts
    )
    return frozenset(Counter(bodies).items())


def obstacle_changes(
    before: Mapping[str, Sequence[Record]], after: Mapping[str, Sequence[Record]]
) -> tuple[ObstacleChange, ...]:
    """By id; but one that stands as it stood under another id is the same, since rows are renumbered."""
    old = {name: parts for name, parts in before.items() if parts != after.get(name)}
    new = {name: parts for name, parts in after.items() if parts != before.get(name)}
    found = []
    for name in [name for name in new if name in old and _body(old[name]) == _body(new[name])]:
        found.append(_change(name, old.pop(name), new.pop(name)))
    former = {_body(parts): name for name, parts in old.items()}
    for name, parts in list(new.items()):
        if (was := former.pop(_body(parts), None)) is not None:
            del old[was], new[name]
            top = max(each.elevation_m for each in parts)
            found.append(
                ObstacleChange(
                    name, parts[0].description, ("renamed",), parts[0].positions[0], top, top, None, was
                )
            )
    found += [_change(name, old.get(name, ()), new.get(name, ())) for name in new | old]
    return tuple(sorted((each for each in found if each.changes), key=lambda each: each.id))


def _change(name: str, old: Sequence[Record], new: Sequence[Record]) -> ObstacleChange:
    first = (new or old)[0]
    was, now = (max((each.elevation_m for each in parts), default=None) for parts in (old, new))
    if was is None or now is None:
        return ObstacleChange(
            name, first.description, ("added" if new else "removed",), first.positions[0], was, now
        )
    moved, altered = None, _body(old) != _body(new)
    here, there = ([place for each in parts for place in each.positions] for parts in (old, new))
    if altered and len(here) == len(there) and here != there:
        moved = max(course_and_distance(*pair)[1] for pair in zip(here, there, strict=True))
    accuracy = [
        {(each.horizontal_accuracy_m, each.vertical_accuracy_m) for each in parts} for parts in (old, new)
    ]
    tops = [sorted(each.elevation_m for each in parts)[:-1] for parts in (old, new)]
    changes = {
        "moved": moved is not None and moved > _STILL_M,
        "reshaped": altered
        and (len(here) != len(there) or old[0].shape != first.shape or tops[0] != tops[1]),
        "raised": now > was + 1e-6,
        "lowered": now < was - 1e-6,
        "accuracy": accuracy[0] != accuracy[1],
        "description": {each.description for each in old} != {each.description for each in new},
    }
    said = tuple(change for change, holds in changes.items() if holds)
    return ObstacleChange(name, first.description, said, first.positions[0], was, now, moved)
