"""Terrain rasters round the sketch's aerodrome, written by the tests."""

import numpy as np
import rasterio
from building import NM, Sketch
from rasterio.transform import from_origin

LOCAL = "+proj=aeqd +lat_0=25 +lon_0=121 +datum=WGS84"


def raster(path, heights, transform, crs=LOCAL, unit="m", **options):
    heights = np.asarray(heights, "float32")
    size = {"height": heights.shape[0], "width": heights.shape[1], "count": 1, "dtype": "float32"}
    with rasterio.open(path, "w", crs=crs, transform=transform, **size, **options) as file:
        file.write(heights, 1)
        file.units = (unit,)
    return {"file": path}


def plain(path, peak=None, ground=30, **options):
    """Cells of 0.2 NM from 20 NM west to 20 NM east. `peak` is a cell's north-west corner and height."""
    heights = np.full((100, 200), float(ground))
    if peak:
        heights[round((10 - peak[0].imag) / 0.2), round((peak[0].real + 20) / 0.2)] = peak[1]
    return raster(path, heights, from_origin(-20 * NM, 10 * NM, 0.2 * NM, 0.2 * NM), **options)


def over(*terrain, **keys):
    return Sketch(obstacles=[(-3, 10)], rest={"terrain": list(terrain)}, **keys)
