"""Times the whole command on real data, beside the cost of starting Python and importing its libraries."""

import tempfile
from pathlib import Path

from measuring import report

DESIGN = Path(__file__).parents[3] / "shared/cases/burlington.toml"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as out:
        libraries = "import ezdxf, jinja2, pydantic, pyproj, rasterio, shapely, typer"
        report("baseline: import the libraries", "-c", libraries)
        report("pansops assess", "-m", "pansops", "assess", DESIGN, "--out", out)
        report("pansops calc tas", "-m", "pansops", "calc", "tas", "--ias", "200kt", "--altitude", "0ft")
