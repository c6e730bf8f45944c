"""Every design key and results key of the commands on traffic, simulation and wind is in its page."""

import re
from dataclasses import fields, is_dataclass
from typing import get_args, get_type_hints

import pytest
from building import ROOT
from pydantic import BaseModel

import pansops
from pansops.design.conflict import Conflict
from pansops.design.provenance import Input
from pansops.design.validation import Validation
from pansops.procedures.layout import TurnParameters
from pansops.results import Finding, Result
from pansops.wind.channel_map import ChannelMap

ELSEWHERE = Input, Finding, TurnParameters, pansops.Position
COMMON = {each.name for each in fields(Result)} | {"aerodrome", "warnings", "inputs"}


def keys(kind):
    if kind in ELSEWHERE:
        return set()
    if isinstance(kind, type) and issubclass(kind, BaseModel):
        inner = {name: each.annotation for name, each in kind.model_fields.items()}
    elif isinstance(kind, type) and is_dataclass(kind) and kind.__module__ != "pansops.units":
        hints = get_type_hints(kind)
        inner = {each.name: hints[each.name] for each in fields(kind) if each.metadata.get("json", True)}
    else:
        return set().union(*map(keys, get_args(kind)))
    return set(inner).union(*map(keys, inner.values()))


@pytest.mark.parametrize(
    ("pages", "kinds"),
    [
        ("traffic recordings performance", (pansops.TrafficResult, pansops.Traffic)),
        ("validation traffic", (pansops.ValidationResult, Validation)),
        ("conflict traffic", (pansops.ConflictResult, Conflict)),
        ("flying validation", (pansops.FlyResult,)),
        ("wind", (pansops.WindResult, ChannelMap)),
    ],
)
def test_every_key_is_in_the_manual(pages, kinds):
    text = "".join((ROOT / f"docs/{page}.md").read_text(encoding="utf-8") for page in pages.split())
    quoted = re.findall(r"\w+", " ".join(re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL)))
    assert set().union(*map(keys, kinds)) - COMMON - set(quoted) == set()
