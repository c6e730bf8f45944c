"""Columns of text or numbers as the numbers, identities and flags that they stand for."""

from collections.abc import Callable
from functools import partial

import polars as pl

from pansops.errors import InputError
from pansops.geodesy.position import parse_coordinate
from pansops.tabular.numbers import AmbiguityError, parse_number
from pansops.units import plain

BLANKS = ["", "-", "--", "?", "NAN", "NULL", "NONE", "N/A", "#N/A", "NA", "<NA>", "NAT", "\\N"]
_FLAGS = {
    **dict.fromkeys(("TRUE", "T", "YES", "Y", "1", "1.0", "-1", "GROUND", "GND", "WAHR", "VRAI"), True),
    **dict.fromkeys(("FALSE", "F", "NO", "N", "0", "0.0", "AIR", "AIRBORNE", "FALSCH", "FAUX"), False),
}


def numbers(cells: pl.Series, decimal: str | None, comma: bool, unit: str = "") -> pl.Series:
    """Null for a blank, and NaN for what is no number. `comma` says that the file has decimal commas."""
    if cells.dtype != pl.String:
        values = cells.cast(pl.Float64, strict=False).fill_nan(None)
    else:
        simple = cells.str.replace(".", "x", literal=True).str.replace(",", ".") if comma else cells
        values = simple.cast(pl.Float64, strict=False).fill_nan(None)
        if values.null_count() > cells.null_count():
            parse = partial(_parse, str(cells.name), decimal, comma, unit)
            values = _fill(values, simple, cells, parse)
    return values


def refuse_doubtful_points(cells: pl.Series) -> None:
    """Refuses a column such as 900, 4.500, in which nothing shows the point to be a decimal mark."""
    cells = cells.str.strip_chars()
    either = cells.str.contains(r"^[+-]?[1-9][0-9]{0,2}\.[0-9]{3}$")
    if either.any() and not cells.filter(~either).str.contains(r"\.[0-9]*[1-9]|[0-9]{4}").any():
        parse_number(cells.filter(either)[0], trusted="")


def _parse(name: str, decimal: str | None, comma: bool, unit: str, cell: str) -> float:
    if name == "latitude":
        return parse_coordinate(cell, "latitude")
    if name == "longitude":
        return parse_coordinate(cell, "longitude")
    return parse_number(cell.removesuffix(unit).strip(), decimal, "," if comma else ".")


def _fill(values: pl.Series, simple: pl.Series, cells: pl.Series, parse: Callable[[str], float]) -> pl.Series:
    """Only the cells that polars cannot read go through the slower, general reader."""
    values = values.fill_null(simple.str.strip_chars().cast(pl.Float64, strict=False).fill_nan(None))
    found: dict[str, float | None] = {}
    for cell in cells.filter(values.is_null()).drop_nulls().unique(maintain_order=True):
        text = plain(cell).lstrip("'")
        try:
            found[cell] = None if text.upper() in BLANKS else parse(text)
        except AmbiguityError:
            raise
        except InputError:
            found[cell] = float("nan")
    if not found:
        return values
    return values.fill_null(cells.replace_strict(found, default=None, return_dtype=pl.Float64))


def _text(cells: pl.Expr) -> pl.Expr:
    # A spreadsheet keeps leading zeros by ="0123" or '0123.
    text = cells.cast(pl.String).str.normalize("NFKC").str.strip_chars(" \t\u200b\0").str.strip_prefix('="')
    return text.str.strip_chars(" '\"").str.to_uppercase()


def name(cells: pl.Expr) -> pl.Expr:
    text = _text(cells)
    return pl.when(~text.is_in(BLANKS)).then(text)


def code(cells: pl.Expr) -> pl.Expr:
    # A spreadsheet that takes codes for numbers may give them a thousands mark or decimals.
    text = _text(cells).str.replace(r"^([1-7])[\s.,']([0-7]{3})$", "$1$2")
    digits = text.str.extract(r"^A?([0-7]{1,4})(?:[.,]0*)?$").str.zfill(4)
    return pl.when(digits != "0000").then(digits)


def address(cells: pl.Expr) -> pl.Expr:
    digits = _text(cells).str.extract(r"^(?:0X)?([0-9A-F]{1,6})$").str.to_lowercase().str.zfill(6)
    return pl.when(digits != "000000").then(digits)


def flag(cells: pl.Expr) -> pl.Expr:
    return _text(cells).replace_strict(_FLAGS, default=None, return_dtype=pl.Boolean)


def by_value(cells: pl.Series, tidy: Callable[[pl.Expr], pl.Expr]) -> pl.Series:
    """Applies `tidy` once to each distinct value: a recording repeats a few of them many times."""
    cells = cells.cast(pl.String)
    distinct = cells.unique().drop_nulls()
    tidied = distinct.to_frame("cell").select(tidy(pl.col("cell"))).to_series()
    if tidied.dtype == pl.String and tidied.equals(distinct):
        return cells
    if distinct.is_empty():
        return cells.cast(pl.Null).cast(tidied.dtype)
    return cells.replace_strict(distinct, tidied, default=None, return_dtype=tidied.dtype)
