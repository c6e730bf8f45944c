"""results.json."""

import json
from dataclasses import fields, is_dataclass
from datetime import datetime


def to_json(result: object) -> str:
    """The same inputs give the same text: no date of the run, no folders, and floats to a fixed number of places."""
    return json.dumps(_plain(result), indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _plain(value: object, name: str = "") -> object:
    if isinstance(value, float):
        if name.endswith(("risk", "contribution", "p_value", "probability")):
            return float(f"{value:.2e}")
        return round(float(value), 8 if name.endswith(("latitude", "longitude", "value")) else 3) + 0.0
    if value is None or isinstance(value, str | int):
        return value
    if is_dataclass(value):
        kept = (field.name for field in fields(value) if field.metadata.get("json", True))
        return {key: _plain(getattr(value, key), key) for key in kept}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item, name) for item in value]
    if isinstance(value, datetime):
        return value.isoformat(timespec="milliseconds").replace("+00:00", "Z")
    if rows := getattr(value, "iter_rows", None):
        return [{key: _plain(item, key) for key, item in row.items()} for row in rows(named=True)]
    return value
