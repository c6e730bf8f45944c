"""Times the search for encounters in the Paris tracks, beside a pandas self-join and the `traffic` library.

`traffic` 2.13 needs pandas 2, so give the Python of an environment that has it as the one argument.
"""

import gzip
import json
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import run

SHARED = Path(__file__).parents[3] / "shared"
TRACKS = SHARED / "data/tracks/paris.json.gz"
NM, HORIZONTAL_NM, VERTICAL_FT, ABOVE_FT = 1852, 5, 1000, 1500


def rows():
    table = pd.DataFrame(json.loads(gzip.decompress(TRACKS.read_bytes())))
    return table[~table.onground & (table.altitude > ABOVE_FT)]


def timed(work, runs=5):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        found = work()
        times.append(time.perf_counter() - start)
    return float(np.median(times)), found


def self_join(table):
    table = table[["timestamp", "icao24", "latitude", "longitude", "altitude"]]
    pairs = table.merge(table, on="timestamp")
    pairs = pairs[
        (pairs.icao24_x < pairs.icao24_y) & ((pairs.altitude_x - pairs.altitude_y).abs() < VERTICAL_FT)
    ]
    east = (pairs.longitude_x - pairs.longitude_y) * np.cos(np.radians(pairs.latitude_x))
    close = pairs[60 * np.hypot(east, pairs.latitude_x - pairs.latitude_y) < HORIZONTAL_NM]
    return len(close.groupby(["icao24_x", "icao24_y"]))


def peer():
    import pyproj
    from traffic.core import Traffic

    table = rows()
    flights = Traffic(table.assign(timestamp=pd.to_datetime(table.timestamp, unit="ms", utc=True)))
    plane = pyproj.Proj(proj="aeqd", lat_0=49.0097, lon_0=2.5478, datum="WGS84")

    def search():
        found = flights.closest_point_of_approach(HORIZONTAL_NM * NM, VERTICAL_FT, plane, max_workers=2).data
        close = found[(found.lateral < HORIZONTAL_NM) & (found.vertical < VERTICAL_FT)]
        return len({frozenset(pair) for pair in zip(close.icao24_x, close.icao24_y, strict=True)})

    print(*timed(search, runs=1))


def ours():
    import pansops
    from pansops.traffic.encounters import find_encounters
    from pansops.traffic.survey import survey

    separation = {
        "horizontal": f"{HORIZONTAL_NM} NM",
        "vertical": f"{VERTICAL_FT} ft",
        "above": f"{ABOVE_FT} ft",
    }
    design = pansops.load(SHARED / "cases/paris.toml").replace(
        traffic={"separation": separation, "altitudes": "qnh"}
    )
    with survey(design, TRACKS, None, None, False) as found:
        return timed(lambda: find_encounters(found).n_unique(["first_flight", "second_flight"]))


if __name__ == "__main__":
    if sys.argv[1:] == ["--peer"]:
        peer()
        raise SystemExit
    table = rows()
    results = {"pansops": ours(), "pandas self-join": timed(lambda: self_join(table))}
    if sys.argv[1:]:
        seconds, pairs = run(__file__, "--peer", python=sys.argv[1])[2].split()[-2:]
        results["traffic 2.13"] = float(seconds), int(pairs)
    for name, (seconds, pairs) in results.items():
        print(f"{name}: {seconds:.3f} s ({seconds / results['pansops'][0]:.0f} times), {pairs} pairs")
