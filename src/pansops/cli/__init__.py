"""The pansops command: parse, call, print."""

import gc
import io
import sys

from pansops.cli.commands import app
from pansops.errors import InputError


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A console in a legacy code page cannot show every name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # A run makes many small objects and few cycles; collecting them often costs a tenth of its time.
    gc.set_threshold(200_000)
    try:
        app(prog_name="pansops")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
