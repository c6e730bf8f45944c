"""What the results of all commands share."""

from dataclasses import dataclass, field

from pansops.version import __version__

FORMAT = 1
NOTICE = "pansops is a design aid, not approved software. A qualified designer must check every figure."

# The metadata of a field that reports and drawings need, and that results.json leaves out.
UNSTORED = {"json": False}
# The metadata of a number for which the usual three places in results.json are too few.
PRECISE = {"precise": True}


@dataclass(frozen=True)
class Result:
    """`command` is the one that gives this kind of result, and `format` that of results.json."""

    format: int = field(default=FORMAT, init=False)
    command: str = field(init=False)
    version: str = field(default=__version__, init=False)
    notice: str = field(default=NOTICE, init=False, repr=False)


@dataclass(frozen=True)
class Finding:
    """`kind` names the sort of finding for programs. A `serious` one bears on protection or separation."""

    procedure: str
    kind: str
    text: str
    serious: bool
