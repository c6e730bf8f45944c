"""Reads every obstacle source of a design."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from pansops.design.sources import Obstacle, ObstacleFile
from pansops.errors import InputError
from pansops.obstacles.aixm.structures import read_aixm
from pansops.obstacles.collector import Collector
from pansops.obstacles.dof import lines as dof
from pansops.obstacles.dof.changes import apply_changes
from pansops.obstacles.doubts import doubts
from pansops.obstacles.files import InputFile, companions, find
from pansops.obstacles.gis.layers import read_layer
from pansops.obstacles.opening import open_layers
from pansops.obstacles.records import ObstacleRecord, Reading
from pansops.obstacles.shapes import Shape, polygon
from pansops.obstacles.tables import columns
from pansops.obstacles.tables.reading import read_table
from pansops.tabular.archives import GZIP, gunzip
from pansops.tabular.sheets import SheetText, chosen, read_sheets, with_data
from pansops.tabular.text import read_bytes

if TYPE_CHECKING:
    from pansops.obstacles.terrain.ground import Ground

_BLANK = b" \t\r\n\0\xef\xbb\xbf\xff\xfe"  # with the byte-order marks


def read_obstacles(
    sources: Sequence[ObstacleFile | Obstacle], folder: Path, ground: "Ground | None" = None
) -> tuple[Reading, list[InputFile]]:
    """The obstacles in the order given, and the files they came from. Names are relative to `folder`."""
    reader, files, seen = _Reader(ground), list[InputFile](), set()
    with _no_collection():
        for source in sources:
            if isinstance(source, Obstacle):
                reader.reading.records.append(_written(source))
                continue
            for file in find(source.file, folder):
                if (key := (file.path.resolve(), source.sheet, source.layer)) in seen:
                    reader.reading.warnings.append(
                        f"{file.name} is named more than once. It is read once, with the keys of its first entry."
                    )
                    continue
                seen.add(key)
                files += [file, *companions(file)]
                reader.read(file, source)
        reader.reading.warnings += doubts(reader.reading.records, ground)
    return reader.reading, list(dict.fromkeys(files))


@contextmanager
def _no_collection() -> Iterator[None]:
    """Records hold no cycles, and looking for some takes a third of the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


class _Reader:
    def __init__(self, ground: "Ground | None") -> None:
        self.ground, self.reading = ground, Reading()
        self._dofs: set[str] = set()

    def read(self, file: InputFile, source: ObstacleFile) -> None:
        data = read_bytes(file.path, file.name)
        data = gunzip(data, file.name) if data.startswith(GZIP) else data
        # A failed export leaves this. A list that truly has no obstacles still has its header.
        if not data.strip(_BLANK):
            raise InputError(f"{file.name} is empty. Export it again, or remove its entry.")
        opened = open_layers(data, file, source)
        if opened is None:
            self._tables(data, file.name, source)
        elif isinstance(opened, list):
            _refuse_keys(
                source, file.name, "sheet", "date", *(() if any(e.name for e in opened) else ("layer",))
            )
            for layer in opened:
                name = f"{file.name}, layer {layer.name}" if source.layer else file.name
                rows = Collector(name, source, self.ground, "feature")
                read_layer(layer, rows)
                self._take(rows)
            if not opened:
                self._take(Collector(file.name, source))
        else:
            _refuse_keys(source, file.name, "sheet", "layer", "z")
            rows = Collector(file.name, source, self.ground, "structure")
            read_aixm(opened, rows)
            self._take(rows)

    def _tables(self, data: bytes, name: str, source: ObstacleFile) -> None:
        warnings = self.reading.warnings
        sheets = read_sheets(data, name, source.encoding, source.sheet, warnings)
        _refuse_keys(source, name, "layer", "z", "date")
        sheets = with_data(sheets, lambda headings: columns.recognised(headings, source.columns), warnings)
        chosen([each.tab for each in sheets], "*" if source.sheet else None, name, "sheet")
        for sheet in sheets or [SheetText(name, "", "")]:
            rows = Collector(sheet.name, source, self.ground)
            if dof.is_change_file(sheet.text):
                self._changes(sheet.text, rows)
                continue
            if dof.is_dof(sheet.text):
                dof.read_dof(sheet.text, rows)
                self._dofs.add(rows.name)
            elif sheet.text.strip(" \t\n,;") and read_table(sheet.text, rows):
                self._dofs.add(rows.name)
            self._take(rows)

    def _changes(self, text: str, rows: Collector) -> None:
        if not self._dofs:
            raise InputError(
                f"{rows.name} is a DOF change file: it lists edits, not the obstacles that stand. "
                "Name DOF.DAT or the state's file before it."
            )
        actions = dof.read_changes(text, rows)
        apply_changes(self.reading, self._dofs, rows.finish(), actions)
        self._dofs.add(rows.name)

    def _take(self, rows: Collector) -> None:
        found = rows.finish()
        self.reading.records += found.records
        self.reading.exclusions += found.exclusions
        self.reading.warnings += found.warnings


def _refuse_keys(source: ObstacleFile, name: str, *keys: str) -> None:
    for key in keys:
        if getattr(source, key):
            raise InputError(f"{name}: the key {key} does not apply to this kind of file. Remove it.")


def _written(obstacle: Obstacle) -> ObstacleRecord:
    shape: Shape
    if obstacle.position:
        shape = "point", (obstacle.position,)
    elif obstacle.polygon:
        try:
            shape = polygon(obstacle.polygon)
        except InputError as error:
            raise InputError(f"obstacle {obstacle.id}: {error}") from None
    else:
        shape = "line", obstacle.line or ()
    horizontal, vertical = obstacle.horizontal_accuracy, obstacle.vertical_accuracy
    return ObstacleRecord(
        obstacle.id,
        *shape,
        elevation_m=obstacle.elevation.m,
        horizontal_accuracy_m=horizontal.m if horizontal else None,
        vertical_accuracy_m=vertical.m if vertical else None,
        description=obstacle.description,
        source="design",
    )
