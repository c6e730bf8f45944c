"""Splits delimited text into a header and rows. No line that could be data is lost."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from pansops.errors import InputError
from pansops.tabular.headings import Heading
from pansops.tabular.numbers import LENGTH_UNITS, decimal_marks

_DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_PLACE_UNITS = {"", "-", "°", "deg", "degrees", "dms"}
_UNITS = {*_PLACE_UNITS, *LENGTH_UNITS, "s", "min", "kt", "kg", "fpm"}
_SEARCHED_LINES = 100
_NUMERIC = re.compile(r"[+-]?\d+(?:[.,]\d+)? *\w{0,2}")
_COORDINATE = re.compile(r"\d\.\d{3}|\d,\d{5}|\d[ \"'″]*[NSEW]\b|\b[NSEW] ?\d\d")
# The default limit is less than one detailed polygon.
csv.field_size_limit(2**31 - 1)


class TableRow(NamedTuple):
    """A row without a `fault` has one trimmed cell for each heading."""

    line: int
    cells: list[str]
    fault: str | None = None


@dataclass(frozen=True)
class Table:
    """`title` is the text above the header, and `line` is where the header is."""

    name: str
    title: str
    line: int
    headings: list[Heading]
    rows: list[TableRow]
    delimiter: str

    def cells(self, column: Heading) -> Iterator[str]:
        return (row.cells[column.index] for row in self.rows if not row.fault)

    def trusted_marks(self, column: Heading, numeric: Sequence[Heading]) -> str:
        """The marks that are decimal even before three digits, judging by the `numeric` columns."""
        if "," in decimal_marks(cell for each in numeric for cell in self.cells(each) if "," in cell):
            shown = decimal_marks(cell for each in numeric for cell in self.cells(each))
            return "," if shown == decimal_marks(self.cells(column)) == {","} else ""
        # Only commas rule out the locales in which 1.234 is over a thousand.
        if self.delimiter != "," and not any(decimal_marks(self.cells(each)) for each in numeric):
            return ""
        return "."


class Header(NamedTuple):
    """`end` is the header's last line, which is not its first where a heading wraps."""

    row: TableRow
    end: int
    delimiter: str


def find_header(text: str, name: str, recognised: Callable[[list[Heading]], int]) -> Header:
    """The header of a table that starts with `text`."""
    return _find_header(*_lines(text), name, recognised)


def _lines(text: str) -> tuple[list[str], str]:
    """The lines, and the delimiters that they may use."""
    lines = text.split("\n")
    delimiters = _DELIMITERS
    if declared := _DECLARED.fullmatch(lines[0]):
        delimiters, lines[0] = declared[1].replace('"', ","), ""
    return [line + "\n" for line in lines], delimiters


def parse_table(text: str, name: str, recognised: Callable[[list[Heading]], int]) -> Table:
    """The header is the first line on which the most columns are `recognised`."""
    lines, delimiters = _lines(text)
    header, end, delimiter = _find_header(lines, delimiters, name, recognised)
    names = header.cells.copy()
    while not names[-1]:
        names.pop()
    above = [
        TableRow(number, [], f"this looks like data, but the header is below it, on line {header.line}.")
        for number, line in enumerate(lines[: header.line - 1], 1)
        if looks_like_data(line, delimiter)
    ]
    rows = [
        row
        for row in _split(lines, end, delimiter, len(names))
        if row.fault or (any(row.cells) and row.cells != header.cells)
    ]
    if rows and _is_units(rows[0], len(names)):
        names = [f"{name} {unit}".strip() for name, unit in zip(names, rows.pop(0).cells, strict=False)]
    counts = {len(names), len(header.cells)} | _padded_count(rows, len(names), delimiter)
    fitted = above + [_fit(row, len(names), counts, delimiter) for row in rows]
    return Table(name, "".join(lines[: header.line - 1]), header.line, headings_of(names), fitted, delimiter)


