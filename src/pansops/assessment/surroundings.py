"""A design's obstacles and terrain, kept from one assessment to the next while their files stay the same."""

import threading
from collections import OrderedDict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

from pansops.areas.area import Area
from pansops.assessment.assessor import Assessor
from pansops.assessment.hits import Hit
from pansops.design.model import Design
from pansops.design.provenance import Input
from pansops.design.sources import DataFile
from pansops.errors import InputError
from pansops.geodesy.plane import LocalPlane
from pansops.obstacles.files import describing, find, identify
from pansops.obstacles.placed.stock import Stock
from pansops.obstacles.reader import read_obstacles
from pansops.obstacles.terrain.blocks import Terrain
from pansops.obstacles.terrain.ground import Ground
from pansops.obstacles.terrain.relief import Relief, smooth_grid
from pansops.obstacles.terrain.tile import open_tiles

Bounds = tuple[float, float, float, float]

_KEPT = 2  # so that two sets of data can be compared in turn
_known: "OrderedDict[object, Surroundings]" = OrderedDict()
_in_use = threading.RLock()


class Land:
    """The terrain with what has been found in it, which holds whatever the obstacles are."""

    def __init__(self, design: Design, plane: LocalPlane, bounds: Bounds, identity: object) -> None:
        with ExitStack() as open_files:
            opened = open_tiles(design.terrain, design.folder, plane, open_files)
        self.identity, self.tiles = identity, [tile for _, tile in opened]
        self.inputs = [Input("terrain", each.name, each.sha256, each.size_bytes) for each, _ in opened]
        self.terrain = Terrain(self.tiles, bounds)
        self.posts: dict[Area, list[Hit]] = {}
        self._sources = design.terrain, design.folder.absolute(), plane
        self._relief: Relief | None = None

    def relief(self, bounds: Bounds) -> Relief:
        if self._relief is None or self._relief.bounds != bounds:
            self._relief = Relief(bounds, partial(smooth_grid, *self._sources))
        return self._relief


class Surroundings:
    def __init__(self, design: Design, plane: LocalPlane, land: Land) -> None:
        self.land = land
        ground = Ground(land.tiles, plane, design.aerodrome.elevation.m)
        self.reading, files = read_obstacles(design.obstacles, design.folder, ground)
        self.assessor = Assessor(Stock(self.reading.records, plane), land.terrain, land.posts)
        self.inputs = [Input("obstacles", each.name, each.sha256, each.size_bytes) for each in files]
        self.inputs += land.inputs
        self.misplaced = tuple(self.assessor.stock.misplaced())
        self.unstated = {
            axis: sum(getattr(each, f"{axis}_accuracy_m") is None for each in self.reading.records)
            for axis in ("horizontal", "vertical")
        }


@contextmanager
def surroundings(design: Design, plane: LocalPlane, bounds: Bounds) -> Iterator[Surroundings]:
    """With terrain as far as `bounds`. No file stays open afterwards."""
    with _in_use:
        terrain = design.aerodrome.position, _identity(design.terrain, design.folder)
        key = terrain, design.aerodrome.elevation, _identity(design.obstacles, design.folder)
        land = next((each.land for each in _known.values() if each.land.identity == terrain), None)
        land = land or Land(design, plane, bounds, terrain)
        try:
            found = _known.pop(key, None) or Surroundings(design, plane, land)
            _known[key] = found
            while len(_known) > _KEPT:
                _known.popitem(last=False)
            land.terrain.reach(bounds)
            yield found
        finally:
            for tile in land.tiles:
                tile.close()


def _identity(sources: tuple[object, ...], folder: Path) -> object:
    """All that some sources depend on, with the files beside each file that may describe it."""
    files = []
    try:
        for source in sources:
            for each in find(source.file, folder) if isinstance(source, DataFile) else ():
                files += [each, *(identify("", path) for path in describing(each.path))]
    except (InputError, OSError):
        # Reading them says what is wrong, and where.
        return object()
    return folder.absolute(), sources, tuple(files)
