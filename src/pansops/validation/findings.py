"""What a report opens with."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """`kind` names the sort of finding for programs. A `serious` one bears on protection or separation."""

    procedure: str
    kind: str
    text: str
    serious: bool
