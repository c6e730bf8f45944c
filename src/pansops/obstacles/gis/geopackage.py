"""The feature tables of a GeoPackage, read in memory by plain SQLite, which can open nothing else."""

import sqlite3
from contextlib import closing
from functools import partial

import shapely
from shapely.geometry.base import BaseGeometry

from pansops.errors import InputError
from pansops.obstacles.gis.layers import Layer, LayerFeature
from pansops.obstacles.shapes import DEEPEST, built
from pansops.tabular.sheets import Choice, chosen

_ENVELOPE_BYTES = (0, 32, 48, 48, 64)


def geopackage_layers(data: bytes, name: str, choice: Choice) -> list[Layer]:
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # A database in memory cannot be in write-ahead mode, which these two bytes select.
            database.deserialize(data[:18] + b"\1\1" + data[20:])
            database.execute("PRAGMA trusted_schema = OFF")
            database.text_factory = lambda text: text.decode(errors="replace")
            listed = {str(row["table_name"]): row for row in _rows(database, "gpkg_geometry_columns", name)}
            systems = {row["srs_id"]: row for row in _rows(database, "gpkg_spatial_ref_sys", name)}
            return [
                _layer(
                    table, _rows(database, table, name), listed[table], systems.get(listed[table]["srs_id"])
                )
                for table in chosen(list(listed), choice, name, "layer")
            ]
    except InputError:
        raise
    except (sqlite3.Error, KeyError, ValueError, MemoryError):
        raise InputError(f"{name} is not a GeoPackage of features, or is damaged. Export it again.") from None


def _rows(database: sqlite3.Connection, table: str, name: str) -> list[dict[str, object]]:
    """Only stored values are read: a view, a virtual table or a computed column would run the file's SQL."""
    found = database.execute("SELECT type, ncol FROM pragma_table_list(?) WHERE schema = 'main'", (table,))
    kind, _ = found.fetchone() or (None, 0)
    if not kind:
        raise KeyError(table)
    if kind != "table" or any(
        n for (n,) in database.execute("SELECT hidden FROM pragma_table_xinfo(?)", (table,))
    ):
        raise InputError(
            f"{name}: {table!r} is a view or is computed, and is not read. Export it as a table."
        )
    quoted = table.replace('"', '""')
    cursor = database.execute(f'SELECT * FROM "{quoted}"')
    names = [each[0] for each in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor]


def _layer(
    table: str, rows: list[dict[str, object]], entry: dict[str, object], system: dict[str, object] | None
) -> Layer:
    crs = None
    if system and entry["srs_id"] not in (0, -1, 99999):
        known = str(system["organization"]).upper() == "EPSG"
        crs = f"EPSG:{system['organization_coordsys_id']}" if known else str(system["definition"])
    features = []
    for row in rows:
        geometry = built(partial(_geometry, row.pop(str(entry["column_name"]))))
        features.append(LayerFeature({k: v for k, v in row.items() if not isinstance(v, bytes)}, geometry))
    return Layer(table, features, crs)


def _geometry(blob: object) -> BaseGeometry | None:
    if not isinstance(blob, bytes) or not blob.startswith(b"GP"):
        return None
    wkb = blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]
    _skip(wkb, 0, 0)
    return shapely.from_wkb(wkb)


def _skip(wkb: bytes, at: int, depth: int) -> int:
    """Where the geometry ends. GEOS recurses without limit, so the nesting is checked first."""
    if depth > DEEPEST:
        raise InputError(f"its geometry is nested more than {DEEPEST} deep, which is the limit.")
    little = wkb[at]

    def number(offset: int) -> int:
        if offset + 4 > len(wkb):
            raise IndexError
        return int.from_bytes(wkb[offset : offset + 4], "little" if little else "big")

    code = number(at + 1)
    dimensions, kind = divmod(code & 0x3FFFFFFF, 1000)
    size = 8 * ((2, 3, 3, 4)[dimensions] + (code >> 31) + (code >> 30 & 1))
    if not 1 <= kind <= 7:
        raise InputError("it has curves or surfaces. Export the layer with straight lines.")
    if kind <= 2:
        return at + 5 + size if kind == 1 else at + 9 + size * number(at + 5)
    count, at = number(at + 5), at + 9
    for _ in range(count):
        at = at + 4 + size * number(at) if kind == 3 else _skip(wkb, at, depth + 1)
    return at
