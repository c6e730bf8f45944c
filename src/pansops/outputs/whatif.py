"""The files of a proposal's assessment."""

from pansops.inverse.whatif.results import WhatIfResult
from pansops.report.whatif import to_html


def files(result: WhatIfResult) -> dict[str, bytes]:
    return {"report.html": to_html(result).encode()}
