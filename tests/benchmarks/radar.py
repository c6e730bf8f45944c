"""Times a day and a month of radar text, beside polars reading as many flat records. Each job starts Python."""

import os
import tempfile
from pathlib import Path

from measuring import report, run

ANALYSE = "import pansops, sys; print(len(pansops.analyse_traffic(*sys.argv[1:3], encounters={}).flights))"

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # In a process of its own, or each job's peak memory would start from that of this one.
        records, flights = map(int, run(Path(__file__).with_name("radar_day.py"), folder)[2].split())
        day, flat, design, plain = (
            folder / n for n in ("two-line.txt", "flat.tsv", "design.toml", "no-model.toml")
        )
        print(f"{records:,} records of {flights:,} flights, {day.stat().st_size / 1e6:.0f} MB")
        report(
            "baseline: polars reads the flat form",
            "-c",
            f"import polars; polars.read_csv({str(flat)!r}, separator='\\t')",
        )
        report("two-line text to flights and profiles", "-c", ANALYSE.format(False), plain, day)
        report("flat text to flights and profiles", "-c", ANALYSE.format(False), plain, flat)
        one = report("with encounters, and models of ten types", "-c", ANALYSE.format(True), design, day)
        report(
            "pansops traffic, with every output",
            "-m",
            "pansops",
            "traffic",
            design,
            day,
            "--out",
            folder / "out",
            runs=1,
        )
        (folder / "month").mkdir()
        for number in range(1, 31):
            os.link(day, folder / f"month/2026-05-{number:02}.txt")
        seconds, megabytes, found = run("-c", ANALYSE.format(True), design, folder / "month")
        print(f"thirty days: {seconds:.0f} s, {megabytes:.0f} MB: {seconds / one[0]:.1f} times the time")
        print(
            f"and {megabytes / one[1]:.2f} times the memory; {int(found) - 30 * flights} flights cut at its ends"
        )
