"""The height limits as GeoTIFFs, their legend, and DXF contours."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl
from rasterio.io import MemoryFile
from rasterio.transform import from_origin

from pansops.areas.shapes import polyline
from pansops.export.drawing import TEXT_M, Drawing, draw_aerodrome
from pansops.export.tables import to_csv
from pansops.geodesy.plane import Points
from pansops.inverse.limits.contours import contours, outline
from pansops.inverse.limits.raster import HeightRaster
from pansops.inverse.limits.results import LimitsResult

_LABELLED_FROM_M = 4000.0


def _geotiff(raster: HeightRaster, bands: Mapping[str, np.ndarray], tags: Mapping[str, str]) -> bytes:
    exact = np.array(list(bands.values()), float)
    values = exact.astype(np.float32)
    # Single precision must not round a limit up.
    values = np.where(values > exact, np.nextafter(values, np.float32(-np.inf)), values)
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            count=len(values),
            height=values.shape[1],
            width=values.shape[2],
            dtype="float32",
            nodata=np.nan,
            crs=raster.crs.to_wkt(),
            transform=from_origin(raster.west_m, raster.north_m, raster.cell_m, raster.cell_m),
            compress="deflate",
            interleave="band",
            tiled=True,
        ) as file:
            file.write(values)
            file.descriptions = tuple(bands)
            file.update_tags(**tags)
        return bytes(memory.read())


def _tags(result: LimitsResult, prefix: str, names: Sequence[str]) -> dict[str, str]:
    return {
        "NOTICE": result.notice,
        "HEIGHTS": "Metres, the lowest anywhere in the cell. No data: nothing limits it here, or no terrain.",
        "MARGINS": "used" if result.use_margins else "kept",
        "COMPLETE": "yes" if result.complete else "no: see the report",
        **{f"{prefix}_{index}": name for index, name in enumerate(names, 1)},
    }


def limits_geotiff(result: LimitsResult, raster: HeightRaster) -> bytes:
    bands = {
        "limit_m": raster.limit_m,
        "procedure_index": raster.procedure_index,
        "above_ground_m": raster.above_ground_m,
    }
    return _geotiff(raster, bands, _tags(result, "PROCEDURE", list(result.procedures)))


def annex14_geotiff(result: LimitsResult, raster: HeightRaster) -> bytes:
    tags = _tags(result, "SURFACE", result.annex14.surfaces) | {"STANDING": result.annex14.standing}
    return _geotiff(raster, {"annex14_m": raster.annex14_m, "surface_index": raster.surface_index}, tags)


def legend(result: LimitsResult) -> bytes:
    named = ("limits.tif", result.procedures), ("annex14.tif", result.annex14.surfaces)
    rows = [(file, index, name) for file, names in named for index, name in enumerate(names, 1)]
    return to_csv(pl.DataFrame(rows, ("file", "index", "name"), orient="row"))


def _contours(
    drawing: Drawing, name: str, colour: str, levels: Mapping[int, list[Points]], *, on: bool
) -> None:
    layer, text = (drawing.layer((name, "contours", *more), colour, on=on) for more in ((), ("text",)))
    for number, (level, lines) in enumerate(levels.items()):
        for line in map(polyline, lines):
            drawing.shape(line.simplify(0.01), layer, level)
            if line.length > _LABELLED_FROM_M:
                # Contours run together at a step, so each is labelled at another part of its length.
                label = line.interpolate(number * 0.381 % 1, normalized=True)
                drawing.text(str(level), complex(label.x, label.y), text, TEXT_M)


def draw_limits(drawing: Drawing, result: LimitsResult, raster: HeightRaster) -> None:
    corners, aerodrome_m = raster.corners, result.design.aerodrome.elevation.m
    draw_aerodrome(drawing, result.assessment.runways)
    _contours(drawing, "limit", "obstacle", contours(corners, raster.limit_m, aerodrome_m), on=True)
    for line in outline(corners, raster.procedure_index > 0):
        drawing.shape(polyline(line).simplify(0.01), drawing.layer(("limit", "edge"), "other"))
    for share in (each for each in raster.shares if each.area_km2):
        own = raster.procedure_index == share.index
        for line in outline(corners, own):
            drawing.shape(
                polyline(line).simplify(0.01),
                drawing.layer((share.procedure, "sets limit"), "arrival", on=False),
            )
    _contours(drawing, "annex14", "advisory", contours(corners, raster.annex14_m, aerodrome_m), on=False)
    for surface in result.surfaces.surfaces:
        drawing.shape(surface.footprint, drawing.layer(("annex14", surface.name), "intermediate", "DASHED"))
    notes = [
        f"Contours: the highest top, in metres, that raises no published figure. Cells of {raster.cell_m:g} m.",
    ]
    # Without its border, the end of the raster would look like the end of the limits.
    border = polyline(np.concatenate([corners[0], corners[:, -1], corners[-1, ::-1], corners[::-1, 0]]))
    if result.radius_m:
        drawing.shape(border.simplify(0.01), drawing.layer(("limit", "border"), "other"))
        notes.append("Only the inside of the border was worked out. There may be limits beyond it.")
    if result.annex14.surfaces:
        notes += [
            "Dashed: the Annex 14 surfaces, which set no limit here. Their contours are turned off.",
            result.annex14.standing,
        ]
    notes += ["Minimum altitudes may rise to those designed."] if result.use_margins else []
    notes += [] if result.complete else ["INCOMPLETE: the data has gaps. See the report."]
    drawing.frame([border if result.radius_m else polyline(result.outline)], notes)
