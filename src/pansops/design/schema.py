"""The JSON Schema of the design file, as a TOML editor needs it."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from pansops.criteria.catalogue import CATALOGUE
from pansops.design.model import Design


class _ForToml(GenerateJsonSchema):
    """TOML has no null: a key is given or left out."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        found = super().default_schema(schema)
        if isinstance(found.get("default"), dict | None):
            found.pop("default", None)
        return found

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


def json_schema() -> str:
    """It checks keys and their kinds. Units, ranges and references are checked when a design is loaded."""
    schema = Design.model_json_schema(schema_generator=_ForToml)
    kinds = schema.pop("$defs")
    schema["required"].insert(0, "format")
    for table in (schema, *kinds.values()):
        keys = table.get("properties", {})
        if "criteria" in keys:
            keys["criteria"] = {"$ref": "#/$defs/Criteria"}
        if "criteria" in keys and "type" in keys:
            table["required"] = list(dict.fromkeys(["type", *table.get("required", ())]))
    kinds["Criteria"] = {
        "description": "Overrides, which the report lists as deviations",
        "type": "object",
        "additionalProperties": False,
        "properties": {
            key: {"type": "string", "default": each.value.text, "description": each.meaning}
            for key, each in CATALOGUE.items()
        },
    }
    whole = {
        "$schema": _ForToml.schema_dialect,
        **schema,
        "title": "pansops design, format 1",
        "$defs": kinds,
    }
    return json.dumps(whole, indent=1) + "\n"
