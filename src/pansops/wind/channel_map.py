"""The channel map: which column is which quantity, its unit and calibration, and the aircraft's data."""

import re
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, ValidationError, field_validator

from pansops.design.fields import Duration, Mass, Model, Name, Speed, Variation, within
from pansops.design.loading import parse
from pansops.design.messages import describe
from pansops.errors import InputError, located, suggest
from pansops.resources import TEMPLATES
from pansops.tabular.text import decode, read_bytes
from pansops.units import FT, plain
from pansops.wind.quantities import KINDS, factor

Number = Annotated[float, Field(ge=-1e9, le=1e9, strict=True)]
_AREA = re.compile(r"(\d{1,5}(?:\.\d+)?) *(m|ft)\^?[2²]")


class ChannelSource(Model):
    """The value is `scale` × recorded + `offset`, in `unit`. `dropouts` are as recorded."""

    column: Name
    unit: str | None = None
    scale: Number = 1.0
    offset: Number = 0.0
    dropouts: tuple[Number, ...] = ()
    noise: Annotated[float, Field(gt=0, le=1e4, strict=True)] | None = None
    delay: Annotated[Duration, within("-10 s", "10 s")] | None = None


class MappedAircraft(Model):
    name: Name | None = None
    mass: Annotated[Mass, within("100 kg", "700 t")] | None = None
    wing_area: str | None = None
    side_force_slope: Annotated[float, Field(ge=-5, le=-0.05)] | None = None
    crosswind_limit: Annotated[Speed, within("5 kt", "60 kt")] | None = None
    approach_speed: Annotated[Speed, within("20 kt", "250 kt")] | None = None
    sink_rate_limit: Annotated[Speed, within("0.5 m/s", "10 m/s")] | None = None

    @field_validator("wing_area", mode="before")
    @classmethod
    def _is_area(cls, text: object) -> object:
        if text is not None:
            _square_metres(str(text))
        return text

    @property
    def wing_area_m2(self) -> float | None:
        return _square_metres(self.wing_area) if self.wing_area else None


def _square_metres(text: str) -> float:
    found = _AREA.fullmatch(plain(text))
    if not found or not 2 <= (area := float(found[1]) * (FT**2 if found[2] == "ft" else 1)) <= 1000:
        raise InputError(f'{text!r} is not a wing area. Give 2 to 1000 m2, such as "125 m2" or "1341 ft2".')
    return area


class ChannelMap(Model):
    format: Literal[1] = 1
    description: str | None = None
    variation: Variation | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    ignore: tuple[str, ...] = ()
    aircraft: MappedAircraft = Field(default_factory=MappedAircraft)
    channels: dict[str, ChannelSource] = Field(default_factory=dict)

    @field_validator("channels", mode="before")
    @classmethod
    def _name_alone(cls, channels: object) -> object:
        if not isinstance(channels, dict):
            return channels
        return {key: {"column": each} if isinstance(each, str) else each for key, each in channels.items()}

    @field_validator("channels", "ignore")
    @classmethod
    def _known(cls, named: dict[str, ChannelSource] | tuple[str, ...]) -> object:
        for key in named:
            if key not in KINDS:
                raise InputError(f"{key!r} is not a channel. {suggest(key, KINDS, len(KINDS))}")
            if isinstance(named, dict) and (unit := named[key].unit):
                with located(key):
                    factor(key, unit)
        return named


def map_path(name: str | Path) -> Path:
    """A file, or the name of a bundled map."""
    bundled = {path.stem: path for path in sorted((TEMPLATES / "recorder").glob("*.toml"))}
    if Path(name).is_file():
        return Path(name)
    if str(name) in bundled:
        return bundled[str(name)]
    raise InputError(f"{name}: no such file. Give a channel map, or a bundled one: {', '.join(bundled)}.")


def load_map(path: Path) -> ChannelMap:
    text = decode(read_bytes(path, str(path)), str(path)).text
    try:
        document = parse(text)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f'{path}: not valid TOML: {error}. Text goes in straight quotes, like "kt".'
        ) from None
    try:
        return ChannelMap.model_validate(document)
    except ValidationError as error:
        lines = describe(error, ChannelMap).splitlines()
        raise InputError("\n".join(f"{path}: {line}" for line in lines)) from None
