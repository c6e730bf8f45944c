"""Options that the calculators share, and how their text is read."""

from typing import Annotated, TypeVar, get_args

import typer

from pansops.criteria.catalogue import Category
from pansops.errors import InputError, located, suggest
from pansops.units import Quantity

_Quantity = TypeVar("_Quantity", bound=Quantity)
_Choice = TypeVar("_Choice", bound=str)

AircraftCategory = Annotated[str | None, typer.Option("--category", help="A to E, or H.")]
WholeTable = Annotated[bool, typer.Option("--table", help="Print the whole table.")]
Csv = Annotated[bool, typer.Option("--csv", help="Print CSV.")]


def read_quantity(option: str, text: str | None, kind: type[_Quantity], low: str, high: str) -> _Quantity:
    with located(option):
        if text is None:
            raise InputError(f'this is needed, such as "{kind.EXAMPLE}".')
        return kind(text).within(low, high)


def read_choice(option: str, text: str, choices: tuple[_Choice, ...]) -> _Choice:
    for choice in choices:
        if choice.casefold().replace(" ", "") == text.casefold().replace(" ", ""):
            return choice
    raise InputError(f"{option}: '{text}' is not accepted. {suggest(text, choices)}")


def read_category(text: str | None) -> Category | None:
    categories: tuple[Category, ...] = get_args(Category)
    return read_choice("--category", text, categories) if text else None
