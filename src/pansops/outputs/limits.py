"""The files of the height limits."""

from pansops.export.drawing import drawing_files, grid_of
from pansops.export.limits import annex14_geotiff, draw_limits, legend, limits_geotiff
from pansops.inverse.limits.results import LimitsResult
from pansops.report.limits import to_html


def files(result: LimitsResult) -> dict[str, bytes]:
    raster = result.raster(grid_of(result.design).crs)
    return {
        "report.html": to_html(result, raster).encode(),
        "limits.tif": limits_geotiff(result, raster),
        "annex14.tif": annex14_geotiff(result, raster),
        "legend.csv": legend(result),
        **drawing_files("limits", result.design, lambda drawing: draw_limits(drawing, result, raster)),
    }
