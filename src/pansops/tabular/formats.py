"""Names the kinds of file that are not text tables, so that none is misread as one."""

from pathlib import PurePath

from pansops.errors import InputError

_EXPORT = "Export it as CSV"
_SAVE = "Save the table as CSV"
# What it is, what to do, its suffixes, and how it starts.
_FORMATS: tuple[tuple[str, str, str, tuple[bytes, ...]], ...] = (
    ("an Excel or other spreadsheet workbook", _SAVE, ".xlsx .xlsm .xlsb .xls .ods", (b"\xd0\xcf\x11\xe0",)),
    ("AIXM or other XML", _EXPORT, ".xml .aixm .gml", (b"<?xml",)),
    ("a shapefile", _EXPORT, ".shp .shx .dbf", (b"\x00\x00\x27\x0a",)),
    ("a GeoPackage", _EXPORT, ".gpkg", (b"SQLite format",)),
    ("JSON or GeoJSON", _EXPORT, ".json .geojson", (b"{",)),
    ("a GIS or CAD file", _EXPORT, ".kml .kmz .gpx .fgb .dxf .dwg", ()),
    ("a PDF document", _SAVE, ".pdf", (b"%PDF",)),
    (
        "an archive or workbook",
        "Unpack it, or save the table as CSV",
        ".zip .gz",
        (b"PK\x03\x04", b"\x1f\x8b"),
    ),
)


def refuse_other_formats(data: bytes, name: str) -> None:
    suffix = PurePath(name).suffix.lower()
    by_name = [entry for entry in _FORMATS if suffix in entry[2].split()]
    if found := by_name or [entry for entry in _FORMATS if data.startswith(entry[3])]:
        kind, remedy, *_ = found[0]
        raise InputError(f"{name} is {kind}, which is not supported here. {remedy}.")
