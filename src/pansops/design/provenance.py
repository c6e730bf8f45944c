"""The files that a result was made from."""

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, Self

from pansops.design.model import Design
from pansops.errors import InputError

Role = Literal[
    "design",
    "obstacles",
    "terrain",
    "procedure",
    "proposals",
    "tracks",
    "strips",
    "performance",
    "recording",
    "channel map",
    "reference",
]


@dataclass(frozen=True)
class Input:
    role: Role
    name: str
    sha256: str
    size_bytes: int

    @classmethod
    def of_design(cls, design: Design) -> Self:
        name = design.file.name if design.file and design.file_content else "(built in Python)"
        content = design.file_content or design.model_dump_json().encode()
        return cls("design", name, hashlib.sha256(content).hexdigest(), len(content))

    @classmethod
    def of_file(cls, role: Role, path: Path) -> Self:
        try:
            with path.open("rb") as stream:
                return cls(role, path.name, hashlib.file_digest(stream, "sha256").hexdigest(), stream.tell())
        except OSError as error:
            raise InputError(f"{path} cannot be read: {error.strerror}.") from None
