"""A saved table as text, whether it came as CSV, gzipped or in a workbook."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from pansops.errors import InputError, suggest
from pansops.tabular.archives import GZIP, gunzip
from pansops.tabular.formats import refuse_other_formats
from pansops.tabular.headings import Heading
from pansops.tabular.table import find_header, headings_of, looks_like_data
from pansops.tabular.text import decode
from pansops.tabular.workbook import is_workbook, sheet_texts

Choice = str | Sequence[str] | None


class SheetText(NamedTuple):
    """`name` is for messages and has the file's in it. `tab` is empty for a text file."""

    name: str
    tab: str
    text: str


def read_sheets(
    data: bytes, name: str, encoding: str | None, choice: Choice, warnings: list[str]
) -> list[SheetText]:
    """The one text of a text file. Of a workbook, the sheets chosen, or else all that are visible and filled."""
    if data.startswith(GZIP):
        data = gunzip(data, name)
    if not is_workbook(data):
        refuse_other_formats(data, name.removesuffix(".gz"))
        decoded = decode(data, name, encoding)
        warnings += [decoded.warning] if decoded.warning else []
        return [SheetText(name, "", decoded.text)]
    texts, hidden = sheet_texts(data, name)
    tabs = [tab for tab in chosen(list(texts), choice or "*", name, "sheet") if texts[tab].strip('"\t\n')]
    if not choice:
        warnings += [f"{name}: sheet {tab!r} is hidden, and was not read." for tab in tabs if tab in hidden]
        tabs = [tab for tab in tabs if tab not in hidden]
    return [SheetText(f"{name}, sheet {tab}", tab, texts[tab]) for tab in tabs]


def chosen(names: Sequence[str], choice: Choice, file: str, key: str) -> list[str]:
    """The sheets or layers that `key` names; * is all. Without the key there may be only one."""
    if not choice and len(names) > 1:
        listed = ", ".join(map(repr, names[:12])) + (", …" if len(names) > 12 else "")
        raise InputError(
            f'{file} has data in {len(names)} {key}s: {listed}. Give {key} = "{names[0]}", a list of names, '
            f'or {key} = "*" for all.'
        )
    if not choice or choice == "*":
        return list(names)
    wanted = {each.strip().casefold(): each for each in ([choice] if isinstance(choice, str) else choice)}
    for folded, each in wanted.items():
        if folded not in (name.strip().casefold() for name in names):
            raise InputError(f"{file} has no {key} {each!r}. {suggest(each, names)}")
    return [name for name in names if name.strip().casefold() in wanted]


def with_data(
    sheets: list[SheetText], recognised: Callable[[list[Heading]], int], warnings: list[str]
) -> list[SheetText]:
    """Leave out covers and notes. A sheet of numbers stays, even if its header is not understood."""

    def holds_data(sheet: SheetText) -> bool:
        lines = sheet.text.split("\n", 200)[:200]
        try:
            header = find_header("\n".join(lines), sheet.name, recognised)
            if recognised(headings_of(header.row.cells)) > 1:
                return True
        except InputError:
            pass
        return any(looks_like_data(line, "\t") for line in lines)

    kept = [each for each in sheets if len(sheets) == 1 or holds_data(each)] or sheets[:1]
    warnings += [f"{each.name} holds no table, and was not read." for each in sheets if each not in kept]
    return kept
