"""The files of a comparison."""

from pansops.inverse.diff.results import DiffResult
from pansops.report.diff import to_html


def files(result: DiffResult) -> dict[str, bytes]:
    return {"report.html": to_html(result).encode()}
