"""What differs between two sets of obstacles."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from pansops.geodesy.plane import course_and_distance
from pansops.geodesy.position import Position
from pansops.inverse.edits import STILL_M
from pansops.obstacles.records import ObstacleRecord


@dataclass(frozen=True)
class ObstacleChange:
    """`kinds` are added, removed, renamed, moved, reshaped, raised, lowered, accuracy and description."""

    obstacle: str
    description: str
    kinds: tuple[str, ...]
    position: Position
    before_m: float | None
    after_m: float | None
    moved_m: float | None = None
    former_id: str | None = None


def by_id(records: Sequence[ObstacleRecord]) -> dict[str, list[ObstacleRecord]]:
    """An obstacle may have several parts."""
    found = defaultdict(list)
    for record in records:
        found[record.id].append(record)
    return dict(found)


def _body(parts: Sequence[ObstacleRecord]) -> frozenset[object]:
    """All that an assessment depends on, in any order."""
    bodies = (
        (p.shape, p.positions, p.elevation_m, p.horizontal_accuracy_m, p.vertical_accuracy_m) for p in parts
    )
    return frozenset(Counter(bodies).items())


def _whole(part: ObstacleRecord) -> object:
    return _body([part]), part.description


def obstacle_changes(
    before: Mapping[str, Sequence[ObstacleRecord]], after: Mapping[str, Sequence[ObstacleRecord]]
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
    return tuple(sorted((each for each in found if each.kinds), key=lambda each: each.obstacle))


def _change(name: str, old: Sequence[ObstacleRecord], new: Sequence[ObstacleRecord]) -> ObstacleChange:
    first = (new or old)[0]
    # Ids may repeat. Those that stand as they stood are no part of the change.
    kept = set(map(_whole, old)) & set(map(_whole, new))
    if any(rest := [[each for each in parts if _whole(each) not in kept] for parts in (old, new)]):
        old, new = rest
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
        "moved": moved is not None and moved > STILL_M,
        "reshaped": altered
        and (len(here) != len(there) or old[0].shape != first.shape or tops[0] != tops[1]),
        "raised": now > was + 1e-6,
        "lowered": now < was - 1e-6,
        "accuracy": accuracy[0] != accuracy[1],
        "description": {each.description for each in old} != {each.description for each in new},
    }
    said = tuple(change for change, holds in changes.items() if holds)
    return ObstacleChange(name, first.description, said, first.positions[0], was, now, moved)
