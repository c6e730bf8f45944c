"""Every public name, a line each, so that two releases can be compared."""

import csv
import dataclasses
import inspect
import json
import typing

import typer
from typer.core import TyperArgument

import pansops
from pansops.cli.commands import app
from pansops.design.schema import json_schema
from pansops.results import Result

# The methods and properties that the manual names. A class's others are private.
MEMBERS = {
    "AssessmentResult": "areas construction penetrations surfaces tracks waypoints",
    "Design": "position_of replace",
    "FasBlock": "crc decode encode",
    "ImportedDesign": "save",
    "LimitsResult": "at raster",
    "Position": "aip parse",
    "ProcedureResult": "deviations failed_checks minimum valid",
    "TrafficResult": "profile_table",
}


def names():
    return {*_commands("pansops", typer.main.get_command(app)), *_python(), *_keys(), *_results()}


def files(folder):
    """What the demo writes, with the columns of each table."""
    for path in folder.rglob("*.*"):
        name = path.relative_to(folder).as_posix()
        yield f"file {name}"
        if path.suffix == ".csv":
            with path.open(encoding="utf-8-sig", newline="") as file:
                yield from (f"file {name} column {each}" for each in next(csv.reader(file)))


def _commands(name, command):
    yield f"command {name}"
    arguments = [each for each in command.params if isinstance(each, TyperArgument)]
    for number, each in enumerate(arguments, 1):
        yield f"command {name} argument {number} {each.metavar}{' optional' * (not each.required)}"
    for each in command.params:
        if each not in arguments:
            yield from (f"command {name} {flag}" for flag in (*each.opts, *each.secondary_opts))
    for word, each in getattr(command, "commands", {}).items():
        yield from _commands(f"{name} {word}", each)


def _python():
    for name in pansops.__all__:
        found = getattr(pansops, name)
        yield from _signature(name, found)
        for member in MEMBERS.get(name, "").split() + ["passed"] * hasattr(found, "passed"):
            yield from _signature(f"{name}.{member}", getattr(found, member))
        if hasattr(found, "model_fields"):
            yield from (f"python {name}({key})" for key in found.model_fields)
        elif dataclasses.is_dataclass(found) and not name.endswith("Result"):
            yield from (f"python {name}.{each.name}" for each in dataclasses.fields(found))


def _signature(name, found):
    yield f"python {name}"
    if inspect.isroutine(found):
        parameters = [each for each in inspect.signature(found).parameters.values() if each.name != "self"]
        for number, each in enumerate(parameters, 1):
            place = "" if each.kind is each.KEYWORD_ONLY else f" position {number}"
            yield f"python {name}({each.name}){place}{' optional' * (each.default is not each.empty)}"


def _keys():
    schema = json.loads(json_schema())
    for table, keys in {"Design": schema, **schema["$defs"]}.items():
        for key, value in keys.get("properties", {}).items():
            yield f"key {table}.{key}{' optional' * (key not in keys.get('required', ()))}"
            yield from (f"key {table}.{key} = {each}" for each in _choices(value))


def _choices(schema):
    if isinstance(schema, dict):
        yield from schema.get("enum", [schema["const"]] if "const" in schema else [])
    for each in schema.values() if isinstance(schema, dict) else schema if isinstance(schema, list) else ():
        yield from _choices(each)


def _results():
    for name in pansops.__all__:
        if inspect.isclass(found := getattr(pansops, name)) and issubclass(found, Result):
            yield from _stored(f"result {name}", found)


def _stored(path, kind):
    if dataclasses.is_dataclass(kind):
        for each in dataclasses.fields(kind):
            if each.metadata.get("json", True):
                assert not isinstance(each.type, str), f"{path}.{each.name} hides its type"
                yield f"{path}.{each.name}"
                yield from _stored(f"{path}.{each.name}", each.type)
    for each in typing.get_args(kind):
        yield from _stored(path, each)
