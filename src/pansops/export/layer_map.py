"""An office's names, colours and CRS for DXF layers."""

import re
import tomllib
from fnmatch import fnmatchcase
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, ValidationError

from pansops.design.fields import Model
from pansops.design.messages import describe
from pansops.design.model import Design
from pansops.errors import InputError, suggest
from pansops.resources import TEMPLATES
from pansops.tabular.text import decode, read_bytes

Colour = Annotated[int, Field(ge=1, le=255)]
Linetype = Literal["CONTINUOUS", "DASHED", "DOTTED"]

_FILE = "dxf/layers.toml"


def _layer_name(name: str) -> str:
    if not re.fullmatch(r"(?:[A-Za-z0-9_$-]|\{layer\}|\{procedure\}){1,100}", name):
        raise InputError(
            f"{name!r} is no layer name. Use letters, digits, _, - and $, with {{layer}} or {{procedure}}."
        )
    return name


class Rule(Model):
    match: str
    name: Annotated[str, AfterValidator(_layer_name)] = "{layer}"
    colour: Colour | None = None
    linetype: Linetype | None = None
    on: bool | None = None


class LayerMap(Model):
    crs: str | None = None
    colours: dict[str, Colour] = Field(default_factory=dict)
    layers: tuple[Rule, ...] = ()

    def rule(self, layer: str) -> Rule:
        return next((each for each in self.layers if fnmatchcase(layer, each.match.upper())), _AS_IT_IS)


_AS_IT_IS = Rule(match="*")


def layer_map(design: Design) -> LayerMap:
    """The design's own, with the bundled colours for what it leaves out."""
    bundled = LayerMap(**tomllib.loads((TEMPLATES / _FILE).read_text(encoding="utf-8")))
    if not (folder := design.templates_folder) or not (folder / _FILE).exists():
        return bundled
    name = f"{design.templates}/{_FILE}"
    try:
        own = LayerMap.model_validate(tomllib.loads(decode(read_bytes(folder / _FILE, name), name).text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{name}: not valid TOML: {error}.") from None
    except ValidationError as error:
        raise InputError(f"{name}: {describe(error, LayerMap)}") from None
    for key in own.colours.keys() - bundled.colours.keys():
        raise InputError(f"{name}: colours.{key}: no layer holds that. {suggest(key, bundled.colours)}")
    return own.replace(colours=bundled.colours | own.colours)
