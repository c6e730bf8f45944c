"""Tries Parquet in a process of its own, because on some damage polars panics or ends the process."""

import subprocess
import sys
from pathlib import Path

# Damage that polars reports in good order is left to the reader, which may not need that column.
_TRIAL = """
import sys, polars as pl
print("begun", flush=True)
try:
    table = pl.scan_parquet(sys.argv[1] or sys.stdin.buffer.read(), glob=False, hive_partitioning=False)
    for start in range(0, table.select(pl.len()).collect().item(), 500_000):
        if table.slice(start, 500_000).collect().is_empty():
            break
except pl.exceptions.PolarsError:
    pass
"""


def breaks_polars(source: Path | bytes) -> bool:
    """False also where no process can be started, as in some programs that embed Python."""
    path, data = ("", source) if isinstance(source, bytes) else (str(source.resolve()), b"")
    try:
        trial = subprocess.run(
            [sys.executable, "-P", "-c", _TRIAL, path], input=data, capture_output=True, check=False
        )
    except OSError:
        return False
    return trial.returncode != 0 and trial.stdout.startswith(b"begun")