def _is_units(row: TableRow, width: int) -> bool:
    """Whether the row under the header only says what its columns are measured in."""
    units = {cell.strip("()[] ").casefold() for cell in row.cells}
    known = units <= _PLACE_UNITS or (units <= _UNITS and not units.isdisjoint(LENGTH_UNITS))
    return known and len(row.cells) >= width


def headings_of(cells: list[str]) -> list[Heading]:
    return [Heading.parse(index, cell) for index, cell in enumerate(cells)]


def _find_header(
    lines: list[str], delimiters: str, name: str, recognised: Callable[[list[Heading]], int]
) -> Header:
    best, found = 0, None
    for start in range(min(len(lines), _SEARCHED_LINES)):
        for delimiter in delimiters:
            # A heading may wrap inside its quotes.
            reader = csv.reader(lines[start : start + 20], delimiter=delimiter, skipinitialspace=True)
            cells = [cell.strip() for cell in next(reader)]
            end = start + reader.line_num
            score = recognised(headings_of(cells)) if len(cells) > 1 else 0
            # A word or two may turn up in a row of data, and a stray quote may reach into one.
            doubted = lines[start if score < 3 else start + 1 : end]
            if score > best and not any(looks_like_data(line, delimiter) for line in doubted):
                best, found = score, Header(TableRow(start + 1, cells), end, delimiter)
    if not found:
        number, first = next(((n, line.strip()) for n, line in enumerate(lines, 1) if line.strip()), (1, ""))
        raise InputError(
            f"{name} has no header that is recognised: line {number} is {first[:80]!r}. Put a row of names "
            "above the data, separated by commas, semicolons or tabs, or name them with the columns key."
        )
    return found


def looks_like_data(line: str, delimiter: str) -> bool:
    cells = [cell.strip(' "\n') for cell in line.split(delimiter)]
    numbers = sum(bool(_NUMERIC.fullmatch(cell)) for cell in cells)
    return numbers >= 2 or (sum(map(bool, cells)) >= 2 and len(_COORDINATE.findall(line)) >= 2)


def _split(lines: list[str], start: int, delimiter: str, width: int) -> Iterator[TableRow]:
    """A stray quote spoils its own line only: reading starts again on the next."""
    while start < len(lines):
        offset = start
        rest = (lines[index] for index in range(offset, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True)
        for cells in reader:
            end = offset + reader.line_num
            if end > start + 1 and _swallows_rows(lines[start:end], delimiter, width):
                start += 1
                yield TableRow(start, [], "a quotation mark opens here and is not closed in this row.")
                break
            yield TableRow(start + 1, list(map(str.strip, cells)))
            start = end


def _swallows_rows(lines: list[str], delimiter: str, width: int) -> bool:
    """Whether `lines` are rows joined by a stray quote, rather than one row with a wrapped cell."""
    try:
        next(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error:
        return True
    return sum(line.count(delimiter) >= width - 1 for line in lines) > 1


def _padded_count(rows: list[TableRow], width: int, delimiter: str) -> set[int]:
    """The count of cells where every row ends in the same spare delimiters."""
    counts = {len(row.cells) for row in rows}
    if len(counts) != 1 or min(counts) <= width:
        return set()
    # An unquoted 1,234 also makes a spare cell, by pushing an empty last one outward.
    shifted = delimiter == "," and all(re.search(r"(^|,)-?\d+,\d+( *\w+)?,", ",".join(r.cells)) for r in rows)
    return set() if shifted else counts


def _fit(row: TableRow, width: int, counts: set[int], delimiter: str) -> TableRow:
    if row.fault or len(row.cells) == width:
        return row
    if len(row.cells) in counts and not any(row.cells[width:]):
        return TableRow(row.line, row.cells[:width])
    remedy = (
        f"Quote any value that holds {delimiter!r}" if len(row.cells) > width else "Complete or remove it"
    )
    found = delimiter.join(row.cells)[:80]
    return row._replace(fault=f"the header has {width} cells and {found!r} has {len(row.cells)}. {remedy}.")
