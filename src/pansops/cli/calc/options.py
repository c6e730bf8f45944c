"""Options that the calculators share, and how their text is read. A flag is the design key, where there is one."""

from typing import Annotated, TypeVar, get_args

import typer

from pansops.criteria.catalogue import Category
from pansops.criteria.flight import icao_wind
from pansops.criteria.in_force import Criteria
from pansops.criteria.ranges import Range
from pansops.errors import InputError, located, suggest
from pansops.units import Length, Quantity, Speed, Temperature

_Choice = TypeVar("_Choice", bound=str)

AircraftCategory = Annotated[str | None, typer.Option("--category", help="A to E, or H.")]
IsaDeviation = Annotated[str | None, typer.Option(help="Temperature above ISA, for TAS; 15C unless given.")]
Wind = Annotated[str | None, typer.Option(help="The ICAO wind at --altitude unless given.")]
Rdh = Annotated[str, typer.Option(metavar="HEIGHT", help="Reference datum height.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV.")]


def read_quantity(flag: str, text: str | None, kind: type[Quantity], low: str, high: str) -> float:
    """In SI units."""
    with located(flag):
        if text is None:
            raise InputError(f"this is needed. Give {low} to {high}.")
        return kind(text).within(low, high).si


def read_within(flag: str, text: str | None, kind: type[Quantity], limits: Range) -> float:
    return read_quantity(flag, text, kind, f"{limits.low} {limits.unit}", f"{limits.high} {limits.unit}")


def read_choice(flag: str, text: str, choices: tuple[_Choice, ...]) -> _Choice:
    for choice in choices:
        if choice.casefold().replace(" ", "") == text.casefold().replace(" ", ""):
            return choice
    raise InputError(f"{flag}: '{text}' is not accepted. {suggest(text, choices)}")


def read_category(text: str | None) -> Category | None:
    categories: tuple[Category, ...] = get_args(Category)
    return None if text is None else read_choice("--category", text, categories)


def read_altitude(text: str | None) -> float:
    return read_quantity("--altitude", text, Length, "-500 m", "20000 m")


def read_criteria(isa_deviation: str | None) -> Criteria:
    if isa_deviation is None:
        return Criteria()
    read_quantity("--isa-deviation", isa_deviation, Temperature, "-60 C", "60 C")
    return Criteria({"isa_deviation": isa_deviation})


def read_wind(text: str | None, altitude: str | None, criteria: Criteria) -> float:
    if text is None:
        return icao_wind(read_altitude(altitude), criteria)
    return read_quantity("--wind", text, Speed, "0 kt", "250 kt")


def refuse_unused(when: str, **options: object) -> None:
    """An option that was ignored in silence would let the answer pass for another question's."""
    for name, given in options.items():
        if given is not None and given is not False:
            raise InputError(f"--{name.replace('_', '-')} has no effect {when}. Leave it out.")
