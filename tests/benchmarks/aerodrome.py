"""Times the terrain stage beside a spatial join, and a whole aerodrome on real terrain. Each job starts Python.

The terrain is the White Mountains tile, resampled. The aerodrome is the sample's, moved there, with made-up obstacles.
"""

import re
import statistics
import sys
import tempfile
import time
from pathlib import Path

from measuring import report, run

ROOT = Path(__file__).parents[2]
TILE = ROOT.parent / "shared/data/terrain/N44W072.hgt"
LATITUDE, LONGITUDE, RAISED_FT = 44.4, -71.55, 800
PROCEDURES = (
    "rnp-09",
    "ils-09",
    "vor-09",
    "rnp-27",
    "sid-09",
    "sid-27",
    "star",
    "hold-tarne",
    "circling",
    "msa",
)


def make(folder, times):
    """13 million posts and 100,000 obstacles, so many times over."""
    import numpy as np
    import polars as pl
    import rasterio

    import pansops
    from pansops.design.writing import to_toml

    side = round(3601 * times**0.5)
    with rasterio.open(TILE) as source:
        posts = source.read(1, out_shape=(side, side), resampling=rasterio.enums.Resampling.bilinear)
        transform = source.transform @ rasterio.Affine.scale(source.width / side)
    layout = {"width": side, "height": side, "count": 1, "dtype": "int16", "tiled": True}
    with rasterio.open(folder / "terrain.tif", "w", crs="EPSG:4326", transform=transform, **layout) as raster:
        raster.write(posts, 1)
        raster.units = ("m",)
    random = np.random.default_rng(0)
    row, column = random.uniform(0, side, (2, 100_000 * times))
    longitude, latitude = transform @ (column, row)
    top = posts[row.astype(int), column.astype(int)] + 5 + random.exponential(12, len(row))
    table = {
        "id": [f"OB{n}" for n in range(len(row))],
        "latitude": latitude,
        "longitude": longitude,
        "elevation_m": top.round(1),
    }
    pl.DataFrame(table).write_csv(folder / "obstacles.csv", float_precision=7)

    text = (ROOT / "samples/harrowmere/design.toml").read_text()
    text = text.replace("450000.00N 0271200.00W", f"{LATITUDE}, {LONGITUDE}")
    text = re.sub(
        r'"(4[45]\.\d+), (-27\.\d+)"',
        lambda at: f'"{float(at[1]) - 45 + LATITUDE:.6f}, {float(at[2]) + 27.2 + LONGITUDE:.6f}"',
        text,
    )
    text = re.sub(r'"(\d+) ft"', lambda feet: f'"{int(feet[1]) + RAISED_FT} ft"', text)
    text = re.sub(r"(?m)^categories = .*", 'categories = ["A", "B", "C", "D"]', text)
    (folder / "design.toml").write_text(
        re.sub(r"(?m)^(climb_gradients|exempt|collision_risk) = .*", "", text)
    )
    design = pansops.load(folder / "design.toml")
    design = design.replace(
        procedures={name: design.procedures[name] for name in PROCEDURES},
        obstacles=[{"file": "obstacles.csv"}],
        terrain=[{"file": "terrain.tif", "vegetation": "20 m"}],
        traffic={},
    )
    (folder / "design.toml").write_text(to_toml(design))


def shapes():
    import shapely

    circles = [shapely.Point(0, 0).buffer(radius, quad_segs=64) for radius in (38_000, 9000)]
    return [*circles, shapely.box(-30_000, -4500, 30_000, 4500)]


