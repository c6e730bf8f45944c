"""Times the height limits of the sample, and tries obstacles 0.5 m under and over them at random places.

python tests/benchmarks/limits.py [PLACES [SEED]]
"""

import sys
import time
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

import probing

import pansops
from pansops.inverse.limits.run import limits

SAMPLE = Path(__file__).parents[2] / "samples" / "harrowmere" / "design.toml"


def progress(left):
    print(f"{left} to go  ", end="\r", file=sys.stderr, flush=True)


def main(count=1000, seed=1):
    result = pansops.assess(SAMPLE)
    start = time.process_time()
    found = limits(result)
    shape = found.raster("EPSG:32626").limit_m.shape
    print(f"{shape[0]} × {shape[1]} cells of {found.cell_m:g} m: {time.process_time() - start:.1f} s of CPU")
    places = found.at(probing.random_places(result, count, seed))
    print("Set by", dict(Counter(each.procedure for each in places)))
    print("Figures", dict(Counter((each.figure or "none").partition(":")[0] for each in places)))
    under = probing.changed_from_under(result, places)
    risen = [key for key, (old, new, _) in under.items() if new > old]
    print(
        f"Under: {len(risen)} figures rose, {len(under) - len(risen)} fell.",
        *under.items(),
        sep="\n",
        flush=True,
    )
    missed = 0
    for each in probing.unchanged_from_over(result, places, progress):
        missed += 1
        print("Nothing rose over", each, flush=True)
    print(f"Over: {missed} of {sum(bool(each.procedure) for each in places)} places changed nothing.")
    return bool(risen or missed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
