"""The files of a validation."""

import polars as pl

from pansops.export.drawing import drawing_files
from pansops.export.tables import to_csv
from pansops.export.validate import draw_validation
from pansops.report.validate import to_html
from pansops.validation.recorded.results import ValidationResult


def files(result: ValidationResult) -> dict[str, bytes]:
    tables = [pl.DataFrame(schema={"procedure": pl.String})]
    tables += [
        each.deviations.with_columns(procedure=pl.lit(name))
        for name, each in result.procedures.items()
        if len(each.deviations)
    ]
    return {
        "report.html": to_html(result).encode(),
        "deviations.csv": to_csv(pl.concat(tables, how="diagonal")),
        **drawing_files("validation", result.design, lambda drawing: draw_validation(drawing, result)),
    }
