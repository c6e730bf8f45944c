"""Writes the terrain and obstacles of Harrowmere, a fictitious aerodrome on an island in the Atlantic.

Run it from this folder. Places are in kilometres east and north of the ARP.
"""

import csv
from pathlib import Path

import numpy as np
import rasterio
from pyproj import Proj
from rasterio.transform import from_origin

FOLDER = Path(__file__).parent / "harrowmere"
PLANE = Proj(proj="aeqd", lat_0=45, lon_0=-27.2, datum="WGS84")
VALLEY_M = 118

# east, north, height above the valley, radius
HILLS = [
    (-13.5, 2.2, 190, 1.6),
    (-30, 19, 420, 4),
    (-21, -13, 300, 3.5),
    (9.5, 2.6, 290, 1.7),
    (19, -9, 380, 3.5),
    (30, 22, 760, 7),
    (-38, -30, 520, 8),
    (-4, -22, 260, 5),
]
RIDGE = (-27 + 8j, 24 + 11.5j, 690, 2.6)  # ends, height at the east end, half-width

# id, description, east, north, height above the ground, accuracy across and up
STRUCTURES = [
    ("HM001", "Radio mast, Crow Down", -6.9, -0.5, 128, 15, 3),
    ("HM002", "Church spire", -3.1, 0.35, 46, 5, 1),
    ("HM003", "Grain silo", -2.2, -1.3, 61, 5, 1),
    ("HM004", "Control tower", 0.1, 0.45, 34, 1, 0.5),
    ("HM005", "Mast, Beacon Hill", 9.4, 2.5, 52, 15, 3),
    ("HM006", "Chimney, cement works", 5.6, -0.6, 150, 5, 1),
    ("HM007", "Television mast, Long Edge", 3.0, 10.0, 180, 30, 6),
    ("HM008", "Water tower", -13.4, 2.1, 38, 15, 3),
    ("GP09", "Glide path antenna", -0.91, 0.05, 15, 0.5, 0.3),
    ("HM009", "Crane, harbour works", 2.6, 1.6, 74, 50, 3),
    *((f"WT{n + 1:02}", "Wind turbine", -22.6 + 0.55 * n, -12.2 - 0.2 * n, 150, 15, 3) for n in range(7)),
]


def ground(east, north):
    place = east + 1j * north
    random = np.random.default_rng(7)
    ripple = 0
    for length in np.geomspace(30, 1.6, 36):
        wave = np.exp(2j * np.pi * random.random()) * 2 * np.pi / length
        ripple = ripple + length**0.8 * np.sin((place * wave).real + 7 * random.random()) / 55
    height = sum(top * np.exp(-((abs(place - complex(x, y)) / radius) ** 2)) for x, y, top, radius in HILLS)
    start, end, top, half_width = RIDGE
    along = np.clip(((place - start) / (end - start)).real, 0, 1)
    crest, top = start + along * (end - start), top * (0.5 + 0.5 * along)
    height = height + top * np.exp(-((abs(place - crest) / half_width + 0.25 * ripple) ** 2))
    rolling = 1 - np.exp(-((np.hypot(east / 11, north / 5)) ** 2))
    island = np.clip((58 - abs(place)) / 8, 0, 1)
    return island * (VALLEY_M + height * (1 + 0.22 * ripple) + rolling * (20 + 34 * ripple))


def write_terrain():
    across, down = 4.5 / 3600, 3 / 3600
    transform = from_origin(-28.4, 45.65, across, down)
    longitude, latitude = np.meshgrid(
        -28.4 + across * (np.arange(1560) + 0.5), 45.65 - down * (np.arange(1560) + 0.5)
    )
    east, north = PLANE(longitude, latitude)
    options = {
        "count": 1,
        "dtype": "int16",
        "crs": "EPSG:4326",
        "compress": "deflate",
        "predictor": 2,
        "tiled": True,
    }
    with rasterio.open(
        FOLDER / "terrain.tif", "w", width=1560, height=1560, transform=transform, **options
    ) as raster:
        raster.write(np.round(ground(east / 1000, north / 1000)).astype("int16"), 1)
        raster.units = ("m",)


def write_obstacles():
    with (FOLDER / "obstacles.csv").open("w", newline="") as stream:
        table = csv.writer(stream, lineterminator="\n")
        table.writerow(
            [
                "id",
                "description",
                "latitude",
                "longitude",
                "elevation_m",
                "horizontal_accuracy_m",
                "vertical_accuracy_m",
            ]
        )
        for name, description, east, north, height, *accuracy in STRUCTURES:
            longitude, latitude = PLANE(1000 * east, 1000 * north, inverse=True)
            top = ground(east, north) + height
            table.writerow(
                [name, description, f"{latitude:.6f}", f"{longitude:.6f}", f"{top:.1f}", *accuracy]
            )


if __name__ == "__main__":
    write_terrain()
    write_obstacles()
