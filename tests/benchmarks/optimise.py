"""Optimises two naive designs, and has a fresh `pansops assess` confirm each best figure.

One is the sample's. The other is a draft for a fictitious aerodrome in the White Mountains, over real terrain
and obstacles. Give seeds as arguments to try others than 0.
"""

import json
import resource
import sys
import tempfile
from pathlib import Path

from measuring import run

ROOT = Path(__file__).parents[2]
DATA = (ROOT.parent / "shared/data").as_posix()
DRAFT = f"""format = 1

[aerodrome]
id = "ZZWM"
position = "44.3700, -71.5500"
elevation = "1080 ft"

[runways.10]
threshold = "44.3700, -71.5600"
elevation = "1070 ft"
end = "44.3700, -71.5400"
end_elevation = "1080 ft"

[fixes]
PIVOT = {{ from = "RW10", bearing = "270 T", distance = "1500 m" }}
WMSDF = {{ from = "PIVOT", bearing = "270 T", distance = "4 NM" }}
WMFAF = {{ from = "PIVOT", bearing = "270 T", distance = "6 NM" }}
WMIFX = {{ from = "PIVOT", bearing = "270 T", distance = "12 NM" }}
WMEND = {{ from = "RW10", bearing = "340 T", distance = "14 NM" }}

[[obstacles]]
file = "{DATA}/obstacles/33-NH_trimmed.Dat"

[[terrain]]
file = "{DATA}/terrain/N44W072.hgt"
vegetation = "20 m"

[procedures.rnp-10]
type = "rnp"
runway = "10"
categories = ["B"]
legs = [
  {{ fix = "WMIFX", role = "IF", altitude = "4500 ft" }},
  {{ fix = "WMFAF", role = "FAF", altitude = "3500 ft" }},
  {{ fix = "WMSDF", role = "SDF", altitude = "2800 ft" }},
  {{ fix = "RW10", role = "MAPt" }},
  {{ path = "CA", course = "90 T", altitude = "4000 ft" }},
  {{ path = "DF", fix = "WMEND", turn = "left", role = "MAHF", altitude = "7000 ft" }},
]

[optimise]
free = [
  {{ fix = ["WMFAF", "WMIFX", "WMSDF"], bearing = ["245 T", "295 T"] }},
  {{ fix = "WMSDF", distance = ["1 NM", "4.5 NM"] }},
  {{ procedure = "rnp-10", leg = "WMSDF", altitude = ["1800 ft", "3000 ft"] }},
  {{ procedure = "rnp-10", leg = 5, altitude = ["2200 ft", "4500 ft"] }},
  {{ procedure = "rnp-10", leg = "WMEND", speed = ["130 kt", "150 kt"] }},
]
"""
_JOB = """import sys, pansops
from pansops.inverse.optimise.run import optimise
pansops.write(optimise(sys.argv[1], seed=int(sys.argv[2])), sys.argv[3])"""


def _cpu_s():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(design, seed, out):
    start = _cpu_s()
    seconds, megabytes, _ = run("-c", _JOB, design, seed, out)
    found = json.loads((out / "results.json").read_text(encoding="utf-8"))
    print(f"{design.name}, seed {seed}: {found['outcome']}", end=" ")
    print(f"in {seconds:.1f} s ({_cpu_s() - start:.1f} s of CPU), {megabytes:.0f} MB")
    best = found["candidates"][0]
    run("-m", "pansops", "assess", out / best["file"], "--out", out / "fresh", "--strict")
    fresh = json.loads((out / "fresh/results.json").read_text(encoding="utf-8"))
    assert fresh["complete"]
    for aim in best["aims"]:
        procedure = fresh["procedures"][aim["procedure"]]
        figure = (
            procedure["minima"][0]["oca_ft"] if procedure["minima"] else procedure["climb"]["pdg_percent"]
        )
        assert figure == aim["after"]["value"]
        print(f"  {aim['procedure']}: {aim['before']['text']} → {aim['after']['text']}, confirmed")
    print(f"  {', '.join(map(str, best['values']))}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        draft = Path(folder) / "white-mountains.toml"
        draft.write_text(DRAFT, encoding="utf-8")
        for design in ROOT / "samples/harrowmere/naive.toml", draft:
            for seed in sys.argv[1:] or ["0"]:
                measure(design, seed, Path(folder) / f"{design.stem}-{seed}")
