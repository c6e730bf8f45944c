"""Runs a job in a process of its own, for its time and its peak memory."""

import os
import statistics
import subprocess
import sys
import time


def run(*arguments, python=sys.executable):
    """Seconds, megabytes and what it printed."""
    start = time.perf_counter()
    # As in an installed package, Python keeps its compiled modules.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with subprocess.Popen(
        [python, *map(str, arguments)], stdout=subprocess.PIPE, text=True, env=environment
    ) as job:
        printed = job.stdout.read()
        _, status, usage = os.wait4(job.pid, 0)
    if status:
        raise SystemExit(f"this failed: {arguments}")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), printed


def report(name, *arguments, runs=5):
    """Prints and gives the median time and memory."""
    found = [run(*arguments) for _ in range(runs)]
    seconds, megabytes = (statistics.median(each[n] for each in found) for n in (0, 1))
    print(f"{name}: {seconds:.2f} s, {megabytes:.0f} MB", flush=True)
    return seconds, megabytes
