"""Shapefiles. GDAL is shown only a copy under a fixed name, once its first bytes prove the format."""

import warnings
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import shapely

from pansops.errors import InputError
from pansops.obstacles.gis.layers import Layer, LayerFeature
from pansops.obstacles.shapes import built
from pansops.tabular.text import codec_of, decode, decode_legacy

START = b"\x00\x00\x27\x0a"
SUFFIXES = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def shapefile_layer(parts: Mapping[str, bytes], name: str, label: str, encoding: str | None) -> Layer:
    """`parts` are the files by their suffix."""
    import pyogrio.errors
    import pyogrio.raw

    if missing := [suffix for suffix in SUFFIXES[:3] if suffix not in parts]:
        raise InputError(
            f"{name} is part of a shapefile, whose {missing[0]} file is missing. Put it beside this."
        )
    damaged = InputError(f"{name} is not a shapefile, or its files are damaged or do not belong together.")
    table = parts[".dbf"]
    count, start, size = (int.from_bytes(table[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12)))
    # GDAL would stop at the end of the shorter file without a word.
    if not parts[".shp"].startswith(START) or len(parts[".shx"]) != 100 + 8 * count:
        raise damaged
    if len(table) < start + count * size or not size:
        raise damaged
    with TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for suffix in SUFFIXES[:3]:
            Path(folder, "layer" + suffix).write_bytes(parts[suffix])
        try:
            # Latin-1 hands over the bytes as they are, to be decoded like any other text.
            about, _, shapes, fields = pyogrio.raw.read(
                Path(folder, "layer.shp"), encoding="ISO-8859-1", datetime_as_string=True
            )
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, ValueError):
            raise damaged from None
    if shapes is None or len(shapes) != count - table[start : start + count * size : size].count(b"*"):
        raise damaged
    codec = codec_of(b"", name, encoding) or _code_page(parts.get(".cpg", b""))
    names = [str(_decoded(each, codec)) for each in about["fields"]]
    values = [[_decoded(value, codec) for value in each.tolist()] for each in fields]
    features = [
        LayerFeature(
            {n: v[index] for n, v in zip(names, values, strict=True)}, built(partial(shapely.from_wkb, wkb))
        )
        for index, wkb in enumerate(shapes)
    ]
    return Layer(label, features, decode(parts.get(".prj", b""), f"{name} (its .prj)").text.strip() or None)


def _code_page(stated: bytes) -> str | None:
    text = stated.decode("ascii", errors="replace").strip().removeprefix("ANSI ")
    try:
        return codec_of(b"", "", f"cp{text}" if text.isdigit() else text)
    except InputError:
        return None


def _decoded(value: object, codec: str | None) -> object:
    if not isinstance(value, str) or value.isascii():
        return value
    data = value.encode("latin-1", errors="replace")
    try:
        return data.decode(codec or "utf-8")
    except ValueError:
        return decode_legacy(data)
