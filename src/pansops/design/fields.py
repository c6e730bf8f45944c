"""The kinds of value in a design, each read from text and written back as text."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, Self, cast

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationError,
)

from pansops import units
from pansops.design.messages import describe
from pansops.errors import InputError
from pansops.geodesy.position import Position

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class _Reporting(ModelMetaclass):
    """Lets a script meet the same errors as a file does."""

    def __call__(cls, *args: Any, **values: Any) -> Any:
        try:
            return super().__call__(*args, **values)
        except ValidationError as error:
            raise InputError(describe(error, cast(type[BaseModel], cls))) from None


class Model(BaseModel, metaclass=_Reporting):
    model_config = ConfigDict(extra="forbid", frozen=True, populate_by_name=True, defer_build=True)

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some keys changed."""
        return type(self)(**(dict(self) | changes))


def _from_text(kind: type, parse: Callable[[str], object], hint: str, example: str) -> PlainValidator:
    return PlainValidator(
        lambda value: value if isinstance(value, kind) else parse(str(value)),
        json_schema_input_type=Annotated[str, Field(description=hint, examples=[example])],
    )


def _quantity(kind: type[units.Quantity]) -> PlainValidator:
    return _from_text(kind, kind, f"{kind.KIND.capitalize()}, with {' or '.join(kind.UNITS)}", kind.EXAMPLE)


def within(low: str, high: str) -> AfterValidator:
    """Refuse a quantity outside the range in which it can make sense."""
    return AfterValidator(lambda value: value.within(low, high))


_AS_TEXT = PlainSerializer(str, return_type=str)


def _name(text: str) -> str:
    if not text.strip() or not text.isprintable():
        raise InputError(f"{text!r} is not a name. Use printable characters.")
    return text


Name = Annotated[str, AfterValidator(_name)]
_POSITION = _from_text(Position, Position.parse, "On WGS 84, latitude first", "442819.04N 0730911.79W")
Place = Annotated[Position, _POSITION, _AS_TEXT]
Length = Annotated[units.Length, _quantity(units.Length), _AS_TEXT]
Speed = Annotated[units.Speed, _quantity(units.Speed), _AS_TEXT]
Angle = Annotated[units.Angle, _quantity(units.Angle), _AS_TEXT]
Duration = Annotated[units.Duration, _quantity(units.Duration), _AS_TEXT]
Ratio = Annotated[units.Ratio, _quantity(units.Ratio), _AS_TEXT]
Pressure = Annotated[units.Pressure, _quantity(units.Pressure), _AS_TEXT]
Mass = Annotated[units.Mass, _quantity(units.Mass), _AS_TEXT]
Course = Annotated[units.Course, _quantity(units.Course), _AS_TEXT]
Variation = Annotated[units.Variation, _quantity(units.Variation), _AS_TEXT]
Temperature = Annotated[units.Temperature, _quantity(units.Temperature), _AS_TEXT, within("-90 C", "60 C")]

Elevation = Annotated[Length, within("-500 m", "9000 m")]
Altitude = Annotated[Length, within("-500 m", "45000 ft")]
Allowance = Annotated[Length, within("0 m", "5000 m")]
