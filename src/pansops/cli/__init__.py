"""The pansops command: parse, call, print."""

import io
import sys

from pansops.cli.commands import app
from pansops.errors import InputError


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A console in a legacy code page cannot show every name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="pansops")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
