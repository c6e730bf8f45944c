"""How many times faster than it was flown a recording is processed: python tests/benchmarks/wind.py [FILE]"""

import json
import resource
import sys
import tempfile
from pathlib import Path

from measuring import run

ROOT = Path(__file__).parents[2]
REAL = ROOT.parent / "shared/data/recorder/dashlink-666.mat"
TARGET = 300
COMMAND = "import sys; from pansops.cli.wind import wind; wind([sys.argv[1]], sys.argv[2])"
# The least that gives a wind: read, and solve the triangle. It shows how fast the machine is today.
BASELINE = """
import sys, numpy, scipy.io
raw = scipy.io.loadmat(sys.argv[1])
tas, th, gs, trk = (raw[name][0, 0]["data"] for name in ("TAS", "TH", "GS", "TRK"))
gs * numpy.exp(1j * numpy.radians(trk)) - tas * numpy.exp(1j * numpy.radians(th))
"""


def timed(*arguments):
    """Seconds on the clock and of CPU, and megabytes."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    seconds, megabytes, _ = run("-c", *arguments)
    return seconds, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, megabytes


if __name__ == "__main__":
    recording = Path(sys.argv[1]) if len(sys.argv) > 1 else REAL
    with tempfile.TemporaryDirectory() as folder:
        found = {"pansops wind, with its report": timed(COMMAND, recording, folder)}
        flights = json.loads(Path(folder, "results.json").read_text(encoding="utf-8"))["flights"]
    if recording.suffix == ".mat":
        found["baseline: SciPy's reader and the wind triangle"] = timed(BASELINE, recording)
    flown = sum(each["end_s"] - each["start_s"] for each in flights)
    print(f"{recording.name}: {flown:,.0f} s in the air. The target is {TARGET} times as fast.")
    for name, (seconds, cpu, megabytes) in found.items():
        print(
            f"{name}: {seconds:.1f} s, {cpu:.1f} s of CPU, {megabytes:.0f} MB; {flown / cpu:,.0f} times by CPU"
        )
    sys.exit(flown / next(iter(found.values()))[1] < TARGET)
