"""What the result of every command begins with."""

from dataclasses import dataclass, field

from pansops.version import __version__

FORMAT = 1
NOTICE = "pansops is a design aid, not approved software. A qualified designer must check every figure."

# The metadata of a field that reports and drawings need, and that results.json leaves out.
UNSTORED = {"json": False}


@dataclass(frozen=True)
class Result:
    """`command` is the one that gives this kind of result, and `format` that of results.json."""

    format: int = field(default=FORMAT, init=False)
    command: str = field(init=False)
    version: str = field(default=__version__, init=False)
    notice: str = field(default=NOTICE, init=False, repr=False)
