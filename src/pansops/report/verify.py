"""The report of the verification record."""

from collections import Counter

from pansops.errors import counted
from pansops.report import wording
from pansops.report.pages import render
from pansops.verification.results import VerificationResult, VerifiedRow

# Beyond the printed places, so that a difference can be seen against its tolerance.
_MORE_PLACES = 3
_MOST_PLACES = 8


def to_html(result: VerificationResult) -> str:
    rows = {group.id: [row for row in result.rows if row.group == group.id] for group in result.groups}
    return render(
        "verify.html",
        {**wording.TABLE_FILTERS, "figures": figures},
        result=result,
        verdict=verdict(result),
        rows=rows,
        reasons={
            name: list(dict.fromkeys(row.reason for row in each if row.reason)) for name, each in rows.items()
        },
        agreeing=Counter(group.basis for group in result.groups for _ in range(group.agree)),
    )


def verdict(result: VerificationResult) -> str:
    counts: Counter[str] = Counter(row.status for row in result.rows)
    agree, known, differ = (
        counted(counts[status], one, many)
        for status, one, many in (
            ("agrees", "agrees", "agree"),
            ("known difference", "is a known difference", "are known differences"),
            ("differs", "differs", "differ"),
        )
    )
    outcome = "Passed" if result.passed else "Failed" if result.complete else "Incomplete"
    return f"{outcome}. Of {len(result.rows):,} figures, {agree}, {known} and {differ}."


def figures(row: VerifiedRow) -> tuple[str, str, str, str]:
    """Expected as it was printed, then computed, difference and tolerance."""
    if row.difference is None:
        return str(row.expected), str(row.computed), "", "0"
    tolerance = f"{row.tolerance:.{_MOST_PLACES}f}".rstrip("0").rstrip(".")
    places = min(max(row.printed_places + _MORE_PLACES, len(tolerance.partition(".")[2]) + 1), _MOST_PLACES)
    return (
        f"{row.expected:.{row.printed_places}f}",
        f"{row.computed:z.{places}f}",
        f"{row.difference:z.{places}f}",
        tolerance,
    )
