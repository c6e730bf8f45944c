"""Applies a DOF change file to the DOF obstacles read before it."""

from collections import defaultdict
from collections.abc import Collection

from pansops.errors import counted
from pansops.obstacles.records import Exclusion, ObstacleRecord, Reading


def apply_changes(
    standing: Reading, dofs: Collection[str], changes: Reading, actions: dict[int, str]
) -> None:
    """`actions` is by line. An obstacle goes only if it is as the change file expects, or it may be newer."""
    by_id = defaultdict(list)
    for record in standing.records:
        if record.source in dofs:
            by_id[record.id].append(record)
    removed: set[int] = set()
    old: dict[str, ObstacleRecord] = {}
    unexpected: dict[str, None] = {}
    added = []

    def exclude(record: ObstacleRecord, reason: str) -> None:
        standing.exclusions.append(Exclusion(record.source, record.row, record.id, reason, False))

    def remove(expected: ObstacleRecord | None, change: ObstacleRecord, verb: str) -> None:
        for record in by_id[change.id].copy():
            if expected and _same(record, expected):
                by_id[change.id].remove(record)
                removed.add(id(record))
                exclude(record, f"{verb} by {change.source}, line {change.row}.")
            else:
                unexpected[change.id] = None

    for change in changes.records:
        action = actions[change.row]
        if action == "OLD":
            old[change.id] = change
            exclude(change, "the state before a change.")
        elif action in ("DISMANTLE", "REMOVE"):
            remove(change, change, "dismantled" if action == "DISMANTLE" else "removed")
            exclude(change, "the notice that it is gone.")
        else:
            # The change may be in the earlier file already.
            applied = any(_same(record, change) for record in by_id[change.id])
            before = old.pop(change.id, None)
            if applied and not (before and _same(before, change)):
                exclude(change, "an earlier file has this change already.")
            else:
                remove(before, change, "replaced")
                by_id[change.id].append(change)
                added.append(change)
    standing.records[:] = [each for each in (*standing.records, *added) if id(each) not in removed]
    standing.exclusions += changes.exclusions
    standing.warnings += changes.warnings
    if unexpected:
        standing.warnings.append(
            f"{changes.records[0].source}: {counted(len(unexpected), 'obstacle is', 'obstacles are')} "
            f"not as it expects in the earlier files, such as {next(iter(unexpected))}. Each is kept too. "
            "Check the files' dates and order."
        )


def _same(one: ObstacleRecord, other: ObstacleRecord) -> bool:
    here, there = one.positions[0], other.positions[0]
    # The decimal degrees of the DOF CSV have six places.
    apart_deg = max(abs(here.latitude - there.latitude), abs(here.longitude - there.longitude))
    return apart_deg < 2e-6 and one.elevation_m == other.elevation_m
