"""What GIS and CAD formats have in common: features with attributes, which are read as a table."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from pansops.errors import InputError
from pansops.geodesy.crs import Projection, projection
from pansops.obstacles.collector import Collector
from pansops.obstacles.shapes import Shape, shapes_of, widened
from pansops.obstacles.tables import columns
from pansops.obstacles.tables.reading import read_rows
from pansops.tabular.numbers import METRES, AmbiguityError
from pansops.tabular.table import Table, TableRow, headings_of

MOST_ATTRIBUTES = 2000
MIXED = "mixed"
"""The `z` of a feature whose parts measure it in both ways."""
_Z = "geometry Z"
_MEASURED: dict[str | None, str] = {"elevation": "above sea level", "height": "above the ground"}


@dataclass(frozen=True)
class LayerFeature:
    """`geometry` is text where it is at fault. `margin_m` widens it; `z` is what the file says Z measures."""

    attributes: Mapping[str, object]
    geometry: BaseGeometry | str
    margin_m: float = 0.0
    z: str | None = None


@dataclass(frozen=True)
class Layer:
    name: str
    features: list[LayerFeature]
    crs: str | None
    z_unit_m: float | None = None
    z_ellipsoidal: bool = False
    warnings: list[str] = field(default_factory=list)


def read_layer(layer: Layer, rows: Collector) -> None:
    source = rows.source
    for warning in layer.warnings:
        rows.warn(warning)
    if not layer.features:
        return
    try:
        if not (named := source.crs or layer.crs):
            raise InputError('it names no coordinate system. Give one, such as crs = "EPSG:32618".')
        crs = projection(named)
        names = list(dict.fromkeys(key for each in layer.features for key in each.attributes))
        if len(names) > MOST_ATTRIBUTES:
            raise InputError(f"it has more than {MOST_ATTRIBUTES} attributes, which is the limit.")
        tops = [_top(each) for each in layer.features]
        z = _meaning_of_z(layer, names, any(tops), rows)
        unit = _z_unit(layer, crs, z, rows) if z else None
    except InputError as error:
        raise InputError(f"{rows.name}: {error}") from None
    cells = [[_text(each.attributes.get(name)) for name in names] for each in layer.features]
    if z:
        names.append(_Z)
        for row, top in zip(cells, tops, strict=True):
            row.append("" if top is None else f"{top * unit:.6f} m" if unit else f"{top:.6f}")

    def shapes(number: int) -> list[Shape]:
        feature = layer.features[number - 1]
        if isinstance(feature.geometry, str):
            raise InputError(feature.geometry)
        if z and feature.z == MIXED:
            raise InputError("its altitudes are both absolute and above ground. Split it.")
        if source.z and feature.z not in (None, z):
            raise AmbiguityError(
                f'the file says that its altitude is {_MEASURED[feature.z]}, but z = "{z}". Correct one of them.'
            )
        if z and feature.z not in (None, z):
            raise AmbiguityError("altitudes are both absolute and above ground. Give each kind its own file.")
        # Drawings and flat layers have Z of zero, and KML ignores the altitudes that it clamps.
        if z and (not tops[number - 1] or not (source.z or feature.z)):
            raise InputError("its top is to come from Z, and it has no altitude, or one of zero.")
        return [widened(shape, feature.margin_m) for shape in shapes_of(feature.geometry, crs)]

    table = Table(
        rows.name, "", 0, headings_of(names), [TableRow(n, c) for n, c in enumerate(cells, 1)], "\t"
    )
    named_columns = source.columns.model_copy(update={z: _Z}) if z else source.columns
    read_rows(table, rows, named_columns, shapes)
    rows.check_crs(crs)
    if any(tops) and not z:
        rows.warn(
            'the Z values are not used. To take the tops from them, give z = "elevation" or z = "height".'
        )


def _meaning_of_z(layer: Layer, names: list[str], has_z: bool, rows: Collector) -> str | None:
    source = rows.source
    if source.z and (source.columns.elevation or source.columns.height):
        raise InputError("both z and the columns key give the top. Keep one.")
    if source.z or source.columns.elevation or source.columns.height or not has_z:
        return source.z
    stated = next((each.z for each in layer.features if each.z in _MEASURED), None)
    if any(columns.role_of(each) == "elevation" for each in headings_of(names)):
        return None
    if not stated:
        raise InputError(
            'no attribute is clearly the elevation. If Z is the top, give z = "elevation" (above sea level) '
            'or z = "height" (above ground); else give columns.elevation.'
        )
    return stated


def _z_unit(layer: Layer, crs: Projection, z: str, rows: Collector) -> float | None:
    if z == "elevation" and (layer.z_ellipsoidal or crs.ellipsoidal) and not rows.source.datum:
        raise InputError(
            'by its format or CRS, Z is ellipsoidal height. Give datum = "ellipsoid" and geoid_undulation, '
            'or datum = "MSL".'
        )
    stated, key = crs.z_unit_m or layer.z_unit_m, rows.source.unit
    if stated and key and abs(stated / METRES[key] - 1) > 1e-4:
        raise InputError(
            f'the file gives Z in units of {stated:g} m, but unit = "{key}". Correct one of them.'
        )
    return stated


def _top(feature: LayerFeature) -> float | None:
    if isinstance(feature.geometry, str) or not feature.geometry.has_z:
        return None
    z = shapely.get_coordinates(feature.geometry, include_z=True)[:, 2]
    return float(z.max()) if z.size and np.isfinite(z).all() else None


def _text(value: object) -> str:
    if isinstance(value, float):
        # A stored 1.234 is no thousand, whatever the decimal key says of text.
        text = np.format_float_positional(value, trim="-") if np.isfinite(value) else ""
        return text + "0" if len(text.partition(".")[2]) == 3 else text
    # JSON can hold half of a surrogate pair, which no output could write.
    return "" if value is None else " ".join(str(value).encode(errors="replace").decode().split())
