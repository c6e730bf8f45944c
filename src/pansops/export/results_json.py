"""results.json."""

import json
from dataclasses import fields, is_dataclass

from pansops.assessment.results import Result


def to_json(result: Result) -> str:
    """The same inputs give the same text: no dates, no folders, and floats to a fixed number of places."""
    return json.dumps(_plain(result), indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _plain(value: object, name: str = "") -> object:
    if is_dataclass(value):
        kept = (field.name for field in fields(value) if field.metadata.get("json", True))
        return {key: _plain(getattr(value, key), key) for key in kept}
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item, name) for item in value]
    if isinstance(value, float):
        if name.endswith(("risk", "contribution")):
            return float(f"{value:.2e}")
        return round(float(value), 8 if name.endswith(("latitude", "longitude", "value")) else 3) + 0.0
    return value
