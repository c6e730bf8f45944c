"""The sheets of a workbook as text, which is then read like any other table."""

import csv
import io
import re

from pansops.errors import InputError, suggest

_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# A cell that holds only a time comes as that time on the day from which Excel counts.
_DAY_ZERO = re.compile(r"^1899-12-3[01] ")


def is_workbook(data: bytes) -> bool:
    return data.startswith(_STARTS)


def sheet_texts(data: bytes, name: str, sheet: str | None = None) -> dict[str, str]:
    """Each visible sheet, or the one named, as tab-separated text with a line for each row."""
    import fastexcel

    try:
        book = fastexcel.read_excel(data)
        names = [each for each in book.sheet_names if not sheet or each.casefold() == sheet.casefold()]
        if sheet and not names:
            raise InputError(f"{name} has no sheet {sheet!r}. {suggest(sheet, book.sheet_names)}")
        loaded = [book.load_sheet(each, header_row=None, skip_rows=0, dtypes="string") for each in names]
        sheets = {each.name: each.to_polars().rows() for each in loaded if sheet or each.visible == "visible"}
    except fastexcel.FastExcelError:
        raise InputError(f"{name} cannot be opened as a workbook. Save it as .xlsx, or as CSV.") from None
    return {each: _text(rows) for each, rows in sheets.items()}


def _text(rows: list[tuple[str | None, ...]]) -> str:
    text = io.StringIO()
    cells = ([_DAY_ZERO.sub("", " ".join((cell or "").split())) for cell in row] for row in rows)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(cells)
    return text.getvalue()
