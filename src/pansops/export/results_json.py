"""results.json."""

import math
from dataclasses import fields, is_dataclass
from datetime import datetime
from functools import cache
from typing import Any

import pydantic_core


def to_json(result: object) -> str:
    """The same inputs give the same text: no date of the run, no folders, and floats to a fixed number of places."""
    return pydantic_core.to_json(_plain(result), indent=1).decode() + "\n"


@cache
def _kept(kind: Any) -> dict[str, bool]:
    """The stored fields, and whether each is precise."""
    return {each.name: "precise" in each.metadata for each in fields(kind) if each.metadata.get("json", True)}


def _plain(value: object, name: str = "", precise: bool = False) -> object:
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ValueError(f"{name} is {value}, which JSON cannot hold.")
        if name.endswith(("risk", "contribution", "p_value", "probability")):
            return float(f"{value:.2e}")
        return (
            round(float(value), 8 if precise or name.endswith(("latitude", "longitude", "value")) else 3)
            + 0.0
        )
    if value is None or isinstance(value, str | int):
        return value
    if is_dataclass(value):
        return {key: _plain(getattr(value, key), key, fine) for key, fine in _kept(value.__class__).items()}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item, name) for item in value]
    if isinstance(value, datetime):
        return value.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    if rows := getattr(value, "iter_rows", None):
        return [{key: _plain(item, key) for key, item in row.items()} for row in rows(named=True)]
    return value
