"""The files of a study of conflicts."""

from pansops.export.conflict import draw_conflicts
from pansops.export.drawing import drawing_files
from pansops.report.conflict import to_html
from pansops.validation.conflict.results import ConflictResult


def files(result: ConflictResult) -> dict[str, bytes]:
    drawn = drawing_files("conflict", result.design, lambda drawing: draw_conflicts(drawing, result))
    return {"report.html": to_html(result).encode()} | drawn