def spatial_join(folder):
    import geopandas
    import numpy as np
    import rasterio

    start = time.perf_counter()
    areas = geopandas.GeoDataFrame(geometry=shapes(), crs="+proj=aeqd +lat_0=44.5 +lon_0=-71.5 +datum=WGS84")
    with rasterio.open(folder / "terrain.tif") as raster:
        posts = raster.read(1)
        row, column = np.indices(posts.shape) + 0.5
        points = geopandas.points_from_xy(*(raster.transform @ (column.ravel(), row.ravel())))
    table = geopandas.GeoDataFrame({"top": posts.ravel()}, geometry=points, crs=4326)
    highest = (
        table.sjoin(areas.segmentize(500).to_crs(4326).to_frame(), predicate="within")
        .groupby("index_right")["top"]
        .max()
    )
    print(time.perf_counter() - start, *highest)


def terrain_stage(folder):
    """From the file's name to each area's five leading posts, with the check for voids and edges."""
    from contextlib import ExitStack

    from pansops.areas.area import Area, Cover
    from pansops.areas.patch import solid
    from pansops.areas.rules import Level, Moc
    from pansops.assessment.posts import leading_posts
    from pansops.design.sources import TerrainFile
    from pansops.geodesy.plane import LocalPlane
    from pansops.geodesy.position import Position
    from pansops.obstacles.terrain.blocks import Terrain
    from pansops.obstacles.terrain.tile import open_tiles

    start, highest = time.perf_counter(), []
    with ExitStack() as files:
        plane = LocalPlane(Position(latitude=44.5, longitude=-71.5))
        ((_, tile),) = open_tiles([TerrainFile(file="terrain.tif")], folder, plane, files)
        terrain = Terrain([tile], (-42_000, -42_000, 42_000, 42_000))
        for shape in shapes():
            area = Area(Cover.of([solid(shape)]), Level(Moc(0.0, ())))
            highest.append(round(leading_posts(area, terrain, 5)[0].demand_m))
            assert not list(terrain.gaps(shape))
    print(time.perf_counter() - start, *highest)


def again(folder, name, fix):
    """The median time to move a fix and assess one procedure, with the data already read."""
    import pansops

    design = pansops.load(folder / "design.toml")
    procedure = design.procedures[name]
    design = design.replace(procedures={name: procedure})
    pansops.assess(design)
    times = []
    for step in range(1, 8):
        start, old = time.perf_counter(), design.fixes[fix]
        pansops.assess(
            design.replace(
                fixes={**design.fixes, fix: old.replace(distance=f"{old.distance.m + 20 * step} m")}
            )
        )
        times.append(time.perf_counter() - start)
    print(statistics.median(times))


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        run(__file__, "make", folder, 1)
        found = {}
        for job, runs in ("spatial_join", 1), ("terrain_stage", 5):
            _, megabytes, printed = sorted(
                (run(__file__, job, folder) for _ in range(runs)), key=lambda each: each[2]
            )[runs // 2]
            seconds, *highest = printed.split()
            found[job] = float(seconds)
            print(
                f"{job}: {found[job]:.3f} s, {megabytes:.0f} MB; highest posts {', '.join(highest)} m",
                flush=True,
            )
        print(f"{found['spatial_join'] / found['terrain_stage']:.0f} times as fast")
        for procedure, fix in (
            ("star", "PETRA"),
            ("sid-09", "HM09D"),
            ("rnp-27", "HM27F"),
            ("rnp-09", "HM09F"),
        ):
            seconds = float(run(__file__, "again", folder, procedure, fix)[2])
            print(f"{procedure} again, with a fix moved: {seconds:.2f} s", flush=True)
        report("pansops --help", "-m", "pansops", "--help")
        report("pansops calc tas", "-m", "pansops", "calc", "tas", "--ias", "200kt", "--altitude", "0ft")
        whole = "-m", "pansops", "assess", folder / "design.toml", "--out", folder / "out"
        one = report("the aerodrome", *whole, runs=3)
        run(__file__, "make", folder, 10)
        print(f"{report('ten times the posts and obstacles', *whole, runs=1)[0] / one[0]:.1f} times as long")


if __name__ == "__main__":
    if len(sys.argv) == 1:
        main()
    else:
        job, folder, *rest = sys.argv[1:]
        globals()[job](Path(folder), *(int(each) if each.isdigit() else each for each in rest))
