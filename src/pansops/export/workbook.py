"""The obstacle assessment as an Excel workbook."""

import io
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from xlsxwriter import Workbook

from pansops.assessment.results import AssessmentResult
from pansops.assessment.sheets import Cell, Sheet, sheets

_WIDEST = 48


def to_workbook(result: AssessmentResult) -> bytes:
    stream = io.BytesIO()
    with Workbook(stream, {"in_memory": True}) as book:
        # A fixed date, so that the same inputs give the same bytes.
        book.set_properties(
            {"title": f"{result.aerodrome} obstacle assessment", "created": datetime(2000, 1, 1)}
        )
        bold, wrapped = (
            book.add_format({"bold": True, "valign": "top"}),
            book.add_format({"text_wrap": True, "align": "left"}),
        )
        summary = book.add_worksheet("Summary")
        summary.set_column(0, 0, 22, bold)
        summary.set_column(1, 1, 110, wrapped)
        for number, cells in enumerate(_summary(result)):
            for column, cell in enumerate(cells):
                _write(summary, number, column, cell)
        for sheet in sheets(result):
            _add(book, sheet)
    return stream.getvalue()


def _summary(result: AssessmentResult) -> Iterator[tuple[str, Cell]]:
    count = result.obstacles
    yield "Aerodrome", " ".join(filter(None, (result.aerodrome, result.design.aerodrome.name)))
    yield "Software", f"pansops {result.version}"
    yield "Notice", result.notice
    yield "Data", "complete" if result.complete else "INCOMPLETE: the true minima may be higher"
    yield "Failed checks", sum(len(each.failed_checks) for each in result.procedures.values())
    yield (
        "Obstacles",
        f"{count.read} read = {count.assessed} assessed + {count.excluded} excluded; {count.in_areas} in the areas",
    )
    yield (
        "Listed",
        "For each area: every obstacle that penetrates, the most demanding of the rest, and the leading terrain.",
    )
    yield from (("Warning", each) for each in result.warnings)
    yield from (("Allowance", each) for each in result.allowances)


def _add(book: Any, sheet: Sheet) -> None:
    page, names = book.add_worksheet(sheet.name), list(sheet.rows[0])
    heading = book.add_format(
        {"bold": True, "text_wrap": True, "valign": "bottom", "bottom": 1, "bg_color": "#E8ECF1"}
    )
    flagged = book.add_format({"bg_color": "#FFF0D6"})
    for column, name in enumerate(names):
        longest = max(len(str(row[name] or "")) for row in sheet.rows)
        page.set_column(
            column, column, min(max(longest, *(len(word) + 3 for word in name.split()), 8) + 2, _WIDEST)
        )
        page.write_string(0, column, name, heading)
    for number, row in enumerate(sheet.rows):
        for column, cell in enumerate(row.values()):
            _write(page, number + 1, column, cell, flagged if number in sheet.flagged else None)
    page.freeze_panes(1, 2)
    page.autofilter(0, 0, len(sheet.rows), len(names) - 1)
    page.set_landscape()
    page.fit_to_pages(1, 0)
    page.repeat_rows(0)


def _write(page: Any, row: int, column: int, cell: Cell, style: Any = None) -> None:
    """By type, so that text is never taken for a formula, a number or a link."""
    if isinstance(cell, str):
        # The library takes a string between these tags for its own markup.
        page.write_string(row, column, cell + " " * (cell.startswith("<r>") and cell.endswith("</r>")), style)
    elif cell is None:
        page.write_blank(row, column, None, style)
    else:
        page.write_number(row, column, cell, style)
