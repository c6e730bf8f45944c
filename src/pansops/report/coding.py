"""The coding tables with their waypoint lists, as a page to hand to a database coder."""

from pansops.assessment.results import AssessmentResult
from pansops.assessment.sheets import Row, coding, waypoints
from pansops.report.pages import render


def to_html(result: AssessmentResult) -> str:
    tables = {
        name: (_used(coding(procedure)), waypoints(result, procedure))
        for name, procedure in result.procedures.items()
        if procedure.coding
    }
    return render("coding.html", {}, result=result, tables=tables)


def _used(rows: list[Row]) -> list[Row]:
    """Without the columns that are empty throughout."""
    return [
        {name: cell for name, cell in row.items() if any(each[name] is not None for each in rows)}
        for row in rows
    ]
