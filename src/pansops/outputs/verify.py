"""The files of the verification record."""

import csv
import io

from pansops.report.verify import figures, to_html
from pansops.verification.results import VerificationResult

_COLUMNS = "group quantity inputs unit expected computed difference tolerance status reason basis source"


def files(result: VerificationResult) -> dict[str, bytes]:
    return {"report.html": to_html(result).encode(), "verification.csv": _csv(result)}


def _csv(result: VerificationResult) -> bytes:
    """Not by `to_csv`: a column holds both numbers and CRCs, and it would mark a negative number as text."""
    stream, groups = io.StringIO(), {each.id: each for each in result.groups}
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(_COLUMNS.split())
    for row in result.rows:
        what, group = (row.group, row.quantity, row.inputs, row.unit), groups[row.group]
        writer.writerow((*what, *figures(row), row.status, row.reason, group.basis, group.source))
    # Without the mark, Excel takes UTF-8 for the local code page.
    return stream.getvalue().encode("utf-8-sig")
