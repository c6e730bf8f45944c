"""The files of a flight simulation."""

from pansops.report.fly import to_html
from pansops.validation.flying.results import FlyResult


def files(result: FlyResult) -> dict[str, bytes]:
    return {"report.html": to_html(result).encode()}
