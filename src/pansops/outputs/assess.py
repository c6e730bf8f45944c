"""The files of an assessment: three always, and others on request. Each imports only its own libraries."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from pansops.assessment.results import AssessmentResult
from pansops.errors import InputError, suggest
from pansops.export.drawing import drawing_files, grid_of
from pansops.export.dxf import draw_design
from pansops.report.html import to_html

Files = dict[str, bytes]


def _arinc424(result: AssessmentResult) -> Files:
    from pansops.export.arinc424.records import to_arinc424

    return {"design.pc": to_arinc424(result).encode()}


def _chart(result: AssessmentResult) -> Files:
    from pansops.report.chart import charts

    return charts(result, result.design.templates_folder)


def _coding(result: AssessmentResult) -> Files:
    import polars as pl

    from pansops.assessment.sheets import sheets
    from pansops.export.tables import to_csv
    from pansops.report.coding import to_html

    tables = {each.name: each.rows for each in sheets(result) if each.name in ("Coding", "Waypoints")}
    listed = {
        f"{name.lower()}.csv": to_csv(pl.DataFrame(rows, infer_schema_length=None))
        for name, rows in tables.items()
    }
    return {"coding.html": to_html(result).encode(), **listed}


def _geojson(result: AssessmentResult) -> Files:
    from pansops.export.gis import to_geojson

    return {"design.geojson": to_geojson(result)}


def _geopackage(result: AssessmentResult) -> Files:
    from pansops.export.gis import to_geopackage

    return {"design.gpkg": to_geopackage(result, grid_of(result.design).crs)}


def _kmz(result: AssessmentResult) -> Files:
    from pansops.export.kmz import to_kmz

    return {"design.kmz": to_kmz(result)}


def _workbook(result: AssessmentResult) -> Files:
    from pansops.export.workbook import to_workbook

    return {"assessment.xlsx": to_workbook(result)}


_FORMATS: dict[str, Callable[[AssessmentResult], Files]] = {
    "arinc424": _arinc424,
    "chart": _chart,
    "coding": _coding,
    "geojson": _geojson,
    "gpkg": _geopackage,
    "kmz": _kmz,
    "xlsx": _workbook,
}


_ON_REQUEST = (
    "design.pc",
    "chart-*.pdf",
    "chart-*.svg",
    "coding.*",
    "waypoints.csv",
    "design.geojson",
    "design.gpkg",
    "design.kmz",
    "assessment.xlsx",
)


def left_over(written: Sequence[Path]) -> list[Path]:
    """Formats that an earlier run was asked for and this one was not. They may give other minima."""
    return sorted({path for pattern in _ON_REQUEST for path in written[0].parent.glob(pattern)} - {*written})


def formats(asked: Iterable[str]) -> list[str]:
    """From names, which may be joined by commas."""
    names = [name.strip().lower() for each in asked for name in each.split(",")]
    for name in names:
        if name != "all" and name not in _FORMATS:
            raise InputError(f"there is no format '{name}'. {suggest(name, [*_FORMATS, 'all'])}")
    return [name for name in _FORMATS if name in names or "all" in names]


def files(result: AssessmentResult, also: Iterable[str] = ()) -> Files:
    others = formats(also)
    found = {"report.html": to_html(result).encode()}
    found |= drawing_files("design", result.design, lambda drawing: draw_design(drawing, result))
    for name in others:
        found |= _FORMATS[name](result)
    return found
