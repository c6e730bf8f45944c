"""The sheets of a workbook as text, which is then read like any other table."""

import csv
import io
import re

from pansops.errors import InputError
from pansops.tabular.archives import ZIP, unzip

MOST_CELLS = 50_000_000
_STARTS = (ZIP, b"\xd0\xcf\x11\xe0")
# A cell that holds only a time comes as that time on the day from which Excel counts.
_DAY_ZERO = re.compile(r"^1899-12-3[01] ")
_FILLED = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>""")


def is_workbook(data: bytes) -> bool:
    return data.startswith(_STARTS)


def sheet_texts(data: bytes, name: str) -> tuple[dict[str, str], set[str]]:
    """Each sheet as tab-separated text with a line for each row, and the names of the hidden ones."""
    import fastexcel

    if data.startswith(ZIP):
        for member in unzip(data, name).values():
            _check_extent(member, name)
    try:
        book = fastexcel.read_excel(data)
        loaded = [book.load_sheet(n, header_row=None, skip_rows=0, dtypes="string") for n in book.sheet_names]
        sheets = {each.name: each.to_polars().rows() for each in loaded}
    except BaseException as error:
        # A panic in the library's Rust is no Exception, and cannot be imported.
        if not isinstance(error, fastexcel.FastExcelError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(f"{name} cannot be opened as a workbook. Save it as .xlsx, or as CSV.") from None
    hidden = {each.name for each in loaded if each.visible != "visible"}
    return {each: _text(rows) for each, rows in sheets.items()}, hidden


def _check_extent(sheet: bytes, name: str) -> None:
    """The library holds the whole rectangle, so one far cell could take all memory."""
    cells = _FILLED.findall(sheet)
    last = max({letters.upper() for letters, _ in cells}, key=lambda each: (len(each), each), default=b"")
    width = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
    if width * max((int(row) for _, row in cells), default=0) > MOST_CELLS:
        raise InputError(
            f"{name} has a sheet that spans more than {MOST_CELLS:,} cells, which is the limit. "
            "Delete the stray cells."
        )


def _text(rows: list[tuple[str | None, ...]]) -> str:
    text = io.StringIO()
    cells = ([_DAY_ZERO.sub("", " ".join((cell or "").split())) for cell in row] for row in rows)
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(cells)
    return text.getvalue()
