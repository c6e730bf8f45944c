"""The release, and the notice that every output carries."""

__version__ = "0.1.0"

FORMAT = 1  # of results.json
NOTICE = "pansops is a design aid, not approved software. A qualified designer must check every figure."
