"""The files of an assessment."""

from pansops.assessment.results import Result
from pansops.export.drawing import drawing_files
from pansops.export.dxf import draw_design
from pansops.report.html import to_html


def files(result: Result) -> dict[str, bytes]:
    drawn = drawing_files("design", result.design, lambda drawing: draw_design(drawing, result))
    return {"report.html": to_html(result).encode()} | drawn
