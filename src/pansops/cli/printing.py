"""Tables for the terminal."""

import csv
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from pansops.results import Finding


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]], *, as_csv: bool = False) -> None:
    if as_csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows([header, *rows])
        return
    from rich import box
    from rich.console import Console
    from rich.table import Table

    table = Table(*header, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for row in rows:
        table.add_row(*(printable(str(cell)) for cell in row))
    # Wide enough that no figure is ever cut short.
    Console(markup=False, emoji=False, highlight=False, width=400).print(table)


def printable(text: str) -> str:
    """Names come from users' files, and must not steer the terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def print_findings(findings: Iterable[Finding]) -> None:
    for each in findings:
        print(printable(f"{'Serious' if each.serious else 'Note'}: {each.procedure}: {each.text}"))


def print_ending(warnings: Iterable[str], written: Iterable[Path]) -> None:
    for warning in warnings:
        print(printable(f"Warning: {warning}"))
    paths = list(written)
    names = dict.fromkeys(re.sub(r"^chart-.*\.", "chart-*.", path.name) for path in paths)
    print(printable(f"Wrote to {paths[0].parent}: {', '.join(names)}"))
