"""Turns pydantic's findings into a line that a designer can act on."""

from collections.abc import Iterator, Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from pansops.errors import suggest

_SHOWN = 5
_EXPECTED = {
    "tuple_type": "a list in [ ]",
    "dict_type": "a table",
    "model_type": "a table",
    "string_type": "text in quotes",
    "path_type": "a file name in quotes",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
}


def describe(error: ValidationError, model: type[BaseModel]) -> str:
    findings = error.errors()
    # A misspelt key is also a missing one, and a list of bad entries is also too short.
    misspelt = {found["loc"][:-1] for found in findings if found["type"] == "extra_forbidden"}
    findings = [
        found
        for found in findings
        if not (found["type"] == "missing" and found["loc"][:-1] in misspelt)
        and not (found["type"] == "too_short" and len(found["input"]) >= found["ctx"]["min_length"])
    ]
    lines = [_line(found, model) for found in findings[:_SHOWN]]
    if len(findings) > _SHOWN:
        lines.append(f"… and {len(findings) - _SHOWN} more.")
    return "\n".join(lines)


def _line(found: ErrorDetails, model: type[BaseModel]) -> str:
    # Union members are tagged <like this>; they are not part of the file.
    place = [part for part in found["loc"] if not str(part).startswith("<") and part != "[key]"]
    if found["type"] == "extra_forbidden" and str(found["loc"][-1]).startswith("<"):
        place.append(found["loc"][-1])
    key = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in place).lstrip(".")
    kind, given = found["type"], found["input"]
    if kind == "extra_forbidden":
        problem = f"unknown key. {suggest(str(place[-1]), _keys(model, found['loc'][:-1]))}"
    elif kind == "missing":
        problem = "this key is required."
    elif kind == "value_error":
        problem = str(found["ctx"]["error"])
    elif kind == "literal_error":
        problem = f"{given!r} is not accepted. Use {found['ctx']['expected']}."
    elif kind == "procedure_type":
        found_type = given.get("type") if isinstance(given, dict) else None
        problem = "type is missing" if found_type is None else f"type {found_type!r} is not implemented"
        problem = f"{problem}. {found['msg']}."
    elif kind == "too_short":
        problem = f"needs at least {found['ctx']['min_length']}, and has {len(given)}."
    elif kind in _EXPECTED:
        problem = f"found {_brief(given)}; expected {_EXPECTED[kind]}."
    else:
        problem = f"found {_brief(given)}. {found['msg']}."
    return f"{key}: {problem}" if key else problem


def _brief(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:60] + "…"


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models(argument)


def _keys(model: type[BaseModel], location: Sequence[str | int]) -> list[str]:
    """The keys that the table at `location` accepts."""
    models = [model]
    for part in location:
        tagged = [
            each
            for each in models
            if "type" in each.model_fields and f"<{each.model_fields['type'].default}>" == part
        ]
        models = tagged or models
        fields = [each.model_fields[str(part)] for each in models if part in each.model_fields]
        models = [inner for field in fields for inner in _models(field.annotation)] or models
    return [field.alias or name for each in models for name, field in each.model_fields.items()]
