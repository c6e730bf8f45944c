"""Changed figures and checks, for the terminal."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from pansops.cli.printing import print_table, printable

if TYPE_CHECKING:
    from pansops.inverse.comparison import Compared

_MOST_ROWS = 40


def print_changes(rows: Sequence["Compared"], cause: Callable[["Compared"], str] | None = None) -> None:
    """A check gets a line of its own, because its words would make the table twice as wide."""
    from pansops.report import changes

    shown = rows[:_MOST_ROWS]
    if figures := [each for each in shown if each.kind not in ("check", "data")]:
        print_table(
            ("Procedure", "Figure", "Before", "After", *(["Cause"] if cause else [])),
            (
                (
                    each.procedure,
                    each.label,
                    changes.reading(each.before),
                    changes.reading(each.after),
                    *([cause(each)] if cause else []),
                )
                for each in figures
            ),
        )
    for each in shown:
        if each.kind in ("check", "data") and each.after:
            outcome = "Now passes" if each.after.passed else "FAILS"
            blame = f" Cause: {cause(each)}." if cause else ""
            print(printable(f"{outcome}: {each.procedure}: {each.label}: {each.after.text}.{blame}"))
    if len(rows) > len(shown):
        print(f"… and {len(rows) - len(shown)} more in the report.")
