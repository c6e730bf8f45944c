"""Opens a raster so that it cannot send GDAL to a URL or to another dataset."""

import glob
from pathlib import Path

import rasterio
from rasterio.errors import RasterioError
from rasterio.io import DatasetReader

from pansops.errors import InputError

# These hold their own posts. VRT, WMS, tile indexes and the like only point elsewhere.
_DRIVERS = ["GTiff", "DTED", "SRTMHGT", "AAIGrid", "EHdr", "ENVI", "HFA", "USGSDEM", "XYZ", "GSBG", "GS7BG"]
# GDAL opens these companions by itself, with any driver.
_COMPANIONS = {".ovr": "GTiff", ".msk": "GTiff", ".aux": "HFA"}
_STARTS = {"GTiff": (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"), "HFA": (b"EHFA_HEADER_TAG\0",)}


def open_raster(path: Path, name: str) -> DatasetReader:
    path = path.absolute()
    # GDAL matches the names of companions in any case.
    stem = "".join(f"[{c.lower()}{c.upper()}]" if c.isalpha() else glob.escape(c) for c in path.stem)
    for companion in path.parent.glob(f"{stem}.*"):
        if driver := _COMPANIONS.get(companion.suffix.lower()):
            try:
                with companion.open("rb") as stream:
                    genuine = stream.read(16).startswith(_STARTS[driver])
                if genuine:
                    _open(companion, name, [driver]).close()
            except (OSError, RasterioError):
                genuine = False
            if not genuine:
                raise InputError(
                    f"{name}: {companion.name} beside it is not a {driver} file. Remove that file."
                )
    return _open(path, name, _DRIVERS)


def _open(path: Path, name: str, drivers: list[str]) -> DatasetReader:
    with rasterio.Env():
        dataset = DatasetReader(str(path), driver=drivers)
    if dataset.tags(ns="OVERVIEWS"):
        dataset.close()
        raise InputError(f"{name}: it takes its overviews from another dataset. Save it again without them.")
    return dataset
