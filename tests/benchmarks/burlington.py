"""Times the whole command on real data, beside the cost of starting Python and importing its libraries."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

DESIGN = Path(__file__).parents[3] / "shared/cases/burlington.toml"
RUNS = 5


def seconds(*arguments):
    start = time.perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as out:
        jobs = {
            "baseline: import the libraries": (
                "-c",
                "import ezdxf, jinja2, pydantic, pyproj, rasterio, shapely, typer",
            ),
            "pansops assess": ("-m", "pansops", "assess", DESIGN, "--out", out),
            "pansops calc tas": ("-m", "pansops", "calc", "tas", "--ias", "200kt", "--altitude", "0ft"),
        }
        for name, arguments in jobs.items():
            print(f"{name}: {statistics.median(seconds(*arguments) for _ in range(RUNS)):.2f} s")
