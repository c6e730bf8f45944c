"""Draft charts of approaches and departures, one page each."""

import re
from collections.abc import Iterable
from pathlib import Path

from pansops.assessment.results import AssessmentResult
from pansops.report.chart.fonts import Fonts
from pansops.report.chart.page import page
from pansops.report.chart.pdf import pdf
from pansops.report.chart.style import load_style
from pansops.report.chart.subject import subjects
from pansops.report.chart.svg import svg

__all__ = ["charts"]

_LONGEST_NAME = 60


def charts(result: AssessmentResult, templates: Path | None = None) -> dict[str, bytes]:
    """Each file's content, by its name. `templates` is a folder that may hold chart/style.toml."""
    style, folder = load_style(templates)
    fonts, charted = Fonts(style.fonts, folder), subjects(result)
    files = {}
    for stem, subject in zip(_stems(each.id for each in charted), charted, strict=True):
        sheet, title = page(subject, style, fonts), f"{result.design.aerodrome.id} {subject.procedure.name}"
        files[f"{stem}.pdf"], files[f"{stem}.svg"] = pdf(sheet, title), svg(sheet, title)
    return files


def _stems(ids: Iterable[str]) -> list[str]:
    """In lower case, so that they are distinct on every file system."""
    stems: list[str] = []
    for each in ids:
        plain = re.sub(r"[^a-z0-9]+", "-", each.lower())[:_LONGEST_NAME].strip("-") or "procedure"
        stem, number = f"chart-{plain}", 1
        while stem in stems:
            number += 1
            stem = f"chart-{plain}-{number}"
        stems.append(stem)
    return stems
